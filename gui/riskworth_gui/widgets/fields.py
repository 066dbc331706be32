"""Fields that take a choice, a number or a name."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, cast

from PySide6.QtCore import QEvent, QSignalBlocker, QStringListModel, Qt, QTimer, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QCompleter,
    QLineEdit,
    QToolTip,
)

from riskworth._analysis import number
from riskworth._files import CellError, Habits, parse_cell
from riskworth._model import Column, in_base_units

from .controls import restyle, tip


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
    """Takes a number in a range, or nothing if it has a placeholder. Anything else is marked and explained.

    The field of a `setting` also takes a unit, and its value is then the text as it was typed.
    """

    entered = Signal(object)

    def __init__(
        self,
        value: float | None,
        low: float,
        high: float,
        hint: str,
        placeholder: str = "",
        width: int = 72,
        setting: Column | None = None,
    ) -> None:
        super().__init__()
        self.low, self.high, self.setting = low, high, setting
        self.value: Any = value
        self.setPlaceholderText(placeholder)
        self.setToolTip(tip(hint))
        self.setFixedWidth(width)
        self.show_value(value)
        self.editingFinished.connect(self.commit)

    def show_value(self, value: float | str | None) -> None:
        self.value = value
        self.setText("" if value is None else value if isinstance(value, str) else number(value, 12).replace(",", ""))
        self.setCursorPosition(0)
        restyle(self, "wrong", False)

    def commit(self) -> None:
        if not self.isModified():
            return
        text = self.text().strip()
        try:
            habits = Habits({"."} if "." in text else set())
            value = parse_cell(self.setting, text, habits) if self.setting else habits.number(text)
            valid = (
                self.low <= in_base_units(value) <= self.high
                if value is not None
                else not text and bool(self.placeholderText())
            )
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
    if old := field.completer():
        if words and cast(QStringListModel, old.model()).stringList() == words:
            return
        old.setParent(field.window())  # the field would delete it at once, perhaps while it is passing a key on
        field.setCompleter(None)  # type: ignore[arg-type]
        old.deleteLater()
    if words:
        made = (_Completing if closed else QCompleter)(words, field)
        made.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        made.setFilterMode(Qt.MatchFlag.MatchStartsWith if whole else Qt.MatchFlag.MatchContains)
        field.setCompleter(made)
        if whole:
            QTimer.singleShot(0, field, lambda: None if field.isModified() else made.complete())
