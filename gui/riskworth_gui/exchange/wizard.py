"""The import wizard: a preview of each table, with a choice of what it is and what each column holds."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QCheckBox, QDialog, QListWidget, QSpinBox, QTableWidget, QTableWidgetItem, QWidget

from riskworth._analysis.text import counted, joined
from riskworth._files.cells import Unreadable, as_text
from riskworth._files.grids import letter
from riskworth._files.layouts import ROLES, Mapping, Piece, guess
from riskworth._files.layouts_read import read_mapped
from riskworth._job import Job
from riskworth._model.model import ModelData
from riskworth._model.problems import Problem, errors_in
from riskworth._model.schema import SHEETS
from riskworth._model.validation import validate

from ..context import Context
from ..preferences import recall, remember
from ..widgets import Choice, NumberField, boxed, button, column, label, restyle, row

PREVIEW_ROWS, PREVIEW_COLUMNS, MOST_REMEMBERED = 60, 100, 100


def first_mapping(piece: Piece, pieces: list[Piece]) -> tuple[Mapping, bool]:
    """The mapping last used for a table with the same header, else a guess; and whether it was remembered."""
    guessed, kept = guess(piece, pieces), recall("mappings", {})
    for header in dict.fromkeys([guessed.header, *list(piece.rows)[:30]]):
        own = kept.get(piece.signature(header))
        # With no header to go by, a mapping is trusted only for a table of the kind that it was made for.
        if isinstance(own, dict) and own.get("role") in ROLES and (header or own.get("guessed") == guessed.role):
            columns = [key if key in ROLES[own["role"]][1] else "" for key in map(str, own.get("columns", ()))]
            columns += ["inputs" * (columns[-1:] == ["inputs"])] * (piece.width - len(columns))
            return Mapping(own["role"], header, tuple(columns), bool(own.get("spaces"))), True
    return guessed, False


class Wizard(QDialog):
    def __init__(self, parent: QWidget, context: Context, pieces: list[Piece]) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {pieces[0].grid.file}")
        self.context, self.pieces = context, pieces
        self.mappings, self.remembered = map(
            list, zip(*(first_mapping(piece, pieces) for piece in pieces), strict=True)
        )
        self.model: ModelData | None = None
        self.list, self.preview = QListWidget(), QTableWidget()
        self.preview.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.list.setObjectName("list")
        self.list.addItems([piece.title for piece in pieces])
        self.list.setFixedWidth(170)
        self.role, self.header = (
            Choice({key: title for key, (title, _) in ROLES.items()}),
            QSpinBox(maximum=10**7),
        )
        self.spaces, self.origin = QCheckBox("Spaces separate names"), label("", "muted", wrap=True)
        self.risk = NumberField(None, 0, 1e99, "The risk that the other program found", "needed", 100)
        self.risk_row = boxed(row("Risk found by the other program", self.risk, None))
        self.status, self.go = label(wrap=True), button("Import", self.accept, primary=True)
        self.header.setSpecialValueText("none")
        self.choices: list[Choice] = []
        right = column(
            row("This table holds", self.role, "Header row", self.header, self.spaces, None),
            self.origin,
            (self.preview, 1),
            self.risk_row,
        )
        self.setLayout(
            column(
                (row(column("Tables found", self.list), (right, 1), spacing=12), 1),
                row((self.status, 1), button("Cancel", self.reject), self.go),
                spacing=10,
                margin=14,
            )
        )
        self.resize(1000, 560)
        self.list.currentRowChanged.connect(self._show)
        self.role.picked.connect(self._set_role)
        self.header.valueChanged.connect(self._set_header)
        self.spaces.clicked.connect(lambda spaces: self._change(spaces=spaces))
        self.risk.entered.connect(self._read)
        self.finished.connect(lambda: context.jobs.drop("import"))
        self.accepted.connect(self._remember)
        self.list.setCurrentRow(0)
        self._read()

    @property
    def at(self) -> int:
        return self.list.currentRow()

    def _set_role(self, role: str) -> None:
        old = self.mappings[self.at].columns
        if role == "cutsets":
            old = tuple("inputs" * (key not in ("value", "")) for key in old)
        self._change(role=role, columns=tuple(key if key in ROLES[role][1] else "" for key in old))
        self._show()

    def _set_header(self, header: int) -> None:
        if header != self.mappings[self.at].header:
            self._change(header=header)
            self._show()

    def _set_column(self, place: int, key: str) -> None:
        many = key == "inputs"
        columns = self.mappings[self.at].columns
        self._change(
            columns=tuple(
                key if at == place else "" if own == key and not many else own for at, own in enumerate(columns)
            )
        )
        for choice, own in zip(self.choices, self.mappings[self.at].columns, strict=False):
            choice.choose(own)

    def _change(self, **changes: object) -> None:
        self.mappings[self.at] = replace(self.mappings[self.at], **changes)
        self._read()

    def _show(self) -> None:
        piece, mapping, preview = self.pieces[self.at], self.mappings[self.at], self.preview
        self.role.choose(mapping.role)
        self.header.setValue(mapping.header)
        self.spaces.setChecked(mapping.spaces)
        source = (
            "These are the choices that you made last time for such a table."
            if self.remembered[self.at]
            else "These are guesses."
        )
        self.origin.setText(f"{source} Check what each column holds, in the first row.")
        rows = [(n, cells) for n, cells in list(piece.rows.items())[: PREVIEW_ROWS + 30] if n >= mapping.header][
            :PREVIEW_ROWS
        ]
        width = min(piece.width, PREVIEW_COLUMNS)
        preview.clear()
        preview.setRowCount(len(rows) + 1)
        preview.setColumnCount(width)
        preview.setHorizontalHeaderLabels([letter(piece.left + at) for at in range(width)])
        preview.setVerticalHeaderLabels(["", *(str(number) for number, _ in rows)])
        options = {"": "(leave out)"} | {key: own.title for key, own in ROLES[mapping.role][1].items()}
        self.choices = [Choice(options) for _ in range(width)]
        for at, choice in enumerate(self.choices):
            choice.choose(mapping.columns[at])
            choice.picked.connect(partial(self._set_column, at))
            preview.setCellWidget(0, at, choice)
            preview.setColumnWidth(at, 145)
        for line, (number, cells) in enumerate(rows, start=1):
            for at, cell in enumerate(cells[:width]):
                item = QTableWidgetItem("(unreadable)" if isinstance(cell, Unreadable) else as_text(cell))
                font = item.font()
                font.setBold(number == mapping.header)
                item.setFont(font)
                preview.setItem(line, at, item)

    def _read(self) -> None:
        tables, risk = list(zip(self.pieces, self.mappings, strict=True)), self.risk.value
        self.risk_row.setVisible(any(mapping.role == "measures" for mapping in self.mappings))
        self.go.setEnabled(False)

        def work(job: Job) -> tuple[ModelData, list[Problem]]:
            model = read_mapped(tables, risk)
            return model, errors_in(validate(model))

        self.context.jobs.start("import", "Reading the tables", work, lambda found: self._report(*found))

    def _report(self, model: ModelData, errors: list[Problem]) -> None:
        sizes = [
            counted(len(model.sheet(key)), sheet.title.lower()[:-1])
            for key, sheet in SHEETS.items()
            if model.sheet(key)
        ]
        unreadable = errors_in(model.origin.notes)
        self.model = model if sizes and not unreadable else None
        text = f"This gives {joined(sizes, 9)}." if sizes else "Nothing is read yet: say what the columns hold."
        if errors:
            later = "" if unreadable else ", which you can mend after importing"
            text += f" It has {counted(len(errors), 'error')}{later}. The first: {errors[0]}"
        self.status.setText(text)
        restyle(self.status, "role", "error" if errors or not sizes else "good")
        self.go.setEnabled(self.model is not None)

    def _remember(self) -> None:
        kept = recall("mappings", {})
        for piece, mapping in zip(self.pieces, self.mappings, strict=True):
            if not mapping.header or mapping.header in piece.rows:
                own = {"role": mapping.role, "columns": mapping.columns, "spaces": mapping.spaces}
                kept[piece.signature(mapping.header)] = own | {"guessed": guess(piece, self.pieces).role}
        remember("mappings", dict(list(kept.items())[-MOST_REMEMBERED:]))
