"""A number for every event in every sample. A large table is kept in a temporary file."""

from __future__ import annotations

import contextlib
import os
import sys
import threading
import weakref
from bisect import bisect_right
from typing import BinaryIO

import numpy as np

from ..._runtime import cache_folder

MOST_IN_MEMORY = 256 << 20


def _temporary_file() -> BinaryIO | None:
    """Not in the system's temporary folder, which may be memory itself. It goes when it is closed."""
    import tempfile

    with contextlib.suppress(OSError):
        cache_folder().mkdir(parents=True, exist_ok=True)
        if sys.platform == "win32":  # where `tempfile` tries name after name, for hours, in a folder that refuses it
            path = cache_folder() / f"{os.urandom(8).hex()}.tmp"
            return open(path, "x+b", buffering=0, opener=lambda name, flags: os.open(name, flags | os.O_TEMPORARY))
        return tempfile.TemporaryFile(buffering=0, dir=cache_folder())
    return None


class SampleTable:
    """Filled run by run, from any thread, before it is read. A run that the disk will not take stays in memory."""

    def __init__(self, rows: int, runs: list[slice]) -> None:
        self.rows, self._runs, self._starts = rows, runs, [run.start for run in runs]
        self._file = _temporary_file() if 8 * rows * runs[-1].stop > MOST_IN_MEMORY else None
        self._whole = np.empty((0 if self._file else rows, runs[-1].stop))
        self._refused: dict[int, np.ndarray] = {}
        self._lock = threading.Lock()
        if self._file:
            weakref.finalize(self, self._file.close)

    def fill(self, run: slice, values: np.ndarray) -> None:
        if not self._file:
            self._whole[:, run] = values
            return
        with self._lock, contextlib.suppress(OSError):
            self._file.seek(8 * self.rows * run.start)
            if self._file.write(np.ascontiguousarray(values).data) == values.nbytes:
                return
        self._refused[run.start] = values.copy()

    def _stored(self, file: BinaryIO, first: int, last: int, run: slice) -> np.ndarray:
        """These rows of one of the runs that it was filled in."""
        if run.start in self._refused:
            return self._refused[run.start][first:last]
        width = run.stop - run.start
        with self._lock:
            file.seek(8 * (self.rows * run.start + first * width))
            return np.frombuffer(file.read(8 * (last - first) * width)).reshape(last - first, width)

    def take(self, rows: np.ndarray, run: slice) -> np.ndarray:
        """A copy of some rows, which rise."""
        if not self._file:
            return self._whole[rows, run]
        start, stop, _ = run.indices(self._runs[-1].stop)
        first, last = (int(rows[0]), int(rows[-1]) + 1) if len(rows) else (0, 0)
        met = self._runs[bisect_right(self._starts, start) - 1 : bisect_right(self._starts, stop - 1)]
        values = np.hstack([self._stored(self._file, first, last, each) for each in met])
        return values[rows - first, start - met[0].start : stop - met[0].start]
