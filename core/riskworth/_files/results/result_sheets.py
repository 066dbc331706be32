"""The result sheets of a workbook, with Excel's own charts."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._analysis import ANALYSES, Chart, Outcome, Table, about
from ..._model import ModelData
from ..workbook.book import Book
from .record import BOUNDED, model_record, outcome_record, title_of

COLOUR = "#0A7152"
SERIES = ("#0072B2", "#D55E00", "#009E73")
_NUMBER_FORMATS = {"number": "0.000E+00", "ratio": "#,##0.000", "share": "0.00%", "count": "#,##0"}


def _summary(book: Book, model: ModelData, outcomes: list[Outcome]) -> None:
    sheet, wrapped = book.sheet("Result - Summary", COLOUR), book.style(text_wrap=True, align="left")
    styles, row = [book.style(bold=True), wrapped, book.style(font_color="#586474")], 0
    for column, width in enumerate((24, 80, 70)):
        sheet.set_column(column, column, width)
    sections: list[tuple[str, list[Any]]] = [("Record", model_record(model))]
    for outcome in outcomes:
        lines = [(item.title, value, item.meaning) for item, value in outcome_record(outcome)]
        notes = [("Warning", warning) for warning in outcome.warnings]
        sections.append((title_of(outcome), [("Finding", outcome.finding), *lines, *notes]))
    for title, lines in sections:
        book.header(sheet, row, (title, " ", " "), COLOUR)
        for row, cells in enumerate(lines, start=row + 1):  # noqa: B020
            sheet.set_row(row, 15 * (len(str(cells[1])) // 85 + 1))
            book.row(sheet, row, cells, styles)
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
    gallery, drawn = book.sheet("Result - Charts", COLOUR), 0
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
            book.row(sheet, 0, [BOUNDED] * top, [book.style(bold=True, font_color="#B3261E")])
            columns = [about(key, name) for key in table.columns]
            styles = [
                book.style(num_format="@")
                if c.style == "text"
                else book.style(num_format=_NUMBER_FORMATS.get(c.style, "General"), align="right")
                for c in columns
            ]
            book.table(
                sheet, top, [c.title for c in columns], list(table.rows()), styles, COLOUR, [c.meaning for c in columns]
            )
            for wanted in () if structural else spec.charts:
                if chart := _chart(book, wanted, name, table, sheet.name, top):
                    gallery.insert_chart(1 + 20 * (drawn // 2), 10 * (drawn % 2), chart, {"x_offset": 10})
                    drawn += 1
    if not drawn:
        gallery.hide()
