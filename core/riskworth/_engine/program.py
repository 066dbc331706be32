"""Compiled logic as flat arrays: the decision diagrams of all modules, innermost first."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .builder import Bdd


@dataclass(frozen=True)
class Program:
    """Module m has rows `starts[m]` to `starts[m + 1]`: false, true, then its nodes from the deepest level up.

    A row's `variable` is an index into `events`, or `len(events) + m` for module m, whose value is row `tops[m]`. Every
    module but the last is false while nothing has failed. The last holds `roots`, and is no variable.
    """

    events: np.ndarray  # indexes of independent events
    variable: np.ndarray
    low: np.ndarray
    high: np.ndarray
    starts: np.ndarray
    tops: np.ndarray
    roots: np.ndarray

    @property
    def size(self) -> int:
        return len(self.variable)

    @property
    def variables(self) -> int:
        return len(self.events) + len(self.tops)

    @cached_property
    def nodes(self) -> np.ndarray:
        """Variable, low and high side by side, for the kernels."""
        return np.column_stack([self.variable, self.low, self.high]).view(np.uint32)

    @cached_property
    def nothing_lost(self) -> np.ndarray:
        return np.zeros(self.size)

    @cached_property
    def extent(self) -> np.ndarray:
        """For each variable: its module, its first row and the row after its last. No rows if it does not matter."""
        edges = np.flatnonzero(np.diff(self.variable, prepend=-2, append=-2))
        first, end = edges[:-1], edges[1:]
        real = self.variable[first] >= 0
        found = np.zeros((self.variables, 3), np.int32)
        found[:, 0] = len(self.tops)
        module = np.searchsorted(self.starts, first, side="right") - 1
        found[self.variable[first[real]]] = np.column_stack([module, first, end])[real]
        return found

    @cached_property
    def local(self) -> dict[int, int]:
        """The variable of each independent event that matters."""
        return {event: at for at, event in enumerate(self.events.tolist()) if self.extent[at, 2]}


def chain(inputs: tuple[int, ...], negated: int, flipped: dict[int, int]) -> Bdd:
    """The diagram of an `and` of independent inputs needs no search."""
    low, high, holds, fails = [0, 1], [0, 1], 1 ^ negated, negated
    for child in reversed(inputs):
        inverted = (child & 1) ^ flipped.get(child >> 1, 0)
        low.append(holds if inverted else fails)
        high.append(fails if inverted else holds)
        holds = len(low) - 1
    level = np.array([len(inputs), *range(len(inputs), -1, -1)])
    return Bdd([child >> 1 for child in inputs], level, np.array(low), np.array(high), np.array([holds]))


def link(diagrams: list[Bdd], events: dict[int, int], modules: list[int]) -> Program:
    """Join the diagrams of `modules`, and last that of the roots. `events` maps graph nodes to independent events."""
    index = {node: at for at, node in enumerate([*events, *modules])}
    starts = np.cumsum([0, *(len(diagram.level) for diagram in diagrams)])
    placed = list(zip(diagrams, starts, strict=False))
    return Program(
        np.array(list(events.values()), np.int64),
        np.concatenate([np.array([*(index[n] for n in d.leaves), -1], np.int32)[d.level] for d in diagrams]),
        np.concatenate([d.low + start for d, start in placed], dtype=np.int32),
        np.concatenate([d.high + start for d, start in placed], dtype=np.int32),
        starts.astype(np.int32),
        np.array([d.roots[0] + start for d, start in placed[:-1]], np.int32),
        (diagrams[-1].roots + starts[-2]).astype(np.int32),
    )
