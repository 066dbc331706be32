"""Finds which sheet a grid is, where its header stands, and what its columns mean."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import Any

from .._model.schema import ALL_SHEETS, Column, Sheet
from .cells import as_text, squeezed
from .grids import Grid

LISTS = ("inputs", "names", "factors")
SEARCHED_ROWS = 60
_PLAIN_UNITS = {"", "h", "hr", "hrs", "hour", "hours", "1h", "perhour", "perh", "h1", "perdemand", "mean", "optional"}
_TYPED_VALUES = {"rate": "rate", "failurerate": "rate", "lambda": "rate", "λ": "rate", "frequency": "frequency"}


@dataclass(frozen=True)
class Heading:
    column: Column
    exact: bool = False  # whether it is the column's own title and no synonym
    number: int = 0  # of a numbered column, such as Input 2
    implies: str = ""  # the event type that a header such as "Failure rate" stands for
    unit: str = ""  # one that would change the numbers


def sheet_for(title: str) -> Sheet | None:
    key = squeezed(re.sub(r"^\s*[0-9]+[.) _-]+", "", title))
    return next((s for s in ALL_SHEETS.values() if key in map(squeezed, (s.title, *s.synonyms))), None)


def is_ours_to_skip(title: str) -> bool:
    return re.match(r"\s*(result\s*[-–]|guide\s*$)", title, re.I) is not None


@cache
def _titles(sheet_key: str) -> dict[str, Heading]:
    columns = ALL_SHEETS[sheet_key].columns
    found = {squeezed(synonym): Heading(column) for column in columns for synonym in column.synonyms}
    if sheet_key == "events":
        found |= {word: Heading(ALL_SHEETS["events"].column["value"], implies=t) for word, t in _TYPED_VALUES.items()}
    return found | {squeezed(column.title): Heading(column, exact=True) for column in columns}


def heading(sheet: Sheet, cell: Any) -> Heading | None:
    text, titles = as_text(cell), _titles(sheet.key)
    bracketed = re.fullmatch(r"(.+?)\s*[(\[](.*)[)\]]", text, re.S)
    if "%" in text and not bracketed:
        bracketed = re.fullmatch(r"(.*?)\s*(%)", text, re.S)
    key = squeezed(bracketed[1] if bracketed else text)
    found = titles.get(key)
    if found and bracketed and found.column.kind in ("quantity", "number", "factors"):
        odd = "%" in bracketed[2] or squeezed(bracketed[2]) not in _PLAIN_UNITS
        if odd and found.implies != "frequency" and bracketed[2] not in ("λ", "τ", "Q", "p", "EF"):
            return Heading(found.column, found.exact, 0, found.implies, bracketed[2])
    numbered = re.fullmatch(r"(.+?)([0-9]{1,5})", key)
    if not found and numbered and (stem := titles.get(numbered[1])) and stem.column.kind in LISTS:
        return Heading(stem.column, stem.exact, int(numbered[2]))
    return found


def score(sheet: Sheet, cells: list[Any]) -> int:
    """How many of the sheet's columns a row names."""
    return len({found.column.key for cell in cells[:200] if isinstance(cell, str) and (found := heading(sheet, cell))})


def header_row(sheet: Sheet, grid: Grid) -> int | None:
    """The first of the early rows that names the most columns, among them the sheet's first."""
    best, most = None, 0
    for number, cells in islice(grid.rows.items(), SEARCHED_ROWS):
        names_key = any((found := heading(sheet, cell)) and found.column is sheet.columns[0] for cell in cells[:200])
        if names_key and score(sheet, cells) > most:
            best, most = number, score(sheet, cells)
    return best
