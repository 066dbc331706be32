"""Means under shared, wide estimates, and everything else that must follow a draw."""

import math
from dataclasses import replace

import numpy as np
import pytest
from benchmarks.coverage import CASES, Case, Group, scores
from scipy import integrate, stats

from build import by_name, close, gate, model, refs, sequence
from riskworth._analysis import CHANGE, UNCERTAINTY
from riskworth._model import CcfGroup, EndState, ModelError, Parameter, with_error_factor
from riskworth._model.rows import Correlation, Dependency
from riskworth._runtime import Job
from wide_models import exact_means, wide_model

TRIPLE = Case("", [[Group(3, 1e-4, 10)]])
WIDE = {"value": 1e-4, "distribution": "lognormal", "error_factor": 10.0}
SIGMA = math.log(10) / stats.norm.ppf(0.95)
ALL_THREE = gate("TOP", "and", "A, B, C")


def run(data, **options):
    return UNCERTAINTY.run(data, Job(), **options)


@pytest.mark.parametrize(("case", "allowed"), list(zip(CASES[:4], (0.05, 0.05, 0.1, 0.1), strict=True)))
def test_the_default_samples_find_the_mean_and_eraw(case, allowed):
    relative, _, reliable = scores(case, range(2))
    assert np.abs(relative).max() < allowed
    assert reliable.all()


def test_the_truth_is_within_two_standard_errors_nineteen_times_in_twenty():
    standardised = scores(TRIPLE, range(200), samples=1000)[1]
    assert (np.abs(standardised) <= 2).mean(axis=0) == close(0.945, abs=0.04)


@pytest.mark.parametrize("seed", range(12))
def test_random_trees_with_wide_estimates_equal_quadrature(seed):
    data, feeds = wide_model(seed, size=9)
    (mean, if_failed), result = exact_means(data, feeds), run(data, limit=0)
    assert result.summary["mean"] == close(mean, 0.05)
    assert {name: row["eraw"] for name, row in by_name(result.tables["eraw"]).items()} == close(
        {name: given / mean for name, given in if_failed.items()}, 0.1
    )


@pytest.mark.parametrize("rank_correlation", [0.5, 0.9])
def test_correlated_estimates_have_heavy_tails_too(rank_correlation):
    pairs = [Correlation(a=a, b=b, rank_correlation=rank_correlation) for a, b in ("AB", "AC", "BC")]
    result = run(model(dict.fromkeys("ABC", WIDE | {"value": 1e-6}), ALL_THREE, correlations=pairs))
    pearson = 2 * math.sin(math.pi * rank_correlation / 6)
    assert result.summary["mean"] == close(1e-18 * math.exp(3 * pearson * SIGMA**2), 0.05)


def test_a_class_of_narrow_gammas_and_a_tail_beyond_eight_sigma():
    gamma = {"value": 1e-6, "distribution": "gamma", "alpha": 0.01, "correlation_class": "c"}
    assert run(model(dict.fromkeys("ABC", gamma), ALL_THREE)).summary["mean"] == close(1e-18 * 101 * 201, 0.05)
    far = Case("", [[Group(4, 1e-14, 100)]])
    assert run(far.model()).summary["mean"] == close(far.truth()[0], 0.05)


def test_the_means_built_on_the_conditional_risks_are_weighted():
    result, moment = run(TRIPLE.model()), TRIPLE.branches[0][0].moment
    row = by_name(result.tables["spread"])["E0"]
    assert (row["birnbaum_mean"], row["risk_decrease_mean"]) == close((moment(2), moment(3)), 0.05)
    assert by_name(result.tables["eraw"])["E0"]["eraw_updated"] == close(1 / moment(1), 0.05)


def test_the_box_and_the_f_n_curve_are_weighted_even_where_the_top_is_not_heavy():
    events = {
        **dict.fromkeys("ABC", "x"),
        "I": {"type": "frequency", "distribution": "interval", "min": 1.0, "max": 3.0},
    }
    data = model(
        events,
        top="BAD",
        parameters=[Parameter(name="x", **WIDE)],
        sequences=[sequence("S1", "I", "A, B, C", end="BAD"), sequence("S2", "I", "", "A", end="FINE")],
        end_states=[EndState(name="BAD", consequence=10.0), EndState(name="FINE", consequence=0.0)],
    )
    cube, summary = TRIPLE.truth()[0], run(data).summary
    assert (summary["mean_low"], summary["mean_high"]) == close((cube, 3 * cube), 0.05)
    assert run(data, top="FINE").summary["consequence_mean"] == close(20 * cube, 0.05)


@pytest.mark.parametrize(
    "frequency", ["1/uniform_deviate(0, 1)^2", "lognormal_deviate(1e-6, 1e12, 0.95)", "x*x*x*x*x*x*x*x*x*x*x*x"]
)
def test_a_mean_that_cannot_be_reached_is_called_unreliable(frequency):
    events = {"I": {"type": "frequency", "value": frequency}, "A": 0.1}
    result = run(model(events, parameters=[Parameter(name="x", **WIDE)], sequences=[sequence("S", "I", "A")]))
    assert result.summary["mean_reliable"] is False
    assert "not reliable" in result.finding
    assert any("not reliable" in warning for warning in result.warnings)


def flooded(distribution, condition="level > 0.8", **more):
    events = {"A": 1e-3, "B": 1e-3, "FLOODED": {"type": "house", "value": condition}}
    level = Parameter(name="level", distribution=distribution, min=0.0, max=1.0)
    return model(events, gate("TOP", "and", "A, G"), gate("G", "or", "B, FLOODED"), parameters=[level], **more)


def test_a_house_event_follows_its_draw_and_has_no_row():
    result = run(flooded("uniform"))
    assert (result.summary["risk"], result.summary["p95"]) == close((1e-6, 1e-3))
    assert result.summary["mean"] == close(0.2 * 1e-3 + 0.8 * 1e-6, 0.01)
    assert not result.summary["eraw_equals_raw"]
    assert all(set(result.tables[name]["name"]) == {"A", "B"} for name in ("eraw", "ranking", "spread", "categories"))
    assert by_name(result.tables["spread"])["A"]["dim_uniform_p05"] == close(0.5)


def test_a_house_event_that_is_rarely_true_still_counts():
    assert run(flooded("uniform", "level > 0.9999")).summary["mean"] == close(1e-6 + 1e-4 * 0.999e-3, 0.01)


@pytest.mark.parametrize(
    "condition", ["level > 0.8", "not(level < 0.8)", "if(level > 0.8, 1, 0)", "abs(level - 0.1) < 0.05"]
)
def test_a_house_event_follows_its_interval(condition):
    summary = run(flooded("interval", condition)).summary
    assert (summary["mean_low"], summary["mean_high"]) == close((1e-6, 1e-3))


def test_a_house_event_moves_between_its_percentiles():
    assert CHANGE.run(flooded("uniform"), Job()).summary["risk_after"] == close(1e-3)


def test_a_house_event_that_is_neither_true_nor_false_is_refused():
    with pytest.raises(ModelError, match="'FLOODED' is neither true nor false"):
        run(flooded("uniform", "2*level"))


def test_a_consequence_follows_its_draw():
    events = {"I": {"type": "frequency", "value": "x"}, "A": 0.1}
    data = model(
        events,
        parameters=[Parameter(name="x", distribution="uniform", min=0.0, max=2.0)],
        sequences=[sequence("S", "I", "A")],
        end_states=[EndState(name="TOP", consequence="30*x")],
    )
    result = run(data)
    assert result.summary["consequence_mean"] == close(3 * 4 / 3, 0.01)
    assert result.tables["fn_band"]["mean"][0] == close(0.1 * 0.75, 0.02)


@pytest.mark.parametrize("value", ["x", "2*derived", "uniform_deviate(0, 0.1)", "ranged", "observed"])
def test_an_error_factor_leaves_alone_what_is_uncertain_already(value):
    parameters = [
        Parameter(name="x", **WIDE),
        Parameter(name="derived", value="x/2"),
        Parameter(name="ranged", distribution="interval", min=0.0, max=0.1),
        Parameter(name="observed", failures=1.0, demands=100.0),
        Parameter(name="histogram_height", value=0.1),
    ]
    data = model({"A": value, "B": 0.1, "C": "1*histogram_height"}, ALL_THREE, parameters=parameters)
    assert [event.distribution for event in with_error_factor(data, 3).events] == ["", "lognormal", "lognormal"]


@pytest.mark.parametrize(("cause", "row"), [(WIDE, 0.5), (0.1, "uniform_deviate(0, 1)")])
def test_an_uncertain_ancestor_or_row_breaks_eraw_equals_raw(cause, row):
    rows = [Dependency(event="D", given=refs("A"), value=row), Dependency(event="D", given=refs("not A"), value=1e-4)]
    result = run(model({"A": cause}, gate("TOP", "and", "A, D"), dependencies=rows), samples=100)
    assert [broken[:2] for broken in result.tables["conditions"].rows()] == [("D", "dependent")]
    assert "1 event depends on uncertain ones" in result.finding


def test_members_break_eraw_equals_raw_even_when_dependence_is_ignored():
    group = CcfGroup(name="G", model="beta", members=("A", "B"), factors=(0.1,))
    data = model(dict.fromkeys("AB", WIDE), gate("TOP", "and", "A, B"), ccf_groups=[group])
    assert not run(data, samples=100, independent=True).summary["eraw_equals_raw"]


def test_a_drawn_total_is_clipped_before_it_is_shared_out():
    law = stats.lognorm(SIGMA, scale=0.3 * math.exp(-(SIGMA**2) / 2))
    both = integrate.quad(lambda q: (0.1 * q + (1 - 0.1 * q) * (0.9 * q) ** 2) * law.pdf(q), 0, 1)[0] + law.sf(1)
    group = CcfGroup(name="G", model="beta", members=("A", "B"), factors=(0.1,))
    data = model(dict.fromkeys("AB", WIDE | {"value": 0.3}), gate("TOP", "and", "A, B"), ccf_groups=[group])
    result = run(data)
    assert (result.summary["mean"], result.summary["p95"]) == (close(both, 0.02), 1.0)
    assert result.detail.samples.of("G[A+B]", "if_working", 0.0).max() == 1.0
    drawn_factor = replace(group, factors=("normal_deviate(0.9, 0.2)",))
    result = run(model(dict.fromkeys("AB", 0.01), gate("TOP", "or", "A"), ccf_groups=[drawn_factor]))
    assert result.summary["p95"] == close(0.01)
    assert "clipped" in result.warnings[0]
