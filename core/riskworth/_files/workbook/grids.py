"""A sheet as a plain grid of cells, whatever file it came from."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

from ..file_access import MAX_ROWS, file_error
from .cells import Unreadable

DATE = Unreadable("the cell holds a date or time, as Excel makes of 2/3 or 1.5; format it as text and retype it")
UNCALCULATED = Unreadable(
    "this formula has never been calculated; open the file in Excel or LibreOffice and save it again"
)


@dataclass
class Grid:
    """`rows` maps each row's number, from 1, to its cells. Empty rows and trailing empty cells are left out."""

    file: str
    title: str
    rows: dict[int, list[Any]] = field(default_factory=dict)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)  # first column from 0, first row, last, last
    separator: str = ""  # of a CSV file
    lines: dict[int, str] = field(default_factory=dict)  # each row of a CSV file as it was written
    has_formulas: bool = False
    note: str = ""
    is_hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    struck: dict[int, set[int]] = field(default_factory=dict)  # the positions, in each row that has any
    stands_for: str = ""  # the sheet that it is read as, where its title does not say
    titles: list[str] | None = None  # of the columns of a table from a program, whose header is row 0

    def label(self, position: int) -> str:
        """What a message calls a column."""
        return letter(position) if self.titles is None else self.titles[position]

    def is_split(self, number: int, position: int) -> bool:
        """Whether this cell and the one before it, both unquoted, could be one value that holds the separator."""
        cells = self.rows[number]
        if number not in self.lines or not 0 < position < len(cells):
            return False
        before, after, gap = (re.escape(str(text)) for text in (cells[position - 1], cells[position], self.separator))
        return re.search(rf"(?:^|{gap}) *{before}{gap} *{after}(?:{gap}|$)", self.lines[number]) is not None

    def fill_down(self, left: int, top: int, bottom: int) -> None:
        """A cell merged down stands for each of its rows."""
        for number in range(top + 1, min(bottom, top + 100_000) + 1):
            if (cells := self.rows.get(number)) is not None:
                cells += [None] * (left + 1 - len(cells))
                cells[left] = self.rows[top][left]

    def put(self, number: int, cells: list[Any]) -> None:
        while cells and is_blank(cells[-1]):
            cells.pop()
        if cells:
            self.rows[number] = cells
            if len(self.rows) > MAX_ROWS:
                raise file_error(self.file, f"'{self.title}' has more than {MAX_ROWS:,} rows; split the model")


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def letter(column: int) -> str:
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def error_cell(code: str) -> Unreadable:
    return Unreadable(f"the cell holds the error {code}; mend its formula or type the value")
