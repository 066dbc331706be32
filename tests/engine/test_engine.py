import json
import math
import threading
from fractions import Fraction

import numpy as np
import pytest

from build import SHARED, analyse, block, by_name, close, gate, measures, model, needs_shared, random_model, sequence
from oracle import Oracle
from riskworth._analysis import begin
from riskworth._engine import Conditioner
from riskworth._files import read_model
from riskworth._model import CcfGroup, Link, Values
from riskworth._runtime import Cancelled, Job


@pytest.mark.parametrize("seed", range(150))
def test_every_conditional_risk_equals_enumeration(seed):
    data = random_model(seed, coherent=seed % 3 == 0, tiny=seed % 4 == 1, size=6)
    oracle, result = Oracle(data), analyse(data)
    rows, risk = by_name(result.tables["importance"]), oracle.risk()
    assert result.summary["risk"] == close(float(risk), 1e-12)
    for name, (p, failed, working) in oracle.conditionals().items():
        row = rows[name]
        assert (row["p"], row["risk_if_failed"], row["risk_if_working"]) == close(
            (float(p), float(failed), float(working))
        )
        # Made events' probabilities are rounded once, which shows where their effects nearly cancel.
        noise = float(max(failed, working)) * (1e-14 if data.ccf_groups else 1e-27)
        assert row["birnbaum"] == close(float(failed - working), abs=noise)
        if not data.sequences:
            assert row["single_point"] == (failed > working and 1 - failed <= (1 - risk) * Fraction(1, 10**12))
    for name in oracle.frequency:
        assert rows[name]["risk_if_working"] == close(float(oracle.risk({name: 0})))
        assert rows[name]["birnbaum"] == close(float(oracle.risk({name: 1}) - oracle.risk({name: 0})))
    assert oracle.is_monotone() or not result.summary["coherent"]
    assert result.summary["coherent"] == oracle.is_monotone() or data.sequences


@pytest.mark.parametrize("seed", range(25))
def test_a_batch_equals_its_samples_one_by_one(seed):
    data = random_model(seed, tiny=seed % 2)
    evaluator = begin(data, None, None, Job()).evaluator
    p = Values(data).table(evaluator.basic_events)[0] * np.random.default_rng(seed).uniform(
        0.1, 1, (len(evaluator.basic_events), 70)
    )
    batch = Conditioner(evaluator).evaluate(p, 1 - p, Job())
    for at in (0, 63, 69):
        one = Conditioner(evaluator).evaluate(p[:, at : at + 1], 1 - p[:, at : at + 1], Job(), point=True)
        count = len(evaluator.basic_events) if seed % 2 else None  # a rare member's R⁺ is only as good as R/p allows
        assert batch.if_failed[:count, at] == close(one.if_failed[:count, 0], 1e-7, 1e-14 * one.risk[0])
        assert batch.if_working[:, at] == close(one.if_working[:, 0])


@pytest.mark.parametrize("seed", range(30))
def test_group_measures_equal_enumeration(seed):
    data = random_model(seed, size=6)
    oracle, result = Oracle(data), analyse(data)
    for table, column in (("components", "component"), ("systems", "system")):
        for name, row in by_name(result.tables[table]).items():
            own = [event.name for event in data.events if getattr(event, column) == name]
            made = [m for e in own for m in oracle.causes.get(e) or [c for _, c in oracle.cases.get(e, ())] or [e]]
            assert row["group_risk_if_failed"] == close(float(oracle.risk(dict.fromkeys(made, 1))))
            assert row["group_risk_if_working"] == close(float(oracle.risk(dict.fromkeys(made, 0))))


def test_a_risk_of_1e_minus_30_keeps_its_digits():
    rows = measures(model({"A": 1e-2, "B": 1e-15, "C": 1e-15}, gate("TOP", "or", "A, G"), gate("G", "and", "B, C")))
    assert rows["A"]["risk_if_working"] == close(1e-30, 1e-14)
    assert rows["B"]["birnbaum"] == close(0.99e-15, 1e-14)


def test_a_small_birnbaum_inside_one_module_keeps_its_digits():
    data = model(
        {"A": 0.3, "B": 0.4, "C": 1e-14, "D": 1e-3},
        gate("TOP", "or", "AB, CD, AD"), gate("AB", "and", "A, B"), gate("CD", "and", "C, D, not B"),
        gate("AD", "and", "A, C"),
    )  # fmt: skip
    assert measures(data)["D"]["birnbaum"] == close(1e-14 * 0.6 * 0.7, 1e-12)


def test_success_of_an_almost_certain_failure_is_not_rounded_to_zero():
    data = model({"A": {"type": "rate", "value": 1.0, "time": 60.0}, "B": 0.5}, gate("TOP", "and", "not A, B"))
    assert analyse(data).summary["risk"] == close(math.exp(-60) / 2, 1e-13)


@pytest.mark.parametrize("kinds", [("or", "or"), ("and", "or")])
def test_a_chain_of_ten_thousand_gates(kinds):
    n = 10_000
    p = [0.999 if kinds[i % 2] == "and" else 1e-4 for i in range(n)]
    gates = [gate(f"G{i}", kinds[i % 2], f"E{i}, G{i + 1}" if i < n - 1 else f"E{i}") for i in range(n)]
    expected = p[-1]
    for i in range(n - 2, -1, -1):
        expected = p[i] * expected if kinds[i % 2] == "and" else p[i] + (1 - p[i]) * expected
    data = model({f"E{i}": p[i] for i in range(n)}, *gates, top="G0")
    assert analyse(data).summary["risk"] == close(expected)


def test_a_large_vote_equals_the_binomial():
    data = model({f"E{i}": 0.1 for i in range(100)}, gate("TOP", "atleast", ", ".join(f"E{i}" for i in range(100)), 30))
    assert analyse(data).summary["risk"] == close(
        sum(math.comb(100, k) * 0.1**k * 0.9 ** (100 - k) for k in range(30, 101))
    )


def test_thirty_bridges_in_one_network_need_no_list_of_paths():
    links, ends = [], ["in", *(f"j{i}" for i in range(1, 30)), "out"]
    for i in range(30):
        pairs = [
            (ends[i], f"u{i}"),
            (ends[i], f"v{i}"),
            (f"u{i}", ends[i + 1]),
            (f"v{i}", ends[i + 1]),
            (f"u{i}", f"v{i}"),
        ]
        links += [Link(network="TOP", start=a, end=b, member=f"E{i}-{at}") for at, (a, b) in enumerate(pairs)]
    data = model({link.member: 0.01 for link in links}, block("TOP", "network"), links=links)
    assert analyse(data).summary["risk"] == close(1 - (1 - 2.019502e-4) ** 30)


def test_overlapping_sequences_add_and_exclusive_ones_stay_coherent():
    events = {"I": {"type": "frequency", "value": 2.0}, "A": 0.1, "B": 0.2}
    overlapping = analyse(model(events, sequences=[sequence("S1", "I", "A"), sequence("S2", "I", "B")]))
    exclusive = analyse(model(events, sequences=[sequence("S1", "I", "A"), sequence("S2", "I", "B", "A")]))
    assert overlapping.summary["risk"] == close(0.6)
    assert exclusive.summary["risk"] == close(0.56)
    assert exclusive.summary["coherent"]
    assert by_name(exclusive.tables["importance"])["B"]["single_point"]


def test_a_member_that_cannot_fail_has_an_undefined_raw():
    group = CcfGroup(name="G", model="beta", members=("A", "B"), factors=(0.1,))
    row = measures(model({"A": 0.0, "B": 0.0, "C": 0.1}, gate("TOP", "or", "A, C"), ccf_groups=[group]))["A"]
    assert math.isnan(row["raw"])
    assert (row["fv"], row["rrw"]) == (0.0, 1.0)


def test_compiled_logic_is_kept_while_only_numbers_change():
    first, second = (model({"A": p, "B": 0.2}, gate("TOP", "and", "A, B")) for p in (0.1, 0.3))
    assert begin(first, None, None, Job()).evaluator is begin(second, None, None, Job()).evaluator
    assert analyse(second).summary["risk"] == close(0.06)
    assert analyse(model({"A": 0.3, "B": 0.2}, gate("TOP", "or", "A, B"))).summary["risk"] == close(0.44)


@needs_shared
def test_a_long_build_can_be_cancelled_from_inside():
    data = read_model([SHARED / "data/aralia/das9701.xml"], Job())
    seen = []

    def listen(text, fraction):
        if fraction is not None:
            seen.append(threading.current_thread())
            job.cancel()

    job = Job(listen)
    with pytest.raises(Cancelled):
        begin(data, None, None, job)
    assert len(seen) == 1


@needs_shared
@pytest.mark.parametrize("name", ["baobab1", "das9601", "edf9202", "edf9203", "elf9601", "isp9605", "jbd9601"])
def test_public_trees_equal_their_references(name):
    reference = json.loads((SHARED / "data/aralia/reference.json").read_text())[name]
    result = analyse(read_model([SHARED / f"data/aralia/{name}.xml"], Job()))
    rows = by_name(result.tables["importance"])
    assert result.summary["risk"] == close(reference["risk"])
    for event, expected in reference["events"].items():
        assert [rows[event]["risk_if_failed"], rows[event]["risk_if_working"]] == close(expected)
