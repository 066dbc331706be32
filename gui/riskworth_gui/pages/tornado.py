"""Tornado charts: one factor at a time, and extended with the interaction terms."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QLayout, QTabWidget

from riskworth._analysis import Outcome, Table

from ..plots.plot import Plot
from ..plots.scales import Linear, Names
from ..widgets.layouts import column, split
from ..widgets.result_table import ResultTable
from ..widgets.theme import theme, translucent
from .changes import ChangePage
from .charts import MOST_BARS, bar_ends, factor_kind, read_out

MOST_TRIPLES = 10


class TornadoPage(ChangePage):
    title = "Tornado"

    def build(self) -> QLayout:
        self.plain, self.extended, self.terms = (
            Plot(self.document),
            Plot(self.document),
            ResultTable("terms", named_by=self.document),
        )
        self.both, self.tabs = Plot(self.document), QTabWidget()
        self.tabs.addTab(self.plain, "One at a time")
        self.tabs.addTab(split((self.extended, 2), (self.terms, 1), vertical=True), "With interactions")
        self.tabs.addTab(self.both, "Three effects, both ways")
        return column(self.tabs)

    def _draw_three_effects(self, table: Table, legends: tuple[str, str], bounds: str) -> None:
        """Three lanes for each factor, with the way down in a lighter shade over the way up."""
        kinds = {"individual": "", "interaction": "_interaction", "total": "_total"}
        size = np.abs([bar_ends(table, f"{way}_total") for way in ("down", "up")]).sum(axis=(0, 1))
        table = table.take(np.argsort(-size, kind="stable")[: min(MOST_TRIPLES, np.count_nonzero(size))])
        ends = {(way, kind): bar_ends(table, way + ending) for kind, ending in kinds.items() for way in ("up", "down")}
        across = Linear(self.document.words.with_unit("Change of the risk from its point value"), *ends.values(), 0)
        self.both.begin(f"Individual, interaction and total effects{bounds}", across, Names(table["name"].tolist()))
        for lane, kind in enumerate(kinds):
            colour = theme.colours.nth(lane)
            self.both.bars(*ends["up", kind], colour, f"{kind}: {legends[1]}" if not lane else kind, (2 * lane, 6))
            self.both.bars(
                *ends["down", kind], translucent(colour, 0.45), f"paler: {legends[0]}" * (lane == 2), (2 * lane + 1, 6)
            )
        self.both.mark(0, "", theme.colours.muted)
        keys = [way + ending for way in ("down", "up") for ending in kinds.values()]
        self.both.row_spots(lambda row: read_out(table, row, *keys))

    def draw(self, outcome: Outcome) -> str:
        colours, options, table = theme.colours, outcome.options, outcome.tables["tornado"]
        self.plain.kind = self.extended.kind = self.terms.kind = self.both.kind = factor_kind(outcome)
        moves = np.any([bar_ends(table, key) for key in ("down", "up")], axis=(0, 1))
        table, bounds = table.take(np.flatnonzero(moves)[:MOST_BARS]), ": bounds" * bool(table.bounds("up"))
        legends = ("5th percentile", "95th percentile")
        if options["scenario"]:
            legends = ("the inverse ratio", "as in the scenario")
        elif options["factor"]:
            legends = (f"divided by {options['factor']:g}", f"times {options['factor']:g}")
        across = Linear(
            self.document.words.with_unit("Change of the risk from its point value"),
            bar_ends(table, "down"),
            bar_ends(table, "up"),
            0,
        )
        self.plain.begin(f"Each factor moved alone, down and up{bounds}", across, Names(table["name"].tolist()))
        opposed = bool((table["down"] * table["up"] <= 0).all()) and not bounds
        for lane, (key, legend) in enumerate(zip(("down", "up"), legends, strict=True)):
            self.plain.bars(*bar_ends(table, key), colours.nth(4 * lane), legend, (0, 1) if opposed else (lane, 2))
        self.plain.mark(0, "", colours.muted)
        self.plain.row_spots(lambda row: read_out(table, row, "down", "up"))
        self._draw_three_effects(outcome.tables["tornado"], legends, bounds)

        whole = outcome.tables["terms"]
        self.terms.show_table(whole)
        terms = whole.take(np.flatnonzero(np.any(bar_ends(whole, "effect"), axis=0))[:MOST_BARS])
        names = Names(terms["name"].tolist(), share=0.55)
        start, end = bar_ends(terms, "effect")
        self.extended.begin(
            f"The largest terms of the change{bounds}",
            Linear(self.document.words.with_unit("Effect on the risk"), start, end, 0),
            names,
        )
        for order, legend in ((1, "individual"), (2, "pair"), (3, "three or more")):
            rows = np.flatnonzero(np.minimum(terms["order"], 3) == order)
            self.extended.bars(start[rows], end[rows], colours.nth(order - 1), legend, rows=rows)
        self.extended.mark(0, "", colours.muted)
        self.extended.row_spots(lambda row: read_out(terms, row, "effect", "share", "joint_importance"))
        return self.explained(outcome)
