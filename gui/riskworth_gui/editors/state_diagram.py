"""The editor of a Markov event: its state diagram, with the two tables beneath."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QToolBar

from riskworth._files import cell_text
from riskworth._model import SHEETS, ModelData, chain_edits, edits, tree_edits

from ..document.context import Context
from ..widgets.controls import action, button, label
from ..widgets.fields import Choice
from ..widgets.layouts import boxed, column, row, split
from ..widgets.page import Page
from ..widgets.pictures import Picture
from .prompt import Prompt
from .sheet_view import SheetView
from .state_diagram_view import StateDiagramView
from .typing_in import cell_title, enter

_HINT = "Drag from a state to another, or to free space, to add a transition. Double-click a name or a rate to edit it."
_INVITATION = (
    "A Markov event has states of its own, such as working, degraded and failed, with rates between them. It is used "
    "in a tree or a diagram like any other event."
)


class StateDiagramPage(Page):
    title = "State diagram"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.view, self.events = StateDiagramView(), Choice(hint="The Markov event to show", width=14)
        self.prompt = Prompt(self.view)
        self.sheets = (
            SheetView(context, "states", ("state", "failed", "description")),
            SheetView(context, "transitions", ("start", "end", "rate")),
        )
        self.bar = QToolBar(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextOnly)
        self.bar.setStyleSheet("QToolBar { border: 0; padding: 0; spacing: 0; }")
        self.commands_by_text = {
            text: action(self.view, text, run, *keys, local=True)
            for text, run, *keys in (
                ("+ State", self._add_state, "S"), ("+ Transition", self._ask_for_end, "T"),
                ("Edit", self._edit, "F2", "Return", "V"), ("Failed or works", self._toggle, "X"),
                ("Start here", self._start_here, "H"), ("Delete", self._delete, "Del", "Backspace"),
                ("Fit", self.view.fit, "F"),
            )
        }  # fmt: skip
        for command in self.commands_by_text.values():
            command.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self.bar.addAction(command)
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.view.setAccessibleName(self.title)
        tables = split((self.sheets[0], 1), (self.sheets[1], 1))
        hint = label(_HINT, "muted", size=0.92, wrap=True)
        self.editor = boxed(column(self.bar, (split((self.view, 5), (tables, 2), vertical=True), 1), hint, spacing=4))
        self.make, invitation = button("", self._make, primary=True), label(_INVITATION, "muted", size=1.1, wrap=True)
        invitation.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.empty = boxed(column(None, invitation, row(None, self.make, None), None, spacing=16, margin=60), "card")
        self.body = QStackedWidget()
        self.body.addWidget(self.editor)
        self.body.addWidget(self.empty)
        self.chooser = boxed(row("Event", self.events))
        heading = row(self.chooser, None)
        self.setLayout(column(heading, (self.body, 1), spacing=4, margin=10))
        self.events.picked.connect(lambda name: self.document.select([name]))
        self.view.picked.connect(self._enable)
        self.view.activated.connect(self._edit)
        self.view.joined.connect(self._join)
        self.document.changed.connect(self.prompt.dismiss)
        self.document.changed.connect(self.touch)
        self.document.selected.connect(self.touch)

    def refresh(self) -> None:
        model, chosen = self.document.model, self.document.chosen()
        names = [event.name for event in model.events if event.type == "markov"]
        self.events.offer(names, next((name for name in chosen if name in names), None))
        name = self.events.key
        self.body.setCurrentWidget(self.editor if names else self.empty)
        self.chooser.setVisible(bool(names))
        unit = next((name for name in chosen if name in model.event), "")
        self.make.setText(f"Make {unit[:30].replace('&', '&&')} a Markov event" if unit else "Add a Markov event")
        self.view.show_event(model, name)
        for sheet in self.sheets:
            sheet.rows.keep, sheet.rows.defaults = (lambda each: each.event == name), {"event": name}
            sheet.refresh()
        self._enable()

    def _enable(self) -> None:
        for text in ("+ Transition", "Failed or works", "Start here"):
            self.commands_by_text[text].setEnabled(isinstance(self.view.chosen, str))
        for text in ("Edit", "Delete"):
            self.commands_by_text[text].setEnabled(self.view.chosen is not None)

    def take_focus(self) -> None:
        (self.view if self.events.key else self.make).setFocus()

    def picture(self) -> Picture | None:
        return self.view.picture() if self.view.boxes else None

    def _make(self) -> None:
        model = self.document.model
        name = next((name for name in self.document.chosen() if name in model.event), "")
        model, name = (model, name) if name else tree_edits.new_node(model, "rate")
        if self.document.edit("Make Markov event", lambda _: edits.set_fields(model, name, type="markov")):
            self.document.select([name])
            self.view.setFocus()

    def _cell(self, part: str | int) -> tuple[str, int, str]:
        if isinstance(part, int):
            return "transitions", part, "rate"
        return "states", self.document.model.states.index(self.view.states[part]), "state"

    def _edit(self, then: Callable[[], object] | None = None) -> None:
        """Opens a field over the chosen name or rate."""
        if (part := self.view.chosen) is None:
            return
        sheet, index, key = self._cell(part)

        def take(text: str, by_key: bool) -> None:
            if key == "state" and text != part and text in self.view.states:
                self.document.refused.emit(f"there is a state '{text}' already; choose another name")
            elif text and enter(self.document, f"Edit {key}", sheet, {(index, key): text}):
                self.view.choose(text if key == "state" else part)
                if then and by_key:
                    then()

        text = cell_text(SHEETS[sheet].column[key], getattr(self.document.model.sheet(sheet)[index], key))
        words = list(self.document.model.parameter) if key == "rate" else []
        self._ask(part, text, cell_title(self.document.model, sheet, index, key), take, words)

    def _ask(
        self, over: str | int, text: str, hint: str, take: Callable[[str, bool], object], words: list[str]
    ) -> None:
        self.view.bring_into_view(self.view.area_of(over))
        self.prompt.open(self.view.view.mapRect(self.view.area_of(over)), text, hint, take, words)

    def _add_state(self) -> None:
        model, name = chain_edits.add_state(self.document.model, self.events.key)
        self.document.edit("Add state", lambda _: model)
        self.view.choose(name)
        self._edit()

    def _join(self, start: str, end: str) -> None:
        event, model = self.events.key, self.document.model
        grown, target = (model, end) if end else chain_edits.add_state(model, event)

        def ask_for_rate() -> None:
            self.view.choose(len(model.transitions))
            self._edit()

        if not self.document.edit("Add transition", lambda _: chain_edits.add_transition(grown, event, start, target)):
            return
        if end:
            ask_for_rate()
        else:
            self.view.choose(target)
            self._edit(ask_for_rate)

    def _ask_for_end(self) -> None:
        start = str(self.view.chosen)
        others = [name for name in self.view.states if name != start]

        def take(text: str, _: bool) -> None:
            if end := next((name for name in others if name.casefold() == text.casefold()), ""):
                self._join(start, end)
            elif text:
                self.document.refused.emit(f"'{text}' is not another state of this event; add it first")

        self._ask(start, "", "To which state?", take, others)

    def _change(self, text: str, change: Callable[[ModelData, str, str], ModelData]) -> None:
        self.document.edit(text, lambda model: change(model, self.events.key, str(self.view.chosen)))

    def _toggle(self) -> None:
        state = str(self.view.chosen)
        cells = {(self._cell(state)[1], "failed"): None if self.view.states[state].failed else True}
        self.document.edit("Mark state", lambda model: edits.set_cells(model, "states", cells))

    def _start_here(self) -> None:
        self._change("Set first state", chain_edits.start_in)

    def _delete(self) -> None:
        if isinstance(part := self.view.chosen, int):
            self.view.choose(None)
            self.document.edit("Delete transition", lambda model: edits.delete_rows(model, "transitions", {part}))
        else:
            self._change("Delete state", chain_edits.delete_state)
