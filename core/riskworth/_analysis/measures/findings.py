"""What a point result means, in plain sentences."""

from __future__ import annotations

import math
from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR
from functools import partial
from typing import Any

import numpy as np

from ..ranges import Range
from ..result import UNDECIDED, Outcome, Table
from ..text import DIGITS, between, given, joined, number, percent, range_text, rounded_outward, time_text
from .bounds import with_bounds
from .formulas import levels, ties
from .point import Point

SIL_EDGES = tuple(10.0**-power for power in range(1, 9))
"""Of the bands of PFDavg and of PFH."""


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


def _side(risk: float, limit: float) -> int:
    return 0 if math.isclose(risk, limit, rel_tol=1e-9) else 1 if risk > limit else -1


def _digits_apart(low: float, high: float, *limits: float | None) -> int:
    """What it takes to write a risk, or its bounds, on the right side of each limit, and of certainty."""

    def will_do(digits: int) -> bool:
        written = [float(f"{low:.{digits}g}")] * 2
        if low != high:
            written = [rounded_outward(low, ROUND_FLOOR, digits), rounded_outward(high, ROUND_CEILING, digits)]
        return all(
            _side(shown, limit) == _side(end, limit)
            for shown, end in zip(written, (low, high), strict=True)
            for limit in (*limits, 1.0 if low == high else None)
            if limit is not None
        )

    return next(filter(will_do, range(DIGITS, 10)), DIGITS)


def ends_of(summary: dict[str, Any], key: str) -> tuple[float, float]:
    """The bounds of a value of the summary, which are the value itself where it has none."""
    return summary.get(f"{key}_lower", summary[key]), summary.get(f"{key}_upper", summary[key])


def judged_range(low: float, high: float, *limits: float | None) -> str:
    """For a table or a card."""
    digits = _digits_apart(low, high, *limits)
    return range_text(low, high, partial(number, digits=digits), digits)


def judged_text(summary: dict[str, Any], key: str, *limits: float | None) -> str:
    """As `value_text`, of a value that is held against these limits."""
    digits = _digits_apart(*ends_of(summary, key), *limits)
    return value_text(summary, key, partial(number, digits=digits), digits)


def risk_text(summary: dict[str, Any]) -> str:
    """With its unit, or its bounds."""
    ends = {"risk_lower": summary["lower"], "risk_upper": summary["upper"]} if summary["method"] == "bounded" else {}
    limits = summary["p0"] if summary.get("decision") else None, *SIL_EDGES * bool(summary["averaged_over"])
    return judged_text(summary | ends, "risk", *limits) + unit_text(summary)


def risk_noun(summary: dict[str, Any], is_frequency: bool | None) -> str:
    """`is_frequency` is None for a risk that another program found."""
    if summary.get("structural") or is_frequency is None:
        return "structural risk" if summary.get("structural") else "risk"
    return "average " * bool(summary["averaged_over"]) + ("frequency" if is_frequency else "probability of failure")


def risk_sentence(summary: dict[str, Any], is_frequency: bool | None) -> str:
    noun, span = risk_noun(summary, is_frequency), summary["averaged_over"]
    top = f"({summary['top']})" if noun.endswith("failure") else f"of {summary['top']}"
    return f"The {noun} {top}{f' over {time_text(span)}' if span else ''} is {risk_text(summary)}."


def top_rows(values: np.ndarray) -> np.ndarray:
    """The rows that tie for the largest value."""
    return np.flatnonzero(ties(values, np.nanmax(values, initial=-np.inf)))


def causes_of(outcome: Outcome) -> Table:
    """The independent failures of an importance result, whichever rows it shows."""
    point: Point = outcome.detail.among("causes")
    columns = {"name": point.names, "fv": point.measure("fv"), "raw": point.measure("raw")}
    columns |= {"risk_if_failed": point.risks.if_failed, "risk_if_working": point.risks.if_working}
    return Table(with_bounds(columns, point.ranges(("fv", "raw")))).take(point.kinds != "initiator")


def leading_causes(outcome: Outcome) -> Table:
    """Those that add to the risk, by their share of it; or by the least that it can be."""
    causes = causes_of(outcome)
    least, most = causes.bounds("fv") or (causes["fv"], causes["fv"])
    order = np.lexsort((-levels(causes["fv"]), -levels(least)))
    return causes.take(order[most[order] > 0])


def settled_leader(causes: Table) -> int | None:
    """Of causes with bounds."""
    bounds = Range(causes["fv_lower"], causes["fv_upper"])
    row = bounds.leader()
    return row if row is not None and bounds.low[row] > 0 else None


def leading_claim(outcome: Outcome) -> str:
    """Empty if no cause adds to the risk."""
    causes, equipment = leading_causes(outcome), outcome.detail.equipment
    if not len(causes):
        return ""
    if bounds := causes.bounds("fv"):
        if (row := settled_leader(causes)) is None:
            return "The bounds do not settle which cause matters most."
        rows, share = np.array([row]), between(bounds[0][row], bounds[1][row], percent)
    else:
        rows = top_rows(causes["fv"])
        share = percent(causes["fv"][rows[0]])
    claim = "matters most: preventing it" if len(rows) == 1 else "matter most: preventing any one of them"
    return f"{equipment.listed(causes['name'][rows])} {claim} would remove {share} of the risk."


def leading(outcome: Outcome) -> str:
    return f"{risk_sentence(outcome.summary, outcome.detail.risk_is_frequency)} {leading_claim(outcome)}".strip()


def decision(summary: dict[str, Any], point: Point, p0: float | None) -> str:
    point = point.among("causes")
    outcome, names, risks, bounds = verdict(summary, p0), point.names, point.risks, point.bounds
    if p0 is None:
        return "Set an acceptable risk to see what would change the decision."
    if outcome == "undecided":
        return f"Undecided at {given(p0)}: it lies between the bounds. Raise the node budget to tighten them."
    opening, accepted = f"{str(outcome).title()} at {given(p0)}:", outcome == "accept"
    order = np.argsort(-np.nan_to_num(risks.decision_worth(p0)), kind="stable")
    edge = p0 * (1 - 1e-13)
    failed = bounds.if_failed if bounds else Range(risks.if_failed, risks.if_failed)
    working = bounds.if_working if bounds else Range(risks.if_working, risks.if_working)
    ways = [(failed, "{}, should it occur, would reverse that"), (working, "preventing {} would reverse that")]
    matters = ~np.isnan(risks.if_failed) & ((bounds.influence.raises | bounds.influence.lowers) if bounds else True)
    for risk, phrase in ways if accepted else ways[::-1]:
        reverses = (risk.low >= edge if accepted else risk.high < edge) & matters
        if events := list(names[order[reverses[order]]]):
            others = f" (or any one of {len(events) - 1:,} other causes)"
            which = point.equipment.said(events[0]) + others if events[2:] else point.equipment.listed(events, 2, "or")
            return f"{opening} {phrase.format(which)}."
    if any(((risk.high >= edge if accepted else risk.low < edge) & matters).any() for risk, _ in ways):
        return f"{opening} the bounds do not settle whether a single cause would reverse that."
    return f"{opening} no single cause, occurring or prevented, would reverse that."


def value_text(summary: dict[str, Any], key: str, write: Callable[[float], str] = number, digits: int = DIGITS) -> str:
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
