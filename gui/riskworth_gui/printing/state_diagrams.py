"""Cuts a Markov event's state diagram into figures that fit a sheet.

States stand in a column. A transition to a neighbour goes straight; any other runs down the right or up the left. A
figure holds some of the transitions, with the states that they join."""

from __future__ import annotations

from collections.abc import Iterator

from riskworth._analysis import given
from riskworth._model import State, Transition

from .lettering import LEADING
from .marks import Figure, Line, Shape
from .wording import Wording

BOX, RATE, PAD, LANE, NARROWEST = 120.0, 62.0, 4.0, 6.0, 240.0


class StateDiagram:
    def __init__(self, wording: Wording, name: str, width: float, height: float) -> None:
        self.wording, self.name, self.width, self.height = wording, name, width, height
        self.states: dict[str, State] = {row.state: row for row in wording.model.states_of.get(name, ())}
        self.order = {state: place for place, state in enumerate(self.states)}
        moves = [m for m in wording.model.transitions_of.get(name, ()) if {m.start, m.end} <= self.states.keys()]
        self.moves = sorted(moves, key=lambda move: sorted((self.order[move.start], self.order[move.end])))

    def figures(self) -> Iterator[Figure]:
        joined = {state for move in self.moves for state in (move.start, move.end)}
        items: list[Transition | str] = [*self.moves, *(state for state in self.states if state not in joined)]
        start = 0
        while start < len(items):
            end, figure = start + 1, self._figure(items[start : start + 1], len(items) > 1)
            while end < len(items):
                larger = self._figure(items[start : end + 1], end + 1 - start < len(items))
                if larger.width > self.width or larger.height > self.height:
                    break
                end, figure = end + 1, larger
            yield figure
            start = end

    def _rate(self, move: Transition) -> list[Line]:
        text = "no rate" if move.rate is None else move.rate if isinstance(move.rate, str) else given(move.rate)
        return self.wording.lines(text, RATE)

    def _card(self, state: str) -> list[Line]:
        row, lines, width = self.states[state], self.wording.lines, BOX - 2 * PAD
        kind = ("failed" if row.failed else "works") + ", initial state" * (self.order[state] == 0)
        return [*lines(row.description, width), *lines(state, width, True), Line(kind)]

    def _caption(self, is_part: bool, width: float) -> list[Line]:
        lines = self.wording.lines
        remark = "Rates with no unit are per hour." + " Some of the transitions; the others are drawn apart." * is_part
        described = lines(self.wording.description(self.name), width)
        return [*lines(f"States of {self.name}", width, True), *described, *lines(remark, width)]

    def _figure(self, items: list[Transition | str], is_part: bool) -> Figure:
        moves = [item for item in items if isinstance(item, Transition)]
        shown = {state for item in items for state in ([item] if isinstance(item, str) else (item.start, item.end))}
        place = {state: count for count, state in enumerate(sorted(shown, key=self.order.__getitem__))}
        straight, sides = dict[tuple[int, int], Transition](), (list[Transition](), list[Transition]())
        for move in sorted(moves, key=lambda move: abs(place[move.start] - place[move.end])):
            a, b = place[move.start], place[move.end]
            if abs(a - b) == 1 and (a, b) not in straight:
                straight[a, b] = move
            else:
                sides[b >= a].append(move)
        left, right = (RATE + 2 * PAD + LANE * len(side) if side else 14.0 for side in sides)
        body = Figure(width=left + BOX + right)
        ports: dict[tuple[bool, int, bool], float] = {}
        for state, count in place.items():
            top, lines = body.height, self._card(state)
            bottom = top + LEADING * len(lines) + 2 * PAD
            for is_right, side in zip((False, True), sides, strict=True):
                y = top + 2.0
                for lane, move in enumerate(side):
                    for is_start, touched in ((True, move.start), (False, move.end)):
                        if touched == state:
                            y += LEADING * len(self._rate(move)) + 4 if is_start else 7
                            ports[is_right, lane, is_start] = y
                bottom = max(bottom, y + 7)
            kind = "failed state" if self.states[state].failed else "state"
            body.marks.append(Shape(left, top, BOX, bottom - top, kind, state))
            body.write(lines, left + PAD, (top + bottom - LEADING * len(lines)) / 2, BOX - 2 * PAD, "centre")
            down, up = straight.get((count, count + 1)), straight.get((count + 1, count))
            gap = self._draw_straight(body, down, up, left + BOX / 2, bottom)
            body.height = bottom + gap * (count + 1 < len(place))
        for is_right, side in zip((False, True), sides, strict=True):
            edge, way = (left + BOX, 1) if is_right else (left, -1)
            for lane, move in enumerate(side):
                x, lines = edge + way * (RATE + 2 * PAD + LANE * lane), self._rate(move)
                start, end = ports[is_right, lane, True], ports[is_right, lane, False]
                body.wire((edge, start), (x, start), (x, end), (edge, end))
                body.arrow(edge, end, "left" if is_right else "right")
                text = edge + PAD if is_right else edge - PAD - RATE
                body.write(lines, text, start - LEADING * len(lines) - 0.5, RATE, "centre")
        figure = Figure("State diagram", self.name, max(body.width, NARROWEST))
        top = figure.write(self._caption(is_part, figure.width), 0, 0, figure.width) + PAD
        figure.include(body, (figure.width - body.width) / 2, top)
        figure.height = top + body.height
        return figure

    def _draw_straight(
        self, body: Figure, down: Transition | None, up: Transition | None, middle: float, top: float
    ) -> float:
        """Gives the gap between the two states."""
        gap = 16 + LEADING * max((len(self._rate(move)) for move in (down, up) if move), default=0)
        for move, x, tip, way in ((down, middle - 6, top + gap, "down"), (up, middle + 6, top, "up")):
            if move:
                lines = self._rate(move)
                width = max((self.wording.lettering.width(line.text) for line in lines), default=0.0)
                body.wire((x, top), (x, top + gap))
                body.arrow(x, tip, way)
                body.write(lines, x - PAD - width if way == "down" else x + PAD, top + 8, width)
        return gap
