"""Writes cells to a workbook so that text stays text and numbers keep every bit."""

from __future__ import annotations

import io
import math
import zipfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import xlsxwriter

from ..._model import ModelError
from ..file_access import file_error, write_bytes
from .ownership import MARK

LONGEST_TEXT = 32_767
MOST_ROWS = 1_048_576


class _Exact(float):
    def __format__(self, _: str) -> str:
        return repr(float(self))  # the library asks for 16 digits, which changes about four numbers in ten


class Book:
    def __init__(self) -> None:
        self._buffer = io.BytesIO()
        self.book = xlsxwriter.Workbook(self._buffer, {"constant_memory": True})
        self._styles: dict[str, Any] = {}

    def style(self, **properties: Any) -> Any:
        key = repr(sorted(properties.items()))
        if key not in self._styles:
            self._styles[key] = self.book.add_format({"valign": "top", **properties})
        return self._styles[key]

    def sheet(self, title: str, colour: str) -> Any:
        sheet = self.book.add_worksheet(title)
        sheet.set_tab_color(colour)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def header(self, sheet: Any, row: int, titles: Sequence[str], colour: str, hints: Sequence[str] = ()) -> None:
        self.row(sheet, row, titles, [self.style(bold=True, font_color="white", bg_color=colour)] * len(titles))
        for column, hint in enumerate(hints):
            sheet.data_validation(row, column, row, column, {"validate": "any", "input_message": hint[:255]})

    def table(
        self, sheet: Any, top: int, titles: Sequence[str], rows: Sequence[Sequence[Any]], styles: Sequence[Any],
        colour: str, hints: Sequence[str] = (),
    ) -> None:  # fmt: skip
        """With a frozen header, filters, and widths that fit."""
        if top + len(rows) >= MOST_ROWS:
            raise ModelError(f"the sheet '{sheet.name}' would have more rows than Excel holds; lower the limit")
        for column, title in enumerate(titles):
            widest = max(
                (len(c) if isinstance(c := row[column], str) else 9 for row in rows[:500] if row[column] is not None),
                default=0,
            )
            sheet.set_column(
                column, column, min(max(widest + 2, len(title) + 4, 16 if not column else 9), 60), styles[column]
            )
        self.header(sheet, top, titles, colour, hints)
        for number, cells in enumerate(rows, start=top + 1):
            self.row(sheet, number, cells, styles)
        sheet.freeze_panes(top + 1, 1)
        sheet.autofilter(top, 0, top + max(len(rows), 1), len(titles) - 1)
        sheet.repeat_rows(top)

    def row(self, sheet: Any, row: int, cells: Iterable[Any], styles: Sequence[Any]) -> None:
        for column, cell in enumerate(cells):
            if cell is None or cell == "":
                continue
            if isinstance(cell, bool):
                sheet.write_boolean(row, column, cell, styles[column])
            elif isinstance(cell, float) and math.isfinite(cell):
                sheet.write_number(row, column, _Exact(cell), styles[column])
            elif isinstance(cell, int) and abs(cell) < 10**15:
                sheet.write_number(row, column, cell, styles[column])
            else:
                self._text(sheet, row, column, "n/a" if cell != cell else str(cell), styles[column])

    def _text(self, sheet: Any, row: int, column: int, text: str, style: Any) -> None:
        if len(text) > LONGEST_TEXT:
            raise ModelError(
                f"{sheet.name}, row {row + 1}: a text is longer than Excel's {LONGEST_TEXT:,} characters; shorten it"
            )
        text = text.encode("utf-8", "replace").decode()
        if text.startswith("<r>") and text.endswith("</r>"):  # the library would take it for markup of its own
            sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:])
        else:
            sheet.write_string(row, column, text, style)

    def save(self, path: Path) -> None:
        try:
            self.book.close()
        except (OSError, xlsxwriter.exceptions.XlsxFileError) as error:
            raise file_error(path, f"the workbook could not be made ({error}); free some space") from None
        with zipfile.ZipFile(self._buffer, "a") as archive:
            archive.comment = MARK
        write_bytes(path, self._buffer.getvalue())
