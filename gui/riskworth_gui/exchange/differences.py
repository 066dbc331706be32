"""Shows what a file would change in the open model, before it is applied."""

from __future__ import annotations

from collections import Counter

from PySide6.QtWidgets import QDialog, QWidget

from riskworth._analysis import Table, counted, joined
from riskworth._files import cell_text
from riskworth._model import Difference, Problem, errors_in

from ..widgets.controls import button, label
from ..widgets.layouts import column, row
from ..widgets.result_table import ResultTable


class DifferencesDialog(QDialog):
    def __init__(
        self, parent: QWidget, file: str, changes: list[Difference], notes: list[str], problems: list[Problem]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Update from {file}")
        rows = [
            (
                change.sheet.title,
                change.name,
                change.column.title,
                cell_text(change.column, change.old),
                cell_text(change.column, change.new),
            )
            if change.column
            else (
                change.sheet.title,
                change.name,
                "rows in another order" if change.kind == "reordered" else f"row {change.kind}",
                "",
                "",
            )
            for change in changes
        ]
        self.table = ResultTable("differences")
        self.table.show_table(Table.of_rows(("sheet", "name", "what", "was", "becomes"), rows))
        kinds = Counter(change.kind for change in changes)
        nouns = {"changed": "cell", "added": "row", "removed": "row", "reordered": "sheet"}
        summary = joined([f"{counted(count, nouns[kind])} {kind}" for kind, count in kinds.items()])
        if errors := errors_in(problems):
            notes = [
                f"The model would then have {counted(len(errors), 'error')}. The first: {errors[0].message}",
                *notes,
            ]
        self.apply = button("Apply", self.accept, "One step that you can undo", primary=True)
        self.apply.setDefault(True)
        remarks = [label(note, "error", wrap=True) for note in notes[:4]]
        self.setLayout(
            column(
                label(f"{summary}.", bold=True, wrap=True),
                (self.table, 1),
                *remarks,
                row(None, button("Cancel", self.reject), self.apply),
                spacing=10,
                margin=14,
            )
        )
        self.resize(820, 460)
