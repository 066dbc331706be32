"""The public result of an analysis."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._analysis import Outcome
from .._files import check_target, write_results
from .._model import ModelData
from .model import AnyPath

if TYPE_CHECKING:
    import pandas as pd


class _Frames(Mapping[str, "pd.DataFrame"]):
    """Makes each DataFrame when it is first asked for, because pandas is slow to import."""

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome
        self._made: dict[str, pd.DataFrame] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        from .frames import result_frame

        if name not in self._made:
            self._made[name] = result_frame(name, self._outcome.tables[name])
        return self._made[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._outcome.tables)

    def __len__(self) -> int:
        return len(self._outcome.tables)


class Result:
    """What every analysis returns: `summary`, pandas `tables`, `warnings`, and the `finding` in plain words."""

    __module__ = "riskworth"

    def __init__(self, _model: ModelData, _outcome: Outcome) -> None:
        self._model, self._outcome = _model, replace(_outcome, detail=None)  # samples can fill gigabytes
        self.summary: dict[str, Any] = dict(_outcome.summary)
        self.tables: Mapping[str, pd.DataFrame] = _Frames(self._outcome)
        self.warnings: list[str] = list(_outcome.warnings)
        self.finding: str = _outcome.finding

    def to_json(self) -> str:
        """The text that the command line prints with `--json`."""
        return self._outcome.to_json()

    def save(self, path: AnyPath, *, overwrite: bool = False) -> None:
        """Write a workbook of the model and these results (.xlsx), or the JSON (.json)."""
        check_target(Path(path), [], overwrite, results=True)
        write_results(self._model, self._outcome, Path(path))

    def __repr__(self) -> str:
        return f"<riskworth.Result: {self.finding}>"

    def _repr_html_(self) -> str:
        from .notebook import result_html

        return result_html(self._outcome)
