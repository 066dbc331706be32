"""What every table view shares: quick painting, widths that fit, and copying to Excel."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Iterable, Sequence
from typing import Any

from PySide6.QtCore import QLocale, QModelIndex, Qt
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QAbstractItemView, QApplication, QStyle, QStyledItemDelegate, QTableView

from riskworth._files import guarded

from .short_names import elided
from .theme import theme

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


_SELECTED, _FOCUSED = QStyle.StateFlag.State_Selected, QStyle.StateFlag.State_HasFocus


ROOT = QModelIndex()


def copy_rows(rows: Iterable[Sequence[Any]]) -> None:
    """To the clipboard as Excel takes it: every digit, the system's decimal mark, and no text read as a formula."""
    mark, out = QLocale.system().decimalPoint(), io.StringIO()

    def written(value: Any) -> str:
        if isinstance(value, float):
            return "" if math.isnan(value) else repr(value).removesuffix(".0").replace(".", mark)
        return guarded(value) if isinstance(value, str) else "" if value is None else str(value)

    csv.writer(out, delimiter="\t", lineterminator="\n").writerows([written(v) for v in row] for row in rows)
    QApplication.clipboard().setText(out.getvalue())


Look = tuple[str, bool, str, QColor | None]
"""A cell's text, whether it is set to the right, its colour, and its background."""


class Cells(QStyledItemDelegate):
    """Paints a cell from one call of its model's `look`. Qt's own painter asks seven questions a cell."""

    def paint(self, painter: QPainter, option: Any, index: Any) -> None:
        text, right, colour, background = index.model().look(index.row(), index.column())
        area, state, colours = option.rect, option.state, theme.colours
        if state & _SELECTED:
            painter.fillRect(area, QColor(colours.tint))
        if background:
            painter.fillRect(area, background)
        if text:
            inner = area.adjusted(6, 0, -6, 0)
            painter.setPen(QColor(colour))
            shown, metrics = text[:400].replace("\n", " "), option.fontMetrics
            if option.textElideMode == Qt.TextElideMode.ElideMiddle:
                shown = elided(shown, metrics, inner.width())
            else:
                shown = metrics.elidedText(shown, option.textElideMode, inner.width())
            painter.drawText(inner, RIGHT if right else LEFT, shown)
        if state & _FOCUSED and index.flags() & Qt.ItemFlag.ItemIsEditable:
            painter.setPen(QColor(colours.accent))
            painter.drawRect(area.adjusted(0, 0, -1, -1))


class GridView(QTableView):
    def __init__(self) -> None:
        super().__init__()
        self.setItemDelegate(Cells(self))
        self.setWordWrap(False)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setStretchLastSection(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def paintEvent(self, event: Any) -> None:
        # Painting from Python takes the interpreter's lock once, not once a cell, so a busy worker cannot stall it.
        super().paintEvent(event)

    def fit(self, column: int, title: str, texts: Iterable[str], least: int = 0, most: int = 280) -> None:
        metrics = self.fontMetrics()
        widest = max((metrics.horizontalAdvance(text) for text in sorted(texts, key=len)[-3:]), default=0)
        self.setColumnWidth(column, max(min(widest + 18, most), metrics.horizontalAdvance(title) + 26, least))
