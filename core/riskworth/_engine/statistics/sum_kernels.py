"""Weighted sums over samples, added in one order on every processor."""

from __future__ import annotations

import numpy as np

from ..kernels.arguments import FloatRows, Floats
from ..kernels.jit import kernel


@kernel
def weighted_sums(values: FloatRows, weights: Floats, centre: Floats, out: FloatRows) -> int:
    """A row of `out` for each row of values: the weighted sum of their excess over its `centre`; of their sizes, and of
    the squares of those; and of the weights where a value is not finite, and counts as the centre. Where the centre is
    tiny the sizes are scaled up, or their squares would underflow."""
    for row in range(len(values)):
        middle = centre[row]
        scale = 1.0 if abs(middle) > 1e-100 else 1e100
        excess = sizes = squares = undefined = 0.0
        for column in range(len(weights)):
            value, weight = values[row, column], weights[column]
            if not abs(value) < np.inf:
                value = middle
                undefined += weight
            size = abs(value) * scale * weight
            excess += (value - middle) * weight
            sizes += size
            squares += size * size
        out[row, 0], out[row, 1], out[row, 2], out[row, 3] = excess, sizes, squares, undefined
    return 0
