"""A lone table of names and values, which may have any title."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path

from ..._model import SHEETS, ModelData
from ..._runtime import Job
from ..collector import Collector
from ..file_access import file_error
from .csv_grids import csv_grid
from .headers import header_row, is_ours_to_skip, score, sheet_for
from .sheets_read import read_grids
from .spreadsheets import SPREADSHEETS, workbook_grids


def read_values_sheet(path: Path, job: Job) -> ModelData:
    grids = (
        workbook_grids(path, job, lambda t: not is_ours_to_skip(t))
        if path.suffix.lower() in SPREADSHEETS
        else [csv_grid(path, partial(score, SHEETS["events"]))]
    )
    if not any(sheet_for(grid.title) for grid in grids):
        grids = [replace(grid, stands_for="Events") if header_row(SHEETS["events"], grid) else grid for grid in grids]
    out = Collector()
    if not read_grids(grids, out):
        raise file_error(path, "no table of names and values was found; give it the headers Name and Value")
    return out.finished(path.name)
