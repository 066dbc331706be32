"""An analysis's tables and figures, as the report gives them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from riskworth._analysis import (
    ANALYSES,
    UNDECIDED,
    About,
    Outcome,
    Table,
    about,
    bounded_cell,
    cell,
    findings,
    table_cell,
)

from ..content import Block, Grid, Paragraph

_IN_RISK_UNIT = {
    "frequency", "frequency_at_least", "criterion", "risk", "individual", "interaction", "total", "probability",
    "mean", "p05", "p50", "p95", "peak", "rare_event", "mcub", "mcub_by_sequence", "mean_se", "mean_low", "mean_high",
}  # fmt: skip


def _is_filled(table: Table, key: str) -> bool:
    return any(each is UNDECIDED or (each is not None and each == each and each != "") for each in table[key].tolist())


def _meaning(item: About) -> str:
    """A flag is described by what holds when it is set, which beside a "no" would read as a claim."""
    return f"“Yes” means: {item.meaning}" if item.style == "flag" else item.meaning


def first_rows(shown: int, count: int, order: str) -> str:
    """Empty if all are shown."""
    return f"The first {shown:,} of {count:,}, {order}. " * (count > shown)


def result_grid(
    outcome: Outcome,
    name: str,
    most: int,
    order: str,
    *,
    table: Table | None = None,
    title: str = "",
    label: Callable[[str], str] = str,
    without: Sequence[str] = (),
    remark: str = "",
) -> list[Block]:
    """The columns that the analysis declares for the report, and what they mean. `order` says how the rows are sorted;
    `table` stands in for the outcome's own, and `title` heads the names."""
    whole = outcome.tables[name] if table is None else table
    if not len(whole):
        return []
    shown, unit = whole.take(slice(most)), findings.unit_text(outcome.summary)
    declared = ANALYSES[outcome.analysis].tables[name].report.split()
    columns = {key: about(key, name) for key in declared if key not in without and _is_filled(shown, key)}
    if len(columns) < 2:
        return []
    titles = [column.title + unit * (key in _IN_RISK_UNIT) for key, column in columns.items()]
    rows = [
        [
            label(shown[key][row]) if key == "name" else table_cell(shown, key, row, c.style)
            for key, c in columns.items()
        ]
        for row in range(len(shown))
    ]
    numeric = frozenset(place for place, column in enumerate(columns.values()) if column.style not in ("text", "flag"))
    meanings = " ".join(
        f"{column.title}: {_meaning(column)}."
        for key, column in columns.items()
        if column.style != "text" or key in ("significance", "risc")
    )
    note = f"{first_rows(len(shown), len(whole), order)}{meanings} {remark}".strip()
    return [Grid([title or titles[0], *titles[1:]], rows, numeric), Paragraph(note, "note")]


def figures_grid(outcome: Outcome, keys: Sequence[str], titles: Mapping[str, str] | None = None) -> Grid:
    """Of the summary, with bounds in place of what they bound. What is undefined is left out."""
    summary, rows = outcome.summary, []
    for key in (key for key in keys if summary.get(key) is not None and summary[key] == summary[key]):
        item = about(key, outcome.analysis)
        text = cell(summary[key], item.style)
        if f"{key}_lower" in summary:
            text = bounded_cell(summary[f"{key}_lower"], summary[f"{key}_upper"], item.style)
        if outcome.analysis == "timeline" and key in ("mean", "mean_frequency"):  # their SIL bands stand beside them
            text = findings.judged_range(*findings.ends_of(summary, key), *findings.SIL_EDGES)
        unit = findings.unit_text(summary) * (key in _IN_RISK_UNIT)
        rows.append([(titles or {}).get(key, item.title), text + unit, _meaning(item)])
    return Grid(("Figure", "Result", "Meaning"), rows, frozenset({1}))
