"""Charts that several pages draw."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from PySide6.QtGui import QColor

from riskworth._analysis import Outcome, Table, about, levels, table_cell

from ..document.document import NODES
from ..plots.plot import Plot
from ..plots.scales import Linear, Log, Names, fitting
from ..widgets.theme import theme

MOST_BARS = 200
UNSETTLED_PLOT = "The result is bounded, so this cannot be drawn. The table has the bounds."
SYMBOLS = {"high": "d", "significant": "s", "low": "o", "undecided": "t"}
_CLASSES = {"high": "highly significant", "significant": "significant", "low": "low", "undecided": "undecided"}


def read_out(table: Table, row: int, *keys: str, name: str = "") -> str:
    """Some of a row's values, for a hover."""
    lines = [
        f"{about(key, name).title}: {table_cell(table, key, row, about(key, name).style)}"
        for key in keys
        if key in table.columns
    ]
    return "\n".join(lines)


def bar_ends(table: Table, key: str) -> tuple[np.ndarray, np.ndarray]:
    """From 0 to each value; or, where only bounds are known, from one to the other."""
    return table.bounds(key) or (np.zeros(len(table)), table[key])


def _bound_bars(plot: Plot, table: Table, key: str, name: str) -> None:
    """Each row's range, which is no ranking where ranges overlap."""
    title, (low, high) = about(key, name).title, bar_ends(table, key)
    table = table.take(np.lexsort((-high, -low))[: min(MOST_BARS, int((~np.isnan(low)).sum()))])
    if not len(table):
        plot.blank(f"Bounds on {title}", f"No row has a {title}.")
        return
    low, high = bar_ends(table, key)
    scale = (Linear if (low < 0).any() else fitting)(title, low[:40], high[:40])
    plot.begin(f"Bounds on {title}", scale, Names(table["name"].tolist()))
    low, high = (np.clip(end, scale.value(scale.span[0]), scale.value(scale.span[1])) for end in (low, high))
    categories = table.columns.get("significance", np.full(len(table), ""))
    for category in (*SYMBOLS, ""):
        rows = np.flatnonzero(categories == category)
        colour = theme.colours.category(category) if category else theme.colours.nth(0)
        plot.bars(low[rows], high[rows], colour, category, rows=rows)
        plot.points(low[rows], rows, colour, size=6)
    plot.row_spots(lambda row: read_out(table, row, *dict.fromkeys((key, "p", "fv", "raw")), name=name))


def ranked_bars(plot: Plot, table: Table, key: str, name: str = "importance", remark: str = "") -> None:
    """The rows by one column, largest first, coloured by category where they have one."""
    if table.bounds(key):
        _bound_bars(plot, table, key, name)
        return
    title = about(key, name).title
    values = np.asarray(table[key], float)
    order = np.argsort(-levels(np.abs(values) if key == "elasticity" else values), kind="stable")
    table = table.take(order[~np.isnan(values[order])][:MOST_BARS])
    if not len(table):
        plot.blank(f"Ranked by {title}", f"No row has a {title}.")
        return
    values = np.asarray(table[key], float)
    shares = key in ("fv", "elasticity", "dim_uniform", "dim_proportional")
    heading = "Share of the risk that goes if it is prevented (FV)" if key == "fv" else plot.words.with_unit(title, key)
    scale = Linear(heading, values, 0.0, percent=key == "fv") if shares else fitting(heading, values[:40])
    if isinstance(scale, Log):
        scale = Log(f"{heading}, log scale", values, decades=10)
    remarks = ", ".join(filter(None, (f"first {MOST_BARS}" * (len(table) == MOST_BARS), remark)))
    plot.begin(f"Ranked by {title}" + f" ({remarks})" * bool(remarks), scale, Names(table["name"].tolist()))
    start = scale.value(scale.span[0]) if isinstance(scale, Log) else 0.0
    if "significance" in table.columns:
        for category in SYMBOLS:
            rows = np.flatnonzero(table["significance"] == category)
            plot.bars(start, values[rows], theme.colours.category(category), _CLASSES[category], rows=rows)
    else:
        plot.bars(start, values, theme.colours.nth(0))
    plot.row_spots(lambda row: read_out(table, row, *dict.fromkeys((key, "p", "fv", "raw")), name=name))


def cdf(values: np.ndarray, points: int = 400) -> tuple[np.ndarray, np.ndarray]:
    """Enough of the samples' distribution to draw, leaving out the outermost thousandth on each side."""
    ordered = np.sort(values[~np.isnan(values)])
    shares = np.linspace(0.001, 0.999, points)
    return (ordered[(shares * len(ordered)).astype(int)] if len(ordered) else shares * np.nan), shares


def pair_map(
    plot: Plot,
    title: str,
    names: list[str],
    values: np.ndarray,
    keys: tuple[str, ...],
    explain: Callable[[str, str], str],
) -> None:
    """A heat map of pairs. `values` run from −1 to 1, and `keys` name the colours of −1, 0 and 1. Columns go by the
    rows' numbers."""
    if len(names) < 2:
        plot.blank(title, "It takes two events.")
        return
    colours = theme.colours
    stops = [QColor(colour) for colour in (colours.nth(0), colours.stripe, colours.nth(4))]
    channels = np.array([(stop.red(), stop.green(), stop.blue()) for stop in stops]).T
    image = np.stack([np.interp(np.nan_to_num(values), (-1, 0, 1), channel) for channel in channels], axis=-1)
    edge = QColor(colours.border)
    image[np.eye(len(names), dtype=bool)] = edge.red(), edge.green(), edge.blue()
    numbers = Names([str(index + 1) for index in range(len(names))], "Column, by its row's number")
    plot.begin(title, numbers, Names(names, marks=range(1, len(names) + 1)))
    plot.heat(image, lambda a, b: "" if a == b else explain(names[a], names[b]))
    for text, stop in zip(keys, stops, strict=True):
        plot.key(text, stop, "box")


def factor_kind(outcome: Outcome) -> str:
    """What a change's factors are in the document's selection."""
    return {"component": "components", "system": "systems"}.get(outcome.options["by"], NODES)
