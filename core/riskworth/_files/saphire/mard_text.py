"""The files of a MAR-D export, as lines under their headings."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from ..._model import Place
from ..collector import Collector
from ..decoding import numbered_lines
from ..file_access import file_error
from ..file_identity import in_any_case, real_place

_NEEDED = (".ftl", ".bei", ".sql", ".eta", ".sqa")


class Line(NamedTuple):
    """`heading` has what its block's first line names after the project."""

    heading: tuple[str, ...]
    text: str
    place: Place

    @property
    def cells(self) -> list[str]:
        if self.text.count('"') % 2 or '"' not in self.text or len(self.text) > 100_000:
            return [cell.strip() for cell in self.text.split(",")]
        return [cell.strip() for cell in next(csv.reader([self.text.replace("\0", "")], skipinitialspace=True))]


def _indexed(index: Path, out: Collector) -> Iterator[Path]:
    home = real_place(index.parent)
    for number, line in numbered_lines(index):
        if line.startswith("*"):
            continue
        named, place = PureWindowsPath(line.strip()), Place(index.name, number)
        is_outside = bool(named.anchor) or ".." in named.parts
        path = None if is_outside else in_any_case(index.parent, named.parts)
        if is_outside or (path and home not in real_place(path).parents):
            out.refuse(
                place, f"'{line.strip()[:80]}' leads outside the index's folder; put the file there, and name it so"
            )
        elif path:
            yield path
        elif named.suffix.lower() in _NEEDED:
            out.warn(place.describe(), f"'{named.name}' is listed but missing, so all that it held is left out")


class Export:
    def __init__(self, paths: list[Path], out: Collector) -> None:
        indexes = [path for path in paths if path.suffix.lower() == ".mard"]
        if indexes[1:]:
            raise file_error(indexes[1], f"each index is a whole project; open it or {indexes[0].name}")
        listed = [*(path for index in indexes for path in _indexed(index, out)), *paths]
        self.paths, self.project = list({real_place(path): path for path in listed}.values()), ""

    def lines(self, suffix: str) -> Iterator[Line]:
        for path in (path for path in self.paths if path.suffix.lower() == suffix):
            numbered = [(number, line.strip()) for number, line in numbered_lines(path) if not line.startswith("*")]
            heading: tuple[str, ...] = ()
            opens = True
            for (number, line), (_, following) in zip(numbered, [*numbered[1:], (0, "")], strict=False):
                if line.upper() == "^EOS":
                    opens = True
                elif following == "=" or (line.endswith("=") and line != "=" and (opens or self._is_heading(line))):
                    self.project, *names = (cell.strip() for cell in line.removesuffix("=").split(","))
                    heading, opens = tuple(names), False
                elif line != "=":
                    yield Line(heading, line, Place(path.name, number))

    def _is_heading(self, line: str) -> bool:
        return re.split("[,=]", line)[0].strip() == self.project
