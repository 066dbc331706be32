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
