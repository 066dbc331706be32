import math
from decimal import Decimal, getcontext
from itertools import permutations

import numpy as np
import pytest

from build import analyse, by_name, close, gate, measures, model, random_model, sequence, two_of_three
from oracle import Oracle
from riskworth._analysis.measures.formulas import ranks
from riskworth._model import CcfGroup, Parameter


def test_table_2_of_the_significance_paper():
    rows = measures(two_of_three())
    assert [rows[n]["raw"] for n in "ABC"] == close([45.4, 36.49, 27.39], abs=0.006)
    assert [rows[n]["rrw"] for n in "ABC"] == close([1.81, 3.63, 5.44], abs=0.006)
    assert [rows[n]["fv"] for n in "ABC"] == close([0.45, 0.73, 0.82], abs=0.006)
    assert sum(row["dim_uniform"] for row in rows.values()) == close(1)


@pytest.mark.parametrize("seed", range(40))
def test_decision_worth_is_the_value_of_information(seed):
    data = random_model(seed, size=5)
    oracle = Oracle(data)
    risk, given = float(oracle.risk()), oracle.conditionals()
    for p0 in (0.3 * risk, risk, 1.7 * risk):
        rows = measures(data, p0=p0)
        for name, (p, failed, working) in given.items():
            informed = p * min(failed, p0) + (1 - p) * min(working, p0)
            assert rows[name]["dw"] == close(float(min(risk, p0) - informed), abs=1e-13 * risk)


@pytest.mark.parametrize("seed", range(40))
def test_leaders_have_the_largest_decision_worth_throughout_their_range(seed):
    point = analyse(random_model(seed)).detail
    for before, after in zip(point.leads, point.leads[1:], strict=False):
        assert before.end == close(after.start)
    for lead in point.leads:
        for share in (0.001, 0.5, 0.999):
            worth = point.measure("dw", lead.start + share * (lead.end - lead.start))
            assert worth[lead.rows] == close(np.nanmax(worth), 1e-6)
    if point.leads:
        assert not np.nanmax(point.measure("dw", point.leads[-1].end * 1.0001))
    else:
        assert not np.nanmax(point.measure("dw"))


@pytest.mark.parametrize("seed", range(30))
def test_dominance_layers_and_backing_equal_their_definitions(seed):
    data = random_model(seed, coherent=seed % 2 == 0, size=6, extras=False)
    oracle, result = Oracle(data), analyse(data)
    given = oracle.conditionals()
    pairs = {
        (a, b) for a, b in permutations(given, 2)
        if given[a][1] >= given[b][1] and given[a][2] <= given[b][2] and given[a][1:] != given[b][1:]
    }  # fmt: skip
    assert set(by_name(result.tables["dominance"])) == pairs
    left, layer, rows = set(given), 0, by_name(result.tables["importance"])
    while left:
        front, layer = {b for b in left if not any((a, b) in pairs for a in left)}, layer + 1
        assert {rows[name]["theta_layer"] for name in front} == {layer}
        left -= front
    if oracle.risk():
        ordered = {(a, b) for a, b in permutations(given, 2) if given[a][1] > given[b][1]}
        backing = by_name(result.tables["dominance_backing"])["raw"]
        assert (backing["pairs"], backing["backed"]) == (len(ordered), len(ordered & pairs))


def test_limit_bounds_the_pair_table_only():
    data = model({f"E{i}": 0.01 * (i + 1) for i in range(8)}, gate("TOP", "or", ", ".join(f"E{i}" for i in range(8))))
    result = analyse(data, limit=3)
    assert set(by_name(result.tables["dominance"])) == {("E7", "E6"), ("E7", "E5"), ("E6", "E5")}
    assert len(result.tables["importance"]) == 8


def test_a_raw_of_exactly_two_is_not_above_two():
    rows = measures(model({"A": 0.5, "B": 0.3, "C": 0.7}, gate("TOP", "and", "A, B, C")))
    assert (rows["A"]["significance"], rows["B"]["significance"]) == ("significant", "high")


def test_a_component_is_judged_on_its_made_events():
    events = {n: {"value": 1e-4, "component": n, "safety_related": n == "A"} for n in "AB"} | {"X": 0.1}
    group = CcfGroup(name="G", model="beta", members=("A", "B"), factors=(0.1,))
    data = model(events, gate("TOP", "or", "X, AB"), gate("AB", "and", "A, B"), ccf_groups=[group])
    result = analyse(data)
    rows, pump = by_name(result.tables["importance"]), by_name(result.tables["components"])["A"]
    assert pump["fv"] == close(rows["G[A]"]["fv"] + rows["G[A+B]"]["fv"])
    assert (pump["raw"], pump["raw_ccf"]) == (rows["G[A]"]["raw"], rows["G[A+B]"]["raw"])
    assert 2 < pump["raw_ccf"] < 20
    assert (pump["risc"], pump["single_points"]) == ("RISC-3", 1)


def test_elasticities_equal_closed_forms():
    parameters = [
        Parameter(name="lam", value=1e-3),
        Parameter(name="two", value="2*lam"),
        Parameter(name="f", value=3.0),
    ]
    events = {
        "I": {"type": "frequency", "value": "f^2"},
        "A": {"type": "rate", "value": "lam", "time": 100.0},
        "B": "two",
    }
    data = model(
        events, parameters=[*parameters, Parameter(name="idle", value=1.0)], sequences=[sequence("S", "I", "A, B")]
    )
    rows = by_name(analyse(data).tables["parameters"])
    assert rows["lam"]["elasticity"] == close(0.1 / math.expm1(0.1) + 1)
    assert [rows[name]["elasticity"] for name in ("two", "f", "idle")] == close([1, 2, 0])


@pytest.mark.parametrize("x", [1e-18, 1e-9, 1e-3, 0.049, 0.051, 3.0])
def test_event_types_keep_their_digits(x):
    getcontext().prec = 80
    d = Decimal(x)
    events = {
        "rate": {"type": "rate", "value": x, "time": 1.0},
        "tested": {"type": "tested", "value": x, "test_interval": 1.0},
        "repairable": {"type": "repairable", "value": x, "repair_time": 2.0, "time": 1.0},
        "weibull": {"type": "weibull", "value": 1.0, "shape": 2.0, "time": x},
    }
    both = d + Decimal("0.5")
    expected = [1 - (-d).exp(), 1 - (1 - (-d).exp()) / d, d / both * (1 - (-both).exp()), 1 - (-d * d).exp()]
    rows = measures(model(events, gate("TOP", "or", ", ".join(events))))
    assert [rows[name]["p"] for name in events] == close([float(e) for e in expected], 1e-13)


def test_findings_say_what_would_reverse_the_decision():
    assert "Reject at 2.5e-4: preventing C would reverse that." in analyse(two_of_three(), p0=2.5e-4).finding
    assert "Accept at 0.045: A, should it occur, would reverse that." in analyse(two_of_three(), p0=0.045).finding
    assert "no single cause" in analyse(two_of_three(), p0=0.5).finding
    assert analyse(two_of_three(), p0=0.001088).summary["decision"] == "reject"


def test_the_floor_narrows_decision_significance():
    rows = measures(two_of_three(settings={"decision_floor": 0.8}))
    assert [rows[name]["decision_significant"] for name in "ABC"] == [False, True, True]


def test_ranks_share_places_within_the_tie():
    assert ranks(np.array([1.0, 3.0, 1.0 + 1e-12, np.inf, np.nan])).tolist() == [3, 2, 3, 1, 5]
