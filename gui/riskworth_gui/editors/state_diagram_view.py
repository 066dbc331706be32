"""Draws a Markov event's states and transitions, and lets the mouse pick and join them."""

from __future__ import annotations

import math
from collections import deque
from typing import Any, NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPainterPath, QPen

from riskworth._files import cell_text
from riskworth._model import SHEETS, ModelData, State, Transition

from ..widgets.theme import blend, theme
from .canvas import Canvas, write

WIDTH, HEIGHT, ACROSS, DOWN = 112, 44, 250, 160
MOST_ARROWS = 5000


class Arrow(NamedTuple):
    row: int  # in Transitions
    path: QPainterPath
    label: QRectF
    text: str


def layers(states: list[State], transitions: list[Transition]) -> list[list[str]]:
    """By the least number of transitions from the first state. Those that it never reaches come last."""
    names = list(dict.fromkeys(row.state for row in states))
    onward: dict[str, list[str]] = {name: [] for name in names}
    for move in transitions:
        if move.start in onward and move.end in onward:
            onward[move.start].append(move.end)
    depth, waiting = dict.fromkeys(names[:1], 0), deque(names[:1])
    while waiting:
        name = waiting.popleft()
        for reached in (reached for reached in onward[name] if reached not in depth):
            depth[reached] = depth[name] + 1
            waiting.append(reached)
    last, columns = max(depth.values(), default=0) + 1, dict[int, list[str]]()
    for name in names:
        columns.setdefault(depth.get(name, last), []).append(name)
    return [columns[place] for place in sorted(columns)]


def _rim(box: QRectF, toward: QPointF) -> QPointF:
    way = toward - box.center()
    return box.center() + way / max(abs(way.x()) / (WIDTH / 2 + 2), abs(way.y()) / (HEIGHT / 2 + 2), 1e-9)


class StateDiagramView(Canvas):
    """`chosen` is a state's name, a transition's row, or None."""

    picked = Signal()
    activated = Signal()
    joined = Signal(str, str)  # the second is empty for a new state

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, QRectF] = {}
        self.states: dict[str, State] = {}
        self.arrows: list[Arrow] = []
        self.chosen: str | int | None = None
        self._drawn: tuple[str, QPointF] | None = None  # a transition in the making

    def show_event(self, model: ModelData, name: str) -> None:
        states = model.states_of.get(name, [])
        self.automatic |= name != self.title
        self.title, self.states = name, {row.state: row for row in states}
        self.boxes = {
            state: QRectF(across * ACROSS, (down - (len(layer) - 1) / 2) * DOWN, WIDTH, HEIGHT)
            for across, layer in enumerate(layers(states, model.transitions_of.get(name, [])))
            for down, state in enumerate(layer)
        }
        self.arrows = []
        for index, row in enumerate(model.transitions):
            is_drawn = row.event == name and row.start != row.end and row.start in self.boxes and row.end in self.boxes
            self.arrows += [self._arrow(index, row)] if is_drawn and len(self.arrows) < MOST_ARROWS else []
        self.extent = QRectF(-34, 0, 1, 1) if states else QRectF()
        for area in (*self.boxes.values(), *(arrow.label for arrow in self.arrows)):
            self.extent = self.extent.united(area)
        if self.chosen not in (*self.boxes, *(arrow.row for arrow in self.arrows)):
            self.chosen = None
        self.settle()

    def _arrow(self, index: int, row: Transition) -> Arrow:
        """It bows to its left, so the way back keeps clear of it; and wider where it has states to pass."""
        start, end = self.boxes[row.start], self.boxes[row.end]
        way = end.center() - start.center()
        length = math.hypot(way.x(), way.y())
        passes = max(abs(way.x()) / ACROSS, abs(way.y()) / DOWN * (not way.x())) - 1
        bow = (26 if way.x() and way.y() else 40 if way.x() else 70) + (70 + 130 * (not way.x())) * math.sqrt(
            max(passes, 0)
        )
        control = start.center() + way / 2 + QPointF(way.y(), -way.x()) * bow / length
        path = QPainterPath(_rim(start, control))
        path.quadTo(control, _rim(end, control))
        text = cell_text(SHEETS["transitions"].column["rate"], row.rate) or "rate?"
        label = QRectF(0, 0, min(QFontMetricsF(self.plain).horizontalAdvance(text) + 10, 110), 16)
        for share in (0.5, 0.65, 0.35, 0.78, 0.22):
            label.moveCenter(path.pointAtPercent(share))
            if not any(label.adjusted(-4, -4, 4, 4).intersects(other.label) for other in self.arrows[-60:]):
                break
        return Arrow(index, path, label, text)

    def area_of(self, part: str | int) -> QRectF:
        return self.boxes[part] if isinstance(part, str) else next(a.label for a in self.arrows if a.row == part)

    def part_at(self, position: QPointF) -> str | int | None:
        point = self.point_at(position)
        parts: list[tuple[str | int, QRectF]] = [*((a.row, a.label) for a in self.arrows), *self.boxes.items()]
        return next((part for part, area in parts if area.adjusted(-3, -3, 3, 3).contains(point)), None)

    def choose(self, part: str | int | None) -> None:
        self.chosen = part
        self.picked.emit()
        self.update()

    def _draw_arrow(self, painter: QPainter, path: QPainterPath, ink: str, width: float = 1.3) -> None:
        painter.setPen(QPen(QColor(ink), width))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawPath(path)
        tip = path.currentPosition()
        barbs = (QLineF.fromPolar(9, path.angleAtPercent(1) + 180 + turn).p2() + tip for turn in (-22, 22))
        painter.setBrush(QColor(ink))
        painter.drawPolygon([tip, *barbs])

    def _draw_straight(self, painter: QPainter, start: QPointF, end: QPointF, ink: str) -> None:
        path = QPainterPath(start)
        path.lineTo(end)
        self._draw_arrow(painter, path, ink)

    def draw(self, painter: QPainter, area: QRectF, detailed: bool, live: bool) -> None:
        colours, chosen = theme.colours, self.chosen if live else None
        arrows = [arrow for arrow in self.arrows if area.intersects(arrow.path.controlPointRect())]
        for arrow in arrows:
            self._draw_arrow(painter, arrow.path, *((colours.accent, 2.2) if arrow.row == chosen else (colours.muted,)))
        for first in list(self.boxes.values())[:1]:
            entry = QPointF(first.left() - 2, first.center().y())
            self._draw_straight(painter, entry - QPointF(30, 0), entry, colours.text)
        for name, box in self.boxes.items():
            if area.intersects(box):
                failed = bool(self.states[name].failed)
                edge = colours.accent if name == chosen else colours.error if failed else colours.muted
                painter.setPen(QPen(QColor(edge), 2.6 if name == chosen else 1.3))
                painter.setBrush(blend(colours.stripe, colours.error, 0.14 * failed))
                painter.drawRoundedRect(box, 14, 14)
                if detailed:
                    write(painter, box.adjusted(5, 4, -5, -16), name, self.bold, colours.text)
                    ink = colours.error if failed else colours.muted
                    write(painter, box.adjusted(5, 25, -5, -5), "failed" if failed else "works", self.small, ink)
        for arrow in arrows if detailed else ():
            painter.fillRect(arrow.label, QColor(colours.tint if arrow.row == chosen else colours.surface))
            write(
                painter, arrow.label, arrow.text, self.plain, colours.error if arrow.text == "rate?" else colours.text
            )
        if live and self._drawn and not self.boxes[self._drawn[0]].contains(end := self._drawn[1]):
            self._draw_straight(painter, _rim(self.boxes[self._drawn[0]], end), end, colours.accent)

    def mousePressEvent(self, event: Any) -> None:
        self.choose(part := self.part_at(event.position()))
        if isinstance(part, str) and event.button() == Qt.MouseButton.LeftButton:
            self._drawn = part, self.point_at(event.position())
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: Any) -> None:
        if self._drawn:
            self._drawn = self._drawn[0], self.point_at(event.position())
            self.update()
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: Any) -> None:
        super().mouseReleaseEvent(event)
        drawn, self._drawn, part = self._drawn, None, self.part_at(event.position())
        self.update()
        if drawn and isinstance(part, str) and part != drawn[0]:
            self.joined.emit(drawn[0], part)
        elif drawn and not self.boxes[drawn[0]].adjusted(-25, -25, 25, 25).contains(self.point_at(event.position())):
            self.joined.emit(drawn[0], "")

    def mouseDoubleClickEvent(self, event: Any) -> None:
        if self.chosen is not None:
            self.activated.emit()

    def keyPressEvent(self, event: Any) -> None:
        """The arrow keys go through the states, then the transitions."""
        keys = Qt.Key
        step = {keys.Key_Right: 1, keys.Key_Down: 1, keys.Key_Left: -1, keys.Key_Up: -1}.get(event.key())
        parts: list[str | int] = [*self.boxes, *(arrow.row for arrow in self.arrows)]
        if not step or not parts:
            super().keyPressEvent(event)
            return
        part = parts[(parts.index(self.chosen) + step) % len(parts) if self.chosen is not None else 0]
        self.choose(part)
        self.bring_into_view(self.area_of(part))
