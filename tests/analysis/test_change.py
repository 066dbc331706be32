import math
import random
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import pytest

import riskworth
from build import by_name, close, gate, model, random_model, sequence, two_of_three
from oracle import Oracle
from riskworth._analysis import CHANGE, THRESHOLD
from riskworth._model import CcfGroup, ModelError, Parameter, ScenarioRow
from riskworth._runtime import Job


def scenario(*rows):
    return [ScenarioRow(scenario="s", target=target, **{key: amount}) for target, key, amount in rows]


def run(data, **options):
    return CHANGE.run(data, Job(), **({"scenario": "s"} if data.scenarios else {}) | options)


@pytest.mark.parametrize("seed", range(36))
def test_effects_and_terms_equal_enumeration(seed):
    rng, base = random.Random(seed), random_model(seed, size=5)
    by = ("event", "component", "system")[seed % 3]
    size = 1e-9 if seed % 2 else 0.5  # tiny changes must keep their digits
    rows = [(e.name, "factor", 1 - size * rng.random()) for e in base.events if e.type != "house"]
    result = run(replace(base, scenarios=tuple(scenario(*rows))), by=by, order=3)
    box, oracle = result.detail, Oracle(base)
    names = [basic.name for basic in box.evaluator.basic_events]
    members = dict(zip(box.names, box.members, strict=True))
    known = {}

    def risk(moved):
        key = frozenset(moved)
        if key not in known:
            at = {event for factor in moved for event in members[factor]}
            known[key] = oracle.risk({n: (box.end if i in at else box.start).p[i, 0] for i, n in enumerate(names)})
        return known[key]

    everything, noise = set(members), 1e-27 * float(oracle.risk())
    assert result.summary["delta"] == close(float(risk(everything) - risk(())), abs=noise)
    for name, row in by_name(result.tables["effects"]).items():
        alone, total = risk({name}) - risk(()), risk(everything) - risk(everything - {name})
        assert (row["individual"], row["total"], row["interaction"]) == close(
            tuple(map(float, (alone, total, total - alone))), abs=noise
        )
    for name, row in list(by_name(result.tables["terms"]).items())[::3]:
        parts = name.split(" & ")
        term = sum(
            (-1) ** (len(parts) - k) * risk(own) for k in range(len(parts) + 1) for own in combinations(parts, k)
        )
        assert row["effect"] == close(float(term), abs=noise)


def test_the_full_decomposition_of_fifteen_groups_sums_to_the_change():
    events = {f"E{i}": {"value": 0.02 * (1 + i % 7), "system": f"S{i % 15}"} for i in range(30)}
    result = run(
        model(events, gate("TOP", "atleast", ", ".join(events), 4)), factor=1.7, by="system", order=15, limit=2**15
    )
    assert len(result.tables["terms"]) == 2**15 - 1
    assert math.fsum(result.tables["terms"]["effect"]) == close(result.summary["delta"], 1e-12)


@pytest.mark.parametrize(("by", "factor"), [("event", 1.5), ("event", 1 + 1e-10), ("component", 1.5)])
def test_screening_finds_the_largest_pairs(by, factor):
    cooling = riskworth.sample("cooling-system")._data
    whole, screened = (
        CHANGE.run(cooling, Job(), factor=factor, by=by, limit=limit).tables["terms"] for limit in (5000, 70)
    )
    assert screened["effect"] == close(whole["effect"][:70])


def test_too_many_terms_are_refused_with_what_would_fit():
    events = {f"E{i}": 0.01 for i in range(300)}
    with pytest.raises(ModelError, match=r"limit of 1,048,575 terms; order 2 would fit, and so would 71 factors"):
        run(model(events, gate("TOP", "or", ", ".join(events))), order=4)


def test_a_scenario_acts_on_rates_and_parameters_and_the_later_row_wins():
    events = {
        "A": {"type": "rate", "value": 1e-3, "time": 100.0, "system": "S"},
        "B": "x",
        "C": {"value": 0.1, "system": "S"},
    }
    rows = scenario(("S", "factor", 3.0), ("C", "value", 0.5), ("x", "factor", 2.0))
    result = run(
        model(events, gate("TOP", "and", "A, B, C"), parameters=[Parameter(name="x", value=0.2)], scenarios=rows)
    )
    assert result.summary["risk_after"] == close(-math.expm1(-0.3) * 0.4 * 0.5)


def test_a_switched_house_event_is_a_factor_and_the_star_leaves_it_alone():
    events = {"A": 0.1, "B": 0.2, "H": {"type": "house", "value": False}}
    rows = scenario(("H", "value", True), ("*", "factor", 2.0))
    result = run(model(events, gate("TOP", "or", "A, G"), gate("G", "and", "B, H"), scenarios=rows))
    assert (result.summary["risk"], result.summary["risk_after"]) == close((0.1, 0.52))
    assert by_name(result.tables["effects"])["H"]["individual"] == close(0.18)


@pytest.mark.parametrize("factor", [0.2, 3.0])
def test_changing_one_ccf_member_keeps_every_member_s_total(factor):
    group = CcfGroup(name="G", model="mgl", members=("A", "B", "C"), factors=(0.1, 0.3))
    data = model(
        dict.fromkeys("ABC", 0.01),
        gate("TOP", "and", "A, B, C"),
        ccf_groups=[group],
        scenarios=scenario(("B", "factor", factor)),
    )
    result = run(data)
    box = result.detail
    totals = [
        sum(p for basic, p in zip(box.evaluator.basic_events, box.end.p[:, 0], strict=True) if m in basic.owners)
        for m in "ABC"
    ]
    assert totals == close([0.01, 0.01 * factor, 0.01])
    assert "unequally" in result.warnings[0]


def test_with_no_scenario_factors_move_between_percentiles():
    data = model({"A": {"distribution": "uniform", "min": 0.0, "max": 0.2}, "B": 0.5}, gate("TOP", "and", "A, B"))
    result = run(data)
    assert [result.summary[key] for key in ("risk", "risk_before", "risk_after")] == close([0.05, 0.005, 0.095])
    assert next(result.tables["tornado"].only("name", "down", "up").rows()) == ("A", close(-0.045), close(0.045))


def test_two_initiators_never_interact_and_joint_importance_is_the_mixed_derivative():
    events = {n: {"type": "frequency", "value": 2.0} for n in "IJ"} | {"A": 0.1, "B": 0.3}
    rows = by_name(
        run(model(events, sequences=[sequence("S", "I", "A, B"), sequence("T", "J", "A")]), factor=1.5).tables["terms"]
    )
    assert rows["I & J"]["effect"] == 0
    assert rows["A & B"]["joint_importance"] == close(2.0)


def test_the_finding_points_out_a_false_one_at_a_time_leader():
    rows = scenario(("A", "value", 0.5), ("B", "value", 0.5), ("C", "value", 0.05))
    data = model({"A": 0.01, "B": 0.02, "C": 0.01}, gate("TOP", "or", "G, C"), gate("G", "and", "A, B"), scenarios=rows)
    finding = run(data).finding
    assert "Interactions govern" in finding
    assert "One at a time C would seem to lead, but A does" in finding


@pytest.mark.parametrize(("size", "epsilon"), [(2, 0.1), (4, 0.5), (3, 0.001)])
def test_the_threshold_of_a_parallel_system(size, epsilon):
    events = {f"E{i}": 0.001 for i in range(size)}
    result = THRESHOLD.run(model(events, gate("TOP", "and", ", ".join(events))), Job(), epsilon=epsilon)
    assert result.summary["error_factor"] == close((1 - epsilon) ** (-0.5 / (size - 1)), 1e-5)


def test_the_sweep_equals_enumeration_and_one_event_has_no_threshold():
    oracle = Oracle(two_of_three())
    _, factor, delta, *_ = list(THRESHOLD.run(two_of_three(), Job()).tables["sweep"].rows())[-1]
    high, low = (oracle.risk({n: p * Fraction(f) for n, p in oracle.p.items()}) for f in (factor, 1 / factor))
    assert delta == close(float(high - low))
    assert math.isnan(THRESHOLD.run(model({"A": 0.1}, gate("TOP", "or", "A")), Job()).summary["error_factor"])


@pytest.mark.parametrize(("kind", "factors"), [("beta", (0.1,)), ("mgl", (0.1, 0.3)), ("alpha", (0.9, 0.07, 0.03))])
@pytest.mark.parametrize("how", [{"value": 1.0}, {"factor": 500.0}])
def test_a_member_that_is_out_has_failed(kind, factors, how):
    group = CcfGroup(name="G", model=kind, members=("A", "B", "C"), factors=factors)
    out = [ScenarioRow(scenario=name, target=member, **how) for name in ("A", "AB", "ABC") for member in name]
    data = model(dict.fromkeys("ABC", 0.01), gate("TOP", "and", "A, B, C"), ccf_groups=[group], scenarios=out)
    oracle = Oracle(data)
    for name in ("A", "ABC"):
        expected = oracle.risk({f"G[{member}]": 1 for member in name})
        assert CHANGE.run(data, Job(), scenario=name).summary["risk_after"] == close(float(expected))
    assert CHANGE.run(data, Job(), scenario="AB").summary["risk_after"] == close(0.01, 0.005)
    failed = model(dict.fromkeys("ABC", 1.0), gate("TOP", "and", "A, B, C"), ccf_groups=[group])
    assert CHANGE.run(failed, Job(), factor=1.0).summary["risk"] == 1.0
