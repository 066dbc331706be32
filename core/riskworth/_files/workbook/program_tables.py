"""A model from tables that a program holds: DataFrames, lists of dicts, or dicts of columns."""

from __future__ import annotations

import math
import numbers
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from ..._model import ALL_SHEETS, SETTINGS, ModelData, ModelError, Problem
from ..collector import Collector
from .cells import Unreadable, parse_cell, squeezed
from .grids import Grid
from .headers import is_ours_to_skip, sheet_for
from .settings_read import SETTING_HEADERS
from .sheets_read import read_grids
from .typed_numbers import CellError, Habits


def as_cell(value: Any) -> Any:
    """As a sheet would hold it. NaN and pandas' NA are an empty cell."""
    if isinstance(value, np.ndarray) and not value.ndim:
        value = value[()]
    if isinstance(value, np.timedelta64 | np.datetime64):
        return Unreadable("the cell holds a date or a span of time; give hours, or text such as '2 days'")
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, numbers.Real | Decimal):
        try:
            number = float(value)
        except OverflowError:
            return Unreadable("this number is too large; correct it")
        return None if math.isnan(number) else number if math.isfinite(number) else str(number)
    if type(value).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(value, Iterable) and not isinstance(value, Mapping | bytes):
        items = tuple(map(as_cell, sorted(value, key=str) if isinstance(value, set | frozenset) else value))
        if None in items:
            return Unreadable("an item of this list is None or NaN; fill it in or remove it")
        if not any(isinstance(item, tuple | Unreadable) for item in items):
            return items or None
    return Unreadable(
        f"the cell holds a {type(value).__name__}; give a number, text, true or false, or a list of names"
    )


def _is_column(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _titles_and_rows(title: str, table: Any) -> tuple[list[Any], list[Iterable[Any]]]:
    if hasattr(table, "itertuples"):
        levels = [name for name in table.index.names if name is not None and name not in table.columns]
        frame = table.reset_index(levels) if levels else table
        return list(frame.columns), list(frame.itertuples(index=False, name=None))
    if isinstance(table, Mapping) and all(map(_is_column, table.values())):
        columns = [list(column) for column in table.values()]
        if len({tuple(column.index) for column in table.values() if hasattr(column, "iloc")}) > 1:
            raise ModelError(
                [Problem("its Series differ in their index; join them in a DataFrame", place=f"table {title}")]
            )
        if len(set(map(len, columns))) > 1:
            raise ModelError(
                [Problem("its columns differ in length; fill the short ones with None", place=f"table {title}")]
            )
        return list(table), list(zip(*columns, strict=True))
    if isinstance(table, Mapping) and sheet_for(title) is SETTINGS:
        return ["Setting", "Value"], list(table.items())
    records: list[Any] = list(table) if _is_column(table) else [None]
    if not all(isinstance(record, Mapping) for record in records):
        cure = "give a DataFrame, a list with a dict for each row, or a dict with a list for each column"
        raise ModelError([Problem(f"this is not a table; {cure}", place=f"table {title}")])
    titles = list(dict.fromkeys(key for record in records for key in record))
    return titles, [[record.get(key) for key in titles] for record in records]


def _grid(title: str, table: Any) -> Grid:
    if sheet_for(title) is None:
        known = ", ".join(sheet.title for sheet in ALL_SHEETS.values())
        raise ModelError([Problem(f"a model has no such table; use one of {known}", place=f"table {title}")])
    titles, rows = _titles_and_rows(title, table)
    if sheet_for(title) is SETTINGS and not any(squeezed(str(first)) in SETTING_HEADERS for first in titles[:1]):
        if len(rows) > 1:
            cure = "give a dict of settings, or the columns Setting and Value"
            raise ModelError([Problem(f"it has several rows and no column Setting; {cure}", place=f"table {title}")])
        titles, rows = ["Setting", "Value"], [pair for row in rows for pair in zip(titles, row, strict=True)]
    grid = Grid("", title, titles=list(map(str, titles)))
    for number, row in enumerate(rows, start=1):
        if number == 1:
            grid.put(0, list(map(str, titles)))
        grid.put(number, list(map(as_cell, row)))
    return grid


def read_program_tables(tables: Mapping[str, Any]) -> ModelData:
    """Cells are read as a workbook's are. Rows count from 1."""
    if not isinstance(tables, Mapping):
        raise ModelError('the tables need their names; give a dict such as {"Events": events, "Gates": gates}')
    out = Collector()
    read_grids([_grid(str(title), table) for title, table in tables.items() if not is_ours_to_skip(str(title))], out)
    return out.finished("")


def read_program_values(model: ModelData, values: Mapping[str, Any]) -> dict[str, Any]:
    """Each as the Value cell of this model that it would be."""
    if not hasattr(values, "keys"):
        raise ModelError('the values need their names; give a dict such as {"PUMP-A": 2e-3}')
    habits, contents = Habits(parameters=model.parameter), {}
    for name, value in dict(values).items():
        try:
            contents[str(name)] = parse_cell(ALL_SHEETS["events"].column["value"], as_cell(value), habits)
            if contents[str(name)] is None:
                raise CellError("the Value is empty; give a number, true or false, or an expression")
        except CellError as error:
            raise ModelError([Problem(f"'{name}': {error}", name=str(name))]) from None
    return contents
