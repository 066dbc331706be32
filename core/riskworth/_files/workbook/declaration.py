"""Workbooks and CSV files. They share a reader, so that the sheets of one can use the names of another."""

from __future__ import annotations

from pathlib import Path

from ..._model import ModelData
from ..._runtime import Job
from ..collector import Collector
from ..declaration import FOLDER, FileFormat


def _read(paths: list[Path], out: Collector, job: Job) -> None:
    from .sheets_read import read_sheets

    read_sheets(paths, out, job)


def _write_workbook(model: ModelData, path: Path) -> list[str]:
    from .model_sheets import write_workbook

    write_workbook(model, path)
    return []


def _write_folder(model: ModelData, path: Path) -> list[str]:
    from .sheets_write import write_csv_folder

    write_csv_folder(model, path)
    return []


WORKBOOK = FileFormat("Excel workbook", (".xlsx", ".xlsm"), _read, _write_workbook)
OTHER_SPREADSHEETS = FileFormat("other spreadsheet", (".xls", ".ods"), _read)
CSV_FILES = FileFormat("CSV folder", (FOLDER, ".csv", ".tsv"), _read, _write_folder)
