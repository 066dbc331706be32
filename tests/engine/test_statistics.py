"""The kernels over samples, each against NumPy or SciPy."""

from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import special, stats

from riskworth._analysis.sampling.quantiles import Quantiles, generator_of, replicate_edges
from riskworth._analysis.sampling.tail_mixture import RUNGS, UNSHIFTED, Mixture
from riskworth._engine import normal_scores, percentiles, rank_kernels, score_kernels, weighted_sums


def test_normal_scores_keep_fourteen_digits_from_tail_to_tail():
    small = 2.0 ** np.linspace(-53, -1.01, 5000)
    shares = np.concatenate([small, 1 - small, np.random.default_rng(0).random(5000), [0.075, 0.925, 0.5]])
    assert normal_scores(shares) == pytest.approx(special.ndtri(shares), rel=1e-14, abs=0)
    assert normal_scores(np.array([-1e-17, 0.0, 1.0])) == pytest.approx(special.ndtri(2.0**-53) * np.array([1, 1, -1]))


@pytest.mark.parametrize("seed", range(4))
def test_a_mixtures_weights_are_the_ratio_of_the_densities(seed):
    rng = np.random.default_rng(seed)
    components = rng.random((3, 2, len(RUNGS))) * (rng.random((3, 2, len(RUNGS))) < 0.4) + 0.1 * UNSHIFTED
    components /= components.sum(axis=2, keepdims=True)
    slots = np.array([300, 500, 200])
    scores, weights = Mixture(components, slots).draw(rng.spawn(2), 2)
    by_rung = stats.norm.pdf(np.array(scores)[:, None, :] - RUNGS[:, None])
    density = slots / 1000 @ np.einsum("car,arn->can", components, by_rung).prod(axis=1)
    assert weights == pytest.approx(stats.norm.pdf(scores).prod(axis=0) / density, rel=1e-11, abs=0)
    drawn = scores[1][300:800]
    assert stats.kstest(drawn, lambda z: stats.norm.cdf(z[:, None] - RUNGS) @ components[1, 1]).pvalue > 0.01


@pytest.mark.parametrize("count", [1, 2, 7, 63, 64, 65, 3000])
def test_percentiles_of_awkward_rows(count):
    rng, shares = np.random.default_rng(count), [0.95, 0.0, 0.5, 0.5, 0.51, 1.0, 0.05]
    odd = np.array([-np.inf, -1e308, -5e-324, 0.0, 5e-324, 1e308, np.inf, np.nan])
    hidden = np.where(np.arange(count) % max(count // 64, 1) == 0, np.nan, rng.random(count))
    rows = np.array(
        [rng.choice(odd, count), np.full(count, 2.0), np.arange(count), -rng.lognormal(0, 9, count), hidden]
    )
    rows[:, -1] = 1.0
    expected = np.nanquantile(rows, shares, axis=1, method="inverted_cdf")
    assert np.array_equal(percentiles(rows, shares), expected)
    assert np.isnan(percentiles(np.full(count, np.nan), shares)).all()


@pytest.mark.parametrize("events", [1, 2, 8, 300])
def test_codes_are_twice_the_mean_place(events):
    rng = np.random.default_rng(events)
    values = rng.choice([-np.inf, -3.0, -1e-200, 0.0, -0.0, 1e-200, 1.0, 1 + 3e-9, np.inf, np.nan], (events, 21))
    codes = np.zeros((events, 25), np.uint16)
    rank_kernels.rank(values * (1 + 1e-12 * rng.random(values.shape)), 1e-9, 4, codes)
    assert np.array_equal(codes[:, 4:], 2 * stats.rankdata(np.where(np.isnan(values), -np.inf, values), axis=0) - 2)


def test_exceedance_counts_more_samples_than_a_short_integer_holds():
    codes, out = np.array([[2] * 70_000, [0] * 70_000, [2, 4] * 35_000], np.uint16), np.empty(3)
    rank_kernels.exceed(codes, 0, np.arange(3), out)
    assert out.tolist() == [0.5, 1.0, 0.25]


def test_weighted_sums_count_what_is_undefined_as_the_centre():
    values, out = np.array([[1.0, np.nan, -3.0], [np.inf, 2e-200, 4e-200]]), np.empty((2, 4))
    weighted_sums(values, np.array([1.0, 2.0, 3.0]), np.array([2.0, 1e-200]), out)
    assert out == pytest.approx(np.array([[-16, 14, 98, 2], [11e-200, 17e-100, 161e-200, 1]]), rel=1e-14, abs=0)


@pytest.mark.parametrize("count", [10, 26, 51, 430, 10_007])
def test_a_hypercube_is_shuffled_as_numpy_would(count):
    inputs, stream = SimpleNamespace(uses={}, copulas=[]), ("events", "A", "")
    generator, edges = generator_of(stream, 5), replicate_edges(count)
    expected = generator.random(count)
    for start, end in pairwise(edges):
        expected[start:end] = (expected[start:end] + generator.permutation(end - start)) / (end - start)
    assert np.array_equal(Quantiles(inputs, "lhs", count, 5).of(stream), expected)


def test_a_shuffle_that_runs_out_of_words_changes_nothing():
    shares = np.full(8, 0.5)
    assert not score_kernels.stratify(np.zeros(6, np.int32), np.array([0, 8]), np.empty(8, np.int32), shares)
    assert (shares == 0.5).all()
