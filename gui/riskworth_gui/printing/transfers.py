"""The two ends of a transfer: a numbered triangle that names the sheet of the other."""

from __future__ import annotations

from collections.abc import Sequence

from .lettering import LEADING, Lettering
from .marks import Figure, Mark, Part, Pointer, Shape, Text

WIDE, HIGH = 30.0, 19.0
SHEET_TEXT = 46.0
"""Room for "sheet 1234" or "not printed"."""


def triangle(figure: Figure, part: Part, middle: float, top: float) -> None:
    figure.marks += [
        Shape(middle - WIDE / 2, top, WIDE, HIGH, "transfer", part.name),
        Pointer(middle - 10, top + HIGH - LEADING - 0.3, 20, LEADING, part, "number", "centre"),
    ]


def sheet_pointer(figure: Figure, part: Part, middle: float, top: float) -> None:
    figure.marks.append(Pointer(middle - SHEET_TEXT / 2, top, SHEET_TEXT, LEADING, part, "to", "centre"))


def _origins(sheets: list[int], width: float, lettering: Lettering) -> str:
    """As many of the sheets as there is room for."""
    for shown in range(min(len(sheets), 12), 0, -1):
        listed, more = ", ".join(map(str, sheets[:shown])), len(sheets) - shown
        text = f"from sheet{'s' * (shown > 1)} {listed}" + f" and {more} more" * bool(more)
        if lettering.width(text) <= width:
            return text
    return f"from {sheets[0]} and {len(sheets) - 1} more" if sheets else ""


def resolved(sheets: Sequence[Figure], heads: Sequence[Sequence[Part]], lettering: Lettering) -> list[list[Mark]]:
    """Each sheet's marks, with its pointers written out. `heads` are the parts that start on each sheet, as read."""
    homes = {part: sheet for sheet, parts in enumerate(heads, 1) for part in parts}
    origins: dict[Part, dict[int, None]] = {}
    for sheet, figure in enumerate(sheets, 1):
        for mark in figure.marks:
            if isinstance(mark, Pointer) and mark.says == "to":
                origins.setdefault(mark.part, {})[sheet] = None
    numbered = {m.part for figure in sheets for m in figure.marks if isinstance(m, Pointer) and m.says == "number"}
    numbers = {part: count for count, part in enumerate(filter(numbered.__contains__, homes), 1)}

    def written(pointer: Pointer) -> Text:
        part = pointer.part
        if pointer.says == "number":
            text = str(numbers.get(part, "–"))
        elif pointer.says == "to":
            text = f"sheet {homes[part]}" if part in homes else "not printed"
        else:
            text = _origins(list(origins.get(part, ())), pointer.width, lettering)
        return Text(pointer.x, pointer.y, pointer.width, pointer.height, text, False, pointer.align, pointer.upright)

    return [[written(mark) if isinstance(mark, Pointer) else mark for mark in figure.marks] for figure in sheets]
