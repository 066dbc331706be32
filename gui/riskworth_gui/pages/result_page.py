"""What all result pages share: a title, a finding, and a stand-in while there is no result to show."""

from __future__ import annotations

import math
from collections.abc import Container, Iterable
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QHBoxLayout, QLayout, QSizePolicy, QStackedWidget, QWidget

from riskworth._analysis import BOUNDS_NOTE, Outcome, average_warning, between, counted, has_views, number
from riskworth._model import NO_VALUE

from ..document.analyses import POINT, State
from ..document.context import Context
from ..document.progress import progress_text
from ..plots.plot import Plot
from ..widgets.controls import button, label
from ..widgets.layouts import boxed, column, row
from ..widgets.page import PATIENCE, Page
from ..widgets.pictures import Picture

NEEDS_LOGIC = "This page needs logic, and the model holds only another program's measures.", "Draw a fault tree"


class ResultPage(Page):
    analysis = POINT
    lists_events = True

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.outcome: Outcome | None = None
        self._was_shown = False
        self.finding = label(wrap=True)
        self.finding.setObjectName("finding")
        self.notice_text, self.notice_button = label(wrap=True), button("Run again", self.run)
        self.average = button("Use the average", lambda: self.document.set_settings("Set basis", risk_basis="average"))
        self.notice = boxed(row((self.notice_text, 1), self.notice_button, self.average, margin=5), "notice")
        self.controls: QHBoxLayout = row(*[label(self.title, "muted")] * bool(self.title), None)
        self.content = QWidget()
        self.message, self.remedy = label("", "muted", size=1.1, wrap=True), button("", self.mend, primary=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.offer = row(None, self.remedy, None)
        self.stand_in = boxed(column(None, self.message, self.offer, None, spacing=14, margin=60), "card")
        self.body = QStackedWidget()
        self.body.addWidget(self.content)
        self.body.addWidget(self.stand_in)
        self.body.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.frame = column(self.controls, self.notice, self.finding, (self.body, 1), spacing=7, margin=10)
        self.setLayout(self.frame)
        self.content.setLayout(self.build())
        self._patience = QTimer(self, singleShot=True, interval=PATIENCE)
        self._patience.timeout.connect(self._annotate)
        self._progress = QTimer(self, interval=200)
        self._progress.timeout.connect(self._show_progress)
        self.analyses.changed.connect(self._changed)
        self.document.changed.connect(self.touch)

    @property
    def noun(self) -> str:
        """What one of the listed rows is."""
        return "cause" if has_views(self.document.model) and self.analyses.among == "causes" else "event"

    def chosen_among(self, listed: Container[str]) -> list[str]:
        return self.document.words.equipment.found_among(self.document.chosen(), listed)

    def listed(self, names: Iterable[str]) -> str:
        return self.document.words.equipment.listed(names)

    def showEvent(self, event: Any) -> None:
        if self._was_shown:
            super().showEvent(event)
        else:  # building it was one wait, and drawing it is another: input is taken between them
            self._was_shown = True
            self.body.setCurrentWidget(self.stand_in)
            for widget in (self.remedy, self.notice, self.finding):
                widget.hide()
            self.context.jobs.later(self.touch)

    def picture(self) -> Picture | None:
        shown = [plot for plot in self.findChildren(Plot) if plot.isVisible()]
        return max(shown, key=lambda plot: plot.width() * plot.height()).picture() if shown else None

    def build(self) -> QLayout:
        raise NotImplementedError

    def draw(self, outcome: Outcome) -> str:
        """Shows the outcome, and gives the finding."""
        raise NotImplementedError

    def run(self) -> None:
        self.analyses.refresh()

    def wants_run(self, state: State) -> bool:
        return self.analysis != POINT and state.tried is not self.document.model

    def obstacle(self) -> tuple[str, str] | None:
        """Why this model has nothing for the page, and the text of the button that mends it."""
        return None

    def remove_obstacle(self) -> None:
        """For a page with an obstacle of its own, which is any but NEEDS_LOGIC."""
        raise NotImplementedError

    def mend(self) -> None:
        obstacle, errors = self.obstacle(), self.analyses.state(self.analysis).errors
        if obstacle == NEEDS_LOGIC:
            self.context.go_to.emit("fault_tree")
        elif obstacle:
            self.remove_obstacle()
        elif errors and errors[0]._cell:
            self.context.reveal.emit(*errors[0]._cell)
        else:
            self.run()

    def add_controls(self, *items: Any) -> None:
        self.controls.addLayout(row(*items))

    def invalidate(self) -> None:
        self.outcome = None
        self.touch()

    def redraw(self, *_: object) -> None:
        if self.outcome:
            self.finding.setText(self.draw(self.outcome))

    def _changed(self, key: str) -> None:
        if key == self.analysis:
            self.touch()

    def refresh(self) -> None:
        state, obstacle = self.analyses.state(self.analysis), self.obstacle()
        if not obstacle and self.document.is_open and self.wants_run(state):
            self.run()  # which comes back here
            return
        outcome = None if obstacle else state.view or state.outcome
        self.body.setCurrentWidget(self.content if outcome else self.stand_in)
        if outcome is not self.outcome:
            self.outcome = outcome
            self.redraw()
        self.finding.setVisible(outcome is not None and bool(self.finding.text()))
        if outcome is None:
            message, remedy = obstacle or _explained(state)
            self.message.setText(message)
            self.remedy.setText(remedy)
            self.remedy.setVisible(bool(remedy))
            if state.running and not obstacle:
                self._progress.start()
        if state.running and outcome:
            self._patience.start()
        else:
            self._annotate()

    def _show_progress(self) -> None:
        job = self.context.jobs.job(self.analysis)
        if job and not self.outcome and not self.obstacle():
            self.message.setText(progress_text(job))
        else:
            self._progress.stop()

    def _annotate(self) -> None:
        state, notes = self.analyses.state(self.analysis), []
        stale = state.source is not self.document.model
        if self.outcome and state.running:
            notes.append("Updating. What you see is the previous result.")
        elif self.outcome and stale:
            notes.append("Out of date: the model has changed since this was computed.")
        elif self.outcome and state.cancelled:
            notes.append("The last run was cancelled. What you see is the previous result.")
        if self.outcome and self.outcome.summary["method"] == "bounded":
            risk = between(self.outcome.summary["lower"], self.outcome.summary["upper"])
            notes.append(f"Bounded: the risk is {risk}. {BOUNDS_NOTE}")
        summary = self.outcome.summary if self.outcome and not stale else {}
        misleads = bool(summary and average_warning(summary["risk"], summary["average_risk"]))
        if misleads:
            average = summary["average_risk"]
            notes.append(
                f"With tested events, the point value {number(summary['risk'])} is not the risk's average over time"
                + ("." if math.isnan(average) else f", which is {number(average)}.")
            )
        self.average.setVisible(misleads)
        self.notice_text.setText(" ".join(notes))
        self.notice_button.setVisible((stale or state.cancelled) and not state.running)
        self.notice.setVisible(bool(notes))


def _explained(state: State) -> tuple[str, str]:
    if state.running:
        return "Working…", ""
    if not state.errors:
        return "The analysis was cancelled." if state.cancelled else "Not run yet.", "Run"
    first = state.errors[0]
    if first._cell is None:
        return (
            f"{first.message[0].upper()}{first.message[1:].rstrip('?.')}{'?' if first.message.endswith('?') else '.'}",
            "",
        )
    if all(NO_VALUE in error.message for error in state.errors):
        lacking = (
            f"This needs values, and {counted(len(state.errors), 'value')} "
            f"{'is' if len(state.errors) == 1 else 'are'} missing."
        )
        return f"{lacking}\nCut sets, and Importance with Structural ticked, need none.\n\n{first}", "Go to the first"
    return f"The model has {counted(len(state.errors), 'error')} to mend first.\n\n{first}", "Go to the first"
