"""Cuts a block diagram into figures that fit a sheet.

A long series runs on in further rows. A block that does not fit is a box with a transfer to its own figure, and members
that do not fit follow in another."""

from __future__ import annotations

from collections import deque
from collections.abc import Container
from dataclasses import dataclass, field
from typing import NamedTuple

from riskworth._model import Ref, inputs_of

from . import transfers
from .lettering import LEADING
from .marks import Figure, Line, Part, Pointer, Shape
from .networks import Wired, draw_network, link_order
from .wording import Wording

BOX, PAD, GAP, MARGIN, END = 88.0, 2.0, 9.0, 5.0, 8.0
NARROWEST_FRAME, MOST_MEMBERS = 150.0, 150


@dataclass(eq=False)
class Member:
    """One use of a node. With a `start`, it stands for a block's members from that one on. `place` is among those of
    the block that it is in."""

    ref: Ref
    place: int = 0
    start: int = 0
    members: list[Member] | None = None
    drawn: dict[float, Wired] = field(default_factory=dict)
    parent: Member | None = None

    def hold(self, members: list[Member] | None) -> None:
        self.members, changed = members, self
        changed.drawn.clear()
        while changed.parent:
            changed = changed.parent
            changed.drawn.clear()


class _Row(NamedTuple):
    items: list[Wired]
    above: float
    below: float


def _series(items: list[Wired], width: float) -> Wired:
    """Where it takes several rows, a wire runs back from the end of each to the start of the next."""
    groups, used = [list[Wired]()], GAP
    for item in items:
        if groups[-1] and used + item.figure.width + GAP > width:
            groups.append([])
            used = GAP
        groups[-1].append(item)
        used += item.figure.width + GAP
    rows = [_Row(g, max(i.entry for i in g), max(i.figure.height - i.entry for i in g)) for g in groups]
    figure = Figure(width=max(GAP + sum(item.figure.width + GAP for item in row.items) for row in rows))
    top, level = 0.0, 0.0
    for count, row in enumerate(rows):
        x, level = (2.0 if count else 0.0), top + row.above
        if count:
            figure.wire((x, top - GAP), (x, level))
        left, bottom = GAP, top
        for item in row.items:
            figure.wire((x, level), (left, level))
            figure.include(item.figure, left, level - item.entry)
            bottom = max(bottom, level - item.entry + item.figure.height)
            x, left = left + item.figure.width, left + item.figure.width + GAP
        figure.height, top = bottom, bottom + 2 * GAP
        if row is not rows[-1]:
            figure.wire((x, level), (x + GAP / 2, level), (x + GAP / 2, top - GAP), (2.0, top - GAP))
            figure.arrow(x / 2, top - GAP, "left")
        elif count:
            figure.width += MARGIN
            figure.wire((x, level), (figure.width, level), (figure.width, rows[0].above))
        else:
            figure.wire((x, level), (figure.width, level))
    return Wired(figure, rows[0].above)


def _parallel(items: list[Wired], vote: str, vote_width: float) -> Wired:
    figure, levels = Figure(), list[float]()
    right = max(item.figure.width for item in items) + 2 * GAP
    for item in items:
        top, left = figure.height + MARGIN * bool(levels), (right - item.figure.width) / 2
        figure.include(item.figure, left, top)
        levels.append(top + item.entry)
        figure.wire((0, levels[-1]), (left, levels[-1]))
        figure.wire((left + item.figure.width, levels[-1]), (right, levels[-1]))
        figure.height = top + item.figure.height
    for x in (0, right):
        figure.wire((x, levels[0]), (x, levels[-1]))
    level, figure.width = (levels[0] + levels[-1]) / 2, right
    if vote:
        figure.wire((right, level), (right + MARGIN, level))
        figure.marks.append(Shape(right + MARGIN, level - 9, vote_width + 8, 18, "vote"))
        figure.write([Line(vote)], right + MARGIN + 4, level - LEADING / 2, vote_width, "centre")
        figure.width += MARGIN + vote_width + 8
    return Wired(figure, level)


class BlockDiagrams:
    def __init__(self, wording: Wording, apart: Container[str], width: float, height: float) -> None:
        """The blocks that are `apart` head figures of their own."""
        self.wording, self.model, self.apart = wording, wording.model, apart
        self.width, self.height = width - 2 * END, height

    def _is_wired(self, name: str) -> bool:
        block = self.model.block[name]
        return block.type == "network" or (block.type == "bridge" and len(block.members) == 5)

    def _open(self, member: Member, count: int) -> None:
        name, end = member.ref.name, member.start + count
        refs = inputs_of(self.model, name)
        order = link_order(self.model, name) if self._is_wired(name) else range(len(refs))
        members = [Member(refs[place], place, parent=member) for place in order[member.start : end]]
        member.hold(members + [Member(Ref(name), start=end, parent=member)] * (end < len(refs)))

    def _box(self, member: Member) -> Wired:
        (name, negated), width, model = member.ref, BOX - 2 * PAD, self.model
        figure = Figure(width=BOX)
        if not name:
            figure.height = 6
            figure.wire((0, 3), (BOX, 3))
            return Wired(figure, 3)
        if member.start:
            count, noun = len(inputs_of(model, name)), "link" if self._is_wired(name) else "member"
            which = (
                f"{noun.title()}s {member.start + 1} to {count} of" if member.start + 1 < count else f"Last {noun} of"
            )
            lines = [*self.wording.lines(which, width), *self.wording.lines(name, width, True)]
        else:
            lines = [Line("NOT (opposite of)", True)] * negated + self.wording.card(name, width)
        y = figure.write(lines, PAD, PAD, width, "centre") + PAD
        if name in model.gate or name in model.block:
            transfers.triangle(figure, Part(name, member.start), 4 + transfers.WIDE / 2, y)
            transfers.sheet_pointer(figure, Part(name, member.start), BOX - 4 - transfers.SHEET_TEXT / 2, y + 9)
            y += transfers.HIGH + 3
        figure.height = max(y, 20)
        figure.marks.append(Shape(0, 0, BOX, figure.height, "further" if member.start else "box", name))
        return Wired(figure, figure.height / 2)

    def _inside(self, member: Member, members: list[Member], width: float) -> Wired:
        name = member.ref.name
        block = self.model.block[name]
        if not members:
            return Wired(Figure(height=6), 3)
        if self._is_wired(name):
            links = {each.place: self._drawn(each, width - 4 * GAP) for each in members if not each.start}
            further = self._box(members[-1]).figure if members[-1].start else None
            return draw_network(self.wording, name, links, further)
        if block.type == "series":
            return _series([self._drawn(each, width - 2 * GAP - MARGIN) for each in members], width - MARGIN)
        vote = f"{block.k or '?'}oo{len(block.members)}" * (block.type == "k-out-of-n" and not member.start)
        vote_width = self.wording.lettering.width(vote)
        room = width - 2 * GAP - (vote_width + 8 + MARGIN) * bool(vote)
        return _parallel([self._drawn(each, room) for each in members], vote, vote_width)

    def _caption(self, member: Member, width: float) -> list[Line]:
        (name, negated), lines = member.ref, self.wording.lines
        block, count = self.model.block[name], len(inputs_of(self.model, name))
        kind = f"{block.k or '?'} of {count} must work" if block.type == "k-out-of-n" else block.type.capitalize()
        if member.start:
            kind += f", continued from {'link' if self._is_wired(name) else 'member'} {member.start + 1} of {count}"
        if self._is_wired(name) and (member.start or len(member.members or ()) < count):
            kind += ". Junctions of the same name are one"
        facts = ". ".join(filter(None, [kind, "" if member.start else self.wording.value(name)]))
        described = lines("" if member.start else block.description, width)
        return [*lines("NOT " * negated + name, width, True), *described, *lines(facts, width)]

    def _drawn(self, member: Member, width: float) -> Wired:
        """Within this width, if it can be."""
        if width not in member.drawn:
            member.drawn[width] = self._box(member) if member.members is None else self._framed(member, width)
        return member.drawn[width]

    def _framed(self, member: Member, width: float) -> Wired:
        inside = self._inside(member, member.members or [], width - 2 * MARGIN)
        least = NARROWEST_FRAME if member.parent is None else BOX
        figure = Figure(width=max(inside.figure.width + 2 * MARGIN, least))
        text_width, left = figure.width - 2 * MARGIN, (figure.width - inside.figure.width) / 2
        top = figure.write(self._caption(member, text_width), MARGIN, 3, text_width) + 4
        figure.defines += [] if member.start else [member.ref.name]
        figure.include(inside.figure, left, top)
        figure.height, level = top + inside.figure.height + MARGIN, top + inside.entry
        figure.marks.append(Shape(0, 0, figure.width, figure.height, "frame", member.ref.name))
        if inside.is_entered:
            figure.wire((0, level), (left, level))
        if inside.is_left:
            figure.wire((left + inside.figure.width, level), (figure.width, level))
        return inside._replace(figure=figure, entry=level)

    def _grown(self, part: Part, height: float) -> Member:
        root = Member(Ref(part.name), start=part.start)

        def fits() -> bool:
            figure = self._drawn(root, self.width).figure
            return figure.width <= self.width and figure.height <= height

        left = len(inputs_of(self.model, part.name)) - part.start
        self._open(root, min(left, MOST_MEMBERS))
        if not fits():
            low, high = 1, min(left, MOST_MEMBERS)
            while high - low > 1:
                self._open(root, middle := (low + high) // 2)
                low, high = (middle, high) if fits() else (low, middle)
            self._open(root, low)
        waiting = deque(root.members or ())
        while waiting:
            member = waiting.popleft()
            name = member.ref.name
            if name in self.model.block and not member.start and name not in self.apart and not member.ref.negated:
                count = len(inputs_of(self.model, name))
                if count <= MOST_MEMBERS:
                    self._open(member, count)
                    if fits():
                        waiting += member.members or ()
                    else:
                        member.hold(None)
        return root

    def figures(self, part: Part, is_entered: bool) -> list[Figure]:
        """It has one shape. `is_entered` if a transfer leads here."""
        top = (transfers.HIGH + 3) * is_entered
        inside = self._drawn(self._grown(part, self.height - top), self.width)
        width, level = inside.figure.width + 2 * END, top + inside.entry
        figure = Figure("Block diagram", part.name, width, top + inside.figure.height, part=part)
        figure.include(inside.figure, END, top)
        for x, edge, is_wired in ((2.5, END, inside.is_entered), (width - 2.5, width - END, inside.is_left)):
            if is_wired:
                figure.wire((x, level), (edge, level))
                figure.dot(x, level, 2.2)
        if is_entered:
            middle, text = END + transfers.WIDE / 2, END + transfers.WIDE + 4
            transfers.triangle(figure, part, middle, 0)
            figure.wire((middle, transfers.HIGH), (middle, top))
            figure.marks.append(Pointer(text, transfers.HIGH - LEADING, width - text, LEADING, part, "from"))
        return [figure]
