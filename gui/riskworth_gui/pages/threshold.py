"""The interaction threshold and its sweep."""

from __future__ import annotations

import math

import numpy as np
from PySide6.QtWidgets import QLayout

from riskworth._analysis import THRESHOLD, Outcome, number

from ..plots.plot import Plot
from ..plots.scales import Linear, Log
from ..widgets.fields import Choice
from ..widgets.layouts import column, split
from ..widgets.option_controls import OptionControls
from ..widgets.result_table import ResultTable
from ..widgets.theme import theme
from .changes import LogicPage


class ThresholdPage(LogicPage):
    title = "Interaction threshold"
    analysis = THRESHOLD.name

    def build(self) -> QLayout:
        self.settings = OptionControls(THRESHOLD, self.context.options[THRESHOLD.name], self.run)
        self.add_controls(*self.settings.items("epsilon", 50))
        self.shares, self.delta, self.table = Plot(), Plot(), ResultTable("sweep", named_by=self.document)
        self.one, self.event_choice = Plot(), Choice(hint="The factor whose shares are drawn", width=24)
        self.event_choice.picked.connect(lambda name: self.document.select([name]))
        self.add_controls("Factor", self.event_choice)
        self.document.selected.connect(self.invalidate)
        return column(
            split(
                (split((self.shares, 1), (self.one, 1)), 3), (split((self.delta, 2), (self.table, 3)), 2), vertical=True
            )
        )

    def _draw_one(self, outcome: Outcome) -> None:
        sweep, x = outcome.detail, outcome.tables["sweep"]["error_factor"]
        name = next((name for name in self.document.chosen() if name in sweep.names), outcome.summary["event"])
        label = self.document.words.label
        self.event_choice.offer({each: label(each) for each in sweep.names}, name or "")
        if not name or outcome.summary["method"] == "bounded":
            self.one.blank("One factor's shares", "Not drawn: the result is bounded." if sweep.names else "")
            return
        shares = sweep.shares_of(name)
        self.one.begin(
            f"The shares of: {label(name)}",
            Log("Error factor", x),
            Linear("Share of the change", *shares.values(), 0, percent=True),
        )
        for index, (key, values) in enumerate(shares.items()):
            self.one.line(x, values, theme.colours.nth(index), key.removeprefix("event_"), dashed=index == 2)

    def run(self) -> None:
        self.analyses.start(THRESHOLD, self.settings.values)

    def draw(self, outcome: Outcome) -> str:
        table, colours, threshold = outcome.tables["sweep"], theme.colours, outcome.summary["error_factor"]
        self.table.show_table(table.only("error_factor", "delta", "interaction_share", "largest_share", "leader"))
        self._draw_one(outcome)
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
