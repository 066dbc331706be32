"""The plot that every page uses: theme, scales, legend, hover, selection and export."""

from __future__ import annotations

import html
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter
from PySide6.QtWidgets import QApplication, QMenu, QToolTip

from riskworth._analysis import number

from ..document.document import NODES, Document
from ..document.words import Words
from ..widgets import pictures
from ..widgets.controls import action, tip
from ..widgets.short_names import shortened
from ..widgets.theme import theme, translucent
from .items import Axis, Heading, Key, Overlay, Spot
from .scales import Linear, Names

pg.setConfigOptions(antialias=True, imageAxisOrder="row-major")
ROW_PIXELS = 18
MOST_SPOTS = 5000


class _View(pg.ViewBox):
    """The wheel zooms, or scrolls where the rows are names."""

    scrolled = Signal(int)
    rows = False

    def wheelEvent(self, event: Any, axis: Any = None) -> None:
        if self.rows:
            self.scrolled.emit(-3 if event.delta() > 0 else 3)
            event.accept()
        else:
            super().wheelEvent(event, axis)


class Plot(pg.GraphicsLayoutWidget):
    cell_picked = Signal(int, int)  # of a heat map: row and column

    def __init__(self, document: Document | None = None) -> None:
        self.ready = False
        super().__init__()
        self.document, self.kind = document, NODES
        self.across: Linear = Linear("")
        self.up: Linear = Linear("")
        self.first_row = 0
        self._styled: dict[Axis, object] = {}
        self.handles: dict[str, Any] = {}
        self._read_out: Callable[[float, float], str] | None = None
        self.face = QFont(self.font())
        self.face.setPointSizeF(self.face.pointSizeF() * 0.93)
        self.heading, self.view = Heading(self.face), _View(enableMenu=False)
        self.axes = {side: Axis(side) for side in ("left", "bottom")}
        self.item = pg.PlotItem(viewBox=self.view, axisItems=self.axes, enableMenu=False)
        self.item.hideButtons()
        self.ci.setContentsMargins(6, 7, 22, 4)
        self.ci.addItem(self.heading, 0, 0)
        self.ci.addItem(self.item, 1, 0)
        self.overlay = Overlay(self.view, self.face, self.label)
        self.setMinimumSize(220, 150)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.view.scrolled.connect(self._scroll)
        self.view.sigResized.connect(self._fit_rows)
        self.scene().sigMouseMoved.connect(self._hover)
        self.scene().sigMouseClicked.connect(self._click)
        if document:
            document.selected.connect(self._follow)
            document.opened.connect(lambda: self._scroll(-self.first_row))
        self.ready = True

    @property
    def title(self) -> str:
        return self.heading.title

    @property
    def density(self) -> float:
        """Lines are measured in the device's own pixels."""
        return self.devicePixelRatioF()

    def begin(self, title: str, across: Linear, up: Linear, falling: bool = False) -> None:
        """Start again with these axes. Names, and a `falling` axis, run downwards."""
        c = self.colours = self.overlay.colours = theme.colours
        if title != self.title:
            self.first_row = 0
        self.item.clear()
        self.across, self.up, self.handles, self._read_out = across, up, {}, None
        self.overlay.spots, self.overlay.notes, self.overlay.lines, self.overlay.bands = [], [], [], []
        self.heading.title, self.heading.keys, self.heading.ink = title, [], QColor(c.text)
        self.heading.aside = ""
        self.heading.fit(self.width() - 28)
        self.setBackground(c.surface)
        for axis, scale in ((self.axes["bottom"], across), (self.axes["left"], up)):
            axis.ruler = scale
            axis.setTickFont(self.face)
            axis.setPen(c.faint)
            axis.setTextPen(c.text if isinstance(scale, Names) else c.muted)
            if self._styled.get(axis) == (style := (c, scale.title, isinstance(scale, Names))):
                axis.picture = None
                axis.update()
                continue
            self._styled[axis] = style
            axis.setLabel(
                html.escape(scale.title) or None, color=c.muted, **{"font-size": f"{self.face.pointSizeF()}pt"}
            )
            axis.setGrid(False if isinstance(scale, Names) else 70)
            axis.setZValue(-1000)
        self._fit_names()
        self.axes["bottom"].setHeight(QFontMetricsF(self.face).height() + (26 if across.title else 8))
        self.view.rows = isinstance(up, Names) and not isinstance(across, Names)
        self.view.invertY(falling or isinstance(up, Names))
        self.view.setMouseEnabled(not isinstance(up, Names), not isinstance(up, Names))
        self.reset_view()
        self._follow()

    @property
    def words(self) -> Words:
        return self.document.words if self.document else Words()

    def label(self, name: str) -> str:
        return self.words.label(name) if self.document and self.kind in (NODES, "parameters") else name

    def _fit_names(self) -> None:
        up, metrics = self.up, QFontMetricsF(self.face)
        if isinstance(up, Names):
            labels = [self.label(name) for name in up.names]
            sample = "".join(labels[:12]) or "n"
            room = up.share * self.width() * len(sample) / max(metrics.horizontalAdvance(sample), 1)
            up.show_as(labels, max(14, int(room)))
        texts = sorted((text for _, text in up.ticks(*up.span, 8)), key=len)[-20:]
        widest = max(map(metrics.horizontalAdvance, texts), default=0) + 12
        self.axes["left"].setWidth(max(widest, 0 if isinstance(up, Names) else 44) + (22 if up.title else 0))
        self.axes["left"].picture = None

    def blank(self, title: str, why: str) -> None:
        self.begin(title, Names([]), Names([]))
        self.note(why, 0.5, 0.5)

    def reset_view(self) -> None:
        self.view.setRange(xRange=self.across.span, yRange=self.up.span, padding=0)
        self._fit_rows()

    def _fit_rows(self) -> None:
        if self.view.rows and isinstance(self.up, Names):
            count, room = len(self.up.names), max(3, int(self.view.height() / ROW_PIXELS))
            self.first_row = max(0, min(self.first_row, count - room))
            shown = min(room, max(count, int(room * 0.4)))
            self.view.setYRange(self.first_row - 0.6, self.first_row + shown - 0.4, padding=0)
            more = count - self.first_row - room
            self.heading.aside = f"scroll for {more:,} more" if more > 0 else ""
            self.heading.update()

    def _scroll(self, rows: int) -> None:
        self.first_row += rows
        self._fit_rows()

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if self.ready:
            self.heading.fit(self.width() - 28)
            self._fit_names()

    def key(self, text: str, colour: Any, shape: str, hollow: bool = False) -> None:
        if text:
            self.heading.keys.append(Key(shortened([text], 56)[0], colour, shape, hollow))
            self.heading.fit(self.width() - 28)

    def note(self, text: str, across: float, down: float) -> None:
        self.overlay.notes.append((across, down, text))

    def line(self, x: Any, y: Any, colour: Any, legend: str = "", width: float = 2, dashed: bool = False) -> None:
        """NaN breaks the line."""
        pen = pg.mkPen(
            colour, width=width * self.density, style=Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        )
        curve = pg.PlotCurveItem(self.across.place(x), self.up.place(y), pen=pen, connect="finite")
        curve.setSegmentedLineMode("off")
        self.item.addItem(curve)
        self.key(legend, colour, "dash" if dashed else "line")

    def area(self, x: Any, y: Any, colour: str, legend: str = "") -> None:
        """A filled outline."""
        shape = pg.QtWidgets.QGraphicsPathItem(pg.arrayToQPath(self.across.place(x), self.up.place(y)))
        shape.setPen(pg.mkPen(None))
        shape.setBrush(translucent(colour, 0.22))
        self.item.addItem(shape)
        self.key(legend, translucent(colour, 0.3), "box")

    def band(self, low: float, high: float, name: str, colour: Any) -> None:
        """A stripe across the plot."""
        bottom, top = (float(self.up.place(end)) for end in (low, high))
        stripe = pg.LinearRegionItem((bottom, top), "horizontal", colour, pg.mkPen(None), movable=False)
        stripe.setZValue(-100)
        self.item.addItem(stripe, ignoreBounds=True)
        self.overlay.bands.append((bottom, top, name))

    def points(
        self, x: Any, y: Any, colour: Any, legend: str = "", symbol: str = "o", hollow: bool = False, size: int = 9
    ) -> None:
        x, y = self.across.place(x), self.up.place(y)
        shown = np.isfinite(x) & np.isfinite(y)
        edge = pg.mkPen(colour if hollow else self.colours.surface, width=1.4 if hollow else 0.6)
        brush = (
            pg.mkBrush(None)
            if hollow
            else [pg.mkBrush(c) for c in np.array(colour)[shown]]
            if isinstance(colour, list)
            else colour
        )
        if shown.any():
            size += 3 * (symbol == "d")
            self.item.addItem(pg.ScatterPlotItem(x[shown], y[shown], pen=edge, brush=brush, symbol=symbol, size=size))
            self.key(legend, colour, symbol, hollow)

    def spots(self, x: Any, y: Any, names: Sequence[str], tips: Callable[[int], str], labelled: bool = True) -> None:
        """Makes points answer to the mouse. The first are named on the plot, where there is room."""
        x, y = self.across.place(x).tolist(), self.up.place(y).tolist()
        self.overlay.spots += [
            Spot(x[index], y[index], name, lambda index=index: tips(index), labelled=labelled)  # type: ignore[misc]
            for index, name in enumerate(names[:MOST_SPOTS])
        ]
        self._follow()

    def bars(
        self, start: Any, end: Any, colour: Any, legend: str = "", lane: tuple[int, int] = (0, 1), rows: Any = None
    ) -> None:
        """A bar for each name, or for those in `rows`. `lane` is its place among the bars that share a row."""
        left, right = np.broadcast_arrays(self.across.place(start), self.across.place(end))
        height = 0.72 / lane[1]
        y = (np.arange(len(right)) if rows is None else np.asarray(rows)) - 0.36 + lane[0] * height
        shown = np.isfinite(left) & np.isfinite(right)
        if shown.any():
            ends = {"x0": np.minimum(left, right)[shown], "x1": np.maximum(left, right)[shown]}
            self.item.addItem(pg.BarGraphItem(**ends, y0=y[shown], height=height, brush=colour, pen=pg.mkPen(None)))
            self.key(legend, colour, "box")

    def row_spots(self, tips: Callable[[int], str]) -> None:
        assert isinstance(self.up, Names)
        low, high = self.across.span
        self.overlay.spots += [
            Spot(low, index - 0.5, name, lambda index=index: tips(index), high - low, 1.0)  # type: ignore[misc]
            for index, name in enumerate(self.up.names)
        ]
        self._follow()

    def heat(self, colours: np.ndarray, tips: Callable[[int, int], str]) -> None:
        """`colours` has red, green and blue for each row and column."""
        image = pg.ImageItem(colours.astype(np.uint8), levels=(0, 255))
        image.setRect(QRectF(-0.5, -0.5, colours.shape[1], colours.shape[0]))
        self.item.addItem(image)
        rows, columns = colours.shape[:2]
        self._read_out = lambda x, y: (
            tips(round(y), round(x)) if 0 <= round(y) < rows and 0 <= round(x) < columns else ""
        )

    def mark(
        self,
        value: float,
        legend: str,
        colour: Any = None,
        *,
        upright: bool = True,
        moved: Callable[[float], object] | None = None,
        dropped: Callable[[float], object] | None = None,
        name: str = "",
    ) -> None:
        """A line across the plot. With `dropped` it can be dragged, and gives values rounded to three digits."""
        scale, colour = self.across if upright else self.up, colour or self.colours.text
        pen = pg.mkPen(colour, width=(1.8 if dropped else 1.2) * self.density, style=Qt.PenStyle.DashLine)
        line = pg.InfiniteLine(
            float(scale.place(value)), 90 if upright else 0, pen, bool(dropped), scale.span if dropped else None,
            pg.mkPen(self.colours.accent, width=4),
        )  # fmt: skip
        if dropped:
            self.handles[name] = line
            line.addMarker("<|>", 0.04 if upright else 0.96, 7)
            line.setCursor(Qt.CursorShape.SizeHorCursor if upright else Qt.CursorShape.SizeVerCursor)
            line.sigPositionChangeFinished.connect(lambda: dropped(float(f"{scale.value(line.value()):.3g}")))
        if moved:
            line.sigDragged.connect(lambda: moved(float(f"{scale.value(line.value()):.3g}")))
        self.item.addItem(line, ignoreBounds=True)
        self.overlay.lines.append(line)
        self.key(legend, colour, "dash")

    def _follow(self) -> None:
        chosen = self.document.chosen(self.kind) if self.document else []
        if chosen and self.kind == NODES and self.overlay.spots:
            chosen = self.words.equipment.found_among(chosen, {spot.name for spot in self.overlay.spots})
        self.overlay.selection = set(chosen)
        self.overlay.update()

    def read_out(self, scene_point: QPointF) -> str:
        """What is under a point of the scene."""
        if not self.view.sceneBoundingRect().contains(scene_point):
            return ""
        point = self.view.mapSceneToView(scene_point)
        if self._read_out:
            return self._read_out(point.x(), point.y())
        if spot := self.overlay.spot_at(self.view.mapFromScene(scene_point)):
            return "\n".join([*dict.fromkeys((self.label(spot.name), spot.name)), spot.tip()]).strip()
        axes = ((self.across, point.x()), (self.up, point.y()))
        return "" if isinstance(self.up, Names) else "\n".join(f"{s.title}: {number(s.value(v))}" for s, v in axes)

    def _hover(self, point: QPointF) -> None:
        QToolTip.showText(self.mapToGlobal(self.mapFromScene(point)), tip(self.read_out(point)), self)

    def _click(self, event: Any) -> None:
        scene_point = event.scenePos()
        if event.button() != Qt.MouseButton.LeftButton or not self.view.sceneBoundingRect().contains(scene_point):
            return
        if event.double():
            self.reset_view()
        elif self._read_out and self.read_out(scene_point):
            point = self.view.mapSceneToView(scene_point)
            self.cell_picked.emit(round(point.y()), round(point.x()))
        elif self.document and (spot := self.overlay.spot_at(self.view.mapFromScene(scene_point))):
            kept = self.document.chosen(self.kind) if event.modifiers() & Qt.KeyboardModifier.ControlModifier else []
            self.document.select([*kept, spot.name], self.kind)

    def picture(self) -> pictures.Picture:
        for _ in range(3):  # off screen, nothing else lays the axes out
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
            self.ci.layout.activate()
            self.item.layout.activate()

        def draw(painter: QPainter, target: QRectF) -> None:
            dots = [item for item in self.item.items if isinstance(item, pg.ScatterPlotItem)]
            for item in dots:
                item.setExportMode(True, {"antialias": True})
            painter.fillRect(target, QColor(self.colours.surface))
            self.scene().prepareForPaint()
            self.scene().render(painter, target, self.ci.geometry())
            for item in dots:
                item.setExportMode(False)

        return pictures.Picture(self.title, self.ci.geometry().size(), draw)

    def contextMenuEvent(self, event: Any) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction(action(menu, "Copy picture", lambda: pictures.copy(self.picture())))
        menu.addAction(action(menu, "Export picture…", lambda: pictures.export(self, self.picture())))
        menu.addAction(action(menu, "Reset view", self.reset_view))
        menu.popup(event.globalPos())
