"""Kernels for ranking under uncertainty. A code is the sum of the first and last place that a value shares with those
that tie with it, counted from 0 at the least value, so codes compare as the values do."""

from __future__ import annotations

import numpy as np

from ..kernels.arguments import Codes, FloatRows, Floats, LongRows, Longs
from ..kernels.jit import kernel


@kernel
def encode(values: FloatRows, order: LongRows, tie: float, codes: Codes) -> int:
    """`values`, their rising `order` and `codes` all have a row a sample."""
    count = values.shape[1]
    for s in range(len(values)):
        first = 0
        for last in range(count):
            if last + 1 < count:
                a, b = values[s, order[s, last]], values[s, order[s, last + 1]]
                if a == b or b - a <= tie * min(abs(a), abs(b)):
                    continue
            for place in range(first, last + 1):
                codes[s, order[s, place]] = first + last
            first = last + 1
    return 0


@kernel
def exceed(codes: Codes, pivot: int, others: Longs, out: Floats) -> int:
    """P(pivot > other) + ½P(tie) for each of the others. `codes` has a row an event."""
    samples = codes.shape[1]
    for index in range(len(others)):
        other, total = others[index], 0
        for s in range(samples):
            total += (codes[pivot, s] > codes[other, s]) + (codes[pivot, s] >= codes[other, s])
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
