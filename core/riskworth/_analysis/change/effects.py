"""Individual, total and interaction effects of finite changes (Borgonovo and Smith, A Study of Interactions)."""

from __future__ import annotations

import numpy as np

from ..._engine import double_double
from ..._runtime import Job
from ..averaging.event_values import Columns, mean_over
from .box import FactorBox, steps

CANCELS = 1e-5


def slope_effects(box: FactorBox, job: Job, total: bool = False) -> np.ndarray:
    """B·Δx of each factor that is a single event, with B at x⁰ or for the `total` at x¹; 0 for the others."""

    def work(start: Columns, end: Columns) -> list[np.ndarray]:
        slopes = box.evaluator.slopes(*(end if total else start), job, point=not box.start.grid)
        return [slopes.birnbaum * steps(start, end)]

    changes = mean_over(work, job, box.start, box.end)[0][:, 0]
    return np.where(box.moves == 1, changes[box.only], 0.0) if len(changes) else np.zeros(0)


def individual_effects(box: FactorBox, job: Job) -> np.ndarray:
    changes, groups = slope_effects(box, job), np.flatnonzero(box.moves > 1)
    changes[groups] = double_double.difference(box.corners(groups[:, None], job), box.corners([[]], job))
    return changes


def total_effects(box: FactorBox, job: Job) -> np.ndarray:
    changes, groups = slope_effects(box, job, total=True), np.flatnonzero(box.moves > 1)
    after = box.corners([[]], job, inverted=True)
    changes[groups] = double_double.difference(after, box.corners(groups[:, None], job, inverted=True))
    return changes


def effects(box: FactorBox, job: Job) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Two passes serve all single events. Groups, and interactions so small that total − individual would cancel, come
    from the corners, in 30 digits."""
    individual, total = slope_effects(box, job), slope_effects(box, job, total=True)
    interaction = total - individual
    rows = np.flatnonzero((box.moves > 1) | (np.abs(interaction) < CANCELS * np.abs(total)))
    before, after = box.corners([[]], job), box.corners([[]], job, inverted=True)
    first = double_double.add(box.corners(rows[:, None], job), -before)
    last = double_double.add(after, -box.corners(rows[:, None], job, inverted=True))
    noise = double_double.NOISE * max(before[0, 0], after[0, 0])
    for column, values in ((individual, first), (total, last), (interaction, double_double.add(last, -first))):
        resolved = np.abs(values[0]) > noise
        column[rows] = np.where(resolved, values[0], 0.0 if column is interaction else column[rows])
    return individual, interaction, total
