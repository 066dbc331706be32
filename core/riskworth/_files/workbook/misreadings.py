"""Rows that can be read, but perhaps not as their author meant."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from ..._model import EVENT_NEEDS, Column, folded
from .cells import as_text, parse_list
from .grids import Grid
from .typed_numbers import Habits

Misreading = tuple[int, str, str]
"""A column's place in the row, a message and its severity."""


def spills(
    grid: Grid, number: int, columns: Mapping[int, Column], habits: Habits, left: int = 0
) -> Iterator[Misreading]:
    """Where an unquoted separator seems to have pushed the rest of a number or a list into the next column."""
    cells = grid.rows[number][left:]
    for position in range(1, len(cells)) if grid.separator in (",", ";") else ():
        before, column, head, tail = (
            columns.get(position - 1),
            columns.get(position),
            cells[position - 1],
            cells[position],
        )
        if not (before and head and tail and isinstance(head, str) and isinstance(tail, str)):
            continue
        is_text = column is None or column.kind == "text"
        if before.kind in ("quantity", "number", "factors") and grid.separator == ",":
            digits = re.fullmatch(r"[-+]?[0-9]+,([0-9]+)(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)? ?%?", f"{head},{tail}")
            if not digits or not (is_text or re.match("0[0-9]", digits[1])):
                continue
            sure = column is not None and (column.key == "description" or not is_text)
            what, cure = "number", "write it with a decimal point and no thousands separator"
        elif before.kind in ("inputs", "names") and is_text:
            refs, listed = parse_list(tail, habits.nodes), parse_list(head, habits.nodes)
            names = {folded(ref.name) for ref in refs}
            if not names or names <= {folded(as_text(cells[0])), *(folded(ref.name) for ref in listed)}:
                continue
            if not all(name in habits.nodes for name in names):
                continue
            sure = column is not None and column.key == "description" and len(listed) == 1
            what, cure = "list", "put the whole list in double quotes"
        else:
            continue
        if grid.is_split(number, left + position):
            message = (
                f"'{head}{grid.separator}{tail}' looks like one {what} split over two columns; {cure}, "
                f"or quote '{tail}' if it stands alone"
            )
            yield position, message, "error" if sure else "warning"


def unset_time(fields: Mapping[str, Any], kind: str, filled: Mapping[int, tuple[Column, Any]]) -> Iterator[Misreading]:
    """`filled` holds the row's cells that are not blank."""
    for position, (column, cell) in filled.items():
        is_unset = column.key == "time" and fields.get("time") is None and isinstance(cell, str)
        if is_unset and "time" in EVENT_NEEDS.get(kind, ()):
            yield (
                position,
                f"its Time is '{cell}', so the mission time is used; enter a time, or clear the cell",
                "warning",
            )


def looks_withdrawn(grid: Grid, number: int, positions: Collection[int], left: int = 0) -> Iterator[Misreading]:
    """A row that is struck through or hidden is read like any other."""
    struck = grid.struck.get(number, ())
    if (position := next((position for position in positions if position + left in struck), None)) is not None:
        yield position, "this is struck through, but was read; delete it if it no longer counts", "warning"
    elif number in grid.hidden_rows:
        yield min(positions), "this row is hidden, but was read; delete it if it no longer counts", "warning"
