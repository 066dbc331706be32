"""A chain's state over time, however stiff it is and however small its probabilities are.

Only numbers that cannot be negative are added and multiplied, which keeps the digits of each. Early on, the chain is
a Poisson stream of jumps (uniformisation). Later times come from squaring its transition matrix: each squaring doubles
the time, and gives evenly spaced states within that octave. Between those, the logarithms are interpolated.
"""

from __future__ import annotations

import math
import threading
from dataclasses import replace
from functools import cached_property

import numpy as np

from .chains import Chain
from .distributions import require
from .laws import Number

_SERIES_JUMPS = 16.0
"""The series serves until this many jumps are expected."""

_STENCIL = 10
_TOLERANCE = 1e-9
_ERROR_OF_DIFFERENCE = 2.5e-4
"""The interpolation's error, over the difference of the stencil's order."""

_FINEST = 8192
_NEGLIGIBLE = 1e-150
"""Smaller entries become 0: their products would be subnormal, and very slow."""

_VALUES_AT_ONCE = 3_000_000
_KEPT = 1000
_kept: dict[tuple[bytes, ...], _Solution] = {}
_lock = threading.Lock()


def _squared(matrix: np.ndarray) -> np.ndarray:
    """Rounding would double with each squaring, so every row is made to sum to 1 again."""
    square, diagonal = matrix @ matrix, np.arange(matrix.shape[1])
    square[square < _NEGLIGIBLE] = 0.0
    staying = square[:, diagonal, diagonal]
    square[:, diagonal, diagonal] = 0.0
    leaving = square.sum(axis=2)
    square[:, diagonal, diagonal] = staying = np.where(leaving < 0.5, 1 - leaving, staying)
    square /= (staying + leaving)[:, :, None]
    return square


def _interpolated(mesh: np.ndarray, logs: np.ndarray, points: np.ndarray) -> np.ndarray:
    first = (np.searchsorted(mesh, points) - _STENCIL // 2).clip(0, len(mesh) - _STENCIL)
    stencil = first + np.arange(_STENCIL)[:, None]
    total = np.zeros((*logs.shape[:-1], len(points)))
    for place, columns in enumerate(stencil):
        others = mesh[np.delete(stencil, place, axis=0)]
        total += np.prod((points - others) / (mesh[columns] - others), axis=0) * logs[..., columns]
    values = np.exp(total)
    return np.where(values > 1e10 * _NEGLIGIBLE, values, 0.0)


class _Octaves:
    """The readings at `density` times in each octave, for as long as that is dense enough. Time is in jumps."""

    def __init__(self, jump: np.ndarray, readings: np.ndarray, density: int) -> None:
        self.jump, self.readings, self.density = jump, readings, density
        self.step = _SERIES_JUMPS / 2 / density
        halvings, identity = max(0, round(math.log2(64 * self.step))), np.eye(jump.shape[1])
        short, matrix = self.step / 2**halvings, identity
        for order in range(8, 0, -1):
            matrix = identity + (jump @ matrix) * (short / order)
        matrix = matrix * math.exp(-short)
        for _ in range(halvings):
            matrix = _squared(matrix)
        self.states = np.broadcast_to(identity[:1], (len(jump), 1, len(identity)))
        while self.states.shape[1] < 2 * density:
            self.states, matrix = np.concatenate([self.states, self.states @ matrix], axis=1), _squared(matrix)
        self.matrix = matrix
        self.mesh: list[np.ndarray] = []
        self.logs: list[np.ndarray] = []
        self.largest = np.full((len(jump), 3, 1), -np.inf)
        self.settled_octaves, self.is_too_coarse = 0, False

    @cached_property
    def finer(self) -> _Octaves:
        cure = "its states follow each other too regularly to be followed this long; shorten the time"
        require(self.density < _FINEST, "type", cure)
        return _Octaves(self.jump, self.readings, 4 * self.density)

    @property
    def _end(self) -> float:
        return float(self.mesh[-1][-_STENCIL // 2]) if self.mesh else 0.0

    def _add_octave(self) -> None:
        logs = np.log(np.maximum(self.states[:, self.density :] @ self.readings, _NEGLIGIBLE)).transpose(0, 2, 1)
        self.largest = np.maximum(self.largest, logs.max(axis=2, keepdims=True))
        counts = np.minimum(logs[..., :-_STENCIL], logs[..., _STENCIL:]) > np.maximum(self.largest - 25, -230)
        self.is_too_coarse = bool((np.abs(np.diff(logs, _STENCIL))[counts] * _ERROR_OF_DIFFERENCE > _TOLERANCE).any())
        if self.is_too_coarse:
            return
        self.mesh.append(self.step * np.arange(self.density, 2 * self.density))
        self.logs.append(logs)
        kept = np.ascontiguousarray(self.states[:, ::2])
        self.states, self.step = np.concatenate([kept, kept @ self.matrix], axis=1), 2 * self.step
        self.states[self.states < _NEGLIGIBLE] = 0.0
        before, self.matrix = self.matrix, _squared(self.matrix)
        self.settled_octaves += bool((np.abs(self.matrix - before) <= 1e-13 * before).all())

    def at(self, jumps: np.ndarray) -> np.ndarray:
        while self._end < jumps.max() and self.settled_octaves < 2 and not self.is_too_coarse:
            self._add_octave()
        beyond = (jumps > self._end) & self.is_too_coarse
        values = np.empty((len(self.jump), 3, len(jumps)))
        if not beyond.all():
            within = np.minimum(jumps[~beyond], self._end)
            values[..., ~beyond] = _interpolated(np.concatenate(self.mesh), np.concatenate(self.logs, axis=2), within)
        if beyond.any():
            values[..., beyond] = self.finer.at(jumps[beyond])
        return values


class _Solution:
    def __init__(self, chain: Chain) -> None:
        size, self.pace = len(chain.failed), max(float(chain.exits.max()), 1e-300)
        jump = np.zeros((size, size, chain.samples))
        np.add.at(jump, (chain.starts, chain.ends), chain.rates / self.pace)
        jump[np.arange(size), np.arange(size)] += 1 - chain.exits / self.pace
        self.jump = np.ascontiguousarray(jump.transpose(2, 0, 1))
        self.readings = np.zeros((chain.samples, size, 3))
        self.readings[..., 0], self.readings[..., 1] = chain.failed, ~chain.failed
        self.readings[..., 2] = (self.jump @ chain.failed.astype(float)) * ~chain.failed
        self.lock = threading.Lock()

    @cached_property
    def _after_jumps(self) -> np.ndarray:
        """The readings after each number of jumps."""
        size = self.jump.shape[1]
        states = [np.broadcast_to(np.eye(1, size), (len(self.jump), 1, size))]
        for _ in range(64 + min(size, 120)):
            states.append(states[-1] @ self.jump)
        return (np.concatenate(states, axis=1) @ self.readings).transpose(0, 2, 1)

    @cached_property
    def _octaves(self) -> _Octaves:
        density = 32 << max(0, math.ceil(math.log2(self.jump.shape[1]) / 2) - 1)
        return _Octaves(self.jump, self.readings, density)

    def at(self, times: np.ndarray) -> np.ndarray:
        jumps, values = times * self.pace, np.empty((len(self.jump), 3, len(times)))
        early = jumps <= _SERIES_JUMPS
        with self.lock, np.errstate(under="ignore"):
            if early.any():
                ratios = jumps[early] / np.arange(1, self._after_jumps.shape[2])[:, None]
                values[..., early] = self._after_jumps @ np.cumprod([np.exp(-jumps[early]), *ratios], axis=0)
            if not early.all():
                values[..., ~early] = self._octaves.at(jumps[~early])
        values[:, :2] /= values[:, :2].sum(axis=1, keepdims=True)
        values[:, 2] *= self.pace
        return values.transpose(1, 0, 2)


def _solution(chain: Chain) -> _Solution:
    """Kept for the point values, which every check and analysis asks for."""
    if chain.samples > 1:
        return _Solution(chain)
    with _lock:
        solution = _kept.pop(chain.identity) if chain.identity in _kept else _Solution(chain)
        _kept[chain.identity] = solution
        while len(_kept) > 1 and (len(_kept) > _KEPT or sum(s.jump.size for s in _kept.values()) > 5e6):
            del _kept[next(iter(_kept))]
        return solution


def transient(chain: Chain, times: np.ndarray) -> np.ndarray:
    """The probability of a failed state, its complement, and the flow into those states: each by sample and time."""
    size = len(chain.failed)
    step = max(1, _VALUES_AT_ONCE // (size * (size + 200) + 2000 + 3 * len(times)))
    runs = (slice(first, first + step) for first in range(0, chain.samples, step))
    return np.concatenate([_solution(chain.of_samples(run)).at(times) for run in runs], axis=1)


def chances_at(chain: Chain, time: Number) -> tuple[Number, Number]:
    """At one time, which may be drawn too."""
    if np.ndim(time):
        chain, time = replace(chain, rates=chain.rates * np.maximum(time, 0.0)), 1.0
    p, q, _ = transient(chain, np.array([max(float(time), 0.0)]))[:, :, 0]
    return (p, q) if chain.samples > 1 else (p[0], q[0])
