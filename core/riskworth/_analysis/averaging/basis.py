"""The average basis: which events are followed over time, for how long, and on which grid."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..._model import (
    Course,
    ModelData,
    ModelError,
    Tested,
    Values,
    basic_events,
    course_of,
    data_of,
    frozen_formulas,
    listing,
    timed_rows,
)
from ..._runtime import Job
from ..text import number
from .event_values import Columns, EventValues, mean_over
from .panels import longest_interval, panels_of
from .quadrature import TOLERANCE, Grid, Integrand, fitted_grid

if TYPE_CHECKING:
    from ..._engine import Conditionals, Conditioner, Evaluator

NOISE = 1e-7
"""A slope this far below the risk is too near its rounding to ask the tolerance of."""

INACCURATE = "The means over time did not settle to six digits: some event changes too abruptly. Check the data."


def courses_of(values: Values, rows: Iterable[int]) -> dict[int, Course]:
    """Of those of the rows that change with time."""
    timed, events = timed_rows(values.model), basic_events(values.model)
    return {row: course_of(values, events[row]) for row in rows if row in timed}


def point_courses(model: ModelData, rows: Iterable[int]) -> dict[int, Course]:
    """As `courses_of` at the point values, where plain events with the same data have one course."""
    timed, events, values = timed_rows(model), basic_events(model), Values(model)
    courses, known = {}, dict[object, Course]()
    for row in (row for row in rows if row in timed):
        event = model.event[events[row].owners[0]]
        key = (data_of(event), event.first_test) if events[row].kind == "event" else row
        courses[row] = known[key] = known.get(key) or course_of(values, events[row])
    return courses


def is_shorter_than_tests(model: ModelData) -> bool:
    """Whether the mission ends before some event's first test interval does."""
    tested = [row for row, kind in timed_rows(model).items() if kind == "tested"]
    return model.mission_hours < longest_interval(point_courses(model, tested).values())


def span_of(model: ModelData, courses: Collection[Course]) -> float:
    """A mean over less than the longest test interval would be too low."""
    until = max(model.mission_hours, longest_interval(courses))
    if not until > 0:
        raise ModelError("a mean over time needs a Mission time above 0; set one")
    return until


def span_warnings(model: ModelData, courses: Mapping[int, Course], until: float) -> list[str]:
    """Of tests that the span holds too few of."""
    events, late, few = basic_events(model), dict[str, None](), dict[str, None]()
    for row, course in courses.items():
        if isinstance(course, Tested) and len(events[row].owners) == 1:
            first, interval = schedule = next(course.schedules())
            is_costly = course.duration is not None or course.repair_rate is not None
            if first > max(until, interval) or interval > until:
                late[events[row].owners[0]] = None
            elif is_costly and schedule.count(until * (1 - 1e-9)) < 0.79 * until / interval:
                few[events[row].owners[0]] = None
    return [
        f"The first test of {listing(late)} falls after the {number(until)} h that are averaged over, or the interval "
        "is longer. Means that rest on that are too low; lengthen the Mission time."
    ] * bool(late) + [
        f"A test at the very end of the {number(until)} h does not count in the mean, so that holds too little of the "
        f"Test duration and Repair time of {listing(few)}, and is too low. Lengthen the Mission time to five test "
        "intervals or more."
    ] * bool(few)


def lengthening(model: ModelData, until: float) -> list[str]:
    return [
        f"The mission time of {number(model.mission_hours)} h is shorter than the longest test interval (a scenario's "
        f"or an option's counts too), so every average is taken over that interval, {number(until)} h."
    ] * (until > model.mission_hours)


def course_warnings(model: ModelData, rows: Collection[int]) -> list[str]:
    """What holds only over time for these independent events."""
    events, timed = basic_events(model), timed_rows(model)
    groups = [model.ccf_groups[events[row].row] for row in rows if row in timed and events[row].kind == "ccf"]
    staggered = list(dict.fromkeys(group.name for group in groups if group.model == "alpha-staggered"))
    frozen = sorted(frozen_formulas(model).intersection(owner for row in rows for owner in events[row].owners))
    return [
        f"Over time, the alpha-staggered group {listing(staggered)} takes the shares of the alpha model, so that "
        "staggering is not credited twice. Stagger its tests with First test."
    ] * bool(staggered) + [
        f"{listing(frozen)} has a formula of the mission time, but stays at that one value over time. Give it the Type "
        "rate, repairable or tested, and no Time, to let it change."
    ] * bool(frozen)


def risk_blocks(evaluator: Evaluator, columns: Columns, job: Job) -> list[tuple[np.ndarray, np.ndarray]]:
    """The risk and all that conditional risks are made of, as an integrand gives them."""
    slopes = evaluator.slopes(*columns, job)
    return [(rows, NOISE * slopes.risk) for rows in (slopes.risk[None], slopes.birnbaum, columns.p * slopes.birnbaum)]


def grid_for(
    places: Sequence[EventValues], until: float, integrand: Integrand, job: Job, tolerance: float = TOLERANCE
) -> Grid:
    courses = {id(course): course for place in places for course in place.courses.values()}
    cost = sum(place.p.size for place in places) + 8
    return fitted_grid(panels_of(courses.values(), until), integrand, cost, job, tolerance)


def conditionals(conditioner: Conditioner, place: EventValues, job: Job, point: bool = False) -> Conditionals:
    """Over time, R⁺ and R⁻ are means, and p is the probability that makes R = pR⁺ + (1 − p)R⁻ hold for them."""
    if place.grid is None:
        return conditioner.evaluate(place.p, place.q, job, point)
    from ..._engine import Conditionals

    def work(columns: Columns) -> list[np.ndarray]:
        at = conditioner.evaluate(*columns, job)
        return [at.risk, at.p, at.q, at.birnbaum, at.if_failed, at.if_working, at.p * at.birnbaum, at.q * at.birnbaum]

    risk, p, q, birnbaum, if_failed, if_working, decrease, increase = mean_over(work, job, place)
    with np.errstate(all="ignore"):
        matters = np.abs(birnbaum) > 0
        p, q = np.where(matters, decrease / birnbaum, p), np.where(matters, increase / birnbaum, q)
    if not conditioner.evaluator.is_frequency:
        risk, if_failed, if_working = (np.minimum(each, 1.0) for each in (risk, if_failed, if_working))
    return Conditionals(risk, p, q, birnbaum, if_failed, if_working)


def mean_risk(evaluator: Evaluator, place: EventValues, job: Job, threads: bool = True) -> np.ndarray:
    """For each sample."""
    return mean_over(
        lambda columns: [evaluator.risk(columns.p, columns.q, job, threads and not place.grid)], job, place
    )[0]


def rough_average(model: ModelData, evaluator: Evaluator, point: EventValues, job: Job) -> float:
    """To five digits; NaN where it would keep a point result waiting."""
    place = replace(point, courses=point_courses(model, np.flatnonzero(evaluator.relevant).tolist()))
    try:
        panels = panels_of(place.courses.values(), span_of(model, place.courses.values()))
    except ModelError:
        return np.nan
    if len(panels.edges) * (evaluator.diagram.size + 20 * len(point.p)) > 1.5e9:
        return np.nan

    def integrand(times: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
        return [(evaluator.risk(*Columns(*place.at(times)), job, threads=False)[None], np.zeros(1))]

    grid = fitted_grid(panels, integrand, len(point.p) + 8, job, 1e-5)
    return float(mean_risk(evaluator, replace(place, grid=grid), job)[0])
