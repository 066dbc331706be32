"""The probability or frequency, and one importance measure, of the gates and blocks that a diagram shows."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._model import ModelData, initiators_under, needed_part, sequences_of
from ..._runtime import Job
from ..averaging.basis import grid_for, point_courses
from ..averaging.event_values import Columns, EventValues, mean_over
from ..result import Table
from ..study import point_values
from .formulas import Risks

if TYPE_CHECKING:
    from ..._engine import Diagram

MOST_MEASURED = 400


def own_probabilities(importance: Table) -> np.ndarray:
    """Of the events: on the average basis, each one's own mean."""
    return importance.known("p_mean" if "p_mean" in importance.columns else "p")


def node_values(
    model: ModelData, summary: Mapping[str, Any], names: tuple[str, ...], measure: str, job: Job, flag_set: str = ""
) -> dict[str, tuple[float, float]]:
    """Exact, by true conditioning, for the top and on the basis of this summary. A gate that would take long to solve
    is left out."""
    model = needed_part(model, summary["top"])[0]
    under, names = initiators_under(model), tuple(filter(model.is_node, names))
    plain, initiated = (tuple(name for name in names if (name in under) == has) for has in (False, True))
    values = _probabilities(model, summary, plain, measure, flag_set, job) if plain else {}
    return values | (_frequencies(model, summary, initiated, job) if initiated else {})


def _values_for(diagram: Diagram, model: ModelData, until: float | None, job: Job) -> EventValues:
    point = EventValues(*point_values(model))
    if until is None:
        return point
    rows = {row for part in diagram.parts for row in part.program.local}
    place = replace(point, courses=point_courses(model, sorted(rows)))

    def integrand(times: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
        return [(diagram.probabilities(*Columns(*place.at(times)), job, threads=False), np.zeros(1))]

    return replace(place, grid=grid_for([place], until, integrand, job))


def _frequencies(
    model: ModelData, summary: Mapping[str, Any], names: tuple[str, ...], job: Job
) -> dict[str, tuple[float, float]]:
    from ..._engine import compile_frequencies

    diagram, roots = compile_frequencies(model, names, job)
    place, totals = _values_for(diagram, model, summary["averaged_over"], job), dict[str, float]()
    chances = mean_over(lambda at: [diagram.probabilities(at.p, at.q, job)], job, place)[0]
    for (name, initiator), chance in zip(roots, chances[:, 0], strict=False):
        totals[name] = totals.get(name, 0.0) + float(place.p[initiator, 0] * chance)
    return {name: (total, np.nan) for name, total in totals.items()}


def _probabilities(
    model: ModelData, summary: Mapping[str, Any], names: tuple[str, ...], measure: str, flag_set: str, job: Job
) -> dict[str, tuple[float, float]]:
    from ..._engine import compile_nodes

    measured = (
        bool(measure)
        and not flag_set
        and len(names) <= MOST_MEASURED
        and len(sequences_of(model, summary["top"])) <= MOST_MEASURED
    )
    diagram, initiators = compile_nodes(model, names, summary["top"] if measured else None, flag_set, job)
    place = _values_for(diagram, model, summary["averaged_over"], job)
    weights = np.array([place.p[initiator, 0] if initiator >= 0 else 1.0 for initiator in initiators])

    def work(columns: Columns) -> list[np.ndarray]:
        joint = diagram.probabilities(*columns, job)
        if not measured:
            return [joint]
        joint = joint.reshape(len(names), 2, -1, joint.shape[1])
        (p, q), parts = joint[:, :, 0].swapaxes(0, 1), np.einsum("nsic,i->snc", joint[:, :, 1:], weights)
        failed, working = parts[0] / p, parts[1] / q
        gap = np.where(np.abs(failed - working) > 1e-13 * failed, failed - working, 0 * failed)
        return [p, q, parts.sum(axis=0), gap, failed, working, p * gap, q * gap]

    with np.errstate(all="ignore"):
        chance, *rest = (each[:, 0] for each in mean_over(work, job, place))
        values = np.full(len(names), np.nan)
        if measured:
            complement, risk, gap, failed, working, decrease, increase = rest
            p, q = np.where(gap != 0, decrease / gap, chance), np.where(gap != 0, increase / gap, complement)
            values = Risks(risk, p, q, gap, failed, working).measure(measure, summary["p0"])
    return dict(zip(names, zip(chance.tolist(), values.tolist(), strict=True), strict=True))
