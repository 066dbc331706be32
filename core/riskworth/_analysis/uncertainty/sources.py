"""Which data are worth buying: m(θ) = E[R | θ] for each uncertain quantity θ, from the samples already drawn.

A quantity that feeds one event alone moves the risk in a straight line, whose slope is that event's mean Birnbaum.
For any other, m is the mean of what those lines leave over, in each bin of its quantiles.
"""

from __future__ import annotations

import math
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ..._engine import normal_scores
from ..._model import ModelData, Source, Uncertain, Values
from ..._runtime import Job
from ..averaging.event_values import ALL
from ..result import Table
from ..sampling.quantiles import Quantiles
from .samples import Samples

_FEWEST_IN_BIN = 8
_STANDARD_ERRORS = 3.5
"""A binned effect that is smaller than this counts as none."""

_CELLS = 1 << 14


class _Effect(NamedTuple):
    """m less the mean risk, with the probability of each of its values."""

    shifts: np.ndarray
    shares: np.ndarray | float


_NONE = _Effect(np.zeros(1), 1.0)


def _edges(count: int) -> np.ndarray:
    """Even in normal scores, so that a long tail is resolved."""
    normal, edges = NormalDist(), [0.0]
    reach = -normal.inv_cdf(min(_FEWEST_IN_BIN / count, 0.4))
    for edge in map(normal.cdf, np.linspace(-reach, reach, int(count**0.42)).tolist()):
        edges += [edge] * bool(min(edge - edges[-1], 1 - edge) > 0.99 * _FEWEST_IN_BIN / count)
    return np.array(edges[1:])


class _Rest:
    """What the straight lines leave of each sample's risk. `mean` is on the same scale."""

    def __init__(self, values: np.ndarray, mean: float) -> None:
        self.values, self.squares, self.mean, count = values, values**2, mean, len(values)
        _, level, ties = np.unique(values, return_inverse=True, return_counts=True)
        self.ranks = (np.cumsum(ties) - (ties + count) / 2)[level]
        self.rank_variance = float(np.mean(self.ranks**2))
        self.bin_of_cell = np.searchsorted(_edges(count), (np.arange(_CELLS) + 0.5) / _CELLS)

    def _is_real(self, bins: np.ndarray) -> bool:
        """By ranks, which a long tail cannot drown; or else by the values, which show an effect in the tail alone."""
        counts, ranks = np.bincount(bins), np.bincount(bins, self.ranks)
        spread, free = np.sum(ranks**2 / np.maximum(counts, 1)), len(counts) - 1
        if spread > self.rank_variance * (free + _STANDARD_ERRORS * (math.sqrt(2 * free) + 3)):
            return True
        sums, squared, fourth = (np.bincount(bins, each) for each in (self.values, self.squares, self.squares**2))
        pairs = np.maximum(counts - 1, 1)
        noise = math.sqrt(2 * np.sum(np.maximum(squared**2 - fourth, 0) / pairs**2))
        return bool(np.sum((sums**2 - squared) / pairs) > _STANDARD_ERRORS * noise)

    def _binned(self, bins: np.ndarray, kept: np.ndarray | slice = ALL) -> _Effect:
        """Only products of different samples enter the variance. So noise adds nothing to it on average, and one wild
        sample adds nothing at all."""
        counts, sums, squared = (np.bincount(bins[kept], w) for w in (None, self.values[kept], self.squares[kept]))
        means, variance = sums / np.maximum(counts, 1), np.sum((sums**2 - squared) / np.maximum(counts - 1, 1))
        shrunk = math.sqrt(min(1.0, variance / np.sum(means * sums))) if variance > 0 else 0.0
        return _Effect(means * shrunk, counts / len(self.values))

    def of_jump(self, is_beyond: np.ndarray) -> _Effect:
        return self._binned(1 * is_beyond) if self._is_real(1 * is_beyond) else _NONE

    def of_quantiles(self, u: np.ndarray) -> _Effect:
        """At the end where the risk is highest, bins would flatten the few samples that carry a long tail. There m is
        an exponential in the normal score, which is exact for any power of a lognormal."""
        bins, count = self.bin_of_cell[(u * _CELLS).astype(np.intp)], int(len(u) ** 0.4)
        if not self._is_real(bins):
            return _NONE
        order = np.argpartition(u, [count, len(u) - count - 1])
        tail = max(order[:count], order[-count:], key=lambda end: float(self.values[end].sum()))
        risks, scores = self.values[tail] + self.mean, normal_scores(u[tail])
        if count < _FEWEST_IN_BIN or risks.min() <= 0:
            return self._binned(bins)
        scores -= scores.mean()
        shape = np.exp(scores * (scores @ np.log(risks)) / (scores @ scores))
        fitted = shape * np.mean(risks / shape)
        fitted *= min(1.0, math.sqrt((risks @ risks) / (fitted @ fitted)))
        body = self._binned(bins, np.delete(np.arange(len(u)), tail))
        return _Effect(np.append(body.shifts, fitted - self.mean), np.append(body.shares, [1 / len(u)] * count))


def is_variance_reliable(risk: np.ndarray) -> bool:
    """Not where one sample carries a quarter of it."""
    gaps = np.abs(risk - risk.mean())
    return bool(gaps.max() <= 1e-13 * risk.mean() or np.sum((gaps / gaps.max()) ** 2) > 4)


def _row_of(model: ModelData, sheet: str, name: str) -> Uncertain | None:
    return model.event[name] if sheet == "events" else model.parameter[name] if sheet == "parameters" else None


def _jump(model: ModelData, stream: Source) -> list[float]:
    """Where a bernoulli goes from 0 to 1."""
    row = _row_of(model, *stream[:2])
    return [1 - float(Values(model).own_value(row))] if row and row.distribution == "bernoulli" else []


def _named(model: ModelData, stream: Source) -> tuple[str, str, str]:
    """Its name, kind and description."""
    (user, _, sheet), name, place = stream[0].rpartition("\0"), stream[1], stream[2]
    if sheet == "class":
        rows = (*model.events, *model.parameters)
        written = next((row.correlation_class for row in rows if row.correlation_class.casefold() == name), name)
        return (name, place, "") if place else (written, "correlation class", "")
    row = _row_of(model, sheet, name)
    name += f" ({place.replace('_', ' ')})" * bool(place) + f" in {user}" * (user not in ("", name))
    return name, sheet[:-1] if row and not place else "deviate", row.description if row else ""


def sources_table(samples: Samples, quantiles: Quantiles, p0: float, job: Job) -> Table:
    inputs, model, mean = samples.draws.inputs, samples.study.model, float(samples.risk.mean())
    size = float(np.abs(samples.risk - mean).max())
    is_uncertain, size = size > 1e-13 * mean, size or 1.0
    rest, margin = (samples.risk - mean) / size, (p0 - mean) / size
    whole = float(np.mean(rest**2))
    correlated = {stream for streams, _ in inputs.copulas for stream in streams}
    fed = {s: row for row, first in enumerate(inputs.same_as) for s in inputs.streams.get(first, ())}
    relevant = {
        s
        for row in np.flatnonzero(samples.study.evaluator.relevant)
        for s in inputs.streams.get(inputs.same_as[row], ())
    }

    def measures(effect: _Effect) -> tuple[float, float]:
        beyond = np.maximum(effect.shifts - margin if margin >= 0 else margin - effect.shifts, 0.0)
        return min(1.0, float(np.sum(effect.shares * effect.shifts**2)) / whole), size * float(
            np.sum(effect.shares * beyond)
        )

    found, tangled = dict.fromkeys(fed, (0.0, 0.0)), []
    for stream in (each for each in fed if is_uncertain and (each in relevant or each in correlated)):
        row = fed[stream]
        is_alone = inputs.uses[stream] == 1 and len(inputs.streams.get(row, ())) == 1 and stream not in correlated
        if is_alone and row < samples.basic_count and row not in samples.study.values.courses:
            p, birnbaum = samples.draws.p[row], samples.birnbaum.take(np.array([row]), ALL)
            shifts = (p - p.mean()) * (birnbaum.mean() / size)
            found[stream] = measures(_Effect(shifts, 1 / len(shifts)))
            rest -= shifts
        else:
            tangled.append(stream)
    if tangled:
        left = _Rest(rest, mean / size)

        def of(stream: Source) -> tuple[float, float]:
            u, jump = quantiles.of(stream), _jump(model, stream)
            return measures(left.of_jump(u > jump[0]) if jump else left.of_quantiles(u))

        found |= zip(tangled, samples.each(tangled, of, job, "Weighing the data", (0.6, 0.62)), strict=True)
    ranked = sorted(found, key=lambda stream: (-found[stream][1], -found[stream][0]))
    rows = [(*_named(model, stream), *found[stream]) for stream in ranked]
    return Table.of_rows(("name", "kind", "description", "variance_share", "evppi"), rows)
