"""Edits for design choices: offering an option, and building a design into the model."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ..model import ModelData
from ..problems import ModelError, Origin
from ..quantities.cell_trees import LIKE_VALUE, amount_in, tree_of
from ..quantities.data_rows import DATA_COLUMNS, RATE_TYPES, data_row, has_data, member_sources, stated_row
from ..quantities.distributions import QuantityError
from ..quantities.expressions import Call, write
from ..quantities.frequencies import risk_unit
from ..quantities.options import Design, changes_something, choices_of, keeps_spread, why_no_copies
from ..quantities.scenarios import targets, tested_targets
from ..quantities.uncertain_sources import uncertain_cell_test
from ..quantities.values import Values
from ..rows import Event, Gate, OptionRow, Parameter, Quantity, Ref
from ..schema import FROM_ENDS, UNCERTAINTY
from ..structure.names import map_references
from .edits import add_rows, names_beside, times, with_rows

AS_IT_IS = "As it is"
OFFERS = {"copies": "A second unit", "factor": "A better part", "test_interval": "More frequent tests"}
_NO_UNCERTAINTY = {column.key: getattr(Parameter(), column.key) for column in UNCERTAINTY}


def why_not_offered(model: ModelData, event: str, kind: str) -> str:
    if kind == "copies":
        return why_no_copies(model, event, 2)
    if kind == "test_interval":
        return f"'{event}' is not of the Type tested" * (not tested_targets(model, event))
    return f"'{event}' has no Value to improve" * (model.event[event].type in ("house", "markov"))


def _scale_factor(model: ModelData, weibull: Event, hazard: float) -> float:
    """A Weibull's Value is its scale, which a better part has more of."""
    with suppress(QuantityError):
        if hazard and (shape := Values(model).cell(weibull.shape, ("events", weibull.name, "shape"))):
            return float(f"{hazard ** (-1 / shape):.6g}")
    raise ModelError(f"'{weibull.name}' needs a Shape, and a factor above 0")


def with_option(
    model: ModelData, event: str, kind: str, amount: Any, cost: float | None, weight: float | None = None
) -> ModelData:
    """Each kind of option on an event is a choice of its own, which starts with leaving it as it is."""
    if why := why_not_offered(model, event, kind):
        raise ModelError(why)
    choice = f"{event} " + {"copies": "units", "factor": "part", "test_interval": "tests"}[kind]
    shown = amount if isinstance(amount, str) else f"{amount:g}" + " h" * (kind == "test_interval")
    name = {"copies": f"{shown} units", "factor": f"Value times {shown}", "test_interval": f"Test every {shown}"}[kind]
    if kind == "factor" and (row := data_row(model, model.event[event])).type == "weibull":
        name, amount = f"Failing {shown} times as often", _scale_factor(model, row, amount)
    if name in model.choice.get(choice, ()):
        raise ModelError(f"'{choice}' already has the option '{name}'; edit that, or enter another number")
    rows = [] if choice in model.choice else [OptionRow(choice=choice, option=AS_IT_IS)]
    rows.append(OptionRow(choice=choice, option=name, target=event, cost=cost, weight=weight, **{kind: amount}))
    last = max((index + 1 for index, row in enumerate(model.options) if row.choice == choice), default=None)
    return add_rows(model, "options", rows, last)


def _free(model: ModelData, sheet: str, wanted: str) -> str:
    taken = {name.casefold() for name in (*names_beside(model, sheet), *model.event, *model.parameter)}
    while wanted.casefold() in taken:
        wanted += "'"
    return wanted


def _set(model: ModelData, sheet: str, row_name: str, **cells: Any) -> ModelData:
    return with_rows(model, sheet, (replace(r, **cells) if r.name == row_name else r for r in model.sheet(sheet)))


def _row(model: ModelData, sheet: str, name: str) -> Any:
    return model.event[name] if sheet == "events" else model.parameter[name]


def _with_own_data(model: ModelData, names: set[str]) -> ModelData:
    """Readies the groups of these events for members that differ. Those with no data take a copy, so that they follow
    no change of another. Those that share a draw keep doing so, by a correlation class or a parameter."""
    sources, alike = member_sources(model), dict[str, list[str]]()
    for name in (name for name, group in model.group_of.items() if not names.isdisjoint(group.members)):
        alike.setdefault(sources[name].name, []).append(name)
    for source, members in alike.items():
        row, blank = model.event[source], [name for name in members if not has_data(model.event[name])]
        if len(members) < 2 or row.type == "markov":
            continue
        is_drawn = row.rests_on_data or row.distribution not in ("", "interval")
        for name in (name for name in members if is_drawn and not row.correlation_class and name not in blank):
            model = _set(model, "events", name, correlation_class=f"{source} and its like")
        has_deviate = not is_drawn and _has_deviate(row)
        if has_deviate or (blank and row.population):  # a population's data must count once in its fit
            model = _hoisted(model, "events", source)
        for name in members if has_deviate else blank:
            model = _set(model, "events", name, **{key: getattr(model.event[source], key) for key in DATA_COLUMNS})
    return model


def _has_deviate(row: Event) -> bool:
    return "deviate" in str(row.value).lower()


def _with_value_cell(model: ModelData, sheet: str, name: str) -> ModelData:
    """An MTBF or a Reliability gives way to the Value that it stands for."""
    row = _row(model, sheet, name)
    if sheet != "events" or (row.mtbf is None and row.reliability is None):
        return model
    value = stated_row(model, row).value if row.value is None else row.value
    if row.value is None and row.type in RATE_TYPES:
        unit = risk_unit(model) if row.type == "frequency" else None
        has_units = any(amount_in(model, getattr(row, key)) for key in (*LIKE_VALUE, "exposure"))
        value = (
            f"{value!r} {unit.name if unit else 'per hour'}" if (unit or has_units) and type(value) is float else value
        )
    return _set(model, sheet, name, value=value, mtbf=None, reliability=None)


def _hoisted(model: ModelData, sheet: str, name: str) -> ModelData:
    """The row's Value and uncertainty move to a new parameter, which the row then names."""
    model = _with_value_cell(model, sheet, name)
    row, new = _row(model, sheet, name), _free(model, "parameters", f"{name} data")
    cells = {key: getattr(row, key) for key in ("value", "source", *_NO_UNCERTAINTY)}
    model = _set(
        add_rows(model, "parameters", [Parameter(name=new, **cells)]), sheet, name, value=new, **_NO_UNCERTAINTY
    )
    pairs = (replace(r, a=new if r.a == name else r.a, b=new if r.b == name else r.b) for r in model.correlations)
    return with_rows(model, "correlations", pairs)


def _scaled(model: ModelData, sheet: str, name: str, factor: float) -> ModelData:
    model = _with_value_cell(model, sheet, name)
    row = _row(model, sheet, name)
    if (
        row.rests_on_data
        or row.distribution in ("bernoulli", "beta", "cni")
        or (row.distribution and not 0 < factor <= 1)
    ):
        model = _hoisted(model, sheet, name)
        row = _row(model, sheet, name)
    return _set(model, sheet, name, **{key: times(model, getattr(row, key), factor) for key in LIKE_VALUE})


def _fixed(model: ModelData, sheet: str, name: str, value: Quantity) -> ModelData:
    model = _set(_with_value_cell(model, sheet, name), sheet, name, value=value, **_NO_UNCERTAINTY)
    return with_rows(model, "correlations", (row for row in model.correlations if name not in (row.a, row.b)))


def _revalued(model: ModelData, point: Values, design: Design, place: tuple[str, str]) -> ModelData:
    (sheet, name), new, factor = place, float(design.values[place]), float(design.factors[place])
    row, is_new = _row(model, sheet, name), not np.isnan(new)
    kind = getattr(row, "type", "")
    if kind == "house":
        return _set(model, sheet, name, value=bool(new))
    if sheet == "events" and name in model.table_of:
        cases = (
            replace(r, value=new * factor if is_new else times(model, r.value, factor)) if r.event == name else r
            for r in model.dependencies
        )
        model = with_rows(model, "dependencies", cases)
    if kind == "markov" or not has_data(row):
        return model
    source = keeps_spread(point.model, place)
    before = float(point.own_value(source)) if source else 0.0
    if not is_new:
        return _scaled(model, sheet, name, factor)
    is_spread = row.distribution in FROM_ENDS or row.rests_on_data or uncertain_cell_test(model)(row.value)
    if before and (is_spread or row.distribution or amount_in(model, row.value)):
        return _scaled(model, sheet, name, new * factor / before)
    unit = risk_unit(model) if kind == "frequency" else None
    return _fixed(model, sheet, name, f"{new * factor!r} {unit.name}" if unit else new * factor)


def _capped(model: ModelData) -> ModelData:
    """A probability that the design takes above 1 is 1, as in the search."""
    values = Values(model)

    def held(content: Quantity) -> Quantity:
        return write(Call("min", (1.0, tree_of(model, content)))) if isinstance(content, str) else 1.0

    cases = (
        replace(r, value=held(r.value)) if values.cell(r.value, ("", "", "")) > 1 else r for r in model.dependencies
    )
    model = with_rows(model, "dependencies", cases)
    for event in model.events:
        if event.type == "probability" and event.value is not None and values.own_value(event) > 1:
            model = _hoisted(model, "events", event.name) if event.distribution else model
            model = _set(model, "events", event.name, value=held(model.event[event.name].value))
    return model


def _standing_for(model: ModelData, event: str, new: str) -> ModelData:
    """The logic names `new` wherever it named the event."""
    moved = map_references(model, lambda kind, name: new if name == event and kind in ("node", "top") else name)
    cases = (replace(now, event=was.event) for was, now in zip(model.dependencies, moved.dependencies, strict=True))
    kept: dict[str, Any] = {key: model.sheet(key) for key in ("ccf_groups", "states", "transitions")}
    return replace(moved, dependencies=tuple(cases), **kept)


def _copied(model: ModelData, name: str, count: int) -> ModelData:
    """Copies share their uncertain data, and join their event's CCF group."""
    row = model.event[name]
    if not count:
        absent = Event(
            name=_free(model, "events", f"{name} absent"), type="house", value=True, description=row.description
        )
        return add_rows(_standing_for(model, name, absent.name), "events", [absent])
    is_drawn = row.distribution or row.rests_on_data or _has_deviate(row)
    if row.population or (is_drawn and name not in model.group_of):
        model = _hoisted(model, "events", name)
    names = [_free(model, "events", f"{name} ({number})") for number in range(2, count + 1)]
    whole = _free(model, "gates", f"{name} (all {count})")
    model = _standing_for(model, name, whole)
    model = add_rows(model, "events", [replace(model.event[name], name=new) for new in names])
    for sheet, column in (
        ("states", "event"),
        ("transitions", "event"),
        ("dependencies", "event"),
        ("scenarios", "target"),
    ):
        rows = [each for each in model.sheet(sheet) if getattr(each, column) == name]
        model = add_rows(model, sheet, [replace(each, **{column: new}) for new in names for each in rows])
    if group := model.group_of.get(name):
        model = _set(model, "ccf_groups", group.name, members=(*group.members, *names))
    about = f"{row.description} (all {count} units)" if row.description else ""
    return add_rows(
        model, "gates", [Gate(name=whole, type="and", inputs=tuple(map(Ref, (name, *names))), description=about)]
    )


def with_design(model: ModelData, taken: Mapping[str, str]) -> ModelData:
    """The model as it is once built. A choice that changes something is used up, and one that does not stays on offer,
    unless its target now has copies."""
    choices = choices_of(model)
    picks = {place: each.options.index(taken[each.name]) for place, each in enumerate(choices) if each.name in taken}
    design = Design(model, picks)
    changed = [place for place in design.values if not design.leaves(place)]
    intervals = {name: float(hours) for name, hours in design.intervals.items() if not np.isnan(hours)}
    counts = {name: int(design.count(name)) for name in design.copies if design.count(name) != 1}
    built = _with_own_data(model, {*(name for sheet, name in changed if sheet == "events"), *intervals, *counts})
    with np.errstate(all="ignore"):
        point = design.evaluated(model)
        for place in changed:
            built = _revalued(built, point, design, place)
        built = _capped(built)
    rows = [row for choice, option in taken.items() for row in model.choice[choice][option]]
    for name, hours in intervals.items():
        typed = (
            row.test_interval
            for row in rows
            if (amount := amount_in(model, row.test_interval)) and amount.times() == hours
        )
        built = _set(built, "events", name, test_interval=next(typed, hours))
    for name, count in counts.items():
        built = _copied(built, name, count)
    used = {row.choice for row in rows if changes_something(row)}
    used |= {row.choice for row in model.options if any(name in counts for _, name in targets(model, row.target))}
    return replace(built, options=tuple(row for row in built.options if row.choice not in used), origin=Origin())
