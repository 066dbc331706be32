"""The rows of a table in another layout, as fields by the keys of its mapping."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

from ..._model import Place, Problem
from ..collector import Collector
from ..workbook.cells import as_text, parse_cell, text_at
from ..workbook.column_units import NUMERIC, ColumnUnits
from ..workbook.grids import is_blank, letter
from ..workbook.misreadings import looks_withdrawn, spills, unset_time
from ..workbook.typed_numbers import CellError, Habits, is_amount, number_and_unit
from ..workbook.unit_words import is_unit
from .mappings import ROLES, VALUE_KEYS, ColumnMapping
from .source_tables import SourceTable, says_total
from .words import column_word, gate_type


@dataclass
class Record:
    fields: dict[str, Any]
    place: Place
    bare_numbers: dict[str, float] = field(
        default_factory=dict
    )  # of the fields whose unit came from outside their cell


def might_matter(text: str) -> bool:
    """A number, a unit, or a yes that may switch something."""
    return is_amount(text) or (len(text) > 1 and is_unit(text)) or text.casefold() in ("yes", "true", "x", "y", "not")


class RecordReader:
    def __init__(self, source: SourceTable, mapping: ColumnMapping, habits: Habits, out: Collector) -> None:
        self.source, self.mapping, self.out, self.known = source, mapping, out, ROLES[mapping.role][1]
        self.titles = source.rows.get(mapping.header, [])
        self.keys = {
            p: self._told_by_title(p, key)
            for p, key in enumerate(mapping.columns)
            if key in self.known and key != "unit"
        }
        self.columns = {position: self.known[key] for position, key in self.keys.items()}
        sheet = mapping.role if mapping.role in ("measures", "parameters") else "events"
        unit_columns = [position for position, key in enumerate(mapping.columns) if key == "unit"]
        self.units = ColumnUnits(
            sheet, source.grid, source.rows, mapping.header, self.columns, unit_columns, self.note, source.left
        )
        repeats = self.titles, source.rows.get(self.units.unit_row or -1)
        self.rows = {number: cells for number, cells in self.units.body.items() if cells not in repeats}
        self.habits = Habits(set(), habits.parameters, habits.nodes, source.grid.separator == ";")
        numeric = [position for position, column in self.columns.items() if column.kind in NUMERIC]
        self._numbers = [cells[p] for cells in self.rows.values() for p in numeric if p < len(cells)]
        self.habits.learn(self._numbers)
        self.totals: list[int] = []  # the rows that are left out as such
        self.may_shift = mapping.role == "nodes" and not any(
            self.columns[p].key in ("value", "mtbf", "reliability") for p in numeric
        )

    def ambiguous_number(self) -> str:
        """The first, such as 30,000, in a table where no other cell shows which the decimal mark is."""
        for cell in () if self.habits.marks else self._numbers:
            if isinstance(cell, str):
                text = (number_and_unit(cell.strip()) or [cell.strip()])[0]
                try:
                    self.habits.number(text)
                except CellError:
                    if "e" not in text.casefold() and ("," in text or "." in text):
                        return text
        return ""

    def _is_total(self, cells: list[Any]) -> bool:
        names = [position for position, key in self.keys.items() if key in ("name", "outline", "level")]
        is_nameless = bool(names) and not any(text_at(cells, position) for position in names)
        return self.mapping.role == "nodes" and is_nameless and says_total(cells)

    def _told_by_title(self, position: int, key: str) -> str:
        word = column_word(as_text(self.titles[position])) if position < len(self.titles) else ""
        return word if key == "value" and word in VALUE_KEYS and word in self.known else key

    def note(self, number: int, position: int | None, message: str, severity: str) -> None:
        grid, letters = self.source.grid, {} if position is None else {"": letter(self.source.left + position)}
        self.out.notes.append(
            Problem(message, severity, place=Place(grid.file, number, grid.title, letters).describe())
        )

    def _as_list(self, text: str) -> str:
        if self.mapping.role == "cutsets":
            text = re.sub(r"[*&∧·]|\s+AND\s+", ",", text.strip("{}[]()"))
        text = re.sub(r"(?<!\bnot)\s+", ",", text, flags=re.I) if self.mapping.spaces else text
        return re.sub(r"(^|[,;]\s*)[/~!]", r"\1not ", text)

    def _read_cell(self, record: Record, position: int, cells: list[Any]) -> None:
        key, column, cell, fields = self.keys[position], self.columns[position], cells[position], record.fields
        kind = fields.get("type", "")
        if (
            self.may_shift
            and (key == "type" or (key == "inputs" and kind))
            and not gate_type(kind)
            and is_amount(as_text(cell))
            and not gate_type(as_text(cell))
        ):
            key, content = (
                "value",
                parse_cell(self.known["value"], cell, self.habits),
            )  # as in "B1,0.01" or "B1,Basic,0.01"
        elif column.kind in ("inputs", "names") and isinstance(cell, str):
            content = parse_cell(column, self._as_list(as_text(cell)), self.habits)
        else:
            content, bare_number = self.units.content(position, column, cells, self.habits)
            record.bare_numbers |= {} if bare_number is None else {key: bare_number}
        if isinstance(content, tuple):
            fields[key] = (*fields.get(key, ()), *content)
        elif content is not None and fields.setdefault(key, content) != content:
            raise CellError(f"two cells give its {column.title}; leave one of the columns out")

    def read(self) -> list[Record]:
        grid, left, records = self.source.grid, self.source.left, []
        letters = {column.key: letter(left + position) for position, column in reversed(self.columns.items())}
        for number, cells in self.rows.items():
            if self._is_total(cells):
                self.totals.append(number)
                continue
            record = Record({}, Place(grid.file, number, grid.title, letters))
            filled = {
                p: (column, cells[p]) for p, column in self.columns.items() if p < len(cells) and not is_blank(cells[p])
            }
            for position in filled:
                try:
                    self._read_cell(record, position, cells)
                except CellError as error:
                    self.note(number, position, str(error), "error")
            misreadings = list(spills(grid, number, self.columns, self.habits, left)) if self.mapping.header else []
            if record.fields.keys() - {"quantity"}:  # a quantity alone is a total
                misreadings += [
                    *unset_time(record.fields, "rate", filled),
                    *looks_withdrawn(grid, number, filled, left),
                ]
                records.append(record)
            for misreading in misreadings:
                self.note(number, *misreading)
        return records

    def left_out(self) -> list[tuple[str, bool]]:
        """The title of each column with content that is not read, and whether it might change a number."""
        source, header, columns = self.source, self.mapping.header, []
        for position, key in enumerate(self.mapping.columns):
            if not key and (texts := source.column(position, header, None)):
                title = text_at(self.titles, position)
                word, is_results = column_word(title), self.mapping.role in ("cutsets", "cutrows", "measures")
                counts_rows = word == "item" and [text.rstrip(".") for text in texts[:3]] == ["1", "2", "3"]
                is_count = counts_rows or word in ("number", "set") or is_results
                matters = not is_count and (word == "quantity" or any(map(might_matter, texts[:300])))
                columns.append((title or f"column {letter(source.left + position)}", matters))
        return columns
