"""Distributions as a mean and a quantile function. SciPy is imported only when a quantile is asked for."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from .laws import Number

Z95 = 1.6448536269514722
CNI_OF_RATE = "cni of a rate"
_FAR_SCORE = 4.0


class QuantityError(ValueError):
    """A cell holds a value that cannot be used."""

    def __init__(self, column: str, message: str) -> None:
        super().__init__(message)
        self.column = column


@dataclass(frozen=True)
class Distribution:
    family: str
    mean: Number
    quantile: Callable[[Number], Number]
    shape: tuple[Number, ...] = ()  # gamma: shape and scale; beta: both shapes; interval: both ends
    from_top: Callable[[Number], Number] | None = None  # the value that has this share above it

    @property
    def follows_scores(self) -> bool:
        """Whether its values come more directly from normal scores than from shares."""
        return self.family in ("lognormal", "normal")

    def at_score(self, score: Number) -> Number:
        """The quantile at a normal score, keeping the far upper tail that Φ(score) would round to 1."""
        if self.family == "lognormal":
            return self.mean * np.exp(self.shape[0] * (score - self.shape[0] / 2))
        if self.family == "normal":
            return self.mean + self.shape[0] * score
        functions = special()
        near = self.quantile(functions.ndtr(score))
        if self.from_top:
            return np.where(score > _FAR_SCORE, self.from_top(functions.ndtr(-score)), near)
        far = np.broadcast_to(score > _FAR_SCORE, np.shape(near))
        if self.family not in ("gamma", "beta") or not far.any():
            return near
        first, second, tail = (np.broadcast_to(part, far.shape)[far] for part in (*self.shape, functions.ndtr(-score)))
        values = np.array(near)
        values[far] = (
            second * functions.gammainccinv(first, tail)
            if self.family == "gamma"
            else functions.betainccinv(first, second, tail)
        )
        return values


def special() -> Any:
    import scipy.special

    return scipy.special


def require(holds: Number, column: str, message: str) -> None:
    """Refuse a point value. Arrays are samples, which are clipped where they are used."""
    if not getattr(holds, "ndim", 0) and not holds:
        raise QuantityError(column, message)


def lognormal(mean: Number, sigma: Number) -> Distribution:
    return Distribution("lognormal", mean, lambda u: mean * np.exp(sigma * (special().ndtri(u) - sigma / 2)), (sigma,))


def normal(mean: Number, std_dev: Number) -> Distribution:
    require(std_dev >= 0, "std_dev", "the standard deviation must not be negative")
    return Distribution("normal", mean, lambda u: mean + std_dev * special().ndtri(u), (std_dev,))


def gamma(shape: Number, scale: Number) -> Distribution:
    require((shape > 0) & (scale > 0), "alpha", "a gamma distribution needs a shape and a scale above 0")
    return Distribution("gamma", shape * scale, lambda u: scale * special().gammaincinv(shape, u), (shape, scale))


def beta(a: Number, b: Number) -> Distribution:
    require((a > 0) & (b > 0), "alpha", "a beta distribution needs both shapes above 0")
    return Distribution("beta", a / (a + b), lambda u: special().betaincinv(a, b, u), (a, b))


def uniform(low: Number, high: Number, family: str = "uniform") -> Distribution:
    require(low <= high, "min", "Min is above Max; swap them")
    return Distribution(family, (low + high) / 2, lambda u: low + (high - low) * u, (low, high))


def loguniform(low: Number, high: Number) -> Distribution:
    require((low > 0) & (low < high), "min", "a loguniform distribution needs 0 < Min < Max")
    width = np.log(high / low)
    return Distribution("loguniform", (high - low) / width, lambda u: low * np.exp(width * u), (low, high))


def triangular(low: Number, mode: Number, high: Number) -> Distribution:
    require((low <= mode) & (mode <= high) & (low < high), "mode", "a triangle needs Min ≤ Mode ≤ Max and Min < Max")

    def quantile(u: Number) -> Number:
        rising = low + np.sqrt(u * (high - low) * (mode - low))
        falling = high - np.sqrt((1 - u) * (high - low) * (high - mode))
        return np.where(u * (high - low) < mode - low, rising, falling)

    return Distribution("triangular", (low + mode + high) / 3, quantile, (low, mode, high))


def _falling_root(function: Callable[[Number], Number], level: Number) -> Number:
    """Where a function that falls from ½ at 0, and stays below 1/x, has this level."""
    low, high = 0.0 * level, 1 / level
    for _ in range(60):
        middle = (low + high) / 2
        is_above = function(middle) > level
        low, high = np.where(is_above, middle, low), np.where(is_above, high, middle)
    return (low + high) / 2


def _tilted_arcsine(z: Number) -> tuple[Number, Number]:
    """The mean and variance of the density ∝ e^(−2zp)/√(p(1−p)). Far out, a series takes over from what cancels."""
    ratio, x = special().i1e(z) / special().i0e(z), 1 / z
    return (
        np.where(z > 2000, x / 4 + (x**2 + x**3) / 16, (1 - ratio) / 2),
        np.where(z > 2000, x**2 / 8 + x**3 / 16 + 3 * x**4 / 32, (1 - ratio * x - ratio**2) / 4),
    )


def _cni_shapes(mean: Number) -> tuple[Number, Number]:
    z = _falling_root(lambda z: _tilted_arcsine(z)[0], np.clip(np.minimum(mean, 1 - mean), 1e-100, 0.5))
    near, variance = _tilted_arcsine(z)
    total = (near * (1 - near) / variance - 1) * near / np.minimum(mean, 1 - mean)
    return mean * total, (1 - mean) * total


_known_cni_shapes = lru_cache(maxsize=4096)(_cni_shapes)


def cni_of_probability(mean: Number) -> Distribution:
    """Atwood's constrained noninformative prior, as the beta with its mean and variance."""
    require((mean > 0) & (mean < 1), "value", "a cni distribution of a probability needs a Value between 0 and 1")
    return replace(beta(*(_cni_shapes(mean) if np.ndim(mean) else _known_cni_shapes(float(mean)))), mean=mean)


def maxent(mean: Number, low: Number, high: Number) -> Distribution:
    """A truncated exponential, which falls away from the end that is nearer to the mean."""
    require((low < mean) & (mean < high), "value", "a maxent distribution needs Min < Value < Max")

    def quantile(u: Number) -> Number:
        with np.errstate(all="ignore"):
            share = np.clip(np.minimum(mean - low, high - mean) / (high - low), 1e-300, 0.5)
            rate = _falling_root(lambda k: np.where(k > 1e-3, 1 / k - 1 / np.expm1(k), 0.5 - k / 12), share)
            is_low = mean - low <= high - mean
            away = np.minimum(-np.log1p(np.where(is_low, u, 1 - u) * np.expm1(-rate)) / rate, 1.0) * (high - low)
        return np.where(is_low, low + away, high - away)

    return Distribution("maxent", mean, quantile, (low, high))


def bernoulli(mean: Number) -> Distribution:
    require((mean >= 0) & (mean <= 1), "value", "a bernoulli distribution needs a Value from 0 to 1")
    return Distribution("bernoulli", mean, lambda u: 1.0 * (u > 1 - mean), from_top=lambda tail: 1.0 * (tail < mean))


def histogram(start: Number, *bins: Number) -> Distribution:
    """Open-PSA's histogram: pairs of an upper bound and a value, each value as likely as its bin is wide."""
    edges, values = (start, *bins[::2]), bins[1::2]
    widths = [high - low for low, high in pairwise(edges)]
    require(len(bins) % 2 == 0 and all(np.all(w > 0) for w in widths), "", "a histogram's bounds must rise")
    span = edges[-1] - start

    def quantile(u: Number) -> Number:
        return np.select([start + u * span <= edge for edge in edges[1:]], values, values[-1])

    return Distribution("histogram", sum(w * v for w, v in zip(widths, values, strict=True)) / span, quantile)


def lognormal_deviate(first: Number, second: Number, level: Number = None) -> Distribution:
    """Open-PSA's two forms: (mean, error factor, confidence level), or (μ, σ) of the logarithm."""
    if level is None:
        require(second >= 0, "", "σ of a lognormal must not be negative")
        return lognormal(np.exp(first + second**2 / 2), second)
    require((first > 0) & (second >= 1), "", "a lognormal needs a mean above 0 and an error factor of 1 or more")
    require((level > 0.5) & (level < 1), "", "a lognormal's confidence level lies between 0.5 and 1, such as 0.95")
    return lognormal(first, np.log(second) / (Z95 if np.all(level == 0.95) else special().ndtri(level)))


def from_columns(family: str, cell: Callable[[str], Number]) -> Distribution:
    """The distribution that a row's uncertainty columns describe. `cell` gives None for an empty column."""

    def need(column: str, title: str) -> Number:
        value = cell(column)
        if value is None:
            raise QuantityError(column, f"a {family.split()[0]} distribution needs {title}; fill it in")
        return value

    if family in ("uniform", "interval"):
        return uniform(need("min", "Min"), need("max", "Max"), family)
    if family == "loguniform":
        return loguniform(need("min", "Min"), need("max", "Max"))
    if family == "triangular":
        return triangular(need("min", "Min"), need("mode", "Mode"), need("max", "Max"))
    mean = need("value", "a Value, its mean")
    if family == CNI_OF_RATE:
        require(mean > 0, "value", "a cni distribution needs a Value above 0")
        return gamma(0.5, 2 * mean)
    if family == "cni":
        return cni_of_probability(mean)
    if family == "maxent":
        return maxent(mean, need("min", "Min"), need("max", "Max"))
    if family == "bernoulli":
        return bernoulli(mean)
    if family == "normal":
        return normal(mean, need("std_dev", "Std dev"))
    column, title = ("error_factor", "Error factor") if family == "lognormal" else ("alpha", "Alpha")
    shape_given = cell(column)
    if shape_given is not None and cell("std_dev") is not None:
        raise QuantityError("std_dev", f"both {title} and Std dev are given; clear one")
    if shape_given is None:
        spread = need("std_dev", f"{title} or Std dev")
        require(spread > 0, "std_dev", "Std dev must be above 0")
    if family == "lognormal" and shape_given is not None:
        require(mean >= 0, "value", "a lognormal's mean must not be negative")
        require(shape_given >= 1, column, "Error factor must be 1 or more")
        return lognormal(mean, np.log(shape_given) / Z95)
    require(mean > 0, "value", f"a {family} distribution needs a Value above 0")
    if family == "lognormal":
        return lognormal(mean, np.sqrt(np.log1p((spread / mean) ** 2)))
    if shape_given is not None:
        require(shape_given > 0, column, "Alpha must be above 0")
    if family == "gamma":
        shape = (mean / spread) ** 2 if shape_given is None else shape_given
        return gamma(shape, mean / shape)
    require(mean < 1, "value", "a beta distribution needs a Value below 1")
    if shape_given is None:
        require(spread**2 < mean * (1 - mean), "std_dev", "no beta distribution is this wide; lower Std dev")
        shape_given = mean * (mean * (1 - mean) / spread**2 - 1)
    return beta(shape_given, shape_given * (1 - mean) / mean)
