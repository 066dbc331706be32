"""The courses of many events, evaluated together: equal ones once, and those of one kind side by side."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import replace

import numpy as np

from .courses import Course


def _side_by_side(courses: list[Course]) -> Course:
    """Its numbers are by sample, event and time."""
    numbers = [course.numbers() for course in courses]
    stacked = {key: np.broadcast_arrays(*(np.ravel(each[key]) for each in numbers)) for key in numbers[0]}
    return replace(courses[0], **{key: np.stack(cells, axis=1)[:, :, None] for key, cells in stacked.items()})


class CourseTable:
    """`courses` are by their rows among the independent events."""

    def __init__(self, courses: Mapping[int, Course]) -> None:
        kinds: dict[Hashable, dict[Hashable, tuple[Course, list[int]]]] = {}
        for row, course in courses.items():
            numbers = tuple(np.asarray(cell).tobytes() for cell in course.numbers().values())
            kinds.setdefault(course.kind, {}).setdefault(numbers, (course, []))[1].append(row)
        self._batches = [
            (
                _side_by_side([course for course, _ in distinct.values()]),
                np.array([row for _, rows in distinct.values() for row in rows]),
                np.repeat(np.arange(len(distinct)), [len(rows) for _, rows in distinct.values()]),
            )
            for distinct in kinds.values()
        ]

    def fill(self, tables: np.ndarray, run: slice, times: np.ndarray) -> None:
        """`tables` is p, its complement and perhaps the intensity, each by event, sample and time."""
        for batch, rows, places in self._batches:
            course = batch.of_samples(run)
            with np.errstate(all="ignore"):
                parts = list(course.chances(times))
                parts += [course.intensity(times, parts[1])] if len(tables) > 2 else []
                if np.any(course.share != 1):
                    p = np.minimum(parts[0] * course.share, 1.0)
                    parts = [p, 1 - p, *(intensity * course.share for intensity in parts[2:])]
            for table, part in zip(tables, parts, strict=True):
                by_event = part.transpose(1, 0, 2)
                table[rows] = by_event if len(by_event) in (1, len(rows)) else by_event[places]
