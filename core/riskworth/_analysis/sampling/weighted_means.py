"""Means over the uncertain inputs, by importance sampling.

Where k events share a lognormal, a mean is carried by draws near the score kσ, which plain samples never reach.

1. An event that shares nothing is replaced by its own mean, since every risk is linear in it.
2. Each other stream is an axis. It is walked along a ladder of scores, with the rest held where they give their means.
3. Where a value has steps, its axes are also searched together.
4. A mixture is fitted to all that and sampled, and each draw is weighted back.

All of it is repeated in independent replicates, whose scatter gives the standard errors.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ..._engine import weighted_sums
from ..._model import Distribution, Number, Source
from ..._runtime import Job, in_parallel
from ..averaging.basis import mean_risk
from ..averaging.event_values import ALL
from .draws import Draws
from .quantiles import REPLICATES, generator_of
from .step_search import Step, find_step
from .tail_mixture import CENTRE, RUNGS, Mixture, equivalent_score, is_out_of_reach, marginals
from .uncertain_inputs import UncertainInputs

Integrands = Callable[[Draws], Callable[[slice], Sequence[np.ndarray]]]
"""Given draws, what finds the quantities for a run of them: tables with a row for each quantity, numbered through, and
a column for each draw."""

_LEAST_SLOTS, _MOST_SLOTS = 40, 800
_LADDERS_AT_ONCE = 256
_MOST_LADDER_VALUES = 3_000_000
_RUN_VALUES = 400_000
_FEWEST_EFFECTIVE = 100
_WIDEST_ERROR = 0.05
_MOST_RARE_STEPS = 4
_TEXT = "Weighting the tails"


@dataclass(frozen=True)
class Means:
    """A row for each quantity."""

    replicates: np.ndarray
    effective_draws: np.ndarray
    out_of_reach: bool

    @property
    def values(self) -> np.ndarray:
        first = self.replicates[:, :1]
        return first[:, 0] + (self.replicates - first).mean(axis=1)  # a constant keeps its last digit

    @property
    def reliable(self) -> np.ndarray:
        precise = standard_error(self.replicates) <= _WIDEST_ERROR * np.abs(self.values)
        return precise & (self.effective_draws >= _FEWEST_EFFECTIVE) & (not self.out_of_reach)


def standard_error(replicates: np.ndarray) -> np.ndarray:
    """Of the mean along the last axis."""
    shifted = replicates - replicates[..., :1]
    scale = np.abs(shifted).max(axis=-1, keepdims=True) + 1e-300  # squares of tiny risks would underflow
    return np.asarray((shifted / scale).std(axis=-1, ddof=1) * scale[..., 0] / np.sqrt(replicates.shape[-1]))


class _Scores:
    """A design given as independent normal scores. A stream that it does not name stays at its median."""

    reaches_far = True

    def __init__(self, inputs: UncertainInputs, scores: Mapping[Source, Number], count: int) -> None:
        self.count, self._scores = count, dict(scores)
        for streams, mixer in inputs.copulas:
            for stream, weights in zip(streams, mixer, strict=True):
                parts = zip(weights, streams, strict=True)
                self._scores[stream] = sum(weight * scores.get(other, 0.0) for weight, other in parts)

    def draw(self, stream: Source, distribution: Distribution) -> Number:
        return distribution.at_score(np.atleast_1d(self._scores.get(stream, 0.0)))


def _ladder(inputs: UncertainInputs, axes: Sequence[Source], held: Mapping[Source, float]) -> _Scores:
    """Each of the axes in turn on every rung, with all others `held`."""
    scores: dict[Source, Number] = dict(held)
    for place, axis in enumerate(axes):
        walked = np.full((len(axes), len(RUNGS)), held.get(axis, 0.0))
        walked[place] = RUNGS
        scores[axis] = walked.ravel()
    return _Scores(inputs, scores, len(axes) * len(RUNGS))


def wide_draws(inputs: UncertainInputs, count: int, job: Job) -> Draws:
    """Evenly over four standard deviations each way."""
    streams = {*inputs.uses, *(stream for members, _ in inputs.copulas for stream in members)}
    scores = {stream: generator_of(stream, 0, 4).permutation(np.linspace(-4, 4, count)) for stream in streams}
    return Draws(inputs, _Scores(inputs, scores, count)).draw(job)


class MeanFinder:
    def __init__(self, inputs: UncertainInputs, samples: int, seed: int, job: Job) -> None:
        self.inputs, self.seed, self.job = inputs, seed, job
        slots = max(-(-samples // REPLICATES), _LEAST_SLOTS)
        self.batches = -(-slots // _MOST_SLOTS)
        self.slots = -(-slots // self.batches)
        unshared = set(inputs.unshared)
        self.rows = [row for row in inputs.drawn if row not in unshared]
        streams = {stream for row in self.rows for stream in inputs.streams[row]}
        correlated = [stream for members, _ in inputs.copulas for stream in members]
        self.axes = sorted(streams.union(inputs.consequence_streams, correlated))
        self.out_of_reach = False
        self.rest = self._unshared_means()

    def _sizes(self, row: int, streams: Sequence[Source], scores: Sequence[Number]) -> np.ndarray:
        """The smaller of a row's p and q, at these scores of these streams."""
        design = _Scores(self.inputs, dict(zip(streams, scores, strict=True)), np.size(scores[0]))
        return self._smaller(row, design)

    def _is_likely(self, row: int) -> bool:
        return self.inputs.basic_events[row].kind != "initiator" and bool(self.inputs.study.p[row, 0] > 0.5)

    def _smaller(self, row: int, design: _Scores) -> np.ndarray:
        draws = Draws(self.inputs, design).draw(self.job, [row])
        return draws.q.get(row, 1 - draws.p[row]) if self._is_likely(row) else draws.p[row]

    def _step(self, row: int, streams: Sequence[Source]) -> Step:
        """A step that the search cannot map, such as a narrow band, leaves every mean in doubt."""
        centre = self._sizes(row, streams, [0.0] * len(streams))
        generators = [generator_of(stream, self.seed, 3) for stream in streams]
        step = find_step(lambda scores: self._sizes(row, streams, scores) - centre, generators)
        alike = np.equal(self.inputs.same_as, row)
        if not step.is_mapped and self.inputs.study.evaluator.relevant[alike].any():
            self.out_of_reach = True
        return step

    def _unshared_means(self) -> tuple[np.ndarray, np.ndarray]:
        """p and q of every row, with a column for each replicate."""
        inputs, study = self.inputs, self.inputs.study
        p, q = (np.repeat(point, REPLICATES, axis=1) for point in (study.p, study.q))
        slots = max(self.slots * self.batches // 4, _LEAST_SLOTS)

        def average(row: int) -> None:
            self.job.step(_TEXT)
            streams = inputs.streams[row]
            ladders = self._smaller(row, _ladder(inputs, streams, {})).reshape(len(streams), -1)
            is_stepped, centre = inputs.reliance[row].stepped, ladders[0, CENTRE]
            marginal = self._step(row, streams).marginal if is_stepped else marginals(ladders)
            if study.evaluator.relevant[row] and is_out_of_reach(marginal):
                self.out_of_reach = True
            generators = [generator_of(stream, self.seed, 1) for stream in streams]
            scores, weights = Mixture.for_one(marginal, slots * (4 if is_stepped else 1)).draw(generators, REPLICATES)
            drawn = self._sizes(row, streams, scores)
            means = centre + (weights * (drawn - centre)).reshape(REPLICATES, -1).mean(axis=1)
            means = means.clip(0, np.inf if inputs.basic_events[row].kind == "initiator" else 1)
            p[row], q[row] = (1 - means, means) if self._is_likely(row) else (means, 1 - means)

        for row in inputs.unshared:  # its steps are so short that threads would only wait for each other
            average(row)
        return p, q

    def _each_run(self, count: int, work: Callable[[slice], np.ndarray], within: int = 0) -> list[np.ndarray]:
        """On all cores. No run crosses a multiple of `within`."""
        within = within or count
        pieces = -(-within // int(np.clip(_RUN_VALUES // (len(self.inputs.basic_events) + 1), 16, 1024)))
        longest = -(-within // (8 * pieces)) * 8
        runs = [
            slice(start, min(start + longest, block + within))
            for block in range(0, count, within)
            for start in range(block, block + within, longest)
        ]

        def tracked(run: slice) -> np.ndarray:
            self.job.step(_TEXT)
            with np.errstate(all="ignore"):
                return work(run)

        return in_parallel(tracked, runs)

    def _table(self, integrands: Integrands, draws: Draws, rows: np.ndarray | slice = ALL) -> np.ndarray:
        find = integrands(draws)
        return np.hstack(self._each_run(draws.samples, lambda run: np.vstack(find(run))[rows]))

    def _held_at(self, scores: Mapping[Source, float]) -> Draws:
        typical = self.rest[0].mean(axis=1, keepdims=True), self.rest[1].mean(axis=1, keepdims=True)
        return Draws(self.inputs, _Scores(self.inputs, scores, 1), typical).draw(self.job, self.rows)

    def _ladders(self, integrands: Integrands, rows: np.ndarray, held: Mapping[Source, float]) -> np.ndarray:
        """These rows of the quantities, by axis and rung."""
        inputs, rest, parts = self.inputs, self._held_at(held).table(slice(None)), []
        for first in range(0, len(self.axes), _LADDERS_AT_ONCE):
            axes = self.axes[first : first + _LADDERS_AT_ONCE]
            moved = set(axes).union(*(streams for streams, _ in inputs.copulas))
            fed = [row for row in self.rows if not moved.isdisjoint(inputs.streams[row])]
            draws = Draws(inputs, _ladder(inputs, axes, held), rest).draw(self.job, fed)
            parts.append(self._table(integrands, draws, rows))
        return np.hstack(parts).reshape(len(rows), len(self.axes), len(RUNGS))

    def _risk(self, draws: Draws) -> Callable[[slice], list[np.ndarray]]:
        evaluator = self.inputs.study.evaluator
        return lambda run: [mean_risk(evaluator, draws.over(run), self.job, threads=False)[None]]

    def _settled(self, pinned: Mapping[Source, float]) -> dict[Source, float]:
        """The score at which each axis gives its part of the mean risk, with some `pinned`."""
        held = dict(pinned)
        for _ in range(2 if len(self.axes) > 1 else 0):
            ladders = self._ladders(self._risk, np.array([0]), held)[0]
            held = dict(zip(self.axes, map(equivalent_score, ladders), strict=True)) | dict(pinned)
        return held

    def _beyond_steps(self) -> list[np.ndarray]:
        """The risk's marginals beyond each set of the rare steps, which the logic may need together."""
        rare = []
        for row in (row for row in self.rows if self.inputs.reliance[row].stepped):
            mixed = [members for members, _ in self.inputs.copulas if set(members) & set(self.inputs.streams[row])]
            streams = sorted(set(self.inputs.streams[row]).union(*mixed))
            if (step := self._step(row, streams)).is_rare:
                rare.append((streams, step))
        is_many = len(rare) > _MOST_RARE_STEPS
        self.out_of_reach |= is_many
        shapes = []
        for size in range(1, 2 if is_many else len(rare) + 1):
            for chosen in combinations(rare[: 4 * _MOST_RARE_STEPS], size):
                pinned = {
                    s: score for streams, step in chosen for s, score in zip(streams, step.likeliest, strict=True)
                }
                shapes.append(marginals(self._ladders(self._risk, np.array([0]), self._settled(pinned)))[0])
                for streams, step in chosen:
                    shapes[-1][[self.axes.index(stream) for stream in streams]] = step.marginal
        return shapes

    def _fit(self, integrands: Integrands, wanted: np.ndarray, priority: np.ndarray) -> Mixture:
        most = max(_MOST_LADDER_VALUES // (len(self.axes) * len(RUNGS)), 50)
        shapes = marginals(self._ladders(integrands, wanted[:most], self._settled({})))
        beyond = self._beyond_steps()
        self.out_of_reach |= is_out_of_reach(beyond[0] if beyond else shapes[0])
        return Mixture.for_many(shapes, priority[:most], self.slots, beyond)

    def means(self, integrands: Integrands, wanted: np.ndarray, priority: np.ndarray) -> Means:
        """The mean of every quantity. The draws are aimed at those in `wanted`, the risk first, each as its `priority`
        says; where there are too many, the last are left to chance."""
        inputs = self.inputs
        if not self.axes:
            replicates = self._table(integrands, Draws(inputs, _Scores(inputs, {}, REPLICATES), self.rest))
            return Means(replicates, np.full(len(replicates), np.inf), self.out_of_reach)
        mixture = self._fit(integrands, wanted, priority)
        centre = np.nan_to_num(self._table(integrands, self._held_at({})), posinf=0.0)
        sums = np.sum([self._batch(integrands, mixture, centre, batch) for batch in range(self.batches)], axis=0)
        total = self.slots * self.batches
        sizes, squares, undefined = sums[1:].sum(axis=2)
        with np.errstate(all="ignore"):
            replicates = np.where(undefined[:, None] > 1e-3 * total * REPLICATES, np.nan, centre + sums[0] / total)
            return Means(replicates, np.where(sizes > 0, sizes**2 / squares, np.inf), self.out_of_reach)

    def _batch(self, integrands: Integrands, mixture: Mixture, centre: np.ndarray, batch: int) -> np.ndarray:
        """For each quantity and replicate, four sums: of its weighted excess over its value at the medians, so that
        a constant is exact; of its weighted sizes, and of their squares; and of the weights where it is undefined."""
        scores, weights = mixture.draw([generator_of(axis, self.seed, 2, batch) for axis in self.axes], REPLICATES)
        design = _Scores(self.inputs, dict(zip(self.axes, scores, strict=True)), len(weights))
        find = integrands(Draws(self.inputs, design, self.rest).draw(self.job, self.rows))

        def add_up(run: slice) -> np.ndarray:
            sums, first = np.empty((len(centre), 4)), 0
            for table in find(run):
                rows = slice(first, first := first + len(table))
                weighted_sums(np.ascontiguousarray(table), weights[run], centre[rows, 0], sums[rows])
            return sums

        by_run = np.array(self._each_run(len(weights), add_up, within=self.slots))
        return by_run.reshape(REPLICATES, -1, *by_run.shape[1:]).sum(axis=1).transpose(2, 1, 0)
