import gc

import pytest
from PySide6.QtCore import QEvent, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from riskworth_gui.self_test.driver import Driver
from riskworth_gui.shell.window import Window
from riskworth_gui.widgets.theme import theme


class Boxes:
    """Answers message boxes as they open: with the next of `answers`, else with the last button."""

    def __init__(self):
        self.answers, self.seen = [], []
        self.timer = QTimer(interval=10)
        self.timer.timeout.connect(self.answer)
        self.timer.start()

    def answer(self):
        box = QApplication.activeModalWidget()
        if isinstance(box, QMessageBox):
            self.seen.append(box.text())
            wanted = self.answers.pop(0) if self.answers else None
            next((b for b in box.buttons() if b.text() == wanted), box.escapeButton()).click()


@pytest.fixture
def boxes(qapp):
    made = Boxes()
    yield made
    made.timer.stop()


@pytest.fixture
def user(qapp, boxes):
    gc.disable()  # as in the program: a worker thread must not collect Qt's objects
    theme.apply("light")
    window = Window()
    driver = Driver(window)
    yield driver
    window.document.stack.setClean()
    window.close()
    window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.enable()
