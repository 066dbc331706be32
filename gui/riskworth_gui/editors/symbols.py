"""The standard fault tree symbols, each 34 wide and high, centred on x = 0 with its top at y = 0."""

from __future__ import annotations

from functools import cache

from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainterPath, QPolygonF

SIZE = 34


def _polygon(path: QPainterPath, *corners: tuple[float, float]) -> None:
    path.addPolygon(QPolygonF([QPointF(*corner) for corner in corners]))
    path.closeSubpath()


@cache
def symbol(kind: str) -> QPainterPath:
    path = QPainterPath()
    top = 7 if kind in ("not", "nand", "nor") else 0
    if top:
        path.addEllipse(QPointF(0, 3.5), 3.5, 3.5)
    if kind in ("and", "nand"):
        path.moveTo(-16, 32)
        path.arcTo(-16, top, 32, 32, 180, -180)
        path.lineTo(16, 32)
        path.closeSubpath()
    elif kind in ("or", "nor", "xor", "atleast"):
        path.moveTo(-17, 34)
        path.cubicTo(-18, 16, -11, top + 6, 0, top)
        path.cubicTo(11, top + 6, 18, 16, 17, 34)
        path.quadTo(0, 24, -17, 34)
        if kind == "xor":
            _polygon(path, (-17, 34), (0, 0), (17, 34), (0, 0))
    elif kind in ("not", "transfer"):
        _polygon(path, (0, top), (16, 30), (-16, 30))
    elif kind == "house":
        _polygon(path, (0, 0), (14, 12), (14, 30), (-14, 30), (-14, 12))
    elif kind == "unknown":
        _polygon(path, (0, 0), (17, 15), (0, 30), (-17, 15))
    elif kind == "dependent":
        path.addEllipse(QPointF(0, 11), 17, 11)
    elif kind in ("bridge", "network"):
        _polygon(path, (0, 0), (16, 8), (16, 24), (0, 32), (-16, 24), (-16, 8))
    else:
        path.addEllipse(QPointF(0, 15), 15, 15)
    return path
