"""The kernel that evaluates a program at one corner of a box after another, in pairs of doubles."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..kernels.arguments import FloatLayers, IntRows, Ints, Marks, ProgramNodes, SampleLayers, SampleRows
from ..kernels.jit import helper, kernel
from .pass_kernels import precise_up

Array = np.ndarray


@helper
def _mark_used_complements(nodes: Array, starts: Array, events: int, is_used: Array) -> None:
    """For each variable, whether its q is ever multiplied by anything but 0."""
    for module in range(len(starts) - 2, -1, -1):
        for node in range(starts[module] + 2, starts[module + 1]):
            if nodes[node, 1] != starts[module] or is_used[events + module]:
                is_used[nodes[node, 0]] = 1


@helper
def _outdate(stale: Array, extent: Array, variable: Any) -> None:
    if extent[variable, 2]:
        stale[extent[variable, 0]] = min(stale[extent[variable, 0]], extent[variable, 1])


@kernel
def corners(
    nodes: ProgramNodes, starts: Ints, tops: Ints, roots: Ints, extent: IntRows,
    ends: FloatLayers, factor_of: Ints, moved: SampleRows, changed: IntRows,
    is_used: Marks, stale: Ints, by_variable: SampleRows, by_node: SampleRows, chances: SampleLayers,
) -> int:  # fmt: skip
    """As `precise`, bit for bit. Each of the two `ends` has its four layers, and `moved` is 1 where a factor is at the
    second. Only the rows from a factor that has `changed` since the column before are evaluated again."""
    value, rest, other, other_rest = by_node[0], by_node[1], by_node[2], by_node[3]
    events, modules = len(factor_of), len(tops)
    _mark_used_complements(nodes, starts, events, is_used)
    for module in range(modules + 1):
        start = stale[module] = starts[module]
        value[start], value[start + 1], other[start], other[start + 1] = 0.0, 1.0, 1.0, 0.0
        rest[start], rest[start + 1], other_rest[start], other_rest[start + 1] = 0.0, 0.0, 0.0, 0.0
    for column in range(moved.shape[1]):
        for v in range(events):
            if column == 0 or changed[factor_of[v], column]:
                there = moved[factor_of[v], column]
                for layer in range(4):
                    by_variable[layer, v] = there * ends[1, layer, v] + (1.0 - there) * ends[0, layer, v]
                _outdate(stale, extent, v)
        for module in range(modules + 1):
            first, end = max(stale[module], starts[module] + 2), starts[module + 1]
            if stale[module] == end:
                continue
            stale[module] = end
            precise_up(nodes, first, end, by_variable, value, rest)
            if module < modules:
                top, v = tops[module], events + module
                by_variable[0, v], by_variable[1, v] = 0.0, 0.0
                if is_used[v]:
                    precise_up(nodes, first, end, by_variable, other, other_rest)
                    by_variable[0, v], by_variable[1, v] = other[top], other_rest[top]
                by_variable[2, v], by_variable[3, v] = value[top], rest[top]
                _outdate(stale, extent, v)
        for index in range(len(roots)):
            chances[0, index, column], chances[1, index, column] = value[roots[index]], rest[roots[index]]
    return 0
