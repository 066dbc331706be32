"""Puts figures on sheets, each as high and then as far left as it goes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .marks import Figure, Mark

ACROSS, DOWN = 7.0, 12.0
"""The least gaps between figures."""
LOOK_BACK = 8
"""How many of the last sheets may still take a figure, so that the order of reading is roughly kept."""
LOST_BESIDE, SLACK = 0.25, 1e-6


class Placed(NamedTuple):
    y: float
    x: float
    figure: Figure


class Packer:
    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self.sheets: list[list[Placed]] = []
        self._last: dict[tuple[str, str], tuple[int, float]] = {}

    def marks(self) -> Iterator[Mark]:
        return (mark for sheet in self.sheets for placed in sheet for mark in placed.figure.marks)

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

    def _cost(self, placed: Placed) -> float:
        """A strip that is left beside a figure may yet be filled, so only some of it counts as lost."""
        figure = placed.figure
        beside = self.width - placed.x - figure.width
        return (figure.height + DOWN) * (figure.width + LOST_BESIDE * beside) + LOST_BESIDE * placed.y * self.width

    def add(self, shapes: Sequence[Figure], most: int | None) -> bool:
        """Places one of a figure's shapes; False if that would need more than `most` sheets. No piece of a diagram goes
        above an earlier one."""
        key = shapes[0].kind, shapes[0].name
        first, least = self._last.get(key, (0, 0.0))
        for index in range(max(first, len(self.sheets) - LOOK_BACK), len(self.sheets)):
            places = (self._place(self.sheets[index], shape, least if index == first else 0.0) for shape in shapes)
            if fitting := [placed for placed in places if placed]:
                break
        else:
            if most is not None and len(self.sheets) >= most:
                return False
            index, fitting = len(self.sheets), [Placed(0.0, 0.0, shape) for shape in shapes]
            self.sheets.append([])
        placed = min(fitting, key=self._cost)
        self.sheets[index].append(placed)
        self._last[key] = index, placed.y
        return True
