"""Limits on what is read, far above real use, and reading whose errors name the file."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from pathlib import Path

from .._model import ModelError, Problem
from . import windows
from .system_errors import absent_place, cause_of

MAX_FILE_BYTES = 200_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_ROWS = 1_000_000
MAX_CELLS = 30_000_000
MAX_NESTING = 200

_LONGEST_NAME = 255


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
        raise file_error(str(path), f"{fault}; check the path, or use another name")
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


def read_bytes(path: Path) -> bytes:
    path = reachable(path)
    with reading(path):
        if path.is_dir():
            raise file_error(str(path), "this is a folder; name the files in it")
        size = path.stat().st_size
        if size > MAX_FILE_BYTES:
            limit = MAX_FILE_BYTES // 10**6
            raise file_error(path, f"the file has {size // 10**6} MB, and the limit is {limit} MB; split the model")
        return path.read_bytes()
