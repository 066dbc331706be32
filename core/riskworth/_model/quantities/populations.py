"""Empirical Bayes: the prior that makes the operating data of several like units most likely."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from . import distributions
from .distributions import Distribution, special
from .evidence import Evidence, posterior

_LOG_SHAPES = np.linspace(np.log(1e-3), np.log(1e5), 41)


class PopulationPrior(NamedTuple):
    """If `is_pooled`, it is the posterior of all the data together, and every row takes it as it is."""

    distribution: Distribution | None  # None if no row has data, or the data differ too much for any prior to fit best
    is_pooled: bool


@lru_cache(maxsize=256)
def fitted_prior(data: tuple[Evidence, ...]) -> PopulationPrior:
    """The data are all in time, or all in demands. For each first shape the second is fitted, so the search is in one
    dimension, and a likelihood that only rises toward an end is seen to have no maximum."""
    if not data:
        return PopulationPrior(None, False)
    from scipy.optimize import minimize_scalar

    failures, sizes = np.array([(seen.failures, seen.size) for seen in data]).T
    is_rate, total, functions = data[0].demands is None, float(sizes.sum()), special()
    whole = Evidence(float(failures.sum()), total if is_rate else None, None if is_rate else total)
    pooled = PopulationPrior(posterior(None, whole), True)
    if not whole.failures or (not is_rate and whole.failures == total):
        return pooled

    def misfit(log_second: float, first: float) -> float:
        """Minus the log of the marginal likelihood, but for a constant."""
        second = np.exp(log_second)
        if not is_rate:
            return -np.sum(
                functions.betaln(first + failures, second + sizes - failures) - functions.betaln(first, second)
            )
        rising = functions.gammaln(first + failures) - functions.gammaln(first)
        return -np.sum(rising - first * np.log1p(sizes / second) - failures * np.log(second + sizes))

    def best_second(log_first: float) -> tuple[float, float]:
        middle = log_first + np.log((total - (not is_rate) * whole.failures) / whole.failures)
        found = minimize_scalar(
            lambda step: misfit(middle + step, np.exp(log_first)), bounds=(-25, 25), options={"xatol": 1e-9}
        )
        return found.fun, float(np.exp(middle + found.x))

    misfits = np.array([best_second(log_first)[0] for log_first in _LOG_SHAPES])
    best = int(misfits.argmin())
    if misfits[best] > misfits[-1] - 1e-6:
        return pooled
    if misfits[best] > misfits[0] - 1e-6:
        return PopulationPrior(None, False)
    around = _LOG_SHAPES[best - 1], _LOG_SHAPES[best + 1]
    log_first = minimize_scalar(lambda log: best_second(log)[0], bounds=around, options={"xatol": 1e-8}).x
    first, second = float(np.exp(log_first)), best_second(log_first)[1]
    return PopulationPrior(
        distributions.gamma(first, 1 / second) if is_rate else distributions.beta(first, second), False
    )
