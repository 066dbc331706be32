"""The importance tables, with a ranked bar chart."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QLayout, QStackedWidget, QTabBar

from riskworth._analysis import IMPORTANCE, MEASURES, Outcome, Range, about, cell, findings, joined, table_cell

from ..document.analyses import POINT
from ..document.document import NODES
from ..plots.plot import Plot
from ..widgets.fields import Choice
from ..widgets.layouts import column, row, split
from ..widgets.option_controls import OptionControls
from ..widgets.result_table import ResultTable, search_field
from .charts import ranked_bars
from .result_page import ResultPage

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
        self.settings = OptionControls(IMPORTANCE, self.context.options[POINT], self._switch)
        self.add_controls(*self.settings.items("structural"))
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

    def _named(self, names: list[str]) -> str:
        return self.listed(names) if self.name in ("importance", "parameters") else joined(names)

    def _switch(self) -> None:
        self.analysis = "structural" if self.settings.values["structural"] else POINT
        self.touch()

    def run(self) -> None:
        if self.analysis == POINT:
            super().run()
        else:
            self.analyses.start(IMPORTANCE, self.settings.values, self.analysis)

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
        self.tabs.setTabText(0, f"{self.noun.title()}s")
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
            return findings.leading(outcome)
        if bounds := table.bounds(key):
            leader = (Range(*bounds).size() if name == "parameters" else Range(*bounds)).leader()
            if leader is None:
                return f"The bounds do not settle what leads by {title}."
            value = table_cell(table, key, leader, about(key, name).style)
            return f"{self._named([table['name'][leader]])} leads by {title}, at {value}."
        rows = findings.top_rows(np.abs(table[key]) if name == "parameters" else table[key])
        if not len(rows):
            return f"No row has a {title}."
        leaders, value = self._named(table["name"][rows].tolist()), cell(table[key][rows[0]], about(key, name).style)
        return f"{leaders} {'leads' if len(rows) == 1 else 'lead'} by {title}, at {value}. {about(key, name).meaning}."
