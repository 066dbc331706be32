"""Units as people write them, and numbers that have one. The base units are the hour and its reciprocal."""

from __future__ import annotations

import re
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

TIME, PLAIN, RATE = 1, 0, -1
"""The power of time in a unit."""

EXAMPLES = {
    TIME: "a time, such as 8 h, 3 days or 2 years",
    PLAIN: "a plain number",
    RATE: "a rate, such as 2e-6/h, 50 FIT or 0.1 per year",
}
_HOURS = {
    "second": (Fraction(1, 3600), "s sec secs seconds"),
    "minute": (Fraction(1, 60), "min mins minutes minuten"),
    "hour": (Fraction(1), "h hr hrs hours std stunde stunden heure heures hora horas fh"),
    "day": (Fraction(24), "d days tag tage jour jours día días"),
    "week": (Fraction(168), "w wk wks weeks woche wochen semaine semaines"),
    "month": (Fraction(730), "mo mos mon mth mths months monat monate mois mes meses"),
    "year": (Fraction(8760), "y a yr yrs years annum an ans année jahr jahre jahren año años ry ryr rxyr rcry rcyr"),
}
_SPELLINGS = {spelling: size for name, (size, others) in _HOURS.items() for spelling in (name, *others.split())}
_NAMED_RATES = {
    "fit": Fraction(1, 10**9), "fits": Fraction(1, 10**9), "fpbh": Fraction(1, 10**9), "fpmh": Fraction(1, 10**6),
    "pmh": Fraction(1, 10**6), "pa": Fraction(1, 8760), "fpy": Fraction(1, 8760), "fph": Fraction(1),
    "annually": Fraction(1, 8760), "yearly": Fraction(1, 8760), "monthly": Fraction(1, 730),
    "weekly": Fraction(1, 168), "daily": Fraction(1, 24),
}  # fmt: skip
_SHARES = {"%": Fraction(1, 100), "percent": Fraction(1, 100), "‰": Fraction(1, 1000), "ppm": Fraction(1, 10**6)}
_MULTIPLES = {"thousand": 10**3, "k": 10**3, "million": 10**6, "mio": 10**6, "billion": 10**9}
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_NARROWED = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_POWER = r"(?:1(?:\.0+)?)?e([-+]?[0-9]{1,2})|10(?:\^|\*\*)\(?([-+]?[0-9]{1,2})\)?|10(-[0-9]{1,2})"
_COUNTED = r"(?:failures?|fails?|faults?|events?|occurrences?|occ|times|f|1)"
_KIND_OF_TIME = r"(?:operating|operational|calendar|running|reactor|device|component|plant|critical|flight|service|op)"
_AMOUNT = re.compile(
    r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?)(?![0-9.,]|[eE][-+]?[0-9])\s*(\S.*)", re.S
)


class Unit(NamedTuple):
    text: str
    power: int
    size: Fraction  # in base units

    @property
    def is_factor(self) -> bool:
        """Such as % or ×1e-6: it scales a number, and says nothing of what that measures."""
        return self.power == PLAIN and "dem" not in self.text.casefold()

    @property
    def name(self) -> str:
        """As results give it."""
        for word, (hours, _) in _HOURS.items():
            if self.power and self.size == hours**self.power:
                return f"{word}s" if self.power == TIME else f"per {word}"
        return self.text

    def inverse(self) -> Unit:
        return Unit(f"per {self.text}", -self.power, 1 / self.size)


PER_YEAR = Unit("per year", RATE, Fraction(1, 8760))


class Amount(NamedTuple):
    number: str
    unit: Unit

    def times(self, scale: Fraction = Fraction(1)) -> float:
        """In base units, then scaled, with one rounding."""
        exact = Fraction(self.number) * self.unit.size * scale
        return float(exact) if abs(exact) < 1e308 else float("inf")


def with_plain_powers(text: str) -> str:
    """10⁻⁶ as 10^-6, and full-width signs as the usual ones."""
    text = text.translate(_NARROWED)
    return re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda run: "^" + run[0].translate(_RAISED), text).replace("−", "-")


def _take_power(text: str) -> tuple[Fraction, str]:
    power = re.match(rf"(?:{_POWER})(?![0-9.])", text)
    return (
        (Fraction(10) ** int(power[power.lastindex or 0]), text[power.end() :].strip())
        if power
        else (Fraction(1), text)
    )


def _take_count(text: str) -> tuple[Fraction, str]:
    """A leading 1000, 1,000,000, 10^6 or million."""
    count, text = _take_power(text)
    if digits := re.match(r"[1-9][0-9]{0,2}(?:[, ][0-9]{3})+(?![0-9])|[1-9][0-9]*", text):
        count, text = count * int(re.sub("[, ]", "", digits[0])), text[digits.end() :].strip()
    if word := re.match(rf"({'|'.join(_MULTIPLES)})", text):
        count, text = count * _MULTIPLES[word[1]], text[word.end() :].strip(". ")
    return count, text


def _hours(text: str) -> Fraction | None:
    return _SPELLINGS.get(re.sub(rf"^(?:{_KIND_OF_TIME}[. -]*)+|\(s\)$| of operation$|\.$", "", text))


def _denominator(text: str) -> tuple[int, Fraction] | None:
    count, text = _take_count(text.strip("() "))
    if 102 < count < 110:  # 10⁶ as it comes out of a PDF
        return None
    if re.fullmatch(r"dem(?:ands?|\.)?", text):
        return PLAIN, 1 / count
    hours = None if text == "d" else _hours(text)  # per day to some, and per demand to others
    return (RATE, 1 / (count * hours)) if hours else None


def _power_and_size(text: str) -> tuple[int, Fraction] | None:
    if text.replace(".", "") in _NAMED_RATES:
        return RATE, _NAMED_RATES[text.replace(".", "")]
    if per := re.fullmatch(rf"{_COUNTED}? ?(?:/|per\b|pro\b|par\b|every\b)(.+)|{_COUNTED}? ?in ([0-9].+)", text):
        return _denominator(per[1] or per[2])
    if reciprocal := re.fullmatch(r"(.+?) ?\^?\(?-1\)?", text):
        return _denominator(reciprocal[1])
    count, text = (Fraction(1), text) if text[0].isdigit() else _take_count(text)
    return (TIME, count * hours) if (hours := _hours(text)) else None


@lru_cache(maxsize=4096)
def read_unit(written: str) -> Unit | None:
    """None where it is not known."""
    text = " ".join(with_plain_powers(written).replace("–", "-").split())
    text = re.sub(r"\bM ?(h|hrs?|hours)\b", r"million \1", text).casefold()
    text = re.sub(r"^[(\[](.*)[)\]]$", r"\1", text).strip()
    if odds := re.fullmatch(r"in ([1-9][0-9, ]*|a million)", text):
        count, rest = _take_count(odds[1].removeprefix("a "))
        return None if rest else Unit(written, PLAIN, 1 / count)
    factor, rest = _take_power(re.sub(r"^(?:in (?![0-9]))?(?:[x×*·] ?(?=[0-9e]))?", "", text))
    if factor == 1 and re.match(r"[x×] ?10(?:[0, ]*0)(?![0-9^])", text):
        factor, rest = _take_count(rest)
    if share := next((share for share in _SHARES if rest.startswith(share)), None):
        factor, rest = factor * _SHARES[share], rest.removeprefix(share).strip()
    if not rest:
        return Unit(written, PLAIN, factor) if factor != 1 else None
    meaning = _power_and_size(re.sub(r"^[×*·] ?", "", rest)) if len(rest) < 60 else None
    return Unit(written, meaning[0], factor * meaning[1]) if meaning else None


def split_amount(text: str) -> tuple[str, str] | None:
    """A leading number, and whatever follows it."""
    parts = _AMOUNT.fullmatch(text)
    return (parts[1], parts[2]) if parts else None


@lru_cache(maxsize=200_000)
def read_amount(text: str) -> Amount | None:
    number, written = split_amount(text) or ("", "")
    unit = read_unit(written) if written else None
    is_arithmetic = unit and unit.is_factor and not re.fullmatch("ppm|‰|percent|in .*", written, re.I)
    return Amount(number, unit) if unit and not is_arithmetic else None


def in_base_units(content: float | str) -> float:
    """Of a setting or an option, which is a number or an amount."""
    if not isinstance(content, str):
        return content
    amount = read_amount(content)
    return amount.times() if amount else float("nan")


def unknown_unit(written: str) -> str:
    if re.search(r"(/|per) ?d\.?$", written.strip("()[] "), re.I):
        return f"the unit '{written}' may mean per day or per demand; write it out"
    if re.search(r"\b10[3-9] |10e[0-9]", written, re.I):
        return f"the unit '{written}' is not known; if it has a power of ten, write that as 10^6 or 1e6"
    return f"the unit '{written}' is not known; use a time (h, days, months, years), a rate per one of those, or FIT"
