"""Sampled probabilities of the independent events. Events with one definition share one row of memory."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from functools import partial

import numpy as np

from .._job import Job, in_parallel
from .._model.basics import Basic
from .._model.correlations import stream_of
from .._model.distributions import Distribution
from .._model.feeds import Feeds
from .._model.laws import Number
from .._model.problems import ModelError
from .._model.sources import Sources
from .._model.values import Source, Values, data_row
from .quantiles import Quantiles
from .study import Study
from .text import joined, percent


class Draws:
    """With `independent`, every event draws its own copy of whatever feeds it: no state-of-knowledge dependence."""

    def __init__(self, study: Study, sampler: str, samples: int, seed: int, independent: bool) -> None:
        self.study, self.samples, self.independent = study, samples, independent
        model, basics = study.model, study.evaluator.basics
        sources, feeds = Sources(model), Feeds(model)
        self.reliance = [sources.of(basic) for basic in basics]
        first: dict[Hashable, int] = {}
        self.same_as = [first.setdefault(self._definition(at, feeds), at) for at in range(len(basics))]
        self.drawn = [at for at in first.values() if self.reliance[at].sources]
        uses = Counter(self._stream(basics[at], s) for at in self.drawn for s in self.reliance[at].sources)
        self._shared = {stream for stream, times in uses.items() if times > 1}
        self._kept: dict[Source, np.ndarray] = {}
        self._design = partial(Quantiles, model, list(uses), sampler, samples, seed)
        self.p: dict[int, np.ndarray] = {}
        self.q: dict[int, np.ndarray] = {}  # only where 1 − p would lose digits
        self.clipped: dict[int, float] = {}

    def _definition(self, at: int, feeds: Feeds) -> Hashable:
        basic, model, sources = self.study.evaluator.basics[at], self.study.model, self.reliance[at].sources
        if self.independent or not sources:
            return at
        if basic.kind == "ccf":
            return basic.row, len(basic.owners), sources
        return data_row(model, model.event[basic.owners[0]]).type, basic.kind, sources, *feeds.cells(basic)

    def _stream(self, basic: Basic, source: Source) -> Source:
        return (f"{basic.name}\0{source[0]}", *source[1:]) if self.independent else stream_of(self.study.model, source)

    def values(self, basic: Basic) -> Values:
        def draw(source: Source, distribution: Distribution) -> Number:
            if distribution.family == "interval":
                return distribution.mean
            stream = self._stream(basic, source)
            if stream[0] == "class" and stream in self._shared and stream not in self._kept:
                self._kept[stream] = self.quantiles.of(stream)
            return distribution.quantile(self._kept[stream] if stream in self._kept else self.quantiles.of(stream))

        return Values(self.study.model, draw)

    def draw(self, job: Job) -> None:
        job.step("Drawing samples", 0.0)
        self.quantiles = self._design()
        basics = self.study.evaluator.basics
        common = self.values(basics[0]) if basics else None

        def one(at: int) -> None:
            job.step("Drawing samples", 0.15 * len(self.p) / len(self.drawn))
            assert common is not None
            values = self.values(basics[at]) if self.independent else common.with_same_parameters()
            with np.errstate(all="ignore"):
                self.p[at], q, self.clipped[at] = in_range(basics[at], *values.basic(basics[at]), self.samples)
            if basics[at].kind != "initiator" and q.min() < 1e-4:
                self.q[at] = q

        in_parallel(one, self.drawn)
        self._kept.clear()

    def table(self, run: slice, rows: list[int] | None = None) -> tuple[np.ndarray, np.ndarray]:
        """p and q of the independent events, for some of the samples."""
        rows = list(range(len(self.same_as))) if rows is None else rows
        p = np.empty((len(rows), len(range(self.samples)[run])))
        for place, at in enumerate(rows):
            own = self.p.get(self.same_as[at])
            p[place] = self.study.p[at] if own is None else own[run]
        q = 1 - p
        for place, at in enumerate(rows):
            if self.same_as[at] in self.q:
                q[place] = self.q[self.same_as[at]][run]
            elif self.study.p[at, 0] > 0.5 and self.same_as[at] not in self.p:
                q[place] = self.study.q[at]
        return p, q

    def warnings(self) -> list[str]:
        basics = self.study.evaluator.basics
        names: dict[int, list[str]] = {}
        for at, first in enumerate(self.same_as):
            if self.clipped.get(first):
                names.setdefault(first, []).append(basics[at].name)
        return [
            f"{percent(self.clipped[first])} of the draws of {joined(own, 30)} fell "
            + ("below 0" if basics[first].kind == "initiator" else "outside 0 to 1")
            + " and were clipped."
            for first, own in sorted(names.items(), key=lambda item: -self.clipped[item[0]])
        ]


def in_range(basic: Basic, p: Number, q: Number, samples: int) -> tuple[np.ndarray, np.ndarray, float]:
    """Draws clipped to what the event can be, and the share that needed it."""
    p, q = np.broadcast_to(p, samples), np.broadcast_to(q, samples)
    most = np.inf if basic.kind == "initiator" else 1.0
    if np.isnan(p).any() or (most == np.inf and np.isposinf(p).any()):
        cure = "keep its distributions where its formula is defined, for example above 0"
        raise ModelError(f"'{basic.name}' is undefined in {percent(1 - np.isfinite(p).mean())} of the samples; {cure}")
    share = np.count_nonzero((p < 0) | (p > most)) / samples
    return np.clip(p, 0, most), np.clip(q, 0, 1), share
