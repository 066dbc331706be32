"""Reads one grid as the rows of one sheet."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Container, Iterable
from dataclasses import replace
from functools import partial
from itertools import pairwise
from operator import eq
from typing import Any

from ..._model import EVENT_NEEDS, SETTINGS, Column, Place, Problem, Sheet, copies_with
from ..collector import Collector
from .alike_rows import AlikeRows
from .cells import as_text, parse_flag, squeezed, text_at
from .column_units import ColumnUnits, drop_base_units, unit_stem
from .event_types import measured, type_of_rate
from .grids import Grid, is_blank
from .headers import LISTS, Heading, header_rows, heading
from .misreadings import looks_withdrawn, spills, unset_time
from .settings_read import SettingsReader
from .typed_numbers import CellError, Habits
from .unit_words import is_unit

Records = dict[int, list[tuple[int, list[Any]]]]
"""By its first row's number, the numbers and cells of a record's rows. A name merged down has its list on several."""

_VOTE = re.compile(r"([0-9]{1,6}) ?(/|oo) ?([0-9]{1,6})", re.I)
_READ_BY_ONE_TYPE = (
    "first_test",
    "test_coverage",
    "test_duration",
    "installed",
    "needed",
    "standby_factor",
    "switch_failure",
)
"""In other rows a column of such a title may hold something else: Installed is often a date."""


def expand_vote(sheet: Sheet, fields: dict[str, Any]) -> None:
    """As a Type, 2/4 counts failures and 2oo4 counts what must work, on either sheet."""
    vote = _VOTE.fullmatch(fields.get("type", "")) if sheet.key in ("gates", "blocks") else None
    if vote:
        is_gate, k, size = sheet.key == "gates", int(vote[1]), int(vote[3])
        listed, stated = len(fields.get("inputs" if is_gate else "members", ())), fields.get("k")
        sheet_k = k if (vote[2] == "/") == is_gate else size - k + 1
        fields.update(type="atleast" if is_gate else "k-out-of-n", k=sheet_k)
        if listed != size or not 1 <= k <= size:
            raise CellError(f"the Type {vote[0]} does not fit its {listed} inputs; correct the Type or the list")
        if stated not in (None, k, sheet_k):
            raise CellError(f"the Type {vote[0]} disagrees with K = {stated}; clear K")


def _fill_merged(grid: Grid) -> set[int]:
    """A cell merged down stands for each of its rows. Gives the rows that are just a banner across the table."""
    banners = set()
    for left, top, right, bottom in grid.merged:
        first = grid.rows.get(top, [])
        if left < len(first):
            if right > left and sum(not is_blank(cell) for cell in first) == 1:
                banners.add(top)
            grid.fill_down(left, top, bottom)

    return banners


def _is_caption(grid: Grid, number: int) -> bool:
    """Whether a line above a later header holds that header's units, and is no row of the table before."""
    cells = [cell for cell in grid.rows.get(number, []) if not is_blank(cell)]
    return (
        bool(cells)
        and is_blank(grid.rows[number][0])
        and all(isinstance(cell, str) and is_unit(cell) for cell in cells)
    )


def _place(grid: Grid, number: int, position: int | None) -> str:
    return Place(grid.file, number, grid.title, {} if position is None else {"": grid.label(position)}).describe()


def _note(grid: Grid, out: Collector, number: int, position: int | None, message: str, severity: str) -> None:
    """Not a method: a reader whose units held it would keep its grid until the next garbage collection."""
    out.notes.append(Problem(message, severity, place=_place(grid, number, position)))


def _gives_way(known: Heading, headings: Iterable[Heading]) -> bool:
    """To another heading of the same column, as ID does beside Name."""
    rivals = [rival for rival in headings if rival.column is known.column]
    if known.column.kind == "text" and known is not max(rivals, key=lambda rival: rival.exact):
        return True
    return known.is_last_resort and known is not min(rivals, key=lambda rival: rival.is_last_resort)


def readers_of(sheet: Sheet, grid: Grid, out: Collector) -> list[SheetReader]:
    """One for each header of the sheet. A header that only repeats the one before keeps its units."""
    banners = _fill_merged(grid)
    every = [] if sheet is SETTINGS else header_rows(sheet, grid)
    headers = every[:1] + [
        now for before, now in pairwise(every) if grid.rows[now] != grid.rows[before] or _is_caption(grid, now - 1)
    ]
    if not headers:
        return [SheetReader(sheet, grid, out, None, grid.rows, banners)]
    if len(headers) == 1:
        return [SheetReader(sheet, grid, out, headers[0], grid.rows, banners)]
    starts = [0, *(number - _is_caption(grid, number - 1) for number in headers[1:])]
    parts: list[dict[int, list[Any]]] = [{} for _ in headers]
    for number, cells in grid.rows.items():
        parts[bisect_right(starts, number) - 1][number] = cells
    return [SheetReader(sheet, grid, out, header, rows, banners) for header, rows in zip(headers, parts, strict=True)]


class SheetReader:
    """Reads the `rows` that go with one header."""

    def __init__(
        self,
        sheet: Sheet,
        grid: Grid,
        out: Collector,
        header: int | None,
        rows: dict[int, list[Any]],
        banners: set[int],
    ) -> None:
        self.sheet, self.grid, self.out, self.header, self.banners = sheet, grid, out, header, banners
        self.columns: dict[int, Heading] = {}
        self.body: list[tuple[int, list[Any]]] = []
        if header is not None:
            titles = rows[header]
            same = [as_text(cell) for cell in titles]
            self.body = [
                (number, cells)
                for number, cells in rows.items()
                if number > header and not (len(cells) == len(same) and all(map(eq, map(as_text, cells), same)))
            ]
            self._map_columns(titles)
            columns = {position: known.column for position, known in self.columns.items()}
            unit_columns = [p for p, title in enumerate(titles) if p not in columns and unit_stem(title) is not None]
            self.units = ColumnUnits(sheet.key, grid, rows, header, columns, unit_columns, partial(_note, grid, out))
            if self.units.unit_row:
                self.body = [(number, cells) for number, cells in self.body if cells != rows[self.units.unit_row]]
        elif grid.rows and sheet is not SETTINGS:
            wanted = ", ".join(column.title for column in sheet.columns[:3])
            self.note(
                next(iter(grid.rows)),
                None,
                f"no header row was found; add one, such as {wanted}"
                if grid.titles is None
                else f"it has no column {sheet.columns[0].title}; add one, as in {wanted}",
            )

    def place(self, number: int, position: int | None) -> str:
        return _place(self.grid, number, position)

    def note(self, number: int, position: int | None, message: str, severity: str = "error") -> None:
        _note(self.grid, self.out, number, position, message, severity)

    def _first_uses(self, others_than: Container[int]) -> dict[int, int]:
        """For each of the other positions that a row fills, the number of the first such row."""
        width = max((len(cells) for _, cells in self.body), default=0)
        unused = [position for position in range(width) if position not in others_than]
        used: dict[int, int] = {}
        for number, cells in self.body if unused else ():
            if filled := {p: number for p in unused[: bisect_left(unused, len(cells))] if not is_blank(cells[p])}:
                used |= filled
                unused = [position for position in unused if position not in filled]
        return used

    def _map_columns(self, titles: list[Any]) -> None:
        assert self.header is not None
        headings = {position: known for position, title in enumerate(titles) if (known := heading(self.sheet, title))}
        read = {position: known for position, known in headings.items() if not _gives_way(known, headings.values())}
        used = self._first_uses(read)
        for position in range(max([len(titles), *(position + 1 for position in used)])):
            title, known, before = text_at(titles, position), read.get(position), self.columns.get(position - 1)
            if known:
                self.columns[position] = known
            elif not title and before and before.column.kind in LISTS:
                self.columns[position] = replace(before, number=before.number + 1)
            elif position in used and not title and self.grid.separator and position >= len(titles):
                self.note(
                    used[position],
                    position,
                    "this row has more cells than the header; quote any value that holds a separator",
                )
            elif position in used and unit_stem(title) is None:
                what = f"the column '{title}'" if title else "a column with no header"
                self.out.warn(self.place(self.header, position), f"{what} is not one of this sheet's, and was not read")
        self.columns = dict(sorted(self.columns.items(), key=lambda item: item[1].number))

    def cells_of(self, *kinds: str) -> list[Any]:
        if self.sheet is SETTINGS:
            return [cell for cells in self.grid.rows.values() for cell in cells]
        wanted = [
            position
            for position, known in self.columns.items()
            if known.column.kind in kinds or known.column.key in kinds
        ]
        return [
            cell
            for _, cells in self.body
            for position in wanted
            if position < len(cells) and (cell := cells[position]) is not None
        ]

    def read(self, habits: Habits) -> None:
        if self.sheet is SETTINGS:
            SettingsReader(self.grid, self.out, habits).read()
            return
        letters = {known.column.key: self.grid.label(position) for position, known in reversed(self.columns.items())}
        records = self._records()
        if not records:
            return
        columns = {position: known.column for position, known in self.columns.items()}
        numbers = self._ordinary(records, columns, habits)
        alike = AlikeRows([records[number][0][1] for number in numbers], columns, self.units, habits)
        leaders = {numbers[first]: first for first in alike.followers}
        made: dict[int, tuple[Any, Place]] = {}
        for number, lines in records.items():
            if number in made:
                self.out.add(self.sheet.key, *made[number])
                continue
            notes_before = len(self.out.notes)
            fields, moved = self._fields(lines, habits)
            self._note_misreadings(number, lines[0][1], fields, habits)
            row = self.sheet.row(**fields)
            place = Place(self.grid.file, number, self.grid.title, letters | moved if moved else letters)
            self.out.add(self.sheet.key, row, place)
            if number in leaders and len(self.out.notes) == notes_before:
                own_fields = alike.own_fields(leaders[number], fields)
                if own_fields is not None:
                    followers = [numbers[index] for index in alike.followers[leaders[number]]]
                    rows = copies_with(row, len(followers), own_fields)
                    places = copies_with(place, len(followers), {"line": followers})
                    made.update(zip(followers, zip(rows, places, strict=True), strict=True))

    def _ordinary(self, records: Records, columns: dict[int, Column], habits: Habits) -> list[int]:
        """The records of one line whose look and separators raise no doubt."""
        grid, marked = self.grid, self.grid.hidden_rows | self.grid.struck.keys()
        return [
            number
            for number, lines in records.items()
            if len(lines) == 1 and lines[0][0] == number and number not in marked
            if not (grid.separator and any(spills(grid, number, columns, habits)))
        ]

    def _records(self) -> Records:
        key = next(
            (position for position, known in self.columns.items() if known.column is self.sheet.columns[0]), None
        )
        listing = self.sheet.columns[0].key == "name" and any(h.column.kind in LISTS for h in self.columns.values())
        heads = {
            number: top
            for left, top, _, bottom in (self.grid.merged if listing else ())
            for number in range(top + 1, min(bottom, top + 100_000) + 1)
            if left == key
        }
        records: Records = {}
        for line in self.body:
            number, cells = line
            if number in self.banners:
                self.out.warn(self.place(number, None), "this row is a heading across the table, and was not read")
                continue
            for position in self.columns:
                if position < len(cells) and not is_blank(cells[position]):
                    records.setdefault(heads.get(number, number), []).append(line)
                    break
        return records

    def _note_misreadings(self, number: int, cells: list[Any], fields: dict[str, Any], habits: Habits) -> None:
        columns = {position: known.column for position, known in self.columns.items() if position < len(cells)}
        misreadings = list(spills(self.grid, number, columns, habits)) if number in self.grid.rows else []
        if self.sheet.key == "events":
            filled = {
                position: (column, cells[position])
                for position, column in columns.items()
                if not is_blank(cells[position])
            }
            misreadings += unset_time(fields, fields.get("type", "probability"), filled)
        misreadings += looks_withdrawn(self.grid, number, [p for p in columns if not is_blank(cells[p])] or [0])
        name = str(fields.get(self.sheet.columns[0].key, ""))
        for where, message, severity in misreadings:
            self.out.notes.append(Problem(f"'{name}': {message}", severity, name, self.place(number, where)))

    def _blame(self, number: int, position: int | None, key: str, name: str, error: CellError) -> None:
        message = f"'{name}': {error}" if name else str(error)
        self.out.notes.append(Problem(message, name=name, place=self.place(number, position)))
        self.out.blame(len(self.out.notes) - 1, self.sheet.key, key)

    def _fields(self, lines: list[tuple[int, list[Any]]], habits: Habits) -> tuple[dict[str, Any], dict[str, str]]:
        fields: dict[str, Any] = {}
        moved: dict[str, str] = {}
        implied, bare_numbers = "", dict[str, float]()
        faults: list[tuple[int, int | None, str, CellError]] = []
        for line, (number, cells) in enumerate(lines):
            for position, known in self.columns.items():
                column, cell = known.column, cells[position] if position < len(cells) else None
                if is_blank(cell):
                    if column.kind == "factors" and len(lines) == 1 and known.number:
                        fields["factors"] = (*fields.get("factors", ()), None)
                    continue
                try:
                    content, bare_number = self.units.content(position, column, cells, habits)
                    bare_numbers |= {} if bare_number is None else {column.key: bare_number}
                    if column.kind in LISTS:
                        if (
                            not line
                            or cells[position] is not lines[line - 1][1][min(position, len(lines[line - 1][1]) - 1)]
                        ):
                            fields[column.key] = (*fields.get(column.key, ()), *content)
                    elif column.key == "mtbf" and "mtbf" in fields and content is not None:
                        self._prefer_mttf(number, position, fields, content)
                    elif content not in (None, "") and fields.setdefault(column.key, content) != content:
                        raise CellError(f"two cells give its {column.title}; clear one")
                except CellError as error:
                    faults.append((number, position, column.key, error))
                if known.implies or (column.key == "value" and not known.exact):
                    implied, moved["value"] = known.implies, self.grid.label(position)
        while fields.get("factors", (0,))[-1:] == (None,):
            fields["factors"] = fields["factors"][:-1]
        try:
            self._settle(lines[0][0], fields, implied, habits)
        except CellError as error:
            key = "value" if self.sheet.key == "events" else "type"
            faults.append(
                (lines[0][0], next((a for a, h in self.columns.items() if h.column.key == key), None), key, error)
            )
        drop_base_units(fields, bare_numbers, fields.get("type", "probability") if self.sheet.key == "events" else "")
        for number, where, key, fault in faults:
            is_idle = key in _READ_BY_ONE_TYPE and key not in EVENT_NEEDS.get(fields.get("type", ""), ())
            is_idle = is_idle and self.sheet.key == "events"
            if is_idle or key == "source" or (key in ("mtbf", "reliability") and "value" in fields):
                self.note(number, where, f"this cell was not read: {fault}", "warning")
                continue
            self._blame(number, where, key, str(fields.get(self.sheet.columns[0].key, "")), fault)
        return fields, moved

    def _prefer_mttf(self, number: int, position: int, fields: dict[str, Any], content: Any) -> None:
        """An MTBF includes the repair, and so an MTTF gives the rate more exactly."""
        if content != fields["mtbf"]:
            self.note(number, position, "this row has both an MTBF and an MTTF; the MTTF is used", "warning")
        if re.search("mttf|to ?failure", as_text(self.grid.rows[self.header or 0][position]), re.I):
            fields["mtbf"] = content

    def _settle_type(self, number: int, fields: dict[str, Any], implied: str, habits: Habits) -> None:
        value = measured(fields, habits)
        implied = "" if value.is_no_rate and "type" not in fields else implied
        if implied and fields.setdefault("type", implied) == "probability" and not value.has_unit:
            raise CellError(f"its Type is probability but its value stands in the {implied} column; correct one")
        if "type" not in fields and "mtbf" in fields and "value" not in fields:
            fields["type"] = type_of_rate(fields)
        elif "type" not in fields and value.is_rate:
            fields["type"] = "rate"
            if value.may_be_frequency:
                message = f"'{fields.get('name', '')}' has no Type, and is read as a failure rate over the mission time"
                self.note(number, None, f"{message}; give it the Type rate, or frequency for an initiator", "warning")

    def _settle(self, number: int, fields: dict[str, Any], implied: str, habits: Habits) -> None:
        """What one cell of a row says about another."""
        written = fields.get("type", "")
        expand_vote(self.sheet, fields)
        vote = _VOTE.fullmatch(written) if self.sheet.key == "blocks" else None
        if vote and vote[2] == "/" and fields["k"] != int(vote[1]):
            meaning = f"is read as a gate's: it fails when {vote[1]} fail"
            self.note(
                number,
                None,
                f"the Type {written} {meaning}. If {vote[1]} must work, write {vote[1]}oo{vote[3]}",
                "warning",
            )
        if self.sheet.key == "events":
            self._settle_type(number, fields, implied, habits)
        value = fields.get("value")
        if fields.get("type") == "house" and isinstance(value, str) and squeezed(value) in ("yes", "no", "on", "off"):
            fields["value"] = parse_flag(value)
