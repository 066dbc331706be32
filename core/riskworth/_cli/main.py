"""The `riskworth` command. Exits with 0, with 2 for bad input, and with 130 when interrupted."""

import atexit
import gc
import io
import os
import sys

from .._runtime import leave_on_interrupt
from .streams import OutputError, show, tell


def _own_the_process() -> None:
    """Nearly all that a command makes lasts until it ends, so looking for garbage early, or at the end, only costs
    time. And OpenBLAS's idle threads would spin on the cores that ours need."""
    gc.set_threshold(200_000, 5, 5)
    atexit.register(gc.freeze)
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "10")


def main(arguments: list[str] | None = None) -> int:
    """With no `arguments` this is the program itself, and takes those of the command line."""
    if arguments is None:
        leave_on_interrupt()
        _own_the_process()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write to a file or a pipe in a code page, which lacks most scripts.
            is_ansi = sys.platform == "win32" and not os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding="utf-8" if is_ansi else stream.encoding, errors="backslashreplace")
    from .commands import run

    try:
        try:
            return run(arguments)
        finally:  # what argparse printed
            tell("", end="")
            show("", end="")
    except OutputError as error:
        tell(f"error: {error}")
        return 2
