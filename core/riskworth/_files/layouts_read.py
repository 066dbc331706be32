"""Reads tables in other layouts as a model, by the mapping that the user has confirmed."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from .._model.edits import fresh_name
from .._model.model import ModelData
from .._model.names import folded
from .._model.problems import Place, Problem
from .._model.rows import Block, Event, Gate, Link, Measure, Parameter, Ref
from .._model.schema import EVENT_TYPES, SHEETS, Column
from . import units
from .cells import CellError, Habits, as_text, is_number, parse_cell, parse_choice, squeezed
from .collector import Collector
from .doubts import event_doubts, spills
from .grids import is_blank, letter
from .headers import Heading, heading, with_unit
from .layouts import ROLES, Mapping, Piece, gate_type
from .sheets_read import expand_vote

_PLAIN_EVENTS = ("", "be", "b", "e", "event", "leaf", "undeveloped", "component", "block", "primary", "basicnode")
_TERMINALS = ("in", "out", "input", "output", "start", "end", "source", "sink", "target")

Record = tuple[dict[str, Any], Place]


def _heading(role: str, column: Column, title: Any) -> Heading:
    """What a title says of the column that it is mapped to, even a title that is none of ours."""
    sheet, unit = SHEETS.get(role, SHEETS["events"]), units.split_unit(as_text(title))[1]
    found = heading(sheet, title)
    if found and found.column.key == column.key:
        return found
    return with_unit(sheet, Heading(column), unit if units.is_unit(unit) else "")


def _event_type(kind: str, implied: str) -> str:
    kind = implied if squeezed(kind) in _PLAIN_EVENTS else parse_choice(SHEETS["events"].column["type"], kind)
    return implied if kind == EVENT_TYPES[0] else kind


def _records(piece: Piece, mapping: Mapping, names: set[str], out: Collector) -> list[Record]:
    columns, grid = ROLES[mapping.role][1], piece.grid
    used = {at: columns[key] for at, key in enumerate(mapping.columns) if key in columns}
    letters = {column.key: letter(piece.left + at) for at, column in reversed(used.items())}
    rows = {number: cells for number, cells in piece.rows.items() if number > mapping.header}
    habits, titles = Habits(semicolons=grid.separator == ";"), piece.rows.get(mapping.header, [])
    habits.learn(
        cells[at]
        for cells in rows.values()
        for at in used
        if at < len(cells) and used[at].kind in ("quantity", "number")
    )
    headings = {at: _heading(mapping.role, used[at], titles[at]) for at in used if at < len(titles)}
    stated = {at: found.value_unit for at, found in headings.items() if found.value_unit}
    for at in (at for at, found in headings.items() if found.unit):
        where = Place(grid.file, mapping.header, grid.title, {"": letter(piece.left + at)}).describe()
        out.notes.append(
            Problem(f"the unit '{headings[at].unit}' is not converted; convert the numbers first", place=where)
        )
    records = []
    for number, cells in rows.items():
        fields: dict[str, Any] = {}
        for at, column in used.items():
            cell = cells[at] if at < len(cells) else None
            if is_blank(cell):
                continue
            text = as_text(cell)
            is_event = mapping.role == "nodes" and not gate_type(fields.get("type", ""))
            if (
                is_event
                and column.key in ("type", "inputs")
                and "value" not in mapping.columns
                and is_number(text)
                and (column.key == "type" or "type" in fields)
            ):
                column = columns["value"]  # as in "B1,0.01" or "B1,Basic,0.01"
            elif column.kind in ("inputs", "names") and isinstance(cell, str):
                cell = re.sub(r"[*&∧·]|\s+AND\s+", ",", text.strip("{}[]()")) if mapping.role == "cutsets" else text
                cell = re.sub(r"(?<!\bnot)\s+", ",", cell, flags=re.I) if mapping.spaces else cell
                cell = re.sub(r"(^|[,;]\s*)[/~!]", r"\1not ", cell)
            try:
                content = parse_cell(column, cell, habits)
            except CellError as error:
                out.notes.append(
                    Problem(
                        str(error), place=Place(grid.file, number, grid.title, {"": letter(piece.left + at)}).describe()
                    )
                )
                continue
            fields[column.key] = (*fields.get(column.key, ()), *content) if isinstance(content, tuple) else content
            if at in headings and headings[at].implies and column.key == "value":
                fields["implied"] = headings[at].implies
        doubts = list(spills(grid, number, used, Habits(nodes=names), piece.left)) if mapping.header else []
        if mapping.role == "nodes" and not gate_type(fields.get("type", "")):
            filled = {at: (used[at], cells[at]) for at in used if at < len(cells) and not is_blank(cells[at])}
            kind = _event_type(fields.get("type", ""), fields.get("implied", "probability"))
            doubts += event_doubts(fields, kind, filled, stated)
        for at, message, severity in doubts:
            where = Place(grid.file, number, grid.title, {"": letter(piece.left + at)}).describe()
            out.notes.append(Problem(message, severity, place=where))
        if fields:
            records.append((fields, Place(grid.file, number, grid.title, letters)))
    return records


class _Reader:
    def __init__(self) -> None:
        self.out = Collector()
        self.nodes: dict[str, Record] = {}
        self.inputs: dict[str, list[Ref]] = {}
        self.mentioned: dict[str, Place] = {}

    def feed(self, gate: str, refs: tuple[Ref, ...], place: Place) -> None:
        self.inputs.setdefault(gate, []).extend(refs)
        for name in (gate, *(ref.name for ref in refs)):
            self.mentioned.setdefault(name, place)

    def node(self, fields: dict[str, Any], place: Place) -> None:
        """A node may have several rows, one for each parent or input, so long as they agree."""
        name = fields.pop("name", "")
        if not name:
            self.out.notes.append(
                Problem("this row has no name; fill it in or delete the row", place=place.describe("name"))
            )
            return
        if inputs := fields.pop("inputs", ()):
            self.feed(name, inputs, place)
        for parent in fields.pop("parent", ()):
            if parent not in ("-", "0") or parent in self.nodes:
                self.feed(parent, (Ref(name),), place)
        known = self.nodes.setdefault(name, ({}, place))[0]
        for key, content in fields.items():
            if content is not None and known.setdefault(key, content) != content:
                self.out.notes.append(
                    Problem(f"'{name}' has another {key} in an earlier row; make them agree", place=place.describe(key))
                )

    def cut_sets(self, records: list[Record]) -> None:
        taken = {*self.nodes, *(ref.name for fields, _ in records for ref in fields["inputs"])}
        top, stem = "TOP" if "TOP" not in taken else fresh_name(taken, "TOP"), "CS"
        while any(name.startswith(stem) for name in taken):
            stem += "_"
        for number, (fields, place) in enumerate(records, start=1):
            self.node({"name": f"{stem}{number}", "type": "and", "inputs": fields["inputs"], "parent": (top,)}, place)
        self.node({"name": top, "type": "or"}, records[0][1])

    def flow(self, records: list[Record]) -> None:
        """Blocks are the nodes here, so each becomes a link between two junctions of its own."""
        pairs = [(fields.get("start", ""), fields.get("end", ""), place) for fields, place in records]
        places = {name: place for a, b, place in reversed(pairs) for name in (a, b)}
        top = "SYSTEM" if "SYSTEM" not in places else fresh_name(places, "SYSTEM")
        self.out.add("blocks", Block(name=top, type="network"), records[0][1])
        starts, ends = {a for a, _, _ in pairs}, {b for _, b, _ in pairs}
        if len(places.keys() - ends) > 1 or len(places.keys() - starts) > 1:
            self.out.warn(
                records[0][1].file,
                "every block that nothing leads to is joined to the input, and every one that "
                "leads nowhere to the output",
            )
        for name, place in reversed(places.items()):
            terminal = name.casefold() in _TERMINALS and "value" not in self.nodes.get(name, ({},))[0]
            if terminal:
                self.nodes.pop(name, None)
            else:
                self.mentioned.setdefault(name, place)
            first, last = f"{name} in" if name in ends else "in", f"{name} out" if name in starts else "out"
            self.out.add(
                "links", Link(network=top, start=first, end=last, member="" if terminal else name, one_way=True), place
            )
        for a, b, place in pairs:
            self.out.add("links", Link(network=top, start=f"{a} out", end=f"{b} in", one_way=True), place)

    def finish(self) -> None:
        spelt = {folded(name): name for name in self.nodes}
        for name, place in self.mentioned.items():
            if folded(name) not in spelt:
                self.nodes[name] = {}, place
            elif name not in self.nodes and name in self.inputs:
                self.inputs.setdefault(spelt[folded(name)], []).extend(self.inputs.pop(name))
        for name, (fields, place) in self.nodes.items():
            kind, implied = fields.pop("type", ""), fields.pop("implied", "probability")
            if name in self.inputs or gate_type(kind):
                own: dict[str, Any] = {
                    "type": gate_type(kind) or kind,
                    "inputs": tuple(self.inputs.get(name, ())),
                    "k": fields.get("k"),
                }
                try:
                    expand_vote(SHEETS["gates"], own)
                except CellError as error:
                    self.out.notes.append(Problem(f"'{name}': {error}", place=place.describe("type")))
                self.out.add("gates", Gate(name=name, description=fields.get("description", ""), **own), place)
            else:
                fields.pop("k", None)
                self.out.add("events", Event(name=name, type=_event_type(kind, implied), **fields), place)


def read_mapped(tables: list[tuple[Piece, Mapping]], risk: float | None = None) -> ModelData:
    """Cells that cannot be read are errors among the model's notes. Events that are only mentioned get no value."""
    reader = _Reader()
    out = reader.out
    records: dict[str, list[Record]] = {role: [] for role in ROLES}
    names = {
        folded(as_text(cell))
        for piece, mapping in tables
        for number, cells in piece.rows.items()
        for key, cell in zip(mapping.columns, cells, strict=False)
        if key == "name" and number > mapping.header
    }
    for piece, mapping in tables:
        records[mapping.role] += _records(piece, mapping, names, out)
    for fields, place in records["nodes"]:
        reader.node(fields, place)
    for fields, place in records["edges"]:
        reader.feed(fields.get("gate", ""), fields.get("inputs", ()), place)
    for role, read in (("cutsets", reader.cut_sets), ("flow", reader.flow)):
        if records[role]:
            read(records[role])
    for sheet, row in (("measures", Measure), ("parameters", Parameter)):
        for fields, place in records[sheet]:
            out.add(sheet, row(**{key: content for key, content in fields.items() if key != "implied"}), place)
    reader.finish()
    model = out.model(tables[0][0].grid.file if tables else "")
    return replace(model, settings=replace(model.settings, risk=risk)) if model.measures else model
