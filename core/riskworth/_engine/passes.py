"""Runs the evaluation kernels of one program on blocks of samples."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from . import pass_kernels as kernels
from .program import Program

BLOCK_BYTES = 64 << 20


def lanes_for(program: Program) -> int:
    """Samples a block: enough to fill the vector units, few enough to stay near the processor."""
    return int(np.clip(BLOCK_BYTES // (8 * program.size), 1, 64))


class Sets:
    """Sets of independent events, cut down to those that matter to one program."""

    def __init__(self, program: Program, sets: Sequence[Sequence[int]]) -> None:
        local = program.local
        kept = [[event for event in events if event in local] for events in sets]
        self.events = np.array([event for events in kept for event in events], np.int64)
        self.members = np.array([local[event] for event in self.events.tolist()], np.int32)
        self.bounds = np.cumsum([0, *map(len, kept)]).astype(np.int32)


class Block:
    """The working memory for `lanes` samples. `p` and `q` have a row for each independent event of the model."""

    def __init__(self, program: Program, lanes: int) -> None:
        self.program, self.lanes = program, lanes
        self.p, self.q, self.slope = np.zeros((3, program.variables, lanes))
        self.value, self.reach = np.empty((2, program.size, lanes))
        self.residue = np.zeros(program.size)
        self._spare: tuple[np.ndarray, np.ndarray] | None = None

    def load(self, p: np.ndarray, q: np.ndarray) -> None:
        events = self.program.events
        self.p[: len(events)], self.q[: len(events)] = p[events], q[events]

    def sweep(self, weights: np.ndarray | None = None) -> np.ndarray:
        """The roots' probabilities. With weights for them, `slope` and `reach` are filled too."""
        g = self.program
        given = np.zeros((len(g.roots), self.lanes)) if weights is None else np.ascontiguousarray(weights)
        kernels.sweep(
            g.variable, g.low, g.high, g.starts, g.tops, g.roots,
            given, self.p, self.q, self.residue, self.value, self.reach, self.slope, int(weights is not None),
        )  # fmt: skip
        return self.value[g.roots]

    def _precise(self) -> None:
        """Leaves the values in `value` and their remainders in `reach`."""
        g, p, q = self.program, self.p.copy(), self.q.copy()
        # The smaller of p and q is taken as exact, and the other made up to 1 by its remainder.
        p_rest, q_rest = np.where(p > q, (1 - p) - q, 0.0), np.where(p > q, 0.0, (1 - q) - p)
        kernels.precise(g.variable, g.low, g.high, g.starts, g.tops, p, p_rest, q, q_rest, self.value, self.reach)

    def precise(self) -> np.ndarray:
        """The roots' probabilities and their remainders."""
        self._precise()
        return np.array([self.value[self.program.roots], self.reach[self.program.roots]])

    def refine(self) -> None:
        """For a block of one sample: find what rounding takes from each value, so that slopes keep their digits."""
        self.sweep()
        rounded = self.value[:, 0].copy()
        self._precise()
        self.residue = (self.value[:, 0] - rounded) + self.reach[:, 0]

    def shift(self, sets: Sets, amounts: np.ndarray) -> np.ndarray:
        """After a weighted sweep: the change of the weighted sum as each set moves. `amounts` has a row an event."""
        g = self.program
        out = np.zeros((len(sets.bounds) - 1, self.lanes))
        if len(sets.members):
            self._spare = self._spare or (np.zeros_like(self.p), np.zeros_like(self.value))
            kernels.shift(
                g.variable, g.low, g.high, g.extent, len(g.tops), self.p, self.q, self.residue, self.value, self.reach,
                sets.bounds, sets.members, np.ascontiguousarray(amounts[sets.events]),
                np.empty(g.variables + 1, np.int32), *self._spare, out,
            )  # fmt: skip
        return out
