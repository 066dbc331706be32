"""Finds units in the words around a number: a column's title, a line of text, or a cell's number format."""

from __future__ import annotations

import re
from functools import lru_cache

from ..._model import read_unit
from .cells import Formatted

_NO_UNIT = re.compile(
    r"|1|-|–|mean|optional|fraction|none|n/?a|dimensionless|unitless|prob(?:ability)?|pfd|λ|τ|q|p|ef"
    r"|/ ?(?:freq(?:uency)?|rate|prob(?:ability)?)\.?"
)
_LIKE_A_UNIT = re.compile(
    r"(?:1|failures|events)? ?(?:/|per )[^,;]{1,20}|[x×]? ?(?:1e|e(?=[-−])|10\^)[-+−]?[0-9]+.{0,12}"
    r"|km|miles?|cycles?|starts?|operations?|revs?|m|ms",
    re.I,
)
_MARKED = re.compile(r"^FIT|^FPMH|/|^[x×]1|(?i:^(?:years|yrs|months|weeks|days|minutes|annually|yearly)\b)")
_FORMAT_PARTS = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].|General|[eE][-+][0#]+|[0#?.,@]|(.)', re.I)


def bare(text: str) -> str:
    return re.sub(r"^[(\[](.*)[)\]]$", r"\1", text.strip(), flags=re.S).strip()


def says_no_unit(text: str) -> bool:
    return _NO_UNIT.fullmatch(bare(text).casefold()) is not None


def is_unit(text: str) -> bool:
    """Whether it is a unit, known or not."""
    return bool(read_unit(text) or _LIKE_A_UNIT.fullmatch(bare(text)))


def _rate_by_name(title: str) -> str:
    """The unit of a column whose name is one, such as FIT or Annual failure rate."""
    if annual := re.fullmatch(r"(?:afr|(?:annual|annuali[sz]ed|yearly) failure rate)\s*([(\[]?%[)\]]?)?", title, re.I):
        return "% per year" if annual[1] else "per year"
    named = re.fullmatch(r"(fits?|fpmh)(?: rate| value)?|failures ?((?:/|per ).+)", title, re.I)
    return named[1] or named[2] if named and read_unit(named[1] or named[2]) else ""


def split_unit(title: str) -> tuple[str, str]:
    """Parts `Time (days)`, `Time in days`, `Time, days`, `Time_days`, `Rate per year` and `Value %`."""
    title = title.strip().replace("（", "(").replace("）", ")")
    title = re.sub(r"(?<=[)\]])\s*(?:[*†‡]+|(?:@|at ).*)$", "", title)
    if rate := _rate_by_name(title):
        return "rate", rate
    if bracketed := re.fullmatch(r"(.+?)\s*[(\[](.*)[)\]]", title, re.S):
        stem, outer = split_unit(bracketed[1])
        return (stem, f"{outer} {bracketed[2]}") if outer else (bracketed[1], bracketed[2])
    for gap in re.finditer(r",\s*|\s+|_|(?=[/%×])", title[:80]):
        rest = title[gap.end() :].replace("_", " ")
        if gap.start() and (len(rest) > 1 or rest in ("%", "h") or gap[0].startswith(",")) and is_unit(rest):
            return title[: gap.start()], rest.removeprefix("in ")
    return title, ""


def unit_mentioned(text: str) -> str:
    """In a line such as "All rates in FIT": a unit other than the hour."""
    words = re.sub(r"[()\[\]:;]", " ", re.sub(r"(?i)\bannual\b", "annually", text[:300])).split()
    for start, word in enumerate(words):
        for end in range(min(start + 5, len(words)), start, -1):
            phrase = " ".join(words[start:end]).rstrip(".,")
            is_marked = word.casefold() in ("in", "per") or _MARKED.search(word)
            if is_marked and len(phrase) > 2 and phrase.casefold() not in ("in a", "in an"):
                unit = read_unit(phrase)
                if unit and unit.size != 1:
                    return phrase.removeprefix("in ")
    return ""


def as_shown_unit(words: str) -> str:
    """Of the words beside a number, leaves out a label or a remark, such as "λ =" or "(est.)"."""
    words = words.rpartition("=")[2].strip()
    is_remark = bare(words) != words or re.fullmatch(r"(?i:est|approx|ca|about|max|typ|k|M)\.?", words)
    return words if is_unit(words) or (re.search(r"[^\W\d]", words) and not is_remark) else ""


@lru_cache(maxsize=1024)
def _format_parts(number_format: str) -> tuple[str, bool, int]:
    first = re.split(r';(?=(?:[^"]*"[^"]*")*[^"]*$)', number_format)[0]
    first = re.sub(r"\[\$([^]-]+)[^]]*]", lambda sign: f'"{sign[1]}"' if read_unit(sign[1]) else "", first)
    parts = _FORMAT_PARTS.findall(first)
    words = as_shown_unit("".join(quoted or escaped or other.replace("%", "") for quoted, escaped, other in parts))
    commas = re.search(r"[0#?](,+)(?![0#?,])", re.sub(r'"[^"]*"', " ", first))
    return words, any(other == "%" for _, _, other in parts), len(commas[1]) if commas and words else 0


def shows_bare_number(number_format: str) -> bool:
    return not any(_format_parts(number_format))


def as_formatted(number: float, number_format: str) -> float:
    """With the words that its format shows. Where the format also counts in thousands, the words speak of that
    count."""
    words, is_percent, thousands = _format_parts(number_format)
    return Formatted.of(number / 1000**thousands, words, is_percent)
