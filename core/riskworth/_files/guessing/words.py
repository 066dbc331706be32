"""What other people call columns, gates and kinds of event."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Any

from ..._model import EVENT_TYPES, GATE_TYPES, SHEETS
from ..workbook.cells import as_text, parse_choice, squeezed
from ..workbook.column_units import unit_stem
from ..workbook.grids import is_blank
from ..workbook.headers import heading
from ..workbook.typed_numbers import is_number
from ..workbook.unit_words import is_unit, split_unit

_TITLES = {
    "parent": "parent(gate|id|node|event|name|block)?|feeds(into)?|(input|output)to",
    "name": "node(id|name)?|(item|part|equipment|component|tag|device)(name|id|no|number)|eventcode",
    "item": "item|part|element|device|asset|failuremode|cause",
    "type": "(node|element|item|row)type|symbol|arrangement|configuration|structure|voting|architecture",
    "law": "(failure|reliability|probability|calc|calculation)?(law|model|modeltype)|calc(ulation)?type|fdt",
    "start": "from(node|id)?|source(node|id)?",
    "end": "to(node|id)?|target(node|id)?",
    "cut": "(minimal|min)?cutsets?|mcs|events|(event|be)[0-9]+",
    "set": "(minimal|min)?(cutset|mcs|cs|set|cut)(no|nr|number|id|num)",
    "number": "no|nr|num|number|outline|wbs|index|rank",
    "quantity": "qty|quantity|(qty|quantity|number|no)(off|fitted|used|required|per(unit|system|assembly))|pcs",
    "level": "level|depth|indent",
    "probability": "prob|probability|p|q|unavailability|(failure|event|be)prob(ability)?"
    "|probabilityoffailure|pfd(avg)?|unreliability",
    "rate": "(λ|lambda)(du?|p|b|total)?|(dangerous(undetected)?|du)?(failure|hazard"
    "|fail)rate(λ(du?)?)?|rate|fr|fits?|fpmh",
    "frequency": "freq|(event|initiator|initiating|initiatingevent|ie)?frequency|demandrate",
    "value": "(law)?(argument|arg|param|parameter)(value|1)?|(probability|prob)(or)?(rate|frequency|freq)|data",
    "reliability": "r|rt|reliability|availability|successprobability",
    "test_interval": "ti|pti|t1|τ|(proof)?test(interval|period)|inspectioninterval",
    "repair_time": "mrt|mdt|(mean)?(repair|down|restoration)time",
}  # fmt: skip
_PLAIN = re.compile(
    r"|be|b|e|ue|(basic|primary|undeveloped|intermediate|top|conditional|conditioning|enabling|dormant)?(event|node)?"
    r"|leaf|component|block|condition|diamond|gate|topgate|transfer(in|out|gate)?|none|na"
)
_ORDERED = re.compile(
    r"(pand|priority(and|or)?|por|seq(uence)?(enforcing|and)?|sequentialand|(cold|warm|hot)?spare|[cwh]sp|fdep)(gate)?"
)
_SYMBOLS = {"*": "and", "&": "and", "∧": "and", "+": "or", "|": "or", "∨": "or", "≥1": "or"}
_GATE_WORDS = {
    "series": "or", "serial": "or", "parallel": "and", "inhibit": "and", "inh": "and", "exclusiveor": "xor",
    "koutofn": "k-out-of-n", "koon": "k-out-of-n", "kofn": "k-out-of-n", "moon": "k-out-of-n", "moutofn": "k-out-of-n",
}  # fmt: skip
_EVENT_WORDS = {
    "exp": "rate", "constantrate": "rate", "nonrepairable": "rate", "missiontime": "rate", "initiating": "frequency",
    "fixedprobability": "probability", "constantprobability": "probability", "ondemand": "probability",
    "periodicallytested": "tested", "prooftested": "tested",
}  # fmt: skip
VOTE = re.compile(r"([0-9]{1,6}) ?(/|oo|of|out of|-out-of-|-of-) ?([0-9]{1,6})(?:[ _-]?(?:gate|vote|voting))?", re.I)
BLOCK_WORDS = ("series", "serial", "parallel")


def is_ordered(text: str) -> bool:
    return _ORDERED.fullmatch(squeezed(text)) is not None


@lru_cache(maxsize=4096)
def gate_type(text: str) -> str:
    """The type that the text names, or empty. A vote such as 2/3, or a gate of ordered events, is its own text."""
    if len(text) > 30:
        return ""
    if VOTE.fullmatch(text) or is_ordered(text):
        return text
    word = re.sub(r"^gate[ _:-]+|[ _-]?(gate|block)$", "", text, flags=re.I)
    kind = _SYMBOLS.get(text) or _GATE_WORDS.get(squeezed(word)) or parse_choice(SHEETS["gates"].column["type"], word)
    return kind if kind in (*GATE_TYPES, "k-out-of-n") else ""


def is_plain(text: str) -> bool:
    """Whether a Type says only that the row is a gate or an event."""
    return not gate_type(text) and _PLAIN.fullmatch(squeezed(text)) is not None


def event_type(text: str) -> str:
    kind = _EVENT_WORDS.get(squeezed(text)) or parse_choice(SHEETS["events"].column["type"], text)
    return kind if kind in EVENT_TYPES and not is_plain(text) else ""


@lru_cache(maxsize=4096)
def column_word(title: str) -> str:
    """What a header cell names."""
    if len(title) > 80:
        return ""
    if title.strip() == "#" or re.fullmatch(r"(cut ?set|mcs) ?#", title, re.I):
        return "number" if title.strip() == "#" else "set"
    for text in dict.fromkeys(map(squeezed, (split_unit(title)[0], title))):
        if word := next((word for word, pattern in _TITLES.items() if re.fullmatch(pattern, text)), ""):
            return word
    known = next(filter(None, (heading(SHEETS[key], title) for key in ("events", "gates", "blocks", "measures"))), None)
    if known:
        return "inputs" if known.column.key == "members" else known.column.key
    return "unit" if unit_stem(title) is not None else ""


def is_header(cells: list[Any]) -> bool:
    if not all(isinstance(cell, str) or is_blank(cell) for cell in cells):
        return False
    texts = [as_text(cell) for cell in cells if not is_blank(cell)]
    if any(is_number(text) or gate_type(text) for text in texts):
        return False
    if all(is_unit(text) or unit_stem(text) == "" for text in texts):
        return False
    known = [
        word for text in texts if (word := column_word(text)) and (len(text) > 1 or word in ("number", "rate", "k"))
    ]
    short = [word for text in texts if len(text) == 1 and (word := column_word(text))]
    return len(known) > 1 or known == ["cut"] or (bool(short) and bool({"name", "item"} & set(known)))
