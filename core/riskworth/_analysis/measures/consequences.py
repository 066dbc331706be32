"""Sequences, end states and the F-N curve. They cover the whole model, whatever the top."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..._engine import Sequences, compile_sequences
from ..._model import ModelData, Values, in_risk_unit, listing, sequences_of
from ..._runtime import Job
from ..averaging.event_values import EventValues, mean_over
from ..ranges import Range, settled
from ..result import Table
from ..study import Study
from .bounds import with_bounds


def consequences_of(model: ModelData) -> dict[str, float]:
    """Every end state, with its consequence or NaN."""
    values = Values(model)
    sizes = dict.fromkeys(model.sequences_to, math.nan)
    for state in model.end_states:
        amount = values.cell(state.consequence, ("end_states", state.name, "consequence"))
        sizes[state.name] = math.nan if amount is None else float(amount)
    return sizes


def end_state_frequencies(model: ModelData, states: list[str], by_sequence: np.ndarray) -> np.ndarray:
    """From a row for each sequence, a row for each of the end states."""
    row = {name: index for index, name in enumerate(states)}
    totals = np.zeros((len(row), *by_sequence.shape[1:]))
    of_sequence = {sequence.name: frequency for sequence, frequency in zip(model.sequences, by_sequence, strict=True)}
    for name in states:
        for sequence in model.sequences_to.get(name, ()):
            totals[row[name]] += of_sequence[sequence.name]
    return totals


def sequence_chances(evaluator: Sequences, place: EventValues, job: Job, upper: bool) -> np.ndarray:
    return mean_over(lambda columns: [evaluator.chances(columns.p, columns.q, job, upper)], job, place)[0]


def _frequencies(model: ModelData, sizes: dict[str, float], chance: np.ndarray, starts: np.ndarray) -> dict[str, Any]:
    """All that follows from each sequence's probability and its initiator's frequency. Everything rises with those."""
    size, by_state = np.array(list(sizes.values())), end_state_frequencies(model, list(sizes), chance * starts)
    known = ~np.isnan(size)
    return {
        "given_initiator": chance,
        "sequence": chance * starts,
        "frequency": by_state,
        "frequency_at_least": np.array([by_state[size >= least].sum() + least * 0 for least in size]),
        "expected_consequence": float(size[known] @ by_state[known]) if known.any() else math.nan,
    }


def sequence_tables(study: Study, job: Job) -> tuple[Table, Table, dict[str, float]]:
    """The sequences, the end states, and the summary's keys for the expected consequence."""
    model, sizes = study.model, consequences_of(study.model)
    evaluator = compile_sequences(model, job, (study.p, study.q)) if model.sequences else None
    starts = evaluator.frequencies(study.p)[:, 0] if evaluator else np.zeros(0)

    def from_side(upper: bool) -> dict[str, Any]:
        chance = sequence_chances(evaluator, study.values, job, upper)[:, 0] if evaluator else np.zeros(0)
        return _frequencies(model, sizes, chance, starts)

    values, ranges = from_side(upper=False), {}
    if evaluator and evaluator.diagram.bounded:
        ranges = {key: Range.around(values[key], high) for key, high in from_side(upper=True).items()}
        study.warnings.append(
            "Some sequences outgrew the node budget, so their frequencies, the end states' and the expected "
            "consequence are given as bounds."
        )
    own = {sequence.name for sequence in sequences_of(model, study.top)}
    is_own = np.array([sequence.name in own for sequence in model.sequences], bool)
    with np.errstate(all="ignore"):
        shares = np.where(is_own, values["sequence"] / values["sequence"][is_own].sum(), np.nan)
        if ranges:
            each = ranges["sequence"]
            share = each.over(Range(each.low[is_own].sum(), each.high[is_own].sum())).clip(0.0, 1.0)
            ranges["share"] = Range(*(np.where(is_own, end, np.nan) for end in (share.low, share.high)))
    sequences = Table(with_bounds({
        "name": [s.name for s in model.sequences], "initiator": [s.initiator for s in model.sequences],
        "end_state": [s.end_state for s in model.sequences], "given_initiator": values["given_initiator"],
        "frequency": values["sequence"], "share": shares, "description": [s.description for s in model.sequences],
    }, ranges and ranges | {"frequency": ranges["sequence"]}))  # fmt: skip
    size, settings = np.array(list(sizes.values())), model.settings
    with np.errstate(all="ignore"):
        limit = np.where(
            size > 0,
            (in_risk_unit(model, settings.criterion_frequency) or np.nan) * size**settings.criterion_slope,
            np.nan,
        )
    at_least = ranges.get("frequency_at_least", Range(*[values["frequency_at_least"]] * 2))
    exceeds = settled(at_least.low > limit, (at_least.low > limit) == (at_least.high > limit))
    exceeds[np.isnan(limit)] = None
    states = Table(with_bounds({
        "name": list(sizes), "consequence": size, "frequency": values["frequency"],
        "frequency_at_least": values["frequency_at_least"], "criterion": limit, "above_criterion": exceeds,
    }, ranges))  # fmt: skip
    if 0 < np.isnan(size).sum() < len(size):
        missing = listing(states["name"][np.isnan(size)])
        study.warnings.append(
            f"The F-N curve and the expected consequence leave out {missing}: no Consequence is given."
        )
    key = "expected_consequence"
    expected = {key: values[key], **(ranges[key].summary(key) if ranges else {})}
    return sequences, states.take(np.argsort(-size, kind="stable")), expected
