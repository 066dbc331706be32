"""The columns and summary keys that several results share. An analysis's declaration describes its own."""

from __future__ import annotations

from typing import Literal, NamedTuple

Style = Literal["text", "number", "ratio", "amount", "share", "count", "place", "flag"]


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
    "p": About("p", "The event's probability, or an initiator's frequency; in an average, weighted by when it matters"),
    "kind": About("Kind", "event, initiator, ccf or conditional (made events), ccf member, or dependent", "text"),
    "frequency": About("Frequency", "In the initiators' unit"),
    "significance": About("Category", "high: above both the FV and RAW thresholds; significant: one; else low", "text"),
    "components/fv": About("FV", "The sum of its independent events' FV"),
    "components/raw": About("RAW", "The largest RAW of the events that fail it alone", "ratio"),
    "components/significance": About("Category", "By its FV, and its RAW or RAW of CCF", "text"),
    "consequence": About("Consequence", "N, in the model's own unit", "ratio"),
    "interaction_share": About("Interaction share", "The interactions over the whole change", "share"),
    "order": About("Order", "How many factors or events it holds", "count"),
    "moves/name": About("What changes", "An independent event or initiator that the scenario moves", "text"),
    "before": About("Before", "Its probability or frequency in the base model"),
    "after": About("After", "The same under the scenario"),
    "ccf/name": About("Order", "How many members fail together", "text"),
    "event_type": About("Type", "How the data become a probability", "text"),
    "data": About("Data", "As they were read", "text"),
    "q_k": About("Probability", "Q_k: of each event that fails just this many members"),
    "q_share": About("Share of Q", "How much of a member's total probability this order makes", "share"),
    "sheet": About("Sheet", "Where the difference is", "text"),
    "what": About("What", "The column that differs, or what happened to the row", "text"),
    "was": About("Now", "In the open model", "text"),
    "becomes": About("Becomes", "In the file", "text"),
    # Summary keys.
    "top": About("Top", "What was analysed", "text"),
    "risk": About("Risk", "The top's probability or frequency, on the stated basis"),
    "method": About("Method", "exact, or bounded where the exact diagram outgrew its budget", "text"),
    "lower": About("Lower bound", "The least that the logic gives for these data; the risk itself where that is exact"),
    "upper": About("Upper bound", "The most that the logic gives for these data; the risk itself where that is exact"),
    "unit": About("Unit", "The unit of the risk, and of every frequency", "text"),
    "basis": About("Basis", "point: each event at one value; average: the mean of the risk over time", "text"),
    "averaged_over": About("Averaged over", "The hours that the average covers", "ratio"),
    "average_risk": About("Average risk", "The mean over time, for comparison with a point value"),
    "parameters/unit": About("Unit", "Values with a unit are given by the hour", "text"),
    "p0": About("p₀", "The acceptable risk; the risk itself where none is set"),
    "decision": About("Decision", "accept when the risk is below p₀, else reject", "text"),
    "delta": About("ΔR", "The change of the risk"),
}
COLUMNS |= {f"systems/{key}": COLUMNS[f"components/{key}"] for key in ("fv", "raw", "significance")}
COLUMNS |= {
    f"{key}_{statistic}": About(
        f"{measure.title} {title}", f"The {meaning} of {measure.title} over the samples", measure.style
    )
    for key, measure in MEASURES.items()
    for statistic, title, meaning in (
        ("mean", "mean", "mean"),
        ("p05", "5%", "5th percentile"),
        ("p50", "median", "median"),
        ("p95", "95%", "95th percentile"),
    )
}


BOUNDS_NOTE = "Ranges hold the true value; what they leave open is undecided. Other numbers come from truncated logic."
BOUNDS = {"_lower": "at least", "_upper": "at most"}
