"""Single points of failure: events that make the top certain, given an initiator where the top has them."""

from __future__ import annotations

import numpy as np

from .._engine.compiler import compile_unions
from .._engine.conditionals import Subjects
from .._job import Job
from .measures import Risks
from .study import Study


def single_points(study: Study, subjects: Subjects, risks: Risks, job: Job) -> np.ndarray:
    """The test is on what is left of 1 − R, not on R⁺ ≈ 1, which every event would pass when R is near 1."""
    evaluator, p, q = study.evaluator, study.p, study.q
    if not evaluator.is_frequency:
        left = evaluator.complement(p, q)
        certain = (risks.birnbaum > 0) & (risks.q * risks.birnbaum >= left * (1 - 1e-12))
        risks.if_failed[certain] = 1.0
        return certain
    certain = np.zeros(len(subjects.names), bool)
    initiators = np.unique(evaluator.initiators)
    if evaluator.overlapping:  # two sequences of a half each add up to 1 without being certain
        subjects = Subjects(compile_unions(study.model, study.top, job, (p, q)))
    elif len(initiators) == 1 and (frequency := p[initiators[0], 0]):
        return np.asarray((risks.birnbaum > 0) & (risks.if_failed >= frequency * (1 - 1e-13)))
    for initiator in initiators:
        alone = p.copy()
        alone[initiators], alone[initiator] = 0.0, 1.0
        given = subjects.evaluate(alone, q, job, point=True)
        certain |= ((given.birnbaum > 0) & (given.if_failed >= 1 - 1e-13))[:, 0]
    return certain
