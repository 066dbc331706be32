"""A unit whose failures stay hidden until a test finds them.

It is working, failed unseen, or under repair. A test moves it from the second state to the third. Every function gives
the probability that it is down and the complement, each to full relative accuracy. A `repair_rate` of None mends at
once.
"""

from __future__ import annotations

import numpy as np

from . import laws
from .laws import Number


def mended_by(rate: Number, repair_rate: Number, span: Number) -> Number:
    """That a unit which was under repair is working after the span."""
    gap = np.maximum(np.abs(repair_rate - rate) * span, 1e-300)
    return repair_rate * span * np.exp(-np.minimum(rate, repair_rate) * span) * (-np.expm1(-gap) / gap)


def after_test(
    rate: Number, repair_rate: Number, at_test: tuple[Number, Number], span: Number
) -> tuple[Number, Number]:
    """A span after a test that found the unit down, or working, with the probabilities `at_test`."""
    (down, up), (fails, lasts), mended = at_test, laws.hazard(rate * span), mended_by(rate, repair_rate, span)
    return up * fails + down * (1 - mended), up * lasts + down * mended


def _settled_at_test(rate: Number, repair_rate: Number, interval: Number) -> tuple[Number, Number, Number]:
    """Down and working at a late test, and the share of the distance from that which one interval leaves."""
    (fails, lasts), mended = laws.hazard(rate * interval), mended_by(rate, repair_rate, interval)
    leaving = np.maximum(fails + mended, 1e-300)
    return fails / leaving, mended / leaving, lasts - mended


def at_periodic_test(
    rate: Number, repair_rate: Number, interval: Number, first: Number, number: Number
) -> tuple[Number, Number]:
    """At the test of this number, from 1. Number 0 is the start, when the unit works."""
    down, up, left = _settled_at_test(rate, repair_rate, interval)
    kept, at_first = np.power(left, np.maximum(number - 1, 0)), laws.hazard(rate * first)
    return (
        np.where(number > 0, down * (1 - kept) + kept * at_first[0], 0.0),
        np.where(number > 0, up * (1 - kept) + kept * at_first[1], 1.0),
    )


def at_each_test(rate: Number, repair_rate: Number, dates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """At the start and then at each of any dates, along the last axis. Each gap maps down to fails + left × down, and
    the maps are joined by doubling."""
    gaps = np.diff(dates, prepend=0.0)
    (fails, lasts), mended = laws.hazard(rate * gaps), mended_by(rate, repair_rate, gaps)
    down, left = (np.array(part) for part in np.broadcast_arrays(fails, lasts - mended))
    reach = 1
    while reach < len(dates):
        down[..., reach:] += left[..., reach:] * down[..., :-reach]
        left[..., reach:] = left[..., reach:] * left[..., :-reach]
        reach *= 2
    down = np.concatenate([np.zeros((*down.shape[:-1], 1)), down], axis=-1)
    return down, 1 - down


def either(first: tuple[Number, Number], second: tuple[Number, Number]) -> tuple[Number, Number]:
    """That one of two independent causes has occurred, and that neither has."""
    return first[0] + first[1] * second[0], first[1] * second[1]


def cycle_mean(
    rate: Number, interval: Number, coverage: Number, repair_rate: Number, duration: Number, mission: float
) -> tuple[Number, Number]:
    """The mean over one settled test cycle. What tests never find is averaged over the mission, or over one interval
    if that is longer."""
    found, outage = rate * coverage, np.minimum(duration, interval)
    whole, start = laws.tested(found, interval), laws.tested(found, outage)
    repairing: Number = 0.0
    if repair_rate is not None:
        mended = mended_by(found, repair_rate, interval) - mended_by(found, repair_rate, outage)
        repairing = _settled_at_test(found, repair_rate, interval)[0] * mended / repair_rate
    down = whole[0] + (outage * start[1] + repairing) / interval
    up = whole[1] - (outage * start[1] + repairing) / interval
    return either((down, up), laws.tested(rate * (1 - coverage), np.maximum(mission, interval)))


def periodic_test(*arguments: Number) -> Number:
    """Open-PSA's unavailability at one instant: (λ, τ, θ, t), or (λ, μ, τ, θ, t) with repair after a failed test."""
    rate, *repair, interval, first, time = (np.asarray(a, float) for a in arguments)
    tests = np.maximum(np.ceil((time - first) / interval), 0)
    since = np.where(tests > 0, time - first - (tests - 1) * interval, time)
    if not repair:
        return laws.hazard(rate * since)[0]
    return after_test(rate, repair[0], at_periodic_test(rate, repair[0], interval, first, tests), since)[0]
