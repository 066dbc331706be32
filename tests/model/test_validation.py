import math
from dataclasses import replace

import pytest
from hypothesis import given, settings, strategies as st

from build import analyse, block, close, gate, measures, model, refs, sequence, two_of_three
from riskworth._model import (
    CcfGroup,
    Link,
    ModelError,
    Parameter,
    QuantityError,
    ScenarioRow,
    Values,
    errors_in,
    expressions,
    validate,
)
from riskworth._model.rows import Correlation, Dependency

TOP = gate("TOP", "or", "A, B")
AB = {"A": 0.1, "B": 0.1}
LOGNORMAL = {"value": 0.1, "distribution": "lognormal", "error_factor": 3.0}


def group(kind, *factors):
    return [CcfGroup(name="G", model=kind, members=("A", "B"), factors=factors)]


def rows(*given_):
    return [Dependency(event="B", given=refs(text), value=0.5) for text in given_]


BAD = [
    (model({"A": -0.1, "B": 0.1}, TOP), "outside 0 to 1"),
    (model({"A": "1/0", "B": 0.1}, TOP), "division by 0"),
    (model({"A": "lam", "B": 0.1}, TOP), "add it to Parameters"),
    (model({"A": "__import__('os')", "B": 0.1}, TOP), "not a number or an expression"),
    (model({"A": True, "B": 0.1}, TOP), "Type house"),
    (model({"A": {"type": "house", "value": 0.5}, "B": 0.1}, TOP), "true or false"),
    (model({"A": {"type": "tested", "value": 0.5}, "B": 0.1}, TOP), "Test interval"),
    (model({"A": {"type": "frequency", "value": 2.0}, "B": 0.1}, TOP, dependencies=rows("A")), "AND gate"),
    (model({"A": {"type": "often", "value": 0.5}, "B": 0.1}, TOP), "unknown Type"),
    (model({"A": {**LOGNORMAL, "error_factor": 0.5}, "B": 0.1}, TOP), "1 or more"),
    (model({"A": {**LOGNORMAL, "std_dev": 0.5}, "B": 0.1}, TOP), "clear one"),
    (model({"A": {"value": 0.1, "distribution": "beta", "std_dev": 0.5}, "B": 0.1}, TOP), "this wide"),
    (model({"A": {"failures": 5.0, "demands": 3.0}, "B": 0.1}, TOP), "impossible"),
    (model(AB, gate("TOP", "xor", "A, A")), "twice"),
    (model(AB, gate("TOP", "not", "A, B")), "one input"),
    (model(AB, gate("TOP", "atleast", "A, B")), "no K"),
    (model(AB, gate("TOP", "or", "A, G"), gate("G", "and", "TOP, B")), "TOP → G → TOP"),
    (model(AB, block("TOP", "bridge", "A, B")), "five"),
    (model(AB, block("TOP", "network"), links=[Link(network="TOP", start="in", end="x", member="A")]), "no path"),
    (model(AB, TOP, ccf_groups=group("alpha", 0.9, 0.2)), "sum to 1.1"),
    (model(AB, TOP, ccf_groups=group("mgl", 0.1, 0.2)), "needs 1 factor"),
    (model(AB, TOP, ccf_groups=group("phi", 0.5, 0.1)), "phis sum"),
    (model({"A": 0.1, "B": None}, TOP, dependencies=rows("A")), "leave cases out"),
    (model({"A": 0.1, "B": None}, TOP, dependencies=rows("A", "A")), "at once"),
    (model(AB, TOP, dependencies=rows("TOP")), "cycle"),
    (model(AB, sequences=[sequence("S", "A", "B")]), "frequency"),
    (model({"A": "x", "B": 0.1}, TOP, parameters=[Parameter(name="x", value="2*x")]), "x → x"),
    (model(AB, TOP, scenarios=[ScenarioRow(scenario="s", target="Z", factor=2.0)]), "Target 'Z'"),
    (model(AB, TOP, correlations=[Correlation(a="A", b="B", rank_correlation=0.5)]), "distribution of its own"),
    (model(AB, TOP, top="NONE"), "choose from TOP"),
    (model(AB, TOP, settings={"mission_time": -1.0}), "Mission time"),
]


@pytest.mark.parametrize(("data", "words"), BAD, ids=[words for _, words in BAD])
def test_each_fault_is_one_placed_error(data, words):
    (error,) = errors_in(validate(data))
    assert words in error.message
    assert error.place


def test_every_problem_is_reported_at_once():
    data = model({"PUMP": 2.0, "B": None}, gate("TOP", "atleast", "PUMPP, B", 3))
    with pytest.raises(ModelError) as caught:
        analyse(data)
    assert [problem.place for problem in caught.value.problems] == [
        "Gates, row 1, Inputs", "Gates, row 1, K", "Events, row 1, Value", "Events, row 2, Value",
    ]  # fmt: skip
    assert "Did you mean 'PUMP'?" in str(caught.value)


def test_correlations_that_cannot_all_hold_are_refused_by_name():
    pairs = [
        Correlation(a=a, b=b, rank_correlation=r) for a, b, r in (("A", "B", 0.9), ("B", "C", 0.9), ("A", "C", -0.9))
    ]
    data = model(dict.fromkeys("ABC", LOGNORMAL), TOP, correlations=pairs)
    assert "A, B, C cannot all hold" in errors_in(validate(data))[0].message


def test_with_no_top_the_largest_is_taken_and_the_others_are_named():
    result = analyse(model({**AB, "C": 0.1}, gate("SMALL", "or", "A"), gate("BIG", "and", "A, B, C"), top=""))
    assert result.summary["top"] == "BIG"
    assert "SMALL" in result.warnings[0]


def test_an_event_s_own_value_covers_the_cases_that_its_table_leaves_out():
    assert measures(model({"A": 0.2, "B": 0.1}, TOP, dependencies=rows("A")))["B"]["p"] == close(0.2 * 0.5 + 0.8 * 0.1)


def value_of(text):
    data = replace(two_of_three(), parameters=(Parameter(name="x", value=2.0), Parameter(name="a b-c", value=5.0)))
    return Values(data).cell(text, ("events", "A", "value"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 - 2 - 3", -4), ("2^3^2", 512), ("-x^2", -4), ("8/4/2", 1), ("2*(3+x)", 10), ("a b-c", 5), ('"a b-c"*2', 10),
        ("ite(x > 1, 3, 4)", 3), ("switch(x == 1, 7, x == 2, 8, 9)", 8), ("mean(1, x, 6)", 3), ("5%", 0.05),
        ("mission_time/2", 4380), ("1 - exp(-1e-20)", 1e-20), ("2^-1", 0.5), ("cos(pi)", -1), ("mod(7, 4)", 3),
        ("uniform_deviate(1, x)", 1.5), ("histogram(0, 1, 10, 4, 2)", 4), ("glm(0.1, 0, 0, 5)", 0.1),
        ("periodic_test(0.01, 10, 5, 27)", -math.expm1(-0.02)), ("weibull(10, 2, 5, 10)", -math.expm1(-0.25)),
    ],
)  # fmt: skip
def test_expressions(text, expected):
    assert value_of(text) == close(expected, 1e-14)
    if text != "a b-c":
        assert value_of(expressions.write(expressions.parse(text))) == close(expected, 1e-14)


@settings(derandomize=True, max_examples=400, deadline=None)
@given(st.text(alphabet='x12.e+-*/^(),"<= %', max_size=14) | st.text(max_size=8))
def test_any_text_parses_and_survives_rewriting_or_is_refused_cleanly(text):
    try:
        tree = expressions.parse(text)
    except QuantityError as error:
        assert "not a number or an expression" in str(error)
    else:
        written = expressions.write(tree)
        assert expressions.write(expressions.parse(written)) == written


def test_deep_nesting_is_refused_not_crashed_on():
    with pytest.raises(QuantityError, match="nests"):
        expressions.parse("(" * 5000 + "1" + ")" * 5000)
