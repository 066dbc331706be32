"""Going from corner to corner gives the risks that each corner has on its own."""

from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

import riskworth
from build import random_model
from oracle import Oracle
from riskworth._analysis import begin
from riskworth._engine import corner_risks, corners
from riskworth._engine.passes import program_pass
from riskworth._runtime import Job


def box_in(data, seed, factors, order):
    """The evaluator, both ends, each event's factor, the subsets, and p at each of those."""
    rng, study = np.random.default_rng(seed), begin(data, None, None, Job())
    p = study.values.p * np.column_stack([np.ones(len(study.values.p)), rng.uniform(0, 1, len(study.values.p))])
    factor_of = rng.integers(factors, size=len(p))
    chosen = [each for size in range(order + 1) for each in combinations(range(factors), size)]
    subsets = rng.permutation([[*each, *[-1] * (order - len(each))] for each in chosen])
    at_each = np.column_stack([np.where(np.isin(factor_of, subset), p[:, 1], p[:, 0]) for subset in subsets])
    return study.evaluator, p, factor_of, subsets, at_each


@pytest.mark.parametrize("seed", range(24))
def test_corners_equal_enumeration_to_29_digits(monkeypatch, seed):
    data = random_model(seed, size=5, tiny=seed % 4 == 1)
    monkeypatch.setattr(corners, "RUN_CELLS", 200 if seed % 2 else 10_000)
    monkeypatch.setattr(program_pass, "MOST_VECTOR_ROWS", 10_000 if seed % 3 else 0)
    evaluator, p, factor_of, subsets, at_each = box_in(data, seed, 6, 2 + seed % 5)
    risks, oracle = corner_risks(evaluator, p, 1 - p, factor_of, subsets, Job()), Oracle(data)
    for risk, values in zip(risks.T, at_each.T, strict=True):
        exact = oracle.risk({basic.name: value for basic, value in zip(evaluator.basic_events, values, strict=True)})
        assert abs(sum(map(Fraction, risk)) - exact) <= exact / 10**29


@pytest.mark.parametrize("name", ["cooling-system", "lunar-mission"])
def test_corners_of_a_sample_equal_separate_passes(name):
    evaluator, p, factor_of, subsets, at_each = box_in(riskworth.sample(name)._data, 0, 40, 2)
    risks = corner_risks(evaluator, p, 1 - p, factor_of, subsets, Job())
    assert len(set(risks[0])) > 100
    assert np.array_equal(risks, evaluator.precise_risk(at_each, 1 - at_each, Job()))
