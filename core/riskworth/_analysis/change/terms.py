"""The decomposition of a change into a term for each set of factors: term(S) = Σ over T ⊆ S of ±R(T moved)."""

from __future__ import annotations

from itertools import combinations
from math import comb, nan, prod

import numpy as np

from ..._engine import double_double
from ..._model import ModelError
from ..._runtime import Job, in_parallel
from ..averaging.event_values import Columns, stretches
from ..measures.bounds import with_bounds
from ..ranges import Range
from ..result import Table
from .bounds import BoxBounds
from .box import FactorBox, steps

MOST_TERMS = 2**20 - 1
MOST_PAIR_FACTORS = 3000
MOST_WORK = 1e11
"""Terms times diagram nodes: some minutes."""


def _term_count(factors: int, order: int, most: int) -> int:
    """Stops counting once past `most`."""
    total = 0
    for size in range(1, min(order, factors) + 1):
        total += comb(factors, size)
        if total > most:
            break
    return total


def require_fit(box: FactorBox, order: int) -> None:
    count, groups = int(np.count_nonzero(box.moves)), int((box.moves > 1).sum())
    most = min(MOST_TERMS, int(MOST_WORK / box.evaluator.diagram.size / box.times))

    def fits(wanted: int) -> bool:
        screened = wanted == 2 and count <= MOST_PAIR_FACTORS and comb(groups, 2) <= most
        return wanted == 1 or screened or _term_count(count, wanted, most) <= most

    if not fits(order):
        highest = max(wanted for wanted in range(1, min(order, 21)) if fits(wanted))
        room = (
            MOST_PAIR_FACTORS
            if order == 2
            else next(n for n in range(count + 1) if _term_count(n + 1, order, most) > most)
        )
        raise ModelError(
            f"order {order} among {count:,} factors has more than the limit of {most:,} terms; order {highest} would "
            f"fit, and so would {room:,} factors: group them by component or system, or change fewer"
        )


def _cleaned(values: np.ndarray, order: int, largest: float) -> np.ndarray:
    return np.where(np.abs(values[0]) > double_double.NOISE * 2 ** (order - 1) * largest, values[0], 0.0)


def every_term(box: FactorBox, factors: np.ndarray, order: int, job: Job) -> list[tuple[np.ndarray, np.ndarray]]:
    """For each order from 1: the subsets, and their terms. Subsets are in colexicographic order, where one's place is
    a sum of binomial coefficients."""
    count, order = len(factors), min(order, len(factors))
    ways = np.array([[comb(n, k) for k in range(order + 1)] for n in range(count + 1)], np.int64)
    subsets = [np.zeros((1, 0), np.int32)]
    for size in range(1, order + 1):
        heads = [subsets[-1][: ways[last, size - 1]] for last in range(count)]
        lasts = np.repeat(np.arange(count, dtype=np.int32), [len(head) for head in heads])
        subsets.append(np.column_stack([np.concatenate(heads), lasts]))
    values = box.corners_by_size([factors[of_order] for of_order in subsets], job)
    largest = max(float(risks[0].max()) for risks in values)
    for stage in range(order):  # the difference in each subset's first factor, then in its second, and so on
        for size in range(order, stage, -1):
            job.check()
            without = ways[np.delete(subsets[size], stage, axis=1), np.arange(1, size)].sum(axis=1)
            values[size] = double_double.add(values[size], -values[size - 1][:, without])
    return [(factors[subsets[size]], _cleaned(values[size], size, largest)) for size in range(1, order + 1)]


def pair_terms(box: FactorBox, pairs: np.ndarray, job: Job) -> np.ndarray:
    singles, place = np.unique(pairs, return_inverse=True)
    alone, none, both = box.corners(singles[:, None], job), box.corners([[]], job), box.corners(pairs, job)
    first, second = (alone[:, column] for column in place.reshape(-1, 2).T)
    largest = max(both[0].max(initial=0.0), alone[0].max(initial=0.0), none[0, 0])
    return _cleaned(double_double.add(double_double.add(both, -first), -double_double.add(second, -none)), 2, largest)


def largest_pairs(box: FactorBox, factors: np.ndarray, most: int, job: Job) -> np.ndarray:
    """The pairs with the largest terms. One pass with a factor moved gives its term with every single event."""
    evaluator, events, single = box.evaluator, box.only[factors], box.moves[factors] == 1
    # Only the order of the terms is wanted here, so a change too small for plain doubles is magnified.
    size = np.abs(box.step) / np.maximum(np.minimum(box.start.p, np.abs(box.start.q))[:, 0], 1e-300)
    magnified, estimate = max(1.0, 1e-3 / max(size.max(), 1e-300)), np.zeros((len(factors), len(factors)))

    def add_stretch(start: Columns, end: Columns, weights: np.ndarray) -> None:
        step, base = steps(start, end) * magnified, evaluator.slopes(*start, job, point=not box.start.grid).birnbaum
        width = max(1, 64 // len(weights))

        def work(run: range) -> None:
            job.step("Screening the pairs", run.start / len(factors))
            moved = step[:, None] * (box.factor_of[:, None] == factors[run])[:, :, None]
            p, q = (table.reshape(len(step), -1) for table in (start.p[:, None] + moved, start.q[:, None] - moved))
            slopes = evaluator.slopes(p, q, job).birnbaum.reshape(moved.shape)
            estimate[run] += (((slopes - base[:, None])[events] * step[events, None]) @ weights).T * single

        in_parallel(work, [range(first, min(first + width, len(factors))) for first in range(0, len(factors), width)])

    for (start, end), weights in stretches(box.start, box.end):
        add_stretch(start, end, weights)
    estimate = np.abs(estimate)
    estimate = np.maximum(estimate, estimate.T)
    i, j = np.triu_indices(len(factors), 1)
    groups = ~single[i] & ~single[j]
    scores = np.where(groups, np.inf, estimate[i, j])
    kept = min(2 * most + int(groups.sum()), len(scores))
    chosen = np.sort(np.argpartition(-scores, kept - 1)[:kept])
    return np.column_stack([factors[i[chosen]], factors[j[chosen]]])


def term_table(
    box: FactorBox, bounds: BoxBounds | None, individual: np.ndarray, delta: float, order: int, most: int, job: Job
) -> Table:
    """The `most` largest terms. Factors that stand still are listed too while there is room for all."""
    everything = np.arange(len(box.names))
    factors = everything if _term_count(len(everything), order, most) <= min(most, 4096) else np.flatnonzero(box.moves)
    by_order = [(factors[:, None], individual[factors])]
    if order == 2 and comb(len(factors), 2) > 3 * most:
        pairs = largest_pairs(box, factors, most, job) if most else np.zeros((0, 2), int)
        by_order.append((pairs, pair_terms(box, pairs, job)))
    elif order > 1:
        by_order += every_term(box, factors, order, job)[1:]
    values = np.concatenate([terms for _, terms in by_order])
    starts = np.cumsum([0, *(len(terms) for _, terms in by_order)])
    rows = np.argsort(-np.abs(values), kind="stable")[:most]
    sizes = np.searchsorted(starts, rows, side="right")
    subsets = [
        by_order[size - 1][0][place].tolist()
        for place, size in zip((rows - starts[sizes - 1]).tolist(), sizes.tolist(), strict=True)
    ]
    names, products = box.names.tolist(), _steps(box, subsets)
    with np.errstate(all="ignore"):
        return Table(with_bounds({
            "name": [" & ".join(sorted([names[factor] for factor in subset])) for subset in subsets],
            "order": sizes, "effect": values[rows], "share": values[rows] / delta,
            "joint_importance": values[rows] / products,
        }, _ranges(bounds, subsets, products)))  # fmt: skip


def _ranges(bounds: BoxBounds | None, subsets: list[list[int]], products: np.ndarray) -> dict[str, Range]:
    if not bounds:
        return {}
    effects = bounds.terms(subsets)
    joint = effects.times(np.where(np.isnan(products), np.nan, 1.0)).over(Range(products, products))
    return {"effect": effects, "share": effects.over(bounds.delta), "joint_importance": joint}


def _steps(box: FactorBox, subsets: list[list[int]]) -> np.ndarray:
    """ΠΔx, which only sets of single events have."""
    each = [float(box.step[events[0]]) if len(events) == 1 else nan for events in box.members]
    return np.array([prod(map(each.__getitem__, subset)) for subset in subsets])


def pair_table(box: FactorBox, bounds: BoxBounds | None, leading: np.ndarray, job: Job) -> Table:
    pairs = np.array(list(combinations(leading.tolist(), 2)), int).reshape(-1, 2)
    values = pair_terms(box, pairs, job)
    with np.errstate(all="ignore"):
        joint = values / (products := _steps(box, pairs.tolist()))
    columns = {"name": box.names[pairs[:, 0]], "other": box.names[pairs[:, 1]], "effect": values}
    return Table(with_bounds(columns | {"joint_importance": joint}, _ranges(bounds, pairs.tolist(), products)))
