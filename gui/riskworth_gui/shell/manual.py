"""The manual: the Markdown pages of `docs`, shown by Qt with no network."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QDesktopServices,
    QFontDatabase,
    QImage,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QTextBrowser, QTextEdit, QWidget

from riskworth._runtime import shipped

from ..widgets.controls import action, button, label
from ..widgets.layouts import column, row
from ..widgets.theme import theme

HOME = "index.md"
MARGIN = 20
HEADING_SIZES = {1: 2, 2: 1}  # in Qt's steps above the body text


def slug(heading: str) -> str:
    """A heading's anchor, as GitHub makes it."""
    return re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")


def read_pages(folder: Path) -> dict[str, str]:
    """Each page's text, in the order in which the contents page lists them."""
    texts = {path.name: path.read_text(encoding="utf-8") for path in sorted(folder.glob("*.md"))}
    listed = re.findall(r"^\| \[[^]]+]\(([\w-]+\.md)\)", texts.get(HOME, ""), re.MULTILINE)
    return {name: texts[name] for name in (HOME, *listed, *texts) if name in texts}


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    block = document.begin()
    while block.isValid():
        yield block
        block = block.next()


def _runs(block: QTextBlock) -> list[tuple[QTextCursor, QTextCharFormat]]:
    """Each stretch of text in one format, selected."""
    runs, fragments = [], block.begin()
    while not fragments.atEnd():
        fragment, cursor = fragments.fragment(), QTextCursor(block)
        cursor.setPosition(fragment.position())
        cursor.setPosition(fragment.position() + fragment.length(), QTextCursor.MoveMode.KeepAnchor)
        runs.append((cursor, fragment.charFormat()))
        fragments += 1
    return runs


class Reader(QTextBrowser):
    """One page. Qt parses the Markdown; the spacing, colours, anchors and sizes of pictures are set here."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.folder = folder
        self.headings: dict[str, QTextBlock] = {}
        self.pictures: list[tuple[QTextCursor, QImage]] = []
        self.setObjectName("list")
        self.setAccessibleName("Manual page")
        self.setOpenLinks(False)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # or fitting pictures could oscillate
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 1.1)
        self.setFont(font)
        self.setSearchPaths([str(folder)])

    def show_text(self, markdown: str) -> None:
        self.setExtraSelections([])
        self.headings, self.pictures = {}, []
        self.setMarkdown(markdown)
        document = self.document()
        editing = QTextCursor(document)
        editing.beginEditBlock()
        document.setDocumentMargin(MARGIN)
        for block in _blocks(document):
            self._style_block(block)
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                self._style_table(frame)
        self._fit_pictures()
        editing.endEditBlock()
        self.moveCursor(QTextCursor.MoveOperation.Start)
        self.verticalScrollBar().setValue(0)

    def _style_block(self, block: QTextBlock) -> None:
        cursor, shape = QTextCursor(block), block.blockFormat()
        level, code = shape.headingLevel(), shape.hasProperty(QTextFormat.Property.BlockCodeLanguage)
        if level:
            self.headings.setdefault(slug(block.text()), block)
            shape.setTopMargin(0 if level == 1 else 22)
            shape.setBottomMargin(8)
        elif code:
            shape.setBackground(QColor(theme.colours.window))
            shape.setNonBreakableLines(False)
        elif not cursor.currentTable():
            shape.setTopMargin(3 if block.textList() else 9)
            shape.setBottomMargin(3 if block.textList() else 9)
        cursor.setBlockFormat(shape)
        fixed = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
        for run, look in _runs(block):
            if look.isImageFormat():
                self.pictures.append((run, QImage(str(self.folder / look.toImageFormat().name()))))
                continue
            if level:
                look.setProperty(QTextFormat.Property.FontSizeAdjustment, HEADING_SIZES.get(level, 0))
            elif code or look.fontFixedPitch():
                look.setFontFamilies([fixed])
                look.setFontPointSize(self.font().pointSizeF() * 0.93)
            if look.isAnchor():
                look.setForeground(QColor(theme.colours.accent))
            run.setCharFormat(look)

    def _style_table(self, table: QTextTable) -> None:
        shape = table.format()
        shape.setBorderCollapse(True)
        shape.setBorder(1)
        shape.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
        shape.setBorderBrush(QColor(theme.colours.border))
        shape.setCellPadding(5)
        shape.setTopMargin(8)
        shape.setBottomMargin(8)
        table.setFormat(shape)
        for column_index in range(table.columns()):
            cell = table.cellAt(0, column_index)
            look = cell.format()
            look.setBackground(QColor(theme.colours.window))
            cell.setFormat(look)

    def _fit_pictures(self) -> None:
        """Qt's own scaling drops pixels, which makes a screenshot's text illegible."""
        room, ratio = max(self.viewport().width() - 2 * MARGIN - 2, 100), self.devicePixelRatioF()
        for run, image in self.pictures:
            if image.isNull():
                continue
            look, width = run.charFormat().toImageFormat(), min(room, image.width())
            scaled = image.scaledToWidth(round(width * ratio), Qt.TransformationMode.SmoothTransformation)
            scaled.setDevicePixelRatio(ratio)
            self.document().addResource(QTextDocument.ResourceType.ImageResource, QUrl(look.name()), scaled)
            look.setWidth(width)
            look.setHeight(scaled.height() / ratio)
            run.setCharFormat(look)

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._fit_pictures()

    def scroll_to(self, anchor: str) -> None:
        if anchor in self.headings:
            top = self.document().documentLayout().blockBoundingRect(self.headings[anchor]).top()
            self.scroll_to_height(round(top) - 8)

    def scroll_to_height(self, top: int) -> None:
        # A long page is laid out in steps, and the scroll bar reaches only as far as they have come.
        self.document().documentLayout().blockBoundingRect(self.document().lastBlock())
        self.verticalScrollBar().setValue(top)

    def mark(self, text: str) -> None:
        marks, match = [], self.document().find(text)
        while not match.isNull():
            mark: Any = QTextEdit.ExtraSelection()
            mark.cursor = match
            mark.format.setBackground(QColor(theme.colours.series[1]))
            mark.format.setForeground(QColor("black"))
            marks.append(mark)
            match = self.document().find(text, match)
        self.setExtraSelections(marks)


class Manual(QWidget):
    def __init__(self, parent: QWidget, folder: Path | None = None) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("RiskWorth manual")
        self.folder = folder or shipped("docs")
        self.texts = read_pages(self.folder) or {HOME: f"# No manual\n\nThe pages are missing from `{self.folder}`."}
        self.name, self.history = "", list[tuple[str, int]]()
        self.reader, self.contents, self.note = Reader(self.folder), QListWidget(), label("", "muted", wrap=True)
        self.search = QLineEdit(placeholderText="Search (Ctrl+F)", clearButtonEnabled=True)
        self.back_button = button("Back", self.back, "The page before (Alt+Left)")
        self.contents.setObjectName("navigator")
        self.contents.setAccessibleName("Manual pages")
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.contents.setSpacing(3)
        self.items = {name: QListWidgetItem(self._title(name), self.contents) for name in self.texts}
        side = QWidget()
        side.setFixedWidth(self.fontMetrics().averageCharWidth() * 34)
        side.setLayout(column(row(self.back_button, (self.search, 1)), (self.contents, 1), self.note))
        self.setLayout(row(side, (self.reader, 1), margin=8))
        self.contents.currentRowChanged.connect(lambda index: self.go(list(self.texts)[index]) if index >= 0 else None)
        self.reader.anchorClicked.connect(self.follow)
        self.search.textChanged.connect(self._search)
        self.search.returnPressed.connect(self.find_next)
        action(self, "Back", self.back, "Alt+Left", local=True)
        action(self, "Search", self._start_search, "Ctrl+F", local=True)
        action(self, "Find next", self.find_next, "F3", local=True)
        action(self, "Close", self.close, "Ctrl+W", "Esc", local=True)
        theme.changed.connect(self._recolour)
        room = self.screen().availableSize()
        self.resize(min(1180, room.width() - 60), min(860, room.height() - 70))
        self.go(next(iter(self.texts)))
        self.reader.setFocus()

    def _title(self, name: str) -> str:
        return self.texts[name].partition("\n")[0].lstrip("# ").replace("`", "") or name

    def go(self, name: str, anchor: str = "") -> None:
        if name not in self.texts:
            self.note.setText(f"{name} is not among the pages of the manual.")
            return
        if self.name:
            self.history.append((self.name, self.reader.verticalScrollBar().value()))
        self._show(name)
        if anchor:
            self.reader.scroll_to(anchor)
        elif self.search.text():
            self.reader.find(self.search.text())

    def back(self) -> None:
        if self.history:
            self._show(*self.history.pop())

    def _show(self, name: str, top: int = 0) -> None:
        self.name = name
        self.reader.show_text(self.texts[name])
        self.reader.mark(self.search.text())
        self.reader.scroll_to_height(top)
        self.back_button.setEnabled(bool(self.history))
        with QSignalBlocker(self.contents):
            self.contents.setCurrentItem(self.items[name])

    def _recolour(self) -> None:
        self._show(self.name, self.reader.verticalScrollBar().value())

    def follow(self, url: QUrl) -> None:
        if url.scheme() in ("http", "https"):
            QDesktopServices.openUrl(url)
        else:
            self.go(url.path() or self.name, url.fragment())

    def _start_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _matching(self) -> list[str]:
        wanted = self.search.text().casefold()
        shown = {name: re.sub(r"!\[.*?]\(.*?\)|]\(.*?\)|[`*[]", "", text) for name, text in self.texts.items()}
        return [name for name, text in shown.items() if wanted in " ".join(text.split()).casefold()]

    def _search(self, text: str) -> None:
        names = self._matching()
        with QSignalBlocker(self.contents):
            for name, item in self.items.items():
                item.setHidden(name not in names)
        count_text = f"Found in {len(names)} of {len(self.texts)} pages. Enter goes to the next match."
        self.note.setText("" if not text else count_text if names else "No page holds that text.")
        if names and self.name not in names:
            self.go(names[0])
        elif text:
            self.reader.moveCursor(QTextCursor.MoveOperation.Start)
            self.reader.find(text)
        self.reader.mark(text)

    def find_next(self) -> None:
        """The next match on this page, else the first on the next page that has one."""
        names = self._matching()
        if self.search.text() and names and not self.reader.find(self.search.text()):
            self.go(names[(names.index(self.name) + 1) % len(names) if self.name in names else 0])

    def mousePressEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.BackButton:
            self.back()
