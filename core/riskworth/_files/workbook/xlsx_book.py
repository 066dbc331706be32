"""Opens an .xlsx workbook with openpyxl, without the two steps in which that is slow on a large one."""

from __future__ import annotations

import io
from typing import Any

from defusedxml.ElementTree import ParseError, iterparse
from openpyxl.reader.excel import ExcelReader
from openpyxl.worksheet._read_only import ReadOnlyWorksheet
from openpyxl.xml.constants import SHARED_STRINGS

from .xlsx_markup import shared_strings


class _Sheet(ReadOnlyWorksheet):
    def _get_size(self: Any) -> None:
        """Many programs record it wrongly, and where none is recorded openpyxl would parse all rows in search of it.
        The sheet's start is still parsed, so that one with XML entities is refused."""
        with self._get_source() as source:
            next(iterparse(source, ("start",)))


class _Reader(ExcelReader):
    def read_strings(self: Any) -> None:
        if listed := self.package.find(SHARED_STRINGS):
            try:
                self.shared_strings = shared_strings(self.archive.read(listed.PartName[1:]))
            except (ValueError, ParseError):
                ExcelReader.read_strings(self)

    def read_worksheets(self: Any) -> None:
        for listed, link in self.parser.find_sheets():
            if link.target not in self.valid_files:
                continue
            if "chartsheet" in link.Type:
                self.read_chartsheet(listed, link)
            else:
                sheet = _Sheet(self.wb, listed.name, link.target, self.shared_strings)
                sheet.sheet_state = listed.state
                self.wb._sheets.append(sheet)


def open_book(content: bytes, values: bool) -> Any:
    """With `values`, a formula's cell holds its result."""
    reader = _Reader(io.BytesIO(content), read_only=True, data_only=values, keep_links=False)
    reader.read()
    return reader.wb
