"""The one shape that every analysis returns."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .columns import BOUNDS


class _Undecided:
    """A rank or a yes-or-no verdict that the bounds do not settle. People read the word; programs get null."""

    def __bool__(self) -> bool:
        return False

    def __repr__(self) -> str:
        return "undecided"

    def __reduce__(self) -> str:
        return "UNDECIDED"  # a copy is the same object


UNDECIDED = _Undecided()


class Table:
    """Named columns of one length. Undefined is NaN or None. A bounded column has `_lower` and `_upper` beside it."""

    def __init__(self, columns: Mapping[str, Any]) -> None:
        self.columns = {key: _array(values) for key, values in columns.items()}

    @classmethod
    def of_rows(cls, keys: Sequence[str], rows: Sequence[Sequence[Any]]) -> Table:
        return cls({key: [row[index] for row in rows] for index, key in enumerate(keys)})

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def __getitem__(self, key: str) -> np.ndarray:
        return self.columns[key]

    def take(self, rows: Any) -> Table:
        return Table({key: values[rows] for key, values in self.columns.items()})

    def only(self, *keys: str) -> Table:
        """These columns, with their bounds."""
        wanted = (key + ending for key in keys for ending in ("", *BOUNDS))
        return Table({key: self.columns[key] for key in wanted if key in self.columns})

    def bounds(self, key: str) -> tuple[np.ndarray, np.ndarray] | None:
        return (self[f"{key}_lower"], self[f"{key}_upper"]) if f"{key}_lower" in self.columns else None

    def known(self, key: str) -> np.ndarray:
        """The column, with NaN where its bounds leave the first three digits open."""
        bounds = self.bounds(key)
        return np.where(np.isclose(*bounds, rtol=1e-3, atol=0), bounds[0], np.nan) if bounds else self[key]

    def shown_keys(self) -> list[str]:
        """The columns for people, who read bounds in place of the value that they bound."""
        return [key for key in self.columns if not (key.endswith(tuple(BOUNDS)) and key[:-6] in self.columns)]

    def rows(self) -> Iterator[tuple[Any, ...]]:
        return zip(*(values.tolist() for values in self.columns.values()), strict=True)


def _array(values: Any) -> np.ndarray:
    if isinstance(values, np.ndarray):
        return values + 0.0 if values.dtype.kind == "f" else values  # no negative zeros
    if values and all(isinstance(value, float) for value in values):
        return np.array(values, float) + 0.0
    array = np.empty(len(values), object)
    array[:] = [v if type(v) is str or not isinstance(v, np.generic) else v.item() for v in values]
    return array


def plain(value: Any) -> Any:
    """As JSON holds it: infinite is "inf", undefined and undecided are null."""
    if value is UNDECIDED:
        return None
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else "inf" if value > 0 else "-inf"
    return value


@dataclass
class Outcome:
    """`finding` says what was found in plain words, `options` how it was asked for, and `detail` is for the plots."""

    analysis: str
    summary: dict[str, Any]
    tables: dict[str, Table]
    warnings: list[str]
    finding: str = ""
    options: dict[str, Any] = field(default_factory=dict)
    detail: Any = None

    def to_json(self) -> str:
        """Strict JSON in ASCII, one row a line."""
        encode = json.JSONEncoder(allow_nan=False).encode
        tables = []
        for name, table in self.tables.items():
            keys = list(table.columns)
            columns = [_plain_column(values) for values in table.columns.values()]
            rows = ",".join("\n   " + encode(dict(zip(keys, row, strict=True))) for row in zip(*columns, strict=True))
            tables.append(f'\n  "{name}": [{rows}]')
        summary = encode({key: plain(value) for key, value in self.summary.items()})
        return f'{{"summary": {summary},\n "tables": {{{",".join(tables)}}},\n "warnings": {encode(self.warnings)}}}'


def _plain_column(values: np.ndarray) -> list[Any]:
    if values.dtype.kind != "O" and np.isfinite(values).all():
        return list(values.tolist())
    return [plain(value) for value in values.tolist()]
