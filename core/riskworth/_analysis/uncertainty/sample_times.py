"""The times at which samples are evaluated on the average basis."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..._engine import Conditioner
from ..._runtime import Job
from ..averaging.event_values import Columns, EventValues
from ..averaging.quadrature import Grid
from ..averaging.thinning import thinned
from ..sampling.draws import Draws
from ..sampling.weighted_means import wide_draws
from .fn_band import FnCurve
from .probability_box import has_box

_FAMILY, _TRIALS = 60, 40
_TIMES_WORTH_THINNING = range(100, 6000)
_FEWEST_SAMPLES = 500
_NEGLIGIBLE = 1e-6
"""A slope's error is measured against this share of the risk at least, as rounding blurs smaller ones."""


def _curves(place: EventValues, grid: Grid, conditioner: Conditioner, curve: FnCurve | None, job: Job) -> np.ndarray:
    """Everything that is averaged, for one sample."""
    job.step("Choosing the times to average over")
    columns = Columns(*place.at(grid.times))
    with np.errstate(all="ignore"):
        at = conditioner.evaluate(*columns, job)
        slopes = (each + _NEGLIGIBLE * at.risk for each in (at.birnbaum, at.p * at.birnbaum))
        sequences = [curve.evaluator.chances(columns.p, columns.q, job)] if curve else []
        return np.vstack([at.risk, at.if_failed, at.if_working, *slopes, *sequences])


def _samples(draws: Draws, chosen: range) -> Iterator[EventValues]:
    return (draws.over(slice(sample, sample + 1)) for sample in chosen)


def sample_grid(draws: Draws, curve: FnCurve | None, job: Job) -> Grid | None:
    """The study's grid, thinned where that keeps every mean of trial samples to five digits."""
    study, inputs = draws.study, draws.inputs
    grid = study.values.grid
    if grid is None or len(grid.times) not in _TIMES_WORTH_THINNING or draws.samples < _FEWEST_SAMPLES:
        return grid
    if study.bounded or has_box(inputs) or (curve and len(curve.sides) > 1):
        return grid
    conditioner, wide = Conditioner(study.evaluator), wide_draws(inputs, _FAMILY + _TRIALS, job)
    family = [*_samples(wide, range(_FAMILY)), *draws.extremes()]
    trials = [*_samples(draws, range(_TRIALS)), *_samples(wide, range(_FAMILY, _FAMILY + _TRIALS // 4))]
    point = _curves(study.values, grid, conditioner, curve, job)
    curves = [(_curves(place, grid, conditioner, curve, job) for place in places) for places in (family, trials)]
    return thinned(grid, point[:1], curves[0], curves[1], job)
