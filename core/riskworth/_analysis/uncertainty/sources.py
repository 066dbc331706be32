"""Which data are worth buying: m(θ) = E[R | θ] for each uncertain quantity θ, from the samples already drawn.

A quantity that feeds one event alone moves the risk in a straight line, whose slope is that event's mean Birnbaum.
For any other, m is the mean of what those lines leave over, in each bin of its quantiles.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..._model import ModelData, Source, Uncertain, Values, special
from ..._runtime import Job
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
    reach = -special().ndtri(min(_FEWEST_IN_BIN / count, 0.4))
    edges = [0.0]
    for edge in special().ndtr(np.linspace(-reach, reach, int(count**0.42))):
        edges += [edge] * bool(min(edge - edges[-1], 1 - edge) > 0.99 * _FEWEST_IN_BIN / count)
    return np.array(edges[1:])


def _binned(bins: np.ndarray, rest: np.ndarray, squares: np.ndarray) -> _Effect:
    """Only products of different samples enter the variance. So noise adds nothing to it on average, and one wild
    sample adds nothing at all."""
    counts, sums, squared, fourth = (np.bincount(bins, each) for each in (None, rest, squares, squares**2))
    pairs = np.maximum(counts - 1, 1)
    variance = np.sum((sums**2 - squared) / pairs)
    if not variance > _STANDARD_ERRORS * math.sqrt(2 * np.sum(np.maximum(squared**2 - fourth, 0) / pairs**2)):
        return _NONE
    means = sums / np.maximum(counts, 1)
    return _Effect(means * math.sqrt(min(1.0, variance / np.sum(means * sums))), counts / len(rest))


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
            shifts = (samples.draws.p[row] - samples.draws.p[row].mean()) * (samples.birnbaum[row].mean() / size)
            found[stream] = measures(_Effect(shifts, 1 / len(shifts)))
            rest -= shifts
        else:
            tangled.append(stream)
    if tangled:
        squares, edges = rest**2, _edges(samples.count)
        bin_of_cell = np.searchsorted(edges, (np.arange(_CELLS) + 0.5) / _CELLS)

        def of(stream: Source) -> tuple[float, float]:
            u, jump = quantiles.of(stream), _jump(model, stream)
            return measures(
                _binned(1 * (u > jump[0]) if jump else bin_of_cell[(u * _CELLS).astype(np.intp)], rest, squares)
            )

        found |= zip(tangled, samples.each(tangled, of, job, "Weighing the data", (0.6, 0.62)), strict=True)
    ranked = sorted(found, key=lambda stream: (-found[stream][1], -found[stream][0]))
    rows = [(*_named(model, stream), *found[stream]) for stream in ranked]
    return Table.of_rows(("name", "kind", "description", "variance_share", "evppi"), rows)
