"""What differs between two models, and updating one from a sheet of values."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from typing import Any, NamedTuple

from ..model import ModelData
from ..problems import listing
from ..quantities.data_rows import RATE_TYPES, STANDS_IN
from ..schema import ALL_SHEETS, SHEETS, Column, Sheet
from ..structure.names import Matcher
from .edits import set_cells

_KEYS = {
    "settings": (),
    "links": ("network", "start", "end"),
    "dependencies": ("event", "given"),
    "states": ("event", "state"),
    "transitions": ("event", "start", "end"),
    "correlations": ("a", "b"),
    "scenarios": ("scenario", "target"),
    "options": ("choice", "option", "target"),
}


class Difference(NamedTuple):
    """`kind` is changed (in `column`), added, removed or reordered."""

    sheet: Sheet
    name: str
    kind: str
    column: Column | None = None
    old: Any = None
    new: Any = None


def _keyed(model: ModelData, sheet: str) -> dict[Any, Any]:
    seen: Counter[Any] = Counter()
    by_key = {}
    for row in model.sheet(sheet):
        key = tuple(getattr(row, column) for column in _KEYS.get(sheet, ("name",)))
        seen[key] += 1
        by_key[key, seen[key]] = row
    return by_key


def differences(old: ModelData, new: ModelData) -> list[Difference]:
    changes = []
    for key, sheet in ALL_SHEETS.items():
        before, after = _keyed(old, key), _keyed(new, key)
        for row_key in {**before, **after}:
            name = ", ".join(part for part in row_key[0] if isinstance(part, str))
            if row_key not in before or row_key not in after:
                changes.append(Difference(sheet, name, "added" if row_key in after else "removed"))
            elif before[row_key] != after[row_key]:
                cells = ((c, getattr(before[row_key], c.key), getattr(after[row_key], c.key)) for c in sheet.columns)
                changes += [Difference(sheet, name, "changed", column, a, b) for column, a, b in cells if a != b]
        if [row_key for row_key in before if row_key in after] != [row_key for row_key in after if row_key in before]:
            changes.append(Difference(sheet, "", "reordered"))
    return changes


def holds_only_values(model: ModelData) -> bool:
    return bool(model.events or model.parameters) and not any(
        model.sheet(k) for k in SHEETS if k not in ("events", "parameters")
    )


def update_values(model: ModelData, values: ModelData) -> tuple[ModelData, list[str]]:
    """Filled cells replace those of the event or parameter of the same name; empty ones change nothing."""
    index = {
        sheet: {row.name: position for position, row in enumerate(model.sheet(sheet))}
        for sheet in ("events", "parameters")
    }
    known = {sheet: Matcher(names) for sheet, names in index.items()}
    cells: dict[str, dict[tuple[int, str], Any]] = {"parameters": {}, "events": {}}
    unknown, seen, twice = [], set(), []
    for sheet, other in (("events", "parameters"), ("parameters", "events")):
        places = values.origin.places.get(sheet, [])
        for index_read, row in enumerate(values.sheet(sheet)):
            home = next(
                (candidate for candidate in (sheet, other) if known[candidate].match(row.name) in index[candidate]),
                None,
            )
            if home is None:
                unknown.append(row.name)
                continue
            place = index[home][known[home].match(row.name)]
            twice += [row.name] * ((home, place) in seen)
            seen.add((home, place))
            typed = index_read < len(places) and "type" in places[index_read].letters
            if home == sheet == "events":
                given = [key for key in ("value", *STANDS_IN) if getattr(row, key) is not None]
                cells[home] |= {(place, key): None for key in ("value", *STANDS_IN) if given}
                if not typed and row.type in RATE_TYPES and model.events[place].type in RATE_TYPES:
                    row = replace(row, type=model.events[place].type)  # a column of rates does not say which kind
            for column in SHEETS[sheet].columns[1:]:
                content = getattr(row, column.key)
                filled = content != getattr(SHEETS[sheet].blank, column.key) or (typed and column.key == "type")
                if filled and column.key in SHEETS[home].column:
                    cells[home][place, column.key] = content
    for sheet, new_cells in cells.items():
        model = set_cells(model, sheet, new_cells) if new_cells else model
    notes = [f"The model has no event or parameter {listing(map(repr, unknown))}; those rows were left out."] * bool(
        unknown
    )
    return model, notes + [f"{listing(map(repr, twice))} came more than once; the last row was used."] * bool(twice)
