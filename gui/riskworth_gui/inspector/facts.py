"""The point results of whatever is selected."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from riskworth._analysis import Outcome, about, table_cell

from ..document.document import NODES
from ..widgets.controls import label, tip

_GROUP = ("fv", "raw", "raw_ccf", "significance", "risc", "single_points", "group_fv", "group_raw", "group_rrw")
SHOWN = {
    NODES: (
        "importance",
        (
            "p",
            "fv",
            "raw",
            "rrw",
            "birnbaum",
            "risk_if_failed",
            "risk_if_working",
            "dw",
            "significance",
            "single_point",
        ),
    ),
    "components": ("components", _GROUP),
    "systems": ("systems", _GROUP),
    "parameters": ("parameters", ("value", "elasticity", "events")),
    "sequences": ("sequences", ("given_initiator", "frequency", "share")),
    "end_states": ("end_states", ("frequency", "frequency_at_least")),
}

_SHORT = {
    "Birnbaum": "B", "Single point": "Single", "Single points": "Singles", "Category": "Class", "RAW of CCF": "CCF",
    "Group FV": "All FV", "Group RAW": "All RAW", "Group RRW": "All RRW", "Given initiator": "Given IE",
    "Frequency": "F", "Prior mean": "Prior", "95% limit": "Limit", "95% limit (rule of three)": "Rule of 3",
}  # fmt: skip

Fact = tuple[str, str, str]
"""Title, value and meaning."""


def facts_of(outcome: Outcome | None, kind: str, name: str) -> list[Fact]:
    if outcome is None or kind not in SHOWN:
        return []
    title, keys = SHOWN[kind]
    table = outcome.tables[title]
    rows = np.flatnonzero(table["name"] == name)
    if "p_mean" in table.columns and not np.isnan(table["p_mean"][rows]).all():  # which is what the diagram shows
        keys = tuple("p_mean" if key == "p" else key for key in keys)
    columns = {key: about(key, title) for key in keys}
    return [
        (c.title, table_cell(table, key, row, c.style), c.meaning) for row in rows[:1] for key, c in columns.items()
    ]


class Facts(QWidget):
    """Two facts a line, or one where they are ranges."""

    def __init__(self, heading: str) -> None:
        super().__init__()
        self.grid = QGridLayout(self)
        self.grid.setContentsMargins(0, 4, 0, 0)
        self.grid.setSpacing(3)
        self.grid.addWidget(label(heading, bold=True), 0, 0, 1, 5)
        self.grid.setColumnMinimumWidth(2, 4)
        self.lines: list[tuple[QLabel, QLabel]] = []
        self.shown: dict[str, str] = {}

    def show_facts(self, facts: list[Fact]) -> None:
        self.shown = {title: value for title, value, _ in facts}
        while len(self.lines) < len(facts):
            self.lines.append((label("", "muted", size=0.9), label(size=0.9)))
        across = 1 if any(" to " in value for _, value, _ in facts) else 2
        for index, pair in enumerate(self.lines):
            line, side = divmod(index, across)
            self.grid.addWidget(pair[0], line + 1, 3 * side)
            self.grid.addWidget(pair[1], line + 1, 3 * side + 1, Qt.AlignmentFlag.AlignRight)
            for part, widget in enumerate(pair):
                widget.setVisible(index < len(facts))
                if index < len(facts):
                    widget.setText(_SHORT.get(facts[index][0], facts[index][0]) if not part else facts[index][1])
                    widget.setToolTip(tip(f"{facts[index][0]}: {facts[index][2]}"))
        self.setVisible(bool(facts))
