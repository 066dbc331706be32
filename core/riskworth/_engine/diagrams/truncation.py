"""Bounds for logic whose exact diagram is out of reach.

Every gate gets two diagrams: one that implies it, and one that implies its negation. Each is cut down to a width by
removing the nodes that hold least probability. Both implications are exact whatever is removed, so the bounds hold for
any probabilities, coherent logic or not; the probabilities only decide how tight they are.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..._runtime import Job, in_parallel
from . import build_kernels as kernels
from .build_kernels import DEPTH, OPERATION
from .builder import Bdd, Builder
from .circuit import Circuit, Cone
from .orders import orders

FIRST_WIDTH = 200
STEPS_PER_NODE = 8
"""The effort that a budget of one node buys."""

TIGHT = 1e-7


@dataclass(frozen=True)
class Bounds:
    lower: Bdd
    upper: Bdd
    low: float
    high: float
    steps: int
    order: list[int]


class _Truncator(Builder):
    """Register 2r holds what implies the circuit's register r, and 2r + 1 what implies its negation."""

    def __init__(self, circuit: Circuit, p: np.ndarray, width: int, room: int) -> None:
        """An attempt that must keep more than `room` nodes is given up, and no one operation may make more."""
        self.source, self.p, self.width, self.room = circuit, p, width, room
        size = len(circuit.leaves)
        super().__init__(replace(circuit, operations=circuit.operations[:0], outputs=[]), 400_000_000)
        self.registers = np.zeros(2 * (1 + size + len(circuit.operations)) + 1, np.int32)
        self.registers[: 2 * size + 2] = np.arange(2 * size + 2)
        self.sizes = np.ones(len(self.registers), int)  # at most
        # The variables that each literal may rise with and fall with, as bits.
        self.rises = [0, 0, *(bits for level in range(size) for bits in (1 << level, 0))]
        last = np.full(1 + size + len(circuit.operations), -1)
        np.maximum.at(last, circuit.operations.ravel() >> 1, np.arange(circuit.operations.size) // 2)
        last[[output >> 1 for output in circuit.outputs]] = len(circuit.operations)
        self.needed_until = np.append(np.repeat(last, 2), -1)
        self.row_of, self.rows = np.zeros(0, np.int32), np.zeros((0, 4), np.int32)

    def _extract(self, edge: int) -> np.ndarray:
        if len(self.row_of) < 2 * len(self.nodes):
            self.row_of, self.rows = (
                np.zeros(2 * len(self.nodes), np.int32),
                np.empty((2 * len(self.nodes), 4), np.int32),
            )
        return self.rows[: kernels.extract(self.nodes, edge, self.row_of, self.stack, self.rows)]

    def _signs(self, literal: int) -> np.ndarray:
        size = len(self.leaves)
        up, down = (
            np.unpackbits(
                np.frombuffer(self.rises[side].to_bytes(size // 8 + 1, "little"), np.uint8), bitorder="little"
            )
            for side in (literal, literal ^ 1)
        )
        return up.astype(np.int8) - down.astype(np.int8)

    def _narrow(self, literal: int, width: int) -> None:
        if self.sizes[literal] <= width:
            return
        while self.count + 2 * width + len(self.stack) > len(self.nodes):
            self._resize(2 * len(self.nodes))
        rows = self._extract(self.registers[literal])
        self.state[kernels.STEPS] += len(rows) // 2
        if len(rows) > width + 2:
            signs, value, worth = self._signs(literal), np.empty(len(rows)), np.zeros(len(rows))
            kernels.weigh(rows, self.p, signs, value, worth)
            kept = np.zeros(len(rows), np.uint8)
            kept[2 + np.argpartition(-worth[2:], width)[:width]] = 1
            self.registers[literal] = kernels.shrink(self.nodes, self.buckets, self.state, rows, signs, kept)
        self.sizes[literal] = min(len(rows) - 2, width)

    def _both(self, a: int, b: int, negated: int, target: int) -> None:
        """`target` gets a ∧ b, or a ∨ b if `negated`. An operation that runs away is tried again with less."""
        width, operation = self.width, np.array([[2 * a + negated, 2 * b + negated]], np.int32)
        while True:
            self.state[OPERATION], self.state[DEPTH], self.state[kernels.TIDY_AT], before = 0, 0, 2**40, self.steps
            until = before + min(30 * self.width, self.room) + 4 * len(self.leaves)
            while (
                status := kernels.run(
                    self.nodes, self.buckets, self.cache, self.stack, operation, self.registers, self.state, until
                )
            ) == kernels.FULL:
                self._resize(2 * len(self.nodes))
            if status == kernels.DONE:
                break
            if self.count > 2 * self.room:
                self.collect(np.arange(len(self.registers)) < max(target, a + 1, b + 1))
            width = min(width, max(self.sizes[a], self.sizes[b])) // 2
            for operand in (a, b):
                self._narrow(operand, width)
        self.registers[target] = self.registers[-1] ^ negated
        self.sizes[target] = (
            self.sizes[a]
            + self.sizes[b]
            + (self.steps - before)
            + self.width * (self.registers[-1] > 1 and self.steps == before)
        )
        self._narrow(target, self.width)

    def _chance(self, edge: int) -> float:
        rows = self._extract(edge)
        value = np.empty(len(rows))
        kernels.weigh(rows, self.p, np.zeros(len(self.leaves), np.int8), value, np.zeros(len(rows)))
        return float(value[-1]) if edge > 1 else float(edge)

    def bounds(self, most_steps: float, job: Job, text: str) -> Bounds | None:
        operations, tidy_at = self.source.operations.tolist(), 200_000
        for index, (a, b) in enumerate(operations):
            job.step(text, index / len(operations))
            if self.steps > most_steps:
                return None
            target = len(self.rises)
            self.rises += [self.rises[a] | self.rises[b], self.rises[a ^ 1] | self.rises[b ^ 1]]
            self._both(a, b, 0, target)
            self._both(a ^ 1, b ^ 1, 1, target + 1)
            if self.count > tidy_at:
                self.collect(self.needed_until > index)
                if self.count > self.room and most_steps < np.inf:
                    return None
                tidy_at = max(tidy_at, min(max(3 * self.count, 20 * self.width), self.count + self.room))
        (output,) = self.source.outputs
        lower, upper = int(self.registers[output]), int(self.registers[output ^ 1]) ^ 1
        diagrams = (self.diagram(np.array([edge])) for edge in (lower, upper))
        return Bounds(*diagrams, self._chance(lower), self._chance(upper), self.steps, self.leaves)  # type: ignore[call-arg, arg-type]


def bound(cone: Cone, chances: dict[int, float], budget: int, job: Job) -> tuple[Bdd, Bdd]:
    """Diagrams below and above the cone's one root. Every order is tried narrowly; the best two are then widened for as
    long as the budget lasts, and the best of each bound is kept."""
    tried, width = list(orders(cone)), min(FIRST_WIDTH, max(budget // 8, 1))
    attempts: list[Bounds] = []
    room = max(budget // 3, 100_000)
    allowed: float = np.inf
    while True:
        text = (
            f"Tightening the bounds, now {max(b.low for b in attempts):.3g} to {min(b.high for b in attempts):.3g}"
            if attempts
            else "Bounding"
        )

        def attempt(order: list[int], width: int = width, allowed: float = allowed, text: str = text) -> Bounds | None:
            return _Truncator(cone.circuit(order), np.array([chances[leaf] for leaf in order]), width, room).bounds(
                allowed, job, text
            )

        latest = sorted(filter(None, in_parallel(attempt, tried)), key=lambda bounds: bounds.high - bounds.low)
        attempts += latest
        lower, upper = max(attempts, key=lambda bounds: bounds.low), min(attempts, key=lambda bounds: bounds.high)
        allowed = STEPS_PER_NODE * budget / 2
        if (
            not latest
            or upper.high - lower.low <= TIGHT * lower.low
            or 3 * latest[0].steps > allowed
            or 32 * width > budget
        ):
            same = lower.lower if lower.low >= lower.high and _alike(lower.lower, lower.upper) else None
            return (same, same) if same else (lower.lower, upper.upper)
        tried, width = [bounds.order for bounds in latest[:2]], 4 * width


def _alike(a: Bdd, b: Bdd) -> bool:
    return all(np.array_equal(getattr(a, key), getattr(b, key)) for key in ("level", "low", "high", "roots"))
