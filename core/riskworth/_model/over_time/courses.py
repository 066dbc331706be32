"""The course of one event over time: its unavailability, the complement, and its failure intensity.

A course's numbers are floats or arrays that broadcast against the times, which are the last axis. So one course may
stand for many samples, and for many events of its kind.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, fields, replace
from typing import NamedTuple, Self

import numpy as np

from ..quantities import laws, proof_tests
from ..quantities.chains import Chain
from ..quantities.laws import Number
from ..quantities.transients import transient

_ROUNDING = 1e-14
"""A time this close below a test's date is that date."""


class Schedule(NamedTuple):
    first: float
    interval: float

    def count(self, until: float) -> int:
        return max(0, int(min((until * (1 + _ROUNDING) - self.first) // self.interval, 1e18)) + 1)

    def dates(self, until: float) -> np.ndarray:
        return self.first + self.interval * np.arange(self.count(until))


def _hazard(total: Number) -> tuple[Number, Number]:
    p = -np.expm1(-total)
    return p, 1 - p if np.max(total) < 1 else np.exp(-total)


@dataclass(frozen=True, kw_only=True, eq=False)
class Course:
    """`share` multiplies the probability and the intensity."""

    share: Number = 1.0

    def chances(self, times: np.ndarray) -> tuple[Number, Number]:
        raise NotImplementedError

    def intensity(self, times: np.ndarray, working: Number) -> Number:
        raise NotImplementedError

    def thinned(self, factor: Number) -> Self:
        """With this share of its failures."""
        return replace(self, share=self.share * factor)

    @property
    def recovers(self) -> bool:
        return False

    @property
    def pace(self) -> float:
        """The rate of its fastest exponential, after the start and after each test."""
        raise NotImplementedError

    @property
    def kind(self) -> Hashable:
        """Courses of one kind differ only in their `numbers`."""
        return type(self), *self.numbers()

    def numbers(self) -> dict[str, Number]:
        cells = ((each.name, getattr(self, each.name)) for each in fields(self))
        return {key: cell for key, cell in cells if isinstance(cell, float | np.ndarray)}

    def of_samples(self, run: slice | np.ndarray) -> Self:
        """Samples are the first axis."""
        return replace(self, **{key: cell[run] for key, cell in self.numbers().items() if np.shape(cell)[:1] > (1,)})


@dataclass(frozen=True, kw_only=True, eq=False)
class Ageing(Course):
    """Weibull's law."""

    scale: Number
    shape: Number

    def chances(self, times: np.ndarray) -> tuple[Number, Number]:
        return laws.weibull(self.scale, self.shape, times)

    def intensity(self, times: np.ndarray, working: Number) -> Number:
        hazard = self.shape / self.scale * np.power(times / self.scale, self.shape - 1)
        return np.where(working > 0, hazard * working, 0.0)

    def thinned(self, factor: Number) -> Self:
        return replace(self, scale=np.minimum(self.scale * np.power(factor, -1 / self.shape), 1e300))

    @property
    def pace(self) -> float:
        return float(np.max(self.shape / self.scale))


@dataclass(frozen=True, kw_only=True, eq=False)
class Failing(Course):
    """At a constant rate. With a `repair_rate`, each failure is seen and mended."""

    rate: Number
    repair_rate: Number = None

    def chances(self, times: np.ndarray) -> tuple[Number, Number]:
        if self.repair_rate is None:
            return _hazard(self.rate * times)
        return laws.repairable(self.rate, self.repair_rate, times)

    def intensity(self, times: np.ndarray, working: Number) -> Number:
        return self.rate * working

    def thinned(self, factor: Number) -> Self:
        return replace(self, rate=self.rate * factor)

    @property
    def recovers(self) -> bool:
        return self.repair_rate is not None

    @property
    def pace(self) -> float:
        return float(np.max(self.rate + (0.0 if self.repair_rate is None else self.repair_rate)))


@dataclass(frozen=True, kw_only=True, eq=False)
class Tested(Failing):
    """Failures stay hidden until a test. A common cause is also found by the tests of its other members."""

    first: Number
    interval: Number
    coverage: Number = None
    duration: Number = None
    other_tests: tuple[Schedule, ...] = ()

    @property
    def recovers(self) -> bool:
        return True

    @property
    def kind(self) -> Hashable:
        return super().kind, self.other_tests and tuple(self.schedules())

    def schedules(self) -> Iterator[Schedule]:
        """Test dates are the same in every sample."""
        yield Schedule(float(np.ravel(self.first)[0]), float(np.ravel(self.interval)[0]))
        yield from self.other_tests

    def _last_test(self, times: np.ndarray, found: Number) -> tuple[Number, Number, tuple[Number, Number]]:
        """How many tests have begun, the time since the last, and what it found."""
        if self.other_tests:
            dates = np.unique(np.concatenate([each.dates(times.max()) for each in self.schedules()]))
            tests = np.searchsorted(dates, times * (1 + _ROUNDING), side="right")
            since = times - np.concatenate([[0.0], dates])[tests]
            if self.repair_rate is None:
                return tests, since, (0.0, 1.0)
            down, up = proof_tests.at_each_test(found, self.repair_rate, dates)
            return tests, since, (down[..., tests], up[..., tests])
        tests = np.floor((times * (1 + _ROUNDING) - self.first) / self.interval + 1).clip(0)
        since = np.where(tests > 0, times - self.first - (tests - 1) * self.interval, times)
        if self.repair_rate is None:
            return tests, since, (0.0, 1.0)
        # Neighbouring times follow the same few tests.
        earliest = tests.min(axis=-1, keepdims=True)
        later = (tests - earliest).astype(np.intp)
        is_dense = later.max() < len(times)
        numbers = earliest + np.arange(later.max() + 1) if is_dense else tests
        down, up = proof_tests.at_periodic_test(found, self.repair_rate, self.interval, self.first, numbers)
        if is_dense:
            down, up = (np.take_along_axis(part, later, axis=-1) for part in (down, up))
        return tests, since, (down, up)

    def chances(self, times: np.ndarray) -> tuple[Number, Number]:
        found = self.rate if self.coverage is None else self.rate * self.coverage
        tests, since, at_test = self._last_test(times, found)
        since = np.maximum(since, 0.0)
        if self.repair_rate is None:
            p, q = _hazard(found * since if self.coverage is None else found * since + (self.rate - found) * times)
        else:
            p, q = proof_tests.after_test(found, self.repair_rate, at_test, since)
            p, q = (p, q) if self.coverage is None else proof_tests.either((p, q), _hazard((self.rate - found) * times))
        if self.duration is None:
            return p, q
        is_out = (tests > 0) & (since < self.duration - _ROUNDING * times)
        return np.where(is_out, 1.0, p), np.where(is_out, 0.0, q)


@dataclass(frozen=True, kw_only=True, eq=False)
class Chained(Course):
    """A standby group or a Markov event."""

    chain: Chain

    def chances(self, times: np.ndarray) -> tuple[Number, Number]:
        p, q, _ = transient(self.chain, times)[:, :, None]
        return p, q

    def intensity(self, times: np.ndarray, working: Number) -> Number:
        return transient(self.chain, times)[2, :, None]

    @property
    def recovers(self) -> bool:
        return self.chain.recovers()

    @property
    def pace(self) -> float:
        return float(self.chain.exits.max())

    @property
    def kind(self) -> Hashable:
        return self.chain.identity

    def of_samples(self, run: slice | np.ndarray) -> Self:
        return replace(super().of_samples(run), chain=self.chain.of_samples(run))
