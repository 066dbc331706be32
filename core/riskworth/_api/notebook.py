"""Models and results as HTML, which a notebook shows. Users' text stays text."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

from .._analysis import ANALYSES, Outcome, about, cell, table_cell
from .._files import cell_text, outcome_record, title_of
from .._model import ALL_SHEETS, ModelData

_ROWS = 10


def _text(text: str) -> str:
    return escape(text).replace("$", "<span>$</span>")  # or a notebook would take what lies between two for a formula


def _table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]], count: int = 0) -> str:
    def line(tag: str, texts: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{_text(text)}</{tag}>" for text in texts) + "</tr>"

    caption = _text(title) + f" (first {_ROWS} of {count:,})" * (count > _ROWS)
    body = "".join(line("td", row) for row in rows)
    return f"<p><b>{caption}</b></p><table><thead>{line('th', header)}</thead><tbody>{body}</tbody></table>"


def model_html(model: ModelData) -> str:
    tables = []
    for key, sheet in ALL_SHEETS.items():
        rows = model.sheet(key)
        filled = [c for c in sheet.columns if any(getattr(row, c.key) != getattr(sheet.blank, c.key) for row in rows)]
        if filled:
            texts = ([cell_text(column, getattr(row, column.key)) for column in filled] for row in rows[:_ROWS])
            tables.append(_table(sheet.title, [column.title for column in filled], texts, len(rows)))
    return f"<div>{''.join(tables) or '<p>An empty model</p>'}</div>"


def result_html(outcome: Outcome) -> str:
    summary = [(item.title, cell(value, item.style)) for item, value in outcome_record(outcome)]
    parts = [f"<p>{_text(outcome.finding)}</p>", *(f"<p>Warning: {_text(text)}</p>" for text in outcome.warnings)]
    parts.append(_table(title_of(outcome), ("Item", "Result"), summary))
    for name, spec in ANALYSES[outcome.analysis].tables.items():
        if spec.brief and len(outcome.tables[name]):
            table = outcome.tables[name].only(*spec.brief.split())
            columns = {key: about(key, name) for key in table.shown_keys()}
            rows = range(min(len(table), _ROWS))
            texts = ([table_cell(table, key, row, column.style) for key, column in columns.items()] for row in rows)
            parts.append(_table(spec.title, [column.title for column in columns.values()], texts, len(table)))
    return f"<div>{''.join(parts)}</div>"
