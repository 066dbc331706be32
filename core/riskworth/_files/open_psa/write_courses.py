"""Events as Open-PSA's laws of the system mission time, for a model on the average basis."""

from __future__ import annotations

import math

import numpy as np

from ..._model import (
    Ageing,
    BasicEvent,
    Course,
    Event,
    Failing,
    Tested,
    Tree,
    course_of,
    data_row,
    expressions,
)
from .write_values import ValueWriter, call

NOW = expressions.MISSION_TIME
Causes = dict[str, Tree]
"""The independent ways in which an event occurs, by what is added to its name. Most have one."""


def _tested(values: ValueWriter, name: str, rate: Tree, cells: dict[str, Tree]) -> Causes:
    """`cells` has the columns that are filled, with a `repair_rate` for the Repair time."""
    found, interval, causes = rate, cells["test_interval"], Causes()
    if "test_coverage" in cells:
        rate, coverage = values.hoisted(rate, f"{name}-rate"), values.within(cells["test_coverage"], 1)
        found = call("mul", coverage, rate)
        causes["never-found"] = call("exponential", call("mul", call("sub", 1.0, coverage), rate), NOW)
        values.lose("What tests never find is written as an event of its own, under a gate with this name", name)
    if "test_duration" in cells:
        causes["in-test"] = values.point(cells["test_duration"]) / values.point(interval)
        what = "The time out for a test is written as a constant share of the interval, so the risk differs"
        values.lose(what, name)
    if values.point(found) == 0:  # SCRAM's law needs a rate above 0
        return {"found": 0.0, **causes}
    repair = [cells["repair_rate"]] if "repair_rate" in cells else []
    return {"found": call("periodic_test", found, *repair, interval, cells.get("first_test", interval), NOW), **causes}


def causes_of_event(values: ValueWriter, event: Event) -> Causes:
    source = data_row(values.model, event)
    if source.type != "tested":
        return {"": values.probability(event, NOW)}
    filled = {key: getattr(source, key) for key in ("test_interval", "test_coverage", "test_duration", "repair_time")}
    filled["first_test"] = event.first_test
    cells = {key: values.cell(content) for key, content in filled.items() if content is not None}
    idle = {"test_coverage": 1, "test_duration": 0, "repair_time": 0}
    cells = {key: tree for key, tree in cells.items() if values.point(tree) != idle.get(key)}
    cells |= {"repair_rate": call("div", 1.0, cells["repair_time"])} if "repair_time" in cells else {}
    return _tested(values, event.name, values.within(values.value_of(source), math.inf), cells)


def _one_schedule(values: ValueWriter, name: str, course: Tested) -> dict[str, Tree]:
    """Evenly staggered tests of several members are one schedule with a shorter interval."""
    schedules = list(course.schedules())
    until = max(each.first for each in schedules) + 3 * max(each.interval for each in schedules)
    if sum(each.count(until) for each in schedules) < 100_000:
        dates = np.unique(np.concatenate([each.dates(until) for each in schedules]).round(6))
        if np.allclose(np.diff(dates), dates[1] - dates[0], rtol=1e-6):
            return {"first_test": float(dates[0]), "test_interval": float((dates[-1] - dates[0]) / (len(dates) - 1))}
    values.lose("Open-PSA has one test schedule an event, so these keep their shortest, and the risk differs", name)
    first, interval = min(schedules, key=lambda each: each.interval)
    return {"first_test": first, "test_interval": interval}


def causes_of_made(values: ValueWriter, basic: BasicEvent) -> Causes:
    """Of an event that a CCF group makes, at the point values."""
    course: Course = course_of(values.values, basic)
    numbers = {key: float(np.ravel(cell)[0]) for key, cell in course.numbers().items()}
    if isinstance(course, Tested):
        names = {"coverage": "test_coverage", "duration": "test_duration", "repair_rate": "repair_rate"}
        cells: dict[str, Tree] = {names[key]: number for key, number in numbers.items() if key in names}
        return _tested(values, basic.name, numbers["rate"], cells | _one_schedule(values, basic.name, course))
    if isinstance(course, Ageing):
        return {"": call("weibull", numbers["scale"], numbers["shape"], 0.0, NOW)}
    if isinstance(course, Failing) and course.repair_rate is not None:
        return {"": call("glm", 0.0, numbers["rate"], numbers["repair_rate"], NOW)}
    if isinstance(course, Failing):
        return {"": call("exponential", numbers["rate"], NOW)}
    return {"": values.chain_value(basic.name, float(values.values.basic(basic)[0]))}
