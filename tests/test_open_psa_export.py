import pytest

from build import analyse, close, gate, model
from riskworth._files.formats import read_model, write_model
from riskworth._job import Job
from riskworth._model.rows import CcfGroup, Parameter
from test_open_psa import needs_scram, scram_probabilities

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
