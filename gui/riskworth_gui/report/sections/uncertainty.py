"""What the uncertainty of the data does to the risk and to the measures."""

from __future__ import annotations

from riskworth._analysis import Outcome, eraw_finding, given, risk_finding, sources_finding

from ...plots.scales import Linear, Log
from ..charts import Series, curve_chart
from ..content import Block, Figure, Heading, Paragraph
from ..results import Results
from .result_tables import figures_grid, result_grid

MOST_SOURCES, MOST_ERAW, MOST_BAND = 5, 5, 20


def _chart(results: Results, outcome: Outcome) -> Figure:
    table = outcome.tables["distribution"]
    shares, bounds = table["probability"], table.bounds("risk")
    if bounds:
        series = [Series("Lower bound", bounds[0], shares), Series("Upper bound", bounds[1], shares, "second")]
    else:
        series = [Series("Samples", table["risk"], shares)]
        series.append(Series("Point value", [outcome.summary["risk"]] * 2, (0, 1), "mark"))
    if results.p0 is not None:
        series.append(Series(f"Acceptable risk, {given(results.p0)}", [results.p0] * 2, (0, 1), "limit"))
    up = Linear("Chance that the risk is no higher", (0, 1), percent=True, pad=0)
    title = "The distribution of the risk" + ", with intervals at their midpoints" * ("mean_low" in outcome.summary)
    return curve_chart(title, Log(results.risk_title(), *(each.across for each in series)), up, series)


def blocks(results: Results, outcome: Outcome) -> list[Block]:
    summary, label = outcome.summary, results.causes.detail.equipment.label
    is_bounded = summary["method"] == "bounded"
    parts: list[Block] = [Paragraph(risk_finding(summary, results.p0), leads=True), _chart(results, outcome)]
    parts.append(figures_grid(outcome, ("mean", "p05", "p50", "p95")))
    if finding := sources_finding(outcome):
        table, without = outcome.tables["sources"], ["evppi"] * (results.p0 is None)
        table = table.take((-table["variance_share"]).argsort(kind="stable"))
        parts += [Heading("Where better data would help"), Paragraph(finding, leads=True)]
        parts += result_grid(
            outcome, "sources", MOST_SOURCES, "by variance share", table=table, label=label, without=without
        )
    parts += [
        Heading("Importance under uncertainty"),
        Paragraph(eraw_finding(outcome)),
    ]
    if not summary["eraw_equals_raw"]:
        order, without = ("by ERAW in the truncated logic", ["eraw_se"]) if is_bounded else ("by ERAW", [])
        parts += result_grid(outcome, "eraw", MOST_ERAW, order, title="Cause", label=label, without=without)
    if len(band := outcome.tables["fn_band"]) and (
        band.bounds("mean") or not results.causes.tables["end_states"].bounds("frequency")
    ):
        parts += [
            Heading("Uncertainty of the F-N curve"),
            *result_grid(outcome, "fn_band", MOST_BAND, "by consequence"),
        ]
    return parts
