"""Replaces independent pieces of the logic, from the bottom up, by single variables that a caller has worked out."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from copy import copy
from functools import cached_property

import numpy as np

from .._runtime import Job
from .diagrams.assembly import Effort
from .diagrams.diagram import Diagram
from .diagrams.race import TooLarge
from .evaluator import Evaluator
from .logic.expansion import Term
from .logic.graph import AND, VARIABLE, Graph
from .logic.modules import is_leaf, modularise
from .logic.simplify import rewritten, simplify

Chances = tuple[np.ndarray, np.ndarray]
_PIECE_BUDGET = 300_000


class Piece:
    """Logic that shares no event with the rest. `varying` are the caller's rows beneath it."""

    def __init__(self, graph: Graph, literal: int, varying: frozenset[int]) -> None:
        self._graph, self._literal, self.varying = graph, literal, varying
        children = graph.inputs[literal >> 1]
        self.is_product = graph.kind[literal >> 1] == AND and all(graph.kind[c >> 1] == VARIABLE for c in children)

    @cached_property
    def signs(self) -> dict[int, int]:
        """Of every row beneath it: 1 or −1 where the piece is sure to rise or fall with it."""
        return self._graph.signs([self._literal])

    def chances(self, of_rows: Mapping[int, Chances], job: Job) -> Chances | None:
        """Its probability and the complement, over arrays that broadcast. None if it is too hard."""
        graph, literal = self._graph, self._literal
        if self.is_product:
            p, q = np.ones(()), np.zeros(())
            for child in graph.inputs[literal >> 1]:
                true, false = of_rows[graph.k[child >> 1]][:: 1 - 2 * (child & 1)]
                p, q = p * true, q + p * false
            return (q, p) if literal & 1 else (p, q)
        own, roots, rows = graph.apart([literal, literal ^ 1])
        try:
            diagram = Diagram.compile(own, roots, Effort(_PIECE_BUDGET), job.muted())
        except TooLarge:
            return None
        tables = [np.array(np.broadcast_arrays(*(of_rows[row][side] for row in rows))) for side in (0, 1)]
        p, q = diagram.probabilities(tables[0].reshape(len(rows), -1), tables[1].reshape(len(rows), -1), job)
        return p.reshape(tables[0].shape[1:]), q.reshape(tables[0].shape[1:])


def collapsed(
    evaluator: Evaluator, varying: Collection[int], solve: Callable[[Piece], int | None], job: Job
) -> Evaluator:
    """`solve` is offered each piece that holds varying rows, and may answer with one of those, which from then on
    stands for the whole piece. The independent inputs of one gate are offered two at a time."""
    (graph, roots), modules = modularise(
        *simplify(evaluator.logic.graph, [term.literal for term in evaluator.terms], job)
    )
    uses, below, solved = graph.uses(roots), {0: frozenset[int]()}, list[int]()

    def noted(new: Graph, literal: int) -> int:
        node = literal >> 1
        if node not in below:
            own = frozenset([new.k[node]] * (new.kind[node] == VARIABLE and new.k[node] in varying))
            below[node] = own.union(*(below[child >> 1] for child in new.inputs[node]))
        return literal

    def offered(new: Graph, literal: int) -> int:
        rows = below[noted(new, literal) >> 1]
        if not rows or new.kind[literal >> 1] == VARIABLE or (row := solve(Piece(new, literal, rows))) is None:
            return literal
        solved.append(row)
        return new.variable(row)

    def build(new: Graph, node: int, inputs: list[int]) -> int:
        job.check()
        if graph.kind[node] == AND:
            joined: list[int] = []
            for old, literal in list(zip(graph.inputs[node], inputs, strict=True)):
                is_apart = uses[old >> 1] == 1 and is_leaf(graph, modules, old >> 1)
                if is_apart and below[literal >> 1] and new.kind[literal >> 1] == VARIABLE:
                    inputs.remove(literal)
                    tries = ((other, offered(new, new.all_of([other, literal]))) for other in joined[:-4:-1])
                    other, both = next(((o, b) for o, b in tries if new.kind[b >> 1] == VARIABLE), (None, literal))
                    joined = [*(each for each in joined if each != other), both]
            inputs += joined
        literal = noted(new, new.like(graph.kind[node], graph.k[node], inputs))
        return offered(new, literal) if node in modules else literal

    logic = copy(evaluator.logic)
    logic.graph, roots = rewritten(graph, roots, list(uses), build)
    if not solved:
        return evaluator
    terms = [Term(term.initiator, root) for term, root in zip(evaluator.terms, roots, strict=True)]
    return Evaluator(logic, terms, evaluator.effort, job, [[row] for row in range(len(terms))] if terms[1:] else ())
