"""How ERAW differs from RAW: why it may, and how far the two rankings agree."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ..._model import Distribution, Number, Source, Values, copulas, stream_of
from ..measures.formulas import levels, ranks
from ..ranges import Range
from ..result import Table
from ..sampling.draws import in_range
from ..sampling.quantiles import generator_of, value_at
from ..sampling.uncertain_inputs import UncertainInputs
from ..text import joined, percent

_JOINT_DRAWS = 2000
CLIPPING_MATTERS = 0.005
"""Every lognormal reaches above 1. Clipping counts against a mean when it moves it by more than this share."""


def _shared_scores(values: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """Each value's score by its place from the top, tied values sharing the mean of theirs."""
    level = levels(values)
    order = np.argsort(-level, kind="stable")
    return np.asarray((np.bincount(level[order], scores) / np.bincount(level))[level])


def savage_scores(values: np.ndarray) -> np.ndarray:
    return _shared_scores(values, np.cumsum(1 / np.arange(len(values), 0, -1))[::-1])


def _correlation(a: np.ndarray, b: np.ndarray) -> float:
    return float(np.corrcoef(a, b)[0, 1]) if len(a) > 1 and np.ptp(a) > 0 and np.ptp(b) > 0 else math.nan


def agreement(raw: np.ndarray, eraw: np.ndarray) -> tuple[dict[str, np.ndarray], dict[str, float]]:
    """Each event's ranks, and the correlations of ranks and of Savage scores."""
    both = ~np.isnan(raw) & ~np.isnan(eraw)
    a, b = raw[both], eraw[both]
    columns = {key: np.full(len(raw), None, object) for key in ("raw_rank", "eraw_rank", "rank_shift")}
    for key, values in zip(columns, (ranks(a), ranks(b), ranks(a) - ranks(b)), strict=True):
        columns[key][both] = values.tolist()
    if not both.any():
        return columns, {"rank_correlation": math.nan, "savage_correlation": math.nan}
    places = np.arange(1.0, len(a) + 1)
    return columns, {
        "rank_correlation": _correlation(_shared_scores(a, places), _shared_scores(b, places)),
        "savage_correlation": _correlation(savage_scores(a), savage_scores(b)),
    }


def settled_agreement(raw: Range, eraw: Range) -> tuple[dict[str, np.ndarray], dict[str, float]]:
    """As `agreement`, from bounds."""
    before, after = raw.settled_ranks(), eraw.settled_ranks()
    shifts = [old and new and old - new for old, new in zip(before, after, strict=True)]
    columns = {"raw_rank": before, "eraw_rank": after, "rank_shift": np.array(shifts, object)}
    return columns, {"rank_correlation": math.nan, "savage_correlation": math.nan}


def _clipping(inputs: UncertainInputs, rows: list[int]) -> dict[int, float]:
    """The share by which clipping moves the mean of each event's p, or of its 1 − p if that is smaller."""
    grid = np.linspace(-6, 6, 121)
    density = np.exp(-(grid**2) / 2)
    strata = (np.arange(_JOINT_DRAWS) + 0.5) / _JOINT_DRAWS

    def values_at(value_of: Callable[[Source, Distribution], Number]) -> Values:
        return Values(
            inputs.study.model, lambda source, law: law.mean if law.family == "interval" else value_of(source, law)
        )

    alone = values_at(lambda _, law: law.at_score(grid)), density
    joint = (
        values_at(lambda source, law: value_at(law, generator_of(source, 0).permutation(strata))),
        np.ones(_JOINT_DRAWS),
    )
    shares = {}
    with np.errstate(all="ignore"):
        for row in rows:
            basic, shares[row] = inputs.basic_events[row], 0.0
            # Quantities that move as one reach far into the tails, but their differences cancel.
            for values, weights in [alone, joint][: len(inputs.reliance[row].sources)]:
                p, q = (np.broadcast_to(np.nan_to_num(part), len(weights)) for part in values.basic(basic))
                p_kept, q_kept = in_range(basic, p, q)
                mean = min(p_kept @ weights, np.inf if basic.kind == "initiator" else q_kept @ weights)
                shares[row] = max(shares[row], float(abs(p_kept - p) @ weights / mean))
    return shares


def _conditioned_on(inputs: UncertainInputs) -> list[tuple[str, str]]:
    """R⁺ of a dependent event or a common-cause member is a ratio, which is not linear in the events beneath it. A
    member needs no mention where its group already shares a quantity."""
    model, relevant, breaks = inputs.study.model, inputs.study.evaluator.relevant, []
    for name in (*model.table_of, *model.group_of):
        rows = inputs.rows_under(name)
        uncertain = [row for row in rows if inputs.reliance[row].sources]
        is_shared = name in model.group_of and not inputs.independent and relevant[uncertain].sum() > 1
        if uncertain and relevant[rows].any() and not is_shared:
            breaks.append(
                (name, f"rests on the uncertain {joined([inputs.basic_events[row].name for row in uncertain], 5)}")
            )
    return breaks


def conditions(inputs: UncertainInputs) -> Table:
    """The conditions under which ERAW is sure to equal RAW, each with whatever breaks it."""
    model, evaluator = inputs.study.model, inputs.study.evaluator
    names = [basic.name for basic in evaluator.basic_events]
    rows = [row for row in np.flatnonzero(evaluator.relevant).tolist() if inputs.reliance[row].sources]
    fed: dict[Source, list[str]] = {}
    for row in () if inputs.independent else rows:
        for source in sorted(inputs.reliance[row].sources):
            fed.setdefault(source, []).append(names[row])
    streams: dict[Source, list[str]] = {}
    for source in fed:
        streams.setdefault(stream_of(model, source), []).append(source[1])
    shared = [(source[1], f"feeds {joined(events, 5)}") for source, events in fed.items() if len(events) > 1]
    correlated = [(joined(members, 5), "share a correlation class") for members in streams.values() if len(members) > 1]
    for joined_streams, matrix in copulas(model):
        used = [index for index, stream in enumerate(joined_streams) if stream in streams]
        if np.count_nonzero(matrix[np.ix_(used, used)]) > len(used):
            correlated.append(
                (joined([streams[joined_streams[index]][0] for index in used], 5), "have rank correlations")
            )
    moved = _clipping(inputs, sorted({inputs.same_as[row] for row in rows if inputs.reliance[row].linear}))
    biased = [(names[row], "is not linear in its uncertain data") for row in rows if not inputs.reliance[row].linear]
    biased += [
        (names[row], f"is clipped to 0 to 1, which moves its mean by {percent(share)}")
        for row in rows
        if (share := moved.get(inputs.same_as[row], 0.0)) > CLIPPING_MATTERS
    ]
    broken = [("shared", *each) for each in shared] + [("correlated", *each) for each in correlated]
    broken += [("mean", *each) for each in biased] + [("dependent", *each) for each in _conditioned_on(inputs)]
    return Table.of_rows(("name", "condition", "reason"), [(name, kind, why) for kind, name, why in broken])
