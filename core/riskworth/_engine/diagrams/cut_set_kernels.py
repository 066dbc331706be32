"""Kernels for minimal cut sets, held as a zero-suppressed diagram (Rauzy, 1993).

A row of `sets` is (variable, the sets without it, the sets with it, next in its bucket). Row 0 is no set at all and
row 1 the empty set. A row's children, and the family of a module that it uses, always come before it.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..kernels.arguments import FloatLayers, Floats, IntRows, Ints, Longs, ProgramNodes, Signs
from ..kernels.jit import helper, kernel

Array = np.ndarray


@helper
def _slot(a: int, b: int, c: int, size: int) -> int:
    return ((a * 0x2545F4914F6CDD1D + b * 0x3C6EF372FE94F82B + c * 0x1B873593CC9E2D51) >> 31) & (size - 1)


@helper
def _make(sets: Array, buckets: Array, state: Array, variable: Any, low: int, high: int) -> Any:
    """The row for these parts, or −1 if it is new and there is no room."""
    if high == 0:
        return np.int64(low)
    slot = _slot(low, high, variable, len(buckets))
    row = np.int64(buckets[slot])
    while row and (sets[row, 1] != low or sets[row, 2] != high or sets[row, 0] != variable):
        row = sets[row, 3]
    if not row:
        if state[1] == len(sets):
            return -1
        row = state[1]
        state[1] += 1
        sets[row, 0], sets[row, 1], sets[row, 2], sets[row, 3] = variable, low, high, buckets[slot]
        buckets[slot] = row
    return row


@kernel
def minimise(
    nodes: ProgramNodes,
    height: Ints,
    family: Ints,
    sets: IntRows,
    buckets: Ints,
    cache: IntRows,
    stack: IntRows,
    state: Longs,
) -> int:
    """Carry on from node `state[0]` of a program: its family is that of its low child, and its variable joined to those
    sets of its high child that hold none of the former. Returns 1 when `sets` is full, else 0 after a slice of work."""
    steps = 0
    while state[0] < len(nodes) and steps < 2_000_000:
        node, steps = state[0], steps + 1
        if nodes[node, 1] != node:  # a terminal points at itself, and its family is given
            stack[0, 0], stack[0, 1], stack[0, 2] = family[nodes[node, 2]], family[nodes[node, 1]], 0
            depth, result = 1, 0
            while depth:  # f without the supersets of g's sets; a frame is f, g, stage and the low result
                f, g, stage = stack[depth - 1, 0], stack[depth - 1, 1], stack[depth - 1, 2]
                if stage == 0:
                    steps += 1
                    while f > 1 and g > 1 and height[sets[g, 0]] > height[sets[f, 0]]:
                        g = sets[g, 1]
                    slot = _slot(f, g, 0, len(cache))
                    if f <= 1 or g <= 1 or f == g or (cache[slot, 0] == f and cache[slot, 1] == g):
                        result = 0 if g == 1 or f == g else f if f <= 1 or g == 0 else cache[slot, 2]
                        depth -= 1
                        continue
                    stack[depth - 1, 1] = g
                same = sets[f, 0] == sets[g, 0]
                rest = sets[g, 1] if same else g
                if stage == 0:
                    a, b = sets[f, 1], rest
                elif stage == 1:
                    stack[depth - 1, 3] = result
                    a, b = sets[f, 2], rest
                elif stage == 2 and same:
                    a, b = result, sets[g, 2]
                else:
                    result = _make(sets, buckets, state, sets[f, 0], stack[depth - 1, 3], result)
                    if result < 0:
                        return 1
                    slot = _slot(f, g, 0, len(cache))
                    cache[slot, 0], cache[slot, 1], cache[slot, 2] = f, g, result
                    depth -= 1
                    continue
                stack[depth - 1, 2] = stage + 1
                stack[depth, 0], stack[depth, 1], stack[depth, 2] = a, b, 0
                depth += 1
            result = _make(sets, buckets, state, np.int32(nodes[node, 0]), family[nodes[node, 1]], result)
            if result < 0:
                return 1
            family[node] = result
        state[0] += 1
    return 0


@kernel
def fold(sets: IntRows, inner: Ints, weight: Floats, total: Floats, reach: Floats, part: Floats) -> int:
    """`total` gets each family's sum, over its sets, of the product of their events' weights. Then `reach`, given at
    the roots, is spread downwards, and `part` gets the sum over the sets that hold each variable. `inner` is the
    family of each variable that is a module, else −1."""
    total[0], total[1] = 0.0, 1.0
    for row in range(2, len(sets)):
        v = sets[row, 0]
        total[row] = total[sets[row, 1]] + (weight[v] if inner[v] < 0 else total[inner[v]]) * total[sets[row, 2]]
    for row in range(len(sets) - 1, 1, -1):
        if reach[row]:
            v = sets[row, 0]
            variable_weight = weight[v] if inner[v] < 0 else total[inner[v]]
            reach[sets[row, 1]] += reach[row]
            reach[sets[row, 2]] += reach[row] * variable_weight
            part[v] += reach[row] * variable_weight * total[sets[row, 2]]
            if inner[v] >= 0:
                reach[inner[v]] += reach[row] * total[sets[row, 2]]
    return 0


@kernel
def likeliest(sets: IntRows, inner: Ints, weight: Floats, holds: Signs, best: FloatLayers) -> int:
    """`best[row, k, must]`, given as −1, gets the largest value of a set of order k, which holds the wanted event if
    `must`. With a single k, orders are not told apart. `holds` marks that event and the modules around it."""
    orders = best.shape[1]
    step = 1 if orders > 1 else 0
    best[1, 0, 0] = 1.0
    for row in range(2, len(sets)):
        v, low, high = sets[row, 0], sets[row, 1], sets[row, 2]
        for must in range(best.shape[2]):
            mine = must * holds[v]
            for k in range(orders):
                largest = best[low, k, must]
                for order_taken in range(step, k + 1 if inner[v] >= 0 else min(k, step) + 1):
                    first, rest = (
                        weight[v] if inner[v] < 0 else best[inner[v], order_taken, mine],
                        best[high, k - order_taken, must - mine],
                    )
                    if first >= 0 and rest >= 0:
                        largest = max(largest, first * rest)
                best[row, k, must] = largest
    return 0
