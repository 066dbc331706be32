"""The sequences by their share of the risk, and the way from each to its logic."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QLayout

from riskworth._analysis import Outcome, counted, percent, table_cell

from ..widgets.controls import button
from ..widgets.fields import Choice
from ..widgets.layouts import column, row
from ..widgets.result_table import ResultTable, search_field
from .result_page import ResultPage


class SequencesPage(ResultPage):
    title = ""
    lists_events = False

    def build(self) -> QLayout:
        self.table, self.search = ResultTable("sequences", self.document, "sequences"), search_field()
        self.initiator = Choice(hint="Show the sequences of one initiator", width=18)
        self.links = [
            button("Event tree", lambda: self.context.go_to.emit("event_tree"), "Show the selected sequence there"),
            button("Fault trees", lambda: self.context.go_to.emit("fault_tree"), "Show the selected sequence's logic"),
        ]
        self.initiator.picked.connect(self.redraw)
        self.search.textChanged.connect(self.redraw)
        self.table.activated.connect(self.links[0].click)
        self.document.selected.connect(self._enable)
        return column(row(self.search, self.initiator, None, "Show in", *self.links), (self.table, 1))

    def _enable(self) -> None:
        for link in self.links:
            link.setEnabled(bool(self.document.chosen("sequences")))

    def obstacle(self) -> tuple[str, str] | None:
        why = "This page needs sequences: an initiator, followed by systems that fail or work."
        return None if self.document.model.sequences else (why, "Go to the event tree")

    def remove_obstacle(self) -> None:
        self.context.go_to.emit("event_tree")

    def draw(self, outcome: Outcome) -> str:
        whole, top = outcome.tables["sequences"], outcome.summary["top"]
        whole = whole.take(np.lexsort((-whole["frequency"], np.isnan(whole["share"]))))
        self.initiator.offer({"": "All initiators"} | {name: name for name in sorted(set(whole["initiator"]))})
        shown = whole.take(whole["initiator"] == self.initiator.key) if self.initiator.key else whole
        self.table.rows.wanted = self.search.text().strip().casefold()
        self.table.show_table(
            shown.only("name", "share", "frequency", "given_initiator", "initiator", "end_state", "description")
        )
        self._enable()
        shares = whole["share"][~np.isnan(whole["share"])]
        if not len(shares):
            return f"The model has {counted(len(whole), 'sequence')}. None adds to the risk of {top}."
        text = f"{whole['name'][0]} is {table_cell(whole, 'share', 0, 'share')} of the risk of {top}."
        if whole.bounds("share") or len(shares) < 3:
            return text
        leading = int(np.searchsorted(np.cumsum(shares), 0.9)) + 1
        return (
            text
            + f" The first {leading:,} of its {len(shares):,} sequences make up {percent(shares[:leading].sum())}."
            * (leading > 1)
        )
