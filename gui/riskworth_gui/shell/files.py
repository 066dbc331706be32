"""New, Open, Save and Close."""

from __future__ import annotations

import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from riskworth._files import NATIVE, READABLE, model_paths, reachable, read_model, write_model
from riskworth._model import ModelData, ModelError
from riskworth._runtime import sample_paths

from ..document.context import Context
from ..widgets.messages import ask, show_problems
from ..widgets.preferences import add_recent, last_folder
from ..widgets.targets import choose_target

if TYPE_CHECKING:
    from ..exchange.commands import Exchange


class Files:
    def __init__(self, window: QWidget, context: Context) -> None:
        self.window, self.context, self.document = window, context, context.document

    @cached_property
    def exchange(self) -> Exchange:
        from ..exchange.commands import Exchange

        return Exchange(self.window, self.context, self.may_close)

    def _finish_typing(self) -> None:
        """A field takes its text when it loses the focus, which a shortcut does not make it do."""
        if focus := QApplication.focusWidget():
            focus.clearFocus()
            while not focus.isVisible() and (owner := focus.parentWidget()):  # a cell's editor closes as it is left
                focus = owner
            focus.setFocus()

    def may_close(self) -> bool:
        self._finish_typing()
        if self.document.stack.isClean():
            return True
        question = f"Save the changes to {self.document.title}?"
        answer = ask(self.window, question, "If you don't, they will be lost.", "Save", "Don't save", "Cancel")
        return self.save() if answer == "Save" else answer != "Cancel"

    def new(self) -> None:
        if self.may_close():
            self.document.open(ModelData(), is_new=True)

    def close(self) -> None:
        if self.may_close():
            self.document.open(None)

    def browse(self) -> None:
        endings = dict.fromkeys(spelling for ending in (*READABLE, ".JSInp") for spelling in (ending, ending.upper()))
        kinds = f"Models ({' '.join('*' + ending for ending in endings)});;All files (*)"
        names, _ = QFileDialog.getOpenFileNames(self.window, "Open a model", str(last_folder()), kinds)
        if names:
            self.open([Path(name) for name in names])

    def browse_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(
            self.window, "Open a folder of CSV, JSInp or MAR-D files", str(last_folder())
        ):
            self.open([Path(name)])

    def open_named(self, arguments: list[str]) -> None:
        """As the command line names them."""
        try:
            self.open(model_paths(arguments))
        except ModelError as error:
            show_problems(self.window, "The model could not be opened.", error.problems)

    def open(self, paths: list[Path]) -> None:
        """The open model stays until the new one has been read whole."""

        def done(model: ModelData) -> None:
            if self.may_close():
                is_sample = paths[0] in sample_paths().values()
                is_native = len(paths) == 1 and paths[0].suffix.lower() in NATIVE.suffixes and not is_sample
                self.document.open(
                    model,
                    paths[0] if is_native else None,
                    model.settings.name if is_sample else paths[0].parent.name if paths[1:] else paths[0].stem,
                )
                if not is_sample:
                    add_recent(paths)

        def failed(error: Exception) -> None:
            if not isinstance(error, ModelError):
                return
            has_no_sheet = any(words in str(error) for words in ("no sheet of a model", "no header row"))
            is_other_layout = has_no_sheet and os.path.isfile(reachable(paths[0]))
            question = f"{paths[0].name} is not laid out as RiskWorth's own workbooks are."
            if not is_other_layout:
                show_problems(self.window, f"{paths[0].name} could not be opened.", error.problems)
            elif (
                ask(self.window, question, "The import wizard lets you say what its columns hold.", "Import…", "Cancel")
                != "Cancel"
            ):
                self.exchange.import_files(paths)

        self.context.jobs.start("open", f"Reading {paths[0].name}", lambda job: read_model(paths, job), done, failed)

    def save(self) -> bool:
        return self.save_to(self.document.path) if self.document.path else self.save_as()

    def save_as(self) -> bool:
        self._finish_typing()
        path = choose_target(self.window, "Save the model", self.document.title, {NATIVE.suffixes[0]: NATIVE.title})
        return path is not None and self.save_to(path)

    def save_to(self, path: Path) -> bool:
        self._finish_typing()
        try:
            write_model(self.document.model, path)
        except ModelError as error:
            show_problems(
                self.window, "The model was not saved. It is still open, and the old file is unharmed.", error.problems
            )
            return False
        self.document.path = path
        self.document.stack.setClean()
        self.document.stack.cleanChanged.emit(True)  # the title changes even if nothing was unsaved
        add_recent([path])
        self.context.say.emit(f"Saved {path.name}")
        return True
