"""θ-dominance: the plane of risk increase and decrease, its front, and a check of any two events."""

from __future__ import annotations

from itertools import permutations

import numpy as np
from PySide6.QtWidgets import QLayout, QTabWidget

from riskworth._analysis import Outcome, Point, SureDominance, Table, about, counted, number

from ..plots.plot import Plot
from ..plots.scales import Log, SignedLog
from ..widgets.controls import label
from ..widgets.fields import Choice
from ..widgets.layouts import boxed, column, split
from ..widgets.result_table import ResultTable
from ..widgets.theme import theme
from .charts import UNSETTLED_PLOT, read_out
from .result_page import ResultPage


def _explain_bounded(dominance: SureDominance, rows: dict[str, int]) -> tuple[str, str]:
    orders = list(permutations(rows))
    for first, second in orders:
        if dominance.dominates(rows[first], rows[second]):
            return f"{first} dominates {second}", "That holds wherever the true risks lie between their bounds."
    if any(dominance.may_dominate(rows[first], rows[second]) for first, second in orders):
        return "Undecided", "The bounds on these two overlap. A larger node budget tightens them."
    return "Neither dominates", "That holds wherever the true risks lie between their bounds."


def explain(point: Point, first: str, second: str) -> tuple[str, str]:
    """The verdict on two events, and why."""
    i, j = point.row[first], point.row[second]
    first, second = map(point.equipment.said, (first, second))
    if point.bounds:
        return _explain_bounded(SureDominance(point.bounds), {first: i, second: j})
    if point.dominance.dominates(j, i):
        first, second, i, j = second, first, j, i
    plus, minus = map(float, point.dominance.deltas(i, j))
    risks = point.risks

    def compare(delta: float, verb: str, effect: str, values: np.ndarray) -> str:
        if not delta:
            return f"{verb} either {effect} the risk to {number(values[i])}."
        more, less = ((first, i), (second, j))[:: 1 if delta > 0 else -1]
        further, other = values[more[1]], values[less[1]]
        digits = next((digits for digits in range(3, 9) if number(further, digits) != number(other, digits)), 9)
        return (
            f"{verb} {more[0]} {effect} the risk further: to {number(further, digits)}, "
            f"against {number(other, digits)}."
        )

    why = (
        f"{compare(plus, 'The occurrence of', 'raises', risks.if_failed)} "
        f"{compare(minus, 'Preventing', 'lowers', risks.if_working)}"
    )
    if not plus and not minus:
        return f"{first} and {second} tie", why
    if plus * minus < 0:
        return "Neither dominates", f"{why} So their order depends on the measure, and on p₀."
    promise = "So its Decision Worth is at least as large at every p₀." if point.coherent else (
        "The logic is not known to be coherent, so this guarantees nothing about Decision Worth.")  # fmt: skip
    return f"{first} dominates {second}", f"{why} {promise}"


class DominancePage(ResultPage):
    title = "Dominance"

    def build(self) -> QLayout:
        self.plot = Plot(self.document)
        self.first, self.second = Choice(width=8), Choice(width=8)
        self.verdict, self.reason = label(bold=True, wrap=True), label(wrap=True)
        for choice in (self.first, self.second):
            choice.picked.connect(lambda: self.document.select([self.first.key, self.second.key]))
        self.document.selected.connect(self._check)
        check = boxed(
            column("Compare two events", self.first, self.second, self.verdict, self.reason, margin=9),
            "card",
        )
        self.layers, self.backing = ResultTable("importance", self.document), ResultTable("dominance_backing")
        self.pairs = ResultTable("dominance", named_by=self.document)
        tabs = QTabWidget()
        for table, title in ((self.layers, "Layers"), (self.pairs, "Pairs"), (self.backing, "Measures backed")):
            tabs.addTab(table, title)
        return column(split((self.plot, 3), (boxed(column(check, (tabs, 1))), 2)))

    def _check(self) -> None:
        if not self.outcome:
            return
        point: Point = self.outcome.detail
        chosen = [name for name in self.chosen_among(point.row) if point.dominance.defined[point.row[name]]]
        for choice, name in zip((self.first, self.second), chosen, strict=False):
            choice.choose(name)
        same = self.first.key == self.second.key
        verdict, reason = (
            ("", "Pick two different events.") if same else explain(point, self.first.key, self.second.key)
        )
        self.verdict.setText(verdict)
        self.reason.setText(reason)

    def draw(self, outcome: Outcome) -> str:
        table = outcome.tables["importance"]
        table = table.take(np.array([place is not None for place in table["theta_layer"]], bool))
        layer = np.array([place or len(table) + 2 for place in table["theta_layer"]], int)
        table, layer = table.take(np.argsort(layer, kind="stable")), np.sort(layer)
        names, plot, colours = table["name"].tolist(), self.plot, theme.colours
        self.layers.show_table(table.only("name", "theta_layer", "dw_max"))
        self.pairs.show_table(outcome.tables["dominance"])
        backing = outcome.tables["dominance_backing"]
        self.backing.show_table(
            Table({**backing.columns, "name": [about(key).title for key in backing["name"]]}).only(
                "name", "backed_share", "backed", "pairs"
            )
        )
        offered = {name: plot.label(name) for name in names}
        self.first.offer(offered)
        self.second.offer(
            offered, self.second.key if self.second.key in names else names[min(1, len(names) - 1)] if names else ""
        )
        self._check()
        if outcome.summary["method"] == "bounded":
            plot.blank("Up and to the right dominates", UNSETTLED_PLOT)
            unbeaten, undecided = table["name"][layer == 1].tolist(), int((layer > len(table)).sum())
            sure = f"Nothing dominates {self.listed(unbeaten)}. " * bool(unbeaten)
            return f"{sure}The bounds leave the layer of {counted(undecided, 'event')} undecided."
        x, y = table["risk_decrease"], table["risk_increase"]
        across, up = (SignedLog if not outcome.summary["coherent"] and (change < 0).any() else Log for change in (x, y))
        plot.begin(
            "Up and to the right dominates",
            across("Risk decrease if perfect, R − R⁻", x),
            up("Risk increase if failed, R⁺ − R", y),
        )
        front = np.flatnonzero(layer == 1)
        front = front[np.argsort(x[front])]
        plot.line(np.repeat(x[front], 2)[:-1], np.repeat(y[front], 2)[1:], colours.nth(4), width=1.2)
        plot.points(x[layer > 2], y[layer > 2], colours.faint, "deeper layers", size=7)
        plot.points(x[layer == 2], y[layer == 2], colours.nth(0), "layer 2", "s")
        plot.points(x[front], y[front], colours.nth(4), "front", "d", size=12)
        plot.spots(x, y, names, lambda row: read_out(table, row, "theta_layer", "risk_increase", "risk_decrease"))
        leaders = self.listed(names[row] for row in front[::-1])
        caveat = (
            ""
            if outcome.summary["coherent"]
            else " The logic is not known to be coherent, so dominance guarantees nothing about Decision Worth."
        )
        if len(front) == 1:
            return (
                f"{leaders} dominates every other {self.noun}: it comes first by Birnbaum, "
                f"FV, RAW and RRW alike.{caveat}"
            )
        if not len(front):
            return "There are no events to compare."
        return (
            f"Nothing dominates {leaders}. Every other {self.noun} is outdone by one of these "
            f"{len(front):,} in both respects.{caveat}"
        )
