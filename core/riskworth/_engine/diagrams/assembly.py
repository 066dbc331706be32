"""Compiles literals of a Boolean graph into a program, module by module; or, where that is out of reach, into two."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._runtime import Job
from ..logic.graph import AND, VARIABLE, Graph
from ..logic.modules import is_leaf, modularise
from ..logic.simplify import simplify
from ..passes.program import Program
from ..passes.program_pass import Pass
from . import race
from .builder import Bdd
from .circuit import Cone
from .linking import chain, link
from .orders import orders
from .race import TooLarge
from .truncation import bound


class Effort(NamedTuple):
    """`passes` is how many samples are to come. With a `point`, the p and q to tune them to, bounds may stand in for
    what outgrows the `budget`."""

    budget: int
    passes: int = 0
    point: tuple[np.ndarray, np.ndarray] | None = None


@dataclass(frozen=True)
class Compiled:
    """With an `upper` program, which the logic implies, `program` is only a lower bound. What is `tuned` was cut to fit
    one point, even if that happened to remove nothing."""

    program: Program
    upper: Program | None = None
    tuned: bool = False


def _leaf_chances(
    leaves: list[int], diagrams: dict[int, Bdd], events: dict[int, int], point: tuple[np.ndarray, np.ndarray]
) -> dict[int, float]:
    count = len(leaves)
    level, low, high = (
        np.array([count, count, *range(count)]),
        np.array([0, 1, *[0] * count]),
        np.array([0, *[1] * (count + 1)]),
    )
    each = link([*diagrams.values(), Bdd(leaves, level, low, high, np.arange(2, count + 2))], events, list(diagrams))
    return dict(zip(leaves, Pass(each, *point).sweep().chances[:, 0].tolist(), strict=True))


def compile_program(graph: Graph, roots: list[int], effort: Effort, job: Job) -> Compiled:
    """A single root that is out of reach is bounded: each module that is too large is opened up, with all above it, and
    the others stay exact."""
    job.step("Simplifying the logic")
    (graph, roots), modules = modularise(*simplify(graph, roots, job))
    nodes = list(graph.uses(roots))
    truth = graph.with_nothing_failed(nodes)
    flipped = {module: truth[module] for module in modules}
    events = {node: graph.k[node] for node in nodes if graph.kind[node] == VARIABLE}
    diagrams: dict[int, Bdd] = {}

    def build(module_roots: list[int], module: int = -1) -> Bdd | None:
        cone = Cone(graph, module_roots, lambda node: node != module and is_leaf(graph, modules, node), flipped)
        try:
            if all(node in diagrams or node in events for node in cone.users.keys() - cone.below.keys()):
                return race.build(cone, effort.budget, job, effort.passes)
        except TooLarge:
            if effort.point is None or len(roots) > 1:
                raise
        return None

    for module in sorted(modules):
        job.check()
        inputs = graph.inputs[module]
        if graph.kind[module] == AND and all(child >> 1 in diagrams or child >> 1 in events for child in inputs):
            diagrams[module] = chain(inputs, flipped[module], flipped)
        elif diagram := build([2 * module + flipped[module]], module):
            diagrams[module] = diagram
    if exact := build(roots):
        return Compiled(link([*diagrams.values(), exact], events, list(diagrams)))
    assert effort.point is not None
    cone = Cone(graph, roots, partial(is_leaf, graph, set(diagrams)), flipped)
    lower, upper = bound(cone, _leaf_chances(next(orders(cone)), diagrams, events, effort.point), effort.budget, job)
    below, above = (link([*diagrams.values(), side], events, list(diagrams)) for side in (lower, upper))
    return Compiled(below, None if lower is upper else above, tuned=True)
