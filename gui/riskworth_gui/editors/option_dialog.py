"""Offers a second unit, a better part or more frequent tests for one event."""

from __future__ import annotations

import math

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QWidget

from riskworth._model import SETTINGS, ModelError, QuantityError, Values, data_row, designs

from ..document.context import Context
from ..widgets.controls import label
from ..widgets.fields import Choice, NumberField
from ..widgets.layouts import column

OPTION_HINT = "A second unit, a better part or more frequent tests, with its cost"
_CAPTIONS = {"copies": "Units in parallel", "factor": "Failures, times", "test_interval": "Test interval"}


class OptionDialog(QDialog):
    def __init__(self, context: Context, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Add an option")
        self.context, model = context, context.document.model
        self.events, self.kind = Choice(width=26), Choice(designs.OFFERS)
        names = [event.name for event in model.events if event.type != "house"]
        self.events.offer(names, next((name for name in context.document.chosen() if name in names), ""))
        hours = SETTINGS.column["mission_time"]
        self.amounts = {
            "copies": NumberField(2, 0, 100, "With the one that is there. Like units share their data", width=110),
            "factor": NumberField(0.3, 0, math.inf, "0.3 is a part that fails 0.3 times as often", width=110),
            "test_interval": NumberField(
                730, 1e-6, math.inf, "In hours, or such as 3 months", width=110, setting=hours
            ),
        }
        self.cost = NumberField(1, -1e300, 1e300, "In any one unit", width=110)
        self.weight = NumberField(None, -1e300, 1e300, "Or any other second resource", "none", width=110)
        self.remark = label("", "error", wrap=True)
        self.form = QFormLayout()
        fields = {_CAPTIONS[key]: field for key, field in self.amounts.items()} | {
            "Cost": self.cost,
            "Weight": self.weight,
        }
        for caption, widget in ({"Event": self.events, "Option": self.kind} | fields).items():
            self.form.addRow(caption, widget)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.add = self.buttons.addButton("Add", QDialogButtonBox.ButtonRole.AcceptRole)
        self.add.setDefault(True)
        self.buttons.accepted.connect(self._add)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(self.deleteLater)
        self.setLayout(column(self.form, self.remark, None, self.buttons, spacing=10, margin=14))
        self.setMinimumWidth(400)
        self.events.picked.connect(self._start)
        self.kind.picked.connect(self._show)
        self._start()
        self.kind.setFocus()

    def _start(self, *_: object) -> None:
        """With the first kind of option that the event can have, and half its test interval."""
        model, name = self.context.document.model, self.events.key
        self.kind.choose(next((kind for kind in designs.OFFERS if not designs.why_not_offered(model, name, kind)), ""))
        try:
            hours = Values(model).cell(data_row(model, model.event[name]).test_interval, ("events", name, ""))
        except QuantityError:
            hours = None
        self.amounts["test_interval"].show_value(float(hours or 1460) / 2)
        self._show()

    def _show(self, *_: object) -> None:
        why = designs.why_not_offered(self.context.document.model, self.events.key, self.kind.key)
        for key, field in self.amounts.items():
            self.form.setRowVisible(field, key == self.kind.key)
        self.remark.setText(why and f"{why}.")
        self.add.setEnabled(not why)

    def _add(self) -> None:
        kind, document = self.kind.key, self.context.document
        fields = self.amounts[kind], self.cost, self.weight
        for field in fields:
            field.commit()
        if any(field.isModified() for field in fields):
            return
        amount, cost, weight = (float(f.value) if isinstance(f.value, int) else f.value for f in fields)
        try:
            if kind == "copies" and amount != round(amount):
                raise ModelError("enter a whole number of units")
            amount = round(amount) if kind == "copies" else amount
            added = designs.with_option(document.model, self.events.key, kind, amount, cost, weight)
        except ModelError as error:
            self.remark.setText(f"{error}.")
            return
        document.edit("Add an option", lambda _: added)
        self.context.say.emit("Added. Improvements shows what it is worth.")
        self.accept()


def add_an_option(context: Context, parent: QWidget) -> None:
    if any(event.type != "house" for event in context.document.model.events):
        OptionDialog(context, parent).open()
    else:
        context.say.emit("An option changes an event; draw the model first.")
