"""Uses the window as a person does, by mouse and keys. The self-test, the tests and the benchmarks drive it so."""

from __future__ import annotations

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from riskworth._runtime import sample_paths

from ..pages.catalogue import ENTRIES, ENTRY_OF
from ..shell.window import Window

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


class Driver:
    def __init__(self, window: Window) -> None:
        self.window, self.document, self.analyses = window, window.document, window.context.analyses
        window.resize(1366, 730)
        window.show()
        self.activate()

    def activate(self) -> None:
        self.window.activateWindow()
        QTest.qWaitForWindowActive(self.window, 500)

    def wait(self, until: Callable[[], object], seconds: float = 120) -> None:
        deadline = time.monotonic() + seconds
        while True:
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            if until():
                return
            if time.monotonic() > deadline:
                raise TimeoutError("the window did not get there in time")
            time.sleep(0.001)

    def pause(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        self.wait(lambda: time.monotonic() > end)

    def settle(self) -> None:
        for _ in range(3):
            self.wait(lambda: self.window.context.jobs.idle)

    def open(self, model: str | Path) -> None:
        """A sample by its name, or a file."""
        self.window.files.open([sample_paths()[model] if isinstance(model, str) else model])
        self.settle()

    def go(self, key: str) -> Any:
        """By the navigator's entry, and then its tab."""
        navigator, title = self.window.navigator, ENTRY_OF[key]
        self.click(navigator.viewport(), navigator.visualItemRect(navigator.entries[title]).center())
        if navigator.key != key:
            self.click(navigator.tabs, navigator.tabs.tabRect([tab.key for tab in ENTRIES[title]].index(key)).center())
        return self.window.page

    def click(self, widget: QWidget, point: QPoint | None = None, keys: Qt.KeyboardModifier = PLAIN) -> None:
        QTest.mouseClick(widget, LEFT, keys, widget.rect().center() if point is None else point)
        self.settle()

    def drag(self, widget: QWidget, start: QPoint, end: QPoint, keys: Qt.KeyboardModifier = PLAIN) -> None:
        QTest.mouseMove(widget, start + QPoint(1, 1))
        self.pause(0.02)
        QTest.mouseMove(widget, start)
        QTest.mousePress(widget, LEFT, keys, start)
        for step in range(1, 6):
            self.pause(0.015)  # plots drop mouse moves that come faster than they draw
            QTest.mouseMove(widget, start + (QPointF(end - start) * step / 5).toPoint())
        QTest.mouseRelease(widget, LEFT, keys, end)
        self.settle()

    def focus(self) -> QWidget:
        if not QApplication.focusWidget():
            self.activate()
        return QApplication.activePopupWidget() or QApplication.focusWidget() or self.window

    def press(self, *keys: str) -> None:
        for key in keys:
            combination = QKeySequence(key)[0]  # type: ignore[index]
            QTest.keyClick(self.focus(), combination.key(), combination.keyboardModifiers())
            self.settle()

    def type(self, text: str) -> None:
        for character in text:
            QTest.keyClicks(self.focus(), character)

    def fill(self, field: QWidget, text: str) -> None:
        self.click(field)
        field.setFocus()
        self.press("Ctrl+A", "Backspace")
        self.type(text)
        self.press("Return")

    @property
    def risk(self) -> float | None:
        outcome = self.analyses.current()
        return outcome.summary["risk"] if outcome else None
