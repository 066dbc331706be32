"""Minimal cut sets, beside the approximations that other programs build on them."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QLayout, QTabWidget

from riskworth._analysis import CUTSETS, Outcome, Table, about, findings, number, percent

from ..plots.plot import Plot
from ..plots.scales import Linear, Log, Names
from ..widgets.cards import Card
from ..widgets.fields import completer
from ..widgets.layouts import column, row, split
from ..widgets.option_controls import OptionControls
from ..widgets.result_table import ResultTable
from ..widgets.theme import theme
from .changes import LogicPage


def _filled(table: Table) -> Table:
    """Without the columns that have no number at all."""
    is_empty = {
        key: len(table) and table[key].dtype.kind == "f" and np.isnan(table[key]).all() for key in table.columns
    }
    return table.only(*(key for key in table.columns if not is_empty[key]))


class CutSetsPage(LogicPage):
    title = "Minimal cut sets"
    analysis = CUTSETS.name

    def build(self) -> QLayout:
        self.filters = OptionControls(CUTSETS, self.context.options[CUTSETS.name], self.run)
        widths = {"event": 170, "max_order": 40, "cutoff": 60, "limit": 56}
        self.add_controls(*(item for name, width in widths.items() for item in self.filters.items(name, width)))
        self.document.opened.connect(self.filters["event"].clear)
        titles = {"count": "", "risk": "", "rare_event": "Rare-event sum", "mcub": "Min-cut upper bound"}
        self.cards = {key: Card(title, 1.2) for key, title in (titles | {"mcub_by_sequence": "By sequence"}).items()}
        self.sequences = ResultTable("sequences", self.document, "sequences")
        self.table, self.events = ResultTable("cutsets", named_by=self.document), ResultTable("events", self.document)
        self.orders, self.plot = ResultTable("orders"), Plot()
        self.table.selectionModel().selectionChanged.connect(self._select)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.table, "Most probable")
        self.tabs.addTab(split((self.plot, 2), (self.orders, 1)), "By order")
        self.tabs.addTab(self.events, "Events")
        self.tabs.addTab(self.sequences, "By sequence")
        return column(row(*((card, 1) for card in self.cards.values())), (self.tabs, 1))

    def run(self) -> None:
        self.analyses.start(CUTSETS, self.filters.values)

    def _select(self) -> None:
        if self.outcome and (rows := self.table.selected_rows()):
            self.document.select(self.outcome.detail[self.table.rows.order[rows[0]]])

    def draw(self, outcome: Outcome) -> str:
        summary, orders = outcome.summary, outcome.tables["orders"]
        for key, card in self.cards.items():
            text = (
                f"{summary[key]:,}"
                if key == "count" and summary[key] < 1e15
                else number(float(min(summary[key], 10**308)))
            )
            gap = summary[key] / summary["risk"] - 1 if key not in ("count", "risk") and summary["risk"] else np.nan
            remark = f"{percent(abs(gap))} {'above' if gap > 0 else 'below'} the risk" if abs(gap) > 1e-9 else ""
            text += findings.unit_text(summary) * (key != "count")
            lacks_values = key != "count" and np.isnan(summary["risk"])
            card.tell("needs values" if lacks_values else text, remark, hint=about(key).meaning)
        self.sequences.show_table(outcome.tables["sequences"])
        self.tabs.setTabVisible(3, len(outcome.tables["sequences"]) > 0)
        self.tabs.setTabText(0, "Smallest" if np.isnan(summary["risk"]) else "Most probable")
        self.cards["count"].title.setText(
            "Minimal cut sets" if summary["method"] == "exact" else "Cut sets of truncated logic"
        )
        self.cards["risk"].title.setText(
            "Exact risk" if summary["method"] == "exact" else "Risk of the truncated logic"
        )
        self.table.show_table(_filled(outcome.tables["cutsets"]))
        events = outcome.tables["events"]
        self.events.show_table(_filled(events))
        completer(self.filters["event"], events["name"].tolist(), closed=True)
        self.orders.show_table(orders.only("order", "count"))
        counts = np.array([float(min(count, 10**308)) for count in orders["count"]])
        across: Linear = Log("Cut sets", counts, 1, decades=300)
        self.plot.begin("Cut sets by order", across, Names([f"order {name}" for name in orders["name"]]))
        self.plot.bars(across.value(across.span[0]), counts, theme.colours.nth(0))
        self.plot.row_spots(lambda row: f"{orders['count'][row]:,} cut sets")
        notes = [warning for warning in outcome.warnings if warning.startswith("The logic has negations")]
        return " ".join(
            [outcome.finding, *["None passes the filters."] * (not summary["listed"] and summary["count"] > 0), *notes]
        )
