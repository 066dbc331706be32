"""Builds one module's decision diagram under one variable order, a slice of work at a time."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..._runtime import Job
from . import build_kernels as kernels, sift_kernels
from .build_kernels import COUNT, DONE, FULL, OPERATION, PAUSED, STEPS, STEPS_BEFORE, TIDY_AT
from .circuit import Circuit

LARGEST_CACHE = 1 << 22
FIRST_TIDY = 1 << 20
MOST_SIFTED = 1_000_000
GROWTHS = 1.005, 1.02, 1.1
"""How far the diagram may grow before a variable turns back, in each round. A timid round finds most of the gain."""


@dataclass(frozen=True)
class Bdd:
    """A finished diagram with no negated edges. Rows 0 and 1 are false and true; the rest run from the deepest level
    up, and `level` indexes `leaves`."""

    leaves: list[int]
    level: np.ndarray
    low: np.ndarray
    high: np.ndarray
    roots: np.ndarray


def reached_from(nodes: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """A mark for each of these edges, and for each edge below them."""
    reached = np.zeros(2 * len(nodes), np.uint8)
    reached[edges] = 1
    kernels.mark(nodes, reached)
    return reached


def keep_only(nodes: np.ndarray, edges: np.ndarray) -> int:
    """Move the nodes that the edges lead to into the first rows, and renumber the edges. Gives how many there are."""
    moved = np.zeros(len(nodes), np.int32)
    count = kernels.compact(nodes, reached_from(nodes, edges), moved)
    edges[:] = 2 * moved[edges >> 1] + (edges & 1)
    return count


def diagram_of(nodes: np.ndarray, leaves: list[int], roots: np.ndarray) -> Bdd:
    reached = reached_from(nodes, roots)
    reached[:2] = 1
    edges = np.flatnonzero(reached).astype(np.int32)
    depth = len(leaves) - nodes[edges >> 1, 0]
    edges = edges[np.argsort(depth.astype(np.uint16) if len(leaves) < 65_000 else depth, kind="stable")]
    row = np.zeros(len(reached), np.int32)
    row[edges] = np.arange(len(edges), dtype=np.int32)
    held, negated = nodes[edges >> 1], edges & 1
    return Bdd(leaves, held[:, 0].copy(), row[held[:, 1] ^ negated], row[held[:, 2] ^ negated], row[roots])


class Builder:
    def __init__(self, circuit: Circuit, budget: int) -> None:
        self.circuit, self.budget = circuit, budget
        self.leaves = circuit.leaves
        size, operations = len(circuit.leaves), circuit.operations
        self.done = self.failed = False
        self.stack = np.empty((size + 2, 6), np.int32)
        self.registers = np.zeros(1 + size + len(operations), np.int32)
        self.registers[1 : size + 1] = 2 * np.arange(1, size + 1)
        self.last_use = np.full(len(self.registers), -1)
        np.maximum.at(self.last_use, operations.ravel() >> 1, np.arange(operations.size) // 2)
        self.last_use[[output >> 1 for output in circuit.outputs]] = len(operations)
        self.nodes = np.zeros((size + 1, 4), np.int32)
        self.nodes[0, 0] = size
        self.nodes[1:, 0], self.nodes[1:, 2] = np.arange(size), 1
        self.state = np.zeros(8, np.int64)
        self.state[COUNT], self.state[TIDY_AT] = size + 1, min(FIRST_TIDY, budget // 2 + size)
        self._resize(4 * size + 4 * len(operations) + 64)

    @property
    def count(self) -> int:
        return int(self.state[COUNT])

    @property
    def steps(self) -> int:
        return int(self.state[STEPS])

    @property
    def steps_before(self) -> int:
        """The steps that it took to reach the operation in hand."""
        return int(self.state[STEPS_BEFORE])

    @property
    def operations_done(self) -> int:
        return int(self.state[OPERATION])

    @property
    def gates_done(self) -> int:
        return int(self.circuit.gates_done[self.operations_done])

    @property
    def size(self) -> int:
        """The rows of its result."""
        return int(np.count_nonzero(reached_from(self.nodes[: self.count], self._roots())))

    def _roots(self) -> np.ndarray:
        outputs = np.array(self.circuit.outputs)
        return np.asarray(self.registers[outputs >> 1] ^ (outputs & 1))

    def _resize(self, rows: int) -> None:
        rows = min(rows, self.budget + 2 * len(self.stack))
        nodes = np.empty((rows, 4), np.int32)
        nodes[: self.count] = self.nodes[: self.count]
        self.nodes = nodes
        self._index()

    def _index(self) -> None:
        slots = 1 << (len(self.nodes) - 1).bit_length()
        self.buckets = np.zeros(slots, np.int32)
        self.cache = np.zeros((min(slots // 2, LARGEST_CACHE), 4), np.int32)
        kernels.rehash(self.nodes, self.buckets, self.count)

    def collect(self, live: np.ndarray) -> None:
        """Free every node that no live register leads to."""
        self.registers[~live] = 0
        self.state[COUNT] = keep_only(self.nodes[: self.count], self.registers)
        self._index()

    def _tidy(self) -> None:
        self.collect(self.last_use >= self.state[OPERATION])
        self.failed = self.count > 0.75 * self.budget + len(self.stack)
        self.state[TIDY_AT] = min(max(FIRST_TIDY, 3 * self.count), (self.count + self.budget) // 2 + len(self.stack))

    def sift(self, visits: float, job: Job) -> None:
        """Between operations: improve the order, until that has taken so many visits for each node that is left."""
        self._tidy()
        count, size = self.count, len(self.leaves)
        if count > MOST_SIFTED:
            return
        nodes = np.zeros((8 * count + 64, 4), np.int32)
        nodes[:count] = self.nodes[:count]
        uses, variables = np.zeros(len(nodes), np.int32), np.zeros((size, 3), np.int32)
        np.add.at(uses, self.registers >> 1, 1)
        order = variables[:, 2] = np.arange(size, dtype=np.int32)
        sift_kernels.prepare(nodes, uses, variables, count)
        table, state = np.empty(1 << (2 * len(nodes)).bit_length(), np.int32), np.array([count, 0, count, 0])
        for growth in GROWTHS:
            for variable in order[::-1].tolist():  # the deepest first
                if state[sift_kernels.WORK] > visits * state[sift_kernels.SIZE]:
                    break
                job.check()
                sift_kernels.sift(nodes, uses, variables, order, table, state, variable, growth)
        uses[0] = 1
        rows = np.flatnonzero(uses)
        level = np.append(variables[:, 2], size)[nodes[rows, 0]]
        rising = np.argsort(-level, kind="stable")
        moved = np.zeros(len(nodes), np.int32)
        moved[rows[rising]] = np.arange(len(rows))
        edges = nodes[rows[rising], 1:3]
        self.nodes[: len(rows), 0], self.nodes[: len(rows), 1:3] = level[rising], 2 * moved[edges >> 1] + (edges & 1)
        self.registers[:] = 2 * moved[self.registers >> 1] + (self.registers & 1)
        self.leaves, self.state[COUNT] = [self.leaves[position] for position in order], len(rows)
        self._index()

    def advance(self, steps: int) -> None:
        until = self.steps + steps
        while not self.done and not self.failed:
            status = kernels.run(
                self.nodes, self.buckets, self.cache, self.stack,
                self.circuit.operations, self.registers, self.state, until,
            )  # fmt: skip
            if status == PAUSED:
                return
            if status == DONE:
                self.done = True
            elif status != FULL:
                self._tidy()
            elif len(self.nodes) < self.budget + 2 * len(self.stack):
                self._resize(1 << (4 * len(self.nodes) - 1).bit_length())
            else:
                self.failed = True

    def result(self) -> Bdd:
        return diagram_of(self.nodes[: self.count], self.leaves, self._roots())
