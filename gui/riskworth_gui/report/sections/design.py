"""The design to build, and what else the money could buy."""

from __future__ import annotations

import numpy as np

from riskworth._analysis import Outcome, given

from ...plots.scales import Linear, fitting
from ..charts import Series, curve_chart
from ..content import Block, Figure, Heading, Paragraph
from ..results import Results
from .model_tables import BARE_VALUES, sheet_grid
from .result_tables import result_grid

MOST_DESIGNS = 6


def _chart(results: Results, outcome: Outcome) -> Figure:
    front = outcome.tables["front"]
    costs, bounds = front["cost"], front.bounds("risk")
    if bounds:
        series = [Series("At least", costs, bounds[0]), Series("At most", costs, bounds[1], "second")]
    else:
        series = [Series("A design", costs, front["risk"], "dots")]
    if results.p0 is not None:
        series.append(Series(f"Acceptable risk, {given(results.p0)}", costs[[0, -1]], [results.p0] * 2, "limit"))
    is_proved = outcome.detail.is_complete and not bounds
    title = "The least risk for each cost" if is_proved else "The best designs that were found"
    return curve_chart(
        title, Linear("Cost", costs), fitting(results.risk_title(), *(each.up for each in series)), series
    )


def _designs(outcome: Outcome) -> list[Block]:
    """The chosen one, and others spread along the front."""
    front, chosen = outcome.tables["front"], outcome.detail.chosen
    spread = np.linspace(0, len(front) - 1, min(len(front), MOST_DESIGNS - 1)).round().astype(int).tolist()
    rows = sorted({*spread, *([] if chosen is None else [chosen])})
    mark = "" if chosen is None else front["name"][chosen]
    grid = result_grid(
        outcome,
        "front",
        len(rows),
        "",
        table=front.take(np.array(rows, int)),
        label=lambda name: name + " (chosen)" * (name == mark),
        without=["weight"] * (not front["weight"].any()),
        remark="That comes from samples of its own, and so has their error." * bool((front["p_meets"] >= 0).any()),
    )
    text = f"{len(rows)} of the chart's {len(front):,} designs, which are numbered by rising cost:"
    return [Paragraph(text, leads=True), *grid] if len(rows) < len(front) else grid


def blocks(results: Results, outcome: Outcome) -> list[Block]:
    parts: list[Block] = [Paragraph(outcome.finding, leads=True)]
    if len(front := outcome.tables["front"]):
        parts += [*([_chart(results, outcome)] if len(front) > 1 else []), *_designs(outcome)]
    note = f"A design takes one option of each choice. {BARE_VALUES}"
    return [*parts, Heading("The options"), *sheet_grid(results, "options"), Paragraph(note, "note")]
