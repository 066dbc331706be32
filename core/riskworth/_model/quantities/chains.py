"""Markov chains: a Markov event's own, and the one that a standby group stands for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..graphs import post_order
from .laws import Number

MOST_STATES = 2000
FASTEST = 1e15
"""Per hour. A rate that is drawn far into its tail is held here."""


@dataclass(frozen=True, eq=False)
class Chain:
    """It starts in state 0. `rates` has a row for each transition and a column for each sample."""

    failed: np.ndarray
    starts: np.ndarray
    ends: np.ndarray
    rates: np.ndarray

    @classmethod
    def of(cls, failed: Sequence[bool], moves: Sequence[tuple[int, int, Number]]) -> Chain:
        """`moves` has each transition's two states and its rate."""
        starts, ends, rates = zip(*moves or [(0, 0, 0.0)], strict=True)
        table = np.empty((len(rates), max(map(np.size, rates))))
        for row, rate in enumerate(rates):
            table[row] = rate
        return cls(np.array(failed, bool), np.array(starts), np.array(ends), np.nan_to_num(table).clip(0, FASTEST))

    @property
    def samples(self) -> int:
        return self.rates.shape[1]

    def of_samples(self, run: slice | np.ndarray) -> Chain:
        return self if self.samples == 1 else replace(self, rates=self.rates[:, run])

    @cached_property
    def identity(self) -> tuple[bytes, ...]:
        return tuple(part.tobytes() for part in (self.failed, self.starts, self.ends, self.rates))

    @cached_property
    def exits(self) -> np.ndarray:
        """The rate of leaving each state, in each sample."""
        totals = np.zeros((len(self.failed), self.samples))
        np.add.at(totals, self.starts, self.rates)
        return totals

    def reached(self) -> np.ndarray:
        """Whether the chain can come to each state."""
        onward: dict[int, list[int]] = {}
        is_open = self.rates.any(axis=1)
        for start, end in zip(self.starts[is_open].tolist(), self.ends[is_open].tolist(), strict=True):
            onward.setdefault(start, []).append(end)
        return np.isin(np.arange(len(self.failed)), post_order([0], lambda state: onward.get(state, ())))

    def recovers(self) -> bool:
        """Whether it can work again after it has failed."""
        is_repair = self.failed[self.starts] & ~self.failed[self.ends]
        return bool((is_repair & self.rates.any(axis=1) & self.reached()[self.starts]).any())


def standby_chain(
    rate: Number, installed: int, needed: int, factor: Number, switch_failure: Number, repair_rate: Number
) -> Chain:
    """A state is how many units have failed. The last is one more than there are spares, and nothing fails in it."""
    spares, moves = installed - needed, []
    for lost in range(spares + 1):
        called = needed * rate
        moves.append((lost, lost + 1, (spares - lost) * factor * rate))
        for also_lost in range(lost, spares if np.any(switch_failure) else lost):
            moves.append((lost, also_lost + 1, called * (1 - switch_failure)))
            called = called * switch_failure
        moves.append((lost, spares + 1 if np.any(switch_failure) else lost + 1, called))
        moves += [] if repair_rate is None else [(lost + 1, lost, repair_rate)]
    return Chain.of([False] * (spares + 1) + [True], moves)
