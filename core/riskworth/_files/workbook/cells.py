"""Cells as people type them: numbers, flags, choices and lists. Files and the window both read them here."""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Container, Iterable
from dataclasses import dataclass, replace
from typing import Any

from ..._model import (
    EXAMPLES,
    Column,
    Ref,
    folded,
    powers_allowed,
    read_amount,
    with_plain_powers,
)
from .typed_numbers import CellError, Habits, decimal_mark, number_and_unit, number_text


@dataclass(frozen=True)
class Unreadable:
    """A cell that holds an error, a date or a formula with no result."""

    reason: str


class Formatted(float):
    """A number whose format shows `words` beside it, or shows it as a percentage."""

    words = ""
    is_percent = False

    @classmethod
    def of(cls, number: float, words: str, is_percent: bool) -> float:
        if not words and not is_percent:
            return number
        formatted = cls(number)
        formatted.words, formatted.is_percent = words, is_percent
        return formatted


_FRACTIONS = str.maketrans({"½": "1/2", "¼": "1/4", "¾": "3/4"})
_PERIODS = {
    "daily": "day",
    "weekly": "week",
    "monthly": "month",
    "yearly": "year",
    "annually": "year",
    "annual": "year",
}
_TRUE = {"true", "yes", "y", "x", "1", "on", "ja", "oui", "wahr", "vrai", "verdadero", "✓"}
_FALSE = {"false", "no", "n", "0", "off", "nein", "non", "falsch", "faux", "falso"}
_ITEM = re.compile(r'\s*(?P<no>not\s+)?(?:"(?P<quoted>(?:[^"]|"")*)"\s*(?=[,;\n]|$)|(?P<bare>[^,;\n]*))[,;\n]?', re.I)
_SEPARATOR = re.compile("[,;\n]")
_CHOICES = {
    "prob": "probability", "p": "probability", "fixed": "probability", "constant": "probability",
    "demand": "probability", "basic": "probability", "basicevent": "probability", "exponential": "rate",
    "failurerate": "rate", "periodictest": "tested", "initiator": "frequency", "initiatingevent": "frequency",
    "freq": "frequency", "houseevent": "house", "vote": "atleast", "voting": "atleast", "kn": "atleast",
    "andgate": "and", "orgate": "or", "serial": "series", "koon": "k-out-of-n", "kofn": "k-out-of-n",
    "moon": "k-out-of-n", "betafactor": "beta", "alphafactor": "alpha", "gaussian": "normal", "logn": "lognormal",
    "triangle": "triangular", "phifactor": "phi", "constrainednoninformative": "cni", "maximumentropy": "maxent",
}  # fmt: skip


def squeezed(text: str) -> str:
    """For comparing headers and choices: no case, spaces or punctuation."""
    return "".join(filter(str.isalnum, text.casefold()))


def as_text(cell: Any) -> str:
    if type(cell) is str:
        return cell.strip().strip("\u200b\ufeff")
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
        return str(int(cell))
    return "" if cell is None else str(cell).strip().strip("\u200b\ufeff")


def text_at(cells: list[Any], position: int) -> str:
    """A row ends at its last filled cell."""
    return as_text(cells[position]) if position < len(cells) else ""


def parse_list(text: str, nodes: Container[str] = ()) -> list[Ref]:
    """Names apart by commas, semicolons or lines; in double quotes if they hold one. `not NAME` negates."""

    def known(name: str) -> bool:
        return name.casefold() in nodes or folded(name) in nodes

    is_bare = '"' not in text and "not" not in text.lower()
    refs = [Ref(name) for name in map(str.strip, _SEPARATOR.split(text)) if name] if is_bare else []
    for item in () if is_bare else _ITEM.finditer(text):
        name = item["bare"].strip() if item["quoted"] is None else item["quoted"].replace('""', '"')
        whole = f"{item['no']}{name}"
        if item["no"] and item["quoted"] is None and not known(name) and known(whole):
            refs.append(Ref(whole))  # an event called "Not running"
        elif name:
            refs.append(Ref(name, bool(item["no"])))
    if known(text) and not all(known(ref.name) for ref in refs):
        return [Ref(text)]
    return refs


def list_items(items: Iterable[Ref | str]) -> list[str]:
    written = []
    for item in items:
        name, negated = (item, False) if isinstance(item, str) else item
        if re.search(r'[,;\n]|^"|^not\s', name, re.I):
            name = '"' + name.replace('"', '""') + '"'
        written.append(f"not {name}" if negated else name)
    return written


def split_factors(text: str, habits: Habits) -> list[str]:
    """At semicolons, or else at commas outside brackets and quotes that are no decimal mark."""
    if text in habits.parameters or (decimal_mark(text) == "," and text.count(",") == 1 and "." not in text):
        return [text]
    for separator in (";", ","):
        parts, depth, quoted = [""], 0, False
        for character in text:
            quoted ^= character == '"'
            depth += 0 if quoted else (character == "(") - (character == ")")
            if character == separator and not depth and not quoted:
                parts.append("")
            else:
                parts[-1] += character
        if len(parts) > 1:
            break
    return [part.strip() for part in parts]


def parse_quantity(cell: Any, habits: Habits) -> float | str | None:
    if isinstance(cell, bool):
        return cell
    if isinstance(cell, int) and abs(cell) > sys.float_info.max:
        raise CellError("the number has over 300 digits; correct it")
    if isinstance(cell, int | float):
        return float(cell)
    text = as_text(cell)
    if not text or text in habits.parameters:
        return text or None
    if text.casefold() in ("true", "false"):
        return text.casefold() == "true"
    if text in ("-", "–", "—") or text.casefold() in ("n/a", "na"):
        return None
    text = re.sub(r"^once (?=(?:in|per|every) )", "1 ", text, flags=re.I)
    number = habits.number(text)
    if number is None and (parts := number_and_unit(text)) and (amount := habits.number(parts[0])) is not None:
        as_read = read_amount(text)
        return text if as_read and float(as_read.number) == amount else number_text(amount) + parts[1]
    text = with_plain_powers(text) if re.match("[0-9]", text) else text
    if number is None and habits.marks == {","} and re.search(r"(?<![\w.])[0-9]+,[0-9]", re.sub('"[^"]*"', "", text)):
        cure = "in an expression, write decimals with a point and put a space after a comma between arguments"
        raise CellError(f"'{text}' is ambiguous, as other numbers have a decimal comma; {cure}")
    return text.removeprefix("=") if number is None else number


def _as_span(text: str) -> str:
    """In a column of times: "monthly", and fractions such as "1 1/2 years", which elsewhere would be rates."""
    period = re.fullmatch(r"(?:([0-9]+)[- ])?(\w+)", text.strip())
    if period and period[2].casefold() in _PERIODS:
        return f"{period[1] or 1} {_PERIODS[period[2].casefold()]}{'s' * (period[1] not in (None, '1'))}"
    parted = re.fullmatch(
        r"(?:([0-9]{1,4}) )?([1-3])/([2-4]) ([^\W\d]+)",
        re.sub("(?<=[0-9]) ?(?=[½¼¾])", " ", text.strip()).translate(_FRACTIONS),
    )
    return f"{int(parted[1] or 0) + int(parted[2]) / int(parted[3]):.12g} {parted[4]}" if parted else text


def parse_flag(cell: Any) -> bool | None:
    text = as_text(cell).casefold()
    if text and text not in _TRUE | _FALSE:
        raise CellError(f"'{as_text(cell)}' is neither true nor false; enter yes or no")
    return text in _TRUE if text else None


def parse_choice(column: Column, cell: Any) -> str:
    """An unknown choice is kept, for validation to name."""
    text = as_text(cell)
    if text in column.choices:
        return text
    key = squeezed(text)
    if column.key == "distribution" and key in ("", "none", "point", "pointvalue", "fixed", "constant", "na"):
        return ""
    return next((choice for choice in column.choices if key == squeezed(choice) or _CHOICES.get(key) == choice), text)


def _parse_items(column: Column, items: tuple[Any, ...], habits: Habits) -> tuple[Any, ...]:
    """A list that a program gives as a list, so that no name in it needs quotes."""
    if column.kind == "factors":
        return tuple(parse_quantity(item, habits) for item in items)
    if column.kind not in ("inputs", "names"):
        raise CellError(f"{column.title} is a list; give it one value")
    names = tuple(filter(None, map(as_text, items)))
    if column.kind == "names":
        return names
    negations = (re.fullmatch(r"not\s+(.+)", name, re.I | re.S) for name in names)
    return tuple(
        Ref(negated[1], True) if negated and folded(name) not in habits.nodes else Ref(name)
        for name, negated in zip(names, negations, strict=True)
    )


def parse_cell(column: Column, cell: Any, habits: Habits) -> Any:
    if isinstance(cell, Unreadable):
        raise CellError(cell.reason)
    kind = column.kind
    if isinstance(cell, tuple):
        return _parse_items(column, cell, habits)
    if kind == "text":
        return cell if column.key == "description" and isinstance(cell, str) else as_text(cell)
    if kind == "choice":
        return parse_choice(column, cell)
    if kind == "flag":
        return parse_flag(cell)
    if kind == "inputs":
        return tuple(parse_list(as_text(cell), habits.nodes))
    if kind == "names":
        return tuple(f"not {r.name}" if r.negated else r.name for r in parse_list(as_text(cell), habits.nodes))
    if kind == "factors":
        parts = split_factors(cell.strip(), habits) if isinstance(cell, str) else [cell]
        return tuple(parse_quantity(part, habits) for part in parts) if as_text(cell) else ()
    if column.key == "rrw" and as_text(cell).casefold() in ("inf", "infinity", "infinite", "∞"):
        return math.inf
    cell = _as_span(cell) if column.unit and isinstance(cell, str) and cell.strip() not in habits.parameters else cell
    value = parse_quantity(cell, habits if kind == "quantity" else replace(habits, parameters=()))
    if kind == "quantity" or value is None:
        return value
    if kind == "amount" and isinstance(value, str):
        amount, powers = read_amount(value), powers_allowed("", column)
        if amount and amount.unit.power in powers:
            return value
        raise CellError(
            f"{column.title} is '{as_text(cell)}'; enter {' or '.join(EXAMPLES[power] for power in powers[::-1])}"
        )
    if not isinstance(value, float):
        raise CellError(f"{column.title} is '{as_text(cell)}'; enter a plain number")
    if kind == "integer" and not value.is_integer():
        raise CellError(f"{column.title} is {value:g}; enter a whole number")
    return int(value) if kind == "integer" else value


def cell_text(column: Column, content: Any) -> str:
    """Text that `parse_cell` reads back as the same content, whatever the file's habits."""
    if isinstance(content, tuple):
        if column.kind == "factors":
            return "; ".join(cell_text(column, item) for item in content)
        return ", ".join(list_items(content))
    if isinstance(content, bool):
        return str(content).lower()
    if isinstance(content, float):
        return number_text(content)
    return "" if content is None else str(content)
