"""Reads the Model sheet, which has one setting a row. No cell beside a setting is dropped unsaid."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from ..._model import SETTINGS, Column, Place, Problem, read_amount
from ..collector import Collector
from .cells import as_text, squeezed
from .column_units import unit_stem, with_unit
from .grids import Grid, is_blank
from .headers import Heading, heading
from .typed_numbers import CellError, Habits, is_number
from .unit_words import is_unit

WORKBOOK_FORMAT = 4
SETTING_HEADERS = ("setting", "settings", "key", "parameter")
_REMARKS = ("meaning", "description", "comment", "comments", "note", "notes", "remark", "remarks", "help", "source")


class SettingsReader:
    def __init__(self, grid: Grid, out: Collector, habits: Habits) -> None:
        self.grid, self.out, self.habits = grid, out, habits
        self.titles: dict[int, str] = {}
        self.names_at: int | None = None  # the column of the settings' names, where a header does not put it first

    def place(self, number: int, position: int, key: str = "") -> Place:
        return Place(self.grid.file, number, self.grid.title, {key: self.grid.label(position)})

    def note(self, number: int, position: int, message: str, severity: str = "error") -> None:
        self.out.notes.append(Problem(message, severity, place=self.place(number, position).describe()))

    def name_first(self, cells: Sequence[Any]) -> list[int]:
        """The positions of a row's filled cells."""
        words = {position: squeezed(as_text(cell)) for position, cell in enumerate(cells) if not is_blank(cell)}
        headed = [position for position, word in words.items() if word in SETTING_HEADERS]
        if headed and "value" in words.values():
            self.names_at = headed[0] if headed[0] != min(words) else None
        return sorted(words, key=lambda position: position != self.names_at)

    def read(self) -> None:
        for number, cells in self.grid.rows.items():
            position, *rest = self.name_first(cells)
            title, known = as_text(cells[position]), heading(SETTINGS, cells[position])
            if squeezed(title) in SETTING_HEADERS:
                self.titles = {where: squeezed(as_text(cells[where])) for where in rest}
            elif not rest:
                joined = re.fullmatch(r"(.+?)\s*[:=;,\t]\s*\S.*|(\D+?)\s+[0-9].*", title)
                if joined and heading(SETTINGS, joined[1] or joined[2]) and not known:
                    self.note(number, position, f"'{title}' was not read; put the value in the next cell", "warning")
            elif squeezed(title) == "format":
                version = re.search("[0-9]+", as_text(cells[rest[0]]))
                if version and int(version[0]) > WORKBOOK_FORMAT:
                    newer = f"this workbook has format {version[0]}, from a newer RiskWorth; upgrade to open it"
                    self.note(number, rest[0], newer)
            elif known is None:
                self.note(number, position, f"'{title}' is not a setting, and was not read", "warning")
            else:
                self.setting(number, known, {c: cells[c] for c in rest if cells[c] != known.column.help})

    def is_unit_column(self, position: int) -> bool:
        return unit_stem(self.titles.get(position)) == ""

    def setting(self, number: int, known: Heading, cells: dict[int, Any]) -> None:
        column = known.column
        where = next((p for p in cells if self.titles.get(p) not in _REMARKS and not self.is_unit_column(p)), None)
        units = {
            position: as_text(cell)
            for position, cell in cells.items()
            if position != where
            and (self.is_unit_column(position) or (column.kind != "text" and is_unit(as_text(cell))))
        }
        for position in cells.keys() - {where, *units}:
            self.beside(number, position, column, as_text(cells[position]), where)
        if where is None:
            return
        try:
            content = with_unit(column, cells[where], self.habits, next(iter(units.values()), ""), known.unit)
            if column.unit and isinstance(content, str) and (amount := read_amount(content)) and amount.unit.size == 1:
                content = content if content == as_text(cells[where]) else amount.times()
        except CellError as error:
            self.note(number, where, str(error))
            return
        if content is not None:
            self.out.set(column.key, content, self.place(number, where, column.key))
        elif (default := getattr(SETTINGS.blank, column.key)) is not None:
            cure = f"{default} is used; choose one" if column.choices else f"{default:g} is used; enter a number"
            message = f"{column.title} is '{as_text(cells[where])}', so {cure}"
            self.note(number, where, message, "warning")

    def beside(self, number: int, position: int, column: Column, text: str, value_at: int | None) -> None:
        """Judges a cell of a setting's row other than its value."""
        title, numeric = self.titles.get(position), column.kind != "text"
        if value_at is None:
            message = f"{column.title} has no Value, and '{text}' was not read; move it if it is the value"
            self.note(number, position, message, "error" if numeric and is_number(text) else "warning")
        elif numeric and is_number(text) and (title not in _REMARKS or self.grid.is_split(number, position)):
            cure = "keep one, and write it with no thousands separator and with a decimal point"
            self.note(number, position, f"{column.title} has a second number, '{text}'; {cure}")
        elif title not in _REMARKS:
            message = f"'{text}' beside {column.title} was not read; delete it, or head its column Notes"
            self.note(number, position, message, "warning")
