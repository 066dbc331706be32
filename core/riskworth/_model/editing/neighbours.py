"""What a new event takes from the events beside it, and the unit in which a bare number is meant."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any, NamedTuple

from ..checks.units import power_of_value
from ..model import ModelData, per_model
from ..problems import ModelError
from ..quantities.cell_trees import LIKE_VALUE, amount_in
from ..quantities.data_rows import STANDS_IN, has_data, member_sources
from ..quantities.scenarios import CHANGE_SHEETS, targets
from ..quantities.units import Amount
from ..rows import Event
from ..schema import ALL_SHEETS, EVENT_NEEDS
from .set_aside import measured_by

_WITH_THE_TYPE = ("time", "test_interval", "test_coverage", "test_duration", "repair_time", "shape")
_NEAREST = 60  # rows and nodes that are looked at
_FARTHEST = 1000  # the factor by which a bare number may differ from the one that lends its unit


class Lender(NamedTuple):
    """A cell whose unit a bare number takes."""

    name: str  # of its row; empty for the cell's own
    amount: Amount
    text: str

    def with_unit(self, number: str) -> str:
        """Refuses a number that might as well be meant by the hour."""
        unit, typed, lent = self.amount.unit, abs(float(number)), abs(float(self.amount.number))
        in_unit = number + self.text.removeprefix(self.amount.number)
        if unit.size != 1 and 0 < typed < math.inf and 0 < lent < math.inf:
            apart = math.log(typed) - math.log(lent)
            if abs(apart) > min(abs(apart - math.log(unit.size)), math.log(_FARTHEST)):
                beside = f"{self.name} has {self.text}" if self.name else f"this row has {self.text}"
                hourly = f"{number} h" if unit.power > 0 else f"{number}/h"
                raise ModelError(f"{number} has no unit, and {beside}; type {hourly} or {in_unit}, whichever you mean")
        return in_unit


@per_model
def _first_users(model: ModelData) -> dict[str, str]:
    return {ref.name: user for user in reversed(model.inputs) for ref in model.inputs[user]}


def _nearest_first(count: int, place: int) -> Iterator[int]:
    return chain(range(min(place, count) - 1, -1, -1), range(place + 1, count))


def _nodes_beside(model: ModelData, name: str) -> Iterator[str]:
    """The other inputs of its gate, then what is under those, and then the same a gate higher up."""
    seen = {name}
    while (user := _first_users(model).get(name)) and user not in seen:
        seen.add(user)
        children = model.children(user)
        queue = [children[place] for place in islice(_nearest_first(len(children), children.index(name)), _NEAREST)]
        for node in queue:
            yield node
            queue += model.children(node)[: -_NEAREST - 1 : -1]
        name = user


def rows_beside(model: ModelData, sheet: str, index: int) -> Iterator[Any]:
    """The nearest first: in the logic, for an event that is in it, and then in the sheet."""
    rows = model.sheet(sheet)
    if sheet == "events" and index < len(rows):
        nodes = islice(_nodes_beside(model, rows[index].name), _NEAREST)
        yield from (model.event[node] for node in nodes if node in model.event)
    yield from (rows[place] for place in islice(_nearest_first(len(rows), index), _NEAREST))


def cells_like_neighbour(model: ModelData, index: int, in_logic: bool) -> dict[str, Any]:
    """The Type for a new event in this row, with the times that go with it. Its failure data are left to the user,
    and so are spares, which would lower the risk unasked."""
    unlike = ("house", "markov", *["frequency"] * in_logic)
    usable = [
        event
        for event in rows_beside(model, "events", index)
        if event.type not in unlike and (has_data(event) or event.type != "probability")
    ]
    if not usable:
        return {}
    like = usable[0]
    kind = ("repairable" if like.repair_time else "rate") if like.type == "standby" else like.type
    keys = [key for key in _WITH_THE_TYPE if key in EVENT_NEEDS.get(kind, ()) and getattr(like, key) is not None]
    return {"type": kind} | {key: getattr(like, key) for key in keys}


def _own_data(model: ModelData, event: Event) -> Event:
    return event if has_data(event) else member_sources(model).get(event.name, event)


def row_to_edit(model: ModelData, sheet: str, index: int) -> Any:
    """What an edit of this row starts from. A CCF member with no data starts from its group's."""
    rows = model.sheet(sheet)
    if index >= len(rows):
        return ALL_SHEETS[sheet].blank
    return _own_data(model, rows[index]) if sheet == "events" else rows[index]


def value_column(model: ModelData, index: int) -> str:
    """Where an event's failure data are, or would be by its neighbours: Value, MTBF or Reliability."""
    event = row_to_edit(model, "events", index)
    alike = (
        other for other in rows_beside(model, "events", index) if measured_by(other.type) == measured_by(event.type)
    )
    like = next(filter(has_data, chain([event], alike)), event)
    standing_in = (key for key, types in STANDS_IN.items() if event.type in types and getattr(like, key) is not None)
    return next(standing_in, "value") if like.value is None else "value"


def _lender(model: ModelData, name: str, content: Any) -> Lender | None:
    content = model.parameter[content].value if content in model.parameter else content
    amount = amount_in(model, content)
    return Lender(name, amount, content) if amount and amount.unit.power else None


def _value_replaced(model: ModelData, target: str) -> Iterator[tuple[str, Any]]:
    """The Value that a scenario's or an option's stands in for, unless its targets differ in their units."""
    cells = [
        (name, model.parameter[name].value if sheet == "parameters" else _own_data(model, model.event[name]).value)
        for sheet, name in targets(model, target)
    ]
    units = {lender and lender.amount.unit.size for lender in (_lender(model, *cell) for cell in cells)}
    if len(units) == 1:
        yield cells[0]


def unit_lender(model: ModelData, sheet: str, index: int, key: str, row: Any) -> Lender | None:
    """For a cell of `row`, which is or will be at `index`: what it holds now; else a like cell of its row; else the
    same cell of its target or its nearest neighbour. None where that has no unit."""
    about = ALL_SHEETS[sheet]
    if about.column[key].kind not in ("quantity", "amount"):
        return None
    is_like_value = key in LIKE_VALUE and sheet in ("events", "parameters")
    like_keys = LIKE_VALUE if is_like_value else ("test_interval",) * (key == "first_test")
    own = (getattr(row, each) for each in (key, *like_keys))
    cells: Iterator[tuple[str, Any]] = (("", content) for content in own)
    if sheet == "events" and key in ("value", "min", "mode", "max", "exposure"):
        others = (e for e in rows_beside(model, sheet, index) if measured_by(e.type) == measured_by(row.type))
        cells = chain(cells, ((other.name, getattr(other, "value" if is_like_value else key)) for other in others))
    elif sheet in CHANGE_SHEETS and key == "value":
        cells = chain(cells, _value_replaced(model, row.target))
    elif about.column[key].unit or key == "rate":
        cells = chain(cells, ((about.label(other), getattr(other, key)) for other in rows_beside(model, sheet, index)))
    lender = _lender(model, *next(((name, content) for name, content in cells if content is not None), ("", None)))
    if lender and isinstance(row, Event) and is_like_value and lender.amount.unit.power != power_of_value(row.type):
        return None
    return lender
