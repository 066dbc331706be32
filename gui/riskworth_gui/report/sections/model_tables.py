"""The model's own cells and sheets, as the report gives them: with every digit that was entered."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

from riskworth._analysis import number
from riskworth._files import cell_text
from riskworth._model import SHEETS, Column

from ..content import Block, Grid, Paragraph
from ..results import Results

MOST_ROWS = 300
BARE_VALUES = (
    "A Factor multiplies the target's value, and a Value replaces it. With no unit, a failure rate is per hour, a time "
    "is in hours, and an initiator's frequency is in the unit of the risk."
)
IN_THE_FILE = "in the model file with this report's fingerprint"


def entered(column: Column, content: Any) -> str:
    """A bare time gets its unit."""
    if isinstance(content, bool) and column.kind == "flag":
        return "yes" if content else "no"
    if isinstance(content, float):
        return exact(content) + f" {column.unit}" * bool(column.unit)
    return cell_text(column, content)


def exact(value: float) -> str:
    if value.is_integer() and abs(value) < 1e9:
        return f"{value:,.0f}"
    digits = len(f"{value:.11e}".partition("e")[0].replace(".", "").strip("-0"))
    return number(value, max(digits, 7 if 1 <= abs(value) < 1e6 else 1))


def limited(results: Results, rows: Sequence[Any]) -> Sequence[Any]:
    return rows if results.choices.whole else rows[:MOST_ROWS]


def rest_note(shown: int, count: int, by_importance: bool = False) -> list[Block]:
    which = f"{shown:,} most important" if by_importance else f"first {shown:,}"
    text = f"These are the {which} of {count:,}. The others are not in this report; they are {IN_THE_FILE}."
    return [Paragraph(text, "warning")] * (count > shown)


def without_empty_columns(titles: Sequence[str], rows: Sequence[Sequence[str]], numeric: Collection[str] = ()) -> Grid:
    used = [place for place in range(len(titles)) if any(row[place] for row in rows)]
    right = frozenset(now for now, place in enumerate(used) if titles[place] in numeric)
    return Grid([titles[place] for place in used], [[row[place] for place in used] for row in rows], right)


def sheet_grid(results: Results, key: str, rows: Sequence[Any] | None = None, without: str = "") -> list[Block]:
    every = results.model.sheet(key) if rows is None else rows
    shown, columns = limited(results, every), [column for column in SHEETS[key].columns if column.key != without]
    cells = [[entered(column, getattr(row, column.key)) for column in columns] for row in shown]
    numeric = [column.title for column in columns if column.kind in ("number", "integer")]
    return [
        without_empty_columns([column.title for column in columns], cells, numeric),
        *rest_note(len(shown), len(every)),
    ]
