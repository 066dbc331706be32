"""What an uncertainty analysis found, in plain sentences."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..columns import MEASURES
from ..equipment import Equipment
from ..measures.findings import unit_text, value_text
from ..result import UNDECIDED, Outcome
from ..text import between, counted, given, joined, number, percent

UNRELIABLE = "The mean is not reliable: a few draws carry it, so it may be further off than its standard error says."


def _equipment(outcome: Outcome) -> Equipment:
    return outcome.detail.samples.point.equipment


def risk_finding(summary: dict[str, Any], target: float | None) -> str:
    against = "the point value" if target is None else f"the acceptable risk of {given(target)}"
    if summary["method"] == "bounded":
        text = (
            f"The mean risk is {value_text(summary, 'mean')}{unit_text(summary)}, and its 95th percentile "
            f"{value_text(summary, 'p95')}."
        )
    else:
        text = (
            f"The mean risk is {number(summary['mean'])} ± "
            f"{number(summary['mean_se'], 1)}{unit_text(summary)}, against a point value of "
            f"{number(summary['risk'])}, and 90% lies between {number(summary['p05'])} and {number(summary['p95'])}."
        )
    text += f" It exceeds {against} with probability {value_text(summary, 'p_exceeds', percent)}."
    if "mean_low" in summary:
        text += (
            " That is with intervals at their midpoints; over their ranges the mean is "
            f"{between(summary['mean_low'], summary['mean_high'])}, and that probability "
            f"{between(summary['p_exceeds_low'], summary['p_exceeds_high'], percent)}."
        )
    return text if summary["mean_reliable"] else f"{text} {UNRELIABLE}"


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
        "dependent": f"{counted(broken.count('dependent'), 'event depends', 'events depend')} on uncertain ones",
    }
    shifts = np.array([shift or 0 for shift in table["rank_shift"]], int)
    text = f"ERAW differs from RAW because {joined([why for kind, why in causes.items() if kind in broken])}."
    if any(shift is UNDECIDED for shift in table["rank_shift"]):
        return f"{text} The bounds do not settle how the ranking changes."
    if not shifts.any():
        return f"{text} The ranking stays the same."
    row = int(np.argmax(np.abs(shifts)))
    mover = _equipment(outcome).said(table["name"][row])
    move = f"{mover} moves most, from rank {table['raw_rank'][row]} to {table['eraw_rank'][row]}"
    return f"{text} {counted(int(np.count_nonzero(shifts)), 'event changes', 'events change')} rank; {move}."


def ranking_finding(outcome: Outcome) -> str:
    table, title = outcome.tables["ranking"], MEASURES[outcome.summary["measure"]].title
    leaders, undecided = table["name"][table["rank"] == 1].tolist(), sum(rank is UNDECIDED for rank in table["rank"])
    if not leaders:
        return (
            f"The bounds do not settle what leads by {title}." if undecided else f"No event has a {title} to rank by."
        )
    lead = "leads" if len(leaders) == 1 else "cannot be told apart at the top"
    pairs, sure = outcome.tables["exceedance"], ""
    if len(leaders) == 1 and len(pairs) and not pairs.bounds("r"):
        sure = f", ahead of {_equipment(outcome).said(pairs['other'][0])} with probability {percent(pairs['r'][0])}"
    places = f"The data support {counted(len({rank for rank in table['rank'] if rank}), 'distinct rank')}."
    rest = f"The rank of {counted(undecided, 'event')} is undecided." if undecided else places
    return f"By {title}, {_equipment(outcome).listed(leaders)} {lead}{sure}. {rest}"


def sources_finding(outcome: Outcome) -> str:
    table, target = outcome.tables["sources"], outcome.options["p0"]
    if not len(table) or not table["variance_share"].any() or outcome.summary["method"] == "bounded":
        return ""
    name, share = max(table.only("name", "variance_share").rows(), key=lambda row: row[1])
    said = _equipment(outcome).said
    text = (
        f"{'Most' if share > 0.5 else 'The largest share'} of the variance, {percent(share)}, comes from {said(name)}"
    )
    text += "." if outcome.summary["variance_reliable"] else " (roughly: a few samples carry it)."
    if target is None:
        return text
    if not table["evppi"][0]:
        return f"{text} Within these samples, no one quantity could change the decision at {given(target)}."
    return f"{text} For the decision at {given(target)}, data on {said(table['name'][0])} are worth most."
