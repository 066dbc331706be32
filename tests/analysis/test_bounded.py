"""Bounded results, proved on solvable logic by forcing tiny budgets."""

import json
import random
import threading
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from build import SHARED, analyse, by_name, close, gate, model, needs_shared, sequence
from oracle import Oracle
from riskworth import _engine as engine
from riskworth._analysis import UNCERTAINTY, begin
from riskworth._analysis.uncertainty import samples
from riskworth._cli.main import main
from riskworth._engine.diagrams import race
from riskworth._files import read_model, write_model
from riskworth._model import ModelError, edits
from riskworth._runtime import Job


def tangled(seed, coherent, events=22):
    """Layers of gates that share their inputs, so that nothing is a module."""
    rng = random.Random(seed)
    values = {f"E{i}": rng.choice([0.01, 0.1, 0.3, 0.9]) for i in range(events)}
    below, gates = list(values), []
    for layer, (size, kind) in enumerate(((24, "and"), (10, "or"), (5, "and"), (1, "or"))):
        for at in range(size):
            inputs = [
                "not " * (not coherent and rng.random() < 0.2) + name for name in rng.sample(below, 3 + layer % 2)
            ]
            own = rng.choice([kind] * 6 + ["atleast"] + ["xor"] * (not coherent))
            gates.append(
                gate("TOP" if size == 1 else f"G{layer}-{at}", own, ", ".join(inputs), 2 if own == "atleast" else None)
            )
        below = [own.name for own in gates[-size:]]
    return model(values, *gates)


def within(data, budget):
    return replace(data, settings=replace(data.settings, node_budget=budget))


@pytest.mark.parametrize("seed", range(24))
def test_the_truncated_logic_brackets_the_true_logic_in_every_state(seed):
    data = tangled(seed, coherent=seed % 2)
    exact, bounded = (begin(own, None, None, Job()).evaluator for own in (data, within(data, 30 + 10 * seed)))
    states = (np.random.default_rng(seed).random((22, 4000)) < np.linspace(0.05, 0.95, 4000)) * 1.0
    low, true, high = (
        own.probabilities(states, 1 - states, Job())[0]
        for own in (bounded.diagram, exact.diagram, bounded.diagram.upper())
    )
    assert (low <= true).all()
    assert (true <= high).all()
    summary, risk = analyse(within(data, 30 + 10 * seed)).summary, analyse(data).summary["risk"]
    assert summary["lower"] <= summary["risk"] <= summary["upper"]
    assert summary["lower"] <= risk * (1 + 1e-13) <= summary["upper"] * (1 + 2e-13)
    assert (summary["method"] == "bounded") == bounded.diagram.bounded


def test_tiny_budgets_do_force_bounds():
    studies = [begin(within(tangled(seed, seed % 2), 30 + 10 * seed), None, None, Job()) for seed in range(24)]
    assert sum(study.evaluator.diagram.bounded for study in studies) >= 12


def test_too_many_samples_are_refused_with_the_number_that_fits_the_bounds_too(monkeypatch):
    """The draws are made to start before the logic is known to be bounded. A sample takes (10 + 8 + 8) × 22 + 100
    bytes."""
    has_begun, require_fit, compile_top = threading.Event(), samples.Samples.require_fit, engine.compile_top

    def noted(*arguments):
        try:
            require_fit(*arguments)
        finally:
            has_begun.set()

    monkeypatch.setenv("RISKWORTH_THREADS", "2")
    monkeypatch.setattr(samples, "MOST_BYTES", 672 * 5000)
    monkeypatch.setattr(samples.Samples, "require_fit", noted)
    monkeypatch.setattr(engine, "compile_top", lambda *arguments: has_begun.wait(60) and compile_top(*arguments))
    data = within(tangled(1, coherent=True), 10)
    with pytest.raises(ModelError, match="take 5,000 or fewer"):
        UNCERTAINTY.run(data, Job(), samples=20_000, error_factor=3.0)
    assert UNCERTAINTY.run(data, Job(), samples=5000, error_factor=3.0).summary["method"] == "bounded"


@needs_shared
@pytest.mark.parametrize("name", ["baobab1", "das9601", "edfpa15b"])
def test_bounds_hold_and_tighten_on_public_trees(name):
    risk = json.loads((SHARED / "data/aralia/reference.json").read_text())[name]["risk"]
    data, gaps = read_model([SHARED / f"data/aralia/{name}.xml"], Job()), []
    for budget in (100, 400, 1200):
        summary = analyse(within(data, budget)).summary
        assert summary["method"] == "bounded"
        assert summary["lower"] <= risk <= summary["upper"]
        gaps.append(summary["upper"] - summary["lower"])
    assert gaps[0] > gaps[1] > gaps[2]


@needs_shared
@pytest.mark.parametrize(
    ("name", "budget", "share"), [("edf9203", 100_000, 1e-3), ("edfpa14b", 100_000, 1e-4), ("nus9601", 1_000_000, 1e-2)]
)
def test_hard_trees_are_bounded_closely(name, budget, share):
    summary = analyse(within(read_model([SHARED / f"data/aralia/{name}.xml"], Job()), budget)).summary
    assert summary["method"] == "bounded"
    assert summary["lower"] <= summary["upper"] <= (1 + share) * summary["lower"]


def test_every_range_holds_what_enumeration_gives():
    bounded = 0
    for seed in range(12):
        data = tangled(seed, coherent=seed % 2, events=10)
        oracle, result = Oracle(data), analyse(within(data, 10))
        if result.summary["method"] == "exact":
            assert result.summary["risk"] == close(float(oracle.risk()), 1e-12)
            continue
        bounded += 1
        assert result.summary["lower"] <= oracle.risk() <= result.summary["upper"]
        rows = by_name(result.tables["importance"])
        for name, (_, high, low) in oracle.conditionals().items():
            for key, value in (("risk_if_failed", high), ("risk_if_working", low), ("birnbaum", high - low)):
                assert rows[name][f"{key}_lower"] <= value <= rows[name][f"{key}_upper"]
    assert bounded >= 9


def test_bounded_results_do_not_depend_on_the_threads(monkeypatch):
    summaries = []
    for threads in "13":
        monkeypatch.setenv("RISKWORTH_THREADS", threads)
        data = edits.set_fields(within(tangled(1, coherent=False), 100), "TOP", name=f"ON{threads}")
        summaries.append(analyse(data).summary | {"top": None})
    assert summaries[0]["method"] == "bounded"
    assert summaries[0] == summaries[1]


def test_bounded_results_do_not_depend_on_what_was_analysed_before():
    data = within(tangled(1, coherent=True), 60)
    other = edits.set_fields(data, "E3", value=0.77)
    analyse(data)
    after = analyse(other).summary
    assert analyse(edits.set_fields(other, "TOP", name="FRESH")).summary == after | {"top": "FRESH"}


def test_a_p0_between_the_bounds_decides_nothing():
    data = within(tangled(1, coherent=True), 30)
    summary = analyse(data).summary
    assert analyse(data, p0=(summary["lower"] + summary["upper"]) / 2).summary["decision"] == "undecided"


def test_sequences_are_bounded_too():
    logic = edits.add_rows(
        tangled(2, coherent=False), "events", model({"I": {"type": "frequency", "value": 3.0}}).events
    )
    data = replace(logic, sequences=(sequence("S1", "I", "TOP", "", "END"), sequence("S2", "I", "E1", "TOP", "END")))
    exact, bounded = (by_name(analyse(own, top="END").tables["sequences"]) for own in (data, within(data, 40)))
    assert all(row["frequency"] <= exact[name]["frequency"] <= row["frequency_upper"] for name, row in bounded.items())


@pytest.mark.parametrize("command", ["importance", "uncertainty", "change", "threshold", "cutsets"])
def test_every_output_says_that_it_is_bounded(tmp_path, capsys, command):
    write_model(tangled(1, coherent=True), tmp_path / "m.riskworth")
    assert (
        main([command, str(tmp_path / "m.riskworth"), "--budget", "40", "--json", "--out", str(tmp_path / "r.xlsx")])
        == 0
    )
    result = json.loads(capsys.readouterr().out)
    assert result["summary"]["method"] == "bounded"
    assert any("truncated logic" in warning for warning in result["warnings"])
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    tables = [
        sheet for sheet in book if sheet.title.startswith("Result") and sheet.title[9:] not in ("Summary", "Charts")
    ]
    assert {sheet["A1"].value[:7] for sheet in tables} == {"BOUNDED"}


@pytest.mark.parametrize("seed", range(8))
def test_sifting_shrinks_the_diagram_and_keeps_its_function(monkeypatch, seed):
    monkeypatch.setattr(race, "SIFTED_FROM", 0)
    data = tangled(seed, coherent=seed % 2, events=26)
    plain, sifted = (begin(data, None, None, Job(), passes=passes).evaluator for passes in (0, 100_000))
    p = np.random.default_rng(seed).random((26, 50))
    assert sifted.risk(p, 1 - p, Job()) == close(plain.risk(p, 1 - p, Job()), 1e-12)
    assert sifted.diagram.size < plain.diagram.size
