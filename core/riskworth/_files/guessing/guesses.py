"""Guesses what each table is, and what each of its columns holds."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from itertools import islice

from ..workbook.cells import as_text, text_at
from ..workbook.grids import is_blank
from ..workbook.headers import sheet_for
from ..workbook.typed_numbers import is_amount, is_number
from .mappings import MANY, ROLES, VALUE_KEYS, ColumnMapping
from .parts_lists import are_quantities
from .source_tables import SourceTable, says_total
from .words import column_word, event_type, gate_type, is_header, is_plain

OUTLINE = re.compile(r"[0-9]+(?:\.[0-9]+)*\.?")
_SEPARATORS = re.compile(r"[,;*&]")


def _share(texts: list[str], test: Callable[[str], object]) -> float:
    return sum(map(bool, map(test, texts))) / len(texts) if texts else 0.0


def _is_outline(texts: list[str]) -> bool:
    """Numbers such as 1.2, each of whose parents is there too."""
    known = {text.rstrip(".").removesuffix(".0") for text in texts}
    nested = [text for text in known if "." in text]
    has_parents = _share(nested, lambda text: text.rpartition(".")[0] in known) > 0.8
    return _share(texts, OUTLINE.fullmatch) > 0.9 and has_parents and not any(text.startswith("0.0") for text in texts)


def _by_content(source: SourceTable) -> tuple[str, list[str]]:
    """For a table with no header."""
    columns = [source.column(position, 0) for position in range(source.width)]
    numeric = [_share(texts, is_amount) > 0.9 for texts in columns]
    outlined = bool(columns) and _is_outline(columns[0])
    first = next(
        (p for p, texts in enumerate(columns) if p >= outlined and texts and _share(texts, is_number) < 0.5), 0
    )
    typed = next((p for p, texts in enumerate(columns) if p > first and any(map(gate_type, texts))), None)
    if typed is not None:
        before = ["outline" * (outlined and not position) for position in range(first)]
        rest = ["value" if numeric[p] else "inputs" * (not outlined) for p in range(typed + 1, len(columns))]
        return "nodes", [*before, "name", *["description"] * (typed - first - 1), "type", *rest]
    names = columns[first]
    is_list = len(set(names)) == len(names) and not any(map(_SEPARATORS.search, names))
    if sum(map(bool, columns)) in (2, 3) and any(numeric[first + 1 :]) and is_list:
        keys = ["value" if numeric[p] else "description" for p in range(first + 1, len(columns))]
        return "nodes", [*[""] * first, "name", *keys]
    return "cutsets", ["" if is_numeric else "inputs" for is_numeric in numeric]


class _Titled:
    """A table with a header. `keys` starts as what the titles say, and is put right by what the columns hold."""

    def __init__(self, source: SourceTable, header: int) -> None:
        self.source, self.header = source, header
        self.titles = [*source.rows[header], *[None] * (source.width - len(source.rows[header]))]
        self.keys = [column_word(as_text(title)) for title in self.titles]

    def column(self, position: int) -> list[str]:
        return self.source.column(position, self.header)

    def having(self, *keys: str) -> list[int]:
        return [position for key in keys for position, chosen in enumerate(self.keys) if chosen == key]

    def rename(self, **new: str) -> None:
        self.keys = [new.get(key, key) for key in self.keys]

    def as_cut_sets_down_rows(self) -> bool:
        """A set's number stands on its first row alone, or is repeated on each."""
        texts = {p: self.source.texts(p, self.header) for p in self.having("set", "cut", "number", "name", "item")}
        for place in self.having("set", "cut", "number"):
            numbers = list(filter(None, texts[place]))
            event = next((p for p in self.having("name", "item", "cut") if p != place and any(texts[p])), None)
            is_number_of_set = _share(numbers, re.compile(r"\D{0,8}[0-9]+").fullmatch) > 0.6
            if event is None or not is_number_of_set or len(set(numbers)) == len(texts[place]):
                continue
            rows = zip(texts[place], ["", *texts[place]], texts[event], strict=False)
            further = [row for row, (now, before, name) in enumerate(rows) if name and now in ("", before)]
            if not further or any(map(_SEPARATORS.search, texts[event])):
                continue
            self.keys[place], self.keys[event] = "set", "name"
            for position in self.having(*VALUE_KEYS):  # a set's own value is on its first row alone
                cells = self.source.texts(position, self.header)
                if not any(cells[row] for row in further) or (position < event and self.having(*VALUE_KEYS)[1:]):
                    self.keys[position] = ""
            return True
        return False

    def as_nodes(self) -> None:
        self.rename(cut="inputs", start="source", exposure="exposure" if self.having("failures", "time") else "time")
        for position in self.having("number", "level", "name", "item", ""):
            texts = self.column(position)
            numbers = [text.split()[0] for text in texts] if self.keys[position] else texts  # as in "1.2 Pump fails"
            if _is_outline(numbers) and not self.having("outline", "parent", "inputs"):
                self.keys[position] = "outline"
            elif self.keys[position] != "level" and _share(texts, gate_type) > 0.6 and any(len(t) > 1 for t in texts):
                self.keys[position] = "type"
        for position in self.having("distribution"):
            if any(event_type(text) in ("rate", "weibull", "repairable", "tested") for text in self.column(position)):
                self.keys[position] = "law"
        if not any(event_type(text) == "standby" for p in self.having("type", "law") for text in self.column(p)):
            self.rename(installed="", needed="")  # in a parts list these are dates or stock
        for position in self.having("quantity"):
            rows = (cells for number, cells in self.source.rows.items() if number > self.header)
            texts = [text for cells in rows if (text := text_at(cells, position)) and not says_total(cells)]
            self.keys[position] = "quantity" * are_quantities(texts)
        for position in self.having("level"):
            is_depth = _share(self.column(position), str.isdecimal) > 0.9 and not self.having(
                "outline", "parent", "inputs"
            )
            self.keys[position] = "level" * is_depth
        types = sorted(
            self.having("type", "law"), key=lambda p: (not any(map(gate_type, self.column(p))), self.keys[p] != "type")
        )
        for place, position in enumerate(
            types if len(types) < 3 else [p for p in types if not all(map(is_plain, self.column(p)))]
        ):
            self.keys[position] = ("type", "law", "")[min(place, 2)]
        if len(types) > 2:
            self.keys = [
                "" if p in types and all(map(is_plain, self.column(p))) else key for p, key in enumerate(self.keys)
            ]
        if not self.having("name") and (namers := self.having("item", "component", "description", "number")):
            self.keys[namers[0]] = "name"
        self.rename(item="description" * (not self.having("description")))

    def role(self, gates: set[str]) -> str:
        keys, sheet = set(self.keys), sheet_for(self.source.grid.title)
        if {"start", "end"} <= keys:
            if not gates:
                return "flow"
            above = max(("start", "end"), key=lambda key: _share(self.column(self.keys.index(key)), gates.__contains__))
            self.rename(**{"start": "inputs", "end": "inputs", above: "gate"})
            return "edges"
        if {"raw", "fv", "rrw", "birnbaum"} & keys:
            self.rename(probability="value", item="name")
            return "measures"
        is_numbered_list = not gates and "number" in keys and keys <= {"number", "name", "description", "", *VALUE_KEYS}
        if is_numbered_list and self.as_cut_sets_down_rows():
            return "cutrows"
        if {"cut", "set"} & keys and "type" not in keys:
            if self.as_cut_sets_down_rows():
                return "cutrows"
            listing = [p for p in self.having("cut", "inputs") if _share(self.column(p), is_number) < 0.9]
            if (
                listing[1:]
                and self.titles[listing[0]]
                and _share(self.column(listing[0]), re.compile(r"(?i:m?cs)\W?[0-9]+").fullmatch) > 0.9
            ):
                del listing[0]
            self.keys = ["inputs" * (p in listing) for p in range(len(self.keys))]
            return "cutsets"
        if "name" not in keys and {"parent", "inputs"} <= keys and not keys & {"type", *VALUE_KEYS}:
            self.rename(parent="gate")
            return "edges"
        if sheet and sheet.key == "parameters":
            self.keys[0] = "name" if "name" not in keys else self.keys[0]
            self.rename(start="source", **dict.fromkeys(VALUE_KEYS, "value"))
            return "parameters"
        if "name" not in keys and {"parent", "inputs"} <= keys:
            self.rename(inputs="name")
        self.as_nodes()
        return "nodes"

    def without_repeats(self) -> list[str]:
        keys: list[str] = []
        for title, key in zip(self.titles, self.keys, strict=True):
            if not key and keys[-1:] == ["inputs"] and is_blank(title):
                key = "inputs"
            elif key not in MANY and key in keys:
                key = "description" * (key == "name" and "description" not in (*keys, *self.keys))
            keys.append(key)
        return keys


def _gate_names(sources: list[SourceTable]) -> Iterator[str]:
    """Whatever stands shortly before a gate's type."""
    for row in (row for source in sources for row in source.rows.values()):
        for position, cell in enumerate(row):
            if isinstance(cell, str) and gate_type(cell.strip()):
                yield from map(as_text, row[max(position - 3, 0) : position])


def guess_all(sources: list[SourceTable]) -> list[ColumnMapping]:
    gates, guesses = set(_gate_names(sources)), []
    for source in sources:
        header = next((number for number, cells in islice(source.rows.items(), 30) if is_header(cells)), 0)
        if source.is_ours:
            role, keys, header = "ours", [""] * source.width, 0
        elif header:
            table = _Titled(source, header)
            role, keys = table.role(gates), table.without_repeats()
        else:
            role, keys = _by_content(source)
            is_prose = len(sources) > 1 and role == "cutsets" and gates
            role = "skip" if is_prose else role
            keys = [key if key in MANY or key not in keys[:position] else "" for position, key in enumerate(keys)]
        guesses.append((role, header, tuple(key if key in ROLES[role][1] else "" for key in keys)))
    names = {
        text.casefold()
        for source, (_, header, keys) in zip(sources, guesses, strict=True)
        for position, key in enumerate(keys)
        if key in ("name", "gate")
        for text in source.column(position, header, None)
    }
    return [
        ColumnMapping(*guess, _has_spaced_lists(source, *guess, names))
        for source, guess in zip(sources, guesses, strict=True)
    ]


def _has_spaced_lists(source: SourceTable, role: str, header: int, keys: tuple[str, ...], names: set[str]) -> bool:
    lists = [text for position, key in enumerate(keys) if key == "inputs" for text in source.column(position, header)]
    lists = [text for text in lists if not is_amount(text)]
    if any(map(_SEPARATORS.search, lists)) or (keys.count("inputs") > 1 and (header or role == "cutsets")):
        return False
    lists = [re.sub(r"^not\s+", "", text.casefold()) for text in lists]
    return any(" " in text and text not in names for text in lists) and not any(
        " " in name for name in names & {*lists}
    )
