"""Units as people write them. None is converted: a unit either suits its column as it is, or is refused."""

from __future__ import annotations

import re

from ..._model import Column

_HOUR = "h|hrs?|hours?"
_YEAR = "y|a|yrs?|years?|annum|r[xc]?yr?|reactoryears?"


def _per(unit: str) -> str:
    return rf"(?:1|failures|events|f)?(?:/|per)(?:{unit})|(?:{unit})(?:\^?1|⁻¹)"


_MEANINGS = {
    "none": r"|1|mean|optional|fraction|λ|τ|q|p|ef",
    "hours": _HOUR,
    "per hour": _per(_HOUR),
    "per year": _per(_YEAR),
    "per demand": _per("demand"),
}
_LIKE_A_UNIT = re.compile(
    rf"(?:in )?(?:{_HOUR}|{_YEAR}|d|days?|w|wks?|weeks?|mo|months?|mins?|minutes?|s|secs?|seconds?|kh|fits?|fpmh|ppm"
    r"|%|‰|percent|(?:1|failures|events)? ?(?:/|per )[^,;]{1,20}|[x×]? ?(?:1e|e(?=[-−])|10\^)[-+−]?[0-9]+.{0,12})\.?",
    re.I,
)
_TYPES = {
    "hours": ("weibull",),
    "per hour": ("rate", "repairable", "tested", "frequency"),
    "per year": ("frequency",),
    "per demand": ("probability",),
}
_SPANS = ("time", "repair_time", "test_interval", "exposure", "mission_time")
_RISKS = ("acceptable_risk", "risk", "criterion_frequency")
LIKE_VALUE = ("value", "std_dev", "min", "mode", "max")

CURE = "convert the numbers to fractions, hours or rates per hour"


def meaning(unit: str) -> str:
    """One of the few units that need no conversion, or empty."""
    text = re.sub(r"^in |[\s.−–-]", "", unit.strip().casefold())
    return next((name for name, pattern in _MEANINGS.items() if re.fullmatch(pattern, text)), "")


def is_unit(text: str) -> bool:
    return bool(_LIKE_A_UNIT.fullmatch(text.strip())) or meaning(text) not in ("", "none")


def split_unit(title: str) -> tuple[str, str]:
    """Parts `Time (days)`, `Time in days`, `Time, days`, `Rate per year` and `Value %`."""
    if bracketed := re.fullmatch(r"(.+?)\s*[(\[](.*)[)\]]", title, re.S) or re.fullmatch(r"(.*?)\s*(%)", title, re.S):
        return bracketed[1], bracketed[2]
    for gap in re.finditer(r",\s*|\s+|(?=/)", title[:80]):
        if gap.start() and len(title) > gap.end() + 1 and is_unit(title[gap.end() :]):
            return title[: gap.start()], title[gap.end() :]
    return title, ""


def suits(sheet: str, column: Column, unit: str) -> bool:
    """Whether some row could have this unit in this column."""
    unit_kind = meaning(unit)
    if unit_kind == "none":
        return True
    if column.key in _SPANS:
        return unit_kind == "hours"
    if column.key in _RISKS:
        return unit_kind.startswith("per")
    if column.key not in LIKE_VALUE:
        return False
    if sheet in ("dependencies", "measures"):
        return unit_kind == "per demand"
    return bool(unit_kind) and (unit_kind != "per year" or sheet == "events")


def type_fault(unit: str, kind: str) -> str:
    """What is wrong, if anything, with an event of this type whose Value has this unit."""
    unit_kind = meaning(unit)
    if unit_kind == "none" or kind == "house" or kind in _TYPES.get(unit_kind, ()):
        return ""
    cure = f"give it the Type {' or '.join(_TYPES[unit_kind])}, or " if unit_kind else ""
    return f"the unit '{unit}' does not suit the Type {kind} and is not converted; {cure}{CURE} and remove the unit"
