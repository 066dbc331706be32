"""Features together: common cause, dependencies, house events, sequences, parameters, intervals, scenarios, budgets."""

from dataclasses import replace

import numpy as np
import pytest

from build import by_name, close
from combined_models import Combined
from riskworth._analysis import CHANGE, UNCERTAINTY
from riskworth._runtime import Job


def within(data, budget):
    return replace(data, settings=replace(data.settings, node_budget=budget))


@pytest.mark.parametrize("seed", range(40))
def test_means_and_eraw_equal_quadrature(seed):
    case = Combined(seed)
    (mean, if_failed), result = case.means(), UNCERTAINTY.run(case.model, Job(), samples=2500, seed=seed, limit=0)
    summary, rows = result.summary, by_name(result.tables["eraw"])
    assert summary["mean"] == close(mean, abs=5 * summary["mean_se"] + 1e-12)
    assert summary["mean_reliable"]
    assert "WET" not in rows
    for name in if_failed if mean else ():
        assert rows[name]["eraw"] == close(if_failed[name] / mean, 1e-4, abs=5 * rows[name]["eraw_se"] + 1e-12)
        assert not summary["eraw_equals_raw"] or rows[name]["raw"] == close(if_failed[name] / mean, 1e-4, 1e-12)
    if case.model.sequences:
        assert summary["consequence_mean"] == close(3 * summary["mean"])


@pytest.mark.parametrize("budget", [None, 10])
@pytest.mark.parametrize("seed", range(20))
def test_the_box_holds_the_mean_wherever_the_interval_lies(seed, budget):
    case = Combined(seed, y_is="interval")
    summary = UNCERTAINTY.run(within(case.model, budget), Job(), samples=1000, limit=0).summary
    means = [case.means(y)[0] for y in np.linspace(0.2, 1, 5)]
    assert summary["mean_low"] <= min(means) * 1.06 + 1e-12
    assert summary["mean_high"] >= max(means) * 0.94
    if summary["bounds_exact"]:
        assert (summary["mean_low"], summary["mean_high"]) == close((min(means), max(means)), 0.06, 1e-12)


@pytest.mark.parametrize("budget", [None, 10])
@pytest.mark.parametrize("seed", range(40))
def test_a_scenario_equals_enumeration_or_is_bounded(seed, budget):
    case = Combined(seed)
    summary = CHANGE.run(within(case.model, budget), Job(), scenario="S").summary
    delta = case.under_scenario() - case.risks(np.array([0.55]), np.array([0.6]))[0][0]
    assert summary["delta_lower"] - 1e-12 <= delta <= summary["delta_upper"] + 1e-12
    assert summary["method"] == "bounded" or summary["delta_lower"] == summary["delta_upper"] == summary["delta"]
