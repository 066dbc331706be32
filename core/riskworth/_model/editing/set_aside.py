"""Cells that a row's new Type or Distribution does not use are set aside, and come back with one that does."""

from __future__ import annotations

from collections.abc import Container, Mapping
from dataclasses import replace
from typing import Any

from ..model import ModelData
from ..quantities.data_rows import RATE_TYPES, STANDS_IN
from ..schema import DISTRIBUTION_NEEDS, EVENT_NEEDS, UNCERTAINTY

Aside = dict[tuple[str, str], Any]
"""Of one row: contents by their column, and by what they measured if that depends on the Type."""

VALUE_COLUMNS = ("value", *STANDS_IN, *(column.key for column in UNCERTAINTY))
CHAIN_SHEETS = ("states", "transitions")
_SPREADS = ("error_factor", "std_dev", "alpha")  # a distribution takes one of these
_VOTES = ("atleast", "k-out-of-n")


def measured_by(kind: str) -> str:
    """What the Value of an event of this type is. Types that agree can share it."""
    return "rate" if kind in RATE_TYPES and kind != "frequency" else kind


def _unused(row: Any, new: Any) -> list[str]:
    """The columns that only the old type or distribution used."""
    if hasattr(row, "k"):
        return ["k"] * (row.type != new.type and new.type not in _VOTES)
    needed = DISTRIBUTION_NEEDS.get(new.distribution, ())
    keys = [key for key in DISTRIBUTION_NEEDS.get(row.distribution, ()) if key not in needed]
    if getattr(row, "type", "") != getattr(new, "type", ""):
        keys += [key for key in EVENT_NEEDS.get(row.type, ()) if key not in EVENT_NEEDS.get(new.type, ())]
        keys += VALUE_COLUMNS if new.type in ("house", "markov") else ["value"] * (row.type == "house")
    return keys


def _newly_used(row: Any, new: Any, aside: Aside, typed: Mapping[str, Any]) -> list[str]:
    """`new` has lost its unused cells already."""
    if hasattr(row, "k"):
        return ["k"] * (row.type != new.type and new.type in _VOTES)
    keys: list[str] = []
    if (was := getattr(row, "type", "")) != (now := getattr(new, "type", "")):
        keys += EVENT_NEEDS.get(now, ())
        is_bare = all(getattr(new, key) in (None, "") and not typed.get(key) for key in VALUE_COLUMNS)
        if is_bare and measured_by(was) != measured_by(now):
            family = aside.get(("distribution", measured_by(now)), "")
            idle = {key for needs in DISTRIBUTION_NEEDS.values() for key in needs}
            idle.difference_update(DISTRIBUTION_NEEDS.get(family, ()))
            keys += _with_one_spread([key for key in VALUE_COLUMNS if key not in idle], new, aside)
    if row.distribution != new.distribution:
        keys += _with_one_spread(list(DISTRIBUTION_NEEDS.get(new.distribution, ())), new, aside)
    return keys


def _with_one_spread(keys: list[str], new: Any, aside: Aside) -> list[str]:
    spreads = [key for key in keys if key in _SPREADS]
    has_one = any(getattr(new, key) is not None for key in spreads)
    returning = [] if has_one else [key for key in spreads if _place(key, new) in aside][:1]
    return [key for key in keys if key not in spreads or key in returning]


def _place(key: str, row: Any) -> tuple[str, str]:
    return key, measured_by(getattr(row, "type", "")) if key in VALUE_COLUMNS else ""


def _carry_value(aside: Aside, kind: str) -> None:
    """A Value that waits under another Type goes on to this one, as it would have without the detour."""
    meanings = dict.fromkeys(meaning for _, meaning in aside if meaning not in ("", "house"))
    if meanings and kind not in ("house", "markov") and measured_by(kind) not in meanings:
        latest = list(meanings)[-1]
        for key, meaning in [place for place in aside if place[1] == latest]:
            aside[key, measured_by(kind)] = aside.pop((key, meaning))


def edited_row(row: Any, cells: Mapping[str, Any], aside: Aside) -> Any:
    """An event, parameter, gate or block with these cells. `aside` is changed to hold what the row now leaves out."""
    blank, new = type(row)(), replace(row, **cells)
    unused = [key for key in _unused(row, new) if key not in cells]
    aside |= {_place(key, row): getattr(row, key) for key in unused if getattr(row, key) != getattr(blank, key)}
    new = replace(new, **{key: getattr(blank, key) for key in unused})
    if getattr(row, "type", "") in ("house", "markov") and row.type != new.type:
        _carry_value(aside, new.type)
    empty = [key for key in _newly_used(row, new, aside, cells) if getattr(new, key) == getattr(blank, key)]
    returning = [key for key in dict.fromkeys(empty) if key not in cells and _place(key, new) in aside]
    return replace(new, **{key: aside.pop(_place(key, new)) for key in returning})


def aside_of(model: ModelData, sheet: str, name: str) -> Aside:
    return dict(model.set_aside.get((sheet, name), {}))


def forgetting(model: ModelData, sheets: Container[str], names: Container[str]) -> ModelData:
    """What was set aside for rows that are gone must not come to others of the same names."""
    kept = {key: aside for key, aside in model.set_aside.items() if key[0] not in sheets or key[1] not in names}
    return replace(model, set_aside=kept) if len(kept) < len(model.set_aside) else model


def chain_set_aside(model: ModelData, name: str) -> ModelData:
    """Of an event that is a Markov event no longer."""
    own = {(sheet, ""): tuple(row for row in model.sheet(sheet) if row.event == name) for sheet in CHAIN_SHEETS}
    if not any(own.values()):
        return model
    return replace(
        model,
        states=tuple(row for row in model.states if row.event != name),
        transitions=tuple(row for row in model.transitions if row.event != name),
        set_aside={**model.set_aside, ("events", name): aside_of(model, "events", name) | own},
    )


def chain_brought_back(model: ModelData, name: str) -> ModelData:
    aside = aside_of(model, "events", name)
    states, moves = ([replace(row, event=name) for row in aside.pop((sheet, ""), ())] for sheet in CHAIN_SHEETS)
    return replace(
        model,
        states=(*model.states, *states),
        transitions=(*model.transitions, *moves),
        set_aside={**model.set_aside, ("events", name): aside},
    )
