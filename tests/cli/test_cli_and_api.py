import json
import math

import pytest

import riskworth
from build import close, gate, model
from riskworth._analysis import ANALYSES, about
from riskworth._cli.main import main
from riskworth._files import write_model
from riskworth._runtime import sample_paths


@pytest.fixture
def run(capsys):
    def run(*words):
        status = main([str(word) for word in words])
        return status, *capsys.readouterr()

    return run


def test_json_spells_infinite_and_undefined(run, tmp_path):
    write_model(model({"A": 0.0, "B": 0.5}, gate("TOP", "and", "A, B")), tmp_path / "m.riskworth")
    status, out, err = run("importance", tmp_path / "m.riskworth", "--json")
    result = json.loads(out, parse_constant=pytest.fail)
    rows = {row["name"]: row for row in result["tables"]["importance"]}
    assert (status, err, rows["A"]["raw"], rows["B"]["raw"]) == (0, "", "inf", None)
    assert list(result["summary"])[:5] == ["top", "risk", "method", "lower", "upper"]


def test_the_readable_report_opens_with_the_finding(run):
    status, out, _ = run("importance", "sample:two-of-three")
    assert status == 0
    assert out.startswith("The probability of failure (TOP) is 1.09e-3.")
    assert " 45.4 " in out


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["importance", "absent.xlsx"], "no such file"),
        (["importance", "sample:nothing"], "cooling-system"),
        (["importance", "sample:bridge", "--top", "X"], "choose from TOP"),
        (["importance", "sample:bridge", "--p0", "nan"], "p0"),
        (["importance", "sample:bridge", "--limit", "-1"], "limit"),
        (["importance", "sample:bridge", "--out", "no/folder.json"], "folder"),
        (["convert", "sample:bridge", "a.docx"], "cannot be written"),
        (["convert", "sample:bridge", sample_paths()["bridge"]], "overwritten"),
    ],
)
def test_bad_input_exits_with_2_and_a_cure(run, words, said):
    status, out, err = run(*words)
    assert (status, out) == (2, "")
    assert said in err


def test_check_lists_every_problem(run, tmp_path):
    write_model(model({"A": 2.0}, gate("TOP", "and", "A, A, B")), tmp_path / "m.riskworth")
    status, out, err = run("check", tmp_path / "m.riskworth", "--json")
    assert status == 2
    assert [row["severity"] for row in json.loads(out)["tables"]["problems"]] == ["error", "error", "warning"]
    assert "m.riskworth, sheet Events, row 1" in err


def test_the_api_gives_pandas_tables(tmp_path):
    bridge = riskworth.sample("bridge")
    result = riskworth.importance(bridge, p0=1e-4)
    table = result.tables["importance"].set_index("name")
    assert result.summary["risk"] == close(2.019502e-4)
    assert table.loc["E", "raw"] == close(1.9609289815013802)
    assert math.isnan(result.summary["expected_consequence"])
    assert riskworth.save(bridge, tmp_path / "b.riskworth") == []
    assert riskworth.load(tmp_path / "b.riskworth") == bridge
    assert bridge.tops == ["TOP"]


@pytest.mark.parametrize("name", sample_paths())
def test_samples_are_clean_and_every_column_is_described(name):
    sample = riskworth.sample(name)
    result = riskworth.importance(sample)
    assert riskworth.check(sample) == []
    for title, table in result.tables.items():
        assert title in ANALYSES["importance"].tables
        assert all(about(key, title).meaning for key in [*table.columns, *result.summary])


def test_a_file_that_is_held_for_a_moment_is_still_saved(tmp_path, monkeypatch):
    replace, refusals = type(tmp_path).replace, [PermissionError(13, "in use")] * 2

    def held(draft, target):
        if refusals:
            raise refusals.pop()
        return replace(draft, target)

    monkeypatch.setattr(type(tmp_path), "replace", held)
    riskworth.save(riskworth.sample("bridge"), tmp_path / "m.riskworth")
    assert not refusals
    assert riskworth.load(tmp_path / "m.riskworth").name == riskworth.sample("bridge").name
