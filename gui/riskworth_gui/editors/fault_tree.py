"""The fault tree editor."""

from __future__ import annotations

from functools import partial
from typing import Any

from ..document.context import Context
from ..widgets.controls import button, label
from .diagram_page import DiagramPage
from .fault_tree_view import FaultTreeView

GATES = {
    "or": "&OR",
    "and": "&AND",
    "atleast": "&Vote (at least K)",
    "xor": "&XOR",
    "not": "&NOT",
    "nand": "NAN&D",
    "nor": "NO&R",
}


class FaultTreePage(DiagramPage):
    title = "Fault tree"
    hint = (
        "E adds an event, A or O a gate. F2 renames, V sets the value, Space folds. Drag a "
        "node to move it; Ctrl+wheel zooms."
    )

    def __init__(self, context: Context) -> None:
        super().__init__(context, FaultTreeView(context.document))

    def add_commands(self) -> None:
        add = self.commands.add
        self.command("Add an event", partial(add, "probability"), "E", "Insert", tool="+ Event")
        self.command("Add an AND gate", partial(add, "and"), "A", tool="+ AND")
        self.command("Add an OR gate", partial(add, "or"), "O", tool="+ OR")
        self.command("Add a vote gate", partial(add, "atleast"), "K", tool="+ Vote")
        self.command("Put a gate above", partial(self.commands.wrap, "or"), "W")
        self.command("Start another tree", partial(add, "or", alone=True))
        self.bar.addSeparator()
        types = self.submenu("Type", "T")
        for kind, text in GATES.items():
            self.command(f"{text} gate", partial(self.commands.retype, kind), menu=types)
        self.add_event_types(types)

    def start(self) -> tuple[Any, list[Any]]:
        text = "Start with the top event: the failure that you want to understand. What makes it happen?"
        return label(text, "muted", size=1.1, wrap=True), [
            button("Any one cause (OR)", partial(self.commands.add, "or"), primary=True),
            button("All causes together (AND)", partial(self.commands.add, "and")),
            button("K of several (vote)", partial(self.commands.add, "atleast")),
        ]
