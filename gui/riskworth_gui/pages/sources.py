"""Which data are worth buying: each uncertain quantity's share of the variance, and the worth of learning it."""

from __future__ import annotations

from functools import partial

import numpy as np
from PySide6.QtWidgets import QLayout

from riskworth._analysis import Outcome, Table, about, given

from ..plots.plot import Plot
from ..plots.scales import Linear, Names
from ..widgets.layouts import column, split
from ..widgets.result_table import ResultTable
from ..widgets.theme import theme
from .charts import MOST_BARS, read_out
from .sampled import SampledPage


def _read_out(table: Table, place: int) -> str:
    return read_out(table, place, "variance_share", "evppi")


class SourcesPage(SampledPage):
    title = "Worth of data"
    lists_events = False

    def build(self) -> QLayout:
        self.shares, self.worth = Plot(self.document), Plot(self.document)
        self.table = ResultTable("sources", self.document)
        return column(split((split((self.shares, 1), (self.worth, 1)), 3), (self.table, 2), vertical=True))

    def draw(self, outcome: Outcome) -> str:
        from riskworth._analysis import sources_finding

        table, p0 = outcome.tables["sources"], outcome.options["p0"]
        self.table.show_table(table.only("name", "kind", "variance_share", "evppi", "description"))
        at = "the risk itself" if p0 is None else given(p0)
        for plot, key, title, colour in (
            (self.shares, "variance_share", "Where the uncertainty comes from", 0),
            (self.worth, "evppi", f"Worth of learning it, to decide at {at}", 2),
        ):
            order = np.argsort(-table[key].astype(float), kind="stable")
            rows = table.take(order[: min(MOST_BARS, np.count_nonzero(table[key]))])
            if outcome.detail.bounds or not len(rows):
                why = "No single quantity would change the decision." if key == "evppi" else "No quantity has a share."
                plot.blank(title, "Not drawn: the result is bounded." if outcome.detail.bounds else why)
                continue
            heading = self.document.words.with_unit(about(key).title, key)
            plot.begin(title, Linear(heading, rows[key], 0, percent=key != "evppi"), Names(rows["name"].tolist()))
            plot.bars(0.0, rows[key], theme.colours.nth(colour))
            plot.row_spots(partial(_read_out, rows))
        if outcome.detail.bounds:
            return "The result is bounded, so the worth of data is not settled."
        return sources_finding(outcome) or "No one quantity stands out in the uncertainty of the risk."
