"""The minimal cut sets of a program's roots: counted, summed and searched without being listed.

Negated events are dropped and the sets minimised again, which leaves the least sets of failures that make a root true.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from itertools import count
from typing import Any

import numpy as np

from ..._model import post_order
from ..._runtime import Job
from ..passes.program import Program
from . import cut_set_kernels as kernels
from .race import TooLarge

MOST_SEARCH_VALUES = 200_000_000


def _minimised(program: Program, budget: int, job: Job) -> tuple[np.ndarray, np.ndarray]:
    family = np.zeros(program.size, np.int32)
    family[program.starts[:-1] + 1] = 1
    height, stack = program.extent[:, 1].copy(), np.zeros((3 * program.variables + 8, 4), np.int32)
    size = 1 << min(8 * program.size, budget).bit_length()
    while True:
        sets, state = np.zeros((size, 4), np.int32), np.array([0, 2])
        buckets, cache = np.zeros(size, np.int32), np.zeros((min(size, 1 << 22), 3), np.int32)
        while not kernels.minimise(program.nodes, height, family, sets, buckets, cache, stack, state):
            if state[0] == program.size:
                return sets[: state[1]], family
            job.step("Finding the minimal cut sets", state[0] / program.size)
        if size > budget:
            raise TooLarge
        size *= 4 if 4 * size <= budget else 2


class CutSetDiagram:
    """Variables are the program's. Every method takes `weight`, the probability of each of the program's events."""

    def __init__(self, program: Program, budget: int, job: Job) -> None:
        self.program = program
        self.sets, family = _minimised(program, budget, job)
        self.inner = np.concatenate([np.full(len(program.events), -1), family[program.tops]]).astype(np.int32)
        self.roots = family[program.roots]
        # Keep only what the roots use.
        used = self._fold(np.ones(len(program.events)), np.ones(len(self.roots)))[1] != 0
        used[:2] = True
        row = (np.cumsum(used) - 1).astype(np.int32)
        self.sets = np.column_stack([self.sets[used, 0], row[self.sets[used, 1:3]]])
        self.inner, self.roots = np.where(self.inner < 0, -1, row[self.inner]).astype(np.int32), row[self.roots]

    def _fold(self, weight: np.ndarray, given: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        total, reach, part = np.empty(len(self.sets)), np.zeros(len(self.sets)), np.zeros(len(self.inner))
        np.add.at(reach, self.roots, given)
        kernels.fold(self.sets, self.inner, np.ascontiguousarray(weight), total, reach, part)
        return total, reach, part

    def sums(self, weight: np.ndarray) -> np.ndarray:
        """For each root, the sum of its sets' values."""
        return self._fold(weight, np.zeros(len(self.roots)))[0][self.roots]

    def parts(self, weight: np.ndarray, frequencies: np.ndarray) -> np.ndarray:
        """For each event, the sum of the values of the sets that hold it."""
        return self._fold(weight, frequencies)[2][: len(weight)]

    def counts(self, job: Job) -> list[dict[int, int]]:
        """For each root, its exact number of sets of each order. A polynomial is packed into one long integer."""
        rows, inner = self.sets.tolist(), self.inner.tolist()

        def packed(bits: int) -> list[int]:
            total = [0, 1]
            for v, low, high in rows[2:]:
                total.append(total[low] + (total[high] << bits if inner[v] < 0 else total[high] * total[inner[v]]))
                if not len(total) % 20_000:
                    job.check()
            return [total[root] for root in self.roots]

        bits = max(packed(0)).bit_length() + 1
        return [
            {k: n for k in range(whole.bit_length() // bits + 1) if (n := (whole >> k * bits) & ((1 << bits) - 1))}
            for whole in packed(bits)
        ]

    def around(self, variables: list[int]) -> list[int]:
        """The variables and every module that holds one."""
        events, module = len(self.program.events), self.program.extent[:, 0]
        return post_order(variables, lambda v: [events + int(module[v])] if module[v] < len(self.program.tops) else [])

    def search(
        self, weight: np.ndarray, root: int, scale: float, most: int, job: Job,
        max_order: int | None = None, holding: int | None = None, cutoff: float = 0.0,
    ) -> Iterator[tuple[float, list[int]]]:  # fmt: skip
        """Up to `most` of a root's sets, the most probable first, each as its value times `scale` and its variables."""
        if max_order == 0:
            yield from [(scale, [])] * bool(self.roots[root] == 1 and holding is None and scale >= cutoff and most)
            return
        holds = np.zeros(len(self.inner), np.int8)
        holds[self.around([] if holding is None else [holding])] = 1
        orders, must = (max_order or 0) + 1, int(holding is not None)
        if len(self.sets) * orders * (1 + must) > MOST_SEARCH_VALUES:
            raise TooLarge
        best = np.full((len(self.sets), orders, 1 + must), -1.0)
        kernels.likeliest(self.sets, self.inner, np.ascontiguousarray(weight), holds, best)
        yield from _Search(self, weight, holds, best).run(int(self.roots[root]), scale, most, cutoff, job)


class _Search:
    """Best first, with exact bounds: each state taken from the heap is followed straight to a set.

    A state is the product so far, the variables chosen, and the families still to choose from. Both are linked lists;
    an entry of the second is (row, order, must, the best product of it and all after it, the next).
    """

    def __init__(self, set_diagram: CutSetDiagram, weight: np.ndarray, holds: np.ndarray, best: np.ndarray) -> None:
        self.sets, self.inner, self.best = set_diagram.sets, set_diagram.inner.tolist(), best
        self.weight, self.holds, self.step = weight.tolist(), holds.tolist(), int(best.shape[1] > 1)

    def _pending(self, row: int, order: int, must: int, after: Any) -> Any:
        best = self.best.item(row, order, must)
        if best < 0 or after is False:
            return False
        return after if row == 1 else (row, order, must, best * (after[3] if after else 1.0), after)

    def _choices(self, value: float, chosen: Any, pending: Any) -> list[tuple[float, Any, Any]]:
        row, order, must, _, after = pending
        v, low, high = self.sets[row].tolist()
        mine = must * self.holds[v]
        states = [(value, chosen, self._pending(low, order, must, after))]
        for order_taken in range(self.step, order + 1 if self.inner[v] >= 0 else min(order, self.step) + 1):
            rest = self._pending(high, order - order_taken, must - mine, after)
            if self.inner[v] < 0:
                states.append((value * self.weight[v], (v, chosen), rest))
            else:
                states.append((value, chosen, self._pending(self.inner[v], order_taken, mine, rest)))
        return [state for state in states if state[2] is not False]

    def run(self, root: int, scale: float, most: int, cutoff: float, job: Job) -> Iterator[tuple[float, list[int]]]:
        heap: list[Any] = []
        serial, floor = count(), cutoff * (1 - 1e-12)

        def bound(state: Any) -> float:
            return state[0] * (state[2][3] if state[2] else 1.0)

        def offer(states: list[Any]) -> None:
            for state in states:
                if (value := bound(state)) >= floor:
                    heapq.heappush(heap, (-value, next(serial), state))

        starts = (self._pending(root, order, self.best.shape[2] - 1, None) for order in range(self.best.shape[1]))
        offer([(scale, None, pending) for pending in starts if pending is not False])
        while heap and most:
            job.check()
            state = heapq.heappop(heap)[2]
            while state[2]:
                state, *others = sorted(self._choices(*state), key=bound, reverse=True)
                offer(others)
            variables, chosen = [], state[1]
            while chosen:
                variables.append(chosen[0])
                chosen = chosen[1]
            yield state[0], variables
            most -= 1
            if len(heap) > 4 * most + 1000 and most:
                heap = heapq.nsmallest(most, heap)
                floor = np.nextafter(-heap[-1][0], np.inf)
