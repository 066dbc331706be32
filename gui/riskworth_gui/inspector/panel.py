"""The inspector: the selection's fields, distribution and results; or else the model's settings."""

from __future__ import annotations

from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QScrollArea, QToolButton

from riskworth._model import NODE_SHEETS, SHEETS, data_row, has_data, listing

from ..document.analyses import POINT
from ..document.context import Context
from ..document.document import NODES
from ..editors.option_dialog import OPTION_HINT, add_an_option
from ..widgets.controls import button, label
from ..widgets.icons import ThemedIcon
from ..widgets.layouts import boxed, column, row as across
from ..widgets.page import PATIENCE
from .facts import Facts, facts_of
from .form import Form
from .preview import Preview

_NOUNS = {
    "settings": "Model", "events": "Event", "gates": "Gate", "blocks": "Block", "parameters": "Parameter",
    "ccf_groups": "CCF group", "sequences": "Sequence", "flag_sets": "Flag set",
    "end_states": "End state", "measures": "Imported measure",
}  # fmt: skip


class Inspector(QScrollArea):
    def __init__(self, context: Context) -> None:
        super().__init__(widgetResizable=True)
        self.setObjectName("inspector")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(19 * self.fontMetrics().height() - 10)
        self.context, self.document = context, context.document
        self.heading, self.remark = label(size=1.15, bold=True, wrap=True), label("", "muted", wrap=True)
        self.fold = QToolButton(autoRaise=True)
        self.fold.setToolTip("Clear the selection, and fold this away")
        self.fold.clicked.connect(self._fold)
        ThemedIcon(self.fold, "close")
        self.is_allowed, self._beside_editor, self._asked_for = True, False, False
        self.states = button("Show its states", lambda: context.go_to.emit("state_diagram"))
        self.source = button("Edit its data", self._go_to_source)
        self.option = button("Add an option…", lambda: add_an_option(context, self), OPTION_HINT)
        self.forms: dict[str, Form] = {}
        self.form: Form | None = None
        self.holder, self.preview = column(spacing=0), Preview()
        self.spread, self.facts = Facts("Distribution"), Facts("Results")
        self.setWidget(
            boxed(
                column(
                    across((self.heading, 1), self.fold),
                    self.remark,
                    self.holder,
                    self.states,
                    self.source,
                    self.option,
                    self.facts,
                    self.spread,
                    self.preview,
                    None,
                    margin=10,
                )
            )
        )
        for signal in (self.document.selected, self.document.changed, context.analyses.checked):
            signal.connect(self.refresh)
        context.analyses.changed.connect(lambda key: self._show_results() if key == POINT else None)
        self._previewed: Any = None
        self._results_of: Any = None
        self._patience = QTimer(self, singleShot=True, interval=PATIENCE)
        self._patience.timeout.connect(lambda: self.facts.show_facts([]))

    def turn_to(self, beside_editor: bool) -> None:
        """Beside results it takes room only while it has a selection to show."""
        self._beside_editor, self._asked_for = beside_editor, False
        self.refresh()

    def ask_for(self, shown: bool = True) -> None:
        self.is_allowed = self._asked_for = shown
        self.refresh()

    def _go_to_source(self) -> None:
        """Of a made event."""
        model, name = self.document.model, self.document.selection[0]
        owners = self.document.words.equipment.found_among([name], model.event)
        self.document.select(owners)
        if owners and owners[0] in model.group_of:
            self.context.go_to.emit("common_cause")
        elif rows := [index for index, case in enumerate(model.dependencies) if case.event in owners]:
            self.context.reveal.emit("dependencies", rows[0], "value")

    def _fold(self) -> None:
        self._asked_for = False
        self.document.select([])
        self.refresh()

    def _selected_rows(self) -> tuple[str, list[int]]:
        model, names, kind = self.document.model, set(self.document.selection), self.document.kind
        for sheet in (*NODE_SHEETS, "measures") if kind == NODES else (kind,) if kind in SHEETS else ():
            if names and (rows := [index for index, row in enumerate(model.sheet(sheet)) if row.name in names]):
                return sheet, rows
        made = any(mark in name for name in names for mark in "[|") or (names and kind in ("components", "systems"))
        return ("", []) if made else ("settings", [0])

    def refresh(self) -> None:
        model, selection = self.document.model, self.document.selection
        sheet, rows = self._selected_rows()
        self.setVisible(self.is_allowed and (self._beside_editor or self._asked_for or sheet != "settings"))
        self.fold.setVisible(not self._beside_editor)
        if self.isHidden():
            return
        if sheet and sheet not in self.forms:
            self.forms[sheet] = Form(self.context, sheet)
            self.holder.addWidget(self.forms[sheet])
        self.form = self.forms.get(sheet)
        for form in self.forms.values():
            form.setVisible(form is self.form)
        if self.form:
            self.form.show_rows(rows)
        noun = _NOUNS.get(sheet, "")
        self.heading.setText(
            f"{len(rows):,} {noun.lower()}s" if len(rows) > 1 else noun or self.document.words.label(selection[0])
        )
        row = model.sheet(sheet)[rows[0]] if len(rows) == 1 else None
        self.remark.setText(self._remark(sheet, row))
        self.remark.setVisible(bool(self.remark.text()))
        self.states.setVisible(sheet == "events" and row is not None and row.type == "markov")
        self.source.setVisible(not sheet and self.document.kind == NODES)
        self.option.setVisible(sheet == "events" and row is not None and row.type != "house")
        uncertain = data_row(model, row) if sheet == "events" and row else row if sheet == "parameters" else None
        if self._previewed != (shown := (uncertain, model.parameters, model.population)):
            self._previewed = shown
            self.spread.show_facts(self.preview.show_row(model, uncertain))
        self._show_results()

    def _remark(self, sheet: str, row: Any) -> str:
        model, kind = self.document.model, self.document.kind
        if sheet == "settings":
            return "Select an event, gate or block anywhere to see and edit it here."
        if kind in ("components", "systems") and not sheet:
            events = getattr(model, kind[:-1]).get(self.document.selection[0], ())
            return f"The {kind[:-1]} of {listing((event.name for event in events), 10)}."
        if not sheet:
            return f"{self.document.selection[0]} is made for a common-cause group or a dependency."
        if sheet == "events" and row and row.name in model.group_of:
            data = "only members with no data follow an edit here" if has_data(row) else "it has the group's data"
            return f"Member of the CCF group {model.group_of[row.name].name}: {data}."
        return ""

    def _show_results(self) -> None:
        selection, analyses = self.document.selection, self.context.analyses
        state = analyses.state(POINT)
        if state.running and self._results_of == (selection, self.document.kind):
            self._patience.start()
            return
        self._results_of = selection, self.document.kind
        self._patience.stop()
        self.facts.show_facts(
            facts_of(analyses.current(), self.document.kind, selection[0]) if len(selection) == 1 else []
        )

    def focus_field(self, key: str) -> None:
        if self.form and key in self.form.fields:
            self.form.fields[key].setFocus()
