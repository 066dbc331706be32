"""Compiled kernels on disk: those that came with the program, and those in the user's cache."""

from __future__ import annotations

import contextlib
import hashlib
import os
from collections.abc import Callable, Iterator
from pathlib import Path

from ..._runtime import cache_folder, compiling, shipped

FOLDER = "kernels"


def read(path: Path) -> bytes | None:
    """Nothing, if the file is missing or damaged."""
    with contextlib.suppress(OSError):
        stored = path.read_bytes()
        if hashlib.sha256(stored[32:]).digest() == stored[:32]:
            return stored[32:]
    return None


def write(path: Path, code: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(os.urandom(16).hex())
    try:
        draft.write_bytes(hashlib.sha256(code).digest() + code)
        os.replace(draft, path)  # Windows refuses while another process reads the file
    finally:
        draft.unlink(missing_ok=True)


def find(name: str) -> bytes | None:
    return read(shipped(FOLDER) / name) or read(cache_folder() / FOLDER / name)


@contextlib.contextmanager
def while_compiling() -> Iterator[None]:
    compiling.append(None)
    try:
        yield
    finally:
        compiling.pop()


def found_or_built(name: str, build: Callable[[], bytes]) -> bytes:
    """A cache that cannot be written only costs time."""
    if code := find(name):
        return code
    with while_compiling():
        code = build()
    with contextlib.suppress(OSError):
        write(cache_folder() / FOLDER / name, code)
    return code
