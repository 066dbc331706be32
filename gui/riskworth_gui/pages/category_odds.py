"""How sure each event's safety category is, on the RAW-FV plane."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QLayout

from riskworth._analysis import Outcome, Table, counted, percent

from ..plots.plot import Plot
from ..widgets.layouts import column, split
from ..widgets.result_table import ResultTable
from ..widgets.theme import theme, translucent
from .categories import begin_plane
from .charts import SYMBOLS, UNSETTLED_PLOT, read_out
from .sampled import SampledPage

SURE = 0.9
CROSSES = 12


class CategoryOddsPage(SampledPage):
    title = "Category odds"

    def build(self) -> QLayout:
        self.plot, self.table = Plot(self.document), ResultTable("categories", self.document)
        self.document.selected.connect(self.invalidate)
        return column(split((self.plot, 2), (self.table, 1), vertical=True))

    def draw(self, outcome: Outcome) -> str:
        odds, plot, colours = outcome.tables["categories"], self.plot, theme.colours
        settings = outcome.detail.samples.study.model.settings
        holds = np.array([odds[f"p_{category}"][row] for row, category in enumerate(odds["significance"])], float)
        holds[odds["significance"] == "undecided"] = 0.0
        order = np.argsort(holds, kind="stable")
        self.table.show_table(odds.take(order))
        if outcome.summary["method"] == "bounded":
            plot.blank("Categories, and how sure they are", UNSETTLED_PLOT)
            return (
                f"{int((holds >= SURE).sum()):,} of {counted(len(odds), self.noun)} surely keep their category with a "
                f"probability of {SURE:.0%} or more. A sample counts for a category only where its bounds settle that."
            )
        table, holds = Table(odds.columns | outcome.tables["spread"].columns).take(order), holds[order]
        fv, raw, names, doubtful = table["fv"], table["raw"], table["name"].tolist(), holds < SURE
        begin_plane(plot, "Categories, and how sure they are", fv, raw, settings)
        chosen = [names.index(name) for name in self.chosen(outcome, CROSSES)]
        rows = np.array(chosen or np.flatnonzero(doubtful)[:CROSSES], int)
        gap = np.full(len(rows), np.nan)
        x = np.column_stack([table["fv_p05"][rows], table["fv_p95"][rows], gap, fv[rows], fv[rows], gap]).ravel()
        y = np.column_stack([raw[rows], raw[rows], gap, table["raw_p05"][rows], table["raw_p95"][rows], gap]).ravel()
        for category, symbol in SYMBOLS.items():
            in_category, colour = table["significance"] == category, colours.category(category)
            plot.points(fv[in_category & ~doubtful], raw[in_category & ~doubtful], colour, "", symbol)
            plot.points(fv[in_category & doubtful], raw[in_category & doubtful], colour, "", symbol, hollow=True)
            plot.key(category * (category != "undecided"), colour, symbol)
        plot.key(f"hollow: under {SURE:.0%} sure", colours.muted, "o", hollow=True)
        if len(rows):
            plot.line(
                x, y, translucent(colours.muted, 0.6), "5% to 95%, " + ("selection" if chosen else "least sure"), 1
            )
        plot.spots(fv, raw, names, lambda row: read_out(table, row, "significance", "p_high", "p_significant", "p_low"))
        plot.mark(settings.fv_threshold, "", colours.muted)
        plot.mark(settings.raw_threshold, "", colours.muted, upright=False)
        if not doubtful.any():
            return f"Every {self.noun} keeps its category with a probability of {SURE:.0%} or more."
        return (
            f"The category of {int(doubtful.sum()):,} of "
            f"{counted(len(names), self.noun)} is less than {SURE:.0%} sure. "
            f"Least sure is {self.document.words.equipment.said(names[0])}: {table['significance'][0]} "
            f"with probability {percent(holds[0])}."
        )
