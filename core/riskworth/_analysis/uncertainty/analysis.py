"""Epistemic uncertainty: the risk's distribution, ERAW, and rankings that say how sure they are."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..._engine import percentiles
from ..._model import ModelData, is_uncertain, with_error_factor
from ..._runtime import Job, beside
from ..columns import MEASURES
from ..declaration import PAIR_LIMIT
from ..measures import categories
from ..measures.bounds import with_bounds
from ..measures.formulas import levels
from ..measures.point import Point, point_of
from ..measures.views import rows_among
from ..ranges import Range
from ..result import Outcome, Table
from ..sampling.draws import Draws, require_fixed_test_dates
from ..sampling.quantiles import Quantiles
from ..sampling.uncertain_inputs import UncertainInputs
from ..study import Study, begin
from ..text import joined
from . import eraw
from .findings import UNRELIABLE, eraw_finding, ranking_finding, risk_finding, sources_finding
from .fn_band import FnCurve
from .options import UncertaintyOptions
from .probability_box import ProbabilityBox, interval_ends, probability_box
from .ranking import Comparison, ranking_tables
from .risk_means import LINEAR_MEASURES, RiskMeans
from .sample_times import sample_grid
from .sampled_bounds import SampledBounds
from .samples import PERCENTILES, Samples
from .sources import is_variance_reliable, sources_table
from .spread import event_statistics
from .widening import widening_table

NO_DISTRIBUTIONS = (
    "The model has no distributions, so every sample equals the point value. Give its events distributions, or apply "
    "one error factor to all of them (--error-factor 3)."
)
_SHARES = [0.001, *(step / 100 for step in range(1, 100)), 0.999]


@dataclass
class Sampled:
    """What a run keeps, so that another measure or band needs no new samples."""

    samples: Samples
    box: ProbabilityBox | None
    bounds: SampledBounds | None
    means: RiskMeans | None = None
    by_event: dict[str, Table] = field(default_factory=dict)  # with every row
    among: str = "all"
    comparison: Comparison | None = None

    @property
    def rows(self) -> np.ndarray:
        """Those that are ranked."""
        return rows_among(self.samples.point.kinds, self.among)


def _eraw_table(point: Point, means: RiskMeans, rows: np.ndarray) -> tuple[Table, dict[str, float]]:
    ranges = point.ranges(["raw"])
    if ranges:
        if_failed = Range.around(means["if_failed"], np.nan_to_num(means["if_failed_upper"], nan=np.inf))
        ranges["eraw"] = if_failed.over(Range.around(means["risk"], means["upper"]))
    raw, columns = point.measure("raw")[rows], {key: values[rows] for key, values in means.eraw_columns().items()}
    ranges = {key: ends[rows] for key, ends in ranges.items()}
    places, correlations = eraw.settled_agreement(*ranges.values()) if ranges else eraw.agreement(raw, columns["eraw"])
    table = Table(with_bounds({"name": point.names[rows], "raw": raw, **columns, **places}, ranges))
    return table.take(np.argsort(-levels(columns["eraw"]), kind="stable")), correlations


def _event_tables(
    kept: Sampled, statistics: dict[str, np.ndarray], means: RiskMeans, p0: float, target: float | None, job: Job
) -> dict[str, Table]:
    """With no `target`, `p0` is the risk itself, which under bounds is not known exactly."""
    point, statistics = kept.samples.point, statistics | {f"{key}_mean": means[key] for key in LINEAR_MEASURES}
    spread = {"name": point.names}
    for key in MEASURES:
        spread[key] = point.measure(key, p0)
        spread |= {f"{key}_{part}": statistics[f"{key}_{part}"] for part in ("mean", *PERCENTILES)}
    odds = {f"p_{name}": statistics[f"p_{name}"] for name in categories.CATEGORIES[::-1]}
    odds = kept.bounds.category_odds(job) if kept.bounds else odds
    significance = point.categories(kept.samples.study.model.settings)
    by_fv = np.lexsort((-levels(spread["raw"]), -levels(spread["fv"])))
    return {
        "spread": Table(with_bounds(spread, point.ranges(MEASURES, target))).take(by_fv),
        "categories": Table({"name": point.names, "significance": significance, **odds}).take(by_fv),
    }


def _ranked_rows(kept: Sampled) -> tuple[dict[str, Table], dict[str, float]]:
    """The tables with a row for each event, and how well RAW and ERAW agree among those."""
    assert kept.means is not None
    point, rows = kept.samples.point, kept.rows
    (worth, correlations), names = _eraw_table(point, kept.means, rows), set(point.names[rows])
    shown = {key: np.array([name in names for name in table["name"]], bool) for key, table in kept.by_event.items()}
    return {"eraw": worth} | {key: table.take(shown[key]) for key, table in kept.by_event.items()}, correlations


def _distribution(kept: Sampled) -> Table:
    curve = {"probability": np.array(_SHARES), "risk": percentiles(kept.samples.risk, _SHARES)}
    if kept.bounds:
        curve |= Range(*(percentiles(side, _SHARES) for side in (kept.bounds.risk.low, kept.bounds.risk.high))).columns(
            "risk"
        )
    if kept.box:
        curve |= {"risk_low": percentiles(kept.box.low, _SHARES), "risk_high": percentiles(kept.box.high, _SHARES)}
    return Table({"name": [f"{100 * share:g}%" for share in _SHARES], **curve})


def _risk_summary(kept: Sampled, means: RiskMeans, p0: Range) -> dict[str, Any]:
    """`p0` is a range where it is the point value of a bounded risk."""

    def exceeding(risk: np.ndarray, level: float) -> float:
        return float(np.mean(risk > level * (1 + 1e-13)))

    risk, shares, mean = kept.samples.risk, list(PERCENTILES.values()), means.of("risk")
    summary = {
        "mean": mean,
        "mean_se": means.risk_error,
        "mean_reliable": bool(means.are_reliable("risk", "upper", "low", "high").all()),
        **dict(zip(PERCENTILES, percentiles(risk, shares).tolist(), strict=True)),
    }
    if kept.bounds:
        risks = kept.bounds.risk
        summary |= Range.around(mean, means.of("upper")).summary("mean")
        for key, *ends in zip(
            PERCENTILES, percentiles(risks.low, shares), percentiles(risks.high, shares), strict=True
        ):
            summary |= Range(*ends).summary(key)
        summary |= Range(exceeding(risks.low, p0.high), exceeding(risks.high, p0.low)).summary("p_exceeds")
    if kept.box:
        summary |= {
            "mean_low": min(means.of("low"), mean),
            "p_exceeds_low": exceeding(kept.box.low, p0.high),
            "mean_high": max(means.of("high"), mean),
            "p_exceeds_high": exceeding(kept.box.high, p0.low),
            "bounds_exact": not kept.box.enclosed and not kept.bounds,
        }
    return summary


def _reliability_warnings(summary: dict[str, Any], worth: Table, means: RiskMeans) -> list[str]:
    cure = "Take more samples, and check that the widest distributions are meant to be so wide."
    if not summary["mean_reliable"]:
        return [f"{UNRELIABLE} The same holds for every ERAW. {cure}"]
    doubtful = [f"the ERAW of {name}" for name, flag in worth.only("name", "eraw_reliable").rows() if flag is False]
    doubtful = ["the mean F-N curve"] * (not means.are_reliable("risk", "curve").all()) + doubtful
    return [f"A few draws carry {joined(doubtful, 5)}, which may be far off. {cure}"] * bool(doubtful)


def reranked(outcome: Outcome, job: Job, measure: str, band: Sequence[float], limit: int | None = None) -> Outcome:
    """The same samples under another measure or band."""
    kept: Sampled = outcome.detail
    limit = PAIR_LIMIT if limit is None else limit
    if kept.bounds:
        tables = kept.bounds.ranking_tables(kept.rows, measure, outcome.options["p0"], band, limit, job)
    else:
        comparison = kept.comparison
        if comparison is None or comparison.measure != measure:
            comparison = Comparison(kept.samples, kept.rows, measure, outcome.summary["p0"], job)
        kept, tables = replace(kept, comparison=comparison), ranking_tables(comparison, (band[0], band[1]), limit, job)
    ranked = [] if kept.bounds else tables["ranking"]["name"][tables["ranking"]["rank"].astype(bool)].tolist()
    tables["widening"] = widening_table(kept.samples, ranked, measure, outcome.summary["p0"])
    result = replace(
        outcome,
        summary=outcome.summary | {"measure": measure},
        tables=outcome.tables | tables,
        options=outcome.options | {"measure": measure, "band": tuple(band)},
        detail=kept,
    )
    parts = risk_finding(result.summary, result.options["p0"]), eraw_finding(result), ranking_finding(result)
    result.finding = " ".join(filter(None, (*parts, sources_finding(result))))
    return result


def regrouped(outcome: Outcome, among: str, job: Job) -> Outcome:
    """The same samples, ranked among other rows."""
    kept = replace(outcome.detail, among=among, comparison=None)
    if np.array_equal(kept.rows, outcome.detail.rows):
        return outcome
    tables, correlations = _ranked_rows(kept)
    outcome = replace(outcome, tables=outcome.tables | tables, summary=outcome.summary | correlations, detail=kept)
    return reranked(outcome, job, outcome.options["measure"], outcome.options["band"])


def analyse(model: ModelData, job: Job, options: UncertaintyOptions) -> Outcome:
    samples, seed, sampler, independent = int(options.samples), int(options.seed), options.sampler, options.independent
    error_factor = options.error_factor
    spread_out = model if error_factor is None else with_error_factor(model, error_factor)
    drawn: list[tuple[Quantiles, Draws]] = []

    def draw(study: Study, job: Job) -> None:
        require_fixed_test_dates(study)
        inputs = UncertainInputs(study, independent)
        Samples.require_fit(inputs, samples)
        job.step("Drawing samples", 0.0)
        quantiles = Quantiles(inputs, sampler, samples, seed)
        drawn.append((quantiles, Draws(inputs, quantiles).draw(job)))

    study = begin(spread_out, options.top, options.basis, job, passes=samples, meanwhile=draw)
    ((quantiles, draws),) = drawn
    inputs = draws.inputs
    Samples.require_fit(inputs, samples)  # again, since bounds double what is kept
    ends = study.on_one_grid(interval_ends(draws), job, loose=draws.extremes())
    point = point_of(study, job)
    curve = FnCurve.of(study, job)
    inputs.grid = study.values.grid if ends else sample_grid(draws, curve, job)
    target = study.as_risk(model.settings.acceptable_risk if options.p0 is None else options.p0)
    summary = study.summary(point.risks.risk, job)
    used = summary["risk"] if target is None else target
    with beside(lambda job: RiskMeans(inputs, point, curve, samples, seed, job), job) as found_means:
        sampled = Samples(study, point, draws)
        sampled.evaluate(job)
        kept = Sampled(sampled, probability_box(draws, job), SampledBounds(sampled, job) if study.bounded else None)
        statistics, sources = event_statistics(sampled, used, job), sources_table(sampled, quantiles, used, job)
        kept.among = options.among
        kept.comparison = None if kept.bounds else Comparison(sampled, kept.rows, options.measure, used, job)
        conditions = eraw.conditions(inputs)
        means = kept.means = found_means()
    band_table, consequences = curve.band(sampled, means["curve"], job) if curve else (Table({"name": []}), {})
    kept.by_event = _event_tables(kept, statistics, means, used, target, job)
    tables, correlations = _ranked_rows(kept)
    tables |= {
        "fn_band": band_table,
        "conditions": conditions,
        "distribution": _distribution(kept),
        "sources": sources,
    }
    summary |= {
        **_risk_summary(
            kept, means, Range(summary["lower"], summary["upper"]) if target is None else Range(used, used)
        ),
        "p0": used,
        "p_exceeds": float(np.mean(sampled.risk > used * (1 + 1e-13))),
        "variance_reliable": is_variance_reliable(sampled.risk),
        "eraw_equals_raw": not len(tables["conditions"]),
        **correlations,
        "samples": samples,
        "seed": seed,
        "sampler": sampler,
        "independent": independent,
        **consequences,
    }
    study.warnings += (kept.box.warnings() if kept.box else []) + _reliability_warnings(summary, tables["eraw"], means)
    warnings = [*study.warnings, *draws.warnings(), *[NO_DISTRIBUTIONS] * (not is_uncertain(study.model))]
    if independent:
        warnings.append("State-of-knowledge dependence was ignored: every event drew its data on its own.")
    if error_factor is not None:
        warnings.append(
            "Events with no distribution, of their own or through a parameter, were made lognormal with an error "
            f"factor of {error_factor:g}."
            + " Markov events were left as they are."
            * any(event.type == "markov" for event in model.events)
        )
    asked = {"samples": samples, "seed": seed, "sampler": sampler, "independent": independent, "p0": target}
    asked["error_factor"] = error_factor
    return reranked(
        Outcome("uncertainty", summary, tables, warnings, "", asked, kept),
        job,
        options.measure,
        options.band,
        options.limit,
    )
