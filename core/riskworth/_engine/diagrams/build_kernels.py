"""Kernels that build a binary decision diagram.

A row of `nodes` is (level, low edge, high edge, next in its bucket). An edge is twice a row's number, plus 1 if it
negates. Row 0 is false, a low edge never negates, and a node's children always come before it.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..kernels.arguments import IntFours, IntRows, Ints, Longs, Marks
from ..kernels.jit import helper, kernel
from ..kernels.lanes import prefetch

DONE, PAUSED, FULL, UNTIDY = range(4)
OPERATION, COUNT, DEPTH, LEFT, RIGHT, STEPS, TIDY_AT, STEPS_BEFORE = range(8)


@helper
def _mix(a: int, b: int, c: int) -> int:
    mixed = (a * 0x2545F4914F6CDD1D + b * 0x3C6EF372FE94F82B + c * 0x1B873593CC9E2D51) >> 29
    return mixed ^ (mixed >> 17)


@helper
def _bucket(low: int, high: int, level: int, buckets: np.ndarray) -> Any:
    """Near the row of the newer child. Most nodes are made soon after that, so their buckets are still in the cache.
    The window is a fixed share of the table, which bounds how crowded it can get."""
    window = (len(buckets) - 1) >> 7 | 0x7FF
    return np.uint64((max(low, high) >> 1) + (_mix(low, high, level) & window) & (len(buckets) - 1))


@kernel
def run(
    nodes: IntFours, buckets: Ints, cache: IntFours, stack: IntRows,
    operations: IntRows, registers: Ints, state: Longs, until: int,
) -> int:  # fmt: skip
    """Carry on through the operations until step `until`. All that is needed to resume is left in `state`."""
    operation, count, depth = state[OPERATION], state[COUNT], state[DEPTH]
    f, g, steps = state[LEFT], state[RIGHT], state[STEPS]
    first = len(registers) - len(operations)
    room = len(nodes) - len(stack)
    while True:
        if depth == 0:
            if operation == len(operations) or count > state[TIDY_AT]:
                status = DONE if operation == len(operations) else UNTIDY
                break
            a, b = operations[operation, 0], operations[operation, 1]
            f, g = registers[a >> 1] ^ (a & 1), registers[b >> 1] ^ (b & 1)
        if steps >= until or count >= room:
            status = FULL if count >= room else PAUSED
            break
        while True:  # down the low edges, to a pair whose answer is known
            if f > g:
                f, g = g, f
            if f == 0 or f == g ^ 1:
                result = 0
                break
            if f == 1 or f == g:
                result = g
                break
            slot = _mix(f, g, 0) & (len(cache) - 1)
            if cache[slot, 0] == f and cache[slot, 1] == g:
                result = cache[slot, 2]
                break
            steps += 1
            level = min(nodes[f >> 1, 0], nodes[g >> 1, 0])
            stack[depth, 0], stack[depth, 1], stack[depth, 2], stack[depth, 3] = f, g, level, -1
            stack[depth, 4], stack[depth, 5] = f, g
            if nodes[f >> 1, 0] == level:
                stack[depth, 4] = nodes[f >> 1, 2] ^ (f & 1)
                f = nodes[f >> 1, 1] ^ (f & 1)
            if nodes[g >> 1, 0] == level:
                stack[depth, 5] = nodes[g >> 1, 2] ^ (g & 1)
                g = nodes[g >> 1, 1] ^ (g & 1)
            a, b = stack[depth, 4], stack[depth, 5]
            prefetch(cache, 4 * (_mix(min(a, b), max(a, b), 0) & (len(cache) - 1)))
            prefetch(nodes, 4 * (a >> 1))
            prefetch(nodes, 4 * (b >> 1))
            depth += 1
        while depth > 0 and stack[depth - 1, 3] >= 0:  # up, through every pair that now has both halves
            depth -= 1
            level, low = stack[depth, 2], stack[depth, 3]
            if low != result:
                negated = low & 1
                low, high = low ^ negated, result ^ negated
                slot = _bucket(low, high, level, buckets)
                node = buckets[slot] if max(low, high) >> 1 < count - 1 else 0  # the newest has no parent yet
                while node and (nodes[node, 1] != low or nodes[node, 2] != high or nodes[node, 0] != level):
                    node = nodes[node, 3]
                if not node:
                    node = count
                    count += 1
                    nodes[node, 0], nodes[node, 1], nodes[node, 2], nodes[node, 3] = level, low, high, buckets[slot]
                    buckets[slot] = node
                result = 2 * node + negated
            slot = _mix(stack[depth, 0], stack[depth, 1], 0) & (len(cache) - 1)
            cache[slot, 0], cache[slot, 1], cache[slot, 2] = stack[depth, 0], stack[depth, 1], result
        if depth > 0:
            stack[depth - 1, 3] = result
            f, g = stack[depth - 1, 4], stack[depth - 1, 5]
        else:
            registers[first + operation] = result
            operation += 1
            state[STEPS_BEFORE] = steps
    state[OPERATION], state[COUNT], state[DEPTH] = operation, count, depth
    state[LEFT], state[RIGHT], state[STEPS] = f, g, steps
    return status


@kernel
def rehash(nodes: IntFours, buckets: Ints, count: int) -> int:
    """Fill empty buckets from the nodes."""
    for node in range(1, count):
        slot = _bucket(nodes[node, 1], nodes[node, 2], nodes[node, 0], buckets)
        nodes[node, 3] = buckets[slot]
        buckets[slot] = node
    return count


@kernel
def mark(nodes: IntFours, reached: Marks) -> int:
    """Spread the marks on edges to every edge below them."""
    total = 0
    for edge in range(len(reached) - 1, 1, -1):
        if reached[edge]:
            total += 1
            reached[nodes[edge >> 1, 1] ^ (edge & 1)] = 1
            reached[nodes[edge >> 1, 2] ^ (edge & 1)] = 1
    return total


@kernel
def compact(nodes: IntFours, reached: Marks, moved: Ints) -> int:
    """Drop the nodes that no marked edge leads to. `moved` gets the new row of each that stays."""
    count = 1
    for node in range(1, len(moved)):
        if reached[2 * node] or reached[2 * node + 1]:
            low, high = nodes[node, 1], nodes[node, 2]
            nodes[count, 0] = nodes[node, 0]
            nodes[count, 1], nodes[count, 2] = 2 * moved[low >> 1], 2 * moved[high >> 1] + (high & 1)
            moved[node] = count
            count += 1
    return count
