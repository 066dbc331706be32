"""Cuts a fault tree into figures that fit a sheet.

A figure is a whole number of columns wide. A gate's inputs stand side by side where there is room; else those with
nothing below them hang in stacks, and gates that still do not fit become transfers."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Container
from dataclasses import dataclass, field

from riskworth._model import Ref

from . import transfers
from .lettering import LEADING
from .marks import Area, Figure, Line, Part, Pointer, Shape, Text
from .packing import ACROSS
from .wording import Wording

NARROWEST_COLUMN = 94.0
SPINE, PAD, STEM, DROP, NEGATION = 4.0, 2.0, 3.0, 5.0, 12.0
SYMBOLS = {"event": (13.0, 13.0), "house": (14.0, 14.0), "unknown": (20.0, 14.0), "dependent": (22.0, 12.0)}
GATE = (21.0, 21.0)
ENTRY = transfers.HIGH + LEADING + 4
"""The height of the triangle by which a figure is entered, with its text."""


@dataclass(eq=False)
class Node:
    """One use of a gate, block or event. With a `start`, it stands for a gate's inputs from that one on."""

    name: str
    lines: list[Line]
    symbol: str
    negated: bool = False
    start: int = 0
    inputs: list[Node] = field(default_factory=list)

    @property
    def box_height(self) -> float:
        return LEADING * len(self.lines) + 2 * PAD

    @property
    def symbol_size(self) -> tuple[float, float]:
        if self.symbol == "transfer":
            return transfers.WIDE, transfers.HIGH + LEADING + 1
        return (0.0, 0.0) if self.symbol == "continued" else SYMBOLS.get(self.symbol, GATE)

    @property
    def height(self) -> float:
        """From the wire that feeds it to the one that feeds its inputs, or the next in its stack."""
        return DROP + NEGATION * self.negated + self.box_height + STEM + self.symbol_size[1] + DROP


def _stacks(leaves: list[Node], height: float) -> list[list[Node]]:
    stacks, used = list[list[Node]](), math.inf
    for leaf in leaves:
        if used + leaf.height > height:
            stacks.append([])
            used = 0.0
        stacks[-1].append(leaf)
        used += leaf.height
    return stacks


def _columns(node: Node, height: float) -> float:
    """The fewest that it needs within this height."""
    below, leaves = height - node.height, [each for each in node.inputs if not each.inputs]
    if below < max((leaf.height for leaf in leaves), default=0.0):
        return math.inf
    return max(1, len(_stacks(leaves, below)) + sum(_columns(each, below) for each in node.inputs if each.inputs))


class FaultTrees:
    def __init__(self, wording: Wording, apart: Container[str], width: float, height: float) -> None:
        """The gates that are `apart` head figures of their own."""
        self.wording, self.model, self.apart, self.height = wording, wording.model, apart, height
        self.columns = int((width + ACROSS) / NARROWEST_COLUMN)
        self.pitch = (width + ACROSS) / self.columns
        self.box = self.pitch - ACROSS - SPINE
        self.most_inputs = int(self.columns * height / 35)

    def _closed(self, ref: Ref) -> Node:
        model, name = self.model, ref.name
        if name in model.gate or name in model.block:
            symbol = "transfer"
        elif name in model.event:
            symbol = (
                "dependent" if name in model.table_of else "house" if model.event[name].type == "house" else "event"
            )
        else:
            symbol = "unknown"
        return Node(name, self.wording.card(name, self.box - 2 * PAD), symbol, ref.negated)

    def _further(self, name: str, start: int, symbol: str) -> Node:
        count, width = len(self.model.gate[name].inputs), self.box - 2 * PAD
        which = f"Inputs {start + 1} to {count} of" if start + 1 < count else f"Input {count} of"
        return Node(
            name, [*self.wording.lines(which, width), *self.wording.lines(name, width, True)], symbol, False, start
        )

    def _open(self, node: Node, count: int) -> None:
        gate, end = self.model.gate[node.name], node.start + count
        node.symbol = "continued" if node.start else gate.type or "unknown"
        node.inputs = [self._closed(ref) for ref in gate.inputs[node.start : end]]
        node.inputs += [self._further(node.name, end, "transfer")] if end < len(gate.inputs) else []
        if gate.type == "atleast" and not node.start:
            vote = f"At least {gate.k or '?'} of {len(gate.inputs)}"
            node.lines = [
                *self.wording.card(node.name, self.box - 2 * PAD),
                *self.wording.lines(vote, self.box - 2 * PAD),
            ]

    def _grown(self, part: Part, height: float) -> Node:
        """As much of the tree as fits, level by level."""
        root = self._further(*part, "continued") if part.start else self._closed(Ref(part.name))
        if part.name not in self.model.gate:
            return root
        for count in range(min(len(self.model.gate[part.name].inputs) - part.start, self.most_inputs), -1, -1):
            self._open(root, count)
            if count <= 1 or _columns(root, height) <= self.columns:
                break
        waiting = deque(root.inputs)
        while waiting:
            node = waiting.popleft()
            gate = self.model.gate.get(node.name)
            if gate and not node.start and node.name not in self.apart and len(gate.inputs) <= self.most_inputs:
                lines = node.lines
                self._open(node, len(gate.inputs))
                if _columns(root, height) <= self.columns:
                    waiting += node.inputs
                else:
                    node.symbol, node.inputs, node.lines = "transfer", [], lines
        return root

    def figures(self, part: Part, is_entered: bool) -> list[Figure]:
        """The same piece of the tree in each shape that fits, from wide and low to narrow and tall. `is_entered` if a
        transfer leads here."""
        room = self.height - ENTRY * is_entered
        root, shapes, columns = self._grown(part, room), list[Figure](), self.columns
        while not shapes or _columns(root, room) <= columns:
            low, high = 0.0, room
            while high - low > 0.5:
                middle = (low + high) / 2
                low, high = (low, middle) if _columns(root, middle) <= columns else (middle, high)
            shapes.append(self._figure(part, root, high, is_entered))
            columns = int(min(columns, _columns(root, high))) - 1
        return shapes

    def _figure(self, part: Part, root: Node, height: float, is_entered: bool) -> Figure:
        top = ENTRY * is_entered
        figure = Figure("Fault tree", part.name, part=part)
        middle, columns = self._draw_tree(figure, root, 0, top, height, is_entered)
        figure.width = columns * self.pitch - ACROSS
        if is_entered:
            transfers.triangle(figure, part, middle, LEADING + 1)
            figure.marks.append(Pointer(middle - self.box / 2, 0, self.box, LEADING, part, "from", "centre"))
            figure.wire((middle, LEADING + 1 + transfers.HIGH), (middle, top))
        for left in (column * self.pitch for column in range(columns)):
            within = (
                mark for mark in figure.marks if left - ACROSS < mark.x + mark.width and mark.x < left + self.pitch
            )
            depth = max((mark.y + mark.height for mark in within), default=0.0)
            figure.outline.append(Area(left, 0, self.pitch - ACROSS, depth + 1))
        return figure

    def _middle(self, column: int) -> float:
        return column * self.pitch + SPINE + self.box / 2

    def _draw_tree(
        self, figure: Figure, node: Node, column: int, top: float, height: float, is_fed: bool = True
    ) -> tuple[float, int]:
        """Gives where its wire enters, and how many columns it took."""
        bus, below, feeds, taken = top + node.height, height - node.height, [], 0
        stacks = {stack[0]: stack for stack in _stacks([each for each in node.inputs if not each.inputs], below)}
        for each in node.inputs:
            if each.inputs:
                feed, columns = self._draw_tree(figure, each, column + taken, bus, below)
                feeds.append(feed)
                taken += columns
            elif each in stacks:
                feeds += self._draw_stack(figure, stacks[each], column + taken, bus)
                taken += 1
        middles = [max(feed, self._middle(column)) for feed in feeds] or [self._middle(column)]
        middle = (middles[0] + middles[-1]) / 2
        self._draw_node(figure, node, middle, top, is_fed)
        if feeds:
            figure.wire((middle, bus - DROP - 3.1 * (node.symbol in ("or", "nor", "xor", "atleast"))), (middle, bus))
            figure.wire((feeds[0], bus), (feeds[-1], bus))
        return middle, max(taken, 1)

    def _draw_stack(self, figure: Figure, stack: list[Node], column: int, top: float) -> list[float]:
        """Gives where it hangs from its gate's wire."""
        middle, spine, y = self._middle(column), column * self.pitch + 0.5, top
        for place, leaf in enumerate(stack):
            if place:
                figure.wire((spine, y - stack[place - 1].height), (spine, y), (middle, y))
            self._draw_node(figure, leaf, middle, y, True)
            y += leaf.height
        return [spine, middle] if len(stack) > 1 else [middle]

    def _draw_node(self, figure: Figure, node: Node, middle: float, top: float, is_fed: bool) -> None:
        y, left = top + DROP + NEGATION * node.negated, middle - self.box / 2
        if node.negated:
            figure.wire((middle, top), (middle, top + 3))
            figure.marks += [Shape(middle - 5.5, top + 3, 11, 11, "not"), Text(middle + 8, top + 5, 20, LEADING, "not")]
            figure.wire((middle, top + 14), (middle, y))
        elif is_fed:
            figure.wire((middle, top), (middle, y))
        figure.marks.append(Shape(left, y, self.box, node.box_height, "further" if node.start else "box", node.name))
        figure.write(node.lines, left + PAD, y + PAD, self.box - 2 * PAD, "centre")
        y += node.box_height + STEM
        figure.wire((middle, y - STEM), (middle, y))
        (width, height), gate = node.symbol_size, self.model.gate.get(node.name)
        if node.symbol == "transfer":
            transfers.triangle(figure, Part(node.name, node.start), middle, y)
            transfers.sheet_pointer(figure, Part(node.name, node.start), middle, y + transfers.HIGH + 1)
        elif node.symbol != "continued":
            figure.marks.append(Shape(middle - width / 2, y, width, height, node.symbol, node.name))
            figure.defines += [node.name] if gate else []
            if gate and gate.type == "atleast" and gate.k and gate.k < 100:
                figure.marks.append(Text(middle - 6, y + 7.5, 12, LEADING, str(gate.k), False, "centre"))
        figure.height = max(figure.height, y + height + 1)
