"""The risk against time, and how often the top occurs."""

from __future__ import annotations

import numpy as np

from riskworth._analysis import Outcome, given, is_all_repairable

from ...plots.scales import Linear
from ..charts import Series, curve_chart
from ..content import Block, Figure, Paragraph
from ..results import Results
from .result_tables import figures_grid, result_grid

MOST_CAUSES = 5
_HOURS_A_YEAR = 8760
_FAILURES = (
    "expected_failures",
    "mean_frequency",
    "mtbf",
    "mean_down_time",
    "mttf",
    "unreliability",
    "unreliability_exact",
)


def _chart(results: Results, outcome: Outcome) -> Figure:
    curve, summary = outcome.detail.table, outcome.summary
    size, unit = (_HOURS_A_YEAR, "Years") if summary["until"] >= 2 * _HOURS_A_YEAR else (1, "Hours")
    times, span = curve["time"] / size, (0.0, summary["until"] / size)
    if bounds := curve.bounds("risk"):
        series = [Series("At least", times, bounds[0]), Series("At most", times, bounds[1], "second")]
    else:
        series = [Series("At each time", times, curve["risk"]), Series("Mean", span, [summary["mean"]] * 2, "mark")]
    if results.p0 is not None and results.p0 <= 10 * max(np.max(each.up) for each in series):
        series.append(Series(f"Acceptable risk, {given(results.p0)}", span, [results.p0] * 2, "limit"))
    up = Linear(results.risk_title(at_one_time=True), 0.0, *(each.up for each in series))
    return curve_chart(f"{summary['top']} over time", Linear(f"{unit} since new", span, pad=0), up, series)


def blocks(results: Results, outcome: Outcome) -> list[Block]:
    summary, causes = outcome.summary, outcome.tables["causes"]
    parts: list[Block] = [Paragraph(outcome.finding)]
    if summary["until"] != results.summary["averaged_over"]:
        other = "a mean over another span" if results.summary["averaged_over"] else "the point values"
        parts.append(Paragraph(f"The first page rests on {other}, and not on this mean.", "warning"))
    failures = (*_FAILURES, "sil_high_demand") * bool(summary["expected_failures"] > 0)
    left_out = ("sil", "sil_high_demand") * is_all_repairable(results.model)
    left_out += ("mean_down_time",) * bool(summary["mean_down_time"] > summary["until"])
    keys = [key for key in ("mean", "peak", "sil", *failures) if key not in left_out]
    parts += [_chart(results, outcome), figures_grid(outcome, keys)]
    causes, label = causes.take(causes["barlow_proschan"] > 0), results.causes.detail.equipment.label
    return parts + result_grid(
        outcome, "causes", MOST_CAUSES, "by their share", table=causes, title="Cause", label=label
    )
