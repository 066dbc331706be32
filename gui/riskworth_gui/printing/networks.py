"""Draws some or all of a network's links. Each junction is a named upright bar, and each link runs along a lane."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import accumulate
from typing import NamedTuple

from riskworth._model import ModelData, junction, links_of

from ..editors.network_layout import place_network
from .lettering import LEADING
from .marks import Figure
from .wording import Wording

GAP, LANE_GAP, NAME = 9.0, 6.0, 48.0


class Wired(NamedTuple):
    """A figure whose wires enter at the left and leave at the right, both at the height `entry`."""

    figure: Figure
    entry: float
    is_entered: bool = True
    is_left: bool = True


def _ends(model: ModelData, name: str) -> tuple[tuple[str, str], ...]:
    return tuple((junction(link.start), junction(link.end)) for link in links_of(model, name))


def link_order(model: ModelData, name: str) -> list[int]:
    """From `in` to `out`, so that links which follow each other share junctions."""
    spans = place_network(_ends(model, name))[1]
    return sorted(range(len(spans)), key=spans.__getitem__)


def draw_network(wording: Wording, name: str, members: Mapping[int, Wired], further: Figure | None) -> Wired:
    """`members` are by their link's place in the network. `further` leads to the links that are not among them."""
    links, ends = links_of(wording.model, name), _ends(wording.model, name)
    order, _, whole_lanes = place_network(ends)
    spelling = {junction(end): end for place in members for end in (links[place].start, links[place].end)}
    loops = {ends[place][0] for place in members if ends[place][0] == ends[place][1]}
    columns = [end for end in order if end in spelling for _ in range(1 + (end in loops))]
    spans, lanes, depth = dict[int, tuple[int, int]](), dict[int, int](), [0] * len(columns)
    for place in sorted(members, key=whole_lanes.__getitem__):
        a, b = sorted(map(columns.index, ends[place]))
        spans[place] = a, b = a, max(b, a + 1)
        lanes[place] = max(depth[a:b])
        depth[a:b] = [lanes[place] + 1] * (b - a)
    widths, above, below = [NAME + 4] * (len(columns) - 1), [0.0] * max(depth), [0.0] * max(depth)
    for place, member in members.items():
        gap, lane = spans[place][0], lanes[place]
        widths[gap] = max(widths[gap], member.figure.width + 2 * GAP + 4)
        above[lane], below[lane] = max(above[lane], member.entry), max(below[lane], member.figure.height - member.entry)
    names = [wording.lines(spelling[end], NAME) for end in columns]
    halves = [max((wording.lettering.width(line.text) for line in lines), default=0.0) / 2 for lines in names]
    head, xs = LEADING * max(map(len, names)), list(accumulate(widths, initial=max(halves[0], 2.0)))
    tops = list(accumulate((a + b + LANE_GAP for a, b in zip(above, below, strict=True)), initial=head + 3))
    figure = Figure(width=xs[-1] + max(halves[-1], 2.0), height=tops[-1] - LANE_GAP)
    touched: list[list[float]] = [[] for _ in columns]
    for place, member in members.items():
        (a, b), y = spans[place], tops[lanes[place]] + above[lanes[place]]
        left = (xs[a] + xs[a + 1] - member.figure.width) / 2
        figure.include(member.figure, left, y - member.entry)
        figure.wire((xs[a], y), (left, y))
        figure.wire((left + member.figure.width, y), (xs[b], y))
        if links[place].one_way:
            forward = columns[a] == ends[place][0]
            figure.arrow(left - (1.5 if forward else 7), y, "right" if forward else "left")
        for column in (a, b):
            touched[column].append(y)
            figure.dot(xs[column], y)
    entry = (tops[0] + above[0] + tops[-2] + above[-1]) / 2
    is_entered, is_left = columns[0] == "in", columns[-1] == "out"
    for column, edge, is_wired in ((0, 0.0, is_entered), (-1, figure.width, is_left)):
        if is_wired:
            touched[column].append(entry)
            figure.wire((edge, entry), (xs[column], entry))
    for x, heights, lines, half in zip(xs, touched, names, halves, strict=True):
        figure.write(lines, x - half, head - LEADING * len(lines), 2 * half, "centre")
        figure.wire((x, head + 1), (x, min(heights)), style="guide")
        figure.wire((x, min(heights)), (x, max(heights)), style="bar")
    if further:
        figure.include(further, 0, figure.height + LANE_GAP)
        figure.height += LANE_GAP + further.height
    return Wired(figure, entry, is_entered, is_left)
