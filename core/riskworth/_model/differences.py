"""What differs between two models, and updating one from a sheet of values."""

from __future__ import annotations

from collections import Counter
from typing import Any, NamedTuple

from .edits import set_cells
from .model import ModelData
from .names import Matcher
from .problems import listing
from .schema import ALL_SHEETS, SHEETS, Column, Sheet

_KEYS = {
    "settings": (),
    "links": ("network", "start", "end"),
    "dependencies": ("event", "given"),
    "correlations": ("a", "b"),
    "scenarios": ("scenario", "target"),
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
    found = {}
    for row in model.sheet(sheet):
        key = tuple(getattr(row, column) for column in _KEYS.get(sheet, ("name",)))
        seen[key] += 1
        found[key, seen[key]] = row
    return found


def differences(old: ModelData, new: ModelData) -> list[Difference]:
    found = []
    for key, sheet in ALL_SHEETS.items():
        before, after = _keyed(old, key), _keyed(new, key)
        for own in {**before, **after}:
            name = ", ".join(part for part in own[0] if isinstance(part, str))
            if own not in before or own not in after:
                found.append(Difference(sheet, name, "added" if own in after else "removed"))
            elif before[own] != after[own]:
                cells = ((c, getattr(before[own], c.key), getattr(after[own], c.key)) for c in sheet.columns)
                found += [Difference(sheet, name, "changed", column, a, b) for column, a, b in cells if a != b]
        if [own for own in before if own in after] != [own for own in after if own in before]:
            found.append(Difference(sheet, "", "reordered"))
    return found


def holds_only_values(model: ModelData) -> bool:
    return bool(model.events or model.parameters) and not any(
        model.sheet(k) for k in SHEETS if k not in ("events", "parameters")
    )


def update_values(model: ModelData, values: ModelData) -> tuple[ModelData, list[str]]:
    """Filled cells replace those of the event or parameter of the same name; empty ones change nothing."""
    index = {sheet: {row.name: at for at, row in enumerate(model.sheet(sheet))} for sheet in ("events", "parameters")}
    known = {sheet: Matcher(names) for sheet, names in index.items()}
    cells: dict[str, dict[tuple[int, str], Any]] = {"parameters": {}, "events": {}}
    unknown, seen, twice = [], set(), []
    for sheet, other in (("events", "parameters"), ("parameters", "events")):
        places = values.origin.places.get(sheet, [])
        for at, row in enumerate(values.sheet(sheet)):
            home = next((own for own in (sheet, other) if known[own].match(row.name) in index[own]), None)
            if home is None:
                unknown.append(row.name)
                continue
            place = index[home][known[home].match(row.name)]
            twice += [row.name] * ((home, place) in seen)
            seen.add((home, place))
            typed = at < len(places) and "type" in places[at].letters
            for column in SHEETS[sheet].columns[1:]:
                content = getattr(row, column.key)
                filled = content != getattr(SHEETS[sheet].blank, column.key) or (typed and column.key == "type")
                if filled and column.key in SHEETS[home].column:
                    cells[home][place, column.key] = content
    for sheet, own in cells.items():
        model = set_cells(model, sheet, own) if own else model
    notes = [f"The model has no event or parameter {listing(map(repr, unknown))}; those rows were left out."] * bool(
        unknown
    )
    return model, notes + [f"{listing(map(repr, twice))} came more than once; the last row was used."] * bool(twice)
