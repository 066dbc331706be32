"""Sifting (Rudell, 1993): each variable in turn is swapped through the order, and left where the diagram was smallest.

Rows of `nodes` are as in `build_kernels`, but the last column links the nodes of one variable, or the free rows.
Rows of `variables` are (first node, number of nodes, level). `order` has the variable at each level.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..kernels.arguments import IntFours, IntRows, Ints, Longs
from ..kernels.jit import helper, kernel

Array = np.ndarray
SIZE, FREE, USED, WORK = range(4)


@kernel
def prepare(nodes: IntFours, uses: Ints, variables: IntRows, count: int) -> int:
    """Link each variable's nodes, and add to `uses` the edges that lead to each node."""
    for node in range(count - 1, 0, -1):
        variable = nodes[node, 0]
        nodes[node, 3], variables[variable, 0] = variables[variable, 0], node
        variables[variable, 1] += 1
        uses[nodes[node, 1] >> 1] += 1
        uses[nodes[node, 2] >> 1] += 1
    return 0


@helper
def _slot(nodes: Array, table: Array, mask: int, low: Any, high: Any) -> Any:
    """Where the node with these edges is in the table, or else a vacant place."""
    slot = ((low * 0x2545F4914F6CDD1D + high * 0x3C6EF372FE94F82B) >> 35) & mask
    while table[slot] and (nodes[table[slot], 1] != low or nodes[table[slot], 2] != high):
        slot = (slot + 1) & mask
    return slot


@helper
def _edge(
    nodes: Array, uses: Array, variables: Array, table: Array, mask: int, state: Array, x: Any, low: Any, high: Any
) -> Any:
    """One more use of the node of x with these edges, made if need be."""
    edge = np.int64(low)
    if low != high:
        negated = low & 1
        low, high = low ^ negated, high ^ negated
        slot = _slot(nodes, table, mask, low, high)
        if not table[slot]:
            node = state[FREE] or state[USED]
            if state[FREE]:
                state[FREE] = nodes[node, 3]
            else:
                state[USED] += 1
            nodes[node, 0], nodes[node, 1], nodes[node, 2], nodes[node, 3] = x, low, high, variables[x, 0]
            variables[x, 0], table[slot], uses[node] = node, node, 0
            variables[x, 1] += 1
            state[SIZE] += 1
            uses[low >> 1] += 1
            uses[high >> 1] += 1
        edge = 2 * table[slot] + negated
    uses[edge >> 1] += 1
    return edge


@helper
def _swap(nodes: Array, uses: Array, variables: Array, order: Array, table: Array, state: Array, level: int) -> None:
    """Swap this level's variable x with y below it. Nodes are rewritten in place, so edges keep their meaning."""
    x, y = order[level], order[level + 1]
    order[level], order[level + 1], variables[x, 2], variables[y, 2] = y, x, level + 1, level
    node, tied, staying, count = variables[x, 0], 0, 0, 0
    state[WORK] += variables[x, 1] + 4
    while node:
        following = nodes[node, 3]
        if nodes[nodes[node, 1] >> 1, 0] == y or nodes[nodes[node, 2] >> 1, 0] == y:
            nodes[node, 3], tied = tied, node
            count += 1
        else:
            nodes[node, 3], staying = staying, node
        node = following
    variables[x, 0] = staying
    if not count:
        return
    mask = 15
    while mask < 2 * (variables[x, 1] + count):
        mask = 2 * mask + 1
    for slot in range(mask + 1):
        table[slot] = 0
    while staying:
        table[_slot(nodes, table, mask, nodes[staying, 1], nodes[staying, 2])] = staying
        staying = nodes[staying, 3]
    variables[x, 1] -= count
    state[WORK] += 4 * count + variables[y, 1]
    node = tied
    while node:
        low, high = nodes[node, 1], nodes[node, 2]
        both = nodes[low >> 1, 0] == y
        f00, f01 = (nodes[low >> 1, 1], nodes[low >> 1, 2]) if both else (low, low)
        both = nodes[high >> 1, 0] == y
        f10, f11 = (
            (nodes[high >> 1, 1] ^ (high & 1), nodes[high >> 1, 2] ^ (high & 1)) if both else (high ^ 0, high ^ 0)
        )
        nodes[node, 1] = _edge(nodes, uses, variables, table, mask, state, x, f00, f10)
        nodes[node, 2] = _edge(nodes, uses, variables, table, mask, state, x, f01, f11)
        nodes[node, 0] = y
        uses[low >> 1] -= 1
        uses[high >> 1] -= 1
        node = nodes[node, 3]
    node = variables[y, 0]
    while node:  # a node of y that is no longer used leaves its children in use by the new nodes of x
        following = nodes[node, 3]
        if uses[node]:
            nodes[node, 3], tied = tied, node
            count += 1
        else:
            uses[nodes[node, 1] >> 1] -= 1
            uses[nodes[node, 2] >> 1] -= 1
            nodes[node, 3], state[FREE] = state[FREE], node
            state[SIZE] -= 1
        node = following
    variables[y, 0], variables[y, 1] = tied, count


@kernel
def sift(
    nodes: IntFours,
    uses: Ints,
    variables: IntRows,
    order: Ints,
    table: Ints,
    state: Longs,
    variable: int,
    growth: float,
) -> int:
    """Move one variable towards the nearer end, then the other, each until the diagram has grown by `growth`, and then
    back to its best level. It turns early if a swap might not fit."""
    best, least = variables[variable, 2], state[SIZE]
    way = 1 if 2 * best > len(order) else -1
    for leg in range(3):
        if leg == 2:
            way = 1 if best > variables[variable, 2] else -1
        ceiling = least * growth
        while variables[variable, 2] != (best if leg == 2 else 0 if way < 0 else len(order) - 1):
            upper = variables[variable, 2] - (way < 0)
            if leg < 2 and 3 * (state[SIZE] + 2 * variables[order[upper], 1]) > len(nodes):
                break
            _swap(nodes, uses, variables, order, table, state, upper)
            if state[SIZE] < least:
                best, least = variables[variable, 2], state[SIZE]
                ceiling = least * growth
            elif leg < 2 and state[SIZE] > ceiling and (leg == 0 or (variables[variable, 2] - best) * way > 0):
                break
        way = -way
    return 0
