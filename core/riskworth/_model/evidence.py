"""Bayesian updating by operating data, and the classical limit beside it (Cox, Engineering Risk Analysis)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from . import distributions
from .distributions import Distribution, QuantityError, require, special
from .laws import Number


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
    if seen.demands is None and prior.family == "gamma":
        return distributions.gamma(prior.shape[0] + k, 1 / (1 / prior.shape[1] + size))
    if seen.demands is not None and prior.family == "beta":
        return distributions.beta(prior.shape[0] + k, prior.shape[1] + size - k)
    return numerical_posterior(prior, seen)


def _at_score(prior: Distribution, score: Number) -> Number:
    """The prior's quantile at a normal score, keeping the far upper tail that Φ(score) would round to 1."""
    functions = special()
    if prior.family == "lognormal":
        return prior.mean * np.exp(prior.shape[0] * (score - prior.shape[0] / 2))
    if prior.family == "normal":
        return prior.mean + prior.shape[0] * score
    lower = prior.quantile(functions.ndtr(score))
    if prior.family == "gamma":
        return np.where(
            score < 0, lower, prior.shape[1] * functions.gammainccinv(prior.shape[0], functions.ndtr(-score))
        )
    if prior.family == "beta":
        return np.where(score < 0, lower, functions.betainccinv(*prior.shape, functions.ndtr(-score)))
    return lower


def numerical_posterior(prior: Distribution, seen: Evidence) -> Distribution:
    """Integrate over the prior's normal score, narrowing the grid until the posterior fills it."""
    reach, points = 37.0, 2001
    low, high = -reach, reach
    for _ in range(12):
        score = np.linspace(low, high, points)
        value = _at_score(prior, score)
        with np.errstate(all="ignore"):
            log_weight = np.nan_to_num(seen.log_likelihood(value) - score**2 / 2, nan=-np.inf, neginf=-np.inf)
        held = np.flatnonzero(log_weight > log_weight.max() - 40)
        if not len(held) or max(abs(score[held[0]]), abs(score[held[-1]])) >= reach:
            raise QuantityError(
                "failures", "the prior rules these data out; widen its distribution or correct the data"
            )
        if held[-1] - held[0] > 0.9 * points:
            break
        low, high = score[max(held[0] - 1, 0)], score[min(held[-1] + 1, points - 1)]
    weight = np.exp(log_weight - log_weight.max())
    cumulative = np.concatenate([[0], np.cumsum(weight[1:] + weight[:-1])])
    mean = np.trapezoid(weight * value) / np.trapezoid(weight)
    return Distribution("posterior", mean, lambda u: np.interp(u * cumulative[-1], cumulative, value))
