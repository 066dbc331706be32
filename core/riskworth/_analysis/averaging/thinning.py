"""A few of a grid's times, with new positive weights, that give the same means for a whole family of curves.

One test cycle is much like the next, so the curves of all samples are mixtures of a few dozen. Carathéodory's theorem
then says that as many times are enough. Nothing here goes through BLAS, whose last digits vary with its threads.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ..._runtime import Job
from .quadrature import Grid

_MIXTURES = 400
_LEFT_OVER = 1e-7
TOLERANCE = 1e-5


def _relative(curves: np.ndarray, grid: Grid) -> np.ndarray:
    """Each in units of its own mean size."""
    curves = curves[np.isfinite(curves).all(axis=1)]
    sizes = np.einsum("ct,t->c", np.abs(curves), grid.weights)
    return curves[sizes > 0] / sizes[sizes > 0, None]


def _mixtures(batches: Iterable[np.ndarray], grid: Grid) -> np.ndarray:
    """Random sums of the curves span what they span, in less room."""
    generator, mixed = np.random.default_rng(0), np.zeros((_MIXTURES, len(grid.times)))
    for curves in batches:
        scaled = _relative(curves, grid)
        for first in range(0, len(scaled), _MIXTURES):
            part = scaled[first : first + _MIXTURES]
            mixed[generator.permutation(_MIXTURES)[: len(part)]] += generator.choice([-1, 1], (len(part), 1)) * part
    return mixed


def _echelon(exact: np.ndarray, mixed: np.ndarray, job: Job) -> tuple[np.ndarray, list[int]]:
    """By Gauss-Jordan elimination: curves that span the others, each 1 at a time of its own and 0 at the others'."""
    rows, taken, own_times = np.vstack([exact, mixed]), list[int](), list[int]()
    while True:
        job.check()
        sizes = np.abs(rows).max(axis=1)
        sizes[taken] = 0.0
        waiting = np.flatnonzero(sizes[: len(exact)] > 1e-13)
        row = int(waiting[0] if len(waiting) else sizes.argmax())
        if not len(waiting) and sizes[row] < _LEFT_OVER:
            return rows[taken], own_times
        taken.append(row)
        own_times.append(int(np.abs(rows[row]).argmax()))
        _pivot(rows, row, own_times[-1])


def _pivot(rows: np.ndarray, row: int, time: int) -> None:
    unit = rows[row] / rows[row, time]
    rows -= np.multiply.outer(rows[:, time], unit)
    rows[row] = unit


def _weights(rows: np.ndarray, own_times: list[int], weights: np.ndarray) -> np.ndarray:
    """Moves each other time's weight to the rows' own. Where one of those would turn negative, they change places."""
    own, weights = np.array(own_times), weights.copy()
    for time in np.delete(np.arange(len(weights)), own).tolist():
        room = np.divide(weights[own], -rows[:, time], out=np.full(len(own), np.inf), where=rows[:, time] < -1e-12)
        row = int(room.argmin())
        moved = min(room[row], weights[time])
        weights[own] = np.maximum(weights[own] + moved * rows[:, time], 0.0)
        weights[time] -= moved
        if weights[time] > 0:
            weights[own[row]], own[row] = 0.0, time
            _pivot(rows, row, time)
    return weights


def thinned(
    grid: Grid, exact: np.ndarray, family: Iterable[np.ndarray], trials: Iterable[np.ndarray], job: Job
) -> Grid:
    """Curves have a column for each of the grid's times. The means of the `exact` ones are kept to rounding. The grid
    stays as it is unless the `trials`, which play no part in the choice, keep theirs too."""
    exact = np.vstack([np.ones(len(grid.times)), _relative(exact, grid)])
    rows, own_times = _echelon(exact, _mixtures(family, grid), job)
    if len(own_times) > min(0.8 * _MIXTURES, 0.7 * len(grid.times)):
        return grid
    weights = _weights(rows, own_times, grid.weights)
    errors = (np.einsum("ct,t->c", _relative(curves, grid), weights - grid.weights) for curves in trials)
    if any((np.abs(error) > TOLERANCE).any() for error in errors):
        return grid
    return grid._replace(times=grid.times[weights > 0], weights=weights[weights > 0])
