"""Limits on what is read, far above real use, and file access whose errors name the file."""

from __future__ import annotations

import os
import shutil
import time
from pathlib import Path

from .._model import ModelError, Problem
from .._runtime import uninterrupted

MAX_FILE_BYTES = 200_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_ROWS = 1_000_000
MAX_CELLS = 30_000_000
MAX_NESTING = 200


def file_error(path: Path | str, message: str) -> ModelError:
    return ModelError([Problem(message, place=path.name or str(path) if isinstance(path, Path) else path)])


def read_bytes(path: Path) -> bytes:
    try:
        size = path.stat().st_size
        if size > MAX_FILE_BYTES:
            limit = MAX_FILE_BYTES // 10**6
            raise file_error(path, f"the file has {size // 10**6} MB, and the limit is {limit} MB; split the model")
        return path.read_bytes()
    except FileNotFoundError:
        raise file_error(str(path), "there is no such file; check the path") from None
    except OSError as error:
        raise file_error(str(path), f"the file cannot be read ({error.strerror}); check that you may open it") from None


def _replace(draft: Path, target: Path) -> None:
    """On Windows a virus scanner or an indexer holds a new file for a moment."""
    for pause in (0.05, 0.1, 0.2):
        try:
            draft.replace(target)
            return
        except PermissionError:
            time.sleep(pause)
    draft.replace(target)


@uninterrupted()
def write_bytes(path: Path, content: bytes) -> None:
    """Write beside the file and then replace it, so that a failure leaves the old file whole."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{os.urandom(6).hex()}.tmp")
    try:
        if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
            raise PermissionError(0, "it is read-only")
        try:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            _replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        cure = "close it in other programs, free some space, or choose another folder"
        raise file_error(str(path), f"the file could not be written ({error.strerror}); {cure}") from None
