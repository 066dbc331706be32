"""Sequences, end states and the F-N curve. They cover the whole model, whatever the top."""

from __future__ import annotations

import math

import numpy as np

from .._engine.compiler import compile_sequences
from .._job import Job
from .._model.model import ModelData
from .._model.problems import listing
from .._model.values import Values
from .result import Table
from .study import Study


def consequences_of(model: ModelData) -> dict[str, float]:
    """Every end state, with its consequence or NaN."""
    values = Values(model)
    found = dict.fromkeys(model.sequences_to, math.nan)
    for state in model.end_states:
        amount = values.cell(state.consequence, ("end_states", state.name, "consequence"))
        found[state.name] = math.nan if amount is None else float(amount)
    return found


def by_end_state(model: ModelData, frequencies: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """From a row for each sequence: each end state's frequency, and that of its consequence or a worse one."""
    amounts = consequences_of(model)
    row = {name: at for at, name in enumerate(amounts)}
    own = np.zeros((len(row), *frequencies.shape[1:]))
    for sequence, frequency in zip(model.sequences, frequencies, strict=True):
        if sequence.end_state:
            own[row[sequence.end_state]] += frequency
    size = np.array(list(amounts.values()))
    at_least = np.array([own[size >= n].sum(axis=0) + (n * 0) for n in size]).reshape(own.shape)
    return own, at_least


def sequence_tables(study: Study, job: Job) -> tuple[Table, Table, float]:
    """The sequences, the end states, and the expected consequence."""
    model = study.model
    chance = frequency = np.zeros(0)
    bounds = {}
    if model.sequences:
        evaluator = compile_sequences(model, job, (study.p, study.q))
        chance = evaluator.chances(study.p, study.q, job)[:, 0]
        frequency = chance * evaluator.frequencies(study.p)[:, 0]
        if evaluator.diagram.bounded:
            most = evaluator.chances(study.p, study.q, job, upper=True) * evaluator.frequencies(study.p)
            bounds = {"frequency_upper": np.maximum(most[:, 0], frequency) * (1 + 1e-11)}
            study.warnings.append(
                "Some sequences outgrew the node budget. Their frequencies, the end states' and the expected "
                "consequence are lower bounds from truncated logic; frequency_upper gives each one's upper bound."
            )
    sequences = Table({
        "name": [s.name for s in model.sequences], "initiator": [s.initiator for s in model.sequences],
        "end_state": [s.end_state for s in model.sequences], "given_initiator": chance, "frequency": frequency,
        **bounds,
        "description": [s.description for s in model.sequences],
    })  # fmt: skip
    amounts = consequences_of(model)
    size = np.array(list(amounts.values()))
    own, at_least = by_end_state(model, frequency)
    states = Table({"name": list(amounts), "consequence": size, "frequency": own, "frequency_at_least": at_least})
    known, settings = ~np.isnan(size), model.settings
    with np.errstate(all="ignore"):
        limit = np.where(size > 0, (settings.criterion_frequency or np.nan) * size**settings.criterion_slope, np.nan)
    exceeds = [None if math.isnan(most) else bool(own > most) for own, most in zip(at_least, limit, strict=True)]
    states = Table(states.columns | {"criterion": limit, "above_criterion": exceeds})
    if known.any() and not known.all():
        missing = listing(states["name"][~known])
        study.warnings.append(
            f"The F-N curve and the expected consequence leave out {missing}: no Consequence is given."
        )
    expected = float(size[known] @ own[known]) if known.any() else math.nan
    return sequences, states.take(np.argsort(-size, kind="stable")), expected
