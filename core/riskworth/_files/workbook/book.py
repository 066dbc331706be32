"""Writes cells to a workbook so that text stays text and numbers keep every bit."""

from __future__ import annotations

import io
import math
import zipfile
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import xlsxwriter

from ..._model import ModelError
from ..file_access import file_error
from ..safe_writing import write_bytes
from .number_formats import YES_NO, Shown, as_typed
from .ownership import MARK
from .page_setup import columns_on_first_page, set_head, set_up_page
from .text_sizes import FONT, line_count, row_height, text_length

LONGEST_TEXT = 32_767
MOST_ROWS = 1_048_576
INDENT = 2
"""What a cell's margins and indent take of its width, in characters."""
NARROWEST, WIDEST_NAME, WIDEST_TEXT, WIDEST_LIST = 9, 36, 46, 110
"""Of a column, in characters. Longer texts wrap; very long ones get more width, since a row's height has a limit."""


class Heading(NamedTuple):
    """A table's column. One of text has no `show`, which gives the format of each number. `truth` is the
    format of true and false, without which LibreOffice shows 1 and 0."""

    title: str
    hint: str = ""
    show: Callable[[float], Shown] | None = None
    truth: str = "General"


def _width(heading: Heading, cells: Iterable[Any], widest: float) -> float:
    """A title wraps between its words, and leaves room for its filter's button."""
    show, longest = heading.show or as_typed, 0.0
    for cell in cells:
        if cell is not None:
            longest = max(longest, show(cell).length if _is_number(cell) else text_length(str(cell)))
    word = max([len(heading.title) / 3, *map(text_length, heading.title.split())])
    return round(min(max(longest + INDENT, word + 3, NARROWEST), WIDEST_LIST if longest > 20 * widest else widest), 1)


def _alignment(headings: Sequence[Heading], column: int) -> dict[str, Any]:
    """Text keeps clear of numbers on its left."""
    if headings[column].show:
        return {"align": "right"}
    return {"align": "left", "indent": int(column > 0 and headings[column - 1].show is not None)}


def _is_number(cell: Any) -> bool:
    return isinstance(cell, float | int) and not isinstance(cell, bool) and abs(cell) < math.inf


class _Exact(float):
    def __format__(self, _: str) -> str:
        return repr(float(self))  # the library asks for 16 digits, which changes about four numbers in ten


class Book:
    def __init__(self) -> None:
        self._buffer = io.BytesIO()
        self.book = xlsxwriter.Workbook(self._buffer, {"constant_memory": True, "default_format_properties": FONT})
        self._styles: dict[str, Any] = {}
        self._widths: dict[str, Sequence[float]] = {}

    def style(self, **properties: Any) -> Any:
        key = repr(sorted(properties.items()))
        if key not in self._styles:
            self._styles[key] = self.book.add_format({"valign": "top", **properties})
        return self._styles[key]

    def number_style(self, shown: Shown, align: str = "right") -> Any:
        if (key := align + shown.format) not in self._styles:
            self._styles[key] = self.style(num_format=shown.format, align=align)
        return self._styles[key]

    def sheet(self, title: str, colour: str, widths: Sequence[float] = (), styles: Sequence[Any] = ()) -> Any:
        """Give no `widths` for one that is to hold a `table`."""
        sheet = self.book.add_worksheet(title)
        sheet.set_tab_color(colour)
        if widths:
            self._lay_out(sheet, widths, styles)
        return sheet

    def _lay_out(self, sheet: Any, widths: Sequence[float], styles: Sequence[Any]) -> None:
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width, styles[column] if styles else None)
        self._widths[sheet.name] = widths
        set_up_page(sheet, widths)

    def header(self, sheet: Any, row: int, headings: Sequence[Heading], colour: str) -> None:
        look = {"bold": True, "font_color": "white", "bg_color": colour, "text_wrap": True}
        styles = [self.style(**_alignment(headings, column), **look) for column in range(len(headings))]
        self.row(sheet, row, [heading.title for heading in headings], styles)
        for column, heading in enumerate(headings):
            if heading.hint:
                sheet.data_validation(
                    row, column, row, column, {"validate": "any", "input_message": heading.hint[:255]}
                )

    def table(
        self, sheet: Any, headings: Sequence[Heading], rows: Sequence[Sequence[Any]], colour: str, banner: str = ""
    ) -> None:
        """With filters, widths that fit, and a header that stays in view and on every page, below any `banner`."""
        top = int(bool(banner))
        if top + len(rows) >= MOST_ROWS:
            raise ModelError(f"the sheet '{sheet.name}' would have more rows than Excel holds; lower the limit")
        widths = [
            _width(heading, {row[column] for row in rows}, WIDEST_TEXT if column else WIDEST_NAME)
            for column, heading in enumerate(headings)
        ]
        widths[0] = max(widths[0], 16)
        # Columns of text are formatted so, or Excel would make a date of 2/3 and a number of 007.
        styles = [
            self.style(num_format="General" if heading.show else "@", text_wrap=True, **_alignment(headings, column))
            for column, heading in enumerate(headings)
        ]
        truths = [self.style(num_format=heading.truth, align="right") for heading in headings]
        self._lay_out(sheet, widths, styles)
        if banner:
            self._banner(sheet, banner, widths[: columns_on_first_page(widths)])
        self.header(sheet, top, headings, colour)
        for place, cells in enumerate(rows, start=top + 1):
            formats = styles.copy()
            for column, cell in enumerate(cells):
                if isinstance(cell, bool):
                    formats[column] = truths[column]
                elif cell is not None and _is_number(cell):
                    formats[column] = self.number_style((headings[column].show or as_typed)(cell))
            self.row(sheet, place, cells, formats)
        sheet.freeze_panes(top + 1, 1)
        sheet.autofilter(top, 0, top + max(len(rows), 1), len(headings) - 1)
        sheet.repeat_rows(top)
        sheet.hide_gridlines(0)

    def _banner(self, sheet: Any, text: str, widths: Sequence[float]) -> None:
        style = self.style(bold=True, font_color="#B3261E", text_wrap=True)
        sheet.set_row(0, row_height(line_count(text, 0.9 * sum(widths))))
        if len(widths) > 1:
            sheet.merge_range(0, 0, 0, len(widths) - 1, "", style)
        self._text(sheet, 0, 0, text, style)
        set_head(sheet, text)

    def record(self, sheet: Any, row: int, cells: Sequence[Any], show: Callable[[float], Shown] = as_typed) -> None:
        """A row of a title, a value and its meaning."""
        styles = self.record_styles()
        if _is_number(cells[1]):
            styles[1] = self.number_style(show(cells[1]), "left")
        elif isinstance(cells[1], bool):
            styles[1] = self.style(num_format=YES_NO, align="left")
        self.row(sheet, row, cells, styles)

    def record_styles(self) -> list[Any]:
        return [
            self.style(text_wrap=True, **look)
            for look in ({"bold": True}, {"align": "left"}, {"font_color": "#586474"})
        ]

    def row(self, sheet: Any, row: int, cells: Iterable[Any], styles: Sequence[Any]) -> None:
        """As high as its wrapped texts need."""
        widths, lines = self._widths[sheet.name], 1
        for column, cell in enumerate(cells):
            if cell is None or cell == "":
                continue
            if isinstance(cell, str) and styles[column].text_wrap:
                room = (widths[column] - INDENT + 0.1) * (0.92 if styles[column].bold else 1.0)
                lines = max(lines, line_count(cell, room)) if 2 * len(cell) > room or "\n" in cell else lines
            if isinstance(cell, bool):
                sheet.write_boolean(row, column, cell, styles[column])
            elif isinstance(cell, float) and math.isfinite(cell):
                sheet.write_number(row, column, _Exact(cell), styles[column])
            elif isinstance(cell, int) and abs(cell) < 10**15:
                sheet.write_number(row, column, cell, styles[column])
            else:
                self._text(sheet, row, column, "n/a" if cell != cell else str(cell), styles[column])
        if lines > 1:
            sheet.set_row(row, row_height(lines))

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
