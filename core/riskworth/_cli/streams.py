"""Standard output and standard error, either of which may be closed or full."""

import errno
import os
import sys

_READER_LEFT = (errno.EPIPE, errno.EINVAL)  # as `| head` does; Windows says EINVAL


class OutputError(Exception):
    pass


def _write(name: str, text: str) -> OSError | None:
    stream = getattr(sys, name)
    try:
        if stream is not None:
            stream.write(text)
            stream.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())  # or Python would try again as it exits
        return error
    return None


def show(text: str, end: str = "\n") -> None:
    """On standard output."""
    error = _write("stdout", text + end)
    if error and error.errno not in _READER_LEFT:
        raise OutputError(f"the output could not be written ({error.strerror}); send it elsewhere")


def tell(text: str, end: str = "\n") -> None:
    """On standard error."""
    _write("stderr", text + end)
