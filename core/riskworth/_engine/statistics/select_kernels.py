"""Order statistics without sorting: values are counted into buckets, and only the wanted buckets are looked into."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..kernels.arguments import Floats, IntRows, Ints, LongRows, Longs, Marks
from ..kernels.jit import helper, kernel

BUCKETS = 1024
_FINER = 64
_GLANCE = 64
_MAGNITUDE = 0x7FFFFFFFFFFFFFFF
_INFINITY = 0x7FF0000000000000


@helper
def _key(bits: Any) -> Any:
    """An integer that orders as the double does. It is its own inverse."""
    return bits ^ (_MAGNITUDE if bits < 0 else 0)


@helper
def _above(key: Any, low: Any) -> Any:
    """Unsigned, since keys can be further apart than the largest of them."""
    return np.uint64(key) - np.uint64(low)


@helper
def _shift(low: Any, high: Any, buckets: int) -> int:
    shift = 0
    while _above(high, low) >> np.uint64(shift) >= np.uint64(buckets):
        shift += 1
    return shift


@helper
def _sort_into(bits: np.ndarray, bucket_of: np.ndarray, counts: np.ndarray) -> None:
    """The buckets span what a glance at the values shows, and the outer two take all beyond. NaN gets one more."""
    low, high = _INFINITY, -_INFINITY
    for glance in range(min(_GLANCE, len(bits))):
        seen = bits[glance * max(len(bits) // _GLANCE, 1)]
        if seen & _MAGNITUDE <= _INFINITY:
            low, high = min(low, _key(seen)), max(high, _key(seen))
    margin = min(max((high >> 2) - (low >> 2), 0), 1 << 51)
    low, high = low - margin - 1, max(low, high) + margin + 1
    shift = np.uint64(_shift(low, high, BUCKETS))
    for index in range(len(bits)):
        bucket = _above(min(max(_key(bits[index]), low), high), low) >> shift
        bucket_of[index] = bucket if bits[index] & _MAGNITUDE <= _INFINITY else np.uint64(BUCKETS)
    for bucket in range(BUCKETS + 1):
        counts[bucket] = 0
    for index in range(len(bits)):
        counts[np.uint32(bucket_of[index])] += 1


@helper
def _narrow(keys: np.ndarray, first: int, size: int, place: int, work: np.ndarray, counts: np.ndarray) -> Any:
    """The key that would stand at this place, were those from `first` on sorted."""
    for index in range(size):
        work[index] = keys[first + index]
    while True:
        low, high = work[0], work[0]
        for index in range(size):
            low, high = min(low, work[index]), max(high, work[index])
        if low == high:
            return low
        shift, bucket, kept = np.uint64(_shift(low, high, _FINER)), 0, 0
        for each in range(_FINER):
            counts[each] = 0
        for index in range(size):
            counts[_above(work[index], low) >> shift] += 1
        while place >= counts[bucket]:
            place -= counts[bucket]
            bucket += 1
        for index in range(size):
            key = work[np.uint64(kept)] = work[index]
            kept += _above(key, low) >> shift == np.uint64(bucket)
        size = kept


@kernel
def select(
    bits: LongRows, shares: Floats, bucket_of: Ints, wanted: Marks, tallies: IntRows, found: IntRows,
    keys: Longs, work: Longs, out: LongRows,
) -> int:  # fmt: skip
    """For each row and rising share, the least value that at least that share of the row does not exceed. Doubles come
    and go as their bits. NaN is left out, and `out` is left alone for a row of nothing else. `wanted` stays zero."""
    counts, ends = tallies[0], tallies[1]
    for row in range(len(bits)):
        _sort_into(bits[row], bucket_of, counts)
        total = bits.shape[1] - counts[BUCKETS]
        if not total:
            continue
        bucket = passed = gathered = 0
        for target in range(len(shares)):
            below = shares[target] * total - 1e-9
            place = max(int(below) - (int(below) == below), 0)
            while place >= passed + counts[bucket]:
                passed += counts[bucket]
                bucket += 1
            found[target, 0], found[target, 1] = bucket, place - passed
            if not wanted[bucket]:
                wanted[bucket], ends[bucket] = 1, gathered
                gathered += counts[bucket]
        for index in range(bits.shape[1]):
            own = np.uint32(bucket_of[index])
            if wanted[own]:
                keys[ends[own]] = _key(bits[row, index])
                ends[own] += 1
        for target in range(len(shares)):
            bucket, size = found[target, 0], counts[found[target, 0]] + 0
            wanted[bucket] = 0
            out[target, row] = _key(_narrow(keys, ends[bucket] - size, size, found[target, 1], work, tallies[2]))
    return 0


def percentiles(values: np.ndarray, shares: list[float]) -> np.ndarray:
    """Along the last axis, with a row for each share. Never interpolated, so infinite values stay whole."""
    rows, rising = np.ascontiguousarray(values, float).reshape(-1, values.shape[-1]), np.sort(np.clip(shares, 0.0, 1.0))
    out, count = np.full((len(shares), len(rows)), np.nan), rows.shape[1]
    select(
        rows.view(np.int64), rising, np.empty(count, np.int32), np.zeros(BUCKETS + 1, np.uint8),
        np.empty((3, BUCKETS + 1), np.int32), np.empty((len(shares), 2), np.int32), *np.empty((2, count), np.int64),
        out.view(np.int64),
    )  # fmt: skip
    return out[np.searchsorted(rising, np.clip(shares, 0.0, 1.0))].reshape(len(shares), *values.shape[:-1])
