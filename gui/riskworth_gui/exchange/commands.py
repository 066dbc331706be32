"""Import, update, export and report."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QDialog, QFileDialog, QWidget

from riskworth._analysis import ANALYSES, Outcome
from riskworth._files import (
    FOLDER,
    READABLE,
    FileFormat,
    SourceTable,
    is_users_own,
    read_tables,
    read_values,
    write_model,
    write_results_workbook,
)
from riskworth._model import (
    ModelData,
    ModelError,
    changes_with_time,
    differences,
    errors_in,
    holds_only_values,
    needed_part,
    update_values,
    validate,
)
from riskworth._runtime import Job

from ..document.context import Context
from ..report.choices import Choices, is_logic_alone, obstacles
from ..widgets.messages import ask, show_problems
from ..widgets.preferences import last_folder
from ..widgets.targets import choose_target
from .background import run_or_explain

_NO_REPORT = "No report can be made yet."
_WITHOUT_VALUES: dict[str, dict[str, Any]] = {"importance": {"structural": True}, "cutsets": {}}


class Exchange:
    """`may_close` asks whether the open model may be replaced."""

    def __init__(self, window: QWidget, context: Context, may_close: Callable[[], bool]) -> None:
        self.window, self.context, self.document, self.may_close = window, context, context.document, may_close
        self._run = partial(run_or_explain, window, context)
        self.report_choices = Choices()
        self.document.opened.connect(lambda: setattr(self, "report_choices", Choices()))

    def _open(self, dialog: QDialog, accepted: Callable[[], object]) -> None:
        dialog.accepted.connect(accepted)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def browse_import(self) -> None:
        kinds = "Spreadsheets (*.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt);;All files (*)"
        if names := QFileDialog.getOpenFileNames(self.window, "Import a spreadsheet", str(last_folder()), kinds)[0]:
            self.import_files([Path(name) for name in names])

    def import_files(self, paths: list[Path]) -> None:
        from .wizard import Wizard

        def offer(sources: list[SourceTable]) -> None:
            if not sources:
                ask(self.window, f"{paths[0].name} is empty.", "It has no table to import.", error=True)
                return
            wizard = Wizard(self.window, self.context, sources)
            self._open(
                wizard,
                lambda: (
                    self.document.open(wizard.model, None, paths[0].stem, is_new=True) if self.may_close() else None
                ),
            )

        self._run(
            f"Reading {paths[0].name}",
            lambda job: read_tables(paths, job),
            offer,
            f"{paths[0].name} could not be read.",
        )

    def browse_update(self) -> None:
        kinds = f"Models and values ({' '.join('*' + ending for ending in READABLE)})"
        if name := QFileDialog.getOpenFileName(self.window, "Update the model from", str(last_folder()), kinds)[0]:
            self.update_from(Path(name))

    def update_from(self, path: Path) -> None:
        from .differences import DifferencesDialog

        old = self.document.model

        def work(job: Job) -> tuple[Any, ...]:
            read = read_values(path, job)
            partial = holds_only_values(read) and bool(old.gates or old.blocks or old.sequences)
            new, notes = update_values(old, read) if partial else (read, [])
            return new, differences(old, new), [*notes, *map(str, read.origin.notes)], validate(new)

        def offer(compared: tuple[Any, ...]) -> None:
            new, changes, notes, problems = compared
            if self.document.model is not old:
                self.update_from(path)
            elif not changes:
                ask(self.window, f"{path.name} changes nothing in the open model.", "\n\n".join(notes[:4]))
            else:
                dialog = DifferencesDialog(self.window, path.name, changes, notes, problems)
                self._open(dialog, lambda: self.document.edit(f"Update from {path.name}", lambda _: new))

        self._run(
            f"Comparing with {path.name}", work, offer, f"{path.name} could not be read. The open model is unchanged."
        )

    def _may_replace(self, path: Path | None) -> bool:
        try:
            if path is None or not is_users_own(path):
                return path is not None
        except ModelError as error:
            show_problems(self.window, "Nothing was written.", error.problems)
            return False
        why = "It was made or saved by another program. Its formulas, formatting and other sheets would be lost."
        return (
            ask(self.window, f"Replace your own {path.name}?", why, "Cancel", "Replace it", error=True, escape="Cancel")
            == "Replace it"
        )

    def _written(self, path: Path, warnings: list[str] | None = None) -> None:
        self.context.say.emit(f"Wrote {path.name}")
        if warnings:
            show_problems(
                self.window, f"{path.name} was written, but the format cannot hold everything.", warnings, error=False
            )

    def export_workbook(self) -> None:
        """With the point results, those over time, and whichever others are up to date."""
        path = choose_target(
            self.window, "Export the model and its results", self.document.title, {".xlsx": "Excel workbook"}
        )
        model, current = self.document.model, self.context.analyses.all_current()

        def work(job: Job) -> None:
            assert path is not None
            if is_logic_alone(model):
                at_hand = {key: outcome for key, outcome in current.items() if key != "structural"}
                outcomes = _outcomes(model, at_hand, _WITHOUT_VALUES, job)
            else:
                wanted: dict[str, dict[str, Any]] = {"importance": {}}
                wanted |= {"timeline": {}} if changes_with_time(model) else {}
                outcomes = [] if errors_in(needed_part(model)[1]) else _outcomes(model, current, wanted, job)
            job.step(f"Writing {path.name}")
            write_results_workbook(model, outcomes, path)

        if path and self._may_replace(path):
            self._run(f"Writing {path.name}", work, lambda _: self._written(path), f"{path.name} was not written.")

    def export_as(self, file_format: FileFormat, model: ModelData | None = None) -> None:
        ending, kind = file_format.suffixes[0], file_format.title
        chosen, stem = model or self.document.model, "RiskWorth template" if model else self.document.title
        if ending != FOLDER:
            path = choose_target(self.window, f"Export {kind}", stem, {ending: kind})
        else:
            name = QFileDialog.getExistingDirectory(self.window, f"Choose a folder for the {kind}", str(last_folder()))
            path = Path(name) if name else None
        if path and self._may_replace(path):
            self._run(
                f"Writing {path.name}",
                lambda job: write_model(chosen, path),
                lambda notes: self._written(path, notes),
                f"{path.name} was not written.",
            )

    def browse_report(self) -> None:
        from ..report.dialog import ReportDialog

        model = self.document.model

        def offer(unavailable: dict[str, str]) -> None:
            if self.document.model is not model:
                self.browse_report()
                return
            dialog = ReportDialog(self.window, model, unavailable, self.report_choices)
            self._open(dialog, lambda: self._report_as_chosen(dialog.fields(), dialog.choices()))

        self._run("Preparing the report", lambda _: obstacles(model), offer, _NO_REPORT)

    def _report_as_chosen(self, fields: dict[str, str], choices: Choices) -> None:
        self.report_choices = choices
        self.context.analyses.keep_through(lambda: self.document.set_settings("Fill in the report's fields", **fields))
        kinds = {".pdf": "PDF document", ".html": "Web page"}
        if path := choose_target(self.window, "Write a report", f"{self.document.title} report", kinds):
            self.report(path, choices)

    def report(self, path: Path, choices: Choices | None = None) -> None:
        """Runs whichever analyses are not up to date."""
        model, title = self.document.model, self.document.title
        options = {name: dict(values) for name, values in self.context.options.items()}
        outcomes = self.context.analyses.all_current()

        def work(job: Job) -> list[str]:
            from ..report.results import AtHand
            from ..report.writing import write_report

            return write_report(model, path, title, choices or Choices(), AtHand(outcomes, options), job)

        def written(failures: list[str]) -> None:
            self._written(path)
            if failures:
                show_problems(self.window, f"{path.name} was written, but not all is in it.", failures, error=False)

        self._run(f"Writing {path.name}", work, written, f"{path.name} was not written.")


def _outcomes(
    model: ModelData, current: dict[str, Outcome], wanted: dict[str, dict[str, Any]], job: Job
) -> list[Outcome]:
    """The results at hand and those wanted that can be had, point importance first."""
    outcomes = dict(current)
    for key in (key for key in wanted if key not in outcomes):
        try:
            outcomes[key] = ANALYSES[key].run(model, job, **wanted[key])
        except ModelError:
            if key == "importance":
                raise
    return [outcomes[key] for key in dict.fromkeys([*ANALYSES, *outcomes]) if key in outcomes]
