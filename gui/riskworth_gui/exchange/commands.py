"""Import, update, export and report."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QWidget

from riskworth._analysis import ANALYSES, Outcome, has_only_measures, node_values, own_probabilities
from riskworth._files import (
    FOLDER,
    READABLE,
    FileFormat,
    SourceTable,
    fingerprint,
    is_users_own,
    read_tables,
    read_values,
    write_bytes,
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
    is_uncertain,
    needed_part,
    update_values,
    validate,
    with_stand_in_values,
)
from riskworth._runtime import Job

from ..document.context import Context
from ..widgets.messages import ask, show_problems
from ..widgets.preferences import choose_target, last_folder

MOST_GATES_VALUED = 2000
_WITHOUT_VALUES: dict[str, dict[str, Any]] = {"importance": {"structural": True}, "cutsets": {}}


class Exchange:
    """`may_close` asks whether the open model may be replaced."""

    def __init__(self, window: QWidget, context: Context, may_close: Callable[[], bool]) -> None:
        self.window, self.context, self.document, self.may_close = window, context, context.document, may_close

    def _run(self, text: str, work: Callable[[Job], Any], done: Callable[[Any], object], failure: str) -> None:
        def failed(error: Exception) -> None:
            if isinstance(error, ModelError):
                show_problems(self.window, failure, error.problems)

        self.context.jobs.start(text, text, work, done, failed)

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
        if path is None or not is_users_own(path):
            return path is not None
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
            if _is_logic_alone(model):
                at_hand = {key: outcome for key, outcome in current.items() if key != "structural"}
                outcomes = _outcomes(model, at_hand, _WITHOUT_VALUES, job)[0]
            else:
                wanted: dict[str, dict[str, Any]] = {"importance": {}}
                wanted |= {"timeline": {}} if changes_with_time(model) else {}
                outcomes = [] if errors_in(needed_part(model)[1]) else _outcomes(model, current, wanted, job)[0]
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
        if path := choose_target(
            self.window,
            "Write a report",
            f"{self.document.title} report",
            {".pdf": "PDF document", ".html": "Web page"},
        ):
            self.report(path)

    def report(self, path: Path) -> None:
        """Runs whichever analyses are not up to date."""
        model, current = self.document.model, self.context.analyses.all_current()
        title = model.settings.name or self.document.title
        wanted: dict[str, dict[str, Any]] = {"importance": {}}
        if not has_only_measures(model):
            wanted |= {"timeline": dict(self.context.options["timeline"])} if changes_with_time(model) else {}
            wanted |= {"uncertainty": dict(self.context.options["uncertainty"])} if is_uncertain(model) else {}
            wanted |= {"change": {"scenario": next(iter(model.scenario))}} if model.scenario else {}
            wanted |= {"cutsets": {}}
            wanted |= {"design": self.context.design_options} if model.options else {}
        current.pop("structural", None)
        is_logic_alone = _is_logic_alone(model)

        def work(job: Job) -> tuple[Any, ...]:
            outcomes, left_out = _outcomes(model, current, _WITHOUT_VALUES if is_logic_alone else wanted, job)
            if is_logic_alone:
                return outcomes, left_out, {}
            events, names = outcomes[0].tables["importance"], (*model.gate, *model.block)
            values = {name: (p, p) for name, p in zip(events["name"], own_probabilities(events).tolist(), strict=True)}
            if 0 < len(names) <= MOST_GATES_VALUED:
                values |= node_values(model, outcomes[0].summary, names, "", job)
            return outcomes, left_out, values

        def write(prepared: tuple[Any, ...]) -> None:
            from ..report.blocks import report_blocks, report_html
            from ..report.figures import FigureMaker
            from ..report.paper import report_pdf

            (outcomes, left_out, values), maker = prepared, FigureMaker(model, prepared[0])
            QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)  # Qt draws widgets on this thread only
            try:
                results = [(outcome, list(maker.parts(outcome))) for outcome in outcomes]
                blocks = report_blocks(title, model, results, maker.diagrams(outcomes[0], values), left_out)
                if path.suffix.lower() == ".pdf":
                    content = report_pdf(title, blocks, f"{title[:70]}, model {fingerprint(model)}")
                else:
                    content = report_html(title, blocks).encode("utf-8", "replace")
            finally:
                QApplication.restoreOverrideCursor()
                maker.close()
            failure = f"{path.name} was not written."
            self._run(
                f"Writing {path.name}", lambda _: write_bytes(path, content), lambda _: self._written(path), failure
            )

        self._run("Preparing the report", work, write, "No report can be made yet.")


def _is_logic_alone(model: ModelData) -> bool:
    """Whether missing values are all that is wrong with it."""
    filled, missing = with_stand_in_values(model)
    return bool(missing) and bool(errors_in(needed_part(model)[1])) and not errors_in(validate(filled))


def _outcomes(
    model: ModelData, current: dict[str, Outcome], wanted: dict[str, dict[str, Any]], job: Job
) -> tuple[list[Outcome], list[str]]:
    """The results at hand and those wanted, point importance first; and why any other could not be had."""
    outcomes, left_out = dict(current), []
    for key in (key for key in wanted if key not in outcomes):
        try:
            outcomes[key] = ANALYSES[key].run(model, job, **wanted[key])
        except ModelError as error:
            if key == "importance":
                raise
            left_out.append(f"{ANALYSES[key].title} is left out: {error}.")
    return [outcomes[key] for key in dict.fromkeys([*ANALYSES, *outcomes]) if key in outcomes], left_out
