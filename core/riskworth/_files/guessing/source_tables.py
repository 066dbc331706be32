"""Finds the tables in a spreadsheet whose layout is not ours."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

from ..._model import SETTINGS
from ..._runtime import Job
from ..workbook.cells import as_text, squeezed, text_at
from ..workbook.csv_grids import csv_grid
from ..workbook.grids import Grid, is_blank
from ..workbook.headers import header_row, heading, is_ours_to_skip, sheet_for
from ..workbook.spreadsheets import SPREADSHEETS, workbook_grids
from ..workbook.typed_numbers import is_amount
from ..workbook.unit_words import is_unit
from .words import gate_type, is_header

SAMPLED_ROWS = 300
_GUESSED_SHEETS = ("events", "gates", "blocks", "parameters", "measures")
_TOTAL = re.compile(r"\s*((sub|grand|system)[- ]?)?(totals?|sum)\s*:?\s*", re.I)


def says_total(cells: list[Any]) -> bool:
    return any(isinstance(cell, str) and _TOTAL.fullmatch(cell) for cell in cells)


@dataclass
class SourceTable:
    """One table of a sheet, whose first column is `left` there."""

    grid: Grid
    title: str
    rows: dict[int, list[Any]]
    left: int = 0
    is_ours: bool = False  # a sheet of the workbook, with nothing to guess

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows.values()), default=0)

    def texts(self, position: int, header: int, most: int | None = SAMPLED_ROWS) -> list[str]:
        """Of a column's first cells, blank ones too."""
        rows = (row for number, row in islice(self.rows.items(), most) if number > header)
        return [text_at(row, position) for row in rows]

    def column(self, position: int, header: int, most: int | None = SAMPLED_ROWS) -> list[str]:
        return list(filter(None, self.texts(position, header, most)))

    def signature(self, header: int) -> str:
        """What a mapping is remembered by."""
        return (
            "|".join(squeezed(as_text(c)) for c in self.rows[header]) if header else f"{self.width} columns, no header"
        )


def _filled(cells: list[Any]) -> list[Any]:
    return [cell for cell in cells if not is_blank(cell)]


def _is_setting(cells: list[Any]) -> bool:
    """A line such as "Mission time, 2, years"."""
    title, *rest = _filled(cells)
    known = heading(SETTINGS, title) if isinstance(title, str) and 0 < len(rest) < 3 else None
    return bool(known and known.column.key in ("mission_time", "acceptable_risk") and is_amount(as_text(rest[0])))


def _is_unit_word(cell: Any) -> bool:
    return isinstance(cell, str) and len(cell) > 2 and is_unit(cell)


def _bands(rows: dict[int, list[Any]]) -> list[dict[int, list[Any]]]:
    """A later header row starts another table, which takes along a title or a line of units just above it."""
    bands: list[dict[int, list[Any]]] = [{}]
    full_rows, header = 0, list[Any]()
    for number, cells in rows.items():
        above = _filled(rows.get(number - 1, []))
        is_units = bool(above) and all(isinstance(cell, str) and is_unit(cell) for cell in above)
        is_repeat = cells == header and not is_units
        if not is_repeat and full_rows > is_units and (len(above) < 2 or len(bands[-1]) < 200) and is_header(cells):
            is_title = is_units or (len(above) == 1 and number - 2 not in rows)
            bands.append({number - 1: bands[-1].pop(number - 1)} if is_title and number - 1 in bands[-1] else {})
            full_rows, header = 0, cells
        elif not header and len(bands[-1]) < 30 and is_header(cells):
            header = cells
        bands[-1][number] = cells
        is_preamble = (
            not header and all(isinstance(cell, str) for cell in _filled(cells)) and any(map(_is_unit_word, cells))
        )
        full_rows += len(_filled(cells)) > 1 and not is_preamble
    return bands


def _side_by_side(grid: Grid, band: dict[int, list[Any]]) -> list[SourceTable]:
    """An empty column between two headers parts two tables."""
    header = next((cells for cells in islice(band.values(), 10) if is_header(cells)), [])
    gaps = [
        position
        for position, cell in enumerate(header[:200])
        if is_blank(cell) and is_header(header[:position]) and is_header(header[position:])
        if all(position >= len(row) or is_blank(row[position]) for row in band.values())
    ]
    tables = []
    for left, right in zip([0, *(position + 1 for position in gaps)], [*gaps, None], strict=True):
        part = Grid(grid.file, grid.title)
        for number, cells in band.items():
            part.put(number, cells[left:right])
        tables += [SourceTable(grid, grid.title, part.rows, left)] * bool(part.rows)
    return tables


def _holds_settings(grid: Grid) -> bool:
    """A sheet called Model may well hold the tree itself."""
    rows = grid.rows.values()
    has_logic = any(gate_type(as_text(cell)) for cells in rows for cell in cells)
    has_table = any(len(cells) > 3 and is_header(cells) for cells in islice(rows, 30))
    return not has_logic and not has_table and any(heading(SETTINGS, cells[0]) for cells in rows)


def _tables_in(grid: Grid) -> list[SourceTable]:
    sheet = sheet_for(grid.title)
    is_named_as_ours = sheet and sheet.key not in _GUESSED_SHEETS
    if sheet and is_named_as_ours and (_holds_settings(grid) if sheet is SETTINGS else header_row(sheet, grid)):
        return [SourceTable(grid, grid.title, grid.rows, is_ours=True)]
    for left, top, _, bottom in grid.merged:
        first = grid.rows.get(top, [])
        if left < len(first) and not is_header(first):
            grid.fill_down(left, top, bottom)
    settings = {number: cells for number, cells in grid.rows.items() if _is_setting(cells)}
    rest = {number: cells for number, cells in grid.rows.items() if number not in settings}
    tables = [table for band in _bands(rest) for table in _side_by_side(grid, band)]
    for number, source in enumerate(tables if len(tables) > 1 else (), start=1):
        source.title += f", table {number}"
    if settings:
        lines = replace(grid, rows=settings, stands_for=SETTINGS.title, note="", is_hidden=False, merged=[])
        tables.append(SourceTable(lines, f"{grid.title}, settings", settings, is_ours=True))
    return tables


def read_tables(paths: list[Path], job: Job) -> list[SourceTable]:
    grids: list[Grid] = []
    for path in paths:
        if path.suffix.lower() in SPREADSHEETS:
            grids += workbook_grids(path, job, lambda title: not is_ours_to_skip(title))
        else:
            grids.append(csv_grid(path, lambda row: len(row) + 3 * is_header(row) + 3 * any(map(gate_type, row))))
    return [source for grid in grids for source in _tables_in(grid)]
