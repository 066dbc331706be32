"""Controls for an analysis's options, made from its declaration."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QCheckBox, QLineEdit

from riskworth._analysis import Analysis, Keyword
from riskworth._model import SETTINGS

from .controls import tip
from .fields import Choice, NumberField

_MOST_TYPED = 10**9
"""A field shows twelve digits, and a whole number must read back as it was used."""


class OptionControls:
    """`values` holds the options as they stand, and may be shared with other pages. `changed` follows each edit."""

    def __init__(self, analysis: Analysis[Any], values: dict[str, Any], changed: Callable[[], object]) -> None:
        self.keywords, self.values, self._changed = analysis.keywords, values, changed
        self._widgets: dict[str, list[Any]] = {}

    def __getitem__(self, name: str) -> Any:
        return self._widgets[name][0]

    def items(self, name: str, width: int = 60) -> list[Any]:
        """An option's caption and fields, for a row."""
        keyword = self.keywords[name]
        widgets = self._widgets[name] = self._make(keyword, width)
        for widget in widgets:
            widget.setAccessibleName(keyword.option.caption or name)
        self._show(keyword)
        caption = [keyword.option.caption] * (bool(keyword.option.caption) and keyword.kind is not bool)
        further = [item for widget in widgets[1:] for item in ("to", widget)]
        return [*caption, widgets[0], *further, *["%"] * keyword.option.in_percent]

    def _make(self, keyword: Keyword, width: int) -> list[Any]:
        option, enter = keyword.option, partial(self._enter, keyword.name)
        hint = option.help[0].upper() + option.help[1:]
        if option.choices:
            choice = Choice(option.choices, hint)
            choice.picked.connect(enter)
            return [choice]
        if keyword.kind is bool:
            box = QCheckBox(option.caption)
            box.setToolTip(tip(hint))
            box.clicked.connect(lambda: enter(box.isChecked()))
            return [box]
        if keyword.kind is str:
            line = QLineEdit(placeholderText=option.unset, clearButtonEnabled=True)
            line.setToolTip(tip(hint))
            line.setMaximumWidth(width)
            line.editingFinished.connect(lambda: enter(line.text().strip() or None))
            line.textChanged.connect(lambda text: None if text else enter(None))
            return [line]
        scale = 100 if option.in_percent else 1
        like = "risk" if option.is_risk else "mission_time" if option.is_time else ""
        setting = replace(SETTINGS.column[like], title="It") if like else None
        most = _MOST_TYPED if keyword.kind is int else math.inf
        fields = [
            NumberField(None, low * scale, min(high * scale, most), hint, option.unset, width, setting)
            for low, high in option.limits or [(-most, most)]
        ]

        def entered() -> None:
            typed = [field.value / scale if isinstance(field.value, float) else field.value for field in fields]
            numbers = [round(number) if number is not None and keyword.kind is int else number for number in typed]
            enter(tuple(numbers) if len(numbers) > 1 else numbers[0])

        for field in fields:
            field.entered.connect(entered)
        return fields

    def _enter(self, name: str, value: Any) -> None:
        if value != self.values[name]:
            self.values[name] = value
            self._changed()

    def _show(self, keyword: Keyword) -> None:
        value = self.values[keyword.name]
        for widget, part in zip(
            self._widgets[keyword.name], value if isinstance(value, tuple) else [value], strict=True
        ):
            if isinstance(widget, Choice):
                widget.choose(part)
            elif isinstance(widget, QCheckBox):
                widget.setChecked(part)
            elif isinstance(widget, NumberField):
                widget.show_value(part * 100 if keyword.option.in_percent else part)
            elif not widget.hasFocus():
                widget.setText(part or "")

    def show(self) -> None:
        """Brings every control up to date with `values`."""
        for name in self._widgets:
            self._show(self.keywords[name])

    def set_enabled(self, enabled: bool) -> None:
        for widget in (widget for widgets in self._widgets.values() for widget in widgets):
            widget.setEnabled(enabled)
