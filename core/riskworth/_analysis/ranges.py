"""Values that are known only to lie between two bounds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .result import UNDECIDED

ROUNDING = 1e-10
"""Bounds are widened by this share, which is more than rounding can have moved them."""


@dataclass(frozen=True)
class Range:
    """Numbers, or arrays of one shape. NaN is undefined."""

    low: Any
    high: Any

    @classmethod
    def around(cls, low: Any, high: Any, most: float = np.inf) -> Range:
        """From the values of the logic below and above the true one, which cannot be negative."""
        return cls(np.maximum(low, 0.0) * (1 - ROUNDING), np.minimum(np.maximum(high, low) * (1 + ROUNDING), most))

    def __getitem__(self, rows: Any) -> Range:
        return Range(self.low[rows], self.high[rows])

    def __add__(self, other: Range) -> Range:
        return Range(self.low + other.low, self.high + other.high)

    def __sub__(self, other: Range) -> Range:
        return Range(self.low - other.high, self.high - other.low)

    def times(self, factor: Any) -> Range:
        with np.errstate(all="ignore"):
            ends = [np.where(factor == 0, 0.0, end * factor) for end in (self.low, self.high)]
        return Range(np.minimum(*ends), np.maximum(*ends))

    def over(self, divisor: Range) -> Range:
        with np.errstate(all="ignore"):
            corners = np.array([
                np.where(above == 0, 0.0, np.divide(above, below))
                for above in (self.low, self.high)
                for below in (divisor.low + 0.0, np.where((divisor.high == 0) & (divisor.low < 0), -0.0, divisor.high))
            ])  # fmt: skip
        unknown = ((divisor.low < 0) & (divisor.high > 0)) | np.isnan(corners).any(axis=0)
        undefined = np.isnan(self.low) | ((divisor.size().high == 0) & (self.size().high == 0))
        low, high = np.where(unknown, -np.inf, corners.min(axis=0)), np.where(unknown, np.inf, corners.max(axis=0))
        return Range(np.where(undefined, np.nan, low), np.where(undefined, np.nan, high))

    def clip(self, least: Any, most: Any) -> Range:
        return Range(np.clip(self.low, least, most), np.clip(self.high, least, most))

    def size(self) -> Range:
        """Of the absolute value."""
        return Range(np.maximum(np.maximum(self.low, -self.high), 0.0), np.maximum(-self.low, self.high))

    def sum(self) -> Range:
        return Range(self.low.sum(axis=0), self.high.sum(axis=0))

    def leader(self) -> int | None:
        """The row that is surely the largest, if there is one."""
        if np.isnan(self.low).all():
            return None
        best = int(np.nanargmax(self.low))
        return None if (np.delete(self.high, best) >= self.low[best]).any() else best

    def settled_ranks(self) -> np.ndarray:
        """1 for the largest, where a row's range meets no other's."""
        defined = ~np.isnan(self.low)
        lows, highs = np.sort(self.low[defined]), np.sort(self.high[defined])
        surely_above = len(lows) - np.searchsorted(lows, self.high, side="right")
        surely_below = np.searchsorted(highs, self.low, side="left")
        ranks = settled(1 + surely_above, surely_above + surely_below == len(lows) - 1)
        ranks[~defined] = None
        return ranks

    def columns(self, key: str) -> dict[str, Any]:
        return {f"{key}_lower": self.low, f"{key}_upper": self.high}

    def summary(self, key: str) -> dict[str, float]:
        return {name: float(end) + 0.0 for name, end in self.columns(key).items()}


def settled(values: np.ndarray, is_settled: np.ndarray) -> np.ndarray:
    """The values, with UNDECIDED wherever the bounds leave them open."""
    shown = np.array(values.tolist(), object)
    shown[~is_settled] = UNDECIDED
    return shown
