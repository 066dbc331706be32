"""Which file a name means, where case, links and network drives blur that."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterable
from pathlib import Path

from .._model import ModelError
from . import windows
from .file_access import file_error, reachable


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
        try:
            path = reachable(folder / part)
        except ModelError:
            return None
        if not os.path.exists(path):
            names = os.listdir(folder) if os.path.isdir(folder) else []
            alike = sorted(name for name in names if name.casefold() == part.casefold())
            if alike[1:]:
                raise file_error(str(path), f"this may be {' or '.join(alike)}; remove one, or spell it exactly")
            if not alike:
                return None
            path = path.with_name(alike[0])
        folder = path
    if not os.path.isfile(folder):
        return None
    spelt = real_place(folder).name
    return folder.with_name(spelt) if spelt.casefold() == folder.name.casefold() else folder


def is_same_file(first: Path, second: Path) -> bool:
    """Some network and cloud drives give every file the number 0."""
    with contextlib.suppress(OSError):
        if first.stat().st_ino and second.stat().st_ino:
            return first.samefile(second)
        return real_place(first) == real_place(second)
    return False
