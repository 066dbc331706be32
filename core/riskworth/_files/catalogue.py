"""Every file format, and reading and writing a model in whichever its path names."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path

from .._model import ModelData, listing
from .._runtime import Job, collection_paused
from .cafta.declaration import FTP
from .collector import Collector
from .declaration import FOLDER, FileFormat
from .file_access import file_error, no_such_file, reachable, reading
from .native.declaration import NATIVE
from .open_psa.declaration import OPEN_PSA
from .safe_writing import replaceable
from .saphire.declaration import JSINP, MAR_D
from .workbook.declaration import CSV_FILES, OTHER_SPREADSHEETS, WORKBOOK

FORMATS = (NATIVE, OPEN_PSA, JSINP, MAR_D, FTP, WORKBOOK, OTHER_SPREADSHEETS, CSV_FILES)
"""In the order in which the files of one model are read."""
READABLE = tuple(suffix for each in FORMATS for suffix in each.suffixes if suffix != FOLDER)
WRITABLE = tuple(each for each in FORMATS if each.write)


def formats_text(formats: Iterable[FileFormat]) -> str:
    *others, last = (each.label for each in formats)
    return f"{', '.join(others)} or {last}"


def _format_to_read(path: Path) -> FileFormat:
    if not path.exists():
        raise no_such_file(path)
    suffix = FOLDER if path.is_dir() else path.suffix.lower() or None
    for each in FORMATS:
        if suffix in (*each.suffixes, *each.companions):
            return each
    raise file_error(path, f"this kind of file cannot be read; save it as {formats_text(WRITABLE)}")


def _opened_up(path: Path) -> list[Path]:
    """A folder stands for the vendor's files in it, unless it has sheets of our own."""
    if not path.is_dir():
        return [path]
    from .workbook.csv_folder import has_sheets

    files = sorted(file for file in path.iterdir() if file.is_file() and not file.name.startswith("."))
    held = [each for each in FORMATS if each.fills_folders and any(f.suffix.lower() in each.suffixes for f in files)]
    if not held or has_sheets(path):
        return [path]
    if held[1:]:
        raise file_error(path, f"the folder holds both {held[0].title} and {held[1].title}; open the files of one")
    return [file for file in files if file.suffix.lower() in (*held[0].suffixes, *held[0].companions)]


@collection_paused()
def read_model(paths: Sequence[Path], job: Job) -> ModelData:
    """Several files make one model. One that is half built is read; one that cannot be read whole is refused."""
    out = Collector()
    with reading(paths[0]):
        format_of = {path: _format_to_read(path) for given in paths for path in _opened_up(reachable(given))}
        job.step(f"Reading {paths[0].name}")
        for read in dict.fromkeys(each.read for each in FORMATS):
            if files := [path for path in format_of if format_of[path].read is read]:
                read(files, out, job)
    job.check()
    return out.finished(listing(dict.fromkeys(path.name for path in paths)))


def read_values(path: Path, job: Job) -> ModelData:
    """As `read_model`, but a lone table of names and values may have any title."""
    path = reachable(path)
    with reading(path):
        if _format_to_read(path).read is not WORKBOOK.read or path.is_dir():
            return read_model([path], job)
    from .workbook.values_sheet import read_values_sheet

    return read_values_sheet(path, job)


def write_model(model: ModelData, path: Path) -> list[str]:
    """Gives warnings about whatever the format could not hold. A path with no ending is a folder."""
    path = replaceable(path)
    for suffix in (path.suffix.lower(), *[FOLDER] * path.is_dir()):
        for each in FORMATS:
            if each.write and suffix in (each.suffixes[0], *each.written_as):
                return each.write(model, path)
    raise file_error(path, f"this kind of file cannot be written; use {formats_text(WRITABLE)}")
