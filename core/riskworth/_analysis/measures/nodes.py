"""The probability or frequency, and one importance measure, of the gates and blocks that a diagram shows."""

from __future__ import annotations

import numpy as np

from ..._model import ModelData, initiators_under
from ..._runtime import Job
from ..study import point_values
from .formulas import Risks

MOST_MEASURED = 400


def node_values(
    model: ModelData, top: str, names: tuple[str, ...], measure: str, p0: float, job: Job
) -> dict[str, tuple[float, float]]:
    """Exact, by true conditioning. A gate that would take long to solve is left out."""
    under = initiators_under(model)
    plain, initiated = (tuple(name for name in names if (name in under) == has) for has in (False, True))
    values = _probabilities(model, top, plain, measure, p0, job) if plain else {}
    return values | (_frequencies(model, initiated, job) if initiated else {})


def _frequencies(model: ModelData, names: tuple[str, ...], job: Job) -> dict[str, tuple[float, float]]:
    from ..._engine import compile_frequencies

    diagram, roots = compile_frequencies(model, names, job)
    p, q = point_values(model)
    totals: dict[str, float] = {}
    for (name, initiator), chance in zip(roots, diagram.probabilities(p, q, job)[:, 0], strict=False):
        totals[name] = totals.get(name, 0.0) + float(p[initiator, 0] * chance)
    return {name: (total, np.nan) for name, total in totals.items()}


def _probabilities(
    model: ModelData, top: str, names: tuple[str, ...], measure: str, p0: float, job: Job
) -> dict[str, tuple[float, float]]:
    from ..._engine import compile_nodes

    measured = bool(measure) and len(names) <= MOST_MEASURED
    diagram, initiators = compile_nodes(model, names, top if measured else None, job)
    p, q = point_values(model)
    joint: np.ndarray = diagram.probabilities(p, q, job).reshape(len(names), -1)
    values = np.full(len(names), np.nan)
    if measured:
        weights = np.array([p[initiator, 0] if initiator >= 0 else 1.0 for initiator in initiators])
        joint = joint.reshape(len(names), 2, -1)
        chances, parts = joint[:, :, 0].T, (joint[:, :, 1:] @ weights).T
        with np.errstate(all="ignore"):
            failed, working = parts / chances
            gap = np.where(np.abs(failed - working) > 1e-13 * failed, failed - working, 0 * failed)
            values = Risks(parts.sum(axis=0), chances[0], chances[1], gap, failed, working).measure(measure, p0)
    return dict(
        zip(names, zip(joint.reshape(len(names), -1)[:, 0].tolist(), values.tolist(), strict=True), strict=True)
    )
