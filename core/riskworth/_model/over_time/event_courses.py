"""Which independent events change with time, and the course of each."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import reduce

import numpy as np

from ..model import ModelData, per_model
from ..quantities import ccf
from ..quantities.basic_events import BasicEvent, basic_events
from ..quantities.cell_trees import event_cells, parameters_in, parameters_under, tree_of
from ..quantities.chains import FASTEST
from ..quantities.data_rows import data_row
from ..quantities.distributions import QuantityError
from ..quantities.event_laws import Cells, chain_of, repair_rate, share_in
from ..quantities.expressions import MISSION_TIME, Call, evaluate, parts, write
from ..quantities.laws import Number
from ..quantities.values import Values
from ..rows import Event, Quantity
from ..schema import EVENT_NEEDS, SCHEDULE_COLUMNS
from .courses import Ageing, Chained, Course, Failing, Tested

_FORMULA_LAWS = {
    ("exponential", 2): ("rate", ("value",)),
    ("glm", 4): ("repairable", ("", "value", "repair_rate")),
    ("weibull", 4): ("weibull", ("value", "shape", "")),
    ("periodic_test", 4): ("tested", ("value", "test_interval", "first_test")),
    ("periodic_test", 5): ("tested", ("value", "repair_rate", "test_interval", "first_test")),
}
"""Open-PSA's laws, by their name and number of arguments. An argument with no key must be 0."""


def _is_clock(model: ModelData, part: object) -> bool:
    return isinstance(part, str) and part not in model.parameter and part.lower() == MISSION_TIME


def _reads_clock(model: ModelData, cell: Quantity) -> bool:
    if not isinstance(cell, str) or MISSION_TIME not in cell.lower():
        return False
    return any(_is_clock(model, part) for part in parts(tree_of(model, cell)))


def law_formula(model: ModelData, event: Event) -> Call | None:
    """The Value of a probability that is just one of Open-PSA's laws at the mission time. Over time it is that law."""
    with suppress(QuantityError):
        if event.type == "probability" and not event.distribution and _reads_clock(model, event.value):
            call = tree_of(model, str(event.value))
            if isinstance(call, Call) and (law := _FORMULA_LAWS.get((call.function, len(call.arguments)))):
                are_zero = all(key or given == 0.0 for key, given in zip(law[1], call.arguments, strict=False))
                return call if are_zero and _is_clock(model, call.arguments[-1]) else None
    return None


def timed_type(model: ModelData, event: Event) -> str:
    """The type whose course the event follows; empty if it stays at one value."""
    source = data_row(model, event)
    if source.type in EVENT_NEEDS:
        return source.type if source.time is None else ""
    call = law_formula(model, source)
    return _FORMULA_LAWS[call.function, len(call.arguments)][0] if call else ""


@per_model
def _timed_types(model: ModelData) -> dict[str, str]:
    return {event.name: kind for event in model.events if (kind := timed_type(model, event))}


def _followed(model: ModelData, basic: BasicEvent, values: Values) -> str:
    """The event whose kind of course an independent event has: for a common cause, its least member. Of
    equal rates, that is the least likely, and never the first listed."""
    if len(basic.owners) == 1:
        return basic.owners[0]

    def size(name: str) -> tuple[float, float, str]:
        rate = float(np.median(_law_cells(values, name)["value"])) if _shares_rates(model, basic) else 0.0
        return float(f"{rate:.12g}"), float(np.median(values.chances(model.event[name])[0])), name

    return min(basic.owners, key=size)


def _shares_rates(model: ModelData, basic: BasicEvent) -> bool:
    members = model.ccf_groups[basic.row].members
    return all(_timed_types(model).get(name) in ("rate", "repairable", "tested") for name in members)


@per_model
def timed_rows(model: ModelData) -> dict[int, str]:
    """The places, among the independent events, of those that change with time; each with the type that it follows."""
    kinds, values = _timed_types(model), Values(model)
    if not kinds:
        return {}
    with np.errstate(all="ignore"):
        return {
            row: kinds[name]
            for row, basic in enumerate(basic_events(model))
            if not (basic.kind == "conditional" and basic.row >= 0) and not kinds.keys().isdisjoint(basic.owners)
            if (name := _followed(model, basic, values)) in kinds
        }


def has_tests(model: ModelData) -> bool:
    return "tested" in _timed_types(model).values()


def changes_with_time(model: ModelData) -> bool:
    return bool(_timed_types(model))


def frozen_formulas(model: ModelData) -> set[str]:
    """The events that stay at one value over time although a formula of theirs reads the mission time."""
    clocked = {row.name for row in model.parameters if _reads_clock(model, row.value)}
    frozen = set()
    for event in (event for event in model.events if event.name not in _timed_types(model)):
        cells = event_cells(model, data_row(model, event))
        under = parameters_under(model, parameters_in(model, cells)) if clocked else ()
        if not clocked.isdisjoint(under) or any(_reads_clock(model, cell) for cell in cells):
            frozen.add(event.name)
    return frozen


def date_cells(model: ModelData, event: Event) -> list[Quantity]:
    """The cells that say when the event's tests start and end."""
    source = data_row(model, event)
    if call := law_formula(model, source):
        keys = _FORMULA_LAWS[call.function, len(call.arguments)][1]
        return [write(tree) for key, tree in zip(keys, call.arguments, strict=False) if key in SCHEDULE_COLUMNS]
    return [event.first_test, *(getattr(source, key) for key in SCHEDULE_COLUMNS)] if source.type == "tested" else []


def _law_cells(values: Values, name: str) -> Cells:
    event = values.model.event[name]
    source = data_row(values.model, event)
    if source.type in EVENT_NEEDS:
        cells = values.law_cells(event)
        if event.first_test is not None:  # a member of a group is tested on its own dates
            cells["first_test"] = values.cell(event.first_test, ("events", name, "first_test"))
        return cells
    call = law_formula(values.model, source)
    assert call is not None
    draw = values.deviates(("events", source.name, "value"))
    keys = _FORMULA_LAWS[call.function, len(call.arguments)][1]
    cells = {key: evaluate(tree, values.parameter, draw) for key, tree in zip(keys, call.arguments, strict=False)}
    return cells | ({"repair_time": 1 / np.float64(cells["repair_rate"])} if "repair_rate" in cells else {})


def _rate(drawn: Number) -> Number:
    return np.clip(np.nan_to_num(drawn), 0.0, FASTEST)


def _own_course(values: Values, name: str) -> Course:
    model, cells = values.model, _law_cells(values, name)
    kind, source = _timed_types(model)[name], data_row(model, model.event[name])
    course: Course
    if kind in ("standby", "markov"):
        course = Chained(chain=chain_of(model, source, cells))
    elif kind == "weibull":
        course = Ageing(scale=np.maximum(cells["value"], 1e-300), shape=np.maximum(cells["shape"], 1e-3))
    elif kind != "tested":
        course = Failing(rate=_rate(cells["value"]), repair_rate=repair_rate(cells))
    else:
        coverage, duration = share_in(cells, "test_coverage", 1.0), cells.get("test_duration", 0.0)
        course = Tested(
            rate=_rate(cells["value"]),
            repair_rate=repair_rate(cells),
            interval=cells["test_interval"],
            first=cells.get("first_test", cells["test_interval"]),
            coverage=coverage if np.any(coverage < 1) else None,
            duration=duration if np.any(duration) else None,
        )
    if source.type not in EVENT_NEEDS and values.is_changed(name):  # a scenario acts on the probability
        before = values.own_value(source)
        course = replace(course, share=np.where(before > 0, values.value(model.event[name]) / before, 1.0))
    return course


def _rate_shares(values: Values, row: int) -> dict[int, Number]:
    """Over time the tests are staggered in fact, so the staggered model must not credit that again."""
    group = values.model.ccf_groups[row]
    if group.model != "alpha-staggered":
        return values.shares(row)
    return ccf.shares("alpha", len(group.members), [np.clip(factor, 0.0, 1.0) for factor in values.factors(row)])


def _common_cause(values: Values, point: Values, basic: BasicEvent) -> Course:
    """The group's rate is shared out. Members that have no such rate share as their point values do."""
    model, shares = values.model, _rate_shares(values, basic.row)
    members = ccf.deciding_members(model.ccf_groups[basic.row], basic.owners)
    followed = _followed(model, basic, point)
    followed = followed if followed in _timed_types(model) else _followed(model, basic, Values(model))
    course = _own_course(values, followed)
    if _shares_rates(model, basic):
        totals = [_rate(_law_cells(values, name)["value"]) for name in members]
    else:
        totals = [np.clip(values.chances(model.event[name])[0], 0.0, 1.0) for name in members]
    ceiling = 2 * reduce(np.maximum, totals) + 1e-300
    made = ccf.among_unequal(shares, len(basic.owners), [total / ceiling for total in totals]) * ceiling
    whole = totals[members.index(followed)]
    course = course.thinned(np.where(whole > 0, made / whole, shares[len(basic.owners)]))
    if len(basic.owners) == 1 or not isinstance(course, Tested):
        return course
    others = (_own_course(values, name) for name in basic.owners if _timed_types(model).get(name) == "tested")
    schedules = {schedule for other in others if isinstance(other, Tested) for schedule in other.schedules()}
    return replace(course, duration=None, other_tests=tuple(sorted(schedules - set(course.schedules()))))


def course_of(values: Values, basic: BasicEvent) -> Course:
    """Of one of the `timed_rows`."""
    with np.errstate(all="ignore"):
        if basic.kind == "ccf":
            return _common_cause(values, values.undrawn, basic)
        return _own_course(values, basic.owners[0])
