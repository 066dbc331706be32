"""The F-N curve, with its uncertainty band, a criterion line and the expected consequence."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QLayout

from riskworth._analysis import Outcome, consequences, number
from riskworth._model import SETTINGS, edits, in_risk_unit, is_uncertain

from ..document.analyses import SAMPLED
from ..plots.plot import Plot
from ..plots.scales import Log
from ..widgets.controls import button
from ..widgets.fields import NumberField
from ..widgets.layouts import column, split
from ..widgets.result_table import ResultTable
from ..widgets.theme import theme
from .charts import read_out
from .result_page import ResultPage
from .sampled import sample


def _steps(size: np.ndarray, frequency: np.ndarray, start: float) -> tuple[np.ndarray, np.ndarray]:
    """F(≥ N) holds its value up to each N, and then drops. Sizes rise."""
    return np.concatenate([[start], np.repeat(size, 2)[:-1]]), np.repeat(frequency, 2)


class ConsequencesPage(ResultPage):
    title = "F-N curve"
    lists_events = False

    def build(self) -> QLayout:
        self.level = NumberField(
            None, 1e-300, 1e99, "The criterion's frequency at N = 1", "none", 90, SETTINGS.column["criterion_frequency"]
        )
        self.slope = NumberField(
            None, -10, 0, "The criterion's slope on log axes: −1, or −2 for aversion to large accidents", width=44
        )
        self.level.entered.connect(lambda value: self.document.set_settings("Set criterion", criterion_frequency=value))
        self.slope.entered.connect(
            lambda value: self.document.set_settings("Set criterion slope", criterion_slope=value)
        )
        self.band = button(
            "Add the uncertainty band", lambda: sample(self.context), "Draws the samples, as the Uncertainty page does"
        )
        self.add_controls("Criterion at N = 1", self.level, "Slope", self.slope, self.band)
        self.plot, self.table = Plot(self.document), ResultTable("end_states", self.document, "end_states")
        self.plot.kind = "end_states"
        self.analyses.changed.connect(lambda key: self.invalidate() if key == SAMPLED else None)
        return column(split((self.plot, 5), (self.table, 2), vertical=True))

    def obstacle(self) -> tuple[str, str] | None:
        model = self.document.model
        if any(state.consequence is not None for state in model.end_states) and model.sequences:
            return None
        why = "This page needs sequences, and a consequence for each of their end states."
        return why, "Enter the consequences" if model.sequences_to else "Go to the event tree"

    def remove_obstacle(self) -> None:
        if self.document.model.sequences_to:
            self.document.edit("List the end states", edits.list_end_states)
            self.context.reveal.emit("end_states", 0, "consequence")
        else:
            self.context.go_to.emit("event_tree")

    def refresh(self) -> None:
        model, usable = self.document.model, not self.obstacle()
        self.level.show_value(model.settings.criterion_frequency)
        self.slope.show_value(model.settings.criterion_slope)
        self.band.setVisible(usable and is_uncertain(model) and not self.analyses.current(SAMPLED))
        self.band.setEnabled(not self.analyses.state(SAMPLED).running)
        self.level.setEnabled(usable)
        self.slope.setEnabled(usable)
        super().refresh()

    def draw(self, outcome: Outcome) -> str:
        whole, plot, colours, settings = (
            outcome.tables["end_states"],
            self.plot,
            theme.colours,
            self.document.model.settings,
        )
        self.table.show_table(
            whole.only(*(key for key in whole.columns if "criterion" not in key or settings.criterion_frequency))
        )
        table = whole.take(np.flatnonzero(whole["consequence"] > 0)[::-1])
        finding = consequences(outcome.summary, whole)
        if not len(table):
            plot.blank("F-N curve", "No end state has a consequence above 0.")
            return finding
        size, frequency, sampled = table["consequence"], table["frequency_at_least"], self.analyses.current(SAMPLED)
        band = sampled.tables["fn_band"] if sampled and len(sampled.tables["fn_band"]) else None
        band = band.take(np.flatnonzero(band["consequence"] > 0)[::-1]) if band else None
        ends = np.array([size[0] / 2, size[-1] * 1.5])
        level = in_risk_unit(self.document.model, settings.criterion_frequency)
        criterion = level * ends**settings.criterion_slope if level else np.zeros(0)
        bounds = table.bounds("frequency_at_least")
        spread = [band["p05"], band.columns.get("p95_upper", band["p95"])] if band else []
        plot.begin(
            "F-N curve",
            Log("Consequence N", ends),
            Log(self.document.words.with_unit("Frequency of N or more"), frequency, criterion, *spread, *bounds or ()),
        )
        if band and sampled:
            (x, low), (_, high) = (_steps(band["consequence"], values, ends[0]) for values in spread)
            plot.area(np.concatenate([x, x[::-1]]), np.concatenate([low, high[::-1]]), colours.nth(0), "5% to 95%")
            if not bounds:
                plot.line(*_steps(band["consequence"], band["mean"], ends[0]), colours.nth(0), "mean", 1.4, dashed=True)
            keys = ("p05_lower", "p95_upper") if band.bounds("p95") else ("p05", "p95")
            low_end, high_end = (number(sampled.summary[f"consequence_{key}"]) for key in keys)
            finding += (
                " With the uncertainty of the data, the expected consequence lies between "
                f"{low_end} and {high_end} (90%)."
            )
        plot.line(*_steps(size, frequency, ends[0]), colours.nth(0), "lower bound" if bounds else "point values", 2.4)
        if bounds:
            plot.line(*_steps(size, bounds[1], ends[0]), colours.nth(1), "upper bound", 2.4)
        plot.points(size, frequency, colours.nth(0))
        if len(criterion):
            plot.line(ends, criterion, colours.nth(4), "criterion")
        read = ("consequence", "frequency", "frequency_at_least")
        plot.spots(size, frequency, table["name"].tolist(), lambda row: read_out(table, row, *read))
        return finding
