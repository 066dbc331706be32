"""Small widgets and layouts. Everything that shows users' text goes through here, so that it is never read as HTML."""

from __future__ import annotations

import html
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from PySide6.QtCore import QEvent, QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QCompleter,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QMessageBox,
    QPushButton,
    QSplitter,
    QToolTip,
    QVBoxLayout,
    QWidget,
)

from riskworth._files.cells import CellError, Habits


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


def _filled(layout: QBoxLayout, items: Iterable[Any], spacing: int, margin: int) -> Any:
    """An item is a widget, a layout, text for a caption, None for a stretch, or a pair of an item and its stretch."""
    layout.setSpacing(spacing)
    layout.setContentsMargins(margin, margin, margin, margin)
    for entry in items:
        item, stretch = entry if isinstance(entry, tuple) else (entry, 0)
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item, stretch)
        else:
            layout.addWidget(label(item, "muted") if isinstance(item, str) else item, stretch)
    return layout


def row(*items: Any, spacing: int = 6, margin: int = 0) -> QHBoxLayout:
    return _filled(QHBoxLayout(), items, spacing, margin)


def column(*items: Any, spacing: int = 6, margin: int = 0) -> QVBoxLayout:
    return _filled(QVBoxLayout(), items, spacing, margin)


def boxed(layout: QLayout, name: str = "") -> QFrame:
    frame = QFrame()
    frame.setObjectName(name)
    frame.setLayout(layout)
    return frame


def split(*parts: tuple[QWidget, int], vertical: bool = False) -> QSplitter:
    made = QSplitter(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal)
    made.setChildrenCollapsible(False)
    made.setHandleWidth(6)
    for at, (widget, share) in enumerate(parts):
        made.addWidget(widget)
        made.setStretchFactor(at, share)
    made.setSizes([1000 * share for _, share in parts])
    return made


class Choice(QComboBox):
    """A drop-down of keys with titles. `picked` is sent only for what the user does."""

    picked = Signal(str)

    def __init__(self, options: Mapping[str, str] | None = None, hint: str = "", width: int = 0) -> None:
        super().__init__()
        self._options: dict[str, str] = {}
        self.setToolTip(tip(hint))
        self.setMaxVisibleItems(20)
        policy = QComboBox.SizeAdjustPolicy
        self.setSizeAdjustPolicy(policy.AdjustToMinimumContentsLengthWithIcon if width else policy.AdjustToContents)
        self.setMinimumContentsLength(width)
        self.offer(options or {})
        self.activated.connect(lambda: self.picked.emit(self.key))

    @property
    def key(self) -> str:
        return list(self._options)[self.currentIndex()] if self.currentIndex() >= 0 else ""

    def offer(self, options: Mapping[str, str] | Iterable[str], chosen: str | None = None) -> None:
        """The choice stays where it is still offered."""
        chosen = self.key if chosen is None else chosen
        options = dict(options) if isinstance(options, Mapping) else {key: key for key in options}
        with QSignalBlocker(self):
            if list(options.items()) != list(self._options.items()):
                self._options = options
                self.clear()
                self.addItems(list(options.values()))
            self.choose(chosen)

    def choose(self, key: str) -> None:
        if key in self._options:
            self.setCurrentIndex(list(self._options).index(key))

    def wheelEvent(self, event: Any) -> None:
        event.ignore()  # scrolling past a field must not edit the model


class NumberField(QLineEdit):
    """Takes a number in a range, or nothing if it has a placeholder. Anything else is marked and explained."""

    entered = Signal(object)

    def __init__(
        self, value: float | None, low: float, high: float, hint: str, placeholder: str = "", width: int = 72
    ) -> None:
        super().__init__()
        self.low, self.high, self.value = low, high, value
        self.setPlaceholderText(placeholder)
        self.setToolTip(tip(hint))
        self.setFixedWidth(width)
        self.show_value(value)
        self.editingFinished.connect(self.commit)

    def show_value(self, value: float | None) -> None:
        self.value = value
        self.setText("" if value is None else f"{value:.12g}")
        self.setCursorPosition(0)
        restyle(self, "wrong", False)

    def commit(self) -> None:
        if not self.isModified():
            return
        text = self.text().strip()
        try:
            value = Habits({"."} if "." in text else set()).number(text)
            valid = self.low <= value <= self.high if value is not None else not text and bool(self.placeholderText())
            fault = f"Enter a number from {self.low:,.12g}" + (f" to {self.high:,.12g}" if self.high < 1e99 else " up")
        except CellError as error:
            valid, fault = False, str(error)
        restyle(self, "wrong", not valid)
        if valid:
            self.value = value
            self.setModified(False)
            self.entered.emit(value)
        else:
            QToolTip.showText(self.mapToGlobal(self.rect().bottomLeft()), tip(fault), self)


def ask(
    parent: QWidget | None,
    title: str,
    text: str,
    *answers: str,
    details: str = "",
    error: bool = False,
    escape: str = "",
) -> str:
    """A message box of plain text. The first answer is the default, and Escape gives `escape` or the last."""
    box = QMessageBox(parent)
    box.setWindowTitle("RiskWorth")
    box.setTextFormat(Qt.TextFormat.PlainText)
    icon = QMessageBox.Icon
    box.setIcon(icon.Warning if error else icon.Question if len(answers) > 1 else icon.Information)
    box.setText(f"{title}\n\n{text}".strip())
    box.setDetailedText(details)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers or ("OK",)]
    box.setDefaultButton(buttons[0])
    way_out = buttons[answers.index(escape) if escape else -1]
    box.setEscapeButton(way_out)
    box.exec()
    clicked = box.clickedButton()
    answer = (clicked or way_out).text()
    box.deleteLater()
    return answer


def show_problems(parent: QWidget | None, title: str, problems: Iterable[object], error: bool = True) -> None:
    lines = [str(problem) for problem in problems]
    more = [f"… and {len(lines) - 4:,} more: see the details."] if len(lines) > 4 else []
    ask(
        parent,
        title,
        "\n\n".join([*(line[:500] for line in lines[:4]), *more]),
        details="\n".join(lines) if more else "",
        error=error,
    )


class _Completing(QCompleter):
    """Enter or Tab takes the only suggestion that is left."""

    def eventFilter(self, watched: Any, event: Any) -> bool:
        keys = Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab
        if event.type() == QEvent.Type.KeyPress and event.key() in keys and watched is self.popup():
            field = self.widget()
            if isinstance(field, QLineEdit) and self.completionCount() == 1 and _is_word(field.text()):
                field.setText(self.currentCompletion())
                field.setModified(True)
        return super().eventFilter(watched, event)


def _is_word(text: str) -> bool:
    """A number or a truth value is meant as typed, even where it is part of some name."""
    return text[:1].isalpha() and text.casefold() not in ("true", "false", "yes", "no")


def completer(field: QLineEdit, words: list[str], whole: bool = False, closed: bool = False) -> None:
    """Offers words beneath a field as one types. `whole` shows them all from the start. `closed` says that no other
    word would do, so that part of one is enough."""
    if words:
        made = (_Completing if closed else QCompleter)(words, field)
        made.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        made.setFilterMode(Qt.MatchFlag.MatchStartsWith if whole else Qt.MatchFlag.MatchContains)
        field.setCompleter(made)
        if whole:
            QTimer.singleShot(0, field, lambda: None if field.isModified() else made.complete())
