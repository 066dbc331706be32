"""The risk against time, the figures that follow from it, and the causes of failure."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from PySide6.QtWidgets import QLayout

from riskworth._analysis import (
    LOW_DEMAND,
    TIMELINE,
    Outcome,
    about,
    availability_text,
    findings,
    given,
    is_all_repairable,
    number,
    time_text,
)
from riskworth._model import changes_with_time

from ..plots.plot import Plot
from ..plots.scales import Linear, Log
from ..widgets.cards import VERDICT_ROLES, Card
from ..widgets.fields import Choice
from ..widgets.layouts import column, row, split
from ..widgets.option_controls import OptionControls
from ..widgets.result_table import ResultTable
from ..widgets.theme import theme, translucent
from .changes import LogicPage

MOST_OVERLAID = 4
_SCALES = {"": "Automatic", "linear": "Linear", "log": "Logarithmic"}
_NOTHING_CHANGES = "This page needs an event that changes with time, such as one of the Type rate or tested."


def _band(sil: Any) -> str:
    return f", SIL {sil} band" if sil else ", below SIL 1" if sil == 0 else ""


def _figures(summary: dict[str, Any], is_frequency: bool, with_sil: bool) -> list[tuple[str, str, str, str]]:
    """For each card: its summary key, title, figure and remark."""
    term = f"PFDavg{_band(summary['sil'])}" if with_sil else "Unavailability"
    term = f"Frequency{findings.unit_text(summary)}" if is_frequency else term
    limits = summary["p0"] if summary["decision"] else None, *findings.SIL_EDGES * (not is_frequency)
    mean = findings.judged_text(summary, "mean", *limits)
    cards = [
        ("mean", "On average", mean, term),
        ("peak", "At worst", findings.value_text(summary, "peak"), f"The peak, at {time_text(summary['peak_time'])}"),
    ]
    if not is_frequency and summary["method"] == "exact":
        cards.insert(1, ("mean", "Availability", availability_text(summary["mean"]), "On average"))
    if not summary["expected_failures"] > 0:
        return cards
    pfh = findings.judged_text(summary, "mean_frequency", *findings.SIL_EDGES)
    rate = f"PFH {pfh} per hour{_band(summary['sil_high_demand'])}" if with_sil else f"{pfh} per hour"
    chance = f"Within {time_text(summary['until'])}" + ", an estimate" * (not summary["unreliability_exact"])
    if math.isnan(summary["mttf"]):
        cards.append(("mtbf", "Fails once in", time_text(summary["mtbf"]), f"MTBF. {rate}"))
        if summary["mean_down_time"] <= summary["until"]:  # else it was down from the start, and not for these failures
            cards.append(("mean_down_time", "Then down for", time_text(summary["mean_down_time"]), "Mean down time"))
    else:
        cards.append(("mttf", "Lasts on average", time_text(summary["mttf"]), f"MTTF. {rate}"))
    return [*cards, ("unreliability", "Chance of a failure", number(summary["unreliability"]), chance)]


class TimelinePage(LogicPage):
    title = "PFDavg, PFH and MTBF"
    lists_events = True
    analysis = TIMELINE.name

    def build(self) -> QLayout:
        self.settings = OptionControls(TIMELINE, self.context.options[TIMELINE.name], self.run)
        self.scale = Choice(_SCALES, "The scale of the risk's axis")
        self.scale.picked.connect(self.redraw)
        self.add_controls(*self.settings.items("until", 110), "Scale", self.scale)
        self.cards = [Card("", 1.3) for _ in range(6)]
        self.plot, self.table = Plot(self.document), ResultTable("causes", self.document)
        self.document.selected.connect(self.invalidate)
        return column(
            row(*((card, 1) for card in self.cards)), (split((self.plot, 9), (self.table, 4), vertical=True), 1)
        )

    def obstacle(self) -> tuple[str, str] | None:
        return super().obstacle() or (
            None if changes_with_time(self.document.model) else (_NOTHING_CHANGES, "Edit the events")
        )

    def remove_obstacle(self) -> None:
        self.context.reveal.emit("events", 0, "type")

    def run(self) -> None:
        self.analyses.start(TIMELINE, self.settings.values)

    def draw(self, outcome: Outcome) -> str:
        summary, causes = outcome.summary, outcome.tables["causes"]
        self.settings.show()
        figures = _figures(summary, outcome.detail.is_frequency, not is_all_repairable(self.document.model))
        for index, card in enumerate(self.cards):
            card.setVisible(index < len(figures))
        for card, (key, title, value, remark) in zip(self.cards, figures, strict=False):
            card.title.setText(title)
            role = VERDICT_ROLES.get(summary["decision"], "") if key == "mean" else ""
            card.tell(value, remark, role, about(key, TIMELINE.name).meaning)
        shown = causes.take(causes["barlow_proschan"] > 0).only(
            "name", "barlow_proschan", "caused_failures", "description"
        )
        self.table.show_table(shown)
        self.table.setVisible(bool(len(shown)))
        self._draw_curves(outcome)
        known = self.analyses.state("importance").outcome
        own = [warning for warning in outcome.warnings if known and warning not in known.warnings]
        return " ".join([outcome.finding, *own[:2]])

    def _draw_curves(self, outcome: Outcome) -> None:
        summary, curves, colours, plot = outcome.summary, outcome.detail, theme.colours, self.plot
        hours, unit = (8760, "Years") if summary["until"] >= 2 * 8760 else (1, "Hours")
        times, p0 = curves.table["time"] / hours, summary["p0"]
        risks = curves.table.bounds("risk") or (curves.table["risk"],)
        chosen = ((name, curves.of_event(name)) for name in self.document.chosen()[:MOST_OVERLAID])
        events = {name: curve for name, curve in chosen if curve is not None}
        levels = np.concatenate([*risks, *events.values(), [p0] if p0 else []])
        title = f"Frequency{findings.unit_text(summary)}" if curves.is_frequency else "Probability of being down"
        if self.scale.key == "log" or (not self.scale.key and levels.max() > 8 * summary["mean"] > 0):
            least = min(filter(None, [summary["mean"], p0, *(curve.mean() for curve in events.values())]), default=0)
            up: Linear = Log(title, levels[levels >= least / 30], 0.0)
        else:
            up = Linear(title, levels, 0.0, pad=0.06)
        plot.begin(f"{summary['top']} over time", Linear(unit, 0.0, 1.07 * summary["until"] / hours, pad=0.005), up)
        for sil in range(1, 5) if summary["sil"] is not None and not is_all_repairable(self.document.model) else ():
            high = LOW_DEMAND / 10 ** (sil - 1)
            plot.band(high / 10 * (sil < 4), high, f"SIL {sil}", translucent(colours.nth(2), 0.05 * sil))
        for index, (name, curve) in enumerate(events.items()):
            plot.line(times, curve, colours.nth((1, 3, 5, 2)[index]), plot.label(name), 1.2)
        for risk, legend in zip(risks, ("lower bound", "upper bound") if risks[1:] else ("risk",), strict=True):
            plot.line(times, risk, colours.nth(0), legend, 1.6, dashed=legend == "upper bound")
        if not risks[1:]:
            plot.mark(summary["mean"], f"mean {number(summary['mean'])}", upright=False)
        if p0:
            plot.mark(p0, f"acceptable {given(p0)}", colours.nth(4), upright=False)
