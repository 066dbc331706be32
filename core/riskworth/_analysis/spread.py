"""Each event's statistics over the samples: the spread of every measure, and its odds of each category."""

from __future__ import annotations

import numpy as np

from .._engine.select_kernels import percentiles
from .._job import Job
from . import categories
from .columns import MEASURES
from .samples import PERCENTILES, Samples

BLOCK_VALUES = 60_000


def _block(samples: Samples, rows: range, p0: float) -> dict[str, np.ndarray]:
    risks, settings = samples.risks(rows), samples.study.model.settings
    found, kept = {}, {}
    for key in MEASURES:
        values = kept[key] = samples.measure(risks, rows, key, p0)
        found[f"{key}_mean"] = values.mean(axis=1)
        for label, column in zip(PERCENTILES, percentiles(values, list(PERCENTILES.values())), strict=True):
            found[f"{key}_{label}"] = column
    grades = categories.grade(kept["fv"], kept["raw"], settings.fv_threshold, settings.raw_threshold)
    for grade, name in enumerate(categories.CATEGORIES):
        found[f"p_{name}"] = np.count_nonzero(grades == grade, axis=1) / samples.count
    return found


def event_statistics(samples: Samples, p0: float, job: Job) -> dict[str, np.ndarray]:
    count, step = len(samples.point.names), max(1, BLOCK_VALUES // samples.count)
    blocks = [range(at, min(at + step, count)) for at in range(0, max(count, 1), step)]
    parts = samples.each(blocks, lambda rows: _block(samples, rows, p0), job, "Summarising samples", (0.6, 0.85))
    return {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}
