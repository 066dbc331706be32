"""Makes and reads many rows a column at a time, which is several times as fast as row by row."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from itertools import repeat
from operator import attrgetter
from typing import Any, TypeVar

Row = TypeVar("Row")
_BATCH = 512  # rows that stay in the processor's cache while each field is set


def filled_columns(rows: Sequence[Any], keys: Iterable[str]) -> dict[str, list[Any]]:
    """The cells of each of these columns in which any is not None."""
    getters = {key: attrgetter(key) for key in keys}
    columns: dict[str, list[Any]] = {}
    for start in range(0, len(rows), _BATCH):
        batch = rows[start : start + _BATCH]
        for key, getter in getters.items():
            cells = list(map(getter, batch))
            if key in columns:
                columns[key] += cells
            elif cells.count(None) < len(cells):
                columns[key] = [None] * start + cells
    return {key: columns[key] for key in getters if key in columns}


def copies_with(row: Row, count: int, columns: Mapping[str, Sequence[Any]]) -> list[Row]:
    """`dataclasses.replace` for each of `count` places in the columns. The row's class has slots."""
    kind: Any = type(row)
    setters = {field.name: getattr(kind, field.name).__set__ for field in fields(kind)}
    if not columns.keys() <= setters.keys() or any(len(column) != count for column in columns.values()):
        raise ValueError(f"these are not {count} rows of {kind.__name__}")
    copies = list(map(object.__new__, repeat(kind, count)))
    for start in range(0, count, _BATCH):
        batch = copies[start : start + _BATCH]
        for key, setter in setters.items():
            contents = columns[key][start : start + _BATCH] if key in columns else repeat(getattr(row, key))
            deque(map(setter, batch, contents), maxlen=0)
    return copies
