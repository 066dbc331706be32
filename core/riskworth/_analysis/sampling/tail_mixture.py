"""The mixture that weighted draws come from, fitted to where each mean is carried.

Every stream is an axis of standard normal scores. Along one axis, a *marginal* is a mixture of unit normals centred on
the RUNGS; all its weight on the rung 0 is the stream's own distribution. A *component* has a marginal for every axis,
and draws the axes independently. Any mixture gives unbiased means; a good one makes them precise.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..._engine import normal_scores, score_kernels as kernels
from ..._runtime import in_parallel

RUNGS = np.array([-8, -6, -4.5, -3, -1.5, 0, 1, 2, 3, 4, 5, 6, 7.5, 9, 11, 13])
CENTRE = int(np.flatnonzero(RUNGS == 0)[0])
UNSHIFTED = 1.0 * (RUNGS == 0)
_RUNG_MASS = np.exp(-(RUNGS**2) / 2) * np.gradient(RUNGS) / np.sqrt(2 * np.pi)
_OVERLAP = np.exp(-(np.subtract.outer(RUNGS, RUNGS) ** 2) / 2)
_EVERYWHERE = (np.abs(RUNGS - 1.5) <= 6) / np.count_nonzero(np.abs(RUNGS - 1.5) <= 6)
_SHARES = {"unshifted": 0.15, "exploring": 0.1, "leading": 0.25}
_GIVEN_SHARE = 0.35
_MOST_COMPONENTS = 50
_LEAST_SHIFT = 0.02
_WELL_COVERED = 25.0
"""A mean needs no component of its own once it is expected to keep one effective draw in this many."""
_AXES_AT_ONCE = 16
_HALVES, _HEIGHTS = (2 * RUNGS).astype(np.int64), np.exp(-(RUNGS**2) / 2)


def marginals(ladders: np.ndarray) -> np.ndarray:
    """From a quantity's size on each rung (the last axis), the share of its mean that each rung carries. What it has at
    the centre needs no shift, so an axis that it does not rise along stays unshifted."""
    mass = np.abs(ladders)
    mass[~(mass < np.inf)] = 0.0
    centre = mass[..., CENTRE, None].copy()
    mass -= centre
    np.maximum(mass, 0.0, out=mass)
    mass *= _RUNG_MASS
    mass[..., CENTRE, None] = centre
    total = np.einsum("...r->...", mass)
    mass[total == 0, CENTRE] = total[total == 0] = 1.0
    mass /= total[..., None]
    return np.asarray(mass)


def is_out_of_reach(marginal: np.ndarray) -> bool:
    """Whether the outermost rungs still carry some of the mean, so that more may lie beyond them."""
    return bool(marginal[..., [0, -1]].sum() > 0.02)


def equivalent_score(ladder: np.ndarray) -> float:
    """The score at which the part of a quantity that varies along the axis equals that part's mean."""
    sizes = np.nan_to_num(ladder, posinf=0.0)
    varying = sizes - sizes.min()
    mean = (varying * _RUNG_MASS).sum()
    if not mean > varying[CENTRE]:
        return 0.0
    side = slice(CENTRE, None, 1 if (varying * _RUNG_MASS * RUNGS).sum() > 0 else -1)
    rising = np.log(np.maximum.accumulate(varying[side]) + 1e-9 * mean + 1e-320)
    return float(np.interp(np.log(mean), rising, RUNGS[side]))


class Mixture:
    """`components` has a marginal for each component and axis. `slots` is each one's number of draws in a replicate."""

    def __init__(self, components: np.ndarray, slots: Sequence[int]) -> None:
        self.components, self.slots = components, np.array(slots, np.int64)
        self._component = np.arange(len(slots)).repeat(self.slots)

    @classmethod
    def for_one(cls, marginal: np.ndarray, slots: int) -> Mixture:
        """For one quantity's mean."""
        unshifted = slots // 4
        return cls(np.array([np.broadcast_to(UNSHIFTED, marginal.shape), marginal]), [unshifted, slots - unshifted])

    @classmethod
    def for_many(cls, wanted: np.ndarray, priority: np.ndarray, slots: int, given: Sequence[np.ndarray]) -> Mixture:
        """For the means whose marginals are `wanted`; the first leads. The `given` components come next. Further ones
        go, one by one, to whichever mean the mixture so far would serve worst."""
        leading, axes = wanted[0], wanted.shape[1]
        stray = min(0.5, 1.5 / axes)
        components = [np.broadcast_to(UNSHIFTED, leading.shape), (1 - stray) * leading + stray * _EVERYWHERE, leading]
        counts = [round(share * slots) for share in _SHARES.values()]
        components += given
        counts += [max(1, int(_GIVEN_SHARE * slots / len(given))) for _ in given]
        needs = wanted * np.einsum("tar,rs->tas", wanted, _OVERLAP)

        def efficiency(component: np.ndarray) -> np.ndarray:
            """For each mean in `needs`, about the share of this component's draws that count."""
            waste = np.einsum("tar,ar->ta", needs, 1 / np.einsum("ar,rs->as", component, _OVERLAP))
            return np.exp(-np.log(waste).sum(axis=1))

        served = np.sum([count / slots * efficiency(each) for count, each in zip(counts, components, strict=True)], 0)
        step, waiting = max(1, (slots - sum(counts)) // _MOST_COMPONENTS), np.array(priority, float)
        means = np.arange(len(wanted))
        while slots - sum(counts) >= step and (lacks := served < 1 / _WELL_COVERED).any():
            if lacks.mean() < 0.7:  # the others need nothing more
                means, needs, served, waiting, lacks = (each[lacks] for each in (means, needs, served, waiting, lacks))
            worst = int(np.argmax(np.where(lacks, waiting / np.maximum(served, 1e-4), 0.0)))
            is_shifted = wanted[means[worst], :, CENTRE, None] < 1 - _LEAST_SHIFT
            components.append(np.where(is_shifted, wanted[means[worst]], UNSHIFTED))
            counts.append(step)
            served = served + step / slots * efficiency(components[-1])
            waiting[worst] /= 4
        counts[2] += slots - sum(counts)
        return cls(np.array(components), counts)

    def _draw_axis(self, axis: int, generator: np.random.Generator, replicates: int) -> np.ndarray:
        """A Latin hypercube within each component of each replicate."""
        shape = replicates, len(self._component)
        strata = (generator.random(shape) + self._component).argsort(axis=1)
        shares, centres, marginal = generator.random(shape), np.empty(shape), self.components[:, axis].copy()
        kernels.place_draws(marginal, marginal.cumsum(axis=1), self.slots, RUNGS, strata, shares, centres)
        return np.add(centres.ravel(), normal_scores(shares.ravel()))

    def draw(self, generators: Sequence[np.random.Generator], replicates: int) -> tuple[list[np.ndarray], np.ndarray]:
        """Each axis's scores, replicate after replicate, and the weight of each draw."""

        def draw_axes(first: int) -> tuple[list[np.ndarray], np.ndarray]:
            scores, log_ratios = [], np.zeros((len(self.slots), replicates * len(self._component)))
            for axis in range(first, min(first + _AXES_AT_ONCE, len(generators))):
                scores.append(self._draw_axis(axis, generators[axis], replicates))
                shifted = self.components[:, axis, CENTRE] < 1
                ratios, factors = np.zeros((shifted.sum(), len(scores[-1]))), self.components[shifted, axis] * _HEIGHTS
                kernels.add_densities(factors, _HALVES, np.exp(scores[-1] / 2), np.exp(RUNGS[0] * scores[-1]), ratios)
                log_ratios[shifted] += np.log(ratios)
            return scores, log_ratios

        parts = in_parallel(draw_axes, range(0, len(generators), _AXES_AT_ONCE))
        ratios = np.exp(np.minimum(sum(log_ratios for _, log_ratios in parts), 700.0))
        density = np.einsum("c,cn->n", self.slots / self.slots.sum(), ratios)
        return [score for scores, _ in parts for score in scores], 1 / density
