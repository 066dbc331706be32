"""The report's charts, drawn as vectors. They tell their series apart without colour too."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from ..plots.scales import Linear
from .content import WIDTH, Figure
from .lettering import ACCENT, MUTED, RULE, VERDICTS, Lettering, Style

LABEL, TICK = Style(7.5), Style(7.5, colour=MUTED)
_PALE = "#a9c6e6"
_BAR_ROW, _CURVES_HEIGHT = 12.5, 160.0
Look = Literal["line", "second", "limit", "mark", "dots"]
_PENS = {
    "line": (ACCENT, 1.1, Qt.PenStyle.SolidLine),
    "second": (ACCENT, 1.1, Qt.PenStyle.DashDotLine),
    "limit": (VERDICTS["reject"][0], 0.9, Qt.PenStyle.DashLine),
    "mark": (MUTED, 0.9, Qt.PenStyle.DotLine),
}


class Bar(NamedTuple):
    """Solid up to `least`, and pale from there to `most`."""

    label: str
    least: float
    most: float
    text: str


class Series(NamedTuple):
    name: str
    across: Sequence[float] | np.ndarray
    up: Sequence[float] | np.ndarray
    look: Look = "line"


def bar_chart(title: str, bars: Sequence[Bar]) -> Figure:
    """Of values from 0 up."""

    def paint(painter: QPainter) -> None:
        lettering = Lettering()
        labels = [lettering.elided(bar.label, LABEL, 0.56 * WIDTH) for bar in bars]
        start = max(lettering.width(label, LABEL) for label in labels) + 6
        room = WIDTH - start - max(lettering.width(bar.text, LABEL) for bar in bars) - 5
        scale = room / max(bar.most for bar in bars)
        for row, (bar, label) in enumerate(zip(bars, labels, strict=True)):
            top = row * _BAR_ROW
            lettering.draw(painter, start - 5 - lettering.width(label, LABEL), top + 1, label, LABEL)
            for end, colour in ((bar.most, _PALE), (max(bar.least, 0.0), ACCENT)):
                painter.fillRect(QRectF(start, top + 2, end * scale, _BAR_ROW - 4), QColor(colour))
            lettering.draw(painter, start + bar.most * scale + 4, top + 1, bar.text, LABEL)
        painter.fillRect(QRectF(start - 0.4, 0, 0.4, len(bars) * _BAR_ROW), QColor(MUTED))

    return Figure(title, WIDTH, len(bars) * _BAR_ROW, paint)


def _stroke(painter: QPainter, points: list[QPointF], look: Look) -> None:
    if look == "dots":
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(ACCENT))
        for point in points:
            painter.drawEllipse(point, 2.0, 2.0)
    else:
        colour, weight, dashes = _PENS[look]
        painter.setPen(QPen(QColor(colour), weight, dashes, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.RoundJoin))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawPolyline(QPolygonF(points))


def _legend(painter: QPainter, lettering: Lettering, series: Sequence[Series], left: float, top: float) -> None:
    for each in series:
        ends = (9,) if each.look == "dots" else (0, 18)
        _stroke(painter, [QPointF(left + end, top + 5) for end in ends], each.look)
        lettering.draw(painter, left + 22, top, each.name, LABEL)
        left += 34 + lettering.width(each.name, LABEL)


def curve_chart(title: str, across: Linear, up: Linear, series: Sequence[Series]) -> Figure:
    """The axes must span every series."""

    def paint(painter: QPainter) -> None:
        lettering = Lettering()
        levels = up.ticks(*up.span, 6)
        left = max((lettering.width(text, TICK) for _, text in levels), default=0.0) + 6
        area = QRectF(QPointF(left, 14), QPointF(WIDTH - 16, _CURVES_HEIGHT - 36))

        def x_of(place: float) -> float:
            return area.left() + area.width() * (place - across.span[0]) / (across.span[1] - across.span[0])

        def y_of(place: float) -> float:
            return area.bottom() - area.height() * (place - up.span[0]) / (up.span[1] - up.span[0])

        def centred(middle: float, top: float, text: str, style: Style) -> None:
            lettering.draw(painter, middle - lettering.width(text, style) / 2, top, text, style)

        painter.setPen(QPen(QColor(RULE), 0.3))
        for place, text in levels:
            painter.drawLine(QLineF(area.left(), y_of(place), area.right(), y_of(place)))
            lettering.draw(painter, left - 4 - lettering.width(text, TICK), y_of(place) - 5, text, TICK)
        for place, text in across.ticks(*across.span, 9):
            painter.drawLine(QLineF(x_of(place), area.top(), x_of(place), area.bottom()))
            centred(x_of(place), area.bottom() + 2, text, TICK)
        painter.setPen(QPen(QColor(MUTED), 0.4))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(area)
        lettering.draw(painter, 0, 0, lettering.elided(up.title, TICK, WIDTH), TICK)
        centred(area.center().x(), area.bottom() + 12, lettering.elided(across.title, TICK, area.width()), TICK)
        for each in series:
            places = np.column_stack([across.place(each.across), up.place(each.up)])
            places = places[np.isfinite(places).all(axis=1)]
            _stroke(painter, [QPointF(x_of(x), y_of(y)) for x, y in places.tolist()], each.look)
        _legend(painter, lettering, series, left, _CURVES_HEIGHT - 11)

    return Figure(title, WIDTH, _CURVES_HEIGHT, paint)
