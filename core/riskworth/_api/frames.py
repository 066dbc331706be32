"""Models and results as DataFrames. Only these need pandas, which is slow to import."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from .._analysis import UNDECIDED, Table, about
from .._files import setting_cells, sheet_cells
from .._model import SETTINGS, SHEETS, Column, ModelData


def result_frame(name: str, table: Table) -> pd.DataFrame:
    frame = pd.DataFrame({
        key: np.where(values == UNDECIDED, np.array(None), values) if values.dtype.kind == "O" else values.copy()
        for key, values in table.columns.items()
    })  # fmt: skip
    for key in frame.columns:
        style = about(key, name).style
        if style in ("number", "ratio", "amount", "share", "place"):
            frame[key] = frame[key].astype(float)
        elif style == "flag":
            frame[key] = frame[key].astype("boolean")
    return frame.infer_objects()


def _series(column: Column, cells: list[Any]) -> pd.Series:
    """Floats where a column of numbers holds nothing else, so that arithmetic works on it."""
    is_numeric = column.kind in ("quantity", "number", "factors")
    if is_numeric and all(cell is None or type(cell) is float for cell in cells):
        return pd.Series(cells, dtype=float)
    return pd.Series(cells, dtype=object)


def model_frames(model: ModelData) -> dict[str, pd.DataFrame]:
    """Every sheet of the workbook, empty ones too."""
    settings = [(title, value) for title, value, _ in setting_cells(model)]
    frames = {SETTINGS.title: pd.DataFrame(settings, columns=["Setting", "Value"], dtype=object)}
    for key, sheet in SHEETS.items():
        header, rows = sheet_cells(sheet, model.sheet(key))
        frames[sheet.title] = pd.DataFrame(
            {title: _series(column, [row[index] for row in rows]) for index, (title, column) in enumerate(header)}
        )
    return frames
