"""Limits on what is read, far above real use, and file access whose errors name the file."""

from __future__ import annotations

import contextlib
import errno
import os
import shutil
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

from .._model import ModelError, Problem
from .._runtime import uninterrupted
from . import windows
from .system_errors import HELD, absent_place, cause_of

MAX_FILE_BYTES = 200_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_ROWS = 1_000_000
MAX_CELLS = 30_000_000
MAX_NESTING = 200

_LONGEST_NAME = 255
_PAUSES = 0.05, 0.1, 0.2, 0.4
"""On Windows a virus scanner or an indexer holds a new file for a moment."""


def file_error(path: Path | str, message: str) -> ModelError:
    place = path.name or str(path) if isinstance(path, Path) else path
    return ModelError([Problem(message, place=windows.plain(place))])


def reachable(path: Path) -> Path:
    """The path in a form that this system takes. One that no file can have here is refused."""
    fault = windows.name_fault(str(path)) if windows.IS_WINDOWS else None
    if "\0" in str(path):
        fault = "a name cannot hold a null character"
    elif any(len(name) > _LONGEST_NAME for name in path.parts):
        fault = f"a name can have at most {_LONGEST_NAME} characters"
    if fault:
        raise file_error(str(path), f"{fault}; use another name")
    return Path(windows.usable(str(path))) if windows.IS_WINDOWS else path


def no_such_file(path: Path) -> ModelError:
    return file_error(str(path), absent_place(path) or "there is no such file; check the path")


@contextlib.contextmanager
def reading(path: Path) -> Iterator[None]:
    """Even asking whether a file exists fails in a folder that is closed to us, or on a network that has gone."""
    try:
        yield
    except OSError as error:
        path = Path(error.filename) if isinstance(error.filename, str) else path
        if isinstance(error, FileNotFoundError):
            raise no_such_file(path) from None
        cause = cause_of(error, path, "check that you may open it")
        raise file_error(str(path), f"it cannot be read: {cause}") from None


@contextlib.contextmanager
def writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        culprit = error.filename if isinstance(error.filename, str) and windows.is_held(Path(error.filename)) else path
        cause = cause_of(error, Path(culprit), "check that you may write there, or choose another folder")
        is_within = path in Path(culprit).parents
        raise file_error(str(culprit if is_within else path), f"it could not be written: {cause}") from None


def read_bytes(path: Path) -> bytes:
    path = reachable(path)
    with reading(path):
        size = path.stat().st_size
        if size > MAX_FILE_BYTES:
            limit = MAX_FILE_BYTES // 10**6
            raise file_error(path, f"the file has {size // 10**6} MB, and the limit is {limit} MB; split the model")
        return path.read_bytes()


def real_place(path: Path) -> Path:
    """One spelling for each file, to compare paths by."""
    try:
        return Path(windows.plain(os.path.realpath(path)))
    except OSError:  # some drives will not say
        return Path(windows.plain(os.path.abspath(path)))


def in_any_case(folder: Path, parts: Iterable[str]) -> Path | None:
    """The file that another one names, spelt as on the disk. Files from Windows often spell each other's names in
    another case."""
    for part in parts:
        alike = [part]
        with contextlib.suppress(OSError):
            names = os.listdir(folder)
            if part not in names:
                alike = sorted(name for name in names if name.casefold() == part.casefold()) or alike
        if alike[1:]:
            raise file_error(str(folder / part), f"this may be {' or '.join(alike)}; remove one, or spell it exactly")
        try:
            folder = reachable(folder / alike[0])
        except ModelError:
            return None
    return folder if os.path.isfile(folder) else None


def is_same_file(first: Path, second: Path) -> bool:
    """Some network and cloud drives give every file the number 0."""
    with contextlib.suppress(OSError):
        if first.stat().st_ino and second.stat().st_ino:
            return first.samefile(second)
        return real_place(first) == real_place(second)
    return False


def _stays_held(path: Path) -> bool:
    for pause in _PAUSES:
        if not windows.is_held(path):
            return False
        time.sleep(pause)
    return True


def require_writable(path: Path) -> Path:
    """Refuses what can be seen to fail, which is worth knowing before a long analysis. Gives the `reachable` path."""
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
            os.fsync(file.fileno())
        except OSError as error:
            if error.errno not in (errno.EINVAL, errno.ENOTSUP, errno.ENOSYS):  # some network folders cannot be asked
                raise


@uninterrupted()
def write_bytes(path: Path, content: bytes) -> None:
    """Write beside the file and then replace it, so that a failure leaves the old file whole."""
    path = require_writable(path)
    with writing(path):
        target = reachable(real_place(path)) if path.is_symlink() else path
        if target.is_dir():
            raise file_error(str(path), "this is a folder; choose another name")
        draft = target.with_name(f".{os.urandom(6).hex()}.tmp")
        try:
            _write_through(draft, content)
            with contextlib.suppress(OSError):  # it is new, or on a Windows share or a memory stick, which has no modes
                shutil.copymode(target, draft)
            move(draft, target)
        finally:
            with contextlib.suppress(OSError):
                draft.unlink()
