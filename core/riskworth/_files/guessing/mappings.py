"""What a table can be, and what each of its columns can then hold."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ..._model import SHEETS, Column

_EVENTS, _GATES = SHEETS["events"].column, SHEETS["gates"].column
VALUE_KEYS = ("value", "probability", "rate", "frequency")
"""Each is an event's Value. All but the first also say what it measures."""
MANY = ("inputs", "unit")
"""The keys that several columns may have."""


def _texts(**titles: str) -> dict[str, Column]:
    return {key: Column(key, title, "text", "") for key, title in titles.items()}


_DATA = {
    **{key: replace(_EVENTS["value"], title=key.capitalize()) for key in VALUE_KEYS},
    **_texts(unit="Unit", law="Law"),
    **{key: column for key, column in _EVENTS.items() if key not in ("name", "type", "value")},
}
ROLES: dict[str, tuple[str, dict[str, Column]]] = {
    "nodes": ("Gates or events, one a row", {
        **_texts(name="Name", type="Type"), "inputs": _GATES["inputs"],
        "parent": Column("parent", "Parent", "names", "The gate or gates that this row is an input of"),
        **_texts(outline="Outline number", level="Level"), "k": _GATES["k"], **_DATA,
        "quantity": Column("quantity", "Quantity", "integer", "How many of this part there are"),
    }),
    "edges": ("Gate and input, one pair a row", {
        **_texts(gate="Gate"), "inputs": Column("inputs", "Input", "inputs", ""),
    }),
    "flow": ("Block diagram: from and to", _texts(start="From", end="To")),
    "cutsets": ("Cut sets, one a row", {"inputs": Column("inputs", "Events", "inputs", "")}),
    "cutrows": ("Cut sets, one event a row", {**_texts(set="Cut set number", name="Event"), **_DATA}),
    "measures": ("Importance measures of another program", SHEETS["measures"].column),
    "parameters": ("Parameters", SHEETS["parameters"].column | _texts(unit="Unit")),
    "ours": ("A sheet of RiskWorth's workbook", {}),
    "skip": ("Leave this table out", {}),
}  # fmt: skip


@dataclass(frozen=True)
class ColumnMapping:
    role: str
    header: int  # the number of the header row, or 0 for none
    columns: tuple[str, ...]  # a key of the role's columns for each of the table's, or "" to leave it out
    spaces: bool = False  # whether spaces part the names in a list
