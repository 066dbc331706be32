"""Every file format, and reading and writing a model in whichever its path names."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path

from .._model import ModelData
from .._runtime import Job
from .collector import Collector
from .declaration import FOLDER, FileFormat
from .file_access import file_error
from .native.declaration import NATIVE
from .open_psa.declaration import OPEN_PSA
from .workbook.declaration import CSV_FILES, OTHER_SPREADSHEETS, WORKBOOK

FORMATS = (NATIVE, OPEN_PSA, WORKBOOK, OTHER_SPREADSHEETS, CSV_FILES)
"""In the order in which the files of one model are read."""
READABLE = tuple(suffix for each in FORMATS for suffix in each.suffixes if suffix != FOLDER)
WRITABLE = tuple(each for each in FORMATS if each.write)


def formats_text(formats: Iterable[FileFormat]) -> str:
    *others, last = (each.label for each in formats)
    return f"{', '.join(others)} or {last}"


def _format_to_read(path: Path) -> FileFormat:
    if not path.exists():
        raise file_error(str(path), "there is no such file; check the path")
    suffix = FOLDER if path.is_dir() else path.suffix.lower() or None
    for each in FORMATS:
        if suffix in each.suffixes:
            return each
    raise file_error(path, f"this kind of file cannot be read; save it as {formats_text(WRITABLE)}")


def read_model(paths: Sequence[Path], job: Job) -> ModelData:
    """Several files make one model. One that is half built is read; one that cannot be read whole is refused."""
    format_of = {path: _format_to_read(path) for path in paths}
    job.step(f"Reading {paths[0].name}")
    out = Collector()
    for read in dict.fromkeys(each.read for each in FORMATS):
        if files := [path for path in format_of if format_of[path].read is read]:
            read(files, out, job)
    job.check()
    return out.finished(", ".join(path.name for path in format_of))


def read_values(path: Path, job: Job) -> ModelData:
    """As `read_model`, but a lone table of names and values may have any title."""
    if _format_to_read(path).read is not WORKBOOK.read or path.is_dir():
        return read_model([path], job)
    from .workbook.values_sheet import read_values_sheet

    return read_values_sheet(path, job)


def write_model(model: ModelData, path: Path) -> list[str]:
    """Gives warnings about whatever the format could not hold. A path with no ending is a folder."""
    for suffix in (path.suffix.lower(), *[FOLDER] * path.is_dir()):
        for each in FORMATS:
            if each.write and suffix in (each.suffixes[0], *each.written_as):
                return each.write(model, path)
    raise file_error(path, f"this kind of file cannot be written; use {formats_text(WRITABLE)}")
