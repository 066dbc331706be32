"""A result table that sorts, filters, copies to Excel and follows the selection."""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QItemSelection, QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QAbstractItemView, QLineEdit

from riskworth._analysis import UNDECIDED, About, Table, about, number, table_cell

from ..document.document import NODES, Document
from ..document.words import Words
from .controls import action, tip
from .grid import LEFT, RIGHT, ROOT, GridView, Look, copy_rows
from .short_names import elided
from .theme import theme

Role = Qt.ItemDataRole
_DISPLAY, _ALIGN, _TIP = map(int, (Role.DisplayRole, Role.TextAlignmentRole, Role.ToolTipRole))
_NAMING = "name", "other", "leader"
_MOST_COMPARED = 200
_ID = About("Name", "What the model calls it", "text")


class _Rows(QAbstractTableModel):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.name, self.table, self.keys = name, Table({"name": []}), list[str]()
        self.about = [about("name")]
        self.order = np.zeros(0, int)
        self.sorting: tuple[str, bool] | None = None
        self.wanted = ""
        self.words, self.names_events = Words(), False
        self.alike: set[str] = set()  # names whose descriptions look the same once they are cut to the column

    def heading(self, key: str) -> About:
        column = _ID if key == "id" else about(key, self.name)
        if key == "name" and "id" in self.table.columns:
            return column._replace(title="Description")
        if key == "p" and "p_mean" in self.table.columns:
            return column._replace(title="Weighted p")
        if key in ("p", "p_mean") and self.names_events:
            return column._replace(title="p or frequency" if self.words.is_frequency else "Failure probability")
        return column._replace(title=self.words.with_unit(column.title, key))

    def text(self, key: str, row: int, style: Any) -> str:
        """`row` is of the table."""
        text = table_cell(self.table, key, row, style)
        return self.words.label(text) if self.names_events and key in _NAMING else text

    def arrange(self) -> None:
        self.beginResetModel()
        self.keys = self.table.shown_keys()
        self.about = [self.heading(key) for key in self.keys]
        order = np.arange(len(self.table))
        if self.wanted:
            texts = [
                self.table[key].tolist()
                for key, column in zip(self.keys, self.about, strict=True)
                if column.style == "text"
            ]
            texts += [[self.words.label(name) for name in self.table["name"]]] if self.names_events else []
            order = order[[self.wanted in "\n".join(map(str, row)).casefold() for row in zip(*texts, strict=True)]]
        if self.sorting and self.sorting[0] in self.keys:
            values = self.table[self.sorting[0]].tolist()
            values = [*map(self.words.label, values)] if self.names_events and self.sorting[0] == "name" else values
            known = [
                index
                for index in order.tolist()
                if values[index] not in (None, UNDECIDED) and values[index] == values[index]
            ]
            known.sort(
                key=lambda index: v.casefold() if isinstance(v := values[index], str) else v, reverse=self.sorting[1]
            )
            order = np.concatenate([np.array(known, int), np.setdiff1d(order, known)])  # undefined comes last
        self.order = order
        self.endResetModel()

    def rowCount(self, parent: Any = ROOT) -> int:
        return len(self.order)

    def columnCount(self, parent: Any = ROOT) -> int:
        return len(self.keys)

    def value(self, row: int, column: int) -> Any:
        value = self.table[self.keys[column]][self.order[row]]
        return value.item() if isinstance(value, np.generic) else value

    def look(self, row: int, column: int) -> Look:
        value, style = self.value(row, column), self.about[column].style
        dull = column and (value is False or value is UNDECIDED or value in ("low", str(UNDECIDED)))
        key = self.keys[column]
        return (
            value if key == "name" and value in self.alike else self.text(key, self.order[row], style),
            style not in ("text", "flag"),
            theme.colours.muted if dull else theme.colours.text,
            None,
        )

    def _text_at(self, index: Any) -> str:
        return self.text(self.keys[index.column()], self.order[index.row()], self.about[index.column()].style)

    def data(self, index: Any, role: int = _DISPLAY) -> Any:
        if role == _TIP:
            value = self.value(index.row(), index.column())
            if bounds := self.table.bounds(self.keys[index.column()]):
                return tip(" to ".join(f"{end[self.order[index.row()]]:.12g}" for end in bounds))
            if value is None or value != value:
                return tip("undefined")
            shown = self._text_at(index)
            return tip(number(value, 12) if isinstance(value, float) else "\n".join(dict.fromkeys((shown, str(value)))))
        return self._text_at(index) if role == _DISPLAY else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation == Qt.Orientation.Vertical or section >= len(self.keys):
            return None
        column = self.about[section]
        if role == _ALIGN:
            return LEFT if column.style in ("text", "flag") else RIGHT
        return column.title if role == _DISPLAY else tip(column.meaning) if role == _TIP else None


class ResultTable(GridView):
    """`kind` is what its names are in the document's selection; with none, it keeps a selection of its own, and
    calls events as the document that it is `named_by` does."""

    sorted_by = Signal(str)

    def __init__(
        self, name: str, document: Document | None = None, kind: str = NODES, named_by: Document | None = None
    ) -> None:
        super().__init__()
        self.rows, self.document, self.kind = _Rows(name), document, kind
        self._named_by = document or named_by
        self._following = False
        self._fitted: object = None
        self._as_given = self.rows.table
        self._natural: list[int] = []
        self._shared_at = 0
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setModel(self.rows)
        self.verticalHeader().hide()
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.DescendingOrder)
        self.horizontalHeader().sectionClicked.connect(self._header_clicked)
        self.selectionModel().selectionChanged.connect(self._picked)
        action(self, "Copy", lambda: self.copy(self.selected_rows()), QKeySequence.StandardKey.Copy, local=True)
        action(self, "Copy whole table", self.copy, local=True)
        if document:
            document.selected.connect(self._follow)
            document.opened.connect(self._forget_sorting)
        self.horizontalHeader().sectionResized.connect(lambda section, *_: None if section else self._tell_apart())

    def show_table(self, table: Table) -> None:
        """Events are shown by their descriptions. A table that has a column of those gets one of names in its place."""
        rows, self._as_given = self.rows, table
        rows.words = self._named_by.words if self._named_by else rows.words
        rows.names_events = bool(self._named_by) and self.kind == NODES
        if rows.names_events and "description" in table.columns:
            names, rest = table["name"], {key: values for key, values in table.columns.items() if key != "description"}
            is_labelled = any(rows.words.label(name) != name for name in names)
            table = Table({"name": names} | ({"id": names} if is_labelled else {}) | rest)
        rows.table = table
        self._arrange()
        first = [rows.text("name", 0, "text")] if len(table) and "name" in table.columns else []
        if self._fitted != (shape := (list(table.columns), len(table), self.document and self.document.title, first)):
            self._fitted = shape
            self.horizontalHeader().setStretchLastSection(False)
            for position, (key, column) in enumerate(zip(self.rows.keys, self.rows.about, strict=True)):
                seen = range(min(len(table), 500 if column.style == "text" else 25))
                widest = 170 if key == "id" else 340 if key in _NAMING else 280
                self.fit(position, column.title, (rows.text(key, row, column.style) for row in seen), most=widest)
            self._natural = [self.columnWidth(position) for position in range(len(self.rows.keys))]
            self._share_width()
            self.horizontalHeader().setStretchLastSection(True)
        self._tell_apart()

    def _tell_apart(self) -> None:
        """Events whose descriptions would be cut to the same text are shown by name, unless a column has that."""
        rows, cut = self.rows, dict[str, str]()
        if rows.names_events and rows.keys[:1] == ["name"] and "id" not in rows.keys:
            metrics, room = self.fontMetrics(), self.columnWidth(0) - 12
            labels = {name: rows.words.label(name) for name in rows.table["name"][:_MOST_COMPARED].tolist()}
            cut = {name: elided(label, metrics, room) for name, label in labels.items() if label != name}
        uses = Counter(cut.values())
        rows.alike = {name for name, text in cut.items() if uses[text] > 1}

    def _forget_sorting(self) -> None:
        """An alphabetical order is of no use in the next model, where it would hide what leads."""
        if self.rows.sorting and self.rows.sorting[0] in ("name", "id"):
            self.rows.sorting = None

    def _share_width(self) -> None:
        """Text columns take what the numbers leave, within reason."""
        texts = [
            position for position, key in enumerate(self.rows.keys) if key in ("name", "other", "description", "option")
        ]
        if not texts or len(self._natural) != len(self.rows.keys):
            return
        spare = self.maximumViewportSize().width() - self.verticalScrollBar().sizeHint().width() - sum(self._natural)
        if self.rows.keys[-1] == "changes":  # it is long, and stretches
            return
        for position in texts[-1:] if spare > 0 and self.rows.keys[-1] == "description" else texts:
            least = min(self._natural[position], 330 if self.width() > 800 else 230 if self.width() > 400 else 170)
            self.setColumnWidth(position, max(least, self._natural[position] + spare // len(texts)))

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if self.width() != self._shared_at:
            self._shared_at = self.width()
            self._share_width()

    def _arrange(self) -> None:
        self._following = True
        self.rows.arrange()
        self._following = False
        key, falling = self.rows.sorting or ("", True)
        order = Qt.SortOrder.DescendingOrder if falling else Qt.SortOrder.AscendingOrder
        self.horizontalHeader().setSortIndicator(self.rows.keys.index(key) if key in self.rows.keys else -1, order)
        self.horizontalHeader().setSortIndicatorShown(key in self.rows.keys)
        self._follow(scroll=False)

    def sort_by(self, key: str, falling: bool = True) -> None:
        self.rows.sorting = key, falling
        self._arrange()

    def _header_clicked(self, section: int) -> None:
        key, before = self.rows.keys[section], self.rows.sorting
        self.sort_by(key, not before[1] if before and before[0] == key else self.rows.about[section].style != "text")
        self.sorted_by.emit(key)

    def filter(self, text: str) -> None:
        self.rows.wanted = text.strip().casefold()
        self._arrange()

    def shown(self) -> Table:
        return self.rows.table.take(self.rows.order)

    def selected_rows(self) -> list[int]:
        selection = self.selectionModel().selection()
        areas = map(selection.at, range(selection.count()))
        return sorted({row for area in areas for row in range(area.top(), area.bottom() + 1)})

    def copy(self, rows: list[int] | None = None) -> None:
        table = self._as_given.take(self.rows.order[rows] if rows else self.rows.order)
        table = Table({key: values for key, values in table.columns.items() if not table.bounds(key)})
        copy_rows([[about(key, self.rows.name).title for key in table.columns], *table.rows()])

    def _picked(self) -> None:
        if self.document and not self._following:
            self._following = True
            self.document.select(self.rows.table["name"][self.rows.order[self.selected_rows()]].tolist(), self.kind)
            self._following = False

    def _follow(self, scroll: bool = True) -> None:
        if self._following or not self.document:
            return
        wanted, selection = set(self.document.chosen(self.kind)), QItemSelection()
        names = self.rows.table["name"][self.rows.order].tolist() if wanted else []
        if self.rows.names_events:
            wanted = set(self.rows.words.equipment.found_among(wanted, set(self.rows.table["name"]) if wanted else ()))
        rows = [row for row, name in enumerate(names) if name in wanted]
        for row in rows[:500]:
            selection.select(self.rows.index(row, 0), self.rows.index(row, len(self.rows.keys) - 1))
        self._following = True
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._following = False
        if rows and scroll:
            across = self.horizontalScrollBar().value()
            self.scrollTo(self.rows.index(rows[0], 0))
            self.horizontalScrollBar().setValue(across)


def search_field(placeholder: str = "Filter") -> QLineEdit:
    field = QLineEdit()
    field.setObjectName("search")
    field.setPlaceholderText(placeholder)
    field.setClearButtonEnabled(True)
    field.setMaximumWidth(200)
    return field
