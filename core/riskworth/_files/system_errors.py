"""Words for what the operating system refuses: the cause, as near as it can be told, and the cure."""

from __future__ import annotations

import errno
import os
from pathlib import Path

from . import windows

HELD = "another program, such as Excel, has it open; close it there and try again"
_UNREACHABLE = "its network folder cannot be reached; connect to it and try again, or use a folder on this computer"

_ACCESS_DENIED = 5
_CAUSES = (
    (HELD, (errno.EBUSY, errno.ETXTBSY), windows.IN_USE),
    (
        _UNREACHABLE,
        (errno.EHOSTDOWN, errno.EHOSTUNREACH, errno.ENETDOWN, errno.ENETUNREACH, errno.ESTALE, errno.ETIMEDOUT),
        (51, 53, 55, 59, 64, 67, 86, 121, 362, 388, 426, 1203, 1222, 1231, 1232, 1326),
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
    windows_number = getattr(error, "winerror", None)
    if error.errno in (errno.EACCES, errno.EINVAL) and windows_number in (None, _ACCESS_DENIED):  # which say little
        windows_number = windows.refusal(path)
    for words, numbers, windows_numbers in _CAUSES:
        if error.errno in numbers or windows_number in windows_numbers:
            return words
    reason = (error.strerror or str(error)).rstrip(".")
    return absent_place(path) or f"{reason[:1].lower()}{reason[1:]}; {cure}"


def is_unsupported(error: OSError) -> bool:
    """Whether the disk or the share merely has no such function."""
    if windows_number := getattr(error, "winerror", None):
        return windows_number in (1, 50, 87)
    return error.errno in (errno.EINVAL, errno.ENOTSUP, errno.ENOSYS)
