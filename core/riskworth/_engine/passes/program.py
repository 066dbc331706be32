"""Compiled logic as flat arrays: the decision diagrams of all modules, innermost first."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .pass_kernels import assign_slots


@dataclass(frozen=True)
class Program:
    """Module m has rows `starts[m]` to `starts[m + 1]`: false, true, then its nodes from the deepest level up.

    A row's `variable` is an index into `events`, or `len(events) + m` for module m, whose value is row `tops[m]`. Every
    module but the last is false while nothing has failed. The last holds `roots`, and is no variable.
    """

    events: np.ndarray  # indexes of independent events
    nodes: np.ndarray  # variable, low and high side by side
    starts: np.ndarray
    tops: np.ndarray
    roots: np.ndarray

    @property
    def size(self) -> int:
        return len(self.nodes)

    @property
    def variables(self) -> int:
        return len(self.events) + len(self.tops)

    @property
    def variable(self) -> np.ndarray:
        return self.nodes[:, 0].view(np.int32)

    @property
    def low(self) -> np.ndarray:
        return self.nodes[:, 1].view(np.int32)

    @property
    def high(self) -> np.ndarray:
        return self.nodes[:, 2].view(np.int32)

    def over(self, events: np.ndarray) -> Program:
        """The same logic, with `events[i]` for the independent event i."""
        other = replace(self, events=events[self.events])
        other.__dict__.update(extent=self.extent, slots=self.slots)
        return other

    @cached_property
    def slots(self) -> tuple[np.ndarray, int]:
        """Where a pass keeps each row's value and finds its children's, and how many such places there are."""
        slots, (slot_of, free) = np.zeros_like(self.nodes), np.full((2, self.size), -1, np.int32)
        return slots, assign_slots(self.nodes, self.starts, self.tops, self.roots, slot_of, free, slots)

    @cached_property
    def extent(self) -> np.ndarray:
        """For each variable: its module, its first row and the row after its last. No rows if it does not matter."""
        edges = np.flatnonzero(np.diff(self.variable, prepend=-2, append=-2))
        first, end = edges[:-1], edges[1:]
        real = self.variable[first] >= 0
        extents = np.zeros((self.variables, 3), np.int32)
        extents[:, 0] = len(self.tops)
        module = np.searchsorted(self.starts, first, side="right") - 1
        extents[self.variable[first[real]]] = np.column_stack([module, first, end])[real]
        return extents

    @cached_property
    def local(self) -> dict[int, int]:
        """The variable of each independent event that matters."""
        return {event: variable for variable, event in enumerate(self.events.tolist()) if self.extent[variable, 2]}
