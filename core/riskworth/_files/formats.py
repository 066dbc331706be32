"""Reading and writing a model in whichever format its path names."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from .._job import Job
from .._model.model import ModelData
from .._model.problems import ModelError, errors_in
from .._model.validation import validate
from .collector import Collector
from .limits import file_error, write_bytes
from .mef_read import read_mef
from .native import native_bytes, read_native
from .sheets_read import read_sheets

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


def write_model(model: ModelData, path: Path) -> list[str]:
    """Gives warnings about whatever the format could not hold."""
    if path.suffix.lower() == NATIVE:
        write_bytes(path, native_bytes(model))
        return []
    raise file_error(path, "this kind of file cannot be written; use .riskworth")
