"""Bayesian updating by operating data, and the classical limit beside it (Cox, Engineering Risk Analysis)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from . import distributions
from .distributions import Distribution, QuantityError, require, special
from .laws import Number

_REACH = 37.0
"""The largest normal score whose tail a double holds."""
_POINTS, _MOST_POINTS = 2001, 50_000
_TOLERANCE = 1e-10
_TAIL_DROP = 120
"""How far the log density is followed down. The mean of a shared quantity's power lies far out in its tail."""


@dataclass(frozen=True)
class Evidence:
    """Failures in an exposure time (Poisson) or in a number of demands (binomial)."""

    failures: float
    exposure: float | None
    demands: float | None

    def __post_init__(self) -> None:
        require(self.failures >= 0, "failures", "Failures must not be negative")
        if (self.exposure is None) == (self.demands is None):
            raise QuantityError("exposure", "Failures needs either Exposure or Demands; fill in just one")
        if self.demands is None:
            require(self.size > 0, "exposure", "Exposure must be above 0")
        else:
            require(self.size > 0, "demands", "Demands must be above 0")
            more = f"{self.failures:g} failures in {self.size:g} demands is impossible; correct Failures or Demands"
            require(self.failures <= self.size, "failures", more)

    @property
    def size(self) -> float:
        return self.exposure or self.demands or 0.0

    def upper_95(self) -> float:
        """The one-sided 95% confidence limit: chi-square for a rate, Clopper-Pearson for a probability."""
        if self.demands is None:
            return float(special().gammaincinv(self.failures + 1, 0.95) / self.size)
        if self.failures == self.size:
            return 1.0
        return float(special().betaincinv(self.failures + 1, self.size - self.failures, 0.95))

    def log_likelihood(self, value: Number) -> Number:
        inside = (value >= 0) & ((value <= 1) | (self.demands is None))
        value = np.where(inside, value, 0.5)
        survived = -value * self.size if self.demands is None else special().xlog1py(self.size - self.failures, -value)
        return np.where(inside, special().xlogy(self.failures, value) + survived, -np.inf)


def posterior(prior: Distribution | None, seen: Evidence) -> Distribution:
    """The prior updated by the data. With no prior, Jeffreys' serves."""
    k, size = seen.failures, seen.size
    if seen.demands is None and prior is None:
        return distributions.gamma(k + 0.5, 1 / size)
    if prior is None:
        return distributions.beta(k + 0.5, size - k + 0.5)
    if prior.family == "interval":
        raise QuantityError("distribution", "an interval has no distribution to update; use uniform, or clear Failures")
    if prior.family == "bernoulli":
        raise QuantityError("distribution", "operating data cannot update a bernoulli; use beta, or clear Failures")
    if seen.demands is None and prior.family == "gamma":
        return distributions.gamma(prior.shape[0] + k, 1 / (1 / prior.shape[1] + size))
    if seen.demands is not None and prior.family == "beta":
        return distributions.beta(prior.shape[0] + k, prior.shape[1] + size - k)
    return numerical_posterior(prior, seen)


def _log_density(prior: Distribution, seen: Evidence, score: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """At each of the prior's normal scores: the value, and the logarithm of the posterior's density, unscaled."""
    with np.errstate(all="ignore"):
        value = prior.at_score(score)
        return value, np.nan_to_num(seen.log_likelihood(value) - score**2 / 2, nan=-np.inf, neginf=-np.inf)


def _scores_with_mass(prior: Distribution, seen: Evidence) -> np.ndarray:
    """An even grid, narrowed until the posterior fills it."""
    low, high = -_REACH, _REACH
    for _ in range(12):
        score = np.linspace(low, high, _POINTS)
        log_density = _log_density(prior, seen, score)[1]
        bulk, held = (np.flatnonzero(log_density > log_density.max() - drop) for drop in (40, _TAIL_DROP))
        if not len(bulk) or max(abs(score[bulk[0]]), abs(score[bulk[-1]])) >= _REACH:
            raise QuantityError(
                "failures", "the prior rules these data out; widen its distribution or correct the data"
            )
        if held[-1] - held[0] > 0.9 * _POINTS:
            break
        low, high = score[max(held[0] - 1, 0)], score[min(held[-1] + 1, _POINTS - 1)]
    return score


def numerical_posterior(prior: Distribution, seen: Evidence) -> Distribution:
    """Integrates over the prior's normal score. A step is halved for as long as that changes its area or its moment,
    which finds the edge where a normal prior meets 0, and any bend that an even grid would step over."""
    score = _scores_with_mass(prior, seen)
    value, log_density = _log_density(prior, seen, score)
    rough = np.arange(len(score) - 1)
    for _ in range(40):
        middles = (score[rough] + score[rough + 1]) / 2
        score, value, log_density = (
            np.insert(old, rough + 1, new)
            for old, new in zip(
                (score, value, log_density), (middles, *_log_density(prior, seen, middles)), strict=True
            )
        )
        added = rough + 1 + np.arange(len(rough))
        density = np.exp(log_density - log_density.max())
        curves = np.array([density, density * value])
        gained = (curves[:, added] - (curves[:, added - 1] + curves[:, added + 1]) / 2) * np.diff(score)[added]
        changed = added[(np.abs(gained) > _TOLERANCE * np.trapezoid(curves, score)[:, None]).any(axis=0)]
        rough = np.column_stack([changed - 1, changed]).ravel()
        if not len(rough) or len(score) > _MOST_POINTS:
            break
    slices = (density[1:] + density[:-1]) * np.diff(score)
    below, above = (np.concatenate([[0], np.cumsum(order)]) for order in (slices, slices[::-1]))
    area, moment = np.trapezoid(curves, score)
    value = np.clip(value, 0, np.inf if seen.demands is None else 1)
    return Distribution(
        "posterior",
        moment / area,
        lambda u: np.interp(u * below[-1], below, value),
        from_top=lambda tail: np.interp(tail * above[-1], above, value[::-1]),
    )
