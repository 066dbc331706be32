"""The public model, and the ways to get, keep and check one."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._files import check_target, read_model, sample_path, write_model
from .._model import ModelData, Problem, candidates
from .._runtime import Job

if TYPE_CHECKING:
    import pandas as pd

AnyPath = str | os.PathLike[str]


class Model:
    """An immutable model. Get one from `load`, `sample` or `from_tables`. Models with the same content are equal."""

    __module__ = "riskworth"

    def __init__(self, _data: ModelData) -> None:
        self._data = _data

    @classmethod
    def from_tables(cls, tables: Mapping[str, Any]) -> Model:
        """A model from the workbook's sheets, by their titles. Each is a DataFrame, a list with a dict for each row, or
        a dict with a list for each column. "Model" may also be a dict of settings."""
        from .._files import read_program_tables

        return cls(read_program_tables(tables))

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The workbook's sheets, by their titles. They are copies: change them, and give them to `from_tables`."""
        from .frames import model_frames

        return model_frames(self._data)

    @property
    def name(self) -> str:
        return self._data.settings.name

    @property
    def tops(self) -> list[str]:
        """The gates, blocks, sequences and end states that nothing else uses."""
        return candidates(self._data)

    def with_values(self, values: Mapping[str, float | str | bool]) -> Model:
        """The same model with another Value for these events and parameters. Its logic is not compiled again."""
        from .._files import read_program_values
        from .._model import with_values

        return Model(with_values(self._data, read_program_values(self._data, values)))

    def with_budget(self, nodes: int) -> Model:
        """The same model with another node budget, beyond which results are bounded."""
        return Model(replace(self._data, settings=replace(self._data.settings, node_budget=nodes)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._data == other._data

    def __hash__(self) -> int:
        return hash(self._data)

    def __repr__(self) -> str:
        return f"<riskworth.Model {self.name!r}: {len(self._data.events):,} events>"

    def _repr_html_(self) -> str:
        from .notebook import model_html

        return model_html(self._data)


def load(path: AnyPath, *more: AnyPath) -> Model:
    """Read a .riskworth file, a workbook, a folder of CSV files or Open-PSA XML. Several paths make one model."""
    return Model(read_model([Path(each) for each in (path, *more)], Job()))


def import_tables(
    path: AnyPath,
    *more: AnyPath,
    answers: Mapping[str, str] | None = None,
    mission_time: float | str | None = None,
    risk: float | str | None = None,
) -> Model:
    """Read spreadsheets in another layout, as the import wizard guesses. Where it would ask, the error names the key
    and the choices for `answers`. Its doubts are warnings of the model, which `check` gives."""
    from .._files import import_unattended, read_program_tables

    given = {"Mission time": mission_time, "Risk": risk}
    read = read_program_tables({"Model": given}).settings
    settings = {"mission_time": None if mission_time is None else read.mission_time, "risk": read.risk}
    reading = import_unattended([Path(each) for each in (path, *more)], answers or {}, settings, Job())[0]
    model, doubts = reading.model, (Problem(doubt, "warning") for doubt in reading.doubts)
    return Model(replace(model, origin=replace(model.origin, notes=(*model.origin.notes, *doubts))))


def sample(name: str) -> Model:
    """One of the models that come with RiskWorth, such as "cooling-system"."""
    return load(sample_path(name))


def save(model: Model, path: AnyPath, *, overwrite: bool = False) -> list[str]:
    """Write the model in the format that the path's ending names. Returns warnings about what it could not hold.

    A workbook that is not as RiskWorth wrote it is replaced only with `overwrite`.
    """
    check_target(Path(path), [], overwrite)
    return write_model(model._data, Path(path))


def check(model: Model) -> list[Problem]:
    """Every problem of the model, errors first."""
    from .._analysis import problems_of

    return problems_of(model._data)
