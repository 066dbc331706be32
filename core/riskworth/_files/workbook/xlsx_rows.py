"""Fills a grid with the rows of an .xlsx sheet: by scanning where its markup is the usual, and else with openpyxl."""

from __future__ import annotations

import io
from typing import Any

from openpyxl.utils.cell import column_index_from_string

from ..._runtime import Job
from ..file_access import MAX_CELLS, file_error
from .grids import UNCALCULATED, Grid
from .xlsx_cells import CellForm, content_of, lacks_result, text_content
from .xlsx_markup import Grammar, Part, UnusualMarkup, attributes_in, unescaped


def _require_room(grid: Grid, cells_spanned: int) -> None:
    if cells_spanned > MAX_CELLS:
        raise file_error(grid.file, f"'{grid.title}' spans more than {MAX_CELLS:,} cells; delete its unused area")


def _rows_in(sheet: Any, raw: bytes) -> Any:
    sheet._get_source = lambda: io.BytesIO(raw)
    return sheet.iter_rows()


def parse_rows(grid: Grid, sheet: Any, written: Any, raw: bytes, stale: bool, job: Job) -> None:
    """`written` is the sheet with formulas in place of their results, if it has any."""
    typed, cells_spanned = _rows_in(written, raw) if written else None, 0
    may_be_struck = any(font.strike for font in sheet.parent._fonts)
    for number, row in enumerate(_rows_in(sheet, raw), start=1):
        cells = [content_of(cell) for cell in row]
        for position, cell in enumerate(next(typed) if typed else ()):
            if cell.data_type == "f" and row[position].data_type == "n" and lacks_result(cells[position], stale):
                cells[position] = UNCALCULATED
        if may_be_struck and (
            struck := {p for p, cell in enumerate(row) if cell.value is not None and cell.font.strike}
        ):
            grid.struck[number] = struck
        cells_spanned += len(cells) + 1
        _require_room(grid, cells_spanned)
        grid.put(number, cells)
        if not number % 2000:
            job.step(f"Reading {grid.title}, row {number:,}")


class RowScanner:
    """Gives the grid that `parse_rows` would, or raises."""

    def __init__(self, grid: Grid, sheet: Any, part: Part, stale: bool) -> None:
        self.grid, self.sheet, self.part, self.stale = grid, sheet, part, stale
        self.grammar = Grammar(part.prefix)
        self.last_number = self.cells_spanned = 0
        self.positions: dict[str, int] = {}
        self.forms: dict[str, CellForm] = {}
        self.row_looks: set[str] = set()

    def scan(self, job: Job) -> None:
        if any(_rows_in(self.sheet, self.part.frame)):
            raise UnusualMarkup
        closed_at_once = f'"></{self.part.prefix}c>'
        for run in self.part.runs("row"):
            self._scan_run(self.grammar.empty_cell.sub("", run) if "/>" in run or closed_at_once in run else run)
            job.step(f"Reading {self.grid.title}, row {self.last_number:,}")

    def _learn(self, letters: str, attributes: str) -> tuple[int, CellForm]:
        self.positions[letters] = column_index_from_string(letters) - 1
        given = _other_attributes(attributes)
        self.forms[attributes] = CellForm.of(self.sheet, given.get("t", "n"), int(given.get("s", 0)))
        return self.positions[letters], self.forms[attributes]

    def _next_row(self, cells: list[Any], markup: str) -> None:
        """`markup` stands between the last of these cells and the first of the next row."""
        self._end_row(cells)
        row = self.grammar.next_row.fullmatch(markup)
        if not row or (number := int(row[1])) <= self.last_number:
            raise UnusualMarkup
        self.last_number = number
        if row[2] not in self.row_looks:
            _other_attributes(row[2])
            self.row_looks.add(row[2])

    def _end_row(self, cells: list[Any]) -> None:
        self.cells_spanned += len(cells)
        _require_room(self.grid, self.cells_spanned + self.last_number)
        self.grid.put(self.last_number, cells)

    def _scan_run(self, run: str) -> None:
        grid, grammar, positions, forms = self.grid, self.grammar, self.positions, self.forms
        pieces = grammar.cell.split(run)
        pieces[0] = f"</{self.part.prefix}row>{pieces[0]}"
        cells: list[Any] = []
        for between, letters, attributes, formula, value, plain, rich in zip(*[iter(pieces)] * 7, strict=False):
            if between:
                self._next_row(cells, between)
                cells = []
            try:
                position, form = positions[letters], forms[attributes]
            except KeyError:
                position, form = self._learn(letters, attributes)
            read_value, is_number, is_inline, is_struck = form
            if value:
                content = read_value(unescaped(value) if "&" in value else value)
            elif not is_inline:
                if plain or rich:
                    raise UnusualMarkup
                content = None
            elif plain is not None:
                content = text_content(unescaped(plain)) if "&" in plain or "_x" in plain else plain
            else:
                content = None if rich is None else text_content(grammar.text_of(rich))
            if is_struck and content is not None:
                grid.struck.setdefault(self.last_number, set()).add(position)
            if formula:
                grid.has_formulas = bool(unescaped(formula))
                content = UNCALCULATED if is_number and lacks_result(content, self.stale) else content
            if skipped := position - len(cells):
                if skipped < 0:
                    raise UnusualMarkup
                cells += [None] * skipped
            cells.append(content)
        self._end_row(cells)
        if not grammar.last_row.fullmatch(pieces[-1]):
            raise UnusualMarkup


def _other_attributes(markup: str) -> dict[str, str]:
    """Those after a row's or a cell's reference."""
    given = attributes_in(markup)
    if "r" in given:
        raise UnusualMarkup
    return given
