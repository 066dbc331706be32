"""The numbers that a printed diagram shows, and the sentence that says what they are."""

from __future__ import annotations

import math
from typing import NamedTuple

from riskworth._analysis import ANALYSES, Outcome, node_values, own_probabilities, time_text
from riskworth._model import ModelData, ModelError
from riskworth._runtime import Job

from ..editors.event_tree import frequency_texts
from .sheets import nodes_drawn

MOST_GATES_VALUED = 2000


class Numbers(NamedTuple):
    values: dict[str, tuple[float, float]]
    frequencies: dict[str, str]
    remark: str


def numbers_for(model: ModelData, top: str, point: Outcome | None, job: Job) -> Numbers:
    """`point` is the model's point result, if that is at hand. A model that cannot be analysed yet still prints."""
    try:
        point = point or ANALYSES["importance"].run(model, job)
    except ModelError:
        return Numbers({}, {}, "The model cannot be analysed yet: values are as typed.")
    summary, events = point.summary, point.tables["importance"]
    if summary.get("structural"):
        return Numbers({}, {}, "Values are as typed.")
    values = {name: (p, math.nan) for name, p in zip(events["name"], own_probabilities(events).tolist(), strict=True)}
    gates = tuple(name for name in nodes_drawn(model, top) if name in model.gate or name in model.block)
    if 0 < len(gates) <= MOST_GATES_VALUED:
        solved = node_values(model, summary, gates, "", job)
        values |= {name: pair for name, pair in solved.items() if not math.isnan(pair[0])}
    if summary["top"] in gates and summary["method"] == "exact":
        values[summary["top"]] = summary["risk"], math.nan
    span = summary["averaged_over"]
    remark = "Values are point values." if span is None else f"Values are averages over {time_text(span, 6)}."
    remark += " A gate with none was not solved." * any(name not in values for name in gates)
    remark += " Gates and events are shown without flag sets." * any(path.flag_set for path in model.sequences)
    return Numbers(values, frequency_texts(point), remark)
