"""Model in, evaluator out. Compiled logic is kept for as long as only numbers and descriptions change."""

from __future__ import annotations

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Sized
from functools import cached_property
from operator import attrgetter
from typing import Any, TypeVar

import numpy as np

from .._model import SWITCH, ModelData, house_states, per_model, sequences_of
from .._runtime import Job, in_parallel
from .diagrams.assembly import Effort
from .diagrams.cut_sets import CutSetDiagram
from .diagrams.diagram import Diagram
from .diagrams.parts import Part
from .evaluator import Evaluator, Groups
from .logic.expansion import Logic, Term
from .logic.graph import TRUE
from .sequences import Sequences

DEFAULT_BUDGET = 24_000_000
SIFTING_REPAYS = 8000
NODE_BUDGET = 1_000_000
KEPT = 8

Built = TypeVar("Built")
_kept: OrderedDict[Hashable, Any] = OrderedDict()
_lock = threading.Lock()


class _Structure(tuple[Any, ...]):
    """All that the compiled logic depends on. It is long, so its hash is found once."""

    @cached_property
    def _hash(self) -> int:
        return hash(tuple(self))

    def __hash__(self) -> int:
        return self._hash


@per_model
def _structure(model: ModelData) -> _Structure:
    return _Structure((
        tuple([(event.name, event.type == "frequency", event.type == SWITCH) for event in model.events]),
        tuple(house_states(model).items()),
        tuple(map(attrgetter("name", "type", "k", "inputs"), model.gates)),
        tuple(map(attrgetter("name", "type", "k", "members"), model.blocks)),
        model.links,
        tuple((group.name, group.model == "beta", group.members) for group in model.ccf_groups),
        tuple((row.event, row.given) for row in model.dependencies),
        tuple((s.name, s.initiator, s.failed, s.succeeded, s.end_state, s.flag_set) for s in model.sequences),
        tuple((flags.name, flags.held_true, flags.held_false) for flags in model.flag_sets),
        tuple((state.name, state.includes) for state in model.end_states if state.includes),
        model.settings.node_budget,
    ))  # fmt: skip


def remembered(model: ModelData, purpose: Hashable, build: Callable[[Logic], Built], job: Job) -> Built:
    key = purpose, _structure(model)
    with _lock:
        if key in _kept:
            _kept.move_to_end(key)
            return _kept[key]
    job.step("Expanding the logic")
    logic = Logic(model, house_states(model), job)
    built = build(logic)
    logic.job = Job()  # what is kept must outlive the cancelling of the job that built it
    with _lock:
        _kept[key] = built
        while len(_kept) > KEPT:
            _kept.popitem(last=False)
    return built


Point = tuple[np.ndarray, np.ndarray]


Compiled = TypeVar("Compiled", bound=Evaluator)


def _evaluator(
    model: ModelData,
    purpose: Hashable,
    make: Callable[[Logic, Effort, Job], Compiled],
    job: Job,
    point: Point,
    passes: int = 0,
) -> Compiled:
    effort = Effort(model.settings.node_budget or DEFAULT_BUDGET, passes, point)

    def build(logic: Logic) -> Compiled:
        return make(logic, effort, job)

    kept = remembered(model, purpose, build, job)
    assert kept.effort.point is not None
    if np.array_equal(point[0], kept.effort.point[0]):
        return kept
    if not kept.tuned:
        kept.effort = effort
        return kept
    # Truncated logic is tuned to the point values. Reusing another point's would make results depend on the past.
    return remembered(model, (purpose, point[0].tobytes()), build, job)


def compile_top(model: ModelData, top: str, job: Job, point: Point, passes: int = 0) -> Evaluator:
    """`passes` is how many samples will be evaluated, which decides how much a better variable order is worth."""
    passes = passes if passes >= SIFTING_REPAYS else 0

    def make(logic: Logic, effort: Effort, job: Job) -> Evaluator:
        terms = logic.terms(top)
        return Evaluator(logic, terms, effort, job, _each_alone(terms) if sequences_of(model, top) else ())

    return _evaluator(model, ("top", top, passes), make, job, point, passes)


def compile_unions(model: ModelData, top: str, job: Job, point: Point) -> Evaluator:
    """The top with one term for each initiator: that any of its sequences happens, however they overlap."""

    def make(logic: Logic, effort: Effort, job: Job) -> Evaluator:
        literals = _by_initiator(logic.terms(top))
        terms = [Term(first, logic.graph.any_of(paths)) for first, paths in literals.items()]
        return Evaluator(logic, terms, effort, job, _each_alone(terms))

    return _evaluator(model, ("unions", top), make, job, point)


def _by_initiator(terms: list[Term]) -> dict[int, list[int]]:
    literals: dict[int, list[int]] = {}
    for term in terms:
        literals.setdefault(term.initiator, []).append(term.literal)
    return literals


def compile_sequences(model: ModelData, job: Job, point: Point) -> Sequences:
    return _evaluator(model, "sequences", Sequences, job, point)


def cut_sets_of(parts: list[Part], budget: int, job: Job) -> list[CutSetDiagram]:
    """Each is kept with its part."""
    done, quiet = list[None](), job.muted() if parts[1:] else job

    def minimise(part: Part) -> CutSetDiagram:
        job.step("Finding the minimal cut sets", len(done) / len(parts))
        part.cut_sets = part.cut_sets or CutSetDiagram(part.program, max(budget, DEFAULT_BUDGET), quiet)
        done.append(None)
        return part.cut_sets

    return in_parallel(minimise, parts)


def compile_cut_sets(evaluator: Evaluator, job: Job) -> list[tuple[CutSetDiagram, list[int]]]:
    """The top's cut sets, with the initiator of each root. One initiator's sequences are minimised together."""
    literals, graph = _by_initiator(evaluator.terms), evaluator.logic.graph
    with evaluator.lock:
        if evaluator.union_diagram.count > len(literals):
            unions = [graph.any_of(paths) for paths in literals.values()]
            evaluator.union_diagram = Diagram.compile(graph, unions, evaluator.effort, job, _each_alone(unions))
    initiators, parts = list(literals), evaluator.union_diagram.parts
    set_diagrams = zip(cut_sets_of(parts, evaluator.budget, job), parts, strict=True)
    return [(set_diagram, [initiators[row] for row in part.rows]) for set_diagram, part in set_diagrams]


def _each_alone(items: Sized) -> Groups:
    return [[row] for row in range(len(items))]


def compile_given(model: ModelData, top: str, cases: tuple[tuple[int, int], ...], job: Job, point: Point) -> Evaluator:
    """A term for each case of an initiator and an independent event: that any of the initiator's sequences happens,
    given that the event has occurred."""

    def make(logic: Logic, effort: Effort, job: Job) -> Evaluator:
        literals, graph = _by_initiator(logic.terms(top)), logic.graph
        terms = [Term(first, graph.given(graph.any_of(literals[first]), event)) for first, event in cases]
        return Evaluator(logic, terms, effort, job, _each_alone(terms))

    return _evaluator(model, ("given", top, cases), make, job, point)


def compile_nodes(
    model: ModelData, names: tuple[str, ...], top: str | None, flag_set: str, job: Job
) -> tuple[Diagram, list[int]]:
    """Each node's literal. With a top: each node and then its negation, alone and together with each term of the top.
    What does not fit a small budget is left out."""

    def build(logic: Logic) -> tuple[Diagram, list[int]]:
        literals, terms = [logic.after("", flag_set).literal(name) for name in names], logic.terms(top) if top else []
        if top:
            wholes = [TRUE, *(term.literal for term in terms)]
            literals = [
                logic.graph.all_of([literal ^ no, whole]) for literal in literals for no in (0, 1) for whole in wholes
            ]
        return Diagram.compile_some(logic.graph, literals, NODE_BUDGET, job), [term.initiator for term in terms]

    return remembered(model, ("nodes", names, top, flag_set), build, job)


def compile_frequencies(model: ModelData, names: tuple[str, ...], job: Job) -> tuple[Diagram, list[tuple[str, int]]]:
    """For nodes with frequencies beneath them: a root for each node and initiator. A node that can occur with none has
    no frequency, and is left out."""

    def build(logic: Logic) -> tuple[Diagram, list[tuple[str, int]]]:
        terms = [
            (name, term) for name in names if not logic.without_initiator(name) for term in logic.initiator_terms(name)
        ]
        diagram = Diagram.compile_some(logic.graph, [term.literal for _, term in terms] or [TRUE], NODE_BUDGET, job)
        return diagram, [(name, term.initiator) for name, term in terms]

    return remembered(model, ("frequencies", names), build, job)
