"""Kernels that evaluate a program. Arrays have a row a variable or node, and a column a sample, so the inner loops
vectorise. Probabilities are only ever multiplied and added, which keeps their relative accuracy at any size."""

from __future__ import annotations

import numpy as np

from .jit import helper, kernel


@kernel
def sweep(
    variable: np.ndarray, low: np.ndarray, high: np.ndarray, starts: np.ndarray, tops: np.ndarray, roots: np.ndarray,
    weights: np.ndarray, p: np.ndarray, q: np.ndarray, residue: np.ndarray,
    value: np.ndarray, reach: np.ndarray, slope: np.ndarray, full: int,
) -> int:  # fmt: skip
    """Up each module for `value`, the probability of true from each node, and down it for `reach`, that of coming to
    the node. If `full`, the last module is walked down too, from its weighted roots, and `slope` gets the derivative of
    their sum by each variable. `residue` is what rounding took from each value, where that is known."""
    lanes, events = p.shape[1], len(p) - len(tops)
    for v in range(len(slope)):
        for s in range(lanes):
            slope[v, s] = 0.0
    for module in range(len(tops) + 1):
        start, end, last = starts[module], starts[module + 1], module == len(tops)
        for s in range(lanes):
            value[start, s], value[start + 1, s] = 0.0, 1.0
        for node in range(start + 2, end):
            v, a, b = variable[node], low[node], high[node]
            for s in range(lanes):
                value[node, s] = p[v, s] * value[b, s] + q[v, s] * value[a, s]
        if last and not full:
            return 0
        for node in range(start, end):
            for s in range(lanes):
                reach[node, s] = 0.0
        for at in range(len(roots) if last else 1):
            for s in range(lanes):
                reach[roots[at] if last else tops[module], s] += weights[at, s] if last else 1.0
        for node in range(end - 1, start + 1, -1):
            v, a, b = variable[node], low[node], high[node]
            lost = residue[b] - residue[a]
            for s in range(lanes):
                here = reach[node, s]
                reach[a, s] += here * q[v, s]
                reach[b, s] += here * p[v, s]
                slope[v, s] += here * (value[b, s] - value[a, s] + lost)
        if not last:
            for s in range(lanes):
                p[events + module, s], q[events + module, s] = value[tops[module], s], reach[start, s]
    for module in range(len(tops) - 1, -1, -1):  # the chain rule, outermost module first
        for node in range(starts[module] + 2, starts[module + 1]):
            v = variable[node]
            if v != variable[node - 1]:
                for s in range(lanes):
                    slope[v, s] *= slope[events + module, s]
    return 0


@kernel
def shift(
    variable: np.ndarray, low: np.ndarray, high: np.ndarray, extent: np.ndarray, modules: int,
    p: np.ndarray, q: np.ndarray, residue: np.ndarray, value: np.ndarray, reach: np.ndarray,
    bounds: np.ndarray, members: np.ndarray, amounts: np.ndarray,
    pending: np.ndarray, moved: np.ndarray, delta: np.ndarray, out: np.ndarray,
) -> int:  # fmt: skip
    """After a full sweep: the change of the weighted sum when each set of variables moves by its amounts.

    Only the levels between a set's variables are visited. The change is Σ old reach × Δp × new (high − low), a sum of
    products, so that a small change keeps its digits. `moved` and row 0 of `delta` must be zero, and are left so.
    """
    lanes, events = p.shape[1], len(p) - modules
    for group in range(len(out)):
        waiting = bounds[group + 1] - bounds[group]
        for at in range(waiting):
            pending[at] = members[bounds[group] + at]
            for s in range(lanes):
                moved[pending[at], s] = amounts[bounds[group] + at, s]
        while waiting:
            module = modules
            for at in range(waiting):
                module = min(module, extent[pending[at], 0])
            start, end, kept = len(variable), 0, 0
            for at in range(waiting):
                v = pending[at]
                if extent[v, 0] == module:
                    start, end = min(start, extent[v, 1]), max(end, extent[v, 2])
                else:
                    pending[kept] = v
                    kept += 1
            waiting = kept
            for s in range(lanes):
                out[group, s] = 0.0
            for node in range(start, end):
                v, a, b = variable[node], low[node], high[node]
                lost = residue[b] - residue[a]
                da, db = a if a >= start else 0, b if b >= start else 0
                for s in range(lanes):
                    step = moved[v, s] * ((value[b, s] - value[a, s] + lost) + (delta[db, s] - delta[da, s]))
                    delta[node, s] = p[v, s] * delta[db, s] + q[v, s] * delta[da, s] + step
                    out[group, s] += reach[node, s] * step
            for node in range(start, end):
                if variable[node] != variable[node - 1]:
                    for s in range(lanes):
                        moved[variable[node], s] = 0.0
            if module < modules:
                matters = extent[events + module, 2] > 0
                for s in range(lanes):
                    moved[events + module, s] = out[group, s] if matters else 0.0
                    out[group, s] = 0.0
                if matters:
                    pending[waiting] = events + module
                    waiting += 1
    return 0


@helper
def _product(a: float, a_rest: float, b: float, b_rest: float) -> tuple[float, float]:
    """Dekker's exact product, by halves of 26 bits."""
    a_big, b_big = 134217729.0 * a, 134217729.0 * b
    a_high, b_high = a_big - (a_big - a), b_big - (b_big - b)
    a_low, b_low, product = a - a_high, b - b_high, a * b
    error = ((a_high * b_high - product) + a_high * b_low + a_low * b_high) + a_low * b_low
    return product, error + (a * b_rest + a_rest * b)


@kernel
def precise(
    variable: np.ndarray, low: np.ndarray, high: np.ndarray, starts: np.ndarray, tops: np.ndarray,
    p: np.ndarray, p_rest: np.ndarray, q: np.ndarray, q_rest: np.ndarray, value: np.ndarray, rest: np.ndarray,
) -> int:  # fmt: skip
    """The upward pass in pairs of doubles, good to 30 digits, so that differences of its values are good too."""
    lanes, events = p.shape[1], len(p) - len(tops)
    for module in range(len(tops) + 1):
        start, last = starts[module], module == len(tops)
        for truth in range(1 if last else 0, 2):  # a module's complement first, then itself
            for s in range(lanes):
                value[start, s], value[start + 1, s] = 1.0 - truth, truth
                rest[start, s], rest[start + 1, s] = 0.0, 0.0
            for node in range(start + 2, starts[module + 1]):
                v, a, b = variable[node], low[node], high[node]
                for s in range(lanes):
                    x, x_rest = _product(p[v, s], p_rest[v, s], value[b, s], rest[b, s])
                    y, y_rest = _product(q[v, s], q_rest[v, s], value[a, s], rest[a, s])
                    total = x + y
                    part = total - x
                    error = ((x - (total - part)) + (y - part)) + (x_rest + y_rest)
                    value[node, s] = total + error
                    rest[node, s] = error - ((total + error) - total)
            if not last:
                whole, whole_rest = (p, p_rest) if truth else (q, q_rest)
                for s in range(lanes):
                    whole[events + module, s] = value[tops[module], s]
                    whole_rest[events + module, s] = rest[tops[module], s]
    return 0
