"""Variable orders to try. None is best: on the Aralia trees the winner beats the loser by factors of thousands, in both
directions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..logic.graph import TABLE, TRUE
from .circuit import Cone

Key = Callable[[int], Any]
_PULLS = 30


def _starts(cone: Cone, key: Key) -> list[int]:
    return sorted((root >> 1 for root in cone.roots if root > TRUE), key=key)[::-1]


def _inputs(cone: Cone, node: int, key: Key) -> list[int]:
    """Last to be visited first. A table's inputs are in the one order that suits it."""
    inputs = cone.below.get(node, [])
    return (inputs if cone.graph.kind[node] == TABLE else sorted(inputs, key=key))[::-1]


def _depth_first(cone: Cone, key: Key) -> list[int]:
    seen: dict[int, None] = {}
    pending = _starts(cone, key)
    while pending:
        node = pending.pop()
        if node not in seen:
            seen[node] = None
            pending += _inputs(cone, node, key)
    return [node for node in seen if node not in cone.below]


def _interleaved(cone: Cone, key: Key) -> list[int]:
    """Depth first, but a new leaf goes right behind the last that was passed, not to the end (Fujii, Ootomo and Hori,
    1993). So the trains of a second system fall in beside the supports that they share with the first."""
    following, last_under = {0: 0}, dict[int, int]()
    pending, last = _starts(cone, key), 0
    while pending:
        node = pending.pop()
        if node < 0:
            last_under[~node] = last
        elif node in last_under:
            last = last_under[node]
        elif node in cone.below:
            pending += [~node, *_inputs(cone, node, key)]
        else:
            following[node], following[last] = following[last], node
            last = last_under[node] = node
    order = [following[0]]
    while order[-1]:
        order.append(following[order[-1]])
    return order[:-1]


def _pulled_together(cone: Cone, start: list[int]) -> list[int]:
    """Each node moves to the mean of its gates' centres, again and again (FORCE: Aloul, Markov and Sakallah, 2003).
    A walk lays out one system after another, and then must remember all that they share; this does not."""
    row = {node: index for index, node in enumerate([*start, *cone.gates])}
    places = list(map(float, range(len(start))))
    for gate in cone.gates:
        places.append(sum(places[row[child]] for child in cone.below[gate]) / len(cone.below[gate]))
    pins = [(index, row[node]) for index, gate in enumerate(cone.gates) for node in (gate, *cone.below[gate])]
    (gates, nodes), place = np.array(pins).T, np.array(places)
    pins_of_gate, pins_of_node = np.bincount(gates), np.bincount(nodes, minlength=len(row)).clip(1)
    for _ in range(_PULLS):
        centres = np.bincount(gates, place[nodes]) / pins_of_gate
        pulled = np.bincount(nodes, centres[gates], len(row)) / pins_of_node
        place[np.argsort(pulled, kind="stable")] = np.arange(len(row))
    return [start[index] for index in np.argsort(place[: len(start)], kind="stable").tolist()]


def orders(cone: Cone) -> Iterator[list[int]]:
    size = dict.fromkeys(cone.users, 1.0)  # leaves, were the graph unfolded into a tree
    height, users = dict.fromkeys(cone.users, 0), cone.users
    for gate in cone.gates:
        size[gate] = min(sum(size[child] for child in cone.below[gate]), 1e300)
        height[gate] = 1 + max(height[child] for child in cone.below[gate])
    keys: tuple[Key, ...] = (
        lambda node: (size[node], -users[node]),
        lambda node: (-size[node], -users[node]),
        lambda node: (-users[node], size[node]),
        lambda node: (-users[node], -size[node]),
        lambda node: (node in cone.below, -height[node], -users[node]),
        lambda node: node,
    )
    walks = []
    for key in keys:
        walks.append(_depth_first(cone, key))
        yield walks[-1]
    yield _interleaved(cone, keys[1])
    is_pullable = cone.gates and all(cone.graph.kind[gate] != TABLE for gate in cone.gates)
    for walk in walks[:3] if is_pullable else ():
        yield _pulled_together(cone, walk)
