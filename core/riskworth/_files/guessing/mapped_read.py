"""Reads tables in other layouts as a model, by the mapping that the user has confirmed."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from ..._model import (
    EVENT_TYPES,
    SHEETS,
    Block,
    Column,
    Event,
    Gate,
    Link,
    Measure,
    ModelData,
    Parameter,
    Place,
    Problem,
    Ref,
    folded,
    fresh_name,
)
from ..collector import Collector
from ..workbook import units
from ..workbook.cells import CellError, Habits, as_text, is_number, parse_cell, parse_choice, squeezed
from ..workbook.grids import is_blank, letter
from ..workbook.headers import Heading, heading, with_unit
from ..workbook.misreadings import event_misreadings, spills
from ..workbook.sheets_read import expand_vote
from .guesses import ROLES, ColumnMapping, SourceTable, gate_type

_PLAIN_EVENTS = ("", "be", "b", "e", "event", "leaf", "undeveloped", "component", "block", "primary", "basicnode")
_TERMINALS = ("in", "out", "input", "output", "start", "end", "source", "sink", "target")

Record = tuple[dict[str, Any], Place]


def _heading(role: str, column: Column, title: Any) -> Heading:
    """What a title says of the column that it is mapped to, even a title that is none of ours."""
    sheet, unit = SHEETS.get(role, SHEETS["events"]), units.split_unit(as_text(title))[1]
    known = heading(sheet, title)
    if known and known.column.key == column.key:
        return known
    return with_unit(sheet, Heading(column), unit if units.is_unit(unit) else "")


def _event_type(kind: str, implied: str) -> str:
    kind = implied if squeezed(kind) in _PLAIN_EVENTS else parse_choice(SHEETS["events"].column["type"], kind)
    return implied if kind == EVENT_TYPES[0] else kind


def _records(source: SourceTable, mapping: ColumnMapping, names: set[str], out: Collector) -> list[Record]:
    columns, grid = ROLES[mapping.role][1], source.grid
    used = {position: columns[key] for position, key in enumerate(mapping.columns) if key in columns}
    letters = {column.key: letter(source.left + position) for position, column in reversed(used.items())}
    rows = {number: cells for number, cells in source.rows.items() if number > mapping.header}
    habits, titles = Habits(semicolons=grid.separator == ";"), source.rows.get(mapping.header, [])
    habits.learn(
        cells[position]
        for cells in rows.values()
        for position in used
        if position < len(cells) and used[position].kind in ("quantity", "number")
    )
    headings = {
        position: _heading(mapping.role, used[position], titles[position])
        for position in used
        if position < len(titles)
    }
    stated = {position: known.value_unit for position, known in headings.items() if known.value_unit}
    for position in (position for position, known in headings.items() if known.unit):
        where = Place(grid.file, mapping.header, grid.title, {"": letter(source.left + position)}).describe()
        out.notes.append(
            Problem(f"the unit '{headings[position].unit}' is not converted; convert the numbers first", place=where)
        )
    records = []
    for number, cells in rows.items():
        fields: dict[str, Any] = {}
        for position, column in used.items():
            cell = cells[position] if position < len(cells) else None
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
                        str(error),
                        place=Place(grid.file, number, grid.title, {"": letter(source.left + position)}).describe(),
                    )
                )
                continue
            fields[column.key] = (*fields.get(column.key, ()), *content) if isinstance(content, tuple) else content
            if position in headings and headings[position].implies and column.key == "value":
                fields["implied"] = headings[position].implies
        misreadings = list(spills(grid, number, used, Habits(nodes=names), source.left)) if mapping.header else []
        if mapping.role == "nodes" and not gate_type(fields.get("type", "")):
            filled = {
                position: (used[position], cells[position])
                for position in used
                if position < len(cells) and not is_blank(cells[position])
            }
            kind = _event_type(fields.get("type", ""), fields.get("implied", "probability"))
            misreadings += event_misreadings(fields, kind, filled, stated)
        for position, message, severity in misreadings:
            where = Place(grid.file, number, grid.title, {"": letter(source.left + position)}).describe()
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
                logic: dict[str, Any] = {
                    "type": gate_type(kind) or kind,
                    "inputs": tuple(self.inputs.get(name, ())),
                    "k": fields.get("k"),
                }
                try:
                    expand_vote(SHEETS["gates"], logic)
                except CellError as error:
                    self.out.notes.append(Problem(f"'{name}': {error}", place=place.describe("type")))
                self.out.add("gates", Gate(name=name, description=fields.get("description", ""), **logic), place)
            else:
                fields.pop("k", None)
                self.out.add("events", Event(name=name, type=_event_type(kind, implied), **fields), place)


def read_mapped(tables: list[tuple[SourceTable, ColumnMapping]], risk: float | None = None) -> ModelData:
    """Cells that cannot be read are errors among the model's notes. Events that are only mentioned get no value."""
    reader = _Reader()
    out = reader.out
    records: dict[str, list[Record]] = {role: [] for role in ROLES}
    names = {
        folded(as_text(cell))
        for source, mapping in tables
        for number, cells in source.rows.items()
        for key, cell in zip(mapping.columns, cells, strict=False)
        if key == "name" and number > mapping.header
    }
    for source, mapping in tables:
        records[mapping.role] += _records(source, mapping, names, out)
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
