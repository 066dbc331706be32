"""The distribution of the risk, also given that chosen events have failed, and which data are worth buying."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QLayout

from riskworth._analysis import Outcome, Table, given, number, percent

from ..plots.plot import Plot
from ..plots.scales import Linear, Log
from ..widgets.controls import label
from ..widgets.layouts import boxed, column, split
from ..widgets.result_table import ResultTable
from ..widgets.theme import theme
from .charts import cdf
from .sampled import SampledPage

CURVES = 5


class DistributionPage(SampledPage):
    title = "Distribution"

    def build(self) -> QLayout:
        self.plot, self.table = Plot(self.document), ResultTable("eraw", self.document)
        self.document.selected.connect(self.invalidate)
        self._means: tuple[object, dict[bool, float]] = None, {}
        self.hint = label("Select events to see the risk given that they fail.", "muted", wrap=True)
        return column(split((self.plot, 6), (boxed(column(self.hint, self.table)), 4)))

    def draw(self, outcome: Outcome) -> str:
        from riskworth._analysis import risk_finding

        summary, samples, plot, colours = outcome.summary, outcome.detail.samples, self.plot, theme.colours
        worth = outcome.tables["eraw"]
        self.table.show_table(
            worth.take(~np.isnan(worth.columns.get("eraw_lower", worth["eraw"]))).only("name", "eraw")
        )
        leading: Table = outcome.tables["spread"]
        certain = set(samples.point.names[samples.point.single.astype(bool)])  # their curves would be upright lines
        defaults = [name for name in leading["name"][~np.isnan(leading["raw"])] if name not in certain][:1]
        mean_if_failed = dict(zip(samples.point.names, outcome.detail.means["if_failed"], strict=True))
        legends = {name: f"if: {plot.label(name)}" for name in self.chosen(outcome, CURVES) or defaults}
        failed = {legend: samples.of(name, "if_failed", 0.0) for name, legend in legends.items()}
        curves = {"risk": samples.risk} | {legend: each for legend, each in failed.items() if not np.isnan(each).all()}
        means = {"risk": summary["mean"]} | {legend: mean_if_failed[name] for name, legend in legends.items()}
        self.hint.setVisible(not outcome.detail.bounds)
        if bounds := outcome.detail.bounds:
            curves = {"lower bound": bounds.risk.low, "upper bound": bounds.risk.high}
            means = dict(zip(curves, (summary["mean_lower"], summary["mean_upper"]), strict=True))
        steps = {name: cdf(values) for name, values in curves.items()}
        box = (
            [cdf(values) for values in (outcome.detail.box.low, outcome.detail.box.high)] if outcome.detail.box else []
        )
        across = Log(
            self.document.words.risk, *(x for x, _ in [*steps.values(), *box]), summary["p0"], list(means.values())
        )
        plot.begin("Distribution of the risk", across, Linear("Share of the samples at or below", 0, 1))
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
        plot.mark(
            summary["p0"],
            f"point value {number(summary['p0'])}"
            if outcome.options["p0"] is None
            else f"acceptable {given(summary['p0'])}",
            colours.nth(4),
        )
        return risk_finding(summary, outcome.options["p0"]) + self._worth_of_dependence(outcome)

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
            f" Ignoring dependence {way} the mean by {percent(abs(change))}: {number(means[True])} "
            f"for {number(means[False])}."
        )
