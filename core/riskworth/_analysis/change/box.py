"""The risk at corners of the box that two points span."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..._engine import corner_risks, double_double
from ..._runtime import Job, in_parallel
from ..averaging.event_values import Columns, EventValues, mean_over, stretches
from ..study import Study


def steps(start: Columns, end: Columns) -> np.ndarray:
    """Δx of each event, from whichever of p and q keeps its digits."""
    near_one = (start.p > 0.5) & (start.p <= 1) & (end.p <= 1)
    return np.where(near_one, start.q - end.q, end.p - start.p)


class FactorBox:
    """The factors between x⁰ and x¹. On the average basis both are on one grid, and `step` is a mean."""

    def __init__(
        self, study: Study, factors: dict[str, list[int]], start: EventValues, end: EventValues, job: Job
    ) -> None:
        self.evaluator, self.start, self.end = study.evaluator, start, end
        self.names, self.members = np.array(list(factors), object), list(factors.values())
        self.factor_of = np.zeros(len(start.p), int)
        for factor, events in enumerate(self.members):
            self.factor_of[events] = factor

        def work(before: Columns, after: Columns) -> list[np.ndarray]:
            step = steps(before, after)
            return [before.p, after.p, step, step.clip(0), step.clip(None, 0)]

        self.before, self.after, self.step, rise, fall = (each[:, 0] for each in mean_over(work, job, start, end))
        self.rises, self.falls = rise > 0, fall < 0
        moving = (self.rises | self.falls) & self.evaluator.relevant
        self.moves = np.bincount(self.factor_of, moving, len(factors)).astype(int)
        """How many of each factor's events both move and matter."""
        self.only = np.zeros(len(factors), int)
        """The one such event, where there is just one."""
        self.only[self.factor_of[moving]] = np.flatnonzero(moving)

    @property
    def times(self) -> int:
        return len(self.start.grid.times) if self.start.grid else 1

    def corners(self, subsets: Sequence[Sequence[int]] | np.ndarray, job: Job, inverted: bool = False) -> np.ndarray:
        """The risk, to 30 digits, with each subset of factors at x¹ and the rest at x⁰; or `inverted`, the reverse."""
        subsets = np.asarray(subsets, int)
        total = np.zeros((2, len(subsets)))
        for (start, end), weights in stretches(self.start, self.end) if len(subsets) else ():
            total = double_double.add(total, self._corners_in(start, end, weights, subsets, job, inverted))
        return total

    def corners_by_size(self, subsets: list[np.ndarray], job: Job) -> list[np.ndarray]:
        """`corners` of the subsets of each size from 0, which at one time share their work."""
        if self.start.grid:
            return [self.corners(of_size, job) for of_size in subsets]
        filled = [np.pad(each, ((0, 0), (0, len(subsets) - each.shape[1])), constant_values=-1) for each in subsets]
        p, q = np.hstack([self.start.p, self.end.p]), np.hstack([self.start.q, self.end.q])
        risks = corner_risks(self.evaluator, p, q, self.factor_of, np.concatenate(filled, dtype=np.int32), job)
        return np.split(risks, np.cumsum([len(of_size) for of_size in subsets[:-1]]), axis=1)

    def _corners_in(
        self, start: Columns, end: Columns, weights: np.ndarray, subsets: np.ndarray, job: Job, inverted: bool
    ) -> np.ndarray:
        step, done = max(1, max(8, 200_000 // (len(self.factor_of) + 1) // 8 * 8) // len(weights)), list[int]()

        def work(first: int) -> np.ndarray:
            job.step("Evaluating the changes", len(done) * step / len(subsets))
            run_subsets = subsets[first : first + step]
            moved = np.full((len(self.names), len(run_subsets)), inverted)
            moved[run_subsets.T, np.arange(len(run_subsets))] = not inverted
            is_moved = moved[self.factor_of][:, :, None]
            p, q = (
                np.where(is_moved, b[:, None], a[:, None]).reshape(len(a), -1) for a, b in zip(start, end, strict=True)
            )
            done.append(first)
            risks = self.evaluator.precise_risk(p, q, job, threads=False)
            return (
                double_double.weighted_mean(risks.reshape(2, -1, len(weights)), weights) if self.start.grid else risks
            )

        return np.concatenate(in_parallel(work, range(0, len(subsets), step)), axis=1)
