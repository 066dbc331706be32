"""Reading and writing a model in whichever format its path names."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from .._job import Job
from .._model.model import ModelData
from .._model.problems import ModelError, errors_in
from .._model.schema import SHEETS
from .._model.validation import validate
from .collector import Collector
from .grids import csv_grid, workbook_grids
from .headers import header_row, is_ours_to_skip, score, sheet_for
from .limits import file_error, write_bytes
from .mef_read import read_mef
from .native import native_bytes, read_native
from .results import write_workbook
from .sheets_read import read_grids, read_sheets
from .sheets_write import write_csv_folder

NATIVE = ".riskworth"
SPREADSHEETS = (".xlsx", ".xlsm", ".csv", ".tsv")
OPEN_PSA = (".xml", ".opsa")
READABLE = (NATIVE, *SPREADSHEETS, *OPEN_PSA)


def read_model(paths: Sequence[Path], job: Job) -> ModelData:
    """Several files make one model. One that is half built is read; one that cannot be read whole is refused."""
    paths = list(dict.fromkeys(paths))
    for path in paths:
        if not path.exists():
            raise file_error(str(path), "there is no such file; check the path")
        if not path.is_dir() and path.suffix.lower() not in READABLE:
            raise file_error(
                path, "this kind of file cannot be read; save it as .riskworth, .xlsx, .csv or Open-PSA .xml"
            )
    job.step(f"Reading {paths[0].name}")
    out = Collector()
    sheets = [path for path in paths if path.is_dir() or path.suffix.lower() in SPREADSHEETS]
    for path in paths:
        if path not in sheets and path.suffix.lower() == NATIVE:
            read_native(path, out)
    if xml := [path for path in paths if path not in sheets and path.suffix.lower() in OPEN_PSA]:
        read_mef(xml, out)
    if sheets:
        read_sheets(sheets, out, job)
    job.check()
    return finished(out, ", ".join(path.name for path in paths))


def finished(out: Collector, file: str) -> ModelData:
    model = out.model(file)
    if errors_in(out.notes):
        raise ModelError(errors_in(validate(model)))
    return model


def read_values(path: Path, job: Job) -> ModelData:
    """As `read_model`, but a lone table of names and values may have any title."""
    if path.suffix.lower() not in SPREADSHEETS or not path.is_file():
        return read_model([path], job)
    grids = (
        workbook_grids(path, job, lambda t: not is_ours_to_skip(t))
        if "xls" in path.suffix.lower()
        else [csv_grid(path, partial(score, SHEETS["events"]))]
    )
    if not any(sheet_for(grid.title) for grid in grids):
        grids = [replace(grid, stands_for="Events") if header_row(SHEETS["events"], grid) else grid for grid in grids]
    out = Collector()
    if not read_grids(grids, out):
        raise file_error(path, "no table of names and values was found; give it the headers Name and Value")
    return finished(out, path.name)


def write_model(model: ModelData, path: Path) -> list[str]:
    """Gives warnings about whatever the format could not hold. A path with no ending is a folder for CSV files."""
    ending, warnings = path.suffix.lower(), list[str]()
    if ending == NATIVE:
        write_bytes(path, native_bytes(model))
    elif ending == ".xlsx":
        write_workbook(model, [], path)
    elif ending in OPEN_PSA:
        from .mef_write import mef_bytes

        content, warnings = mef_bytes(model)
        write_bytes(path, content)
    elif path.is_dir() or not ending:
        write_csv_folder(model, path)
    else:
        raise file_error(
            path, "this kind of file cannot be written; use .riskworth, .xlsx, .xml, or a folder's name for CSV"
        )
    return warnings
