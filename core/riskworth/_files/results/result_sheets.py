"""The result sheets of a workbook, with Excel's own charts."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..._analysis import ANALYSES, Chart, Outcome, Table, about
from ..._model import ModelData
from ..workbook.book import Book, Heading
from ..workbook.number_formats import BOUND_DIGITS, DIGITS, YES_NO, Shown, as_result, as_typed
from .record import BOUNDED, model_record, outcome_record, title_of

COLOUR = "#0A7152"
SERIES = ("#0072B2", "#D55E00", "#009E73")
CHART_ROWS, CHART_COLUMNS = 20, 10
"""The cells that each chart has to itself. Four make a page."""


def _show(key: str, style: str) -> Callable[[float], Shown]:
    is_bound = key.rpartition("_")[2] in ("lower", "upper")
    return partial(as_result, style=style, digits=BOUND_DIGITS if is_bound else DIGITS)


def _summary(book: Book, model: ModelData, outcomes: list[Outcome]) -> None:
    sheet, row = book.sheet("Result - Summary", COLOUR, (26, 70, 60)), 0
    sections: list[tuple[str, list[Any]]] = [("Record", [(line, as_typed) for line in model_record(model)])]
    for outcome in outcomes:
        keys = {about(key, outcome.analysis): key for key in outcome.summary if key not in outcome.options}
        lines: list[Any] = [(("Finding", outcome.finding), as_typed)]
        for item, value in outcome_record(outcome):
            is_given = keys.get(item, "p0") == "p0"
            lines.append(((item.title, value, item.meaning), as_typed if is_given else _show(keys[item], item.style)))
        sections.append((title_of(outcome), lines + [(("Warning", text), as_typed) for text in outcome.warnings]))
    for title, lines in sections:
        book.header(sheet, row, [*map(Heading, (title, " ", " "))], COLOUR)
        for row, (cells, show) in enumerate(lines, start=row + 1):  # noqa: B020
            book.record(sheet, row, cells, show)
        row += 2


def _chart(book: Book, spec: Chart, name: str, table: Table, sheet: str, top: int) -> Any:
    if any(table.bounds(key) for key in (spec.across, *spec.series)):
        if spec.kind != "bar" or len(spec.series) > 1:
            return None
        key = spec.series[0]
        spec = spec._replace(title=f"Bounds on {about(key, name).title}", series=(f"{key}_lower", f"{key}_upper"))
    keys, usable = list(table.columns), np.ones(len(table), bool)
    for key in (*spec.series, *([spec.across] if spec.kind != "bar" else [])):
        logarithmic = ("x" if key == spec.across else "y") in spec.logs
        usable &= np.isfinite(table[key]) & ((table[key] > 0) | (not logarithmic))
    # A chart takes one run of rows: the first that a log axis can show.
    first = int(np.argmax(usable))
    count = min(int(np.argmin([*usable[first:], False])), 15 if spec.kind == "bar" else 1000)
    if not count:
        return None
    kinds = {"bar": {"type": "bar"}, "dots": {"type": "scatter"}, "line": {"type": "scatter", "subtype": "straight"}}
    chart = book.book.add_chart(kinds[spec.kind])

    def cells(key: str) -> list[Any]:
        return [sheet, top + 1 + first, keys.index(key), top + first + count, keys.index(key)]

    for key, colour in zip(spec.series, SERIES, strict=False):
        marker = {"type": "circle", "size": 6, "fill": {"color": colour}, "border": {"none": True}}
        look: dict[str, Any] = {
            "bar": {"fill": {"color": colour}, "gap": 40},
            "dots": {"marker": marker},
            "line": {"line": {"color": colour}},
        }
        legend = [sheet, top, keys.index(key)]
        chart.add_series({"name": legend, "categories": cells(spec.across), "values": cells(key), **look[spec.kind]})
    value_title = about(spec.series[0], name).title if len(spec.series) == 1 else None
    axes: list[dict[str, Any]] = [{"name": about(spec.across, name).title}, {"name": value_title}]
    for axis, letter in zip(axes, "xy", strict=True):
        axis |= {"label_position": "low", "major_gridlines": {"visible": True, "line": {"color": "#E3E7EC"}}}
        axis |= (
            {"log_base": 10, "num_format": "0E+00", "crossing": "min"}
            if letter in spec.logs
            else {"num_format": "General"}
        )
    if spec.kind == "bar":
        axes = [axes[1], {"reverse": True, "label_position": "low", "crossing": "max"}]
    chart.set_x_axis(axes[0])
    chart.set_y_axis(axes[1])
    chart.set_title({"name": spec.title + " (bounded)" * bool(top), "name_font": {"size": 12}})
    chart.set_legend({"position": "bottom"} if len(spec.series) > 1 else {"none": True})
    chart.set_size({"width": 620, "height": 380})
    return chart


def add_results(book: Book, model: ModelData, outcomes: list[Outcome]) -> None:
    _summary(book, model, outcomes)
    gallery, drawn = book.sheet("Result - Charts", COLOUR, [8.43] * 2 * CHART_COLUMNS), 0
    gallery.hide_gridlines(2)
    for outcome in outcomes:
        structural = outcome.summary.get("structural")
        for name, table in outcome.tables.items():
            top = int(outcome.summary.get("method") == "bounded" or any(map(table.bounds, table.columns)))
            if not len(table) or (structural and len(outcomes) > 1 and name != "importance"):
                continue
            spec = ANALYSES[outcome.analysis].tables[name]
            sheet = book.sheet(
                f"Result - {'Structural' if structural and name == 'importance' else spec.title}", COLOUR
            )
            headings = [
                Heading(c.title, c.meaning, None if c.style == "text" else _show(key, c.style), YES_NO)
                for key, c in ((key, about(key, name)) for key in table.columns)
            ]
            book.table(sheet, headings, list(table.rows()), COLOUR, BOUNDED * top)
            for wanted in () if structural else spec.charts:
                if chart := _chart(book, wanted, name, table, sheet.name, top):
                    corner = CHART_ROWS * (drawn // 2), CHART_COLUMNS * (drawn % 2)
                    gallery.insert_chart(*corner, chart, {"x_offset": 10, "y_offset": 10})
                    drawn += 1
    gallery.set_h_pagebreaks([CHART_ROWS * first // 2 for first in range(4, drawn, 4)])
    if not drawn:
        gallery.hide()
