"""Expands gates, blocks, CCF groups, dependencies and sequences into one Boolean graph over independent events."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from copy import copy
from typing import NamedTuple

from ..._model import (
    Block,
    Gate,
    ModelData,
    ModelError,
    Ref,
    Sequence,
    basic_events,
    initiators_under,
    junction,
    listing,
    networks,
    post_order,
    sequences_of,
)
from ..._runtime import Job
from .graph import FALSE, TRUE, Graph

NO_INITIATOR = -1


class Term(NamedTuple):
    """The risk is the sum, over its terms, of the initiator's frequency times the probability of the literal."""

    initiator: int
    literal: int


class Logic:
    def __init__(self, model: ModelData, houses: Mapping[str, bool], job: Job) -> None:
        self.model = model
        self.job = job
        self.graph = Graph()
        self.basic_events = basic_events(model)
        self.made_of: dict[str, list[int]] = {}  # each of the model's events, with its independent events
        for index, basic in enumerate(self.basic_events):
            for owner in basic.owners:
                self.made_of.setdefault(owner, []).append(index)
        self._literal = {name: int(state) for name, state in houses.items()}
        self._literal |= {basic.name: FALSE for basic in self.basic_events if basic.kind == "initiator"}
        self._constants = dict(self._literal)
        self._after: dict[tuple[str, str], Logic] = {}
        self.held_states: dict[str, set[int]] = {}
        """What each dependent event is in the sequences of the top, where flag sets make that differ."""

    def after(self, initiator: str, flag_set: str = "") -> Logic:
        """The logic given that this initiator occurs, and no other does. In this one itself, none does."""
        under = initiators_under(self.model)
        initiator = "" if all(name in below for name, below in under.items()) else initiator
        if not initiator and not flag_set:
            return self
        if (key := (initiator, flag_set)) not in self._after:
            other = self._after[key] = copy(self)
            if flag_set:
                held = self.model.flag_set[flag_set].states
                other._literal = self._constants | {name: int(state) for name, state in held.items()}
            else:
                other._literal = {
                    name: known for name, known in self._literal.items() if initiator not in under.get(name, ())
                }
            other._literal |= {initiator: TRUE} if initiator else {}
        self._after[key].job = self.job
        return self._after[key]

    def conditions(self, sequence: Sequence) -> list[int]:
        """All that holds in a sequence, once its initiator has occurred."""
        return self.after(sequence.initiator, sequence.flag_set).refs(sequence.conditions)

    def initiator_terms(self, top: str) -> list[Term]:
        """For a gate or block with frequencies beneath it."""
        names = sorted(initiators_under(self.model)[top], key=lambda name: self.made_of[name])
        return [Term(self.made_of[name][0], self.after(name).literal(top)) for name in names]

    def without_initiator(self, top: str) -> list[str]:
        """The inputs through which a top that has frequencies beneath it can occur with none of them."""
        under, model = initiators_under(self.model), self.model
        if top not in under or self.literal(top) == FALSE:
            return []

        def open_inputs(name: str) -> list[str]:
            refs = model.inputs.get(name, ()) if name in under else ()
            return [ref.name for ref in refs if self.literal(ref.name) ^ ref.negated != FALSE]

        return [name for name in post_order([top], open_inputs) if not open_inputs(name)]

    def needing_two_initiators(self, top: str) -> list[str]:
        """The gates and blocks with a way to fail that takes two frequencies at once."""
        under, model, needing = initiators_under(self.model), self.model, []
        for name in post_order([top], lambda parent: [child for child in model.children(parent) if child in under]):
            row = model.gate.get(name) or model.block.get(name)
            if row and name in under:
                inputs = [ref.name for ref in model.inputs[name] if ref.name in under and not ref.negated]
                size, k = len(model.inputs[name]), row.k or 0
                is_any = row.type in ("or", "series", "xor", "nor") or k == (1 if row.type == "atleast" else size)
                if not is_any and len(inputs) > 1 and len({under[each] for each in inputs} | {under[name]}) > 1:
                    needing.append(name)
        return needing

    def literal(self, name: str) -> int:
        """True when the named event, gate or block has failed."""
        known = self._literal
        if name not in known:
            for node in post_order([name], lambda parent: () if parent in known else self.model.children(parent)):
                if node not in known:
                    known[node] = self._expand(node)
        return known[name]

    def refs(self, refs: Iterable[Ref]) -> list[int]:
        return [self.literal(ref.name) ^ ref.negated for ref in refs]

    def _expand(self, name: str) -> int:
        model, graph = self.model, self.graph
        if name in model.gate:
            return self._gate(model.gate[name])
        if name in model.block:
            return self._block(model.block[name])
        causes = [graph.variable(index) for index in self.made_of[name]]
        if name not in model.table_of:
            return graph.any_of(causes)
        cases = [graph.all_of(self.refs(row.given)) for row in model.table_of[name]]
        cases.append(graph.any_of(cases) ^ 1)  # for the event's own Value, where it has that cause too
        return graph.any_of([graph.all_of(pair) for pair in zip(cases, causes, strict=False)])

    def _gate(self, gate: Gate) -> int:
        graph, inputs = self.graph, self.refs(gate.inputs)
        if gate.type == "atleast":
            return graph.at_least(gate.k or 0, inputs)
        if gate.type == "xor":
            return graph.odd(inputs)
        plain = graph.all_of(inputs) if gate.type in ("and", "nand") else graph.any_of(inputs)
        return plain ^ (gate.type in ("not", "nand", "nor"))

    def _block(self, block: Block) -> int:
        graph = self.graph
        if block.type == "network":
            wires = [
                (junction(w.start), junction(w.end), self.literal(w.member) ^ 1 if w.member else TRUE, bool(w.one_way))
                for w in self.model.links_of[block.name]
            ]
            return graph.decided(*networks.works(block.name, wires, self.job)) ^ 1
        members = self.refs(block.members)
        if block.type == "bridge":
            a, b, c, d, e = members
            return graph.any_of([graph.all_of(cut) for cut in ((a, b), (c, d), (a, e, d), (b, e, c))])
        if block.type == "k-out-of-n":
            return graph.at_least(len(members) - (block.k or 0) + 1, members)
        return graph.any_of(members) if block.type == "series" else graph.all_of(members)

    def terms(self, top: str) -> list[Term]:
        """Sequences of one initiator that exclude each other become one term, in which their success branches cancel
        exactly. Sequences that may overlap stay apart, because their frequencies add."""
        sequences = sequences_of(self.model, top)
        if not sequences and top in initiators_under(self.model):
            if causes := self.without_initiator(top):
                raise ModelError(
                    f"'{top}' has frequencies beneath it, but can also occur with none of them, through "
                    f"{listing(causes)}. A probability and a frequency do not add; join each of these to a frequency "
                    "in an AND gate, or give it the Type frequency"
                )
            return self.initiator_terms(top)
        if not sequences:
            return [Term(NO_INITIATOR, self.literal(top))]
        bundles: dict[int, list[list[set[int]]]] = {}
        for sequence in sequences:
            self.job.check()
            conditions = set(self.conditions(sequence))
            opposite = {literal ^ 1 for literal in conditions}
            mine = bundles.setdefault(self.made_of[sequence.initiator][0], [])
            home = next((bundle for bundle in mine if not any(map(opposite.isdisjoint, bundle))), None)
            if home is None:
                mine.append([conditions])
            else:
                home.append(conditions)
        self._note_held_states(sequences)
        return [Term(initiator, _as_tree(self.graph, bundle)) for initiator, mine in bundles.items() for bundle in mine]

    def _note_held_states(self, sequences: list[Sequence]) -> None:
        model = self.model
        for sequence in sequences if model.table_of and model.flag_sets else ():
            after = self.after(sequence.initiator, sequence.flag_set)
            for name in post_order((ref.name for ref in sequence.conditions), model.children):
                if name in model.table_of and after.literal(name) > TRUE:
                    self.held_states.setdefault(name, set()).add(after.literal(name))

    def state_of(self, dependent: str) -> int:
        """The literal that its measures are conditioned on."""
        states = self.held_states.get(dependent, set())
        return min(states) if len(states) == 1 else self.literal(dependent)

    @property
    def ambiguous(self) -> list[str]:
        """Dependent events that are not one event in all sequences, and so have no conditional risk."""
        return [name for name, states in self.held_states.items() if len(states) > 1]


def _as_tree(graph: Graph, sequences: list[set[int]]) -> int:
    """That one of the sequences happens, nested as their event tree is, so that each branch is written once."""
    groups, forks = [sequences], []
    for group in groups:
        common = set.intersection(*group)
        asked = set.intersection(*({literal >> 1 for literal in conditions - common} for conditions in group))
        forks.append((common, len(groups) if asked else 0))
        if asked:
            first = 2 * min(asked)
            groups += [
                [conditions - common for conditions in group if side in conditions] for side in (first, first + 1)
            ]
    literals = [TRUE] * len(groups)
    for index, (common, fork) in reversed(list(enumerate(forks))):
        branches = (
            literals[fork : fork + 2] if fork else [graph.all_of(conditions - common) for conditions in groups[index]]
        )
        literals[index] = graph.all_of([*common, graph.any_of(branches)])
    return literals[0]
