"""The interaction threshold and its sweep."""

from __future__ import annotations

import math

import numpy as np
from PySide6.QtWidgets import QLayout

from riskworth._analysis import THRESHOLD, Outcome, number

from ..plots.plot import Plot
from ..plots.scales import Linear, Log
from ..widgets.layouts import column, split
from ..widgets.option_controls import OptionControls
from ..widgets.result_table import ResultTable
from ..widgets.theme import theme
from .changes import LogicPage


class ThresholdPage(LogicPage):
    title = "Threshold"
    analysis = THRESHOLD.name

    def build(self) -> QLayout:
        self.settings = OptionControls(THRESHOLD, self.context.options[THRESHOLD.name], self.run)
        self.add_controls(*self.settings.items("epsilon", 50))
        self.shares, self.delta, self.table = Plot(), Plot(), ResultTable("sweep")
        return column(split((split((self.shares, 1), (self.delta, 1)), 2), (self.table, 1), vertical=True))

    def run(self) -> None:
        self.analyses.start(THRESHOLD, self.settings.values)

    def draw(self, outcome: Outcome) -> str:
        table, colours, threshold = outcome.tables["sweep"], theme.colours, outcome.summary["error_factor"]
        self.table.show_table(table.only(*table.shown_keys()[1:]))
        if outcome.summary["method"] == "bounded":
            for plot, title in (
                (self.shares, "Interactions as the ranges widen"),
                (self.delta, "The change of the risk"),
            ):
                plot.blank(title, "Not drawn: the result is bounded.")
            return outcome.finding
        x, delta = table["error_factor"], table["delta"]
        largest, overall = np.minimum(table["largest_share"], 3), np.clip(table["interaction_share"], -3, 3)
        up = Linear("Share", largest, overall, 0, outcome.summary["epsilon"], percent=True)
        self.shares.begin("Interactions as the ranges widen", Log("Error factor", x), up)
        self.shares.line(x, largest, colours.nth(4), "largest share of a factor")
        self.shares.line(x, overall, colours.nth(0), "share of the whole change")
        self.shares.mark(outcome.summary["epsilon"], "", colours.muted, upright=False)
        self.delta.begin(
            "The change of the risk", Log("Error factor", x), (Log if (delta > 0).all() else Linear)("ΔR", delta)
        )
        self.delta.line(x, delta, colours.nth(2), "every factor from its value ÷ EF to × EF")
        for plot in (self.shares, self.delta) if not math.isnan(threshold) else ():
            plot.mark(threshold, f"threshold {number(threshold)}")
        return outcome.finding
