"""Kernels for ranking under uncertainty. A code is the sum of the first and last place that a value shares with those
that tie with it, counted from 0 at the least value, so codes compare as the values do."""

from __future__ import annotations

import numpy as np

from ..kernels.arguments import Codes, FloatRows, Floats, LongRows, Longs
from ..kernels.jit import kernel

_LARGEST = 1.7976931348623157e308
_TILE = 8
_COUNTED_AT_ONCE = 16_000
"""So few that their count fits the narrowest lanes."""


@kernel
def label(values: FloatRows, mask: int, labelled: LongRows) -> int:
    """`values` has a row an event, and `labelled` gets a row a sample. The event takes the place of each value's last
    bits, those of the `mask`, so that a plain sort ranks them: that is several times as fast as sorting indexes. What
    is undefined comes first."""
    for first in range(0, len(labelled), _TILE):
        for event in range(len(values)):
            for s in range(first, min(first + _TILE, len(labelled))):
                value = values[event, s]
                value = min(value, _LARGEST) if value > -_LARGEST else -_LARGEST
                labelled[s, event] = np.float64(value).view(np.int64) & ~mask | event
    return 0


@kernel
def encode(labelled: LongRows, mask: int, tie: float, start: int, codes: Codes) -> int:
    """From the sorted rows of `label`. `codes` has a row an event, and is filled from the sample `start` on."""
    count = labelled.shape[1]
    for s in range(len(labelled)):
        first = 0
        for last in range(count):
            if last + 1 < count:
                a = np.int64(labelled[s, last] & ~mask).view(np.float64)
                b = np.int64(labelled[s, last + 1] & ~mask).view(np.float64)
                if b - a <= tie * min(abs(a), abs(b)):
                    continue
            for place in range(first, last + 1):
                codes[np.uint64(labelled[s, place] & mask), np.uint64(start + s)] = first + last
            first = last + 1
    return 0


def rank(values: np.ndarray, tie: float, start: int, codes: np.ndarray) -> None:
    """Fills the codes of a run of samples. Both tables have a row an event."""
    labelled, mask = np.empty(values.shape[::-1], np.int64), (1 << len(values).bit_length()) - 1
    label(np.ascontiguousarray(values), mask, labelled)
    labelled.view(float).sort(axis=1)
    encode(labelled, mask, tie, start, codes)


@kernel
def exceed(codes: Codes, pivot: int, others: Longs, out: Floats) -> int:
    """P(pivot > other) + ½P(tie) for each of the others. `codes` has a row an event."""
    samples = codes.shape[1]
    for index in range(len(others)):
        other, total = others[index], 0
        for first in range(0, samples, _COUNTED_AT_ONCE):
            part = np.int16(0)
            for s in range(np.uint64(first), np.uint64(min(first + _COUNTED_AT_ONCE, samples))):
                part = np.int16(part + (codes[pivot, s] > codes[other, s]) + (codes[pivot, s] >= codes[other, s]))
            total += int(part)
        out[index] = total / (2 * samples)
    return 0


@kernel
def spread_places(codes: Codes, rows: Longs, first: int, last: int, out: FloatRows) -> int:
    """Adds samples `first` to `last` to the weight of each place of the events in `rows`. Tied events share their
    places equally. The last row of `out` is working space, and is left zero."""
    count = len(codes)
    for s in range(first, last):
        for event in range(count):
            out[len(rows), codes[event, s] >> 1] += 1.0
        for index in range(len(rows)):
            code = np.int64(codes[rows[index], s])
            tied = np.int64(out[len(rows), code >> 1])
            start = (code - tied + 1) >> 1
            for place in range(start, start + tied):
                out[index, place] += 1.0 / tied
        for place in range(count):
            out[len(rows), place] = 0.0
    return 0
