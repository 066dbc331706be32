"""The `riskworth` command. Exits with 0, with 2 for bad input, and with 130 when interrupted."""

import io
import sys

from .._runtime import leave_on_interrupt
from .streams import OutputError, show, tell


def main(arguments: list[str] | None = None) -> int:
    """With no `arguments` this is the program itself, and takes those of the command line."""
    if arguments is None:
        leave_on_interrupt()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows code page lacks most scripts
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
