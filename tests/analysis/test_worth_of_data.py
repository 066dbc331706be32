"""The priors, the worth of data, and the papers' pictures, against integration and closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from build import gate
from riskworth._analysis import CHANGE, IMPORTANCE, SPREADS, THRESHOLD, UNCERTAINTY, exceedance_by_spread
from riskworth._model import Event, ModelData, ModelError, Parameter, Settings, Values, validate
from riskworth._model.rows import Correlation
from riskworth._runtime import Job


def any_of(*events, **sheets):
    return ModelData(
        Settings(top="TOP"), events, gates=(gate("TOP", "or", ", ".join(e.name for e in events)),), **sheets
    )


def law_of(model, name="A"):
    return Values(model).distribution(model.event.get(name) or model.parameter[name])


@pytest.mark.parametrize("mean", [1e-6, 1.2e-4, 1.3e-4, 0.05, 0.5, 0.9])
def test_cni_has_the_moments_of_its_density(mean):
    angles, near = np.linspace(0, 1, 200_001) ** 3 * np.pi / 2, min(mean, 1 - mean)
    p = np.sin(angles) ** 2

    def moment(b, power):
        return np.trapezoid(p**power * np.exp(-b * p), angles) / np.trapezoid(np.exp(-b * p), angles)

    b = optimize.brentq(lambda b: moment(b, 1) - near, -1, 1 / near)
    law = stats.beta(*law_of(any_of(Event(name="A", value=mean, distribution="cni"))).shape)
    assert (law.mean(), law.var()) == pytest.approx((mean, moment(b, 2) - near**2), rel=1e-6)


def test_cni_of_a_rate_is_a_gamma_and_a_parameter_follows_its_use():
    x = Parameter(name="x", value=0.2, distribution="cni")
    assert law_of(any_of(Event(name="A", type="rate", value="x"), parameters=(x,)), "x").shape == (0.5, 0.4)
    assert law_of(any_of(Event(name="A", value="x"), parameters=(x,)), "x").family == "beta"


@pytest.mark.parametrize("mean", [0.1001, 0.15, 0.3, 0.45])
def test_maxent_is_exponential_between_its_ends_with_the_given_mean(mean):
    law = law_of(any_of(Event(name="A", value=mean, distribution="maxent", min=0.1, max=0.5)))
    assert integrate.quad(law.quantile, 0, 1)[0] == pytest.approx(mean, rel=1e-7)
    u = np.array([0.2, 0.5, 0.8])
    log_density = -np.log(law.quantile(u + 1e-6) - law.quantile(u - 1e-6))
    slopes = np.diff(log_density) / np.diff(law.quantile(u))
    assert slopes[0] == pytest.approx(slopes[1], rel=1e-4, abs=1e-5)


@pytest.mark.parametrize("size", ["exposure", "demands"])
def test_a_population_takes_the_most_likely_prior_and_a_row_with_no_data_takes_that(size):
    k, n, kind = (
        np.array([0, 1, 9, 2, 14]),
        np.array([50, 120, 80, 200, 90]),
        "rate" if size == "exposure" else "probability",
    )
    events = [
        Event(name=f"E{i}", type=kind, failures=float(k[i]), population="P", **{size: float(n[i])}) for i in range(5)
    ]
    model = replace(
        any_of(*events, Event(name="A", type=kind, population="P")), settings=Settings(top="TOP", mission_time=1.0)
    )

    def misfit(logs):
        a, b = np.exp(logs)
        return -np.sum(
            stats.nbinom.logpmf(k, a, b / (b + n)) if size == "exposure" else stats.betabinom.logpmf(k, n, a, b)
        )

    a, b = np.exp(optimize.minimize(misfit, [0, 2], method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-13}).x)
    b += a * (size == "demands")
    assert IMPORTANCE.run(model, Job()).tables["evidence"]["posterior_mean"] == pytest.approx(
        (a + k) / (b + n), rel=1e-5
    )
    assert law_of(model).mean == pytest.approx(a / b, rel=1e-5)


def test_data_that_are_too_alike_are_pooled_and_share_one_draw():
    model = any_of(*(Event(name=name, failures=2.0, demands=100.0, population="P") for name in "AB"))
    assert law_of(model).shape == (4.5, 196.5)
    assert "pooled under Jeffreys" in validate(model)[0].message
    assert UNCERTAINTY.run(model, Job(), samples=100).tables["sources"]["kind"].tolist() == ["population"]


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"value": 0.6, "distribution": "maxent", "min": 0.1, "max": 0.5}, "Min < Value < Max"),
        ({"value": 0.5, "distribution": "bernoulli", "failures": 1.0, "demands": 2.0}, "cannot update a bernoulli"),
        ({"value": 0.0, "distribution": "cni"}, "between 0 and 1"),
        ({"population": "Q"}, "no row of its Population"),
        ({"population": "P", "failures": 1.0, "demands": 9.0}, "is a probability, but 'B'"),
        ({"population": "P", "type": "rate", "distribution": "cni", "value": 1e-5}, "clear one"),
    ],
)
def test_a_prior_that_cannot_be_is_refused(cells, words):
    model = any_of(Event(name="B", type="rate", failures=1.0, exposure=1e6, population="P"), Event(name="A", **cells))
    with pytest.raises(ModelError, match=words):
        IMPORTANCE.run(model, Job())


def sources(model, **options):
    table = UNCERTAINTY.run(model, Job(), **options).tables["sources"]
    return {name: (share, worth) for name, share, worth in table.only("name", "variance_share", "evppi").rows()}


@pytest.mark.parametrize("p0", [0.1, 0.2])
def test_worth_of_a_shared_and_of_a_lone_quantity_by_integration(p0):
    model = ModelData(
        Settings(top="TOP"),
        (
            Event(name="A", value="x"),
            Event(name="B", value="x"),
            Event(name="C", distribution="uniform", min=0.0, max=0.15),
        ),
        (Parameter(name="x", distribution="uniform", min=0.0, max=0.5),),
        (gate("TOP", "or", "AB, C"), gate("AB", "and", "A, B")),
    )
    u = (np.arange(1000) + 0.5) / 1000
    risk = 1 - (1 - (u[:, None] / 2) ** 2) * (1 - 0.15 * u)
    found = sources(model, samples=40_000, p0=p0)
    for name, m in (("x", risk.mean(axis=1)), ("C", risk.mean(axis=0))):
        worth = np.maximum(m - p0 if risk.mean() <= p0 else p0 - m, 0).mean()
        assert found[name] == pytest.approx((m.var() / risk.var(), worth), rel=0.03)


def test_noise_makes_nothing_of_a_thousand_irrelevant_quantities():
    wide = {"distribution": "lognormal", "error_factor": 10.0}
    parameters = [Parameter(name=f"x{n}", value=1e-9, **wide) for n in range(500)] + [
        Parameter(name="x", value=0.01, **wide)
    ]
    events = [Event(name=f"{side}{p.name}", value=p.name) for p in parameters for side in "AB"]
    events += [Event(name=f"E{n}", value=1e-9, **wide) for n in range(500)]
    found = sources(any_of(*events, parameters=tuple(parameters)), samples=2000)
    share, worth = found.pop("x")
    assert share > 0.8
    assert (np.sum(list(found.values()), axis=0) < [0.01, 0.1 * worth]).all()


def test_a_rival_model_and_a_correlated_bystander_have_their_worth():
    switch = Parameter(name="s", value=0.3, distribution="bernoulli")
    model = any_of(Event(name="A", value="0.1*s"), Event(name="B", value="0.1*s"), parameters=(switch,))
    assert sources(model, p0=0.1)["s"] == pytest.approx((1, 0.3 * 0.09), rel=0.01)
    normal = {"value": 0.5, "distribution": "normal", "std_dev": 0.05}
    model = any_of(Event(name="A", **normal), correlations=(Correlation(a="A", b="B", rank_correlation=0.8),))
    model = replace(model, events=(*model.events, Event(name="B", **normal)))
    assert sources(model)["B"][0] == pytest.approx((2 * np.sin(np.pi * 0.8 / 6)) ** 2, abs=0.02)


def test_exceedance_against_the_spread_of_two_normal_measures():
    first, second = np.random.default_rng(1).normal([[3], [2]], 1, (2, 100_000))
    exact = stats.norm.cdf(1 / (2**0.5 * SPREADS[1:]))
    assert exceedance_by_spread(first, second) == pytest.approx([1, *exact], abs=0.01)


BOTH = replace(any_of(Event(name="A", value=0.01), Event(name="B", value=0.02)), gates=(gate("TOP", "and", "A, B"),))


def test_the_three_effects_in_both_directions():
    table = CHANGE.run(BOTH, Job(), factor=2.0).tables["tornado"]
    keys = "down", "down_interaction", "down_total", "up", "up_interaction", "up_total"
    assert [table[key][0] / 2e-4 for key in keys] == pytest.approx([-0.5, 0.25, -0.25, 1, 1, 2])


def test_one_factors_shares_against_the_error_factor():
    table = THRESHOLD.run(BOTH, Job(), event="b").tables["sweep"]
    squared = table["error_factor"] ** 2
    assert table["event_individual"] == pytest.approx(1 / (squared + 1))
    assert table["event_total"] == pytest.approx(squared / (squared + 1))
    with pytest.raises(ModelError, match="no independent event"):
        THRESHOLD.run(BOTH, Job(), event="TOP")


@pytest.mark.parametrize("seed", [1, 2, 11])
@pytest.mark.parametrize("error_factor", [5.0, 10.0])
def test_the_only_uncertain_quantity_has_all_the_variance_however_long_its_tail(seed, error_factor):
    shared = Parameter(name="x", value=1e-3, distribution="lognormal", error_factor=error_factor)
    model = replace(BOTH, events=(Event(name="A", value="x"), Event(name="B", value="x")), parameters=(shared,))
    result = UNCERTAINTY.run(model, Job(), seed=seed, p0=1e-5)
    assert result.tables["sources"]["variance_share"][0] > 0.97
    beyond = result.detail.samples.risk - 1e-5
    assert result.tables["sources"]["evppi"][0] == pytest.approx(
        beyond.clip(0).mean() - max(beyond.mean(), 0), rel=0.03
    )


def test_data_that_differ_too_much_for_a_fit_are_not_pooled():
    data = zip("ABCD", (2.0, 0.0, 0.0, 0.0), (2.0, 200.0, 200.0, 200.0), strict=True)
    model = any_of(*(Event(name=name, failures=k, demands=n, population="P") for name, k, n in data))
    assert law_of(model).shape == (2.5, 0.5)
    assert "differ too much" in validate(model)[0].message
