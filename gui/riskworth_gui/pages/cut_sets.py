"""Minimal cut sets, beside the approximations that other programs build on them."""

from __future__ import annotations

from typing import Any

import numpy as np
from PySide6.QtWidgets import QLayout, QLineEdit, QTabWidget

from riskworth._analysis.result import Outcome
from riskworth._analysis.text import number
from riskworth._job import Job
from riskworth._model.model import ModelData

from ..plots.plot import Plot
from ..plots.scales import Linear, Log, Names
from ..result_table import ResultTable
from ..theme import theme
from ..widgets import NumberField, boxed, column, completer, label, row, split, tip
from .changes import LogicPage


class CutSetsPage(LogicPage):
    title = "Cut sets"
    analysis = "cutsets"

    def build(self) -> QLayout:
        self.holding = QLineEdit(placeholderText="any event", clearButtonEnabled=True)
        self.holding.setToolTip(tip("List only the sets that hold this event"))
        self.holding.setMaximumWidth(170)
        self.order = NumberField(None, 1, 1000, "List only sets of up to this many events", "any", 40)
        self.cutoff = NumberField(None, 0, 1e99, "List only sets of at least this value", "none", 60)
        self.limit = NumberField(1000, 1, 100_000, "How many to list", width=56)
        self.add_controls("With", self.holding, "Order ≤", self.order, "Value ≥", self.cutoff, "First", self.limit)
        self._asked: dict[str, Any] = {}
        for signal in (self.order.entered, self.cutoff.entered, self.limit.entered, self.holding.editingFinished):
            signal.connect(self._filter)
        self.holding.textChanged.connect(lambda text: None if text else self._filter())
        self.document.opened.connect(self.holding.clear)
        self.values = {key: label(size=1.2, bold=True) for key in ("count", "risk", "rare_event", "mcub")}
        self.risk_title = label("", "muted")
        self.count_title = label("", "muted")
        titles = (self.count_title, self.risk_title, "Rare-event sum", "Min-cut upper bound")
        cards = [
            (boxed(column(t, v, spacing=0, margin=7), "card"), 1)
            for t, v in zip(titles, self.values.values(), strict=True)
        ]
        self.table, self.events = ResultTable("cutsets"), ResultTable("events", self.document)
        self.orders, self.plot = ResultTable("orders"), Plot()
        self.table.selectionModel().selectionChanged.connect(self._select)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.table, "Most probable")
        self.tabs.addTab(split((self.plot, 2), (self.orders, 1)), "By order")
        self.tabs.addTab(self.events, "Events")
        return column(row(*cards), (self.tabs, 1))

    def _options(self) -> dict[str, Any]:
        order = None if self.order.value is None else round(self.order.value)
        limit = round(self.limit.value or 1000)
        return {"event": self.holding.text().strip(), "max_order": order, "cutoff": self.cutoff.value, "limit": limit}

    def _filter(self) -> None:
        if self.isVisible() and self._options() != self._asked:
            self.run()

    def run(self) -> None:
        options = self._asked = self._options()

        def work(model: ModelData, job: Job) -> Outcome:
            from riskworth._analysis.cutsets import cutsets

            return cutsets(model, job, **options)

        self.analyses.run(self.analysis, work)

    def _select(self) -> None:
        if self.outcome and (rows := self.table.selected_rows()):
            self.document.select(self.outcome.detail[self.table.rows.order[rows[0]]])

    def draw(self, outcome: Outcome) -> str:
        summary, orders = outcome.summary, outcome.tables["orders"]
        for key, value in self.values.items():
            value.setText(
                f"{summary[key]:,}"
                if key == "count" and summary[key] < 1e15
                else number(float(min(summary[key], 10**308)), 6)
            )
        self.count_title.setText("Minimal cut sets" if summary["method"] == "exact" else "Cut sets of truncated logic")
        self.risk_title.setText("Exact risk" if summary["method"] == "exact" else "Risk of the truncated logic")
        self.table.show_table(outcome.tables["cutsets"])
        events = outcome.tables["events"]
        self.events.show_table(
            events.only(*(k for k in events.columns if k != "fv_cutsets" or not np.isnan(events[k]).all()))
        )
        completer(self.holding, events["name"].tolist(), closed=True)
        self.orders.show_table(orders.only("order", "count"))
        counts = np.array([float(min(count, 10**308)) for count in orders["count"]])
        across: Linear = Log("Cut sets", counts, 1, decades=300)
        self.plot.begin("Cut sets by order", across, Names([f"order {name}" for name in orders["name"]]))
        self.plot.bars(across.value(across.span[0]), counts, theme.colours.nth(0))
        self.plot.row_spots(lambda at: f"{orders['count'][at]:,} cut sets")
        notes = [warning for warning in outcome.warnings if warning.startswith("The logic has negations")]
        return " ".join(
            [outcome.finding, *["None passes the filters."] * (not summary["listed"] and summary["count"] > 0), *notes]
        )
