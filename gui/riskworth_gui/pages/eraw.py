"""RAW against ERAW, with the shifts of rank and the reasons for them."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QLayout, QTabWidget

from riskworth._analysis import Outcome, number

from ..plots.plot import Plot
from ..plots.scales import Linear, Log
from ..widgets.layouts import column, split
from ..widgets.result_table import ResultTable
from ..widgets.theme import theme
from .charts import ranked_bars, read_out
from .sampled import SampledPage


class ErawPage(SampledPage):
    title = "RAW and ERAW"

    def build(self) -> QLayout:
        self.values, self.places = Plot(self.document), Plot(self.document)
        self.table, self.conditions = ResultTable("eraw", self.document), ResultTable("conditions")
        self.tabs = QTabWidget()
        self.tabs.addTab(self.table, "Events")
        self.tabs.addTab(self.conditions, "Why they differ")
        return column(split((split((self.values, 1), (self.places, 1)), 3), (self.tabs, 2), vertical=True))

    def draw(self, outcome: Outcome) -> str:
        from riskworth._analysis import UNRELIABLE, eraw_finding

        table, colours, summary = outcome.tables["eraw"], theme.colours, outcome.summary
        self.table.show_table(table)
        self.conditions.show_table(outcome.tables["conditions"])
        self.tabs.setTabVisible(1, not summary["eraw_equals_raw"])
        if summary["method"] == "bounded":
            ranked_bars(self.values, table, "raw", "eraw")
            ranked_bars(self.places, table, "eraw", "eraw")
            return eraw_finding(outcome)
        table = table.take(table["raw_rank"].astype(bool))
        table = table.take(np.argsort(-np.abs(table["rank_shift"].astype(int)), kind="stable"))
        shift, raw, eraw = table["rank_shift"].astype(int), table["raw"], table["eraw"]
        before, after = table["raw_rank"].astype(float), table["eraw_rank"].astype(float)
        self.values.begin("ERAW against RAW", Log("RAW", raw, eraw, decades=9), Log("ERAW", raw, eraw, decades=9))
        ends = [self.values.across.value(end) for end in self.values.across.span]
        self.values.line(ends, ends, colours.faint, "equal", 1, dashed=True)
        self.places.begin(
            "Shifts of rank", Linear("Rank by RAW", before, 1), Linear("Places gained by ERAW", shift, -2, 2, pad=0.1)
        )
        self.places.mark(0, "", colours.faint, upright=False)

        def explain(row: int) -> str:
            return read_out(table, row, "raw", "eraw", "eraw_se", "raw_rank", "eraw_rank")

        for plot, x, y in ((self.values, raw, eraw), (self.places, before, before - after)):
            for moved, colour, legend, symbol in (
                (shift == 0, colours.faint, "same rank", "o"),
                (shift < 0, colours.nth(0), "falls", "t"),
                (shift > 0, colours.nth(4), "rises", "t1"),
            ):
                plot.points(x[moved], y[moved], colour, legend, symbol)
            plot.spots(x, y, table["name"].tolist(), explain, plot is self.places and bool(shift.any()))
        caveat = "" if summary["mean_reliable"] else f" {UNRELIABLE} So may every ERAW."
        if np.isnan(summary["savage_correlation"]):
            return eraw_finding(outcome) + caveat
        rank, savage = number(summary["rank_correlation"]), number(summary["savage_correlation"])
        return f"{eraw_finding(outcome)} The rankings correlate at {rank}, and at {savage} by Savage scores.{caveat}"
