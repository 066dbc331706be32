"""Small widgets and layouts. Everything that shows users' text goes through here, so that it is never read as HTML."""

from __future__ import annotations

import html
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import (
    QLabel,
    QPushButton,
    QWidget,
)


def tip(text: str) -> str:
    """Plain text as a tooltip."""
    wrap = "pre-wrap" if any(len(line) > 70 for line in text.splitlines()) else "pre"
    return f"<p style='white-space:{wrap}'>{html.escape(text)}</p>" if text else ""


def label(text: str = "", role: str = "", *, size: float = 1.0, bold: bool = False, wrap: bool = False) -> QLabel:
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setProperty("role", role)
    made.setWordWrap(wrap)
    if wrap:
        made.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        made.setMinimumWidth(40)
    font = made.font()
    font.setPointSizeF(font.pointSizeF() * size)
    font.setBold(bold)
    made.setFont(font)
    return made


def restyle(widget: QWidget, key: str, value: Any) -> None:
    if widget.property(key) != value:
        widget.setProperty(key, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)
        widget.update()


def button(text: str, pressed: Callable[[], object], hint: str = "", primary: bool = False) -> QPushButton:
    made = QPushButton(text)
    made.setProperty("role", "primary" if primary else "")
    made.setToolTip(tip(hint))
    made.setAutoDefault(False)
    made.clicked.connect(lambda: pressed())
    return made


def link() -> QPushButton:
    """A button that looks like a link."""
    made = QPushButton(flat=True, autoDefault=False)
    made.setProperty("role", "link")
    made.setCursor(Qt.CursorShape.PointingHandCursor)
    return made


def action(parent: QWidget, text: str, run: Callable[[], object], *keys: Any, local: bool = False) -> QAction:
    """A `local` action's keys work only while the focus is inside `parent`."""
    made = QAction(text, parent)
    made.setShortcuts([QKeySequence(key) for key in keys])
    made.triggered.connect(lambda: run())
    if keys:
        made.setToolTip(f"{made.iconText()} ({made.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})")
    if local:
        made.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        parent.addAction(made)
    return made
