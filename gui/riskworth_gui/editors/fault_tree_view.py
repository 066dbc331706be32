"""Lays out and draws a fault tree. Blocks appear as the gates that they are."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from ..widgets.theme import theme
from .canvas import write
from .logic_view import MOST_SKETCHED, LogicView
from .outline import Item
from .symbols import symbol

WIDTH, BOX, HEIGHT, PITCH, ROW = 134, 48, 102, 144, 126
STEM, BUS = 6, 14
AS_GATE = {"series": "or", "parallel": "and", "k-out-of-n": "atleast"}
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter

Contour = tuple[list[float], list[float], float]
"""A subtree's left and right edge at each depth, the deepest first, and an offset that all of them take."""


def _packed(contours: list[Contour | None]) -> tuple[list[float], Contour]:
    """Sets subtrees side by side as closely as they go. The shallower is always merged into the deeper, so a chain of
    10,000 gates takes linear time. None stands for a leaf."""
    left, right, offset = contours[0] or ([0.0], [0.0], 0.0)
    places = [0.0]
    for contour in contours[1:]:
        if contour is None:
            right[-1] += PITCH
            places.append(right[-1] + offset)
            continue
        own_left, own_right, own_offset = contour
        common = range(1, min(len(right), len(own_left)) + 1)
        places.append(max(right[-depth] + offset - own_left[-depth] - own_offset for depth in common) + PITCH)
        own_offset += places[-1]
        if len(own_left) > len(left):
            for depth in common:
                own_left[-depth] = left[-depth] + offset - own_offset
            left, right, offset = own_left, own_right, own_offset
        else:
            for depth in common:
                right[-depth] = own_right[-depth] + own_offset - offset
    middle = places[-1] / 2
    left.append(middle - offset)
    right.append(middle - offset)
    return [place - middle for place in places], (left, right, offset - middle)


class FaultTreeView(LogicView):
    def arrange(self) -> None:
        contours: dict[Item, Contour] = {}
        parents = [item for item in self.items if item.children]
        for item in reversed(parents):
            places, contours[item] = _packed([contours.pop(child, None) for child in item.children])
            for child, place in zip(item.children, places, strict=True):
                child.x = place
        for item in self.items:
            if item.up:
                item.x += item.up.x
            item.y, item.width, item.height = item.depth * ROW, WIDTH, HEIGHT
        buses = [(i.children[0].x, i.children[-1].x, i.y + ROW - BUS) for i in parents]
        self.buses = np.array(buses).reshape(-1, 3) + np.array([WIDTH / 2, WIDTH / 2, 0])
        self.transferred = {item.name for item in self.items if item.state == "transfer"}

    def home(self) -> QPointF:
        return QPointF(WIDTH / 2, 0)

    def handle(self, item: Item) -> QRectF:
        return QRectF(item.x, item.y, WIDTH, BOX + STEM + 34)

    def fold_button(self, item: Item) -> QRectF:
        return QRectF(item.x + WIDTH / 2 - 6, item.y + HEIGHT - 12, 12, 12)

    def neighbour(self, item: Item, across: int, down: int) -> Item | None:
        if down < 0:
            return item.up
        if down:
            if item.state == "closed":
                self.fold(item)
                item = self.current or item
            return item.children[0] if item.children else None
        level = [other for other in self.items if other.depth == item.depth]
        return level[place] if 0 <= (place := level.index(item) + across) < len(level) else None

    def draw(self, painter: QPainter, area: QRectF, detailed: bool, live: bool) -> None:
        if not self.items:
            return
        colours, bus = theme.colours, self.buses
        wire = QPen(QColor(colours.muted), 1.2 if detailed else 0)
        inside = (
            (bus[:, 1] >= area.left())
            & (bus[:, 0] <= area.right())
            & (bus[:, 2] >= area.top())
            & (bus[:, 2] <= area.bottom())
        )
        painter.setPen(wire)
        painter.drawLines([QLineF(max(a, area.left()), y, min(b, area.right()), y) for a, b, y in bus[inside].tolist()])
        shown = self.visible(area.adjusted(0, -ROW + HEIGHT, 0, 0), BUS)
        if not detailed:
            painter.setBrush(QColor(colours.faint))
            painter.drawRects([QRectF(i.x, i.y, WIDTH, BOX) for i in shown[:: len(shown) // MOST_SKETCHED + 1]])
            return
        for item in shown:
            self._draw_item(painter, item, wire, live)
        if live:
            self.draw_drag(painter)

    def _draw_item(self, painter: QPainter, item: Item, wire: QPen, live: bool) -> None:
        colours, middle, top = theme.colours, item.x + WIDTH / 2, item.y + BOX + STEM
        painter.setPen(wire)
        painter.drawLine(
            QLineF(
                middle,
                item.y - BUS * bool(item.up),
                middle,
                item.y + ROW - BUS if item.children else top + 36 * (item.state in ("open", "closed")),
            )
        )
        outline, fill = self.style_for(item, live)
        if item.negated:
            painter.setBrush(QColor(colours.surface))
            painter.drawEllipse(QPointF(middle, item.y - 5), 4.5, 4.5)
            write(painter, QRectF(middle + 8, item.y - 13, 40, 12), "not", self.small, colours.error, _LEFT)
        if item.key:
            painter.setPen(outline)
            painter.setBrush(fill)
            painter.drawRoundedRect(QRectF(item.x, item.y, WIDTH, BOX), 3, 3)
            described = self.description(item)
            write(
                painter,
                QRectF(item.x + 4, item.y + 3, WIDTH - 8, 15 if described else BOX - 6),
                item.label or item.name,
                self.bold,
                colours.text,
            )
            write(
                painter,
                QRectF(item.x + 3, item.y + 18, WIDTH - 6, BOX - 20),
                described,
                self.small,
                colours.text if self.shades else colours.muted,
                lines=2,
            )
        kind = (
            "transfer"
            if item.state == "transfer"
            else "dependent"
            if item.name in self.model.table_of
            else AS_GATE.get(item.kind, item.kind)
        )
        group = self.model.group_of.get(item.name)
        painter.setPen(
            QPen(
                QColor(colours.error if kind == "unknown" else colours.good if group else colours.text),
                2.2 if group else 1.3,
            )
        )
        painter.setBrush(QColor(colours.surface))
        painter.drawPath(symbol(kind).translated(middle, top))
        if item.name in self.transferred and item.state == "open":  # the other end of a transfer
            painter.drawPolygon(
                [QPointF(middle - 30, top + 8), QPointF(middle - 23, top + 21), QPointF(middle - 37, top + 21)]
            )
        inner = {
            "unknown": "?",
            "network": "net",
            "bridge": "net",
            "atleast": self._vote(item) if kind == "atleast" else "",
        }.get(kind, "")
        write(painter, QRectF(middle - 17, top + 11, 34, 14), inner, self.small, colours.text)
        if group:
            write(painter, QRectF(item.x - 4, top + 3, WIDTH / 2 - 15, 12), "CCF", self.small, colours.good, _RIGHT)
            write(
                painter, QRectF(item.x - 4, top + 15, WIDTH / 2 - 15, 12), group.name, self.small, colours.good, _RIGHT
            )
        for line, caption in enumerate(self.captions(item)):
            write(
                painter,
                QRectF(middle + 20, top + 2 + 14 * line, PITCH / 2 + 4 * line - 20 + 16 * line, 14),
                caption,
                self.small if line else self.plain,
                colours.text,
                _LEFT,
            )
        if item.key and (item.state == "closed" or (live and item.children)):
            self.draw_fold_button(painter, item)

    def _vote(self, item: Item) -> str:
        """How many of how many must fail."""
        gate, size = self.model.gate.get(item.name), len(self.model.inputs[item.name])
        k = gate.k if gate else self.model.block[item.name].k
        return f"{k if gate else size - k + 1}/{size}" if k and size else "k/n"
