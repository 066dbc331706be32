"""The order in which a network's links are decided. The work grows exponentially with the junctions in play."""

from __future__ import annotations

from collections import deque
from itertools import accumulate

TERMINALS = ("in", "out")
Neighbours = dict[str, dict[str, None]]


def _outwards(neighbours: Neighbours) -> dict[str, int]:
    rank, queue = {"in": 0}, deque(["in"])
    while queue:
        for junction in neighbours.get(queue.popleft(), ()):
            if junction not in rank:
                rank[junction] = len(rank)
                queue.append(junction)
    return rank


def _thriftily(neighbours: Neighbours) -> dict[str, int]:
    """Next comes the junction that leaves the fewest in play. It follows one train to its end before the next."""
    rank, waiting = dict[str, int](), dict.fromkeys(TERMINALS)
    unplaced = {junction: len(others) for junction, others in neighbours.items()}

    def growth(junction: str) -> int:
        closed = (other in rank and unplaced[other] == 1 and other not in TERMINALS for other in neighbours[junction])
        return (unplaced[junction] > 0) - sum(closed)

    while waiting:
        junction = TERMINALS[len(rank)] if len(rank) < 2 else min(waiting, key=growth)
        del waiting[junction]
        rank[junction] = len(rank)
        for other in neighbours.get(junction, ()):
            unplaced[other] -= 1
            waiting |= {} if other in rank else {other: None}
    return rank


def _work(ends: list[tuple[str, str]]) -> float:
    changes = [0] * (len(ends) + 1)
    first = {junction: step for step, pair in reversed(list(enumerate(ends))) for junction in pair}
    for junction, last in {junction: step for step, pair in enumerate(ends) for junction in pair}.items():
        changes[first[junction]] += junction not in TERMINALS
        changes[last] -= junction not in TERMINALS
    return sum(3.0 ** min(width, 200) for width in accumulate(changes))


def sweep_order(ends: list[tuple[str, str]]) -> list[int]:
    """The places of the links that matter at all, in the best of three orders."""
    neighbours: Neighbours = {}
    for start, end in (pair for pair in ends if pair[0] != pair[1]):
        neighbours.setdefault(start, {})[end] = neighbours.setdefault(end, {})[start] = None
    outwards, thrifty = _outwards(neighbours), _thriftily(neighbours)
    places = [place for place, (start, end) in enumerate(ends) if start in outwards and start != end]
    orders = (
        sorted(places, key=lambda place: sorted((rank[junction] for junction in ends[place]), reverse=by_later))
        for rank, by_later in ((outwards, False), (outwards, True), (thrifty, True))
    )
    return min(orders, key=lambda order: _work([ends[place] for place in order]))
