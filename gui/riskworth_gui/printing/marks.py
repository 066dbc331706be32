"""What a drawing is made of, in points, and how it is painted."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Literal, NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen, QTransform

from ..editors.symbols import symbol
from .lettering import LEADING, Lettering

LINE = 0.6
Align = Literal["left", "centre"]


class Part(NamedTuple):
    """What a transfer leads to: a gate or block, from this one of its inputs on."""

    name: str
    start: int = 0


class Line(NamedTuple):
    text: str
    bold: bool = False


@dataclass(frozen=True, slots=True)
class Area:
    x: float
    y: float
    width: float
    height: float

    @property
    def rect(self) -> QRectF:
        return QRectF(self.x, self.y, self.width, self.height)


@dataclass(frozen=True, slots=True)
class Text(Area):
    """One line, in the room that is kept for it."""

    text: str
    bold: bool = False
    align: Align = "left"
    upright: bool = False


@dataclass(frozen=True, slots=True)
class Wire(Area):
    """Level or upright. A guide only leads the eye, and a bar is a network's junction."""

    style: Literal["wire", "guide", "bar"] = "wire"


@dataclass(frozen=True, slots=True)
class Shape(Area):
    """An outline, an arrowhead or a fault tree symbol, and the node that it belongs to."""

    kind: str
    name: str = ""


@dataclass(frozen=True, slots=True)
class Pointer(Area):
    """Room for a text that is known only when all sheets are: a transfer's number, or the sheets at its other end."""

    part: Part
    says: Literal["number", "to", "from"]
    align: Align = "left"
    upright: bool = False


Mark = Text | Wire | Shape | Pointer


@dataclass
class Figure:
    """A piece of a diagram that stays together on one sheet."""

    kind: str = ""
    name: str = ""
    width: float = 0.0
    height: float = 0.0
    marks: list[Mark] = field(default_factory=list)
    part: Part | None = None
    defines: list[str] = field(default_factory=list)
    outline: list[Area] = field(default_factory=list)
    """What it covers, if that is less than its whole width and height."""

    def wire(self, *corners: tuple[float, float], style: Literal["wire", "guide", "bar"] = "wire") -> None:
        for (x1, y1), (x2, y2) in pairwise(corners):
            if (x1, y1) != (x2, y2):
                self.marks.append(Wire(min(x1, x2), min(y1, y2), abs(x2 - x1), abs(y2 - y1), style))

    def write(self, lines: Sequence[Line], x: float, y: float, width: float, align: Align = "left") -> float:
        """Gives the height below the last line."""
        self.marks += [Text(x, y + LEADING * row, width, LEADING, *line, align) for row, line in enumerate(lines)]
        return y + LEADING * len(lines)

    def dot(self, x: float, y: float, radius: float = 1.8) -> None:
        self.marks.append(Shape(x - radius, y - radius, 2 * radius, 2 * radius, "dot"))

    def arrow(self, x: float, y: float, way: str) -> None:
        """A head with its tip at this point."""
        across, down = _WAYS[way]
        self.marks.append(Shape(x - 2.5 - 2.5 * across, y - 2.5 - 2.5 * down, 5, 5, way))

    def include(self, other: Figure, x: float, y: float) -> None:
        self.marks += [replace(mark, x=mark.x + x, y=mark.y + y) for mark in other.marks]
        self.defines += other.defines


_WAYS = {"left": (-1, 0), "right": (1, 0), "up": (0, -1), "down": (0, 1)}


def _paint_shape(painter: QPainter, shape: Shape) -> None:
    rect, kind = shape.rect, shape.kind
    painter.setBrush(Qt.GlobalColor.black if kind == "dot" or kind in _WAYS else Qt.BrushStyle.NoBrush)
    if kind in ("frame", "further"):
        pen = QPen(Qt.GlobalColor.black, LINE * 0.6)
        pen.setDashPattern([7, 6])
        painter.setPen(pen)
    if kind in ("box", "frame", "further"):
        painter.drawRect(rect)
    elif kind in ("state", "failed state"):
        painter.drawRoundedRect(rect, 6, 6)
        if kind == "failed state":
            painter.drawRoundedRect(rect.adjusted(1.6, 1.6, -1.6, -1.6), 4.6, 4.6)
    elif kind in ("dot", "vote"):
        painter.drawEllipse(rect)
    elif kind in _WAYS:
        along = QPointF(*_WAYS[kind]) * 2.2
        side, middle = QPointF(along.y(), along.x()) * 0.8, rect.center()
        painter.drawPolygon([middle + along, middle - along + side, middle - along - side])
    else:
        path = symbol(kind)
        bounds = path.boundingRect()
        fitted = QTransform().translate(rect.x(), rect.y())
        fitted.scale(rect.width() / bounds.width(), rect.height() / bounds.height()).translate(-bounds.x(), -bounds.y())
        painter.drawPath(fitted.map(path))


def paint_marks(marks: Iterable[Mark], painter: QPainter) -> None:
    lettering, black, solid = Lettering(), Qt.GlobalColor.black, Qt.PenStyle.SolidLine
    pens = {
        "wire": QPen(black, LINE, solid, Qt.PenCapStyle.SquareCap, Qt.PenJoinStyle.RoundJoin),
        "guide": QPen(black, LINE / 3, Qt.PenStyle.DotLine),
        "bar": QPen(black, 2.5 * LINE),
    }
    pens["guide"].setDashPattern([2, 9])
    painter.save()
    painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
    for mark in marks:
        painter.setPen(pens[mark.style if isinstance(mark, Wire) else "wire"])
        if isinstance(mark, Wire):
            painter.drawLine(QLineF(mark.rect.topLeft(), mark.rect.bottomRight()))
        elif isinstance(mark, Shape):
            _paint_shape(painter, mark)
        elif isinstance(mark, Text):
            indent = (mark.width - lettering.width(mark.text, mark.bold)) / 2 if mark.align == "centre" else 0.0
            corner = mark.rect.bottomLeft() if mark.upright else QPointF(mark.x + indent, mark.y)
            lettering.paint(painter, corner, mark.text, mark.bold, mark.upright)
    painter.restore()
