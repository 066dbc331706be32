"""The main window: navigator, page, inspector, problems and status bar."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from riskworth._analysis import AMONG, has_views
from riskworth._model import ModelData
from riskworth._runtime import shipped

from ..document.context import Context
from ..inspector.panel import Inspector
from ..pages.catalogue import MODULES, make_page
from ..widgets.fields import Choice
from ..widgets.layouts import boxed, column, row, split
from ..widgets.messages import ask
from ..widgets.preferences import recall, remember
from .files import Files
from .menus import Menus
from .navigator import Navigator
from .notice import Notice
from .problems import ProblemsPanel
from .recovery import Recovery
from .status import Status
from .welcome import Welcome

if TYPE_CHECKING:
    from ..widgets.page import Page

_AMONG_HINT = (
    "Causes: each failure once, with a common cause apart from what fails a member on its own.\n"
    "Members: the model's own events, each with all of its causes."
)


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        context = self.context = Context(self)
        self.document, self.files = context.document, Files(self, context)
        self.pages: dict[str, Page] = {}
        self.navigator, self.stack = Navigator(self.document), QStackedWidget()
        self.inspector, self.problems, self.welcome = Inspector(context), ProblemsPanel(context), Welcome(self.files)
        self.among = Choice({key: AMONG[key] for key in ("causes", "events")}, _AMONG_HINT)
        self.among.picked.connect(context.analyses.list_among)
        self._among = boxed(row("List", self.among))
        strip = row((self.navigator.tabs, 1), self._among)
        strip.setContentsMargins(4, 0, 10, 0)
        page = boxed(column(boxed(strip, "strip"), (self.stack, 1), spacing=0))
        self.notice = Notice(page, context)
        centre = split((page, 1), (self.problems, 0), vertical=True)
        self.work = boxed(row(self.navigator, (split((centre, 13), (self.inspector, 4)), 1), spacing=0))
        self.screens = QStackedWidget()
        self.screens.addWidget(self.welcome)
        self.screens.addWidget(self.work)
        self.setCentralWidget(self.screens)
        self.status = Status(context)
        self.setStatusBar(self.status)
        self.menus = Menus(self, context, self.files, self.navigator, self.inspector, lambda: self.page)
        self.setWindowIcon(QIcon(str(shipped("resources") / "icon.svg")))
        self.setAcceptDrops(True)
        if not self.restoreGeometry(QByteArray.fromHex(recall("geometry", "").encode())):
            room = self.screen().availableSize()
            self.resize(min(1440, room.width() - 8), min(900, room.height() - 36))
        self.navigator.chosen.connect(self._turn_to)
        self.navigator.entered_page.connect(lambda: self.page.take_focus())
        context.go_to.connect(self.show_page)
        self.document.opened.connect(self._opened)
        # Queued, so that the field or cell that was refused has finished closing before a box opens over it.
        self.document.refused.connect(self._refuse, Qt.ConnectionType.QueuedConnection)
        self.document.changed.connect(self._offer_lists)
        context.reveal.connect(self._reveal)
        self.recovery = Recovery(self, context)
        self.document.stack.cleanChanged.connect(self._show_title)
        self._show_title()

    @property
    def page(self) -> Any:
        return self.stack.currentWidget()

    def show_page(self, key: str) -> Any:
        self._turn_to(key)
        self.page.take_focus()
        return self.page

    def _build(self, key: str) -> None:
        if key not in self.pages:
            self.pages[key] = make_page(key, self.context)
            self.stack.addWidget(self.pages[key])

    def build_ahead(self, keys: Sequence[str] = ("overview", "fault_tree", "event_tree")) -> None:
        """One by one, the pages that would be slowest to build and draw in one step."""
        if keys:
            self._build(keys[0])
            self.context.jobs.later(lambda: self.build_ahead(keys[1:]))

    def _turn_to(self, key: str) -> None:
        self._build(key)
        is_editor = MODULES[key].startswith("editors.")
        self.navigator.mark(key)
        self.inspector.turn_to(is_editor)
        self.problems.keep_open(is_editor)
        if self.page is not self.pages[key]:
            self.notice.dismiss()
        self.stack.setCurrentWidget(self.pages[key])
        self._offer_lists()

    def _offer_lists(self) -> None:
        self.among.choose(self.context.analyses.among)
        self._among.setVisible(bool(self.page and self.page.lists_events and has_views(self.document.model)))

    def _refuse(self, why: str) -> None:
        ask(self, "That change was not made.", why[0].upper() + why[1:] + "." * (why[-1] not in ".?"), error=True)

    def _reveal(self, sheet: str, index: int, column: str) -> None:
        """Go to a cell: in the diagram if one is showing and it is a node's, else in its table."""
        rows = self.document.model.sheet(sheet)
        if sheet == "settings":
            self.document.select([])
        elif sheet in ("events", "gates", "blocks") and hasattr(self.page, "commands") and index < len(rows):
            self.page.commands.show(rows[index].name)
        else:
            self.show_page("tables").show_sheet(sheet).go_to(index, column)
            return
        self.inspector.ask_for()
        self.inspector.focus_field(column)

    def _opened(self) -> None:
        if self.document.is_open:
            self.show_page("fault_tree" if self.document.model == ModelData() else "overview")
        self.screens.setCurrentWidget(self.work if self.document.is_open else self.welcome)
        if self.document.is_open:
            self.page.take_focus()
        self._show_title()

    def _show_title(self) -> None:
        name = self.document.title.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – RiskWorth" if self.document.is_open else "RiskWorth[*]")
        self.setWindowModified(not self.document.stack.isClean())

    def dragEnterEvent(self, event: Any) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: Any) -> None:
        self.files.open([Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()])

    def closeEvent(self, event: Any) -> None:
        if not self.files.may_close():
            event.ignore()
            return
        remember("geometry", bytes(self.saveGeometry().toHex().data()).decode())
        self.document.open(None)
        self.recovery.forget()
        self.context.jobs.stop()
        event.accept()
