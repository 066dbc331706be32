"""The RAW-FV plane, with thresholds that can be dragged."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QLayout

from riskworth._analysis import Outcome, Range, Table, categories, counted, number
from riskworth._model import Settings

from ..document.document import NODES
from ..plots.plot import Plot
from ..plots.scales import Log
from ..widgets.fields import Choice, NumberField
from ..widgets.layouts import column, split
from ..widgets.result_table import ResultTable
from ..widgets.theme import theme, translucent
from .charts import SYMBOLS, read_out
from .result_page import ResultPage


def begin_plane(plot: Plot, title: str, fv: np.ndarray, raw: np.ndarray, settings: Settings) -> None:
    """RAW is logarithmic in RAW − 1, which spreads the many events just above 1."""
    fv_limit, raw_limit = settings.fv_threshold, settings.raw_threshold
    across = Log("Fussell-Vesely", fv, fv_limit / 10, min(10 * fv_limit, 1), fv_limit, decades=8)
    up = Log("Risk achievement worth", raw, 1 + (raw_limit - 1) / 10, 3 * raw_limit, raw_limit, offset=1, decades=9)
    up.span = up.span[0] - 0.03 * (up.span[1] - up.span[0]), up.span[1] + 0.04 * (up.span[1] - up.span[0])
    plot.begin(title, across, up)
    for text, x, y in (("high", 1, 0), ("significant", 0, 0), ("significant", 1, 1), ("low", 0, 1)):
        plot.note(text, x, y)


class CategoriesPage(ResultPage):
    title = "RAW and Fussell-Vesely"

    def build(self) -> QLayout:
        self.level = Choice({"importance": "Events", "components": "Components"})
        self.fv = NumberField(None, 0, 1, "Significant above this Fussell-Vesely. You can also drag its line.")
        self.raw = NumberField(None, 1, 1e99, "Significant above this RAW. You can also drag its line.")
        self.add_controls(self.level, "FV above", self.fv, "RAW above", self.raw)
        self.level.picked.connect(self.redraw)
        self.fv.entered.connect(self._set_fv)
        self.raw.entered.connect(self._set_raw)
        self.plot, self.table = Plot(self.document), ResultTable("importance", self.document)
        return column(split((self.plot, 7), (self.table, 4)))

    def _set_fv(self, value: float) -> None:
        self.document.set_settings("Set FV threshold", fv_threshold=min(value, 1.0))

    def _set_raw(self, value: float) -> None:
        self.document.set_settings("Set RAW threshold", raw_threshold=value)

    def _preview(self, table: Table, fv: float, raw: float) -> None:
        self.fv.show_value(fv)
        self.raw.show_value(raw)
        if self.level.key == "importance":
            ranges = [Range(*table.bounds(key) or (table[key], table[key])) for key in ("fv", "raw")]
            tried = categories.categories_within(ranges[0], ranges[1], Settings(fv_threshold=fv, raw_threshold=raw))
            self.finding.setText(_counts(tried, self.noun, fv, raw))

    def draw(self, outcome: Outcome) -> str:
        settings, name = self.document.model.settings, self.level.key
        table, events, plot = outcome.tables[name], name == "importance", self.plot
        fv, raw = settings.fv_threshold, settings.raw_threshold
        self.fv.show_value(fv)
        self.raw.show_value(raw)
        plot.kind = self.table.kind = NODES if events else name
        self.table.rows.name = name
        self.table.show_table(table.only("name", "significance", "decision_significant", "risc"))
        if not len(table):
            plot.blank("Safety categories", "No event names its Component.")
            return "No event names its Component. Fill in that column of Events to get RISC classes."
        title = f"Safety categories of {self.noun + 's' if events else name}"
        x, y = (table.bounds(key) or (table[key], table[key]) for key in ("fv", "raw"))
        begin_plane(
            plot, title + ", at their lower bounds" * bool(table.bounds("fv")), np.hstack(x), np.hstack(y), settings
        )
        if table.bounds("fv"):
            gap = np.full(len(table), np.nan)
            reach = np.column_stack([*x, gap]).ravel(), np.column_stack([*y, gap]).ravel()
            plot.line(*reach, translucent(theme.colours.faint, 0.6), "to the upper bounds", 1)
        table = Table(table.columns | {"fv": x[0], "raw": y[0]})
        for category, symbol in SYMBOLS.items():
            members = table.take(table["significance"] == category)
            plot.points(members["fv"], members["raw"], theme.colours.category(category), category, symbol)
        if events and outcome.options["p0"] is not None:  # at the risk itself nearly all would be ringed
            members = table.take(table["decision_significant"].astype(bool))
            plot.points(
                members["fv"], members["raw"], theme.colours.muted, "decision significant", "o", hollow=True, size=15
            )
        plot.spots(
            table["fv"],
            table["raw"],
            table["name"].tolist(),
            lambda row: read_out(table, row, "fv", "raw", "raw_ccf", "significance", "risc", "dw", name=name),
        )
        plot.mark(
            fv, "thresholds (drag them)", moved=lambda v: self._preview(table, v, raw), dropped=self._set_fv, name="fv"
        )
        plot.mark(
            raw, "", upright=False, moved=lambda v: self._preview(table, fv, v), dropped=self._set_raw, name="raw"
        )
        common = f" Common-cause events count above a RAW of {number(settings.ccf_raw_threshold)}."
        return _counts(table["significance"], self.noun if events else "component", fv, raw) + common * bool(
            not events and self.document.model.ccf_groups
        )


def _counts(significance: np.ndarray, noun: str, fv: float, raw: float) -> str:
    high, significant, low, undecided = (np.count_nonzero(significance == category) for category in SYMBOLS)
    return (
        f"With thresholds of FV {fv:g} and RAW {raw:g}, of {counted(len(significance), noun)}: {high:,} high (above "
        f"both), {significant:,} significant (above one) and {low:,} low."
    ) + f" The bounds leave {undecided:,} undecided." * bool(undecided)
