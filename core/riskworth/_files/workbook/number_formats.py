"""Excel's number formats that show a value as the window does, each with the characters that it then takes."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

DIGITS, BOUND_DIGITS, LONG_DIGITS, MOST_TYPED_DIGITS = 3, 5, 6, 12
"""Of a result; of a bound, which a format cannot round outward; and of an input that has more than anybody types."""
TRUE_FALSE, YES_NO = '"TRUE";"TRUE";"FALSE"', '"yes";"yes";"no"'


class Shown(NamedTuple):
    format: str
    length: int


def _power(value: float, digits: int) -> int:
    """Of ten, once it is rounded."""
    return int(f"{value:.{digits - 1}e}".partition("e")[2])


def _scientific(power: int, digits: int) -> Shown:
    return Shown(f"0.{'0' * (digits - 1)}E+00", digits + 6 + (abs(power) > 99))


@lru_cache(maxsize=4096)
def _with_digits(power: int, digits: int) -> Shown:
    if not -2 <= power < 6:
        return _scientific(power, digits)
    decimals = max(digits - 1 - power, 0)
    return Shown("#,##0" + f".{'0' * decimals}" * bool(decimals), max(power, 0) + decimals + 3)


def as_typed(value: float) -> Shown:
    """With all its digits, in a format that also shows all those of a number that is typed over it. Only a computed
    number, such as a third, is cut short, and never to 1."""
    mantissa, _, exponent = f"{abs(value):.14e}".partition("e")
    digits, power = len(mantissa.replace(".", "").rstrip("0")), int(exponent)
    if digits > MOST_TYPED_DIGITS and f"{abs(value):.{LONG_DIGITS}g}" != "1":
        return _scientific(power, LONG_DIGITS)
    if not -2 <= power < 9:
        return Shown("0.0#############E+00", max(digits, 2) + 6 + (abs(power) > 99))
    length = len(f"{value:.15g}")
    return Shown("General" if length <= 10 else "0.0##############", length + 1)


def as_result(value: float, style: str, digits: int = DIGITS) -> Shown:
    """`style` is that of the result's column."""
    if style in ("amount", "place", "flag"):
        return as_typed(value)
    if style == "count" and abs(value) < 1e15:
        return Shown("#,##0", len(f"{value:,.0f}"))
    if style != "share" or not (value == 0 or 1e-4 <= abs(value) < 1e3):
        return _with_digits(_power(value, digits), digits) if value else Shown("0", 1)
    decimals = max(digits - 1 - _power(100 * value, digits), 0) if value else 0
    while 0 < value < 1 - 1e-12 and round(100 * value, decimals) == 100:
        decimals += 1
    return Shown("0" + f".{'0' * decimals}" * bool(decimals) + "%", len(f"{100 * value:.{decimals}f}") + 2)
