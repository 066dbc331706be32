"""The rows of a MAR-D .BEI file as events."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any, NamedTuple

from ..._model import UNCONFIRMED, Event
from ..decoding import plain_number

IGNORED = "ignored"
"""The type of an event that is to be taken out of its gates. No model holds it."""

_LAWS = {"3": "rate", "5": "repairable", "7": "tested"}
_KEPT_AT_POINT = ("D", "H", "M", "S")


class Unreadable(Exception):
    pass


class EventRow(NamedTuple):
    name: str
    calculation: str
    correlation_class: str
    distribution: str
    spread: str
    probability: str
    rate: str
    tau: str
    mission: str
    initiator: str
    process_flag: str
    second_spread: str
    calculated: str
    unit: str = ""
    analysis: str = ""
    phase: str = ""

    def number(self, field: str, title: str, default: float | None = None) -> float:
        text = getattr(self, field)
        value = default if re.fullmatch("[-E]*", text) else plain_number(text)
        if value is None:
            raise Unreadable(f"'{self.name}' has '{text[:40]}' as its {title}; write a number such as 1.000E-003")
        return value


def _spread(row: EventRow, mean: float, is_probability: bool) -> dict[str, Any] | None:
    """The uncertainty columns; None where the point value must do."""
    code = row.distribution.upper()
    if code in _KEPT_AT_POINT:
        return None
    if code not in tuple("LNGBUECTO"):
        raise Unreadable(f"'{row.name}' has the unknown distribution '{row.distribution}'; clear it, or choose another")
    given, second = row.number("spread", "UdValue", 0.0), row.number("second_spread", "UdValue2", 0.0)
    most = 1.0 if is_probability else float("inf")
    low = {"U": 2 * mean - given, "T": 3 * mean - given - second}.get(code, 0.0)
    low = 0.0 if abs(low) < 2e-3 * mean else low  # the file's four digits
    choices: dict[str, tuple[bool, dict[str, Any]]] = {
        "L": (given >= 1, {"distribution": "lognormal", "error_factor": given}),
        "N": (given > 0, {"distribution": "normal", "std_dev": given}),
        "G": (given > 0, {"distribution": "gamma", "alpha": given}),
        "B": (given > 0 and mean < 1, {"distribution": "beta", "alpha": given * mean / max(1 - mean, 1e-300)}),
        "E": (True, {"distribution": "gamma", "alpha": 1.0}),
        "C": (given > 0, {"distribution": "gamma", "alpha": given / 2}),
        "O": (mean < most, {"distribution": "cni"}),
        "U": (0 <= low < given <= most, {"distribution": "uniform", "min": low, "max": given}),
        "T": (
            0 <= low <= given <= second <= most and low < second,
            {"distribution": "triangular", "min": low, "mode": given, "max": second},
        ),
    }
    holds, columns = choices[code]
    return columns | {"correlation_class": row.correlation_class} if holds and mean > 0 else None


def _point(row: EventRow, is_initiator: bool) -> tuple[Event, str]:
    """With what is unconfirmed about it."""
    code, name = row.calculation.upper(), row.name
    if is_initiator or code not in (*_LAWS, "T", "F", "I"):
        field = ("probability", "Prob") if code in ("1", "N") else ("calculated", "Calc. Prob")
        event = Event(name=name, type="frequency" if is_initiator else "probability", value=row.number(*field))
        if code == "N" and not is_initiator:
            return event, "a frequency that is no initiator is read as a probability"
        return event, f"the calculation type '{code}' is taken at SAPHIRE's Calc. Prob" * (code not in tuple("1NCR"))
    if code in ("T", "F"):
        return Event(name=name, type="house", value=code == "T"), f"the type {code} is taken to be a house event"
    if code == "I":
        return Event(name=name, type=IGNORED), ""
    event = Event(name=name, type=_LAWS[code], value=row.number("rate", "Lambda"))
    if code == "7":
        return replace(event, test_interval=row.number("tau", "Tau")), "the type 7 is taken to be tested every Tau"
    event = replace(event, time=row.number("mission", "Mission", 0.0) or None)
    if code == "5":
        return replace(event, repair_time=row.number("tau", "Tau")), "the type 5 is taken to be repaired in Tau"
    return event, "a Mission of 0 is taken to be the project's mission time" * (event.time is None)


def event_of(row: EventRow, is_initiator: bool) -> tuple[Event, bool]:
    """And whether its distribution had to be left out."""
    event, doubt = _point(row, is_initiator)
    doubts, columns = [doubt], dict[str, Any]()
    if has_distribution := bool(row.distribution) and type(event.value) is float:
        columns = _spread(row, float(event.value or 0), event.type == "probability") or {}
        doubts.append(
            f"the distribution {row.distribution} is taken to be {columns['distribution']}" if columns else ""
        )
    if event.type == "frequency":
        columns["value"] = event.value
        columns |= {key: f"{columns[key]!r}/yr" for key in ("value", "std_dev", "min", "mode", "max") if key in columns}
    source = UNCONFIRMED + "; ".join(filter(None, doubts)) if any(doubts) else ""
    return replace(event, source=source, **columns), has_distribution and "distribution" not in columns
