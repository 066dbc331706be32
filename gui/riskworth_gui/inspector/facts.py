"""The point results of whatever is selected."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from riskworth._analysis.columns import about
from riskworth._analysis.result import Outcome
from riskworth._analysis.text import cell

from ..document import NODES
from ..widgets import label, tip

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
    "sequences": ("sequences", ("given_initiator", "frequency")),
    "end_states": ("end_states", ("frequency", "frequency_at_least")),
}

Fact = tuple[str, str, str]
"""Title, value and meaning."""


def facts_of(outcome: Outcome | None, kind: str, name: str) -> list[Fact]:
    if outcome is None or kind not in SHOWN:
        return []
    title, keys = SHOWN[kind]
    table = outcome.tables[title]
    rows = np.flatnonzero(table["name"] == name)
    columns = {key: about(key, title) for key in keys}
    return [(c.title, cell(table[key][row], c.style), c.meaning) for row in rows[:1] for key, c in columns.items()]


class Facts(QWidget):
    def __init__(self, heading: str) -> None:
        super().__init__()
        self.grid = QGridLayout(self)
        self.grid.setContentsMargins(0, 4, 0, 0)
        self.grid.setVerticalSpacing(3)
        self.grid.addWidget(label(heading, bold=True), 0, 0, 1, 2)
        self.lines: list[tuple[QLabel, QLabel]] = []
        self.shown: dict[str, str] = {}

    def show_facts(self, facts: list[Fact]) -> None:
        self.shown = {title: value for title, value, _ in facts}
        while len(self.lines) < len(facts):
            self.lines.append((label("", "muted"), label()))
            self.grid.addWidget(self.lines[-1][0], len(self.lines), 0)
            self.grid.addWidget(self.lines[-1][1], len(self.lines), 1, Qt.AlignmentFlag.AlignRight)
        for at, line in enumerate(self.lines):
            for part, widget in enumerate(line):
                widget.setVisible(at < len(facts))
                if at < len(facts):
                    widget.setText(facts[at][part])
                    widget.setToolTip(tip(facts[at][2]))
        self.setVisible(bool(facts))
