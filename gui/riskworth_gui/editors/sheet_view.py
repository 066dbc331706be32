"""A spreadsheet over one sheet of the model: paste from Excel, fill down and bulk edits."""

from __future__ import annotations

import csv
import io
from typing import Any, ClassVar

from PySide6.QtCore import QItemSelectionModel, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QAbstractItemView, QApplication, QInputDialog, QLineEdit, QStyledItemDelegate, QWidget

from riskworth._files import Habits, heading, parse_quantity, unguarded
from riskworth._model import ModelData, ModelError, edits, neighbours

from ..document.context import Context
from ..document.document import NODES
from ..widgets.controls import action
from ..widgets.fields import completer
from ..widgets.grid import Cells, GridView, copy_rows
from .sheet_model import SheetModel
from .typing_in import bare_unit, names_one_thing, suggestions

Keys = QKeySequence.StandardKey


class _Editor(Cells):
    """Every cell is typed as text, with its choices or likely names offered beneath."""

    def createEditor(self, parent: QWidget, option: Any, index: Any) -> QWidget:
        rows: SheetModel = index.model()
        column, field = rows.columns[index.column()], QLineEdit(parent)
        choices = list(column.choices or (("true", "false") if column.kind == "flag" else ()))
        words = choices or suggestions(rows.document.model, rows.sheet.key, column.key)
        completer(field, words, whole=bool(choices), closed=bool(choices) or names_one_thing(column))
        field.setPlaceholderText(bare_unit(rows.document.model, rows.sheet.key, rows.source(index.row()), column.key))
        field.returnPressed.connect(lambda: self._take(field))
        return field

    def _take(self, field: QLineEdit) -> None:
        """While suggestions show, Enter goes to them and Qt would need a second one."""
        if (offered := field.completer()) and (popup := offered.popup()) and popup.isVisible():
            popup.hide()
            self.commitData.emit(field)
            self.closeEditor.emit(field, QStyledItemDelegate.EndEditHint.SubmitModelCache)


class SheetView(GridView):
    copied: ClassVar[str] = ""

    def __init__(self, context: Context, sheet: str, keys: tuple[str, ...] | None = None) -> None:
        super().__init__()
        self.context, self.document, self.rows = context, context.document, SheetModel(context, sheet, keys)
        self.sheet = self.rows.sheet
        self.kind = NODES if sheet in (*edits.NODE_SHEETS, "measures") else sheet if "name" in self.sheet.column else ""
        self._following, self._fitted = False, False
        self.setModel(self.rows)
        self.setItemDelegate(_Editor(self))
        self.setAccessibleName(self.sheet.title)
        trigger = QAbstractItemView.EditTrigger
        self.setEditTriggers(trigger.DoubleClicked | trigger.EditKeyPressed | trigger.AnyKeyPressed)
        self.horizontalHeader().sectionDoubleClicked.connect(self._sort)
        self.verticalHeader().setFixedWidth(self.fontMetrics().horizontalAdvance("00000") + 14)
        self.commands = {
            text: action(self, text, run, *keys, local=True)
            for text, run, *keys in (
                ("Cut", self.cut, Keys.Cut), ("Copy", self.copy, Keys.Copy), ("Paste", self.paste, Keys.Paste),
                ("Clear", self.clear, "Del"), ("Fill down", self.fill_down, "Ctrl+D"),
                ("Set all…", self.set_all, "Ctrl+Return"), ("Multiply…", self.multiply),
                ("Insert row", self.insert_row, "Ctrl++"), ("Delete rows", self.delete_rows, "Ctrl+-"),
                ("Sort by this column", lambda: self._sort(max(self.currentIndex().column(), 0))),
            )
        }  # fmt: skip
        self.selectionModel().selectionChanged.connect(self._picked)
        self.document.opened.connect(self._opened)
        for signal in (self.document.changed, context.analyses.checked):
            signal.connect(self._changed)
        self.document.selected.connect(self._follow)

    def _changed(self) -> None:
        if self.isVisible():
            self.refresh()

    def _opened(self) -> None:
        self._fitted, self.rows.sorting = False, None
        self.rows.rearrange()
        self.horizontalHeader().setSortIndicatorShown(False)

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self.refresh()
        self._follow()

    def refresh(self) -> None:
        self._following = True
        self.rows.refresh()
        self._following = False
        if not self._fitted:
            self._fitted = True
            for position, column in enumerate(self.rows.columns):
                texts = (self.rows.text(row, position) for row in range(min(len(self.rows.order), 100)))
                wide = column.kind in ("inputs", "names", "factors") or column.key == "description"
                self.fit(
                    position,
                    self.rows.headerData(position, Qt.Orientation.Horizontal),
                    texts,
                    170 if wide else 130 if not position else 100 if column.kind in ("choice", "text") else 70,
                )
        self.viewport().update()

    def filter(self, text: str) -> None:
        self.rows.wanted = text.strip().casefold()
        self.refresh()

    def _sort(self, section: int) -> None:
        """Rising, falling, then as the sheet has them."""
        key = self.rows.columns[section].key
        self.rows.sorting = {(key, False): (key, True), (key, True): None}.get(
            self.rows.sorting or ("", False), (key, False)
        )
        falling = bool(self.rows.sorting and self.rows.sorting[1])
        self.horizontalHeader().setSortIndicatorShown(self.rows.sorting is not None)
        self.horizontalHeader().setSortIndicator(section, Qt.SortOrder(int(falling)))
        self.refresh()

    def cells(self) -> list[tuple[int, int]]:
        selection = self.selectionModel().selection()
        areas = map(selection.at, range(selection.count()))
        return sorted(
            {(r, c) for a in areas for r in range(a.top(), a.bottom() + 1) for c in range(a.left(), a.right() + 1)}
        )

    def _filled_cells(self) -> list[tuple[int, int]]:
        return [cell for cell in self.cells() if cell[0] < len(self.rows.order)]

    def copy(self) -> None:
        cells = self._filled_cells()
        rows, columns = (sorted(set(axis)) for axis in zip(*cells, strict=True)) if cells else ((), ())
        content = self.rows.content
        copy_rows([v if isinstance(v := content(r, c), float) else self.rows.text(r, c) for c in columns] for r in rows)
        SheetView.copied = QApplication.clipboard().text()

    def cut(self) -> None:
        self.copy()
        self.clear()

    def clear(self) -> None:
        cells = self._filled_cells()
        if cells and len(cells) == len({row for row, _ in cells}) * len(self.rows.columns):
            self.delete_rows()
        else:
            self.rows.enter(dict.fromkeys(cells, ""), "Clear cells")

    def paste(self) -> None:
        """One cell fills the selection. A first row of this sheet's headers sends each column to its place, and the
        table is then read as a file would be."""
        table = list(csv.reader(io.StringIO(QApplication.clipboard().text()), delimiter="\t"))
        table = [[unguarded(text) for text in line] or [""] for line in table]
        cells = self.cells() or [(len(self.rows.order), 0)]
        if not table:
            return
        is_own = QApplication.clipboard().text() == SheetView.copied  # a bare number from here is by the hour
        (top, left), width = cells[0], max(map(len, table))
        places = list(range(left, left + width))
        headings = [heading(self.sheet, text) for text in table[0]]
        known = [named.column if named else None for named in headings]
        has_headers = len(table) > 1 and width == len(set(known)) > 1 and all(c in self.rows.columns for c in known)
        if has_headers:
            if telling := [
                text for text, named in zip(table[0], headings, strict=True) if named and (named.unit or named.implies)
            ]:
                cure = "save the table and use File > Update from a file, or put the unit in each cell"
                self.document.refused.emit(f"pasting would lose what the header '{telling[0]}' says; {cure}")
                return
            table, places = table[1:], [self.rows.columns.index(column) for column in known if column]
        if places[-1] >= len(self.rows.columns):
            self.document.refused.emit(f"the {width} pasted columns do not fit from here; start further left")
        elif len(table) == width == 1:
            self.rows.enter(dict.fromkeys(cells, table[0][0]), "Paste", as_written=is_own)
        else:
            texts = {(top + r, c): t for r, line in enumerate(table) for c, t in zip(places, line, strict=False)}
            self.rows.enter(texts, "Paste", as_written=has_headers or is_own)

    def fill_down(self) -> None:
        cells = self._filled_cells()
        tops = {column: row for row, column in reversed(cells)}
        if len(cells) == len(tops):  # one row takes from the row above, as in Excel
            tops = {column: max(row - 1, 0) for column, row in tops.items()}
        texts = {(row, column): self.rows.text(tops[column], column) for row, column in cells}
        self.rows.enter(texts, "Fill down", as_written=True)

    def set_all(self) -> None:
        cells = self._filled_cells()
        if not cells:
            self.context.say.emit("Select the cells to change first.")
            return
        text, agreed = QInputDialog.getText(self, "Set all", f"New content of the {len(cells):,} selected cells:")
        if agreed:
            self.rows.enter(dict.fromkeys(cells, text), "Set cells")

    def multiply(self) -> None:
        cells = [cell for cell in self._filled_cells() if self.rows.columns[cell[1]].kind in ("quantity", "number")]
        if not cells:
            self.context.say.emit("Select the numbers to multiply first.")
            return
        text, agreed = QInputDialog.getText(self, "Multiply", "Multiply the selected numbers by:")

        def scale(model: ModelData) -> ModelData:
            factor = parse_quantity(text, Habits({"."} if "." in text else {","}))
            if type(factor) is not float:
                raise ModelError(f"'{text}' is not a number; enter one such as 1.5")
            contents = {(self.rows.source(r), self.rows.columns[c].key): self.rows.content(r, c) for r, c in cells}
            return edits.set_cells(
                model, self.sheet.key, {cell: edits.times(model, old, factor) for cell, old in contents.items()}
            )

        if agreed:
            self.document.edit("Multiply cells", scale)

    def insert_row(self) -> None:
        index = self.rows.source(row) if (row := self.currentIndex().row()) >= 0 else None
        place = len(self.rows.rows) if index is None else index

        def change(model: ModelData) -> ModelData:
            model = edits.add_rows(model, self.sheet.key, [self.sheet.row(**self.rows.defaults)], place)
            like = neighbours.cells_like_neighbour(model, place, in_logic=False) if self.sheet.key == "events" else {}
            return edits.set_cells(model, self.sheet.key, {(place, key): content for key, content in like.items()})

        self.document.edit("Insert row", change)

    def delete_rows(self) -> None:
        chosen = {self.rows.source(row) for row, _ in self._filled_cells()}
        self.clearSelection()
        self.document.edit("Delete rows", lambda model: edits.delete_rows(model, self.sheet.key, chosen))

    def go_to(self, index: int, key: str) -> None:
        self.refresh()
        keys = [column.key for column in self.rows.columns]
        row = self.rows.order.index(index) if index in self.rows.order else len(self.rows.order)
        self.setCurrentIndex(self.rows.index(row, keys.index(key) if key in keys else 0))
        self.scrollTo(self.currentIndex())
        self.setFocus()

    def keyPressEvent(self, event: Any) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            below = self.currentIndex().siblingAtRow(self.currentIndex().row() + 1)
            if self.state() != QAbstractItemView.State.EditingState and below.isValid():
                self.setCurrentIndex(below)
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: Any) -> None:
        super().closeEditor(editor, hint)
        below = self.currentIndex().siblingAtRow(self.currentIndex().row() + 1)
        if hint == QStyledItemDelegate.EndEditHint.SubmitModelCache and below.isValid():
            self.setCurrentIndex(below)
        self._picked()

    def _picked(self) -> None:
        if self.kind and not self._following:
            self._following = True
            names = (self.rows.rows[self.rows.source(row)].name for row, _ in self._filled_cells())
            self.document.select(filter(None, names), self.kind)
            self._following = False

    def _follow(self) -> None:
        chosen = self.document.chosen(self.kind)[:1] if self.kind and self.isVisible() and not self._following else []
        rows = [
            row
            for row, index in enumerate(self.rows.order if chosen else ())
            if self.rows.rows[index].name == chosen[0]
        ]
        if rows and rows[0] != self.currentIndex().row():
            self._following = True
            self.selectionModel().setCurrentIndex(
                self.rows.index(rows[0], 0), QItemSelectionModel.SelectionFlag.ClearAndSelect
            )
            self._following = False
