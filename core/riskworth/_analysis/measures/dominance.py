"""θ-dominance: i dominates j when failing i raises the risk at least as much, and perfecting i lowers it at least as
much, and they do not tie in both."""

from __future__ import annotations

from bisect import bisect_right, insort

import numpy as np

from ..ranges import Range, settled
from ..result import Table
from .bounds import MeasureBounds, with_bounds
from .formulas import Risks, levels


class Dominance:
    def __init__(self, risks: Risks) -> None:
        self.risks = risks
        self.defined = ~np.isnan(risks.if_failed) & ~np.isnan(risks.if_working)
        # Two events tie only if they do in the conditional risk and in its distance from R: either can hide a gap.
        self.up = levels(risks.increase) + levels(risks.if_failed)
        self.down = levels(risks.decrease) + levels(-risks.if_working)

    def dominates(self, i: np.ndarray | int, j: np.ndarray | int) -> np.ndarray:
        up, down = self.up[i] - self.up[j], self.down[i] - self.down[j]
        return np.asarray(self.defined[i] & self.defined[j] & (up >= 0) & (down >= 0) & (up + down > 0))

    def deltas(self, i: np.ndarray | int, j: np.ndarray | int) -> tuple[np.ndarray, np.ndarray]:
        """Δ⁺ and Δ⁻; exactly 0 for a tie."""
        r, half = self.risks, self.risks.risk / 2
        plus = np.where(r.if_failed[j] < half, r.if_failed[i] - r.if_failed[j], r.increase[i] - r.increase[j])
        minus = np.where(r.if_working[j] < half, r.if_working[j] - r.if_working[i], r.decrease[i] - r.decrease[j])
        return np.where(self.up[i] == self.up[j], 0.0, plus), np.where(self.down[i] == self.down[j], 0.0, minus)

    def layers(self) -> list[int | None]:
        """1 for the front; each later layer is the front of what is left."""
        layer_of: list[int | None] = [None] * len(self.up)
        lowest: list[int] = []  # for each layer, minus the best `down` in it so far
        previous, layer = None, 0
        for row in np.lexsort((-self.down, -self.up)).tolist():
            if self.defined[row]:
                point = int(self.up[row]), int(self.down[row])
                if point != previous:
                    layer, previous = bisect_right(lowest, -point[1]), point
                    lowest[layer : layer + 1] = [-point[1]]
                layer_of[row] = layer + 1
        return layer_of

    def _pairs_within(self, rows: np.ndarray) -> int:
        seen: list[int] = []
        total, previous, below = 0, None, 0
        for point in sorted(zip(self.up[rows].tolist(), self.down[rows].tolist(), strict=True)):
            if point != previous:
                below, previous = bisect_right(seen, point[1]), point
            total += below
            insort(seen, point[1])
        return total

    def backing(self) -> Table:
        """How many of each measure's ordered pairs dominance backs. Dominance never reverses one of these measures, so
        those are the dominating pairs that the measure does not tie."""
        rows = np.flatnonzero(self.defined)
        dominating = self._pairs_within(rows)
        point = np.unique(self.up[rows] * (2 * len(self.up) + 1) + self.down[rows], return_inverse=True)[1]
        by_measure = []
        for key in ("birnbaum", "fv", "raw", "rrw"):
            level = levels(self.risks.measure(key)[rows])
            sizes = np.bincount(level)
            # Events that are one point of the plane dominate none of each other, and most ties are such.
            mixed = np.flatnonzero(np.bincount(level[np.unique(level * len(rows) + point, return_index=True)[1]]) > 1)
            order, ends = rows[np.argsort(level, kind="stable")], np.cumsum(sizes)
            backed = dominating - sum(
                self._pairs_within(order[ends[mixed_level] - sizes[mixed_level] : ends[mixed_level]])
                for mixed_level in mixed
            )
            pairs = int(len(rows) ** 2 - (sizes**2).sum()) // 2
            by_measure.append((key, pairs, backed, backed / pairs if pairs else np.nan))
        return Table.of_rows(("name", "pairs", "backed", "backed_share"), by_measure)

    def pairs(self, names: np.ndarray, leading: np.ndarray) -> Table:
        first, second = np.nonzero(self.dominates(leading[:, None], leading[None, :]))
        i, j = leading[first], leading[second]
        plus, minus = self.deltas(i, j)
        return Table({"name": names[i], "other": names[j], "delta_plus": plus, "delta_minus": minus})


class SureDominance:
    """What the bounds settle of it."""

    def __init__(self, bounds: MeasureBounds) -> None:
        self.increase, self.decrease = bounds.measure("risk_increase"), bounds.measure("risk_decrease")
        self.defined = ~np.isnan(self.increase.low)

    def deltas(self, i: np.ndarray | int, j: np.ndarray | int) -> tuple[Range, Range]:
        with np.errstate(invalid="ignore"):
            return self.increase[i] - self.increase[j], self.decrease[i] - self.decrease[j]

    def dominates(self, i: np.ndarray | int, j: np.ndarray | int) -> np.ndarray:
        plus, minus = self.deltas(i, j)
        return np.asarray((plus.low >= 0) & (minus.low >= 0) & (plus.low + minus.low > 0))

    def may_dominate(self, i: np.ndarray | int, j: np.ndarray | int) -> np.ndarray:
        plus, minus = self.deltas(i, j)
        return np.asarray(~(plus.high < 0) & ~(minus.high < 0) & ~(plus.high + minus.high <= 0))

    def layers(self) -> np.ndarray:
        """An event's layer is settled when all that may dominate it surely do, and have settled layers themselves."""
        layer, rows = np.zeros(len(self.defined), int), np.flatnonzero(self.defined)
        for row in rows[np.lexsort((-self.decrease.low[rows], -self.increase.low[rows]))]:
            rivals = rows[self.may_dominate(rows, row) & (rows != row)]
            if layer[rivals].all() and self.dominates(rivals, row).all():
                layer[row] = 1 + layer[rivals].max(initial=0)
        layers = settled(layer, layer > 0)
        layers[~self.defined] = None
        return layers

    def backing(self) -> Table:
        return Table.of_rows(("name", "pairs", "backed", "backed_share"), [])

    def pairs(self, names: np.ndarray, leading: np.ndarray) -> Table:
        first, second = np.nonzero(self.dominates(leading[:, None], leading[None, :]))
        i, j = leading[first], leading[second]
        ranges = dict(zip(("delta_plus", "delta_minus"), self.deltas(i, j), strict=True))
        least = {key: bounds.low for key, bounds in ranges.items()}
        return Table(with_bounds({"name": names[i], "other": names[j], **least}, ranges))
