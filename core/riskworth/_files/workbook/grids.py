"""Sheets as plain grids of cells, from a workbook or from CSV files."""

from __future__ import annotations

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..._model import ModelError
from ..._runtime import Cancelled, Job
from ..decoding import decode
from ..file_access import MAX_CELLS, MAX_ROWS, MAX_UNPACKED_BYTES, file_error, read_bytes
from .cells import Unreadable
from .formula_guard import unguarded

_UNCALCULATED = "this formula has never been calculated; open the file in Excel or LibreOffice and save it again"
_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")


@dataclass
class Grid:
    """`rows` maps each row's number, from 1, to its cells. Empty rows and trailing empty cells are left out."""

    file: str
    title: str
    rows: dict[int, list[Any]] = field(default_factory=dict)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)  # first column from 0, first row, last, last
    separator: str = ""  # of a CSV file
    lines: dict[int, str] = field(default_factory=dict)  # each row of a CSV file as it was written
    has_formulas: bool = False
    note: str = ""
    stands_for: str = ""  # the sheet that it is read as, where its title does not say
    titles: list[str] | None = None  # of the columns of a table from a program, whose header is row 0

    def label(self, position: int) -> str:
        """What a message calls a column."""
        return letter(position) if self.titles is None else self.titles[position]

    def is_split(self, number: int, position: int) -> bool:
        """Whether this cell and the one before it, both unquoted, could be one value that holds the separator."""
        cells = self.rows[number]
        if number not in self.lines or not 0 < position < len(cells):
            return False
        before, after, gap = (re.escape(str(text)) for text in (cells[position - 1], cells[position], self.separator))
        return re.search(rf"(?:^|{gap}) *{before}{gap} *{after}(?:{gap}|$)", self.lines[number]) is not None

    def put(self, number: int, cells: list[Any]) -> None:
        while cells and is_blank(cells[-1]):
            cells.pop()
        if cells:
            self.rows[number] = cells
            if len(self.rows) > MAX_ROWS:
                raise file_error(self.file, f"'{self.title}' has more than {MAX_ROWS:,} rows; split the model")


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def letter(column: int) -> str:
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def _content(cell: Any) -> Any:
    value = cell.value
    if cell.data_type == "e":
        return Unreadable(f"the cell holds the error {value}; mend its formula or type the value")
    if isinstance(value, str):
        return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), value) if "_x" in value else value
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Unreadable(
            "the cell holds a date or time, as Excel makes of 2/3 or 1.5; format it as text and retype it"
        )
    return value


def _inspect(path: Path, content: bytes) -> zipfile.ZipFile:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise file_error(path, "this is an old .xls file or has a password; save it as a plain .xlsx")
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise file_error(path, f"it unpacks to more than {MAX_UNPACKED_BYTES // 10**6:,} MB; split the model")
    return archive


def _sheet_grid(path: Path, sheet: Any, raw: bytes, formulas: Callable[[], Any], stale: bool, job: Job) -> Grid:
    from openpyxl.utils.cell import range_boundaries

    grid, cells_read = Grid(path.name, sheet.title), 0
    if raw.count(b"<row ") > 1.05 * MAX_ROWS or raw.count(b"<c ") > MAX_CELLS:
        raise file_error(path, f"'{sheet.title}' has over {MAX_ROWS:,} rows or {MAX_CELLS:,} cells; split the model")
    grid.has_formulas = re.search(rb"<(?:\w+:)?f[ >/]", raw) is not None
    written = formulas()[sheet.title] if grid.has_formulas else None
    for source in (sheet, written) if written else (sheet,):
        source.reset_dimensions()  # many programs record them wrongly
    typed = written.iter_rows() if written else None
    for number, row in enumerate(sheet.iter_rows(), start=1):
        cells = [_content(cell) for cell in row]
        for position, cell in enumerate(next(typed) if typed else ()):
            # Libraries that cannot calculate store no result, or 0 with a request to recalculate.
            if (
                cell.data_type == "f"
                and row[position].data_type == "n"
                and (cells[position] is None or (stale and cells[position] == 0))
            ):
                cells[position] = Unreadable(_UNCALCULATED)
        cells_read += len(cells) + 1
        if cells_read > MAX_CELLS:
            raise file_error(path, f"'{sheet.title}' spans more than {MAX_CELLS:,} cells; delete its unused area")
        grid.put(number, cells)
        if not number % 2000:
            job.step(f"Reading {sheet.title}, row {number:,}")
    for area in re.findall(rb'<(?:\w+:)?mergeCell ref="([A-Z]+[0-9]+:[A-Z]+[0-9]+)"', raw):
        left, top, right, bottom = (edge or 1 for edge in range_boundaries(area.decode()))
        grid.merged.append((left - 1, top, right - 1, bottom))
    return grid


def workbook_grids(path: Path, job: Job, wanted: Callable[[str], bool] = lambda title: True) -> list[Grid]:
    """Sheets that are not wanted come back empty, unread."""
    import openpyxl

    content = read_bytes(path)
    books: dict[bool, Any] = {}

    def book(values: bool = False) -> Any:
        if values not in books:
            books[values] = openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=values, keep_links=False
            )
        return books[values]

    try:
        with warnings.catch_warnings(action="ignore"):
            archive = _inspect(path, content)
            main = next((name for name in archive.namelist() if name.endswith("workbook.xml")), None)
            stale = bool(main and re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(main)))
            return [
                _sheet_grid(path, sheet, archive.read(sheet._worksheet_path), book, stale, job)
                if wanted(sheet.title)
                else Grid(path.name, sheet.title)
                for sheet in book(True).worksheets
            ]
    except (ModelError, Cancelled):
        raise
    except (
        Exception
    ) as error:  # a damaged archive fails in the zip, XML and spreadsheet layers in too many ways to list
        if "Forbidden" in repr(error) + repr(error.__cause__):
            raise file_error(
                path, "it holds XML entities, which are never expanded; save it again from Excel"
            ) from None
        cure = "open it in Excel or LibreOffice and save it again, or get another copy"
        raise file_error(path, f"the file is damaged or is not an Excel workbook; {cure}") from None


def csv_grid(path: Path, score: Callable[[list[str]], int] = len) -> Grid:
    """The separator is the one under which some early row scores best."""
    text, guessed = decode(path, read_bytes(path))
    text = text.rstrip("\x1a")
    declared = re.match(r'"?sep=(.)"?\s*?\r?\n', text, re.I)
    if text.count("\n") > 1.05 * MAX_ROWS:
        raise file_error(path, f"it has more than {MAX_ROWS:,} rows; split the model")
    csv.field_size_limit(2**31 - 1)

    def fit(separator: str) -> tuple[int, int]:
        scores = [score(row) for row in csv.reader(text[:20_000].splitlines()[:60], delimiter=separator)]
        return max(scores, default=0), sum(scores)

    grid = Grid(path.name, path.stem)
    try:
        grid.separator = declared[1] if declared else max("\t;,|", key=fit)
        lines, start = io.StringIO(text, newline="").readlines(), 0
        reader = csv.reader(lines, delimiter=grid.separator, skipinitialspace=True, strict=False)
        for number, row in enumerate(reader, start=1):
            if not (declared and number == 1):
                grid.put(number, [_typed(cell) if cell[:1] in ("#", "'") else cell for cell in row])
                grid.lines[number] = "".join(lines[start : reader.line_num]).rstrip("\r\n")
            start = reader.line_num
    except (csv.Error, ValueError) as error:
        if isinstance(error, ModelError):
            raise
        raise file_error(path, f"this is not a CSV file ({error}); save it again as CSV") from None
    if guessed:
        grid.note = f"the file is not UTF-8 and was read as {guessed}; if names look wrong, save it as CSV UTF-8"
    return grid


def _typed(text: str) -> Any:
    """An apostrophe keeps what follows from being taken for a formula or an error."""
    if text in ("#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"):
        return Unreadable(f"the cell holds the error {text}; type the value")
    return unguarded(text)
