"""Keeps a copy of unsaved work, and offers it after the program was killed."""

from __future__ import annotations

import contextlib
import json
import threading
import time
import uuid
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer
from PySide6.QtWidgets import QWidget

from riskworth._files import NATIVE, read_model, write_bytes, write_model
from riskworth._model import ModelError
from riskworth._runtime import Job, user_folder

from ..document.context import Context
from ..widgets.messages import ask, show_problems

DELAY = 700


def _lock_for(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # a lock is stale only when its process has gone
    return lock


def _remove(copy: Path) -> None:
    for path in (copy, copy.with_suffix(".json")):
        with contextlib.suppress(OSError):
            path.unlink()


class Recovery(QObject):
    """Each running window holds a lock on its own copy, so that another window does not take it for abandoned."""

    def __init__(self, window: QWidget, context: Context) -> None:
        super().__init__(window)
        self.window, self.context, self.document = window, context, context.document
        self.copy = user_folder() / "recovery" / f"{uuid.uuid4().hex}{NATIVE.suffixes[0]}"
        self._lock, self._writing = _lock_for(self.copy), threading.Lock()
        self._timer = QTimer(self, singleShot=True, interval=DELAY)
        self._timer.timeout.connect(self.keep)
        self.document.stack.indexChanged.connect(self._changed)
        self.document.stack.cleanChanged.connect(self._changed)

    def _changed(self) -> None:
        if self.document.stack.isClean():
            self.forget()
        elif not self._timer.isActive():
            self._timer.start()

    def forget(self) -> None:
        self._timer.stop()
        self.context.jobs.drop("recovery")
        with self._writing:
            _remove(self.copy)
        self._lock.unlock()

    def keep(self, then_remove: Path | None = None) -> None:
        model, about = self.document.model, {"title": self.document.title, "path": str(self.document.path or "")}
        with contextlib.suppress(OSError):
            self.copy.parent.mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)

        def work(job: Job) -> None:
            with self._writing:
                job.check()
                write_bytes(self.copy.with_suffix(".json"), json.dumps(about).encode())
                write_model(model, self.copy)
                if then_remove:
                    _remove(then_remove)

        warning = "No recovery copy could be written: save your work often."
        self.context.jobs.start("recovery", "", work, failed=lambda _: self.context.say.emit(warning), quiet=True)

    def offer(self) -> bool:
        """Whether abandoned work was opened."""
        for copy in sorted(self.copy.parent.glob(f"*{NATIVE.suffixes[0]}"), key=lambda path: -path.stat().st_mtime):
            lock, about = _lock_for(copy), {}
            if copy == self.copy or not lock.tryLock(0):
                continue
            with contextlib.suppress(OSError, ValueError):
                about = dict(json.loads(copy.with_suffix(".json").read_bytes()))
            when = time.strftime("%Y-%m-%d at %H:%M", time.localtime(copy.stat().st_mtime))
            text = f"Unsaved work on {about.get('title', 'a model')} was kept on {when}."
            answer = ask(self.window, "RiskWorth did not close properly.", text, "Recover", "Discard", "Ask me later")
            lock.unlock()
            if answer == "Discard":
                _remove(copy)
            elif answer == "Recover":
                try:
                    model = read_model([copy], Job())
                except ModelError as error:
                    show_problems(self.window, f"The copy in {copy.parent} could not be read.", error.problems)
                    continue
                self.document.open(model, Path(about["path"]) if about.get("path") else None, about.get("title", ""))
                self.document.stack.resetClean()
                self.keep(then_remove=copy)
                return True
        return False
