"""One attempt at bounding a circuit: under one variable order, and with one least worth for what is kept.

Every literal gets a diagram that implies it, so the output's two literals give a diagram below it and one above it.
Both implications are exact whatever is cut, so the bounds hold for any probabilities, coherent logic or not; the
probabilities only decide how tight they are.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._runtime import Job
from . import truncation_kernels as kernels
from .builder import Bdd, diagram_of, keep_only, reached_from
from .circuit import Circuit
from .truncation_kernels import COUNT, LITERAL, STEPS

TIGHT = 1e-9
"""A gap of this share of the lower bound is not worth closing."""

SLACK = 0.02
"""The share of the gap that each bound gives up for a smaller diagram, which every later pass goes through."""

SMALL = 100_000
"""A diagram of this many nodes gives up nothing: what is slight for the risk may be all of an event's measures."""

LIKELY_WEIGHT = 4
"""A cut costs a likely literal about its whole worth, and an unlikely one much less: there a branch stands in well."""

LEAST_STAKE, LEAST_WORTH = 1e-100, 1e-300
FIRST_TIDY = 1 << 18
STEPS_BETWEEN_CHECKS = 200_000


class Room(NamedTuple):
    """How many nodes may be kept at once, how many pairs one operation may meet, and how large a bound may be."""

    nodes: int
    pairs: int
    bound: int


@dataclass(frozen=True)
class Bounds:
    lower: Bdd
    upper: Bdd
    low: float
    high: float
    open_gap: float
    """What was between them before they were narrowed, and so the most that a further attempt can gain."""

    stakes: np.ndarray
    """For a further attempt on the same circuit."""


def _power_of_two(least: int) -> int:
    return max(1 << (least - 1).bit_length(), kernels.FEWEST_SLOTS)


class Truncator:
    def __init__(self, circuit: Circuit, p: np.ndarray, room: Room) -> None:
        self.circuit, self.room = circuit, room
        size, operations = len(circuit.leaves), circuit.operations
        literals, first = 2 * (1 + size + len(operations)), 2 * (1 + size)
        (self.output,) = circuit.outputs
        self.nodes = np.empty((room.nodes + room.pairs + size + 1, 4), np.int32)
        self.nodes[0] = size, 0, 0, 0
        self.nodes[1 : size + 1] = np.arange(size)[:, None] * [1, 0, 0, 0] + [0, 0, 1, 0]
        self.chances, self.state = np.empty(2 * len(self.nodes)), np.zeros(5, np.int64)
        self.state[LITERAL], self.state[COUNT] = first, size + 1
        self.store = self.nodes, np.empty(_power_of_two(room.nodes), np.int32), self.chances, p, self.state
        pairs, table = np.empty((room.pairs, 8), np.int32), np.empty(_power_of_two(room.pairs), np.int32)
        self.scratch = pairs, np.empty(room.pairs), table, np.zeros(size + 1, np.int32)
        kernels.index_nodes(*self.store)
        self.edges, self.held = np.zeros(literals, np.int32), np.zeros((literals, 2))
        self.edges[:first] = np.arange(first)
        self.held[:first] = self.chances[self.edges[:first, None] ^ [0, 1]]
        self.rises = np.zeros(literals, np.int64)
        kernels.find_rises(operations, self.rises)

    @property
    def count(self) -> int:
        return int(self.state[COUNT])

    @property
    def steps(self) -> int:
        return int(self.state[STEPS]) + int(self.state[LITERAL])

    def _collect(self, edges: np.ndarray) -> None:
        self.state[COUNT] = keep_only(self.nodes[: self.count], edges)
        kernels.index_nodes(*self.store)

    def _build(self, least_worth: np.ndarray, most_steps: int, job: Job, text: str) -> bool:
        """False if it runs out of steps or of room."""
        operations, edges, state = self.circuit.operations, self.edges, self.state
        last_use = np.zeros(len(edges) // 2, int)
        np.maximum.at(last_use, operations.ravel() >> 1, (state[LITERAL] + np.arange(operations.size)) // 2)
        last_use[self.output >> 1] = len(edges)
        tidy_at = min(FIRST_TIDY, self.room.nodes)
        while state[LITERAL] < len(edges):
            job.step(text, float(state[LITERAL] / len(edges)))
            if self.steps > most_steps:
                return False
            if self.count > tidy_at:
                edges[np.repeat(last_use < state[LITERAL] // 2, 2)] = 0
                self._collect(edges)
                if self.count > 0.8 * self.room.nodes:
                    return False
                tidy_at = min(max(tidy_at, 3 * self.count), self.room.nodes)
            until = min(int(state[STEPS]) + STEPS_BETWEEN_CHECKS, most_steps)
            kernels.truncate(
                *self.store, *self.scratch, operations, self.rises, least_worth, edges, self.held, until, tidy_at
            )
        return True

    def _stakes(self) -> np.ndarray:
        stakes = np.zeros(len(self.edges))
        stakes[[self.output, self.output ^ 1]] = 1.0
        kernels.find_stakes(self.circuit.operations, self.held, stakes)
        return stakes.clip(LEAST_STAKE) * np.where(self.held[:, 0] > 0.5, LIKELY_WEIGHT, 1)

    def _size(self, edge: int) -> int:
        return int(np.count_nonzero(reached_from(self.nodes[: self.count], np.array([edge]))[2:]))

    def _loss(self, whole: int, part: int) -> float:
        """Found from the unlikely side, where the digits are."""
        chances = self.chances
        return float(chances[whole] - chances[part] if chances[whole] < 0.5 else chances[part ^ 1] - chances[whole ^ 1])

    def _narrow(self, ends: np.ndarray, side: int, slack: float, job: Job) -> None:
        """Cut down one of the output's two edges until it fits, and on for as long as it loses no more than `slack`."""
        literal, size = self.output ^ side, self._size(ends[side])
        rises, falls = (int(self.rises[each]) for each in (literal, literal ^ 1))
        least_worth = max(slack / max(size, 1), LEAST_WORTH)
        while size > min(SMALL, self.room.bound):
            job.check()
            if self.count > self.room.nodes:
                self._collect(ends)
            edge = kernels.narrow(*self.store, *self.scratch, int(ends[side]), rises, falls, least_worth)
            least_worth *= 2
            if edge >= 0:
                slack -= self._loss(ends[side], edge)
                if slack < 0 and size <= self.room.bound:
                    return
                ends[side], size = edge, self._size(edge)

    def bounds(self, least_worth: float, stakes: np.ndarray, most_steps: int, job: Job, text: str) -> Bounds | None:
        """A pair is cut if its worth times its literal's stake is under `least_worth`. None if it does not fit."""
        if not self._build(least_worth / stakes, most_steps, job, text):
            return None
        ends = self.edges[[self.output, self.output ^ 1]]
        self._collect(ends)
        gap = max(self._loss(ends[1] ^ 1, ends[0]), 0.0)
        if ends[0] != ends[1] ^ 1 or self._size(ends[0]) > self.room.bound:
            slack = SLACK * max(gap, TIGHT * self.chances[ends[0]])
            for side in range(2):
                self._narrow(ends, side, slack, job)
        lower = upper = diagram_of(self.nodes[: self.count], self.circuit.leaves, ends[:1])
        if ends[0] != ends[1] ^ 1:
            upper = diagram_of(self.nodes[: self.count], self.circuit.leaves, ends[1:] ^ 1)
        low, high = self.chances[ends ^ [0, 1]].tolist()
        return Bounds(lower, upper, low, high, gap, self._stakes())
