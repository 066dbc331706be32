"""The engineer's five questions, each answered in a headline and a sentence or two. The window's Overview and the
report's first page both say these."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from .measures import findings
from .measures.findings import unit_text, value_text
from .measures.point import Point
from .result import UNDECIDED, Outcome, Table
from .text import between, counted, given, number, percent
from .uncertainty.findings import UNRELIABLE

QUESTIONS = ("Is it acceptable?", "What matters?", "How sure are we?", "What if?", "What should we do?")
_F_N_ABOVE = "The F-N curve exceeds its criterion."


class Answer(NamedTuple):
    headline: str
    text: str
    verdict: str = ""  # accept or reject, where the answer is one


def _criterion_flags(importance: Outcome) -> list[object]:
    """Empty unless the decision rests on an F-N criterion too."""
    states = importance.tables["end_states"]
    return [flag for flag in states["above_criterion"] if flag is not None] if len(states) else []


def has_criterion(importance: Outcome) -> bool:
    return bool(_criterion_flags(importance))


def _exceeds_criterion(importance: Outcome) -> bool:
    return any(_criterion_flags(importance))


def is_it_acceptable(importance: Outcome) -> Answer:
    summary, point = importance.summary, importance.detail
    p0, verdict = importance.options["p0"], summary["decision"]
    text = findings.risk_sentence(summary, point.risk_is_frequency)
    headline = {"accept": "Yes", "reject": "No", None: "No acceptable risk is set"}.get(verdict, "Undecided")
    if verdict:
        side = {"accept": "That is below", "reject": "That is not below"}.get(
            verdict, "The bounds lie on both sides of"
        )
        text += f" {side} the acceptable risk of {given(p0)}{unit_text(summary)}."
    if _exceeds_criterion(importance):
        return Answer("No, by the F-N criterion" if verdict != "reject" else headline, f"{text} {_F_N_ABOVE}", "reject")
    if verdict != "reject" and any(flag is UNDECIDED for flag in _criterion_flags(importance)):
        return Answer("Undecided", f"{text} The bounds do not settle the F-N criterion.", "undecided")
    text += " The F-N curve stays within its criterion." * all(
        flag is False for flag in _criterion_flags(importance) or [None]
    )
    return Answer(headline, text, verdict or "")


def what_matters(importance: Outcome) -> Answer:
    point: Point = importance.detail
    whole = point.whole or point
    causes, claim = findings.leading_causes(importance), findings.leading_claim(importance)
    singles = int(np.count_nonzero(whole.single[np.isin(whole.kinds, ("event", "ccf", "conditional"))]))
    how = "after an initiator" if point.is_frequency else "alone"
    alone = f" {counted(singles, 'cause is', 'causes are each')} enough {how} to bring the failure about." * bool(
        singles
    )
    if not claim:
        return Answer("Nothing stands out", f"Preventing any one cause would not lower the risk.{alone}")
    if causes.bounds("fv"):
        leader = findings.settled_leader(causes)
        return Answer("Undecided" if leader is None else point.equipment.label(causes["name"][leader]), claim)
    headline, tied = point.equipment.label(causes["name"][0]), len(findings.top_rows(causes["fv"]))
    if tied > 1:
        return Answer(f"{tied:,} causes, equally", claim + alone)
    text = f"Preventing it would remove {percent(causes['fv'][0])} of the risk."
    if len(causes) > 1:
        text += f" Next is {point.equipment.said(causes['name'][1])}, with {percent(causes['fv'][1])}."
    return Answer(headline, text + alone)


def how_sure(uncertainty: Outcome | None) -> Answer:
    """None stands for a model with no distributions."""
    if uncertainty is None:
        return Answer("Not known", "No event has a distribution, so nothing says how uncertain the data are.")
    summary, p0 = uncertainty.summary, uncertainty.options["p0"]
    unit, is_bounded = unit_text(summary), summary["method"] == "bounded"
    if is_bounded:
        text = f"The mean risk is {value_text(summary, 'mean')}{unit}, and its 95th percentile "
        text += f"{value_text(summary, 'p95')}."
    else:
        text = f"Given the uncertainty of the data, the risk is between {number(summary['p05'])} and "
        text += f"{number(summary['p95'])}{unit} with probability 90%. Its mean is {number(summary['mean'])}."
    if has_intervals := "mean_low" in summary:
        means = between(summary["mean_low"], summary["mean_high"])
        text += f" That is with intervals at their midpoints; over their ranges the mean is {means}."
    text += " That ignores which events share their data." * bool(uncertainty.options["independent"])
    text += f" {UNRELIABLE}" * (not summary["mean_reliable"])
    if p0 is None:
        has_spread = summary["p05"] > 0 and not is_bounded and not has_intervals
        factor = number(summary["p95"] / summary["p05"], 2) if has_spread else ""
        return Answer(f"The 90% range spans a factor of {factor}" if factor else "See the range", text)
    least, most = (
        1 - function(summary.get(f"p_exceeds{end}", summary["p_exceeds"]) for end in ends)
        for function, ends in ((max, ("_upper", "_high")), (min, ("_lower", "_low")))
    )
    count, settings = summary["samples"], uncertainty.detail.samples.study.model.settings
    meets = f"below {given(p0)}{unit}" if settings.criterion_frequency else "acceptable"  # which the F-N curve may deny
    if math.isclose(summary["p95"], p0, rel_tol=1e-13):  # such samples do not exceed it, and yet are not below it
        return Answer("At the acceptable risk in some samples", text)
    if most == 0 or least == 1:  # samples cannot show that it is impossible, or certain
        return Answer(f"{meets[0].upper()}{meets[1:]} in {'all' if least else 'none'} of {count:,} samples", text)
    chance = between(least, most, _rough_percent, 2).removeprefix("between ").replace(" and ", " to ")
    return Answer(f"{chance} likely to be {meets}", text)


def _rough_percent(share: float) -> str:
    """Samples give no more than two digits."""
    return f"{100 * share:.0f}%" if 0.095 <= share < 0.99 else percent(float(f"{share:.2g}") if share < 0.5 else share)


def _ends_after(summary: dict[str, Any]) -> dict[str, float]:
    low, high = findings.ends_of(summary, "risk_after")
    return {"lower": low, "upper": high}


def _under_scenario(name: str, change: Outcome, p0: float | None, meets: str) -> tuple[str, str | None]:
    summary = change.summary
    verdict = findings.verdict(_ends_after(summary), p0)
    remark = {"accept": f", {meets}", "reject": f", not {meets}", "undecided": ", undecided", None: ""}[verdict]
    return f"{name}: {findings.judged_text(summary, 'risk_after', p0)}{unit_text(summary)}{remark}.", verdict


def what_if(importance: Outcome, scenarios: Mapping[str, Outcome]) -> Answer:
    """`scenarios` are changes, by their names. With none, it is the failure of one cause that would hurt most."""
    p0, point = importance.options["p0"], importance.detail
    if scenarios:
        is_judged_on_more = has_criterion(importance)  # which a scenario's result says nothing of
        meets = "below the acceptable risk" if is_judged_on_more else "acceptable"
        lines, verdicts = zip(
            *(_under_scenario(name, change, p0, meets) for name, change in scenarios.items()), strict=True
        )
        turned = sum(verdict not in (importance.summary["decision"], "undecided") for verdict in verdicts)
        headline = counted(len(lines), "scenario")
        if "undecided" not in (importance.summary["decision"], *verdicts) and p0 is not None:
            effect = "cross the acceptable risk" if is_judged_on_more else "reverse the decision"
            headline = f"{counted(turned, 'scenario') if turned else 'No scenario'} would {effect}"
        return Answer(headline, "\n".join(lines))
    causes = findings.causes_of(importance)
    rows = findings.top_rows(causes["risk_if_failed"])  # RAW cannot rank them where the risk is 0
    if causes.bounds("raw") or not len(rows) or not causes["raw"][rows[0]] > 1:
        reversal = findings.decision(importance.summary, point, p0) if p0 is not None else ""
        return Answer("No scenario yet", reversal or "A scenario shows what a change of the data would do to the risk.")
    which = point.equipment.listed(causes["name"][rows], 1, "or")
    after = f"{number(causes['risk_if_failed'][rows[0]])}{unit_text(importance.summary)}"
    times = causes["raw"][rows[0]]
    factor = findings.judged_range(times, times)
    headline = f"One failure can multiply the risk by {factor}" if math.isfinite(times) else "One failure matters"
    return Answer(headline, f"Should {which} occur, the risk would be {after}.")


def _meeting(importance: Outcome) -> str:
    """A risk below the acceptable one may still fail an F-N criterion."""
    limit = given(importance.options["p0"]) + unit_text(importance.summary)
    return f"less than {limit}" if has_criterion(importance) else "acceptable"


def _what_to_watch(importance: Outcome, causes: Table) -> str:
    """For an exact risk that is accepted. `causes` are the leading ones."""
    risk, p0, point = importance.summary["risk"], importance.options["p0"], importance.detail
    if len(rows := np.flatnonzero(causes["risk_if_failed"] >= p0)):
        factor = _rounded(1 + (p0 - risk) / (risk * causes["fv"][rows[0]]), math.floor)
        how = "no more likely than" if factor == "1" else f"less than {factor} times as likely as"
        said = point.equipment.said(causes["name"][rows[0]])
        return f"Watch {said}: the risk stays {_meeting(importance)} while that is {how} now."
    every = findings.causes_of(importance)  # one that adds nothing now, as its probability is 0, may still reverse it
    if len(names := every["name"][every["risk_if_failed"] >= p0 * (1 - 1e-13)]):
        return f"Watch {point.equipment.said(names[0])}: should it occur, the risk would not be {_meeting(importance)}."
    return f"The risk stays {_meeting(importance)} even if any one cause is certain to occur."


def _from_slopes(importance: Outcome, causes: Table) -> Answer:
    """The risk is linear in each cause's probability."""
    summary, equipment, p0 = importance.summary, importance.detail.equipment, importance.options["p0"]
    name, risk, share = causes["name"][0], summary["risk"], causes["fv"][0]
    label, said = equipment.label(name), equipment.said(name)
    if p0 is None:
        return Answer(
            f"Start with: {label}", f"Halving the probability of {said} removes {percent(share / 2)} of the risk."
        )
    if (room := p0 - causes["risk_if_working"][0]) <= 1e-9 * p0:
        text = f"No one failure is enough to prevent. Begin with {said}, which is {percent(share)} of the risk."
        return Answer("Improve several things", text)
    factor = _rounded(risk * share / room, math.ceil)
    how = "any less likely" if factor == "1" else f"more than {factor} times less likely"
    text = f"Making {said} {how} would make the risk {_meeting(importance)}."
    return Answer(f"Improve: {label}", text + " The F-N curve must be lowered too." * _exceeds_criterion(importance))


def _rounded(factor: float, way: Callable[[float], int]) -> str:
    """To three digits, or two beyond those of 1, on the side where the claim still holds."""
    if factor < 1 + 1e-9:
        return "1"
    digits = max(3, 2 - math.floor(math.log10(factor - 1))) if factor < 1.01 else 3
    step = 10.0 ** (math.floor(math.log10(factor)) + 1 - digits)
    return number(way(factor / step) * step, digits)


def what_to_do(importance: Outcome, design: Outcome | None) -> Answer:
    """Without a `design`, it goes by the leading cause."""
    if _exceeds_criterion(importance) and importance.summary["decision"] != "reject":
        return Answer("Lower the F-N curve", findings.consequences(importance.summary, importance.tables["end_states"]))
    if is_it_acceptable(importance).verdict == "undecided" and importance.summary["decision"] != "undecided":
        return Answer("Tighten the bounds", "Raise the node budget until the bounds settle the F-N criterion.")
    if design is not None:
        summary, p0 = design.summary, importance.options["p0"]
        if math.isnan(summary["risk_after"]) or findings.verdict(_ends_after(summary), p0) in ("reject", "undecided"):
            return Answer("No design was found that will do", design.finding)
        changes = design.detail.changes(design.detail.chosen)
        is_accepted = importance.summary["decision"] == "accept"
        unchanged = "No change is needed" if is_accepted else "No option was found to help"
        headline = f"Make {counted(len(changes), 'change')}" if changes else unchanged
        return Answer(changes[0] if len(changes) == 1 else headline, design.finding)
    causes = findings.leading_causes(importance)
    if importance.summary["method"] == "bounded":
        if importance.summary["decision"] == "undecided":
            return Answer("Tighten the bounds", "Raise the node budget until the bounds settle the decision.")
        headline = (
            "No change is needed" if importance.summary["decision"] == "accept" else "Start with the leading causes"
        )
        return Answer(headline, findings.leading_claim(importance))
    if importance.summary["decision"] == "accept":
        return Answer("No change is needed", _what_to_watch(importance, causes))
    if not len(causes):
        return Answer("Nothing stands out", "Preventing any one cause would not lower the risk.")
    return _from_slopes(importance, causes)
