"""Unequal common-cause members, frequencies inside trees, and logic with no values."""

import math
import random
import tracemalloc
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

import riskworth
from build import analyse, by_name, close, gate, measures, model, random_model, sequence
from riskworth._analysis import CUTSETS, UNCERTAINTY, node_values, problems_of
from riskworth._model import CcfGroup, Event, ModelError, Parameter, edits
from riskworth._runtime import Job

FACTORS = {"beta": (0.1,), "mgl": (0.2, 0.3), "alpha": (0.9, 0.07, 0.03), "phi": (0.9, 0.07, 0.03)}
SHARES = {
    "beta": (0.9, 0, 0.1),
    "mgl": (0.8, 0.07, 0.06),
    "alpha": (0.9 / 1.13, 0.07 / 1.13, 0.09 / 1.13),
    "phi": (0.9, 0.07, 0.03),
}


def grouped(events, kind="beta"):
    group = CcfGroup(name="G", model=kind, members=tuple(events), factors=FACTORS[kind])
    return model(events, gate("TOP", "atleast", ", ".join(events), 2), ccf_groups=[group])


def two_of_three(totals, kind):
    """By enumeration of the seven causes."""
    single, pair, triple = SHARES[kind]
    causes = {both: pair * min(totals[i] for i in both) for both in combinations(range(3), 2)} | {
        (0, 1, 2): triple * min(totals)
    }
    whole = single + 2 * pair + triple
    causes |= {(i,): whole * totals[i] - sum(p for each, p in causes.items() if i in each) for i in range(3)}
    return sum(
        math.prod(p if occurs else 1 - p for p, occurs in zip(causes.values(), state, strict=True))
        for state in product((0, 1), repeat=7)
        if len({i for each, occurs in zip(causes, state, strict=True) if occurs for i in each}) > 1
    )


@pytest.mark.parametrize("kind", FACTORS)
@pytest.mark.parametrize("seed", range(4))
def test_unequal_members_against_enumeration(kind, seed, tmp_path):
    rng = random.Random(seed)
    totals = [rng.choice([0.01, rng.uniform(0.001, 0.3)]) for _ in range(3)]
    data = grouped(dict(zip("ABC", totals, strict=True)), kind)
    assert analyse(data).summary["risk"] == close(two_of_three(totals, kind))
    riskworth.save(riskworth.Model(data), tmp_path / "m.xml")
    assert riskworth.importance(riskworth.load(tmp_path / "m.xml")).summary["risk"] == close(two_of_three(totals, kind))


def test_unequal_members_follow_their_own_draws_and_intervals():
    grid = 0.01 + 0.2 * (np.arange(400) + 0.5) / 400
    risks = [two_of_three([a, 0.05, 0.1], "mgl") for a in (*grid, 0.01, 0.21)]
    ranged = {"distribution": "uniform", "min": 0.01, "max": 0.21}
    summary = UNCERTAINTY.run(grouped({"A": ranged, "B": 0.05, "C": 0.1}, "mgl"), Job()).summary
    assert summary["mean"] == close(np.mean(risks[:-2]), rel=0.005)
    data = grouped({"A": ranged | {"distribution": "interval"}, "B": 0.05, "C": 0.1}, "mgl")
    summary = UNCERTAINTY.run(data, Job(), samples=50).summary
    assert 0.8 * min(risks) < summary["mean_low"] <= min(risks) * (1 + 1e-12)
    assert max(risks) * (1 - 1e-12) <= summary["mean_high"] < 1.2 * max(risks)


def test_grouping_and_editing_leave_every_other_member_as_it_was():
    data = model({"A": 0.01, "B": {"type": "rate", "value": "50 FIT"}, "C": None}, gate("TOP", "and", "A, B, C"))
    made = edits.group_common_cause(data, "G", ["A", "B", "C"], "beta", (0.1,))
    assert made.events == data.events
    assert [event.value for event in edits.set_fields(made, "A", value=0.02).events] == [0.02, "50 FIT", None]


@pytest.mark.parametrize("seed", range(20))
def test_a_frequency_in_a_tree_is_an_initiator(seed):
    """Against the same tree solved once for each frequency, with house events in their place."""
    base = random_model(seed, coherent=seed % 2 == 0, extras=False)
    rates, top = {"E0": 2.5, "E1": 0.3}, base.settings.top
    gates = (*base.gates, gate("ANY", "or", "E0, E1"), gate("ALL", "and", f"ANY, {top}"))

    def variant(change):
        events = tuple(change(event.name) if event.name in rates else event for event in base.events)
        return replace(base, events=events, gates=gates, settings=replace(base.settings, top="ALL"))

    parts = {
        one: analyse(variant(lambda name, one=one: Event(name=name, type="house", value=name == one))) for one in rates
    }
    data = variant(lambda name: Event(name=name, type="frequency", value=rates[name]))
    risk = sum(rates[name] * part.summary["risk"] for name, part in parts.items())
    assert analyse(data).summary["risk"] == close(risk)
    for key in ("risk_if_failed", "risk_if_working"):
        expected = sum(rates[name] * by_name(part.tables["importance"])["E3"][key] for name, part in parts.items())
        assert measures(data)["E3"][key] == close(expected, abs=1e-14)
    shown = node_values(data, analyse(data, p0=1.0).summary, ("ANY", "ALL"), "fv", Job())
    assert (shown["ANY"][0], shown["ALL"][0]) == close((2.8, risk))


FIRES = {"I": {"type": "frequency", "value": 2.0}, "J": {"type": "frequency", "value": 3.0}, "A": 0.1, "B": 0.2}


def test_a_top_that_needs_no_initiator_is_refused_by_name():
    data = model(FIRES, gate("G", "and", "I, A"), gate("TOP", "or", "G, B"))
    with pytest.raises(ModelError, match=r"'TOP'.*through B\."):
        analyse(data)
    assert "through B" in problems_of(data)[0].message


def test_two_frequencies_at_once_add_nothing_and_are_named():
    outcome = analyse(model(FIRES, gate("BOTH", "and", "I, J"), gate("G", "and", "I, A"), gate("TOP", "or", "BOTH, G")))
    assert outcome.summary["risk"] == close(0.2)
    assert [warning.split()[0] for warning in outcome.warnings] == ["BOTH"]


def test_a_sequence_sees_its_own_initiator_in_a_tree():
    paths = [sequence("S", "I", "G"), sequence("T", "J", "G")]
    outcome = analyse(model(FIRES, gate("H", "and", "I, A"), gate("G", "or", "H, B"), sequences=paths))
    assert (outcome.summary["risk"], *outcome.tables["sequences"]["frequency"]) == close((1.16, 0.56, 0.6))


@pytest.mark.parametrize(
    "events", [{}, {"A": None, "B": None, "C": None}, {"A": 0.1, "B": "x", "C": {"type": "tested"}}]
)
def test_logic_alone_gives_cut_sets_and_structure_but_no_number(events):
    data = model(
        events,
        gate("G", "and", "B, C"),
        gate("TOP", "or", "G, A"),
        parameters=[Parameter(name="x")] if events.get("B") else [],
    )
    outcome = CUTSETS.run(data, Job())
    assert outcome.tables["cutsets"]["name"].tolist() == ["A", "B & C"]
    assert np.isnan([outcome.summary["risk"], outcome.summary["mcub"], *outcome.tables["cutsets"]["probability"]]).all()
    assert measures(data, structural=True)["A"]["birnbaum"] == 0.75
    with pytest.raises(ModelError):
        analyse(data)
    with pytest.raises(ModelError, match="cut-off"):
        CUTSETS.run(data, Job(), cutoff=1e-9)


def test_a_missing_value_outside_the_top_takes_no_number_from_the_cut_sets():
    assert CUTSETS.run(model({"A": 0.1, "B": None}, gate("TOP", "or", "A")), Job()).summary["rare_event"] == 0.1


def test_a_long_chain_of_parameters_needs_little_memory():
    chain = [Parameter(name="x0", value=0.1), *(Parameter(name=f"x{i}", value=f"x{i - 1} * 1") for i in range(1, 1000))]
    data = model({"A": "x999 * x999"}, gate("TOP", "or", "A"), parameters=chain)
    analyse(model({"A": 0.1}, gate("TOP", "or", "A")))
    tracemalloc.start()
    elasticities = analyse(data).tables["parameters"]["elasticity"]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert elasticities == close(np.full(1000, 2.0))
    assert peak < 20e6


def test_the_default_top_is_neither_the_success_nor_impossible():
    events = FIRES | {"NEVER": {"type": "frequency", "value": 0.0}, "C": 0.3}
    paths = [
        sequence("fine", "I", "", "A, B, C", ""), sequence("idle", "NEVER", "A, B, C", "", ""),
        sequence("also fine", "J", "WORKS", "", ""), sequence("harm", "I", "A", "", ""),
    ]  # fmt: skip
    assert analyse(model(events, gate("WORKS", "nor", "A, B, C"), top="", sequences=paths)).summary["top"] == "harm"


def test_likely_failures_are_still_failures_to_the_default_top():
    paths = [sequence("Ok", "I", "", "A", ""), sequence("Bad", "I", "A, B", "", "")]
    assert analyse(model(FIRES | {"A": 0.95, "B": 0.95}, top="", sequences=paths)).summary["top"] == "Bad"


def test_a_frequency_under_another_initiators_sequence_is_named():
    outcome = analyse(model(FIRES, gate("G", "or", "J, A"), sequences=[sequence("S", "I", "G")]))
    assert (outcome.summary["risk"], outcome.warnings[0][:14]) == (close(0.2), "J in the trees")
