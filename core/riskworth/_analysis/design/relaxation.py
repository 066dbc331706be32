"""Lower bounds on the risk of all designs that share their first decisions.

The `floor` has every open event at its best. Each open option that is worse than the best then adds at least its
`rise`, and rises add up. Where the risk is monotone in the open events, a rise is Birnbaum at the floor times the step,
times the most that the other events' steps can dilute it. In any other logic the risk is a polynomial in p and q with
no negative coefficient, so the least p with the least q gives the floor, and raising p alone gives the rises.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..._runtime import Job
from .space import Space


class _Row(NamedTuple):
    places: list[int]  # of its decisions, rising
    p: np.ndarray
    q: np.ndarray


class Bound(NamedTuple):
    floor: np.ndarray
    rises: dict[int, np.ndarray]  # for open decisions by their places: a row for each design, a column for each option


class Relaxation:
    def __init__(self, space: Space, job: Job) -> None:
        self.space, self.job, self.rows = space, job, dict[int, _Row]()
        place = {decision: index for index, decision in enumerate(space.decisions)}
        for row, table in space.rows.items():
            places = [place[each] for each in table.decisions]
            axes = [*np.argsort(places), len(places)]
            self.rows[row] = _Row(sorted(places), table.p.transpose(axes), table.q.transpose(axes))
        self._ends = lru_cache(maxsize=None)(self._find_ends)

    def _find_ends(self, row: int, decided: int) -> np.ndarray:
        """The least and greatest p, and the least and greatest q, over the row's later decisions."""
        table = self.rows[row]
        axes = tuple(range(decided, len(table.places)))
        return np.array([table.p.min(axes), table.p.max(axes), table.q.min(axes), table.q.max(axes)])

    def _ends_for(self, row: int, designs: np.ndarray, further: int = 0) -> np.ndarray:
        """By end, design, the options of `further` decisions, and time."""
        taken = [designs[:, place] for place in self.rows[row].places if place < designs.shape[1]]
        ends = self._ends(row, len(taken) + further)
        return np.array([end[tuple(taken)] for end in ends]) if taken else ends[:, None]

    def of(self, designs: np.ndarray) -> Bound:
        depth = designs.shape[1]
        ends = {row: self._ends_for(row, designs) for row in self.rows}
        next_of = {row: min(later) for row, t in self.rows.items() if (later := [p for p in t.places if p >= depth])}
        if all(self.space.directions[row] for row in next_of):
            return self._monotone(designs, ends, next_of)
        return self._general(designs, ends, next_of)

    def _monotone(self, designs: np.ndarray, ends: dict[int, np.ndarray], next_of: dict[int, int]) -> Bound:
        space, count = self.space, len(designs)
        best = {row: (e[0], e[3]) if space.directions[row] >= 0 else (e[1], e[2]) for row, e in ends.items()}
        slopes = space.evaluator.slopes(*space.columns(count, best), self.job)
        undiluted, rises = np.ones((1, 1)), dict[int, np.ndarray]()
        for row, place in sorted(next_of.items(), key=lambda item: item[1]):
            side = 0 if space.directions[row] > 0 else 2
            steps = self._ends_for(row, designs, 1)[side] - ends[row][side][:, None]
            slope = np.abs(slopes.birnbaum[row]).reshape(count, -1) * undiluted * space.shares
            slope = slope if steps.shape[2] > 1 else slope.sum(axis=1, keepdims=True)
            rises[place] = rises.get(place, 0.0) + (steps * slope[:, None]).sum(axis=2)
            if space.evaluator.basic_events[row].kind != "initiator":
                least, most = ends[row][2 - side], ends[row][3 - side]
                undiluted = undiluted * np.divide(least, most, out=np.ones(most.shape), where=most > 0)
        return Bound((slopes.risk.reshape(count, -1) * space.shares).sum(axis=1), rises)

    def _general(self, designs: np.ndarray, ends: dict[int, np.ndarray], next_of: dict[int, int]) -> Bound:
        space, count = self.space, len(designs)
        least = {row: (each[0], each[2]) for row, each in ends.items()}
        floor, rises = space.mean_risks(space.columns(count, least), self.job), {}
        for place in {place for place in next_of.values() if len(space.decisions[place]) <= 8}:
            raised = {row: self._ends_for(row, designs, 1)[0] for row, first in next_of.items() if first == place}
            risks = [
                space.mean_risks(
                    space.columns(count, least | {r: (p[:, option], least[r][1]) for r, p in raised.items()}), self.job
                )
                for option in range(len(space.decisions[place]))
            ]
            rises[place] = np.maximum(np.column_stack(risks) - floor[:, None] * (1 + 1e-14), 0.0)
        return Bound(floor, rises)
