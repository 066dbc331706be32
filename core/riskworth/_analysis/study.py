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
    in_risk_unit,
    initiators_under,
    listing,
    read_amount,
    require_valid,
    risk_unit,
    sequences_of,
    with_drawn_houses,
)
from .._runtime import Job
from .text import between

if TYPE_CHECKING:
    from .._engine import Evaluator, Logic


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
        return {
            "top": self.top,
            "risk": float(risk),
            "method": method,
            "lower": lower,
            "upper": upper,
            "unit": self.unit,
        }

    @property
    def unit(self) -> str | None:
        unit = risk_unit(self.model) if self.evaluator.is_frequency else None
        return unit.name if unit else None

    def as_risk(self, content: float | str | None) -> float | None:
        """An acceptable risk or a cut-off, in the risk's unit."""
        amount = read_amount(content) if isinstance(content, str) else None
        if amount and amount.unit.power and not self.unit:
            why = "its frequencies have no unit" if self.evaluator.is_frequency else "it is a probability"
            self.warnings.append(f"'{self.top}' is compared with {content} as a bare number, because {why}.")
            return float(amount.number)
        return in_risk_unit(self.model, content)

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
    return Study(
        model,
        top,
        evaluator,
        p,
        q,
        warnings + notes + initiator_warnings(evaluator.logic, top),
        evaluator.diagram.bounded,
    )


def initiator_warnings(logic: Logic, top: str) -> list[str]:
    model, gates = logic.model, logic.needing_two_initiators(top)
    paths, under = sequences_of(model, top), initiators_under(model)
    beneath = {name for path in paths for ref in path.conditions for name in under.get(ref.name, ())}
    idle = sorted(beneath - {path.initiator for path in paths})
    never = (
        f"{listing(idle)} in the trees under '{top}' is a frequency that starts none of its sequences, and so is taken "
        "not to occur; make it a probability, or give it sequences of its own."
    )
    return [never] * bool(idle) + [
        f"{listing(gates)} would need two frequencies at once. Initiators are taken one at a time, so that adds "
        "nothing to the risk; if one of them is a lasting state, make it a probability."
    ] * bool(gates)


def point_values(model: ModelData, structural: bool = False) -> tuple[np.ndarray, np.ndarray]:
    distinct, places = distinct_definitions(model)
    p, q = (rows[places] for rows in Values(model).table(distinct))
    if structural:
        halved = [basic.kind != "initiator" for basic in basic_events(model)]
        p[halved] = q[halved] = 0.5
    return p, q
