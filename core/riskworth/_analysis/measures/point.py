"""Every event's conditional risks at the point values."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..._model import Settings, listing
from ..._runtime import Job
from ..averaging.basis import conditionals
from ..averaging.event_values import EventValues
from ..ranges import Range
from ..study import Study
from . import categories, decision_worth
from .bounds import Influence, MeasureBounds
from .dominance import Dominance
from .formulas import INDEPENDENT, Risks, dim_totals


@dataclass
class Point:
    """The arrays behind an importance result, in the model's order."""

    names: np.ndarray
    kinds: np.ndarray
    risks: Risks
    single: np.ndarray
    descriptions: list[str]
    coherent: bool
    is_frequency: bool = False
    bounds: MeasureBounds | None = None  # where the logic is truncated
    maybe_single: np.ndarray | None = None
    mean_p: np.ndarray | None = None  # on the average basis

    def __post_init__(self) -> None:
        self.row = {name: index for index, name in enumerate(self.names.tolist())}
        self.independent = np.isin(self.kinds, INDEPENDENT)
        self.dominance = Dominance(self.risks)
        self.leads = [] if self.bounds else decision_worth.leaders(self.risks)
        self.single_is_settled = self.single == (self.single if self.maybe_single is None else self.maybe_single)

    def measure(self, key: str, p0: float | None = None) -> np.ndarray:
        if not key.startswith("dim"):
            return self.risks.measure(key, p0)
        counted = self.independent
        totals = dim_totals(self.risks.p[counted], self.risks.birnbaum[counted], self.kinds[counted] == "initiator")
        return np.where(counted, self.risks.measure(key, p0, totals), np.nan)

    def ranges(self, keys: Iterable[str], p0: float | None = None) -> dict[str, Range]:
        """The bounds of these measures; none where they are exact."""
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
    descriptions = study.descriptions(conditioner.names)
    return Point(
        names, kinds, risks, single, descriptions, evaluator.coherent, evaluator.is_frequency, bounds, maybe_single
    )
