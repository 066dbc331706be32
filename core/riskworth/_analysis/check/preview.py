"""What an imported model comes to, for the user to hold against what they expect."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..._model import (
    EVENT_NEEDS,
    EVENT_TYPES,
    SHEETS,
    Event,
    ModelData,
    ModelError,
    Problem,
    QuantityError,
    Values,
    errors_in,
    listing,
    with_stand_in_values,
)
from ..._runtime import Job
from ..measures.findings import risk_sentence
from ..result import Table
from ..study import begin, has_only_measures
from .problems import problems_of


class Preview(NamedTuple):
    events: Table
    finding: str
    problems: list[Problem]


def problems_of_draft(model: ModelData) -> list[Problem]:
    """As `problems_of`, but that values are missing is only a warning: logic alone is a model worth keeping."""
    filled, missing = with_stand_in_values(model)
    lack = f"{listing(sorted(missing))} {'has' if len(missing) == 1 else 'have'} no value yet"
    uses = "until then, only cut sets and structural importance can be found"
    return problems_of(filled) + [Problem(f"{lack}; {uses}", "warning")] * bool(missing)


def _data_text(event: Event) -> str:
    texts = []
    for key in ("value", "mtbf", "reliability", *EVENT_NEEDS.get(event.type, ())):
        if (content := getattr(event, key)) is not None:
            column = SHEETS["events"].column[key]
            unit = (
                " h"
                if column.unit
                else "/h" * (key == "value" and event.type in ("rate", "repairable", "tested", "standby"))
            )
            text = f"{content:.12g}{unit}" if type(content) is float else str(content)
            texts.append(text if key == "value" else f"{column.title} {text}")
    return "; ".join(texts)


def preview(model: ModelData, job: Job) -> Preview:
    problems, values, rows = problems_of_draft(model), Values(model), []
    faulty = {problem.name for problem in errors_in(problems)}
    for event in model.events:
        p = math.nan
        with suppress(QuantityError, TypeError, KeyError), np.errstate(all="ignore"):  # the problems name the fault
            p = float(values.chances(event)[0]) if event.name not in faulty and event.type in EVENT_TYPES else p
        rows.append((event.name, event.type, _data_text(event), p))
    finding = ""
    if not errors_in(problems) and not with_stand_in_values(model)[1] and not has_only_measures(model):
        try:
            study = begin(model, None, None, job)
            finding = risk_sentence(study.summary(study.risk(job), job), study.evaluator.is_frequency)
        except ModelError as error:
            problems = error.problems + problems
    return Preview(Table.of_rows(("name", "event_type", "data", "p"), rows), finding, problems)
