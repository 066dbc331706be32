"""Sequences: edited in a table, and drawn as an event tree with their frequencies."""

from __future__ import annotations

from functools import partial
from graphlib import CycleError, TopologicalSorter
from itertools import groupby, pairwise
from typing import Any

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPen
from PySide6.QtWidgets import QTabWidget

from riskworth._analysis import Outcome, number, range_text
from riskworth._model import ModelData, Sequence, edits, tree_edits

from ..document.analyses import POINT
from ..document.context import Context
from ..document.document import NODES, Document
from ..widgets.controls import button, label
from ..widgets.fields import Choice
from ..widgets.layouts import column, row, split
from ..widgets.page import Page
from ..widgets.pictures import Picture
from ..widgets.theme import theme
from .canvas import MARGIN, Canvas, write
from .sheet_view import SheetView

COLUMN, ROW, HEAD = 78, 24, 40
NARROWEST, BRANCHES, TALLEST_HEAD = 20, 630, 130
"""Columns narrow, with their headings set upright, to keep the branches within this width."""
ENDS = {"Sequence": 130, "End state": 130, "Flag set": 110, "Frequency": 130}
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
READABLE_ROWS = 0.9  # the zoom below which a tall tree scrolls instead of shrinking
WORKS, NOT_ASKED, FAILS = range(3)


def headings(sequences: list[Sequence]) -> list[str]:
    """The questions in an order that every sequence's lists agree with, those that most sequences ask first."""
    asked: dict[str, int] = {}
    before: dict[str, dict[str, None]] = {}
    for sequence in sequences:
        for ref in sequence.conditions:
            asked[ref.name] = asked.get(ref.name, 0) + 1
            before.setdefault(ref.name, {})
        for a, b in (*pairwise(sequence.failed), *pairwise(sequence.succeeded)):
            before[b.name][a.name] = None
    sorter, order, ready = TopologicalSorter(before), [], list[str]()
    try:
        sorter.prepare()
    except CycleError:
        return sorted(asked, key=lambda name: -asked[name])
    while sorter.is_active():
        ready = sorted([*ready, *sorter.get_ready()], key=lambda name: -asked[name])
        order.append(ready.pop(0))
        sorter.done(order[-1])
    return order


def frequency_texts(outcome: Outcome) -> dict[str, str]:
    table = outcome.tables["sequences"]
    if bounds := table.bounds("frequency"):
        short = partial(number, digits=2)
        return {name: range_text(low, high, short, 2) for name, low, high in zip(table["name"], *bounds, strict=True)}
    return {name: number(frequency) for name, frequency in table.only("name", "frequency").rows()}


class EventTreeView(Canvas):
    opened = Signal(str, str)  # by a double click: a name, and its kind of selection

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.sequences: list[Sequence] = []
        self.columns: list[str] = []
        self.pitch, self.head = COLUMN, HEAD
        self.lines: list[QLineF] = []
        self.marks: list[tuple[int, int, bool]] = []
        self.frequencies: dict[str, str] = {}
        self.ends = ENDS
        document.selected.connect(self.update)

    def show_tree(self, initiator: str, sequences: list[Sequence]) -> None:
        self.automatic |= initiator != self.title
        self.title, self.columns = initiator, headings(sequences)
        self.pitch, self.head = min(COLUMN, max(NARROWEST, BRANCHES // (len(self.columns) + 1))), HEAD
        if self.pitch < COLUMN:
            longest = max(map(QFontMetrics(self.small).horizontalAdvance, [initiator, *self.columns]))
            self.head = min(max(longest + 18, HEAD), TALLEST_HEAD)
        states = {s: {ref.name: WORKS if ref.negated else FAILS for ref in s.conditions} for s in sequences}
        paths = {s: [answers.get(name, NOT_ASKED) for name in self.columns] for s, answers in states.items()}
        self.sequences = sorted(sequences, key=paths.__getitem__)
        self.lines, self.marks = [QLineF(0, self._y(0), self.pitch, self._y(0))], []
        bundles = [list(range(len(sequences)))] if sequences else []
        for step in range(len(self.columns) + 1):  # one more, to part sequences that ask the same
            x, parted = (step + 1) * self.pitch, []
            for bundle in bundles:
                last = step == len(self.columns)
                answer = {r: r if last else paths[self.sequences[r]][step] for r in bundle}
                ways = [(state, list(rows)) for state, rows in groupby(bundle, answer.__getitem__)]
                self.lines.append(QLineF(x, self._y(bundle[0]), x, self._y(ways[-1][1][0])))
                for state, rows in ways:
                    self.lines.append(QLineF(x, self._y(rows[0]), x + (6 if last else self.pitch), self._y(rows[0])))
                    self.marks += [(step + 1, rows[0], state == FAILS)] * (not last and state != NOT_ASKED)
                    parted.append(rows)
            bundles = parted
        idle = {
            "Flag set": not any(s.flag_set for s in sequences),
            "End state": len({s.end_state for s in sequences}) < 2 < len(sequences),
        }
        self.ends = {title: size for title, size in ENDS.items() if not idle.get(title)}
        width = (len(self.columns) + 1) * self.pitch + sum(self.ends.values()) + 12
        self.extent = QRectF(0, 0, width, self.head + ROW * len(sequences) + 8) if sequences else QRectF()
        self.settle()

    def _y(self, place: int) -> float:
        return self.head + ROW * place + 18

    def settle(self) -> None:
        """A tree is read row by row, so its whole width comes first."""
        if self.automatic:
            self.fit(min(READABLE_ROWS, max(0.55, (self.width() - 8) / (self.extent.width() + 2 * MARGIN))))
            self.automatic = True
        self.update()

    def _draw_heading(self, painter: QPainter, column: int, name: str) -> None:
        ink = theme.colours.text
        if self.pitch == COLUMN:
            text = name.replace("-", "- ") if len(name) > 12 else name
            write(painter, QRectF(column * COLUMN + 3, 0, COLUMN - 6, HEAD - 6), text, self.small, ink, lines=2)
            return
        painter.save()
        painter.translate(column * self.pitch, self.head - 10)
        painter.rotate(-90)
        write(painter, QRectF(0, 0, self.head - 12, self.pitch), name, self.small, ink, _LEFT)
        painter.restore()

    def draw(self, painter: QPainter, area: QRectF, detailed: bool, live: bool) -> None:
        colours, left = theme.colours, (len(self.columns) + 1) * self.pitch + 12
        if not self.sequences:
            if live:
                write(painter, area, "Sequences are drawn here as an event tree.", self.plain, colours.muted)
            return
        for step in range(len(self.columns) + 1):
            painter.setPen(QPen(QColor(colours.border), 1))
            painter.drawLine(QLineF((step + 1) * self.pitch, 0, (step + 1) * self.pitch, self.extent.height()))
        for place in range(
            max(0, int((area.top() - self.head) / ROW) - 2), min(len(self.sequences), int(area.bottom() / ROW) + 1)
        ):
            sequence, x = self.sequences[place], float(left)
            frequency = self.frequencies.get(sequence.name, "")
            texts = dict(zip(ENDS, (sequence.name, sequence.end_state, sequence.flag_set, frequency), strict=True))
            y = self._y(place) - ROW / 2
            if live and sequence.name in self.document.chosen("sequences"):
                painter.fillRect(QRectF(0, y, self.extent.width(), ROW), QColor(colours.tint))
            for title, size in self.ends.items():
                write(
                    painter,
                    QRectF(x, y, size - 6, ROW),
                    texts[title],
                    self.plain,
                    colours.text,
                    _LEFT,
                )
                x += size
        painter.setPen(QPen(QColor(colours.text), 1.4))
        painter.drawLines(self.lines)
        for step, place, fails in self.marks:
            if detailed and area.intersects(
                where := QRectF(step * self.pitch + 5, self._y(place) - 14, self.pitch - 8, 13)
            ):
                write(
                    painter,
                    where,
                    ("fails" if fails else "works") if self.pitch >= 42 else "✗" if fails else "✓",
                    self.small,
                    colours.error if fails else colours.muted,
                    _LEFT,
                )
        self._draw_headings(painter, max(0.0, area.top()) if live else 0.0, left)

    def _draw_headings(self, painter: QPainter, top: float, x: float) -> None:
        """They stay in view as the rows scroll."""
        painter.save()
        painter.translate(0, top)
        painter.fillRect(QRectF(0, 0, self.extent.width(), self.head - 6), QColor(theme.colours.window))
        for step, name in enumerate([self.title, *self.columns]):
            self._draw_heading(painter, step, name)
        for title, size in self.ends.items():
            write(painter, QRectF(x, self.head - 35, size - 6, ROW), title, self.bold, theme.colours.text, _LEFT)
            x += size
        painter.restore()

    def mousePressEvent(self, event: Any) -> None:
        super().mousePressEvent(event)
        place = round((self.point_at(event.position()).y() - self._y(0)) / ROW)
        if 0 <= place < len(self.sequences) and event.position().y() > (self.head - 6) * self.zoom:
            self.document.select([self.sequences[place].name], "sequences")

    def mouseDoubleClickEvent(self, event: Any) -> None:
        point = self.point_at(event.position())
        step, place = int(point.x() // self.pitch) - 1, round((point.y() - self._y(0)) / ROW)
        if point.y() - max(0.0, self.point_at(QPointF()).y()) < self.head and 0 <= step < len(self.columns):
            self.opened.emit(self.columns[step], NODES)
        elif 0 <= place < len(self.sequences):
            self.opened.emit(self.sequences[place].name, "sequences")

    def bring_up(self, name: str) -> None:
        for place in (place for place, sequence in enumerate(self.sequences) if sequence.name == name):
            middle = self.point_at(QRectF(self.rect()).center()).x()
            self.bring_into_view(QRectF(middle, self._y(place) - ROW - self.head, 1, 2 * ROW + self.head))


class EventTreePage(Page):
    title = "Event tree"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.view, self.sheet = EventTreeView(self.document), SheetView(context, "sequences")
        self.flags, self.tables = SheetView(context, "flag_sets"), QTabWidget()
        self.tables.addTab(self.sheet, "Sequences")
        self.tables.addTab(self.flags, "Flag sets")
        self.initiator = Choice(hint="The initiator whose sequences are drawn", width=18)
        self.initiator.picked.connect(self.touch)
        self.add = button("Add sequence", self._add)
        zooms = [
            button("Fit", self.view.fit),
            self.add,
            button("Delete", lambda: (self.flags if self.flags.isVisible() else self.sheet).delete_rows()),
        ]
        heading = row("Initiator", self.initiator, None, *zooms)
        hint = label("Double-click a sequence or a heading to see its fault trees.", "muted", size=0.92)
        self.setLayout(column(heading, (split((self.view, 5), (self.tables, 2), vertical=True), 1), hint, margin=10))
        self.view.opened.connect(self._open)
        self.document.selected.connect(self._follow)
        self.document.changed.connect(self.touch)
        self.analyses.changed.connect(lambda key: self.touch() if key == POINT else None)

    def _open(self, name: str, kind: str) -> None:
        self.document.select([name], kind)
        self.context.go_to.emit("fault_tree")

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self._follow()

    def _follow(self) -> None:
        """To the tree of the selected sequence or initiator."""
        chosen = "".join(self.document.selection[:1]) if self.isVisible() else ""
        sequence = self.document.model.sequence.get(chosen) if self.document.kind == "sequences" else None
        shown = self.initiator.key
        self.initiator.choose(sequence.initiator if sequence else chosen)
        if self.initiator.key != shown:
            self.refresh()
        if sequence:
            self.view.bring_up(chosen)
            self.sheet.scrollTo(self.sheet.currentIndex())

    def _add(self) -> None:
        self.tables.setCurrentWidget(self.sheet)

        def change(model: ModelData) -> ModelData:
            initiator = self.initiator.key or next((e.name for e in model.events if e.type == "frequency"), "")
            if not initiator:
                model, initiator = tree_edits.new_node(
                    model, "frequency", name=edits.fresh_name(edits.names_beside(model, "events"), "IE")
                )
            return edits.add_rows(
                model, "sequences", [Sequence(name=edits.fresh_name(model.sequence, "S"), initiator=initiator)]
            )

        self.document.edit("Add sequence", change)
        self.sheet.go_to(len(self.document.model.sequences) - 1, "failed")

    def refresh(self) -> None:
        model, outcome = self.document.model, self.analyses.current()
        self.initiator.offer(dict.fromkeys(sequence.initiator for sequence in model.sequences).keys())
        self.view.frequencies = frequency_texts(outcome) if outcome else {}
        self.view.show_tree(self.initiator.key, [s for s in model.sequences if s.initiator == self.initiator.key])

    def picture(self) -> Picture | None:
        return self.view.picture() if self.view.sequences else None
