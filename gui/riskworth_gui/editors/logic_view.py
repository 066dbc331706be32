"""What the fault tree and the block diagram share: items, the selection, folding, keys and dragging."""

from __future__ import annotations

import math
from operator import attrgetter
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QToolTip

from riskworth._analysis import counted, number
from riskworth._model import ModelData, Slot, amount_in, initiators_under, risk_unit, sequences_of

from ..document.document import Document
from ..document.logic_changes import vote_of
from ..widgets.controls import tip
from ..widgets.theme import blend, theme
from .canvas import Canvas
from .outline import WIDEST_AT_FIRST, Item, first_closed, folds_below, keys_below, outline

_DIRECTIONS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}
_DRAWN_SHEETS = ("gates", "blocks", "links", "sequences", "end_states", "dependencies")
_LONGEST_CAPTION = 11
MOST_SKETCHED = 3000  # boxes of a drawing that is too small to read
LEAST_DRAG = 24  # pixels; anything shorter is a click


class LogicView(Canvas):
    as_blocks = False
    legend = "Probabilities are of failure"
    kept_free = 56
    dropped = Signal(object, bool)  # the item under the selection when it was let go, and whether to reuse, not move
    activated = Signal()
    rebuilt = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.model = document, ModelData()
        self.root, self.closed = "", set[str]()
        self.items: list[Item] = []
        self.chosen: list[Item] = []  # the last is the current one
        self.boxes = np.zeros((0, 4))
        self.values: dict[str, tuple[float, float]] = {}  # probability, and the measure that colours
        self.measure = ""
        self.shades: dict[str, float] = {}
        self._pressed: tuple[QPointF, Item] | None = None
        self._dragged_to: QPointF | None = None
        self._selecting = False
        document.selected.connect(self._follow)

    def arrange(self) -> None:
        """Give every item its place and size."""
        raise NotImplementedError

    def handle(self, item: Item) -> QRectF:
        """The part of an item that stands for it: what is clicked, and typed over."""
        return QRectF(item.x, item.y, item.width, item.height)

    def fold_button(self, item: Item) -> QRectF:
        raise NotImplementedError

    @property
    def current(self) -> Item | None:
        return self.chosen[-1] if self.chosen else None

    @property
    def flag_set(self) -> str:
        """That of the sequence which is shown."""
        paths = sequences_of(self.model, self.root)
        return paths[0].flag_set if len(paths) == 1 and paths[0].flag_set in self.model.flag_set else ""

    @property
    def held(self) -> dict[str, bool]:
        return self.model.flag_set[self.flag_set].states if self.flag_set else {}

    def slots(self) -> list[Slot]:
        return list(dict.fromkeys(item.slot for item in self.chosen if item.slot))

    def show_root(self, root: str, widest: int = WIDEST_AT_FIRST) -> None:
        self.root, self.automatic, self.chosen = root, True, []
        self.closed = first_closed(self.document.model, root, widest)
        self.rebuild()

    def rebuild(self) -> None:
        """The current item, or else the root, stays where it is on the screen."""
        anchor = self.current or next(iter(self.items), None)
        self.model, old, ancestor = self.document.model, self.slots(), anchor.up if anchor else None
        labelled = self.current.key if self.current and self.current.label else ""
        self.items = outline(self.model, self.root, self.closed, self.as_blocks)
        self.arrange()
        sides = (np.fromiter(map(attrgetter(key), self.items), float) for key in ("x", "y", "width", "height"))
        x, y, width, height = sides
        self.boxes = np.array([x, y, x + width, y + height]).T
        low, high = (self.boxes[:, :2].min(axis=0), self.boxes[:, 2:].max(axis=0)) if self.items else np.zeros((2, 2))
        self.extent, self.title = QRectF(QPointF(*low), QPointF(*high)), self.root
        renamed = self.document.renamed
        self.chosen = [
            kept
            for slot in old
            if (kept := self.item_named(renamed.get(slot.name, slot.name), renamed.get(slot.parent, slot.parent)))
        ]
        if labelled and not self.chosen:
            self.chosen = [item for item in self.items if item.label and item.key == labelled][:1]
        if old and not self.chosen and ancestor:
            self.chosen = [survivor for survivor in [self.item_named(ancestor.name)] if survivor]
        if (
            anchor
            and (same := self.current if old or labelled else next(iter(self.items), None))
            and same.key == anchor.key
        ):
            self.shift += QPointF(anchor.x - same.x, anchor.y - same.y) * self.zoom
        self.settle()
        self.rebuilt.emit()

    def follow_model(self) -> None:
        """Where only numbers or texts changed, every item keeps its place."""
        old, new = self.model, self.document.model
        same_logic = all(old.sheet(sheet) is new.sheet(sheet) for sheet in _DRAWN_SHEETS)
        if same_logic and [(e.name, e.type) for e in old.events] == [(e.name, e.type) for e in new.events]:
            self.model = new
            self.rebuilt.emit()
        else:
            self.rebuild()

    def item_named(self, name: str, parent: str | None = None) -> Item | None:
        """The use under this parent, else the one that is opened, else the first."""
        uses = [item for item in self.items if item.slot and item.slot.name == name]
        return min(uses, key=lambda i: (i.slot is None or i.slot.parent != parent, i.state == "transfer"), default=None)

    def choose(self, items: list[Item], show: bool = True) -> None:
        self.chosen, self._selecting = items, True
        self.document.select(item.name for item in items if item.name)
        self._selecting = False
        if items and show:
            self.bring_into_view(self.handle(items[-1]))
        self.update()

    def _follow(self) -> None:
        names = self.document.chosen()
        if not self._selecting and [item.name for item in self.chosen if not item.label] != names:
            self.chosen = [item for item in map(self.item_named, names[:50]) if item]
        self.update()

    def reveal(self, name: str, parent: str | None = None) -> bool:
        """Open the gates above a node and select it. False if it is not under the root."""
        if self.item_named(name) is None or (parent and parent in self.closed):
            above = {self.root: ""}
            for node in (queue := [self.root]):
                fresh = [child for child in dict.fromkeys(keys_below(self.model, node)) if child not in above]
                above |= dict.fromkeys(fresh, node)
                queue += fresh
            node = parent if parent and parent in above else above.get(name, "")
            while node:
                self.closed.discard(node)
                node = above[node]
            self.rebuild()
        if item := self.item_named(name, parent):
            self.choose([item])
        return item is not None

    def fold(self, item: Item | None) -> None:
        """Open or close a gate; from a transfer, go to where its branch is drawn."""
        if item and item.state == "transfer":
            self.reveal(item.name)
        elif item and item.key and item.state != "leaf":
            self.closed ^= {item.key}
            self.choose([item], show=False)
            self.rebuild()

    def fold_all(self, closed: bool) -> None:
        """Everything below the current gate, or below the root."""
        start = self.current.key if self.current and self.current.state != "leaf" and self.current.key else self.root
        below = folds_below(self.model, start)
        self.closed = (self.closed | below if closed else self.closed - below) - {start}
        self.rebuild()

    def visible(self, area: QRectF, above: float = 0.0) -> list[Item]:
        box = self.boxes
        inside = (
            (box[:, 2] >= area.left())
            & (box[:, 0] <= area.right())
            & (box[:, 3] >= area.top())
            & (box[:, 1] - above <= area.bottom())
        )
        return [self.items[index] for index in np.flatnonzero(inside).tolist()]

    def item_at(self, position: QPointF) -> Item | None:
        point = self.point_at(position)
        return next(reversed(self.visible(QRectF(point, point))), None)

    def description(self, item: Item) -> str:
        if item.label:
            flags = self.model.sequence[item.label].flag_set if item.kind == "and" else ""
            sequence = f"Sequence, with the flag set {flags}" if flags else "Sequence"
            return sequence if item.kind == "and" else "End state: the sum of its sequences"
        row = self.model.gate.get(item.name) or self.model.block.get(item.name) or self.model.event.get(item.name)
        if item.kind == "standby":
            event = self.model.event[item.name]
            return f"Standby, {event.needed or 1} of {event.installed or '?'}. {event.description}".strip(" .")
        if item.kind in ("atleast", "k-out-of-n") and row and not row.description:
            return vote_of(row)
        if item.kind == "markov" and row and not row.description:
            return f"Markov, {counted(len(self.model.states_of.get(item.name, ())), 'state')}"
        return row.description if row else "not defined" if item.kind == "unknown" else ""

    def captions(self, item: Item) -> list[str]:
        """Its probability or frequency; and the measure that colours the diagram, or else its unit as typed."""
        event = self.model.event.get(item.name)
        if item.name in (held := self.held):
            return [str(held[item.name]).lower(), "held"]
        if event and event.type == "house":
            return [str(event.value).lower()]
        p, value = self.values.get(item.key, (math.nan, math.nan))
        if math.isnan(p) and event and event.type == "probability" and isinstance(event.value, float):
            p = event.value if not event.rests_on_data else p
        texts = [number(p)] * (not math.isnan(p))
        if self.measure and not math.isnan(value):
            return [*texts, f"{self.measure} {number(value, 2)}".strip()]
        typed = amount_in(self.model, event.value) if event else None
        if item.name in initiators_under(self.model):
            unit = risk_unit(self.model)
            return [typed.number, typed.unit.text] if typed else [*texts, unit.name] if unit and texts else texts
        return [*texts, str(event.value)] if event and typed and len(str(event.value)) <= _LONGEST_CAPTION else texts

    def style_for(self, item: Item, live: bool) -> tuple[QPen, QColor]:
        """The outline and the fill of an item's box."""
        colours = theme.colours
        fill = (
            blend(colours.stripe, colours.nth(4), 0.75 * self.shades[item.name])
            if item.name in self.shades
            else QColor(colours.stripe)
        )
        if live and (item in self.chosen or item.name in self.document.chosen()[:50]):
            return QPen(QColor(colours.accent), 2.6 if item in self.chosen else 1.6), fill if self.shades else QColor(
                colours.tint
            )
        if item.kind == "unknown":
            return QPen(QColor(colours.error), 1.4, Qt.PenStyle.DashLine), fill
        return QPen(QColor(colours.muted), 1), fill

    def draw_fold_button(self, painter: QPainter, item: Item) -> None:
        area, middle = self.fold_button(item), self.fold_button(item).center()
        painter.setPen(QPen(QColor(theme.colours.accent if item.state == "closed" else theme.colours.muted), 1.2))
        painter.setBrush(QColor(theme.colours.surface))
        painter.drawRoundedRect(area, 2, 2)
        painter.drawLine(middle - QPointF(3.5, 0), middle + QPointF(3.5, 0))
        if item.state == "closed":
            painter.drawLine(middle - QPointF(0, 3.5), middle + QPointF(0, 3.5))

    def _drop_target(self, position: QPointF) -> Item | None:
        """The free space inside a block's frame is no target."""
        item = self.item_at(position)
        return (
            item if item and item not in self.chosen and self.handle(item).contains(self.point_at(position)) else None
        )

    def draw_drag(self, painter: QPainter) -> None:
        if self._pressed and self._dragged_to is not None:
            painter.setPen(QPen(QColor(theme.colours.accent), 2, Qt.PenStyle.DashLine))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawLine(self.handle(self._pressed[1]).center(), self.point_at(self._dragged_to))
            if target := self._drop_target(self._dragged_to):
                painter.drawRect(self.handle(target).adjusted(-3, -3, 3, 3))

    def mousePressEvent(self, event: Any) -> None:
        item, position = self.item_at(event.position()), event.position()
        left = event.button() == Qt.MouseButton.LeftButton
        if item is None or event.button() == Qt.MouseButton.MiddleButton:
            super().mousePressEvent(event)
            self._pressed = None
        elif (
            left
            and item.state in ("open", "closed")
            and item.key
            and self.fold_button(item).adjusted(-3, -3, 3, 3).contains(self.point_at(position))
        ):
            self.fold(item)
        else:
            if event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier):
                self.choose([i for i in self.chosen if i is not item] + [item] * (item not in self.chosen), show=False)
            elif item not in self.chosen:
                self.choose([item], show=False)
            if left and self.handle(item).contains(self.point_at(position)) and item in self.chosen:
                self._pressed = position, item
            else:
                super().mousePressEvent(event)

    def mouseMoveEvent(self, event: Any) -> None:
        if self._pressed and (
            self._dragged_to is not None or (event.position() - self._pressed[0]).manhattanLength() > LEAST_DRAG
        ):
            self._dragged_to = event.position()
            self.update()
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: Any) -> None:
        pressed, dragged, self._pressed, self._dragged_to = self._pressed, self._dragged_to, None, None
        target, panned = self.item_at(event.position()), self.cursor().shape() == Qt.CursorShape.ClosedHandCursor
        super().mouseReleaseEvent(event)
        if pressed and dragged is not None and (target := self._drop_target(event.position())):
            self.dropped.emit(target, bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier))
        elif (
            dragged is None
            and not panned
            and not event.modifiers()
            and event.button() == Qt.MouseButton.LeftButton
            and (pressed or not target)
        ):
            self.choose([pressed[1]] if pressed else [], show=False)
        self.update()

    def mouseDoubleClickEvent(self, event: Any) -> None:
        item = self.item_at(event.position())
        if item and self.handle(item).contains(self.point_at(event.position())) and item.state != "transfer":
            self.activated.emit()
        elif item and item.state == "transfer":
            self.fold(item)

    def neighbour(self, item: Item, across: int, down: int) -> Item | None:
        """The nearest item in a direction, favouring those straight ahead."""
        here, best, least = self.handle(item).center(), None, math.inf
        for other in self.items:
            way = self.handle(other).center() - here
            ahead, aside = way.x() * across + way.y() * down, abs(way.x() * down + way.y() * across)
            if ahead > 1 and ahead + 3 * aside < least:
                best, least = other, ahead + 3 * aside
        return best

    def keyPressEvent(self, event: Any) -> None:
        direction = _DIRECTIONS.get(event.key())
        if direction and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.pan(QPointF(*direction) * -80)
        elif self.items and (event.key() == Qt.Key.Key_Home or (direction and not self.current)):
            self.choose(self.items[:1])
        elif direction and self.current and (neighbour := self.neighbour(self.current, *direction)):
            kept = self.chosen if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else []
            self.choose([*(item for item in kept if item is not neighbour), neighbour])
        elif event.key() == Qt.Key.Key_Escape:
            self._pressed = self._dragged_to = None
            self.choose([])
        else:
            super().keyPressEvent(event)

    def _figures(self, item: Item) -> list[str]:
        """For a tooltip."""
        captions, p = self.captions(item), self.values.get(item.key, (math.nan,))[0]
        if math.isnan(p) or captions[:1] != [number(p)] or item.name in initiators_under(self.model):
            return [f"{item.kind}: {', '.join(captions)}".strip(": ")]
        return [f"{item.kind}: {', '.join(captions[1:])}".strip(": "), f"Probability of failure: {captions[0]}"]

    def event(self, event: Any) -> bool:
        if event.type() != QEvent.Type.ToolTip:
            return super().event(event)
        item = self.item_at(QPointF(event.pos()))
        lines = []
        if item and item.label:
            lines = [item.label, self.description(item), "Edited on the Event tree tab"]
        elif item and item.name:
            group = self.model.group_of.get(item.name)
            lines = [item.name, self.description(item), *self._figures(item)]
            lines += [f"Member of the CCF group {group.name}" if group else ""]
            lines += ["Drawn in full elsewhere: double-click to go there"] * (item.state == "transfer")
        QToolTip.showText(event.globalPos(), tip("\n".join(filter(None, lines))), self)
        return True
