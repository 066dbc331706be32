"""Writes a model as Open-PSA, with the same risk, and says what the format could not hold."""

from __future__ import annotations

from collections.abc import Container, Iterable
from dataclasses import replace
from xml.etree.ElementTree import Element, indent, tostring

import numpy as np

from ..._analysis import problems_of
from ..._model import (
    SETTINGS,
    SHEETS,
    Event,
    ModelData,
    ModelError,
    Ref,
    Sequence,
    Settings,
    basic_events,
    candidates,
    choose_top,
    data_row,
    errors_in,
    initiators_under,
    junction,
    listing,
    networks,
    require_usable,
    risk_unit,
    timed_rows,
    timed_type,
    unequal_groups,
)
from ..._runtime import Job
from .write_courses import Causes, causes_of_event, causes_of_made
from .write_elements import Identifiers, annotations_of, joined_by
from .write_values import ValueWriter, node


class _Failures:
    """Takes the logic of a network working, and writes the gates of its failing: `and` and `or` change places."""

    def __init__(self, writer: _Writer, stem: str) -> None:
        self.writer, self.stem = writer, stem
        self.names = ["", ""]  # by literal; 0 and 1 are the constants

    def literal(self, name: str) -> int:
        self.names.append(name)
        return len(self.names) - 1

    def _gate(self, tag: str, literals: Iterable[int], decisive: int) -> int:
        open_literals = [literal for literal in dict.fromkeys(literals) if literal != 1 - decisive]
        if decisive in open_literals or len(open_literals) < 2:
            return decisive if decisive in open_literals else open_literals[0] if open_literals else 1 - decisive
        name, inputs = (
            self.writer.nodes.fresh(self.stem),
            dict.fromkeys(self.names[literal] for literal in open_literals),
        )
        self.writer.tree.append(node("define-gate", joined_by(tag, [node("event", name=n) for n in inputs]), name=name))
        return self.literal(name)

    def all_of(self, literals: Iterable[int]) -> int:
        return self._gate("or", literals, 0)

    def any_of(self, literals: Iterable[int]) -> int:
        return self._gate("and", literals, 1)


class _Writer:
    def __init__(self, model: ModelData) -> None:
        self.model, self.lost = model, dict[str, dict[str, None]]()
        self.nodes = Identifiers([*model.event, *model.gate, *model.block, *(group.name for group in model.ccf_groups)])
        self.parameters, self.sequences = Identifiers(model.parameter), Identifiers(model.sequence)
        self.values = ValueWriter(model, self.parameters, self.lose)
        self.tree, self.data = node("define-fault-tree", name=self.nodes.fresh("Logic")), node("model-data")
        inputs = {ref.name for refs in model.inputs.values() for ref in refs}
        self.occurs = {
            e.name: self.nodes.fresh(f"{e.name}-occurs")
            for e in model.events
            if e.type == "frequency" and e.name in inputs
        }
        """What stands for a node as an input. For a frequency, that is a house event that its own event tree sets."""
        self.data.extend(
            node("define-house-event", node("constant", value="false"), name=name) for name in self.occurs.values()
        )

        self.holders: dict[tuple[str, bool], str] = {}
        """For each state that a flag set holds a node in, the house event that its sequences set."""
        used = {sequence.flag_set for sequence in model.sequences}
        for name, state in (held for flags in model.flag_sets if flags.name in used for held in flags.states.items()):
            self.make_holdable(name, state)

    def make_holdable(self, name: str, state: bool) -> None:
        if (name, state) not in self.holders:
            house = self.holders[name, state] = self.nodes.fresh(f"{name}-held-{str(state).lower()}")
            self.data.append(node("define-house-event", node("constant", value="false"), name=house))
            is_held, gate = node("event", name=house), self.nodes.fresh(f"{name}-unless-held")
            formula = (
                node("or", self.ref(Ref(name)), is_held)
                if state
                else node("and", self.ref(Ref(name)), node("not", is_held))
            )
            self.tree.append(node("define-gate", formula, name=gate))
            self.occurs[name] = gate
            self.lose("Open-PSA has no flag sets, so sequences set house events that hold these", name)

    def lose(self, what: str, name: str) -> None:
        self.lost.setdefault(what, {})[name] = None

    def ref(self, ref: Ref) -> Element:
        used = node("event", name=self.occurs.get(ref.name) or self.nodes(ref.name))
        return node("not", used) if ref.negated else used

    def formula(self, kind: str, refs: Iterable[Ref], k: int = 0) -> Element:
        parts = [self.ref(ref) for ref in dict.fromkeys(refs)]
        if kind == "atleast":
            return (
                node("atleast", *parts, min=str(k))
                if 1 < k < len(parts)
                else joined_by("or" if k == 1 else "and", parts)
            )
        while kind == "xor" and len(parts) > 2:  # SCRAM's takes two
            parts = [joined_by("xor", parts[first : first + 2]) for first in range(0, len(parts), 2)]
        return node("not", parts[0]) if kind in ("not", "nand", "nor") and len(parts) == 1 else joined_by(kind, parts)

    def gate(self, name: str, formula: Element, description: str) -> None:
        self.tree.append(node("define-gate", *annotations_of(description), formula, name=self.nodes(name)))

    def logic(self) -> None:
        model = self.model
        for gate in model.gates:
            self.gate(gate.name, self.formula(gate.type, gate.inputs, gate.k or 0), gate.description)
        for block in model.blocks:
            self.lose("Open-PSA has no block diagrams, so these are written as fault trees", block.name)
            members = block.members
            if block.type == "network":
                formula = self.network(block.name)
            elif block.type == "bridge":
                formula = node(
                    "or",
                    *(
                        self.formula("and", (members[index] for index in cut))
                        for cut in ((0, 1), (2, 3), (0, 4, 3), (1, 4, 2))
                    ),
                )
            else:
                kind = {"series": "or", "parallel": "and"}.get(block.type, "atleast")
                formula = self.formula(kind, members, len(members) - (block.k or 0) + 1)
            self.gate(block.name, formula, block.description)
        made = [basic for basic in basic_events(model) if basic.kind == "conditional"]
        for name, table in model.table_of.items():
            self.lose("Open-PSA has no dependent events, so these are written as logic over one event a case", name)
            cases = [self.formula("and", row.given) for row in table]
            cases.append(node("not", joined_by("or", cases.copy())))
            case_events = [basic for basic in made if basic.owners == (name,)]
            for basic in case_events:
                given = (
                    self.values.within(self.values.cell(model.dependencies[basic.row].value), 1)
                    if basic.row >= 0
                    else self.values.probability(model.event[name])
                )
                self.data.append(
                    node(
                        "define-basic-event",
                        *annotations_of(basic.name),
                        self.values.element(given),
                        name=self.nodes(basic.name),
                    )
                )
            ways = [
                node("and", case, self.ref(Ref(basic.name))) for case, basic in zip(cases, case_events, strict=False)
            ]
            self.gate(name, joined_by("or", ways), model.event[name].description)

    def network(self, name: str) -> Element:
        failures = _Failures(self, f"{name}-part")
        wires = [
            (
                junction(w.start),
                junction(w.end),
                failures.literal(self.occurs.get(w.member) or self.nodes(w.member)) if w.member else 1,
                bool(w.one_way),
            )
            for w in self.model.links_of[name]
        ]
        table, inputs = networks.works(name, wires, Job())
        works = table.as_gates(failures, inputs)
        if works > 1:
            return node("event", name=failures.names[works])
        never = self.nodes.fresh(f"{name}-never")
        self.data.append(node("define-house-event", node("constant", value="false"), name=never))
        return node("event", name=never)

    def event(self, event: Event) -> None:
        related = "" if event.safety_related is None else str(event.safety_related).lower()
        if event.type == "house":
            self.values.freeze(event.name, event.value)
            state = node("constant", value=str(bool(self.values.values.value(event))).lower())
            self.data.append(
                node("define-house-event", *annotations_of(event.description), state, name=self.nodes(event.name))
            )
        elif event.name in self.model.group_of or event.name in self.model.table_of:
            if event.component or event.system or related or (event.description and event.name in self.model.group_of):
                self.lose(
                    "CCF members and dependent events lose their component and system, and members their description",
                    event.name,
                )
        elif event.type != "frequency":
            notes = annotations_of(
                event.description, component=event.component, system=event.system, safety_related=related
            )
            is_timed = self.values.is_over_time and timed_type(self.model, event)
            causes = causes_of_event(self.values, event) if is_timed else {"": self.values.probability(event)}
            self.basic_event(event.name, causes, notes)

    def basic_event(self, name: str, causes: Causes, notes: list[Element]) -> None:
        """With several causes, it is a gate over one event for each."""
        names = [self.nodes.fresh(f"{name}-{cause}") for cause in causes] if len(causes) > 1 else [self.nodes(name)]
        for part, tree in zip(names, causes.values(), strict=True):
            self.data.append(node("define-basic-event", *notes, self.values.element(tree), name=part))
        if len(causes) > 1:
            self.gate(name, node("or", *(node("event", name=part) for part in names)), "")

    def group_as_logic(self, row: int, timed: Container[int]) -> None:
        group = self.model.ccf_groups[row]
        made = {
            place: each for place, each in enumerate(basic_events(self.model)) if each.kind == "ccf" and each.row == row
        }
        why = (
            "shares out probabilities, not rates" if any(place in timed for place in made) else "has only like members"
        )
        self.lose(
            f"Open-PSA's CCF {why}, so these groups are written as logic over events with point values", group.name
        )
        for place, basic in made.items():
            causes: Causes = (
                causes_of_made(self.values, basic)
                if place in timed
                else {"": float(self.values.values.basic(basic)[0])}
            )
            self.basic_event(basic.name, causes, annotations_of(basic.name))
        for member in group.members:
            self.gate(
                member, self.formula("or", (Ref(basic.name) for basic in made.values() if member in basic.owners)), ""
            )

    def consequences(self) -> list[Element]:
        """For the end states that include others."""
        elements, written = [], dict[str, str]()
        for state in (state for state in self.model.end_states if state.includes):
            sequences = self.model.sequences_to.get(state.name, [])
            for sequence in (sequence for sequence in sequences if sequence.name not in written):
                written[sequence.name] = self.sequences.fresh(f"{sequence.name}-consequence")
                parts = (
                    node("initiating-event", name=self.nodes(sequence.initiator)),
                    node("sequence", name=self.sequences(sequence.name)),
                )
                elements.append(node("define-consequence", *parts, name=written[sequence.name]))
            members = (node("consequence", name=written[sequence.name]) for sequence in sequences)
            self.lose("SCRAM reads no consequence groups, as which these end states are written", state.name)
            elements.append(node("define-consequence-group", *members, name=state.name))
        return elements

    def groups(self) -> list[Element]:
        elements, events = [], basic_events(self.model)
        timed = timed_rows(self.model) if self.values.is_over_time else {}
        over_time = {events[place].row for place in timed if events[place].kind == "ccf"}
        for row, group in enumerate(self.model.ccf_groups):
            if row in over_time or row in unequal_groups(self.model):
                self.group_as_logic(row, timed)
                continue
            kind, total, factors = self.values.group(group)
            first = len(group.members) - len(factors) + 1
            levels = [
                node("factor", self.values.element(f), level=str(level)) for level, f in enumerate(factors, start=first)
            ]
            members = node("members", *(node("basic-event", name=self.nodes(member)) for member in group.members))
            parts = members, node("distribution", self.values.element(total)), node("factors", *levels)
            name = self.nodes.fresh(group.name) if self.model.is_node(group.name) else self.nodes(group.name)
            elements.append(node("define-CCF-group", *annotations_of(group.description), *parts, name=name, model=kind))
        return elements

    def event_tree(self, initiator: Event) -> list[Element]:
        """One fork with a path for each sequence. The frequency goes in a parameter that an attribute names."""
        self.lose(
            "Open-PSA has no frequencies: RiskWorth reads these back, but SCRAM's results are per occurrence",
            initiator.name,
        )
        name, sequences = self.nodes(initiator.name), [s for s in self.model.sequences if s.initiator == initiator.name]
        frequency = self.values.as_parameter(
            self.values.value_of(data_row(self.model, initiator)), f"{initiator.name}-frequency"
        )
        notes = annotations_of(
            initiator.description,
            frequency=self.parameters(frequency),
            component=initiator.component,
            system=initiator.system,
        )
        if not sequences:
            return [node("define-initiating-event", *notes, name=name)]
        tree, paths, ends = self.nodes.fresh(f"{name}-tree"), [], []
        for sequence in sequences:
            end = self.sequences(sequence.name)
            ends.append(
                node("define-sequence", *annotations_of(sequence.description, end_state=sequence.end_state), name=end)
            )
            collected = (node("collect-formula", self.ref(ref)) for ref in dict.fromkeys(sequence.conditions))
            held = self.model.flag_set[sequence.flag_set].states.items() if sequence.flag_set else ()
            flags = (node("set-house-event", node("constant", value="true"), name=self.holders[each]) for each in held)
            paths.append(node("path", *flags, *collected, node("sequence", name=end), state=end))
        house = [self.occurs[initiator.name]] if initiator.name in self.occurs else []
        occurs = [node("set-house-event", node("constant", value="true"), name=name) for name in house]
        start = node("initial-state", *occurs, node("fork", *paths, functional_event="Outcome"))
        return [
            node("define-initiating-event", *notes, name=name, event_tree=tree),
            node("define-event-tree", node("define-functional-event", name="Outcome"), *ends, start, name=tree),
        ]

    def document(self) -> Element:
        model, settings = self.model, self.model.settings
        self.logic()
        for event in model.events:
            self.event(event)
        parts = [part for event in model.events if event.type == "frequency" for part in self.event_tree(event)]
        groups = self.groups()
        parts += [*self.consequences(), *[self.tree] * bool(len(self.tree)), *groups, self.data]
        written: set[str] = set()
        while waiting := [
            name for name in self.values.parameters if name not in written
        ]:  # writing one may add another
            for name in waiting:
                notes = annotations_of(model.parameter[name].description if name in model.parameter else "")
                self.data.append(
                    node(
                        "define-parameter",
                        *notes,
                        self.values.element(self.values.parameters[name]),
                        name=self.parameters(name),
                    )
                )
            written.update(waiting)
        for key in ("scenarios", "options", "correlations", "end_states", "measures"):
            if model.sheet(key):
                self.lose("These sheets cannot be held", SHEETS[key].title)
        if unit := risk_unit(model):
            self.lose("Frequencies are written as bare numbers, in the unit", unit.name)
        if sourced := [row.name for row in (*model.events, *model.parameters) if row.source]:
            self.lose("The Source cannot be held", listing(sourced))
        held = {"risk_basis": "average", "mission_time": repr(model.mission_hours)} if self.values.is_over_time else {}
        if held:
            self.lose("Other programs must be told the mission time, in hours", held["mission_time"])
        for column in SETTINGS.columns[3:]:
            if column.key not in held and getattr(settings, column.key) != getattr(Settings(), column.key):
                what = (
                    "The mission time is written into each event"
                    if column.key == "mission_time"
                    else "These settings cannot be held"
                )
                self.lose(what, column.title)
        top = settings.top or (choose_top(model)[0] if self.holders else "")  # holders leave spare gates behind
        top = (
            self.nodes(top)
            if model.is_node(top)
            else self.sequences(top)
            if top in model.sequence and top not in model.sequences_to
            else top
        )
        for names, is_defined in (
            (self.nodes, model.is_node),
            (self.parameters, model.parameter.__contains__),
            (self.sequences, model.sequence.__contains__),
        ):
            for old, new in names.given.items():
                if old != new and is_defined(old):
                    self.lose("These names are not legal in Open-PSA and were changed", f"'{old}' to {new}")
        return node("opsa-mef", *annotations_of(settings.description, top=top, title=settings.name, **held), *parts)


def _with_sequences_for_frequencies(model: ModelData) -> ModelData:
    """Open-PSA's frequencies start event trees. So a top with some beneath it becomes an end state, with a sequence
    for each."""
    under, top = initiators_under(model), model.settings.top or choose_top(model)[0]
    tops = [name for name in dict.fromkeys([top, *candidates(model)]) if name in under]
    sequences = [
        Sequence(name=f"{name} after {initiator}", initiator=initiator, failed=(Ref(name),), end_state=f"{name} in all")
        for name in tops
        for initiator in sorted(under[name])
    ]
    settings = replace(model.settings, top=f"{top} in all") if top in tops else model.settings
    return replace(model, settings=settings, sequences=(*model.sequences, *sequences))


def mef_bytes(model: ModelData) -> tuple[bytes, list[str]]:
    whole, (model, _) = model, require_usable(model, None)
    if not (model.gates or model.blocks or model.sequences):
        raise ModelError("Open-PSA holds logic, and this model has none; save it as .riskworth or .xlsx")
    with np.errstate(all="ignore"):
        has_frequency_gates = any(name not in model.event for name in initiators_under(model))
        if has_frequency_gates and (errors := errors_in(problems_of(model))):
            raise ModelError(errors)
        writer = _Writer(_with_sequences_for_frequencies(model) if has_frequency_gates else model)
        if valueless := [name for name in whole.event if name not in model.event]:
            writer.lose("These have no value, and are left out with the gates that rest on them", listing(valueless))
        root = writer.document()
    indent(root)
    return tostring(root, "utf-8", xml_declaration=True) + b"\n", [
        f"{what}: {listing(names)}." for what, names in writer.lost.items()
    ]
