"""What Windows does differently with files: the names that it refuses, its limit on a path, wildcards and locks."""

from __future__ import annotations

import contextlib
import ctypes
import ntpath
import os
import re
import sys
from pathlib import Path, PureWindowsPath

IS_WINDOWS = sys.platform == "win32"
IN_USE = 32, 33
"""Its error numbers for a file that another program has open, or has locked a part of."""

_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[1-9¹²³]) *(\..*)?", re.IGNORECASE)
_FORBIDDEN = re.compile(r'[<>:"|?*\x00-\x1f]')
_LITERAL, _LITERAL_SHARE = "\\\\?\\", "\\\\?\\UNC\\"
_SAFE_LENGTH = 160
"""Windows stops at 260 characters, and a model's folder has files and folders within it."""


def plain(path: str) -> str:
    """As the user knows it, without what `literal` has put in front."""
    if path.startswith(_LITERAL_SHARE):
        return "\\\\" + path.removeprefix(_LITERAL_SHARE)
    return path.removeprefix(_LITERAL) if path[5:6] == ":" else path


def literal(path: str) -> str:
    """In the form that Windows takes as it stands: of any length, whether or not long paths are switched on, and
    with no name meaning a device."""
    folder, name = ntpath.split(plain(path))
    folder = ntpath.dirname(ntpath.abspath(ntpath.join(folder, "_")))  # which would turn a last name into its device
    whole = ntpath.normpath(ntpath.join(folder, name))
    if whole.startswith((_LITERAL, "\\\\.\\")):
        return whole
    return _LITERAL_SHARE + whole[2:] if whole.startswith("\\\\") else _LITERAL + whole


def is_device(name: str) -> bool:
    """With any ending. What is written to NUL.json is thrown away, and reading CON.xml waits for the keyboard."""
    return bool(_DEVICE.fullmatch(name))


def _is_misread(name: str) -> bool:
    """Windows takes it for a device, or drops its last character."""
    return is_device(name) or (name.endswith((".", " ")) and name not in (".", ".."))


def name_fault(path: str) -> str | None:
    """Why no file can have this path. After a colon, the rest of a name would be a hidden stream of another file.
    A file that has an odd name already, as Windows 11 and file servers allow, is no fault."""
    parsed = PureWindowsPath(plain(path))
    if sign := _FORBIDDEN.search("".join(parsed.parts[bool(parsed.anchor) :])):
        return f"Windows allows no {sign[0] if sign[0].isprintable() else 'control character'} in a name"
    if not _is_misread(parsed.name) or os.path.exists(literal(path)):
        return None
    if is_device(parsed.name):
        return f"Windows keeps the name {parsed.name.split('.')[0].strip().upper()} for a device, with any ending"
    return "Windows allows no dot or space at the end of a name"


def usable(path: str) -> str:
    """Literal only where it must be, so that a relative path stays as the user wrote it."""
    whole = literal(path)
    return whole if len(whole) > _SAFE_LENGTH or _is_misread(ntpath.basename(path)) else plain(path)


def matching(path: Path) -> list[Path]:
    """What `*` and `?` in a file's name stand for, since no shell on Windows expands them. Excel keeps a `~$` file
    beside each workbook that it has open."""
    if not IS_WINDOWS or not {"*", "?"} & set(path.name):
        return [path]
    pattern = re.compile(re.escape(path.name).replace(r"\*", ".*").replace(r"\?", "."), re.IGNORECASE)
    with contextlib.suppress(OSError):
        names = sorted(each.name for each in Path(usable(str(path.parent))).iterdir())
        return [path.parent / name for name in names if pattern.fullmatch(name) and not name.startswith(("~$", "."))]
    return []


def refusal(path: Path) -> int:
    """Windows' number for why the file cannot be had for ourselves alone, or 0. Python's `open` does not tell another
    program's lock from a lack of rights, nor a lost network from a bad argument."""
    if sys.platform != "win32":
        return 0
    system = ctypes.WinDLL("kernel32", use_last_error=True)
    system.CreateFileW.restype = ctypes.c_ssize_t
    read_data, share_nothing, open_existing = 1, 0, 3
    handle = system.CreateFileW(str(path), read_data, share_nothing, None, open_existing, 0, None)
    if handle == -1:
        return ctypes.get_last_error()
    system.CloseHandle(ctypes.c_ssize_t(handle))
    return 0


def is_held(path: Path) -> bool:
    return refusal(path) in IN_USE


def flush_to_disk(descriptor: int) -> None:
    """As `os.fsync`, which on Windows gives one error for a disk that is full and a share that cannot be asked."""
    if sys.platform != "win32":
        os.fsync(descriptor)
        return
    import msvcrt

    system = ctypes.WinDLL("kernel32", use_last_error=True)
    if not system.FlushFileBuffers(ctypes.c_ssize_t(msvcrt.get_osfhandle(descriptor))):
        raise ctypes.WinError(ctypes.get_last_error())
