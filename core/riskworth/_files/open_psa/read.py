"""Reads Open-PSA Model Exchange Format files as one model."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from ..._model import CcfGroup, Event, Gate, Parameter, Quantity
from ..collector import Collector
from .alignments import read_alignment
from .event_trees import EventTreeReader
from .formulas import FormulaReader
from .includes import ROOTS, Includes
from .scope import Definition, Names, Refusal, Scope, noting, only_child, part_of, truth, unsupported
from .substitutions import constrain, read_constraint
from .values import ValueReader, number_in, value_columns
from .xml_tree import Element

CCF_MODELS = {"beta-factor": "beta", "MGL": "mgl", "alpha-factor": "alpha", "phi-factor": "phi"}
_NODES = ("define-gate", "define-basic-event", "define-house-event")
_EVENT_TREE_ITEMS = (
    "define-initiating-event",
    "define-event-tree",
    "define-rule",
    "define-consequence",
    "define-consequence-group",
)


class _Reader:
    def __init__(self, out: Collector) -> None:
        self.out = out
        self.nodes, self.parameters, self.groups = Names(out.notes), Names(out.notes), Names(out.notes)
        self.values, self.formulas = ValueReader(self.parameters, out.notes), FormulaReader(out, self.nodes)
        self.definitions: list[Definition] = []
        self.event_tree_items: list[Element] = []
        self.alignments: list[Element] = []
        self.substitutions: list[tuple[Element, Scope]] = []
        self.member_names: dict[Element, str] = {}

    def declare(self, container: Element, scope: Scope, private: bool) -> None:
        for element in container.content:
            role = element.attributes.get("role", "private" if private else "public")
            hidden = role == "private" and bool(scope)
            with noting(self.out.notes):
                if element.tag.startswith("define-") and not element.name:
                    raise Refusal(element, f"<{element.tag}> has no name; add one")
                if element.tag in _NODES:
                    self.definitions.append(self.nodes.define(element, scope, hidden))
                elif element.tag == "define-parameter":
                    self.definitions.append(self.parameters.define(element, scope, hidden))
                elif element.tag == "define-CCF-group":
                    self.definitions.append(self.groups.define(element, scope, hidden))
                    for member in part_of(element, "members").content:
                        self.member_names[member] = self.nodes.define(member, scope, hidden).name
                elif element.tag in ("define-fault-tree", "define-component"):
                    self.declare(element, (*scope, element.name), role == "private")
                elif element.tag == "model-data":
                    self.declare(element, scope, False)
                elif element.tag in _EVENT_TREE_ITEMS:
                    self.event_tree_items.append(element)
                elif element.tag == "define-alignment":
                    self.alignments.append(element)
                elif element.tag == "define-substitution":
                    self.substitutions.append((element, scope))
                else:
                    raise unsupported(element, "remove it, or build its effect into the logic")

    def define(self) -> None:
        out = self.out
        described = {d.name for d in self.definitions if d.element.tag == "define-basic-event"}
        readers = {
            "define-gate": ("gates", "inputs", Gate, self.gate),
            "define-basic-event": ("events", "value", Event, self.event),
            "define-house-event": ("events", "value", Event, self.house),
            "define-parameter": ("parameters", "value", Parameter, self.parameter),
        }
        for definition in self.definitions:
            element = definition.element
            if element.tag in readers:
                sheet, column, row, read = readers[element.tag]
                columns: dict[str, Any] = {"type": "or"} if row is Gate else {}
                before = len(out.notes)
                with noting(out.notes):
                    columns = read(definition)
                out.blame(before, sheet, column)
                out.add(sheet, row(name=definition.name, description=element.label, **columns), element.place)
        for definition in self.definitions:
            if definition.element.tag == "define-CCF-group":
                with noting(out.notes):
                    self.group(definition, described)
        houses = {event.name for event in out.rows["events"] if event.type == "house"}
        for alignment in self.alignments:
            with noting(out.notes):
                read_alignment(alignment, self.formulas, out)
        for alignment in self.alignments[1:]:
            message = f"'{alignment.name}' is taken to be independent of the other alignments; join them if it is not"
            out.notes.append(alignment.problem(message, "warning"))
        events = {d.name: d for d in self.definitions if d.element.tag == "define-basic-event"}
        trees = EventTreeReader(out, self.formulas, self.values, self.event_tree_items, houses, events)
        for initiator in trees.initiators:
            with noting(out.notes):
                trees.read(initiator)
        trees.finish()
        constraints, logic = [], houses | {gate.name for gate in out.rows["gates"]}
        for element, scope in self.substitutions:
            with noting(out.notes):
                constraints.append(read_constraint(element, scope, self.formulas, logic))
        if constraints:
            constrain(constraints, self.formulas, out)

    def gate(self, definition: Definition) -> dict[str, Any]:
        kind, inputs, k = self.formulas.logic(only_child(definition.element), definition.scope, definition.name)
        return {"type": kind, "inputs": tuple(inputs), "k": k}

    def event(self, definition: Definition) -> dict[str, Any]:
        element = definition.element
        related = {"true": True, "false": False}.get(element.attribute("safety-related"))
        columns = {"component": element.attribute("component"), "system": element.attribute("system")}
        if element.content:
            columns |= self.values.event_columns(self.values.tree(only_child(element), definition.scope))
        return columns | {"safety_related": related}

    def house(self, definition: Definition) -> dict[str, Any]:
        element = definition.element
        if element.content and only_child(element).tag not in ("constant", "bool"):
            raise unsupported(element.content[0], "give a house event a <constant>")
        return {"type": "house", "value": bool(element.content) and truth(element.content[0])}

    def parameter(self, definition: Definition) -> dict[str, Any]:
        if definition.element.attributes.get("unit") in ("years", "years-1", "fit"):
            self.values.unit_warning(definition.element)
        return value_columns(self.values.tree(only_child(definition.element), definition.scope))

    def group(self, definition: Definition, described: set[str]) -> None:
        element, scope = definition.element, definition.scope
        members = {member: self.member_names[member] for member in part_of(element, "members").content}
        columns = self.values.event_columns(self.values.tree(only_child(part_of(element, "distribution")), scope))
        for member, name in members.items():
            if name in described:
                message = f"'{name}' is defined both as a basic event and by the CCF group '{element.name}'; delete one"
                self.out.notes.append(member.problem(message))
            else:
                self.out.add("events", Event(name=name, **columns), member.place)
        model = CCF_MODELS.get(element.attributes.get("model", ""))
        if model is None:
            asked = element.attributes.get("model", "")
            raise Refusal(
                element, f"the CCF model '{asked}' of '{element.name}' is not supported; use {', '.join(CCF_MODELS)}"
            )
        factors: dict[int, Quantity] = {}
        first = level = {"alpha": 1, "phi": 1, "mgl": 2, "beta": len(members)}[model]
        held = [c for child in element.content for c in (child.content if child.tag == "factors" else [child])]
        for factor in (child for child in held if child.tag == "factor"):
            text = factor.attributes.get("level", str(level)).strip()
            level = first if model == "beta" else int(text) if text.isdecimal() and len(text) < 6 else 0
            if level in factors or not first <= level <= len(members):
                raise Refusal(factor, f"'{element.name}' cannot take a factor at level {text}; correct the levels")
            factors[level] = self.values.quantity(factor, scope)
            level += 1
        if factors and (highest := max(factors)) < len(members):
            message = (
                f"'{element.name}' has no factor above level {highest}, so no more members than that fail together"
            )
            self.out.notes.append(element.problem(f"{message}; add the higher levels if they can", "warning"))
            factors |= dict.fromkeys(range(highest + 1, len(members) + 1), 0.0)
        row = CcfGroup(
            name=definition.name,
            model=model,
            members=tuple(members.values()),
            factors=tuple(factors.get(k) for k in range(first, len(members) + 1)),
            description=element.label,
        )
        self.out.add("ccf_groups", row, element.place)


def read_mef(paths: list[Path], out: Collector) -> None:
    reader, includes = _Reader(out), Includes()
    for root in filter(None, map(includes.read, paths)):
        if root.tag not in ROOTS:
            out.notes.append(
                root.problem(f"this is not an Open-PSA model: it starts with <{root.tag}>, not <opsa-mef>")
            )
            continue
        reader.declare(root, (), False)
        for key, value in (
            ("name", root.attribute("title") or root.name),
            ("description", root.label),
            ("top", root.attribute("top")),
            ("risk_basis", root.attribute("risk-basis")),
        ):
            if value:
                out.set(key, value, root.place)
        if hours := root.attribute("mission-time"):
            with noting(out.notes):
                out.set("mission_time", number_in(root, hours), root.place)
    reader.define()
    if (user := reader.values.uses_mission_time) and "mission_time" not in out.settings:
        message = (
            "Open-PSA files hold no mission time, so 8760 h is used; set another in the model, or with --mission-time"
        )
        out.notes.append(user.problem(message, "warning"))
