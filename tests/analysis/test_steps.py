"""Means that lie beyond a step, in the tail of a posterior, or behind clipping."""

import math

import numpy as np
import pytest
from scipy import stats

from build import by_name, close, gate, model, sequence
from riskworth._analysis import CHANGE, IMPORTANCE, UNCERTAINTY
from riskworth._engine import compiler
from riskworth._model import EndState, Parameter, ScenarioRow
from riskworth._model.rows import Correlation
from riskworth._runtime import Job


def run(data, **options):
    return UNCERTAINTY.run(data, Job(), **options)


def normal(name, mean):
    return Parameter(name=name, value=float(mean), distribution="normal", std_dev=1.0)


def uniform(name):
    return Parameter(name=name, distribution="uniform", min=0.0, max=1.0)


def house(test):
    return {"type": "house", "value": test}


LOADS = [normal("load", 10), normal("cap", 15), normal("heat", 10), normal("limit", 14)]
BREAKS, MELTS = stats.norm.cdf(-5 / math.sqrt(2)), stats.norm.cdf(-4 / math.sqrt(2))
EITHER = gate("TOP", "or", "A, B")
STEPS = {
    "a house event": (model({"A": house("load > cap"), "B": 1e-4}, EITHER, parameters=LOADS), BREAKS + 1e-4),
    "a choice": (
        model({"A": "if(load > cap + 1, 1, 1e-5)", "B": 0.0}, EITHER, parameters=LOADS),
        stats.norm.cdf(-6 / math.sqrt(2)) + 1e-5,
    ),
    "shared by two events": (
        model(
            {"A": "if(load > cap, 0.5, 1e-3)", "B": "if(load > cap, 0.2, 1e-3)"},
            gate("TOP", "and", "A, B"),
            parameters=LOADS,
        ),
        0.1 * BREAKS + 1e-6,
    ),
    "two shared steps at once": (
        model(
            {"A": house("load > cap"), "B": house("heat > limit"), "C": "1e-9 * load * heat", "D": 0.0},
            gate("G", "and", "A, B"),
            gate("H", "and", "C, D"),
            gate("TOP", "or", "G, H, E"),
            gate("E", "and", "C"),
            parameters=LOADS,
        ),
        BREAKS * MELTS + 1e-7,
    ),
    "correlated": (
        model(
            {"A": house("load > cap"), "B": 1e-7},
            EITHER,
            parameters=LOADS,
            correlations=[Correlation(a="load", b="cap", rank_correlation=0.4)],
        ),
        stats.norm.cdf(-5 / math.sqrt(2 - 4 * math.sin(math.pi * 0.4 / 6))) + 1e-7,
    ),
    "a sum of four": (
        model({"A": house("load + heat > cap + limit"), "B": 1e-6}, EITHER, parameters=LOADS),
        stats.norm.cdf(-4.5) + 1e-6,
    ),
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("case", STEPS)
def test_a_step_in_several_quantities_is_found(case, seed):
    data, exact = STEPS[case]
    summary = run(data, seed=seed, samples=100_000 if "at once" in case else 10_000).summary
    assert summary["mean"] == close(exact, rel=0.1)
    assert summary["mean"] == close(exact, abs=4 * summary["mean_se"] + 1e-3 * exact)
    assert summary["mean_reliable"]


@pytest.mark.parametrize("seed", range(6))
def test_a_band_too_narrow_to_map_is_not_called_reliable(seed):
    data = model({"A": house("and(u > 0.7, u < 0.7001)"), "B": 1e-5}, EITHER, parameters=[uniform("u")])
    assert not run(data, seed=seed).summary["mean_reliable"]


@pytest.mark.parametrize("first", [CHANGE, UNCERTAINTY])
def test_a_house_event_that_follows_a_quantity_gives_the_same_after_any_analysis(first):
    data = model(
        {"H": house("x > 2"), "A": 0.1, "B": 0.001}, gate("G", "and", "H, A"), gate("TOP", "or", "G, B"),
        parameters=[Parameter(name="x", value=1.0, distribution="lognormal", error_factor=3.0)],
        scenarios=[ScenarioRow(scenario="S", target="x", value=5.0)],
    )  # fmt: skip
    compiler._kept.clear()
    first.run(data, Job(), **({"samples": 500} if first is UNCERTAINTY else {}))
    assert run(data, samples=500).summary["risk"] == close(0.001)
    assert CHANGE.run(data, Job()).summary["delta"] == close(0.0999)


@pytest.mark.parametrize(
    "data",
    [
        model({"A": "x - y + 0.01", "B": 0.001}, EITHER, parameters=[uniform("x"), uniform("y")]),
        model(
            {"A": {"value": 0.9, "distribution": "lognormal", "error_factor": 1.1}, "B": 0.5},
            gate("TOP", "and", "not A, B"),
        ),
    ],
)
def test_clipping_of_a_difference_or_of_a_complement_breaks_the_identity_of_eraw(data):
    outcome = run(data, samples=200)
    assert not outcome.summary["eraw_equals_raw"]
    assert "clipped" in by_name(outcome.tables["conditions"])["A"]["reason"]


def test_bounds_on_decision_worth_hold_with_no_acceptable_risk():
    events, vote = (
        {f"E{i}": 0.01 * (i + 1) for i in range(8)},
        gate("TOP", "atleast", ", ".join(f"E{i}" for i in range(8)), 3),
    )
    exact = by_name(IMPORTANCE.run(model(events, vote), Job()).tables["importance"])
    spread = by_name(run(model(events, vote, settings={"node_budget": 10}), samples=100).tables["spread"])
    assert all(spread[name]["dw_lower"] <= row["dw"] <= spread[name]["dw_upper"] for name, row in exact.items())


@pytest.mark.parametrize(("mean", "factor", "exposure"), [(1e-9, 30.0, 1000.0), (1e-7, 10.0, 10.0)])
def test_the_far_tail_of_a_posterior(mean, factor, exposure):
    scores, sigma = np.linspace(-12, 16, 56_001), math.log(factor) / stats.norm.ppf(0.95)
    values = mean * np.exp(sigma * scores - sigma**2 / 2)
    density = stats.norm.pdf(scores) * np.exp(-values * exposure)
    shared = Parameter(
        name="x", value=mean, distribution="lognormal", error_factor=factor, failures=0.0, exposure=exposure
    )
    summary = run(model(dict.fromkeys("ABCD", "x"), gate("TOP", "and", "A, B, C, D"), parameters=[shared])).summary
    assert summary["mean"] == close(np.minimum(values, 1) ** 4 @ density / density.sum(), rel=0.015)


def test_an_interval_that_feeds_no_event_bounds_nothing():
    data = model(
        {"I": {"type": "frequency", "value": 2.0}, "A": 0.1}, sequences=[sequence("S", "I", "A")],
        parameters=[Parameter(name="c", distribution="interval", min=1.0, max=2.0)],
        end_states=[EndState(name="TOP", consequence="c")],
    )  # fmt: skip
    summary = run(data, samples=100).summary
    assert (summary["mean_low"], summary["mean_high"]) == close((0.2, 0.2))
