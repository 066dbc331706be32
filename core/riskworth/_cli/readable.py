"""The short report that is printed without --json."""

from __future__ import annotations

import textwrap

from .._analysis import ANALYSES, BOUNDS_NOTE, Outcome, Table, about, table_cell

ROWS = 15


def table_lines(name: str, title: str, table: Table, rest: str = "--json or --out gives all") -> list[str]:
    columns = []
    for key in table.shown_keys():
        column = about(key, name)
        texts = [column.title, *(table_cell(table, key, row, column.style) for row in range(min(len(table), ROWS)))]
        width = max(map(len, texts))
        columns.append([text.ljust(width) if column.style == "text" else text.rjust(width) for text in texts])
    title += f" (first {ROWS} of {len(table):,}; {rest})" if len(table) > ROWS else ""
    return ["", title, *("  " + "  ".join(row).rstrip() for row in zip(*columns, strict=True))]


def _summary_lines(outcome: Outcome, keys: list[str]) -> list[str]:
    figures = Table({key: [value] for key, value in outcome.summary.items()})
    items = {key: about(key, outcome.analysis) for key in keys}
    width = max(len(item.title) for item in items.values())
    return [f"  {item.title.ljust(width)}  {table_cell(figures, key, 0, item.style)}" for key, item in items.items()]


def readable(outcome: Outcome) -> str:
    lines = textwrap.wrap(outcome.finding, 110, break_on_hyphens=False)
    if "method" in outcome.summary:
        bounded = outcome.summary["method"] == "bounded"
        lines.append(f"Method: bounded. {BOUNDS_NOTE}" if bounded else "Method: exact.")
    if keys := ANALYSES[outcome.analysis].brief.split():
        lines += ["", *_summary_lines(outcome, keys)]
    for name, table in outcome.tables.items():
        spec = ANALYSES[outcome.analysis].tables[name]
        if name == "curve" and outcome.options["at"]:
            lines += table_lines(name, spec.title, table.only("name", "risk", "frequency"))
        elif spec.brief and len(table):
            lines += table_lines(name, spec.title, table.only(*spec.brief.split()))
    if outcome.warnings:
        lines += ["", *(f"Warning: {warning}" for warning in outcome.warnings)]
    return "\n".join(lines)
