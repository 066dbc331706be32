"""Numbers as people type them: with either decimal mark, grouped thousands, powers of ten and units."""

from __future__ import annotations

import contextlib
import math
import re
from collections.abc import Collection, Container, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any

from ..._model import (
    Amount,
    amount_among,
    read_amount,
    with_plain_powers,
)


class CellError(ValueError):
    pass


_SIGNS = str.maketrans({"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "’": "'"})

_NUMBER = re.compile(
    r"([-+]?)([0-9][0-9.,' ]*?|[.,][0-9]+) ?(?:[eE]([-+]?[0-9]{1,4})|[x×·] ?10\^([-+]?[0-9]{1,4}))? ?(%?)"
)

_LEADING_NUMBER = re.compile(
    r"10\^[-+]?[0-9]+"
    r"|[-+]?(?:[0-9]+(?:[.,'][0-9]+| [0-9]{3})*|[.,][0-9]+)(?: ?[eE][-+]?[0-9]+| ?[x×·] ?10\^[-+]?[0-9]+)?"
)


def _grouped(digits: str, mark: str) -> bool:
    return re.fullmatch(rf"[1-9][0-9]{{0,2}}(?:{re.escape(mark)}[0-9]{{3}})+", digits) is not None


def number_and_unit(text: str) -> tuple[str, str] | None:
    """Of a number, written in any way, that a known unit follows."""
    if amount := read_amount(text):
        return amount.number, text.removeprefix(amount.number)
    text = with_plain_powers(text).translate(_SIGNS)
    number = _LEADING_NUMBER.match(text)
    if number and read_amount(f"1 {text[number.end() :]}"):
        return re.sub(r"^10\^", "1e", number[0]), text[number.end() :]
    return None


def decimal_mark(text: str) -> str | None:
    """The decimal mark that a number written as text proves its author to use."""
    text = (number_and_unit(text.strip()) or [text])[0]
    match = _NUMBER.fullmatch(text.strip().translate(_SIGNS))
    digits = match[2] if match else ""
    if "," in digits and "." in digits:
        return max(",.", key=digits.rfind)
    for mark, other in (",.", ".,"):
        if digits.count(mark) > 1:
            return other if _grouped(digits, mark) else None
        if mark in digits and match and (match[3] or not _grouped(digits, mark)):
            return mark
    return None


@dataclass
class Habits:
    """What the rest of a file says about its doubtful cells."""

    marks: set[str] = field(default_factory=set)
    parameters: Collection[str] = ()
    nodes: Container[str] = ()  # casefolded
    semicolons: bool = False  # CSV has them where the comma marks decimals, and so the point may mark thousands

    @cached_property
    def _folded_parameters(self) -> set[str]:
        return {name.casefold() for name in self.parameters}

    def is_parameter(self, name: str) -> bool:
        """In any case, as names are matched once the model is read."""
        return name.casefold() in self._folded_parameters

    def amount(self, content: Any) -> Amount | None:
        return amount_among(self.is_parameter, content)

    def learn(self, cells: Iterable[Any]) -> None:
        self.marks.update(mark for cell in cells if isinstance(cell, str) and (mark := decimal_mark(cell)))

    def number(self, text: str) -> float | None:
        """None where the text is no number."""
        match = _NUMBER.fullmatch(with_plain_powers(text).translate(_SIGNS))
        if not match:
            return None
        sign, digits, exponent, power, percent = match.groups()
        mark = decimal_mark(text)
        if mark is None and (doubtful := next((m for m in ",." if m in digits), None)):
            if len(self.marks) != 1 and (doubtful == "," or self.marks or self.semicolons):
                plain, dotted = text.replace(doubtful, ""), text.replace(doubtful, ".") + "0"
                raise CellError(
                    f"'{text}' is ambiguous: '{doubtful}' may mark thousands or decimals; write {plain} or {dotted}"
                )
            mark = next(iter(self.marks), ".")
        whole, _, fraction = digits.partition(mark or ".")
        if not whole.isdecimal() and whole and not any(_grouped(whole, group) for group in ",.' "):
            return None
        if fraction and not fraction.isdecimal():
            return None
        scale = int(exponent or power or 0) - 2 * bool(percent)
        value = float(Decimal(f"{sign}{re.sub('[^0-9]', '', whole) or 0}.{fraction or 0}e{scale}"))
        if math.isinf(value):
            raise CellError(f"'{text}' is too large a number; correct it")
        return value


def is_number(text: str) -> bool:
    with contextlib.suppress(CellError):
        return Habits().number(text) is not None
    return True


def is_amount(text: str) -> bool:
    """A number, with or without a unit. `1/h` is only a unit."""
    return is_number(text) or (number_and_unit(text) is not None and not re.match("1 ?/|1e|10\\^", text, re.I))


def number_text(number: float) -> str:
    text = repr(float(number)).removesuffix(".0")
    return text + "0" if _grouped(text.lstrip("-"), ".") else text
