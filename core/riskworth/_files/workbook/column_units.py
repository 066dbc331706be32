"""The unit of each number in a table, from wherever it stands.

A cell's text, its number format and its Unit column speak of one row, and must agree. They win over the header and the
rows above and below it, which speak of a column and must agree too. The number is then kept with its unit, as text.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from ..._model import (
    LIKE_VALUE,
    PER_YEAR,
    Amount,
    Column,
    Unit,
    power_of_value,
    powers_allowed,
    read_amount,
    read_unit,
    split_amount,
    unknown_unit,
)
from .cells import Formatted, as_text, cell_text, parse_cell, squeezed, text_at
from .grids import Grid, is_blank
from .typed_numbers import CellError, Habits, is_amount, is_number
from .unit_words import bare, is_unit, says_no_unit, split_unit, unit_mentioned

Note = Callable[[int, int | None, str, str], None]
"""Takes a row's number, a column's position, a message and its severity."""

NUMERIC = ("quantity", "amount", "number", "factors")
_UNIT_TITLE = re.compile(r"(.*?)(?:units?|uom|unitofmeasure|einheit|unité)[0-9]*")
_SURELY_A_UNIT = re.compile("^FIT|^FPMH|/|per |(?:years|months|days)$")
_TIME_WORDS = ("time", "duration")


def unit_stem(title: Any) -> str | None:
    """For the title of a Unit column, what it says before "unit"."""
    titled = _UNIT_TITLE.fullmatch(squeezed(as_text(title)))
    return titled[1] if titled else None


def _is_label(text: str) -> bool:
    """A plant's unit A, or a revision, is no year."""
    return len(text) == 1 and text.isupper()


def _agreed(written: Iterable[str]) -> str:
    texts = [bare(text) for text in written if not says_no_unit(text)]
    meanings = {unit[1:] if (unit := read_unit(text)) else text for text in texts}
    if len(meanings) > 1:
        raise CellError(f"the units {' and '.join(map(repr, texts))} clash; keep the right one")
    return texts[0] if texts else ""


def _joined(column: Column, number: float, written: str, habits: Habits) -> str:
    unit = re.sub(r"^1 ?(?=/)", "", written)
    if unit.startswith("/") and habits.is_parameter(unit[1:].strip()):
        unit = f"per {unit[1:].strip()}"
    gap = "" if unit.startswith("/") else " × " if re.match("[0-9]|[eE][-−]", unit) else " "
    return f"{cell_text(column, number)}{gap}{unit}"


def with_unit(column: Column, cell: Any, habits: Habits, beside: str = "", above: str = "") -> Any:
    """The cell's content. `beside` is what its Unit column says, and `above` the unit of its whole column."""
    content = parse_cell(column, cell, habits)
    if column.kind not in NUMERIC or content is None or isinstance(content, bool):
        return content
    shown = cell.words if isinstance(cell, Formatted) else ""
    if not (beside or above or shown):
        return content
    is_fraction = cell.is_percent if isinstance(cell, Formatted) else as_text(cell).endswith("%")
    factor = read_unit(above)
    factor = factor if factor and factor.is_factor and not is_fraction else None
    if typed := habits.amount(content):
        _agreed([typed.unit.text, beside, above if factor else ""])
        return content
    near = _agreed([shown if column.key != "consequence" else "", beside])
    if factor and (of_row := read_unit(near)) and not of_row.is_factor and isinstance(content, float):
        if (
            of_row.power and of_row.name == near and not re.fullmatch(r"per \w+|\w+s", near)
        ):  # it has a factor of its own
            _agreed([near, above])
        content = Amount(repr(content), factor).times()
    written = re.sub(r"^(?:%|percent) ?", "", near or above) if is_fraction else near or above
    unit = read_unit(written)
    if not written or (
        unit and unit.size == 1 and (column.kind in ("number", "factors") or not isinstance(content, float))
    ):
        return content
    if isinstance(content, tuple) and unit and unit.is_factor and all(type(item) is float for item in content):
        return tuple(Amount(repr(item), unit).times() for item in content)
    if not isinstance(content, float):
        raise CellError(
            f"'{as_text(cell)}' is no plain number, so the unit '{written}' cannot apply; enter a number, "
            "or give the unit to a parameter"
        )
    if unit and unit.is_factor:
        return Amount(repr(content), unit).times()
    if column.kind != "quantity" and not (
        unit and unit.power in powers_allowed("", column) and column.kind == "amount"
    ):
        raise CellError(f"the unit '{written}' does not suit {column.title}" if unit else unknown_unit(written))
    return _joined(column, content, written, habits)


def drop_base_units(fields: dict[str, Any], bare_numbers: Mapping[str, float], kind: str) -> None:
    """Hours need no saying. `bare_numbers` has the cells whose unit came from outside them. A frequency keeps its unit,
    which is its risk's, and so does a row that has another unit, or one that does not suit its type."""
    amounts = {
        key: amount for key, content in fields.items() if isinstance(content, str) and (amount := read_amount(content))
    }
    is_plain = all(amount.unit.size == 1 for key, amount in amounts.items() if key in (*LIKE_VALUE, "mtbf"))
    for key in bare_numbers.keys() & fields.keys():
        unit = amounts[key].unit if key in amounts else None
        suits = unit and (key not in LIKE_VALUE or not kind or unit.power == power_of_value(kind))
        is_apart = key not in (*LIKE_VALUE, "exposure", "mtbf")
        if kind == "house" or (unit and unit.size == 1 and suits and (is_apart or (is_plain and kind != "frequency"))):
            fields[key] = bare_numbers[key]


class ColumnUnits:
    """`rows` holds the table with the lines above it, and `columns` what each position is read as."""

    def __init__(
        self, sheet: str, grid: Grid, rows: Mapping[int, list[Any]], header: int, columns: Mapping[int, Column],
        unit_columns: Iterable[int], note: Note, left: int = 0,
    ) -> None:  # fmt: skip
        self.sheet, self.grid, self.rows, self.header, self.note, self.left = sheet, grid, rows, header, note, left
        self.columns, self.titles = columns, rows.get(header, [])
        self.numeric = {position: column for position, column in columns.items() if column.kind in NUMERIC}
        self.of_column: dict[int, str] = {}
        self.beside: dict[int, int] = {}
        self.unread: set[int] = set()
        self.unit_row = next((number for number in rows if number > header and self.titles), None)
        if self.unit_row is not None and not self._is_unit_row(rows[self.unit_row]):
            self.unit_row = None
        self.body = {number: cells for number, cells in rows.items() if number > header and number != self.unit_row}
        for position in self.numeric if self.titles else ():
            self._read_column(position)
        for position in unit_columns:
            self._read_unit_column(position)
        self._note_mentions()
        self._note_gaps()
        self._note_units_in_remarks()

    def _text(self, number: int | None, position: int) -> str:
        """A cell merged across stands for each of its columns."""
        for first, top, last, bottom in self.grid.merged[:1000]:
            if number is not None and top <= number <= bottom and first <= position + self.left <= last:
                number, position = (top, first - self.left) if top > self.header or bottom < self.header else (None, 0)
        cells = self.rows.get(number, []) if number is not None else []
        return as_text(cells[position]) if 0 <= position < len(cells) and isinstance(cells[position], str) else ""

    def _is_unit_row(self, cells: list[Any]) -> bool:
        filled = {position: as_text(cell) for position, cell in enumerate(cells) if not is_blank(cell)}
        units = [text for position, text in filled.items() if position in self.numeric]
        others = [
            text for position, text in filled.items() if position in self.columns and position not in self.numeric
        ]
        titles = set(map(as_text, self.titles))
        is_labelled = all(t in ("-", "–") or bare(t) != t or unit_stem(t) == "" or t in titles for t in others)
        return (
            bool(units)
            and is_labelled
            and not any(map(is_amount, units))
            and any(is_unit(t) or bare(t) != t or says_no_unit(t) for t in units)
        )

    def _suits(self, position: int, unit: Unit) -> bool:
        return unit.is_factor or unit.power in powers_allowed(self.sheet, self.numeric[position])

    def _read_column(self, position: int) -> None:
        column, title = self.numeric[position], text_at(self.titles, position)
        stem, in_title = split_unit(title)
        if re.search("(?i)rate|λ|lambda", stem) and column.key == "value" and re.match(r"(?i)10|1e|million", in_title):
            per = read_unit(f"per {in_title}")  # a rate in (10^6 h) is one per that time
            in_title = f"per {in_title}" if per and per.size < 1 else in_title
        if column.key == "reliability" and not (read_unit(in_title) or PER_YEAR).is_factor:
            in_title = ""  # the time over which it holds
        try:
            written = _agreed([in_title, self._unit_above(position), self._text(self.unit_row, position)])
            if not written or column.key == "consequence":
                return
            unit = read_unit(written)
            if unit is None or not self._suits(position, unit):
                raise CellError(
                    f"the unit '{written}' does not suit it; correct the unit" if unit else unknown_unit(written)
                )
            self.of_column[position] = written
        except CellError as error:
            if column.key == "mtbf" and any(other.key == "value" for other in self.numeric.values()):
                self.unread.add(position)
                self.note(self.header, position, f"the column '{title}' was not read: {error}", "warning")
            else:
                self.note(self.header, position, f"in the column '{title}', {error}", "error")

    def _unit_above(self, position: int) -> str:
        """In a row that holds nothing but units, or in a heading over the column, such as "Rates (FIT)"."""
        number = next((n for n in (self.header - 1, self.header - 2) if n in self.rows), self.header - 1)
        text, row = (
            self._text(number, position),
            [as_text(cell) for cell in self.rows.get(number, []) if not is_blank(cell)],
        )
        if not is_unit(text):
            return (
                split_unit(text)[1] if position and number == self.header - 1 and read_unit(split_unit(text)[1]) else ""
            )
        holds_units = all(is_unit(each) or says_no_unit(each) or unit_stem(each) == "" for each in row)
        return text if bare(text) != text or (holds_units and not _is_label(text) and text != "Min") else ""

    def _owners(self, position: int, units: list[Unit]) -> list[int]:
        stem = unit_stem(self.titles[position]) if position < len(self.titles) else ""
        titles = {where: squeezed(as_text(self.titles[where])) for where in self.numeric if where < len(self.titles)}
        named = [where for where, title in titles.items() if stem and stem in title]
        is_only_one = sum(unit_stem(title) == stem for title in self.titles) == 1
        if stem in _TIME_WORDS and (is_only_one or position - 1 not in named):
            return [
                where
                for where, column in self.numeric.items()
                if column.unit and where not in {*self.of_column, *self.beside}
            ]
        if named:
            return [position - 1] if position - 1 in named else named
        values = [where for where, column in self.numeric.items() if column.key == "value"]
        if position - 1 in self.numeric:
            is_astray = all(unit.size == 1 and not self._suits(position - 1, unit) for unit in units)
            return values if units and is_astray else [position - 1]
        return values if len(self.numeric) == len(values) else list(self.numeric) if len(self.numeric) == 1 else []

    def _read_unit_column(self, position: int) -> None:
        texts = {text_at(cells, position) for cells in self.body.values()} - {"", text_at(self.titles, position)}
        before = self.numeric.get(position - 1)
        labels = {text for text in texts if _is_label(text) and not (before and before.unit and text in "HY")}
        units = [text for text in texts - labels if is_unit(text)]
        if not units:
            if not all(map(says_no_unit, texts)):
                self.note(
                    self.header, position, "this Unit column holds no units of measure, and was not read", "warning"
                )
            return
        known = [unit for text in units if (unit := read_unit(text))]
        owners = [where for where in self._owners(position, known) if self.numeric[where].key != "consequence"]
        is_idle = all(unit.size == 1 for unit in known) and len(known) == len(units)
        is_ours = position - 1 in self.columns or not position or unit_stem(self.titles[position]) in ("rate", "value")
        if not owners and not is_idle and self.sheet != "end_states":
            message = "this Unit column has no column of numbers on its left; move it beside the numbers that it is for"
            self.note(self.header, position, message, "error" if is_ours else "warning")
        if is_ours or unit_stem(self.titles[position]):
            self.beside |= dict.fromkeys(owners, position)
        elif owners and not is_idle:
            message = "this Unit column belongs to the column on its left, which is not read; move it if it does not"
            self.note(self.header, position, message, "warning")

    def _note_mentions(self) -> None:
        if self.numeric.keys() <= {*self.of_column, *self.beside}:
            return
        used = {unit.size for text in self.of_column.values() if (unit := read_unit(text))}
        for number in (number for number in self.rows if number < self.header):
            for position, cell in enumerate(self.rows[number]):
                if (
                    isinstance(cell, str)
                    and (unit := read_unit(unit_mentioned(cell)))
                    and unit.size not in used
                    and 1 / unit.size not in used
                ):
                    cure = "if it is the unit of a column, put it in that column's header"
                    self.note(
                        number, position, f"the unit '{unit.text}' in this line was not applied; {cure}", "warning"
                    )

    def _note_units_in_remarks(self) -> None:
        remarks = [position for position, column in self.columns.items() if column.key in ("description", "source")]
        for number, cells in self.rows.items() if self.numeric and not (self.of_column or self.beside) else ():
            for position in remarks if number > self.header else ():
                text = text_at(cells, position)
                if 2 < len(text) < 30 and _SURELY_A_UNIT.search(text) and (unit := read_unit(text)) and unit.size != 1:
                    self.note(
                        number, position, f"the unit '{text}' here was not applied; put it in a Unit column", "warning"
                    )
                    return

    def _note_gaps(self) -> None:
        """A rate or a time with no unit is by the hour, which is easily missed beside a Unit column that has others."""
        for place in set(self.beside.values()):
            if all(unit.size == 1 for cells in self.body.values() if (unit := read_unit(text_at(cells, place)))):
                continue
            owners = [position for position, where in self.beside.items() if where == place]
            times = [
                p
                for p, column in self.numeric.items()
                if column.key == "mtbf" and p not in self.beside and self.numeric[owners[0]].unit
            ]
            if unit_stem(text_at(self.titles, place)) in _TIME_WORDS:  # it may be meant for the rates too
                times += [p for p, column in self.numeric.items() if column.key == "value" and p not in self.beside]
            for position in (p for p in (*owners, *times) if p not in self.of_column):
                is_timed = self.numeric[position].unit or re.search("(?i)rate|λ|lambda", text_at(self.titles, position))
                for number, cells in self.body.items():
                    if position not in times and text_at(cells, place):
                        continue
                    is_bare = is_number(text_at(cells, position)) and not getattr(cells[position], "words", "")
                    has_rate_type = any(
                        as_text(cell).casefold() in ("rate", "repairable", "tested", "standby") for cell in cells
                    )
                    if is_bare and (is_timed or has_rate_type):
                        self.note(
                            number, position, "this has no unit where others have one, and so is by the hour", "warning"
                        )
                        break

    def _speaker_for(self, position: int, cells: list[Any]) -> int:
        """Where Min and Max stand in for an empty Value and have no unit of their own, they have that of Value."""
        if self.columns[position].key not in LIKE_VALUE[1:] or position in self.of_column or position in self.beside:
            return position
        values = [where for where, column in self.numeric.items() if column.key == "value"]
        is_empty = all(where >= len(cells) or is_blank(cells[where]) for where in values)
        return values[0] if is_empty and len(values) == 1 else position

    def is_bare(self, position: int) -> bool:
        """Whether the column is read, and in no row has a unit from outside its cells."""
        speakers = {position}
        if self.columns[position].key in LIKE_VALUE[1:]:
            speakers |= {where for where, column in self.numeric.items() if column.key == "value"}
        return position not in self.unread and speakers.isdisjoint((*self.of_column, *self.beside))

    def around(self, position: int, cells: list[Any]) -> tuple[str, str]:
        """What a cell's Unit column says, and the unit of its whole column."""
        speaker = self._speaker_for(position, cells)
        return text_at(cells, self.beside.get(speaker, len(cells))), self.of_column.get(speaker, "")

    def content(self, position: int, column: Column, cells: list[Any], habits: Habits) -> tuple[Any, float | None]:
        """The cell's content, and its bare number if its unit came from outside it."""
        if position in self.unread:
            return None, None
        cell, (beside, above) = cells[position], self.around(position, cells)
        content = with_unit(column, cell, habits, beside, above)
        is_kept = not isinstance(content, str) or (self.sheet == "parameters" and beside)
        is_as_typed = isinstance(cell, str) and not (beside or above)
        if is_kept or is_as_typed or isinstance(parse_cell(column, cell, habits), str):
            return content, None
        parts = split_amount(content)
        return content, float(parts[0]) if parts else None
