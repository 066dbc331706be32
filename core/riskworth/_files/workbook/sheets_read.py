"""Reads spreadsheets and CSV files as the sheets of one model."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from ..._model import folded
from ..._runtime import Job
from ..collector import Collector
from ..file_access import file_error
from .cells import as_text
from .csv_folder import BEFORE_SAVE, UNFINISHED, csv_files, last_whole_save
from .csv_grids import csv_grid
from .grids import Grid
from .headers import is_ours_to_skip, score, sheet_for
from .sheet_reader import readers_of
from .spreadsheets import workbook_grids
from .typed_numbers import Habits


def read_grids(grids: list[Grid], out: Collector) -> int:
    """Gives the number of sheets that were recognised."""
    readers = []
    for grid in grids:
        if grid.note:
            out.warn(grid.file, grid.note)
        if sheet := sheet_for(grid.stands_for or grid.title):
            readers += readers_of(sheet, grid, out)
            if grid.is_hidden and grid.rows:
                out.warn(
                    grid.file, f"the sheet '{grid.title}' is hidden, but was read; delete it if it no longer counts"
                )
        elif not is_ours_to_skip(grid.title):
            out.warn(grid.file, f"the sheet '{grid.title}' is not one of a model's, and was not read")

    def names(*sheets: str) -> list[str]:
        earlier = [row.name for sheet in sheets for row in out.rows[sheet]]
        return earlier + [as_text(cell) for r in readers if r.sheet.key in sheets for cell in r.cells_of("name")]

    whole = Habits(set(), set(names("parameters")), {folded(name) for name in names("events", "gates", "blocks")})
    habits = {reader.grid.file: replace(whole, marks=set()) for reader in readers}
    for reader in readers:
        file_habits = habits[reader.grid.file]
        texts = {cell for cell in reader.cells_of("quantity", "number", "factors") if isinstance(cell, str)}
        file_habits.learn(texts.difference(whole.parameters))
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
        cure = (
            "name its sheets or CSV files Events, Gates and so on, or read it with riskworth import, or File "
            "> Import spreadsheet in the window"
        )
        raise file_error(paths[0], f"no sheet of a model was found; {cure}")
