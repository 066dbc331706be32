from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import riskworth
from build import ROOT, close, random_model
from riskworth import Model, ModelError
from riskworth._engine import compiler
from riskworth._runtime import sample_paths

EVENTS = [{"Name": "A", "Value": 0.1}, {"Name": "B", "Value": "2 * x"}, {"Name": "C, spare", "Value": 0.3}]
GATES = [{"Name": "TOP", "Type": "atleast", "K": 2, "Inputs": ["A", "B", "C, spare"]}]
TABLES = {"Events": EVENTS, "Gates": GATES, "Parameters": [{"Name": "x", "Value": 0.1}]}


def risk(model):
    return riskworth.importance(model).summary["risk"]


def two_of(a, b, c):
    return close(a * b + a * c + b * c - 2 * a * b * c)


@pytest.mark.parametrize(
    "shape",
    [
        list,
        iter,
        pd.DataFrame,
        lambda rows: pd.DataFrame(rows).set_index("Name"),
        lambda rows: pd.DataFrame(rows).to_dict("list"),
    ],
)
def test_a_table_may_have_any_of_the_usual_shapes(shape):
    assert risk(Model.from_tables({title: shape(rows) for title, rows in TABLES.items()})) == two_of(0.1, 0.2, 0.3)


@pytest.mark.parametrize(
    "shape", [dict, lambda row: [row], lambda row: pd.DataFrame([row]), lambda row: pd.DataFrame([row]).to_dict("list")]
)
def test_settings_may_be_a_dict_or_one_row(shape):
    model = Model.from_tables(TABLES | {"Model": shape({"Name": "Pumps", "Acceptable risk": np.array(0.5)})})
    assert (model.name, riskworth.importance(model).summary["decision"]) == ("Pumps", "accept")


@pytest.mark.parametrize("path", [*sample_paths().values(), *(ROOT / "tests" / "saved").glob("everything*.riskworth")])
def test_the_tables_of_a_file_give_its_model_back(path):
    model = riskworth.load(path)
    assert Model.from_tables(model.tables) == model
    assert Model.from_tables({title: frame.to_dict("records") for title, frame in model.tables.items()}) == model


@pytest.mark.parametrize("seed", range(25))
def test_the_tables_of_a_random_model_give_it_back(seed):
    model = Model(random_model(seed))
    assert Model.from_tables(model.tables) == model


def test_tables_are_copies_and_take_arithmetic():
    model = riskworth.sample("two-of-three")
    tables = model.tables
    tables["Events"]["Value"] *= 2
    assert risk(Model.from_tables(tables)) == two_of(0.02, 0.04, 0.06)
    assert model.tables["Events"]["Value"].tolist() == [0.01, 0.02, 0.03]


@pytest.mark.parametrize(
    ("tables", "said"),
    [
        ({"Events": [*EVENTS[:1], {"Name": "B", "Value": {}}]}, ["table Events", "row 2", "column Value", "dict"]),
        ({"Events": [*EVENTS[:2], {"Name": "C, spare", "Value": 1.5}]}, ["table Events", "row 3", "column Value"]),
        ({"Gates": [GATES[0] | {"Type": "sometimes"}]}, ["table Gates", "row 1", "column Type", "sometimes"]),
        ({"Gates": [GATES[0] | {"Inputs": ["A", "D"]}]}, ["table Gates", "row 1", "column Inputs", "'D'"]),
        ({"Gates": [GATES[0] | {"Inputs": ["A", "B", None]}]}, ["column Inputs", "None"]),
        ({"Events": [EVENTS[0] | {"Time": np.timedelta64(10**12, "ns")}]}, ["column Time", "span of time"]),
        ({"Events": {"Name": pd.Series(["A", "B"]), "Value": pd.Series([0.1, 0.2])[::-1]}}, ["index"]),
        ({"Model": [{"Top": "A"}, {"Top": "B"}]}, ["table Model", "Setting"]),
        ({"Pumps": EVENTS}, ["table Pumps", "Events"]),
        ({"Events": "A"}, ["table Events", "not a table"]),
        ({"Events": {"Name": ["A", "B"], "Value": [0.1]}}, ["table Events", "differ in length"]),
    ],
)
def test_errors_name_the_table_row_and_column(tables, said):
    with pytest.raises(ModelError) as caught:
        risk(Model.from_tables(TABLES | tables))
    assert [words for words in said if words not in str(caught.value)] == []


def test_a_sweep_compiles_the_logic_once(monkeypatch):
    model, expanded, expand = Model.from_tables(TABLES), [], compiler.Logic
    compiler._kept.clear()
    monkeypatch.setattr(compiler, "Logic", lambda *arguments: expanded.append(1) or expand(*arguments))
    assert risk(model) == two_of(0.1, 0.2, 0.3)
    at_first = len(expanded)
    for value in np.linspace(0, 0.5, 6):
        assert risk(model.with_values({"A": value, "x": value})) == two_of(value, 2 * value, 0.3)
    assert len(expanded) == at_first > 0
    assert risk(model) == two_of(0.1, 0.2, 0.3)


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ({"D": 0.1}, "no event or parameter 'D'"),
        ({"A": 2}, "'A'"),
        ({"x": 0.7}, "'B'"),
        ({"A": None}, "empty"),
        ({"A": "y"}, "'y'"),
        ({"A": 0.1, "a": 0.2}, "twice"),
        ("A", "dict"),
    ],
)
def test_a_value_that_cannot_be_used_is_refused(values, said):
    with pytest.raises(ModelError, match=said):
        Model.from_tables(TABLES).with_values(values)


def test_a_value_that_would_change_nothing_is_refused():
    ranged = [{"Name": "x", "Distribution": "uniform", "Min": 0.1, "Max": 0.2}]
    with pytest.raises(ModelError, match="Min and Max"):
        Model.from_tables(TABLES | {"Parameters": ranged}).with_values({"x": 0.3})


def test_a_notebook_shows_tables_in_which_text_stays_text():
    name = "<b>A</b> & co"
    model = Model.from_tables({
        "Events": {"Name": [name, "B"], "Value": [0.1, 0.2]},
        "Gates": [{"Name": "TOP", "Type": "or", "Inputs": [name, "B"]}],
    })  # fmt: skip
    for shown in (model, riskworth.importance(model), riskworth.change(model, factor=2)):
        assert name in [cell.text for cell in ElementTree.fromstring(shown._repr_html_()).iter("td")]
