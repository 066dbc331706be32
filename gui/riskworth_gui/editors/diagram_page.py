"""The page around either diagram: its commands, the tree shown, search, and the numbers on its nodes."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from itertools import chain
from operator import attrgetter
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QStackedWidget, QToolBar, QToolButton

from riskworth._analysis import MEASURES, levels, node_values, own_probabilities
from riskworth._model import ModelError, choose_top, sequences_of
from riskworth._runtime import Job

from ..document.analyses import POINT
from ..document.context import Context
from ..widgets.controls import action, label
from ..widgets.fields import Choice
from ..widgets.layouts import boxed, column, row
from ..widgets.page import Page
from ..widgets.pictures import Picture
from ..widgets.result_table import search_field
from .commands import Commands
from .common_cause import group_selection
from .logic_view import LogicView
from .outline import SEQUENCE
from .typing_in import EVENT_KINDS

Keys = QKeySequence.StandardKey
COLOURS = {"": "Plain", "p": "Probability", **{key: about.title for key, about in MEASURES.items()}}
MOST_ROOTS = 2000
_MOST_TO_WEIGH = 3000  # gates among which the largest top is looked for on the window's thread


class _Menu(QMenu):
    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self.setFocus()  # or its letters would be taken for the diagram's one-key shortcuts


class DiagramPage(Page):
    hint = ""

    def __init__(self, context: Context, view: LogicView) -> None:
        super().__init__(context)
        self.view, self.commands = view, Commands(context, view)
        self.roots, self.colour = (
            Choice(hint="The tree to show", width=13),
            Choice(COLOURS, "The measure that colours the nodes", 9),
        )
        self.search, self.footer = search_field("Find"), label(self.hint, "muted", size=0.92, wrap=True)
        self.bar, self.menu = QToolBar(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextOnly), _Menu("", self)
        self.bar.setStyleSheet("QToolBar { border: 0; padding: 0; spacing: 0; }")
        self.footer.setObjectName("hint")
        self.named: dict[str, QAction] = {}
        self.add_commands()
        self._add_common_commands()
        invitation, self.starts = self.start()
        invitation.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.empty = boxed(column(None, invitation, row(None, *self.starts, None), None, spacing=16, margin=60), "card")
        self.body = QStackedWidget()
        self.body.addWidget(view)
        self.body.addWidget(self.empty)
        heading = row("Show", self.roots, "Colour", self.colour, None, self.search)
        self.setLayout(column(heading, self.bar, (self.body, 1), self.footer, spacing=4, margin=10))
        view.setAccessibleName(self.title)
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        view.customContextMenuRequested.connect(lambda point: self.menu.popup(view.mapToGlobal(point)))
        view.rebuilt.connect(self._rebuilt)
        self.roots.picked.connect(view.show_root)
        self.colour.picked.connect(self._find_values)
        self.search.returnPressed.connect(self._find_next)
        self.document.opened.connect(self._opened)
        self.document.changed.connect(self._changed)
        self.analyses.changed.connect(lambda key: self._find_values() if key == POINT else None)
        self._asked: object = None

    def add_commands(self) -> None:
        raise NotImplementedError

    def start(self) -> tuple[Any, list[Any]]:
        """What an empty diagram says, and its buttons."""
        raise NotImplementedError

    def command(
        self, text: str, run: Callable[[], object], *keys: Any, tool: str = "", menu: QMenu | None = None
    ) -> None:
        made = self.named[text] = action(self.view, text, run, *keys, local=True)
        made.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        made.setShortcutVisibleInContextMenu(True)
        (menu or self.menu).addAction(made)
        if tool:
            made.setIconText(tool)
            self.bar.addAction(made)

    def submenu(self, title: str, key: str = "") -> QMenu:
        menu = _Menu(title + f"\t{key}" * bool(key), self)
        self.menu.addMenu(menu)
        tool = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        tool.setText(f"{title} ▾")
        tool.setStyleSheet("QToolButton::menu-indicator { image: none; }")
        tool.setMenu(menu)
        self.bar.addWidget(tool)
        if key:
            opener = action(
                self.view, title, lambda: menu.popup(tool.mapToGlobal(tool.rect().bottomLeft())), key, local=True
            )
            opener.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        return menu

    def add_event_types(self, menu: QMenu) -> None:
        menu.addSeparator()
        for kind, meaning in EVENT_KINDS.items():
            self.command(f"Event, {kind}: {meaning}", partial(self.commands.retype, kind), menu=menu)

    def _add_common_commands(self) -> None:
        commands, view = self.commands, self.view
        self.command("Reuse an event or gate…", commands.reuse, "R", tool="Reuse")
        self.command("Make a CCF group…", lambda: group_selection(self, self.context), "C", tool="CCF")
        self.command("Make a standby group", commands.make_standby, "Y", tool="Standby")
        self.command("Delete", commands.delete, "Del", "Backspace", tool="Delete")
        self.menu.addSeparator()
        edit = self.submenu("Edit")
        self.command("Rename", commands.rename, "F2", menu=edit)
        self.command("Set value or K", commands.set_value, "V", "Return", menu=edit)
        self.command("Describe", commands.describe, "D", menu=edit)
        self.command("Negate input", commands.negate, "N", menu=edit)
        edit.addSeparator()
        self.command("Cut", partial(commands.copy, cut=True), Keys.Cut, menu=edit)
        self.command("Copy", commands.copy, Keys.Copy, menu=edit)
        self.command("Paste", commands.paste, Keys.Paste, menu=edit)
        self.command(
            "Select all events",
            lambda: view.choose([i for i in view.items if i.state == "leaf"], False),
            Keys.SelectAll,
            menu=edit,
        )
        self.command("Analyse this as the top", self._make_top, menu=edit)
        look = self.submenu("View")
        self.command("Collapse or expand", lambda: view.fold(commands.here), "Space", menu=look)
        self.command("Expand all below", lambda: view.fold_all(False), "*", menu=look)
        self.command("Collapse all below", lambda: view.fold_all(True), "/", menu=look)
        self.command("Show from here", self._show_from_here, "H", menu=look)
        self.command(
            "Go to the parent",
            lambda: view.choose([commands.here.up] if commands.here and commands.here.up else view.chosen),
            "U",
            menu=look,
        )
        look.addSeparator()
        self.command("Zoom in", lambda: view.zoom_by(1.25), "+", "=", "Ctrl++", menu=look)
        self.command("Zoom out", lambda: view.zoom_by(0.8), "-", "Ctrl+-", menu=look)
        self.command("Fit", view.fit, "F", "Ctrl+0", menu=look, tool="Fit")

    def take_focus(self) -> None:
        (self.view if self.view.root else self.starts[0]).setFocus()

    def _make_top(self) -> None:
        if self.commands.here:
            self.document.set_settings("Set top", top=self.commands.here.label or self.commands.here.name)

    def _show_from_here(self) -> None:
        if self.commands.here and self.commands.here.state != "leaf":
            self.view.show_root(self.commands.here.label or self.commands.here.name)

    def _opened(self) -> None:
        self.view.root, self.view.values, self.view.chosen = "", {}, []

    def _changed(self) -> None:
        view, renamed = self.view, self.document.renamed
        view.root, view.closed = (
            renamed.get(view.root, view.root),
            view.closed | {renamed[n] for n in renamed if n in view.closed},
        )
        self.touch()

    def _tops(self) -> list[str]:
        model = self.document.model
        nodes = [*model.gate, *model.block]
        used = set(map(attrgetter("name"), chain.from_iterable(map(model.inputs.__getitem__, nodes))))
        return [name for name in nodes if name and name not in used] or nodes[:1]

    def _can_show(self, root: str) -> bool:
        """A fault tree can start at a sequence or an end state too, once there is some logic to draw beneath it."""
        model = self.document.model
        above_logic = not self.view.as_blocks and (model.gates or model.blocks) and sequences_of(model, root)
        return root in model.gate or root in model.block or bool(root and above_logic)

    def _analysed(self) -> str:
        """Empty if it would take too long to find out before the analysis has."""
        model = self.document.model
        if outcome := self.analyses.current():
            return outcome.summary["top"]
        try:
            return choose_top(model)[0] if model.settings.top or len(model.inputs) <= _MOST_TO_WEIGH else ""
        except ModelError:
            return ""

    def refresh(self) -> None:
        model, view = self.document.model, self.view
        if not self._can_show(view.root):
            tops, top = self._tops(), self._analysed()
            needed = [
                ref.name for sequence in model.sequences for ref in sequence.conditions if ref.name in model.inputs
            ]
            busiest = max(needed or tops, key=lambda name: len(model.inputs[name]), default="")
            view.show_root(top if self._can_show(top) else busiest)
        elif view.model is not model:
            view.follow_model()
        self.body.setCurrentWidget(view if view.root else self.empty)
        for widget in (self.bar, self.footer):
            widget.setVisible(bool(view.root))
        view.update()

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self._find_values()
        chosen = self.document.chosen()[:1]
        if (sequences := self.document.chosen("sequences")) and self._can_show(sequences[0]):
            self.view.show_root(sequences[0])
        elif (
            chosen
            and self.document.model.is_node(chosen[0])
            and not (self.view.current and self.view.current.name == chosen[0])
        ):
            self.commands.show(chosen[0])

    def _rebuilt(self) -> None:
        ends = filter(self._can_show, self.document.model.sequences_to)
        tops = list(dict.fromkeys([*ends, *self._tops()]))[:MOST_ROOTS]
        self.roots.offer(
            tops if self.view.root in tops or not self.view.root else [self.view.root, *tops], self.view.root
        )
        self.body.setCurrentWidget(self.view if self.view.root else self.empty)
        self._find_values()

    def _find_next(self) -> None:
        model, wanted = self.document.model, self.search.text().strip().casefold()
        rows: tuple[Any, ...] = (*model.gates, *model.blocks, *model.events)
        matches = [
            row.name
            for row in rows
            if wanted and (wanted in row.name.casefold() or wanted in row.description.casefold())
        ]
        matches.sort(key=lambda name: name.casefold() != wanted)
        if not matches:
            self.context.say.emit(f"Nothing is called or described '{self.search.text().strip()}'.")
            return
        current = self.document.chosen()[:1]
        position = (matches.index(current[0]) + 1) % len(matches) if current and current[0] in matches else 0
        self.commands.show(matches[position])
        self.search.setFocus()
        self.context.say.emit(
            f"{matches[position]}: match {position + 1:,} of {len(matches):,}. Enter goes to the next."
        )

    def _find_values(self) -> None:
        """Events have theirs in the point result. Gates and blocks are solved on demand, for those that are shown."""
        outcome, view, model, key = self.analyses.current(), self.view, self.document.model, self.colour.key
        if not self.isVisible() or view.model is not model:
            return
        if outcome is None or not view.items:
            if not self.analyses.state(POINT).running:
                self._asked = None
                self._show_values({}, "")
            return
        names = tuple({item.slot.name: None for item in view.items if item.state != "leaf" and item.slot})
        measure, summary = key if key in MEASURES else "", outcome.summary
        if self._asked != (asked := (id(outcome), names, key, view.root)):
            self._asked = asked
            table, sequences = outcome.tables["importance"], outcome.tables["sequences"]
            values = table.known(measure) if measure else np.full(len(table), np.nan)
            pairs = zip(own_probabilities(table).tolist(), values.tolist(), strict=True)
            events = dict(zip(table["name"], pairs, strict=True))
            for name, frequency in zip(
                sequences["name"], sequences.known("frequency") if sequences else (), strict=True
            ):
                events[SEQUENCE + name] = float(frequency), math.nan
            if summary["top"] in (*names, view.root) and summary["method"] == "exact":
                events[summary["top"]] = summary["risk"], math.nan
            events |= {name: (float(state), math.nan) for name, state in view.held.items()}
            self._show_values(events, key)
            flag_set = view.flag_set

            def work(job: Job) -> dict[str, tuple[float, float]]:
                gates = node_values(model, summary, names, measure, job, flag_set) if names else {}
                return events | {
                    name: gate_values for name, gate_values in gates.items() if not math.isnan(gate_values[0])
                }

            self.context.jobs.start(
                f"values of {self.title}", "", work, lambda solved: self._show_values(solved, key), quiet=True
            )

    def _show_values(self, values: dict[str, tuple[float, float]], key: str) -> None:
        view = self.view
        view.values, view.measure = (
            values,
            {"birnbaum": "B", "fv": "FV", "raw": "RAW", "rrw": "RRW", "dw": "DW"}.get(key, "=" * (key in MEASURES)),
        )
        shown = {i.name: values[i.name][key != "p"] for i in (view.items if key else ()) if i.name in values}
        shown = {name: value for name, value in shown.items() if not math.isnan(value)}
        level = levels(np.array(list(shown.values())))
        view.shades = dict(zip(shown, ((level / max(level.max(initial=1), 1)) ** 2).tolist(), strict=True))
        flags = f"Values are those under the flag set {view.flag_set}. " * bool(view.flag_set)
        colours = f"The deeper the colour, the higher the node ranks by {COLOURS[key]}."
        if not flags and any(path.flag_set for path in sequences_of(view.model, view.root)):
            flags = "Gates have their values without flag sets; show one sequence to see them under its own. "
        self.footer.setText(flags + (colours if key else self.hint))
        view.update()

    def picture(self) -> Picture | None:
        return self.view.picture() if self.view.items else None
