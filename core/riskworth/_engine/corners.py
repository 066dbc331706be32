"""The risk at many corners of a box, taken in an order in which each shares most of its work with the one before."""

from __future__ import annotations

import numpy as np

from .._runtime import Job, in_parallel
from .diagrams.diagram import RUN_WORK
from .evaluator import Evaluator
from .kernels.lanes import WIDTH
from .passes import double_double
from .passes.program import Program
from .passes.program_pass import at_corners

RUN_CELLS = 1_000_000
"""Factors and roots times corners in one run, which bounds its memory."""


def _rows_redone(program: Program, factor_of: np.ndarray, factors: int) -> np.ndarray:
    """For each factor, the rows that are evaluated again when the deepest of its events moves."""
    module, first, end = program.extent.T
    rows, events = np.where(end > 0, program.starts[module + 1] - first, 0), len(program.events)
    above = np.zeros(len(program.tops) + 1, int)
    for inner in reversed(range(len(program.tops))):
        above[inner] = rows[events + inner] + above[module[events + inner]]
    costs = np.zeros(factors, int)
    np.maximum.at(costs, factor_of[program.events], (rows + above[module])[:events])
    return costs


def _route(costs: np.ndarray, subsets: np.ndarray) -> np.ndarray:
    """The corner for each step and lane. They count in binary, with the cheapest factor as the lowest digit."""
    ranks = np.append(np.argsort(np.argsort(costs, kind="stable")), -1).astype(np.int32)
    order = np.lexsort(np.sort(ranks[subsets], axis=1).T)
    return np.pad(order, (0, -len(order) % WIDTH), "edge").reshape(WIDTH, -1).T


def corner_risks(
    evaluator: Evaluator, p: np.ndarray, q: np.ndarray, factor_of: np.ndarray, subsets: np.ndarray, job: Job
) -> np.ndarray:
    """As `precise_risk`, with the factors in each row of `subsets` at the second column of `p` and `q`, and the others
    at the first. Short rows are filled with −1."""
    diagram, factors = evaluator.diagram, int(max(factor_of.max(), subsets.max())) + 1
    route = _route(np.sum([_rows_redone(part.program, factor_of, factors) for part in diagram.parts], axis=0), subsets)
    steps = max(1, min(RUN_WORK // diagram.size, RUN_CELLS // (factors + diagram.count)) // WIDTH)
    risks, done, initiators = np.empty((2, len(subsets))), list[int](), evaluator.initiators

    def work(first: int) -> None:
        job.step("Evaluating the changes", len(done) * steps / len(route))
        run = route[first : first + steps].ravel()
        moved, chances = np.zeros((factors + 1, len(run)), bool), np.empty((2, diagram.count, len(run)))
        moved[subsets[run].T, np.arange(len(run))] = True
        for part in diagram.parts:
            chances[:, part.rows] = at_corners(part.program, p, q, factor_of, moved.reshape(factors + 1, -1, WIDTH))
        weights = np.ones((1, len(run)))
        if evaluator.is_frequency:
            weights = np.where(moved[factor_of[initiators]], p[initiators, 1:], p[initiators, :1])
        risks[:, run] = double_double.weighted_sum(chances, weights)
        done.append(first)

    in_parallel(work, range(0, len(route), steps))
    return risks
