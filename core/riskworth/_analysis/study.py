"""What every analysis starts from: a valid model, its top, the compiled logic and the point values."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._model import (
    SWITCH,
    ModelData,
    ModelError,
    Values,
    basic_events,
    choose_top,
    distinct_definitions,
    listing,
    require_valid,
    with_drawn_houses,
)
from .._runtime import Job
from .text import between

if TYPE_CHECKING:
    from .._engine import Evaluator


@dataclass
class Study:
    model: ModelData
    top: str
    evaluator: Evaluator
    p: np.ndarray  # one column
    q: np.ndarray
    warnings: list[str]
    bounded: bool  # whether any logic that this analysis uses is truncated

    def summary(self, risk: float, job: Job) -> dict[str, Any]:
        lower, upper = self.evaluator.bounds(float(risk), self.p, self.q, job)
        if self.bounded:
            self.warnings.append(
                f"Bounded: the exact diagram outgrew its budget of {self.evaluator.budget:,} nodes. The risk is "
                f"{between(lower, upper)}. Categories, ranks and verdicts are given only where the bounds settle them. "
                "A number without bounds comes from truncated logic and has no guarantee. A larger node budget "
                "tightens the bounds."
            )
        method = "bounded" if self.bounded else "exact"
        return {"top": self.top, "risk": float(risk), "method": method, "lower": lower, "upper": upper}

    def descriptions(self, names: list[str]) -> list[str]:
        model = self.model
        made = {
            basic.name: describe_made(model, basic.kind, basic.owners)
            for basic in self.evaluator.basic_events
            if basic.kind in ("ccf", "conditional")
        }
        return [made[name] if name in made else model.event[name].description for name in names]


def describe_made(model: ModelData, kind: str, owners: tuple[str, ...]) -> str:
    if len(owners) > 1:
        return f"Common cause failure of {', '.join(owners)}"
    owner = model.event[owners[0]].description or owners[0]
    return f"{owner} (on its own)" if kind == "ccf" else f"{owner} (under this condition)"


def has_only_measures(model: ModelData) -> bool:
    return bool(model.measures) and not (model.gates or model.blocks or model.sequences)


def begin(model: ModelData, top: str | None, job: Job, structural: bool = False, passes: int = 0) -> Study:
    """`passes` is how many samples are to come. In those, house events follow whatever they rest on."""
    job.step("Checking the model")
    warnings = require_valid(model)
    if has_only_measures(model):
        raise ModelError(
            "this analysis needs logic, and the model holds only another program's measures; use importance"
        )
    top, notes = choose_top(model, top)
    job.step("Loading the engine")
    from .._engine import compile_top  # late, so that commands that need no engine start sooner

    model = with_drawn_houses(model, SWITCH) if passes else model
    p, q = point_values(model, structural)
    evaluator = compile_top(model, top, job, (p, q), passes)
    if starts := [evaluator.basic_events[row].name for row in evaluator.overlapping]:
        notes.append(
            f"Sequences of {listing(starts)} that lead to '{top}' are not written to exclude each other. Their "
            "frequencies are added, so what they share counts twice; name the branches that succeed to avoid that."
        )
    return Study(model, top, evaluator, p, q, warnings + notes, evaluator.diagram.bounded)


def point_values(model: ModelData, structural: bool = False) -> tuple[np.ndarray, np.ndarray]:
    distinct, places = distinct_definitions(model)
    p, q = (rows[places] for rows in Values(model).table(distinct))
    if structural:
        halved = [basic.kind != "initiator" for basic in basic_events(model)]
        p[halved] = q[halved] = 0.5
    return p, q
