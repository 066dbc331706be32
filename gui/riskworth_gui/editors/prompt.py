"""A field that opens over a node to take its name or value."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QRectF, Qt
from PySide6.QtWidgets import QLineEdit, QWidget

from ..widgets.controls import label
from ..widgets.fields import completer


class Prompt(QLineEdit):
    """Enter, Tab or a click elsewhere takes the text. Escape leaves all as it was."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._take: Callable[[str, bool], object] | None = None
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.returnPressed.connect(lambda: self._finish(True))
        self.caption = label(size=0.92, bold=True)
        self.caption.setParent(parent)
        self.caption.setObjectName("caption")
        self.caption.hide()
        self.hide()

    def open(
        self, over: QRectF, text: str, hint: str, take: Callable[[str, bool], object], words: list[str] | None = None
    ) -> None:
        """`take` gets the text, and whether the user meant to go on by the keyboard."""
        room = self.parentWidget().width()  # type: ignore[union-attr]
        self.caption.setText(hint)
        above = self.caption.sizeHint()
        width = min(max(int(over.width()) + 8, 190, above.width()), room)
        left = min(max(int(over.center().x() - width / 2), 0), room - width)
        top = max(int(over.top()), above.height())
        self.setGeometry(left, top, width, self.sizeHint().height())
        self.caption.setGeometry(left, top - above.height(), width, above.height())
        self.caption.show()
        completer(self, words or [], closed=True)
        self.setAccessibleName(hint)
        self.setText(text)
        self.selectAll()
        self.show()
        self.setFocus()
        self._take = take

    def _finish(self, by_key: bool, keep: bool = True) -> None:
        take, self._take = self._take, None
        if take:
            if by_key and (owner := self.parentWidget()):
                owner.setFocus()
            self.hide()
            self.caption.hide()
            if keep:
                take(self.text().strip(), by_key)

    def dismiss(self) -> None:
        self._finish(self.hasFocus(), keep=False)

    def focusNextPrevChild(self, forward: bool) -> bool:
        self._finish(True)
        return True

    def keyPressEvent(self, event: Any) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.dismiss()
        else:
            super().keyPressEvent(event)
            event.accept()

    def focusOutEvent(self, event: Any) -> None:
        super().focusOutEvent(event)
        if event.reason() not in (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason):
            self._finish(False)
