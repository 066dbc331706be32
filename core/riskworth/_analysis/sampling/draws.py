"""Drawn probabilities of the independent events. Events with one definition share one row of memory."""

from __future__ import annotations

import threading
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Protocol

import numpy as np

from ..._model import (
    BasicEvent,
    Course,
    Distribution,
    ModelError,
    Number,
    Source,
    Values,
    basic_events,
    course_of,
    date_cells,
    listing,
    uncertain_cell_test,
)
from ..._runtime import Job, in_parallel
from ..averaging.event_values import ALL, EventValues
from ..study import Study
from ..text import joined, percent
from .uncertain_inputs import UncertainInputs

_VALUES_AT_ONCE = 200_000


class Design(Protocol):
    """Where in its distribution each stream falls, in each of `count` samples."""

    count: int
    reaches_far: bool
    """Whether some samples lie so far out that a formula may be undefined there through no fault of the model."""

    def draw(self, stream: Source, distribution: Distribution) -> Number: ...


class Draws:
    """Rows that are not drawn keep their p and q in `rest`, whose columns each serve an equal run of the samples."""

    def __init__(
        self, inputs: UncertainInputs, design: Design, rest: tuple[np.ndarray, np.ndarray] | None = None
    ) -> None:
        self.inputs, self.design, self.study, self.samples = inputs, design, inputs.study, design.count
        self._rest = rest or (self.study.p, self.study.q)
        self.p: dict[int, np.ndarray] = {}
        self._drawn = np.empty((0, 0))  # holds the rows of `p`
        self.q: dict[int, np.ndarray] = {}  # only where 1 − p would lose digits
        self.consequences: dict[str, np.ndarray] = {}
        self.clipped: dict[int, float] = {}
        self._courses: dict[int, Course] | None = None
        self._lock = threading.Lock()

    def values(self, user: str, along: Mapping[Source, float] | None = None) -> Values:
        """The model's cells, as the event of this name sees them. `along` moves intervals from their midpoints to
        these shares of their width."""

        def draw(source: Source, distribution: Distribution) -> Number:
            if distribution.family == "interval":
                return distribution.quantile(along[source]) if along and source in along else distribution.mean
            return self.design.draw(self.inputs.stream(user, source), distribution)

        return Values(self.study.model, draw)

    def draw(self, job: Job, rows: Sequence[int] | None = None) -> Draws:
        rows, common = self.inputs.drawn if rows is None else rows, self.values("")
        self._drawn = np.empty((len(rows), self.samples))
        self.p, done = dict(zip(rows, self._drawn, strict=True)), list[None]()

        def draw_row(row: int) -> None:
            if self.design.reaches_far:
                job.check()
            else:
                job.step("Drawing samples", 0.15 * len(done) / len(rows))
            own_copy = self.inputs.independent
            self._draw_row(
                row, self.values(self.inputs.basic_events[row].name) if own_copy else common.with_same_parameters()
            )
            done.append(None)

        def draw_rows(first: int) -> None:
            with np.errstate(all="ignore"):
                for row in rows[first : first + step]:
                    draw_row(row)

        step = max(1, min(_VALUES_AT_ONCE // self.samples, len(rows) // 16 if self.samples >= 1000 else len(rows)))
        in_parallel(draw_rows, range(0, len(rows), step))
        for state in self.inputs.drawn_states:
            with np.errstate(all="ignore"):
                sizes = common.cell(state.consequence, ("end_states", state.name, "consequence"))
            if not self.design.reaches_far:
                _require_defined(state.name, np.isfinite(sizes))
            self.consequences[state.name] = np.broadcast_to(np.nan_to_num(sizes, posinf=0.0).clip(0), self.samples)
        return self

    def _draw_row(self, row: int, values: Values) -> None:
        basic = self.inputs.basic_events[row]
        p, q = values.basic(basic)
        self.p[row][:] = p
        p = self.p[row]
        least, most = p.min(), p.max()  # NaN if any is
        if basic.kind not in ("switch", "ccf") and least >= 0 and most <= 0.999:
            return
        defined = np.isfinite(p) if basic.kind == "initiator" else ~np.isnan(p)
        if not self.design.reaches_far:
            _require_defined(basic.name, defined)
            self.clipped[row] = _clipped_share(basic, p, values)
        elif not defined.all():
            p, q = np.where(defined, p, self.study.p[row]), np.where(defined, q, self.study.q[row])
        self.p[row][:], q = in_range(basic, p, q)
        if basic.kind != "initiator" and q.min() < 1e-4:
            self.q[row] = np.broadcast_to(q, self.samples)

    @cached_property
    def _origins(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each independent event: the row that it is drawn as, the place of that among the drawn or −1, and whether
        its q is kept."""
        place, firsts = {row: index for index, row in enumerate(self.p)}, self.inputs.same_as
        kept = [first in self.q if first in place else self._rest[0][first, 0] > 0.5 for first in firsts]
        return np.array(firsts, int), np.array([place.get(first, -1) for first in firsts], int), np.array(kept, bool)

    def table(self, run: slice, rows: Sequence[int] | None = None) -> tuple[np.ndarray, np.ndarray]:
        """p and q of the independent events, for some of the samples."""
        firsts, places, is_kept = (each[ALL if rows is None else np.array(rows, int)] for each in self._origins)
        rest_p, rest_q = self._rest
        count, undrawn = len(range(*run.indices(self.samples))), places < 0
        many = rest_p.shape[1] > 1
        columns = np.arange(*run.indices(self.samples)) * rest_p.shape[1] // self.samples if many else np.zeros(1, int)
        p = self._drawn[places, run] if self.p else np.empty((len(places), count))
        p[undrawn] = rest_p[firsts[undrawn]][:, columns]
        q = 1 - p
        for place in np.flatnonzero(is_kept).tolist():
            q[place] = rest_q[firsts[place], columns] if undrawn[place] else self.q[firsts[place]][run]
        return p, q

    @property
    def courses(self) -> dict[int, Course]:
        """On the average basis: of every row that changes with time."""
        with self._lock:
            if self._courses is None:
                self._courses, common = dict(self.study.values.courses), self.values("")
                for row in (row for row in self._courses if self.inputs.reliance[row].sources):
                    basic = self.inputs.basic_events[row]
                    values = self.values(basic.name) if self.inputs.independent else common
                    self._courses[row] = course_of(values, basic)
            return self._courses

    def over(self, run: slice) -> EventValues:
        """Some of the samples, on the study's basis."""
        courses = {row: course.of_samples(run) for row, course in self.courses.items()}
        return EventValues(*self.table(run), courses, self.inputs.grid)

    def extremes(self) -> list[EventValues]:
        """The samples that a grid fitted to the point values would serve worst."""
        drawn = {row: self.p[first] for row in self.courses if (first := self.inputs.same_as[row]) in self.p}
        if not drawn:
            return []
        total = np.sum(list(drawn.values()), axis=0)
        extremes = {int(total.argmin()), int(total.argmax())}
        return [self.over(slice(sample, sample + 1)) for sample in sorted(extremes)]

    def warnings(self) -> list[str]:
        events = self.inputs.basic_events
        names: dict[int, list[str]] = {}
        for basic, first in zip(events, self.inputs.same_as, strict=True):
            if self.clipped.get(first):
                names.setdefault(first, []).append(basic.name)
        return [
            f"{percent(self.clipped[first])} of the draws of {joined(alike, 30)} fell "
            + ("below 0" if events[first].kind == "initiator" else "outside 0 to 1")
            + " and were clipped."
            for first, alike in sorted(names.items(), key=lambda item: -self.clipped[item[0]])
        ]


def require_fixed_test_dates(study: Study) -> None:
    """All samples of an average share one grid of times."""
    model, events = study.model, basic_events(study.model)
    is_uncertain = uncertain_cell_test(model)
    owners = dict.fromkeys(owner for row in study.values.courses for owner in events[row].owners)
    if moving := [name for name in owners if any(map(is_uncertain, date_cells(model, model.event[name])))]:
        raise ModelError(
            f"the tests of {listing(moving)} fall on uncertain dates, and an average under uncertainty needs fixed "
            "ones; give Test interval, First test and Test duration plain values, and try others in a scenario"
        )


def _require_defined(name: str, defined: np.ndarray) -> None:
    if not np.all(defined):
        cure = "keep its distributions where its formula is defined, for example above 0"
        raise ModelError(f"'{name}' is undefined in {percent(1 - np.mean(defined))} of the samples; {cure}")


def _clipped_share(basic: BasicEvent, p: np.ndarray, values: Values) -> float:
    if basic.kind == "switch" and (unclear := np.mean((p != 0) & (p != 1))):
        raise ModelError(
            f"the house event '{basic.name}' is neither true nor false in {percent(unclear)} of the samples; make its "
            "Value a test, such as x > 0.5, or give it the Type probability"
        )
    outside = (p < 0) | ((p > 1) & (basic.kind != "initiator"))
    for factor in values.factors(basic.row) if basic.kind == "ccf" else ():
        outside = outside | (factor < 0) | (factor > 1)
    return float(np.mean(outside))


def in_range(basic: BasicEvent, p: Number, q: Number) -> tuple[np.ndarray, np.ndarray]:
    """Draws clipped to what the event can be."""
    return np.clip(p, 0, np.inf if basic.kind == "initiator" else 1.0), np.clip(q, 0, 1)
