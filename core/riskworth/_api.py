"""The public API. `riskworth` exports all of it; docs/python.md describes it."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._analysis.check import problems_of
from ._analysis.importance import importance as _importance
from ._analysis.result import Outcome
from ._files.formats import read_model, write_model
from ._files.results import check_target, write_results
from ._job import Job
from ._model.model import ModelData
from ._model.problems import ModelError, Problem
from ._model.tops import candidates
from ._paths import sample_paths

if TYPE_CHECKING:
    import pandas as pd

_Path = str | os.PathLike[str]


class Model:
    """An immutable model. Get one from `load` or `sample`. Models with the same content are equal."""

    def __init__(self, _data: ModelData) -> None:
        self._data = _data

    @property
    def name(self) -> str:
        return self._data.settings.name

    @property
    def tops(self) -> list[str]:
        """The gates, blocks, sequences and end states that nothing else uses."""
        return candidates(self._data)

    def with_budget(self, nodes: int) -> Model:
        """The same model with another node budget, beyond which results are bounded."""
        return Model(replace(self._data, settings=replace(self._data.settings, node_budget=nodes)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._data == other._data

    def __hash__(self) -> int:
        return hash(self._data)

    def __repr__(self) -> str:
        return f"<riskworth.Model {self.name!r}: {len(self._data.events):,} events>"


class _Frames(Mapping[str, "pd.DataFrame"]):
    """Makes each DataFrame when it is first asked for, because pandas is slow to import."""

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome
        self._made: dict[str, pd.DataFrame] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._made:
            self._made[name] = self._outcome.frame(name)
        return self._made[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._outcome.tables)

    def __len__(self) -> int:
        return len(self._outcome.tables)


class Result:
    """What every analysis returns: `summary`, pandas `tables`, `warnings`, and the `finding` in plain words."""

    def __init__(self, _model: ModelData, _outcome: Outcome) -> None:
        self._model, self._outcome = _model, replace(_outcome, detail=None)  # samples can fill gigabytes
        self.summary: dict[str, Any] = dict(_outcome.summary)
        self.tables: Mapping[str, pd.DataFrame] = _Frames(self._outcome)
        self.warnings: list[str] = list(_outcome.warnings)
        self.finding: str = _outcome.finding

    def to_json(self) -> str:
        """The text that the command line prints with `--json`."""
        return self._outcome.to_json()

    def save(self, path: _Path, *, overwrite: bool = False) -> None:
        """Write a workbook of the model and these results (.xlsx), or the JSON (.json)."""
        check_target(Path(path), [], overwrite, results=True)
        write_results(self._model, self._outcome, Path(path))

    def __repr__(self) -> str:
        return f"<riskworth.Result: {self.finding}>"


def load(path: _Path, *more: _Path) -> Model:
    """Read a .riskworth file, a workbook, a folder of CSV files or Open-PSA XML. Several paths make one model."""
    return Model(read_model([Path(each) for each in (path, *more)], Job()))


def sample(name: str) -> Model:
    """One of the models that come with RiskWorth, such as "cooling-system"."""
    known = sample_paths()
    if name not in known:
        raise ModelError(f"there is no sample '{name}'; choose from {', '.join(known)}")
    return load(known[name])


def save(model: Model, path: _Path, *, overwrite: bool = False) -> list[str]:
    """Write the model in the format that the path's ending names. Returns warnings about what it could not hold.

    A workbook that is not as RiskWorth wrote it is replaced only with `overwrite`.
    """
    check_target(Path(path), [], overwrite)
    return write_model(model._data, Path(path))


def check(model: Model) -> list[Problem]:
    """Every problem of the model, errors first."""
    return problems_of(model._data)


def importance(
    model: Model, *, top: str | None = None, p0: float | None = None, structural: bool = False, limit: int | None = None
) -> Result:
    """Exact importance measures, safety categories and Decision Worth at the acceptable risk `p0`."""
    return Result(model._data, _importance(model._data, Job(), top=top, p0=p0, structural=structural, limit=limit))


def uncertainty(
    model: Model,
    *,
    top: str | None = None,
    samples: int = 10_000,
    seed: int = 1,
    measure: str = "birnbaum",
    band: tuple[float, float] = (0.3, 0.7),
    p0: float | None = None,
    sampler: str = "lhs",
    independent: bool = False,
    error_factor: float | None = None,
    limit: int | None = None,
) -> Result:
    """The risk's distribution, ERAW, and a ranking by `measure` that says how sure it is."""
    from ._analysis.uncertainty import uncertainty as analyse

    outcome = analyse(
        model._data, Job(), top=top, samples=samples, seed=seed, measure=measure, band=band, p0=p0,
        sampler=sampler, independent=independent, error_factor=error_factor, limit=limit,
    )  # fmt: skip
    return Result(model._data, outcome)


def change(
    model: Model,
    *,
    top: str | None = None,
    scenario: str | None = None,
    factor: float | None = None,
    by: str = "event",
    order: int = 2,
    limit: int | None = None,
) -> Result:
    """The effects of a scenario, of one `factor` on every value, or else of the 5th to 95th percentiles."""
    from ._analysis.change import change as analyse

    outcome = analyse(model._data, Job(), top=top, scenario=scenario, factor=factor, by=by, order=order, limit=limit)
    return Result(model._data, outcome)


def threshold(model: Model, *, top: str | None = None, epsilon: float = 0.1) -> Result:
    """The least error factor at which some factor's interactions reach `epsilon` of its total effect."""
    from ._analysis.threshold import threshold as analyse

    return Result(model._data, analyse(model._data, Job(), top=top, epsilon=epsilon))


def cutsets(
    model: Model,
    *,
    top: str | None = None,
    max_order: int | None = None,
    cutoff: float | None = None,
    event: str | None = None,
    limit: int | None = None,
) -> Result:
    """The minimal cut sets. The filters choose which are listed; counts and sums always cover all."""
    from ._analysis.cutsets import cutsets as analyse

    outcome = analyse(model._data, Job(), top=top, max_order=max_order, cutoff=cutoff, event=event, limit=limit)
    return Result(model._data, outcome)
