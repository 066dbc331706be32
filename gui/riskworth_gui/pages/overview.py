"""The risk, the decision, and what matters most."""

from __future__ import annotations

from functools import partial

import numpy as np
from PySide6.QtWidgets import QLayout, QScrollArea

from riskworth._analysis import UNDECIDED, Outcome, Table, counted, findings, joined, number, range_text, time_text
from riskworth._model import changes_with_time

from ..plots.plot import Plot
from ..plots.scales import Linear, Names
from ..widgets.cards import VERDICT_ROLES, Card
from ..widgets.controls import label
from ..widgets.layouts import boxed, column, row, split
from ..widgets.result_table import ResultTable
from ..widgets.theme import theme
from .charts import bar_ends, ranked_bars, read_out
from .result_page import ResultPage


class OverviewPage(ResultPage):
    title = "Overview"

    def build(self) -> QLayout:
        titles = ("Risk", "Decision", "Safety significant", "Single points of failure")
        self.cards = {title: Card(title, 1.7) for title in titles}
        self.plot = Plot(self.document)
        self.name, self.about, self.notes = label(bold=True, wrap=True), label(wrap=True), label(wrap=True)
        self.notes_title = label("To keep in mind", bold=True)
        text = boxed(column(self.name, self.about, self.notes_title, self.notes, None, spacing=8, margin=10))
        scroll = QScrollArea(widgetResizable=True)
        scroll.setObjectName("list")
        scroll.setWidget(text)
        text.setAutoFillBackground(False)
        scroll.viewport().setAutoFillBackground(False)
        self.side = ResultTable("importance", self.document)
        self.side_title = label(bold=True)
        side = split((scroll, 2), (boxed(column(self.side_title, self.side, spacing=3)), 3), vertical=True)
        self.initiators = Plot(self.document)
        plots = split((self.plot, 3), (self.initiators, 2), vertical=True)
        return column(row(*((card, 1) for card in self.cards.values())), (split((plots, 5), (side, 3)), 1))

    def _draw_initiators(self, table: Table) -> None:
        """An initiator's FV is its share of the risk."""
        table = table.take(table["fv"] > 0)
        self.initiators.setVisible(len(table) > 1 or self.initiators.on_paper)
        if len(table) < 2:
            self.initiators.blank("Each initiator's share", "")
            return
        ends = bar_ends(table, "fv")
        self.initiators.begin(
            "Each initiator's share of the risk", Linear("", *ends, percent=True), Names(table["name"].tolist())
        )
        self.initiators.bars(*ends, theme.colours.nth(2))
        self.initiators.row_spots(lambda place: read_out(table, place, "p", "fv"))

    def draw(self, outcome: Outcome) -> str:
        summary, table, model = outcome.summary, outcome.tables["importance"], self.document.model
        kind = f"frequency{findings.unit_text(summary)}" if outcome.detail.is_frequency else "probability"
        risk = (
            range_text(summary["lower"], summary["upper"], partial(number, digits=3), 3)
            if summary["lower"] < summary["upper"]
            else number(summary["risk"])
        )
        kind += f", averaged over {time_text(summary['averaged_over'])}" if summary["averaged_over"] else ""
        self.cards["Risk"].tell(risk, f"{summary['method'].title()} {kind}" if not model.measures else "As given")
        verdict = summary["decision"]
        remark = f"Acceptable risk {number(summary['p0'])}" if verdict else "Enter an acceptable risk above"
        self.cards["Decision"].tell((verdict or "none yet").capitalize(), remark, VERDICT_ROLES.get(verdict, "muted"))
        high, significant, undecided = (
            int((table["significance"] == name).sum()) for name in ("high", "significant", "undecided")
        )
        remark = f"and {undecided:,} undecided" if undecided else f"{high:,} high by both FV and RAW"
        self.cards["Safety significant"].tell(f"{high + significant:,} of {len(table):,}", remark)
        single = table["name"][table["single_point"].astype(bool)].tolist()
        maybe = int((table["single_point"] == UNDECIDED).sum())
        self.cards["Single points of failure"].tell(
            f"{len(single):,}" + f" to {len(single) + maybe:,}" * bool(maybe),
            f"{maybe:,} undecided" if maybe else joined(sorted(single, key=len), 1) or "No event causes the top alone",
        )
        # A sole initiator has an FV of 1 by definition, and would dwarf the failures.
        initiators = table["kind"] == "initiator"
        ranked_bars(self.plot, table.take(~initiators), "fv", remark="initiators left out" * bool(initiators.any()))
        self._draw_initiators(table.take(initiators))
        least, most = table.bounds("dw") or (table["dw"], table["dw"])
        heading = "Bounds on Decision Worth" if table.bounds("dw") else "Most worth knowing"
        at_risk = summary["decision"] is None and table.bounds("dw")
        self.side_title.setText(f"{heading} at p₀ = {'R' if at_risk else number(summary['p0'])}")
        order = np.lexsort((-most, -least))
        self.side.show_table(table.take(order[most[order] > 0]).only("name", "dw"))
        counts = (
            (model.events, "event"), (model.gates, "gate"), (model.blocks, "block"), (model.ccf_groups, "CCF group"),
            (model.sequences, "sequence"), (model.parameters, "parameter"), (model.measures, "imported measure"),
        )  # fmt: skip
        size = joined([counted(len(rows), noun) for rows, noun in counts if rows], 9)
        timed = changes_with_time(model)
        facts = f"It has {size}." + f" The mission time is {number(model.mission_hours)} h." * timed
        self.name.setText(model.settings.name or self.document.title)
        self.about.setText(f"{model.settings.description}\n\n{facts}".strip())
        more = [f"… and {len(outcome.warnings) - 6:,} more in the Problems panel."] if len(outcome.warnings) > 6 else []
        self.notes.setText("\n\n".join([*outcome.warnings[-6:], *more]))
        self.notes_title.setVisible(bool(outcome.warnings))
        return outcome.finding
