"""Bounds on a change and on its parts, from the logic below the true one and the logic above it."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from itertools import combinations

import numpy as np

from ..._runtime import Job
from ..averaging.event_values import Columns, mean_over
from ..ranges import Range
from ..study import Study
from .box import FactorBox, steps

MOST_CORNERS = 100_000


def birnbaum_range(study: Study, place: Columns, job: Job) -> Range:
    """Of each independent event. The gap between the two logics is an event too, which occurs with probability G. The
    true logic adds some part of it to the lower one, which moves B by no more than G⁺ up and G⁻ down."""
    evaluator = study.evaluator
    below, above = (
        side.slopes(place.p, place.q, job, point=not study.values.grid) for side in (evaluator, evaluator.upper)
    )
    low, high, p, q = below.birnbaum, above.birnbaum, place.p, place.q
    gap, rounding = above.risk - below.risk, 1e-10 * (above.risk + np.abs(low) + np.abs(high))
    is_initiator = np.array([[basic.kind == "initiator"] for basic in evaluator.basic_events])
    least = np.where(is_initiator, low, low - (gap - p * (high - low))) - rounding
    most = np.where(is_initiator, high, low + (gap + q * (high - low))) + rounding
    directions = evaluator.directions()
    lowers, raises = evaluator.relevant & (directions <= 0), evaluator.relevant & (directions >= 0)
    return Range(least, most).clip(np.where(lowers, -np.inf, 0.0)[:, None], np.where(raises, np.inf, 0.0)[:, None])


class BoxBounds:
    def __init__(self, study: Study, box: FactorBox, job: Job) -> None:
        self.study, self.box, self.job = study, box, job
        self._above = copy(box)
        self._above.evaluator = study.evaluator.upper
        self.before, self.after = self._corners([[]])[0], self._corners([[]], inverted=True)[0]
        relevant, directions = study.evaluator.relevant, study.evaluator.directions()
        self._can_lower, self._can_raise = (
            np.bincount(box.factor_of, relevant & (box.rises & (ways <= 0) | box.falls & (ways >= 0)), len(box.names))
            > 0
            for ways in (directions, -directions)
        )

    def _corners(self, subsets: Sequence[Sequence[int]] | np.ndarray, inverted: bool = False) -> Range:
        low, high = (side.corners(subsets, self.job, inverted)[0] for side in (self.box, self._above))
        return Range.around(low, high, np.inf if self.study.evaluator.is_frequency else 1.0)

    @property
    def delta(self) -> Range:
        least, most = -np.inf if self._can_lower.any() else 0.0, np.inf if self._can_raise.any() else 0.0
        return (self.after - self.before).clip(least, most)

    def effect(self, total: bool = False) -> Range:
        """Each factor's individual effect, or its total one."""
        box, groups = self.box, np.flatnonzero(self.box.moves > 1)

        def work(start: Columns, end: Columns) -> list[np.ndarray]:
            changes = birnbaum_range(self.study, end if total else start, self.job).times(steps(start, end))
            return [changes.low, changes.high]

        effects = Range(*mean_over(work, self.job, box.start, box.end))[box.only, 0].times(1.0 * (box.moves == 1))
        corners = self._corners(groups[:, None], inverted=total)
        of_groups = self.after - corners if total else corners - self.before
        effects.low[groups], effects.high[groups] = of_groups.low, of_groups.high
        return effects.clip(np.where(self._can_lower, -np.inf, 0.0), np.where(self._can_raise, np.inf, 0.0))

    def terms(self, subsets: Sequence[Sequence[int]]) -> Range:
        """Each corner of a term is taken at its worst. Terms with more corners than can be visited get no bounds."""
        signed: dict[int, list[tuple[tuple[int, ...], int]]] = {}
        room, bounds = MOST_CORNERS, Range(np.full(len(subsets), -np.inf), np.full(len(subsets), np.inf))
        individual = self.effect()
        for row, factors in enumerate(subsets):
            if len(factors) == 1:
                bounds.low[row], bounds.high[row] = individual.low[factors[0]], individual.high[factors[0]]
            elif not self.box.moves[list(factors)].all():
                bounds.low[row] = bounds.high[row] = 0.0
            elif 2 ** len(factors) <= room:
                room -= 2 ** len(factors)
                sizes = range(len(factors) + 1)
                signed[row] = [(part, (-1) ** (sizes[-1] - k)) for k in sizes for part in combinations(factors, k)]
        by_size: dict[int, set[tuple[int, ...]]] = {}
        for corner, _ in (pair for pairs in signed.values() for pair in pairs):
            by_size.setdefault(len(corner), set()).add(corner)
        risk_at: dict[tuple[int, ...], tuple[float, float]] = {}
        for corners in map(sorted, by_size.values()):
            risks = self._corners(corners)
            risk_at.update(zip(corners, zip(risks.low.tolist(), risks.high.tolist(), strict=True), strict=True))
        for row, pairs in signed.items():
            bounds.low[row] = sum(sign * risk_at[corner][sign < 0] for corner, sign in pairs)
            bounds.high[row] = sum(sign * risk_at[corner][sign > 0] for corner, sign in pairs)
        return bounds
