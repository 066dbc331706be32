"""Turns what is typed or pasted into cells of the model, by the rules that files are read by."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QLocale

from riskworth._files import CellError, Habits, expand_vote, parse_cell, parse_flag
from riskworth._model import ALL_SHEETS, RATE, Column, ModelData, ModelError, amount_in, edits

VALUE_TITLES = {
    "probability": "Probability", "rate": "Rate (1/h)", "repairable": "Rate (1/h)", "tested": "Rate (1/h)",
    "standby": "Rate (1/h)", "weibull": "Scale (h)", "frequency": "Frequency", "house": "True or false",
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
        for (index, key), text in texts.items():
            by_row.setdefault(index, {})[key] = parse_cell(about.column[key], text, habits)
        for index, row_cells in by_row.items():
            old, key = rows[index] if index < len(rows) else about.blank, "type"
            if "type" in row_cells and sheet in ("gates", "blocks"):
                listed = "inputs" if sheet == "gates" else "members"
                fields = {listed: getattr(old, listed)} | row_cells
                expand_vote(about, fields)
                row_cells |= {k: fields[k] for k in ("type", "k") if k in fields}
            if sheet == "events" and "type" not in row_cells and old.type == "probability":
                is_rate = (amount := amount_in(model, row_cells.get("value"))) and amount.unit.power == RATE
                if is_rate or (row_cells.get("mtbf") is not None and old.value is None):
                    row_cells["type"] = "rate"
            if (
                sheet == "events"
                and row_cells.get("type", old.type) == "house"
                and isinstance(row_cells.get("value"), str)
            ):
                row_cells["value"] = (
                    parse_flag(row_cells["value"]) if row_cells["value"] not in model.parameter else row_cells["value"]
                )
    except CellError as error:
        where = f"row {index + 1}, {about.column[key].title}: " if len(texts) > 1 else ""
        raise ModelError(f"{where}{error}") from None
    return edits.set_cells(
        model, sheet, {(index, key): c for index, row_cells in by_row.items() for key, c in row_cells.items()}
    )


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
