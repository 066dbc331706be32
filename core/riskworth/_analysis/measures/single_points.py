"""Single points of failure: events that make the top certain, given an initiator where the top has them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..._engine import Conditioner, compile_unions
from ..._runtime import Job
from ..study import Study
from .bounds import Influence
from .formulas import Risks


def single_points(study: Study, conditioner: Conditioner, risks: Risks, job: Job) -> tuple[np.ndarray, np.ndarray]:
    """The events that surely are single points, and those that may be: the same, unless the logic is truncated."""
    if study.evaluator.overlapping:  # two sequences of a half each add up to 1 without being certain
        conditioner = Conditioner(compile_unions(study.model, study.top, job, (study.p, study.q)))
    if conditioner.is_bounded(job):
        return _within_bounds(study, conditioner, job)
    certain = _exact(study, conditioner, risks, job)
    return certain, certain


def _each_initiator_alone(study: Study) -> Iterator[np.ndarray]:
    initiators = np.unique(study.evaluator.initiators)
    for initiator in initiators:
        alone = study.p.copy()
        if study.evaluator.is_frequency:
            alone[initiators], alone[initiator] = 0.0, 1.0
        yield alone


def _exact(study: Study, conditioner: Conditioner, risks: Risks, job: Job) -> np.ndarray:
    """The test is on what is left of 1 − R, not on R⁺ ≈ 1, which every event would pass when R is near 1."""
    evaluator, p, q = study.evaluator, study.p, study.q
    if not evaluator.is_frequency:
        left = evaluator.slopes(p, q, job).complement[0]
        certain = (risks.birnbaum > 0) & (risks.q * risks.birnbaum >= left * (1 - 1e-12))
        risks.if_failed[certain] = 1.0
        return certain
    if len(evaluator.initiators) == 1 and not study.bounded and (frequency := p[evaluator.initiators[0], 0]):
        return np.asarray((risks.birnbaum > 0) & (risks.if_failed >= frequency * (1 - 1e-13)))
    certain = np.zeros(len(conditioner.names), bool)
    for alone in _each_initiator_alone(study):
        given = conditioner.evaluate(alone, q, job, point=True)
        certain |= ((given.birnbaum > 0) & (given.if_failed >= 1 - 1e-13))[:, 0]
    return certain


def _within_bounds(study: Study, conditioner: Conditioner, job: Job) -> tuple[np.ndarray, np.ndarray]:
    sure, possible = np.zeros((2, len(conditioner.names)), bool)
    sides = conditioner, Conditioner(conditioner.evaluator.upper)
    for alone in _each_initiator_alone(study):
        below, above = (side.evaluate(alone, study.q, job, point=True) for side in sides)
        sure |= ((below.if_failed >= 1 - 1e-13) & (above.if_working < 1 - 1e-9))[:, 0]
        possible |= (~np.isnan(below.if_failed) & ~(above.if_failed < 1 - 1e-9))[:, 0]
    return sure, possible & Influence.of(conditioner).raises
