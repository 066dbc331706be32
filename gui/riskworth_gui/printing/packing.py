"""Puts figures on sheets, each as high and then as far left as it goes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from .marks import Area, Figure, Mark

ACROSS, DOWN = 7.0, 12.0
"""The least gaps between figures."""
LOOK_BACK = 8
"""How many of the last sheets may still take a figure, so that the order of reading is roughly kept."""
LOST_BESIDE = (0.25, 0.0, 0.6, 1.0)
"""How much of the strip beside a figure counts as lost. No share always wins, so a short drawing tries each."""
SHORT, SLACK = 12, 1e-6


class Placed(NamedTuple):
    y: float
    x: float
    figure: Figure


class Packer:
    def __init__(self, width: float, height: float, lost: float = LOST_BESIDE[0]) -> None:
        self.width, self.height, self._lost = width, height, lost
        self._added: list[Sequence[Figure]] = []
        self.sheets: list[list[Placed]] = []
        self._last: dict[tuple[str, str], tuple[int, float]] = {}

    def marks(self) -> Iterator[Mark]:
        return (mark for sheet in self.sheets for placed in sheet for mark in placed.figure.marks)

    def _place(self, sheet: list[Placed], figure: Figure, least: float) -> Placed | None:
        taken = [
            (x + area.x, y + area.y, x + area.x + area.width + ACROSS, y + area.y + area.height + DOWN)
            for y, x, other in sheet
            for area in other.outline or [Area(0, 0, other.width, other.height)]
        ]
        lefts = sorted({0.0, *(round(right, 7) for _, _, right, _ in taken)})
        for top in sorted({0.0, least, *(bottom for _, _, _, bottom in taken)}):
            if top < least or top + figure.height > self.height + SLACK:
                continue
            level = [
                (a, b) for a, high, b, low in taken if low > top + SLACK and top + figure.height + DOWN > high + SLACK
            ]
            for left in lefts:
                right = left + figure.width
                if right <= self.width + SLACK and all(
                    b <= left + SLACK or right + ACROSS <= a + SLACK for a, b in level
                ):
                    return Placed(top, left, figure)
        return None

    def _cost(self, placed: Placed) -> float:
        figure = placed.figure
        beside = self.width - placed.x - figure.width
        return (figure.height + DOWN) * (figure.width + self._lost * beside) + self._lost * placed.y * self.width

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
        self._added.append(shapes)
        return True

    def tightest(self) -> list[list[Placed]]:
        """What has been added, on as few sheets as are found. The first figure stays first."""
        best, added = self.sheets, self._added
        if not 1 < len(best) <= SHORT:
            return best
        orders = [added]
        if (
            len({(shapes[0].kind, shapes[0].name) for shapes in added}) == len(added)
            and len({s[0].kind for s in added}) == 1
        ):
            orders.append([added[0], *sorted(added[1:], key=lambda shapes: -shapes[0].width * shapes[0].height)])
        for order, lost in product(orders, LOST_BESIDE):
            packer = Packer(self.width, self.height, lost)
            if all(packer.add(shapes, len(best) - 1) for shapes in order):
                best = packer.sheets
        return best
