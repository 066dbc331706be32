"""The three effects of each factor as a Pareto chart, and the pair terms as a heat map."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QLayout, QTabWidget

from riskworth._analysis import Outcome, number

from ..plots.plot import Plot
from ..plots.scales import Linear, Names
from ..widgets.layouts import column, split
from ..widgets.result_table import ResultTable
from ..widgets.theme import theme
from .changes import ChangePage
from .charts import MOST_BARS, UNSETTLED_PLOT, bar_ends, factor_kind, pair_map, read_out

MAP_SIZE = 20


class InteractionsPage(ChangePage):
    title = "Interactions"

    def build(self) -> QLayout:
        self.pareto, self.map = Plot(self.document), Plot(self.document)
        self.table, self.pairs = ResultTable("effects", self.document), ResultTable("pairs", named_by=self.document)
        self.tabs = QTabWidget()
        self.tabs.addTab(split((self.pareto, 5), (self.table, 2), vertical=True), "Effects")
        self.tabs.addTab(split((self.map, 4), (self.pairs, 3)), "Pairs")
        return column(self.tabs)

    def draw(self, outcome: Outcome) -> str:
        whole, colours = outcome.tables["effects"], theme.colours
        self.pareto.kind = self.table.kind = self.map.kind = self.pairs.kind = factor_kind(outcome)
        self.table.show_table(whole.only("name", "individual", "interaction", "total", "total_share"))
        keys, is_bounded = ("individual", "interaction", "total"), outcome.summary["method"] == "bounded"
        table = whole.take(np.flatnonzero(np.any([bar_ends(whole, key) for key in keys], axis=(0, 1)))[:MOST_BARS])
        across = Linear(self.document.words.with_unit("Effect on the risk"), *(bar_ends(table, key) for key in keys), 0)
        title = "Bounds on the three effects" if is_bounded else "Pareto chart of the three effects"
        self.pareto.begin(title, across, Names(table["name"].tolist()))
        for lane, key in enumerate(keys):
            self.pareto.bars(*bar_ends(table, key), colours.nth(lane), key, (lane, 3))
        self.pareto.row_spots(lambda row: read_out(table, row, *keys, "total_share"))

        pairs = outcome.tables["pairs"]
        self.pairs.show_table(
            pairs.take(np.argsort(-np.abs(pairs["effect"]), kind="stable")).only("name", "other", "effect")
        )
        if is_bounded:
            self.map.blank("Pair terms of the leading factors", UNSETTLED_PLOT)
            return self.explained(outcome)
        names = list(dict.fromkeys([*pairs["name"][:1], *pairs["other"]]))[:MAP_SIZE]
        terms = {key: effect for a, b, effect, _ in pairs.rows() for key in ((a, b), (b, a))}
        matrix = np.array([[terms.get((a, b), 0.0) for b in names] for a in names])
        most = np.abs(matrix).max(initial=0.0)
        shades = np.sign(matrix) * np.sqrt(np.abs(matrix) / (most or 1))
        legend = (number(-most, 2), "0", f"{number(most, 2)} (square-root scale)")
        pair_map(
            self.map,
            "Pair terms of the leading factors",
            names,
            shades,
            legend,
            lambda a, b: f"{self.map.label(a)}\n& {self.map.label(b)}\n{number(terms[a, b])}",
        )
        return self.explained(outcome)
