"""The importance tables, with a ranked bar chart."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QCheckBox, QLayout, QStackedWidget, QTabBar

from riskworth._analysis import findings
from riskworth._analysis.columns import MEASURES, about
from riskworth._analysis.importance import importance
from riskworth._analysis.ranges import Range
from riskworth._analysis.result import Outcome
from riskworth._analysis.text import cell, joined, table_cell

from ..analyses import POINT
from ..document import NODES
from ..plots.plot import Plot
from ..result_table import ResultTable, search_field
from ..widgets import Choice, column, row, split, tip
from .base import ResultPage
from .charts import ranked_bars

_GROUPS = ("fv", "raw", "raw_ccf", "group_fv", "group_raw", "group_rrw")
TABS = {
    "importance": ("Events", NODES, ("fv", *(key for key in MEASURES if key != "fv"), "dw_max")),
    "components": ("Components", "components", _GROUPS),
    "systems": ("Systems", "systems", _GROUPS),
    "parameters": ("Parameters", "parameters", ("elasticity",)),
}
_FIRST = ("name", "p", "fv", "raw", "rrw", "birnbaum", "dw", "significance", "single_point")


class ImportancePage(ResultPage):
    title = "Importance"

    def build(self) -> QLayout:
        self.tabs, self.stack = QTabBar(drawBase=False, expanding=False), QStackedWidget()
        self.tables = {name: ResultTable(name, self.document, kind) for name, (_, kind, _) in TABS.items()}
        for name, table in self.tables.items():
            self.tabs.addTab(TABS[name][0])
            self.stack.addWidget(table)
            table.sorted_by.connect(self._sorted)
        self.measure, self.search, self.plot = (
            Choice(hint="The measure to rank by"),
            search_field(),
            Plot(self.document),
        )
        self.structural = QCheckBox("Structural")
        self.structural.setToolTip(tip("Set every probability to 1/2, to see what the logic alone makes important"))
        self.add_controls(self.structural)
        self.structural.toggled.connect(self._switch)
        self.tabs.currentChanged.connect(self.redraw)
        self.search.textChanged.connect(self.redraw)
        self.measure.picked.connect(self._rank)
        return column(
            row(self.tabs, None, "Rank by", self.measure, self.search),
            (split((self.stack, 1), (self.plot, 1), vertical=True), 1),
            spacing=3,
        )

    @property
    def name(self) -> str:
        return list(TABS)[self.tabs.currentIndex()]

    def _switch(self, structural: bool) -> None:
        self.analysis = "structural" if structural else POINT
        self.touch()

    def run(self) -> None:
        if self.analysis == POINT:
            super().run()
        else:
            self.analyses.run(self.analysis, lambda model, job: importance(model, job, structural=True))

    def _rank(self, key: str) -> None:
        self.tables[self.name].sort_by(key)
        self.redraw()

    def _sorted(self, key: str) -> None:
        self.measure.choose(key)
        self.redraw()

    def draw(self, outcome: Outcome) -> str:
        name = self.name
        (noun, self.plot.kind, keys), view, table = TABS[name], self.tables[name], outcome.tables[name]
        self.stack.setCurrentWidget(view)
        self.measure.offer({key: about(key, name).title for key in keys})
        view.rows.wanted = self.search.text().strip().casefold()
        view.show_table(table.only(*dict.fromkeys((*_FIRST, *table.columns))) if name == "importance" else table)
        if not len(table):
            self.plot.blank(noun, "Nothing to rank.")
            if name == "parameters":
                return "There are no parameters to rank. Add some in Tables, and use their names as events' values."
            return f"No event names its {noun[:-1]}. Fill in that column of Events to rank {noun.lower()}."
        key, title = self.measure.key, about(self.measure.key, name).title
        ranked_bars(self.plot, view.shown(), key, name)
        if name == "importance" and key == "fv":
            return findings.leading(outcome.summary, table)
        if bounds := table.bounds(key):
            leader = (Range(*bounds).size() if name == "parameters" else Range(*bounds)).leader()
            if leader is None:
                return f"The bounds do not settle what leads by {title}."
            value = table_cell(table, key, leader, about(key, name).style)
            return f"{table['name'][leader]} leads by {title}, at {value}."
        rows = findings.top_rows(np.abs(table[key]) if name == "parameters" else table[key])
        if not len(rows):
            return f"No row has a {title}."
        leaders, value = joined(table["name"][rows].tolist()), cell(table[key][rows[0]], about(key, name).style)
        return f"{leaders} {'leads' if len(rows) == 1 else 'lead'} by {title}, at {value}. {about(key, name).meaning}."
