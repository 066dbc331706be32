"""The risk against time, and the figures that follow from it: PFDavg, PFH, MTBF, down time, MTTF and the SIL band."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._model import ModelData, ModelError, listing
from ..._runtime import Job
from ..averaging.basis import INACCURATE, course_warnings, span_warnings
from ..averaging.panels import longest_interval
from ..averaging.quadrature import Grid
from ..declaration import in_hours, listed
from ..equipment import equipment_of
from ..measures.findings import verdict
from ..measures.formulas import levels
from ..ranges import Range
from ..result import UNDECIDED, Outcome, Table
from ..study import Study, begin
from ..text import number
from .curve import drawing_times, time_names
from .findings import finding, sil_band
from .history import History, Integrals
from .options import TimelineOptions

LOW_DEMAND, HIGH_DEMAND = 0.1, 1e-5
"""Where the band of SIL 1 ends, in the mean risk and in failures per hour."""

_FAILURE_KEYS = ("expected_failures", "mean_frequency", "mtbf", "mean_down_time", "mttf", "unreliability")


@dataclass(frozen=True)
class Curves:
    """What the window draws."""

    table: Table
    history: History
    jumps: np.ndarray

    @property
    def is_frequency(self) -> bool:
        return self.history.evaluator.is_frequency

    def of_event(self, name: str) -> np.ndarray | None:
        """At the table's times, for an independent event or a member of a CCF group."""
        evaluator, model = self.history.evaluator, self.history.model
        rows = [row for row, basic in enumerate(evaluator.basic_events) if basic.name == name]
        rows = evaluator.logic.made_of[name] if name in model.group_of else rows
        if not rows or evaluator.basic_events[rows[0]].kind == "initiator":
            return None
        return self.history.of_event(rows, self.table["time"])


def _why_no_failures(study: Study, history: History) -> str | None:
    """None where failures can be counted; else what to tell, if anything."""
    if study.evaluator.is_frequency:
        return ""
    if study.bounded:
        return "Bounds on the risk do not bound the number of failures, so no frequency, MTBF or MTTF is given."
    if not history.is_monotone:
        return (
            "The logic is not coherent, so a repair can bring the top about too. No frequency, MTBF, MTTF or "
            "unreliability is given."
        )
    return None


def _failure_summary(history: History, grid: Grid, integrals: Integrals) -> dict[str, Any]:
    frequency = np.float64(integrals.causes.sum())
    ends = history.risk_at_start(), history.risks(np.array([grid.until]))[0]
    never_recovers = not any(course.recovers for course in history.values.courses.values())
    vesely = ends[0] - (1 - ends[0]) * math.expm1(-integrals.hazard * grid.until)
    with np.errstate(all="ignore"):
        return {
            "expected_failures": float(frequency * grid.until),
            "mean_frequency": float(frequency),
            "mtbf": float(1 / frequency),
            "mean_down_time": float(integrals.risk / frequency),
            "mttf": history.mean_life(grid.until) if never_recovers else math.nan,
            "unreliability": float(ends[1] if never_recovers else vesely),
            "unreliability_exact": never_recovers,
        }


def _causes(study: Study, means: np.ndarray, until: float) -> Table:
    """A member of a CCF group has the failures of all the events that fail it."""
    model, evaluator = study.model, study.evaluator
    names = [*(basic.name for basic in evaluator.basic_events), *model.group_of, *model.table_of]
    kinds: list[str] = [basic.kind for basic in evaluator.basic_events]
    kinds += ["ccf member"] * len(model.group_of) + ["dependent"] * len(model.table_of)
    members = [means[evaluator.logic.made_of[member]].sum() for member in model.group_of]
    rates = np.concatenate([means, members, np.full(len(model.table_of), np.nan)])
    with np.errstate(all="ignore"):
        columns = {"barlow_proschan": rates / means.sum(), "caused_failures": rates * until}
    table = Table(
        {"name": names, "kind": kinds, **columns, "description": [*map(equipment_of(study.model).description, names)]}
    )
    return table.take(np.lexsort((-levels(rates), np.arange(len(rates)) >= len(means))))


def _curve(history: History, names: list[str], times: np.ndarray, has_failures: bool) -> Table:
    columns = {"name": names, "time": times, "risk": (risks := history.risks(times))}
    if history.evaluator.diagram.bounded:
        columns |= Range.around(risks, history.risks(times, upper=True)).columns("risk")
    return Table(columns | {"frequency": history.frequencies(times) if has_failures else np.full(len(times), np.nan)})


def _span_warnings(study: Study, history: History, until: float, has_failures: bool) -> list[str]:
    events, courses = study.evaluator.basic_events, history.values.courses
    fixed = [events[row].name for row in history.rows if row not in courses and study.p[row, 0] > 0]
    warnings = course_warnings(study.model, history.rows)
    if until < (longest := longest_interval(courses.values())):
        warnings.append(
            f"The span of {number(until)} h is shorter than the longest test interval, {number(longest)} h, so the "
            "mean is too low and no SIL is given. Lengthen the Mission time, or the time Until."
        )
    else:
        warnings += span_warnings(study.model, courses, until)
    if not courses:
        warnings.append(f"Nothing under '{study.top}' changes with time. Give its events rates, repairs or tests.")
    elif fixed and has_failures:
        warnings.append(
            f"The frequency and the MTBF leave out {listing(fixed)}. A probability that stays the same counts in the "
            "risk and the down time, but causes no failures."
        )
    return warnings


def _base_summary(study: Study, history: History, basis: str, mean: float, grid: Grid, job: Job) -> dict[str, Any]:
    """The `risk` is on the model's basis, as in every analysis. The mean serves for it where the spans are the same."""
    span = max(study.model.mission_hours, longest_interval(history.values.courses.values()))
    is_the_average = span == grid.until and not study.model.sequences
    if basis == "point" or not history.values.courses:
        return study.summary(study.risk(job), job, mean if is_the_average else None) | {"basis": basis}
    if not is_the_average:
        averaged = begin(study.model, study.top, basis, job)
        averaged.warnings = study.warnings
        return averaged.summary(averaged.risk(job), job)
    study.values, study.basis = replace(history.values, grid=grid), basis
    return study.summary(mean, job)


def analyse(model: ModelData, job: Job, options: TimelineOptions) -> Outcome:
    study = begin(model, options.top, "point", job)
    until = model.mission_hours if options.until is None else in_hours(options.until, "until")
    if not until > 0:
        raise ModelError("a timeline needs a Mission time above 0; set one, or give --until")
    history = History(study, job)
    reason = _why_no_failures(study, history)
    grid, has_failures = history.grid(until), reason is None
    integrals = history.integrals(grid)
    peak, peak_time = history.peak(grid, integrals.risks)
    summary = _base_summary(study, history, options.basis or model.settings.risk_basis, integrals.risk, grid, job)
    summary |= {"until": until, "mean": integrals.risk, "peak": peak, "peak_time": peak_time}
    mean = Range(integrals.risk, integrals.risk)
    if study.bounded:
        above = history.risks(grid.times, upper=True)
        mean = Range(integrals.risk * (1 - 1e-6), float(above @ grid.weights) * (1 + 1e-6))
        summary |= mean.summary("mean") | Range.around(peak, history.peak(grid, above, True)[0]).summary("peak")
    blank = dict.fromkeys(_FAILURE_KEYS, math.nan) | {"unreliability_exact": None}
    summary |= _failure_summary(history, grid, integrals) if has_failures else blank

    is_too_short = until < longest_interval(history.values.courses.values())
    has_sil = not study.evaluator.is_frequency and not is_too_short
    bands = {sil_band(end, LOW_DEMAND) for end in (mean.low, mean.high)}
    counts_failures = has_sil and has_failures and bool(history.values.courses)
    p0 = study.as_risk(model.settings.acceptable_risk)
    summary |= {
        "sil": (bands.pop() if len(bands) == 1 else UNDECIDED) if has_sil else None,
        "sil_high_demand": sil_band(summary["mean_frequency"], HIGH_DEMAND) if counts_failures else None,
        "p0": p0,
        "decision": None if is_too_short else verdict({"lower": mean.low, "upper": mean.high}, p0),
    }

    times = drawing_times(grid, integrals.risks, peak_time)
    drawn = curve = _curve(history, time_names(times, grid.jumps), times, has_failures)
    if asked := listed(options.at):
        names = [time if isinstance(time, str) else f"{time:.15g}" for time in asked]
        curve = _curve(history, names, np.array([in_hours(time, "at") for time in asked]), has_failures)
    causes = _causes(study, integrals.causes if has_failures else integrals.causes * np.nan, until)
    warnings = [*study.warnings, *_span_warnings(study, history, until, has_failures), *filter(None, [reason])]
    return Outcome(
        "timeline",
        summary,
        {"curve": curve, "causes": causes},
        list(dict.fromkeys(warnings + [INACCURATE] * (not grid.is_accurate))),
        finding(summary, causes, study.evaluator.is_frequency, study.model),
        {"at": ", ".join(curve["name"]) if asked else None, "until": options.until},
        Curves(drawn, history, grid.jumps),
    )
