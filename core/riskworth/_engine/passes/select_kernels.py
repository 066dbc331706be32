"""Order statistics without sorting: a few passes that count values by their leading bits."""

from __future__ import annotations

import numpy as np

from ..kernels.arguments import Floats, IntRows, LongRows, Longs
from ..kernels.jit import helper, kernel

BUCKETS = 2048
_MAGNITUDE = 0x7FFFFFFFFFFFFFFF
_INFINITY = 0x7FF0000000000000


@helper
def _tally(keys: np.ndarray, size: int, counts: np.ndarray) -> tuple[int, int, bool]:
    """Counts the keys into buckets `(key >> shift) − base`. Gives the shift, the base, and whether all are equal."""
    low, high = keys[0], keys[0]
    for index in range(size):
        low, high = min(low, keys[index]), max(high, keys[index])
    shift = 0
    while (high >> shift) - BUCKETS >= (low >> shift):
        shift += 1
    for bucket in range(BUCKETS):
        counts[bucket] = 0
    base = low >> shift
    for index in range(size if low < high else 0):
        counts[np.uint64((keys[index] >> shift) - base)] += 1
    return shift, base, low == high


@kernel
def select(bits: LongRows, shares: Floats, keys: Longs, work: Longs, counts: IntRows, out: LongRows) -> int:
    """For each row and share, the least value that at least that share of the row does not exceed. Doubles come and go
    as their bits. NaN is left out, and `out` is left alone for a row of nothing else."""
    for row in range(len(bits)):
        total = 0
        for index in range(bits.shape[1]):
            value = bits[row, index]
            keys[np.uint64(total)] = value ^ ((value >> 63) & _MAGNITUDE)  # integers that order as the doubles do
            total += (value & _MAGNITUDE) <= _INFINITY
        first = _tally(keys, total, counts[0])
        for target in range(len(shares) if total else 0):
            below = shares[target] * total - 1e-9
            place = max(int(below) - (int(below) == below), 0)
            (shift, base, settled), source, size, tally = first, keys, total, counts[0]
            while not settled:
                bucket = 0
                while place >= tally[bucket]:
                    place -= tally[bucket]
                    bucket += 1
                kept = 0
                for index in range(size):
                    if source[index] >> shift == base + bucket:
                        work[kept] = source[index]
                        kept += 1
                source, size, tally = work, kept, counts[1]
                shift, base, settled = _tally(work, size, tally)
            out[target, row] = source[0] ^ ((source[0] >> 63) & _MAGNITUDE)
    return 0


def percentiles(values: np.ndarray, shares: list[float]) -> np.ndarray:
    """Along the last axis, with a row for each share. Never interpolated, so infinite values stay whole."""
    rows = np.ascontiguousarray(values, float).reshape(-1, values.shape[-1])
    out = np.full((len(shares), len(rows)), np.nan)
    keys, work = np.zeros((2, rows.shape[1]), np.int64)
    select(rows.view(np.int64), np.array(shares), keys, work, np.empty((2, BUCKETS), np.int32), out.view(np.int64))
    return out.reshape(len(shares), *values.shape[:-1])
