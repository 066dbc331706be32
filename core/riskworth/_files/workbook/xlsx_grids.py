"""The sheets of an .xlsx workbook as grids."""

from __future__ import annotations

import datetime
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.utils.cell import range_boundaries

from ..._runtime import Job
from ..file_access import MAX_CELLS, MAX_ROWS, file_error
from .grids import DATE, UNCALCULATED, Grid, error_cell
from .unit_words import as_formatted, unit_mentioned

_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")
_FROM_STRICT = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    b"http://purl.oclc.org/ooxml/officeDocument/relationships": (
        b"http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    ),
    b' conformance="strict"': b"",
}
_STRUCK_WORDS = re.compile(rb'<(?:\w+:)?strike(?: val="(?:1|true)")? ?/>')


def _as_transitional(archive: zipfile.ZipFile) -> bytes:
    """The strict form differs, in all that is read here, only by its namespaces."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as copy:
        for name in archive.namelist():
            content = archive.read(name)
            for strict, transitional in _FROM_STRICT.items():
                content = content.replace(strict, transitional)
            copy.writestr(name, content)
    return buffer.getvalue()


def _without_empty_cells(raw: bytes) -> bytes:
    """Formatting can reach the last of a million rows. Rows and cells that do not say where they are must all stay."""
    if re.search(rb"<(?:c|row)(?![^>]* r=)[ >/]", raw):
        return raw
    raw = re.sub(rb"<c [^>]*(?:/>|></c>)", b"", raw)
    return re.sub(rb"<row [^>]*(?:/>|>\s*</row>)", b"", raw)


def _content(cell: Any) -> Any:
    value = cell.value
    if value is None or isinstance(value, bool):
        return value
    if cell.data_type == "e":
        return error_cell(value)
    if isinstance(value, str):
        return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), value) if "_x" in value else value
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds() / 3600:.12g} h"
    if isinstance(value, datetime.date | datetime.time):
        return DATE
    return as_formatted(value, cell.number_format) if cell.has_style else value


def _sheet_grid(path: Path, sheet: Any, raw: bytes, formulas: Callable[[], Any], stale: bool, job: Job) -> Grid:
    grid, cells_read = Grid(path.name, sheet.title, is_hidden=sheet.sheet_state != "visible"), 0
    raw = _without_empty_cells(raw)
    if raw.count(b"<row ") > 1.05 * MAX_ROWS or raw.count(b"<c ") > MAX_CELLS:
        raise file_error(path, f"'{sheet.title}' has over {MAX_ROWS:,} rows or {MAX_CELLS:,} cells; split the model")
    grid.has_formulas = re.search(rb"<(?:\w+:)?f[ >/]", raw) is not None
    written = formulas()[sheet.title] if grid.has_formulas else None
    for source in (sheet, written) if written else (sheet,):
        source.reset_dimensions()  # many programs record them wrongly
        source._get_source = lambda: io.BytesIO(raw)
    typed = written.iter_rows() if written else None
    may_be_struck = any(font.strike for font in sheet.parent._fonts)
    for number, row in enumerate(sheet.iter_rows(), start=1):
        cells = [_content(cell) for cell in row]
        for position, cell in enumerate(next(typed) if typed else ()):
            # Libraries that cannot calculate store no result, or 0 with a request to recalculate.
            is_missing = cells[position] is None or (stale and cells[position] == 0)
            if cell.data_type == "f" and row[position].data_type == "n" and is_missing:
                cells[position] = UNCALCULATED
        if may_be_struck and (
            struck := {p for p, cell in enumerate(row) if cell.value is not None and cell.font.strike}
        ):
            grid.struck[number] = struck
        cells_read += len(cells) + 1
        if cells_read > MAX_CELLS:
            raise file_error(path, f"'{sheet.title}' spans more than {MAX_CELLS:,} cells; delete its unused area")
        grid.put(number, cells)
        if not number % 2000:
            job.step(f"Reading {sheet.title}, row {number:,}")
    for area in re.findall(rb'<(?:\w+:)?mergeCell ref="([A-Z]+[0-9]+:[A-Z]+[0-9]+)"', raw):
        left, top, right, bottom = (edge or 1 for edge in range_boundaries(area.decode()))
        grid.merged.append((left - 1, top, right - 1, bottom))
    if b"<filterColumn" not in raw:  # rows that a filter hides are not withdrawn
        hidden = re.findall(rb'<row(?=[^>]* hidden="(?:1|true)")[^>]* r="([0-9]+)"', raw)
        grid.hidden_rows = set(map(int, hidden))
    return grid


def _unread_marks(archive: zipfile.ZipFile) -> Iterator[str]:
    """What the author marked in or beside cells, and no grid holds."""
    for name in archive.namelist():
        if name.endswith("sharedStrings.xml") and _STRUCK_WORDS.search(archive.read(name)):
            yield "some cells have words that are struck through, which are read like the rest, so delete them"
        elif re.search(r"comments?[0-9]*\.xml$", name, re.I):
            comments = re.findall(
                r'<comment [^>]*?ref="(\w+)"(.*?)</comment>', archive.read(name).decode(errors="replace"), re.S
            )
            units = ((cell, unit_mentioned(re.sub("<[^>]*>", " ", text))) for cell, text in comments[:1000])
            for cell, unit in islice(((cell, unit) for cell, unit in units if unit), 3):
                yield (
                    f"the unit '{unit}' in the comment on a cell {cell} was not applied, so put it "
                    "in the cell or its header"
                )


def xlsx_grids(path: Path, content: bytes, job: Job, wanted: Callable[[str], bool]) -> list[Grid]:
    archive = zipfile.ZipFile(io.BytesIO(content))
    main = next((archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml")), b"")
    if next(iter(_FROM_STRICT)) in main:
        content = _as_transitional(archive)
        archive = zipfile.ZipFile(io.BytesIO(content))
    books: dict[bool, Any] = {}

    def book(values: bool = False) -> Any:
        if values not in books:
            books[values] = openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=values, keep_links=False
            )
        return books[values]

    stale = bool(re.search(rb'fullCalcOnLoad="(1|true)"', main))
    grids = [
        _sheet_grid(path, sheet, archive.read(sheet._worksheet_path), book, stale, job)
        if wanted(sheet.title)
        else Grid(path.name, sheet.title)
        for sheet in book(True).worksheets
    ]
    if grids:
        grids[0].note = "; ".join(_unread_marks(archive))
    return grids
