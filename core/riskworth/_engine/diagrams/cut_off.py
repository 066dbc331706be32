"""The min-cut upper bound over the cut sets above a cut-off, as programs that list cut sets find it."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..._runtime import Job
from . import cut_off_kernels as kernels
from .cut_sets import CutSetDiagram

TOLERANCE = 1e-6
MOST_STEPS = 50_000_000


class CutSetSums:
    """The families of several diagrams in one table. `p` has the probability of each independent event."""

    def __init__(self, diagrams: Sequence[CutSetDiagram], p: np.ndarray) -> None:
        rows, weights, start = [np.zeros((2, 3), np.int32)], [np.zeros(2)], 0
        self.roots: list[np.ndarray] = []
        """For each diagram, the families of its roots."""
        for diagram in diagrams:
            variables = diagram.sets[2:, 0]
            own = np.column_stack([diagram.sets[2:, 1:3], diagram.inner[variables]])
            rows.append(np.where(own > 1, own + start, own).astype(np.int32))
            weights.append(np.append(p[diagram.program.events], 0.0)[variables.clip(0, len(diagram.program.events))])
            self.roots.append(np.where(diagram.roots > 1, diagram.roots + start, diagram.roots))
            start += len(own)
        self.rows, self.weight, self.depth = np.concatenate(rows), np.concatenate(weights), 2 * len(p) + 2
        self.sums = np.zeros((len(self.rows), 4))
        kernels.describe(self.rows, self.weight, self.sums)

    def bound(self, families: Sequence[int], cutoff: float, job: Job) -> float:
        """1 − Π(1 − value) over the sets made of one from each family, which share no event. NaN where too many lie
        near the cut-off to settle it."""
        cells = 3 * self.depth + len(families) + 4
        working = np.empty((cells, 2), np.int64), np.empty((cells, 4)), np.empty((cells, 2), np.int64), np.empty(cells)
        negligible = TOLERANCE * min(float(self.sums[list(families), kernels.TOTAL].prod()), 1.0) * (cutoff > 0)
        while True:
            job.check()
            found, given = np.zeros(3), (np.array(families, np.int64), cutoff * (1 - 1e-12), negligible, MOST_STEPS)
            is_cut_short = kernels.sum_above(self.rows, self.weight, self.sums, *given, *working, found)
            small, large, open_sum = found.tolist()
            low, high = (large - (1 - large) * math.expm1(-small - more) for more in (0.0, open_sum))
            if high - low <= 2 * TOLERANCE * low:
                return (low + high) / 2
            if is_cut_short:
                return (low + high) / 2 if high - low <= 1e-3 * low else math.nan
            negligible /= 30
