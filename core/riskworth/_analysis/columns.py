"""Every table, column and summary key of every result, described once."""

from __future__ import annotations

from typing import Literal, NamedTuple

Style = Literal["text", "number", "ratio", "share", "count", "place", "flag"]


class About(NamedTuple):
    title: str
    meaning: str
    style: Style = "number"


MEASURES = {
    "birnbaum": About("Birnbaum", "R⁺ − R⁻: how much the risk turns on this event"),
    "fv": About("FV", "Fussell-Vesely, or criticality: the share of the risk that goes if this never fails"),
    "raw": About("RAW", "Risk achievement worth, R⁺/R: how many times the risk grows if this fails", "ratio"),
    "rrw": About("RRW", "Risk reduction worth, R/R⁻: how many times the risk shrinks if this never fails", "ratio"),
    "risk_increase": About("Risk increase", "R⁺ − R"),
    "risk_decrease": About("Risk decrease", "R − R⁻"),
    "dw": About("DW", "Decision Worth: the value of learning this event's state before accepting or rejecting at p₀"),
    "diagnostic": About("Diagnostic", "p·R⁺/R: the probability that this has failed, given the top"),
    "dim_uniform": About("DIM uniform", "Share of the change when all probabilities change by one amount"),
    "dim_proportional": About("DIM proportional", "Share of the change when all values change by one percentage"),
}

COLUMNS: dict[str, About] = {
    **MEASURES,
    "name": About("Name", "What the row is about", "text"),
    "other": About("Other", "The second of the pair", "text"),
    "description": About("Description", "From the model", "text"),
    "kind": About("Kind", "event, initiator, ccf or conditional (made events), ccf member, or dependent", "text"),
    "p": About("p", "The event's probability, or an initiator's frequency"),
    "risk_if_failed": About("R⁺", "The risk given that this has failed"),
    "risk_if_working": About("R⁻", "The risk given that this has not failed"),
    "dw_max": About("DW max", "The peak of Decision Worth, p(1−p)|B|, reached at p₀ = R"),
    "significance": About("Category", "high: above both the FV and RAW thresholds; significant: one; else low", "text"),
    "decision_significant": About("Decisive", "Decision significant: its state could reverse the decision", "flag"),
    "single_point": About("Single point", "Its failure alone makes the top certain", "flag"),
    "theta_layer": About("θ layer", "1 is the front that nothing dominates; 2 lies below that, and so on", "count"),
    "delta_plus": About("Δ⁺", "How much higher the risk is with this failed than with the other failed"),
    "delta_minus": About("Δ⁻", "How much lower the risk is with this perfect than with the other perfect"),
    "pairs": About("Ordered pairs", "Pairs of events that the measure tells apart", "count"),
    "backed": About("Backed", "Those of the pairs in which the higher event also θ-dominates the lower", "count"),
    "backed_share": About("Share backed", "Backed pairs over ordered pairs", "share"),
    "p0_from": About("p₀ from", "Where this event starts to have the largest Decision Worth"),
    "p0_to": About("p₀ to", "Where it stops"),
    "decisive": About("Decisive", "Events of this category that are decision significant", "count"),
    "not_decisive": About("Not decisive", "Events of this category that are not", "count"),
    "significance/name": About("Category", "The safety category", "text"),
    "dw_leaders/name": About("Leader", "The event with the largest Decision Worth in this range", "text"),
    "dominance/other": About("Dominates", "The event that it dominates", "text"),
    "dominance_backing/name": About("Measure", "The measure whose ordering is checked", "text"),
    "events": About("Events", "How many independent events", "count"),
    "components/fv": About("FV", "The sum of its independent events' FV"),
    "components/raw": About("RAW", "The largest RAW of the events that fail it alone", "ratio"),
    "raw_ccf": About("RAW of CCF", "The largest RAW of its common-cause events of several members", "ratio"),
    "components/significance": About("Category", "By its FV, and its RAW or RAW of CCF", "text"),
    "safety_related": About("Safety related", "Whether any of its events is marked so", "flag"),
    "risc": About("RISC", "1: significant, safety related; 2: significant, not; 3: low, related; 4: low, not", "text"),
    "group_risk_if_failed": About("Group R⁺", "The risk with all its independent events failed"),
    "group_risk_if_working": About("Group R⁻", "The risk with none of them failed"),
    "group_fv": About("Group FV", "The share of the risk that goes if none of its events can occur"),
    "group_raw": About("Group RAW", "Group R⁺ over R", "ratio"),
    "group_rrw": About("Group RRW", "R over group R⁻", "ratio"),
    "single_points": About("Single points", "How many of its events make the top certain alone", "count"),
    "value": About("Value", "The point value"),
    "elasticity": About("Elasticity", "(∂R/∂θ)·θ/R: percent change of the risk for 1% of this parameter"),
    "initiator": About("Initiator", "What starts the sequence", "text"),
    "end_state": About("End state", "Where the sequence ends", "text"),
    "given_initiator": About("Given initiator", "The sequence's probability once its initiator has occurred"),
    "frequency": About("Frequency", "In the initiators' unit"),
    "consequence": About("Consequence", "N, in the model's own unit", "ratio"),
    "frequency_at_least": About("F(≥ N)", "The frequency of this consequence or a worse one"),
    "failures": About("Failures", "Failures seen", "ratio"),
    "exposure": About("Exposure", "The time in which they were seen", "ratio"),
    "demands": About("Demands", "The demands in which they were seen", "ratio"),
    "prior_mean": About("Prior mean", "Before the data; empty where Jeffreys' prior serves"),
    "posterior_mean": About("Posterior mean", "After the data: the value that every analysis uses"),
    "posterior_p05": About("Posterior 5%", "The posterior's 5th percentile"),
    "posterior_p95": About("Posterior 95%", "The posterior's 95th percentile"),
    "upper_95": About("95% limit", "The classical one-sided confidence limit, from the data alone"),
    "eraw": About("ERAW", "Epistemic RAW, E[R⁺]/E[R]: RAW with the uncertainty of the data carried through", "ratio"),
    "eraw_se": About("± ERAW", "The standard error of ERAW, from independent replicates of the sampling", "ratio"),
    "eraw_updated": About("Updated ERAW", "ERAW where the failure also counts as evidence about shared data", "ratio"),
    "raw_rank": About("RAW rank", "Its place by RAW", "count"),
    "eraw_rank": About("ERAW rank", "Its place by ERAW", "count"),
    "rank_shift": About("Shift", "Places gained from RAW to ERAW", "count"),
    "conditions/name": About("Where", "The quantity or event that breaks the condition", "text"),
    "condition": About("Broken", "shared: one quantity feeds two events; correlated; mean: not the point value", "text"),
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
    "probability": About("Probability", "The probability"),
    "distribution/name": About("Percentile", "Of the sampled risk", "text"),
    "distribution/risk": About("Risk", "The risk is at most this with that probability"),
    "p_high": About("P(high)", "The probability that it is above both thresholds", "share"),
    "p_significant": About("P(significant)", "The probability that it is above just one", "share"),
    "p_low": About("P(low)", "The probability that it is above neither", "share"),
    "severity": About("Severity", "An error stops the analyses; a warning does not", "text"),
    "place": About("Place", "File, and sheet and cell or line", "text"),
    "message": About("Problem", "What is wrong and what would mend it", "text"),
    # Summary keys.
    "top": About("Top", "What was analysed", "text"),
    "risk": About("Risk", "The top's probability or frequency, at the point values"),
    "method": About("Method", "exact, or bounded where the exact diagram outgrew its budget", "text"),
    "lower": About("Lower bound", "The risk is at least this"),
    "upper": About("Upper bound", "The risk is at most this"),
    "coherent": About("Coherent", "No failure can lower the risk", "flag"),
    "structural": About("Structural", "Every probability was set to 1/2", "flag"),
    "p0": About("p₀", "The acceptable risk; the risk itself where none is set"),
    "decision": About("Decision", "accept when the risk is below p₀, else reject", "text"),
    "expected_consequence": About("Expected consequence", "Σ frequency × consequence over the end states"),
    "mean": About("Mean", "The mean of the sampled risk"),
    "mean_se": About("± mean", "The standard error of that mean"),
    "p05": About("5%", "The 5th percentile of the risk"),
    "p50": About("Median", "The median of the risk"),
    "p95": About("95%", "The 95th percentile of the risk"),
    "p_exceeds": About("P(R > p₀)", "The probability that the risk is above the acceptable risk", "share"),
    "eraw_equals_raw": About("ERAW = RAW", "The model meets all three conditions that make them equal", "flag"),
    "rank_correlation": About("Rank correlation", "Of the RAW and ERAW rankings", "ratio"),
    "savage_correlation": About("Savage correlation", "The same, with most weight on the leading events", "ratio"),
    "samples": About("Samples", "How many", "count"),
    "seed": About("Seed", "One seed gives one result, on any number of threads", "count"),
    "sampler": About("Sampler", "lhs (Latin hypercube), plain or sobol", "text"),
    "independent": About("Dependence ignored", "Every event drew its data on its own", "flag"),
    "measure": About("Measure", "What the ranking is by", "text"),
    "errors": About("Errors", "Problems that stop the analyses", "count"),
    "warnings": About("Warnings", "Problems that do not", "count"),
}
COLUMNS |= {f"systems/{key}": COLUMNS[f"components/{key}"] for key in ("fv", "raw", "significance")}
COLUMNS |= {
    f"{key}_{statistic}": About(f"{own.title} {title}", f"The {meaning} of {own.title} over the samples", own.style)
    for key, own in MEASURES.items()
    for statistic, title, meaning in (
        ("mean", "mean", "mean"),
        ("p05", "5%", "5th percentile"),
        ("p50", "median", "median"),
        ("p95", "95%", "95th percentile"),
    )
}

TABLES = {
    "importance": "Importance",
    "dominance": "Dominance",
    "dominance_backing": "Dominance backing",
    "dw_leaders": "DW leaders",
    "significance": "Safety and decision",
    "components": "Components",
    "systems": "Systems",
    "parameters": "Parameters",
    "sequences": "Sequences",
    "end_states": "End states",
    "evidence": "Evidence",
    "eraw": "ERAW",
    "conditions": "Conditions broken",
    "ranking": "Ranking",
    "exceedance": "Exceedance",
    "rank_distribution": "Rank distribution",
    "spread": "Spread",
    "categories": "Category odds",
    "distribution": "Risk distribution",
    "problems": "Problems",
}


def about(key: str, table: str = "") -> About:
    return COLUMNS.get(f"{table}/{key}") or COLUMNS[key]
