"""A result ranked among other rows: see `measures/views.py`."""

from __future__ import annotations

from dataclasses import replace

from .._model import ModelData
from .._runtime import Job
from .measures.views import rows_among
from .result import Outcome


def has_views(model: ModelData) -> bool:
    return bool(model.ccf_groups or model.dependencies)


def viewed(outcome: Outcome, model: ModelData, among: str, job: Job) -> Outcome:
    """`among` is causes, events or all. An outcome with no list of events comes back as it is."""
    if not has_views(model):
        return outcome
    if outcome.analysis == "importance":
        from .importance.analysis import regrouped as regrouped_point

        return regrouped_point(outcome, model, among)
    if outcome.analysis == "uncertainty":
        from .uncertainty.analysis import regrouped

        return regrouped(outcome, among, job)
    if outcome.analysis == "timeline":
        causes = outcome.tables["causes"]
        return replace(outcome, tables=outcome.tables | {"causes": causes.take(rows_among(causes["kind"], among))})
    return outcome
