"""Runs the evaluation kernels of one program on a run of samples."""

from __future__ import annotations

import math
import threading
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..kernels.lanes import VECTOR, WIDTH
from . import corner_kernels, double_double, pass_kernels as kernels
from .program import Program

MOST_VECTOR_ROWS = 4_000_000
"""Larger programs go one sample at a time, to bound the memory of each thread."""

KEPT_SCRATCH = 20_000_000

_NONE = np.zeros(0, np.int32)
_scratch = threading.local()


class Sets:
    """Sets of independent events, cut down to those that matter to one program. `places` says where each of those
    stood among all the sets' events."""

    def __init__(self, program: Program, sets: Sequence[Sequence[int]]) -> None:
        variables = np.array([program.local.get(event, -1) for events in sets for event in events], np.int32)
        self.places = np.flatnonzero(variables >= 0)
        self.members = variables[self.places]
        self.bounds = np.searchsorted(self.places, np.cumsum([0, *map(len, sets)])).astype(np.int32)


class Swept(NamedTuple):
    chances: np.ndarray
    false: np.ndarray  # the weight that ends in false
    slopes: np.ndarray
    shifts: np.ndarray


def _aligned(memory: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    start = -memory.ctypes.data % VECTOR.itemsize // 8
    return memory[start : start + math.prod(shape)].reshape(shape)


class Pass:
    """`p` and `q` have a row for each independent event of the model, and a column for each sample."""

    def __init__(self, program: Program, p: np.ndarray, q: np.ndarray) -> None:
        self.program, self.samples = program, p.shape[1]
        self.width = WIDTH if self.samples > 1 and program.size <= MOST_VECTOR_ROWS else 1
        self.p, self.q = (self._rows(len(program.events)) for _ in range(2))
        if self.p.shape[1] == self.samples:
            for rows, own in ((p, self.p), (q, self.q)):
                np.take(rows, program.events, 0, own, "clip")
        else:
            self.p[:, : self.samples], self.q[:, : self.samples] = p[program.events], q[program.events]
        self._known_gaps = np.zeros(0)
        # Fresh memory costs more than a pass over it, so each thread keeps its own.
        shape = 3, program.size, self.width
        memory = getattr(_scratch, "memory", _NONE)
        if not math.prod(shape) + WIDTH <= len(memory) <= 4 * math.prod(shape) + KEPT_SCRATCH:
            memory = _scratch.memory = np.empty(math.prod(shape) + WIDTH)
        self.by_node = _aligned(memory, shape)

    def _rows(self, *shape: int, content: np.ndarray | None = None) -> np.ndarray:
        whole = (*shape, -(-self.samples // self.width) * self.width)
        rows = _aligned(np.zeros(math.prod(whole) + WIDTH), whole)
        if content is not None:
            rows[..., : self.samples] = content
        return rows

    def _packed(self, *arrays: np.ndarray) -> list[np.ndarray]:
        return [array if self.width == 1 else array.view(VECTOR) for array in arrays]

    def _working(self, *shapes: tuple[int, int]) -> list[np.ndarray]:
        """Room by variable and by node, and then of these shapes, for one column."""
        wanted = [(*shape, self.width) for shape in ((4, self.program.variables), *shapes)]
        by_variable, *more = (_aligned(np.zeros(math.prod(shape) + WIDTH), shape) for shape in wanted)
        self.by_node[2, 0] = 0.0
        return [rows[..., 0] for rows in self._packed(by_variable, self.by_node, *more)]

    def sweep(
        self, weights: np.ndarray | None = None, sets: Sets | None = None, amounts: np.ndarray | None = None
    ) -> Swept:
        g, events, (slots, slot_count) = self.program, len(self.p), self.program.slots
        moves = None if sets is None or amounts is None else amounts[sets.places]
        given = [self.p, self.q, *(self._rows(0 if x is None else len(x), content=x) for x in (weights, moves))]
        sizes = len(g.roots) + 1, 0 if weights is None else events, len(sets.bounds) - 1 if sets else 0
        chances, slopes, shifts = outputs = [self._rows(size) for size in sizes]
        kernels.sweep(
            g.nodes, slots, g.starts, g.tops, g.roots, g.extent, self._known_gaps, *self._packed(*given[:3]),
            sets.bounds if sets else _NONE, sets.members if sets else _NONE, *self._packed(given[3]),
            *self._working((2, slot_count)), np.empty(g.variables + 1, np.int32), *self._packed(*outputs),
        )  # fmt: skip
        filled = slice(self.samples)
        return Swept(chances[:-1, filled], chances[-1, filled], slopes[:, filled], shifts[:, filled])

    def precise(self) -> np.ndarray:
        """The roots' probabilities and their remainders."""
        g, p, q = self.program, self.p, self.q
        given, chances = self._rows(4, len(p)), self._rows(2, len(g.roots))
        given[:] = double_double.complementary(p, q)
        kernels.precise(
            g.nodes, g.starts, g.tops, g.roots, *self._packed(given), *self._working(), *self._packed(chances)
        )
        return chances[..., : self.samples]

    def refine(self) -> None:
        """For one sample: find each node's high − low to 30 digits first, so that slopes keep theirs."""
        self.precise()
        (value, rest), low, high = self.by_node[:2, :, 0], self.program.low, self.program.high
        self._known_gaps = (value[high] - value[low]) + (rest[high] - rest[low])


def at_corners(program: Program, p: np.ndarray, q: np.ndarray, factor_of: np.ndarray, moved: np.ndarray) -> np.ndarray:
    """The roots' probabilities and their remainders. `p` and `q` have a column for each end of the box. `moved` says,
    by factor, step and lane, whether the factor is at the second; steps that differ little cost little."""
    g, width = program, WIDTH if program.size <= MOST_VECTOR_ROWS else 1
    moved = moved if width > 1 else moved.reshape(len(moved), -1, 1)

    def items(*shape: int) -> np.ndarray:
        return _aligned(np.empty(math.prod(shape) * width + WIDTH), (*shape, width))

    given, chances = items(*moved.shape[:2]), items(2, len(g.roots), moved.shape[1])
    given[:] = moved
    changed = (moved != np.roll(moved, 1, axis=1)).any(axis=2).astype(np.int32)
    ends = np.array(double_double.complementary(p[g.events], q[g.events])).transpose(2, 0, 1).copy()
    packed = [
        (each.view(VECTOR) if width > 1 else each)[..., 0]
        for each in (given, items(4, g.variables), items(4, g.size), chances)
    ]
    corner_kernels.corners(
        g.nodes, g.starts, g.tops, g.roots, g.extent, ends, factor_of[g.events].astype(np.int32), packed[0], changed,
        np.zeros(g.variables + 1, np.uint8), np.empty(len(g.starts), np.int32), *packed[1:],
    )  # fmt: skip
    return chances.reshape(2, len(g.roots), -1)
