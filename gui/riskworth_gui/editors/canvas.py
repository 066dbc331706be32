"""A drawing that can be zoomed, panned and fitted. Only what is in view is painted, so size costs nothing."""

from __future__ import annotations

from typing import Any

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QTransform
from PySide6.QtWidgets import QWidget

from ..widgets.pictures import Picture
from ..widgets.theme import theme, translucent

MARGIN = 20
LEAST_ZOOM, MOST_ZOOM, READABLE = 1e-4, 3.0, 0.76
CENTRED = Qt.AlignmentFlag.AlignCenter


def font_of(widget: QWidget, pixels: int, bold: bool = False) -> QFont:
    """Sized in the drawing's own units, and unhinted, so that text keeps to its box at any zoom and on paper."""
    font = QFont(widget.font())
    font.setPixelSize(pixels)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


def write(
    painter: QPainter, area: QRectF, text: str, font: QFont, colour: Any, align: Any = CENTRED, lines: int = 1
) -> None:
    """Text that never leaves its area."""
    painter.setFont(font)
    painter.setPen(QColor(colour))
    metrics, words, first = painter.fontMetrics(), text.split(), ""
    while lines > 1 and words and metrics.horizontalAdvance(f"{first} {words[0]}") <= area.width():
        first = f"{first} {words.pop(0)}".strip()
    mode = Qt.TextElideMode.ElideRight if lines > 1 else Qt.TextElideMode.ElideMiddle
    rest = metrics.elidedText(" ".join(words), mode, int(area.width()))
    painter.drawText(area, align | Qt.TextFlag.TextDontClip, f"{first}\n{rest}".strip())


class Canvas(QWidget):
    """Until the user zooms or pans, the view keeps fitting itself to the drawing."""

    legend = ""  # what its numbers are
    kept_free = 0  # pixels along the bottom, where a notice may float

    def __init__(self) -> None:
        super().__init__()
        self.extent = QRectF()
        self.zoom, self.shift, self.automatic = 1.0, QPointF(), True
        self.title = ""
        self._grabbed: QPointF | None = None
        self.bold, self.plain, self.small = font_of(self, 12, True), font_of(self, 11), font_of(self, 10)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(200, 120)

    def draw(self, painter: QPainter, area: QRectF, detailed: bool, live: bool) -> None:
        """Paint what lies in `area`. What is not `live` is for export, and shows no selection."""
        raise NotImplementedError

    def home(self) -> QPointF:
        """Where to look first when the whole is too large to read."""
        return self.extent.topLeft()

    @property
    def view(self) -> QTransform:
        return QTransform(self.zoom, 0, 0, self.zoom, self.shift.x(), self.shift.y())

    @property
    def _clear_height(self) -> int:
        return self.height() - min(self.kept_free, self.height() // 5)

    def point_at(self, position: QPointF) -> QPointF:
        return (position - self.shift) / self.zoom

    def fit(self, least: float = LEAST_ZOOM) -> None:
        whole = self.extent.adjusted(-MARGIN, -MARGIN, MARGIN, MARGIN)
        self.zoom = max(least, min(1.15, (self.width() - 8) / whole.width(), (self._clear_height - 8) / whole.height()))
        self.automatic = least == READABLE
        middle, half = self.home(), QPointF(self.width(), self._clear_height) / 2 / self.zoom
        x, y = (
            (low + high) / 2 if high - low <= 2 * reach + 1 else min(max(wanted, low + reach), high - reach)
            for wanted, low, high, reach in (
                (middle.x(), whole.left(), whole.right(), half.x()),
                (middle.y(), whole.top(), whole.bottom(), half.y()),
            )
        )
        self.shift = (half - QPointF(x, y)) * self.zoom
        self.update()

    def settle(self) -> None:
        if self.automatic:
            self.fit(READABLE)
        self.update()

    def zoom_by(self, factor: float, about: QPointF | None = None) -> None:
        about = QPointF(self.rect().center()) if about is None else about
        anchor = self.point_at(about)
        self.zoom, self.automatic = min(max(self.zoom * factor, LEAST_ZOOM), MOST_ZOOM), False
        self.shift = about - anchor * self.zoom
        self.update()

    def pan(self, by: QPointF) -> None:
        """Some of the drawing always stays in view."""
        shown = self.view.mapRect(self.extent).translated(by)
        back_x = max(0.0, 60 - shown.right()) + min(0.0, self.width() - 60 - shown.left())
        back_y = max(0.0, 60 - shown.bottom()) + min(0.0, self.height() - 60 - shown.top())
        self.shift, self.automatic = self.shift + by + QPointF(back_x, back_y), False
        self.update()

    def bring_into_view(self, area: QRectF) -> None:
        if self.zoom < 0.4:
            self.zoom_by(0.8 / self.zoom)
        shown, room = self.view.mapRect(area), QRectF(0, 0, self.width(), self._clear_height)
        if not room.contains(shown):
            across = room.center().x() - shown.center().x() if shown.left() < 0 or shown.right() > room.right() else 0
            down = room.center().y() - shown.center().y() if shown.top() < 0 or shown.bottom() > room.bottom() else 0
            self.pan(QPointF(across, down))

    def resizeEvent(self, event: Any) -> None:
        self.settle()

    def wheelEvent(self, event: Any) -> None:
        turn, keys = QPointF(event.angleDelta()), event.modifiers()
        if keys & Qt.KeyboardModifier.ControlModifier:
            self.zoom_by(1.0015 ** turn.y(), event.position())
        else:
            self.pan((QPointF(turn.y(), turn.x()) if keys & Qt.KeyboardModifier.ShiftModifier else turn) / 2)

    def mousePressEvent(self, event: Any) -> None:
        self._grabbed = event.position()

    def mouseMoveEvent(self, event: Any) -> None:
        if self._grabbed is not None and event.buttons() and (event.position() - self._grabbed).manhattanLength() > 2:
            self.setCursor(Qt.CursorShape.ClosedHandCursor)
            self.pan(event.position() - self._grabbed)
            self._grabbed = event.position()

    def mouseReleaseEvent(self, event: Any) -> None:
        self._grabbed = None
        self.unsetCursor()

    def paintEvent(self, event: Any) -> None:
        colours = theme.colours
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.surface))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, self.zoom > 0.25)
            painter.setTransform(self.view)
            self.draw(
                painter,
                QRectF(self.point_at(QPointF()), self.point_at(QPointF(self.width(), self.height()))),
                self.zoom > 0.25,
                True,
            )
            painter.resetTransform()
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            self._show_position(painter)
            self._show_legend(painter, QRectF(self.rect()))
            painter.setPen(QPen(QColor(colours.accent if self.hasFocus() else colours.border)))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))

    def _show_legend(self, painter: QPainter, area: QRectF) -> None:
        if self.legend:
            width = min(QFontMetricsF(self.small).horizontalAdvance(self.legend) + 8, area.width() - 4)
            place = QRectF(area.left() + 2, area.top() + 2, width, 14)
            painter.fillRect(place, QColor(theme.colours.surface))
            write(painter, place, self.legend, self.small, theme.colours.muted)

    def _show_position(self, painter: QPainter) -> None:
        """Thin bars along the edges say how much of the drawing is in view."""
        shown, ink = self.view.mapRect(self.extent), translucent(theme.colours.muted, 0.5)
        for upright, start, size, room in (
            (False, shown.left(), shown.width(), self.width()),
            (True, shown.top(), shown.height(), self.height()),
        ):
            if size and (start < -1 or start + size > room + 1):
                first, last = max(0.0, -start / size) * (room - 14), min(1.0, (room - start) / size) * (room - 14) + 14
                bar = (
                    QRectF(self.width() - 6, first, 4, last - first)
                    if upright
                    else QRectF(first, self.height() - 6, last - first, 4)
                )
                painter.fillRect(bar, ink)

    def picture(self) -> Picture:
        whole = self.extent.adjusted(-MARGIN, -MARGIN, MARGIN, MARGIN)

        def draw(painter: QPainter, target: QRectF) -> None:
            painter.save()
            painter.translate(target.topLeft())
            painter.scale(target.width() / whole.width(), target.width() / whole.width())
            painter.translate(-whole.topLeft())
            with theme.on_paper():
                painter.fillRect(whole, QColor(theme.colours.surface))
                self.draw(painter, whole, target.width() / whole.width() > 0.1, False)
                self._show_legend(painter, whole)
            painter.restore()

        return Picture(self.title, whole.size(), draw)
