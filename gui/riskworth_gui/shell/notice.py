"""Says what an edit did to the logic and the risk, and what it did besides. It floats over the page, so that nothing
moves under the mouse."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QFrame, QLabel, QWidget

from riskworth._analysis import findings

from ..document.analyses import POINT
from ..document.context import Context
from ..document.document import Edited
from ..document.logic_changes import logic_changes
from ..document.risk_change import Summary, risk_change
from ..widgets.controls import button, label
from ..widgets.layouts import column, row


@dataclass
class _Told:
    """The edits that a notice speaks of."""

    first: Edited
    start: int  # the undo stack's index before them
    summary: Summary | None  # of the result before them
    renamed: dict[str, str] = field(default_factory=dict)
    has_result: bool = False


class Notice(QFrame):
    """Goes when the model changes again, so its Undo is always that of what it speaks of, or when the page is left.
    Edits that follow before there is a new result, such as naming a new event and giving it a value, count as part of
    the first."""

    def __init__(self, parent: QWidget, context: Context) -> None:
        super().__init__(parent)
        self.setObjectName("notice")
        self.page, self.document, self.analyses = parent, context.document, context.analyses
        self.text, self.risk = label(wrap=True), label(wrap=True, bold=True)
        self.undo, dismiss = button("Undo", self._undo), button("OK", self.dismiss)
        for widget in (self.text, self.risk, self.undo, dismiss):
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setLayout(row((column(self.text, self.risk, spacing=1), 1), self.undo, dismiss, margin=7))
        self._told: _Told | None = None
        self._latest: _Told | None = None  # also where there was nothing to say of it
        self._sentences: list[str] = []
        self._continued: _Told | None = None
        self._summary: Summary | None = None
        self.document.editing.connect(self._prepare)
        self.document.changed.connect(self.dismiss)
        self.document.edited.connect(self._tell)
        self.document.noted.connect(self._note)
        self.analyses.changed.connect(self._show_risk)
        parent.installEventFilter(self)
        self.hide()

    def _prepare(self) -> None:
        outcome, told = self.analyses.current(), self._told
        self._summary = outcome.summary if outcome else None
        self._continued = told if told and told.summary and not told.has_result else None

    def _tell(self, edit: Edited) -> None:
        document, changes = self.document, edit.changes
        told = self._continued or _Told(edit, document.stack.index() - 1, self._summary)
        told.renamed = document.renamed | {old: document.renamed.get(new, new) for old, new in told.renamed.items()}
        if self._continued:
            changes = logic_changes(told.first.before, document.model, told.renamed)
        self._latest, self._sentences = told, [*changes, *edit.side_effects]
        if self._sentences:
            self._show(told)

    def _note(self, text: str) -> None:
        if self._latest:
            self._sentences.append(text)
            self._show(self._latest)

    def _show(self, told: _Told) -> None:
        self._told, steps = told, self.document.stack.index() - told.start
        self.undo.setText("Undo" if steps == 1 else f"Undo {steps} edits")
        self.text.setText(" ".join(self._sentences))
        self._show_risk(POINT)
        self.show()
        self.raise_()

    def _show_risk(self, key: str) -> None:
        if key != POINT or not (told := self._told):
            return
        state, before = self.analyses.state(POINT), told.summary
        if outcome := self.analyses.current():
            told.has_result = True
            same_top = before is None or outcome.summary["top"] in (before["top"], told.renamed.get(before["top"]))
            text = risk_change(before, outcome.summary, same_top)
        elif before is None:
            text = ""
        elif state.running:
            text = f"The risk was {findings.risk_text(before)}. Finding the new one…"
        else:
            until = "the analysis is run again" if state.cancelled else "the problems are mended"
            text = f"The risk was {findings.risk_text(before)}. There is no new one until {until}."
        self.risk.setText(text)
        self.risk.setVisible(bool(text))
        self._place()

    def _undo(self) -> None:
        if self._told:
            self.document.stack.setIndex(self._told.start)

    def dismiss(self) -> None:
        self._told = self._latest = None
        self.hide()

    def _place(self) -> None:
        """Above the page's line of hints, which a newcomer needs for the next step."""
        hints = [hint for hint in self.page.findChildren(QLabel, "hint") if hint.isVisible()]
        bottom = hints[0].mapTo(self.page, hints[0].rect().topLeft()).y() if hints else self.page.height()
        width = self.page.width() - 20
        height = self.heightForWidth(width)
        self.setGeometry(10, bottom - height - 4, width, height)

    def eventFilter(self, watched: Any, event: Any) -> bool:
        if event.type() == QEvent.Type.Resize and self._told:
            self._place()
        return False
