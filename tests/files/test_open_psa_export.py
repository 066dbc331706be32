import random
import shutil
from dataclasses import replace

import pytest

from build import analyse, close, gate, model
from files.test_open_psa import needs_scram, scram_probabilities
from riskworth._files import read_model, write_model
from riskworth._model import EVENT_NEEDS, FUNCTIONS, CcfGroup, Event, Parameter, errors_in, validate
from riskworth._runtime import Job
from time_oracle import random_timed_model

PARAMETERS = (
    Parameter(name="drawn", value=0.01, distribution="lognormal", error_factor=3.0),
    Parameter(name="derived", value="drawn*1"),
    Parameter(name="fixed", value=0.01),
    Parameter(name="zero", value=0.0),
)


def with_event(columns, **more):
    return model({"A": columns, "B": 0.1}, gate("TOP", "or", "A, B"), parameters=PARAMETERS, **more)


def losses(data, tmp_path):
    return [warning for warning in write_model(data, tmp_path / "m.xml") if "uncertainty is lost" in warning]


@pytest.mark.parametrize("source", ["derived", "fixed"])
@pytest.mark.parametrize(
    "columns",
    [
        {"value": "{}", "distribution": "gamma", "alpha": 2.0},
        {"value": "{}", "distribution": "beta", "alpha": 2.0},
        {"value": "{}", "distribution": "lognormal", "std_dev": 0.01},
        {"value": 0.1, "distribution": "normal", "std_dev": "{}"},
        {"distribution": "uniform", "min": 0.0, "max": "{}"},
        {"type": "tested", "value": "{}", "test_interval": 1000.0},
    ],
)
def test_uncertainty_that_is_lost_is_named(tmp_path, columns, source):
    data = with_event({key: cell.format(source) if isinstance(cell, str) else cell for key, cell in columns.items()})
    assert [warning[-4:] for warning in losses(data, tmp_path)] == [": A."] * (source == "derived")


def test_uncertainty_that_is_kept_gives_no_warning(tmp_path):
    assert losses(with_event({"value": "drawn", "distribution": "lognormal", "error_factor": 2.0}), tmp_path) == []
    assert losses(with_event({"type": "tested", "value": "drawn", "test_interval": 10.0}), tmp_path) == []


def test_uncertain_staggered_factors_are_named(tmp_path):
    group = CcfGroup(name="G", model="alpha-staggered", members=("A", "B"), factors=("1-drawn", "drawn"))
    assert [warning[-4:] for warning in losses(with_event(0.1, ccf_groups=[group]), tmp_path)] == [": G."]


@needs_scram
@pytest.mark.parametrize(
    "columns",
    [
        {"type": "repairable", "value": 0.0, "repair_time": 8.0},
        {"type": "repairable", "value": "zero*drawn", "repair_time": 8.0},
        {"value": "glm(0.2, zero, 0.01, 30)"},
        {"value": "glm(0.2, 0, 0, 30)"},
    ],
)
def test_scram_accepts_a_repairable_event_that_never_fails(tmp_path, columns):
    data = with_event(columns)
    write_model(data, tmp_path / "m.xml")
    risk = analyse(data).summary["risk"]
    assert scram_probabilities(tmp_path / "m.xml")["TOP"] == close(risk, 1e-5)
    assert analyse(read_model([tmp_path / "m.xml"], Job())).summary["risk"] == close(risk)


def random_value(rng, depth):
    """An expression whose point value may be anything, with draws that leave every domain."""
    leaves = [
        "0.3", "2", "0", "drawn", "wide", "broad", "either", "normal_deviate(0.2, 0.5)", "uniform_deviate(0, 1)",
        "gamma_deviate(0.5, 3)", "beta_deviate(0.5, 0.5)", "lognormal_deviate(0.1, 1, 0.95)",
        "lognormal_deviate(-2, 2)",
    ]  # fmt: skip
    if not depth or rng.random() < 0.2:
        return rng.choice(leaves)
    name = rng.choice(sorted(FUNCTIONS))
    count = rng.choice([size for size in range(6) if size in FUNCTIONS[name][1]][:3])
    return f"{name}({', '.join(random_value(rng, depth - 1) for _ in range(count))})"


def random_uncertain_model(seed):
    rng = random.Random(seed)
    parameters = (
        *PARAMETERS,
        Parameter(name="wide", value=0.137, distribution="normal", std_dev=0.2),
        Parameter(name="broad", value=0.3, distribution="beta", alpha=0.5),
        Parameter(name="either", distribution="uniform", min=-1.0, max=2.0),
    )
    while True:
        kind = rng.choice(["probability"] * 3 + list(EVENT_NEEDS))
        cells = {key: random_value(rng, rng.randint(0, 2)) for key in ("value", *EVENT_NEEDS.get(kind, ()))}
        cells |= {"installed": 3, "needed": rng.randint(1, 2)} if kind == "standby" else {}
        group = CcfGroup(name="G", model="beta", members=("A", "C"), factors=(random_value(rng, 1),))
        events = {"A": {"type": kind, **cells}, "C": {"type": kind, **cells}, "B": 0.1}
        data = model(events, gate("TOP", "or", "A, B"), parameters=parameters, ccf_groups=[group] * (seed % 4 == 0))
        if not errors_in(validate(data)):
            return data


@needs_scram
@pytest.mark.parametrize("seed", range(150))
def test_scram_accepts_every_export_and_the_risk_is_kept(tmp_path, seed):
    data = random_uncertain_model(seed)
    warnings, risk = write_model(data, tmp_path / "m.xml"), analyse(data).summary["risk"]
    assert scram_probabilities(tmp_path / "m.xml")["TOP"] == close(risk, 1e-5) or "share out their Q" in str(warnings)
    assert analyse(read_model([tmp_path / "m.xml"], Job())).summary["risk"] == close(risk, 1e-6)


@needs_scram
@pytest.mark.parametrize(
    ("columns", "is_limited"),
    [
        ({"value": 0.3, "distribution": "beta", "alpha": 0.5}, False),
        ({"type": "repairable", "value": 1e-3, "distribution": "normal", "std_dev": 1e-3, "repair_time": 8.0}, False),
        ({"type": "repairable", "distribution": "uniform", "min": 0.0, "max": 1e-3, "repair_time": "800*drawn"}, False),
        ({"type": "weibull", "value": 1e4, "shape": "normal_deviate(2, 1)"}, True),
        ({"value": "0.01/normal_deviate(1, 0.5)"}, True),
        ({"value": "sqrt(normal_deviate(0.01, 0.005))"}, True),
    ],
)
def test_a_limit_that_could_change_a_draw_is_named(tmp_path, columns, is_limited):
    warnings = write_model(with_event(columns), tmp_path / "m.xml")
    assert any("edge of that range" in warning for warning in warnings) == is_limited
    assert scram_probabilities(tmp_path / "m.xml")["TOP"] == close(analyse(with_event(columns)).summary["risk"], 1e-5)


def test_a_house_event_that_rests_on_a_draw_is_named(tmp_path):
    assert losses(with_event({"type": "house", "value": "drawn > 0.02"}), tmp_path)[0].endswith(": A.")


@pytest.mark.parametrize("seed", range(40))
def test_a_model_over_time_comes_back_with_its_average_or_says_that_it_differs(tmp_path, seed):
    data = random_timed_model(seed)
    if seed % 2:  # only what Open-PSA can say
        kept = (e if e.type not in ("standby", "markov") else Event(name=e.name, value=0.1) for e in data.events)
        events = (
            replace(e, test_duration=None, first_test=None if e.name in data.group_of else e.first_test) for e in kept
        )
        data = replace(data, events=tuple(events), states=(), transitions=())
    differs = "risk differs" in " ".join(write_model(data, tmp_path / "m.xml"))
    assert not (differs and seed % 2)
    risk = analyse(read_model([tmp_path / "m.xml"], Job())).summary["risk"]
    assert differs or risk == close(analyse(data).summary["risk"], 2e-6)
    assert not shutil.which("scram") or scram_probabilities(tmp_path / "m.xml")
