"""Finds units in the words around a number: a column's title, a line of text, or a cell's number format."""

from __future__ import annotations

import re
from functools import lru_cache

from ..._model import read_unit

_NO_UNIT = re.compile(
    r"|1|-|–|mean|optional|fraction|none|n/?a|dimensionless|unitless|prob(?:ability)?|pfd|λ|τ|q|p|ef"
    r"|/ ?(?:freq(?:uency)?|rate|prob(?:ability)?)\.?"
)
_LIKE_A_UNIT = re.compile(
    r"(?:1|failures|events)? ?(?:/|per )[^,;]{1,20}|[x×]? ?(?:1e|e(?=[-−])|10\^)[-+−]?[0-9]+.{0,12}"
    r"|km|miles?|cycles?|starts?|operations?|revs?|m|ms",
    re.I,
)
_FORMAT_PARTS = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].|General|[eE][-+][0#]+|[0#?.,@]|(.)', re.I)


def bare(text: str) -> str:
    return re.sub(r"^[(\[](.*)[)\]]$", r"\1", text.strip(), flags=re.S).strip()


def says_no_unit(text: str) -> bool:
    return _NO_UNIT.fullmatch(bare(text).casefold()) is not None


def is_unit(text: str) -> bool:
    """Whether it is a unit, known or not."""
    return bool(read_unit(text) or _LIKE_A_UNIT.fullmatch(bare(text)))


def split_unit(title: str) -> tuple[str, str]:
    """Parts `Time (days)`, `Time in days`, `Time, days`, `Time_days`, `Rate per year` and `Value %`."""
    title = title.strip().replace("（", "(").replace("）", ")")
    if bracketed := re.fullmatch(r"(.+?)\s*[(\[](.*)[)\]]", title, re.S):
        stem, outer = split_unit(bracketed[1])
        return (stem, f"{outer} {bracketed[2]}") if outer else (bracketed[1], bracketed[2])
    for gap in re.finditer(r",\s*|\s+|_|(?=[/%×])", title[:80]):
        rest = title[gap.end() :].replace("_", " ")
        if gap.start() and (len(rest) > 1 or rest in ("%", "h")) and is_unit(rest):
            return title[: gap.start()], rest.removeprefix("in ")
    return title, ""


def unit_mentioned(text: str) -> str:
    """In a line such as "All rates in FIT": a unit other than the hour."""
    words = re.sub(r"[()\[\]:;]", " ", text[:300]).split()
    for start, word in enumerate(words):
        for end in range(min(start + 5, len(words)), start, -1):
            phrase = " ".join(words[start:end]).rstrip(".,")
            is_marked = word.casefold() in ("in", "per") or re.match(r"FIT|FPMH|1?/|[x×] ?1", word)
            if is_marked and len(phrase) > 2 and phrase.casefold() not in ("in a", "in an"):
                unit = read_unit(phrase)
                if unit and unit.size != 1:
                    return phrase.removeprefix("in ")
    return ""


@lru_cache(maxsize=1024)
def unit_in_format(number_format: str) -> tuple[str, bool]:
    """The words that a number format shows beside the number, and whether it shows a share as a percentage."""
    first = re.split(r';(?=(?:[^"]*"[^"]*")*[^"]*$)', number_format)[0]
    parts = _FORMAT_PARTS.findall(first)
    words = "".join(quoted or escaped or other.replace("%", "") for quoted, escaped, other in parts).strip()
    return words if re.search(r"[^\W\d]|[%‰]", words) or read_unit(words) else "", any(p[2] == "%" for p in parts)
