"""Bounds on every importance measure, from the logic below the true one and the logic above it.

R⁺ and R⁻ each lie between their values in the two. Every measure but Decision Worth rises with R⁺ and falls with R⁻, so
it is least and greatest at opposite corners of that box.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..ranges import Range
from .formulas import INDEPENDENT, Risks

if TYPE_CHECKING:
    from ..._engine import Conditioner

_WITHOUT_EFFECT = {"raw": 1.0, "rrw": 1.0}
_LIMITS = {"raw": (0.0, np.inf), "rrw": (0.0, np.inf), "fv": (-np.inf, 1.0), "diagnostic": (0.0, 1.0)}


@dataclass(frozen=True)
class Influence:
    """What the logic as written says of each event: whether its failure can raise the risk, and can lower it."""

    raises: np.ndarray
    lowers: np.ndarray
    kinds: np.ndarray
    most: float  # of any risk
    is_averaged: np.ndarray  # its p is a mean over time, weighted by the true logic

    @classmethod
    def of(cls, conditioner: Conditioner, timed: Collection[int] = ()) -> Influence:
        evaluator = conditioner.evaluator
        directions = evaluator.directions()
        causes = [*([row] for row in range(conditioner.basic_count)), *conditioner.member_causes]
        raises, lowers = (
            np.array([*(bool(can[rows].any()) for rows in causes), *[True] * len(conditioner.dependents)], bool)
            for can in (evaluator.relevant & (directions >= 0), evaluator.relevant & (directions <= 0))
        )
        is_averaged = [
            *(any(row in timed for row in rows) for rows in causes),
            *[bool(timed)] * len(conditioner.dependents),
        ]
        most = np.inf if evaluator.is_frequency else 1.0
        return cls(raises, lowers, np.array(conditioner.kinds, object), most, np.array(is_averaged, bool))

    def take(self, rows: Any) -> Influence:
        return Influence(self.raises[rows], self.lowers[rows], self.kinds[rows], self.most, self.is_averaged[rows])

    def for_samples(self, rows: Sequence[int]) -> Influence:
        return self.take((rows, None))


class MeasureBounds:
    def __init__(self, below: Risks, above: Risks, influence: Influence) -> None:
        self.below, self.above, self.influence = below, above, influence
        self.risk = Range.around(below.risk, above.risk, influence.most)
        self.if_failed, self.if_working = (
            Range.around(low, np.where(np.isnan(high), np.inf, high), influence.most)
            for low, high in ((below.if_failed, above.if_failed), (below.if_working, above.if_working))
        )
        self.p = Range(np.minimum(below.p, above.p), np.maximum(below.p, above.p))
        self._is_initiator = influence.kinds == "initiator"
        if influence.is_averaged.any():
            self._widen_averages()

    def take(self, rows: np.ndarray) -> MeasureBounds:
        return MeasureBounds(self.below.take(rows), self.above.take(rows), self.influence.take(rows))

    def _widen_averages(self) -> None:
        """There p = (R − R⁻)/(R⁺ − R⁻). It lies from 0 to 1 only where a failure always acts the same way."""
        influence, has_effect = self.influence, self.influence.raises | self.influence.lowers
        is_two_way = influence.is_averaged & influence.raises & influence.lowers
        self.if_failed, self.if_working = (
            Range(np.where(is_two_way, 0.0, given.low), np.where(is_two_way, influence.most, given.high))
            for given in (self.if_failed, self.if_working)
        )
        with np.errstate(all="ignore"):
            p = (self.risk - self.if_working).over(self.if_failed - self.if_working).clip(0.0, 1.0)
        is_open = influence.is_averaged & has_effect & ~np.isnan(p.low)
        self.p = Range(np.where(is_open, p.low, self.p.low), np.where(is_open, p.high, self.p.high))

    @cached_property
    def _chances(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """p and q. Only a dependent event's, and those of an average, can themselves be bounded."""
        is_exact = self.p.low == self.p.high
        return [(p, np.where(is_exact, self.below.q, 1 - p)) for p in (self.p.low, self.p.high)[: 2 - is_exact.all()]]

    def _corners(self, if_failed: np.ndarray, if_working: np.ndarray, given_initiator: np.ndarray) -> list[Risks]:
        birnbaum = np.where(self._is_initiator, given_initiator, if_failed - if_working)
        return [
            Risks(
                np.where(self._is_initiator, p * birnbaum + if_working, p * if_failed + q * if_working),
                p, q, birnbaum, if_failed, if_working,
            )
            for p, q in self._chances
        ]  # fmt: skip

    def measure(self, key: str, p0: float | None = None) -> Range:
        """With no `p0`, Decision Worth is taken at the true risk, where it peaks."""
        with np.errstate(all="ignore"):
            if key.startswith("dim"):
                return self._share_of_change(key)
            return self._decision_worth(p0) if key == "dw" else self._monotone(key)

    def _monotone(self, key: str) -> Range:
        failed, working, influence = self.if_failed, self.if_working, self.influence
        slope = Range.around(self.below.birnbaum, self.above.birnbaum)
        low = np.min([risks.measure(key) for risks in self._corners(failed.low, working.high, slope.low)], axis=0)
        high = np.max([risks.measure(key) for risks in self._corners(failed.high, working.low, slope.high)], axis=0)
        least, most = _LIMITS.get(key, (-np.inf, np.inf))
        neutral = self.p if key == "diagnostic" else Range(*[_WITHOUT_EFFECT.get(key, 0.0)] * 2)
        floor, ceiling = np.where(influence.lowers, least, neutral.low), np.where(influence.raises, most, neutral.high)
        bounds = Range(np.fmax(low, floor), np.fmin(high, ceiling)).clip(floor, ceiling)
        of_frequencies = key in ("birnbaum", "fv", "rrw", "risk_decrease")
        undefined = np.isnan(working.low) | (np.isnan(failed.low) & ~(self._is_initiator & of_frequencies))
        undefined = undefined | ((self.risk.high == 0) & (key in _LIMITS))
        return Range(np.where(undefined, np.nan, bounds.low), np.where(undefined, np.nan, bounds.high))

    def _decision_worth(self, p0: float | None) -> Range:
        """It is the lesser of two regrets: of accepting, which rises with R⁺ and R⁻, and of rejecting, which falls."""
        peak = self._monotone("birnbaum").size()
        spreads = [p * q for p, q in self._chances]
        widest = np.where((self.p.low < 0.5) & (self.p.high > 0.5), 0.25, np.max(spreads, axis=0))
        undefined = 0 * self.if_failed.low
        peak = Range(peak.low * np.min(spreads, axis=0) + undefined, peak.times(widest).high + undefined)
        if p0 is None:
            return peak

        def regrets(side: int, failed: np.ndarray, working: np.ndarray) -> list[np.ndarray]:
            return [p * (side * (failed - p0)).clip(0) + q * (side * (working - p0)).clip(0) for p, q in self._chances]

        lows, highs = (self.if_failed.low, self.if_working.low), (self.if_failed.high, self.if_working.high)
        least = np.min([*regrets(1, *lows), *regrets(-1, *highs)], axis=0)
        most = np.fmin(np.max(regrets(1, *highs), axis=0), np.max(regrets(-1, *lows), axis=0))
        return Range(least, np.minimum(most, peak.high))

    def _share_of_change(self, key: str) -> Range:
        counted = np.isin(self.influence.kinds, INDEPENDENT)
        terms = self._monotone("birnbaum")
        if key == "dim_uniform":
            counted = counted & ~self._is_initiator
        else:
            terms = terms.times(self.p.low)
        total = Range(np.where(counted, terms.low, 0.0), np.where(counted, terms.high, 0.0)).sum()
        shares = terms.over(total).clip(*((-np.inf, np.inf) if (self.influence.lowers & counted).any() else (0.0, 1.0)))
        return Range(np.where(counted, shares.low, np.nan), np.where(counted, shares.high, np.nan))


def with_bounds(columns: dict[str, Any], bounds: dict[str, Range]) -> dict[str, Any]:
    """The columns, with the bounds of each that has some beside it."""
    beside: dict[str, Any] = {}
    for key, values in columns.items():
        beside |= {key: values, **(bounds[key].columns(key) if key in bounds else {})}
    return beside
