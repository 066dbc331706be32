"""Edits of Markov events and standby groups. Each is a pure function, and refuses with a ModelError."""

from __future__ import annotations

from dataclasses import replace

from ..model import ModelData
from ..problems import ModelError, listing
from ..quantities.data_rows import DATA_COLUMNS, data_of, has_data
from ..rows import State, Transition
from .edits import add_rows, fresh_name, set_fields, with_rows
from .tree_edits import inputs_of, kind_of, retype


def add_state(model: ModelData, event: str) -> tuple[ModelData, str]:
    name = fresh_name((row.state for row in model.states_of.get(event, ())), "State ")
    return add_rows(model, "states", [State(event=event, state=name)]), name


def add_transition(model: ModelData, event: str, start: str, end: str) -> ModelData:
    if any((row.start, row.end) == (start, end) for row in model.transitions_of.get(event, ())):
        raise ModelError(f"a transition leads from '{start}' to '{end}' already; double-click its rate to change it")
    return add_rows(model, "transitions", [Transition(event=event, start=start, end=end)])


def delete_state(model: ModelData, event: str, state: str) -> ModelData:
    """With the transitions to and from it."""
    states = (row for row in model.states if (row.event, row.state) != (event, state))
    moves = (row for row in model.transitions if row.event != event or state not in (row.start, row.end))
    return replace(model, states=tuple(states), transitions=tuple(moves))


def start_in(model: ModelData, event: str, state: str) -> ModelData:
    rows, own = list(model.states), model.states_of[event]
    moved = rows.pop(rows.index(next(row for row in own if row.state == state)))
    rows.insert(model.states.index(own[0]), moved)
    return with_rows(model, "states", rows)


def _require_like_units(model: ModelData, name: str, units: list[str]) -> None:
    cure = "select one unit, and make that the standby group"
    if kind_of(model, name) not in ("parallel", "k-out-of-n", "and", "atleast") or not units:
        raise ModelError(f"'{name}' is no set of redundant units; {cure}")
    others = {ref.name for user, refs in model.inputs.items() if user != name for ref in refs}
    others |= {ref.name for sequence in model.sequences for ref in sequence.conditions}
    faults = {
        "is not an event": [unit for unit in units if unit not in model.event],
        "is negated": [ref.name for ref in inputs_of(model, name) if ref.negated],
        "is used elsewhere too": [unit for unit in units if unit in others],
        "has a common cause, which a standby group cannot hold": [unit for unit in units if unit in model.group_of],
    }
    for fault, names in faults.items():
        if names:
            raise ModelError(f"in '{name}', {listing(names, 3)} {fault}; {cure}")
    rows = [model.event[unit] for unit in units]
    if len(set(map(data_of, rows))) > 1:
        raise ModelError(f"the units of a standby group are alike, and those of '{name}' have different data; {cure}")
    if has_data(rows[0]) and rows[0].type not in ("rate", "repairable"):
        raise ModelError(f"the units of '{name}' have the Type {rows[0].type}; give them a failure rate first")


def make_standby(model: ModelData, name: str) -> ModelData:
    """An event gets a spare. Redundant like units become one event, in which those that are not needed wait."""
    if name in model.event:
        event = model.event[name]
        if name in model.group_of:
            raise ModelError(f"'{name}' has a common cause, which a standby group cannot hold; put a spare in parallel")
        if event.type == "tested":
            raise ModelError(f"'{name}' is tested, and a standby group has no tests; put a tested spare in parallel")
        if name in model.table_of or event.type in ("frequency", "house", "markov", "weibull"):
            raise ModelError(f"'{name}' has no failure rate to give its units; change its Type to rate first")
        return set_fields(model, name, type="standby", installed=event.installed or 2, needed=event.needed or 1)
    units = list(dict.fromkeys(model.children(name)))
    _require_like_units(model, name, units)
    unit, k = model.event[units[0]], (model.gate.get(name) or model.block[name]).k or 1
    needed = {"atleast": len(units) - k + 1, "k-out-of-n": k}.get(kind_of(model, name), 1)
    cells = {key: getattr(unit, key) for key in (*DATA_COLUMNS, "system", "source")}
    cells |= {"type": "standby", "installed": len(units), "needed": needed}
    made = retype(model, name, "standby")
    return with_rows(made, "events", (replace(row, **cells) if row.name == name else row for row in made.events))
