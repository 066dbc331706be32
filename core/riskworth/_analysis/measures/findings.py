"""What a point result means, in plain sentences."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..ranges import Range
from ..result import UNDECIDED, Table
from ..text import between, joined, number, percent, time_text
from .formulas import ties
from .point import Point


def unit_text(summary: dict[str, Any]) -> str:
    """To follow a risk."""
    return f" {summary['unit']}" if summary["unit"] else ""


def verdict(summary: dict[str, Any], p0: float | None) -> str | None:
    """A risk that equals p₀ is not below it. Bounds that straddle p₀ decide nothing."""
    if p0 is None:
        return None
    if summary["upper"] < p0 * (1 - 1e-13):
        return "accept"
    return "reject" if summary["lower"] >= p0 * (1 - 1e-13) else "undecided"


def risk_sentence(summary: dict[str, Any]) -> str:
    kind = "structural risk" if summary.get("structural") else "average risk" if summary["averaged_over"] else "risk"
    span = f" over {time_text(summary['averaged_over'])}" if summary["averaged_over"] else ""
    risk = between(summary["lower"], summary["upper"]) if summary["method"] == "bounded" else number(summary["risk"])
    return f"The {kind} of {summary['top']}{span} is {risk}{unit_text(summary)}."


def top_rows(values: np.ndarray) -> np.ndarray:
    """The rows that tie for the largest value."""
    return np.flatnonzero(ties(values, np.nanmax(values, initial=-np.inf)))


def leading(summary: dict[str, Any], table: Table) -> str:
    events = table.take(table["kind"] != "initiator")
    if bounds := events.bounds("fv"):
        row = Range(*bounds).leader()
        if row is None or not bounds[0][row] > 0:
            return f"{risk_sentence(summary)} The bounds do not settle which event matters most."
        share = between(bounds[0][row], bounds[1][row], percent, 3)
        claim = f"{events['name'][row]} matters most: making it perfect would remove {share} of it."
        return f"{risk_sentence(summary)} {claim}"
    rows = top_rows(events["fv"])
    if not len(rows) or not events["fv"][rows[0]] > 0:
        return risk_sentence(summary)
    names, share = joined(list(events["name"][rows])), percent(events["fv"][rows[0]])
    claim = f"{names} matters most: making it" if len(rows) == 1 else f"{names} matter most: making any one of them"
    return f"{risk_sentence(summary)} {claim} perfect would remove {share} of it."


def decision(summary: dict[str, Any], point: Point, p0: float | None) -> str:
    outcome, names, risks, bounds = verdict(summary, p0), point.names, point.risks, point.bounds
    if p0 is None:
        return "Set an acceptable risk to see what would change the decision."
    if outcome == "undecided":
        return f"Undecided at {number(p0)}: it lies between the bounds. Raise the node budget to tighten them."
    opening, accepted = f"{str(outcome).title()} at {number(p0)}:", outcome == "accept"
    order = np.argsort(-np.nan_to_num(risks.decision_worth(p0)), kind="stable")
    edge = p0 * (1 - 1e-13)
    failed = bounds.if_failed if bounds else Range(risks.if_failed, risks.if_failed)
    working = bounds.if_working if bounds else Range(risks.if_working, risks.if_working)
    ways = [(failed, "a failure of {}"), (working, "making {} perfect")]
    matters = ~np.isnan(risks.if_failed) & ((bounds.influence.raises | bounds.influence.lowers) if bounds else True)
    for given, phrase in ways if accepted else ways[::-1]:
        reverses = (given.low >= edge if accepted else given.high < edge) & matters
        if events := list(names[order[reverses[order]]]):
            many = f"{events[0]} (or any one of {len(events) - 1:,} others)"
            return (
                f"{opening} {phrase.format(joined(events, 2, 'or') if len(events) <= 3 else many)} would reverse that."
            )
    if any(((given.high >= edge if accepted else given.low < edge) & matters).any() for given, _ in ways):
        return f"{opening} the bounds do not settle whether a single event would reverse that."
    return f"{opening} no single event, failed or perfect, would reverse that."


def value_text(summary: dict[str, Any], key: str, write: Callable[[float], str] = number, digits: int = 4) -> str:
    """A value of the summary, or its bounds where it has some."""
    if f"{key}_lower" in summary:
        return between(summary[f"{key}_lower"], summary[f"{key}_upper"], write, digits)
    return write(summary[key])


def consequences(summary: dict[str, Any], states: Table) -> str:
    """Empty for a model without any."""
    expected = summary["expected_consequence"]
    if np.isnan(expected):
        return ""
    text = f"The expected consequence is {value_text(summary, 'expected_consequence')}"
    if expected and not states.bounds("frequency"):
        parts = np.nan_to_num(states["consequence"] * states["frequency"])
        text += f", {percent(parts.max() / expected)} of it from {states['name'][parts.argmax()]}"
    if all(flag is None for flag in states["above_criterion"]):
        return f"{text}."
    above, undecided = (
        joined(
            list(dict.fromkeys(number(size) for size in states["consequence"][states["above_criterion"] == flag][::-1]))
        )
        for flag in (True, UNDECIDED)
    )
    sentences = [f"{text}."]
    sentences += [f"The F-N curve exceeds the criterion at N = {above}."] * bool(above)
    sentences += [f"The F-N verdict is undecided at N = {undecided}: the criterion lies between the bounds."] * bool(
        undecided
    )
    sentences += ["The F-N curve stays within the criterion."] * (not above and not undecided)
    return " ".join(sentences)
