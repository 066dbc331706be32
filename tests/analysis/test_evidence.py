import math
import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy import integrate, stats

import riskworth
from build import analyse, by_name, close, gate, measures, model, random_model, sequence
from oracle import Oracle
from riskworth._analysis import CHANGE, UNCERTAINTY
from riskworth._model import CcfGroup, EndState, Parameter, edits
from riskworth._model.quantities import distributions
from riskworth._model.quantities.evidence import Evidence, numerical_posterior, posterior
from riskworth._runtime import Job

SHARES = np.array([0.001, 0.05, 0.5, 0.95, 0.999])


@pytest.mark.parametrize(
    ("prior", "seen", "law"),
    [
        (distributions.gamma(2.0, 0.05), Evidence(1, 30, None), stats.gamma(3, scale=1 / 50)),
        (distributions.gamma(0.5, 1e-5), Evidence(0, 1e7, None), stats.gamma(0.5, scale=1 / 1.01e7)),
        (distributions.gamma(3.0, 1e-3), Evidence(50_000, 1e6, None), stats.gamma(50_003, scale=1 / 1_001_000)),
        (distributions.beta(0.5, 49.5), Evidence(2, None, 150), stats.beta(2.5, 197.5)),
        (distributions.beta(2.0, 2.0), Evidence(10, None, 10), stats.beta(12, 2)),
        (distributions.uniform(0.0, 1.0), Evidence(3, None, 1000), stats.beta(4, 998)),
    ],
)
def test_the_numerical_update_equals_the_conjugate_one(prior, seen, law):
    for found in (numerical_posterior(prior, seen), posterior(prior, seen)):
        assert found.mean == close(law.mean(), 1e-7)
        assert found.quantile(SHARES) == close(law.ppf(SHARES), 2e-3)


def test_a_lognormal_prior_equals_quadrature():
    sigma = math.log(3) / distributions.Z95
    prior = stats.lognorm(sigma, scale=1e-3 * math.exp(-(sigma**2) / 2))
    moments = [
        integrate.quad(lambda p, k=k: p**k * prior.pdf(p) * stats.binom.pmf(3, 400, p), 0, 0.2, points=[2e-3])[0]
        for k in (0, 1)
    ]
    event = {"value": 1e-3, "distribution": "lognormal", "error_factor": 3.0, "failures": 3.0, "demands": 400.0}
    assert measures(model({"A": event}, gate("TOP", "or", "A")))["A"]["p"] == close(moments[1] / moments[0], 1e-6)


def test_classical_limits():
    assert Evidence(0, None, 1000).upper_95() == close(1 - 0.05 ** (1 / 1000))
    assert stats.binom.cdf(3, 50, Evidence(3, None, 50).upper_95()) == close(0.05)
    assert Evidence(2, 100, None).upper_95() == close(stats.chi2.ppf(0.95, 6) / 200)


def test_every_analysis_uses_the_posterior():
    data = model({"A": "x"}, gate("TOP", "or", "A"), parameters=[Parameter(name="x", failures=2.0, demands=99.0)])
    law = stats.beta(2.5, 97.5)
    assert analyse(data).summary["risk"] == close(0.025)
    assert UNCERTAINTY.run(data, Job()).summary["p95"] == close(law.ppf(0.95), 0.01)
    assert CHANGE.run(data, Job()).summary["risk_after"] == close(law.ppf(0.95))


def interval(low, high):
    return {"distribution": "interval", "min": low, "max": high}


@pytest.mark.parametrize("seed", range(30))
def test_the_box_holds_a_sweep_of_the_intervals(seed):
    rng, point = random.Random(seed), random_model(seed, coherent=seed % 2 == 0, size=6)
    data, ranges = point, {name: sorted([rng.random(), rng.random()]) for name in ("E3", "E4")}
    for name, (low, high) in ranges.items():
        data = edits.set_fields(data, name, value=None, **interval(low, high))
    summary, oracle = UNCERTAINTY.run(data, Job(), samples=20).summary, Oracle(point)
    grid = product(*(np.linspace(low, high, 3) for low, high in ranges.values()))
    swept = [float(oracle.risk(dict(zip(ranges, values, strict=True)))) for values in grid]
    assert (summary["mean_low"], summary["mean_high"]) == close((min(swept), max(swept)))
    assert summary["bounds_exact"] or seed % 2


X = [Parameter(name="x", **interval(0.1, 0.8))]
LOGNORMAL = {"value": 0.05, "distribution": "lognormal", "error_factor": 2.0}
BOTH = gate("TOP", "and", "A, B")
SWEPT = {
    "rate": (True, model({"A": {"type": "rate", "value": "x", "time": 2.0}, "B": LOGNORMAL}, BOTH, parameters=X)),
    "falling": (
        True,
        model({"A": {"type": "weibull", "value": "x", "shape": 2.0, "time": 0.3}, "B": "0.01/x"}, BOTH, parameters=X),
    ),
    "mean": (True, model({"A": LOGNORMAL | {"value": "x/10"}, "B": "x/(2 - x)"}, BOTH, parameters=X)),
    "hump": (False, model({"A": "x*(1 - x)", "B": LOGNORMAL}, BOTH, parameters=X)),
    "both ways": (False, model({"A": "x", "B": "x"}, gate("TOP", "xor", "A, B"), parameters=X)),
    "ccf": (
        False,
        model(
            {"A": 0.1, "B": 0.1},
            BOTH,
            parameters=X,
            ccf_groups=[CcfGroup(name="G", model="beta", members=("A", "B"), factors=("x",))],
        ),
    ),
}


@pytest.mark.parametrize("kind", SWEPT)
def test_the_box_of_a_shared_interval_holds_a_sweep_sample_by_sample(kind):
    exact, data = SWEPT[kind]
    result = UNCERTAINTY.run(data, Job(), samples=200)
    fixed = (replace(data, parameters=(Parameter(name="x", value=float(x)),)) for x in np.linspace(0.1, 0.8, 15))
    swept = np.array([UNCERTAINTY.run(each, Job(), samples=200).detail.samples.risk for each in fixed])
    box = result.detail.box
    assert (box.low <= swept.min(axis=0) * (1 + 1e-12)).all()
    assert (box.high >= swept.max(axis=0) * (1 - 1e-12)).all()
    assert np.array([box.low, box.high]) == close(
        np.array([swept.min(axis=0), swept.max(axis=0)]), 1e-12 if exact else 0.08
    )
    assert result.summary["bounds_exact"] == exact == (not any("enclosure" in warning for warning in result.warnings))
    assert any("midpoint" in warning for warning in result.warnings)


def test_the_f_n_curve_its_criterion_and_its_band():
    events = {"I": {"type": "frequency", "distribution": "uniform", "min": 0.0, "max": 0.02}, "A": 0.1, "B": 0.2}
    sequences = [sequence("S1", "I", "A, B"), sequence("S2", "I", "A", "B", "FIRE"), sequence("S3", "I", "", "A", "OK")]
    states = [EndState(name=name, consequence=n) for name, n in (("TOP", 10.0), ("FIRE", 1.0), ("OK", 0.0))]
    data = model(events, sequences=sequences, end_states=states, settings={"criterion_frequency": 1.5e-3})
    point, sampled = analyse(data), UNCERTAINTY.run(data, Job())
    assert point.tables["end_states"]["frequency_at_least"] == close([2e-4, 1e-3, 1e-2])
    assert "The expected consequence is 2.8e-3" in point.finding
    assert "exceeds the criterion at N = 10." in point.finding
    row = by_name(sampled.tables["fn_band"])["FIRE"]
    assert (row["p05"], row["mean"], row["p95"], sampled.summary["consequence_p95"]) == close(
        (1e-4, 1e-3, 1.9e-3, 2.8e-3 * 1.9), 0.01
    )


def test_the_sample_has_it_all():
    tank = riskworth.sample("tank-farm")
    assert len(riskworth.importance(tank).tables["evidence"]) == 4
    summary = riskworth.uncertainty(tank, samples=1000).summary
    assert summary["mean_low"] < summary["mean"] < summary["mean_high"]


@pytest.mark.parametrize("exposure", [1e3, 1.5e6, 1e8, 1e12])
@pytest.mark.parametrize("std_dev", [3e-5, 1e-5, 1e-3])
def test_a_normal_prior_far_from_its_data_is_a_truncated_normal(exposure, std_dev):
    """With no failures the likelihood only shifts the normal. Far below 0, what is left of it is exponential."""
    seen = Evidence(0.0, exposure, None)
    updated, centre = posterior(distributions.normal(1e-4, std_dev), seen), 1e-4 - std_dev**2 * exposure
    is_far = centre < -300 * std_dev
    law = (
        stats.expon(scale=-(std_dev**2) / centre)
        if is_far
        else stats.truncnorm(-centre / std_dev, np.inf, centre, std_dev)
    )
    assert updated.mean == close(law.mean(), 1e-4)
    assert updated.quantile(np.array([0.05, 0.95])) == close(law.ppf([0.05, 0.95]), 1e-4)
