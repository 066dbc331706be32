"""Bounds on the risk's distribution where some quantities are known only as intervals: a probability box.

In each sample the least and the greatest risk over the intervals are found. An interval that the risk is monotone in
is set to its ends, which is exact. The others are split into parts, over each of which the risk is enclosed.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce
from itertools import pairwise, product

import numpy as np

from ..._model import UNKNOWN, Ageing, Course, Enclosure, Enclosures, Source, course_of, data_row, listing
from ..._runtime import Job, in_parallel
from ..averaging.basis import mean_risk
from ..averaging.event_values import EventValues
from ..sampling.draws import Draws
from ..sampling.uncertain_inputs import UncertainInputs
from .samples import sample_runs

MOST_PARTS = 32
Parts = dict[Source, tuple[float, float]]


@dataclass(frozen=True)
class ProbabilityBox:
    low: np.ndarray
    high: np.ndarray
    intervals: list[str]
    enclosed: list[str]  # those that the risk is not known to be monotone in

    def warnings(self) -> list[str]:
        sentences = [
            f"The intervals ({listing(self.intervals)}) give the bounds on the mean and the distribution. Every other "
            "sampled result takes each at its midpoint."
        ]
        if self.enclosed:
            sentences.append(
                f"The risk is not known to be monotone in {listing(self.enclosed)}, so the bounds are an enclosure: "
                "they hold, but may be wider than need be."
            )
        return sentences


def _enclosures(draws: Draws, rows: list[int], parts: Parts) -> dict[int, Enclosure]:
    basic_events, common = draws.inputs.basic_events, Enclosures(draws.values(""), parts)
    with np.errstate(all="ignore"):
        enclosures = {
            row: (Enclosures(draws.values(basic_events[row].name), parts) if draws.inputs.independent else common).of(
                basic_events[row]
            )
            for row in rows
        }
    for row in (row for row in rows if _may_change_shape(draws, row)):
        enclosures[row] = Enclosure(0.0, 1.0, dict.fromkeys(enclosures[row].trends, UNKNOWN))
    return enclosures


def _may_change_shape(draws: Draws, row: int) -> bool:
    """A larger Weibull shape lowers the probability early and raises it late."""
    model = draws.study.model
    shapes = (data_row(model, model.event[name]).shape for name in draws.inputs.basic_events[row].owners)
    return isinstance(draws.courses.get(row), Ageing) and not all(isinstance(shape, float) for shape in shapes)


def interval_ends(draws: Draws) -> list[EventValues]:
    """The first sample with every interval at its lower end, and at its upper: a grid of times must serve these too."""
    rows = [row for row in draws.inputs.interval_rows if row in draws.courses]
    places = []
    for end in (0.0, 1.0) if rows else ():
        first, basic_events = draws.over(slice(1)), draws.inputs.basic_events
        moved = {
            row: course_of(draws.values(basic_events[row].name, dict.fromkeys(each.trends, end)), basic_events[row])
            for row, each in _enclosures(draws, rows, {}).items()
        }
        places.append(
            replace(first, courses={**first.courses, **{r: c.of_samples(slice(1)) for r, c in moved.items()}})
        )
    return places


def _extreme_course(draws: Draws, row: int, enclosure: Enclosure, parts: Parts, highest: bool) -> Course:
    """With each interval at the end of its part that takes the event's probability that way."""
    along = {
        source: parts.get(source, (0.0, 1.0))[bool(highest == (way > 0))] for source, way in enclosure.trends.items()
    }
    basic = draws.inputs.basic_events[row]
    return course_of(draws.values(basic.name, along), basic)


def _extreme(draws: Draws, rows: list[int], parts: Parts, ways: np.ndarray, greatest: bool, job: Job) -> np.ndarray:
    """The risk is a sum of products of p and q. Where it is not monotone in an event, taking both at their least, or
    both at their greatest, still bounds it."""
    evaluator = draws.study.evaluator
    evaluator = evaluator.upper if greatest and evaluator.diagram.bounded else evaluator

    enclosures, courses = _enclosures(draws, rows, parts), dict(draws.courses)
    for row in courses.keys() & rows:
        if ways[row] and UNKNOWN not in enclosures[row].trends.values():
            courses[row] = _extreme_course(draws, row, enclosures[row], parts, greatest == (ways[row] > 0))
        else:  # its course may then be any
            enclosures[row] = Enclosure(0.0, 1.0)
            del courses[row]

    def work(run: slice) -> np.ndarray:
        job.step("Bounding over the intervals")
        p, q = draws.table(run)
        for row, enclosure in enclosures.items():
            low, high = (np.broadcast_to(end, draws.samples)[run] for end in (enclosure.low, enclosure.high))
            p[row] = high if greatest == (ways[row] >= 0) else low
            q[row] = 1 - (p[row] if ways[row] else low if greatest else high)
        place = EventValues(p, q, {row: each.of_samples(run) for row, each in courses.items()}, draws.inputs.grid)
        with np.errstate(all="ignore"):
            return mean_risk(evaluator, place, job, threads=False)

    risks = np.concatenate(in_parallel(work, sample_runs(draws.samples, len(evaluator.basic_events))))
    risks = np.where(np.isnan(risks), np.inf if greatest else 0.0, risks)
    return risks if evaluator.is_frequency else np.minimum(risks, 1.0)


def has_box(inputs: UncertainInputs) -> bool:
    model = inputs.study.model
    return bool(inputs.basic_events) and any(
        row.distribution == "interval" for row in (*model.events, *model.parameters)
    )


def probability_box(draws: Draws, job: Job) -> ProbabilityBox | None:
    if not has_box(draws.inputs):
        return None
    model, evaluator = draws.study.model, draws.study.evaluator
    rows = [row for row in draws.inputs.interval_rows if evaluator.relevant[row]]
    enclosures, ways = _enclosures(draws, rows, {}), evaluator.directions()
    trends: dict[Source, list[int]] = {}
    straight: dict[Source, bool] = {}
    for event_row, enclosure in enclosures.items():
        for source, trend in enclosure.trends.items():
            straight[source] = source not in trends and trend != UNKNOWN
            trends.setdefault(source, []).append(trend * int(ways[event_row]))
    sure = {
        source: source_trends[0]
        for source, source_trends in trends.items()
        if len(set(source_trends)) == 1 and source_trends[0] != UNKNOWN
    }
    unsure = [source for source in trends if source not in sure]
    # The risk is linear in one event, so an interval that moves only one has its extremes at its ends.
    ends = [source for source in unsure if straight[source]][: MOST_PARTS.bit_length() - 1]
    split = [source for source in unsure if source not in ends]
    pieces = list(
        pairwise(np.linspace(0, 1, int((MOST_PARTS / 2 ** len(ends)) ** (1 / max(len(split), 1)) + 1e-9) + 1))
    )
    bounds = []
    for greatest in (False, True):
        fixed = {source: (float(greatest == (way > 0)),) * 2 for source, way in sure.items()}
        cells = product(*[[(0.0, 0.0), (1.0, 1.0)]] * len(ends), *[pieces] * len(split))
        narrowed: Iterator[Parts] = (fixed | dict(zip([*ends, *split], cell, strict=True)) for cell in cells)  # type: ignore[misc]
        extremes = (_extreme(draws, rows, parts, ways, greatest, job) for parts in narrowed)
        bounds.append(reduce(np.maximum if greatest else np.minimum, extremes))
    named = [row.name for row in (*model.events, *model.parameters) if row.distribution == "interval"]
    return ProbabilityBox(bounds[0], bounds[1], named, [source[1] for source in unsure])
