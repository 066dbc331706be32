"""What a point result means, in plain sentences."""

from __future__ import annotations

from typing import Any

import numpy as np

from .measures import Risks, ties
from .result import Table
from .text import joined, number, percent


def verdict(summary: dict[str, Any], p0: float | None) -> str | None:
    """A risk that equals p₀ is not below it. Bounds that straddle p₀ decide nothing."""
    if p0 is None:
        return None
    if summary["upper"] < p0 * (1 - 1e-13):
        return "accept"
    return "reject" if summary["lower"] >= p0 * (1 - 1e-13) else "undecided"


def risk_sentence(summary: dict[str, Any]) -> str:
    if summary["method"] == "bounded":
        return f"The risk of {summary['top']} lies between {number(summary['lower'])} and {number(summary['upper'])}."
    kind = "structural risk" if summary.get("structural") else "risk"
    return f"The {kind} of {summary['top']} is {number(summary['risk'])}."


def top_rows(values: np.ndarray) -> np.ndarray:
    """The rows that tie for the largest value."""
    return np.flatnonzero(ties(values, np.nanmax(values, initial=-np.inf)))


def leading(summary: dict[str, Any], table: Table) -> str:
    events = table.take(table["kind"] != "initiator")
    rows = top_rows(events["fv"])
    if not len(rows) or not events["fv"][rows[0]] > 0:
        return risk_sentence(summary)
    names, share = joined(list(events["name"][rows])), percent(events["fv"][rows[0]])
    claim = f"{names} matters most: making it" if len(rows) == 1 else f"{names} matter most: making any one of them"
    return f"{risk_sentence(summary)} {claim} perfect would remove {share} of it."


def decision(summary: dict[str, Any], names: np.ndarray, risks: Risks, p0: float | None) -> str:
    outcome = verdict(summary, p0)
    if p0 is None:
        return "Set an acceptable risk to see what would change the decision."
    if outcome == "undecided":
        return f"Undecided at {number(p0)}: it lies between the bounds. Raise the node budget to tighten them."
    opening, accepted = f"{str(outcome).title()} at {number(p0)}:", outcome == "accept"
    order = np.argsort(-np.nan_to_num(risks.decision_worth(p0)), kind="stable")
    edge = p0 * (1 - 1e-13)
    ways = [(risks.if_failed, "a failure of {}"), (risks.if_working, "making {} perfect")]
    for given, phrase in ways if accepted else ways[::-1]:
        reverses = (given >= edge if accepted else given < edge) & ~np.isnan(risks.if_failed)
        if found := list(names[order[reverses[order]]]):
            subject = (
                joined(found, 2, "or") if len(found) <= 3 else f"{found[0]} (or any one of {len(found) - 1:,} others)"
            )
            return f"{opening} {phrase.format(subject)} would reverse that."
    return f"{opening} no single event, failed or perfect, would reverse that."


def consequences(summary: dict[str, Any], states: Table) -> str:
    """Empty for a model without any."""
    expected = summary["expected_consequence"]
    if np.isnan(expected):
        return ""
    text = f"The expected consequence is {number(expected)}"
    if expected:
        parts = np.nan_to_num(states["consequence"] * states["frequency"])
        text += f", {percent(parts.max() / expected)} of it from {states['name'][parts.argmax()]}"
    if all(flag is None for flag in states["above_criterion"]):
        return f"{text}."
    above = list(dict.fromkeys(number(n) for n in states["consequence"][states["above_criterion"].astype(bool)][::-1]))
    return f"{text}. The F-N curve " + (
        f"exceeds the criterion at N = {joined(above)}." if above else "stays within the criterion."
    )
