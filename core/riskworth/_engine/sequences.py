"""The probability of every sequence, as a product of parts that share no event.

Sequences repeat the branches before them. Compiled whole, each would hold its own copy; their parts are held once.
"""

from __future__ import annotations

from functools import reduce
from operator import or_

import numpy as np

from .._runtime import Job
from .diagrams.assembly import Effort
from .evaluator import Evaluator
from .logic.expansion import NO_INITIATOR, Logic, Term
from .logic.graph import TRUE, VARIABLE, Graph


def _supports(graph: Graph) -> list[int]:
    """For each node, a bit for each variable below it."""
    supports: list[int] = []
    for kind, k, inputs in zip(graph.kind, graph.k, graph.inputs, strict=True):
        supports.append(1 << k if kind == VARIABLE else reduce(or_, (supports[child >> 1] for child in inputs), 0))
    return supports


def _independent_parts(literals: list[int], supports: list[int]) -> list[list[int]]:
    parts: list[tuple[int, list[int]]] = []
    everything = 0
    for literal in literals:
        support, joined = supports[literal >> 1], [literal]
        if support & everything:
            for other, members in [part for part in parts if part[0] & support]:
                support, joined = support | other, members + joined
            parts = [part for part in parts if not part[0] & support]
        parts.append((support, joined))
        everything |= support
    return [part_literals for _, part_literals in parts]


class Sequences(Evaluator):
    """Its terms are the parts."""

    def __init__(self, logic: Logic, effort: Effort, job: Job) -> None:
        conditions = [logic.conditions(sequence) for sequence in logic.model.sequences]
        supports, row_of = _supports(logic.graph), dict[int, int]()
        self.terms_of: list[list[int]] = []  # for each sequence
        groups: dict[tuple[str, str], list[int]] = {}
        for sequence, literals in zip(logic.model.sequences, conditions, strict=True):
            job.check()
            known = len(row_of)
            parts = [logic.graph.all_of(part) for part in _independent_parts(literals, supports)] or [TRUE]
            self.terms_of.append([row_of.setdefault(part, len(row_of)) for part in parts])
            groups.setdefault((sequence.initiator, sequence.flag_set), []).extend(range(known, len(row_of)))
        self._initiators = [logic.made_of[sequence.initiator][0] for sequence in logic.model.sequences]
        super().__init__(
            logic, [Term(NO_INITIATOR, part) for part in row_of], effort, job, list(filter(None, groups.values()))
        )

    def chances(self, p: np.ndarray, q: np.ndarray, job: Job, upper: bool = False) -> np.ndarray:
        """Given its initiator: a row for each sequence, a column for each sample."""
        parts = (self.diagram.upper() if upper else self.diagram).probabilities(p, q, job, p.shape[1] == 1)
        return np.array([reduce(np.multiply, parts[rows]) for rows in self.terms_of])

    def frequencies(self, p: np.ndarray) -> np.ndarray:
        """Of each sequence's initiator."""
        return p[self._initiators]
