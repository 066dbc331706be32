"""The importance of components and systems, judged on their independent events."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np

from .._engine.conditionals import CANCELS
from .._job import Job
from .._model.rows import Event
from .categories import CATEGORIES, risc
from .measures import Risks, above
from .result import Table
from .study import Study


def _conditional(study: Study, risk: float, sets: list[list[int]], job: Job) -> tuple[np.ndarray, ...]:
    """The risk with each set failed, with each set working, and what the latter takes off the risk."""
    evaluator, p, q = study.evaluator, study.p, study.q
    barriers = [[at for at in events if evaluator.basics[at].kind != "initiator"] for events in sets]
    moves = evaluator.moves(barriers * 2)
    events = moves.events[: len(moves.events) // 2]
    rise, fall = evaluator.slopes(p, q, job, moves, np.concatenate([q[events], -p[events]]), True).shifts.reshape(2, -1)
    failed, working = risk + rise, risk + fall
    redo = np.flatnonzero(failed < CANCELS * risk)
    failed[redo] = evaluator.risks_with(p, q, [(barriers[at], []) for at in redo], job)
    redo = np.flatnonzero((working < CANCELS * risk) | [len(a) != len(b) for a, b in zip(sets, barriers, strict=True)])
    working[redo] = evaluator.risks_with(p, q, [([], sets[at]) for at in redo], job)
    fall[redo] = working[redo] - risk
    failed[[not events for events in barriers]] = np.nan
    return failed if evaluator.is_frequency else np.minimum(failed, 1.0), working, -fall


def _largest(values: list[float]) -> float:
    return max((value for value in values if not math.isnan(value)), default=math.nan)


def group_table(study: Study, groups: Mapping[str, list[Event]], risks: Risks, single: np.ndarray, job: Job) -> Table:
    basics, made_of, settings = study.evaluator.basics, study.evaluator.logic.made_of, study.model.settings
    sets = {name: sorted({at for e in events for at in made_of.get(e.name, ())}) for name, events in groups.items()}
    sets = {name: events for name, events in sets.items() if events}
    each_fv, each_raw, each_single = risks.measure("fv").tolist(), risks.measure("raw").tolist(), single.tolist()
    fv = np.array([sum(each_fv[at] for at in events) for events in sets.values()])
    raw, raw_ccf = (
        np.array(
            [_largest([each_raw[at] for at in s if (len(basics[at].owners) > 1) == common]) for s in sets.values()]
        )
        for common in (False, True)
    )
    achieves = above(raw, settings.raw_threshold) | above(raw_ccf, settings.ccf_raw_threshold)
    grades = above(fv, settings.fv_threshold).astype(int) + achieves
    related = [any(event.safety_related for event in groups[name]) for name in sets]
    failed, working, gain = _conditional(study, risks.risk, list(sets.values()), job) if sets else (fv, fv, fv)
    with np.errstate(all="ignore"):
        table = Table({
            "name": list(sets), "fv": fv, "raw": raw, "raw_ccf": raw_ccf, "significance": CATEGORIES[grades],
            "safety_related": related, "risc": [risc(g > 0, r) for g, r in zip(grades, related, strict=True)],
            "single_points": [sum(each_single[at] for at in events) for events in sets.values()],
            "events": [len(events) for events in sets.values()],
            "group_risk_if_failed": failed, "group_risk_if_working": working,
            "group_fv": gain / risks.risk, "group_raw": failed / risks.risk, "group_rrw": risks.risk / working,
        })  # fmt: skip
    return table.take(np.argsort(-fv, kind="stable"))
