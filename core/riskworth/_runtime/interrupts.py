"""Private: Ctrl+C, from the first moment of a program. It loads nothing slow."""

import contextlib
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator

_writers: list[None] = []
_interrupted: list[None] = []


def _leave(*_: object) -> None:
    _interrupted.append(None)
    if not _writers:
        with contextlib.suppress(OSError):
            os.write(2, b"Interrupted.\n")
        if sys.platform == "win32":  # where `_exit` still has each library tidy up after threads that are gone
            os.kill(os.getpid(), 130)  # there, any number but a console's signals is the exit code
        os._exit(130)


def leave_on_interrupt() -> None:
    """As an exception, Ctrl+C can land inside an import or a callback, which then prints a traceback or swallows it."""
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, _leave)
    if sys.platform == "win32":
        signal.signal(signal.SIGBREAK, _leave)


@contextlib.contextmanager
def uninterrupted() -> Iterator[None]:
    """Ctrl+C waits for the files that are written inside."""
    _writers.append(None)
    try:
        yield
    finally:
        _writers.pop()
        if _interrupted:
            _leave()


@contextlib.contextmanager
def first_interrupt(heeded: Callable[[], bool]) -> Iterator[None]:
    """Inside, Ctrl+C calls `heeded`, and does what it otherwise would only if that gives False."""
    usual = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(usual):
        yield
        return
    signal.signal(signal.SIGINT, lambda *details: heeded() or usual(*details))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
