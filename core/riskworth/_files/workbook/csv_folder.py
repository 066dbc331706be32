"""A model as a folder of CSV files, which is replaced as a whole or not at all.

Before the first file changes, the old ones are copied into a folder within, which is removed after the last. While
that folder is there the save is unfinished, and the model is the one that it holds.
"""

from __future__ import annotations

import contextlib
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path

from ..._model import ALL_SHEETS
from ..._runtime import uninterrupted
from ..file_access import file_error
from ..safe_writing import move, remove_drafts, replaceable, write_bytes, writing
from .headers import sheet_for

BEFORE_SAVE = ".before-save"
_SCRATCH = ".saving"
UNFINISHED = "a save into this folder was interrupted"


def csv_files(folder: Path) -> list[Path]:
    return sorted(f for f in folder.iterdir() if f.suffix.lower() in (".csv", ".tsv") and not f.name.startswith("."))


def last_whole_save(folder: Path) -> Path:
    return folder / BEFORE_SAVE if (folder / BEFORE_SAVE).is_dir() else folder


def _sheet_files(folder: Path) -> list[Path]:
    return [file for file in csv_files(folder) if sheet_for(file.stem)]


def has_sheets(folder: Path) -> bool:
    return bool(_sheet_files(last_whole_save(folder)))


def _contents(files: Iterable[Path]) -> dict[str, bytes]:
    return {file.name: file.read_bytes() for file in files}


def _keep_old_files(folder: Path) -> None:
    scratch = folder / _SCRATCH
    shutil.rmtree(scratch, ignore_errors=True)
    if not (folder / BEFORE_SAVE).is_dir():
        contents = _contents(_sheet_files(folder))
        scratch.mkdir()
        for name, content in contents.items():
            write_bytes(scratch / name, content)
        move(scratch, folder / BEFORE_SAVE)


def _finish_with(folder: Path, contents: Mapping[str, bytes]) -> None:
    for file in _sheet_files(folder):
        if file.name not in contents:  # left there, it would be read as part of the model
            replaceable(file).unlink()
    for name, content in contents.items():
        if not (folder / name).is_file() or (folder / name).read_bytes() != content:
            write_bytes(folder / name, content)
    remove_drafts(folder)
    move(folder / BEFORE_SAVE, folder / _SCRATCH)
    shutil.rmtree(folder / _SCRATCH, ignore_errors=True)


@uninterrupted()
def replace_sheets(folder: Path, contents: Mapping[str, bytes]) -> None:
    """`contents` has the bytes of each file, by its name. Files that are no sheet of a model are left alone."""
    own_names = {f"{sheet.title}.csv".casefold() for sheet in ALL_SHEETS.values()}
    with writing(folder):
        folder.mkdir(exist_ok=True)
        if strays := [file.name for file in _sheet_files(folder) if file.name.casefold() not in own_names]:
            cure = "move it away, or choose another folder"
            raise file_error(str(folder), f"{strays[0]} in this folder would be read as part of the model; {cure}")
        _keep_old_files(folder)
        try:
            _finish_with(folder, contents)
        except BaseException:
            with contextlib.suppress(Exception):
                _finish_with(folder, _contents(csv_files(folder / BEFORE_SAVE)))
            raise
