"""The compiled risk of one top: a function of the independent events' probabilities and the initiators' frequencies.

`p` holds those, with a row for each of `basic_events` and a column for each sample; `q` holds the complements.
"""

from __future__ import annotations

import threading
from collections import Counter
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from .._runtime import Job
from .diagrams import coherence
from .diagrams.assembly import Effort
from .diagrams.diagram import Diagram
from .diagrams.parts import Part
from .logic.expansion import NO_INITIATOR, Logic, Term
from .logic.graph import TRUE
from .passes import double_double
from .passes.program_pass import Pass, Sets, Swept

COLUMN_BYTES = 32 << 20
Groups = Sequence[Sequence[int]]
"""The rows of terms that are compiled together."""


@dataclass(frozen=True)
class Slopes:
    risk: np.ndarray
    birnbaum: np.ndarray  # a row for each independent event and initiator
    shifts: np.ndarray  # a row for each set that was moved
    complement: np.ndarray  # of a risk that is a probability, found without subtracting


@dataclass(frozen=True)
class Moves:
    count: int
    events: np.ndarray  # of all the sets, one after another
    sets: dict[int, Sets]  # for each part of the diagram


class Evaluator:
    def __init__(self, logic: Logic, terms: list[Term], effort: Effort, job: Job, groups: Groups = ()) -> None:
        self.logic, self.terms, self.effort, self.budget = logic, terms, effort, effort.budget
        self.diagram = Diagram.compile(logic.graph, [term.literal for term in terms], effort, job, groups)
        self.basic_events = logic.basic_events
        self.initiators = np.array([term.initiator for term in terms])
        self.is_frequency = terms[0].initiator != NO_INITIATOR
        self.union_diagram = self.diagram
        self._lower: Evaluator | None = None  # of an evaluator that `upper` made
        self._moves = lru_cache(maxsize=4)(self._make_moves)
        self._joint: Diagram | None = None
        self.lock = threading.Lock()  # for whoever adds to the graph

    @cached_property
    def coherent(self) -> bool:
        if self.logic.graph.is_monotone(term.literal for term in self.terms):
            return True
        return not self.diagram.bounded and all(coherence.is_monotone(part.program) for part in self.diagram.parts)

    @cached_property
    def relevant(self) -> np.ndarray:
        """Whether each independent event is under the top at all."""
        matters = np.zeros(len(self.basic_events), bool)
        for part in self.diagram.parts:
            matters[list(part.program.local)] = True
        if self.diagram.bounded:  # truncation drops events that do matter
            matters[list(self.logic.graph.signs(term.literal for term in self.terms))] = True
        matters[self.initiators[self.initiators != NO_INITIATOR]] = True
        return matters

    @cached_property
    def overlapping(self) -> list[int]:
        """The initiators with sequences that are not written to exclude each other."""
        return [initiator for initiator, times in Counter(self.initiators.tolist()).items() if times > 1]

    def directions(self) -> np.ndarray:
        """For each independent event: 1 or −1 where the risk is sure to rise or fall with it, else 0."""
        ways = np.ones(len(self.basic_events), int)
        if not self.coherent:
            signs = self.logic.graph.signs(term.literal for term in self.terms)
            ways[list(signs)] = list(signs.values())
        return ways

    def weights(self, p: np.ndarray) -> np.ndarray:
        return p[self.initiators] if self.is_frequency else np.ones((1, p.shape[1]))

    def risk(self, p: np.ndarray, q: np.ndarray, job: Job, threads: bool = True) -> np.ndarray:
        return _total(self.weights(p) * self.diagram.probabilities(p, q, job, threads))

    @property
    def tuned(self) -> bool:
        """Whether anything compiled for it so far was cut to fit one point."""
        return self.diagram.tuned or bool(self._joint and self._joint.tuned) or self.union_diagram.tuned

    @cached_property
    def upper(self) -> Evaluator:
        """The same over the logic above the true one. Its risks, conditional ones too, are upper bounds, as this one's
        are lower bounds."""
        other = copy(self)
        other.diagram, other._lower = self.diagram.upper(), self
        other.coherent, other.relevant = self.coherent, self.relevant
        other._moves = lru_cache(maxsize=4)(other._make_moves)
        return other

    def alone(self, initiator: int) -> Evaluator:
        """For where every other frequency is 0: it leaves out the parts that this initiator has no term in."""
        parts = [part for part in self.diagram.parts if initiator in self.initiators[part.rows]]
        if len(parts) == len(self.diagram.parts) or self.logic.model.table_of:
            return self
        rows, other = np.concatenate([part.rows for part in parts]), copy(self)
        places = np.split(np.arange(len(rows)), np.cumsum([len(part.rows) for part in parts]))
        other.diagram = Diagram([replace(part, rows=at) for part, at in zip(parts, places, strict=False)], len(rows))
        other.terms, other.initiators = [self.terms[row] for row in rows], self.initiators[rows]
        other.coherent, other._moves = self.coherent, lru_cache(maxsize=4)(other._make_moves)
        other.__dict__.pop("upper", None)
        return other

    def precise_risk(self, p: np.ndarray, q: np.ndarray, job: Job, threads: bool = True) -> np.ndarray:
        return double_double.weighted_sum(self.diagram.precise(p, q, job, threads), self.weights(p))

    def moves(self, sets: Sequence[Sequence[int]]) -> Moves:
        """Sets of independent events, made ready for `slopes`."""
        return self._moves(tuple(map(tuple, sets)))

    def _make_moves(self, sets: tuple[tuple[int, ...], ...]) -> Moves:
        events = np.array([event for events in sets for event in events], np.int64)
        return Moves(len(sets), events, {id(part): Sets(part.program, sets) for part in self.diagram.parts})

    def slopes(
        self,
        p: np.ndarray,
        q: np.ndarray,
        job: Job,
        moves: Moves | None = None,
        amounts: np.ndarray | None = None,
        point: bool = False,
    ) -> Slopes:
        """The risk and every Birnbaum measure from one pass up and one down, and the change of the risk as each set of
        `moves` changes by `amounts`, which has a row for each of `moves.events`. A `point` is one sample, whose slopes
        keep their digits however small they are. All else runs on the calling thread."""
        weights = self.weights(p)
        chances, complement = np.empty((len(self.terms), p.shape[1])), np.empty(p.shape[1])
        birnbaum, shifts = np.zeros(p.shape), np.zeros((moves.count if moves else 0, p.shape[1]))

        def work(part: Part, run_pass: Pass, run: slice) -> Swept:
            if point:
                run_pass.refine()
            sets = moves.sets[id(part)] if moves else None
            return run_pass.sweep(weights[part.rows, run], sets, None if amounts is None else amounts[:, run])

        for part, run, swept in self.diagram.each_run(p, q, job, work, threads=point):
            chances[part.rows, run], complement[run] = swept.chances, swept.false
            birnbaum[part.program.events, run] += swept.slopes
            shifts[:, run] += swept.shifts
        if self.is_frequency:
            for initiator, chance in zip(self.initiators, chances, strict=True):
                birnbaum[initiator] += chance
        return Slopes(_total(weights * chances), birnbaum, shifts, complement)

    def risks_with(
        self, p: np.ndarray, q: np.ndarray, settings: Sequence[tuple[Sequence[int], Sequence[int]]], job: Job
    ) -> np.ndarray:
        """A row for each setting: the risk with its first events failed and its second ones working."""
        risks, samples = [np.zeros((0, p.shape[1]))], p.shape[1]
        step = max(1, max(8, COLUMN_BYTES // (8 * len(p) + 8)) // samples)
        for first in range(0, len(settings), step):
            chunk = settings[first : first + step]
            ps, qs = (np.repeat(table[:, None], len(chunk), axis=1) for table in (p, q))
            for place, (failed, working) in enumerate(map(list, setting) for setting in chunk):
                ps[failed, place], qs[failed, place], ps[working, place], qs[working, place] = 1, 0, 0, 1
            columns = len(p), len(chunk) * samples
            risks.append(self.risk(ps.reshape(columns), qs.reshape(columns), job).reshape(len(chunk), samples))
        return np.concatenate(risks)

    def joint_chances(self, p: np.ndarray, q: np.ndarray, job: Job) -> tuple[np.ndarray, np.ndarray]:
        """What `joint` holds, to 30 digits: as numerators of conditional risks, and as their denominators. Where it is
        bounded the two come from opposite sides, so that their ratio is a bound."""
        joint = (self._lower or self).joint(job)
        below = joint.precise(p, q, job)
        above = joint.upper().precise(p, q, job) if joint.bounded else below
        return (above, below) if self._lower else (below, above)

    def joint(self, job: Job) -> Diagram:
        """For each dependent event, and then its negation: itself, and each term together with it."""
        with self.lock:
            if self._joint is None:
                logic, wholes = self.logic, [TRUE, *(term.literal for term in self.terms)]
                states = [logic.state_of(name) ^ negated for name in logic.model.table_of for negated in (0, 1)]
                literals = [logic.graph.all_of([state, whole]) for state in states for whole in wholes]
                self._joint = Diagram.compile(logic.graph, literals, self.effort, job)
            return self._joint


def _total(rows: np.ndarray) -> np.ndarray:
    """Row by row, so that a sample's sum does not depend on how many others stand beside it."""
    total = rows[0].copy()
    for row in rows[1:]:
        total += row
    return total
