"""The times at which the risk is listed and drawn."""

from __future__ import annotations

import numpy as np

from ..averaging.quadrature import Grid
from .history import JUST

_EVEN_POINTS = 200
_MOST_TEETH = 400
_BINS = 600


def drawing_times(grid: Grid, risks: np.ndarray, peak_time: float) -> np.ndarray:
    """Both sides of every test, and enough between. Of too many teeth, the highest and lowest in each stretch."""
    end = np.array([0.0, grid.until * (1 - JUST), peak_time * (1 - JUST)])
    if len(grid.jumps) <= _MOST_TEETH:
        inner = grid.times[:: len(grid.times) // 1500 + 1]
        even = np.linspace(0, grid.until, _EVEN_POINTS, endpoint=False)
        return np.unique(np.concatenate([end, grid.jumps[:-1], grid.jumps[1:] * (1 - JUST), inner, even]))
    stretch = (grid.times / grid.until * _BINS).astype(int)
    order = np.lexsort((risks, stretch))
    lasts = np.flatnonzero(np.diff(stretch[order], append=_BINS))
    return np.unique(np.concatenate([end, grid.times[order[lasts]], grid.times[order[np.append(0, lasts[:-1] + 1)]]]))


def time_names(times: np.ndarray, jumps: np.ndarray) -> list[str]:
    is_before = np.isin(times, jumps[1:-1] * (1 - JUST))
    return [
        f"{'just before ' * before}{time:.8g}" for time, before in zip(times.tolist(), is_before.tolist(), strict=True)
    ]
