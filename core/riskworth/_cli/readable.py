"""The short report that is printed without --json."""

from __future__ import annotations

import textwrap

from .._analysis.columns import BOUNDS_NOTE, TABLES, about
from .._analysis.result import Outcome, Table
from .._analysis.text import table_cell

ROWS = 15
SHOWN = {
    "importance": ("name", "p", "birnbaum", "fv", "raw", "rrw", "dw", "significance"),
    "components": ("name", "fv", "raw", "raw_ccf", "significance", "risc"),
    "systems": ("name", "fv", "raw", "group_fv", "group_raw", "significance"),
    "parameters": ("name", "value", "elasticity"),
    "sequences": ("name", "initiator", "end_state", "frequency"),
    "end_states": ("name", "consequence", "frequency", "frequency_at_least"),
    "eraw": ("name", "raw", "eraw", "eraw_se", "eraw_updated", "rank_shift"),
    "ranking": ("name", "rank", "point", "rank_p05", "rank_p95"),
    "effects": ("name", "individual", "interaction", "total", "total_share"),
    "terms": ("name", "effect", "share"),
    "sweep": ("error_factor", "delta", "interaction_share", "largest_share", "leader"),
    "cutsets": ("name", "probability", "share"),
    "orders": ("order", "count"),
    "fn_band": ("name", "consequence", "mean", "p05", "p95"),
    "evidence": ("name", "failures", "prior_mean", "posterior_mean", "upper_95"),
}


def _lines(name: str, table: Table) -> list[str]:
    columns = []
    for key in table.shown_keys():
        column = about(key, name)
        texts = [column.title, *(table_cell(table, key, row, column.style) for row in range(min(len(table), ROWS)))]
        width = max(map(len, texts))
        columns.append([text.ljust(width) if column.style == "text" else text.rjust(width) for text in texts])
    title = TABLES[name] + (
        f" (first {ROWS} of {len(table):,}; --json or --out gives all)" if len(table) > ROWS else ""
    )
    return ["", title, *("  " + "  ".join(row).rstrip() for row in zip(*columns, strict=True))]


def readable(outcome: Outcome) -> str:
    lines = textwrap.wrap(outcome.finding, 110, break_on_hyphens=False)
    if "method" in outcome.summary:
        bounded = outcome.summary["method"] == "bounded"
        lines.append(f"Method: bounded. {BOUNDS_NOTE}" if bounded else "Method: exact.")
    for name, table in outcome.tables.items():
        if name in SHOWN and len(table):
            lines += _lines(name, table.only(*SHOWN[name]))
    if outcome.warnings:
        lines += ["", *(f"Warning: {warning}" for warning in outcome.warnings)]
    return "\n".join(lines)
