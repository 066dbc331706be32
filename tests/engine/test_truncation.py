"""Bounding diagrams, held against the circuit itself in every state."""

import random

import numpy as np
import pytest

from build import close
from riskworth._engine.diagrams import truncator
from riskworth._engine.diagrams.circuit import Operations
from riskworth._engine.diagrams.truncation_kernels import SIGN_BITS
from riskworth._engine.diagrams.truncator import Room, Truncator
from riskworth._runtime import Cancelled, Job

AMPLE = Room(200_000, 50_000, 200_000)
ENDLESS = 10**12


def truth(circuit, states):
    """`states` has a row for each variable and a column for each state."""
    values = [np.zeros(states.shape[1], bool), *states]
    for a, b in circuit.operations.tolist():
        values.append((values[a >> 1] ^ bool(a & 1)) & (values[b >> 1] ^ bool(b & 1)))
    return values[circuit.outputs[0] >> 1] ^ bool(circuit.outputs[0] & 1)


def followed(diagram, states):
    rows, columns = np.full(states.shape[1], diagram.roots[0]), np.arange(states.shape[1])
    while (inner := rows > 1).any():
        at = rows[inner]
        rows[inner] = np.where(states[diagram.level[at], columns[inner]], diagram.high[at], diagram.low[at])
    return rows == 1


def tangle(seed, size=12, gates=120):
    """Each gate takes the kind that keeps it furthest from a constant. One seed in three has no negations, one has a
    few and one has many."""
    rng, operations = random.Random(seed), Operations(size)
    values = {2 * level + 2: row for level, row in enumerate(np.random.default_rng(seed).random((size, 500)) < 0.5)}
    unused = list(values)
    while len(unused) > 1:
        pair = [unused.pop(rng.randrange(len(unused)))]
        pair.append(rng.choice(list(values)) if len(values) < size + gates else unused.pop(0))
        if len(values) < size + gates and rng.random() < 0.3:
            unused.append(pair[0])
        a, b = (literal ^ (rng.random() < (0, 0.05, 0.5)[seed % 3]) for literal in pair)
        x, y = (values[literal] if literal in values else ~values[literal ^ 1] for literal in (a, b))
        is_and = x.mean() + y.mean() > 1
        unused.append(operations.both(a, b) if is_and else operations.either(a, b))
        values[unused[-1]] = x & y if is_and else x | y
    p = np.array([rng.choice([1e-4, 0.01, 0.1, 0.5, 0.9, 0.999]) for _ in range(size)])
    return operations.circuit(list(range(size)), unused), p


def every_state(size):
    return (np.arange(2**size) >> np.arange(size)[:, None] & 1).astype(bool)


def chance(holds, p, states):
    return np.where(states, p[:, None], 1 - p[:, None]).prod(axis=0)[holds].sum()


def attempt(circuit, p, least_worth, room=AMPLE, stakes=None, most_steps=ENDLESS, job=None):
    each = Truncator(circuit, p, room)
    stakes = np.ones(len(each.edges)) if stakes is None else stakes
    return each.bounds(least_worth, stakes, most_steps, job or Job(), "")


def assert_brackets(bounds, circuit, states):
    holds = truth(circuit, states)
    assert (followed(bounds.lower, states) <= holds).all()
    assert (holds <= followed(bounds.upper, states)).all()


@pytest.mark.parametrize("seed", range(60))
def test_whatever_is_cut_the_bounds_hold_in_every_state(seed):
    (circuit, p), states, stakes, inexact = tangle(seed), every_state(12), None, 0
    for least_worth in (np.inf, 0.1, 1e-2, 1e-3, 1e-5, 1e-8, 1e-12):
        bounds = attempt(circuit, p, least_worth, stakes=stakes)
        assert_brackets(bounds, circuit, states)
        assert bounds.low == close(chance(followed(bounds.lower, states), p, states))
        assert bounds.high == close(chance(followed(bounds.upper, states), p, states))
        stakes, inexact = bounds.stakes, inexact + (bounds.lower is not bounds.upper)
    assert inexact


@pytest.mark.parametrize("seed", range(30))
def test_with_nothing_cut_the_diagram_is_exact(seed):
    (circuit, p), states = tangle(seed), every_state(12)
    bounds = attempt(circuit, p, 0.0)
    assert bounds.lower is bounds.upper
    assert (followed(bounds.lower, states) == truth(circuit, states)).all()


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("room", [AMPLE._replace(pairs=12), AMPLE._replace(bound=5), Room(2000, 30, 12)])
def test_the_bounds_hold_and_fit_where_room_is_short(monkeypatch, seed, room):
    monkeypatch.setattr(truncator, "FIRST_TIDY", 20)
    circuit, p = tangle(seed)
    bounds = attempt(circuit, p, 0.0, room)
    assert_brackets(bounds, circuit, every_state(12))
    assert max(len(bounds.lower.level), len(bounds.upper.level)) <= room.bound + 2


@pytest.mark.parametrize("seed", range(12))
def test_the_bounds_hold_where_variables_share_their_signs(seed):
    size = 2 * SIGN_BITS + 5
    circuit, p = tangle(seed, size, gates=60)
    rng = np.random.default_rng(seed)
    states = rng.random((size, 20_000)) < p[:, None] + (0.5 - p[:, None]) * rng.random(20_000)
    for least_worth in (1e-2, 1e-4, 1e-6):
        assert_brackets(attempt(circuit, p, least_worth, AMPLE._replace(bound=300)), circuit, states)


def test_an_attempt_that_does_not_fit_gives_nothing():
    circuit, p = tangle(2)
    assert attempt(circuit, p, 0.0, most_steps=500) is None
    assert attempt(circuit, p, 0.0, AMPLE._replace(nodes=30)) is None


def test_an_attempt_can_be_cancelled_midway(monkeypatch):
    monkeypatch.setattr(truncator, "STEPS_BETWEEN_CHECKS", 100)
    job = Job(lambda _, fraction: fraction > 0.5 and job.cancel())
    with pytest.raises(Cancelled):
        attempt(*tangle(2), 0.0, job=job)
    assert 0.5 < job.fraction < 1
