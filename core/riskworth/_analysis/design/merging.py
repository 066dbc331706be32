"""Merges the choices inside each independent piece of the logic into one decision, which keeps only the ways to build
that piece that no other way beats. Series and parallel systems end as a single decision."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..._engine import Piece, collapsed
from ..._runtime import Job
from .pareto import unbeaten
from .space import Decision, Dependence, Space

_MOST_WAYS, _MOST_VALUES = 6_000_000, 12_000_000


class _Merger:
    def __init__(
        self, space: Space, most_cost: int, most_weight: int | None, must_end: Callable[[], bool], job: Job
    ) -> None:
        self.space = replace(
            space, decisions=list(space.decisions), rows=dict(space.rows), directions=space.directions.copy()
        )
        self.most_cost, self.most_weight, self.must_end, self.job = most_cost, most_weight, must_end, job
        self.rows_of = {decision: set[int]() for decision in space.decisions}
        for row, table in space.rows.items():
            for decision in table.decisions:
                self.rows_of[decision].add(row)

    def solve(self, piece: Piece) -> int | None:
        space = self.space
        decisions = list(dict.fromkeys(each for row in sorted(piece.varying) for each in space.rows[row].decisions))
        ways = math.prod(map(len, decisions))
        if ways > _MOST_WAYS or any(not self.rows_of[each] <= piece.varying for each in decisions) or self.must_end():
            return None
        directions = {int(space.directions[row]) * piece.signs[row] for row in piece.varying}
        is_large = not piece.is_product and ways * len(piece.signs) > _MOST_VALUES
        if directions not in ({1}, {-1}) or is_large or not space.timed.isdisjoint(piece.signs):
            return None
        self.job.step("Merging the choices of independent parts")
        along = dict(zip(decisions, np.ix_(*(np.arange(len(each)) for each in decisions)), strict=True))
        of_rows = {row: (space.fixed.p[row, 0], space.fixed.q[row, 0]) for row in piece.signs}
        for row in piece.varying:
            taken = tuple(along[each] for each in space.rows[row].decisions)
            of_rows[row] = space.rows[row].p[..., 0][taken], space.rows[row].q[..., 0][taken]
        if (chances := piece.chances(of_rows, self.job)) is None:
            return None
        cost, weight = (
            np.ravel(sum(getattr(each, key)[along[each]] for each in decisions)) for key in ("cost", "weight")
        )
        kept = np.flatnonzero((cost <= self.most_cost) & (self.most_weight is None or weight <= self.most_weight))
        if not len(kept):
            return None
        p, q = (each.ravel()[kept] for each in chances)
        direction = directions.pop()
        with np.errstate(all="ignore"):
            badness = np.minimum(np.abs(p / q if direction > 0 else q / p), 1e308)
        best = unbeaten(cost[kept], weight[kept] * (self.most_weight is not None), badness)
        options = np.unravel_index(kept[best], [len(each) for each in decisions])
        picks = np.hstack([each.picks[taken] for each, taken in zip(decisions, options, strict=True)])
        merged = Decision([c for each in decisions for c in each.choices], picks, cost[kept[best]], weight[kept[best]])
        return self._replace(piece, decisions, Dependence((merged,), p[best, None], q[best, None]), direction)

    def _replace(self, piece: Piece, decisions: list[Decision], table: Dependence, direction: int) -> int:
        space, row = self.space, min(piece.varying)
        for each in piece.varying:
            del space.rows[each]
        space.rows[row], space.directions[row], self.rows_of[table.decisions[0]] = table, direction, {row}
        space.decisions = [*(each for each in space.decisions if each not in decisions), *table.decisions]
        return row


def merged(space: Space, most_cost: int, most_weight: int | None, must_end: Callable[[], bool], job: Job) -> Space:
    merger = _Merger(space, most_cost, most_weight, must_end, job)
    with space.evaluator.lock:
        evaluator = collapsed(space.evaluator, set(space.rows), merger.solve, job)
    return space if evaluator.diagram.bounded else replace(merger.space, evaluator=evaluator)
