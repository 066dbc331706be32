"""Common-cause groups: making one from the selection, and the Q_k that result."""

from __future__ import annotations

from math import comb

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from riskworth._analysis import Table, equipment_of
from riskworth._files import CellError, Habits, parse_cell
from riskworth._model import (
    SHEETS,
    ModelData,
    ModelError,
    QuantityError,
    Settings,
    Values,
    basic_events,
    data_of,
    edits,
    errors_in,
    has_data,
    listing,
    made_probability,
    unequal_groups,
    validate,
)

from ..document.context import Context
from ..widgets.controls import button, label
from ..widgets.fields import Choice
from ..widgets.layouts import column, row
from ..widgets.messages import ask
from ..widgets.page import Page
from ..widgets.result_table import ResultTable
from .sheet_view import SheetView

MODELS = {
    "beta": "Beta factor",
    "mgl": "Multiple Greek letter",
    "alpha": "Alpha factor",
    "alpha-staggered": "Alpha factor, staggered tests",
    "phi": "Phi factor",
}


def orders_of(model: ModelData, index: int) -> tuple[Table, str]:
    """Q_k for each order of a group, or why there are none."""
    group = model.ccf_groups[index]
    members = tuple(model.event[name] for name in group.members if name in model.event)
    alone = ModelData(
        Settings(mission_time=model.settings.mission_time), members, model.parameters, ccf_groups=(group,)
    )
    if errors := errors_in(validate(alone)):
        return Table({"name": []}), errors[0].message
    values, size = Values(alone), len(members)
    if unequal_groups(alone):
        made = [(equipment_of(alone).label(basic.name), float(values.basic(basic)[0])) for basic in basic_events(alone)]
        return Table.of_rows(("name", "q_k"), made), ""
    total = float(values.chances(members[0])[0])
    rows = [
        (
            f"Q{k}: {k} of {size} together" if k > 1 else "Q1: one alone",
            float(made_probability(share, total, alone=k == 1)),
            comb(size, k),
            float(share * comb(size - 1, k - 1)),
        )
        for k, share in values.shares(0).items()
    ]
    return Table.of_rows(("name", "q_k", "events", "q_share"), rows), ""


class GroupDialog(QDialog):
    def __init__(self, parent: QWidget, model: ModelData, members: list[str]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Make a CCF group")
        self.model, self.members = model, sorted(members, key=lambda name: not has_data(model.event[name]))
        self.made: ModelData | None = None
        self.name, self.kind = (
            QLineEdit(edits.fresh_name(edits.names_beside(model, "ccf_groups"), "CCF")),
            Choice(MODELS),
        )
        self.factors, self.table, self.status = QLineEdit(), ResultTable("ccf"), label("", "error", wrap=True)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        alike = len({data_of(model.event[name]) for name in members if has_data(model.event[name])}) < 2
        note = "" if alike else "\nTheir data differ. Each keeps its own, and what they share follows the least likely."
        form = QFormLayout()
        for title, field in (
            ("Members", label(listing(self.members, 12) + note, wrap=True)),
            ("Name", self.name),
            ("Model", self.kind),
            ("Factors", self.factors),
        ):
            form.addRow(title, field)
        self.setLayout(column(form, (self.table, 1), self.status, self.buttons, spacing=10, margin=14))
        self.resize(520, 360)
        for signal in (self.name.textChanged, self.kind.currentIndexChanged, self.factors.textChanged):
            signal.connect(self._preview)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.factors.setFocus()
        self._preview()

    def _preview(self) -> None:
        size, kind, self.made = len(self.members), self.kind.key, None
        wanted = {"beta": "β, such as 0.05 or 5%", "mgl": f"{size - 1} of β; γ; δ…"}.get(
            kind, "{0}1; …; {0}{1}, which sum to 1".format("φ" if kind == "phi" else "α", size)
        )
        self.factors.setPlaceholderText(wanted)
        try:
            factors = parse_cell(
                SHEETS["ccf_groups"].column["factors"], self.factors.text(), Habits(set(), self.model.parameter)
            )
            made = edits.group_common_cause(self.model, self.name.text().strip(), self.members, kind, factors)
            table, fault = orders_of(made, len(made.ccf_groups) - 1)
            self.made = None if fault else made
        except (ModelError, CellError, QuantityError) as error:
            table, fault = Table({"name": []}), str(error)
        self.table.show_table(table)
        self.status.setText(fault if self.factors.text() else "")
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(self.made is not None)


def group_selection(parent: QWidget, context: Context) -> None:
    """Of the selected events, or of those right under the one selected gate or block."""
    document = context.document
    selection = document.chosen()
    chosen = set(document.model.children(selection[0]) if len(selection) == 1 else selection)
    members = [name for name in document.model.event if name in chosen]
    if len(members) < 2:
        ask(
            parent,
            "Select two or more like events first, or the gate above them.",
            "Ctrl+click adds to the selection, in a diagram or a table.",
        )
        return
    dialog = GroupDialog(parent, document.model, members)
    dialog.accepted.connect(lambda: document.edit("Make CCF group", lambda model: dialog.made or model))
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()


class CommonCausePage(Page):
    title = "Common cause"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.sheet, self.table = SheetView(context, "ccf_groups"), ResultTable("ccf")
        self.caption = label(bold=True, wrap=True)
        self.make = button("Make a group from the selected events…", lambda: group_selection(self, context))
        hint = (
            "Factors: β for beta; β; γ; δ… for mgl; α1…αn for alpha. They may be parameters. "
            "Where members differ, what they share follows the least likely."
        )
        heading = row(self.make, button("Delete", self.sheet.delete_rows), None)
        self.setLayout(
            column(heading, label(hint, "muted", wrap=True), (self.sheet, 3), self.caption, (self.table, 2), margin=10)
        )
        self.document.changed.connect(self.touch)
        self.document.selected.connect(self.touch)

    def refresh(self) -> None:
        model = self.document.model
        of_events = [model.group_of[name].name for name in self.document.chosen() if name in model.group_of]
        chosen = self.document.chosen("ccf_groups") or of_events
        index = next((position for position, group in enumerate(model.ccf_groups) if group.name in chosen), 0)
        table, fault = (
            orders_of(model, index) if model.ccf_groups else (Table({"name": []}), "There are no groups yet.")
        )
        self.table.show_table(table)
        self.caption.setText(fault or f"The events that {model.ccf_groups[index].name} makes")
