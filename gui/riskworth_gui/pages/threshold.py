"""The interaction threshold and its sweep."""

from __future__ import annotations

import math

import numpy as np
from PySide6.QtWidgets import QLayout

from riskworth._analysis.result import Outcome
from riskworth._analysis.text import number
from riskworth._job import Job
from riskworth._model.model import ModelData

from ..plots.plot import Plot
from ..plots.scales import Linear, Log
from ..result_table import ResultTable
from ..theme import theme
from ..widgets import NumberField, column, split
from .changes import LogicPage


class ThresholdPage(LogicPage):
    title = "Threshold"
    analysis = "threshold"

    def build(self) -> QLayout:
        self.epsilon = NumberField(
            10, 0.001, 1000, "The share of a factor's total effect that counts as interaction", width=50
        )
        self.epsilon.entered.connect(self.run)
        self.add_controls("Interactions count from", self.epsilon, "%")
        self.shares, self.delta, self.table = Plot(), Plot(), ResultTable("sweep")
        return column(split((split((self.shares, 1), (self.delta, 1)), 2), (self.table, 1), vertical=True))

    def run(self) -> None:
        epsilon = (self.epsilon.value or 10) / 100

        def work(model: ModelData, job: Job) -> Outcome:
            from riskworth._analysis.threshold import threshold

            return threshold(model, job, epsilon=epsilon)

        self.analyses.run(self.analysis, work)

    def draw(self, outcome: Outcome) -> str:
        table, colours, found = outcome.tables["sweep"], theme.colours, outcome.summary["error_factor"]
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
        for plot in (self.shares, self.delta) if not math.isnan(found) else ():
            plot.mark(found, f"threshold {number(found)}")
        return outcome.finding
