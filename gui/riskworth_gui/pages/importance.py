"""The importance tables, with a ranked bar chart."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QLayout, QStackedWidget, QTabBar

from riskworth._analysis import IMPORTANCE, MEASURES, Outcome, Range, about, cell, counted, findings, joined, table_cell
from riskworth._model import names_tell_components, with_components_from_names

from ..document.analyses import POINT
from ..document.document import NODES
from ..plots.plot import Plot
from ..widgets.controls import button, label
from ..widgets.fields import Choice
from ..widgets.layouts import boxed, column, row, split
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
_FIRST = ("fv", "raw", "rrw", "birnbaum", "dw", "significance", "single_point")


class ImportancePage(ResultPage):
    title = ""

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
        self.lack, self.fill = label("", "muted", size=1.1), button("", self._fill, primary=True)
        centred = (row(None, each, None) for each in (self.lack, self.fill))
        self.empty = boxed(column(None, *centred, None, spacing=14), "card")
        self.stack.addWidget(self.empty)
        self.tabs.currentChanged.connect(self.redraw)
        self.search.textChanged.connect(self.redraw)
        self.measure.picked.connect(self._rank)
        return column(
            row(self.tabs, None, *self.settings.items("structural"), "  Rank by", self.measure, self.search),
            (split((self.stack, 3), (self.plot, 2), vertical=True), 1),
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

    def _can_derive(self) -> bool:
        return self.name in ("components", "systems") and names_tell_components(self.document.model)

    def _offer_to_fill(self) -> None:
        self.stack.setCurrentWidget(self.empty)
        if self.name == "parameters":
            why, remedy = "This list needs parameters, whose names stand as events' values.", "Edit the parameters"
        else:
            why, remedy = f"This list needs events that name their {TABS[self.name][0][:-1]}.", "Edit the events"
        self.lack.setText("Nothing can fail in this model." if self.name == "importance" else why)
        self.fill.setText("Take them from the events' names" if self._can_derive() else remedy)

    def _fill(self) -> None:
        if not self._can_derive():
            sheet, cell_key = {"parameters": ("parameters", "name"), "importance": ("events", "type")}.get(
                self.name, ("events", self.name[:-1])
            )
            self.context.reveal.emit(sheet, 0, cell_key)
        else:
            filled = with_components_from_names(self.document.model)
            rest = sum(not event.component for event in filled.events)
            note = "A name such as AFW-MDP-FS-1A was read as the component AFW-MDP-1A of the system AFW."
            left = f"That leaves {counted(rest, 'event')}, such as common causes and human errors, in none."
            self.document.edit("Take components from names", lambda _: filled, [note, *[left] * bool(rest)])

    def draw(self, outcome: Outcome) -> str:
        name = self.name
        (_, self.plot.kind, keys), view, table = TABS[name], self.tables[name], outcome.tables[name]
        self.stack.setCurrentWidget(view)
        self.tabs.setTabText(0, f"{self.noun.title()}s")
        self.measure.offer({key: about(key, name).title for key in keys})
        view.rows.wanted = self.search.text().strip().casefold()
        first = "name", "p_mean" if "p_mean" in table.columns else "p", *_FIRST
        view.show_table(table.only(*dict.fromkeys((*first, *table.columns))) if name == "importance" else table)
        self.plot.setVisible(bool(len(table)))
        if not len(table):
            self._offer_to_fill()
            return findings.risk_sentence(outcome.summary, outcome.detail.risk_is_frequency)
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
