"""What `uncertainty` is called, and what it gives."""

from __future__ import annotations

from typing import Any

from ..columns import About
from ..declaration import Analysis, Chart, TableSpec
from .options import UncertaintyOptions

_SUMMARY = (
    "mean", "mean_se", "mean_reliable", "p05", "p50", "p95", "mean_low", "p_exceeds_low", "mean_high",
    "p_exceeds_high", "bounds_exact", "p0", "p_exceeds", "eraw_equals_raw", "rank_correlation",
    "savage_correlation", "samples", "seed", "sampler", "independent", "consequence_mean", "consequence_p05",
    "consequence_p50", "consequence_p95", "measure", "variance_reliable",
)  # fmt: skip
_TABLES = {
    "eraw": TableSpec(
        "ERAW",
        brief="name raw eraw eraw_se eraw_updated rank_shift",
        report="name raw eraw eraw_se",
        charts=(Chart("ERAW against RAW", "dots", "raw", ("eraw",), "xy"),),
    ),
    "spread": TableSpec("Spread"),
    "categories": TableSpec("Category odds"),
    "fn_band": TableSpec(
        "F-N band",
        brief="name consequence mean p05 p95",
        report="name consequence mean p05 p50 p95",
        charts=(Chart("F-N curve with its 90% band", "dots", "consequence", ("mean", "p05", "p95"), "xy"),),
    ),
    "conditions": TableSpec("Conditions broken"),
    "distribution": TableSpec(
        "Risk distribution", charts=(Chart("Distribution of the risk", "line", "risk", ("probability",), "x"),)
    ),
    "ranking": TableSpec("Ranking", brief="name rank point rank_p05 rank_p95"),
    "sources": TableSpec(
        "Worth of data",
        brief="name kind variance_share evppi",
        report="name kind variance_share evppi",
        charts=(Chart("Shares of the variance", "bar", "name", ("variance_share",)),),
    ),
    "exceedance": TableSpec("Exceedance"),
    "widening": TableSpec("r by uncertainty"),
    "rank_distribution": TableSpec("Rank distribution"),
}
_COLUMNS = {
    "eraw": About("ERAW", "Epistemic RAW, E[R⁺]/E[R]: RAW with the uncertainty of the data carried through", "ratio"),
    "eraw_se": About("± ERAW", "The standard error of ERAW, from independent replicates of the sampling", "ratio"),
    "eraw_updated": About("Updated ERAW", "ERAW where the failure also counts as evidence about shared data", "ratio"),
    "raw_rank": About("RAW rank", "Its place by RAW", "count"),
    "eraw_rank": About("ERAW rank", "Its place by ERAW", "count"),
    "rank_shift": About("Shift", "Places gained from RAW to ERAW", "count"),
    "conditions/name": About("Where", "The quantity or event that breaks the condition", "text"),
    "condition": About(
        "Broken", "shared: one quantity feeds two events; correlated; mean: not the point value; dependent", "text"
    ),
    "reason": About("How", "How the condition is broken", "text"),
    "rank": About("Rank", "1 plus the number of events that are surely above it", "count"),
    "tied": About("Level", "How many events share this rank", "count"),
    "intransitive": About("Intransitive", "Some events of this rank are not level with each other", "flag"),
    "point": About("Point value", "The measure at the point values"),
    "rank_p05": About("Best place", "Its place is this good or better in 5% of the samples", "place"),
    "rank_p50": About("Median place", "Its median place over the samples", "place"),
    "rank_p95": About("Worst place", "Its place is this poor or worse in 5% of the samples", "place"),
    "r": About("r", "The probability that it is more important than the other, ties counting half", "ratio"),
    "r_ranks": About("r*", "Modarres' measure of the same, from the two rank distributions alone", "ratio"),
    "relative_spread": About("Spread", "The standard deviations of both measures, over those that they have", "ratio"),
    "sources/name": About("Quantity", "What is drawn once in each sample", "text"),
    "sources/kind": About("Kind", "event, parameter, correlation class, population, or a deviate in a formula", "text"),
    "variance_share": About(
        "Variance share", "The share of the risk's variance that learning this would remove", "share"
    ),
    "evppi": About("Worth (EVPPI)", "Decision Worth of learning this quantity before accepting or rejecting at p₀"),
    "probability": About("Probability", "The probability"),
    "distribution/name": About("Percentile", "Of the sampled risk", "text"),
    "distribution/risk": About("Risk", "The percentile: the value that this share of the samples does not exceed"),
    "p_high": About("P(high)", "The probability that it is above both thresholds", "share"),
    "p_significant": About("P(significant)", "The probability that it is above just one", "share"),
    "p_low": About("P(low)", "The probability that it is above neither", "share"),
    "p_undecided": About("P(undecided)", "The share of the samples in which the bounds settle no category", "share"),
    "eraw_reliable": About("Reliable", "Many draws carry its ERAW, so the standard error can be trusted", "flag"),
    "mean_reliable": About("Mean reliable", "Many draws carry the mean, so the standard error can be trusted", "flag"),
    "variance_reliable": About("Variance reliable", "No one sample carries a quarter of the variance", "flag"),
    "risk_low": About("Least risk", "The same percentile with the intervals at their most favourable"),
    "risk_high": About("Greatest risk", "The same percentile with the intervals at their least favourable"),
    "fn_band/mean": About("Mean F(≥ N)", "The mean frequency of this consequence or a worse one"),
    "fn_band/p05": About("5%", "Its 5th percentile"),
    "fn_band/p50": About("Median", "Its median"),
    "fn_band/p95": About("95%", "Its 95th percentile"),
    "mean_low": About("Least mean", "The mean risk, as sampled, with the intervals' values at their best"),
    "mean_high": About("Greatest mean", "The mean risk, as sampled, with the intervals' values at their worst"),
    "p_exceeds_low": About("Least P(R > p₀)", "Over the intervals", "share"),
    "p_exceeds_high": About("Greatest P(R > p₀)", "Over the intervals", "share"),
    "bounds_exact": About("Bounds exact", "The risk is monotone in every interval; else they are an enclosure", "flag"),
    "consequence_mean": About("Mean consequence", "The mean of the expected consequence"),
    "consequence_p05": About("Consequence 5%", "The 5th percentile of the expected consequence"),
    "consequence_p50": About("Consequence median", "The median of the expected consequence"),
    "consequence_p95": About("Consequence 95%", "The 95th percentile of the expected consequence"),
    "mean": About("Mean", "The mean risk, from weighted draws that reach the tails"),
    "mean_se": About("± mean", "The standard error of that mean"),
    "p05": About("5%", "The 5th percentile of the risk"),
    "p50": About("Median", "The median of the risk"),
    "p95": About("95%", "The 95th percentile of the risk"),
    "p_exceeds": About("P(R > p₀)", "The probability that the risk is above the acceptable risk", "share"),
    "eraw_equals_raw": About("ERAW = RAW", "The model meets all the conditions that make them equal", "flag"),
    "rank_correlation": About("Rank correlation", "Of the RAW and ERAW rankings", "ratio"),
    "savage_correlation": About("Savage correlation", "The same, with most weight on the leading events", "ratio"),
    "samples": About("Samples", "How many", "count"),
    "seed": About("Seed", "One seed gives one result, on any number of threads", "count"),
    "sampler": About("Sampler", "lhs (Latin hypercube), plain or sobol", "text"),
    "independent": About("Dependence ignored", "Every event drew its data on its own", "flag"),
    "measure": About("Measure", "What the ranking is by", "text"),
}


def _load() -> Any:
    from .analysis import analyse

    return analyse


UNCERTAINTY = Analysis(
    name="uncertainty",
    title="Uncertainty",
    purpose="the risk's distribution, ERAW, and rankings that say how sure they are",
    options=UncertaintyOptions,
    load=_load,
    summary=_SUMMARY,
    tables=_TABLES,
    columns=_COLUMNS,
)
