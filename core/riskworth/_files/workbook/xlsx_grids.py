"""The sheets of an .xlsx workbook as grids."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from defusedxml.ElementTree import ParseError
from openpyxl.utils.cell import range_boundaries

from ..._model import ModelError
from ..._runtime import Job
from ..file_access import MAX_CELLS, MAX_ROWS, file_error
from .grids import Grid
from .unit_words import unit_mentioned
from .xlsx_book import open_book
from .xlsx_markup import Part
from .xlsx_rows import RowScanner, parse_rows

_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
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
    if re.search(rb"<(?:\w+:)?(?:c|row)(?![^>]* r=)[ >/]", raw):
        return raw
    raw = re.sub(rb"<(\w+:|)c [^>]*(?:/>|></\1c>)", b"", raw)
    return re.sub(rb"<(\w+:|)row [^>]*(?:/>|>\s*</\1row>)", b"", raw)


def _is_too_large(raw: bytes) -> bool:
    return raw.count(b"<row ") > 1.05 * MAX_ROWS or (len(raw) > MAX_CELLS and raw.count(b"<c ") > MAX_CELLS)


def _hidden_rows(raw: bytes) -> set[int]:
    if b' hidden="1"' not in raw and b' hidden="true"' not in raw:
        return set()
    hidden_row = rb'<(?:\w+:)?row(?=[^>]* hidden="(?:1|true)")[^>]* r="([0-9]+)"'
    return set(map(int, re.findall(hidden_row, _without_empty_cells(raw))))


def _sheet_grid(path: Path, sheet: Any, raw: bytes, formulas: Callable[[], Any], stale: bool, job: Job) -> Grid:
    if _is_too_large(raw) and _is_too_large(raw := _without_empty_cells(raw)):
        raise file_error(path, f"'{sheet.title}' has over {MAX_ROWS:,} rows or {MAX_CELLS:,} cells; split the model")
    whole = raw
    try:
        grid, part = Grid(path.name, sheet.title), Part.around(raw, "sheetData")
        RowScanner(grid, sheet, part, stale).scan(job)
        raw = part.frame
    except ModelError:
        raise
    except (ValueError, LookupError, OverflowError, ParseError):  # openpyxl reads it, or finds it damaged
        grid, raw = Grid(path.name, sheet.title), _without_empty_cells(raw)
        parse_rows(grid, sheet, formulas()[sheet.title] if _FORMULA.search(raw) else None, raw, stale, job)
    grid.is_hidden = sheet.sheet_state != "visible"
    grid.has_formulas |= _FORMULA.search(raw) is not None
    for area in re.findall(rb'<(?:\w+:)?mergeCell ref="([A-Z]+[0-9]+:[A-Z]+[0-9]+)"', raw):
        left, top, right, bottom = (edge or 1 for edge in range_boundaries(area.decode()))
        grid.merged.append((left - 1, top, right - 1, bottom))
    if not re.search(rb"<(?:\w+:)?filterColumn", raw):  # rows that a filter hides are not withdrawn
        grid.hidden_rows = _hidden_rows(whole)
    return grid


def _has_struck_words(strings: bytes) -> bool:
    return b"strike" in strings and _STRUCK_WORDS.search(strings) is not None


def _unread_marks(archive: zipfile.ZipFile) -> Iterator[str]:
    """What the author marked in or beside cells, and no grid holds."""
    for name in archive.namelist():
        if name.endswith("sharedStrings.xml") and _has_struck_words(archive.read(name)):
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
            books[values] = open_book(content, values)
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
