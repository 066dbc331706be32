"""A monotone Boolean function as a layered decision diagram."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from typing import Protocol

import numpy as np

FALSE, TRUE = 0, 1


class Gates(Protocol):
    """Makes gates over literals, of which 0 is false and 1 true."""

    def all_of(self, literals: Iterable[int]) -> int: ...

    def any_of(self, literals: Iterable[int]) -> int: ...


class DecisionTable(int):
    """Rows are numbered from 2, after false and true, and the last is the root. `layers` has one array for each input:
    for each of its rows, the row that follows if the input is false, and if it is true. The last input's come first in
    the numbering. As an int it is a digest of all that, so that equal tables make equal nodes of a graph."""

    layers: list[np.ndarray]
    root: int

    def __new__(cls, layers: list[np.ndarray], root: int) -> DecisionTable:
        digest = hashlib.sha256(repr(([len(layer) for layer in layers], root)).encode())
        for layer in layers:
            digest.update(layer.astype(np.int32).tobytes())
        table = super().__new__(cls, int.from_bytes(digest.digest()))
        table.layers, table.root = layers, root
        return table

    @property
    def size(self) -> int:
        return sum(map(len, self.layers))

    def at(self, truths: Sequence[int]) -> int:
        row, first = self.root, self.size + 2
        for layer, truth in zip(self.layers, truths, strict=True):
            first -= len(layer)
            row = int(layer[row - first, truth]) if row >= first else row
        return row

    def given(self, truths: Mapping[int, int]) -> DecisionTable:
        """Over the other inputs, where those at these places are constant."""
        moved, count, layers, first = np.arange(self.size + 2), 2, [], 2
        for place, layer in reversed(list(enumerate(self.layers))):
            rows, first = slice(first, first + len(layer)), first + len(layer)
            if place in truths:
                moved[rows] = moved[layer[:, truths[place]]]
            else:
                moved[rows], kept = reduced(moved[layer], count)
                layers.append(kept)
                count += len(kept)
        return DecisionTable(layers[::-1], int(moved[self.root]))

    def as_gates(self, graph: Gates, inputs: Sequence[int]) -> int:
        """A true input never hurts, so "input ∧ with ∨ without" needs no negation."""
        literals = [FALSE, TRUE]
        for given, layer in zip(reversed(inputs), reversed(self.layers), strict=True):
            literals += [graph.any_of([graph.all_of([given, literals[b]]), literals[a]]) for a, b in layer.tolist()]
        return literals[self.root]


def reduced(pairs: np.ndarray, first: int) -> tuple[np.ndarray, np.ndarray]:
    """A layer without the rows that decide nothing or repeat another, numbered from `first`; and before it, the row
    that each of the given ones has become."""
    rows, decides = pairs[:, 0].copy(), pairs[:, 0] != pairs[:, 1]
    keys, places = np.unique(pairs[decides, 0] * first + pairs[decides, 1], return_inverse=True)
    rows[decides] = first + places
    return rows, np.column_stack(np.divmod(keys, first))
