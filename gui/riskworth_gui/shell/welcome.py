"""What is shown while nothing is open."""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QModelIndex, QSize, Qt
from PySide6.QtGui import QColor, QIcon, QPainter
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate, QWidget

from riskworth._runtime import sample_paths, shipped

from ..widgets.controls import button, label, tip
from ..widgets.layouts import boxed, column, row
from ..widgets.preferences import recent_files
from ..widgets.theme import theme

if TYPE_CHECKING:
    from .files import Files

_REMARK, _TARGET = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.UserRole + 1


def samples() -> list[tuple[Path, str, str]]:
    """Path, name and description, the fuller models first."""
    entries = []
    for path in sorted(sample_paths().values(), key=lambda path: ("cooling" not in path.name, -path.stat().st_size)):
        settings = json.loads(path.read_bytes())["settings"]
        entries.append((path, settings["name"], settings["description"]))
    return entries


class _TwoLines(QStyledItemDelegate):
    def sizeHint(self, option: Any, index: QModelIndex | Any) -> QSize:
        return QSize(100, 2 * option.fontMetrics.height() + 18)

    def paint(self, painter: QPainter, option: Any, index: QModelIndex | Any) -> None:
        colours, area, state = theme.colours, option.rect.adjusted(10, 7, -10, -7), QStyle.StateFlag
        if option.state & (state.State_MouseOver | state.State_HasFocus):
            painter.fillRect(option.rect, QColor(colours.tint))
        for text, colour, side in (
            (index.data(), colours.accent, Qt.AlignmentFlag.AlignTop),
            (index.data(_REMARK), colours.muted, Qt.AlignmentFlag.AlignBottom),
        ):
            painter.setPen(QColor(colour))
            painter.drawText(area, side, option.fontMetrics.elidedText(text, Qt.TextElideMode.ElideRight, area.width()))


class _Links(QListWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setObjectName("list")
        self.setAccessibleName(name)
        self.setItemDelegate(_TwoLines(self))
        self.setMouseTracking(True)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)

    def add(self, title: str, remark: str, paths: list[Path]) -> None:
        item = QListWidgetItem(title, self)
        item.setData(_REMARK, remark)
        item.setData(_TARGET, [str(path) for path in paths])
        item.setToolTip(tip(remark))

    def keyPressEvent(self, event: Any) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentItem():
            self.itemClicked.emit(self.currentItem())
        else:
            super().keyPressEvent(event)


class Welcome(QWidget):
    def __init__(self, files: Files) -> None:
        super().__init__()
        self.files = files
        self.recent, self.samples = _Links("Recent files"), _Links("Samples")
        for path, name, description in samples():
            self.samples.add(name, description, [path])
        for links in (self.recent, self.samples):
            links.itemClicked.connect(self._open)
        logo = label()
        logo.setPixmap(QIcon(str(shipped("resources") / "icon.svg")).pixmap(60, 60))
        claim = "Which components matter, how sure that is, and whether it would change the decision."
        self.new, self.open = button("New model", files.new, primary=True), button("Open…", files.browse)
        self.foreign = button(
            "Import spreadsheet…", lambda: files.exchange.browse_import(), "For layouts that are not ours"
        )
        drop = "or drop a workbook, or an Open-PSA, SAPHIRE or CAFTA file, here"
        samples_column = column(label("Samples", bold=True), self.samples)
        recent_column = column(label("Recent", bold=True), self.recent)
        content = boxed(column(
            row(logo, column(label("RiskWorth", size=2.2, bold=True), claim, spacing=0), None, spacing=14),
            row(self.new, self.open, self.foreign, drop, None, spacing=10),
            (row((samples_column, 3), (recent_column, 2), spacing=16), 1),
            spacing=20,
        ))  # fmt: skip
        content.setMaximumSize(1100, 580)
        self.setLayout(row(None, (content, 100), None, margin=24))

    def _open(self, item: QListWidgetItem) -> None:
        if paths := item.data(_TARGET):
            self.files.open([Path(path) for path in paths])

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self.recent.clear()
        for paths in recent_files():
            self.recent.add(", ".join(path.name for path in paths), str(paths[0].parent), paths)
        if not self.recent.count():
            self.recent.add("", "Models that you open or save appear here.", [])
