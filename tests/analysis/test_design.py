"""Design choices, against enumeration of the models that the designs build."""

import itertools
import math
import random
import signal
from dataclasses import replace

import numpy as np
import pytest

from build import gate
from riskworth._analysis import DESIGN, IMPORTANCE, UNCERTAINTY
from riskworth._analysis.design import analysis, search
from riskworth._analysis.design.pareto import unbeaten
from riskworth._model import (
    CcfGroup,
    Event,
    ModelData,
    ModelError,
    OptionRow,
    Parameter,
    Ref,
    Sequence,
    Settings,
    designs,
    errors_in,
    validate,
)  # fmt: skip
from riskworth._model.rows import Dependency
from riskworth._runtime import Job


def offer(choice, *options):
    """After leaving it as it is."""
    rows = [OptionRow(choice=choice, option=f"o{n}", **{"target": choice, **cells}) for n, cells in enumerate(options)]
    return (OptionRow(choice=choice, option="as is"), *rows)


def design(model, **options):
    return DESIGN.run(model, Job(), **options)


def risk_when_built(model, taken):
    built = designs.with_design(model, taken)
    assert not errors_in(validate(built))
    return IMPORTANCE.run(built, Job()).summary["risk"]


def random_model(seed, choices, is_timed=False):
    rng = random.Random(seed)
    names = [f"E{n}" for n in range(choices + 2)]
    events = [Event(name=n, value=rng.choice([rng.uniform(0.001, 0.3), "2*x"])) for n in names]
    if is_timed:
        events[::2] = [
            Event(name=n, type="tested", value=rng.uniform(1e-5, 1e-4), test_interval=2190.0) for n in names[::2]
        ]
    gates, loose = [], list(names)
    while len(loose) > 1:
        rng.shuffle(loose)
        inputs = [loose.pop() for _ in range(min(len(loose), rng.randint(2, 3)))]
        inputs += [n for n in [rng.choice(names)] if n not in inputs and rng.random() < 0.3]
        inputs = ["not " * (seed % 3 == 2 and rng.random() < 0.25) + n for n in inputs]
        kind = rng.choice(["and", "or", "or", "atleast"])
        gates.append(gate(f"G{len(gates)}", kind, ", ".join(inputs), 2 if kind == "atleast" else None))
        loose.append(gates[-1].name)

    def price():
        return {"cost": rng.randint(1, 9) if seed % 2 else rng.uniform(0, 9), "weight": float(rng.randint(0, 5))}

    def change(event):
        kinds = [{"factor": rng.uniform(0.05, 1.2)}, {"copies": rng.choice([0, 2, 2, 3])}]
        kinds += [{"test_interval": rng.choice([730.0, 4380.0])} if event.type == "tested" else {"value": 0.01}]
        return rng.choice(kinds) | price()

    options = [row for event in events[: choices - 1] for row in offer(event.name, change(event), change(event))]
    options += offer(rng.choice(["x", "*", "x"]), {"factor": 0.5, **price()})
    groups = (CcfGroup(name="C", model="beta", members=("E0", "E2"), factors=(0.1,)),) * (seed % 4 == 1)
    settings = Settings(top=loose[0], risk_basis="average" if is_timed else "point")
    model = ModelData(settings, tuple(events), (Parameter(name="x", value=0.02),), tuple(gates))
    if seed % 5 == 4 and len(gates) > 1:
        path = Sequence(name="S", initiator="I", failed=(Ref(loose[0]),), succeeded=(Ref(names[-1]),), end_state="CD")
        model = replace(model, events=(*events, Event(name="I", type="frequency", value="2/yr")), sequences=(path,))
        model = replace(model, settings=replace(settings, top="CD"))
        options += offer("I", {"value": 0.5, **price()})
    return replace(model, options=tuple(options), ccf_groups=groups)


def assert_same_front(ours, theirs):
    """Each point of either is as good as met by the other, for rounding may add or drop one."""
    for these, those in ((ours, theirs), (theirs, ours)):
        for cost, risk in these:
            assert any(c <= cost + 1e-9 and r <= risk * (1 + 2e-6) + 1e-300 for c, r in those)


def front(outcome):
    return list(outcome.tables["front"].only("cost", "risk").rows())


@pytest.mark.parametrize(("seed", "is_timed"), [*((seed, False) for seed in range(10)), (1, True), (3, True)])
def test_front_is_that_of_all_the_models_that_can_be_built(seed, is_timed):
    model, every = random_model(seed, 3 if is_timed else 4, is_timed), []
    for picked in itertools.product(*model.choice.values()):
        taken = dict(zip(model.choice, picked, strict=True))
        rows = [row for choice, option in taken.items() for row in model.choice[choice][option]]
        if sum(row.weight or 0 for row in rows) <= 8:
            every.append((sum(row.cost or 0 for row in rows), risk_when_built(model, taken)))
    outcome = design(model, max_weight=8)
    assert_same_front(front(outcome), every)
    assert outcome.summary["optimal"]
    assert outcome.summary["risk_after"] == pytest.approx(
        min(risk for _, risk in every), rel=1e-6 if is_timed else 1e-11
    )


@pytest.mark.parametrize("seed", range(30))
def test_merging_and_bounds_drop_nothing_that_enumeration_finds(seed, monkeypatch):
    model = random_model(seed, 6 if seed > 25 else 9, seed > 25)
    limits = [{}, {"max_weight": 9}, {"max_cost": 17, "max_weight": 12}, {"max_cost": 14}][seed % 4]
    monkeypatch.setattr(analysis, "_WORTH_MERGING", math.inf)
    monkeypatch.setattr(search, "_FEW_DESIGNS", math.inf)
    every = front(design(model, **limits))
    monkeypatch.setattr(search, "_FEW_DESIGNS", 0)
    monkeypatch.setattr(search, "_MOST_ROUNDS", seed % 2)
    assert_same_front(front(design(model, **limits)), every)
    early = design(model, **limits, p0=every[len(every) // 2][1] * 1.001, max_seconds=0).summary
    assert early["least_possible_risk"] <= every[-1][1] * (1 + 1e-9)
    assert not early["least_possible_cost"] > every[len(every) // 2][0] + 1e-9
    monkeypatch.setattr(analysis, "_WORTH_MERGING", 0)
    assert_same_front(front(design(model, **limits)), every)


@pytest.mark.parametrize("scale", [5, 10**4, 10**12])
def test_unbeaten_keeps_every_point_that_nothing_beats(scale):
    rng = np.random.default_rng(scale)
    cost, weight, badness = *rng.integers(0, scale, (2, 400)), rng.random(400)
    beaten = ((cost[:, None] >= cost) & (weight[:, None] >= weight) & (badness[:, None] > badness)).any(axis=1)
    assert unbeaten(cost, weight, badness).tolist() == np.flatnonzero(~beaten).tolist()


PAIR = ModelData(
    Settings(top="TOP"),
    (Event(name="A", value=0.1, component="Pump"), Event(name="B", value=0.1, component="Pump")),
    gates=(gate("TOP", "and", "A, B"),),
    options=offer("A", {"copies": 2, "cost": 0.1}) + offer("B", {"factor": 0.5, "cost": 0.2}),
)


def test_decimal_costs_add_up_to_their_limit_and_a_saving_pays_for_a_part():
    assert design(PAIR, max_cost=0.3).summary["risk_after"] == pytest.approx(0.01 * 0.05)
    model = replace(PAIR, options=offer("A", {"factor": 2.0, "cost": -5.0}) + offer("B", {"factor": 0.1, "cost": 5.0}))
    assert design(model, max_cost=0).summary["risk_after"] == pytest.approx(0.2 * 0.01)
    assert design(model, max_cost=-6).summary["feasible"] is False


def test_cheapest_needs_a_risk_strictly_below_the_limit():
    model = replace(PAIR, events=tuple(replace(event, value=0.5) for event in PAIR.events))
    assert design(model, cheapest=True, p0=0.25).summary["cost"] == 0.1
    out_of_reach = design(model, cheapest=True, p0=0.01)
    assert (out_of_reach.summary["feasible"], len(out_of_reach.tables["choices"])) == (False, 0)
    assert "0.0625" in out_of_reach.finding
    with pytest.raises(ModelError, match="needs an acceptable risk"):
        design(model, cheapest=True)


def test_copies_join_a_beta_group_and_are_refused_by_name_in_another():
    group = CcfGroup(name="PUMPS", model="beta", members=("A", "B"), factors=(0.1,))
    model = replace(PAIR, ccf_groups=(group,), options=PAIR.options[:2])
    assert design(model).summary["risk_after"] == pytest.approx(0.01 + 0.99 * 0.09**3)
    assert designs.with_design(model, {"A": "o0"}).ccf_groups[0].members == ("A", "B", "A (2)")
    with pytest.raises(ModelError, match="'A' is in the CCF group 'PUMPS'"):
        design(replace(model, ccf_groups=(replace(group, model="mgl"),)))
    with pytest.raises(ModelError, match="not a second of each"):
        design(replace(PAIR, options=offer("Pump", {"copies": 2})))


@pytest.mark.parametrize("change", [{"copies": 2}, {"copies": 0}, {"factor": 0.3}, {"factor": 3.0}, {"value": 2e-4}])
@pytest.mark.parametrize(
    "cells",
    [
        {"value": 0.05, "distribution": "lognormal", "error_factor": 3.0},
        {"distribution": "uniform", "min": 0.01, "max": 0.09},
        {"value": 0.05, "distribution": "bernoulli"},
        {"failures": 2.0, "demands": 50.0},
        {"type": "rate", "failures": 2.0, "exposure": "50 years", "population": "P"},
        {"type": "rate", "mtbf": "20 years"},
        {"reliability": 0.95},
        {"type": "repairable", "value": "5000 FIT", "repair_time": "2 days"},
    ],
)
def test_a_built_design_has_the_risk_and_the_odds_that_were_promised(cells, change):
    other = Event(name="B", value=0.1, distribution="lognormal", error_factor=2.0)
    model = replace(PAIR, events=(Event(name="A", **cells), other), options=offer("A", change)[1:])
    built = designs.with_design(model, {"A": "o0"})
    risk = risk_when_built(model, {"A": "o0"})
    promised = design(model, p0=risk * 1.01).summary
    assert promised["risk_after"] == pytest.approx(risk, rel=1e-12)
    sampled = UNCERTAINTY.run(built, Job(), samples=2000, p0=risk * 1.01).summary
    assert promised["p_meets"] == pytest.approx(1 - sampled["p_exceeds"], abs=0.04)
    assert not built.options


def test_options_switch_house_events_and_copy_dependent_ones():
    model = ModelData(
        Settings(top="TOP"),
        (Event(name="A", value=0.1), Event(name="NO-TIE", type="house", value=True), Event(name="T", value=0.2)),
        gates=(gate("TOP", "and", "D, TIE"), gate("TIE", "or", "NO-TIE, T")),
        dependencies=(
            Dependency(event="D", given=(Ref("A"),), value=0.5),
            Dependency(event="D", given=(Ref("A", True),), value=0.1),
        ),
        options=offer("NO-TIE", {"value": False, "cost": 1.0}) + offer("D", {"copies": 2, "cost": 2.0}),
    )
    exact = 0.2 * (0.1 * 0.25 + 0.9 * 0.01)
    assert design(model).summary["risk_after"] == pytest.approx(exact)
    assert risk_when_built(model, {"NO-TIE": "o0", "D": "o0"}) == pytest.approx(exact)


def test_a_member_with_no_data_does_not_follow_a_change_to_its_leader():
    group = CcfGroup(name="G", model="beta", members=("A", "B"), factors=(0.1,))
    model = replace(
        PAIR, events=(PAIR.events[0], Event(name="B")), ccf_groups=(group,), options=offer("A", {"factor": 0.1})
    )
    assert design(model).summary["risk_after"] == pytest.approx(risk_when_built(model, {"A": "o0"}))


def test_ctrl_c_in_the_search_gives_the_best_so_far_with_a_bound():
    names = [f"E{n}" for n in range(30)]
    model = ModelData(
        Settings(top="TOP"),
        tuple(Event(name=name, value=0.3) for name in names),
        gates=(gate("TOP", "atleast", ", ".join(names), 15),),
        options=tuple(row for name in names for row in offer(name, {"factor": 0.5, "cost": 1.0})),
    )
    job = Job(
        lambda text, _: text == "Searching the designs" and not job.is_hurried and signal.raise_signal(signal.SIGINT)
    )
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)  # a job in the background ignores it
    summary = DESIGN.run(model, job, max_cost=10).summary
    assert signal.signal(signal.SIGINT, usual) is signal.default_int_handler
    assert job.is_hurried
    assert (summary["optimal"], summary["feasible"]) == (False, True)
    assert 0 < summary["least_possible_risk"] < summary["risk_after"] < summary["risk"]


def test_a_bounded_model_proves_nothing_and_encloses_the_risk():
    model = replace(random_model(3, 12), gates=(gate("TOP", "atleast", ", ".join(f"E{n}" for n in range(14)), 5),))
    model = replace(model, settings=Settings(top="TOP"), options=model.options[:12])
    exact, bounded = design(model), design(replace(model, settings=replace(model.settings, node_budget=10)))
    summary = bounded.summary
    assert (summary["method"], summary["optimal"]) == ("bounded", False)
    assert summary["least_possible_risk"] <= exact.summary["risk_after"] <= summary["risk_after_upper"]


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"factor": 2.0}, "has no Target"),
        ({"target": "Z", "factor": 2.0}, "'Z' is no event"),
        ({"target": "A", "copies": -1}, "count from 0"),
    ],
)
def test_a_bad_option_is_named(cells, words):
    with pytest.raises(ModelError, match=words):
        design(replace(PAIR, options=(*PAIR.options, OptionRow(choice="A", option="bad", **cells))))


WIDE = {"value": 0.01, "distribution": "lognormal", "error_factor": 3.0}
TWINS = (CcfGroup(name="G", model="beta", members=("A", "B"), factors=(0.1,)),)


@pytest.mark.parametrize(
    ("first", "second", "groups", "factor"),
    [
        (WIDE, WIDE, TWINS, 1.01),
        (WIDE, {}, TWINS, 0.3),
        ({"failures": 1.0, "demands": 90.0}, {"failures": 1.0, "demands": 90.0}, TWINS, 0.9),
        ({"failures": 1.0, "demands": 90.0, "population": "P"}, {}, TWINS, 0.9),
        ({"value": "lognormal_deviate(0.01, 3, 0.95)"}, {}, TWINS, 1.01),
        ({"value": 0.5, "distribution": "beta", "alpha": 5.0}, {"value": 0.1}, (), 0.1),
        (
            {"failures": 20.0, "demands": 99.0, "population": "P"},
            {"failures": 1.0, "demands": 99.0, "population": "P"},
            (),
            10.0,
        ),
    ],
)
def test_applying_keeps_shared_draws_shapes_and_populations(first, second, groups, factor):
    events = Event(name="A", **first), Event(name="B", **second)
    model = replace(PAIR, events=events, ccf_groups=groups, options=offer("A", {"factor": factor})[1:])
    risk = risk_when_built(model, {"A": "o0"})
    promised = design(model, p0=1.4 * risk, samples=4000).summary
    sampled = UNCERTAINTY.run(designs.with_design(model, {"A": "o0"}), Job(), samples=4000, p0=1.4 * risk).summary
    assert promised["risk_after"] == pytest.approx(risk, rel=1e-12)
    assert promised["p_meets"] == pytest.approx(1 - sampled["p_exceeds"], abs=0.02)


def test_a_probability_that_a_design_takes_above_one_is_one_once_built():
    model = replace(
        PAIR,
        events=(Event(name="A", value="x"), Event(name="B", value=0.2), Event(name="C", value=0.5)),
        parameters=(Parameter(name="x", value=0.1),),
        dependencies=(Dependency(event="B", given=(Ref("C"),), value=0.5),),
        options=offer("x", {"factor": 20.0})[1:] + offer("B", {"factor": 3.0})[1:],
    )
    assert [design(model).summary["risk_after"], risk_when_built(model, {"x": "o0", "B": "o0"})] == pytest.approx(
        [0.8] * 2
    )


def test_a_better_weibull_part_fails_less_often():
    worn = Event(name="A", type="weibull", value=87600.0, shape=2.0)
    model = designs.with_option(replace(PAIR, events=(worn, PAIR.events[1]), options=()), "A", "factor", 0.25, 1.0)
    assert design(model).summary["risk_after"] == pytest.approx(-0.1 * math.expm1(-0.0025))


def test_a_period_that_applying_would_shorten_is_warned_of():
    tested = Event(name="A", type="tested", value=1e-6, test_interval=17520.0)
    model = replace(PAIR, events=(tested, PAIR.events[1]), options=offer("A", {"test_interval": 8760.0}))
    assert "once applied, averaged over less time" in " ".join(design(model, basis="average").warnings)
