"""The status bar: the risk, the method, progress and Cancel."""

from __future__ import annotations

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar

from riskworth._analysis import counted, findings, number, time_text

from ..document.analyses import POINT
from ..document.context import Context
from ..document.progress import progress_text
from ..widgets.controls import button, label


class Status(QStatusBar):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context = context
        self.risk, self.activity = label(bold=True), label("", "muted")
        self.activity.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedSize(150, 12)
        self.cancel = button("Cancel", context.jobs.cancel, "Stop what is running")
        self.setMinimumHeight(self.cancel.sizeHint().height() + 6)
        self.setContentsMargins(8, 0, 0, 0)
        self.addWidget(self.risk)
        self.addWidget(self.activity, 1)
        self.addPermanentWidget(self.bar)
        self.addPermanentWidget(self.cancel)
        self._said = ""
        self._timer, self._forget = QTimer(self, interval=120), QTimer(self, singleShot=True, interval=8000)
        self._timer.timeout.connect(self._show_progress)
        self._forget.timeout.connect(lambda: self.say(""))
        context.jobs.changed.connect(self._watch)
        context.say.connect(self.say)
        context.analyses.changed.connect(self._show_risk)
        context.document.opened.connect(self._show_risk)
        self._show_progress()

    def say(self, text: str) -> None:
        self._said = text
        self.activity.setText(f"   {text}")
        if text:
            self._forget.start()

    def _watch(self) -> None:
        if not self.context.jobs.watched():
            self._show_progress()
        elif not self._timer.isActive():
            self._timer.start()

    def _show_progress(self) -> None:
        job = self.context.jobs.watched()
        self.bar.setVisible(job is not None)
        self.cancel.setVisible(job is not None)
        self.activity.setText(f"   {progress_text(job) if job else self._said}")
        if job is None:
            self._timer.stop()
        else:
            self.bar.setRange(0, 0 if job.fraction is None else 1000)
            self.bar.setValue(round(1000 * (job.fraction or 0)))

    def _show_risk(self) -> None:
        analyses = self.context.analyses
        state, outcome = analyses.state(POINT), analyses.current()
        if not self.context.document.is_open:
            text = ""
        elif outcome:
            summary, is_frequency = outcome.summary, outcome.detail.risk_is_frequency
            how = "as given" if is_frequency is None else summary["method"]
            span = f", over {time_text(summary['averaged_over'])}" if summary["averaged_over"] else ""
            text = (
                f"{findings.risk_noun(summary, is_frequency).capitalize()} {findings.risk_text(summary)}{span} ({how})"
            )
        elif state.running:
            text = "Risk …"
        else:
            placed = [error for error in state.errors if error._cell]
            text = f"No result: {counted(len(placed), 'error')}" if placed else "No result"
        self.risk.setText(text)
        self.risk.setToolTip(number(outcome.summary["risk"], 12) if outcome and not outcome.detail.bounds else "")
