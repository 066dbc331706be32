"""The distribution of the risk, also given that chosen events have failed, and which data are worth buying."""

from __future__ import annotations

from functools import partial

import numpy as np
from PySide6.QtWidgets import QLayout, QTabWidget

from riskworth._analysis import Outcome, Table, about, number, percent

from ..plots.plot import Plot
from ..plots.scales import Linear, Log, Names
from ..widgets.controls import label
from ..widgets.layouts import boxed, column, split
from ..widgets.result_table import ResultTable
from ..widgets.theme import theme
from .charts import MOST_BARS, cdf, read_out
from .sampled import SampledPage

CURVES = 5


def _source_read_out(table: Table, place: int) -> str:
    return read_out(table, place, "variance_share", "evppi")


class DistributionPage(SampledPage):
    title = "Distribution"

    def build(self) -> QLayout:
        self.plot, self.table = Plot(self.document), ResultTable("eraw", self.document)
        self.document.selected.connect(self.invalidate)
        self._means: tuple[object, dict[bool, float]] = None, {}
        self.hint = label("Select events to see the risk given that they fail.", "muted", wrap=True)
        self.shares, self.worth, self.sources = (
            Plot(self.document),
            Plot(self.document),
            ResultTable("sources", self.document),
        )
        self.tabs = QTabWidget()
        self.tabs.addTab(split((self.plot, 7), (boxed(column(self.hint, self.table)), 3)), "Risk")
        self.tabs.addTab(
            split((split((self.shares, 1), (self.worth, 1)), 3), (self.sources, 2), vertical=True), "Worth of data"
        )
        return column(self.tabs)

    def _draw_sources(self, outcome: Outcome) -> None:
        table = outcome.tables["sources"]
        self.sources.show_table(table.only("name", "kind", "variance_share", "evppi", "description"))
        for plot, key, title, colour in (
            (self.shares, "variance_share", "Where the uncertainty comes from", 0),
            (self.worth, "evppi", f"Worth of learning it, at p₀ = {number(outcome.summary['p0'], 3)}", 2),
        ):
            rows = table.take(
                np.argsort(-table[key].astype(float), kind="stable")[: min(MOST_BARS, np.count_nonzero(table[key]))]
            )
            if outcome.detail.bounds or not len(rows):
                why = "No single quantity would change the decision." if key == "evppi" else "No quantity has a share."
                plot.blank(title, "Not drawn: the result is bounded." if outcome.detail.bounds else why)
                continue
            across = Linear(about(key).title, rows[key], 0, percent=key == "variance_share")
            plot.begin(title, across, Names(rows["name"].tolist()))
            plot.bars(0.0, rows[key], theme.colours.nth(colour))
            plot.row_spots(partial(_source_read_out, rows))

    def draw(self, outcome: Outcome) -> str:
        from riskworth._analysis import risk_finding, sources_finding

        summary, samples, plot, colours = outcome.summary, outcome.detail.samples, self.plot, theme.colours
        worth = outcome.tables["eraw"]
        self.table.show_table(
            worth.take(~np.isnan(worth.columns.get("eraw_lower", worth["eraw"]))).only("name", "eraw")
        )
        leading: Table = outcome.tables["spread"]
        defaults = leading["name"][~np.isnan(leading["raw"])][:1].tolist()
        given = {name: samples.of(name, "if_failed", 0.0) for name in self.chosen(outcome, CURVES) or defaults}
        eraw = dict(zip(worth["name"], worth["eraw"], strict=True))
        curves = {"risk": samples.risk} | {f"if {n} fails": v for n, v in given.items() if not np.isnan(v).all()}
        means = {"risk": summary["mean"]} | {f"if {name} fails": eraw[name] * summary["mean"] for name in given}
        self.hint.setVisible(not outcome.detail.bounds)
        if bounds := outcome.detail.bounds:
            curves = {"lower bound": bounds.risk.low, "upper bound": bounds.risk.high}
            means = dict(zip(curves, (summary["mean_lower"], summary["mean_upper"]), strict=True))
        steps = {name: cdf(values) for name, values in curves.items()}
        box = (
            [cdf(values) for values in (outcome.detail.box.low, outcome.detail.box.high)] if outcome.detail.box else []
        )
        across = Log("Risk", *(x for x, _ in [*steps.values(), *box]), summary["p0"], list(means.values()))
        plot.begin("Distribution of the risk", across, Linear("Probability of being at most this", 0, 1))
        if box:
            (low, shares), (high, _) = box
            kind = "probability box of the intervals" if summary["bounds_exact"] else "enclosure over the intervals"
            plot.area(np.concatenate([low, high[::-1]]), np.concatenate([shares, shares[::-1]]), colours.muted, kind)
            for edge in (low, high):
                plot.line(edge, shares, colours.muted, width=1)
        for index, (name, values) in enumerate(curves.items()):
            colour = colours.nth(index - 1) if index else colours.text
            plot.line(*steps[name], colour, name, 2 if index else 2.6)
            mean = means[name]
            plot.points([mean], [np.mean(values <= mean)], colour, "" if index else "means", "d")
        plot.mark(summary["p0"], f"p₀ {number(summary['p0'])}", colours.nth(4))
        self._draw_sources(outcome)
        finding = risk_finding(summary, outcome.options["p0"]) + self._worth_of_dependence(outcome)
        return f"{finding} {sources_finding(outcome)}".strip()

    def _worth_of_dependence(self, outcome: Outcome) -> str:
        model = outcome.detail.samples.study.model
        means = self._means[1] if self._means[0] is model else {}
        self._means = model, means
        means[outcome.summary["independent"]] = outcome.summary["mean"]
        if len(means) < 2 or not means[False] or outcome.summary["method"] == "bounded":
            return ""
        change = means[True] / means[False] - 1
        way = "understates" if change < 0 else "overstates"
        return (
            f" Ignoring dependence {way} the mean by {percent(abs(change))}: {number(means[True], 3)} "
            f"for {number(means[False], 3)}."
        )
