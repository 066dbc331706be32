"""Charts that several pages draw."""

from __future__ import annotations

import numpy as np

from riskworth._analysis.columns import about
from riskworth._analysis.result import Table
from riskworth._analysis.text import cell

from ..plots.plot import Plot
from ..plots.scales import Linear, Log, Names, fitting
from ..theme import theme

MOST_BARS = 300
SYMBOLS = {"high": "d", "significant": "s", "low": "o"}


def read_out(table: Table, row: int, *keys: str, name: str = "") -> str:
    """Some of a row's values, for a hover."""
    lines = [
        f"{about(key, name).title}: {cell(table[key][row], about(key, name).style)}"
        for key in keys
        if key in table.columns
    ]
    described = table["description"][row] if "description" in table.columns else ""
    return "\n".join([described, *lines]).strip()


def ranked_bars(plot: Plot, table: Table, key: str, name: str = "importance") -> None:
    """The rows by one column, largest first, coloured by category where they have one."""
    title = about(key, name).title
    values = np.asarray(table[key], float)
    order = np.argsort(-(np.abs(values) if key == "elasticity" else values), kind="stable")
    table = table.take(order[~np.isnan(values[order])][:MOST_BARS])
    if not len(table):
        plot.blank(f"Ranked by {title}", f"No row has a {title}.")
        return
    values = np.asarray(table[key], float)
    shares = key in ("fv", "elasticity", "dim_uniform", "dim_proportional")
    scale = Linear(title, values, 0.0) if shares else fitting(title, values[:40])
    if isinstance(scale, Log):
        scale = Log(f"{title} (log scale)", values, decades=10)
    plot.begin(
        f"Ranked by {title}" + f" (first {MOST_BARS})" * (len(table) == MOST_BARS), scale, Names(table["name"].tolist())
    )
    start = scale.value(scale.span[0]) if isinstance(scale, Log) else 0.0
    if "significance" in table.columns:
        for category in SYMBOLS:
            rows = np.flatnonzero(table["significance"] == category)
            plot.bars(start, values[rows], theme.colours.category(category), category, rows=rows)
    else:
        plot.bars(start, values, theme.colours.nth(0))
    plot.row_spots(lambda row: read_out(table, row, *dict.fromkeys((key, "p", "fv", "raw")), name=name))
