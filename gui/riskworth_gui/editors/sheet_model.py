"""One sheet of the model as a Qt table, with a blank last row to type a new one in."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QColor

from riskworth._files.cells import cell_text
from riskworth._model.problems import Problem
from riskworth._model.schema import SHEETS

from ..context import Context
from ..result_table import ROOT
from ..theme import theme, translucent
from ..widgets import tip
from .typing_in import type_in

Role = Qt.ItemDataRole
_SHOWN, _EDITED, _TIP, _BACKGROUND, _COLOUR = map(
    int, (Role.DisplayRole, Role.EditRole, Role.ToolTipRole, Role.BackgroundRole, Role.ForegroundRole)
)
_EDITABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable


class SheetModel(QAbstractTableModel):
    """`order` holds the sheet's index of each row shown. Sorting and filtering change only that."""

    def __init__(self, context: Context, sheet: str, keys: tuple[str, ...] | None = None) -> None:
        super().__init__()
        self.context, self.document, self.sheet = context, context.document, SHEETS[sheet]
        self.columns = [self.sheet.column[key] for key in keys or self.sheet.column]
        self.rows: tuple[Any, ...] = ()
        self.order: list[int] = []
        self.keep: Callable[[Any], bool] | None = None
        self.sorting: tuple[str, bool] | None = None
        self.defaults: dict[str, str] = {}  # for the hidden columns of a new row
        self.faults: dict[tuple[int, str], Problem] = {}

    def refresh(self) -> None:
        """Keeps the view's place and selection, which a reset would lose."""
        rows = self.document.model.sheet(self.sheet.key)
        order = [at for at, row in enumerate(rows) if self.keep is None or self.keep(row)]
        if self.sorting:
            key, column = self.sorting[0], self.sheet.column[self.sorting[0]]

            def rank(at: int) -> tuple[bool, float, str]:
                content = getattr(rows[at], key)
                return (
                    (False, content, "")
                    if isinstance(content, float | int)
                    else (True, 0, cell_text(column, content).casefold())
                )

            order.sort(key=rank, reverse=self.sorting[1])
        had, has = len(self.order), len(order)
        if has > had:
            self.beginInsertRows(ROOT, had + 1, has)
        elif has < had:
            self.beginRemoveRows(ROOT, has + 1, had)
        self.rows, self.order = rows, order
        if has > had:
            self.endInsertRows()
        elif has < had:
            self.endRemoveRows()
        cells = ((problem._cell, problem) for problem in reversed(self.context.analyses.problems) if problem._cell)
        self.faults = {(at, key): problem for (sheet, at, key), problem in cells if sheet == self.sheet.key}
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, has)

    def rowCount(self, parent: Any = ROOT) -> int:
        return len(self.order) + 1

    def columnCount(self, parent: Any = ROOT) -> int:
        return len(self.columns)

    def source(self, row: int) -> int:
        """The sheet's index for a row of the view, or for one past its end."""
        return self.order[row] if row < len(self.order) else len(self.rows) + row - len(self.order)

    def content(self, row: int, column: int) -> Any:
        return getattr(self.rows[self.order[row]], self.columns[column].key) if row < len(self.order) else None

    def text(self, row: int, column: int) -> str:
        return cell_text(self.columns[column], self.content(row, column))

    def data(self, index: Any, role: int = _SHOWN) -> Any:
        row, column = index.row(), index.column()
        if role in (_SHOWN, _EDITED):
            return (
                "Type here to add"
                if role == _SHOWN and (row, column) == (len(self.order), 0)
                else self.text(row, column)
            )
        if role == _COLOUR and row == len(self.order):
            return QColor(theme.colours.faint)
        if role in (_TIP, _BACKGROUND):
            fault = self.faults.get((self.source(row), self.columns[column].key))
            if role == _TIP:
                return tip(fault.message if fault else text if len(text := self.text(row, column)) > 20 else "")
            if fault:
                return translucent(theme.colours.error if fault.severity == "error" else theme.colours.nth(1), 0.22)
        return None

    def flags(self, index: Any) -> Qt.ItemFlag:
        return _EDITABLE

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _SHOWN) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return (str(self.order[section] + 1) if section < len(self.order) else "+") if role == _SHOWN else None
        column = self.columns[section]
        return {_SHOWN: column.title + f" ({column.unit})" * bool(column.unit), _TIP: tip(column.help)}.get(int(role))

    def enter(self, texts: Mapping[tuple[int, int], str], what: str) -> bool:
        """Cells by row and column of the view, as one undoable step."""
        cells = {(self.source(row), self.columns[column].key): text for (row, column), text in texts.items()}
        last = max((at for (at, _), text in cells.items() if text.strip()), default=-1)
        cells = {(at, key): text for (at, key), text in cells.items() if at < len(self.rows) or at <= last}
        cells |= {(at, key): text for at in range(len(self.rows), last + 1) for key, text in self.defaults.items()}
        return self.document.edit(what, lambda model: type_in(model, self.sheet.key, cells))

    def setData(self, index: Any, value: Any, role: int = _EDITED) -> bool:
        row, column = index.row(), index.column()
        return value == self.text(row, column) or self.enter(
            {(row, column): value}, f"Edit {self.columns[column].title}"
        )
