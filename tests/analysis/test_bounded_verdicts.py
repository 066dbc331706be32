"""Every bound holds the exact value, and every category, rank or verdict that is given is the exact one."""

import json
import math
from dataclasses import replace

import openpyxl
import pytest

import riskworth
from analysis.test_bounded import tangled, within
from build import analyse, by_name, close, gate, model, refs, sequence
from combined_models import Combined
from riskworth._analysis import CHANGE, CUTSETS, IMPORTANCE, THRESHOLD, UNCERTAINTY, UNDECIDED, between, range_text
from riskworth._cli.main import main
from riskworth._engine import compiler
from riskworth._model import EndState, Parameter, edits, with_error_factor
from riskworth._model.rows import Dependency
from riskworth._runtime import Job

VERDICTS = (
    "significance", "risc", "decision_significant", "single_point", "single_points", "theta_layer", "above_criterion",
    "rank", "tied", "raw_rank", "decision",
)  # fmt: skip
COOLING = riskworth.sample("cooling-system")._data


def agree(bounded, exact, slack=1e-9):
    """Checks one row, or a summary. Gives the number of its verdicts that are settled."""
    for key in (key[:-6] for key in bounded if key.endswith("_lower")):
        low, value, high = bounded[f"{key}_lower"], exact[key], bounded[f"{key}_upper"]
        if value is not None and not math.isnan(value):
            margin = slack * abs(value) + 1e-13 if math.isfinite(value) else 0
            assert low - margin <= value <= high + margin, (key, bounded, value)
    given = [key for key in VERDICTS if bounded.get(key) not in (None, UNDECIDED, "undecided")]
    assert {key: bounded[key] for key in given} == {key: exact[key] for key in given}, bounded
    return len(given)


def compare(bounded, exact, tables, slack=1e-9):
    settled = agree(bounded.summary, exact.summary, slack)
    for name in tables:
        exact_rows = by_name(exact.tables[name])
        settled += sum(agree(row, exact_rows[key], slack) for key, row in by_name(bounded.tables[name]).items())
    return settled


def hard_model(seed):
    """With components, a parameter, and by turns a dependent event and sequences with an F-N criterion."""
    data = tangled(seed, coherent=seed % 2, events=16)
    events = [
        replace(
            event,
            component=f"C{row // 3}",
            value=f"{event.value / (1, 10)[seed % 3 > 0]}*k" if row % 2 else event.value / 10,
        )
        for row, event in enumerate(data.events)
    ]
    data = replace(data, events=tuple(events), parameters=(Parameter(name="k", value=0.9),))
    if seed % 10 == 5:
        data = replace(
            data,
            dependencies=(
                Dependency(event="D", given=refs("TOP"), value=0.5),
                Dependency(event="D", given=refs("not TOP"), value=0.01),
            ),
        )
    if seed % 4 < 2:
        return data
    starts = model({"I": {"type": "frequency", "value": 3.0}, "J": {"type": "frequency", "value": 0.1}}).events
    sequences = (
        sequence("S1", "I", "TOP", "", "BAD"),
        sequence("S2", "I", "E1", "TOP", "FAIR"),
        sequence("S3", "J", "G2-0", "", "BAD"),
        sequence("S4", "J", "E2", "", "BAD"),
    )
    return replace(
        data,
        events=data.events + starts,
        sequences=sequences,
        end_states=(EndState(name="BAD", consequence=10.0), EndState(name="FAIR", consequence=1.0)),
        settings=replace(data.settings, top="BAD", criterion_frequency=10.0 ** -(seed % 3)),
    )


POINT_TABLES = ("importance", "components", "systems", "parameters", "sequences", "end_states")


@pytest.mark.parametrize("seed", range(40))
def test_point_results(seed):
    data = hard_model(seed)
    p0 = [None, 0.5, 2, 30][seed // 2 % 4]
    p0 = p0 and p0 * analyse(data).summary["risk"]
    exact, bounded = analyse(data, p0=p0, limit=100), analyse(within(data, 20 + 2 * seed), p0=p0, limit=100)
    compare(bounded, exact, (*POINT_TABLES, "dominance"))
    json.loads(bounded.to_json())


@pytest.mark.parametrize("seed", range(30))
def test_point_results_of_combined_features(seed):
    data = Combined(seed).model
    compare(analyse(within(data, 10), p0=0.3), analyse(data, p0=0.3), POINT_TABLES)


@pytest.mark.parametrize("seed", range(16))
def test_changes(seed):
    options = {
        "factor": (1.1, 0.3)[seed % 2],
        "by": ("event", "component")[seed % 3 == 0],
        "order": 2 + (seed % 3 == 0),
    }
    data = hard_model(seed)
    exact, bounded = (CHANGE.run(own, Job(), **options) for own in (data, within(data, 20 + 8 * seed)))
    compare(bounded, exact, ("effects", "tornado"))
    terms = by_name(exact.tables["terms"])
    assert all(agree(row, terms[name]) == 0 for name, row in by_name(bounded.tables["terms"]).items())


@pytest.mark.parametrize("seed", range(6))
def test_the_threshold(seed):
    data = hard_model(seed)
    exact, bounded = (THRESHOLD.run(own, Job()) for own in (data, within(data, 40 + 20 * seed)))
    compare(bounded, exact, ())


@pytest.mark.parametrize("seed", range(12))
def test_sampled_results(seed):
    data = with_error_factor(hard_model(seed), 1.5)
    options = {"samples": 500, "measure": ("birnbaum", "fv", "raw")[seed % 3], "p0": 0.01}
    exact, bounded = (UNCERTAINTY.run(own, Job(), **options) for own in (data, within(data, 40 + 12 * seed)))
    compare(bounded, exact, ("eraw", "fn_band"), slack=0.02)
    compare(bounded, exact, ("categories", "ranking", "exceedance", "distribution"), slack=0.02)
    odds = by_name(exact.tables["categories"])
    for name, row in by_name(bounded.tables["categories"]).items():
        assert all(row[key] <= odds[name][key] for key in ("p_high", "p_significant", "p_low"))


def test_the_random_cases_are_bounded_and_settle_some_verdicts_but_not_all():
    results = [analyse(within(hard_model(seed), 20 + 2 * seed)) for seed in range(40) if seed % 10 != 5]
    categories = [
        c for r in results if r.summary["method"] == "bounded" for c in r.tables["importance"]["significance"]
    ]
    assert len(categories) > 300
    assert set(categories) == {"high", "significant", "low", "undecided"}
    assert {flag for result in results for flag in result.tables["end_states"]["above_criterion"]} == {
        True,
        False,
        UNDECIDED,
    }
    assert any(
        layer for result in results if result.detail.bounds for layer in result.tables["importance"]["theta_layer"]
    )


def test_a_leader_that_is_far_ahead_keeps_its_rank():
    hard = tangled(1, coherent=True)
    events = (*(replace(event, value=event.value / 10) for event in hard.events), *model({"BIG": 0.3}).events)
    data = replace(hard, events=events, gates=(*hard.gates, gate("ALL", "or", "TOP, BIG")))
    result = UNCERTAINTY.run(within(with_error_factor(data, 1.5), 60), Job(), top="ALL", samples=200, measure="fv")
    assert (result.summary["method"], by_name(result.tables["ranking"])["BIG"]["rank"]) == ("bounded", 1)
    assert "BIG matters most" in analyse(within(data, 60), top="ALL").finding


def test_the_cooling_header_is_never_called_low(tmp_path, capsys):
    arguments = ["importance", "sample:cooling-system", "--budget", "30", "--json", "--out", str(tmp_path / "r.xlsx")]
    assert main(arguments) == 0
    row = next(row for row in json.loads(capsys.readouterr().out)["tables"]["importance"] if row["name"] == "HEADER")
    assert (row["significance"], row["single_point"], row["theta_layer"]) == ("undecided", None, None)
    assert row["raw_lower"] <= 6174 <= row["raw_upper"]
    header, *rows = openpyxl.load_workbook(tmp_path / "r.xlsx")["Result - Importance"].iter_rows(2, values_only=True)
    cells = dict(zip(header, next(row for row in rows if row[0] == "HEADER"), strict=True))
    assert {cells[title] for title in ("Category", "Single point", "θ layer")} == {"undecided"}
    frame = riskworth.importance(riskworth.sample("cooling-system").with_budget(30)).tables["importance"]
    assert frame.set_index("name").loc["HEADER"].isna()[["single_point", "theta_layer"]].all()


def test_the_finding_gives_no_f_n_verdict_from_lower_bounds():
    data = hard_model(2)
    states = by_name(analyse(within(data, 20)).tables["end_states"])["BAD"]
    level = 10 * (states["frequency_at_least_lower"] + states["frequency_at_least_upper"]) / 2
    result = analyse(within(replace(data, settings=replace(data.settings, criterion_frequency=level)), 20))
    assert "undecided at N = 10" in result.finding
    assert "stays within" not in result.finding


@pytest.mark.parametrize("seed", [2, 3, 5])
@pytest.mark.parametrize("budget", [100, 400, 800])
def test_no_result_depends_on_what_was_run_before(seed, budget):
    data = within(hard_model(seed), budget)
    analyses = (IMPORTANCE.run, CUTSETS.run, lambda own, job: CHANGE.run(own, job, factor=2.0))
    alone = []
    for analysis in analyses:
        compiler._kept.clear()
        alone.append(analysis(data, Job()).to_json())
    compiler._kept.clear()
    IMPORTANCE.run(edits.set_fields(data, "E2", value=0.0), Job())
    for order in ((0, 1, 2), (2, 1, 0)):
        assert [analyses[which](data, Job()).to_json() == alone[which] for which in order] == [True] * 3


def test_bounds_are_rounded_outward():
    assert range_text(1.23456, 1.23461) == "1.23 to 1.24"
    assert between(-0.99999, 6174.2) == "between -1 and 6,180"
    assert float(range_text(0.5 * (1 - 1e-10), 0.5)) == close(0.5)
