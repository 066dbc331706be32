"""The decision maker's page."""

from __future__ import annotations

import numpy as np

from riskworth._analysis import (
    QUESTIONS,
    availability_text,
    average_warning,
    counted,
    findings,
    given,
    how_sure,
    is_all_repairable,
    is_it_acceptable,
    percent,
    range_text,
    what_if,
    what_to_do,
)

from ..content import Block, Grid, Paragraph, Reply
from ..results import Results
from .assumptions import warnings_of
from .logic import subject

ACCEPTABLE, MATTERS, SURE, WHAT_IF, TO_DO = QUESTIONS
LEADING, MOST_SCENARIOS = 3, 3


def _question(results: Results) -> Reply:
    what, unit = subject(results.model, results.summary["top"]), results.unit
    question = f"How large is the risk of {what}?"
    if results.p0 is not None:
        question = f"Is the risk of {what} below the acceptable risk of {given(results.p0)}{unit}?"
    return Reply("The question", "", question + " Does the F-N curve meet its criterion?" * results.has_criterion)


def _availability(results: Results) -> str:
    if not is_all_repairable(results.model) or results.summary["method"] != "exact":
        return ""
    return f" The availability is {availability_text(results.summary['risk'])}."


def _sil_band(results: Results) -> str:
    """Only where the risk is the very mean that the band is of."""
    timeline = results.others.get("timeline")
    if not timeline or timeline.summary["until"] != results.summary["averaged_over"] or not timeline.summary["sil"]:
        return ""
    if not any(event.type == "tested" for event in results.model.events):
        return ""
    return f" As a PFDavg it is in the SIL {timeline.summary['sil']} band, which is no claim of conformance."


def _how_sure(results: Results) -> Reply:
    if "uncertainty" in results.others or "uncertainty" in results.obstacles:
        return Reply(SURE, *how_sure(results.others.get("uncertainty"))[:2])
    return Reply(
        SURE, "Not analysed", "The model says how uncertain its data are, but this report does not cover that."
    )


def _what_matters(results: Results) -> list[Block]:
    causes, named = findings.leading_causes(results.causes), results.named
    if not len(causes):
        return [Reply(MATTERS, "Nothing stands out", "Preventing any one cause would not lower the risk.")]
    least, most = causes.bounds("fv") or (causes["fv"], causes["fv"])
    if not (count := min(LEADING, int((least > 0).sum()))):
        return [Reply(MATTERS, "Undecided", "The bounds are too wide to show that any one cause adds to the risk.")]
    rows = [
        [named(name), range_text(low, high, percent)]
        for name, low, high in zip(causes["name"][:count], least, most, strict=False)
    ]
    grid = Grid(("Cause", "Share of the risk"), rows, frozenset({1}))
    note = "A cause's share is what preventing it would remove. Shares overlap where causes act together."
    if causes.bounds("fv"):
        is_settled = all(least[row] > most[row + 1 :].max(initial=0.0) for row in range(count))
        note += " The bounds do not settle this order, which is by the least that a share can be." * (not is_settled)
    elif tied := int(np.isclose(least[count:], least[count - 1], rtol=1e-9, atol=0).sum()):
        note += f" {counted(tied, 'more cause has', 'more causes have')} the same share as the last."
    return [Reply(MATTERS, "", ""), grid, Paragraph(note, "note")]


def _what_if(results: Results) -> list[Block]:
    if not results.scenarios:
        return []
    answer, others = what_if(results.causes, results.scenarios), len(results.model.scenario) - len(results.scenarios)
    if len(results.scenarios) > MOST_SCENARIOS:
        text = f"The section “Scenarios” gives the risk under each of the {len(results.scenarios):,}."
    else:
        text = answer.text
    text += f"\nThis leaves out {counted(others, 'other scenario')} of the model." * bool(others)
    return [Reply(WHAT_IF, answer.headline + " (of those in this report)" * bool(others), text)]


def _caveats(results: Results) -> list[Block]:
    summary, count = results.summary, len(warnings_of(results))
    pointer = f"Section 1 has the assumptions and {counted(count, 'warning')}. Read them before signing."
    misleading = average_warning(summary["risk"], summary["average_risk"])
    if not count:
        return [Paragraph("Section 1 has the assumptions. There are no warnings.", "note")]
    return [Paragraph(f"{misleading} {pointer}".strip(), "warning")]


def blocks(results: Results) -> list[Block]:
    if not results.has_values:
        text = "Some events have no value, so there is no risk to judge. This report gives what the logic alone shows."
        return [
            _question(results),
            Reply(ACCEPTABLE, "Not known yet", text, "undecided"),
            Reply(TO_DO, "Enter the missing values", ""),
            *_caveats(results),
        ]
    answer = is_it_acceptable(results.causes)
    return [
        _question(results),
        Reply(
            ACCEPTABLE,
            answer.headline,
            answer.text + _availability(results) + _sil_band(results),
            answer.verdict or "undecided",
        ),
        _how_sure(results),
        *_what_matters(results),
        *_what_if(results),
        Reply(TO_DO, *what_to_do(results.causes, results.others.get("design"))[:2]),
        *_caveats(results),
    ]
