"""What `importance` is called, and what it gives."""

from __future__ import annotations

from typing import Any

from ..columns import About
from ..declaration import Analysis, Chart, TableSpec
from .options import ImportanceOptions

_SUMMARY = (
    "coherent", "structural", "p0", "decision", "expected_consequence",
)  # fmt: skip
_TABLES = {
    "importance": TableSpec(
        "Importance",
        brief="name p birnbaum fv raw rrw dw significance",
        report="name p fv raw birnbaum dw significance",
        charts=(
            Chart("Leading events by Fussell-Vesely", "bar", "name", ("fv",)),
            Chart("RAW against FV", "dots", "fv", ("raw",), "xy"),
        ),
    ),
    "dominance": TableSpec("Dominance"),
    "dominance_backing": TableSpec("Dominance backing"),
    "dw_leaders": TableSpec("DW leaders"),
    "significance": TableSpec("Safety and decision"),
    "components": TableSpec(
        "Components",
        brief="name fv raw raw_ccf significance risc",
        report="name fv raw raw_ccf significance",
    ),
    "systems": TableSpec(
        "Systems",
        brief="name fv raw group_fv group_raw significance",
        report="name group_fv group_raw",
    ),
    "parameters": TableSpec("Parameters", brief="name value elasticity"),
    "sequences": TableSpec(
        "Sequences", brief="name initiator end_state frequency", report="name initiator end_state frequency share"
    ),
    "end_states": TableSpec(
        "End states",
        brief="name consequence frequency frequency_at_least",
        report="name consequence frequency frequency_at_least criterion above_criterion",
        charts=(Chart("F-N curve", "dots", "consequence", ("frequency_at_least",), "xy"),),
    ),
    "evidence": TableSpec(
        "Evidence",
        brief="name failures prior_mean posterior_mean upper_95",
        report="name prior_mean posterior_mean upper_95",
    ),
}
_COLUMNS = {
    "p_mean": About("Mean p", "The event's own unavailability, averaged over time"),
    "risk_if_failed": About("R⁺", "The risk given that this has failed"),
    "risk_if_working": About("R⁻", "The risk given that this has not failed"),
    "dw_max": About("DW max", "The peak of Decision Worth, p(1−p)|B|, reached at p₀ = R"),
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
    "raw_ccf": About("RAW of CCF", "The largest RAW of its common-cause events of several members", "ratio"),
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
    "sequences/share": About("Share", "Its part of the top's risk; none where it does not lead to the top", "share"),
    "given_initiator": About("Given initiator", "The sequence's probability once its initiator has occurred"),
    "frequency_at_least": About("F(≥ N)", "The frequency of this consequence or a worse one"),
    "failures": About("Failures", "Failures seen", "ratio"),
    "exposure": About("Exposure", "The time in which they were seen", "ratio"),
    "demands": About("Demands", "The demands in which they were seen", "ratio"),
    "prior_mean": About("Prior mean", "Before the data; empty where Jeffreys' prior serves"),
    "posterior_mean": About("Posterior mean", "After the data: the value that every analysis uses"),
    "posterior_p05": About("Posterior 5%", "The posterior's 5th percentile"),
    "posterior_p95": About("Posterior 95%", "The posterior's 95th percentile"),
    "upper_95": About("95% limit", "The classical one-sided confidence limit, from the data alone"),
    "undecided": About("Undecided", "Events of this category whose decision significance is not settled", "count"),
    "criterion": About("Criterion", "The most that F(≥ N) may be"),
    "above_criterion": About("Above", "F(≥ N) exceeds the criterion", "flag"),
    "coherent": About("Coherent", "No failure can lower the risk", "flag"),
    "structural": About("Structural", "Every probability was set to 1/2", "flag"),
    "expected_consequence": About("Expected consequence", "Σ frequency × consequence over the end states"),
}


def _load() -> Any:
    from .analysis import analyse

    return analyse


IMPORTANCE = Analysis(
    name="importance",
    title="Point importance",
    purpose="which events matter, and which could change the decision",
    options=ImportanceOptions,
    load=_load,
    summary=_SUMMARY,
    tables=_TABLES,
    columns=_COLUMNS,
)
