"""Every event's conditional risks at the point values."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._model import Settings, listing
from ..._runtime import Job
from ..averaging.basis import conditionals
from ..averaging.event_values import EventValues
from ..equipment import Equipment, equipment_of
from ..ranges import Range
from ..study import Study
from . import categories, decision_worth
from .bounds import Influence, MeasureBounds
from .dominance import Dominance
from .formulas import INDEPENDENT, Risks, dim_totals
from .views import rows_among


@dataclass
class Point:
    """The arrays behind an importance result, in the model's order."""

    names: np.ndarray
    kinds: np.ndarray
    risks: Risks
    single: np.ndarray
    equipment: Equipment
    coherent: bool
    is_frequency: bool = False
    bounds: MeasureBounds | None = None  # where the logic is truncated
    maybe_single: np.ndarray | None = None
    mean_p: np.ndarray | None = None  # on the average basis
    is_imported: bool = False  # from another program's measures
    nodes: int = 0  # of the compiled logic
    whole: Point | None = None  # where this has only some of its rows

    def __post_init__(self) -> None:
        self.row = {name: index for index, name in enumerate(self.names.tolist())}
        self.independent = np.isin(self.kinds, INDEPENDENT)
        self.dominance = Dominance(self.risks)
        self.leads = [] if self.bounds else decision_worth.leaders(self.risks)
        self.single_is_settled = self.single == (self.single if self.maybe_single is None else self.maybe_single)
        self._views: dict[str, Point] = {}
        self._rows_in_whole = np.array([self.whole.row[name] for name in self.row] if self.whole else [], int)

    @property
    def risk_is_frequency(self) -> bool | None:
        """None where another program found the risk."""
        return None if self.is_imported else self.is_frequency

    def among(self, among: str) -> Point:
        """With only the causes, or the model's own events; or with all rows again."""
        whole = self.whole or self
        rows = rows_among(whole.kinds, among)
        if len(rows) == len(whole.kinds):
            return whole
        if among not in whole._views:
            arrays = {key: getattr(whole, key) for key in ("names", "kinds", "single", "maybe_single", "mean_p")}
            taken: dict[str, Any] = {key: array[rows] for key, array in arrays.items() if array is not None}
            bounds = whole.bounds.take(rows) if whole.bounds else None
            whole._views[among] = replace(whole, **taken, risks=whole.risks.take(rows), bounds=bounds, whole=whole)
        return whole._views[among]

    def measure(self, key: str, p0: float | None = None) -> np.ndarray:
        if not key.startswith("dim"):
            return self.risks.measure(key, p0)
        if self.whole:
            return self.whole.measure(key, p0)[self._rows_in_whole]
        counted = self.independent
        totals = dim_totals(self.risks.p[counted], self.risks.birnbaum[counted], self.kinds[counted] == "initiator")
        return np.where(counted, self.risks.measure(key, p0, totals), np.nan)

    def ranges(self, keys: Iterable[str], p0: float | None = None) -> dict[str, Range]:
        """The bounds of these measures; none where they are exact."""
        if self.whole:
            return {key: ends[self._rows_in_whole] for key, ends in self.whole.ranges(keys, p0).items()}
        return {key: self.bounds.measure(key, p0) for key in keys} if self.bounds else {}

    def categories(self, settings: Settings) -> np.ndarray:
        fv, raw = self.ranges(("fv", "raw")).values() or (Range(*[self.measure(key)] * 2) for key in ("fv", "raw"))
        return categories.categories_within(fv, raw, settings)


def point_of(study: Study, job: Job) -> Point:
    from ..._engine import Conditioner
    from .single_points import single_points

    job.step("Finding every event's conditional risks")
    conditioner = Conditioner(study.evaluator)
    study.bounded = conditioner.is_bounded(job)

    def risks_of(side: Conditioner, place: EventValues = study.values) -> Risks:
        given = conditionals(side, place, job, point=True)
        columns = (given.p, given.q, given.birnbaum, given.if_failed, given.if_working)
        return Risks(given.risk[0], *(column[:, 0] for column in columns))

    evaluator, risks = study.evaluator, risks_of(conditioner)
    at_point = risks_of(conditioner, EventValues(study.p, study.q)) if study.values.grid else risks
    single, maybe_single = single_points(study, conditioner, at_point, job)
    risks.if_failed[single & (at_point.if_failed == 1) & (not evaluator.is_frequency)] = 1.0
    bounds = None
    if study.bounded:
        influence = Influence.of(conditioner, study.values.courses)
        bounds = MeasureBounds(risks, risks_of(Conditioner(evaluator.upper)), influence)
    elif study.values.grid and (odd := np.flatnonzero((risks.p < 0) | (risks.q < 0) & ~np.isnan(risks.if_failed))).size:
        study.warnings.append(
            f"A failure of {listing(conditioner.names[row] for row in odd)} raises the risk at some times and lowers "
            "it at others, so its p lies outside 0 to 1 and it has no Decision Worth."
        )
    names, kinds = np.array(conditioner.names, object), np.array(conditioner.kinds, object)
    equipment = equipment_of(study.model)
    logic = evaluator.coherent, evaluator.is_frequency
    return Point(names, kinds, risks, single, equipment, *logic, bounds, maybe_single, nodes=evaluator.diagram.size)
