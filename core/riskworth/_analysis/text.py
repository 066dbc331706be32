"""Numbers as people read them. Infinite and undefined values never look like 0."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from itertools import takewhile
from typing import Any

import numpy as np

from .columns import Style
from .result import UNDECIDED, Table

UNDEFINED = "–"
DIGITS = 3
"""Failure data seldom hold more. Tooltips, JSON and the workbook have all the digits."""


def number(value: float, digits: int = DIGITS) -> str:
    """The one format of a result: 0.25, 1.09e-3, 12,400."""
    if not math.isfinite(value):
        return "undefined" if math.isnan(value) else "∞" if value > 0 else "−∞"
    rounded = float(f"{value:.{digits}g}") + 0.0
    if value == 0 or 0.01 <= abs(rounded) < min(10**digits, 1e6):
        return f"{rounded:,.{digits}g}"
    if 1 <= abs(value) < 999_999.5:
        return f"{value:,.0f}"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa.rstrip('0').rstrip('.') if '.' in mantissa else mantissa}e{int(exponent)}"


def given(value: float) -> str:
    """What the user has set, such as a limit, with the digits that it was given."""
    return number(value, 7)


def amount(value: float) -> str:
    """A cost or a weight, with all its digits."""
    return f"{value + 0.0:,.12g}"


def percent(share: float) -> str:
    """Rounds to neither 0% nor 100% unless it is so."""
    if not math.isfinite(share):
        return number(share)
    if 0.9995 <= share < 1 - 1e-12:
        return ">99.9%"
    return f"{100 * share:.2g}%" if 1e-6 <= abs(share) < 1e-4 else f"{number(100 * share)}%"


def time_text(hours: float, digits: int = 3) -> str:
    """In the unit that people would say it in."""
    size, unit = (8760, "year") if hours >= 2 * 8760 or hours == 8760 else (1, "h")
    amount = number(hours / size, digits)
    return f"{amount} {unit}{'s' * (size > 1 and amount != '1')}" if math.isfinite(hours) else amount


def cell(value: Any, style: Style) -> str:
    """As `number`, with trailing zeros, so that a column's digits line up."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return UNDEFINED
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, str) or value is UNDECIDED:
        return str(value)
    if style == "count":
        return f"{int(value):,}"
    if style == "amount":
        return amount(value)
    if style == "place":
        return f"{value:g}"
    if style == "share":
        return percent(value)
    text = number(value)
    if value == 0 or math.isinf(value) or "," in text:
        return text
    mantissa, e, exponent = text.partition("e")
    return f"{float(mantissa):#.{DIGITS}g}".rstrip(".") + e + exponent


def rounded_outward(value: float, rounding: str, digits: int) -> float:
    """A bound that is rounded to the nearest digit may no longer hold."""
    if not math.isfinite(value):
        return value
    return float(Context(digits, rounding).create_decimal(f"{value:.9g}"))


def range_text(
    low: float, high: float, write: Callable[[float], str] = number, digits: int = DIGITS, gap: str = "to"
) -> str:
    """Two bounds, such as "1 to 6,175"; one number where they are the same."""
    if f"{low:.8g}" == f"{high:.8g}":
        return write(low)
    ends = rounded_outward(low, ROUND_FLOOR, digits), rounded_outward(high, ROUND_CEILING, digits)
    return f"{write(ends[0])} {gap} {write(ends[1])}"


def between(low: float, high: float, write: Callable[[float], str] = number, digits: int = DIGITS) -> str:
    """For sentences: "between 1 and 6,175"."""
    text = range_text(low, high, write, digits, "and")
    return f"between {text}" if " and " in text else text


def bounded_cell(low: float, high: float, style: Style) -> str:
    return range_text(low, high, lambda end: cell(end, style))


def table_cell(table: Table, key: str, row: int, style: Style) -> str:
    """A value, or its bounds where it has some."""
    if bounds := table.bounds(key):
        return bounded_cell(float(bounds[0][row]), float(bounds[1][row]), style)
    return cell(table[key][row], style)


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def joined(names: list[str], most: int = 3, last: str = "and") -> str:
    if len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most:,} others"]
    return f"{', '.join(names[:-1])} {last} {names[-1]}" if len(names) > 1 else "".join(names)


def shared_ends(lists: Sequence[Sequence[str]]) -> tuple[int, int]:
    """How many items they all begin with, and how many they all end with. Each keeps at least one in between."""

    def at_start(lists: Sequence[Sequence[str]]) -> int:
        return sum(1 for _ in takewhile(lambda items: len(set(items)) == 1, zip(*lists, strict=False)))

    room = min(map(len, lists)) - 1
    head = min(at_start(lists), room)
    return head, min(at_start([items[::-1] for items in lists]), room - head)
