"""The list of pages, and the tabs of the one that is shown."""

from __future__ import annotations

from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QTabBar

from ..document.document import Document
from ..pages.catalogue import ENTRIES, ENTRY_OF, MODULES, SECTIONS, first_tab


class Navigator(QListWidget):
    """`tabs` is for the window to place."""

    chosen = Signal(str)  # a page's key
    entered_page = Signal()  # chosen to work in, and not just passed by the arrow keys

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.setObjectName("navigator")
        self.setAccessibleName("Pages")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.document, self.key = document, ""
        self.entries: dict[str, QListWidgetItem] = {}
        self._last_tabs: dict[str, str] = {}
        self.tabs = QTabBar(drawBase=False, expanding=False)
        self.tabs.setObjectName("views")
        self.tabs.setAccessibleName("Views of this page")
        line, bold = self.fontMetrics().height(), self.font()
        bold.setBold(True)
        for section, entries in SECTIONS.items():
            header = QListWidgetItem(section, self)
            header.setFlags(Qt.ItemFlag.NoItemFlags)
            header.setFont(bold)
            header.setTextAlignment(Qt.AlignmentFlag.AlignBottom)
            header.setSizeHint(QSize(0, line + 18 if section else 8))
            for title in entries:
                item = self.entries[title] = QListWidgetItem("   " * bool(section) + title, self)
                item.setSizeHint(QSize(0, line + 12))
                item.setToolTip(", ".join(tab.title for tab in entries[title]) * (len(entries[title]) > 1))
                item.setFont(self.font() if section else bold)
        self.setFixedWidth(round(1.15 * max(map(self.fontMetrics().horizontalAdvance, SECTIONS))) + 28)
        self.currentItemChanged.connect(self._entry_changed)
        self.itemClicked.connect(self.entered_page)
        self.itemActivated.connect(self.entered_page)
        self.tabs.currentChanged.connect(lambda index: self.chosen.emit(ENTRIES[ENTRY_OF[self.key]][index].key))
        self.tabs.tabBarClicked.connect(self._tab_clicked)
        document.opened.connect(self._last_tabs.clear)

    def keyboardSearch(self, search: str) -> None:
        """Letters are the diagrams' commands, and must not turn the page."""
        self.entered_page.emit()

    def _entry_changed(self, item: QListWidgetItem | None) -> None:
        for title, entry in self.entries.items():
            if entry is item:
                self.chosen.emit(self._last_tabs.get(title) or first_tab(title, self.document.model))

    def _tab_clicked(self, index: int) -> None:
        if index >= 0:
            self.tabs.setCurrentIndex(index)
            self.entered_page.emit()

    def mark(self, key: str) -> None:
        """Shows that this page is the one in view."""
        title, before = ENTRY_OF[key], ENTRY_OF.get(self.key)
        self.key = self._last_tabs[title] = key
        with QSignalBlocker(self), QSignalBlocker(self.tabs):
            self.setCurrentItem(self.entries[title])
            if title != before:
                while self.tabs.count():
                    self.tabs.removeTab(0)
                for tab in ENTRIES[title]:
                    self.tabs.addTab(tab.title)
            self.tabs.setCurrentIndex([tab.key for tab in ENTRIES[title]].index(key))

    def step(self, by: int) -> None:
        """Through the tabs, and on to the next entry."""
        keys = list(MODULES)
        self.chosen.emit(keys[(keys.index(self.key) + by) % len(keys)])
        self.entered_page.emit()
