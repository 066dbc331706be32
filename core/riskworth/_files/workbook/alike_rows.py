"""Most rows of a large sheet are alike: they differ only in names, remarks, inputs and the size of their numbers.

What one cell of a row says about another is then the same for all of them. So the first is read in full, and if nothing
had to be said of it, the rest are made from its fields, a column at a time.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import chain, zip_longest
from typing import Any, NamedTuple

from ..._model import Column, read_amount
from .cells import Formatted, as_text, parse_cell
from .column_units import NUMERIC, ColumnUnits
from .grids import is_blank
from .typed_numbers import CellError, Habits

_NONE = type(None)


class _Cell(NamedTuple):
    likeness: Hashable  # all that the rest of its row can depend on; None for a blank cell
    content: Any = None  # None where the likeness settles it
    bare_number: float | None = None


class _ReadColumn(NamedTuple):
    """As `_Cell`, for each row."""

    likenesses: Sequence[Hashable]
    contents: Sequence[Any] | None = None
    bare_numbers: Sequence[float | None] | None = None


def _unlike_any() -> _Cell:
    return _Cell(object())


def _identity(cell: Any) -> Any:
    """Equal only for cells that read the same, which 1, TRUE and 100% do not."""
    if cell is None or type(cell) is str:
        return cell
    if type(cell) is Formatted:
        return cell.hex(), cell.words, cell.is_percent
    return (type(cell), repr(cell)) if type(cell) in (float, int, bool) else id(cell)


def _gathered(cells: Iterable[_Cell]) -> _ReadColumn:
    return _ReadColumn(*zip(*cells, strict=True))


def _text_column(column: Column, cells: Sequence[Any], habits: Habits) -> _ReadColumn:
    if not set(map(type, cells)) <= {str, _NONE}:
        return _gathered(_parsed(column, cell, habits) for cell in cells)
    if column.key == "description":
        texts = [cell if cell and not cell.isspace() else None for cell in cells]
    else:
        texts = [as_text(cell) or None for cell in cells]
    return _ReadColumn(list(map(bool, texts)), texts)


def _parsed(column: Column, cell: Any, habits: Habits) -> _Cell:
    """A text, or a list of names. A vote depends on the length of its list."""
    if is_blank(cell):
        return _Cell(None)
    try:
        content = parse_cell(column, cell, habits)
    except CellError:
        return _unlike_any()
    return _Cell(bool(content) if column.kind == "text" else len(content), content or None)


class AlikeRows:
    """Each of `rows` holds the cells of one whole record. `columns` is in the order in which cells are read."""

    def __init__(
        self, rows: list[list[Any]], columns: Mapping[int, Column], units: ColumnUnits, habits: Habits
    ) -> None:
        self.rows, self.columns, self.units, self.habits = rows, columns, units, habits
        by_position = zip(range(max(columns, default=0) + 1), zip_longest(*rows), strict=False)
        self.read = {
            position: self._read_column(position, cells)
            for position, cells in by_position
            if position in columns and (cells[0] is not None or cells.count(None) < len(cells))
        }
        groups: dict[Hashable, list[int]] = {}
        for index, likeness in enumerate(zip(*(column.likenesses for column in self.read.values()), strict=True)):
            groups.setdefault(likeness, []).append(index)
        self.followers = {group[0]: group[1:] for group in groups.values() if len(group) > 1}
        """For the first of each group of alike rows, the others."""

    def _read_column(self, position: int, cells: Sequence[Any]) -> _ReadColumn:
        column = self.columns[position]
        if column.kind == "text":
            return _text_column(column, cells, self.habits)
        if column.kind in ("inputs", "names"):
            return _gathered(_parsed(column, cell, self.habits) for cell in cells)
        if column.kind == "factors":
            return _gathered(_Cell(None) if is_blank(cell) else _unlike_any() for cell in cells)
        if column.kind in NUMERIC:
            return self._number_column(position, cells)
        return _ReadColumn(cells if set(map(type, cells)) <= {str, _NONE} else list(map(_identity, cells)))

    def _number_column(self, position: int, cells: Sequence[Any]) -> _ReadColumn:
        is_bare = self.units.is_bare(position)
        has_numbers_only = is_bare and set(map(type, cells)) <= {float, int, _NONE}
        if has_numbers_only and all(cell is None or abs(cell) < 1e300 for cell in cells):
            numbers = [None if cell is None else float(cell) for cell in cells]
            return _ReadColumn([None if number is None else number != 0 for number in numbers], numbers)
        known: dict[Hashable, _Cell] = {None: _Cell(None)}

        def read(cell: Any, row: list[Any]) -> _Cell:
            if is_bare and type(cell) is float and cell == cell:
                return _Cell(cell != 0, cell)
            key = _identity(cell) if is_bare or cell is None else (_identity(cell), *self.units.around(position, row))
            if key not in known:
                known[key] = _Cell(None) if is_blank(cell) else self._number(position, row)
            return known[key]

        return _gathered(map(read, cells, self.rows))

    def _number(self, position: int, row: list[Any]) -> _Cell:
        """A Type can follow from a unit, and from whether a time is 0."""
        try:
            content, bare_number = self.units.content(position, self.columns[position], row, self.habits)
        except CellError:
            return _unlike_any()
        if type(content) is float:
            return _Cell(content != 0, content) if content == content else _unlike_any()
        if isinstance(content, str) and (amount := read_amount(content)):
            return _Cell((amount.unit.text, not self.habits.amount(content), bare_number is None), content, bare_number)
        return _Cell((_identity(content), repr(bare_number), isinstance(row[position], str)))

    def own_fields(self, first: int, fields: Mapping[str, Any]) -> dict[str, list[Any]] | None:
        """The fields in which the followers of a row differ from its `fields`. None if each must be read in full."""
        followers, cells = self.followers[first], self.rows[first]
        filled = [self.columns[p].key for p in self.read if p < len(cells) and not is_blank(cells[p])]
        own: dict[str, list[Any]] = {}
        for position, column in self.columns.items():
            read = self.read.get(position)
            if read is None or read.contents is None or read.contents[first] is None:
                continue
            is_list = column.kind in ("inputs", "names")
            if not is_list and filled.count(column.key) > 1:
                return None
            lost_unit = isinstance(read.contents[first], str) and isinstance(fields[column.key], float)
            source = read.bare_numbers if lost_unit and read.bare_numbers else read.contents
            contents: list[Any] = [source[index] for index in followers]
            if column.key in own:
                contents = [tuple(chain(*lists)) for lists in zip(own[column.key], contents, strict=True)]
            own[column.key] = contents
        return own
