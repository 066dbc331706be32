"""Each event's statistics over the samples: the spread of every measure, and its odds of each category."""

from __future__ import annotations

import numpy as np

from ..._engine import percentiles
from ..._runtime import Job
from ..columns import MEASURES
from ..measures import categories
from .samples import PERCENTILES, Samples

BLOCK_VALUES = 120_000


def _block(samples: Samples, rows: range, p0: float) -> dict[str, np.ndarray]:
    risks, settings = samples.risks(rows), samples.study.model.settings
    statistics, kept = {}, {}
    for key in MEASURES:
        values = kept[key] = samples.measure(risks, rows, key, p0)
        statistics[f"{key}_mean"] = values.mean(axis=1)
        for label, column in zip(PERCENTILES, percentiles(values, list(PERCENTILES.values())), strict=True):
            statistics[f"{key}_{label}"] = column
    grades = categories.grade(kept["fv"], kept["raw"], settings.fv_threshold, settings.raw_threshold)
    for grade, name in enumerate(categories.CATEGORIES):
        statistics[f"p_{name}"] = np.count_nonzero(grades == grade, axis=1) / samples.count
    return statistics


def event_statistics(samples: Samples, p0: float, job: Job) -> dict[str, np.ndarray]:
    count, step = len(samples.point.names), max(BLOCK_VALUES // samples.count, 3 if samples.count <= 200_000 else 1)
    blocks = [range(first, min(first + step, count)) for first in range(0, max(count, 1), step)]
    parts = samples.each(blocks, lambda rows: _block(samples, rows, p0), job, "Summarising samples", (0.6, 0.85))
    return {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}
