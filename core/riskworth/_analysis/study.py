"""What every analysis starts from: a valid model, its top, the compiled logic and the point values."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, cast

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
    per_model,
    post_order,
    read_amount,
    require_usable,
    risk_unit,
    sequences_of,
    timed_rows,
    unconfirmed_warnings,
    with_drawn_houses,
)
from .._runtime import Job, beside
from .averaging.basis import (
    INACCURATE,
    course_warnings,
    grid_for,
    lengthening,
    mean_risk,
    point_courses,
    risk_blocks,
    rough_average,
    span_of,
    span_warnings,
)
from .averaging.event_values import Columns, EventValues
from .text import between, number, percent

if TYPE_CHECKING:
    from .._engine import Evaluator, Logic


AVERAGE_MATTERS = 0.05


@dataclass
class Study:
    model: ModelData
    top: str
    evaluator: Evaluator
    values: EventValues
    warnings: list[str]
    bounded: bool  # whether any logic that this analysis uses is truncated
    basis: str = "point"
    has_real_values: bool = True  # and not halves, or others that stand in

    @property
    def p(self) -> np.ndarray:
        """The point values, as one column."""
        return self.values.p

    @property
    def q(self) -> np.ndarray:
        return self.values.q

    def risk(self, job: Job) -> float:
        return float(mean_risk(self.evaluator, self.values, job)[0])

    def bounds(self, risk: float, job: Job) -> tuple[float, float]:
        """Widened by far more than rounding, or the mean over time, can have moved them."""
        if not self.evaluator.diagram.bounded:
            return risk, risk
        upper, margin = float(mean_risk(self.evaluator.upper, self.values, job)[0]), 1e-6 if self.values.grid else 1e-11
        return risk * (1 - margin), min(max(upper, risk) * (1 + margin), np.inf if self.evaluator.is_frequency else 1.0)

    def on_one_grid(
        self,
        others: Sequence[EventValues],
        job: Job,
        loose: Sequence[EventValues] = (),
        variant: Callable[[Columns], Columns] | None = None,
    ) -> list[EventValues]:
        """Fits a grid that serves the study's own values and the others, with the `variant` of each, and to three
        digits the `loose` ones."""
        if not self.values.courses:
            return list(others)
        model, evaluator, places = self.model, self.evaluator, [self.values, *others]
        until = span_of(
            model, [course for place in places for row, course in place.courses.items() if evaluator.relevant[row]]
        )
        sequences = None
        if model.sequences:
            from .._engine import compile_sequences

            sequences = compile_sequences(model, job, (self.p, self.q))

        def integrand(times: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
            tables = [Columns(*place.at(times)) for place in places]
            tables += [variant(columns) for columns in tables] if variant else []
            blocks = [block for columns in tables for block in risk_blocks(evaluator, columns, job)]
            blocks += [(sequences.chances(*tables[0], job), np.zeros(1))] if sequences else []
            risks = (evaluator.risk(*Columns(*place.at(times)), job, threads=False) for place in loose)
            return blocks + [(risk[None], 1e3 * risk) for risk in risks]

        grid = grid_for([*places, *loose], until, integrand, job)
        self.values, *others = (replace(place, grid=grid) for place in places)
        return others

    def _basis_summary(self, risk: float, job: Job, known_average: float | None) -> dict[str, Any]:
        model, grid, average = self.model, self.values.grid, None
        if grid:
            self.warnings += lengthening(model, grid.until) + span_warnings(model, self.values.courses, grid.until)
            self.warnings += [INACCURATE] * (not grid.is_accurate)
        elif self.has_real_values and any(
            kind == "tested" and self.evaluator.relevant[row] for row, kind in timed_rows(model).items()
        ):
            averages = _averages(model)
            if known_average is None and self.top not in averages:
                averages[self.top] = rough_average(model, self.evaluator, self.values, job)
            average = averages[self.top] if known_average is None else known_average
            self.warnings += filter(None, [average_warning(risk, average)])
        return {"basis": self.basis, "averaged_over": grid.until if grid else None, "average_risk": average}

    def summary(self, risk: float, job: Job, known_average: float | None = None) -> dict[str, Any]:
        lower, upper = self.bounds(float(risk), job)
        basis = self._basis_summary(float(risk), job, known_average)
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
            **basis,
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


@per_model
def _averages(model: ModelData) -> dict[str, float]:
    """Of each top that has been asked for on the point basis."""
    return {}


def average_warning(risk: float, average: float | None) -> str:
    """Empty unless the point value misleads."""
    cure = "Set the Risk basis to average (--basis average)"
    if average is not None and np.isnan(average):
        return f"With tested events the average over time can differ from this point value, and was not found. {cure}."
    if average is None or abs(average - risk) <= AVERAGE_MATTERS * min(risk, average):
        return ""
    size = f"{percent(abs(average / risk - 1))} {'above' if average > risk else 'below'}" if risk else "not"
    return (
        f"The average risk over time is {number(average)}, which is {size} this point value: the logic of the events' "
        f"means is not the mean of the logic. {cure} to work with the average."
    )


def prepare_engine(job: Job) -> None:
    """Compiles whatever kernels did not come compiled, so that no analysis has to wait for one."""
    from .._engine import compile_missing

    compile_missing(job)


def has_only_measures(model: ModelData) -> bool:
    return bool(model.measures) and not (model.gates or model.blocks or model.sequences)


def begin(
    model: ModelData,
    top: str | None,
    basis: str | None,
    job: Job,
    structural: bool = False,
    passes: int = 0,
    meanwhile: Callable[[Study, Job], None] | None = None,
) -> Study:
    """`passes` is how many samples are to come. In those, house events follow whatever they rest on. `meanwhile` is
    work that needs the study but not its evaluator; on the point basis it is done while the logic is compiled."""
    job.step("Checking the model")
    model, warnings = require_usable(model, top)
    if has_only_measures(model):
        raise ModelError(
            "this analysis needs logic, and the model holds only another program's measures; use importance"
        )
    top, notes = choose_top(model, top)
    job.step("Loading the engine")
    from .._engine import compile_top  # late, so that commands that need no engine start sooner

    model = with_drawn_houses(model, SWITCH) if passes else model
    p, q = point_values(model, structural)
    basis = "point" if structural else basis or model.settings.risk_basis
    study = Study(model, top, cast("Evaluator", None), EventValues(p, q), warnings, False, basis, not structural)
    is_early = meanwhile is not None and basis == "point"
    with beside(partial(meanwhile, study), job) if meanwhile and is_early else nullcontext(lambda: None) as finish:
        evaluator = study.evaluator = compile_top(model, top, job, (p, q), passes)
        study.bounded = evaluator.diagram.bounded
        try:
            finish()
        except ModelError:
            if not study.bounded:
                raise
            is_early = False  # a refusal can depend on the bounds, so it is made again now that they are known
    if starts := [evaluator.basic_events[row].name for row in evaluator.overlapping]:
        notes.append(
            f"Sequences of {listing(starts)} that lead to '{top}' are not written to exclude each other. Their "
            "frequencies are added, so what they share counts twice; name the branches that succeed to avoid that."
        )
    if ambiguous := evaluator.logic.ambiguous:
        notes.append(
            f"Flag sets give {listing(ambiguous)} different conditions in different sequences, so it has no measures "
            "of its own; those of its cases (EVENT|GIVEN) hold."
        )
    warnings += notes + initiator_warnings(evaluator.logic, top) + unconfirmed_warnings(model, top)
    if basis == "average":
        rows = np.flatnonzero(evaluator.relevant).tolist()
        rows = sorted({*rows, *_rows_under_sequences(evaluator.logic)})
        study.values = EventValues(p, q, point_courses(model, rows))
        study.warnings += course_warnings(model, rows)
        study.on_one_grid([], job)
    if meanwhile and not is_early:
        meanwhile(study, job)
    return study


def _rows_under_sequences(logic: Logic) -> list[int]:
    model = logic.model
    names = post_order((ref.name for sequence in model.sequences for ref in sequence.conditions), model.children)
    return [row for name in names for row in logic.made_of.get(name, ())]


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
