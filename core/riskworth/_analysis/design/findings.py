"""What a design search found, in plain sentences."""

from __future__ import annotations

import math
from typing import Any

from ..measures.findings import judged_text, unit_text
from ..result import Table
from ..text import amount, between, given, joined, number, percent
from .options import DesignOptions


def _limits(options: DesignOptions) -> str:
    limits = {"cost": options.max_cost, "weight": options.max_weight}
    named = [f"a {key} of {amount(limit)}" for key, limit in limits.items() if limit is not None]
    return f" within {joined(named)}" if named else ""


def _nothing_found(summary: dict[str, Any], front: Table, options: DesignOptions) -> str:
    lead = "No design" if summary["feasible"] is False else "No design that was found"
    if not len(front):
        return f"{lead} is{_limits(options)}. Raise the limits, or add options that cost less."
    nearest = between(*(end[-1] for end in front.bounds("risk") or [front["risk"]] * 2))
    relation = "is shown to be below" if front.bounds("risk") and summary["feasible"] is not False else "is below"
    return (
        f"{lead}{_limits(options)} {relation} the acceptable risk of {given(summary['p0'])}. The risk of the nearest "
        f"is {nearest}{unit_text(summary)}, for a cost of {amount(front['cost'][-1])}."
    )


def _doubt(summary: dict[str, Any], options: DesignOptions) -> str:
    if options.cheapest:
        return (
            f"It is not proved to be the cheapest, but none costs less than {amount(summary['least_possible_cost'])}."
        )
    return f"It is not proved to be the best, but none has a risk below {number(summary['least_possible_risk'])}."


def finding(summary: dict[str, Any], front: Table, changes: list[str], options: DesignOptions) -> str:
    if math.isnan(summary["risk_after"]):
        return _nothing_found(summary, front, options)
    p0, found = summary["p0"], "" if summary["optimal"] else " that was found"
    risk, cost = judged_text(summary, "risk_after", p0) + unit_text(summary), amount(summary["cost"])
    if options.cheapest:
        text = f"The cheapest design below {given(p0)}{_limits(options)}{found} costs {cost}, and its risk is {risk}"
    else:
        text = f"The least risk{_limits(options)}{found} is {risk}, for a cost of {cost}"
    text += f"; as the model stands it is {number(summary['risk'])}. " * (summary["method"] == "exact") or ". "
    text += f"It takes {joined(changes, 4)}." if changes else "It changes nothing."
    if p0 is not None and not options.cheapest and summary["method"] == "exact":
        text += f" That is {'below' if summary['risk_after'] < p0 else 'not below'} the acceptable risk of {given(p0)}."
    if not math.isnan(summary["p_meets"]):
        text += f" Given the uncertainty of the data, it is acceptable with probability {percent(summary['p_meets'])}."
    return text if summary["optimal"] else f"{text} {_doubt(summary, options)}"
