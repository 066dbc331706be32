"""The times, and their weights, at which a mean over time is taken: Gauss's rule on each panel.

A panel is expanded in Legendre polynomials from 16 points, and gets the shortest rule that misses only negligible
terms, or else is split. Where panels are too many for that, those that are narrow for their pace get a rule unseen.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from ..._runtime import Job, in_parallel
from .panels import Panels

TOLERANCE = 2e-7
VALUES_AT_ONCE = 150_000

_PROBES, _FEWEST, _MOST = 16, 2, 7
_NARROW = np.array([0.15, 0.75, 1.9])
"""Width times pace, up to which 2, 3 and 4 points keep an exponential's error under 1e-7."""

_MOST_PROBED_VALUES = 20_000_000
_MOST_ROUNDS = 300

Integrand = Callable[[np.ndarray], list[tuple[np.ndarray, np.ndarray]]]
"""For some times: blocks of quantities, with a column for each time. With each block comes a row of sizes below which
its quantities are lost in rounding, or do not matter."""


class Grid(NamedTuple):
    times: np.ndarray  # rising
    weights: np.ndarray  # they sum to 1
    until: float
    jumps: np.ndarray
    is_accurate: bool


@cache
def _rule(points: int) -> tuple[np.ndarray, np.ndarray]:
    """On 0 to 1."""
    places, weights = np.polynomial.legendre.leggauss(points)
    return (places + 1) / 2, weights / 2


@cache
def _expansion() -> np.ndarray:
    places, weights = _rule(_PROBES)
    polynomials = np.polynomial.legendre.legvander(2 * places - 1, _PROBES - 1)
    return polynomials * weights[:, None] * (2 * np.arange(_PROBES) + 1)


def _evaluated(integrand: Integrand, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The quantities, and the size that each one's error is measured against."""
    with np.errstate(all="ignore"):
        blocks = [(np.where(np.isfinite(rows), rows, 0.0), floor) for rows, floor in integrand(times)]
    sizes = [np.fmax(np.abs(rows), floor) for rows, floor in blocks]
    return np.vstack([rows for rows, _ in blocks]), np.vstack(sizes)


def _points_needed(
    integrand: Integrand, left: np.ndarray, width: np.ndarray, least_error: np.ndarray, tolerance: float
) -> np.ndarray:
    """0 for a panel that must be split. `least_error` is what each quantity's integral may lose on any panel."""
    values, sizes = _evaluated(integrand, (left[:, None] + width[:, None] * _rule(_PROBES)[0]).ravel())
    shape = len(values), len(left), _PROBES
    allowed = tolerance * np.maximum(sizes.reshape(shape) @ _rule(_PROBES)[1], least_error) + 1e-250
    terms = np.abs(values.reshape(shape) @ _expansion())
    missed = np.cumsum(terms[..., ::-1], axis=2)[..., ::-1][..., 2 * _FEWEST :: 2]
    is_enough = (missed <= allowed[..., None]).all(axis=0)
    return np.where(is_enough.any(axis=1), _FEWEST + is_enough.argmax(axis=1), 0)


def fitted_grid(panels: Panels, integrand: Integrand, cost: int, job: Job, tolerance: float = TOLERANCE) -> Grid:
    """`cost` is about how many values one time takes."""
    left, width, until = panels.edges[:-1], np.diff(panels.edges), float(panels.edges[-1])
    points = np.zeros(len(left), int)
    if len(left) * _PROBES * cost > _MOST_PROBED_VALUES:
        rank = np.searchsorted(_NARROW * (tolerance / TOLERANCE) ** (1 / 8), width * panels.paces)
        points = np.where(rank < len(_NARROW), _FEWEST + rank, 0)
    # A quartile is at most four times the mean, even where a probe falls in an outage.
    typical = np.quantile(_evaluated(integrand, until * (np.arange(1, 33) * 0.6180339887 % 1))[1], 0.75, axis=1)
    step, most_panels = max(1, VALUES_AT_ONCE // (_PROBES * cost)), 8 * len(left) + 20_000
    for _ in range(_MOST_ROUNDS):
        pending = np.flatnonzero(points == 0)
        if not len(pending) or len(left) > most_panels:
            break

        def probe(run: np.ndarray, left: np.ndarray = left, width: np.ndarray = width) -> np.ndarray:
            job.step("Following the risk over time")
            least_error = typical[:, None] * np.maximum(1.0, 1e-4 * until / width[run])
            return _points_needed(integrand, left[run], width[run], least_error, tolerance)

        points[pending] = np.concatenate(in_parallel(probe, np.split(pending, range(step, len(pending), step))))
        split = np.flatnonzero(points == 0)
        first_part = width[split] * np.where(left[split] > 0, 0.5, 0.125)  # Weibull's law may be singular at 0
        left = np.append(left, left[split] + first_part)
        width, points = np.append(width, width[split] - first_part), np.append(points, points[split])
        width[split] = first_part
    is_accurate, points = bool(points.all()), np.where(points, points, _MOST)
    rules = [(_rule(count), points == count) for count in np.unique(points).tolist()]
    times = np.concatenate([(left[has, None] + width[has, None] * places).ravel() for (places, _), has in rules])
    weights = np.concatenate([(width[has, None] * shares).ravel() for (_, shares), has in rules])
    order = np.argsort(times)
    return Grid(times[order], weights[order] / weights.sum(), until, panels.jumps, is_accurate)
