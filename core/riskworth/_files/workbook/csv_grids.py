"""A CSV file as a grid."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..._model import ModelError, Place
from ..decoding import decode
from ..file_access import MAX_ROWS, file_error, read_bytes
from .cells import Unreadable
from .formula_guard import unguarded
from .grids import Grid


def _require_closed(path: Path, lines: list[str], first: int, separator: str) -> None:
    """A quote that is left open would swallow the rows after it into one cell."""
    try:
        list(
            csv.reader(
                [re.sub(r'" +(?=[,;|\t\r\n]|$)', '"', line) for line in lines],
                delimiter=separator,
                skipinitialspace=True,
                strict=True,
            )
        )
    except csv.Error:
        message = 'a double quote opens here and is not closed, so the rows below would be lost; add the closing "'
        raise file_error(Place(path.name, first).describe(), message) from None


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
            if any(line.strip() for line in lines[start + 1 : reader.line_num]):
                _require_closed(path, lines[start : reader.line_num], start + 1, grid.separator)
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
