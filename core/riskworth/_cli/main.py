"""The `riskworth` command. Exits with 0, with 2 for bad input, and with 130 when interrupted."""

import atexit
import gc
import os

from .._runtime import leave_on_interrupt, write_any_script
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
    write_any_script()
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
