"""The importance of components and systems, judged on their independent events."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..._engine import CANCELS
from ..._model import Event
from ..._runtime import Job
from ..averaging.event_values import Columns, mean_over
from ..measures.bounds import MeasureBounds, with_bounds
from ..measures.categories import UNSETTLED, risc, settled_category
from ..measures.formulas import above
from ..measures.point import Point
from ..ranges import Range
from ..result import UNDECIDED, Table
from ..study import Study


def _conditional(study: Study, sets: list[list[int]], job: Job) -> tuple[np.ndarray, ...]:
    """The risk with each set failed, with each set working, and what the latter takes off the risk."""
    evaluator = study.evaluator
    barriers = [[row for row in events if evaluator.basic_events[row].kind != "initiator"] for events in sets]
    moves = evaluator.moves(barriers * 2)
    events = moves.events[: len(moves.events) // 2]
    has_initiator = np.array([len(a) != len(b) for a, b in zip(sets, barriers, strict=True)])

    def work(columns: Columns) -> list[np.ndarray]:
        p, q = columns
        slopes = evaluator.slopes(p, q, job, moves, np.concatenate([q[events], -p[events]]), not study.values.grid)
        risk, (rise, fall) = slopes.risk, slopes.shifts.reshape(2, len(sets), -1)
        failed, working = risk + rise, risk + fall
        redo = np.flatnonzero((failed < CANCELS * risk).any(axis=1))
        failed[redo] = evaluator.risks_with(p, q, [(barriers[index], []) for index in redo], job)
        redo = np.flatnonzero((working < CANCELS * risk).any(axis=1) | has_initiator)
        working[redo] = evaluator.risks_with(p, q, [([], sets[index]) for index in redo], job)
        fall[redo] = working[redo] - risk
        return [failed, working, fall]

    failed, working, fall = (each[:, 0] for each in mean_over(work, job, study.values))
    failed[[not events for events in barriers]] = np.nan
    return failed if evaluator.is_frequency else np.minimum(failed, 1.0), working, -fall


def _largest(values: list[float]) -> float:
    return max((value for value in values if not math.isnan(value)), default=math.nan)


def _judged(study: Study, sets: list[list[int]], fv: np.ndarray, raw: np.ndarray) -> dict[str, np.ndarray]:
    """From each event's FV and RAW: those of each set, and its grade."""
    basic_events, settings, each_fv, each_raw = (
        study.evaluator.basic_events,
        study.model.settings,
        fv.tolist(),
        raw.tolist(),
    )
    columns = {"fv": np.array([sum(each_fv[row] for row in rows) for rows in sets])}
    for key, is_common in (("raw", False), ("raw_ccf", True)):
        columns[key] = np.array(
            [
                _largest([each_raw[row] for row in rows if (len(basic_events[row].owners) > 1) == is_common])
                for rows in sets
            ]
        )
    achieves = above(columns["raw"], settings.raw_threshold) | above(columns["raw_ccf"], settings.ccf_raw_threshold)
    return columns | {"grade": above(columns["fv"], settings.fv_threshold).astype(int) + achieves}


def _group_ranges(study: Study, sets: list[list[int]], bounds: MeasureBounds, job: Job) -> dict[str, Range]:
    most, risk = bounds.influence.most, bounds.risk
    below = _conditional(study, sets, job)
    upper = _conditional(replace(study, evaluator=study.evaluator.upper), sets, job)
    failed, working = Range.around(below[0], upper[0], most), Range.around(below[1], upper[1], most)
    is_coherent = study.evaluator.coherent
    kept = working.over(risk).clip(0.0, 1.0 if is_coherent else np.inf)
    return {
        "group_risk_if_failed": failed,
        "group_risk_if_working": working,
        "group_fv": Range(1.0, 1.0) - kept,
        "group_raw": failed.over(risk).clip(float(is_coherent), np.inf),
        "group_rrw": risk.over(working).clip(float(is_coherent), np.inf),
    }


def group_table(study: Study, groups: Mapping[str, list[Event]], point: Point, job: Job) -> Table:
    made_of, risk = study.evaluator.logic.made_of, point.risks.risk
    rows_of = {
        name: sorted({row for e in events for row in made_of.get(e.name, ())}) for name, events in groups.items()
    }
    names = [name for name, rows in rows_of.items() if rows]
    sets = [rows_of[name] for name in names]
    judged = least = most = _judged(study, sets, point.measure("fv"), point.measure("raw"))
    ranges: dict[str, Range] = {}
    if point.bounds and sets:
        fv, raw = point.ranges(("fv", "raw")).values()
        least, most = _judged(study, sets, fv.low, raw.low), _judged(study, sets, fv.high, raw.high)
        ranges = {key: Range(least[key], most[key]) for key in ("fv", "raw", "raw_ccf")}
        ranges |= _group_ranges(study, sets, point.bounds, job)
    related = [any(event.safety_related for event in groups[name]) for name in names]
    classes = [
        risc(low > 0, is_related) if (low > 0) == (high > 0) else UNSETTLED
        for low, high, is_related in zip(least["grade"], most["grade"], related, strict=True)
    ]
    singles = [int(point.single[rows].sum()) if point.single_is_settled[rows].all() else UNDECIDED for rows in sets]
    failed, working, gain = _conditional(study, sets, job) if sets else [np.zeros(0)] * 3
    with np.errstate(all="ignore"):
        table = Table(with_bounds({
            "name": names, "fv": judged["fv"], "raw": judged["raw"], "raw_ccf": judged["raw_ccf"],
            "significance": settled_category(least["grade"], most["grade"]), "safety_related": related,
            "risc": classes, "single_points": singles, "events": [len(rows) for rows in sets],
            "group_risk_if_failed": failed, "group_risk_if_working": working,
            "group_fv": gain / risk, "group_raw": failed / risk, "group_rrw": risk / working,
        }, ranges))  # fmt: skip
    return table.take(np.argsort(-judged["fv"], kind="stable"))
