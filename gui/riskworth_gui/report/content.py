"""What a report says, apart from how it is set. All text is plain."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from PySide6.QtGui import QPainter

WIDTH, HEIGHT = 495.0, 728.0
"""The room on a page, in points."""

CONTENTS, SIGNATURE_TITLES = "Contents", ("", "Name", "Date", "Signature")


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    """One that `leads` stays on the page of what follows it. A note stays under the table before it."""

    text: str
    tone: Literal["body", "note", "warning"] = "body"
    leads: bool = False


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Grid:
    """A table. `numeric` holds the places of the columns that are set flush right."""

    titles: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Figure:
    """`paint` draws in points, from the top left corner."""

    title: str
    width: float
    height: float
    paint: Callable[[QPainter], object]


@dataclass(frozen=True)
class Reply:
    """To one of the decision maker's questions. One with a `verdict` stands out in its colour."""

    question: str
    headline: str
    text: str
    verdict: str = ""


Block = Heading | Paragraph | Bullets | Grid | Figure | Reply


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Report:
    title: str
    fields: Sequence[tuple[str, str]]  # under the title
    summary: Sequence[Block]
    signers: Sequence[tuple[str, str]]  # each role, with its name
    sections: Sequence[Section]
    header: tuple[str, str]  # of every later page, left and right
    footer: str

    def numbered(self) -> list[tuple[str, Section | Block]]:
        """Each section and then its blocks, with the number of those that are headings."""
        entries: list[tuple[str, Section | Block]] = []
        for number, section in enumerate(self.sections, start=1):
            entries.append((str(number), section))
            headings = 0
            for block in section.blocks:
                headings += isinstance(block, Heading)
                entries.append((f"{number}.{headings}" if isinstance(block, Heading) else "", block))
        return entries
