"""All designs, as tables: what each decision costs, and what probability each event then has."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ..._engine import Evaluator
from ..._runtime import Job
from ..averaging.event_values import Columns

_VALUES_AT_ONCE = 600_000


class Resource(NamedTuple):
    """A cost or a weight in whole steps above the least that any design has, so that sums and limits are exact."""

    steps: list[np.ndarray]  # for each choice, of each option
    least: Decimal
    step: Decimal

    @classmethod
    def of(cls, amounts: list[list[float]]) -> Resource:
        exact = [[Decimal(f"{amount:.15g}") for amount in options] for options in amounts]
        extra = [[amount - min(options) for amount in options] for options in exact]
        grain = Decimal(10) ** (sum(map(max, extra), Decimal(0)).adjusted() - 14)
        counts = [[round(amount / grain) for amount in options] for options in extra]
        common = math.gcd(*(count for options in counts for count in options)) or 1
        return cls(
            [np.array(each, np.int64) // common for each in counts], sum(map(min, exact), Decimal(0)), grain * common
        )

    def steps_within(self, limit: float | None) -> int:
        most = sum(int(each.max()) for each in self.steps)
        if limit is None:
            return most
        return max(-1, min(most, math.floor((Decimal(repr(float(limit))) - self.least) / self.step + Decimal("1e-6"))))

    def amount(self, steps: float) -> float:
        return float(self.least + self.step * int(steps))


@dataclass(eq=False)
class Decision:
    """One choice, or several that have been merged. A row of `picks` has an option of each of the `choices`."""

    choices: list[int]
    picks: np.ndarray
    cost: np.ndarray
    weight: np.ndarray

    def __len__(self) -> int:
        return len(self.cost)


class Dependence(NamedTuple):
    """An independent event's p and q, with an axis for each of its decisions, and a last one for time."""

    decisions: tuple[Decision, ...]
    p: np.ndarray
    q: np.ndarray


@dataclass
class Space:
    """`fixed` has a column for each of the times, which have these `shares`."""

    evaluator: Evaluator
    decisions: list[Decision]
    rows: dict[int, Dependence]
    fixed: Columns
    shares: np.ndarray
    directions: np.ndarray
    timed: set[int] = field(default_factory=set)

    @property
    def size(self) -> int:
        return math.prod(map(len, self.decisions))

    @property
    def batch(self) -> int:
        """How many designs to evaluate at once."""
        return max(1, _VALUES_AT_ONCE // (self.fixed.p.size + self.evaluator.diagram.size * len(self.shares) // 50 + 8))

    def columns(self, count: int, chances: Mapping[int, tuple[np.ndarray, np.ndarray]]) -> Columns:
        """For `count` designs, each at every time."""
        tables = np.empty((2, len(self.fixed.p), count, len(self.shares)))
        tables[0], tables[1] = self.fixed.p[:, None], self.fixed.q[:, None]
        for row, (p, q) in chances.items():
            tables[0, row], tables[1, row] = p, q
        return Columns(*tables.reshape(2, len(self.fixed.p), count * len(self.shares)))

    def mean_risks(self, columns: Columns, job: Job) -> np.ndarray:
        return (self.evaluator.risk(*columns, job).reshape(-1, len(self.shares)) * self.shares).sum(axis=1)

    def risks(self, designs: np.ndarray, job: Job) -> np.ndarray:
        """A design is a row, with an option of each decision."""
        place, risks = {decision: index for index, decision in enumerate(self.decisions)}, [np.zeros(0)]
        for first in range(0, len(designs), self.batch):
            some = designs[first : first + self.batch]
            taken = {row: tuple(some[:, place[each]] for each in table.decisions) for row, table in self.rows.items()}
            chances = {row: (table.p[taken[row]], table.q[taken[row]]) for row, table in self.rows.items()}
            risks.append(self.mean_risks(self.columns(len(some), chances), job))
        return np.concatenate(risks)

    def totals(self, designs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The cost and weight of the leading decisions, as many as the designs have."""
        cost, weight = np.zeros((2, len(designs)), np.int64)
        for decision, options in zip(self.decisions, designs.T, strict=False):
            cost, weight = cost + decision.cost[options], weight + decision.weight[options]
        return cost, weight

    def picks(self, designs: np.ndarray) -> np.ndarray:
        """As options of the model's own choices."""
        picks = np.zeros((len(designs), sum(len(each.choices) for each in self.decisions)), np.int64)
        for decision, options in zip(self.decisions, designs.T, strict=True):
            picks[:, decision.choices] = decision.picks[options]
        return picks
