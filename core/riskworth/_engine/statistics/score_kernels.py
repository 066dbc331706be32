"""Latin hypercubes, normal scores, and draws from mixtures of unit normals."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..kernels.arguments import FloatRows, Floats, Ints, LongRows, Longs
from ..kernels.jit import helper, kernel
from ..kernels.lanes import square_root

_EDGE = 2.0**-53
_CENTRE = 0.425
_LOG_2 = 0.6931471805599453
_ROOT_HALF_BITS = 0x3FE6A09E667F3BCD

# Wichura's algorithm AS 241 (1988): a ratio of two polynomials for the centre, the tails and the far tails.
# fmt: off
_CENTRE_OVER = (2509.0809287301227, 33430.575583588128, 67265.770927008701, 45921.953931549871, 13731.693765509461,
                1971.5909503065514, 133.14166789178438, 3.3871328727963666)
_CENTRE_UNDER = (5226.4952788528546, 28729.085735721943, 39307.895800092711, 21213.794301586596, 5394.1960214247511,
                 687.18700749205791, 42.313330701600911, 1.0)
_TAIL_OVER = (7.7454501427834141e-4, 0.022723844989269185, 0.24178072517745061, 1.2704582524523684,
              3.6478483247632046, 5.7694972214606914, 4.6303378461565453, 1.4234371107496836)
_TAIL_UNDER = (1.0507500716444168e-9, 5.4759380849953449e-4, 0.015198666563616457, 0.14810397642748007,
               0.68976733498510000, 1.6763848301838038, 2.0531916266377588, 1.0)
_FAR_OVER = (2.0103343992922881e-7, 2.7115555687434876e-5, 1.2426609473880784e-3, 0.026532189526576123,
             0.29656057182850489, 1.7848265399172913, 5.4637849111641144, 6.6579046435011038)
_FAR_UNDER = (2.0442631033899398e-15, 1.4215117583164459e-7, 1.8463183175100547e-5, 7.8686913114561326e-4,
              0.014875361290850615, 0.13692988092273581, 0.59983220655588794, 1.0)
# fmt: on
_ODD_RECIPROCALS = tuple(1 / odd for odd in range(19, 3, -2))


@helper
def _polynomial(c: Any, x: float) -> Any:
    """Eight coefficients, the highest power's first. In pairs, so that few steps wait for each other."""
    square = x * x
    upper, lower = (c[0] * x + c[1]) * square + (c[2] * x + c[3]), (c[4] * x + c[5]) * square + (c[6] * x + c[7])
    return upper * (square * square) + lower


@helper
def _log(x: float) -> Any:
    """Of a normal double, as 2 artanh of what is left of it between √½ and √2."""
    bits = np.float64(x).view(np.int64)
    power = (bits - _ROOT_HALF_BITS) >> 52
    rest = np.int64(bits - (power << 52)).view(np.float64)
    s = (rest - 1) / (rest + 1)
    return np.int32(power) * _LOG_2 + 2 * s * (1 + s * s * (1 / 3 + s * s * _polynomial(_ODD_RECIPROCALS, s * s)))


@kernel
def invert_normal(shares: Floats, tails: Longs, sizes: Floats, scores: Floats) -> int:
    """`tails` and `sizes` are working space. The tails are gathered, so that they too are found side by side."""
    for index in range(len(shares)):
        off = shares[index] - 0.5
        r = _CENTRE * _CENTRE - off * off
        scores[index] = off * _polynomial(_CENTRE_OVER, r) / _polynomial(_CENTRE_UNDER, r)
    count = 0
    for index in range(len(shares)):
        share = shares[index]
        tails[np.uint64(count)], sizes[np.uint64(count)] = index, min(share, 1 - share)
        count += abs(share - 0.5) > _CENTRE
    for place in range(count):
        r = square_root(-_log(max(sizes[place], _EDGE)))
        near = _polynomial(_TAIL_OVER, r - 1.6), _polynomial(_TAIL_UNDER, r - 1.6)
        far = _polynomial(_FAR_OVER, r - 5), _polynomial(_FAR_UNDER, r - 5)
        sizes[place] = (near[0] if r <= 5 else far[0]) / (near[1] if r <= 5 else far[1])
    for place in range(count):
        scores[tails[place]] = sizes[place] * (1 - 2 * (shares[tails[place]] < 0.5))
    return 0


def normal_scores(shares: np.ndarray) -> np.ndarray:
    """Φ⁻¹ of a row of shares, which are kept 2⁻⁵³ from 0 and 1. SciPy's is slower, and slow to import."""
    scores = np.empty(len(shares))
    invert_normal(np.ascontiguousarray(shares), np.empty(len(shares), np.int64), np.empty(len(shares)), scores)
    return scores


@kernel
def stratify(words: Ints, edges: Longs, strata: Ints, shares: Floats) -> int:
    """Makes a Latin hypercube of the `shares` between each two `edges`. The strata are shuffled as NumPy would with
    these random words, but with no branch to guess wrong. Gives 0, having changed nothing, if the words run out."""
    used = 0
    for run in range(len(edges) - 1):
        start, last, mask = edges[run], edges[run + 1] - edges[run] - 1, 0
        for place in range(last + 1):
            strata[start + place], mask = place, mask | place
        while last > 0:
            if used == len(words):
                return 0
            other = words[used] & mask
            is_taken = other <= last  # else it swaps a place with itself
            here, there = np.uint64(start + last), np.uint64(start + min(other, last))
            strata[here], strata[there] = strata[there], strata[here]
            used, last = used + 1, last - is_taken
            mask >>= last <= mask >> 1
    for run in range(len(edges) - 1):
        for place in range(np.uint64(edges[run]), np.uint64(edges[run + 1])):
            shares[place] = (shares[place] + strata[place]) / (edges[run + 1] - edges[run])
    return 1


@kernel
def place_draws(
    marginals: FloatRows, ends: FloatRows, slots: Longs, rungs: Floats,
    strata: LongRows, shares: FloatRows, centres: FloatRows,
) -> int:  # fmt: skip
    """Each component has so many `slots` of each row, and a marginal over the `rungs`, whose running sums are its
    `ends`. A draw comes as the slot that is its stratum and its share of that. It leaves as the rung that it falls on,
    in `centres`, and its share of that."""
    for row in range(len(strata)):
        first = 0
        for component in range(len(slots)):
            for slot in range(first, first + slots[component]):
                at = (strata[row, slot] - first + shares[row, slot]) / slots[component] * ends[component, -1]
                rung = 0
                for below in range(len(rungs) - 1):
                    rung += at >= ends[component, below]
                shares[row, slot] = 1 - (ends[component, rung] - at) / (marginals[component, rung] + 1e-300)
                centres[row, slot] = rungs[rung]
            first += slots[component]
    return 0


@kernel
def add_densities(factors: FloatRows, halves: Longs, roots: Floats, power: Floats, out: FloatRows) -> int:
    """Adds Σ factor × e^(rung × score) to a row of `out` for each row of `factors`. The rungs rise, and come as their
    numbers of `halves`; the scores come as their `roots`, e^(score / 2). `power` comes in as e^(score × first rung)."""
    for rung in range(len(halves)):
        for _ in range(halves[rung] - halves[rung - 1] if rung else 0):
            for draw in range(len(roots)):
                power[draw] *= roots[draw]
        for row in range(len(factors)):
            factor = factors[row, rung]
            for draw in range(len(roots) if factor else 0):
                out[row, draw] += factor * power[draw]
    return 0
