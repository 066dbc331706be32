"""The function, the command and the results of each analysis agree with its one declaration."""

import inspect
import json
import pickle

import pytest

import riskworth
from riskworth._analysis import ANALYSES, COMMON_KEYS, about
from riskworth._analysis.columns import COLUMNS
from riskworth._cli.main import main
from riskworth._files import FORMATS

FUNCTIONS = [name for name in ANALYSES if name != "check"]
RELEASED = {
    "importance": {"p0": 1e-3, "structural": True, "limit": 3},
    "uncertainty": {
        "samples": 200, "seed": 5, "measure": "fv", "band": (0.2, 0.9), "p0": 1e-3, "sampler": "plain",
        "independent": True, "error_factor": 2.0, "limit": 4,
    },
    "change": {"factor": 3.0, "by": "component", "order": 3, "limit": 5},
    "timeline": {"at": "720", "until": "2 years", "basis": "average"},
    "threshold": {"epsilon": 0.2},
    "design": {
        "max_cost": 90, "max_weight": 5, "cheapest": True, "p0": 1.3e-4, "samples": 50, "seed": 2, "max_seconds": 99,
    },
    "cutsets": {"max_order": 3, "cutoff": 1e-12, "limit": 2},
}  # fmt: skip


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_command_and_the_function_take_the_same_options_and_give_the_declared_result(name, capsys):
    words, sample = [], "cooling-system" if name == "design" else "tank-farm"
    for key, value in RELEASED[name].items():
        values = [] if value is True else value if isinstance(value, tuple) else [value]
        words += ["--" + key.replace("_", "-"), *map(str, values)]
    result = getattr(riskworth, name)(riskworth.sample(sample), **RELEASED[name])
    assert main([name, f"sample:{sample}", "--json", *words]) == 0
    assert json.loads(capsys.readouterr().out) == json.loads(result.to_json())
    assert set(result.summary) == {*COMMON_KEYS, *ANALYSES[name].summary}
    assert set(result.tables) == set(ANALYSES[name].tables)
    assert all(about(key, title).meaning for title, table in result.tables.items() for key in table.columns)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_has_a_real_signature_and_can_go_to_another_process(name):
    function = getattr(riskworth, name)
    model, *keywords = inspect.signature(function).parameters.values()
    assert (model.name, model.annotation) == ("model", riskworth.Model)
    assert {"top", *RELEASED[name]} <= {keyword.name for keyword in keywords}
    assert all(keyword.kind is keyword.KEYWORD_ONLY and keyword.name in function.__doc__ for keyword in keywords)
    assert pickle.loads(pickle.dumps(function)) is function
    with pytest.raises(TypeError, match=f"{name}.*'sample'"):
        function(riskworth.sample("bridge"), sample=5)
    with pytest.raises(TypeError, match="takes a Model, not a str"):
        function("model.xlsx")


@pytest.mark.parametrize("suffix", [suffix for each in FORMATS if each.write for suffix in each.suffixes[:1]])
def test_every_format_that_is_written_is_read(suffix, tmp_path):
    riskworth.save(riskworth.sample("two-of-three"), tmp_path / f"m{suffix}")
    risk = riskworth.importance(riskworth.load(tmp_path / f"m{suffix}")).summary["risk"]
    assert risk == pytest.approx(0.01 * 0.02 + 0.01 * 0.03 + 0.02 * 0.03 - 2 * 0.01 * 0.02 * 0.03)


def test_no_key_is_described_twice():
    keys = [*COLUMNS, *(key for analysis in ANALYSES.values() for key in analysis.columns)]
    assert len(keys) == len(set(keys))
