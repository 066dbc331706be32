"""Writes a file whole or not at all, and says beforehand what would stop that."""

from __future__ import annotations

import contextlib
import os
import shutil
import time
from collections.abc import Iterator
from pathlib import Path

from .._runtime import uninterrupted
from . import windows
from .file_access import file_error, reachable
from .file_identity import real_place
from .system_errors import HELD, absent_place, cause_of, is_unsupported

_FOLDER = "this is a folder; choose another name"
_PAUSES = 0.05, 0.1, 0.2, 0.4
"""On Windows a virus scanner or an indexer holds a new file for a moment."""


@contextlib.contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        named = Path(error.filename) if isinstance(error.filename, str) else path
        path = named if named.parent == path and not named.name.startswith(".") else path  # a sheet of a CSV folder
        cause = cause_of(error, path, "check that you may write there, or choose another folder")
        raise file_error(str(path), f"it could not be written: {cause}") from None


def _stays_held(path: Path) -> bool:
    for pause in _PAUSES:
        if not windows.is_held(path):
            return False
        time.sleep(pause)
    return True


def replaceable(path: Path) -> Path:
    """The `reachable` path, unless it can be seen that writing to it would fail."""
    path = reachable(path)
    with writing(path):
        if not path.parent.is_dir():
            fault = absent_place(path) or "its folder does not exist; make it or choose another"
        elif path.is_file() and not (os.access(path, os.W_OK) and path.stat().st_mode & 0o222):
            fault = "it is read-only; allow writing to it, or choose another name"
        elif _stays_held(path):
            fault = f"{HELD}, or choose another name"
        else:
            return path
    raise file_error(str(path), fault)


def _behind_link(path: Path) -> Path:
    return reachable(real_place(path)) if path.is_symlink() else path


def _draft_in(folder: Path) -> Path:
    return folder / f".{os.urandom(6).hex()}.tmp"


def remove_drafts(folder: Path) -> None:
    """Those of a save that was killed."""
    for draft in folder.glob(f".{'[0-9a-f]' * 12}.tmp"):
        draft.unlink()


@uninterrupted()
def require_writable(path: Path, may_be_folder: bool = False) -> None:
    """For before a long analysis. Only trying tells whether a folder takes a new file."""
    path = replaceable(path)
    with writing(path):
        if path.is_dir() and not may_be_folder:
            raise file_error(str(path), _FOLDER)
        draft = _draft_in(path if path.is_dir() else _behind_link(path).parent)
        draft.touch(exist_ok=False)
        with contextlib.suppress(OSError):
            draft.unlink()


def move(source: Path, target: Path) -> None:
    for pause in _PAUSES:
        with contextlib.suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    source.replace(target)


def _write_through(path: Path, content: bytes) -> None:
    with path.open("xb") as file:
        file.write(content)
        file.flush()
        try:
            windows.flush_to_disk(file.fileno())
        except OSError as error:
            if not is_unsupported(error):
                raise


@uninterrupted()
def write_bytes(path: Path, content: bytes) -> None:
    """Write beside the file and then replace it, so that a failure leaves the old file whole."""
    path = replaceable(path)
    with writing(path):
        target = _behind_link(path)
        if target.is_dir():
            raise file_error(str(path), _FOLDER)
        draft = _draft_in(target.parent)
        try:
            _write_through(draft, content)
            with contextlib.suppress(OSError):  # it is new, or on a Windows share or a memory stick, which has no modes
                shutil.copymode(target, draft)
            move(draft, target)
        finally:
            with contextlib.suppress(OSError):
                draft.unlink()
