"""Kernels that sum the cut sets above a cut-off, without listing those of a family that lies wholly on one side.

A row of `rows` is (the sets without its variable, the sets with it, the family of that variable if it is a module).
A row of `sums` describes a family: the sum of its sets' values, the sum of their squares, the largest and the least.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..kernels.arguments import FloatRows, Floats, IntRows, LongRows, Longs
from ..kernels.jit import helper, kernel

Array = np.ndarray
TOTAL, SQUARES, LARGEST, LEAST = range(4)
SMALL = 1e-5
"""Below this, −log(1 − p) is p + p²/2 to ten digits."""

CERTAIN = 45.0


@kernel
def describe(rows: IntRows, weight: Floats, sums: FloatRows) -> int:
    sums[0, LEAST] = np.inf
    for figure in range(4):
        sums[1, figure] = 1.0
    for row in range(2, len(rows)):
        low, high, inner = rows[row, 0], rows[row, 1], rows[row, 2]
        for figure in range(4):
            own = sums[inner, figure] if inner >= 0 else weight[row] * (weight[row] if figure == SQUARES else 1.0)
            held, other = own * sums[high, figure], sums[low, figure]
            sums[row, figure] = (
                max(held, other) if figure == LARGEST else min(held, other) if figure == LEAST else held + other
            )
    return 0


@helper
def _before(links: Array, products: Array, sums: Array, free: Any, row: Any, rest: Any) -> Any:
    """The list of families `rest` with this one at its head, in the cell `free`. Cell 0 is the empty list."""
    if row == 1:
        return np.int64(rest)
    links[free, 0], links[free, 1] = row, rest
    for figure in range(4):
        products[free, figure] = sums[row, figure] * products[rest, figure]
    return np.int64(free)


@kernel
def sum_above(
    rows: IntRows, weight: Floats, sums: FloatRows, families: Longs, cutoff: float, negligible: float, most_steps: int,
    links: LongRows, products: FloatRows, frames: LongRows, values: Floats, found: Floats,
) -> int:  # fmt: skip
    """Over the sets made of one from each of the `families`, with values of at least `cutoff`. `found` gets the sum of
    their powers' series to two terms, where they are SMALL; the product of 1 − value, as its complement, of the others;
    and the sum of the values in families that straddle the cut-off and were left as `negligible`, or for want of steps.
    """
    for figure in range(4):
        products[0, figure] = 1.0
    head = 0
    for index in range(len(families)):
        head = _before(links, products, sums, index + 1, families[index], head)
    frames[0, 0], frames[0, 1], values[0], depth, steps = head, len(families) + 1, 1.0, 1, 0
    while depth and found[0] < CERTAIN and found[1] < 1:
        depth, steps = depth - 1, steps + 1
        head, free, value = frames[depth, 0], frames[depth, 1], values[depth]
        total, largest = value * products[head, TOTAL], value * products[head, LARGEST]
        if largest < cutoff or not total > 0:
            continue
        if largest < SMALL and value * products[head, LEAST] >= cutoff:
            found[0] += total + value * value * products[head, SQUARES] / 2
        elif not head:
            found[1] += value * (1 - found[1])
        elif total < negligible or steps > most_steps:
            found[2] += total
        else:
            row, rest = links[head, 0], links[head, 1]
            low, high, inner = rows[row, 0], rows[row, 1], rows[row, 2]
            if low:
                frames[depth, 0] = _before(links, products, sums, free, low, rest)
                frames[depth, 1], values[depth] = free + 1, value
                depth += 1
            rest = _before(links, products, sums, free + 1, high, rest)
            frames[depth, 0] = _before(links, products, sums, free + 2, inner, rest) if inner >= 0 else rest
            frames[depth, 1], values[depth] = free + 3, value if inner >= 0 else value * weight[row]
            depth += 1
    return int(steps > most_steps)
