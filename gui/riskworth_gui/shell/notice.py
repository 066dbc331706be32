"""Says what an edit did besides what was asked. It floats over the page, so that nothing moves under the mouse."""

from __future__ import annotations

from typing import Any

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QFrame, QWidget

from ..document.document import Document
from ..widgets.controls import button, label
from ..widgets.layouts import row


class Notice(QFrame):
    """Stays until the model changes again, so its Undo is always that of the edit it speaks of."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.setObjectName("notice")
        self.page = parent
        self.text, self.undo = label(wrap=True), button("Undo", document.stack.undo)
        dismiss = button("OK", self.hide)
        for widget in (self.text, self.undo, dismiss):
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setLayout(row((self.text, 1), self.undo, dismiss, margin=7))
        document.changed.connect(self.hide)
        document.noted.connect(self.tell)
        parent.installEventFilter(self)
        self.hide()

    def tell(self, text: str) -> None:
        self.text.setText(text)
        self._place()
        self.show()
        self.raise_()

    def _place(self) -> None:
        width = self.page.width() - 20
        height = self.heightForWidth(width)
        self.setGeometry(10, self.page.height() - height - 6, width, height)

    def eventFilter(self, watched: Any, event: Any) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False
