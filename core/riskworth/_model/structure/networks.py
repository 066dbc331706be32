"""A network block as Boolean logic, without listing its paths.

Links are decided one at a time. All that the decided ones matter for is which of the junctions still in play they
join, so states that agree on that are merged.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from typing import Protocol

from ..._runtime import Job
from ..graphs import post_order
from ..problems import ModelError
from ..rows import Link

FALSE, TRUE = 0, 1
MAX_STATES = 1_000_000

Wire = tuple[str, str, int, bool]
"""From, to, the literal that says the link works, and whether it is one way."""

State = frozenset[tuple[str, str]]
"""The pairs of junctions between which a working path is known."""


class Gates(Protocol):
    """Makes gates over literals, of which 0 is false and 1 true."""

    def all_of(self, literals: Iterable[int]) -> int: ...

    def any_of(self, literals: Iterable[int]) -> int: ...


def junction(name: str) -> str:
    """Junctions match ignoring case."""
    return name.casefold()


def joined(links: list[Link]) -> set[str]:
    """The junctions that can be reached from `in` while everything works."""
    onward: dict[str, list[str]] = {}
    for link in links:
        onward.setdefault(junction(link.start), []).append(junction(link.end))
        if not link.one_way:
            onward.setdefault(junction(link.end), []).append(junction(link.start))
    return set(post_order(["in"], lambda place: onward.get(place, ())))


def _in_sweep_order(wires: list[Wire]) -> list[Wire]:
    """Outwards from the input, which keeps few junctions in play at a time."""
    neighbours: dict[str, list[str]] = {}
    for start, end, _, _ in wires:
        neighbours.setdefault(start, []).append(end)
        neighbours.setdefault(end, []).append(start)
    rank, queue = {"in": 0}, deque(["in"])
    while queue:
        for junction in neighbours.get(queue.popleft(), ()):
            if junction not in rank:
                rank[junction] = len(rank)
                queue.append(junction)
    return sorted((wire for wire in wires if wire[0] in rank), key=lambda w: sorted((rank[w[0]], rank[w[1]])))


def _joined(state: State, start: str, end: str) -> State:
    sources = [start, *(a for a, b in state if b == start)]
    sinks = [end, *(b for a, b in state if a == end)]
    return state | {(a, b) for a in sources for b in sinks if a != b}


def _trimmed(state: State, live: set[str]) -> State | int:
    if ("in", "out") in state:
        return TRUE
    reached = {"in", *(b for a, b in state if a == "in")}
    if not reached & live:
        return FALSE
    kept = {(a, b) for a, b in state if a == "in" and b in live}
    return frozenset(kept | {(a, b) for a, b in state if a in live and (b in live or b == "out") and a != "out"
                             and a not in reached and b not in reached})  # fmt: skip


def works(graph: Gates, name: str, wires: list[Wire], job: Job) -> int:
    """The literal that is true while working links lead from `in` to `out`."""
    wires = _in_sweep_order(wires)
    last = {junction: step for step, wire in enumerate(wires) for junction in wire[:2]}
    layers: list[dict[State, tuple[State | int, State | int]]] = []
    states: list[State] = [frozenset()]
    live, total = set[str](), 0
    for step, (start, end, _, one_way) in enumerate(wires):
        live = {junction for junction in live | {start, end} if last[junction] > step}
        layer = {}
        for state in states:
            job.check()
            linked = _joined(state, start, end)
            layer[state] = _trimmed(state, live), _trimmed(linked if one_way else _joined(linked, end, start), live)
        layers.append(layer)
        states = list(dict.fromkeys(s for pair in layer.values() for s in pair if not isinstance(s, int)))
        total += len(states)
        if total > MAX_STATES:
            raise ModelError(f"the network '{name}' is too densely meshed to solve; split it into smaller blocks")
    literal: dict[State | int, int] = {FALSE: FALSE, TRUE: TRUE}
    for wire, layer in zip(reversed(wires), reversed(layers), strict=True):
        # A working link never hurts, so "works ∧ with ∨ without" needs no negation.
        literal = {FALSE: FALSE, TRUE: TRUE} | {
            state: literal[without]
            if literal[without] == literal[with_link]
            else graph.any_of([graph.all_of([wire[2], literal[with_link]]), literal[without]])
            for state, (without, with_link) in layer.items()
        }
    return literal.get(frozenset(), FALSE)
