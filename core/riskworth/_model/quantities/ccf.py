"""Common-cause groups as independent events, one for each subset of members that can fail together."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import combinations
from math import comb

import numpy as np

from ..rows import CcfGroup
from .laws import Number

MAX_MEMBERS = 12
"""Beyond this only the beta model is offered: the others make 2ⁿ − 1 events."""


def factors_needed(group: CcfGroup) -> int:
    size = len(group.members)
    return {"beta": 1, "mgl": size - 1}.get(group.model, size)


def subsets(group: CcfGroup) -> list[tuple[str, ...]]:
    size = len(group.members)
    orders = (1, size) if group.model == "beta" else range(1, size + 1)
    return [subset for order in orders for subset in combinations(group.members, order)]


def made_name(group: CcfGroup, subset: Sequence[str]) -> str:
    return f"{group.name}[{'+'.join(subset)}]"


def shares(model: str, size: int, factors: Sequence[Number]) -> dict[int, Number]:
    """Q_k / Q for each order k."""
    if model == "beta":
        return {1: 1 - factors[0], size: factors[0]}
    if model == "phi":
        return dict(enumerate(factors, start=1))
    ways = {k: comb(size - 1, k - 1) for k in range(1, size + 1)}
    if model == "mgl":
        by_order, reached = {}, 1.0
        for k, onward in enumerate([*factors, 0.0], start=1):
            by_order[k] = reached * (1 - onward) / ways[k]
            reached = reached * onward
        return by_order
    if model == "alpha-staggered":
        return {k: factors[k - 1] / ways[k] for k in ways}
    total = sum(k * factors[k - 1] for k in ways)
    return {k: k * factors[k - 1] / (ways[k] * total) for k in ways}


def made_probability(share: Number, total: Number, alone: bool) -> Number:
    """A made event's part of the members' total Q. A member with Q = 1 has failed, so its own event is certain; a Q
    above 1 is passed on there, for the caller to clip and report."""
    return np.where(total >= 1, total if alone else share, share * total)


def deciding_members(group: CcfGroup, subset: Sequence[str]) -> list[str]:
    """Whose totals `among_unequal` takes, and in which order."""
    return [*subset, *(member for member in group.members if len(subset) == 1 and member not in subset)]


def among_unequal(by_order: Mapping[int, Number], order: int, totals: Sequence[Number]) -> Number:
    """What members share follows the least Q among them, and a member's own event is what remains of its Q."""
    if order > 1:
        return made_probability(by_order[order], reduce(np.minimum, totals), alone=False)
    total, *others = np.broadcast_arrays(*totals)
    unshared = sum(
        share * comb(len(others) - place - 1, size - 2) * np.maximum(total - np.maximum(other, 0.0), 0.0)
        for size, share in by_order.items()
        if size > 1
        for place, other in enumerate(np.sort(others, axis=0))
    )
    return np.where(total >= 1, total, by_order[1] * total + unshared)
