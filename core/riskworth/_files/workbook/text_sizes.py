"""Estimates the room that a text takes in a cell. Not every program fits a row to its wrapped text on opening."""

from __future__ import annotations

import math

FONT = {"font_name": "Arial", "font_size": 10}
"""Every system has it, or a font of the same widths."""
LINE, TALLEST_ROW = 13.0, 409.0
"""In points. The second is Excel's limit."""


_WIDTHS = {
    **dict.fromkeys("ABCDEFGHKLNOPQRSTUVXYZw&", 1.3),
    **dict.fromkeys("MWm@%", 1.7),
    **dict.fromkeys(" fijlrtI.,:;'()[]-/|", 0.65),
}


def text_length(text: str) -> float:
    """In the widths of a digit, rather too long than too short."""
    return sum(
        _WIDTHS.get(letter) or (1.0 if letter < "\x80" else 1.3 if letter < "\u2e80" else 2.0) for letter in text
    )


def line_count(text: str, width: float) -> int:
    count = 0
    for paragraph in text.split("\n"):
        used = math.inf
        for length in map(text_length, paragraph.split(" ")):
            if used + _WIDTHS[" "] + length <= width:
                used += _WIDTHS[" "] + length
            else:
                count, used = count + max(math.ceil(length / width), 1), length % width or min(length, width)
    return count


def row_height(lines: int) -> float:
    return min(LINE * lines + 2, TALLEST_ROW)
