"""The sheets of an OpenDocument spreadsheet as grids.

The XML is walked here because a reader of values alone drops what decides a number's meaning: the unit that its format
shows, and whether it is struck through or hidden.
"""

from __future__ import annotations

import contextlib
import io
import math
import re
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

from ..._runtime import Job
from ..file_access import MAX_CELLS, file_error
from .cells import Formatted
from .grids import DATE, UNCALCULATED, Grid, error_cell
from .typed_numbers import CellError, Habits
from .unit_words import as_shown_unit

_SHOWN_NUMBER = re.compile(
    r"[-+−]?[0-9][0-9.,'\u00a0\u202f]*(?: [0-9]{3})*(?:[eE][-+]?[0-9]+)?(?: [0-9]+)?(?:/[0-9]+$)?"
)


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    """Without their namespaces. LibreOffice marks an error in a `value-type` of its own."""
    return {_local(key): value for key, value in element.items() if "calcext" not in key or value == "error"}


def _text(element: Element) -> str:
    gap = {"s": " " * min(int(_attributes(element).get("c", 1)), 1000), "tab": "\t", "line-break": "\n"}
    inner = (_text(child) + (child.tail or "") for child in element if _local(child.tag) != "annotation")
    return gap.get(_local(element.tag), "") + (element.text or "") + "".join(inner)


def _thousands(number: float, shown: str) -> int:
    """How many times the format divides by 1000. The shown number's marks may be either way round."""
    digits = _SHOWN_NUMBER.search(shown)
    readings = []
    for mark in ".," if digits else ():
        with contextlib.suppress(CellError):
            readings.append(Habits({mark}).number(digits[0].strip()) if digits else None)
    fitting = (power for power in range(4) for each in readings if each and 0.5 < number / 1000**power / each < 1.5)
    return next(fitting, 0)


def _content(cell: Element, about: dict[str, str]) -> Any:
    kind, shown = about.get("value-type"), "\n".join(_text(part) for part in cell if _local(part.tag) == "p")
    if kind == "error" or ("formula" in about and re.fullmatch(r"#[A-Z/0]+[!?]?|Err:[0-9]+", shown)):
        return error_cell(shown)
    if kind in ("float", "percentage", "currency"):
        words, number = _SHOWN_NUMBER.sub("", shown, count=1).strip(), float(about["value"])
        words = words.replace("%", "", 1).strip() if kind == "percentage" else words
        words = as_shown_unit(words) if kind != "currency" else ""
        number /= 1000 ** _thousands(number, shown) if words and kind == "float" else 1
        return Formatted.of(number, words, kind == "percentage") if math.isfinite(number) else shown
    if kind == "boolean":
        return about["boolean-value"] == "true"
    if kind in ("date", "time"):
        return DATE
    return UNCALCULATED if "formula" in about and not kind and not shown else shown or about.get("string-value")


def _rows(holder: Element) -> Iterator[Element]:
    for child in holder:
        if _local(child.tag) == "table-row":
            yield child
        elif _local(child.tag) in ("table-rows", "table-row-group", "table-header-rows"):
            yield from _rows(child)


def _styles_with(root: Element, key: str, test: Callable[[str], bool]) -> set[str]:
    styles = (style for style in root.iter() if _local(style.tag) == "style")
    return {
        _attributes(style).get("name", "")
        for style in styles
        if any(key in (about := _attributes(part)) and test(about[key]) for part in style)
    }


def _fill(grid: Grid, table: Element, struck_styles: set[str], job: Job) -> None:
    number, cells_read = 1, 0
    for row in _rows(table):
        job.check()
        cells, struck, position = list[Any](), set[int](), 0
        for cell in row:
            about = _attributes(cell)
            times = int(about.get("number-columns-repeated", 1))
            if _local(cell.tag) == "table-cell" and (content := _content(cell, about)) is not None:
                if position + times > 16_384:
                    raise ValueError("more columns than a sheet has")
                cells += [None] * (position - len(cells)) + [content] * times
                if any(_attributes(part).get("style-name") in struck_styles for part in cell.iter()):
                    struck.update(range(position, position + times))
                across, down = (int(about.get(f"number-{way}-spanned", 1)) for way in ("columns", "rows"))
                grid.merged += [(position, number, position + across - 1, number + down - 1)] * (across * down > 1)
            position += times
        about = _attributes(row)
        repeats = range(number, number + int(about.get("number-rows-repeated", 1)))
        cells_read += len(cells) * len(repeats)
        if cells_read > MAX_CELLS:
            raise file_error(grid.file, f"'{grid.title}' has more than {MAX_CELLS:,} cells; split the model")
        for each in repeats if cells else ():
            grid.put(each, list(cells))
            grid.struck |= {each: struck} if struck else {}
            grid.hidden_rows |= {each} if about.get("visibility") == "collapse" else set()
        number = repeats.stop


def ods_grids(path: Path, content: bytes, job: Job, wanted: Callable[[str], bool]) -> list[Grid]:
    root = fromstring(zipfile.ZipFile(io.BytesIO(content)).read("content.xml"))
    struck = _styles_with(root, "text-line-through-style", lambda style: style != "none")
    hidden = _styles_with(root, "display", lambda shown: shown == "false")
    grids = []
    for table in root.iterfind("{*}body/{*}spreadsheet/{*}table"):
        about = _attributes(table)
        grids.append(Grid(path.name, about.get("name", ""), is_hidden=about.get("style-name") in hidden))
        if wanted(grids[-1].title):
            _fill(grids[-1], table, struck, job)
    return grids
