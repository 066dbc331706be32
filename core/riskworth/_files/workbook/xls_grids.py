"""The sheets of an .xls workbook as grids."""

from __future__ import annotations

import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

import xlrd

from ..._runtime import Job
from .grids import DATE, Grid, error_cell
from .unit_words import as_formatted


def _content(book: Any, cell: Any) -> Any:
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return as_formatted(cell.value, (number_format and number_format.format_str) or "")
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_cell(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    return {xlrd.XL_CELL_TEXT: cell.value, xlrd.XL_CELL_BOOLEAN: bool(cell.value), xlrd.XL_CELL_DATE: DATE}.get(
        cell.ctype
    )


def _sheet_grid(path: Path, book: Any, sheet: Any, job: Job) -> Grid:
    job.step(f"Reading {sheet.name}")
    grid = Grid(path.name, sheet.name, is_hidden=bool(sheet.visibility))
    for number, row in enumerate(sheet.get_rows(), start=1):
        grid.put(number, [_content(book, cell) for cell in row])
        fonts = ((p, book.xf_list[cell.xf_index].font_index) for p, cell in enumerate(row) if cell.value != "")
        if struck := {position for position, font in fonts if book.font_list[font].struck_out}:
            grid.struck[number] = struck
    grid.merged = [(left, top + 1, right - 1, bottom) for top, bottom, left, right in sheet.merged_cells]
    grid.hidden_rows = {index + 1 for index, row in sheet.rowinfo_map.items() if row.hidden}
    return grid


def xls_grids(path: Path, content: bytes, job: Job, wanted: Callable[[str], bool]) -> list[Grid]:
    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    return [
        _sheet_grid(path, book, sheet, job) if wanted(sheet.name) else Grid(path.name, sheet.name)
        for sheet in book.sheets()
    ]
