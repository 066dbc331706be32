"""Words for what the operating system refuses: the cause, as near as it can be told, and the cure."""

from __future__ import annotations

import errno
import os
from pathlib import Path

from . import windows

HELD = "another program, such as Excel, has it open; close it there and try again"
_UNREACHABLE = "its network folder cannot be reached; connect to it and try again, or use a folder on this computer"

_CAUSES = (
    (HELD, (errno.EBUSY, errno.ETXTBSY), windows.IN_USE),
    (
        _UNREACHABLE,
        (errno.EHOSTDOWN, errno.EHOSTUNREACH, errno.ENETDOWN, errno.ENETUNREACH, errno.ESTALE, errno.ETIMEDOUT),
        (51, 53, 55, 59, 64, 67, 86, 121, 1203, 1222, 1231, 1232, 1326),
    ),
    ("the disk is full; free some space, or choose another", (errno.ENOSPC, errno.EDQUOT), (39, 112)),
    ("its disk is read-only; choose another folder", (errno.EROFS,), (19,)),
    ("its name is too long; choose a shorter one", (errno.ENAMETOOLONG,), (206,)),
)
"""Each with its numbers in C, and in Windows."""


def absent_place(path: Path) -> str | None:
    """For a path that leads nowhere: whether that is because its whole drive or share is not there."""
    parsed = Path(windows.plain(str(path)))
    if not parsed.drive or os.path.exists(parsed.anchor):
        return None
    if parsed.drive.startswith("\\\\"):
        return _UNREACHABLE
    return f"there is no drive {parsed.drive.upper()}; connect it, or check the path"


def cause_of(error: OSError, path: Path, cure: str) -> str:
    """`cure` is for an error that is none of the usual ones."""
    for words, numbers, windows_numbers in _CAUSES:
        if error.errno in numbers or getattr(error, "winerror", None) in windows_numbers:
            return words
    if isinstance(error, PermissionError) and windows.is_held(path):
        return HELD
    reason = (error.strerror or str(error)).rstrip(".")
    return absent_place(path) or f"{reason[:1].lower()}{reason[1:]}; {cure}"
