"""The 5% to 95% interval of a measure, for each event."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QLayout

from riskworth._analysis import MEASURE_TITLES, Outcome, counted, number

from ..plots.plot import Plot
from ..plots.scales import Log, Names, fitting
from ..widgets.fields import Choice
from ..widgets.layouts import column, row, split
from ..widgets.result_table import ResultTable
from ..widgets.theme import theme, translucent
from .charts import MOST_BARS, ranked_bars, read_out
from .sampled import SampledPage


class IntervalsPage(SampledPage):
    title = "90% intervals"

    def build(self) -> QLayout:
        self.measure = Choice(MEASURE_TITLES)
        self.measure.choose("fv")
        self.measure.picked.connect(self.redraw)
        self.plot, self.table = Plot(self.document), ResultTable("spread", self.document)
        return column(row("Measure", self.measure, None), (split((self.plot, 2), (self.table, 1), vertical=True), 1))

    def draw(self, outcome: Outcome) -> str:
        key, plot, colours = self.measure.key, self.plot, theme.colours
        title, keys = MEASURE_TITLES[key], [key, *(f"{key}_{part}" for part in ("mean", "p05", "p50", "p95"))]
        whole = outcome.tables["spread"].only("name", *keys)
        whole = whole.take(np.argsort(-whole[key], kind="stable"))
        self.table.show_table(whole)
        if whole.bounds(key):
            self.table.show_table(whole.only("name", key))
            ranked_bars(plot, whole, key, "spread")
            return f"The result is bounded, so these are the bounds on {title} at the point values, not its spread."
        table = whole.take(np.flatnonzero(~np.isnan(whole[keys[3]]))[:MOST_BARS])
        if not len(table):
            plot.blank(title, f"No event has a {title}.")
            return f"No event has a {title}."
        point, mean, low, median, high = (table[each] for each in keys)
        across = fitting(title, low[:30], high[:30])
        across = (
            Log(title, low, high, point, decades=5)
            if isinstance(across, Log)
            else type(across)(title, low, high, point)
        )
        plot.begin(f"90% intervals of {title}", across, Names(table["name"].tolist()))
        rows = np.arange(len(table))
        plot.bars(low, high, translucent(colours.nth(0), 0.45), "5% to 95%")
        plot.points(median, rows, colours.nth(0), "median", "s", size=8)
        plot.points(mean, rows, colours.nth(4), "mean", "d", size=8)
        plot.points(point, rows, colours.text, "point value", hollow=True)
        plot.row_spots(lambda row: read_out(table, row, *keys))
        rivals = int((whole[keys[4]][1:] >= low[0]).sum())
        meets = (
            f"It overlaps the interval of {counted(rivals, 'other event')}; the tab The ranking says which are level."
        )
        return (
            f"The {title} of {self.document.words.equipment.said(table['name'][0])}, the leader at the point "
            f"values, lies between {number(low[0])} and "
            f"{number(high[0])} with probability 90%. {meets if rivals else 'No other interval reaches it.'}"
        )
