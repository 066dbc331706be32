"""One sheet of the model as a Qt table, with a blank last row to type a new one in."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt

from riskworth._files import cell_text
from riskworth._model import SHEETS, Problem

from ..document.context import Context
from ..widgets.controls import tip
from ..widgets.grid import ROOT, Look
from ..widgets.theme import theme, translucent
from .typing_in import enter

Role = Qt.ItemDataRole
_SHOWN, _EDITED, _TIP = map(int, (Role.DisplayRole, Role.EditRole, Role.ToolTipRole))
_EDITABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable


def _followed(old: Sequence[Any], new: Sequence[Any]) -> dict[int, int]:
    """Where the rows that are left have gone, by index. A row is the same object, or was edited in its place."""
    if len(old) == len(new):
        return {index: index for index in range(len(old))}
    places: dict[int, list[int]] = {}
    for index in reversed(range(len(new))):
        places.setdefault(id(new[index]), []).append(index)
    moved = {index: places[id(row)].pop() for index, row in enumerate(old) if places.get(id(row))}
    free = set(range(len(new))).difference(moved.values())
    return moved | {index: index for index in range(len(old)) if index not in moved and index in free}


class SheetModel(QAbstractTableModel):
    """`order` holds the sheet's index of each row shown. Sorting and filtering change only that, and only when they
    are asked for: a row that moved or hid as it was edited would leave the cursor on another."""

    def __init__(self, context: Context, sheet: str, keys: tuple[str, ...] | None = None) -> None:
        super().__init__()
        self.context, self.document, self.sheet = context, context.document, SHEETS[sheet]
        self.columns = [self.sheet.column[key] for key in keys or self.sheet.column]
        self.rows: tuple[Any, ...] = ()
        self.order: list[int] = []
        self.keep: Callable[[Any], bool] | None = None  # which rows belong in this table at all
        self.wanted = ""  # the user's filter
        self.sorting: tuple[str, bool] | None = None
        self._arranged_for: object = None
        self.defaults: dict[str, str] = {}  # for the hidden columns of a new row
        self.faults: dict[tuple[int, str], Problem] = {}

    def _matches(self, row: Any) -> bool:
        texts = (cell_text(c, getattr(row, c.key)) for c in self.columns if c.kind not in ("number", "flag"))
        return not self.wanted or any(self.wanted in text.casefold() for text in texts)

    def _arranged(self, rows: tuple[Any, ...]) -> list[int]:
        order = [index for index, row in enumerate(rows) if self._matches(row)]
        if self.sorting:
            key, column = self.sorting[0], self.sheet.column[self.sorting[0]]

            def rank(index: int) -> tuple[bool, float, str]:
                content = getattr(rows[index], key)
                return (
                    (False, content, "")
                    if isinstance(content, float | int)
                    else (True, 0, cell_text(column, content).casefold())
                )

            order.sort(key=rank, reverse=self.sorting[1])
        return order

    def _held(self, rows: tuple[Any, ...]) -> list[int]:
        """The order as it was. A new row is always shown: above the row that follows it in the sheet, or else last."""
        moved = _followed(self.rows, rows)
        place = {moved[index]: shown for shown, index in enumerate(self.order) if index in moved}
        known = set(moved.values())
        for index in reversed(range(len(rows))):
            if index not in known:
                place[index] = place.get(index + 1, len(self.order))
        return sorted(place, key=lambda index: (place[index], index))

    def rearrange(self) -> None:
        """Sort and filter afresh at the next refresh."""
        self._arranged_for = None

    def refresh(self) -> None:
        """Keeps the view's place and selection, which a reset would lose."""
        rows = self.document.model.sheet(self.sheet.key)
        asked = self.sorting, self.wanted, self.defaults
        hold = (self.sorting or self.wanted) and asked == self._arranged_for
        order, self._arranged_for = self._held(rows) if hold else self._arranged(rows), asked
        order = [index for index in order if self.keep is None or self.keep(rows[index])]
        had, has, reordered = len(self.order), len(order), order != self.order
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
        self.faults = {(index, key): problem for (sheet, index, key), problem in cells if sheet == self.sheet.key}
        if reordered:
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

    def look(self, row: int, column: int) -> Look:
        colours = theme.colours
        if row == len(self.order):
            return "" if column else "Type here to add", False, colours.faint, None
        fault = self.faults.get((self.order[row], self.columns[column].key))
        shade = translucent(colours.error if fault.severity == "error" else colours.nth(1), 0.22) if fault else None
        return self.text(row, column), False, colours.text, shade

    def data(self, index: Any, role: int = _SHOWN) -> Any:
        if role not in (_SHOWN, _EDITED, _TIP):
            return None
        text = self.text(index.row(), index.column())
        if role != _TIP:
            return text
        fault = self.faults.get((self.source(index.row()), self.columns[index.column()].key))
        return tip(fault.message if fault else text if len(text) > 20 else "")

    def flags(self, index: Any) -> Qt.ItemFlag:
        return _EDITABLE

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _SHOWN) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return (str(self.order[section] + 1) if section < len(self.order) else "+") if role == _SHOWN else None
        column = self.columns[section]
        title = column.title
        return title if role == _SHOWN else tip(column.help) if role == _TIP else None

    def enter(self, texts: Mapping[tuple[int, int], str], what: str, as_written: bool = False) -> bool:
        """Cells by row and column of the view, as one undoable step."""
        cells = {(self.source(row), self.columns[column].key): text for (row, column), text in texts.items()}
        last = max((index for (index, _), text in cells.items() if text.strip()), default=-1)
        cells = {(index, key): text for (index, key), text in cells.items() if index < len(self.rows) or index <= last}
        cells |= {
            (index, key): text for index in range(len(self.rows), last + 1) for key, text in self.defaults.items()
        }
        return enter(self.document, what, self.sheet.key, cells, as_written)

    def setData(self, index: Any, value: Any, role: int = _EDITED) -> bool:
        row, column = index.row(), index.column()
        return value == self.text(row, column) or self.enter(
            {(row, column): value}, f"Edit {self.columns[column].title}"
        )
