"""The import wizard: a preview of each table, with a choice of what it is and what each column holds."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QListWidget,
    QPlainTextEdit,
    QSpinBox,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from riskworth._analysis import Preview, counted, joined, preview
from riskworth._files import (
    MANY,
    ROLES,
    VALUE_KEYS,
    ColumnMapping,
    Reading,
    SourceTable,
    Unreadable,
    as_text,
    guess_all,
    letter,
    read_mapped,
)
from riskworth._model import SETTINGS, SHEETS, ModelData, errors_in
from riskworth._runtime import Job

from ..document.context import Context
from ..widgets.controls import button, label, restyle
from ..widgets.fields import Choice, NumberField
from ..widgets.layouts import boxed, column, row
from ..widgets.preferences import recall, remember
from ..widgets.result_table import ResultTable
from .questions import Questions

PREVIEW_ROWS, PREVIEW_COLUMNS, MOST_REMEMBERED = 60, 100, 100
_KEPT = "mappings"


def first_mapping(source: SourceTable, guessed: ColumnMapping) -> tuple[ColumnMapping, bool]:
    """The mapping last used for a table with the same header, else a guess; and whether it was remembered."""
    kept = {} if source.is_ours else recall(_KEPT, {})
    for header in dict.fromkeys([guessed.header, *list(source.rows)[:30]]):
        stored = kept.get(source.signature(header))
        # With no header to go by, a mapping is trusted only for a table of the kind that it was made for.
        if (
            isinstance(stored, dict)
            and stored.get("role") in ROLES
            and (header or stored.get("guessed") == guessed.role)
        ):
            columns = [key if key in ROLES[stored["role"]][1] else "" for key in map(str, stored.get("columns", ()))]
            columns += ["inputs" * (columns[-1:] == ["inputs"])] * (source.width - len(columns))
            return ColumnMapping(stored["role"], header, tuple(columns), bool(stored.get("spaces"))), True
    return guessed, False


class Wizard(QDialog):
    def __init__(self, parent: QWidget, context: Context, sources: list[SourceTable]) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {sources[0].grid.file}")
        self.context, self.sources = context, sources
        self.guesses = guess_all(sources)
        first = list(map(first_mapping, sources, self.guesses))
        self.mappings, self.remembered = [mapping for mapping, _ in first], [was_kept for _, was_kept in first]
        self.model: ModelData | None = None
        self.list, self.preview = QListWidget(), QTableWidget()
        self.preview.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.list.setObjectName("list")
        self.list.addItems([source.title for source in sources])
        self.list.setFixedWidth(170)
        self.role, self.header = (
            Choice({key: title for key, (title, _) in ROLES.items()}),
            QSpinBox(maximum=10**7),
        )
        self.spaces, self.origin = QCheckBox("Spaces separate names"), label("", "muted", wrap=True)
        self.risk = NumberField(
            None, 0, 1e99, "The risk that the other program found", "needed", 100, SETTINGS.column["risk"]
        )
        hint = "How long a rate acts: hours, or with a unit, such as 2 years"
        self.mission = NumberField(None, 0, 1e99, hint, "8760 h", 100, SETTINGS.column["mission_time"])
        self.questions, self.events = Questions(self._read), ResultTable("")
        self.finding, self.notes = label(bold=True, wrap=True), QPlainTextEdit(readOnly=True)
        self.notes.setAccessibleName("What to check")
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
        gives = column(row("What it gives", None, "Mission time", self.mission), (self.events, 1))
        outcome = row((gives, 1), (column(self.finding, (self.notes, 1)), 1), spacing=12)
        self.setLayout(
            column(
                (row(column("Tables found", self.list), (right, 1), spacing=12), 5),
                self.questions,
                (outcome, 4),
                row((self.status, 1), button("Cancel", self.reject), self.go),
                spacing=10,
                margin=14,
            )
        )
        self.resize(1060, 690)
        self.mission.entered.connect(self._read)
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
    def current(self) -> int:
        return self.list.currentRow()

    def _set_role(self, role: str) -> None:
        old = self.mappings[self.current].columns
        if role == "cutsets":
            old = tuple("inputs" * (key not in (*VALUE_KEYS, "")) for key in old)
        self._change(role=role, columns=tuple(key if key in ROLES[role][1] else "" for key in old))
        self._show()

    def _set_header(self, header: int) -> None:
        if header != self.mappings[self.current].header:
            self._change(header=header)
            self._show()

    def _set_column(self, place: int, key: str) -> None:
        many = key in MANY
        columns = self.mappings[self.current].columns
        self._change(
            columns=tuple(
                key if position == place else "" if chosen == key and not many else chosen
                for position, chosen in enumerate(columns)
            )
        )
        for choice, chosen in zip(self.choices, self.mappings[self.current].columns, strict=False):
            choice.choose(chosen)

    def _change(self, **changes: Any) -> None:
        self.mappings[self.current] = replace(self.mappings[self.current], **changes)
        self._read()

    def _show(self) -> None:
        source, mapping, preview = self.sources[self.current], self.mappings[self.current], self.preview
        self.role.choose(mapping.role)
        self.header.setValue(mapping.header)
        self.spaces.setChecked(mapping.spaces)
        basis = (
            "These are the choices that you made last time for such a table."
            if self.remembered[self.current]
            else "These are guesses."
        )
        self.origin.setText(f"{basis} Check what each column holds, in the first row.")
        rows = [(n, cells) for n, cells in list(source.rows.items())[: PREVIEW_ROWS + 30] if n >= mapping.header][
            :PREVIEW_ROWS
        ]
        width = min(source.width, PREVIEW_COLUMNS)
        preview.clear()
        preview.setRowCount(len(rows) + 1)
        preview.setColumnCount(width)
        preview.setHorizontalHeaderLabels([letter(source.left + position) for position in range(width)])
        preview.setVerticalHeaderLabels(["", *(str(number) for number, _ in rows)])
        options = {"": "(leave out)"} | {key: known.title for key, known in ROLES[mapping.role][1].items()}
        self.choices = [Choice(options) for _ in range(width)]
        for position, choice in enumerate(self.choices):
            choice.choose(mapping.columns[position])
            choice.picked.connect(partial(self._set_column, position))
            preview.setCellWidget(0, position, choice)
            preview.setColumnWidth(position, 145)
        for line, (number, cells) in enumerate(rows, start=1):
            for position, cell in enumerate(cells[:width]):
                item = QTableWidgetItem("(unreadable)" if isinstance(cell, Unreadable) else as_text(cell))
                font = item.font()
                font.setBold(number == mapping.header)
                item.setFont(font)
                preview.setItem(line, position, item)

    def _read(self) -> None:
        tables, answers = list(zip(self.sources, self.mappings, strict=True)), dict(self.questions.answers)
        settings = {"risk": self.risk.value, "mission_time": self.mission.value}
        self.risk_row.setVisible(any(mapping.role == "measures" for mapping in self.mappings))
        self.go.setEnabled(False)

        def work(job: Job) -> tuple[Reading, Preview]:
            reading = read_mapped(tables, answers, settings)
            return reading, preview(reading.model, job)

        self.context.jobs.start("import", "Reading the tables", work, lambda result: self._report(*result))

    def _report(self, reading: Reading, shown: Preview) -> None:
        model, errors, unsettled = reading.model, errors_in(shown.problems), reading.open_questions
        sizes = [
            counted(len(model.sheet(key)), sheet.title.lower()[:-1])
            for key, sheet in SHEETS.items()
            if model.sheet(key)
        ]
        unreadable = errors_in(model.origin.notes)
        self.model = model if sizes and not unreadable and not unsettled else None
        doubts = [*reading.doubts, *(str(problem) for problem in shown.problems if problem.severity == "warning")]
        text = f"This gives {joined(sizes, 9)}." if sizes else "Nothing is read yet: say what the columns hold."
        if unsettled:
            text += f" Answer {'the question' if len(unsettled) == 1 else f'{len(unsettled)} questions'} first."
        elif errors:
            text += (
                " It has "
                f"{counted(len(errors), 'error')}{'' if unreadable else ', which you can mend after importing'}."
            )
        elif doubts:
            text += f" It has {counted(len(doubts), 'point')} to check."
        self.status.setText(text)
        restyle(self.status, "role", "error" if errors or unsettled or not sizes else "" if doubts else "good")
        self.questions.show_questions(reading.questions)
        self.events.show_table(shown.events.only("name", "data") if unsettled else shown.events)
        self.finding.setText((not unsettled and shown.finding) or "No risk can be found yet.")
        self.mission.setPlaceholderText(f"{model.mission_hours:g} h")
        notes = (
            []
            if unsettled
            else [*(f"Error: {error}" for error in errors[:50]), *(f"Check: {doubt}" for doubt in doubts[:50])]
        )
        left_out = f"Left out: {', '.join(reading.left_out)}." if reading.left_out else "No column is left out."
        self.notes.setPlainText("\n\n".join([*notes, left_out]))
        self.go.setEnabled(self.model is not None)

    def _remember(self) -> None:
        kept = recall(_KEPT, {})
        for source, mapping, guessed in zip(self.sources, self.mappings, self.guesses, strict=True):
            if mapping != guessed and (not mapping.header or mapping.header in source.rows):
                choices = {"role": mapping.role, "columns": mapping.columns, "spaces": mapping.spaces}
                kept[source.signature(mapping.header)] = choices | {"guessed": guessed.role}
            elif mapping == guessed:
                kept.pop(source.signature(mapping.header), None)
        remember(_KEPT, dict(list(kept.items())[-MOST_REMEMBERED:]))
