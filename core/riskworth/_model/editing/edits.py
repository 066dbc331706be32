"""Edits of rows and cells. Each is a pure function from a model to a model, and refuses with a ModelError."""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

from ..graphs import post_order
from ..model import ModelData
from ..problems import ModelError
from ..quantities.cell_trees import amount_in, tree_of
from ..quantities.data_rows import DATA_COLUMNS, has_data, member_sources, stated_row
from ..quantities.distributions import QuantityError
from ..quantities.expressions import Call, write
from ..rows import CcfGroup, EndState, Event, Quantity, State, Transition
from ..schema import ALL_SHEETS
from ..structure.names import map_references, matchers, resolve_cell, resolve_states
from .set_aside import Aside, chain_brought_back, chain_set_aside, edited_row, forgetting

Cells = Mapping[tuple[int, str], Any]
"""Contents by row index and column key."""

NODE_SHEETS = ("events", "gates", "blocks")
_NAMED_BY = {
    **dict.fromkeys(NODE_SHEETS, ("node", "top", "quantity", "target")),
    "parameters": ("parameter", "quantity", "target"),
    "sequences": ("top",),
    "flag_sets": ("flag_set",),
    "end_states": ("end_state", "top"),
}
_LOGIC_COLUMNS = {"name", "inputs", "members", "member", "network", "given", "event", "type"}


def with_rows(model: ModelData, sheet: str, rows: Iterable[Any]) -> ModelData:
    changed: dict[str, Any] = {sheet: next(iter(rows)) if sheet == "settings" else tuple(rows)}
    return replace(model, **changed)


def names_beside(model: ModelData, sheet: str) -> list[str]:
    """The names that a row of this sheet must differ from."""
    return [row.name for sibling in (NODE_SHEETS if sheet in NODE_SHEETS else (sheet,)) for row in model.sheet(sibling)]


def fresh_name(taken: Iterable[str], stem: str) -> str:
    folded = {name.casefold() for name in taken}
    return next(name for number in count(1) if (name := f"{stem}{number}").casefold() not in folded)


def locate(model: ModelData, name: str, sheets: Iterable[str] = NODE_SHEETS) -> tuple[str, int] | None:
    return next(((s, index) for s in sheets for index, row in enumerate(model.sheet(s)) if row.name == name), None)


def refuse_cycles(before: ModelData, after: ModelData) -> ModelData:
    """A model that was read with a cycle can still be edited, so long as no more are made."""

    def cycles(model: ModelData) -> list[list[str]]:
        loops: list[list[str]] = []
        post_order(model.inputs, model.children, loops)
        return loops

    # A new cycle runs through a new input, and the walk below those is mostly short.
    old_inputs = before.inputs
    changed = (name for name, refs in after.inputs.items() if refs is not old_inputs.get(name))
    new_inputs = {ref.name for name in changed for ref in set(after.inputs[name]).difference(old_inputs.get(name, ()))}
    below_new: list[list[str]] = []
    post_order(new_inputs, after.children, below_new)
    made = cycles(after) if below_new else []
    if made and len(made) > len(old := cycles(before)):
        path = next((cycle for cycle in made if cycle not in old), made[-1])
        shown = path if len(path) < 20 else [*path[:9], "…", *path[-9:]]
        raise ModelError(f"it would make a cycle: {' → '.join(shown)}")
    return after


def _follow_renames(model: ModelData, sheet: str, cells: Cells) -> ModelData:
    """References follow a name that goes to one that is new. Names that only change places keep their references."""
    rows, taken = model.sheet(sheet), names_beside(model, sheet)
    named = {index: name for (index, column), name in cells.items() if column == "name"}
    left = taken.copy()
    for index in (index for index in named if index < len(rows)):
        left.remove(rows[index].name)
    before, seen = set(taken), set(left)
    for index, name in named.items():
        if name and name in seen and (index >= len(rows) or rows[index].name != name):
            raise ModelError(f"the name '{name}' is already in use; choose another")
        seen.add(name)
    new = {rows[index].name: name for index, name in named.items() if index < len(rows) and name and name not in before}
    new = {old: name for old, name in new.items() if old and old not in seen}
    if not new or sheet not in _NAMED_BY:
        return model
    # An event hides a parameter of the same name, and a gate a sequence.
    hidden = set() if sheet in NODE_SHEETS else {name for name in new if model.is_node(name)}

    def rename(kind: str, name: str) -> str:
        follows = kind in _NAMED_BY[sheet] and not (name in hidden and kind in ("top", "quantity", "target"))
        if kind in ("quantity", "target") and sheet in ("gates", "blocks"):
            return name
        return new.get(name, name) if follows else name

    return map_references(model, rename, set(new))


def _follow_state_renames(model: ModelData, cells: Cells) -> ModelData:
    taken, new = {(row.event, row.state) for row in model.states}, {}
    for (index, column), name in cells.items():
        if column == "state" and index < len(model.states) and name and (model.states[index].event, name) not in taken:
            new[model.states[index].event, model.states[index].state] = name
    moved = (
        replace(row, start=new.get((row.event, row.start), row.start), end=new.get((row.event, row.end), row.end))
        for row in model.transitions
    )
    return with_rows(model, "transitions", moved)


def _edited(sheet: str, row: Any, cells: dict[str, Any], aside: Aside) -> Any:
    """A new vote and a new house event start with a K and a Value."""
    if sheet not in (*NODE_SHEETS, "parameters"):
        return replace(row, **cells)
    new = edited_row(row, cells, aside)
    kind = new.type if sheet != "parameters" and new.type != row.type else ""
    if kind in ("atleast", "k-out-of-n") and sheet != "events" and new.k is None and "k" not in cells:
        return replace(new, k=1 if len(new.inputs if sheet == "gates" else new.members) == 1 else 2)
    if kind == "house" and sheet == "events" and new.value is None and "value" not in cells:
        return replace(new, value=False)
    return new


def _with_first_states(model: ModelData, was: Event, name: str) -> ModelData:
    """An event that becomes a Markov event starts as the two states that its rate and repair time stand for."""
    states = [State(event=name, state="Working"), State(event=name, state="Failed", failed=True)]
    rate = stated_row(model, was).value if was.type in ("rate", "repairable", "tested", "standby") else None
    moves = [Transition(event=name, start="Working", end="Failed", rate=rate)]
    with contextlib.suppress(QuantityError):
        if was.repair_time:
            hours = tree_of(model, was.repair_time) if isinstance(was.repair_time, str) else was.repair_time
            moves.append(Transition(event=name, start="Failed", end="Working", rate=write(Call("div", (1.0, hours)))))
    return add_rows(add_rows(model, "states", states), "transitions", moves)


def set_cells(model: ModelData, sheet: str, cells: Cells) -> ModelData:
    """Rows past the end are added. A new name updates every reference. A CCF member that had no data of its own
    starts from those that it took from its group."""
    about, before = ALL_SHEETS[sheet], model
    columns = {column for _, column in cells}
    if "name" in columns and sheet != "settings":
        model = _follow_renames(model, sheet, cells)
    if "state" in columns:
        model = _follow_state_renames(model, cells)
    by_row: dict[int, dict[str, Any]] = {}
    for (row_index, column), content in cells.items():
        by_row.setdefault(row_index, {})[column] = getattr(about.blank, column) if content in (None, "") else content
    rows, set_aside = list(model.sheet(sheet)), dict(model.set_aside)
    rows += [about.blank] * (max(by_row, default=-1) + 1 - len(rows))
    for row_index, row_cells in by_row.items():
        if (
            sheet == "events"
            and not has_data(old := rows[row_index])
            and any(row_cells.get(key) for key in DATA_COLUMNS)
        ):
            source = member_sources(model).get(old.name, old)
            rows[row_index] = replace(old, **{key: getattr(source, key) for key in DATA_COLUMNS})
        aside = set_aside.pop((sheet, getattr(rows[row_index], "name", "")), {}) if set_aside else {}
        rows[row_index] = _edited(sheet, rows[row_index], row_cells, aside := dict(aside))
        if aside:
            set_aside[sheet, rows[row_index].name] = aside
    model = replace(with_rows(model, sheet, rows), set_aside=set_aside)
    if any(isinstance(content, str | tuple) for content in cells.values()):
        known = matchers(model)
        for row_index, row_cells in by_row.items():
            rows[row_index] = replace(
                rows[row_index],
                **{key: resolve_cell(model, known, sheet, key, getattr(rows[row_index], key)) for key in row_cells},
            )
        model = with_rows(model, sheet, rows)
    if sheet == "events" and "type" in columns:
        for was, now in zip(before.events, rows, strict=False):
            if was.type != now.type == "markov" and now.name not in model.states_of:
                model = chain_brought_back(model, now.name)
                model = model if now.name in model.states_of else _with_first_states(model, was, now.name)
            elif was.type == "markov" != now.type:
                model = chain_set_aside(model, now.name)
    model = resolve_states(model) if sheet == "transitions" else model
    may_loop = columns & _LOGIC_COLUMNS and (sheet != "events" or "name" in columns)
    return refuse_cycles(before, model) if may_loop else model


def set_fields(model: ModelData, name: str, /, **fields: Any) -> ModelData:
    """Change the event, gate or block of this name."""
    place = locate(model, name)
    if place is None:
        raise ModelError(f"'{name}' is not defined; add it to Events or Gates first")
    return set_cells(model, place[0], {(place[1], key): content for key, content in fields.items()})


def times(model: ModelData, content: Quantity, factor: float) -> Quantity:
    """A cell's content multiplied. A product of short decimals stays short."""
    if amount := amount_in(model, content):
        return f"{float(amount.number) * factor:.15g}{str(content).removeprefix(amount.number)}"
    if isinstance(content, str):
        with contextlib.suppress(QuantityError):
            return write(Call("mul", (factor, tree_of(model, content))))
    return float(f"{content * factor:.15g}") if type(content) is float else content


def add_rows(model: ModelData, sheet: str, rows: Iterable[Any], position: int | None = None) -> ModelData:
    old = model.sheet(sheet)
    position = len(old) if position is None else position
    return with_rows(model, sheet, (*old[:position], *rows, *old[position:]))


def delete_rows(model: ModelData, sheet: str, indexes: Collection[int]) -> ModelData:
    """Whatever named the rows is left as it is, and shows as a problem."""
    rows = model.sheet(sheet)
    model = forgetting(model, [sheet], {getattr(row, "name", "") for index, row in enumerate(rows) if index in indexes})
    return with_rows(model, sheet, (row for index, row in enumerate(rows) if index not in indexes))


def list_end_states(model: ModelData) -> ModelData:
    """Give every end state that a sequence names a row of its own."""
    listed = {state.name for state in model.end_states}
    return add_rows(model, "end_states", [EndState(name=name) for name in model.sequences_to if name not in listed])


def group_common_cause(
    model: ModelData, name: str, members: list[str], kind: str, factors: tuple[Quantity, ...]
) -> ModelData:
    """Every member keeps its data."""
    if len(members) < 2 or not all(member in model.event for member in members):
        raise ModelError("a CCF group needs two events or more; select them first")
    for member in members:
        if member in model.group_of:
            raise ModelError(f"'{member}' is already in the CCF group '{model.group_of[member].name}'")
        if model.event[member].type in ("frequency", "house") or member in model.table_of:
            raise ModelError(f"'{member}' is an initiator, house event or dependent event, so it cannot be a member")
    if not name or name in names_beside(model, "ccf_groups"):
        raise ModelError("the group needs a name of its own")
    return add_rows(model, "ccf_groups", [CcfGroup(name=name, model=kind, members=tuple(members), factors=factors)])
