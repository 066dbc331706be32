"""Validation of the columns that an event's type reads besides Value."""

from __future__ import annotations

import math
from collections.abc import Iterator

from ..quantities.distributions import require
from ..quantities.values import Values
from ..rows import Event
from ..schema import EVENT_NEEDS, LAW_COLUMNS, REQUIRED_COLUMN, SHEETS

MOST_INSTALLED = 200
SHARES = ("test_coverage", "switch_failure")
_ABOVE_ZERO = ("test_interval", "shape", "installed", "needed")


def _title(key: str) -> str:
    return SHEETS["events"].column[key].title


def _require_amount(kind: str, key: str, amount: float) -> None:
    title = _title(key)
    require(math.isfinite(amount), key, "the value is infinite or undefined; check for a division by 0")
    if key in _ABOVE_ZERO or (key == "repair_time" and kind != "tested"):
        require(
            amount > 0,
            key,
            f"{title} must be above 0" + "; clear it for no repair" * (kind == "standby" and key == "repair_time"),
        )
    require(amount >= 0, key, f"{title} must not be negative")
    require(amount <= 1 or key not in SHARES, key, f"{title} lies from 0 to 1; write 90% or 0.9")


def require_in_range(values: Values, event: Event, key: str) -> None:
    _require_amount(event.type, key, float(values.cell(getattr(event, key), ("events", event.name, key))))


def require_sound_law(kind: str, amounts: dict[str, float]) -> None:
    """`amounts` has the columns that are filled."""
    for key, amount in amounts.items():
        _require_amount(kind, key, amount)
    if (key := REQUIRED_COLUMN.get(kind, "")) and key not in amounts:
        require(
            False, key, f"the Type {kind} needs {'the number' if key == 'installed' else 'a'} {_title(key)}; fill it in"
        )
    if "test_duration" in amounts:
        fault = f"a test of {amounts['test_duration']:g} h does not fit in the Test interval; correct one of them"
        require(amounts["test_duration"] < amounts["test_interval"], "test_duration", fault)
    if kind == "standby":
        installed, needed = amounts["installed"], amounts.get("needed", 1)
        require(installed <= MOST_INSTALLED, "installed", f"a standby group has up to {MOST_INSTALLED} units; split it")
        require(needed <= installed, "needed", f"{needed:g} units are Needed of {installed:g} Installed; correct one")


def law_doubts(values: Values, event: Event) -> Iterator[tuple[str, str]]:
    """Each column that draws a warning, with what to say of the event. An error is raised."""
    filled, read = [key for key in LAW_COLUMNS if getattr(event, key) is not None], EVENT_NEEDS.get(event.type, ())
    for key in (key for key in filled if key not in read):
        user = next(kind for kind, keys in EVENT_NEEDS.items() if key in keys)
        held = ". Over time, an event with a Time stays at its point value" * (key == "time" and event.type == "tested")
        yield key, f"has a {_title(key)}, which the Type {event.type} does not use; the Type {user} would{held}"
    amounts = {
        key: float(values.cell(getattr(event, key), ("events", event.name, key))) for key in filled if key in read
    }
    require_sound_law(event.type, amounts)
    if amounts.get("standby_factor", 0) > 1:
        yield "standby_factor", "has a Standby factor above 1, so a spare fails sooner than a running unit"


def implausible(event: Event, value: float, p: float, has_unit: bool) -> str:
    """What is doubtful about a sound event, given its Value in base units and its probability."""
    if event.type not in ("rate", "repairable", "tested", "weibull", "standby"):
        return ""
    if event.mtbf is not None and event.value is None and value > (1 if has_unit else 0.01):
        return f"has an MTBF of {1 / value:g} h. Is this a rate, or is its unit missing, such as years?"
    if event.type != "weibull" and value >= 1 and not has_unit:
        cure = "Move it to the column MTBF, or give it its unit, such as FIT"
        return f"has a rate of {value:,g} per hour. Is this an MTBF? {cure}"
    if p > (0.999 if event.type in ("rate", "weibull", "standby") else 0.5) and math.isfinite(value):
        state = "all but certain to fail" if p > 0.999 else "down most of the time"
        asked = "Are its units and times right?" if has_unit else "Is a unit missing, such as per year or years?"
        return f"is {state} (p = {p:.4g}). {asked}"
    return ""
