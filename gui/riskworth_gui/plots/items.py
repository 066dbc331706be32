"""Parts of a plot that are drawn in pixels: the heading with its legend, the axes, and the labels of points."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QTransform

from ..widgets.short_names import elided
from ..widgets.theme import Colours, translucent
from .scales import Linear, Names

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


@dataclass(frozen=True)
class Key:
    """A legend entry. `shape` is line, dash, box or one of pyqtgraph's symbols."""

    text: str
    colour: Any
    shape: str
    hollow: bool = False


class Heading(pg.GraphicsWidget):
    """The title, and the legend in rows below it, where it covers no data."""

    def __init__(self, font: QFont) -> None:
        super().__init__()
        self.face, self.title, self.keys = font, "", list[Key]()
        self.ink, self.aside = QColor(), ""

    def _places(self, width: float) -> list[QPointF]:
        metrics, places, x = QFontMetricsF(self.face), [], 4.0
        y = metrics.height() + 5
        for key in self.keys:
            size = metrics.horizontalAdvance(key.text) + 34
            if x > 4 and x + size - 12 > width:
                x, y = 4.0, y + metrics.height() + 2
            places.append(QPointF(x, y))
            x += size
        return places

    def fit(self, width: float) -> None:
        places = self._places(width)
        self.setFixedHeight((places[-1].y() if places else 0) + QFontMetricsF(self.face).height() + 3)
        self.update()

    def paint(self, painter: QPainter, *_: Any) -> None:
        bold = QFont(self.face)
        bold.setBold(True)
        line = QFontMetricsF(bold).height()
        painter.setFont(bold)
        painter.setPen(self.ink)
        title = QFontMetricsF(bold).elidedText(self.title, Qt.TextElideMode.ElideRight, self.width() - 4)
        painter.drawText(QRectF(4, 0, self.width(), line), _LEFT, title)
        painter.setFont(self.face)
        if QFontMetricsF(bold).horizontalAdvance(f"{title}  {self.aside}") < self.width():
            painter.setPen(translucent(self.ink.name(), 0.65))
            painter.drawText(QRectF(0, 0, self.width(), line), Qt.AlignmentFlag.AlignRight, self.aside)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for key, corner in zip(self.keys, self._places(self.width()), strict=True):
            colour, middle = QColor(key.colour), corner + QPointF(8, line / 2)
            painter.setPen(QPen(colour, 2, Qt.PenStyle.DotLine if key.shape == "dash" else Qt.PenStyle.SolidLine))
            painter.setBrush(Qt.BrushStyle.NoBrush if key.hollow else colour)
            if key.shape in ("line", "dash"):
                painter.drawLine(middle - QPointF(8, 0), middle + QPointF(8, 0))
            elif key.shape == "box":
                painter.fillRect(QRectF(middle.x() - 7, middle.y() - 5, 14, 10), colour)
            else:
                painter.setPen(QPen(colour, 1.3))
                painter.drawPath(QTransform(9, 0, 0, 9, middle.x(), middle.y()).map(Symbols[key.shape]))
            painter.setPen(self.ink)
            painter.drawText(QRectF(corner.x() + 21, corner.y(), 2000, line), _LEFT, key.text)


class Axis(pg.AxisItem):
    def __init__(self, side: str) -> None:
        super().__init__(side)
        self.ruler: Linear = Linear("")
        self._texts: dict[float, str] = {}
        self.enableAutoSIPrefix(False)
        self.setStyle(tickLength=0, tickTextOffset=5, textFillLimits=[(0, 50.0)], hideOverlappingLabels=False)

    def boundingRect(self) -> QRectF:
        """With room for the labels of the outermost ticks, which are left out where they stick out of it."""
        room = 20 * (self.orientation == "bottom")
        return super().boundingRect().adjusted(-room, 0, room, 0)

    def resizeEvent(self, event: Any = None) -> None:
        """A title that is wider than the axis moves left, under the names, where there is room for it."""
        super().resizeEvent(event)
        if self.orientation == "bottom" and self.label is not None:
            self.label.setX(min(self.label.x(), self.size().width() + 16 - self.label.boundingRect().width()))

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        most = max(2, int(size / (42 if self.orientation == "left" else 70)))
        ticks = self.ruler.ticks(min(low, high), max(low, high), most)
        if isinstance(self.ruler, Names):
            ticks = ticks[
                :: max(1, int(np.ceil(len(ticks) * (13 if self.orientation == "left" else 18) / max(size, 1))))
            ]
        self._texts = dict(ticks)
        return [(1.0, list(self._texts))]

    def tickStrings(self, values: list[float], *_: Any) -> list[str]:
        return [self._texts.get(value, "") for value in values]


@dataclass(frozen=True)
class Spot:
    """Something that can be pointed at: a point, or a box if it has a size."""

    x: float
    y: float
    name: str
    tip: Callable[[], str]
    width: float = 0.0
    height: float = 0.0
    labelled: bool = False


class Overlay(pg.GraphicsObject):
    """Marks the selection, and names as many points as fit without overlap, the first listed first."""

    def __init__(self, view: Any, font: QFont, label: Callable[[str], str]) -> None:
        super().__init__()
        self.view, self.face, self.label = view, font, label
        self.spots: list[Spot] = []
        self.notes: list[tuple[float, float, str]] = []  # text in the corners, at shares of the width and height
        self.bands: list[tuple[float, float, str]] = []  # across the plot, between two heights, with their names
        self.lines: list[Any] = []  # marks, which labels keep clear of
        self.selection: set[str] = set()
        self.colours: Colours | None = None
        self.setParentItem(view)
        self.setZValue(100)
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    def boundingRect(self) -> QRectF:
        return QRectF(0, 0, 8000, 8000)

    def pixels(self) -> np.ndarray:
        """Left, top, right and bottom of each spot."""
        self.view.updateMatrix()
        t = self.view.childTransform()
        box = np.array([(s.x, s.y, s.x + s.width, s.y + s.height) for s in self.spots], float).reshape(-1, 2, 2)
        return np.sort(box * (t.m11(), t.m22()) + (t.dx(), t.dy()), axis=1).reshape(-1, 4)

    def spot_at(self, point: QPointF) -> Spot | None:
        box = self.pixels()
        away = np.hypot(
            point.x() - np.clip(point.x(), box[:, 0], box[:, 2]), point.y() - np.clip(point.y(), box[:, 1], box[:, 3])
        )
        return self.spots[int(np.nanargmin(away))] if (away < 8).any() else None

    def paint(self, painter: QPainter, *_: Any) -> None:
        if self.colours is None:
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self.face)
        metrics, area, box = QFontMetricsF(self.face), self.view.rect(), self.pixels()
        taken: list[QRectF] = []
        painter.setPen(QColor(self.colours.muted))
        for x, y, text in self.notes:
            size = metrics.size(0, text)
            left, top = 5 + x * (area.width() - size.width() - 10), 3 + y * (area.height() - size.height() - 6)
            taken.append(QRectF(QPointF(left, top), size))
            painter.drawText(taken[-1], Qt.AlignmentFlag.AlignCenter, text)
        for low, high, text in self.bands:
            top, bottom = (self.view.mapFromView(QPointF(0, height)).y() for height in (high, low))
            shown = QRectF(0, top, area.width() - 6, bottom - top).intersected(area)
            if shown.height() >= metrics.height() - 2:
                place = painter.boundingRect(shown, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, text)
                painter.fillRect(place.adjusted(-3, 1, 3, -1), translucent(self.colours.surface, 0.9))
                painter.drawText(place, text)
        for line in self.lines:
            on = self.view.mapFromView(line.pos())
            taken.append(
                QRectF(on.x() - 1, 0, 2, area.height()) if line.angle else QRectF(0, on.y() - 1, area.width(), 2)
            )
        chosen = [index for index, spot in enumerate(self.spots) if spot.name in self.selection][:60]
        for index in chosen:
            left, top, _right, bottom = box[index]
            painter.setPen(QPen(QColor(self.colours.text), 1.6))
            if self.spots[index].height:
                painter.fillRect(QRectF(0, top, area.width(), bottom - top), translucent(self.colours.accent, 0.16))
            elif np.isfinite(left + top):
                painter.drawEllipse(QPointF(left, top), 9, 9)
        painter.setPen(QColor(self.colours.text))
        for index in [
            *chosen,
            *(index for index, spot in enumerate(self.spots[:24]) if spot.labelled and index not in chosen),
        ]:
            spot, (x, y) = self.spots[index], box[index, :2]
            if spot.height or not area.contains(x, y):
                continue
            text = elided(self.label(spot.name), metrics, int(min(300, 0.45 * area.width())))
            w, h, gap = metrics.horizontalAdvance(text) + 2, metrics.height(), 12 if index in chosen else 10
            for dx, dy in ((gap, -h / 2), (-w - gap, -h / 2), (-w / 2, -h - gap + 2), (-w / 2, gap - 2)):
                place = QRectF(x + dx, y + dy, w, h)
                covers = (abs(box[:, 0] - place.center().x()) < w / 2 + 4) & (
                    abs(box[:, 1] - place.center().y()) < h / 2 + 3
                )
                if (
                    area.contains(place)
                    and not any(map(place.intersects, taken))
                    and (index in chosen or not covers.any())
                ):
                    if index in chosen:
                        painter.fillRect(place, translucent(self.colours.surface, 0.85))
                    painter.drawText(place, _LEFT, text)
                    taken.append(place)
                    break
