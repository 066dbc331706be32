"""Cuts an event tree into figures that fit a sheet. Each is a tree of its own, with the questions that its rows ask."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import accumulate, groupby
from typing import NamedTuple

from riskworth._model import Sequence, risk_unit

from ..editors.event_tree import FAILS, NOT_ASKED, WORKS, headings
from . import transfers
from .lettering import LEADING
from .marks import Figure, Line, Part, Pointer, Text
from .wording import Wording

NARROWEST_LEVEL, WIDEST_LEVEL, UPRIGHT, WIDEST_END = 52.0, 92.0, 112.0, 84.0
"""Headings are level while their columns can be this wide; else they are set upright, this long."""
PAD, ROW, FORK, END_GAP = 2.0, 12.0, 8.0, 7.0


class _Heading(NamedTuple):
    name: str
    lines: list[Line]
    is_drawn_apart: bool

    @property
    def depth(self) -> float:
        return LEADING * (len(self.lines) + self.is_drawn_apart)


class _Head(NamedTuple):
    headings: list[_Heading]
    widths: list[float]
    height: float
    upright: bool


class EventTree:
    def __init__(
        self, wording: Wording, sequences: list[Sequence], frequencies: Mapping[str, str], width: float, height: float
    ) -> None:
        """The sequences have one initiator."""
        self.wording, self.width, self.height = wording, width, height
        self.initiator, self.questions = sequences[0].initiator, headings(sequences)
        self.answers = {s: {r.name: WORKS if r.negated else FAILS for r in s.conditions} for s in sequences}
        self.sequences = sorted(sequences, key=lambda s: [self.answers[s].get(q, NOT_ASKED) for q in self.questions])
        unit = risk_unit(wording.model)
        ends = {
            "Sequence": [s.name for s in self.sequences],
            "End state": [s.end_state for s in self.sequences],
            "Flag set": [s.flag_set for s in self.sequences],
            f"Frequency {unit.name if unit else ''}".strip(): [frequencies.get(s.name, "") for s in self.sequences],
        }
        self.common = [
            f"{title}: {texts[0]}."
            for title in ("End state", "Flag set")
            if len(texts := ends[title]) > 3 and len(set(texts)) == 1 and ends.pop(title)[0]
        ]
        self.ends = {title: texts for title, texts in ends.items() if any(texts)}
        widest = min(WIDEST_END, 0.55 * width / max(len(self.ends), 1))
        self.end_widths = [
            min(widest, max(44, *map(wording.lettering.width, set(texts)))) + 0.1 for texts in self.ends.values()
        ]
        self.branches = width - FORK - sum(self.end_widths) - END_GAP * len(self.ends)
        names = [self.initiator, *self.questions]
        self.is_terse = (
            self.branches // len(names) < NARROWEST_LEVEL
            and sum(self._heading(name, UPRIGHT).depth + 2 * PAD for name in names) > self.branches
        )
        """Its headings hold names alone, and lead to the sheets on which events too are described."""
        self.cells = [
            [wording.lines(texts[row], size) for texts, size in zip(self.ends.values(), self.end_widths, strict=True)]
            for row in range(len(sequences))
        ]

    def _heading(self, name: str, width: float) -> _Heading:
        model = self.wording.model
        return _Heading(name, self.wording.card(name, width) if name else [], name in model.gate or name in model.block)

    def _head(self, rows: range) -> _Head | None:
        """None if the rows ask more than there is width for."""
        asked = {name for row in rows for name in self.answers[self.sequences[row]]}
        names = [self.initiator, *filter(asked.__contains__, self.questions)]
        pitch = min(WIDEST_LEVEL, self.branches // len(names))
        if pitch >= NARROWEST_LEVEL:
            level = [self._heading(name, pitch - 2 * PAD) for name in names]
            return _Head(level, [pitch] * len(names), max(2 * LEADING, *(each.depth for each in level)), False)
        if self.is_terse:
            upright = [_Heading(name, self.wording.lines(name, UPRIGHT, True), bool(name)) for name in names]
            widths = [LEADING * max(len(each.lines), 1) + PAD for each in upright]
        else:
            upright = [self._heading(name, UPRIGHT) for name in names]
            widths = [max(each.depth, LEADING) + 2 * PAD for each in upright]
        measure = self.wording.lettering.width
        height = max([transfers.SHEET_TEXT, *(measure(*line) for each in upright for line in each.lines)])
        height += (transfers.SHEET_TEXT + PAD) * self.is_terse
        return _Head(upright, widths, height, True) if sum(widths) <= self.branches else None

    def _caption(self, rows: range, upright: bool) -> list[Line]:
        count, remarks = len(self.sequences), list(self.common)
        if len(rows) < count:
            which = f"Sequences {rows[0] + 1} to {rows[-1] + 1}" if len(rows) > 1 else f"Sequence {rows[0] + 1}"
            remarks.insert(0, f"{which} of {count}.")
        remarks.append("W: works. F: fails. " * upright + "A branch fails where what its heading names happens.")
        if any(self.sequences[row].flag_set for row in rows):
            remarks.append("Gates and events are shown without flag sets.")
        title = f"Event tree of {self.initiator}" if self.initiator else "Sequences with no initiator"
        return [*self.wording.lines(title, self.width, True, 2), *self.wording.lines(" ".join(remarks), self.width)]

    def _row_height(self, row: int) -> float:
        return ROW + LEADING * (max([1, *map(len, self.cells[row])]) - 1)

    def _fitting_head(self, rows: range) -> _Head | None:
        last = self.sequences[rows[-1]]
        if len(set(last.conditions)) > len(self.answers[last]) or not (head := self._head(rows)):
            return None
        top = LEADING * len(self._caption(rows, head.upright)) + head.height + 6 * PAD + LEADING
        return head if top + sum(map(self._row_height, rows)) <= self.height else None

    def figures(self) -> Iterator[Figure]:
        start = 0
        while start < len(self.sequences):
            end, head = start, None
            while end < len(self.sequences) and (wider := self._fitting_head(range(start, end + 1))):
                end, head = end + 1, wider
            yield from [self._tree(range(start, end), head)] if head else self._in_words(start)
            start = max(end, start + 1)

    def _in_words(self, row: int) -> Iterator[Figure]:
        """For a sequence that asks more than a sheet can hold, or that one thing both fails and works."""
        facts = [f"{title}: {texts[row]}." for title, texts in self.ends.items() if texts[row]]
        for title, negated in (("Fails", False), ("Works", True)):
            names = [ref.name for ref in self.sequences[row].conditions if ref.negated == negated]
            facts += [f"{title}: {', '.join(names)}."] * bool(names)
        lines = [Line(line) for fact in facts for line in self.wording.lettering.wrap(fact, self.width)]
        caption = self._caption(range(row, row + 1), False)
        step = int(self.height / LEADING) - len(caption)
        for start in range(0, len(lines), step):
            figure = Figure("Event tree", self.initiator, self.width)
            figure.height = figure.write([*caption, *lines[start : start + step]], 0, 0, self.width)
            yield figure

    def _draw_heading(self, figure: Figure, heading: _Heading, head: _Head, x: float, width: float, top: float) -> None:
        part = Part(heading.name)
        if head.upright:
            taken = (transfers.SHEET_TEXT + PAD) * self.is_terse
            left = x + (PAD / 2 if self.is_terse else PAD)
            for count, line in enumerate(heading.lines):
                text = Text(left + LEADING * count, top + taken, LEADING, head.height - taken, *line, "left", True)
                figure.marks.append(text)
            if self.is_terse:
                pointer = Pointer(left, top, LEADING, transfers.SHEET_TEXT, part, "to", "left", True)
            else:
                pointer = Pointer(x + width - PAD - LEADING, top, LEADING, head.height, part, "to", "left", True)
        else:
            bottom = figure.write(heading.lines, x + PAD, top + head.height - heading.depth, width - 2 * PAD, "centre")
            pointer = Pointer(x + PAD, bottom, width - 2 * PAD, LEADING, part, "to", "centre")
        figure.marks += [pointer] * heading.is_drawn_apart

    def _tree(self, rows: range, head: _Head) -> Figure:
        figure, xs = Figure("Event tree", self.initiator, self.width), list(accumulate(head.widths, initial=0.0))
        top = figure.write(self._caption(rows, head.upright), 0, 0, self.width) + PAD
        rule = top + head.height + 2 * PAD
        levels = list(accumulate(map(self._row_height, rows), initial=rule + ROW))
        level, figure.height = dict(zip(rows, levels, strict=False)), levels[-1] - ROW / 2
        for y in (top, rule):
            figure.wire((0, y), (self.width, y))
        for heading, x, width in zip(head.headings, xs, head.widths, strict=False):
            self._draw_heading(figure, heading, head, x, width, top + PAD)
            figure.wire((x + width, top), (x + width, figure.height), style="guide")
        x = xs[-1] + FORK + PAD
        for column, (title, width) in enumerate(zip(self.ends, self.end_widths, strict=True)):
            lines = self.wording.lines(title, width, True, 2)
            figure.write(lines, x, rule - PAD - LEADING * len(lines), width)
            for row in rows:
                figure.write(self.cells[row][column], x, level[row] - LEADING / 2, width)
            x += width + END_GAP
        figure.wire((0, levels[0]), (xs[1], levels[0]))
        words, bundles = {WORKS: "W", FAILS: "F"} if head.upright else {WORKS: "works", FAILS: "fails"}, [list(rows)]
        for heading, x, width in zip(head.headings[1:], xs[1:], head.widths[1:], strict=False):
            answer = {row: self.answers[self.sequences[row]].get(heading.name, NOT_ASKED) for row in rows}
            parted = []
            for bundle in bundles:
                for state, way in groupby(bundle, answer.__getitem__):
                    parted.append(list(way))
                    y = level[parted[-1][0]]
                    figure.wire((x, y), (x + width, y))
                    if state != NOT_ASKED:
                        figure.write([Line(words[state])], x + PAD, y - LEADING - 0.5, width - PAD - 1)
                figure.wire((x, level[bundle[0]]), (x, level[parted[-1][0]]))
            bundles = parted
        for bundle in bundles:
            figure.wire((xs[-1], level[bundle[0]]), (xs[-1], level[bundle[-1]]))
            for row in bundle:
                figure.wire((xs[-1], level[row]), (xs[-1] + FORK - PAD, level[row]))
        return figure
