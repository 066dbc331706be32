"""Reads grids as the sheets of a model."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..._model import SETTINGS, Place, Problem, Sheet, folded
from ..._runtime import Job
from ..collector import Collector
from ..file_access import file_error
from . import units
from .cells import CellError, Habits, as_text, parse_cell, parse_flag, squeezed
from .csv_folder import BEFORE_SAVE, UNFINISHED, csv_files, last_whole_save
from .grids import Grid, csv_grid, is_blank, workbook_grids
from .headers import LISTS, UNIT_TITLES, Heading, header_row, heading, is_ours_to_skip, score, sheet_for
from .misreadings import event_misreadings, spills
from .settings_read import SettingsReader

_VOTE = re.compile(r"([0-9]{1,6}) ?(/|oo) ?([0-9]{1,6})", re.I)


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
            for number in range(top + 1, min(bottom, top + 100_000) + 1):
                if (cells := grid.rows.get(number)) is not None:
                    cells += [None] * (left + 1 - len(cells))
                    cells[left] = first[left]
    return banners


class SheetReader:
    def __init__(self, sheet: Sheet, grid: Grid, out: Collector) -> None:
        self.sheet, self.grid, self.out = sheet, grid, out
        self.banners = _fill_merged(grid)
        self.header = header_row(sheet, grid) if sheet is not SETTINGS else None
        self.columns: dict[int, Heading] = {}
        self.unit_column: int | None = None
        self.body: list[tuple[int, list[Any]]] = []
        if self.header is not None:
            titles = grid.rows[self.header]
            same = [as_text(cell) for cell in titles]
            self.body = [
                (number, cells)
                for number, cells in grid.rows.items()
                if number > self.header and not (len(cells) == len(same) and [as_text(c) for c in cells] == same)
            ]
            self._map_columns(titles)
        elif grid.rows and sheet is not SETTINGS:
            wanted = ", ".join(column.title for column in sheet.columns[:3])
            self.fail(
                next(iter(grid.rows)),
                None,
                f"no header row was found; add one, such as {wanted}"
                if grid.titles is None
                else f"it has no column {sheet.columns[0].title}; add one, as in {wanted}",
            )

    def place(self, number: int, position: int | None) -> str:
        return Place(
            self.grid.file, number, self.grid.title, {} if position is None else {"": self.grid.label(position)}
        ).describe()

    def fail(self, number: int, position: int | None, message: str) -> None:
        self.out.notes.append(Problem(message, place=self.place(number, position)))

    def _map_columns(self, titles: list[Any]) -> None:
        assert self.header is not None
        headings = {position: known for position, title in enumerate(titles) if (known := heading(self.sheet, title))}
        used = {
            position: number
            for number, cells in reversed(self.body)
            for position, c in enumerate(cells)
            if not is_blank(c)
        }
        for position in range(max([len(titles), *(position + 1 for position in used)])):
            title, known, before = (
                as_text(titles[position]) if position < len(titles) else "",
                headings.get(position),
                self.columns.get(position - 1),
            )
            rivals = [h for h in headings.values() if known and h.column is known.column]
            if known and known.column.kind == "text" and known is not max(rivals, key=lambda h: h.exact):
                known = None  # such as ID beside Name
            if known and known.unit:
                cure = f"{units.CURE}, and take the unit out of the header"
                self.fail(
                    self.header, position, f"the unit '{known.unit}' of the column '{title}' is not converted; {cure}"
                )
            if squeezed(title) in UNIT_TITLES:
                self.unit_column = position
            if known:
                self.columns[position] = known
            elif not title and before and before.column.kind in LISTS:
                self.columns[position] = replace(before, number=before.number + 1)
            elif position in used and not title and self.grid.separator and position >= len(titles):
                self.fail(
                    used[position],
                    position,
                    "this row has more cells than the header; quote any value that holds a separator",
                )
            elif position in used:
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
        return [cells[position] for _, cells in self.body for position in wanted if position < len(cells)]

    def read(self, habits: Habits) -> None:
        if self.sheet is SETTINGS:
            SettingsReader(self.grid, self.out, habits).read()
            return
        letters = {known.column.key: self.grid.label(position) for position, known in reversed(self.columns.items())}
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
        records: dict[int, list[tuple[int, list[Any]]]] = {}  # a name merged down has its list on several rows
        for number, cells in self.body:
            if number in self.banners:
                self.out.warn(self.place(number, None), "this row is a heading across the table, and was not read")
            elif any(position < len(cells) and not is_blank(cells[position]) for position in self.columns):
                records.setdefault(heads.get(number, number), []).append((number, cells))
        for number, lines in records.items():
            fields, moved = self._fields(lines, habits)
            self._note_misreadings(number, lines[0][1], fields, habits)
            place = Place(self.grid.file, number, self.grid.title, letters | moved if moved else letters)
            self.out.add(self.sheet.key, self.sheet.row(**fields), place)

    def _note_misreadings(self, number: int, cells: list[Any], fields: dict[str, Any], habits: Habits) -> None:
        columns = {position: known.column for position, known in self.columns.items() if position < len(cells)}
        misreadings = list(spills(self.grid, number, columns, habits)) if number in self.grid.rows else []
        if self.sheet.key == "events":
            filled = {
                position: (column, cells[position])
                for position, column in columns.items()
                if not is_blank(cells[position])
            }
            stated = {position: unit for position in filled if (unit := self.columns[position].value_unit)}
            misreadings += event_misreadings(fields, fields.get("type", "probability"), filled, stated)
        position = self.unit_column
        if (
            position is not None
            and position < len(cells)
            and (fault := self._unit_fault(as_text(cells[position]), position, fields))
        ):
            misreadings.append((position, fault, "error"))
        name = str(fields.get(self.sheet.columns[0].key, ""))
        for where, message, severity in misreadings:
            self.out.notes.append(Problem(f"'{name}': {message}", severity, name, self.place(number, where)))

    def _unit_fault(self, unit: str, position: int, fields: dict[str, Any]) -> str:
        """A Unit column speaks of the time that stands just before it, else of Value."""
        before = self.columns.get(position - 1)
        column = before.column if before and before.column.unit else self.sheet.column.get("value")
        is_plant_unit = len(unit) == 1 and unit.isupper()
        if column is None or fields.get(column.key) is None or is_plant_unit or not units.is_unit(unit):
            return ""
        if self.sheet.key == "events" and column.key == "value":
            return units.type_fault(unit, fields.get("type", "probability"))
        return "" if units.suits(self.sheet.key, column, unit) else f"the unit '{unit}' is not converted; {units.CURE}"

    def _blame(self, number: int, position: int | None, key: str, name: str, error: CellError) -> None:
        message = f"'{name}': {error}" if name else str(error)
        self.out.notes.append(Problem(message, name=name, place=self.place(number, position)))
        self.out.blame(len(self.out.notes) - 1, self.sheet.key, key)

    def _fields(self, lines: list[tuple[int, list[Any]]], habits: Habits) -> tuple[dict[str, Any], dict[str, str]]:
        fields: dict[str, Any] = {}
        moved: dict[str, str] = {}
        implied = ""
        faults: list[tuple[int, int | None, str, CellError]] = []
        for line, (number, cells) in enumerate(lines):
            for position, known in self.columns.items():
                column, cell = known.column, cells[position] if position < len(cells) else None
                if is_blank(cell):
                    if column.kind == "factors" and len(lines) == 1 and known.number:
                        fields["factors"] = (*fields.get("factors", ()), None)
                    continue
                try:
                    content = parse_cell(column, cell, habits)
                    if column.kind in LISTS:
                        if (
                            not line
                            or cells[position] is not lines[line - 1][1][min(position, len(lines[line - 1][1]) - 1)]
                        ):
                            fields[column.key] = (*fields.get(column.key, ()), *content)
                    elif content not in (None, "") and fields.setdefault(column.key, content) != content:
                        raise CellError(f"two cells give its {column.title}; clear one")
                except CellError as error:
                    faults.append((number, position, column.key, error))
                if known.implies or (column.key == "value" and not known.exact):
                    implied, moved["value"] = known.implies, self.grid.label(position)
        while fields.get("factors", (0,))[-1:] == (None,):
            fields["factors"] = fields["factors"][:-1]
        try:
            self._settle(fields, implied)
        except CellError as error:
            key = "value" if self.sheet.key == "events" else "type"
            faults.append(
                (lines[0][0], next((a for a, h in self.columns.items() if h.column.key == key), None), key, error)
            )
        for number, where, key, fault in faults:
            self._blame(number, where, key, str(fields.get(self.sheet.columns[0].key, "")), fault)
        return fields, moved

    def _settle(self, fields: dict[str, Any], implied: str) -> None:
        """What one cell of a row says about another."""
        expand_vote(self.sheet, fields)
        if implied and fields.setdefault("type", implied) == "probability":
            raise CellError(f"its Type is probability but its value stands in the {implied} column; correct one")
        value = fields.get("value")
        if fields.get("type") == "house" and isinstance(value, str) and squeezed(value) in ("yes", "no", "on", "off"):
            fields["value"] = parse_flag(value)


def read_grids(grids: list[Grid], out: Collector) -> int:
    """Gives the number of sheets that were recognised."""
    readers = []
    for grid in grids:
        if grid.note:
            out.warn(grid.file, grid.note)
        if sheet := sheet_for(grid.stands_for or grid.title):
            readers.append(SheetReader(sheet, grid, out))
        elif not is_ours_to_skip(grid.title):
            out.warn(grid.file, f"the sheet '{grid.title}' is not one of a model's, and was not read")

    def names(*sheets: str) -> list[str]:
        earlier = [row.name for sheet in sheets for row in out.rows[sheet]]
        return earlier + [as_text(cell) for r in readers if r.sheet.key in sheets for cell in r.cells_of("name")]

    whole = Habits(set(), set(names("parameters")), {folded(name) for name in names("events", "gates", "blocks")})
    habits = {reader.grid.file: replace(whole, marks=set()) for reader in readers}
    for reader in readers:
        file_habits = habits[reader.grid.file]
        file_habits.learn(c for c in reader.cells_of("quantity", "number", "factors") if c not in whole.parameters)
        whole.marks |= file_habits.marks
    for reader in readers:
        file_habits = habits[reader.grid.file] if habits[reader.grid.file].marks else whole
        reader.read(replace(file_habits, semicolons=reader.grid.separator == ";"))
    return len(readers)


def _csv(path: Path) -> Grid:
    sheet = sheet_for(path.stem)
    if sheet is None:
        return Grid(path.name, path.stem)
    return csv_grid(path, lambda row: 2 * score(sheet, row) + 1 if len(row) > 1 and score(sheet, row) else 0)


def grids_of(path: Path, out: Collector, job: Job) -> list[Grid]:
    if path.is_dir():
        files = csv_files(last_whole_save(path))
        if last_whole_save(path) != path:
            if not files:
                raise file_error(path, f"{UNFINISHED}, so it holds only part of a model; save the model again")
            ignored = f"the model is read as it was before, from {BEFORE_SAVE}, and not from the files beside that"
            out.warn(path.name, f"{UNFINISHED}, so {ignored}; save it again")
        return [_csv(file) for file in files]
    if path.suffix.lower() in (".csv", ".tsv"):
        if last_whole_save(path.parent) != path.parent:
            raise file_error(path, f"{UNFINISHED}, so its files may be of two models; open the folder instead")
        return [_csv(path)]
    return workbook_grids(path, job, lambda title: sheet_for(title) is not None)


def read_sheets(paths: list[Path], out: Collector, job: Job) -> None:
    if not read_grids([grid for path in paths for grid in grids_of(path, out, job)], out):
        cure = "name its sheets or CSV files Events, Gates and so on, or use File > Import spreadsheet in the window"
        raise file_error(paths[0], f"no sheet of a model was found; {cure}")
