"""The probabilities that the compiled logic is evaluated at: one column for each sample, or on the average basis one
for each sample and time."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._model import Course, CourseTable
from ..._runtime import Job, in_parallel
from .quadrature import VALUES_AT_ONCE, Grid

ALL = slice(None)


class Columns(NamedTuple):
    """A row for each independent event and initiator."""

    p: np.ndarray
    q: np.ndarray


@dataclass(frozen=True)
class EventValues:
    """`p` and `q` are the point values, with a column for each sample. With a `grid`, the rows in `courses` follow
    those instead."""

    p: np.ndarray
    q: np.ndarray
    courses: Mapping[int, Course] = field(default_factory=dict)
    grid: Grid | None = None

    @cached_property
    def _table(self) -> CourseTable:
        return CourseTable(self.courses)

    @cached_property
    def _constant_rows(self) -> np.ndarray:
        return np.delete(np.arange(len(self.p)), list(self.courses))

    def at(self, times: np.ndarray, run: slice = ALL, with_intensity: bool = False) -> np.ndarray:
        """p, q and perhaps w. Each sample has a column for each of the times."""
        rows = self._constant_rows
        p, q = self.p[rows, run, None], self.q[rows, run, None]
        tables = np.empty((2 + with_intensity, len(self.p), p.shape[1], len(times)))
        tables[0, rows], tables[1, rows], tables[2:, rows] = p, q, 0.0
        self._table.fill(tables, run, times)
        return tables.reshape(*tables.shape[:2], p.shape[1] * len(times))

    def runs_of(self, times: np.ndarray) -> list[slice]:
        """Runs of the times that are short enough to stay in the cache."""
        step = max(64, VALUES_AT_ONCE // (len(self.p) + 8) // 8 * 8)
        return [slice(first, first + step) for first in range(0, len(times), step)]


def stretches(*places: EventValues) -> Iterator[tuple[list[Columns], np.ndarray]]:
    """For single samples on one grid: their columns at a run of times after another, with the weights of those."""
    grid = places[0].grid
    if grid is None:
        yield [Columns(place.p, place.q) for place in places], np.ones(1)
        return
    for run in places[0].runs_of(grid.times):
        yield [Columns(*place.at(grid.times[run])) for place in places], grid.weights[run]


def mean_over(work: Callable[..., Sequence[np.ndarray]], job: Job, *places: EventValues) -> list[np.ndarray]:
    """`work` takes the Columns of each place, and gives arrays whose last axis is those columns. This gives the same
    arrays with a column for each sample: as they are on the point basis, and else as means over time."""
    grid, samples = places[0].grid, places[0].p.shape[1]
    if grid is None:
        return list(work(*(Columns(place.p, place.q) for place in places)))
    runs = places[0].runs_of(grid.times)

    def part(of_samples: slice, run: slice) -> list[np.ndarray]:
        job.check()
        times, weights = grid.times[run], grid.weights[run]
        with np.errstate(all="ignore"):
            arrays = work(*(Columns(*place.at(times, of_samples)) for place in places))
            by_time = (each.reshape(*each.shape[:-1], each.shape[-1] // len(times), len(times)) for each in arrays)
            return [np.einsum("...t,t->...", each, weights) for each in by_time]

    def whole(of_samples: slice) -> list[np.ndarray]:
        # Whoever evaluates many samples has spread those over the cores already.
        parts = (in_parallel if samples == 1 else map)(lambda run: part(of_samples, run), runs)
        return [np.sum(pieces, axis=0) for pieces in zip(*parts, strict=True)]

    step = max(1, runs[0].stop // len(grid.times))
    blocks = [whole(slice(first, first + step)) for first in range(0, samples, step)]
    return [np.concatenate(pieces, axis=-1) for pieces in zip(*blocks, strict=True)]


def mean_values(place: EventValues, job: Job) -> Columns:
    """Each event's own mean."""
    p, q = mean_over(lambda columns: columns, job, place)
    is_timed = np.isin(np.arange(len(p)), list(place.courses))[:, None]
    return Columns(np.where(is_timed, p, place.p), np.where(is_timed, q, place.q))
