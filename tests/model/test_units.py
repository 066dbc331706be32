"""Units, MTBF and Reliability in a model, against conversions done by hand."""

import math
import random

import pytest

import riskworth
from build import close
from riskworth import Model, ModelError

YEAR = 8760


def model(events, gates="or", **tables):
    rows = [{"Name": name, **columns} for name, columns in events.items()]
    logic = [{"Name": "TOP", "Type": gates, "Inputs": list(events)}] if isinstance(gates, str) else gates
    return Model.from_tables({"Events": rows, "Gates": logic, **{k.replace("_", " "): v for k, v in tables.items()}})


def summary(made, **options):
    return riskworth.importance(made, **options).summary


def said(made, severity):
    return " ".join(problem.message for problem in riskworth.check(made) if problem.severity == severity)


RATES = {
    "50 FIT": 50e-9, "50fits": 50e-9, "1.2 FPMH": 1.2e-6, "1.2 per million hours": 1.2e-6, "1.2 /10^6 h": 1.2e-6,
    "1.2 per 10⁶ hours": 1.2e-6, "1.2 failures per 1,000,000 operating hours": 1.2e-6, "1.2 /Mh": 1.2e-6,
    "2 × 1e-6/h": 2e-6, "2 x10^-6 /hr": 2e-6, "2×10⁻⁶ h⁻¹": 2e-6, "2E-06 1/h": 2e-6, "2e-6 h-1": 2e-6, "10^-6/h": 1e-6,
    "0.1/yr": 0.1 / YEAR, "0,1 per year": 0.1 / YEAR, "0.1 p.a.": 0.1 / YEAR, "0.1 a^-1": 0.1 / YEAR,
    "0.1/ry": 0.1 / YEAR,
    "2%/year": 0.02 / YEAR, "0.5 %/1000 h": 5e-6, "1 in 100 years": 0.01 / YEAR, "1/100 yr": 0.01 / YEAR,
    "0.01 per month": 0.01 / 730, "1e-3 / week": 1e-3 / 168, "1e-4 per day": 1e-4 / 24, "1e-9/s": 3.6e-6,
    "1e-7 per minute": 6e-6, "3 per 1000 years": 3e-3 / YEAR, "5 (FIT)": 5e-9, "1 200 FIT": 1.2e-6,
    "once in 50 years": 0.02 / YEAR, "0.1 annually": 0.1 / YEAR, "1e-6/FH": 1e-6,
}  # fmt: skip
TIMES = {
    "90 s": 0.025, "30 min": 0.5, "8h": 8, "8 Hrs.": 8, "3 d": 72, "3 days": 72, "2 wk": 336, "6 months": 4380,
    "1.5 years": 13_140, "2y": 17_520, "2,5 Jahre": 21_900, "20 kh": 20_000, "0.1 million hours": 1e5,
    "2 year(s)": 17_520, "50k hours": 5e4,
    "1 1/2 years": 13_140, "½ year": 4380, "annually": 8760, "6-monthly": 4380, "0.25 Mio. h": 2.5e5,
}  # fmt: skip


@pytest.mark.parametrize("text", RATES)
def test_rates(text):
    assert summary(model({"A": {"Type": "rate", "Value": text}}))["risk"] == close(-math.expm1(-RATES[text] * YEAR))


@pytest.mark.parametrize("text", TIMES)
def test_times_in_a_cell_and_as_the_mission_time(text):
    rate, expected = {"Type": "rate", "Value": 1e-6}, close(-math.expm1(-1e-6 * TIMES[text]))
    assert summary(model({"A": rate | {"Time": text}}))["risk"] == expected
    assert summary(model({"A": rate}, Model={"Mission time": text}))["risk"] == expected


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"Type": "rate", "Value": "5 per 1000 km"}, "'per 1000 km' is not known"),
        ({"Type": "rate", "Value": "1e-3 per d"}, "per day or per demand"),
        ({"Type": "rate", "Value": "2 years"}, "MTBF"),
        ({"Type": "probability", "Value": "50 FIT"}, "does not suit the Type probability"),
        ({"Type": "rate", "Value": "0.01 per demand"}, "choose the Type probability"),
        ({"Type": "tested", "Value": 1e-6, "Test interval": "2/yr"}, "enter a time"),
        ({"Type": "rate", "Value": "10-6"}, "write 1e-6"),
        ({"Type": "rate", "Value": "2.5*10-7"}, "write 2.5e-7"),
        ({"Type": "rate", "Value": "10-7/h"}, "write 1e-7/h"),
        ({"Value": "50 FIT", "Distribution": "normal", "Std dev": 5}, "Std dev has none"),
        ({"Type": "probability", "MTBF": 5000}, "needs the Type rate"),
        ({"Type": "rate", "Value": "5 per 106 h"}, "not known"),
        ({"MTBF": 0}, "above 0"),
        ({"Reliability": 99.5}, "99.5%"),
        ({"Value": 0.1, "Distribution": "lognormal", "Error factor": "3 days"}, "plain number"),
    ],
)
def test_refusals_give_the_true_cause(columns, words):
    assert words in said(model({"A": columns}), "error")


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"Type": "rate", "Value": 50_000}, "Is this an MTBF?"),
        ({"Type": "rate", "Value": 0.02}, "certain"),
        ({"MTBF": 2e-6}, "Is this a rate"),
        ({"Type": "rate", "Value": 1e-4, "MTBF": 50_000}, "its MTBF gives 2e-05"),
        ({"Value": 0.1, "MTBF": 50_000}, "does not use its MTBF"),
        ({"Type": "rate", "Value": 1e-6, "Test interval": 730}, "the Type tested would"),
        ({"Value": "0.1/yr"}, "or frequency"),
        ({"Value": "0.3-0.1"}, "subtraction"),
    ],
)
def test_doubts(columns, words):
    made = model({"A": columns})
    assert (words in said(made, "warning"), said(made, "error")) == (True, "")


def test_a_missing_type_follows_from_a_row_that_has_an_mtbf():
    made = model({
        "A": {"MTBF": "5 years"}, "B": {"MTBF": 50_000, "MTTR": "1 day"}, "C": {"MTTF": 1e5, "Test interval": "1 yr"},
        "D": {"Reliability": "99.9999%"},
    })  # fmt: skip
    p = riskworth.importance(made).tables["importance"].set_index("name")["p"]
    assert [p[name] for name in "ABCD"] == close(
        [1 - math.exp(-0.2), 24 / 50_024, 1 + math.expm1(-0.0876) / 0.0876, 1e-6]
    )
    assert made.tables["Events"]["MTBF"].tolist()[:2] == ["5 years", 50_000]
    assert summary(made.with_values({"A": 0, "B": 0, "C": "0 FIT"}))["risk"] == close(1e-6)


def test_a_parameter_whose_name_is_a_unit_stays_a_parameter():
    made = model(
        {"A": {"Value": "0.5/a"}, "B": {"Type": "rate", "Value": "0 per a"}}, Parameters=[{"Name": "a", "Value": 5}]
    )
    assert summary(made)["risk"] == close(0.1)
    assert "also a unit" in said(made, "warning")


def initiated(first, second, **tables):
    events = {"I": {"Type": "frequency", **first}, "J": {"Type": "frequency", **second}, "A": {"Value": 0.1}}
    gates = [{"Name": "TOP", "Type": "and", "Inputs": "A, G"}, {"Name": "G", "Type": "or", "Inputs": "I, J"}]
    return model(events, gates, **tables)


@pytest.mark.parametrize(
    ("first", "second", "risk", "unit"),
    [
        ({"Value": 2}, {"Value": 3}, 0.5, None),
        ({"Value": "2/yr"}, {"Value": 3}, 0.5, "per year"),
        ({"Value": "2/h"}, {"Value": "3 per hour"}, 0.5, "per hour"),
        ({"Value": "2/yr"}, {"Value": "1 per month"}, 1.4, "per year"),
        ({"Value": "1e-3/h"}, {"Value": "1 per day"}, 0.876 + 36.5, "per year"),
        ({"MTBF": "10 years"}, {"Value": 0.3}, 0.04, "per year"),
        ({"Value": "2 * demands"}, {"Value": 1}, 2.5, "per year"),
        ({"Value": "1 / spell"}, {"Value": "1 per month"}, 0.15, "per month"),
        ({"Failures": 2, "Exposure": "10 years"}, {"Value": 0.75}, 0.1, "per year"),
        ({"Distribution": "uniform", "Min": "1/yr", "Max": 3}, {"Value": "1 per month"}, 1.4, "per year"),
    ],
)
def test_frequencies_keep_one_unit_and_mixed_ones_go_to_years(first, second, risk, unit, tmp_path):
    made = initiated(
        first, second, Parameters=[{"Name": "demands", "Value": "12/yr"}, {"Name": "spell", "Value": "2 months"}]
    )
    result = riskworth.importance(made)
    assert (result.summary["risk"], result.summary["unit"]) == (close(risk), unit)
    assert unit is None or unit in result.finding
    assert riskworth.uncertainty(made, samples=2000).summary["mean"] == close(risk, rel=0.01)
    riskworth.save(made, tmp_path / "m.xml")
    assert summary(riskworth.load(tmp_path / "m.xml"))["risk"] == close(risk)


def test_among_mixed_frequencies_each_needs_its_unit():
    events = {
        name: {"Type": "frequency", "Value": value} for name, value in zip("IJK", ["1/yr", "1/h", 1], strict=True)
    }
    assert "'K' has no unit" in said(model(events), "error")


def test_limits_and_scenarios_are_brought_to_the_unit_of_the_risk():
    changes = [{"Scenario": "S", "Target": "I", "Value": "1 per month"}, {"Scenario": "S", "Target": "J", "Value": 4}]
    made = initiated({"Value": "2/yr"}, {"Value": 3}, Model={"Acceptable risk": "1e-4/h"}, Scenarios=changes)
    assert (summary(made)["p0"], summary(made)["decision"]) == (close(0.876), "accept")
    assert summary(made, p0="0.01 per month")["decision"] == "reject"
    assert riskworth.change(made, scenario="S").summary["delta"] == close(1.1)
    assert riskworth.cutsets(made, cutoff="0.02 per month").tables["cutsets"]["name"].tolist() == ["A & J"]
    with pytest.raises(ModelError, match="frequency such as"):
        summary(made, p0="2 years")
    assert "bare number" in riskworth.importance(model({"A": {"Value": 0.1}}), p0="1e-4/yr").warnings[0]


@pytest.mark.parametrize("seed", range(8))
def test_units_change_nothing_but_the_writing(seed, tmp_path):
    rng, plain, typed = random.Random(seed), {}, {}
    for name in "ABCD":
        rate, time = rng.choice(list(RATES)), rng.choice(list(TIMES))
        kind, column = rng.choice([("rate", "Time"), ("repairable", "Repair time"), ("tested", "Test interval")])
        shared = {"Type": kind, "Distribution": "lognormal", "Error factor": 3, "Source": f"Sheet {name}"}
        plain[name], typed[name] = (
            shared | {"Value": RATES[rate], column: TIMES[time]},
            shared | {"Value": rate, column: time},
        )
    for analysis, key in ((riskworth.importance, "risk"), (riskworth.uncertainty, "p95"), (riskworth.change, "delta")):
        assert analysis(model(typed)).summary[key] == close(analysis(model(plain)).summary[key])
    for ending in (".riskworth", ".xlsx", ""):
        riskworth.save(model(typed), tmp_path / f"m{ending}")
        assert riskworth.load(tmp_path / f"m{ending}") == model(typed)


@pytest.mark.parametrize(
    ("first", "parameter", "target", "value"),
    [(0.1, 1, "I", "0.2/yr"), ("p", "0.1/yr", "p", 0.2), ("p", 0.1, "p", "0.2/yr")],
)
def test_a_scenario_is_refused_where_only_one_side_has_a_unit(first, parameter, target, value):
    changes = [{"Scenario": "S", "Target": target, "Value": value}]
    made = initiated({"Value": first}, {"Value": 0}, Parameters=[{"Name": "p", "Value": parameter}], Scenarios=changes)
    assert "has none" in said(made, "error")


def test_a_bare_number_among_frequencies_with_a_unit_is_named():
    made = initiated({"Value": "d + 0.1"}, {"Value": 3}, Parameters=[{"Name": "d", "Value": "0.1/yr"}])
    assert all(words in said(made, "warning") for words in ("'J' has no unit, and takes", "a bare number beside"))


def test_min_and_max_take_the_unit_of_an_empty_value():
    made = model({"A": {"Type": "rate", "Value (per year)": None, "Distribution": "uniform", "Min": 0.01, "Max": 0.03}})
    assert summary(made)["risk"] == close(-math.expm1(-0.02))


def test_members_with_equal_data_in_other_units_share_one_draw():
    def mean(other):
        rows = {
            name: {"Type": "rate", "Distribution": "lognormal", "Error factor": 10} | data
            for name, data in (("A", {"Value": 1e-6}), ("B", other))
        }
        made = model(rows, "and", CCF_groups=[{"Name": "G", "Model": "beta", "Members": "A, B", "Factor 1": 0.1}])
        return riskworth.uncertainty(made, samples=100).summary["mean"]

    assert mean({"Value": "1000 FIT"}) == mean({"MTBF": 1e6}) == mean({"Value": 1e-6})
