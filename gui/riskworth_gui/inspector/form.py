"""The fields of the selected rows: only those that apply, with their units. Several rows are edited at once."""

from __future__ import annotations

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from riskworth._files import cell_text
from riskworth._model import (
    ALL_SHEETS,
    DISTRIBUTION_NEEDS,
    EVENT_NEEDS,
    FROM_ENDS,
    LAW_COLUMNS,
    RISK_BASES,
    STANDS_IN,
    Column,
    ModelData,
    has_data,
    is_top,
)

from ..document.context import Context
from ..editors.typing_in import EVENT_KINDS, enter, names_one_thing, shared_title, suggestions
from ..widgets.controls import label, restyle, tip
from ..widgets.fields import Choice, completer

_ORDER = (
    "name", "description", "type", "value", "mtbf", "reliability", "installed", "needed", "standby_factor",
    "switch_failure", "test_interval", "first_test", "test_coverage", "test_duration", "repair_time", "shape", "time",
    "distribution",
)  # fmt: skip
_CHANGING_THE_TYPE = {"rate": ("test_interval", "repair_time"), "repairable": ("test_interval",)}
_LAST = ("component", "system", "safety_related", "source")
_MEANINGS = EVENT_KINDS | {
    "or": "fails when any input fails",
    "and": "fails when all inputs fail",
    "atleast": "fails when K inputs or more fail",
    "series": "fails when any member fails",
    "parallel": "fails when all members fail",
    "k-out-of-n": "works while K members work",
}


def applies(model: ModelData, sheet: str, row: Any, key: str) -> bool:
    """A cell that holds something is always shown, so that it can be cleared."""
    if sheet == "settings" and key in ("top", "acceptable_risk"):  # the tool bar has these
        return key == "top" and bool(row.top) and not is_top(model, row.top)
    if sheet == "settings" and key == "risk_basis":
        return row.risk_basis not in RISK_BASES
    if getattr(row, key) != getattr(ALL_SHEETS[sheet].blank, key):
        return True
    kind = getattr(row, "type", "")
    if sheet == "settings":
        needs = {"risk": model.measures, "criterion_frequency": model.end_states, "criterion_slope": model.end_states}
        return bool(needs.get(key, True))
    if sheet not in ("events", "parameters"):
        return kind in ("atleast", "k-out-of-n") if key == "k" else not (key == "members" and kind == "network")
    if key in ("name", "description", "type") or kind == "house":
        return key in ("name", "description", "type", "value")
    if key in LAW_COLUMNS:
        return key in EVENT_NEEDS.get(kind, ()) or key in _CHANGING_THE_TYPE.get(kind, ())
    if kind == "markov":
        return key in _LAST
    if key in ("error_factor", "std_dev", "alpha", "min", "mode", "max"):
        needs_now = DISTRIBUTION_NEEDS.get(row.distribution, ())
        return key in needs_now and not (
            "std_dev" in needs_now and any(getattr(row, needed) is not None for needed in needs_now)
        )
    return {
        "value": row.distribution not in FROM_ENDS,
        **{column: kind in types and not has_data(row) for column, types in STANDS_IN.items()},
        "correlation_class": bool(row.distribution),
        "failures": kind != "weibull" and row.distribution not in ("interval", "bernoulli"),
        "population": row.failures is not None and not row.distribution,
        "exposure": row.failures is not None and kind != "probability" and row.demands is None,
        "demands": row.failures is not None and kind in ("probability", "") and row.exposure is None,
    }.get(key, True)


class _Field(QLineEdit):
    """Its suggestions are gathered only when it is about to be typed in."""

    def __init__(self, form: Form, key: str) -> None:
        super().__init__()
        self.form, self.key = form, key

    def focusInEvent(self, event: Any) -> None:
        words = suggestions(self.form.document.model, self.form.sheet.key, self.key)
        completer(self, words, closed=names_one_thing(self.form.sheet.column[self.key]))
        super().focusInEvent(event)

    def focusOutEvent(self, event: Any) -> None:
        super().focusOutEvent(event)
        if event.reason() not in (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason):
            self.setCursorPosition(0)  # a long text then shows its start


class Form(QWidget):
    def __init__(self, context: Context, sheet: str) -> None:
        super().__init__()
        self.context, self.document, self.sheet = context, context.document, ALL_SHEETS[sheet]
        self.rows: list[int] = []
        self.fields: dict[str, Any] = {}
        self.titles = {}
        self.meaning = label("", "muted", size=0.92)  # of the Type
        self.meaning.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.meaning.setMinimumWidth(40)
        self.grid = QFormLayout(self)
        self.grid.setContentsMargins(0, 0, 0, 0)
        self.grid.setSpacing(4)
        self.grid.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.grid.setLabelAlignment(Qt.AlignmentFlag.AlignLeft)
        columns = self.sheet.column
        keys = [
            key for key in dict.fromkeys([*_ORDER, *(k for k in columns if k not in _LAST), *_LAST]) if key in columns
        ]
        for key in keys:
            self.fields[key], self.titles[key] = self._field(columns[key]), label("", "muted")
            self.fields[key].setAccessibleName(columns[key].title)
            self.titles[key].setToolTip(tip(columns[key].help))
            self.grid.addRow(self.titles[key], self.fields[key])
            if key == "type":
                self.grid.addRow(self.meaning)

    def _field(self, column: Column) -> QWidget:
        if column.kind not in ("choice", "flag"):
            field = _Field(self, column.key)
            field.setMinimumWidth(60)
            field.editingFinished.connect(lambda: self._typed(field))
            return field
        choice = Choice(width=6)
        choice.picked.connect(lambda text: self._enter(column.key, text))
        return choice

    def _typed(self, field: _Field) -> None:
        if field.isModified():
            field.setModified(False)
            self._enter(field.key, field.text())

    def _enter(self, key: str, text: str) -> None:
        rows = self.rows
        if text != "\0":
            texts = {(index, key): text for index in rows}
            enter(self.document, f"Edit {self.sheet.column[key].title}", self.sheet.key, texts)
        self.show_rows(self.rows)

    def show_rows(self, indexes: list[int]) -> None:
        model, sheet, moved = self.document.model, self.sheet.key, indexes != self.rows
        self.rows = indexes
        rows = [model.sheet(sheet)[index] for index in indexes[:2000] if index < len(model.sheet(sheet))]
        cells = ((problem._cell, problem) for problem in self.context.analyses.problems[:2000] if problem._cell)
        faults = {
            key: p
            for (problem_sheet, index, key), p in cells
            if problem_sheet == sheet and index in indexes[:1] and p.severity == "error"
        }
        if "type" in self.fields:
            kinds = {row.type for row in rows}
            self.meaning.setText(_MEANINGS.get(kinds.pop(), "") if len(kinds) == 1 else "")
            self.grid.setRowVisible(self.meaning, bool(self.meaning.text()))
        for key, field in self.fields.items():
            column = self.sheet.column[key]
            shown = any(applies(model, sheet, row, key) for row in rows) and (len(rows) == 1 or key != "name")
            self.grid.setRowVisible(field, shown)
            if not shown:
                continue
            texts = {cell_text(column, getattr(row, key)) for row in rows}
            text = texts.pop() if len(texts) == 1 else None
            self.titles[key].setText(shared_title(model, sheet, indexes[: len(rows)], key))
            field.setToolTip(
                tip(faults[key].message if key in faults else text if text and len(text) > 16 else column.help)
            )
            if isinstance(field, Choice):
                options = (
                    {"": "not said", "true": "yes", "false": "no"}
                    if column.kind == "flag"
                    else {c: c for c in column.choices}
                )
                options = {"": "none"} | options if key == "distribution" else options
                text = "\0" if text is None else text
                field.offer(options if text in options else options | {text: text.replace("\0", "various")}, text)
            elif moved or not field.isModified():
                field.setPlaceholderText("various" if text is None else self._placeholder(key, rows[0]))
                if field.text() != (text or "") or field.isModified():
                    field.setText(text or "")
                    field.setCursorPosition(0)
                restyle(field, "wrong", key in faults)

    def _placeholder(self, key: str, row: Any) -> str:
        model = self.document.model
        if key == "value" and self.sheet.key == "events" and not has_data(row):
            return (
                "by its table"
                if row.name in model.table_of
                else "as its CCF group"
                if row.name in model.group_of
                else "needed"
            )
        if key == "value" and (
            stand_in := next((each for each in STANDS_IN if getattr(row, each, None) is not None), "")
        ):
            return f"by its {self.sheet.column[stand_in].title}"
        return {
            "time": "the mission time",
            "test_interval": "such as 1 year" if getattr(row, "type", "") == "tested" else "not tested",
            "first_test": "one interval",
            "test_coverage": "100%",
            "test_duration": "none",
            "repair_time": {"tested": "at once", "repairable": "such as 8 h"}.get(
                getattr(row, "type", ""), "no repair"
            ),
            "needed": "1",
            "standby_factor": "0: cold",
            "switch_failure": "0",
            "failures": "no data",
            "node_budget": "automatic",
        }.get(key, "")
