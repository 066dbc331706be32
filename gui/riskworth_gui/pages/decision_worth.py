"""Decision Worth against the acceptable risk, and the leader in each range."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QLayout

from riskworth._analysis import Outcome, Point, Risks, Table, findings, number, peak

from ..plots.plot import Plot
from ..plots.scales import Linear, Log
from ..widgets.fields import Choice
from ..widgets.layouts import column, split
from ..widgets.result_table import ResultTable
from ..widgets.theme import theme
from .charts import ranked_bars
from .result_page import ResultPage

CURVES = 6
FAINT_CURVES = 30


def _tent(risks: Risks, row: int, scale: Linear) -> tuple[np.ndarray, np.ndarray]:
    """Straight lines between three corners, in enough steps to bend on a log axis."""
    low, high = sorted((risks.if_working[row], risks.if_failed[row]))
    steps = np.array([scale.value(position) for position in np.linspace(*scale.span, 120)])
    x = np.union1d(steps[(steps > low) & (steps < high)], [max(low, steps[0]), risks.risk, high])
    return x, np.interp(x, [low, risks.risk, high], [0, risks.p[row] * risks.q[row] * abs(risks.birnbaum[row]), 0])


class DecisionWorthPage(ResultPage):
    title = "Decision Worth"

    def build(self) -> QLayout:
        self.range = Choice({"all": "All of p₀", "near": "Near the risk"}, "How much of the p₀ axis to show")
        self.add_controls("Show", self.range)
        self.range.picked.connect(self.redraw)
        self.document.selected.connect(self.invalidate)
        self.plot = Plot(self.document)
        self.leaders, self.worth = ResultTable("dw_leaders", self.document), ResultTable("importance", self.document)
        tables = split((self.leaders, 1), (self.worth, 1))
        return column(split((self.plot, 7), (tables, 3), vertical=True))

    def _at(self, outcome: Outcome, p0: float | None) -> str:
        point: Point = outcome.detail
        if point.bounds:
            table = outcome.tables["importance"].only("name", "dw", "risk_if_working", "risk_if_failed")
            self.worth.show_table(table.take(np.lexsort((-table["dw_upper"], -table["dw_lower"]))))
            return findings.decision(outcome.summary, point, p0)
        worth = point.measure("dw", p0)
        order = np.argsort(-worth, kind="stable")
        risks = point.risks
        columns = {
            "name": point.names,
            "dw": worth,
            "risk_if_working": risks.if_working,
            "risk_if_failed": risks.if_failed,
        }
        self.worth.show_table(Table(columns).take(order))
        best = findings.top_rows(worth)
        lead = ""
        if len(best) and worth[best[0]] > 0:
            where = "there" if p0 is not None else "at p₀ = R"
            lead = (
                f" Most worth knowing {where}: {self.listed(point.names[best])}, with a DW of {number(worth[best[0]])}."
            )
        return findings.decision(outcome.summary, point, p0) + lead

    def draw(self, outcome: Outcome) -> str:
        point: Point = outcome.detail
        risks, plot, colours = point.risks, self.plot, theme.colours
        self.leaders.show_table(outcome.tables["dw_leaders"])
        self.leaders.setVisible(not point.bounds)
        self.range.setEnabled(not point.bounds)
        if point.bounds:
            ranked_bars(plot, outcome.tables["importance"], "dw")
            return self._at(outcome, outcome.options["p0"])
        if not point.leads:
            plot.blank("Decision Worth", "No event's state is both uncertain and relevant.")
            return self._at(outcome, outcome.options["p0"])
        risk, p0, heights = float(risks.risk), outcome.summary["p0"], np.nan_to_num(peak(risks))
        ends = max(point.leads[0].start / 2, risk / 100), point.leads[-1].end
        title = self.document.words.with_unit("Acceptable risk p₀")
        across = Log(title, ends, p0 or risk) if self.range.key == "all" else Linear(title, 0, 3 * risk, p0, pad=0.01)
        plot.begin(
            "Decision Worth of each event", across, Linear("Decision Worth", -0.04 * heights.max(), heights.max())
        )
        chosen = [point.row[name] for name in self.chosen_among(point.row)]
        leaders = sorted({lead.rows[0] for lead in point.leads}, key=lambda row: -heights[row])
        tallest = np.argsort(-heights, kind="stable")[:FAINT_CURVES].tolist()
        rows = [row for row in dict.fromkeys([*chosen[:2], *leaders, *tallest]) if heights[row] > 0]
        named = sorted(rows[:CURVES], key=lambda row: (row not in leaders, -heights[row]))
        if others := rows[CURVES:]:
            x, y = (
                np.concatenate([np.append(part, np.nan) for part in parts])
                for parts in zip(*(_tent(risks, row, across) for row in others), strict=True)
            )
            plot.line(x, y, colours.faint, "others", 1)
        colour = {row: colours.nth(index) for index, row in enumerate(named)}
        for row in named:
            plot.line(*_tent(risks, row, across), colour[row], plot.label(point.names[row]), 4 if row in chosen else 2)
        for lead in point.leads:  # a strip below the curves shows who leads
            span = [max(lead.start, across.value(across.span[0])), lead.end]
            plot.line(span, [-0.04 * heights.max()] * 2, colour.get(lead.rows[0], colours.faint), width=6)
        plot.mark(risk, f"risk {number(risk)}", colours.muted)
        plot.mark(
            p0, "p₀ (drag it)", name="p0",
            moved=lambda value: self.finding.setText(self._at(outcome, max(value, 0.0))),
            dropped=lambda value: self.document.set_settings("Set acceptable risk", acceptable_risk=max(value, 0.0)),
        )  # fmt: skip
        plot.note("The strip below the curves\nshows the leader in each range", 1, 0)
        return self._at(outcome, outcome.options["p0"])
