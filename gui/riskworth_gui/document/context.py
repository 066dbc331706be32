"""What every page and panel is given."""

from __future__ import annotations

from typing import Any

from PySide6.QtCore import QObject, Signal

from riskworth._analysis import ANALYSES, CHANGE, CUTSETS, DEFAULT_FACTOR, DESIGN, TIMELINE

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
        self.options = {name: analysis.defaults() for name, analysis in ANALYSES.items()}
        """What each analysis is run with, by its name."""
        self.chosen_change = ""
        self.document.opened.connect(self._forget_names)
        self._forget_names()

    @property
    def design_options(self) -> dict[str, Any]:
        """With no acceptable risk there is no cheapest acceptable design, and the least risk is asked for."""
        options = self.options[DESIGN.name]
        return options | {"cheapest": options["cheapest"] and self.document.model.settings.acceptable_risk is not None}

    def _forget_names(self) -> None:
        """Options that name parts of one model mean nothing in the next."""
        self.chosen_change = ""
        self.options[CHANGE.name].update(CHANGE.defaults(), factor=DEFAULT_FACTOR)
        self.options[CUTSETS.name].update(event=None)
        self.options[TIMELINE.name].update(until=None)
        self.options[DESIGN.name].update(DESIGN.defaults(), cheapest=True)
