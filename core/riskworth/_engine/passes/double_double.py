"""Arithmetic on pairs of doubles, good to 30 digits. An array's first axis holds the value and its remainder."""

from __future__ import annotations

import numpy as np

NOISE = 1e-29
"""What rounding can leave of a difference that should be 0, as a share of its operands."""


def add(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    total = a[0] + b[0]
    part = total - a[0]
    error = ((a[0] - (total - part)) + (b[0] - part)) + (a[1] + b[1])
    value = total + error
    return np.array([value, error - (value - total)])


def complementary(p: np.ndarray, q: np.ndarray) -> tuple[np.ndarray, ...]:
    """q, its remainder, p and its remainder, which add up to 1."""
    return q, np.where(p > q, 0.0, (1 - q) - p), p, np.where(p > q, (1 - p) - q, 0.0)


def _halves(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    big = 134217729.0 * x
    high = big - (big - x)
    return high, x - high


def multiply(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    (a1, a0), (b1, b0), product = _halves(a[0]), _halves(b[0]), a[0] * b[0]
    error = ((a1 * b1 - product) + a1 * b0 + a0 * b1) + a0 * b0
    return np.array([product, error + (a[0] * b[1] + a[1] * b[0])])


def weighted_sum(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Σ over the second axis of `values`, each times a plain weight."""
    total = np.zeros((2, *values.shape[2:]))
    for index, weight in enumerate(weights):
        total = add(total, multiply(values[:, index], np.array([weight, np.zeros_like(weight)])))
    return total


def difference(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """a − b as plain doubles. What is below the arithmetic's own noise is 0."""
    gap = add(a, -b)[0]
    return np.where(np.abs(gap) > NOISE * np.abs(a[0]), gap, 0.0)


def weighted_mean(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Along the last axis, with plain weights. Halves are added, so that the steps are few."""
    terms = multiply(values, np.array([weights, 0 * weights])[:, None])
    while (count := terms.shape[-1]) > 1:
        half = count // 2
        terms = np.concatenate([add(terms[..., :half], terms[..., half : 2 * half]), terms[..., 2 * half :]], axis=-1)
    return terms[..., 0]
