"""What a grid holds for a cell of an .xlsx workbook."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable
from typing import Any, NamedTuple

from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils.datetime import from_excel, from_ISO8601

from .grids import DATE, error_cell
from .unit_words import as_formatted, shows_bare_number

_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")


def text_content(text: str) -> str:
    return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


def _time_content(value: object) -> Any:
    return f"{value.total_seconds() / 3600:.12g} h" if isinstance(value, datetime.timedelta) else DATE


def content_of(cell: Any) -> Any:
    """Of a cell that openpyxl has read."""
    value = cell.value
    if value is None or isinstance(value, bool):
        return value
    if cell.data_type == "e":
        return error_cell(value)
    if isinstance(value, str):
        return text_content(value)
    if isinstance(value, datetime.timedelta | datetime.date | datetime.time):
        return _time_content(value)
    return as_formatted(value, cell.number_format) if cell.has_style else value


def lacks_result(content: Any, stale: bool) -> bool:
    """Of a formula. Libraries that cannot calculate store no result, or 0 with a request to recalculate."""
    return content is None or (stale and content == 0)


def _number(text: str) -> float:
    return float(text) if "." in text or "e" in text or "E" in text else int(text)


def _number_reader(sheet: Any, style: int) -> Callable[[str], Any]:
    book = sheet.parent

    def time(text: str) -> Any:
        number = _number(text)
        try:
            return _time_content(from_excel(number, book.epoch, timedelta=style in book._timedelta_formats))
        except (OverflowError, ValueError):
            return error_cell("#VALUE!")

    if style in book._date_formats:
        return time
    if not style:
        return _number
    number_format = ReadOnlyCell(sheet, 1, 1, None, style_id=style).number_format
    if shows_bare_number(number_format):
        return lambda text: float(text) if "." in text else _number(text) / 1
    return lambda text: as_formatted(_number(text), number_format)


class CellForm(NamedTuple):
    """What a cell's type and style say of it."""

    read_value: Callable[[str], Any]
    is_number: bool
    is_inline: bool
    is_struck: bool

    @classmethod
    def of(cls, sheet: Any, kind: str, style: int) -> CellForm:
        strings = sheet._shared_strings
        readers: dict[str, Callable[[str], Any]] = {
            "s": lambda text: text_content(strings[int(text)]),
            "b": lambda text: bool(int(text)),
            "d": lambda text: _time_content(from_ISO8601(text)),
            "e": error_cell,
            "inlineStr": lambda text: None,
        }
        is_struck = bool(ReadOnlyCell(sheet, 1, 1, None, style_id=style).font.strike)
        read_value = _number_reader(sheet, style) if kind == "n" else readers.get(kind, text_content)
        return cls(read_value, kind == "n", kind == "inlineStr", is_struck)
