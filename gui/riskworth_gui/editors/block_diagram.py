"""The block diagram editor."""

from __future__ import annotations

from functools import partial
from typing import Any

from riskworth._model import BLOCK_TYPES

from ..document.context import Context
from ..widgets.controls import button, label
from .block_diagram_view import BlockDiagramView
from .diagram_page import DiagramPage


class BlockDiagramPage(DiagramPage):
    title = "Block diagram"
    hint = (
        "S adds in series, P in parallel. V sets the value. In a network, drag from a blue "
        "junction to another, or to free space."
    )

    def __init__(self, context: Context) -> None:
        view = BlockDiagramView(context.document)
        super().__init__(context, view)
        view.linked.connect(self.commands.link)

    def add_commands(self) -> None:
        commands = self.commands
        self.command("Add in series", partial(commands.add, "probability", "series"), "S", tool="+ Series")
        self.command("Add in parallel", partial(commands.add, "probability", "parallel"), "P", tool="+ Parallel")
        self.command("Wrap as k-out-of-n", partial(commands.wrap, "k-out-of-n"), "K", tool="k of n")
        more = self.submenu("Network")
        self.command("Insert a bridge", partial(commands.add, "bridge", "series"), "B", menu=more)
        self.command("Insert a network", partial(commands.add, "network", "series"), "W", menu=more)
        self.command("Add a link…", commands.link_by_name, "L", menu=more)
        self.command("Change a link's direction", commands.turn, "O", menu=more)
        self.bar.addSeparator()
        types = self.submenu("Type", "T")
        for kind in BLOCK_TYPES:
            self.command(f"&{kind.capitalize()}", partial(commands.retype, kind), menu=types)
        self.add_event_types(types)

    def start(self) -> tuple[Any, list[Any]]:
        text = "A block diagram works while a path of working blocks leads from left to right."
        return label(text, "muted", size=1.1, wrap=True), [
            button("Start with one block", partial(self.commands.add, "probability"), primary=True),
            button("A bridge", partial(self.commands.add, "bridge")),
            button("A network", partial(self.commands.add, "network")),
        ]
