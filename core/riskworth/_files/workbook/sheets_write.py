"""A model as rows of cells, for the workbook and for CSV files. What `sheets_read` reads back is the same model."""

from __future__ import annotations

import csv
import io
import math
from pathlib import Path
from typing import Any

from ..._model import SETTINGS, SHEETS, Column, ModelData, Sheet
from .cells import cell_text, list_items
from .csv_folder import replace_sheets
from .formula_guard import guarded
from .settings_read import WORKBOOK_FORMAT

LONGEST_LIST = 30_000
"""Characters; Excel's limit for a cell is 32,767."""

ALWAYS = ("events", "parameters", "gates", "ccf_groups")


def _list_cells(items: Any) -> list[str]:
    cells = [""]
    for text in list_items(items):
        if cells[-1] and len(cells[-1]) + len(text) > LONGEST_LIST:
            cells.append("")
        cells[-1] += f", {text}" if cells[-1] else text
    return cells


def sheet_cells(sheet: Sheet, rows: tuple[Any, ...]) -> tuple[list[tuple[str, Column]], list[list[Any]]]:
    """Each column's title, and the rows. Factors, and lists too long for one cell, take numbered columns."""
    header, body = [], list[list[Any]]([] for _ in rows)
    for column in sheet.columns:
        contents = [getattr(row, column.key) for row in rows]
        if column.kind in ("inputs", "names"):
            spread = [_list_cells(content) for content in contents]
        else:
            spread = [list(c) if column.kind == "factors" else ["inf" if c == math.inf else c] for c in contents]
        width = max([3 if column.kind == "factors" else 1, *map(len, spread)])
        stem = "Factor" if column.kind == "factors" else column.title
        header += [(f"{stem} {index + 1}" if width > 1 else stem, column) for index in range(width)]
        for line, cells in zip(body, spread, strict=True):
            line += [*cells, *[None] * (width - len(cells))]
    return header, body


def setting_cells(model: ModelData) -> list[list[Any]]:
    rows = [[column.title, getattr(model.settings, column.key), column.help] for column in SETTINGS.columns]
    return [*rows, ["Format", WORKBOOK_FORMAT, "The version of this layout; leave it as it is"]]


def _csv_bytes(rows: list[list[Any]]) -> bytes:
    def written(cell: Any) -> str:
        return guarded(cell) if isinstance(cell, str) else cell_text(SETTINGS.columns[0], cell)

    out = io.StringIO()
    csv.writer(out, quoting=csv.QUOTE_ALL).writerows([written(cell) for cell in row] for row in rows)
    return out.getvalue().encode("utf-8-sig", "replace")


def write_csv_folder(model: ModelData, folder: Path) -> None:
    contents = {"Model.csv": _csv_bytes([["Setting", "Value", "Meaning"], *setting_cells(model)])}
    for key, sheet in SHEETS.items():
        if rows := model.sheet(key):
            header, body = sheet_cells(sheet, rows)
            contents[f"{sheet.title}.csv"] = _csv_bytes([[title for title, _ in header], *body])
    replace_sheets(folder, contents)
