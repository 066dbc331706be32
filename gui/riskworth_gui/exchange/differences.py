"""Shows what a file would change in the open model, before it is applied."""

from __future__ import annotations

from collections import Counter

from PySide6.QtWidgets import QDialog, QWidget

from riskworth._analysis.result import Table
from riskworth._analysis.text import counted, joined
from riskworth._files.cells import cell_text
from riskworth._model.differences import Difference
from riskworth._model.problems import Problem, errors_in

from ..result_table import ResultTable
from ..widgets import button, column, label, row


class DifferencesDialog(QDialog):
    def __init__(
        self, parent: QWidget, file: str, found: list[Difference], notes: list[str], problems: list[Problem]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Update from {file}")
        rows = [
            (
                own.sheet.title,
                own.name,
                own.column.title,
                cell_text(own.column, own.old),
                cell_text(own.column, own.new),
            )
            if own.column
            else (
                own.sheet.title,
                own.name,
                "rows in another order" if own.kind == "reordered" else f"row {own.kind}",
                "",
                "",
            )
            for own in found
        ]
        self.table = ResultTable("differences")
        self.table.show_table(Table.of_rows(("sheet", "name", "what", "was", "becomes"), rows))
        kinds = Counter(own.kind for own in found)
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
