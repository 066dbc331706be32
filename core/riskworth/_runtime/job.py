"""Private: the handle through which long work reports progress and is cancelled, and the threads that it runs on."""

from __future__ import annotations

import contextlib
import ctypes
import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, TypeVar

from .interrupts import first_interrupt

if TYPE_CHECKING:
    from concurrent.futures import Future

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_pooled = threading.local()
compiling: list[None] = []
"""Not empty while a kernel is being compiled for this computer, which a waiting user should be told."""


class Cancelled(Exception):
    pass


class Job:
    """Work calls `step` often. Any thread may call `cancel`, or read `text` and `fraction`."""

    def __init__(self, listener: Callable[[str, float | None], None] | None = None) -> None:
        self.text = ""
        self.fraction: float | None = None
        self.cancelled = False
        self.is_hurried = False
        self.can_be_hurried = False
        self._listener = listener

    def cancel(self) -> None:
        self.cancelled = True

    def hurry(self) -> bool:
        """Asks for what has been found so far. False if there is nothing to give, or that was asked before."""
        heeds = self.can_be_hurried and not self.is_hurried
        self.is_hurried |= heeds
        return heeds

    @contextlib.contextmanager
    def with_best_so_far(self) -> Iterator[None]:
        """For a search that watches `is_hurried`. Inside, the first Ctrl+C or Cancel ends only the search."""
        self.can_be_hurried = True
        try:
            with first_interrupt(self.hurry):
                yield
        finally:
            self.can_be_hurried = False

    def check(self) -> None:
        if self.cancelled:
            raise Cancelled

    def muted(self) -> Job:
        """For a piece of the work: it is cancelled with this one, and what it reports goes nowhere."""
        return _Muted(self)

    def step(self, text: str, fraction: float | None = None) -> None:
        self.check()
        self.text, self.fraction = text, fraction
        if self._listener:
            self._listener(text, fraction)


class _Muted(Job):
    def __init__(self, whole: Job) -> None:
        super().__init__()
        self._whole = whole

    def check(self) -> None:
        super().check()
        self._whole.check()


def thread_count() -> int:
    asked = os.environ.get("RISKWORTH_THREADS", "")
    if asked.isdecimal() and int(asked) > 0:
        return int(asked)
    affinity = getattr(os, "sched_getaffinity", None)
    return min(len(affinity(0)) if affinity else os.cpu_count() or 1, 16)


def keep_freed_memory() -> None:
    """For a process of our own. glibc hands every large block back to the system at once, and faulting it in again
    takes a quarter of the time of a sampling run."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError, AttributeError):
            tune = ctypes.CDLL(None).mallopt
            tune(-3, 32 << 20)  # M_MMAP_THRESHOLD
            tune(-1, 512 << 20)  # M_TRIM_THRESHOLD
            tune(-8, 1)  # M_ARENA_MAX: what one thread has freed serves the others


def _result(future: Future[Outcome]) -> Outcome:
    """On Windows a wait with no time limit is deaf to Ctrl+C."""
    while not future.done():
        with contextlib.suppress(TimeoutError):
            future.exception(0.1)
    return future.result()


def in_parallel(work: Callable[[Item], Outcome], items: Iterable[Item]) -> list[Outcome]:
    """Results in the order of the items. On an error or Ctrl+C, items not yet begun are dropped. Work that is on all
    cores already starts no more threads."""
    items = list(items)
    if len(items) < 2 or thread_count() < 2 or getattr(_pooled, "fills_cores", False):
        return [work(item) for item in items]
    from concurrent.futures import ThreadPoolExecutor  # which loads `logging`, and small models never get here

    pool = ThreadPoolExecutor(
        min(thread_count(), len(items)),
        initializer=setattr,
        initargs=(_pooled, "fills_cores", len(items) >= thread_count()),
    )
    try:
        return [_result(future) for future in [pool.submit(work, item) for item in items]]
    finally:
        pool.shutdown(cancel_futures=True)


@contextlib.contextmanager
def beside(work: Callable[[Job], Outcome], job: Job) -> Iterator[Callable[[], Outcome]]:
    """Runs `work` meanwhile, so that what keeps only one core busy leaves none idle. Gives what waits for its result.
    Its progress is shown only while it is waited for, and it is cancelled if the block ends first."""
    if thread_count() < 2 or getattr(_pooled, "fills_cores", False):
        yield lambda: work(job)
        return
    from concurrent.futures import ThreadPoolExecutor, wait

    own = job.muted()
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(work, own)

        def result() -> Outcome:
            while True:
                is_done = wait([future], 0.1).done
                job.step(own.text or job.text, own.fraction)
                if is_done:
                    return future.result()

        try:
            yield result
        finally:
            own.cancel()
