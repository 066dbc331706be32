import io
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import riskworth
from build import by_name, close, gate, model, random_model, sequence, two_of_three
from riskworth._analysis import UNCERTAINTY, reranked
from riskworth._analysis.uncertainty import sample_table
from riskworth._analysis.uncertainty.eraw import savage_scores
from riskworth._engine import percentiles
from riskworth._model import CcfGroup, ModelError, Parameter, with_error_factor
from riskworth._model.rows import Correlation
from riskworth._runtime import Cancelled, Job

SIGMA = math.log(3) / stats.norm.ppf(0.95)
LOGNORMAL = {"value": 0.01, "distribution": "lognormal", "error_factor": 3.0}
BY_STD_DEV = stats.lognorm(math.log(2) ** 0.5, scale=0.01 / 2**0.5)
PAIR = gate("TOP", "and", "A, B")
SHARED = model({"A": "x", "B": "x"}, PAIR, parameters=[Parameter(name="x", **LOGNORMAL)])


def run(data, **options):
    return UNCERTAINTY.run(data, Job(), **options)


def drawn(result, name):
    samples = result.detail.samples
    return samples.risks([samples.point.row[name]]).p[0]


@pytest.mark.parametrize(
    ("columns", "law"),
    [
        (LOGNORMAL, stats.lognorm(SIGMA, scale=0.01 * math.exp(-(SIGMA**2) / 2))),
        ({"value": 0.01, "distribution": "lognormal", "std_dev": 0.01}, BY_STD_DEV),
        ({"value": 0.5, "distribution": "normal", "std_dev": 0.05}, stats.norm(0.5, 0.05)),
        ({"value": 0.01, "distribution": "gamma", "alpha": 0.5}, stats.gamma(0.5, scale=0.02)),
        ({"value": 0.01, "distribution": "gamma", "std_dev": 0.005}, stats.gamma(4, scale=0.0025)),
        ({"value": 0.2, "distribution": "beta", "alpha": 2.0}, stats.beta(2, 8)),
        ({"value": 0.2, "distribution": "beta", "std_dev": 0.1}, stats.beta(3, 12)),
        ({"distribution": "uniform", "min": 0.1, "max": 0.3}, stats.uniform(0.1, 0.2)),
        ({"distribution": "loguniform", "min": 1e-4, "max": 0.1}, stats.loguniform(1e-4, 0.1)),
        ({"distribution": "triangular", "min": 0.1, "mode": 0.2, "max": 0.5}, stats.triang(0.25, 0.1, 0.4)),
        ({"value": "0.5*beta_deviate(2, 8)"}, stats.beta(2, 8, scale=0.5)),
    ],
)  # fmt: skip
def test_each_distribution_has_its_law(columns, law):
    result = run(model({"A": columns}, gate("TOP", "or", "A")))
    assert result.summary["risk"] == close(law.mean())
    assert stats.kstest(drawn(result, "A"), law.cdf).statistic < 0.003  # plain sampling would give about 0.009


@pytest.mark.parametrize("sampler", ["lhs", "plain", "sobol"])
def test_standard_errors_cover_the_truth(sampler):
    """With one shared lognormal x, E[R] = E[x²] and ERAW = E[x]/E[x²]."""
    mean, scores = 1e-4 * math.exp(SIGMA**2), []
    for seed in range(120):
        result = run(SHARED, samples=1600, seed=seed, sampler=sampler)
        row, summary = by_name(result.tables["eraw"])["A"], result.summary
        scores.append([(summary["mean"] - mean) / summary["mean_se"], (row["eraw"] - 0.01 / mean) / row["eraw_se"]])
    covered = (np.abs(scores) < stats.t.ppf(0.975, 24)).mean(axis=0)
    # The skew of a lognormal's square costs a few points of the nominal 95%.
    assert (covered > 0.82).all()
    assert ((np.std(scores, axis=0) > 0.75) & (np.std(scores, axis=0) < 1.6)).all()  # and they are not padded


def test_updated_eraw_lets_the_failure_inform_the_parameter():
    row = by_name(run(SHARED, samples=50_000).tables["eraw"])["A"]
    assert (row["raw"], row["eraw_updated"]) == close((100, 100), 1e-3)
    assert row["eraw"] == close(100 / math.exp(SIGMA**2), 0.02)


def test_ignoring_dependence_restores_the_point_value():
    result = run(SHARED, independent=True, samples=50_000)
    assert result.summary["mean"] == close(1e-4, abs=4 * result.summary["mean_se"])
    assert result.summary["eraw_equals_raw"]


@pytest.mark.parametrize("sampler", ["lhs", "sobol"])
@pytest.mark.parametrize("rho", [-0.6, 0.7, 1.0])
def test_rank_correlations_are_met(rho, sampler):
    data = model({"A": LOGNORMAL, "B": LOGNORMAL}, PAIR, correlations=[Correlation(a="A", b="B", rank_correlation=rho)])
    result = run(data, sampler=sampler)
    assert stats.spearmanr(drawn(result, "A"), drawn(result, "B")).statistic == close(rho, abs=0.015)


def test_a_class_shares_one_quantile():
    valve = {"correlation_class": "valve"}
    result = run(model({"A": LOGNORMAL | valve, "B": LOGNORMAL | valve | {"value": 0.002}}, PAIR))
    assert drawn(result, "A") == close(5 * drawn(result, "B"))


def test_initiators_and_ccf_factors_are_drawn():
    events = {"I": {"type": "frequency", "distribution": "uniform", "min": 1.0, "max": 3.0}, "A": 0.1, "B": 0.1}
    group = CcfGroup(name="G", model="beta", members=("A", "B"), factors=("uniform_deviate(0, 0.2)",))
    result = run(model(events, ccf_groups=[group], sequences=[sequence("S", "I", "A, B")]))
    common = drawn(result, "G[A+B]")
    assert drawn(result, "G[A]") + common == close(0.1)
    assert result.detail.samples.risk == close(drawn(result, "I") * (common + (1 - common) * (0.1 - common) ** 2))
    assert by_name(result.tables["eraw"])["I"]["eraw_rank"] is None


@pytest.mark.parametrize(
    ("data", "broken"),
    [
        (model({"A": LOGNORMAL, "B": LOGNORMAL}, PAIR), []),
        (model({"A": "2*x*y", "B": 0.1}, PAIR, parameters=[Parameter(name=n, **LOGNORMAL) for n in "xy"]), []),
        (SHARED, [("x", "shared")]),
        (replace(SHARED, events=model({"A": "x*x", "B": 0.1}).events), [("A", "mean")]),
        (model({"A": LOGNORMAL | {"type": "rate", "time": 1.0}, "B": 0.1}, PAIR), [("A", "mean")]),
        (model({"A": LOGNORMAL | {"value": 0.4}, "B": 0.1}, PAIR), [("A", "mean")]),
        (model(dict.fromkeys("AB", LOGNORMAL | {"correlation_class": "c"}), PAIR), [("A and B", "correlated")]),
    ],
)
def test_the_conditions_name_what_breaks_them(data, broken):
    result = run(data, samples=100)
    assert [row[:2] for row in result.tables["conditions"].rows()] == broken
    assert result.summary["eraw_equals_raw"] == (not broken)


def test_clipping_is_named_with_its_share():
    result = run(model({"A": {"value": 0.9, "distribution": "normal", "std_dev": 0.1}}, gate("TOP", "or", "A")))
    assert "15.9% of the draws of A" in result.warnings[0]


def test_an_undefined_draw_is_refused_by_name():
    with pytest.raises(ModelError, match="'A' is undefined"):
        run(model({"A": "sqrt(normal_deviate(0.01, 0.01))"}, gate("TOP", "or", "A")))


@pytest.mark.parametrize("sampler", ["lhs", "sobol"])
def test_one_seed_gives_one_result_on_any_number_of_threads(monkeypatch, sampler):
    results = []
    for threads, seed in (("1", 7), ("3", 7), ("3", 8)):
        monkeypatch.setenv("RISKWORTH_THREADS", threads)
        results.append(
            riskworth.uncertainty(riskworth.sample("cooling-system"), samples=5000, seed=seed, sampler=sampler)
        )
    assert results[0].to_json() == results[1].to_json()
    assert results[0].summary["mean"] != results[2].summary["mean"]


class FillingDisk(io.BytesIO):
    def write(self, data):
        if self.tell():
            raise OSError("No space left on device")
        return super().write(data)


@pytest.mark.parametrize("disk", [sample_table._temporary_file, FillingDisk, lambda: None])
def test_samples_kept_on_disk_give_the_same_results(monkeypatch, disk):
    cooling, opened = riskworth.sample("cooling-system"), []
    in_memory = riskworth.uncertainty(cooling, samples=4500)
    monkeypatch.setattr(sample_table, "MOST_IN_MEMORY", 0)
    monkeypatch.setattr(sample_table, "_temporary_file", lambda: opened.append(disk()) or opened[0])
    assert riskworth.uncertainty(cooling, samples=4500).to_json() == in_memory.to_json()
    assert len(opened) == 1


def test_a_table_on_disk_gives_any_rows_of_any_samples(monkeypatch):
    monkeypatch.setattr(sample_table, "MOST_IN_MEMORY", 0)
    values, runs = np.arange(70.0).reshape(7, 10), [slice(0, 4), slice(4, 8), slice(8, 10)]
    table = sample_table.SampleTable(7, runs)
    for each in reversed(runs):
        table.fill(each, values[:, each])
    for rows in ([], [6], [1, 2, 5]):
        for wanted in (slice(None), slice(4, 8), slice(3, 9), slice(9, 10)):
            assert np.array_equal(table.take(np.array(rows, int), wanted), values[rows, wanted])


def test_tables_5_and_6_of_the_ranking_paper():
    result = run(riskworth.sample("six-components")._data, samples=50_000)
    pairs = by_name(result.tables["exceedance"])
    assert {n: row["rank"] for n, row in by_name(result.tables["ranking"]).items()} == dict(
        zip("DABCEF", (1, 2, 3, 3, 5, 6), strict=True)
    )
    table = {
        "AB": (0.812, 0.895),
        "AC": (0.768, 0.888),
        "BE": (0.887, 0.935),
        "CB": (0.499, 0.665),
        "EF": (0.712, 0.871),
    }
    for pair, expected in table.items():
        assert (pairs[tuple(pair)]["r"], pairs[tuple(pair)]["r_ranks"]) == close(expected, abs=0.01)


@pytest.mark.parametrize("seed", range(12))
def test_ranking_equals_its_definitions_for_any_measure_without_sampling_again(seed):
    first = run(with_error_factor(random_model(seed), 4), samples=1000)
    measure = ("fv", "raw", "dw", "rrw")[seed % 4]
    result = reranked(first, Job(), measure, (0.35, 0.65))
    samples = result.detail.samples
    assert samples is first.detail.samples
    ranking = {name: row for name, row in by_name(result.tables["ranking"]).items() if row["rank"]}
    values = {
        name: np.nan_to_num(samples.of(name, measure, result.summary["p0"]), nan=-1e300, posinf=1e300)
        for name in ranking
    }

    def r(a, b):
        return np.where(np.isclose(values[a], values[b], 1e-9, 0), 0.5, values[a] > values[b]).mean()

    for (a, b), row in by_name(result.tables["exceedance"]).items():
        assert row["r"] == close(r(a, b), abs=0.002)

    def quicksort(names):
        if not names:
            return []
        parts = [
            [n for n in names if low < r(names[0], n) <= high]
            for low, high in ((-1, 0.3499), (0.3499, 0.65), (0.65, 1))
        ]
        return [*quicksort(parts[0]), set(parts[1]), *quicksort(parts[2])]

    point = samples.point.measure(measure, result.summary["p0"])
    above = 0
    for group in quicksort(
        sorted(ranking, key=lambda n: (-float(f"{point[samples.point.row[n]]:.11g}"), samples.point.row[n]))
    ):
        assert {ranking[name]["rank"] for name in group} == {above + 1}
        above += len(group)
    places = result.tables["rank_distribution"]
    assert np.bincount(places["rank"], places["probability"])[1:] == close(1)


def test_an_intransitive_group_is_flagged():
    wide = {"distribution": "uniform", "min": 0.0, "max": 0.2}
    result = run(model({"A": wide, "B": 0.09, "C": 0.08}, gate("TOP", "or", "A, B, C")))
    assert [(row["rank"], row["intransitive"]) for row in by_name(result.tables["ranking"]).values()] == [(1, True)] * 3


def test_category_odds_and_the_chance_of_exceeding_p0():
    data = model({"A": {"distribution": "uniform", "min": 0.0, "max": 1.0}, "B": 0.1}, PAIR)
    result = run(data, p0=0.08)
    assert result.summary["p_exceeds"] == close(0.2, abs=0.003)
    assert by_name(result.tables["categories"])["A"]["p_high"] == close(0.5, abs=0.003)
    assert by_name(result.tables["spread"])["A"]["rrw_p05"] == math.inf


def test_a_model_with_no_distributions_says_so_and_takes_an_error_factor():
    assert "no distributions" in run(two_of_three(), samples=50).warnings[0]
    assert run(two_of_three(), error_factor=3).summary["p95"] > 0.002


@pytest.mark.parametrize("state", [False, True])
def test_a_model_of_only_house_events_has_a_certain_risk(state):
    summary = run(model({"H": {"type": "house", "value": state}}, gate("TOP", "or", "H")), samples=10).summary
    assert [summary[key] for key in ("mean", "p05", "p95", "mean_se")] == [state, state, state, 0]


def test_savage_scores():
    assert savage_scores(np.arange(872.0))[-1] == close(7.35, abs=0.005)
    assert savage_scores(np.array([5.0, 5.0, 1.0])) == close([4 / 3, 4 / 3, 1 / 3])


@pytest.mark.parametrize("seed", range(10))
def test_percentiles_equal_those_of_sorting(seed):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(5, 999)) * 10.0 ** rng.integers(-30 * (seed % 2), 1, (5, 999))
    values[1], values[2, ::2], values[3, ::3], values[4] = 1 + values[1] * 1e-14, np.inf, np.nan, values[4].round()
    expected = np.nanquantile(values, [0.0, 0.05, 0.5, 1.0], axis=1, method="inverted_cdf")
    assert np.array_equal(percentiles(values, [0.0, 0.05, 0.5, 1.0]), expected)


def test_a_run_reports_progress_and_can_be_cancelled_at_every_stage():
    for stage in ("Drawing", "Evaluating", "Summarising", "Ranking"):
        job = Job(lambda text, fraction, stage=stage: text.startswith(stage) and job.cancel())  # noqa: B023
        with pytest.raises(Cancelled):
            UNCERTAINTY.run(SHARED, job)
