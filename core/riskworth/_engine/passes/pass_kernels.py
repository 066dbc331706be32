"""Kernels that evaluate a program, one column at a time. A column is one sample, or one vector of samples.

Probabilities are only ever multiplied and added, which keeps their relative accuracy at any size. Rows and variables
are unsigned, which spares each look-up the check for a negative index.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ..kernels.arguments import Floats, IntRows, Ints, ProgramNodes, SampleLayers, SampleRows
from ..kernels.jit import helper, kernel

Array = np.ndarray


@kernel
def assign_slots(
    nodes: ProgramNodes, starts: Ints, tops: Ints, roots: Ints, slot_of: Ints, free: Ints, slots: ProgramNodes
) -> int:
    """A node's value is needed only until its last parent has read it, so nodes can share a few slots that stay in the
    cache. `slots` gets the slot of each node, of its low child and of its high child; false and true have 0 and 1.
    `slot_of` comes in as −1. Gives the number of slots."""
    most = 2
    for module in range(len(starts) - 1):
        start, end, used, spare = starts[module], starts[module + 1], 2, 0
        slot_of[start], slot_of[start + 1], slots[start, 0], slots[start + 1, 0] = 0, 1, 0, 1
        for index in range(len(roots) if module == len(tops) else 1):
            root = roots[index] if module == len(tops) else tops[module]
            if slot_of[root] < 0:
                slot_of[root] = used
                used += 1
        for node in range(end - 1, start + 1, -1):
            for column in range(3):
                row = nodes[node, column] if column else node
                if slot_of[row] < 0:
                    slot_of[row] = free[spare - 1] if spare else used
                    used, spare = used + (spare == 0), max(spare - 1, 0)
                slots[node, column] = slot_of[row]
                if column == 0:
                    free[spare] = slot_of[node]
                    spare += 1
        most = max(most, used)
    return most


@helper
def _up(
    nodes: Array, slots: Array, extent: Array, start: int, end: int, p: Array, q: Array, value: Array, gap: Array,
    wants_gaps: bool,
) -> None:  # fmt: skip
    """`value` becomes the probability of true from the roots, and `gap` each node's high − low."""
    value[0], value[1] = 0.0, 1.0
    first = np.uint64(start + 2)
    while first < np.uint64(end):
        v = nodes[first, 0]
        p_here, q_here, last = p[v], q[v], np.uint64(extent[v, 2])
        for node in range(first, last):
            low, high = value[slots[node, 1]], value[slots[node, 2]]
            value[slots[node, 0]] = p_here * high + q_here * low
            if wants_gaps:
                gap[node] = high - low
        first = last


@helper
def _down(
    nodes: Array, slots: Array, extent: Array, start: int, end: int, p: Array, q: Array, gap: Array, flow: Array,
    slope: Array, reach: Array, wants_reach: bool,
) -> None:  # fmt: skip
    """Carries the `flow` from the roots to false and true, and leaves every other slot zero. `reach` becomes the
    probability of coming to each node, and `slope` the module's derivative by each variable."""
    while end > start + 2:
        v = nodes[end - 1, 0]
        p_here, q_here, total = p[v], q[v], slope[v]
        for back in range(end - extent[v, 1]):
            node = np.uint64(end - 1 - back)
            here = flow[slots[node, 0]]
            flow[slots[node, 0]] = 0.0
            flow[slots[node, 1]] += here * q_here
            flow[slots[node, 2]] += here * p_here
            total += here * gap[node]
            if wants_reach:
                reach[node] = here
        slope[v], end = total, extent[v, 1]


@helper
def _shift(
    nodes: Array, extent: Array, modules: int, p: Array, q: Array, gap: Array, reach: Array, pending: Array,
    waiting: Any, moved: Array, delta: Array,
) -> Any:  # fmt: skip
    """The change of the weighted roots when the `pending` variables move by `moved`, which is left zero.

    Only the levels between those variables are visited. The change is Σ old reach × Δp × new (high − low), a sum of
    products, so that a small change keeps its digits. Row 0 of `delta` stays zero.
    """
    events, change = len(p) - modules, delta[0]
    while waiting:
        module = modules
        for index in range(waiting):
            module = min(module, extent[pending[index], 0])
        start, end, kept = len(nodes), 0, 0
        for index in range(waiting):
            variable = pending[index]
            if extent[variable, 0] == module:
                start, end = min(start, extent[variable, 1]), max(end, extent[variable, 2])
            else:
                pending[kept] = variable
                kept += 1
        change = delta[0]
        for node in range(np.uint64(start), np.uint64(end)):
            v, low, high = nodes[node, 0], nodes[node, 1], nodes[node, 2]
            below, above = delta[np.uint64(low * (low >= start))], delta[np.uint64(high * (high >= start))]
            step = moved[v] * (gap[node] + (above - below))
            delta[node] = p[v] * above + q[v] * below + step
            change += reach[node] * step
        while start < end:
            moved[nodes[start, 0]] = 0.0
            start = extent[nodes[start, 0], 2]
        waiting = kept
        if module < modules:
            if extent[events + module, 2]:
                moved[events + module], pending[waiting] = change, events + module
                waiting += 1
            change = delta[0]
    return change


@kernel
def sweep(
    nodes: ProgramNodes, slots: ProgramNodes, starts: Ints, tops: Ints, roots: Ints, extent: IntRows,
    known_gaps: Floats, all_p: SampleRows, all_q: SampleRows, weights: SampleRows,
    bounds: Ints, members: Ints, amounts: SampleRows,
    by_variable: SampleRows, by_node: SampleRows, by_slot: SampleRows, pending: Ints,
    chances: SampleRows, slopes: SampleRows, shifts: SampleRows,
) -> int:  # fmt: skip
    """`chances` gets each root's probability, and in its last row the weight that ends in false. Given `weights`,
    `slopes` gets the derivative of the weighted roots by each event, and `shifts` their change as each set of events
    (`members` between `bounds`) moves by its `amounts`. `known_gaps`, if any, are more precise than a pass finds."""
    p, q, slope, moved = by_variable[0], by_variable[1], by_variable[2], by_variable[3]
    gap, reach, delta, value, flow = by_node[0], by_node[1], by_node[2], by_slot[0], by_slot[1]
    events, modules = len(all_p), len(tops)
    for column in range(chances.shape[1]):
        for v in range(len(p)):
            slope[v] = 0.0
            if v < events:
                p[v], q[v] = all_p[v, column], all_q[v, column]
        for module in range(modules + 1):
            start, end = starts[module], starts[module + 1]
            if module == modules and not len(weights):
                _up(nodes, slots, extent, start, end, p, q, value, gap, False)
                break
            _up(nodes, slots, extent, start, end, p, q, value, gap, True)
            for node in range(start, end if len(known_gaps) else 0):
                gap[node] = known_gaps[node]
            flow[0], flow[1] = 0.0, 0.0
            if module < modules:
                flow[slots[tops[module], 0]] = 1.0
            else:
                for index in range(len(roots)):
                    flow[slots[roots[index], 0]] += weights[index, column]
            _down(nodes, slots, extent, start, end, p, q, gap, flow, slope, reach, len(shifts) > 0)
            if module < modules:
                p[events + module], q[events + module] = value[slots[tops[module], 0]], flow[0]
        for index in range(len(roots)):
            chances[index, column] = value[slots[roots[index], 0]]
        if not len(weights):
            continue
        chances[len(roots), column] = flow[0]
        for v in range(events + modules - 1, -1, -1):  # the chain rule, outermost module first
            if extent[v, 0] < modules:
                slope[v] *= slope[events + extent[v, 0]]
            if v < events:
                slopes[v, column] = slope[v]
        for group in range(len(shifts)):
            for index in range(bounds[group], bounds[group + 1]):
                pending[index - bounds[group]], moved[members[index]] = members[index], amounts[index, column]
            waiting = np.int64(bounds[group + 1] - bounds[group])
            shifts[group, column] = _shift(nodes, extent, modules, p, q, gap, reach, pending, waiting, moved, delta)
    return 0


@helper
def _product(a: Any, a_rest: Any, b: Any, b_rest: Any) -> tuple[Any, Any]:
    """Dekker's exact product, by halves of 26 bits."""
    a_big, b_big = 134217729.0 * a, 134217729.0 * b
    a_high, b_high = a_big - (a_big - a), b_big - (b_big - b)
    a_low, b_low, product = a - a_high, b - b_high, a * b
    error = ((a_high * b_high - product) + a_high * b_low + a_low * b_high) + a_low * b_low
    return product, error + (a * b_rest + a_rest * b)


@helper
def precise_up(nodes: Array, first: int, end: int, by_variable: Array, value: Array, rest: Array) -> None:
    q, q_rest, p, p_rest = by_variable[0], by_variable[1], by_variable[2], by_variable[3]
    for node in range(np.uint64(first), np.uint64(end)):
        variable, low, high = nodes[node, 0], nodes[node, 1], nodes[node, 2]
        x, x_rest = _product(p[variable], p_rest[variable], value[high], rest[high])
        y, y_rest = _product(q[variable], q_rest[variable], value[low], rest[low])
        total = x + y
        part = total - x
        error = ((x - (total - part)) + (y - part)) + (x_rest + y_rest)
        value[node] = total + error
        rest[node] = error - ((total + error) - total)


@kernel
def precise(
    nodes: ProgramNodes,
    starts: Ints,
    tops: Ints,
    roots: Ints,
    given: SampleLayers,
    by_variable: SampleRows,
    by_node: SampleRows,
    chances: SampleLayers,
) -> int:
    """The upward pass in pairs of doubles, good to 30 digits, so that differences of its values are good too. `given`
    has layers q, q's remainder, p and p's remainder; `chances` gets the roots' values and remainders."""
    value, rest, events = by_node[0], by_node[1], given.shape[1]
    for column in range(given.shape[2]):
        for layer in range(4):
            for v in range(events):
                by_variable[layer, v] = given[layer, v, column]
        for module in range(len(tops) + 1):
            start, last = starts[module], module == len(tops)
            for truth in range(1 if last else 0, 2):  # a module's complement first, then itself
                value[start], value[start + 1] = 1.0 - truth, 0.0 + truth
                rest[start], rest[start + 1] = 0.0, 0.0
                precise_up(nodes, start + 2, starts[module + 1], by_variable, value, rest)
                if not last:
                    by_variable[2 * truth, events + module] = value[tops[module]]
                    by_variable[2 * truth + 1, events + module] = rest[tops[module]]
        for index in range(len(roots)):
            chances[0, index, column], chances[1, index, column] = value[roots[index]], rest[roots[index]]
    return 0
