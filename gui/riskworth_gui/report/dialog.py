"""Asks for the report's fields, sections and scenarios."""

from __future__ import annotations

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QFormLayout, QLineEdit, QListWidget, QListWidgetItem, QWidget

from riskworth._model import REPORT_FIELDS, ModelData

from ..widgets.controls import button, label
from ..widgets.layouts import column, row
from .choices import SECTIONS, Choices

_FIELDS_NOTE = "These are saved with the model. The report leaves room to date and sign."
_SECTIONS_NOTE = "The summary, the contents, and the assumptions and warnings are always there."


class ReportDialog(QDialog):
    """`unavailable` has the sections that do not apply, each with the reason."""

    def __init__(self, parent: QWidget, model: ModelData, unavailable: Mapping[str, str], last: Choices) -> None:
        super().__init__(parent)
        self.setWindowTitle("Write a report")
        self.last, form = last, QFormLayout()
        self.edits = {each.key: QLineEdit(getattr(model.settings, each.key)) for each in REPORT_FIELDS}
        for each in REPORT_FIELDS:
            self.edits[each.key].setMinimumWidth(220)
            form.addRow(each.title, self.edits[each.key])
        self.sections = {key: QCheckBox(title) for key, title in SECTIONS.items()}
        for key, box in self.sections.items():
            box.setChecked(key in last.sections and key not in unavailable)
            if key in unavailable:
                box.setText(f"{box.text()}: {unavailable[key]}")
                box.setEnabled(False)
        self.scenarios = QListWidget()
        self.scenarios.setAccessibleName("Scenarios")
        for name in model.scenario:
            is_chosen = last.scenarios is None or name in last.scenarios
            item = QListWidgetItem(name, self.scenarios)
            item.setCheckState(Qt.CheckState.Checked if is_chosen else Qt.CheckState.Unchecked)
        self.scenarios.setFixedHeight(self.scenarios.sizeHintForRow(0) * min(len(model.scenario), 5) + 8)
        self.scenarios.setEnabled(self.sections["scenarios"].isChecked())
        self.sections["scenarios"].toggled.connect(self.scenarios.setEnabled)
        self.whole = QCheckBox("Every diagram and row, however many pages")
        self.whole.setChecked(last.whole)
        self.go = button("Write…", self.accept, primary=True)
        self.go.setDefault(True)
        self._arrange(form, "scenarios" not in unavailable)

    def _arrange(self, form: QFormLayout, has_scenarios: bool) -> None:
        picks: list[object] = list(self.sections.values())
        if has_scenarios:
            indented = row(self.scenarios)
            indented.setContentsMargins(22, 0, 0, 0)
            picks.insert(list(SECTIONS).index("scenarios") + 1, indented)
        fields = column(label("Document", bold=True), form, label(_FIELDS_NOTE, "muted", wrap=True), None)
        notes = label(_SECTIONS_NOTE, "muted", wrap=True)
        sections = column(label("Sections", bold=True), *picks, notes, self.whole, None)
        buttons = row(None, self.go, button("Cancel", self.reject))
        self.setLayout(column(row((fields, 1), (sections, 1), spacing=24), buttons, spacing=12, margin=14))

    def fields(self) -> dict[str, str]:
        return {key: edit.text().strip() for key, edit in self.edits.items()}

    def choices(self) -> Choices:
        """A section that does not apply keeps its last choice, for when it does."""
        boxes = self.sections.items()
        sections = (key for key, box in boxes if (box.isChecked() if box.isEnabled() else key in self.last.sections))
        items = [self.scenarios.item(place) for place in range(self.scenarios.count())]
        picked = tuple(item.text() for item in items if item.checkState() == Qt.CheckState.Checked)
        return Choices(frozenset(sections), None if len(picked) == len(items) else picked, self.whole.isChecked())
