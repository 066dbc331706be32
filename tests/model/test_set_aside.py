"""Changing a Type or a Distribution, and changing it back, loses nothing."""

from dataclasses import replace
from itertools import product

import pytest

from build import gate, model, two_of_three
from riskworth._model import EVENT_TYPES, Ref, Slot, edits, tree_edits, validate

SPREAD = {"distribution": "lognormal", "error_factor": 3.0}
EVENTS = [
    {"type": "probability", "value": 0.01, **SPREAD},
    {"type": "repairable", "mtbf": "5 years", "repair_time": "8 h", "time": 100.0},
    {
        "type": "tested",
        "value": "50 FIT",
        "test_interval": "1 year",
        "test_coverage": 0.9,
        "repair_time": 8.0,
        **SPREAD,
    },
    {"type": "standby", "value": 1e-4, "installed": 3, "needed": 2, "switch_failure": 0.01, "repair_time": 24.0},
    {"type": "weibull", "value": 1e4, "shape": 2.0},
    {"type": "house", "value": True},
]


def one(cells):
    return model({"A": cells}, gate("TOP", "or", "A"))


def through(data, name, key, *choices):
    for choice in choices:
        data = edits.set_fields(data, name, **{key: choice})
    return data


@pytest.mark.parametrize("cells", EVENTS, ids=lambda cells: cells["type"])
def test_any_round_of_types_ends_where_it_began(cells):
    for kinds in product(EVENT_TYPES, repeat=2):
        assert through(one(cells), "A", "type", *kinds, cells["type"]) == one(cells), kinds


def test_a_repair_time_reaches_every_type_that_uses_it_and_no_other():
    assert through(one(EVENTS[1]), "A", "type", "rate", "weibull", "tested").event["A"].repair_time == "8 h"
    assert not validate(through(one(EVENTS[1]), "A", "type", "rate"))


def test_true_or_false_never_comes_back_as_a_number():
    assert through(one(EVENTS[5]), "A", "type", "markov", "probability").event["A"].value is None


def test_states_come_back_as_they_were_edited_even_under_a_new_name():
    data = edits.set_cells(through(one(EVENTS[1]), "A", "type", "markov"), "transitions", {(0, "rate"): 0.25})
    plain = through(data, "A", "type", "repairable")
    assert plain == one(EVENTS[1])
    back = through(edits.set_fields(plain, "A", name="B"), "B", "type", "markov")
    assert back == edits.set_fields(data, "A", name="B")


def test_a_spread_comes_back_unless_another_has_taken_its_place():
    data = one(EVENTS[0])
    assert through(data, "A", "distribution", "normal", "", "lognormal") == data
    event = through(edits.set_fields(data, "A", distribution="normal", std_dev=0.001), "A", "distribution", "lognormal")
    assert (event.event["A"].std_dev, event.event["A"].error_factor) == (0.001, None)


def test_a_vote_gets_its_k_back_unless_another_is_given():
    plain = edits.set_fields(edits.set_fields(two_of_three(), "TOP", k=3), "TOP", type="or")
    assert edits.set_fields(plain, "TOP", type="atleast").gates[0].k == 3
    assert edits.set_fields(plain, "TOP", type="atleast", k=2).gates[0].k == 2


def test_a_new_event_gets_nothing_from_a_deleted_one_of_its_name():
    data = tree_edits.delete(through(one(EVENTS[1]), "A", "type", "rate"), [Slot("A", "TOP", 0)])
    assert tree_edits.new_node(data, "repairable", name="A")[0].event["A"].repair_time is None


@pytest.mark.parametrize(
    ("cells", "taken"),
    [
        (EVENTS[2], {"type": "tested", "test_interval": "1 year", "test_coverage": 0.9, "repair_time": 8.0}),
        (EVENTS[3], {"type": "repairable", "repair_time": 24.0}),
        (EVENTS[5], {"type": "rate"}),
    ],
)
def test_a_new_event_takes_the_type_beside_it_but_no_data_spares_or_switch(cells, taken):
    events = {"A": cells, "FAR": {"type": "rate", "value": 1e-6}}
    data = model(events, gate("TOP", "or", "G, FAR"), gate("G", "and", "A"))
    grown, name = tree_edits.new_node(data, "probability")
    made = tree_edits.like_neighbours(data, tree_edits.attach(grown, "G", [Ref(name)]))
    assert made.event[name] == replace(grown.event[name], **taken)
