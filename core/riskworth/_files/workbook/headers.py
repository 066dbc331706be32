"""Finds which sheet a grid is, where its header stands, and what its columns mean."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice
from typing import Any

from ..._model import ALL_SHEETS, Column, Sheet
from .cells import as_text, squeezed
from .grids import Grid, is_blank
from .unit_words import says_no_unit, split_unit

LISTS = ("inputs", "names", "factors")
SEARCHED_ROWS = 60
_TYPED_VALUES = {
    **dict.fromkeys(("rate", "failurerate", "lambda", "λ", "failurerateλ"), "rate"),
    "frequency": "frequency",
}


@dataclass(frozen=True)
class Heading:
    column: Column
    exact: bool = False  # whether it is the column's own title and no synonym
    number: int = 0  # of a numbered column, such as Input 2
    implies: str = ""  # the event type that a header such as "Failure rate" stands for
    unit: str = ""  # as it is written
    is_last_resort: bool = False  # read only where no other column gives the same


def sheet_for(title: str) -> Sheet | None:
    key = squeezed(re.sub(r"^\s*[0-9]+[.) _-]+", "", title))
    return next((s for s in ALL_SHEETS.values() if key in map(squeezed, (s.title, *s.synonyms))), None)


def is_ours_to_skip(title: str) -> bool:
    return re.match(r"\s*(result\s*[-–]|guide\s*$)", title, re.I) is not None


@cache
def _titles(sheet_key: str) -> dict[str, Heading]:
    columns = ALL_SHEETS[sheet_key].columns
    headings = {squeezed(synonym): Heading(column) for column in columns for synonym in column.synonyms}
    if sheet_key == "events":
        headings |= {
            word: Heading(ALL_SHEETS["events"].column["value"], implies=t) for word, t in _TYPED_VALUES.items()
        }
    return headings | {squeezed(column.title): Heading(column, exact=True) for column in columns}


def _named(sheet: Sheet, title: str) -> Heading | None:
    titles, key = _titles(sheet.key), squeezed(title)
    numbered = re.fullmatch(r"(.+?)([0-9]{1,5})", key)
    if key not in titles and numbered and (stem := titles.get(numbered[1])) and stem.column.kind in LISTS:
        return Heading(stem.column, stem.exact, int(numbered[2]))
    return titles.get(key)


def heading(sheet: Sheet, cell: Any) -> Heading | None:
    text = as_text(cell)
    title, unit = split_unit(text)
    known = _named(sheet, title)
    is_by_name = title == "rate" and not text.startswith("rate")
    if sheet.key == "events" and (is_by_name or re.fullmatch("(λ|lambda)du?", squeezed(title))):
        known = Heading(sheet.column["value"], implies="rate", is_last_resort=True)
    return replace(known, unit="" if says_no_unit(unit) else unit) if known else _named(sheet, text)


def score(sheet: Sheet, cells: list[Any]) -> int:
    """How many of the sheet's columns a row names."""
    return len({known.column.key for cell in cells[:200] if isinstance(cell, str) and (known := heading(sheet, cell))})


def header_row(sheet: Sheet, grid: Grid) -> int | None:
    """The first of the early rows that names the most columns, among them the sheet's first."""
    best, most = None, 0
    for number, cells in islice(grid.rows.items(), SEARCHED_ROWS if grid.titles is None else 1):
        titles = (cell for cell in cells[:200] if cell is not None)
        names_key = any((known := heading(sheet, cell)) and known.column is sheet.columns[0] for cell in titles)
        if names_key and score(sheet, cells) > most:
            best, most = number, score(sheet, cells)
    return best


def _keys(sheet: Sheet, cells: list[Any]) -> set[str]:
    """The columns that a row names, if it can be a header."""
    if not all(isinstance(cell, str) or is_blank(cell) for cell in cells):
        return set()
    return {known.column.key for cell in cells[:200] if (known := heading(sheet, cell))}


def header_rows(sheet: Sheet, grid: Grid) -> list[int]:
    """A table may go on under another header, with other columns or units."""
    best = header_row(sheet, grid)
    if best is None or grid.titles is not None:
        return [] if best is None else [best]
    first, titles = sheet.columns[0], grid.rows[best]
    names = {squeezed(first.title)} | {
        squeezed(t) for t in map(as_text, titles) if (h := heading(sheet, t)) and h.column is first
    }
    telling = {column.key for column in sheet.columns[1:] if column.kind != "text"}

    def is_header(cells: list[Any]) -> bool:
        if float in map(type, cells):
            return False
        texts = [cell for cell in cells[:30] if isinstance(cell, str) and len(cell) < 20]
        return any(squeezed(text) in names for text in texts) and bool(_keys(sheet, cells) & telling)

    return [
        number
        for number, cells in grid.rows.items()
        if number == best or (cells != titles and is_header(cells)) or (number > best and cells == titles)
    ]
