"""The open model, its undo stack and the selection."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from riskworth._model import ModelData, ModelError, Origin, names_beside

from .logic_changes import logic_changes
from .side_effects import side_effects
from .words import Words

NODES = "nodes"
"""The kind of a selection of events, gates and blocks. Other kinds are sheet keys, `components` and `systems`."""

_AVERAGED = "The model has a tested event now, so its risk is the average over time. The tool bar's Basis changes that."


def _averaged_if_tested(before: ModelData, after: ModelData) -> ModelData:
    """With its first tested event."""
    had, has = (any(event.type == "tested" for event in model.events) for model in (before, after))
    if had or not has or after.settings.risk_basis == "average":
        return after
    return replace(after, settings=replace(after.settings, risk_basis="average"))


class Edited(NamedTuple):
    before: ModelData
    changes: list[str]  # of the logic
    side_effects: list[str]  # what was not asked for


class _Edit(QUndoCommand):
    """Models are immutable and share their unchanged rows, so a command just holds both."""

    def __init__(self, document: Document, text: str, model: ModelData) -> None:
        super().__init__(text.replace("&", "&&").replace("\n", " "))
        self.document, self.before, self.after = document, document.model, model

    def redo(self) -> None:
        self.document.show(self.after)

    def undo(self) -> None:
        self.document.show(self.before)


class Document(QObject):
    opened = Signal()
    changed = Signal()
    selected = Signal()
    refused = Signal(str)
    noted = Signal(str)  # more to say of the edit that was just made
    editing = Signal()  # an edit is about to change the model
    edited = Signal(object)  # an Edited; not sent for Undo or Redo

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.model = ModelData()
        self.is_open = False
        self.is_new = False  # made in this window, and not read from a model file
        self.path: Path | None = None  # of the .riskworth file, once there is one
        self.source = ""  # what it was read from
        self.stack = QUndoStack(self)
        self.selection: list[str] = []
        self.kind = NODES
        self.renamed: dict[str, str] = {}  # by the latest change
        self.words = Words()

    @property
    def title(self) -> str:
        return self.path.stem if self.path else self.source or self.model.settings.name or "Untitled"

    def open(self, model: ModelData | None, path: Path | None = None, source: str = "", is_new: bool = False) -> None:
        model = _averaged_if_tested(ModelData(), model) if model and is_new else model
        self.is_new = is_new
        self.model, self.is_open, self.path, self.source = model or ModelData(), model is not None, path, source
        self.stack.clear()
        self.selection, self.kind, self.renamed = [], NODES, {}
        self.opened.emit()
        self.changed.emit()
        self.selected.emit()

    def show(self, model: ModelData) -> None:
        renamed = self._renamed(self.model, model)
        self.model, self.renamed = model, renamed
        followed = [renamed.get(name, name) for name in self.selection]
        moved, self.selection = followed != self.selection, followed
        self.changed.emit()
        if moved:
            self.selected.emit()

    @staticmethod
    def _renamed(before: ModelData, after: ModelData) -> dict[str, str]:
        """Rows that kept their place under a new name, by their old name."""
        new_names: dict[str, str] = {}
        for sheet in ("events", "gates", "blocks", "parameters", "sequences", "ccf_groups", "end_states", "flag_sets"):
            old, new = before.sheet(sheet), after.sheet(sheet)
            if old is not new and len(old) == len(new):
                moved = {a.name: b.name for a, b in zip(old, new, strict=True) if a.name != b.name}
                # A name that is in both models belongs to a row that only moved.
                both = set(names_beside(before, sheet)).intersection(names_beside(after, sheet)) if moved else ()
                new_names |= {was: now for was, now in moved.items() if was not in both and now not in both}
        return new_names

    def edit(self, text: str, change: Callable[[ModelData], ModelData], notes: Sequence[str] = ()) -> bool:
        """Apply a change as one undoable step. One that is refused leaves the model alone and says why. `notes` are
        for the user, and are read once the change has run."""
        try:
            model = change(self.model)
        except ModelError as error:
            self.refused.emit(str(error))
            return False
        if model != self.model:
            # Rows move, so places in the file no longer hold; what the reader warned of still does.
            before, asked = self.model, model
            model = _averaged_if_tested(before, model) if self.is_new else model
            is_averaged, model = model is not asked, replace(model, origin=Origin(notes=before.origin.notes))
            self.editing.emit()
            self.stack.push(_Edit(self, text, model))
            effects = [*notes, *side_effects(before, model, self.renamed), *[_AVERAGED] * is_averaged]
            self.edited.emit(Edited(before, logic_changes(before, model, self.renamed), effects))
        return True

    def set_settings(self, text: str, **settings: Any) -> None:
        self.edit(text, lambda model: replace(model, settings=replace(model.settings, **settings)))

    def select(self, names: Iterable[str], kind: str = NODES) -> None:
        names = list(dict.fromkeys(names))
        if (names, kind) != (self.selection, self.kind):
            self.selection, self.kind = names, kind
            self.selected.emit()

    def chosen(self, kind: str = NODES) -> list[str]:
        return self.selection if kind == self.kind else []
