"""Single points of failure: events that make the top certain, given an initiator where the top has them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..._engine import Conditioner, Evaluator, compile_given, compile_unions
from ..._runtime import Job, in_parallel
from ..study import Study
from .bounds import Influence
from .formulas import Risks

_CERTAIN = 1 - 1e-13
_MOST_CASES = 200


def single_points(study: Study, conditioner: Conditioner, risks: Risks, job: Job) -> tuple[np.ndarray, np.ndarray]:
    """The events that surely are single points, and those that may be: the same, unless the logic is truncated."""
    if study.evaluator.overlapping:  # two sequences of a half each add up to 1 without being certain
        if not study.bounded and (certain := _by_few_unions(study, conditioner, job)) is not None:
            return certain, certain
        conditioner = Conditioner(compile_unions(study.model, study.top, job, (study.p, study.q)))
    if conditioner.is_bounded(job):
        return _within_bounds(study, conditioner, job)
    certain = _exact(study, conditioner, risks, job)
    return certain, certain


def _each_initiator_alone(study: Study, evaluator: Evaluator) -> Iterator[tuple[int, Evaluator, np.ndarray]]:
    initiators = np.unique(evaluator.initiators)
    for initiator in initiators:
        alone = study.p.copy()
        if evaluator.is_frequency:
            alone[initiators], alone[initiator] = 0.0, 1.0
        yield initiator, evaluator.alone(initiator), alone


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
    return np.any(_reaching_one(study, conditioner.evaluator, job), axis=0)


def _reaching_one(study: Study, evaluator: Evaluator, job: Job) -> np.ndarray:
    """For each initiator in rising order: the events that raise the sum of its terms to 1."""

    def given_initiator(case: tuple[int, Evaluator, np.ndarray]) -> np.ndarray:
        initiator, alone, p = case
        given = Conditioner(alone).evaluate(p, study.q, job, point=True)
        may_hide = initiator in evaluator.overlapping and given.risk[0] >= _CERTAIN
        return np.asarray(((given.birnbaum > 0) | may_hide) & (given.if_failed >= _CERTAIN))[:, 0]

    return np.array(in_parallel(given_initiator, _each_initiator_alone(study, evaluator)))


def _by_few_unions(study: Study, conditioner: Conditioner, job: Job) -> np.ndarray | None:
    """Joining all of an initiator's sequences costs as much as the risk did. Given an event that may be a single point,
    little is left of them. None where that would not be quicker, or does not settle it."""
    evaluator = study.evaluator
    reaching, initiators = _reaching_one(study, evaluator, job), np.unique(evaluator.initiators)
    certain = np.asarray(reaching[~np.isin(initiators, evaluator.overlapping)].any(axis=0))
    cases = tuple((int(initiators[place]), row) for place, row in np.argwhere(reaching & ~certain).tolist())
    if len(cases) > _MOST_CASES or any(row >= conditioner.basic_count for _, row in cases):
        return None
    if cases:
        chances = evaluator.diagram.probabilities(study.p, study.q, job)[:, 0]
        if any(chances[evaluator.initiators == initiator].sum() >= _CERTAIN for initiator, _ in cases):
            return None
        given = compile_given(study.model, study.top, cases, job, (study.p, study.q)).diagram
        if given.bounded:
            return None
        chances = given.probabilities(study.p, study.q, job)[:, 0]
        certain[[row for (_, row), chance in zip(cases, chances, strict=True) if chance >= _CERTAIN]] = True
    return certain


def _within_bounds(study: Study, conditioner: Conditioner, job: Job) -> tuple[np.ndarray, np.ndarray]:
    sure, possible = np.zeros((2, len(conditioner.names)), bool)
    for _, lower, alone in _each_initiator_alone(study, conditioner.evaluator):
        below, above = (Conditioner(side).evaluate(alone, study.q, job, point=True) for side in (lower, lower.upper))
        sure |= ((below.if_failed >= _CERTAIN) & (above.if_working < 1 - 1e-9))[:, 0]
        possible |= (~np.isnan(below.if_failed) & ~(above.if_failed < 1 - 1e-9))[:, 0]
    return sure, possible & Influence.of(conditioner).raises
