"""What people read: numbers, the names of equipment, causes listed once, and the five answers."""

import re
from dataclasses import replace

import numpy as np
import pytest

import riskworth
from build import close, gate, model, two_of_three
from riskworth._analysis import (
    CHANGE,
    DESIGN,
    IMPORTANCE,
    TIMELINE,
    UNCERTAINTY,
    cell,
    equipment_of,
    findings,
    how_sure,
    is_it_acceptable,
    number,
    viewed,
    what_if,
    what_matters,
    what_to_do,
)
from riskworth._files import read_model
from riskworth._model import CcfGroup
from riskworth._runtime import Job, sample_paths


def sample(name):
    return read_model([sample_paths()[name]], Job())


@pytest.mark.parametrize(
    ("value", "in_sentence", "in_table"),
    [
        (0.25, "0.25", "0.250"),
        (0.001088, "1.09e-3", "1.09e-3"),
        (1e-4, "1e-4", "1.00e-4"),
        (0.0099996, "0.01", "0.0100"),
        (-45.404, "-45.4", "-45.4"),
        (331.2, "331", "331"),
        (999.7, "1,000", "1,000"),
        (999_999.7, "1e6", "1.00e6"),
        (-0.0, "0", "0"),
    ],
)
def test_sentences_and_tables_write_a_number_alike(value, in_sentence, in_table):
    assert (number(value), cell(value, "number"), cell(value, "ratio")) == (in_sentence, in_table, in_table)


@pytest.mark.parametrize(("risk", "text"), [(1.0004e-4, "1.0004e-4"), (0.99996e-4, "9.9996e-5"), (1.234e-4, "1.23e-4")])
def test_a_risk_near_the_acceptable_one_has_the_digits_that_tell_them_apart(risk, text):
    outcome = IMPORTANCE.run(model({"A": risk}, gate("TOP", "or", "A")), Job(), p0=1e-4)
    assert f"(TOP) is {text}." in outcome.finding


def grouped(descriptions, members=("A", "B")):
    events = {name: {"value": 0.01, "description": text} for name, text in zip(members, descriptions, strict=True)}
    group = CcfGroup(name="PUMPS", model="beta", members=members, factors=(0.1,))
    return model(events, gate("TOP", "and", ", ".join(members)), ccf_groups=[group])


@pytest.mark.parametrize(
    ("descriptions", "label"),
    [
        (("", ""), "Pumps A and B"),
        (("Pump A", "Pump B"), "Pumps A and B"),
        (("Pump A fails to run; from the vendor", "Pump B fails to run"), "Pumps A and B fail to run"),
        (("BATTERY 1A IS FLAT", "BATTERY 1B IS FLAT"), "BATTERIES 1A and 1B ARE FLAT"),
        (("Fault on bus A", "Fault on bus B"), "Fault on buses A and B"),
        (("Loss of A", "Loss of B"), "Loss of A and B"),
        (("Diesel pump fails", "Steam pump fails"), "Diesel pump fails and Steam pump fails"),
        (("Pump fails", "Pump fails"), "Pump fails (A and B)"),
    ],
)
def test_a_common_cause_is_named_for_its_members(descriptions, label):
    assert equipment_of(grouped(descriptions)).label("PUMPS[A+B]") == f"{label}, common cause"


@pytest.mark.parametrize("name", sample_paths())
def test_no_two_rows_have_one_label(name):
    data = sample(name)
    names = IMPORTANCE.run(data, Job()).tables["importance"]["name"]
    assert len(set(map(equipment_of(data).label, names))) == len(names)


def test_events_with_one_description_are_told_apart_by_name():
    equipment = equipment_of(grouped(("Pump fails", "Pump fails")))
    assert [equipment.label("A"), equipment.said("A")] == ["Pump fails (A)", "“Pump fails” (A)"]


def test_the_headline_names_the_common_cause_and_not_a_member():
    outcome = IMPORTANCE.run(sample("cooling-system"), Job())
    assert outcome.tables["importance"]["kind"][0] == "ccf member"
    assert "“Pumps A, B and C fail to start, common cause” matters most" in outcome.finding


@pytest.mark.parametrize("budget", [None, 40])
@pytest.mark.parametrize(("among", "count"), [("causes", 50), ("events", 39), ("all", 63)])
def test_a_view_has_the_same_measures_and_ranks_its_own_rows(among, count, budget):
    data = sample("cooling-system")
    data = replace(data, settings=replace(data.settings, node_budget=budget))
    for analysis, options, name in ((IMPORTANCE, {}, "importance"), (UNCERTAINTY, {"samples": 200}, "spread")):
        whole, asked = (analysis.run(data, Job(), **options, among=each) for each in ("all", among))
        assert asked.summary["method"] == ("bounded" if budget else "exact")
        assert (
            viewed(whole, data, among, Job()).to_json().split('"warnings"')[0] == asked.to_json().split('"warnings"')[0]
        )
        rows = [whole.tables[name]["name"].tolist().index(each) for each in asked.tables[name]["name"]]
        assert len(rows) == count
        for key in {"fv", "raw", "dim_uniform", "dim_uniform_upper"} & whole.tables[name].columns.keys():
            assert np.array_equal(asked.tables[name][key], whole.tables[name][key][rows], equal_nan=True)
    assert len(asked.tables["ranking"]) == len(asked.tables["eraw"]) == count
    assert budget or max(asked.tables["ranking"]["rank"]) <= count


def scaled(data, name, factor):
    events = tuple(replace(event, value=event.value * factor) if event.name == name else event for event in data.events)
    return IMPORTANCE.run(replace(data, events=events), Job()).summary["risk"]


@pytest.mark.parametrize("p0", [3e-4, 5e-4, 1e-3, 1.2e-3, 5e-3])
def test_the_advice_holds_and_is_not_wasteful(p0):
    answer = what_to_do(IMPORTANCE.run(two_of_three(), Job(), p0=p0), None)
    factor = float(re.search(r"than ([\d.]+) times", answer.text)[1])
    steps = (0.999999 / factor, 1.011 / factor) if answer.headline == "Improve: C" else (factor, factor * 1.011)
    assert scaled(two_of_three(), "C", steps[0]) < p0 < scaled(two_of_three(), "C", steps[1])


def test_the_advice_where_no_one_cause_decides():
    headlines = [what_to_do(IMPORTANCE.run(two_of_three(), Job(), p0=p0), None).headline for p0 in (1e-4, 0.9, None)]
    assert headlines == ["Improve several things", "No change is needed", "Start with: C"]


def test_an_acceptable_risk_does_not_hide_an_exceeded_criterion():
    outcome = IMPORTANCE.run(sample("tank-farm"), Job())
    assert outcome.summary["decision"] == "accept"
    assert (is_it_acceptable(outcome).verdict, what_to_do(outcome, None).headline) == ("reject", "Lower the F-N curve")


def test_the_answers_of_the_cooling_sample():
    data = sample("cooling-system")
    point, sampled = IMPORTANCE.run(data, Job()), UNCERTAINTY.run(data, Job(), samples=500)
    changes = {name: CHANGE.run(data, Job(), scenario=name, order=1) for name in data.scenario}
    assert is_it_acceptable(point).headline == "No"
    assert what_matters(point).headline == "Pumps A, B and C fail to start, common cause"
    assert float(how_sure(sampled).headline.partition("%")[0]) == pytest.approx(
        100 - 100 * sampled.summary["p_exceeds"], abs=0.5
    )
    assert what_if(point, changes).headline == "1 scenario would reverse the decision"
    assert "Better valves: 1.24e-4, acceptable." in what_if(point, changes).text
    assert changes["Better valves"].summary["risk_after"] == close(1.24e-4, 5e-3)


@pytest.mark.parametrize("budget", [None, 10])
@pytest.mark.parametrize("values", [(0.0, 0.0, 0.0), (1.0, 1.0, 1.0), (0.0, 1.0, 0.5)])
@pytest.mark.parametrize("p0", [None, 0.0, 0.5])
def test_every_question_has_an_answer_at_the_extremes(values, p0, budget):
    data = model(dict(zip("ABC", values, strict=True)), gate("TOP", "atleast", "A, B, C", k=2))
    data = replace(data, settings=replace(data.settings, node_budget=budget, acceptable_risk=p0))
    point, sampled = IMPORTANCE.run(data, Job()), UNCERTAINTY.run(data, Job(), samples=20)
    answers = (
        is_it_acceptable(point),
        what_matters(point),
        how_sure(sampled),
        what_if(point, {}),
        what_to_do(point, None),
    )
    assert all(answer.headline and not re.search("undefined|nan|None", "".join(answer)) for answer in answers)


def test_python_ranks_among_causes_when_asked():
    table = riskworth.importance(riskworth.sample("cooling-system"), among="causes").tables["importance"]
    assert "ccf member" not in set(table["kind"]) and len(table) == 50


def test_a_description_that_is_another_events_name_is_told_apart():
    data = model({"A": {"value": 0.1, "description": "B"}, "B": 0.1}, gate("TOP", "or", "A, B"))
    assert [*map(equipment_of(data).label, "AB")] == ["B (A)", "B"]


def one_or_both(**values):
    return model(values, gate("TOP", "or", "G, A"), gate("G", "and", "B, C"))


def test_a_cause_with_no_probability_can_still_reverse_the_decision():
    answer = what_to_do(IMPORTANCE.run(one_or_both(A=0.0, B=0.01, C=0.01), Job(), p0=0.05), None)
    assert answer.text == "Watch A: should it occur, the risk would not be acceptable."


def test_the_worst_failure_where_the_risk_is_zero():
    answer = what_if(IMPORTANCE.run(one_or_both(B=0.0, A=0.0, C=0.01), Job()), {})
    assert answer.text == "Should A occur, the risk would be 1."


@pytest.mark.parametrize(
    ("p0", "words"),
    [(0.01000456, "less than 1.00045 times as"), (0.00999, "more than 1.0011 times less"), (0.01, "any less likely")],
)
def test_a_factor_near_one_keeps_its_digits(p0, words):
    assert words in what_to_do(IMPORTANCE.run(model({"A": 0.01}, gate("TOP", "or", "A")), Job(), p0=p0), None).text


def test_a_design_that_is_not_acceptable_is_no_advice():
    data = sample("cooling-system")
    answer = what_to_do(IMPORTANCE.run(data, Job()), DESIGN.run(data, Job(), max_cost=0))
    assert answer.headline == "No design was found that will do"


def test_advice_on_the_risk_promises_nothing_of_the_f_n_curve():
    text = what_to_do(IMPORTANCE.run(sample("tank-farm"), Job(), p0=6e-7), None).text
    assert text.endswith("would make the risk less than 6e-7. The F-N curve must be lowered too.")


def test_intervals_are_not_called_a_narrow_range():
    data = model({"A": {"distribution": "interval", "min": 1e-4, "max": 0.1}}, gate("TOP", "or", "A"))
    answer = how_sure(UNCERTAINTY.run(data, Job(), samples=50))
    assert answer.headline == "See the range" and "the mean is between 1e-4 and 0.1." in answer.text


def test_a_mean_is_not_rounded_out_of_its_sil_band():
    data = model({"A": {"type": "tested", "value": 2.2975e-6, "test_interval": 8760.0}}, gate("TOP", "or", "A"))
    assert "is 9.996e-3, in the SIL 2 band" in TIMELINE.run(data, Job()).finding
    assert "is 9.996e-3." in IMPORTANCE.run(data, Job(), basis="average").finding


@pytest.mark.parametrize(
    ("low", "high", "p0", "text"),
    [
        (1e-3, 1.2335e-3, 1.234e-3, "1e-3 to 1.2335e-3"),
        (1.2345e-3, 0.5, 1.234e-3, "1.2345e-3 to 0.5"),
        (1.2345e-3, 0.5, 1e-3, "1.23e-3 to 0.5"),
        (0.9997, 0.9997, None, "0.9997"),
    ],
)
def test_bounds_stay_on_their_side_of_the_acceptable_risk(low, high, p0, text):
    assert findings.judged_range(low, high, p0) == text


def test_samples_at_the_acceptable_risk_are_not_called_acceptable():
    sampled = UNCERTAINTY.run(model({"A": 0.01}, gate("TOP", "or", "A")), Job(), samples=20, p0=0.01)
    assert how_sure(sampled).headline == "At the acceptable risk in some samples"


def test_how_sure_says_when_shared_data_were_ignored():
    runs = (UNCERTAINTY.run(sample("shared-estimate"), Job(), samples=20, independent=each) for each in (False, True))
    assert ["ignores which events share" in how_sure(run).text for run in runs] == [False, True]
