"""Lays out and draws a reliability block diagram, left to right. Coherent gates appear as the blocks that they are."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPen

from riskworth._model import AS_BLOCK, junction, links_of

from ..widgets.theme import theme, translucent
from .canvas import write
from .logic_view import LEAST_DRAG, MOST_SKETCHED, LogicView
from .network_layout import place_network
from .outline import Item

WIDTH, HEIGHT, GAP, PAD, CAPTION, VOTE = 128, 58, 18, 8, 20, 19
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


@dataclass(slots=True)
class Wiring:
    """What is drawn inside an open block, from its own top left corner. Wires enter and leave it at height `port`."""

    port: float
    lines: list[tuple[float, float, float, float]] = field(default_factory=list)
    junctions: list[tuple[str, QLineF]] = field(default_factory=list)
    arrows: list[tuple[QPointF, int]] = field(default_factory=list)


class BlockDiagramView(LogicView):
    as_blocks = True
    linked = Signal(str, str, object)  # the network, a junction, and another or None for a new one

    def __init__(self, document: Any) -> None:
        super().__init__(document)
        self.wiring: dict[Item, Wiring] = {}
        self._linking: tuple[Item, str, QPointF, QPointF] | None = None
        self.setMouseTracking(True)

    def port(self, item: Item) -> float:
        return self.wiring[item].port if item in self.wiring else item.height / 2

    def arrange(self) -> None:
        self.wiring = {}
        for item in reversed(self.items):
            kind = AS_BLOCK.get(item.kind, item.kind)
            if item.state != "open":
                item.width, item.height = (44, 16) if kind == "wire" else (WIDTH, HEIGHT)
            elif kind == "network" or (kind == "bridge" and len(item.children) == 5):
                self._network(item)
            elif kind == "series" or not item.children:
                self._series(item)
            else:
                self._parallel(item, kind == "k-out-of-n")
        for item in self.items:
            if item.up:
                item.x, item.y = item.x + item.up.x, item.y + item.up.y

    def _frame(self, item: Item, wiring: Wiring, right: float, bottom: float) -> None:
        item.width, item.height = max(right + GAP / 2 + PAD, WIDTH + 50), bottom + PAD
        wiring.lines.append((right, wiring.port, item.width, wiring.port))
        self.wiring[item] = wiring

    def _series(self, item: Item) -> None:
        ports = list(map(self.port, item.children))
        wiring, x, bottom = Wiring(CAPTION + max(ports, default=14)), 0.0, 0.0 if ports else CAPTION + 28
        for child, port in zip(item.children, ports, strict=True):
            child.x, child.y = x + GAP, wiring.port - port
            wiring.lines.append((x, wiring.port, child.x, wiring.port))
            x = child.x + child.width
            if child.y + child.height > bottom:
                bottom = child.y + child.height
        self._frame(item, wiring, x, bottom)

    def _parallel(self, item: Item, vote: bool) -> None:
        left, y, ports = PAD + 4, float(CAPTION), []
        lines: list[tuple[float, float, float, float]] = []
        right = left + max(child.width for child in item.children) + 24
        for child in item.children:
            child.x, child.y = (left + right - child.width) / 2, y
            y += child.height + PAD
            ports.append(child.y + self.port(child))
            lines += [
                (left, ports[-1], child.x, ports[-1]),
                (child.x + child.width, ports[-1], right, ports[-1]),
            ]
        port = (ports[0] + ports[-1]) / 2
        lines += [(0, port, left, port), *((x, ports[0], x, ports[-1]) for x in (left, right))]
        lines.append((right, port, right + (2 * VOTE + 6) * vote, port))
        self._frame(item, Wiring(port, lines), right + (2 * VOTE + 6) * vote, y - PAD)

    def _network(self, item: Item) -> None:
        links = links_of(self.model, item.name)
        ends = tuple((junction(link.start), junction(link.end)) for link in links)
        columns, spans, lanes = place_network(ends)
        gaps = [b - 1 if b == len(columns) - 1 else a for a, b in spans]
        widths = [60.0] * (len(columns) - 1)
        above, below = [[12.0] * (max(lanes, default=0) + 1) for _ in range(2)]
        for child, gap, lane in zip(item.children, gaps, lanes, strict=True):
            widths[gap] = max(widths[gap], child.width + 2 * GAP + 10)
            above[lane], below[lane] = (
                max(above[lane], self.port(child)),
                max(below[lane], child.height - self.port(child)),
            )
        xs = list(accumulate(widths, initial=PAD + GAP))
        tops = list(accumulate((a + b + PAD for a, b in zip(above, below, strict=True)), initial=CAPTION + 2.0))
        ys = [top + a for top, a in zip(tops, above, strict=False)]
        wiring = Wiring((ys[0] + ys[-1]) / 2)
        touched: dict[int, list[float]] = {0: [wiring.port], len(columns) - 1: [wiring.port]}
        for child, link, (start, end), (a, b), gap, lane in zip(
            item.children, links, ends, spans, gaps, lanes, strict=True
        ):
            y = ys[lane]
            child.x, child.y = (xs[gap] + xs[gap + 1] - child.width) / 2, y - self.port(child)
            wiring.lines += [
                (xs[a], y, child.x, y),
                (child.x + child.width, y, max(xs[b], child.x + child.width), y),
            ]
            for column in (a, b):
                touched.setdefault(column, []).append(y)
            if link.one_way:
                wiring.arrows.append(
                    (QPointF(child.x + child.width + 11, y), 1 if columns.index(start) <= columns.index(end) else -1)
                )
        wiring.junctions = [
            (columns[c], QLineF(xs[c], min(heights), xs[c], max(heights))) for c, heights in touched.items()
        ]
        wiring.lines.append((0, wiring.port, xs[0], wiring.port))
        self._frame(item, wiring, xs[-1], tops[-1] + 8)
        item.width += GAP / 2
        wiring.lines.append((xs[-1], wiring.port, item.width, wiring.port))

    def home(self) -> QPointF:
        return QPointF(0, self.port(self.items[0]) if self.items else 0)

    def handle(self, item: Item) -> QRectF:
        return QRectF(item.x, item.y, min(item.width, 260), CAPTION) if item.state == "open" else super().handle(item)

    def fold_button(self, item: Item) -> QRectF:
        return QRectF(item.x + 4, item.y + (4 if item.state == "open" else HEIGHT - 16), 12, 12)

    def draw(self, painter: QPainter, area: QRectF, detailed: bool, live: bool) -> None:
        colours = theme.colours
        wire, shown = QPen(QColor(colours.text), 1.4 if detailed else 0), self.visible(area)
        if not detailed:
            painter.setPen(QPen(QColor(colours.muted), 0))
            painter.drawRects([QRectF(i.x, i.y, i.width, i.height) for i in shown[:: len(shown) // MOST_SKETCHED + 1]])
            return
        for item in shown:
            if item.state == "open":
                self._draw_frame(painter, item, wire, live)
            else:
                self._draw_box(painter, item, live)
        painter.setPen(wire)
        painter.setBrush(QColor(colours.text))
        for root in self.items[:1]:
            for edge, way in ((0.0, -1), (root.width, 1)):
                painter.drawLine(QLineF(edge, self.port(root), edge + 10 * way, self.port(root)))
                painter.drawEllipse(QPointF(edge + 11 * way, self.port(root)), 3.5, 3.5)
        if live:
            self.draw_drag(painter)
        if live and self._linking:
            painter.setPen(QPen(QColor(colours.accent), 2, Qt.PenStyle.DashLine))
            painter.drawLine(*self._linking[2:])

    def _draw_frame(self, painter: QPainter, item: Item, wire: QPen, live: bool) -> None:
        colours, wiring, (outline, fill) = theme.colours, self.wiring[item], self.style_for(item, live)
        painter.save()
        painter.translate(item.x, item.y)
        painter.setPen(outline if outline.widthF() > 1 else QPen(QColor(colours.faint), 1, Qt.PenStyle.DashLine))
        painter.setBrush(translucent(fill.name(), 0.25))
        painter.drawRoundedRect(QRectF(0, 0, item.width, item.height), 5, 5)
        caption = " · ".join(self.captions(item))
        painter.setFont(self.bold)
        name = f"not {item.name}" if item.negated else item.name
        room = min(painter.fontMetrics().horizontalAdvance(name) + 4, item.width - 28)
        write(
            painter, QRectF(20, 2, room, 16), name, self.bold, colours.error if item.negated else colours.muted, _LEFT
        )
        if 6 * len(caption) > item.width - room - 26:
            caption = "".join(self.captions(item)[-1:]) if item.width - room > 80 else ""
        write(painter, QRectF(26 + room, 2, item.width - room - 26, 16), caption, self.small, colours.text, _LEFT)
        painter.setPen(wire)
        painter.drawLines([QLineF(*ends) for ends in wiring.lines])
        painter.setBrush(QColor(colours.text))
        for tip, way in wiring.arrows:
            painter.drawPolygon([tip + QPointF(5 * way, 0), tip + QPointF(-4 * way, 4), tip + QPointF(-4 * way, -4)])
        for junction_name, bar in wiring.junctions:
            painter.setPen(QPen(QColor(colours.accent), 6, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap))
            painter.drawLine(QLineF(bar.p1() - QPointF(0, 3), bar.p2() + QPointF(0, 3)))
            write(painter, QRectF(bar.x1() - 21, bar.y2() + 8, 42, 12), junction_name, self.small, colours.accent)
        if AS_BLOCK.get(item.kind, item.kind) == "k-out-of-n" and item.children:
            gate, size = self.model.gate.get(item.name), len(item.children)
            k = gate.k if gate else self.model.block[item.name].k
            middle = QPointF(item.width - GAP / 2 - PAD - VOTE + 2, wiring.port)
            painter.setPen(wire)
            painter.setBrush(QColor(colours.surface))
            painter.drawEllipse(middle, VOTE, VOTE)
            vote = f"{(size - k + 1 if gate else k) if k else 'k'}oo{size}"
            write(painter, QRectF(middle.x() - VOTE, middle.y() - 8, 2 * VOTE, 16), vote, self.small, colours.text)
        painter.restore()
        if live:
            self.draw_fold_button(painter, item)

    def _draw_box(self, painter: QPainter, item: Item, live: bool) -> None:
        colours, (outline, fill), x, y = theme.colours, self.style_for(item, live), item.x, item.y
        painter.setPen(outline)
        painter.setBrush(fill)
        painter.drawRoundedRect(QRectF(x, y, item.width, item.height), 3, 3)
        if item.kind == "wire":
            write(painter, QRectF(x, y, item.width, item.height), "wire", self.small, colours.muted)
            return
        name = f"not {item.name}" if item.negated else item.name
        described = (
            f"{item.kind} gate: see the tree" if item.kind in ("not", "xor", "nand", "nor") else self.description(item)
        )
        write(
            painter,
            QRectF(x + 4, y + 3, WIDTH - 8, 15 if described else HEIGHT - 18),
            name,
            self.bold,
            colours.error if item.negated else colours.text,
        )
        write(
            painter,
            QRectF(x + 3, y + 17, WIDTH - 6, 25),
            described,
            self.small,
            colours.text if self.shades else colours.muted,
            lines=2,
        )
        caption, group = " · ".join(self.captions(item)), self.model.group_of.get(item.name)
        write(painter, QRectF(x + 18, y + HEIGHT - 15, WIDTH - 22, 13), caption, self.small, colours.text, _RIGHT)
        if group:
            painter.fillRect(QRectF(x + 1, y + 2, 3.5, HEIGHT - 4), QColor(colours.good))
            room = WIDTH - 14 - 6 * len(caption)
            write(
                painter,
                QRectF(x + 7, y + HEIGHT - 15, room, 13),
                f"CCF {group.name}" if room > 60 else "CCF" * (room > 22),
                self.small,
                colours.good,
                _LEFT,
            )
        if item.state == "closed":
            self.draw_fold_button(painter, item)
        elif item.state == "transfer":
            painter.setPen(QPen(QColor(colours.text), 1.2))
            painter.drawPolygon(
                [QPointF(x + 11, y + HEIGHT - 16), QPointF(x + 17, y + HEIGHT - 5), QPointF(x + 5, y + HEIGHT - 5)]
            )

    def junction_at(self, position: QPointF) -> tuple[Item, str] | None:
        item, point = self.item_at(position), self.point_at(position)
        for name, bar in self.wiring[item].junctions if item in self.wiring else ():
            if item and QRectF(bar.p1(), bar.p2()).adjusted(-9, -10, 9, 10).contains(point - QPointF(item.x, item.y)):
                return item, name
        return None

    def junction_point(self, item: Item, name: str) -> QPointF:
        return dict(self.wiring[item].junctions)[name].center() + QPointF(item.x, item.y)

    def mousePressEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (grabbed := self.junction_at(event.position())):
            self._linking = *grabbed, self.point_at(event.position()), self.point_at(event.position())
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: Any) -> None:
        if self._linking:
            self._linking = *self._linking[:3], self.point_at(event.position())
            self.update()
        elif not event.buttons():
            self.setCursor(
                Qt.CursorShape.CrossCursor if self.junction_at(event.position()) else Qt.CursorShape.ArrowCursor
            )
        else:
            super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: Any) -> None:
        if not self._linking:
            super().mouseReleaseEvent(event)
            return
        (item, start, origin, _), self._linking = self._linking, None
        reached = self.junction_at(event.position())
        self.update()
        if reached and reached[0] is item and reached[1] != start:
            self.linked.emit(item.name, start, reached[1])
        elif not reached and (event.position() - self.view.map(origin)).manhattanLength() > 2 * LEAST_DRAG:
            self.linked.emit(item.name, start, None)
