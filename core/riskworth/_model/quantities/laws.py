"""Event probabilities from rates and times. Each law returns the probability and its complement, both to full
relative accuracy, for numbers or arrays."""

from __future__ import annotations

from typing import Any

import numpy as np

Number = Any
"""A float, or an array with one value a sample."""


def hazard(total: Number) -> tuple[Number, Number]:
    """Failure under this cumulative hazard."""
    return -np.expm1(-total), np.exp(-total)


def repairable(rate: Number, repair_rate: Number, time: Number, on_demand: Number = 0.0) -> tuple[Number, Number]:
    both = np.add(rate, repair_rate)
    settled, fresh = hazard(both * time)
    scale = np.where(both > 0, both, 1.0)
    return rate / scale * settled + on_demand * fresh, repair_rate / scale * settled + (1 - on_demand) * fresh


def tested(rate: Number, interval: Number) -> tuple[Number, Number]:
    """Mean unavailability between tests. The closed form cancels for small λτ, so a series serves there."""
    x = np.multiply(rate, interval)
    small = np.minimum(x, 0.05)
    series: Number = 0.0
    for order in range(12, 1, -1):
        series = small / order * (1 - series)
    available = -np.expm1(-x) / np.maximum(x, 0.05)
    return np.where(x < 0.05, series, 1 - available), np.where(x < 0.05, 1 - series, available)


def weibull(scale: Number, shape: Number, time: Number) -> tuple[Number, Number]:
    return hazard(np.power(np.divide(np.maximum(time, 0.0), scale), shape))


def periodic_test(*arguments: Number) -> Number:
    """Open-PSA's unavailability at one instant: (λ, τ, θ, t), or (λ, μ, τ, θ, t) with repair after a failed test."""
    rate, *repair, interval, first, time = (np.asarray(a, float) for a in arguments)
    tests = np.maximum(np.ceil((time - first) / interval), 0)
    since = np.where(tests > 0, time - first - (tests - 1) * interval, time)
    if not repair:
        return hazard(rate * since)[0]

    def down_after(span: Number) -> tuple[Number, Number]:
        """Unavailability after a span that starts working, and one that starts under repair."""
        gap = np.abs(repair[0] - rate) * span
        mixed = np.where(gap > 0, -np.expm1(-gap) / np.where(gap > 0, gap, 1), 1.0)
        return hazard(rate * span)[0], 1 - repair[0] * span * np.exp(-np.minimum(rate, repair[0]) * span) * mixed

    # Whatever is down at a test is under repair after it, so u' = a + (b − a)·u: a geometric sum over the tests.
    a, b = down_after(interval)
    kept = np.power(b - a, np.maximum(tests - 1, 0))
    steps = np.where(b - a < 1, (1 - kept) / np.where(b - a < 1, 1 - (b - a), 1), tests - 1)
    at_test = np.where(tests > 0, a * steps + kept * hazard(rate * first)[0], 0.0)
    working, repairing = down_after(since)
    return (1 - at_test) * working + at_test * repairing
