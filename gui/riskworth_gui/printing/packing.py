"""Puts figures on sheets, each as high and then as far left as it goes."""

from __future__ import annotations

from typing import NamedTuple

from .marks import Figure

ACROSS, DOWN = 4.0, 14.0
"""The least gaps between figures."""
LOOK_BACK = 3
"""How many of the last sheets may still take a figure, so that the order of reading is roughly kept."""
SLACK = 1e-6


class Placed(NamedTuple):
    y: float
    x: float
    figure: Figure


class Packer:
    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self.sheets: list[list[Placed]] = []
        self._last: dict[tuple[str, str], tuple[int, float]] = {}

    def _place(self, sheet: list[Placed], figure: Figure, least: float) -> Placed | None:
        lefts = sorted({0.0, *(x + other.width + ACROSS for _, x, other in sheet)})
        for top in sorted({0.0, least, *(y + other.height + DOWN for y, _, other in sheet)}):
            if top < least or top + figure.height > self.height + SLACK:
                continue
            level = [
                (x, x + other.width + ACROSS)
                for y, x, other in sheet
                if y + other.height + DOWN > top + SLACK and top + figure.height + DOWN > y + SLACK
            ]
            for left in lefts:
                right = left + figure.width
                if right <= self.width + SLACK and all(
                    b <= left + SLACK or right + ACROSS <= a + SLACK for a, b in level
                ):
                    return Placed(top, left, figure)
        return None

    def add(self, figure: Figure, most: int | None) -> bool:
        """False if it would need more than `most` sheets. No piece of a diagram goes before an earlier one."""
        first, least = self._last.get((figure.kind, figure.name), (0, 0.0))
        for index in range(max(first, len(self.sheets) - LOOK_BACK), len(self.sheets)):
            if placed := self._place(self.sheets[index], figure, least if index == first else 0.0):
                break
        else:
            if most is not None and len(self.sheets) >= most:
                return False
            index, placed = len(self.sheets), Placed(0.0, 0.0, figure)
            self.sheets.append([])
        self.sheets[index].append(placed)
        self._last[figure.kind, figure.name] = index, placed.y
        return True
