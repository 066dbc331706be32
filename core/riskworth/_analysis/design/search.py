"""Branch and bound for the whole front of cost against risk.

Designs that share their first decisions are dropped together once none of them can enter the front. For any prices of
cost and weight, the relaxation gives the least that risk plus their priced cost and weight can be. Every gap in the
front that is known so far has to be ruled out at some price.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate
from operator import mul
from typing import NamedTuple

import numpy as np

from ..._runtime import Job
from .pareto import SAME_RISK, front_of
from .relaxation import Bound, Relaxation
from .space import Space

_FEW_DESIGNS = 3000
_PRICES, _MOST_GAPS = 20, 1500
_MOST_NEIGHBOURS, _MOST_ROUNDS = 60_000, 40


class Found(NamedTuple):
    """If the search was ended early, designs that it did not see have at least `open_risk`, and acceptable ones cost at
    least `open_cost`."""

    picks: np.ndarray
    is_complete: bool
    open_risk: float
    open_cost: float


class _Open(NamedTuple):
    designs: np.ndarray
    least_risk: np.ndarray
    least_cost: np.ndarray


def _ordered(space: Space, job: Job) -> Space:
    """First the decisions that move the risk most for each option. Those that loosen the bounds while they are open,
    by sharing an event or because the risk is not monotone in it, count ten times."""
    middle = {
        row: (t.p.reshape(-1, t.p.shape[-1]).mean(0), t.q.reshape(-1, t.q.shape[-1]).mean(0))
        for row, t in space.rows.items()
    }
    slopes = np.abs(space.evaluator.slopes(*space.columns(1, middle), job).birnbaum) * space.shares
    reach, tied = dict.fromkeys(space.decisions, 0.0), dict.fromkeys(space.decisions, False)
    for row, table in space.rows.items():
        for axis, decision in enumerate(table.decisions):
            moved = float((np.ptp(table.p, axis=axis).reshape(-1, table.p.shape[-1]).mean(0) * slopes[row]).sum())
            reach[decision] += moved
            tied[decision] |= len(table.decisions) > 1 or not space.directions[row]
    return replace(
        space, decisions=sorted(space.decisions, key=lambda each: -reach[each] * (1 + 9 * tied[each]) / len(each))
    )


class Search:
    def __init__(self, space: Space, most_cost: int, most_weight: int | None, p0: float | None, job: Job) -> None:
        self.space = _ordered(space, job)
        self.most_cost, self.p0, self.job = most_cost, p0, job
        self.weight_binds = most_weight is not None
        self.most_weight = (
            sum(int(each.weight.max()) for each in space.decisions) if most_weight is None else most_weight
        )
        self.front, self.risks = np.zeros((0, len(space.decisions)), np.int32), np.zeros(0)
        self.costs = self.weights = np.zeros(0, np.int64)
        self.relaxation = Relaxation(self.space, job)
        self.prices = np.zeros((1, 2))

    def _within(self, designs: np.ndarray) -> np.ndarray:
        (cost, weight), rest = self.space.totals(designs), self.space.decisions[designs.shape[1] :]
        cost, weight = cost + sum(each.cost.min() for each in rest), weight + sum(each.weight.min() for each in rest)
        return designs[(cost <= self.most_cost) & (weight <= self.most_weight)]

    def _admit(self, designs: np.ndarray) -> np.ndarray:
        """Gives those that entered the front."""
        known, designs = len(self.front), self._within(designs)
        news: list[np.ndarray] = [designs, self.space.risks(designs, self.job), *self.space.totals(designs)]
        olds: list[np.ndarray] = [self.front, self.risks, self.costs, self.weights]
        designs, risks, costs, weights = (np.concatenate(pair) for pair in zip(olds, news, strict=True))
        kept = front_of(costs, risks, weights)
        self.front, self.risks, self.costs, self.weights = designs[kept], risks[kept], costs[kept], weights[kept]
        return designs[kept[kept >= known]]

    def _set_prices(self, risk_per_cost: np.ndarray) -> None:
        """Weight is priced about as cost is, for the same share of all that could be spent."""
        slopes, decisions = risk_per_cost[risk_per_cost > 0], self.space.decisions
        if not len(slopes):
            return
        ladder = np.geomspace(max(slopes.min(), 1e-12 * slopes.max()), slopes.max(), _PRICES)
        rate = (1 + sum(np.ptp(each.cost) for each in decisions)) / (1 + sum(np.ptp(each.weight) for each in decisions))
        mixes = [(1, 0), (0, rate), (1, rate), (1, rate / 3), (1 / 3, rate)] if self.weight_binds else [(1, 0)]
        self.prices = np.vstack([[0.0, 0.0], *(np.outer(ladder, mix) for mix in mixes)])

    def _priced(self, place: int, bound: Bound) -> np.ndarray:
        """By option, design and price."""
        decision = self.space.decisions[place]
        spent = np.column_stack([decision.cost, decision.weight]) @ self.prices.T
        return spent[:, None] + (bound.rises[place].T[:, :, None] if place in bound.rises else 0.0)

    def _seed(self, must_end: Callable[[], bool]) -> None:
        """A good front to start from: the best designs at each price, improved one decision at a time."""
        decisions, root = self.space.decisions, self.relaxation.of(np.zeros((1, 0), np.int32))
        self._set_prices(
            np.array([np.ptp(rise) / (np.ptp(decisions[place].cost) or 1) for place, rise in root.rises.items()])
        )
        cheapest = [np.lexsort((each.weight, each.cost))[0] for each in decisions]
        lightest = [np.lexsort((each.cost, each.weight))[0] for each in decisions]
        at_prices = np.column_stack([self._priced(place, root)[:, 0].argmin(axis=0) for place in range(len(decisions))])
        fresh = self._admit(np.vstack([cheapest, lightest, at_prices]).astype(np.int32))
        places = np.repeat(np.arange(len(decisions)), [len(each) for each in decisions])
        options = np.concatenate([np.arange(len(each)) for each in decisions])
        most = max(1, min(_MOST_NEIGHBOURS, 12 * self.space.batch) // len(places))
        for _ in range(_MOST_ROUNDS):
            if not len(fresh) or must_end():
                break
            self.job.step("Looking for good designs")
            neighbours = np.repeat(fresh[:: -(-len(fresh) // most), None], len(places), axis=1)
            neighbours[:, np.arange(len(places)), places] = options
            fresh = self._admit(neighbours.reshape(-1, len(decisions)))
        self._set_prices(-np.diff(self.risks) / np.diff(self.costs))

    def _promising(self, designs: np.ndarray) -> _Open:
        """A gap is the most cost, and the most risk, with which a design would enter the front."""
        bound, (cost, weight) = self.relaxation.of(designs), self.space.totals(designs)
        open_places = range(designs.shape[1], len(self.space.decisions))
        least = bound.floor[:, None] + np.column_stack([cost, weight - self.most_weight]) @ self.prices.T
        for place in open_places:
            least = least + self._priced(place, bound).min(axis=0)
        per_cost = self.prices[:, 0]
        least -= 1e-14 * (self.prices @ [self.most_cost, self.most_weight])  # for rounding
        cost = cost + sum(self.space.decisions[place].cost.min() for place in open_places)
        gap_costs = np.append(self.costs - 1, self.most_cost)
        gap_risks = np.append(np.inf, self.risks * (1 - SAME_RISK))
        firsts = np.arange(0, len(gap_costs), -(-len(gap_costs) // _MOST_GAPS))
        gap_costs, gap_risks = np.maximum.reduceat(gap_costs, firsts), gap_risks[firsts]
        is_open = cost[:, None] <= gap_costs
        for price, column in zip(per_cost, least.T, strict=True):
            is_open &= column[:, None] < gap_risks + price * gap_costs
        kept = is_open.any(axis=1)
        least, cost = least[kept], cost[kept]
        if self.p0 is not None:
            with np.errstate(all="ignore"):
                cost = np.fmax(cost, np.fmax.reduce(np.floor((least - self.p0) / per_cost), axis=1))
        return _Open(designs[kept], (least - per_cost * self.most_cost).max(axis=1), cost)

    def run(self, must_end: Callable[[], bool]) -> Found:
        decisions, is_small = self.space.decisions, self.space.size <= _FEW_DESIGNS or len(self.space.decisions) == 1
        if not is_small:
            self._seed(must_end)
        root = self._within(np.zeros((1, 0), np.int32))
        stack = [_Open(root, np.zeros(len(root)), np.zeros(len(root))) if is_small else self._promising(root)]
        share_at = list(accumulate((1 / len(each) for each in decisions), mul, initial=1.0))
        while (stack := [each for each in stack if len(each.designs)]) and (is_small or not must_end()):
            left = sum(len(each.designs) * share_at[each.designs.shape[1]] for each in stack)
            self.job.step("Searching the designs", 1 - min(left, 1.0))
            whole = stack.pop()
            decision = decisions[depth := whole.designs.shape[1]]
            take = max(1, min(self.space.batch, 4000) // len(decision))
            stack.append(_Open(*(each[take:] for each in whole)))
            parents = whole.designs[:take]
            options = np.tile(np.arange(len(decision), dtype=np.int32), len(parents))
            children = self._within(np.column_stack([np.repeat(parents, len(decision), axis=0), options]))
            if depth + 1 == len(decisions):
                self._admit(children)
            elif is_small:
                stack.append(_Open(children, *np.zeros((2, len(children)))))
            else:
                batch = self.space.batch
                stack += [self._promising(children[first : first + batch]) for first in range(0, len(children), batch)]
        open_risk, open_cost = (min((float(each[side].min()) for each in stack), default=math.inf) for side in (1, 2))
        return Found(self.space.picks(self.front), not stack, open_risk, open_cost)
