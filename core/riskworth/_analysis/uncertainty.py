"""Epistemic uncertainty: the risk's distribution, ERAW, and rankings that say how sure they are."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._engine.select_kernels import percentiles
from .._job import Job
from .._model.model import ModelData
from .._model.problems import ModelError
from .._model.scenarios import with_error_factor
from .._model.sources import is_uncertain
from . import categories, eraw
from .columns import MEASURES
from .draws import Draws
from .fn_band import fn_band
from .importance import PAIR_LIMIT, point_of
from .measures import levels
from .probability_box import ProbabilityBox, probability_box
from .quantiles import SAMPLERS
from .ranking import Comparison, ranking_tables
from .result import Outcome, Table
from .samples import Samples
from .spread import PERCENTILES, event_statistics
from .study import begin, require_number
from .text import counted, joined, number, percent

BAND = (0.3, 0.7)
MOST_SAMPLES = 10_000_000
NO_DISTRIBUTIONS = (
    "The model has no distributions, so every sample equals the point value. Give its events distributions, or apply "
    "one error factor to all of them (--error-factor 3)."
)
_SHARES = [0.001, *(step / 100 for step in range(1, 100)), 0.999]


@dataclass
class Sampled:
    """What a run keeps, so that another measure or band needs no new samples."""

    samples: Samples
    comparison: Comparison
    box: ProbabilityBox | None


def _check_ranking(measure: str, band: Sequence[float], limit: int | None) -> None:
    if measure not in MEASURES:
        raise ModelError(f"there is no measure '{measure}'; choose from {', '.join(MEASURES)}")
    if len(band) != 2 or not 0 <= band[0] <= 0.5 <= band[1] <= 1:
        raise ModelError("the band needs a low end from 0 to 0.5 and a high end from 0.5 to 1, such as 0.3 0.7")
    require_number("limit", limit, 0, 2000)


def _event_tables(samples: Samples, p0: float, job: Job) -> tuple[dict[str, Table], dict[str, float]]:
    point, settings = samples.point, samples.study.model.settings
    found = event_statistics(samples, p0, job)
    fv, raw = point.measure("fv"), point.measure("raw")
    places, correlations = eraw.agreement(raw, found["eraw"])
    worth = Table({"name": point.names, "raw": raw, **{k: v for k, v in found.items() if "eraw" in k}, **places})
    spread = {"name": point.names}
    for key in MEASURES:
        spread |= {key: point.measure(key, p0), **{f"{key}_{s}": found[f"{key}_{s}"] for s in ("mean", *PERCENTILES)}}
    grades = categories.grade(fv, raw, settings.fv_threshold, settings.raw_threshold)
    odds = {f"p_{name}": found[f"p_{name}"] for name in categories.CATEGORIES[::-1]}
    by_fv = np.lexsort((-levels(raw), -levels(fv)))
    return {
        "eraw": worth.take(np.argsort(-levels(found["eraw"]), kind="stable")),
        "spread": Table(spread).take(by_fv),
        "categories": Table({"name": point.names, "significance": categories.CATEGORIES[grades], **odds}).take(by_fv),
    }, correlations


def risk_finding(summary: dict[str, Any], target: float | None) -> str:
    against = "the point value" if target is None else f"the acceptable risk of {number(target)}"
    bounds = ""
    if "mean_low" in summary:
        means = " and ".join(number(summary[f"mean_{side}"], 3) for side in ("low", "high"))
        odds = " and ".join(percent(summary[f"p_exceeds_{side}"]) for side in ("low", "high"))
        bounds = (
            f" That is with intervals at their midpoints; over their ranges the mean lies between {means}, and that "
            f"probability between {odds}."
        )
    return (
        f"The mean risk is {number(summary['mean'], 3)} ± {number(summary['mean_se'], 1)}, against a point value of "
        f"{number(summary['risk'], 3)}, and 90% lies between {number(summary['p05'], 3)} and "
        f"{number(summary['p95'], 3)}. It exceeds {against} with probability {percent(summary['p_exceeds'])}.{bounds}"
    )


def eraw_finding(outcome: Outcome) -> str:
    if outcome.summary["eraw_equals_raw"]:
        return "ERAW is sure to equal RAW in this model: any difference is sampling error."
    table, broken = outcome.tables["eraw"], outcome.tables["conditions"]["condition"].tolist()
    causes = {
        "shared": (
            f"{counted(broken.count('shared'), 'uncertain quantity feeds', 'uncertain quantities feed')} several events"
        ),
        "correlated": "some data are correlated",
        "mean": f"the mean of {counted(broken.count('mean'), 'event')} is not the point value",
    }
    shifts = np.array([shift or 0 for shift in table["rank_shift"]], int)
    text = f"ERAW differs from RAW because {joined([why for kind, why in causes.items() if kind in broken])}."
    if not shifts.any():
        return f"{text} The ranking stays the same."
    row = int(np.argmax(np.abs(shifts)))
    move = f"{table['name'][row]} moves most, from rank {table['raw_rank'][row]} to {table['eraw_rank'][row]}"
    return f"{text} {counted(int(np.count_nonzero(shifts)), 'event changes', 'events change')} rank; {move}."


def ranking_finding(outcome: Outcome) -> str:
    table, title = outcome.tables["ranking"], MEASURES[outcome.summary["measure"]].title
    leaders = table["name"][table["rank"] == 1].tolist()
    if not leaders:
        return f"No event has a {title} to rank by."
    places = len({rank for rank in table["rank"] if rank})
    lead = "leads" if len(leaders) == 1 else "cannot be told apart at the top"
    pairs, sure = outcome.tables["exceedance"], ""
    if len(leaders) == 1 and len(pairs):
        sure = f", ahead of {pairs['other'][0]} with probability {percent(pairs['r'][0])}"
    return f"By {title}, {joined(leaders)} {lead}{sure}. The data support {counted(places, 'distinct rank')}."


def reranked(outcome: Outcome, job: Job, measure: str, band: Sequence[float], limit: int | None = None) -> Outcome:
    """The same samples under another measure or band."""
    _check_ranking(measure, band, limit)
    kept: Sampled = outcome.detail
    if kept.comparison.measure != measure:
        kept = replace(kept, comparison=Comparison(kept.samples, measure, outcome.summary["p0"], job))
    tables = ranking_tables(kept.comparison, (band[0], band[1]), PAIR_LIMIT if limit is None else limit, job)
    result = replace(
        outcome,
        summary=outcome.summary | {"measure": measure},
        tables=outcome.tables | tables,
        options=outcome.options | {"measure": measure, "band": tuple(band)},
        detail=kept,
    )
    result.finding = (
        f"{risk_finding(result.summary, result.options['p0'])} {eraw_finding(result)} {ranking_finding(result)}"
    )
    return result


def uncertainty(
    model: ModelData,
    job: Job,
    *,
    top: str | None = None,
    samples: int = 10_000,
    seed: int = 1,
    measure: str = "birnbaum",
    band: Sequence[float] = BAND,
    p0: float | None = None,
    sampler: str = "lhs",
    independent: bool = False,
    error_factor: float | None = None,
    limit: int | None = None,
) -> Outcome:
    require_number("samples", samples, 10, MOST_SAMPLES)
    require_number("seed", seed, 0)
    require_number("p0", p0, 0)
    require_number("the error factor", error_factor, 1, 1e6)
    _check_ranking(measure, band, limit)
    if sampler not in SAMPLERS:
        raise ModelError(f"there is no sampler '{sampler}'; choose from {', '.join(SAMPLERS)}")
    study = begin(
        model if error_factor is None else with_error_factor(model, error_factor), top, job, passes=int(samples)
    )
    draws = Draws(study, sampler, int(samples), int(seed), independent)
    kept = Samples(study, point_of(study, job), draws)
    draws.draw(job)
    kept.evaluate(job)

    risk, target = kept.risk, model.settings.acceptable_risk if p0 is None else p0
    summary = study.summary(kept.point.risks.risk, job)
    used = summary["risk"] if target is None else target
    box, (band_table, consequences) = probability_box(kept, job), fn_band(kept, job)
    tables, correlations = _event_tables(kept, used, job)
    tables["fn_band"] = band_table
    tables["conditions"] = eraw.conditions(draws)
    curve = {"probability": np.array(_SHARES), "risk": percentiles(risk, _SHARES)}
    if box:
        curve |= {"risk_low": percentiles(box.low, _SHARES), "risk_high": percentiles(box.high, _SHARES)}
    tables["distribution"] = Table({"name": [f"{100 * share:g}%" for share in _SHARES], **curve})
    summary |= {
        "mean": float(risk.mean()),
        "mean_se": float(kept.standard_error(risk - risk.mean())),
        **dict(zip(PERCENTILES, percentiles(risk, list(PERCENTILES.values())).tolist(), strict=True)),
        "p0": used,
        "p_exceeds": float(np.mean(risk > used * (1 + 1e-13))),
        "eraw_equals_raw": not len(tables["conditions"]),
        **correlations,
        "samples": int(samples),
        "seed": int(seed),
        "sampler": sampler,
        "independent": independent,
    }
    if box:
        for side, values in (("low", box.low), ("high", box.high)):
            summary |= {
                f"mean_{side}": float(values.mean()),
                f"p_exceeds_{side}": float(np.mean(values > used * (1 + 1e-13))),
            }
        summary["bounds_exact"] = not box.enclosed
        study.warnings += box.warnings()
    summary |= consequences
    warnings = [*study.warnings, *draws.warnings(), *[NO_DISTRIBUTIONS] * (not is_uncertain(study.model))]
    if independent:
        warnings.append("State-of-knowledge dependence was ignored: every event drew its data on its own.")
    if error_factor is not None:
        warnings.append(f"Events with no distribution were made lognormal with an error factor of {error_factor:g}.")
    options = {"samples": samples, "seed": seed, "sampler": sampler, "independent": independent, "p0": target}
    detail = Sampled(kept, Comparison(kept, measure, used, job), box)
    return reranked(Outcome("uncertainty", summary, tables, warnings, "", options, detail), job, measure, band, limit)
