"""Where the mean of a quantity with steps is carried, such as that of `load > capacity`.

A ladder moves one axis at a time, and would miss a step that several axes reach together far sooner. So the axes are
searched at once, by the cross-entropy method: draw widely, then again and again near the draws that count.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .tail_mixture import RUNGS, UNSHIFTED, Mixture

_DRAWS = 1500
_SPREADS = (1.5, 3.0)
_TEMPERS = (0.25, 0.5, 1.0, 1.0)
_FITTING_ROUNDS = 25
_FEWEST_EFFECTIVE = 30


class Step(NamedTuple):
    marginal: np.ndarray
    likeliest: np.ndarray  # the scores of the draw that carries most
    is_rare: bool  # plain draws would seldom meet it
    is_mapped: bool  # enough draws met it to trust the marginal


def _spread(width: float, axes: int) -> np.ndarray:
    mass = np.exp(-((RUNGS / width) ** 2) / 2) * np.gradient(RUNGS)
    return np.tile(mass / mass.sum(), (axes, 1))


def _fitted(scores: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The marginal that best explains these weighted scores, by expectation-maximisation."""
    likelihoods, shares = np.exp(-(np.subtract.outer(scores, RUNGS) ** 2) / 2), np.ones(len(RUNGS))
    for _ in range(_FITTING_ROUNDS):
        shares *= np.einsum("n,nr->r", weights / np.einsum("nr,r->n", likelihoods, shares), likelihoods)
        shares /= shares.sum()
    return shares


def find_step(excess: Callable[[list[np.ndarray]], np.ndarray], generators: Sequence[np.random.Generator]) -> Step:
    """`excess` gives, from each axis's scores, how far the quantity is from its value at the medians."""
    axes = len(generators)
    marginal = np.tile(UNSHIFTED, (axes, 1))
    wide, step = [_spread(width, axes) for width in _SPREADS], Step(marginal, np.zeros(axes), True, False)
    for temper in _TEMPERS:
        scores, weights = Mixture(np.array([marginal, *wide]), [2 * _DRAWS, _DRAWS, _DRAWS]).draw(generators, 1)
        sizes = np.nan_to_num(np.abs(excess(scores)), posinf=0.0)
        if not (sizes * weights).any():
            continue
        carried = sizes * weights / (sizes * weights).max()
        marginal = np.array([_fitted(score[carried > 0], carried[carried > 0] ** temper) for score in scores])
        density = np.exp(-np.square(scores).sum(axis=0) / 2)
        likeliest = np.array(scores)[:, np.argmax(sizes * density)]
        effective = carried.sum() ** 2 / (carried**2).sum()
        step = Step(marginal, likeliest, bool(likeliest @ likeliest > 4), bool(effective >= _FEWEST_EFFECTIVE))
    return step
