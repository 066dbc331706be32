"""Turns what is typed or pasted into cells of the model, by the rules that files are read by."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QLocale

from riskworth._files.cells import CellError, Habits, parse_cell, parse_flag
from riskworth._files.sheets_read import expand_vote
from riskworth._model import edits
from riskworth._model.model import ModelData
from riskworth._model.problems import ModelError
from riskworth._model.schema import ALL_SHEETS, Column

VALUE_TITLES = {
    "probability": "Probability", "rate": "Rate (1/h)", "repairable": "Rate (1/h)", "tested": "Rate (1/h)",
    "weibull": "Scale (h)", "frequency": "Frequency", "house": "True or false",
}  # fmt: skip
_REFERRING = ("initiator", "network", "target", "top", "a", "b", "event", "member")


def type_in(model: ModelData, sheet: str, texts: Mapping[tuple[int, str], str]) -> ModelData:
    """All the cells or none: one that cannot be read refuses the whole edit, naming its place."""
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
    try:
        for (at, key), text in texts.items():
            by_row.setdefault(at, {})[key] = parse_cell(about.column[key], text, habits)
        for at, own in by_row.items():
            old, key = rows[at] if at < len(rows) else about.blank, "type"
            if "type" in own and sheet in ("gates", "blocks"):
                listed = "inputs" if sheet == "gates" else "members"
                fields = {listed: getattr(old, listed)} | own
                expand_vote(about, fields)
                own |= {k: fields[k] for k in ("type", "k") if k in fields}
            if sheet == "events" and own.get("type", old.type) == "house" and isinstance(own.get("value"), str):
                own["value"] = parse_flag(own["value"]) if own["value"] not in model.parameter else own["value"]
    except CellError as error:
        where = f"row {at + 1}, {about.column[key].title}: " if len(texts) > 1 else ""
        raise ModelError(f"{where}{error}") from None
    return edits.set_cells(model, sheet, {(at, key): c for at, own in by_row.items() for key, c in own.items()})


def names_one_thing(column: Column) -> bool:
    """Whether a word in this column must be one of the suggestions. Others take new names too."""
    return column.kind == "quantity" or column.key in _REFERRING


def suggestions(model: ModelData, sheet: str, key: str) -> list[str]:
    """What a cell is likely to hold."""
    if ALL_SHEETS[sheet].column[key].kind == "quantity":
        return list(model.parameter)
    events = list(model.event)
    return {
        "component": lambda: list(model.component),
        "system": lambda: list(model.system),
        "initiator": lambda: [event.name for event in model.events if event.type == "frequency"],
        "end_state": lambda: list(model.sequences_to),
        "network": lambda: [block.name for block in model.blocks if block.type == "network"],
        "target": lambda: ["*", *model.system, *model.component, *model.parameter, *events],
        "scenario": lambda: list(model.scenario),
        "top": lambda: [*model.sequences_to, *model.sequence, *model.gate, *model.block],
        **dict.fromkeys(("a", "b"), lambda: [*model.parameter, *events]),
        **dict.fromkeys(
            ("event", "member", "members", "inputs", "given", "failed", "succeeded"),
            lambda: [*model.gate, *model.block, *events],
        ),
    }.get(key, list)()
