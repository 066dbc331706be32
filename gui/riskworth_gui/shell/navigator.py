"""The list of pages. Each is imported and built when first shown, so the window opens at once."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from ..context import Context

if TYPE_CHECKING:
    from ..pages.base import Page

SECTIONS = {
    "Model": {
        "editors.fault_tree": "Fault tree",
        "editors.block_diagram": "Block diagram",
        "editors.event_tree": "Event tree",
        "editors.common_cause": "Common cause",
        "editors.tables": "Tables",
    },
    "Results": {
        "pages.overview": "Overview",
        "pages.importance": "Importance",
        "pages.categories": "Categories",
        "pages.decision_worth": "Decision Worth",
        "pages.dominance": "Dominance",
        "pages.significance": "Safety and decision",
        "pages.consequences": "F-N curve",
    },
    "Uncertainty": {
        "pages.distribution": "Distribution",
        "pages.eraw": "RAW and ERAW",
        "pages.intervals": "Intervals",
        "pages.ranking": "Ranking",
        "pages.category_odds": "Category odds",
    },
    "What if": {
        "pages.scenarios": "Scenarios",
        "pages.tornado": "Tornado",
        "pages.interactions": "Interactions",
        "pages.threshold": "Threshold",
        "pages.cut_sets": "Cut sets",
    },
}
"""Each page's module and title. The module `a.b_c` holds the class `BCPage`, and the page's key is `b_c`."""

MODULES = {module.rpartition(".")[2]: module for pages in SECTIONS.values() for module in pages}


def make_page(key: str, context: Context) -> Page:
    module = import_module(f"riskworth_gui.{MODULES[key]}")
    return getattr(module, key.title().replace("_", "") + "Page")(context)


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
            header.setSizeHint(QSize(0, line + 11))
            for module, title in pages.items():
                item = self.entries[module.rpartition(".")[2]] = QListWidgetItem(title, self)
                item.setSizeHint(QSize(0, line + 7))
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
        at = next((at for at, item in enumerate(items) if item is self.currentItem()), 0)
        self.setCurrentItem(items[(at + by) % len(items)])
        self.entered_page.emit()
