"""The timeline and the average basis, against matrix exponentials, enumeration and closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

from build import analyse, by_name, close, gate, measures, model, sequence
from riskworth._analysis import CHANGE, CUTSETS, TIMELINE, UNCERTAINTY, node_values
from riskworth._model import CcfGroup, ModelError, Parameter, ScenarioRow, State, Transition, validate
from riskworth._runtime import Job
from time_oracle import TimeOracle, chain_at, random_timed_model

AVERAGE = {"risk_basis": "average"}


def timeline(data, **options):
    return TIMELINE.run(data, Job(), **options)


def proof_tested(value=2e-6, interval=8760.0, **more):
    return {"type": "tested", "value": value, "test_interval": interval, **more}


def voted(k, names="ABC", cells=None, **more):
    return model(dict.fromkeys(names, cells or proof_tested()), gate("TOP", "atleast", ", ".join(names), k), **more)


def alone(cells, **more):
    return model({"A": cells}, gate("TOP", "or", "A"), **more)


def chain(*moves, failed="Down", **more):
    names = dict.fromkeys(name for move in moves for name in move[:2])
    states = [State(event="A", state=name, failed=name == failed) for name in names]
    transitions = [Transition(event="A", start=start, end=end, rate=rate) for start, end, rate in moves]
    return alone({"type": "markov"}, **{"states": states, "transitions": transitions} | more)


def mean_of_two_of_three(rate, interval=8760.0):
    def mean_exp(x):
        return -np.expm1(-x) / x

    return 1 - 3 * mean_exp(2 * rate * interval) + 2 * mean_exp(3 * rate * interval)


@pytest.mark.parametrize("seed", range(30))
def test_every_kind_of_course_in_any_logic(seed):
    data = random_timed_model(seed, coherent=seed % 5 > 0)
    oracle, result, point = TimeOracle(data), timeline(data, at=[123.4, 777.7]), analyse(data)
    assert (result.summary["mean"], point.summary["risk"]) == close((oracle.mean, oracle.mean), 1e-6)
    assert result.tables["curve"]["risk"] == close([oracle.at(123.4)[0], oracle.at(777.7)[0]], 1e-8)
    assert result.summary["peak"] >= max(oracle.at(time)[0] for time in np.linspace(1, 999, 23)) * (1 - 1e-9)
    rows, causes = by_name(point.tables["importance"]), by_name(result.tables["causes"])
    for place, name in enumerate(oracle.names):
        expected = oracle.if_failed[place], oracle.if_working[place]
        assert (rows[name]["risk_if_failed"], rows[name]["risk_if_working"]) == close(expected, 1e-6, 1e-14)
        if oracle.mean:
            assert rows[name]["fv"] == close(1 - expected[1] / oracle.mean, 1e-5, 1e-9)
    if seed % 5 and not data.sequences and oracle.causes.sum() > 1e-15:
        assert result.summary["mean_frequency"] == close(oracle.causes.sum(), 1e-6)
        shares = [causes[name]["barlow_proschan"] for name in oracle.names]
        assert shares == close(oracle.causes / oracle.causes.sum(), 1e-5, 1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_a_scenario_on_the_average_basis_is_the_changed_model(seed):
    data = random_timed_model(seed)
    tested = {event.name for event in data.events if event.type == "tested"}
    rows = [ScenarioRow(scenario="S", target=name, test_interval=200.0, factor=1.5) for name in sorted(tested)]
    rows = rows or [ScenarioRow(scenario="S", target="*", factor=1.0)]
    events = (replace(e, test_interval=200.0, value=1.5 * e.value) if e.name in tested else e for e in data.events)
    result = CHANGE.run(replace(data, scenarios=tuple(rows)), Job(), scenario="S", order=12, limit=10_000)
    assert result.summary["risk_after"] == close(TimeOracle(replace(data, events=tuple(events))).mean, 1e-6)
    assert result.tables["terms"]["effect"].sum() == close(result.summary["delta"], 1e-8, 1e-15)


def test_the_point_basis_warns_of_the_average_and_the_average_can_reverse_the_decision():
    data = voted(2, cells=proof_tested(1e-6), settings={"acceptable_risk": 6e-5})
    point, average = analyse(data), analyse(data, basis="average")
    assert average.summary["risk"] == close(mean_of_two_of_three(1e-6), 1e-6)
    assert (point.summary["decision"], average.summary["decision"]) == ("accept", "reject")
    assert ["7.59e-5" in warning for warning in point.warnings] == [True]
    assert not average.warnings
    assert not analyse(alone(proof_tested())).warnings


def test_gates_show_their_own_means():
    data = voted(2, settings=AVERAGE)
    assert node_values(data, analyse(data).summary, ("TOP",), "", Job())["TOP"][0] == close(
        mean_of_two_of_three(2e-6), 1e-6
    )


def test_a_cut_set_of_tested_events_is_its_mean():
    mean = integrate.quad(lambda t: math.expm1(-2e-6 * t) ** 2, 0, 8760)[0] / 8760
    assert CUTSETS.run(voted(2, settings=AVERAGE), Job()).tables["cutsets"]["probability"] == close([mean] * 3, 1e-6)


def test_the_mean_under_uncertainty_is_that_of_the_averages():
    rate = Parameter(name="rate", value=2e-6, distribution="lognormal", error_factor=3.0)
    sigma = math.log(3) / stats.norm.ppf(0.95)
    law = stats.lognorm(sigma, scale=2e-6 * math.exp(-(sigma**2) / 2))
    places, weights = np.polynomial.hermite_e.hermegauss(15)
    mean = mean_of_two_of_three(law.median() * np.exp(sigma * places)) @ weights / weights.sum()
    result = UNCERTAINTY.run(
        voted(2, cells=proof_tested("rate"), parameters=[rate], settings=AVERAGE), Job(), samples=2000
    )
    assert result.summary["mean"] == close(mean, 0.01)
    assert result.summary["p50"] == close(mean_of_two_of_three(law.median()), 0.005)


def test_members_with_different_data_keep_them_in_every_sample():
    events = {"A": {"value": 0.1, "distribution": "normal", "std_dev": 1e-9}, "B": 0.3}
    group = CcfGroup(name="G", model="beta", members=("A", "B"), factors=(0.1,))
    data = model(events, gate("TOP", "and", "A, B"), ccf_groups=[group])
    assert UNCERTAINTY.run(data, Job(), samples=200).summary["p50"] == close(0.01 + 0.99 * 0.09 * 0.29, 1e-6)


def test_a_pair_that_is_never_mended_has_an_exact_life():
    summary = timeline(voted(2, "AB", {"type": "rate", "value": 1e-4})).summary
    assert (summary["mttf"], summary["unreliability"]) == close((1.5e4, math.expm1(-0.876) ** 2), 1e-6)
    assert summary["unreliability_exact"] is True


def test_cold_spares_last_as_a_sum_of_lives():
    summary = timeline(alone({"type": "standby", "value": 1e-4, "installed": 3})).summary
    assert (summary["mttf"], summary["unreliability"]) == close((3e4, stats.gamma.cdf(0.876, 3)), 1e-6)


def test_a_repaired_unit_has_its_own_mtbf_and_down_time():
    summary = timeline(alone({"type": "repairable", "value": 1e-3, "repair_time": 10.0}), until=1e7).summary
    assert (summary["mtbf"], summary["mean_down_time"]) == close((1010, 10), 1e-5)
    assert math.isnan(summary["mttf"])
    assert summary["unreliability_exact"] is False


@pytest.mark.parametrize(("mean", "sil"), [(0.2, 0), (0.1, 0), (0.0999, 1), (1e-3, 2), (9.9e-4, 3), (1e-9, 4)])
def test_the_bands_include_their_lower_ends(mean, sil):
    assert timeline(alone(mean)).summary["sil"] == sil


def test_a_span_shorter_than_the_tests_gives_no_sil_and_the_average_is_lengthened():
    data = voted(2, cells=proof_tested(interval=43_800.0))
    result, average = timeline(data), analyse(data, basis="average")
    assert result.summary["sil"] is None
    assert "shorter than the longest test interval" in " ".join(result.warnings)
    assert average.summary["risk"] == close(mean_of_two_of_three(2e-6, 43_800.0), 1e-6)
    assert "every average is taken over that interval" in " ".join(average.warnings)


def test_logic_in_which_a_repair_causes_the_top_has_no_frequency():
    result = timeline(model(dict.fromkeys("AB", proof_tested()), gate("TOP", "and", "A, not B")))
    assert math.isnan(result.summary["mean_frequency"])
    assert "not coherent" in " ".join(result.warnings)


def test_millions_of_tests_are_refused():
    with pytest.raises(ModelError, match="test"):
        timeline(alone(proof_tested(interval=0.001)))


def test_a_stiff_chain_keeps_its_digits():
    size = 120
    moves = [(i, i + 1, 1e-4 * (i + 1)) for i in range(size - 1)] + [
        (i + 1, i, 10.0 ** (i % 6 - 3)) for i in range(size - 1)
    ]
    data = chain(*((f"S{a}", f"S{b}", rate) for a, b, rate in moves), failed="S2")
    curve = timeline(data, at=[5000.0]).tables["curve"]
    assert (curve["risk"][0], curve["frequency"][0]) == close(chain_at(size, moves, [2], 5000.0), 1e-7)
    rare = chain(("Up", "One", 1e-12), ("One", "Two", 1e-12), ("Two", "Down", 1e-12))
    assert measures(rare)["A"]["p"] == close(8760e-12**3 / 6, 1e-7)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (chain(("Up", "Down", -1.0)), "from 'Up' to 'Down' has the Rate -1"),
        (chain(("Up", "Down", None)), "from 'Up' to 'Down' has no Rate"),
        (chain(("Up", "Down", 1.0), ("Up", "Up", 1.0)), "from 'Up' to 'Up' leads nowhere"),
        (chain(("Up", "Down", 1.0), failed=""), "(Up, Down) is Failed"),
        (
            chain(("Up", "Down", 1.0), states=[State(event="A", state="Up", failed=True)]),
            "the state 'Down', which is not",
        ),
        (chain(("Up", "Worn", 1.0), ("Down", "Up", 1.0)), "from 'Up' to 'Down', so it never fails"),
        (chain(("Up", "Down", 50_000.0)), "Is this a mean time?"),
        (alone({"type": "markov"}), "'A' has no states"),
        (alone({"type": "standby", "value": 1e-4}), "needs the number Installed"),
        (alone({"type": "standby", "value": 1e-4, "installed": 2, "needed": 3}), "3 units are Needed of 2"),
        (alone(proof_tested(test_coverage=90.0)), "write 90% or 0.9"),
        (alone(proof_tested(test_duration=9000.0)), "does not fit in the Test interval"),
    ],
)
def test_bad_data_are_named(data, words):
    assert words in " ".join(problem.message for problem in validate(data))


@pytest.mark.parametrize(
    ("cells", "ends", "is_exact"),
    [
        ({"type": "rate", "value": "x"}, (1e-6, 1e-5), True),
        (proof_tested("x"), (1e-6, 1e-5), True),
        (proof_tested(1e-5, 730.0, repair_time="x"), (1.0, 500.0), True),
        ({"type": "weibull", "value": 6000.0, "shape": "x"}, (1.0, 3.0), False),
    ],
)
def test_an_interval_bounds_the_average(cells, ends, is_exact):
    def with_x(**columns):
        return alone(cells, parameters=[Parameter(name="x", **columns)], settings=AVERAGE)

    summary = UNCERTAINTY.run(with_x(distribution="interval", min=ends[0], max=ends[1]), Job(), samples=100).summary
    low, high = sorted(analyse(with_x(value=end)).summary["risk"] for end in ends)
    assert summary["bounds_exact"] is is_exact
    if is_exact:
        assert (summary["mean_low"], summary["mean_high"]) == close((low, high), 1e-5)
    assert summary["mean_low"] * 0.99999 <= low < high <= summary["mean_high"] * 1.00001


@pytest.mark.parametrize("other", [{"type": "rate", "value": 1e-5}, proof_tested(1e-5, test_coverage=0.6)])
def test_the_order_of_a_groups_members_plays_no_part(other):
    groups = (CcfGroup(name="G", model="beta", members=tuple(order), factors=(0.1,)) for order in ("AB", "BA"))
    events, settings = {"A": proof_tested(1e-5), "B": other}, AVERAGE | {"mission_time": 87_600.0}
    first, second = (
        analyse(model(events, gate("TOP", "and", "A, B"), ccf_groups=[g], settings=settings)) for g in groups
    )
    assert first.summary["risk"] == close(second.summary["risk"], 1e-6)


def test_a_span_that_misses_the_tests_says_so():
    yearly = alone(proof_tested(1e-7, test_duration=8.0))
    assert "too little of the Test duration" in " ".join(timeline(yearly).warnings)
    assert "too little of the Test duration" in " ".join(analyse(yearly, basis="average").warnings)
    assert not timeline(yearly, until="5 years", basis="point").warnings[1:]
    assert "first test of A falls after" in " ".join(
        timeline(alone(proof_tested(1e-6, 730.0, first_test=4e4))).warnings
    )


def test_a_test_at_the_start_is_no_failure():
    summary = timeline(alone(proof_tested(1e-7, first_test=0.0, test_duration=8.0))).summary
    assert summary["unreliability"] == close(-math.expm1(-1e-7 * 8752), 1e-6)


def test_a_sequence_outside_the_top_does_not_lengthen_its_span():
    events = {
        "A": {"type": "rate", "value": 1e-5},
        "B": proof_tested(1e-5, 87_600.0),
        "I": {"type": "frequency", "value": 1.0},
    }
    result = analyse(
        model(events, gate("TOP", "or", "A"), sequences=[sequence("S", "I", "B", end="E")], settings=AVERAGE)
    )
    assert result.summary["risk"] == close(1 + math.expm1(-0.0876) / 0.0876, 1e-6)
    assert "first test of B falls after" in " ".join(result.warnings)


def test_the_finding_quotes_no_down_time_that_constant_events_make_longer_than_the_span():
    data = model({"A": 0.1, "B": {"type": "repairable", "value": 1e-7, "repair_time": 8.0}}, gate("TOP", "or", "A, B"))
    finding = TIMELINE.run(data, Job()).finding
    assert "Counting only the events that change with time" in finding
    assert "is down for" not in finding
