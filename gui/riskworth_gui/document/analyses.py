"""The results of the open model. Problems and point results refresh by themselves; the rest when a page asks."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from riskworth._analysis import IMPORTANCE, UNCERTAINTY, Analysis, Equipment, Outcome, equipment_of, problems_of, viewed
from riskworth._model import ModelData, ModelError, Problem, errors_in
from riskworth._runtime import Job

from .document import Document
from .jobs import Jobs
from .words import Words

POINT, SAMPLED = IMPORTANCE.name, UNCERTAINTY.name
Work = Callable[[ModelData, Job], Outcome]


@dataclass
class State:
    outcome: Outcome | None = None
    source: ModelData | None = None  # what the outcome came from
    tried: ModelData | None = None  # what the last run began on
    errors: list[Problem] = field(default_factory=list)
    cancelled: bool = False
    running: bool = False
    view: Outcome | None = None  # the outcome with only the rows that are listed
    among: str = ""  # which rows those are


class Analyses(QObject):
    changed = Signal(str)
    checked = Signal()  # the problems are not the same as before

    def __init__(self, document: Document, jobs: Jobs) -> None:
        super().__init__(document)
        self.document, self.jobs = document, jobs
        self.problems: list[Problem] = []
        self.among = "causes"
        self._states: dict[str, State] = {}
        document.opened.connect(self._forget)
        document.changed.connect(self.refresh)

    def state(self, key: str) -> State:
        return self._states.setdefault(key, State())

    def current(self, key: str = POINT) -> Outcome | None:
        """The outcome, if it is of the model as it stands."""
        state = self.state(key)
        return state.outcome if state.source is self.document.model else None

    def all_current(self) -> dict[str, Outcome]:
        return {key: outcome for key in list(self._states) if (outcome := self.current(key))}

    def keep_through(self, edit: Callable[[], object]) -> None:
        """Makes an edit that no result rests on, and leaves up to date whichever results were."""
        before, current = self.document.model, self.all_current()
        edit()
        for key in current if self.document.model is not before else ():
            self.jobs.drop(key)
            state = self.state(key)
            state.source, state.tried, state.running = self.document.model, self.document.model, False
            self.changed.emit(key)

    def _forget(self) -> None:
        for key in self._states:
            self.jobs.drop(key)
        self._states, self.problems, self.among, self.document.words = {}, [], "causes", Words()
        self.checked.emit()

    def refresh(self) -> None:
        model, state = self.document.model, self.state(POINT)
        self.jobs.drop(POINT)
        if not self.document.is_open:
            return
        state.running, state.tried, state.cancelled = True, model, False

        def checked(problems: list[Problem]) -> None:
            changed, self.problems = problems != self.problems, problems
            if errors := errors_in(problems):
                self._failed(POINT, ModelError(errors))
            else:
                self.start(IMPORTANCE, {})
            if changed:
                self.checked.emit()

        self.jobs.start(
            POINT, "Checking the model", lambda job: problems_of(model), checked, lambda e: self._failed(POINT, e)
        )
        self.changed.emit(POINT)

    def start(self, analysis: Analysis[Any], options: dict[str, Any], key: str = "") -> None:
        """The outcome is kept under `key`, or else under the analysis's name."""
        asked = dict(options)
        self.run(key or analysis.name, lambda model, job: analysis.run(model, job, **asked))

    def run(self, key: str, work: Work, source: ModelData | None = None) -> None:
        """`source` is the model that the work is about, where that is not the present one."""
        model, state = source or self.document.model, self.state(key)
        state.running, state.tried, state.cancelled, state.errors = True, model, False, []

        among = self.among

        def with_view(job: Job) -> tuple[Outcome, Outcome, Equipment]:
            outcome = work(model, job)
            return outcome, viewed(outcome, model, among, job), equipment_of(model)

        def done(found: tuple[Outcome, Outcome, Equipment]) -> None:
            state.outcome, state.view, equipment = found
            state.source, state.among, state.running = model, among, False
            if model is self.document.model:
                self.document.words = replace(self.document.words, equipment=equipment)
            if key == POINT:
                unit = state.outcome.summary["unit"] or ""
                self.document.words = Words(equipment, state.outcome.detail.risk_is_frequency, unit)
            self.changed.emit(key)
            self._regroup(key)

        self.jobs.start(key, "Analysing", with_view, done, lambda error: self._failed(key, error))
        self.changed.emit(key)

    def list_among(self, among: str) -> None:
        self.among = among
        for key in list(self._states):
            self._regroup(key)

    def _regroup(self, key: str) -> None:
        state = self.state(key)
        if (outcome := state.outcome) and not state.running and state.among != self.among:
            self.run(key, lambda model, job: outcome, state.source)

    def _failed(self, key: str, error: Exception) -> None:
        state = self.state(key)
        state.running, state.cancelled = False, not isinstance(error, ModelError)
        if isinstance(error, ModelError):
            state.outcome, state.view, state.source, state.errors = None, None, None, error.problems
        self.changed.emit(key)
