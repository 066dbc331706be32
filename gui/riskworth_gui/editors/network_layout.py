"""Places a network: each junction is an upright bar in a column of its own, and each link runs along a lane."""

from __future__ import annotations

import random
from functools import lru_cache

import numpy as np

Ends = tuple[tuple[str, str], ...]
MOST_SEARCHED = 40


def _columns(ends: Ends) -> list[str]:
    """From `in` to `out` by their potential, were every link a resistor."""
    inner = [name for name in dict.fromkeys(name for pair in ends for name in pair) if name not in ("in", "out")]
    place = {name: index for index, name in enumerate(inner)}
    matrix, pull = 1e-6 * np.eye(len(inner)), np.full(len(inner), 0.5e-6)
    for here, there in (*ends, *(pair[::-1] for pair in ends)):
        if here in place and here != there:
            matrix[place[here], place[here]] += 1
            pull[place[here]] += there == "out"
            if there in place:
                matrix[place[here], place[there]] -= 1
    potential = np.linalg.solve(matrix, pull).round(4) if len(inner) < 1500 else np.arange(len(inner))
    return ["in", *(inner[index] for index in np.argsort(potential, kind="stable")), "out"]


def _lanes(spans: list[tuple[int, int]], order: list[int]) -> list[int]:
    """Each link, in turn, goes just below whatever it would overlap."""
    depth, lanes = [0] * (max(b for _, b in spans) + 1), [0] * len(spans)
    for link in order:
        a, b = spans[link][0], max(spans[link][1], spans[link][0] + 1)
        lanes[link] = max(depth[a:b])
        depth[a:b] = [lanes[link] + 1] * (b - a)
    return lanes


def _untidiness(spans: list[tuple[int, int]], lanes: list[int]) -> float:
    used: dict[int, list[int]] = {}
    for (a, b), lane in zip(spans, lanes, strict=True):
        used.setdefault(a, []).append(lane)
        used.setdefault(b, []).append(lane)
    bars = {column: (min(touched), max(touched)) for column, touched in used.items()}
    crossings = sum(
        a < c < b and low <= lane <= high
        for (a, b), lane in zip(spans, lanes, strict=True)
        for c, (low, high) in bars.items()
    )
    return 10 * crossings + max(lanes) + 0.01 * sum(high - low for low, high in bars.values())


@lru_cache(maxsize=256)
def place_network(ends: Ends) -> tuple[list[str], list[tuple[int, int]], list[int]]:
    """The junctions from left to right, and each link's two columns and its lane."""
    columns = _columns(ends)
    place = {name: index for index, name in enumerate(columns)}
    spans = [(min(place[a], place[b], len(columns) - 2), max(place[a], place[b])) for a, b in ends]
    if not spans:
        return columns, [], []
    order, rng = list(range(len(spans))), random.Random(0)
    least = _untidiness(spans, _lanes(spans, order)) if len(spans) <= MOST_SEARCHED else 0.0
    for _ in range(min(60 * len(spans), 6000 // len(spans)) if least >= 10 else 0):
        tried = order.copy()
        tried.insert(rng.randrange(len(order)), tried.pop(rng.randrange(len(order))))
        if (cost := _untidiness(spans, _lanes(spans, tried))) <= least:
            order, least = tried, cost
    return columns, spans, _lanes(spans, order)
