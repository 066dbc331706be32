"""What every page and panel is given."""

from __future__ import annotations

from typing import Any

from PySide6.QtCore import QObject, Signal

from .analyses import Analyses
from .document import Document
from .jobs import Jobs


class Context(QObject):
    go_to = Signal(str)  # a page's key
    reveal = Signal(str, int, str)  # a cell: sheet, row and column
    say = Signal(str)  # a passing message for the status bar

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = Document(self)
        self.jobs = Jobs(self)
        self.analyses = Analyses(self.document, self.jobs)
        self.what_if: dict[str, Any] = {}
        self.document.opened.connect(lambda: self.what_if.update(change="", factor=2.0, by="event", order=2))
        self.sampling: dict[str, Any] = {"samples": 10_000, "seed": 1, "sampler": "lhs", "independent": False}
