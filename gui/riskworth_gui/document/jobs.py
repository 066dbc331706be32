"""Runs work on threads. A job that is cancelled or superseded delivers nothing, or at most its best so far."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from riskworth._model import ModelError
from riskworth._runtime import Cancelled, Job


@dataclass
class _Task:
    key: str
    job: Job
    done: Callable[[Any], object]
    failed: Callable[[Exception], object]
    quiet: bool


class Jobs(QObject):
    changed = Signal()
    _ended = Signal(object, object, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._tasks: dict[str, _Task] = {}
        self._threads: list[threading.Thread] = []
        self._put_off = 0
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def start(
        self,
        key: str,
        text: str,
        work: Callable[[Job], Any],
        done: Callable[[Any], object] = lambda result: None,
        failed: Callable[[Exception], object] = lambda error: None,
        quiet: bool = False,
    ) -> None:
        """`failed` gets a ModelError, or Cancelled if the user cancels. A `quiet` job is not the user's to watch."""
        self.drop(key)
        task = self._tasks[key] = _Task(key, Job(), done, failed, quiet)
        task.job.text = text
        self._threads = [thread for thread in self._threads if thread.is_alive()]
        self._threads.append(threading.Thread(target=self._run, args=(task, work), name=key, daemon=True))
        self._threads[-1].start()
        self.changed.emit()

    def _run(self, task: _Task, work: Callable[[Job], Any]) -> None:
        result, error = None, None
        try:
            result = work(task.job)
        except Exception as caught:
            error = caught
        if not task.job.cancelled:
            self._ended.emit(task, result, error)

    def _deliver(self, task: _Task, result: Any, error: Exception | None) -> None:
        if self._tasks.get(task.key) is not task:
            return
        del self._tasks[task.key]
        if error is None:
            task.done(result)
        elif isinstance(error, ModelError | Cancelled):
            task.failed(error)
        elif isinstance(error, MemoryError):
            task.failed(ModelError("the computer ran out of memory; lower the samples or the node budget"))
        else:
            task.failed(ModelError(f"an unexpected error stopped this ({error!r}); the model is unharmed"))
            sys.excepthook(type(error), error, error.__traceback__)
        self.changed.emit()

    def later(self, act: Callable[[], object]) -> None:
        """On the window's thread, once that has taken its input and painted."""

        def due() -> None:
            self._put_off -= 1
            act()

        self._put_off += 1
        QTimer.singleShot(5, self, due)

    def drop(self, key: str) -> None:
        if task := self._tasks.pop(key, None):
            task.job.cancel()
            self.changed.emit()

    def cancel(self) -> None:
        for task in [task for task in self._tasks.values() if not task.quiet and not task.job.hurry()]:
            self.drop(task.key)
            task.failed(Cancelled())

    def job(self, key: str) -> Job | None:
        return self._tasks[key].job if key in self._tasks else None

    def watched(self) -> Job | None:
        return next((task.job for task in reversed(self._tasks.values()) if not task.quiet), None)

    @property
    def idle(self) -> bool:
        return not self._tasks and not self._put_off

    def stop(self) -> None:
        for key in list(self._tasks):
            self.drop(key)
        for thread in self._threads:
            thread.join(2)
