"""Private: standard output and standard error, made to work alike on every system."""

import _thread
import contextlib
import io
import os
import signal
import sys

_handlers: list[object] = []


def write_any_script() -> None:
    """Windows would write to a file or a pipe in a code page, which lacks most scripts."""
    is_ansi = sys.platform == "win32" and not os.environ.get("PYTHONIOENCODING")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8" if is_ansi else stream.encoding, errors="backslashreplace")


def _attach_to_console() -> bool:
    """That of the parent process. Windows then forgets the C library's handler of Ctrl+C, so we bring our own."""
    if sys.platform != "win32":
        return False
    import ctypes

    system = ctypes.WinDLL("kernel32")
    if not system.AttachConsole(-1):
        return False
    signs: dict[int, signal.Signals] = {signal.CTRL_C_EVENT: signal.SIGINT, signal.CTRL_BREAK_EVENT: signal.SIGBREAK}

    def heard(event: int) -> bool:
        if event in signs:
            _thread.interrupt_main(signs[event])
        return event in signs

    _handlers.append(ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_ulong)(heard))
    system.SetConsoleCtrlHandler(_handlers[-1], True)
    return True


def stand_in_for_console(borrow: bool) -> None:
    """A Windows program with a window has no console, which libraries do not expect. To `borrow` is to use the one
    that it was started from; closing that then ends the program."""
    is_attached = borrow and _attach_to_console()
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, io.StringIO())
            if is_attached:
                with contextlib.suppress(OSError):
                    setattr(sys, name, open("CONOUT$", "w", encoding="utf-8", buffering=1))  # noqa: SIM115
