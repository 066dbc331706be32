"""What all pages share, editors too."""

from __future__ import annotations

from typing import Any

from PySide6.QtWidgets import QTableView, QWidget

from ..document.context import Context
from .pictures import Picture
from .theme import theme

PATIENCE = 300
"""Milliseconds for which an old result may stand unmarked while its successor is being found."""


class Page(QWidget):
    """Redraws only while it is shown."""

    title = ""
    lists_events = False
    """Whether it matters to it if causes or members are listed."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context, self.document, self.analyses = context, context.document, context.analyses
        theme.changed.connect(self.invalidate)
        self.document.opened.connect(self._rewind)

    def _rewind(self) -> None:
        for table in self.findChildren(QTableView):
            table.verticalScrollBar().setValue(0)
            table.horizontalScrollBar().setValue(0)

    def take_focus(self) -> None:
        """Called when the user comes to the page. One that is worked by keys takes the keyboard."""

    def invalidate(self) -> None:
        self.touch()

    def touch(self, *_: object) -> None:
        if self.isVisible():
            self.refresh()

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self.refresh()

    def refresh(self) -> None:
        raise NotImplementedError

    def picture(self) -> Picture | None:
        """What Export picture and Print take from this page."""
        return None
