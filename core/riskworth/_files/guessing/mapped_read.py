"""Reads tables in other layouts as a model, by their mappings and the user's answers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from ..._model import Block, Link, Measure, ModelData, Parameter, Place, Problem, Ref, folded, fresh_name, listing
from ..collector import Collector
from ..workbook.cells import as_text, squeezed
from ..workbook.column_units import drop_base_units
from ..workbook.headers import sheet_for
from ..workbook.sheets_read import read_grids
from ..workbook.typed_numbers import Habits
from . import parts_lists
from .guesses import OUTLINE
from .mappings import ROLES, ColumnMapping
from .node_types import NodeTypes, Question
from .records import Record, RecordReader, might_matter
from .source_tables import SourceTable
from .words import BLOCK_WORDS, gate_type, is_plain

_TERMINALS = ("in", "out", "input", "output", "start", "end", "source", "sink", "target")
_MARKS = {"point": ".", "comma": ","}
_NO_PARENT = ("-", "–", "—", "0", "none", "root", "n/a", "null")


@dataclass(frozen=True)
class Reading:
    """Cells that cannot be read are errors among the model's notes. Events that are only mentioned get no value."""

    model: ModelData
    questions: list[Question]
    open_questions: list[Question]
    left_out: list[str]  # tables and columns
    doubts: list[str]  # guesses that may change the number


class _Reader:
    def __init__(self, answers: Mapping[str, str], habits: Habits) -> None:
        self.out, self.names = Collector(), habits.nodes
        self.types = NodeTypes(answers, habits, self.out)
        self.nodes: dict[str, Record] = {}
        self.words: dict[str, list[str]] = {}
        self.inputs: dict[str, list[Ref]] = {}
        self.mentioned: dict[str, Place] = {}
        self.has_quantities = False

    def fail(self, place: Place, column: str, message: str) -> None:
        self.out.notes.append(Problem(message, place=place.describe(column)))

    def settle_decimal_mark(self, table: RecordReader) -> None:
        """Without an answer the ambiguous cells stay errors."""
        if not (text := table.ambiguous_number()):
            return
        readings = {key: Habits({mark}).number(text) for key, mark in _MARKS.items()}
        choices = {key: f"{value:.12g}: a {key} marks decimals" for key, value in readings.items() if value is not None}
        question = Question("decimals", f"Which number is '{text}'?", choices, table.source.grid.file, is_optional=True)
        self.types.questions.setdefault(question.key, question)
        if mark := _MARKS.get(self.types.answers.get(question.key, "")):
            table.habits.marks.add(mark)

    def feed(self, gate: str, refs: tuple[Ref, ...], place: Place) -> None:
        self.inputs.setdefault(gate, []).extend(refs)
        for name in (gate, *(ref.name for ref in refs)):
            self.mentioned.setdefault(name, place)

    def node(self, record: Record) -> None:
        """A node may have several rows, one for each parent or input, so long as they agree."""
        fields, place = dict(record.fields), record.place
        name = fields.pop("name", "")
        if not name:
            self.fail(place, "name", "this row has no name; fill it in or delete the row")
            return
        quantity = fields.pop("quantity", 1)
        if not 0 <= quantity <= parts_lists.MOST_OF_ONE:
            self.fail(place, "quantity", f"its quantity is {quantity}; give one from 0 to {parts_lists.MOST_OF_ONE:,}")
        self.has_quantities |= quantity != 1
        if inputs := fields.pop("inputs", ()):
            self.feed(name, inputs, place)
        for parent in fields.pop("parent", ()):
            if parent.casefold() not in _NO_PARENT or folded(parent) in self.names:
                self.feed(parent, (Ref(name),), place)
        words = [word for key in ("law", "type") if not is_plain(word := fields.pop(key, ""))]
        if words and list(map(squeezed, self.words.setdefault(name, words))) != list(map(squeezed, words)):
            self.fail(place, "type", f"'{name}' has another type in an earlier row; make them agree")
        known = self.nodes.setdefault(name, Record({}, place))
        known.bare_numbers |= record.bare_numbers
        for key, content in fields.items():
            if known.fields.setdefault(key, content) != content and key != "description":
                self.fail(place, key, f"'{name}' has another {key} in an earlier row; make them agree")

    def outline(self, records: list[Record]) -> None:
        """Each row is an input of the one whose number it extends, or of the last one at a higher level."""
        by_number: dict[str, str] = {}
        children: dict[str, list[str]] = {}
        above: list[tuple[int, str]] = []
        for index, record in enumerate(records):
            fields, place = record.fields, record.place
            number, level = fields.pop("outline", ""), fields.pop("level", "")
            number, *words = number.split(maxsplit=1) or [""]
            fields |= {"name": words[0]} if words and "name" not in fields else {}
            if OUTLINE.fullmatch(number):
                number = number.rstrip(".").removesuffix(".0")
                parent = number.rpartition(".")[0]
            elif level.isdecimal() and len(level) < 6:
                above = [entry for entry in above if entry[0] < int(level)]
                number, parent = f"row {index}", above[-1][1] if above else ""
                above.append((int(level), number))
            else:
                self.fail(place, "outline", "this row has no outline number such as 1.2, nor a level; give it one")
                continue
            if number in by_number:
                cure = "Excel makes 1.1 of 1.10, so format the column as text and retype it"
                self.fail(place, "outline", f"the outline number {number} comes twice; {cure}")
            by_number[number] = fields.setdefault("name", fields.get("description") or number)
            children.setdefault(parent, []).append(number)
            self.node(record)
        leaves = Counter(name for number, name in by_number.items() if number not in children)
        if repeated := [name for name, times in leaves.items() if times > 1]:
            message = f"rows with one name are one event, as for {listing(repeated)}; rename any that fail apart"
            self.out.warn(records[0].place.file, message)
        given: dict[str, set[str]] = {}
        for parent, numbers in children.items():
            inputs = [by_number[number] for number in numbers]
            place = self.nodes[inputs[0]].place
            if parent and parent not in by_number:
                self.fail(place, "outline", f"no row has the number {parent}, which this one stands under; add it")
            elif parent and by_number[parent] not in given:
                given[by_number[parent]] = set(inputs)
                self.feed(by_number[parent], tuple(map(Ref, inputs)), place)
            elif parent and given[by_number[parent]] != set(inputs):
                self.fail(place, "name", f"two rows called '{by_number[parent]}' have different inputs; rename one")

    def gather_cut_sets(self, records: list[Record]) -> list[Record]:
        """From one event a row. A row with no number belongs to the set above."""
        sets: list[Record] = []
        last = None
        for record in records:
            number, name = record.fields.pop("set", last), record.fields.get("name", "")
            if number != last or not sets:
                sets.append(Record({"inputs": ()}, record.place))
            last = number
            if name and "cut set" not in name.casefold():
                record.fields["name"] = name.lstrip("/~!")
                sets[-1].fields["inputs"] += (Ref(record.fields["name"], name[0] in "/~!"),)
                self.node(Record({"name": name[1:]}, record.place) if name[0] in "/~!" else record)
        return [record for record in sets if record.fields["inputs"]]

    def cut_sets(self, records: list[Record]) -> None:
        taken = {*self.nodes, *(ref.name for record in records for ref in record.fields["inputs"])}
        top, stem = "TOP" if "TOP" not in taken else fresh_name(taken, "TOP"), "CS"
        while any(name.startswith(stem) for name in taken):
            stem += "_"
        for number, record in enumerate(records, start=1):
            self.node(
                Record({"name": f"{stem}{number}", "type": "and", "parent": (top,), **record.fields}, record.place)
            )
        self.node(Record({"name": top, "type": "or"}, records[0].place))

    def flow(self, records: list[Record]) -> None:
        """Blocks are the nodes here, so each becomes a link between two junctions of its own."""
        pairs = [(each.fields.get("start", ""), each.fields.get("end", ""), each.place) for each in records]
        places = {name: place for a, b, place in reversed(pairs) for name in (a, b)}
        self.types.is_block_diagram = True
        top = "SYSTEM" if "SYSTEM" not in places else fresh_name(places, "SYSTEM")
        self.out.add("blocks", Block(name=top, type="network"), records[0].place)
        starts, ends = {a for a, _, _ in pairs}, {b for _, b, _ in pairs}
        if len(places.keys() - ends) > 1 or len(places.keys() - starts) > 1:
            self.out.warn(
                records[0].place.file,
                "every block that nothing leads to is joined to the input, and every one that "
                "leads nowhere to the output",
            )
        for name, place in reversed(places.items()):
            terminal = name.casefold() in _TERMINALS and not (
                name in self.nodes and self.nodes[name].fields.keys() - {"description"}
            )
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

    def join_parts(self, lists: list[list[Record]], doubts: list[str]) -> bool:
        """Asks about a list with no logic, and tells whether that put its parts in series."""
        if not self.nodes or self.inputs or any(gate_type(word) for words in self.words.values() for word in words):
            return False
        place, key = next(iter(self.nodes.values())).place, parts_lists.KEY
        self.types.questions[key] = Question(key, parts_lists.TEXT, parts_lists.CHOICES, place.file, is_optional=True)
        if self.types.answers.get(key) != "series":
            return False
        quantities = parts_lists.counted(lists, doubts)
        doubts += parts_lists.unrepaired({name: part for name, part in self.nodes.items() if quantities.get(name)})
        self.nodes = parts_lists.in_series(self.nodes, quantities, place)
        top, *pieces = self.nodes
        self.words |= {piece: self.words.get(piece, self.words.get(piece.rpartition(" #")[0], [])) for piece in pieces}
        self.words[top], self.inputs[top] = ["series"], [*map(Ref, pieces)]
        return True

    def finish(self) -> None:
        spelt = {folded(name): name for name in self.nodes}
        for name, place in self.mentioned.items():
            if folded(name) not in spelt:
                self.nodes[name] = Record({}, place)
            elif name not in self.nodes and name in self.inputs:
                self.inputs.setdefault(spelt[folded(name)], []).extend(self.inputs.pop(name))
        self.types.is_block_diagram |= any(
            squeezed(word).removesuffix("block") in BLOCK_WORDS for words in self.words.values() for word in words
        )
        for name, record in self.nodes.items():
            words = self.words.get(name, [])
            if name in self.inputs or any(map(gate_type, words)):
                self.out.add(
                    "gates", self.types.gate(name, record, words, tuple(self.inputs.get(name, ()))), record.place
                )
            else:
                self.out.add("events", self.types.event(name, record, words), record.place)


def _names_in(tables: list[tuple[SourceTable, ColumnMapping]], *roles: str) -> set[str]:
    return {
        text
        for source, mapping in tables
        if mapping.role in roles and "name" in mapping.columns
        for text in source.column(mapping.columns.index("name"), mapping.header, None)
    }


def _uses_mission_time(model: ModelData) -> bool:
    """A repairable event forgets it within a few repair times."""
    return any(event.time is None and event.type in ("rate", "weibull") for event in model.events)


def read_mapped(
    tables: list[tuple[SourceTable, ColumnMapping]], answers: Mapping[str, str], settings: Mapping[str, Any]
) -> Reading:
    """`settings` are those that the user gives, which win over any in the tables."""
    habits = Habits(parameters=_names_in(tables, "parameters"), nodes=set(map(folded, _names_in(tables, "nodes"))))
    reader = _Reader(answers, habits)
    out, left_out, doubts = reader.out, list[str](), list[str]()
    records: dict[str, list[Record]] = {role: [] for role in ROLES}
    lists: list[list[Record]] = []
    for source, mapping in tables:
        if mapping.role == "skip":
            left_out.append(f"the table {source.title}")
            if any(might_matter(as_text(cell)) for cells in islice(source.rows.values(), 300) for cell in cells):
                doubts.append(f"The table {source.title} is not read, and may bear on the numbers.")
        if mapping.role in ("ours", "skip"):
            continue
        table = RecordReader(source, mapping, habits, out)
        reader.settle_decimal_mark(table)
        read = table.read()
        left_out += [f"the total in row {n}" + f" of {source.title}" * (len(tables) > 1) for n in table.totals]
        if {"outline", "level"} & set(mapping.columns):
            reader.outline(read)
        else:
            records[mapping.role] += read
            lists += [read] * (mapping.role == "nodes")
        for title, has_numbers in table.left_out():
            left_out.append(f"'{title}'" + f" of {source.title}" * (len(tables) > 1))
            doubts += [f"The column '{title}' is not read, and may bear on the numbers."] * has_numbers
        if not mapping.header:
            doubts.append(f"{source.title} has no header, so its columns are guessed from what they hold.")
        if source.grid.is_hidden:
            doubts.append(f"The sheet {source.grid.title} is hidden, but is read.")
        doubts += [f"{source.grid.file}: {source.grid.note}."] * bool(source.grid.note)
        reader.types.is_block_diagram |= getattr(sheet_for(source.grid.title), "key", "") == "blocks"
    for record in records["nodes"]:
        reader.node(record)
    for record in records["edges"]:
        reader.feed(record.fields.get("gate", ""), record.fields.get("inputs", ()), record.place)
    if cut_sets := records["cutsets"] + reader.gather_cut_sets(records["cutrows"]):
        reader.cut_sets(cut_sets)
    if records["flow"]:
        reader.flow(records["flow"])
    for sheet, row in (("measures", Measure), ("parameters", Parameter)):
        for record in records[sheet]:
            drop_base_units(record.fields, record.bare_numbers, "")
            out.add(sheet, row(**record.fields), record.place)
    is_alone = all(mapping.role in ("nodes", "parameters", "skip") for _, mapping in tables)
    if not (is_alone and reader.join_parts(lists, doubts)) and reader.has_quantities:
        doubts.append(parts_lists.UNREAD)
    reader.finish()
    read_grids([source.grid for source, mapping in tables if mapping.role == "ours"], out)
    out.settings |= {key: content for key, content in settings.items() if content is not None}
    model = out.model(tables[0][0].grid.file if tables else "")
    if "mission_time" not in out.settings and _uses_mission_time(model):
        doubts.append("No mission time is given, so rates act for 8,760 h.")
    if not model.measures:
        model = replace(model, settings=replace(model.settings, risk=None))
    questions = list(reader.types.questions.values())
    unsettled = [each for each in questions if not each.is_optional and answers.get(each.key) not in each.choices]
    return Reading(model, questions, unsettled, left_out, list(dict.fromkeys(doubts)))
