"""Importance measures from conditional risks, for a point or for samples (On the Relationship between Safety and
Decision Significance, table 1)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

TIE = 1e-9
INDEPENDENT = ("event", "initiator", "ccf", "conditional")


@dataclass(frozen=True)
class Risks:
    """R, and for each event p, 1 − p, B, R⁺ and R⁻. Arrays broadcast, so one event's samples serve as well."""

    risk: Any
    p: np.ndarray
    q: np.ndarray
    birnbaum: np.ndarray
    if_failed: np.ndarray
    if_working: np.ndarray

    def take(self, rows: np.ndarray) -> Risks:
        return Risks(
            self.risk, *(each[rows] for each in (self.p, self.q, self.birnbaum, self.if_failed, self.if_working))
        )

    # Of the two forms of each difference, the one is taken that does not cancel.
    @cached_property
    def increase(self) -> np.ndarray:
        direct = ~(self.if_failed >= self.risk / 2) | np.isnan(self.birnbaum)
        return np.where(direct, self.if_failed - self.risk, self.q * self.birnbaum)

    @cached_property
    def decrease(self) -> np.ndarray:
        direct = ~(self.if_working >= self.risk / 2) | np.isnan(self.birnbaum)
        return np.where(direct, self.risk - self.if_working, self.p * self.birnbaum)

    def decision_worth(self, p0: Any) -> np.ndarray:
        """The expected regret that learning the event's state would spare one who accepts or rejects at p₀."""
        margin = self.risk - p0
        side = np.where(margin <= 0, 1.0, -1.0)
        # A conditional risk that lands on p₀ to within rounding changes nothing.
        worth, half, rounding = 0.0, self.risk / 2, 1e-13 * np.minimum(np.abs(margin), p0)
        for chance, given, step in ((self.p, self.if_failed, self.increase), (self.q, self.if_working, -self.decrease)):
            beyond, is_far = margin + step, given < half
            beyond = side * (np.where(is_far, given - p0, beyond) if np.any(is_far) else beyond)
            worth = worth + chance * (np.fmax(beyond, 0.0) * (beyond > rounding))
        undefined = np.isnan(self.if_failed) | np.isnan(self.if_working) | (self.p * self.q < 0)
        return np.where(undefined, np.nan, worth) if np.any(undefined) else np.asarray(worth)

    def measure(self, key: str, p0: Any = None, totals: tuple[Any, Any] = (np.nan, np.nan)) -> np.ndarray:
        """`totals` are ΣB and Σ pB over the independent events, for DIM."""
        formulas = {
            "birnbaum": lambda: self.birnbaum,
            "fv": lambda: self.decrease / self.risk,
            "raw": lambda: self.if_failed / self.risk,
            "rrw": lambda: self.risk / self.if_working,
            "risk_increase": lambda: self.increase,
            "risk_decrease": lambda: self.decrease,
            "dw": lambda: self.decision_worth(self.risk if p0 is None else p0),
            "diagnostic": lambda: self.p * self.if_failed / self.risk,
            "dim_uniform": lambda: np.where(np.isnan(self.if_failed), np.nan, self.birnbaum / totals[0]),
            "dim_proportional": lambda: self.p * self.birnbaum / totals[1],
        }
        with np.errstate(all="ignore"):
            return np.asarray(formulas[key]())


def dim_totals(p: np.ndarray, birnbaum: np.ndarray, is_initiator: np.ndarray) -> tuple[Any, Any]:
    """ΣB without the initiators and Σ pB with them. A sum that cancels to rounding noise is 0."""
    totals = []
    for terms in (birnbaum[~is_initiator], p * birnbaum):
        total = terms.sum(axis=0)
        totals.append(np.where(np.abs(total) > 1e-13 * np.abs(terms).sum(axis=0), total, 0.0))
    return totals[0], totals[1]


def above(values: Any, threshold: float) -> Any:
    """Strictly above, where a tie within rounding is not."""
    return values > threshold * (1 + TIE)


def ties(a: Any, b: Any) -> Any:
    with np.errstate(invalid="ignore"):
        return (a == b) | (np.abs(a - b) <= TIE * np.minimum(np.abs(a), np.abs(b)))


def levels(values: np.ndarray) -> np.ndarray:
    """0 for the least value and one more for each higher one, tied values sharing a level. Undefined is least."""
    values = np.where(np.isnan(values), -np.inf, values)
    order = np.argsort(values, kind="stable")
    level_of = np.zeros(len(values), np.int64)
    level_of[order[1:]] = np.cumsum(~ties(values[order[1:]], values[order[:-1]]))
    return level_of


def ranks(values: np.ndarray) -> np.ndarray:
    """1 for the largest. Tied values share the best of their places."""
    level = levels(values)
    return 1 + len(level) - np.searchsorted(np.sort(level), level, side="right")
