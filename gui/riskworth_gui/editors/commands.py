"""What the user can do to the logic from either diagram. Each command is one undoable step."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import ClassVar

from PySide6.QtCore import QPoint, QRectF
from PySide6.QtWidgets import QMenu

from riskworth._files import cell_text, parse_list
from riskworth._model import (
    REQUIRED_COLUMN,
    SHEETS,
    Branch,
    ModelData,
    ModelError,
    Ref,
    Slot,
    chain_edits,
    copy_branch,
    edits,
    has_data,
    listing,
    matchers,
    neighbours,
    paste_branch,
    post_order,
    tree_edits,
)

from ..document.context import Context
from ..document.side_effects import stated
from .logic_view import LogicView
from .outline import Item
from .prompt import Prompt
from .typing_in import MOST_COMPARED, enter, shared_title

Making = Callable[[ModelData], tuple[ModelData, str]]
"""An edit that also gives the name of the node to select."""


def _likeness(model: ModelData, name: str) -> str:
    """For the prompt of an event that has no data yet: what it has taken from its neighbours, or what it can take."""
    event = model.event.get(name)
    if event is None or has_data(event) or name in model.group_of:
        return ""
    if event.type == "probability":
        return ", or a rate such as 50 FIT"
    keys = [key for key in ("test_interval", "repair_time", "shape") if getattr(event, key) is not None]
    columns = [SHEETS["events"].column[key] for key in keys]
    cells = [f", {column.title.lower()} {stated(column, getattr(event, column.key))}" for column in columns]
    return f"\nType {event.type}{''.join(cells)}".replace("{", "{{").replace("}", "}}")


def _refuse_sequences(target: Item | None) -> None:
    if target and (target.label or (target.state == "leaf" and target.up and target.up.label)):
        raise ModelError(
            "sequences are edited on the Event tree tab. Here, select a gate to add to, or right-click and choose "
            "Start another tree"
        )


class Commands:
    copied: ClassVar[Branch | None] = None  # shared by both diagrams, and kept when another model is opened

    def __init__(self, context: Context, view: LogicView) -> None:
        self.context, self.document, self.view = context, context.document, view
        self.prompt, self.drop_menu = Prompt(view), QMenu(view)
        self._cut: tuple[ModelData, list[Slot]] | None = None
        view.dropped.connect(self._offer_drop)
        view.activated.connect(self.rename)
        self.document.changed.connect(self.prompt.dismiss)
        self.document.changed.connect(self.drop_menu.close)

    @property
    def here(self) -> Item | None:
        """Where a command acts: on the current item, or else on the root."""
        item = self.view.current or next(iter(self.view.items), None)
        return item.up if item and not item.slot and not item.label else item

    def make(self, text: str, making: Making, ask: bool = False) -> None:
        made, before = [], self.document.model

        def change(model: ModelData) -> ModelData:
            model, name = making(model)
            made.append(name)
            return model

        if self.document.edit(text, change):
            self.view.closed.discard(made[0])
            users = (user for user, refs in self.document.model.inputs.items() if refs != before.inputs.get(user))
            gained = (
                user
                for user in users
                if self.document.model.children(user).count(made[0]) > before.children(user).count(made[0])
            )
            self.show(made[0], next(gained, None))
            if ask:
                self.rename(then_value=True)

    def show(self, name: str, under: str | None = None) -> None:
        """Select a node, moving to another tree or up this one if need be. `under` says which of its uses."""
        model, view = self.document.model, self.view
        view.setFocus()
        if not view.reveal(name, under or (self.here.name if self.here else None)):
            users = {child: parent for parent in (*model.gate, *model.block) for child in model.children(parent)}
            above = [
                node
                for node in post_order([name], lambda child: [users[child]] if child in users else [])
                if tree_edits.kind_of(model, node)
            ]
            for root in (above[0], *above[-1:]) if above else ():
                view.show_root(root)
                if view.reveal(name):
                    return
            self.document.select([name])

    def put(self, model: ModelData, refs: list[Ref], item: Item | None, way: str = "") -> ModelData:
        """Under the item if it is a gate, else beside it. A `way`, series or parallel, always puts beside it."""
        _refuse_sequences(item)
        if item is None or item.slot is None:
            return (
                model
                if tree_edits.kind_of(model, refs[0].name)
                else tree_edits.new_node(model, "series" if self.view.as_blocks else "or", refs)[0]
            )
        if way or (self.view.as_blocks and (item.state != "open" or item.kind in ("bridge", "network"))):
            if len(refs) > 1:
                model, name = tree_edits.new_node(model, way or "series", refs)
                refs = [Ref(name)]
            return tree_edits.beside(model, item.slot, way or "series", refs[0])
        if item.state != "leaf":
            self.view.closed.discard(item.name)
            return tree_edits.attach(model, item.name, refs)
        return tree_edits.attach(model, item.slot.parent, refs, item.slot.place + 1)

    def add(self, kind: str, way: str = "", alone: bool = False) -> None:
        item = None if alone else self.here

        def making(model: ModelData) -> tuple[ModelData, str]:
            grown, name = tree_edits.new_node(model, kind)
            return tree_edits.like_neighbours(model, self.put(grown, [Ref(name)], item, way)), name

        self.make("Add event" if kind in SHEETS["events"].column["type"].choices else f"Add {kind}", making, ask=True)

    def _ask(self, text: str, hint: str, take: Callable[[str, bool], object], words: list[str] | None = None) -> None:
        if self.here:
            self.view.bring_into_view(self.view.handle(self.here))
        area = self.view.view.mapRect(self.view.handle(self.here)) if self.here else QRectF(self.view.rect())
        self.prompt.open(area, text, hint, take, words)

    def rename(self, then_value: bool = False) -> None:
        old = self.here.name if self.here else ""

        def take(new: str, by_key: bool) -> None:
            renamed = (
                not new or new == old or self.document.edit("Rename", lambda m: edits.set_fields(m, old, name=new))
            )
            if renamed and then_value and by_key and (new or old) in self.document.model.event:
                self.set_value()

        if old:
            self._ask(old, "Name", take)

    def _type(
        self, sheet: str, key: str, names: list[str], hint: str = "", then: Callable[[], object] | None = None
    ) -> None:
        """`then` follows if the user goes on by the keyboard."""
        model, column, wanted = self.document.model, SHEETS[sheet].column[key], set(names)
        rows = {index: row for index, row in enumerate(model.sheet(sheet)) if row.name in wanted}
        old = {cell_text(column, getattr(row, key)) for row in rows.values()}

        def take(text: str, by_key: bool) -> None:
            texts = {(index, key): text for index in rows}
            taken = (text or len(old) == 1) and enter(self.document, f"Set {column.title}", sheet, texts)
            if taken and then and text and by_key:
                then()

        if rows:
            title = shared_title(model, sheet, list(rows), key)
            words = list(model.parameter) if column.kind == "quantity" else []
            self._ask(next(iter(old)) if len(old) == 1 else "", hint.format(title) or title, take, words)

    def _ask_for_missing(self, names: list[str]) -> None:
        """For the cell that these events' Type cannot do without."""
        events = [self.document.model.event[name] for name in names if name in self.document.model.event]
        key = REQUIRED_COLUMN.get(events[0].type, "") if events else ""
        if key and (lacking := [e.name for e in events if e.type == events[0].type and getattr(e, key) is None]):
            self._type("events", key, lacking)

    def set_value(self) -> None:
        """Of the selected events; on a vote, its K; on another gate or block, of the events right under it."""
        model, item = self.document.model, self.here
        if item and item.kind in ("atleast", "k-out-of-n"):
            gate = item.name in model.gate
            hint = f"How many must {'fail' if gate else 'work'}, or a vote such as 2oo3"
            self._type("gates" if gate else "blocks", "k", [item.name], hint)
        elif item and item.kind == "markov":
            self.context.go_to.emit("state_diagram")
        elif item:
            names = [chosen.name for chosen in self.view.chosen] if item.state == "leaf" else model.children(item.name)
            wanted = set(names)
            indexes = [index for index, event in enumerate(model.events) if event.name in wanted]
            keys = {neighbours.value_column(model, index) for index in indexes[:MOST_COMPARED]}
            hint = "{} of each of its events" if item.state != "leaf" else "{}" + _likeness(model, item.name)
            self._type(
                "events", keys.pop() if len(keys) == 1 else "value", names, hint, lambda: self._ask_for_missing(names)
            )

    def describe(self) -> None:
        if self.here and self.here.name and (place := edits.locate(self.document.model, self.here.name)):
            self._type(place[0], "description", [self.here.name])

    def reuse(self) -> None:
        item, model = self.here, self.document.model

        def take(text: str, _: bool) -> None:
            known = matchers(model)["node"]
            refs = [
                Ref(known.match(r.name), r.negated) for r in parse_list(text, {name.casefold() for name in known.names})
            ]

            def making(model: ModelData) -> tuple[ModelData, str]:
                if unknown := [ref.name for ref in refs if not model.is_node(ref.name)]:
                    raise ModelError(f"there is no event, gate or block '{unknown[0]}'{known.hint(unknown[0])}")
                return self.put(model, refs, item), refs[-1].name

            if refs:
                self.make("Reuse", making)

        self._ask("", "Existing event or gate", take, [*model.gate, *model.block, *model.event])

    def _on_selection(self, text: str, change: Callable[[ModelData, list[Slot]], ModelData]) -> None:
        if slots := self.view.slots():
            self.document.edit(text, lambda model: change(model, slots))
            self.view.choose(self.view.chosen, show=False)
        else:
            self.context.say.emit("Select something in the diagram first.")

    def retype(self, kind: str) -> None:
        def change(model: ModelData, slots: list[Slot]) -> ModelData:
            for slot in slots:
                model = tree_edits.retype(model, slot.name, kind) if slot.name else model
            return model

        self._on_selection(f"Change type to {kind}", change)
        self._ask_for_missing([item.name for item in self.view.chosen])

    def make_standby(self) -> None:
        name = self.view.current.name if self.view.current else ""
        if not name:
            self.context.say.emit("Select a unit, or a block of like units in parallel, first.")
            return
        was_unit = name in self.document.model.event
        if self.document.edit("Make standby group", lambda model: chain_edits.make_standby(model, name)):
            self.show(name)
            if was_unit:
                self._type("events", "installed", [name], "Units installed, spares included")

    def delete(self) -> None:
        self._on_selection("Delete", tree_edits.delete)

    def negate(self) -> None:
        self._on_selection("Negate", tree_edits.negate)

    def turn(self) -> None:
        self._on_selection("Change direction", lambda model, slots: tree_edits.turn_link(model, slots[-1]))

    def wrap(self, kind: str) -> None:
        slots = self.view.slots()
        if not slots:
            self.context.say.emit("Select what to wrap first; Ctrl+click adds to the selection.")
            return
        parent, model = slots[0].parent, self.document.model
        if (
            len(slots) == 1
            and self.view.as_blocks
            and tree_edits.kind_of(model, slots[0].name) in ("series", "parallel")
        ):
            parent = slots[0].name
        elif {(s.parent, s.place) for s in slots} != {
            (parent, place) for place in range(len(tree_edits.inputs_of(model, parent)))
        } or tree_edits.kind_of(model, parent) not in ("series", "parallel"):
            parent = ""
        # A whole block needs no other around it.
        self.make(
            f"Wrap as {kind}",
            lambda m: (tree_edits.retype(m, parent, kind), parent) if parent else tree_edits.wrap(m, slots, kind),
        )
        if self.here and self.here.kind in ("atleast", "k-out-of-n"):
            self.set_value()

    def link(self, network: str, start: str, end: str | None) -> None:
        self.make("Add link", lambda model: tree_edits.add_link(model, network, start, end), ask=True)

    def link_by_name(self) -> None:
        item = self.here if self.here and self.here.kind in ("bridge", "network") else self.here and self.here.up
        if not item or item.kind not in ("bridge", "network"):
            self.context.say.emit("Select a network or a bridge first.")
            return

        def take(text: str, _: bool) -> None:
            if len(ends := [ref.name for ref in parse_list(text)]) == 2:
                self.link(item.name, *ends)
            elif text:
                self.document.refused.emit("a link needs two junctions, such as 'in, J1'")

        self._ask("", "Two junctions, such as: in, J1", take)

    def _refs(self) -> list[Ref]:
        return list(dict.fromkeys(Ref(item.name, item.negated) for item in self.view.chosen if item.name))

    def _move(self, slots: list[Slot], refs: list[Ref], target: Item | None) -> None:
        def making(model: ModelData) -> tuple[ModelData, str]:
            _refuse_sequences(target)
            if target is None or target.slot is None or not refs:
                raise ModelError("select the gate or block to move them to")
            if target.state == "open" or (target.state != "leaf" and not self.view.as_blocks):
                return tree_edits.move(model, slots, target.name), refs[-1].name
            return tree_edits.move(model, slots, target.slot.parent, target.slot.place + 1), refs[-1].name

        self.view.choose([target] if target else [], show=False)
        self.make("Move", making)

    def _offer_drop(self, target: Item, reuse: bool) -> None:
        """A drag changes nothing until it is confirmed, as it may have been a slip."""
        names = listing((ref.name for ref in self._refs()), 3)
        is_inside = target.state == "open" or (target.state != "leaf" and not self.view.as_blocks)
        if not names or not (target.name or target.label):
            return
        where = f"{'into' if is_inside else 'beside'} {target.name or target.label}"
        self.drop_menu.clear()
        for is_reuse in (reuse, not reuse):
            text = f"Use {names} {where.replace('into', 'in', is_inside)} too" if is_reuse else f"Move {names} {where}"
            self.drop_menu.addAction(text.replace("&", "&&"), partial(self.drop, target, is_reuse))
        self.drop_menu.addSeparator()
        self.drop_menu.addAction("Cancel")
        # Clear of the pointer, so that a second slip chooses nothing.
        corner = self.view.view.mapRect(self.view.handle(target)).bottomLeft().toPoint()
        self.drop_menu.popup(self.view.mapToGlobal(corner + QPoint(0, 6)))

    def drop(self, target: Item, reuse: bool) -> None:
        refs = self._refs()
        if reuse and refs:
            self.make("Reuse", lambda model: (self.put(model, refs, target), refs[-1].name))
        else:
            self._move(self.view.slots(), refs, target)

    def copy(self, cut: bool = False) -> None:
        if refs := self._refs():
            Commands.copied = copy_branch(self.document.model, refs)
            self._cut = (self.document.model, self.view.slots()) if cut else None
            self.context.say.emit(f"Select where {listing((r.name for r in refs), 3)} should go, and paste.")

    def paste(self) -> None:
        branch, item, cut, self._cut = Commands.copied, self.here, self._cut, None
        if branch is None:
            self.context.say.emit("Copy a branch first.")
        elif cut and cut[0] is self.document.model:
            self._move(cut[1], list(branch.roots), item)
        else:

            def making(model: ModelData) -> tuple[ModelData, str]:
                model, refs = paste_branch(model, branch)
                return self.put(model, refs, item), refs[-1].name

            shared = sorted(name for name in branch.shared if self.document.model.is_node(name))
            self.make("Paste", making)
            self.context.say.emit(
                f"Pasted as new events; still shared: {listing(shared, 4)}."
                if shared
                else "Pasted as new, independent events."
            )
