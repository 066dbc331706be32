"""Private: standard output and standard error, made to work alike on every system."""

import contextlib
import io
import os
import sys


def write_any_script() -> None:
    """Windows would write to a file or a pipe in a code page, which lacks most scripts."""
    is_ansi = sys.platform == "win32" and not os.environ.get("PYTHONIOENCODING")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8" if is_ansi else stream.encoding, errors="backslashreplace")


def stand_in_for_console(borrow: bool) -> None:
    """A Windows program with a window has no console, which libraries do not expect. To `borrow` is to write to the
    one that it was started from; closing that then ends the program."""
    lacking = [name for name in ("stdout", "stderr") if getattr(sys, name) is None]
    for name in lacking:
        setattr(sys, name, io.StringIO())
    if lacking and borrow and sys.platform == "win32":
        import ctypes

        if ctypes.WinDLL("kernel32").AttachConsole(-1):  # that of the parent process
            for name in lacking:
                with contextlib.suppress(OSError):
                    setattr(sys, name, open("CONOUT$", "w", encoding="utf-8", buffering=1))  # noqa: SIM115
