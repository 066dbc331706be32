"""The menu bar and the tool bar."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QLineEdit, QMainWindow, QMenu, QToolBar

from riskworth import __version__
from riskworth._analysis import BASES
from riskworth._files import NATIVE, WORKBOOK, WRITABLE
from riskworth._model import EVENT_NEEDS, SETTINGS, ModelData, candidates

from ..document.context import Context
from ..inspector.panel import Inspector
from ..widgets import pictures
from ..widgets.controls import action, label
from ..widgets.fields import Choice, NumberField
from ..widgets.icons import ThemedIcon
from ..widgets.messages import ask
from ..widgets.preferences import recall, recent_files, remember
from ..widgets.theme import theme
from .files import Files
from .navigator import Navigator
from .welcome import samples

if TYPE_CHECKING:
    from .manual import Manual
Keys = QKeySequence.StandardKey
MOST_TOPS = 2000


class Menus:
    def __init__(
        self,
        window: QMainWindow,
        context: Context,
        files: Files,
        navigator: Navigator,
        inspector: Inspector,
        current_page: Callable[[], Any],
    ) -> None:
        self.window, self.context, self.document, self.files = window, context, context.document, files
        self.navigator, self.inspector, self.current_page = navigator, inspector, current_page
        self.needing_model: list[QAction] = []
        self.manual: Manual | None = None
        self.bar = QToolBar(
            "Main", movable=False, toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon, iconSize=QSize(20, 20)
        )
        self.bar.toggleViewAction().setVisible(False)
        window.addToolBar(self.bar)
        self._file(window.menuBar().addMenu("&File"))
        self._edit(window.menuBar().addMenu("&Edit"))
        self._view(window.menuBar().addMenu("&View"))
        self._help(window.menuBar().addMenu("&Help"))
        for each in (each for each in self.bar.actions() if each.iconText()):
            ThemedIcon(each, {"To Excel": "workbook"}.get(each.iconText(), each.iconText().lower().rstrip("…")))
        self._question()
        self.document.changed.connect(self._refresh)
        self.document.opened.connect(self._offer_tops)
        self.context.analyses.changed.connect(lambda key: self._show_top() if key == "importance" else None)
        self._refresh()

    def _add(self, menu: QMenu, text: str, run: object, *keys: object, always: bool = False) -> QAction:
        made = action(self.window, text, run, *keys)  # type: ignore[arg-type]
        menu.addAction(made)
        if not always:
            self.needing_model.append(made)
        return made

    def _file(self, menu: QMenu) -> None:
        files = self.files
        self.bar.addAction(self._add(menu, "&New", files.new, Keys.New, always=True))
        self.bar.addAction(self._add(menu, "&Open…", files.browse, Keys.Open, always=True))
        self._add(menu, "Open &folder…", files.browse_folder, always=True)
        recent = menu.addMenu("Open &recent")
        recent.aboutToShow.connect(lambda: self._list_recent(recent))
        sample = menu.addMenu("Open sa&mple")
        for path, name, _ in samples():
            self._add(sample, name, partial(files.open, [path]), always=True)
        menu.addSeparator()
        self.bar.addAction(self._add(menu, "&Save", files.save, Keys.Save))
        self._add(menu, "Save &as…", files.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        self._add(menu, "&Import spreadsheet…", lambda: files.exchange.browse_import(), "Ctrl+I", always=True)
        self._add(menu, "&Update from a file…", lambda: files.exchange.browse_update(), "Ctrl+U")
        export = menu.addMenu("&Export")
        workbook = self._add(export, "&Workbook with results…", lambda: files.exchange.export_workbook(), "Ctrl+E")
        workbook.setIconText("To Excel")
        for each in reversed(WRITABLE):
            if each not in (NATIVE, WORKBOOK):  # Save and the entry above write those
                self._add(export, f"&{each.title}…", lambda chosen=each: files.exchange.export_as(chosen))
        self._add(export, "&Diagrams as PDF…", self._export_diagrams)
        self._add(export, "&Picture of this page…", lambda: self._with_picture(pictures.export))
        self._add(
            export,
            "Blank &template…",
            lambda: files.exchange.export_as(WORKBOOK, ModelData()),
            always=True,
        )
        self.bar.addActions([workbook, self._add(menu, "Repor&t…", lambda: files.exchange.browse_report(), "Ctrl+R")])
        self._add(menu, "&Print…", self._print, Keys.Print)
        menu.addSeparator()
        self._add(menu, "&Close", files.close, "Ctrl+W")
        self._add(menu, "&Quit", self.window.close, "Ctrl+Q", always=True)

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for paths in recent_files():
            menu.addAction(action(menu, str(paths[0]).replace("&", "&&"), partial(self.files.open, paths)))
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    def _export_diagrams(self) -> None:
        from ..exchange.diagram_printing import DiagramPrinting

        DiagramPrinting(self.window, self.context).browse_export()

    def _print(self) -> None:
        from ..exchange.diagram_printing import DiagramPrinting, top_shown

        if top := top_shown(self.current_page()):
            DiagramPrinting(self.window, self.context).choose_printer(top)
        else:
            self._with_picture(pictures.send_to_printer)

    def _with_picture(self, use: object) -> None:
        if picture := self.current_page().picture():
            use(self.window, picture)  # type: ignore[operator]
        else:
            ask(self.window, "This page has no picture.", "Go to a diagram or a chart first.")

    def _edit(self, menu: QMenu) -> None:
        stack = self.document.stack
        self.bar.addSeparator()
        for made, text, keys in (
            (stack.createUndoAction(self.window, "&Undo"), "Undo", ["Ctrl+Z"]),
            (stack.createRedoAction(self.window, "&Redo"), "Redo", ["Ctrl+Shift+Z", "Ctrl+Y"]),
        ):
            made.setShortcuts([QKeySequence(key) for key in keys])
            made.setIconText(text)
            made.setToolTip(f"{text} ({keys[0]})")
            menu.addAction(made)
            self.bar.addAction(made)
        menu.addSeparator()
        self._add(menu, "&Find", self._find, Keys.Find)
        self._add(menu, "&Model settings", lambda: self.context.reveal.emit("settings", 0, "name"))

    def _find(self) -> None:
        fields = [field for field in self.current_page().findChildren(QLineEdit, "search") if field.isVisible()]
        if not fields:
            self.context.go_to.emit("importance")
            fields = self.current_page().findChildren(QLineEdit, "search")
        fields[0].setFocus()
        fields[0].selectAll()

    def _view(self, menu: QMenu) -> None:
        self._add(menu, "&Next page", lambda: self.navigator.step(1), "Ctrl+PgDown")
        self._add(menu, "&Previous page", lambda: self.navigator.step(-1), "Ctrl+PgUp")
        self._add(
            menu, "&Run again", lambda: getattr(self.current_page(), "run", self.context.analyses.refresh)(), "F5"
        )
        shown = self._add(menu, "&Inspector", lambda: self.inspector.ask_for(self.inspector.isHidden()), "F4")
        shown.setCheckable(True)
        menu.aboutToShow.connect(lambda: shown.setChecked(not self.inspector.isHidden()))
        menu.addSeparator()
        group = QActionGroup(self.window)
        for name, text in (("system", "&System theme"), ("light", "&Light theme"), ("dark", "&Dark theme")):
            made = self._add(menu, text, partial(_choose_theme, name), always=True)
            made.setCheckable(True)
            made.setChecked(name == recall("theme", "system"))
            group.addAction(made)

    def _help(self, menu: QMenu) -> None:
        self._add(menu, "&Manual", self.show_manual, "F1", always=True)
        self._add(menu, "&Tutorial", lambda: self.show_manual().go("tutorial.md"), always=True)
        menu.addSeparator()
        about = "Exact importance, uncertainty and decision analysis of fault trees and block diagrams. MIT licence."
        self._add(menu, "&About RiskWorth", lambda: ask(self.window, f"RiskWorth {__version__}", about), always=True)

    def show_manual(self) -> Manual:
        from .manual import Manual  # late, so that the window opens sooner

        self.manual = self.manual or Manual(self.window)
        self.manual.setWindowState(self.manual.windowState() & ~Qt.WindowState.WindowMinimized)
        self.manual.show()
        self.manual.raise_()
        self.manual.activateWindow()
        return self.manual

    def _question(self) -> None:
        """The settings that frame every result."""
        self.top = Choice(hint="The gate, block, sequence or end state to analyse", width=17)
        self.top.picked.connect(lambda name: self.document.set_settings("Set top", top=name))
        hint = "p₀: the design is accepted while its risk is below this. It may have a unit, such as 1e-4/yr"
        self.acceptable = NumberField(None, 0, 1e99, hint, "not set", 110, SETTINGS.column["acceptable_risk"])
        self.acceptable.entered.connect(lambda v: self.document.set_settings("Set acceptable risk", acceptable_risk=v))
        self.unit = label("", "muted")
        self.bar.addSeparator()
        for widget in (
            label("  Top ", "muted"),
            self.top,
            label("   Acceptable risk ", "muted"),
            self.acceptable,
            self.unit,
        ):
            self.bar.addWidget(widget)
        self.basis = Choice(BASES, "Whether every result rests on the events' point values, or on the mean over time")
        self.basis.picked.connect(lambda basis: self.document.set_settings("Set basis", risk_basis=basis))
        self.basis_items = [self.bar.addWidget(widget) for widget in (label("   Basis ", "muted"), self.basis)]

    def _refresh(self) -> None:
        self.bar.setVisible(self.document.is_open)
        for each in self.needing_model:
            each.setEnabled(self.document.is_open)
        model = self.document.model
        self.acceptable.show_value(model.settings.acceptable_risk)
        self.basis.choose(model.settings.risk_basis)
        has_choice = model.settings.risk_basis != "point" or any(event.type in EVENT_NEEDS for event in model.events)
        for item in self.basis_items:
            item.setVisible(has_choice)

    def _show_top(self) -> None:
        model, outcome = self.document.model, self.context.analyses.current()
        self.unit.setText("" if isinstance(model.settings.acceptable_risk, str) else self.document.words.unit)
        if outcome or not self.context.analyses.state("importance").running:
            self._offer_tops()

    def _offer_tops(self) -> None:
        model, outcome = self.document.model, self.context.analyses.current()
        top = outcome.summary["top"] if outcome else model.settings.top
        others = list(dict.fromkeys([*candidates(model), *model.sequence]))[:MOST_TOPS]
        self.top.offer(others if top in others else [top, *others], top)


def _choose_theme(name: str) -> None:
    remember("theme", name)
    theme.apply(name)
