"""The interaction threshold: the least common error factor at which one-at-a-time analysis starts to mislead."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..._engine import double_double
from ..._model import Matcher, ModelData, ModelError
from ..._runtime import Job
from ..averaging.event_values import Columns, mean_over
from ..change.bounds import birnbaum_range
from ..equipment import equipment_of
from ..measures.bounds import with_bounds
from ..measures.categories import UNSETTLED
from ..ranges import Range
from ..result import Outcome, Table
from ..study import Study, begin
from ..text import number, percent
from .options import ThresholdOptions

LARGEST = 1e6


class _Step(NamedTuple):
    """Every factor moved from its value over EF to its value times EF."""

    delta: float
    individual: np.ndarray
    total: np.ndarray
    shares: np.ndarray  # |interaction| / |total|


class Sweep(NamedTuple):
    names: list[str]
    steps: list[_Step]

    def shares_of(self, event: str) -> dict[str, np.ndarray]:
        """Its effects over the whole change, at each step."""
        row = self.names.index(event)
        with np.errstate(all="ignore"):
            alone, total = np.array([np.array([s.individual[row], s.total[row]]) / s.delta for s in self.steps]).T
        return {"event_individual": alone, "event_interaction": total - alone, "event_total": total}


def _ends(study: Study, columns: Columns, log_factor: float) -> tuple[np.ndarray, np.ndarray]:
    factor = math.exp(log_factor)
    cap = np.array([np.inf if basic.kind == "initiator" else 1.0 for basic in study.evaluator.basic_events])
    return columns.p / factor, np.minimum(columns.p * factor, cap[:, None])


def _step_ranges(study: Study, log_factor: float, job: Job) -> dict[str, Range]:
    """What the bounds say of a row of the sweep."""
    evaluator = study.evaluator

    def work(columns: Columns) -> list[np.ndarray]:
        ends = _ends(study, columns, log_factor)
        ranges = [birnbaum_range(study, Columns(p, 1 - p), job).times(ends[1] - ends[0]) for p in ends]
        ranges += [Range.around(evaluator.risk(p, 1 - p, job), evaluator.upper.risk(p, 1 - p, job)) for p in ends]
        return [np.array([each.low, each.high]) for each in ranges]

    individual, total, before, after = (Range(*ends[..., 0]) for ends in mean_over(work, job, study.values))
    delta, whole = (after - before).clip(0.0 if evaluator.coherent else -np.inf, np.inf), Range(1.0, 1.0)
    shares = (whole - individual.over(total)).size()
    return {
        "delta": delta,
        "interaction_share": whole - individual.sum().over(delta),
        "largest_share": Range(np.nanmax(shares.low, initial=0.0), np.nanmax(shares.high, initial=0.0)),
    }


def _bounded(study: Study, sweep: Table, logs: list[float], epsilon: float, job: Job) -> tuple[Table, Range]:
    """The sweep with its bounds, and those of the threshold: it is at most the first step that surely reaches ε."""
    steps = [_step_ranges(study, log, job) for log in logs]
    ranges = {key: Range(*np.array([(step[key].low, step[key].high) for step in steps]).T) for key in steps[0]}
    most = sweep["error_factor"][ranges["largest_share"].low >= epsilon].min(initial=np.inf)
    return Table(with_bounds(sweep.columns | {"leader": [UNSETTLED] * len(logs)}, ranges)), Range(1.0, most)


def _step(study: Study, log_factor: float, job: Job) -> _Step:
    evaluator, is_point = study.evaluator, not study.values.grid

    def work(columns: Columns) -> list[np.ndarray]:
        low, high = _ends(study, columns, log_factor)
        effects = [evaluator.slopes(p, 1 - p, job, point=is_point).birnbaum * (high - low) for p in (low, high)]
        return [*effects, double_double.difference(*(evaluator.precise_risk(p, 1 - p, job) for p in (high, low)))]

    individual, total, delta = (each[..., 0] for each in mean_over(work, job, study.values))
    with np.errstate(all="ignore"):
        shares = np.where(total == individual, 0.0, np.abs(total - individual) / np.abs(total))
    return _Step(float(delta), individual, total, shares)


def _least(study: Study, epsilon: float, job: Job) -> float | None:
    """Steps up the logarithm of EF by a quarter at a time, then halves the last step."""
    low, high, last = 0.0, min(epsilon, 1.0) / 200, None

    def reached(step: _Step) -> bool:
        # A total that changes sign has passed through 0, where its share is infinite.
        return bool((step.shares >= epsilon).any() or (last is not None and (step.total * last.total < 0).any()))

    while not reached(step := _step(study, high, job)):
        job.step("Searching for the threshold")
        if high > math.log(LARGEST):
            return None
        low, high, last = high, 1.25 * high, step
    while high - low > 1e-6:
        middle = (low + high) / 2
        low, high = (low, middle) if reached(_step(study, middle, job)) else (middle, high)
    return high


def analyse(model: ModelData, job: Job, options: ThresholdOptions) -> Outcome:
    study, epsilon = begin(model, options.top, options.basis, job), options.epsilon
    names = [basic.name for basic in study.evaluator.basic_events]
    event = Matcher(names).match(options.event) if options.event else None
    if event and event not in names:
        raise ModelError(f"'{event}' is no independent event; name one, or a made event{Matcher(names).hint(event)}")
    log_threshold = _least(study, epsilon, job)
    reach = max(math.log(10), 1.5 * (log_threshold or 0))
    logs = sorted({*(reach * np.linspace(0, 1, 31)[1:] ** 2).tolist(), *([log_threshold] if log_threshold else [])})
    rows: list[tuple[str, float, float, float, float, str]] = []
    steps = []
    for log in logs:
        job.step("Sweeping the error factor", len(rows) / len(logs))
        steps.append(step := _step(study, log, job))
        share = 1 - step.individual.sum() / step.delta if step.delta else math.nan
        leader = names[int(step.shares.argmax())] if step.shares.any() else ""
        rows.append((f"{math.exp(log):.7g}", math.exp(log), step.delta, share, step.shares.max(initial=0.0), leader))
    table = Table.of_rows(("name", "error_factor", "delta", "interaction_share", "largest_share", "leader"), rows)
    sweep, telling = Sweep(names, steps), steps[logs.index(log_threshold) if log_threshold else -1]
    event = event or (names[int(telling.shares.argmax())] if names and not study.bounded else None)
    table = Table(table.columns | (sweep.shares_of(event) if event and not study.bounded else {}))
    summary = study.summary(study.risk(job), job)
    summary |= {
        "error_factor": math.exp(log_threshold) if log_threshold else math.nan,
        "epsilon": epsilon,
        "event": event,
    }
    if study.bounded:
        table, bounds = _bounded(study, table, logs, epsilon, job)
        summary |= bounds.summary("error_factor")
        finding = "The bounds do not settle the threshold." + (
            f" Interactions reach {percent(epsilon)} of some factor's total effect by an error factor of "
            f"{number(bounds.high)} at the latest."
        ) * math.isfinite(bounds.high)
    elif log_threshold:
        leader = equipment_of(study.model).said(table["leader"][logs.index(log_threshold)])
        finding = (
            f"Interactions reach {percent(epsilon)} of a factor's total effect at an error factor of "
            f"{number(math.exp(log_threshold))}, first for {leader}. "
            "For wider ranges than that, changing one factor at a time misleads."
        )
    else:
        finding = (
            f"No factor's interactions reach {percent(epsilon)} of its total effect, up to an "
            f"error factor of {LARGEST:,.0f}."
        )
    return Outcome("threshold", summary, {"sweep": table}, study.warnings, finding, {"epsilon": epsilon}, sweep)
