"""The inspector."""

from __future__ import annotations

from PySide6.QtWidgets import QScrollArea

from ..context import Context
from ..widgets import boxed, column, label
from .facts import Facts, facts_of


class Inspector(QScrollArea):
    def __init__(self, context: Context) -> None:
        super().__init__(widgetResizable=True)
        self.setObjectName("inspector")
        self.context = context
        self.name, self.facts = label(size=1.15, bold=True, wrap=True), Facts("Results")
        self.setWidget(boxed(column(self.name, self.facts, None, margin=10)))
        context.document.selected.connect(self.refresh)
        context.analyses.changed.connect(self.refresh)

    def refresh(self) -> None:
        document = self.context.document
        name = document.selection[0] if document.selection else ""
        self.name.setText(name or "Nothing is selected")
        self.facts.show_facts(facts_of(self.context.analyses.current(), document.kind, name))
