"""The list of pages."""

from __future__ import annotations

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from ..pages.catalogue import SECTIONS


class Navigator(QListWidget):
    chosen = Signal(str)
    entered_page = Signal()  # chosen to work in, and not just passed by the arrow keys

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("navigator")
        self.setAccessibleName("Pages")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.entries: dict[str, QListWidgetItem] = {}
        line = self.fontMetrics().height()
        small = self.font()
        small.setBold(True)
        small.setPointSizeF(small.pointSizeF() * 0.85)
        for section, pages in SECTIONS.items():
            header = QListWidgetItem(section.upper(), self)
            header.setFlags(Qt.ItemFlag.NoItemFlags)
            header.setFont(small)
            header.setTextAlignment(Qt.AlignmentFlag.AlignBottom)
            header.setSizeHint(QSize(0, line + 9))
            for module, title in pages.items():
                item = self.entries[module.rpartition(".")[2]] = QListWidgetItem(title, self)
                item.setSizeHint(QSize(0, line + 6))
        self.setFixedWidth(
            max(self.fontMetrics().horizontalAdvance(item.text()) for item in self.entries.values()) + 42
        )
        self.currentItemChanged.connect(self._changed)
        self.itemClicked.connect(self.entered_page)
        self.itemActivated.connect(self.entered_page)

    def keyboardSearch(self, search: str) -> None:
        """Letters are the diagrams' commands, and must not turn the page."""
        self.entered_page.emit()

    def _changed(self, item: QListWidgetItem | None) -> None:
        for key, entry in self.entries.items():
            if entry is item:
                self.chosen.emit(key)

    def step(self, by: int) -> None:
        items = list(self.entries.values())
        current = next((index for index, item in enumerate(items) if item is self.currentItem()), 0)
        self.setCurrentItem(items[(current + by) % len(items)])
        self.entered_page.emit()
