"""What the sections of the validation page share: the page, and a run of SCRAM."""

from __future__ import annotations

import subprocess
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path
from xml.etree import ElementTree


class Page:
    """Markdown, with a count of the comparisons made in it and a list of those that failed."""

    def __init__(self) -> None:
        self.parts: list[str] = []
        self.faults: list[str] = []
        self.count = 0

    def say(self, *paragraphs: str) -> None:
        self.parts += paragraphs

    def table(self, columns: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
        titles = list(columns)
        lines = (f"| {' | '.join(map(str, cells))} |" for cells in (titles, ["---"] * len(titles), *rows))
        self.parts.append("\n".join(lines))

    def judge(self, what: str, ours: float, theirs: float, allowed: float) -> str:
        """A mark to put after the value, which is empty where the two agree."""
        self.count += 1
        if abs(ours - theirs) <= allowed:
            return ""
        self.faults.append(f"{what}: RiskWorth gives {ours!r}, against {theirs!r}")
        return " **DISAGREES**"

    def beside(self, what: str, ours: float, printed: str, allowed: float | None = None) -> str:
        """Ours, then the printed value. Papers both round and truncate, so one unit of the last digit is allowed."""
        unit = 10.0 ** int(Decimal(printed).as_tuple().exponent)
        return f"{ours:.6g} ({printed})" + self.judge(what, ours, float(printed), unit if allowed is None else allowed)

    def worst(self, what: str, pairs: Iterable[tuple[float, float]], allowed: float) -> str:
        """The largest relative difference."""
        pairs = list(pairs)
        marks = {self.judge(what, ours, theirs, allowed * abs(theirs)) for ours, theirs in pairs}
        return f"{max(abs(ours / theirs - 1) if theirs else abs(ours) for ours, theirs in pairs):.0e}" + "".join(marks)


def scram(path: Path, *options: str) -> ElementTree.Element:
    command = ["scram", "--bdd", "--probability", "1", *options, str(path)]
    return ElementTree.fromstring(subprocess.run(command, capture_output=True, check=True).stdout)
