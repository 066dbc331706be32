"""Which designs no other one beats."""

from __future__ import annotations

import numpy as np

SAME_RISK = 1e-12
"""Risks that differ by less than this share differ by rounding."""

_MOST_LEVELS, _MOST_CELLS = 1500, 2_500_000


def front_of(cost: np.ndarray, risk: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """Their places, by rising cost and falling risk. Of equals, the lightest and then the first."""
    order = np.lexsort((weight, risk, cost))
    least = np.minimum.accumulate(risk[order])
    return order[np.append(True, risk[order][1:] < least[:-1] * (1 - SAME_RISK))[: len(order)]]


def _on_grid(cost: np.ndarray, weight: np.ndarray, badness: np.ndarray) -> tuple[np.ndarray, bool]:
    """An axis with too many levels is coarsened, and there only a lower level is sure to be no worse."""
    levels, coarse, room = [], [], _MOST_LEVELS
    for amounts in (weight, cost):
        most = int(amounts.max()) + 1
        coarse.append(int(most > room))
        levels.append(1 + ((amounts * (room / most)).astype(np.int64) if coarse[-1] else amounts))
        room = _MOST_CELLS // min(most, room)
    (row, column), shape = levels, [int(each.max()) + 1 for each in levels]
    cell, best = row * shape[1] + column, np.full(shape[0] * shape[1], np.inf)
    np.minimum.at(best, cell, badness)
    least = np.minimum.accumulate(np.minimum.accumulate(best.reshape(shape), axis=0), axis=1).ravel()
    kept = np.flatnonzero(
        badness < np.minimum(least[cell - shape[1] - coarse[1]], least[cell - 1 - coarse[0] * shape[1]])
    )
    if any(coarse):
        return kept, False
    kept = kept[badness[kept] == best[cell[kept]]]
    return np.sort(kept[np.unique(cell[kept], return_index=True)[1]]), True


def unbeaten(cost: np.ndarray, weight: np.ndarray, badness: np.ndarray) -> np.ndarray:
    """The places of all that nothing equals or beats in all three, and perhaps of a few more. Costs and weights are
    whole numbers from 0 up."""
    kept, is_exact = _on_grid(cost, weight, badness)
    if is_exact:
        return kept
    ranks = (np.unique(amounts[kept], return_inverse=True)[1] for amounts in (cost, weight))
    return kept[_on_grid(next(ranks), next(ranks), badness[kept])[0]]
