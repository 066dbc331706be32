"""Cuts a span of time into panels, within each of which every event's course is smooth."""

from __future__ import annotations

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ..._model import Ageing, Course, ModelError, Schedule, Tested
from ..text import number

MOST_DATES = 1_000_000
MOST_DATES_TIMES_EVENTS = 500_000_000

_HIGHEST_ORDER = 32
"""The most tested events that a panel's pace allows for in one product."""

_FADES = (4.0, 32.0)
"""An exponential is cut after these many of its time constants, so that no rule can step over it."""


class Panels(NamedTuple):
    edges: np.ndarray
    paces: np.ndarray  # for each panel: the fastest that a risk changes there, per hour and relative to its size
    jumps: np.ndarray  # the edges at which a test starts or ends, and both ends of the span


def longest_interval(courses: Collection[Course]) -> float:
    return max((float(np.max(course.interval)) for course in courses if isinstance(course, Tested)), default=0.0)


def _merged(times: list[np.ndarray], until: float) -> np.ndarray:
    """Dates that differ by rounding alone are one."""
    inner = np.unique(np.concatenate([np.zeros(1), *times]))
    inner = inner[inner < until * (1 - 1e-12)]
    return np.append(inner[np.diff(inner, prepend=-1.0) > 1e-12 * inner], until)


def _require_few_dates(schedules: Collection[Schedule], events: int, until: float) -> None:
    count = sum(schedule.count(until) for schedule in schedules)
    most = min(MOST_DATES, MOST_DATES_TIMES_EVENTS // max(events, 1))
    if count > most:
        shortest = min(schedule.interval for schedule in schedules)
        raise ModelError(
            f"the tests fall on {count:,} dates in {number(until)} h, and up to {most:,} can be followed. The shortest "
            f"Test interval is {number(shortest)} h; check its unit, shorten the time, or give events that are "
            "tested so often the Type repairable"
        )


def panels_of(courses: Collection[Course], until: float) -> Panels:
    tested = [course for course in courses if isinstance(course, Tested)]
    schedules = {schedule for course in tested for schedule in course.schedules()}
    _require_few_dates(schedules, len(courses), until)
    dates = {schedule: schedule.dates(until) for schedule in schedules}
    outages = {(next(c.schedules()), float(np.max(c.duration))) for c in tested if c.duration is not None}
    jumps = _merged([*dates.values(), *(dates[schedule] + duration for schedule, duration in outages)], until)

    by_pace: dict[float, set[Schedule]] = {}
    for course in (course for course in tested if course.pace > 0):
        by_pace.setdefault(2.0 ** math.ceil(math.log2(course.pace)), set()).update(course.schedules())
    restarts = {pace: np.unique(np.concatenate([dates[each] for each in alike])) for pace, alike in by_pace.items()}
    fastest = max((course.pace for course in courses), default=0.0)
    cuts = [_FADES[0] / fastest * 8.0 ** np.arange(math.log(fastest * until, 8))] if fastest * until > 1 else []
    for pace, starts in restarts.items():
        for fade in _FADES:
            panel = np.searchsorted(jumps, starts + fade / pace).clip(1, len(jumps) - 1)
            cuts.append(starts[jumps[panel] - jumps[panel - 1] > fade / pace] + fade / pace)
    edges = _merged([jumps, *cuts], until)

    left, fading = edges[:-1], np.zeros(len(edges) - 1)
    for pace, starts in restarts.items():
        since = left - np.append(-np.inf, starts)[np.searchsorted(starts, left * (1 + 1e-12), side="right")]
        fading = np.maximum(fading, pace * (since * pace < _FADES[1]))
    untested = (np.inf if isinstance(c, Ageing) else c.pace for c in courses if not isinstance(c, Tested))
    with np.errstate(divide="ignore"):
        starting = np.minimum(_FADES[1] / left, max(untested, default=0.0))
    shortest = min([until, *(schedule.interval for schedule in schedules)])
    return Panels(edges, _HIGHEST_ORDER / shortest + fading + starting, jumps)
