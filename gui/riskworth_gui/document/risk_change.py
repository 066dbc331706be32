"""The risk before and after an edit, in a sentence or two."""

from __future__ import annotations

import math
from typing import Any

from riskworth._analysis import findings, number

Summary = dict[str, Any]
_VERDICTS = {"accept": "acceptable", "reject": "not acceptable", "undecided": "undecided"}


def _is_like(before: Summary, after: Summary) -> bool:
    return all(before[key] == after[key] for key in ("unit", "averaged_over"))


def _figures(before: Summary, after: Summary) -> tuple[str, str]:
    """With the digits that it takes to tell them apart."""
    old, new = findings.risk_text(before), findings.risk_text(after)
    if old == new and "bounded" not in (before["method"], after["method"]):
        for digits in range(4, 11):
            if (was := number(before["risk"], digits)) != (now := number(after["risk"], digits)):
                return was + findings.unit_text(before), now + findings.unit_text(after)
    return old, new


def risk_change(before: Summary | None, after: Summary, same_top: bool) -> str:
    """Of two point results. `before` is None where the model had none."""
    if before is None:
        verdict = _VERDICTS.get(after["decision"])
        return f"The risk is now {findings.risk_text(after)}{f', which is {verdict}' if verdict else ''}."
    old, new = _figures(before, after)
    if not same_top:
        text = f"The risk was {old}, of {before['top']}. Now {after['top']} is analysed instead, at {new}."
    elif not _is_like(before, after) or "bounded" in (before["method"], after["method"]):
        text = f"The risk was {old}, and is now {new}{' on average' * bool(after['averaged_over'])}."
    elif math.isclose(before["risk"], after["risk"], rel_tol=1e-9):
        text = f"The risk stays {findings.risk_text(after)}."
    else:
        text = f"The risk {'rose' if after['risk'] > before['risk'] else 'fell'} from {old} to {new}."
    if before["decision"] != after["decision"] and before["decision"] and after["decision"]:
        text += f" It was {_VERDICTS[before['decision']]}, and is now {_VERDICTS[after['decision']]}."
    return text
