"""Every sheet of the model as a spreadsheet."""

from __future__ import annotations

from PySide6.QtWidgets import QStackedWidget

from riskworth._model import SHEETS

from ..document.context import Context
from ..widgets.controls import button, label
from ..widgets.fields import Choice
from ..widgets.layouts import column, row
from ..widgets.page import Page
from ..widgets.result_table import search_field
from .sheet_view import SheetView

_BUTTONS = ("Insert row", "Delete rows", "Fill down", "Set all…", "Multiply…")


class TablesPage(Page):
    title = "Tables"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.views: dict[str, SheetView] = {}
        self.sheets, self.stack, self.search = Choice(hint="The sheet to show"), QStackedWidget(), search_field()
        self.about = label("", "muted", wrap=True)
        self.about.setObjectName("hint")
        self.sheets.picked.connect(self.show_sheet)
        self.search.textChanged.connect(lambda text: self.view.filter(text))
        tools = [button(text, lambda text=text: self.view.commands[text].trigger()) for text in _BUTTONS]  # type: ignore[misc]
        heading = row("Sheet", self.sheets, None, self.search)
        self.setLayout(column(heading, row(*tools, None), (self.stack, 1), self.about, margin=10))
        self.document.changed.connect(self.touch)
        self.document.opened.connect(self.search.clear)
        self.refresh()
        self.show_sheet("events")

    @property
    def view(self) -> SheetView:
        return self.views[self.sheets.key]

    def show_sheet(self, key: str) -> SheetView:
        if key not in self.views:
            self.views[key] = SheetView(self.context, key)
            self.stack.addWidget(self.views[key])
        self.sheets.choose(key)
        self.search.clear()
        self.view.filter("")
        self.stack.setCurrentWidget(self.view)
        self.about.setText(f"{SHEETS[key].help}. Paste from Excel with Ctrl+V; double-click a header to sort.")
        return self.view

    def refresh(self) -> None:
        sizes = {key: len(self.document.model.sheet(key)) for key in SHEETS}
        self.sheets.offer({key: sheet.title + f" ({sizes[key]:,})" * bool(sizes[key]) for key, sheet in SHEETS.items()})
