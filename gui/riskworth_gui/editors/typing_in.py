"""Turns what is typed or pasted into cells of the model, by the rules that files are read by."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from PySide6.QtCore import QLocale

from riskworth._files import CellError, Habits, cell_text, expand_vote, parse_cell, parse_flag
from riskworth._model import (
    ALL_SHEETS,
    RATE,
    RATE_TYPES,
    Column,
    ModelData,
    ModelError,
    Sheet,
    amount_in,
    edits,
    has_data,
    neighbours,
    risk_unit,
    unit_of,
)

from ..document.document import Document

_VALUE_TITLES = {
    "probability": "Failure probability", **dict.fromkeys(RATE_TYPES, "Failure rate"), "weibull": "Scale",
    "frequency": "Frequency", "house": "True or false",
}  # fmt: skip
EVENT_KINDS = {
    "probability": "a fixed chance of failure",
    "rate": "fails at a rate, with no repair",
    "repairable": "a failure is seen and repaired",
    "tested": "a failure is hidden until a proof test",
    "weibull": "wears out",
    "standby": "has spares that wait",
    "markov": "has states of its own",
    "frequency": "an initiating event",
    "house": "a switch, true or false",
}
"""What each Type of event is for."""
_SHORT_INTERVAL = 60  # hours; a bare Test interval up to this may have been meant in days, months or years
_REFERRING = ("initiator", "network", "target", "top", "a", "b", "event", "member")
_VOTE = re.compile(r"[0-9]+ ?(oo|/) ?[0-9]+", re.IGNORECASE)
_MOST_NOTES = 2
MOST_COMPARED = 12  # rows whose units a title is checked against

Texts = Mapping[tuple[int, str], str]
"""By row index and column key."""


class Typed(NamedTuple):
    model: ModelData
    notes: list[str]  # what was taken for granted


def bare_unit(model: ModelData, sheet: str, index: int, key: str) -> str:
    """The unit in which a bare number typed into this cell is read; empty if it has none."""
    about, row = ALL_SHEETS[sheet], neighbours.row_to_edit(model, sheet, index)
    if sheet == "events" and index >= len(model.events):
        row = replace(row, **neighbours.cells_like_neighbour(model, index, in_logic=False))
    if lender := neighbours.unit_lender(model, sheet, index, key, row):
        return re.sub("^/ ?", "per ", lender.amount.unit.text)
    kind = row.type if sheet == "events" else ""
    if kind == "frequency" and key == "value":
        return unit.name if (unit := risk_unit(model)) else ""
    if key == "rate" or (key == "value" and kind in RATE_TYPES):
        return "per h"
    is_time = (key == "value" and kind == "weibull") or (key == "exposure" and kind not in ("", "frequency"))
    return "h" if is_time else about.column[key].unit


def cell_title(model: ModelData, sheet: str, index: int, key: str) -> str:
    """What a field for this cell is called, with the unit of a bare number."""
    row = neighbours.row_to_edit(model, sheet, index)
    title = ALL_SHEETS[sheet].column[key].title
    if key == "k":
        return "K must fail" if sheet == "gates" else "K must work"
    if sheet == "events" and key == "value":
        title = _VALUE_TITLES.get(row.type, title)
    content = getattr(row, key)
    is_formula = isinstance(content, str) and not amount_in(model, content) and unit_of(model, content)
    unit = "" if is_formula and content not in model.parameter else bare_unit(model, sheet, index, key)
    return f"{title} ({unit})" if unit else title


def shared_title(model: ModelData, sheet: str, indexes: Sequence[int], key: str) -> str:
    """Of a field for this cell of several rows. Where theirs differ, it is the column's."""
    titles = {cell_title(model, sheet, index, key) for index in indexes[:MOST_COMPARED]}
    return titles.pop() if len(titles) == 1 else ALL_SHEETS[sheet].column[key].title


def _vote_as_k(about: Sheet, old: Any, cells: dict[str, Any], vote: str) -> None:
    listed = "inputs" if about.key == "gates" else "members"
    fields = {listed: getattr(old, listed)} | cells | {"type": vote}
    expand_vote(about, fields)
    cells |= {key: fields[key] for key in ("type", "k") if key in fields}


def _implied_type(model: ModelData, old: Any, cells: dict[str, Any], value_text: str) -> str:
    """What the unit of a first Value, or an MTBF, says of the Type."""
    amount, kind = amount_in(model, cells.get("value")), cells.get("type", old.type)
    if kind == "probability":
        is_rate = amount and amount.unit.power == RATE
        return "rate" if is_rate or (cells.get("mtbf") is not None and old.value is None) else kind
    is_share = value_text.strip().endswith("%") or (amount and not amount.unit.power and not amount.unit.is_factor)
    is_first = kind not in ("house", "markov") and not has_data(old)
    return "probability" if is_first and (is_share or cells.get("reliability") is not None) else kind


def _type_with_times(kind: str, cells: dict[str, Any]) -> str:
    """A rate that is given a Test interval or a Repair time takes the Type that uses it."""
    if kind in ("rate", "repairable") and cells.get("test_interval") is not None:
        return "tested"
    return "repairable" if kind == "rate" and cells.get("repair_time") is not None else kind


def _complete_event(model: ModelData, index: int, cells: dict[str, Any], value_text: str, as_written: bool) -> str:
    """Gives the Type that came from a neighbour, if one did."""
    is_new = index >= len(model.events)
    old, lent = neighbours.row_to_edit(model, "events", index), ""
    if "type" not in cells:
        like = neighbours.cells_like_neighbour(model, index, in_logic=False) if is_new and not as_written else {}
        kind = _implied_type(model, old, like | cells, value_text)
        if kind == like.get("type"):
            cells |= {key: content for key, content in like.items() if cells.get(key) is None}
            lent = kind if kind != old.type else ""
        elif kind != old.type:
            cells["type"] = kind
        if (kind := _type_with_times(cells.get("type", old.type), cells)) != cells.get("type", old.type):
            cells["type"], lent = kind, ""
    if cells.get("type", old.type) == "house" and isinstance(cells.get("value"), str):
        cells["value"] = cells["value"] if cells["value"] in model.parameter else parse_flag(cells["value"])
    return lent


def _give_units(model: ModelData, about: Sheet, index: int, cells: dict[str, Any], keys: list[str]) -> list[str]:
    """To the bare numbers among these cells. Gives a note for each that is not by the hour."""
    row, notes = neighbours.row_to_edit(model, about.key, index), []
    bare = [key for key in keys if type(cells[key]) is float and cells[key]]
    row = replace(row, **{key: content for key, content in cells.items() if key not in bare}) if bare else row
    for key in (key for key in bare if cells[key] != getattr(row, key)):
        if lender := neighbours.unit_lender(model, about.key, index, key, row):
            number = cell_text(about.column[key], cells[key])
            cells[key] = lender.with_unit(number)
            if lender.amount.unit.size != 1:
                source = f"of {lender.name}" if lender.name else "that was there"
                notes.append(f"{number} was read as {cells[key]}, in the unit {source}.")
        elif key == "test_interval" and cells[key] <= _SHORT_INTERVAL:
            notes.append(f"The Test interval is {cells[key]:g} h. For another unit, type it, as in 1 year.")
    return notes


def _require_one_unit(model: ModelData, sheet: str, texts: Texts, contents: Mapping[tuple[int, str], Any]) -> None:
    """One number that is typed into several rows must mean the same in all."""
    sizes: dict[tuple[str, str], Fraction] = {}
    for (index, key), text in texts.items():
        content = contents.get((index, key))
        amount = amount_in(model, content)
        if index < len(model.sheet(sheet)) and (amount or (type(content) is float and content)):
            size = amount.unit.size if amount else Fraction(1)
            if sizes.setdefault((key, text), size) != size:
                raise ModelError(f"these rows have different units; type {text.strip()} with the one that you mean")


def type_in(model: ModelData, sheet: str, texts: Texts, as_written: bool = False) -> Typed:
    """All the cells or none: one that cannot be read refuses the whole edit, naming its place. A new event takes its
    neighbour's Type, and a bare number the unit that `bare_unit` names, unless the cells are to be `as_written`."""
    about, rows = ALL_SHEETS[sheet], model.sheet(sheet)
    lists = any(about.column[key].kind in ("inputs", "names") for _, key in texts)
    nodes = {name.casefold() for name in edits.names_beside(model, "events")} if lists else set()
    habits = Habits(set(), model.parameter, nodes)
    habits.learn(
        text for (_, key), text in texts.items() if about.column[key].kind in ("quantity", "number", "factors")
    )
    if not habits.marks and QLocale.system().decimalPoint() == ",":
        habits.marks = {",", "."}  # so that 1.000 is asked about
    by_row: dict[int, dict[str, Any]] = {}
    notes: list[str] = []
    try:
        for (index, key), text in texts.items():
            if key == "k" and _VOTE.fullmatch(text.strip()):
                key, text = "type", text.replace(" ", "").lower()
            by_row.setdefault(index, {})[key] = parse_cell(about.column[key], text, habits)
        for index, cells in by_row.items():
            key, typed = "type", [each for each in cells if not texts.get((index, each), "").strip().endswith("%")]
            if "type" in cells and sheet in ("gates", "blocks"):
                _vote_as_k(about, rows[index] if index < len(rows) else about.blank, cells, cells["type"])
            value_text = texts.get((index, "value"), "")
            if sheet == "events" and (lent := _complete_event(model, index, cells, value_text, as_written)):
                notes.append(f"A new row takes the Type {lent}, and its times, from the row before.")
            if not as_written:
                notes += _give_units(model, about, index, cells, [each for each in typed if each in cells])
    except CellError as error:
        where = f"row {index + 1}, {about.column[key].title}: " if len(texts) > 1 else ""
        raise ModelError(f"{where}{error}") from None
    notes = list(dict.fromkeys(notes))
    more = [f"The same goes for {len(notes) - _MOST_NOTES:,} more."] * (len(notes) > _MOST_NOTES)
    contents = {(index, key): content for index, cells in by_row.items() for key, content in cells.items()}
    _require_one_unit(model, sheet, texts, contents)
    return Typed(edits.set_cells(model, sheet, contents), notes[:_MOST_NOTES] + more)


def enter(document: Document, what: str, sheet: str, texts: Texts, as_written: bool = False) -> bool:
    """Types cells in as one undoable step."""
    notes: list[str] = []

    def change(model: ModelData) -> ModelData:
        typed = type_in(model, sheet, texts, as_written)
        notes.extend(typed.notes)
        return typed.model

    return document.edit(what, change, notes)


def names_one_thing(column: Column) -> bool:
    """Whether a word in this column must be one of the suggestions. Others take new names too."""
    return column.kind == "quantity" or column.key in _REFERRING


def suggestions(model: ModelData, sheet: str, key: str) -> list[str]:
    """What a cell is likely to hold."""
    if ALL_SHEETS[sheet].column[key].kind == "quantity":
        return list(model.parameter)
    events = list(model.event)
    if sheet in ("states", "transitions") and key != "description":
        markov = [event.name for event in model.events if event.type == "markov"]
        return markov if key == "event" else list(dict.fromkeys(r.state for r in model.states)) * (key != "state")
    return {
        "component": lambda: list(model.component),
        "system": lambda: list(model.system),
        "initiator": lambda: [event.name for event in model.events if event.type == "frequency"],
        "flag_set": lambda: list(model.flag_set),
        "end_state": lambda: list(model.sequences_to),
        "network": lambda: [block.name for block in model.blocks if block.type == "network"],
        "target": lambda: ["*", *model.system, *model.component, *model.parameter, *events],
        "choice": lambda: list(model.choice),
        "population": lambda: list(model.population),
        "scenario": lambda: list(model.scenario),
        "top": lambda: [*model.sequences_to, *model.sequence, *model.gate, *model.block],
        **dict.fromkeys(("a", "b"), lambda: [*model.parameter, *events]),
        **dict.fromkeys(
            ("event", "member", "members", "inputs", "given", "failed", "succeeded", "held_true", "held_false"),
            lambda: [*model.gate, *model.block, *events],
        ),
    }.get(key, list)()
