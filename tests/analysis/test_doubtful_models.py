"""Models that could give a plausible but wrong number: each gets the right one, a warning or an error."""

import math

import pytest
from benchmarks.lunar import lunar

from build import analyse, by_name, close, gate, measures, model, sequence
from riskworth import ModelError
from riskworth._analysis import CHANGE, begin
from riskworth._model import CcfGroup, Parameter, ScenarioRow
from riskworth._runtime import Job

INITIATOR = {"type": "frequency", "value": 2.0}


def with_parameter(event, value, *, to=None, **sheets):
    scenarios = [] if to is None else [ScenarioRow(scenario="S", target="x", value=to)]
    parameters = [Parameter(name="x", **(value if isinstance(value, dict) else {"value": value}))]
    events = {"A": event, "B": 0.5}
    return model(events, gate("TOP", "and", "A, B"), parameters=parameters, scenarios=scenarios, **sheets)


def warned(data, words):
    return any(words in warning for warning in analyse(data).warnings)


def test_an_end_state_named_like_its_gate_is_pointed_out_with_no_top_named():
    data = model({"I": INITIATOR, "A": 0.1}, gate("G", "or", "A"), top="", sequences=[sequence("S", "I", "G", end="G")])
    assert warned(data, "also a sequence or end state")


def test_a_scenario_switches_a_house_event_through_a_parameter():
    house = {"type": "house", "value": "x"}
    assert CHANGE.run(with_parameter(house, 0.0, to=1.0), Job(), scenario="S").summary["delta"] == 0.5
    with pytest.raises(ModelError, match="neither true nor false"):
        CHANGE.run(with_parameter(house, 0.0, to=0.5), Job(), scenario="S")


def test_a_parameter_reaches_the_prior_of_an_updated_event():
    event = {"value": "x", "distribution": "beta", "alpha": 2.0, "failures": 1.0, "demands": 100.0}
    data = with_parameter(event, 0.01, to=0.1)
    assert CHANGE.run(data, Job(), scenario="S").summary["risk_after"] == close(0.5 * 3 / (2 / 0.1 + 100))
    assert by_name(analyse(data).tables["parameters"])["x"]["elasticity"] == close(200 / 300, 1e-8)
    assert not warned(data, "shares no draw")
    assert warned(with_parameter(event, {"value": 0.01, "distribution": "lognormal", "error_factor": 3.0}), "no draw")


@pytest.mark.parametrize("formula", ["ite(geq(x, 1), 0.2, 0.1)", "0.1 * min(x, 1)", "0.1 * floor(x)", "sqrt(1 - x)"])
def test_no_elasticity_is_given_where_there_is_no_slope(formula):
    outcome = analyse(with_parameter(formula, 1.0))
    assert math.isnan(by_name(outcome.tables["parameters"])["x"]["elasticity"])
    assert any("no elasticity" in warning for warning in outcome.warnings)


def test_elasticity_is_given_beside_a_corner():
    assert by_name(analyse(with_parameter("0.1 * min(x, 1)", 0.9)).tables["parameters"])["x"]["elasticity"] == close(1)


@pytest.mark.parametrize(
    ("event", "to", "words"),
    [
        ({"type": "repairable", "value": 1e-3, "repair_time": "x"}, 0.0, "Repair time of 'A' is 0"),
        ({"type": "rate", "value": 1e-3, "time": "x"}, -1.0, "Time of 'A' is -1"),
        ({"value": "x", "distribution": "beta", "alpha": 1.0}, 2.0, "needs a Value below 1"),
    ],
)
def test_a_scenario_cannot_take_a_cell_out_of_its_range(event, to, words):
    with pytest.raises(ModelError, match=f"under the scenario 'S'.*{words}"):
        CHANGE.run(with_parameter(event, 0.5, to=to), Job(), scenario="S")


def test_a_scenario_cannot_take_a_ccf_factor_above_one():
    group = CcfGroup(name="CC", model="beta", members=("A", "B"), factors=("x",))
    with pytest.raises(ModelError, match="a factor of 'CC' leaves 0 to 1"):
        CHANGE.run(with_parameter(0.5, 0.1, to=1.5, ccf_groups=[group]), Job(), scenario="S")


def test_overlapping_sequences_are_pointed_out_and_make_no_false_single_point():
    events = {"I": INITIATOR, "A": 0.1, "B": 0.5, "C": 0.5, "D": 0.01}
    sequences = [sequence("S1", "I", "A, B"), sequence("S2", "I", "A, C"), sequence("S3", "I", "D")]
    data = model(events, sequences=sequences)
    assert warned(data, "not written to exclude each other")
    assert {name for name, row in measures(data).items() if row["single_point"]} == {"D"}


def test_labels_that_differ_only_by_case_are_pointed_out():
    events = {"A": {"value": 0.1, "component": "Pump 1"}, "B": {"value": 0.1, "component": "pump 1"}}
    assert warned(model(events, gate("TOP", "and", "A, B")), "'pump 1' and 'Pump 1' count as two")


def test_a_long_event_tree_grows_in_proportion_and_its_sequences_add_up():
    short, long = (begin(lunar(copies), None, None, Job()).evaluator.diagram.size for copies in (1, 4))
    assert long < 8 * short
    outcome = analyse(lunar(4))
    assert outcome.tables["sequences"]["given_initiator"].sum() == close(1, 1e-12)
    assert by_name(outcome.tables["end_states"])["Loss of crew"]["frequency"] == close(outcome.summary["risk"], 1e-12)
