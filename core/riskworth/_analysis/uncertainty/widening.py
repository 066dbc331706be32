"""How sure the order of two events would be if their measures were more or less uncertain (Baraldi, Zio and Compare,
figure 2): each keeps its mean, and its distances from that are scaled."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from ..result import Table
from .samples import Samples

SPREADS = np.arange(41) / 10
_LEADING = 6


def exceedance_by_spread(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """r at each of the SPREADS, from samples of the two measures."""
    with np.errstate(all="ignore"):
        gaps = np.sort(np.where(np.isclose(first, second, 1e-9, 0), 0.0, first - second))
        mean = gaps.mean()
        if not np.isfinite(mean):
            return np.full(len(SPREADS), np.nan)
        levels = mean * (1 - 1 / SPREADS) if mean else 0 * SPREADS
    r = 1 - (np.searchsorted(gaps, levels, "left") + np.searchsorted(gaps, levels, "right")) / (2 * len(gaps))
    return np.where(SPREADS > 0, r, (1 + np.sign(mean)) / 2)


def widening_table(samples: Samples, ranked: list[str], measure: str, p0: float) -> Table:
    """For each of the leading events, against the next."""
    of = {name: samples.of(name, measure, p0) for name in ranked[:_LEADING]}
    rows = [
        (name, other, *point)
        for name, other in pairwise(of)
        for point in zip(SPREADS.tolist(), exceedance_by_spread(of[name], of[other]).tolist(), strict=True)
    ]
    return Table.of_rows(("name", "other", "relative_spread", "r"), rows)
