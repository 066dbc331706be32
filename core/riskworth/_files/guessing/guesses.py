"""Spreadsheets in layouts that are not ours: finding their tables, and guessing what each column holds."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..._model import GATE_TYPES, SHEETS, Column
from ..._runtime import Job
from ..workbook.cells import as_text, is_number, parse_choice, squeezed
from ..workbook.grids import Grid, csv_grid, is_blank, workbook_grids
from ..workbook.headers import heading, is_ours_to_skip, sheet_for

_EVENTS, _GATES = SHEETS["events"].column, SHEETS["gates"].column
_PARENT = Column("parent", "Parent", "names", "The gate or gates that this row is an input of")
_ENDS = {key: Column(key, title, "text", "") for key, title in (("start", "From"), ("end", "To"))}

ROLES: dict[str, tuple[str, dict[str, Column]]] = {
    "nodes": ("Gates or events, one a row", {
        "name": _GATES["name"], "type": Column("type", "Type", "text", ""), "inputs": _GATES["inputs"],
        "parent": _PARENT, "k": _GATES["k"], **{k: c for k, c in _EVENTS.items() if k not in ("name", "type")},
    }),
    "edges": ("Gate and input, one pair a row", {
        "gate": Column("gate", "Gate", "text", ""), "inputs": Column("inputs", "Input", "inputs", ""),
    }),
    "flow": ("Block diagram: from and to", _ENDS),
    "cutsets": ("Cut sets, one a row", {"inputs": Column("inputs", "Events", "inputs", "")}),
    "measures": ("Importance measures of another program", SHEETS["measures"].column),
    "parameters": ("Parameters", SHEETS["parameters"].column),
    "skip": ("Leave this table out", {}),
}  # fmt: skip
"""What a table can be, with the columns that it can then have."""

_WORDS = {
    "parent": "parent", "parentgate": "parent", "parentid": "parent", "parentnode": "parent", "feeds": "parent",
    "node": "name", "nodeid": "name", "nodename": "name", "nodetype": "type", "from": "start", "source": "start",
    "fromnode": "start", "to": "end", "target": "end", "tonode": "end", "cutset": "cut", "cutsets": "cut",
    "mcs": "cut", "minimalcutset": "cut", "minimalcutsets": "cut", "events": "cut",
}  # fmt: skip


@dataclass(frozen=True)
class ColumnMapping:
    role: str
    header: int  # the number of the header row, or 0 for none
    columns: tuple[str, ...]  # a key of the role's columns for each of the table's, or "" to leave it out
    spaces: bool = False  # whether spaces part the names in a list


@dataclass
class SourceTable:
    """One table of a sheet, whose first column is `left` there."""

    grid: Grid
    title: str
    rows: dict[int, list[Any]]
    left: int = 0

    @property
    def width(self) -> int:
        return max(map(len, self.rows.values()), default=0)

    def column(self, position: int, header: int) -> list[str]:
        cells = [
            row[position] for number, row in list(self.rows.items())[:300] if number > header and position < len(row)
        ]
        return [as_text(cell) for cell in cells if not is_blank(cell)]

    def signature(self, header: int) -> str:
        """What a mapping is remembered by."""
        return (
            "|".join(squeezed(as_text(c)) for c in self.rows[header]) if header else f"{self.width} columns, no header"
        )


def gate_type(text: str) -> str:
    """The text if it is a vote such as 2/3; the type that it names; or empty."""
    if re.fullmatch(r"[0-9]+ ?(/|oo) ?[0-9]+", text, re.I):
        return text
    kind = {"*": "and", "&": "and", "+": "or", "|": "or", "series": "or", "parallel": "and"}.get(text.casefold())
    kind = kind or parse_choice(_GATES["type"], re.sub(r"[ _-]?gate$", "", text, flags=re.I))
    return kind if kind in GATE_TYPES else ""


def _word(cell: Any) -> str:
    """The column that a header cell names."""
    text = squeezed(as_text(cell))
    if re.fullmatch("(event|be)[0-9]+", text) or text in _WORDS:
        return _WORDS.get(text, "cut")
    known = next(filter(None, (heading(SHEETS[key], cell) for key in ("events", "gates", "measures"))), None)
    return known.column.key if known else ""


def _is_header(cells: list[Any]) -> bool:
    texts = [as_text(cell) for cell in cells if not is_blank(cell)]
    known = [word for word in map(_word, texts) if word]
    return not any(is_number(t) or gate_type(t) for t in texts) and (len(known) > 1 or known == ["cut"])


def _tables_in(grid: Grid) -> list[SourceTable]:
    """A later header row starts another table, and so does an empty column between two headers."""
    bands: list[dict[int, list[Any]]] = [{}]
    for number, cells in grid.rows.items():
        after_gap = number - 1 not in grid.rows or len(grid.rows[number - 1]) == 1 or len(bands[-1]) < 200
        if (
            after_gap
            and sum(len(row) > 1 for row in list(bands[-1].values())[:3] + list(bands[-1].values())[-2:])
            and _is_header(cells)
        ):
            titles = {
                n: bands[-1].pop(n) for n in [number - 1] if len(bands[-1].get(n, ())) == 1 and n - 1 not in grid.rows
            }
            bands.append(titles)
        bands[-1][number] = cells
    tables = []
    for band in bands:
        header = next((cells for cells in list(band.values())[:10] if _is_header(cells)), [])
        gaps = [
            position
            for position, cell in enumerate(header)
            if is_blank(cell) and _is_header(header[:position]) and _is_header(header[position:])
        ]
        gaps = [
            position
            for position in gaps
            if all(position >= len(row) or is_blank(row[position]) for row in band.values())
        ]
        for left, right in zip([0, *(position + 1 for position in gaps)], [*gaps, None], strict=True):
            part = Grid(grid.file, grid.title)
            for number, cells in band.items():
                part.put(number, cells[left:right])
            tables += [SourceTable(grid, grid.title, part.rows, left)] * bool(part.rows)
    for number, source in enumerate(tables if len(tables) > 1 else (), start=1):
        source.title += f", table {number}"
    return tables


def read_tables(paths: list[Path], job: Job) -> list[SourceTable]:
    grids: list[Grid] = []
    for path in paths:
        if path.suffix.lower() in (".xlsx", ".xlsm"):
            grids += workbook_grids(path, job, lambda title: not is_ours_to_skip(title))
        else:
            grids.append(csv_grid(path, lambda row: len(row) + 3 * _is_header(row) + 3 * any(map(gate_type, row))))
    return [source for grid in grids for source in _tables_in(grid)]


def _share(texts: list[str], test: Any) -> float:
    return sum(map(bool, map(test, texts))) / len(texts) if texts else 0.0


def _by_content(source: SourceTable) -> tuple[str, list[str]]:
    """For a table with no header."""
    columns = [source.column(position, 0) for position in range(source.width)]
    first = next((position for position, texts in enumerate(columns) if texts and _share(texts, is_number) < 0.5), 0)
    typed = next(
        (position for position, texts in enumerate(columns) if position > first and any(map(gate_type, texts))), None
    )
    numeric = [bool(texts) and _share(texts, is_number) > 0.9 for texts in columns]
    if typed is not None:
        rest = ["value" if numeric[position] else "inputs" for position in range(typed + 1, len(columns))]
        return "nodes", [*[""] * first, "name", *["description"] * (typed - first - 1), "type", *rest]
    if (
        sum(map(bool, columns)) in (2, 3)
        and any(numeric[first + 1 :])
        and len(set(columns[first])) == len(columns[first])
        and not any(re.search(r"[,;*&]", text) for text in columns[first])
    ):
        return "nodes", [
            "name" if position == first else "value" if numeric[position] else "description" * (position > first)
            for position in range(len(columns))
        ]
    return "cutsets", ["" if numeric[position] else "inputs" for position in range(len(columns))]


def guess(source: SourceTable, others: list[SourceTable]) -> ColumnMapping:
    header = next((number for number, cells in list(source.rows.items())[:30] if _is_header(cells)), 0)
    kinds = {
        as_text(row[position])
        for table in others
        for row in table.rows.values()
        for position in range(len(row))
        if any(gate_type(as_text(c)) for c in row[position + 1 : position + 3])
    }
    sheet = sheet_for(source.grid.title)
    if not header:
        role, keys = _by_content(source)
        role = (
            "skip"
            if (sheet and sheet.key not in ("events", "gates")) or (len(others) > 1 and role == "cutsets" and kinds)
            else role
        )
    else:
        titles = [*source.rows[header], *[None] * (source.width - len(source.rows[header]))]
        keys = [_word(cell) for cell in titles]
        if {"start", "end"} <= set(keys):
            role = "edges" if kinds else "flow"
            gates = max(
                ("start", "end"), key=lambda key: _share(source.column(keys.index(key), header), kinds.__contains__)
            )
            keys = [("gate" if key == gates else "inputs") if kinds and key in _ENDS else key for key in keys]
        elif {"raw", "fv", "rrw", "birnbaum"} & set(keys):
            role = "measures"
        elif "cut" in keys and "type" not in keys:
            role, keys = (
                "cutsets",
                [
                    "inputs"
                    if key in ("cut", "inputs") and _share(source.column(position, header), is_number) < 0.9
                    else ""
                    for position, key in enumerate(keys)
                ],
            )
        elif "name" not in keys and {"parent", "inputs"} <= set(keys):
            role, keys = "edges", ["gate" if key == "parent" else key for key in keys]
        else:
            role = "parameters" if sheet and sheet.key == "parameters" else "nodes"
            keys = ["inputs" if key == "cut" else key for key in keys]
        for position, key in enumerate(keys):
            if not key and position and keys[position - 1] == "inputs" and is_blank(titles[position]):
                keys[position] = "inputs"
            elif key != "inputs" and key in keys[:position]:
                keys[position] = {
                    "name": "type" if any(map(gate_type, source.column(position, header))) else "description"
                }.get(key, "")
    keys = [key if key in ROLES[role][1] else "" for key in keys]
    names = {as_text(cell).casefold() for table in others for row in table.rows.values() for cell in row[:1]}
    lists = [text for position, key in enumerate(keys) if key == "inputs" for text in source.column(position, header)]
    spaced = any(
        " " in text
        and not re.search(r"[,;*&]", text)
        and ((role == "cutsets" and keys.count("inputs") == 1) or text.casefold() not in names)
        for text in lists
    )
    return ColumnMapping(role, header, tuple(keys), spaced)
