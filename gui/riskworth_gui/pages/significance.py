"""Safety significance against decision significance."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QLayout

from riskworth._analysis import UNDECIDED, Outcome, counted, given, number

from ..plots.plot import Plot
from ..plots.scales import Log
from ..widgets.fields import NumberField
from ..widgets.layouts import boxed, column, split
from ..widgets.result_table import ResultTable
from ..widgets.theme import theme
from .charts import SYMBOLS, ranked_bars, read_out
from .result_page import ResultPage


class SignificancePage(ResultPage):
    title = "Safety and decision"

    def build(self) -> QLayout:
        self.floor = NumberField(
            None, 0, 100, "An event is decision significant only with this share of the largest DW", width=56
        )
        self.add_controls("Floor", self.floor, "% of the largest DW")
        self.floor.entered.connect(
            lambda value: self.document.set_settings("Set decision floor", decision_floor=value / 100)
        )
        self.plot = Plot(self.document)
        self.counts, self.table = ResultTable("significance"), ResultTable("importance", self.document)
        return column(split((self.plot, 6), (boxed(column(self.counts, (self.table, 1))), 5)))

    def draw(self, outcome: Outcome) -> str:
        settings, plot = self.document.model.settings, self.plot
        self.floor.show_value(100 * settings.decision_floor)
        table = outcome.tables["importance"]
        worth = table.columns.get("dw_lower", table["dw"])
        table = table.take(np.argsort(-worth, kind="stable")[: int((~np.isnan(worth)).sum())])
        self.counts.show_table(outcome.tables["significance"])
        self.counts.setFixedHeight(
            (self.counts.rows.rowCount() + 1) * self.counts.verticalHeader().defaultSectionSize() + 8
        )
        self.table.show_table(table.only("name", "significance", "decision_significant", "dw"))
        p0 = (number if outcome.options["p0"] is None else given)(outcome.summary["p0"])
        if table.bounds("dw"):
            ranked_bars(plot, table, "dw")
            sure = table["name"][table["decision_significant"].astype(bool)].tolist()
            undecided = int((table["decision_significant"] == UNDECIDED).sum())
            claim = f"{self.listed(sure)} could surely change the decision. " * bool(sure)
            return f"{claim}The bounds leave the decision significance of {counted(undecided, 'event')} undecided."
        with np.errstate(all="ignore"):
            margin = np.fmax(table["fv"] / settings.fv_threshold, (table["raw"] - 1) / (settings.raw_threshold - 1))
        across = Log("FV or RAW − 1 over its threshold, whichever is larger", margin, 0.3, 3, decades=9)
        plot.begin(
            f"Safety and decision significance at p₀ = {p0}",
            across,
            Log(self.document.words.with_unit("Decision Worth"), table["dw"], decades=9),
        )
        for category, symbol in SYMBOLS.items():
            in_category = table["significance"] == category
            plot.points(
                margin[in_category], table["dw"][in_category], theme.colours.category(category), category, symbol
            )
        plot.spots(margin, table["dw"], table["name"].tolist(), lambda row: read_out(table, row, "fv", "raw", "dw"))
        plot.mark(1.0, "thresholds", theme.colours.muted)
        if floor := settings.decision_floor * table["dw"].max(initial=0.0):
            plot.mark(floor, "", theme.colours.muted, upright=False)
        decisive, safety = table["decision_significant"].astype(bool), table["significance"] != "low"
        missed = table["name"][decisive & ~safety].tolist()
        finding = (
            f"At p₀ = {p0}, {int((decisive & safety).sum()):,} of "
            f"{counted(int(safety.sum()), f'safety-significant {self.noun}')} "
            "could change the decision. "
        )
        finding += (
            f"So could {self.listed(missed)}, though classed low." if missed else f"No {self.noun} classed low could."
        )
        if outcome.options["p0"] is None and not settings.decision_floor:
            finding += (
                " With p₀ at the risk itself every event that matters at all is decisive: set an "
                "acceptable risk or a floor."
            )
        return finding
