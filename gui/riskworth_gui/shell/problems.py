"""The model's problems, each a link to its place."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem

from riskworth._analysis.text import counted
from riskworth._model.problems import Problem, errors_in

from ..context import Context
from ..theme import theme
from ..widgets import column, label, tip

MOST_SHOWN = 500


class ProblemsPanel(QFrame):
    """Shown only while there are problems."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context = context
        self.shown: list[Problem] = []
        self.heading, self.list = label(bold=True), QListWidget()
        self.list.setObjectName("list")
        self.list.setAccessibleName("Problems")
        self.list.setWordWrap(True)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setMinimumHeight(40)
        self.list.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        layout = column(self.heading, self.list, spacing=3)
        layout.setContentsMargins(10, 0, 10, 8)
        self.setLayout(layout)
        self.list.itemClicked.connect(self._follow)
        self.list.itemActivated.connect(self._follow)
        context.analyses.checked.connect(self.refresh)
        theme.changed.connect(self.refresh)
        self.hide()

    def refresh(self) -> None:
        model = self.context.document.model
        blank = not (model.gates or model.blocks or model.sequences or model.measures or model.events)
        problems = [] if blank else self.context.analyses.problems
        errors = len(errors_in(problems))
        counts = [counted(n, noun) for n, noun in ((errors, "error"), (len(problems) - errors, "warning")) if n]
        self.heading.setText(
            f"Problems: {' and '.join(counts)}" + f" (first {MOST_SHOWN} shown)" * (len(problems) > MOST_SHOWN)
        )
        self.shown = problems[:MOST_SHOWN]
        self.list.clear()
        for problem in self.shown:
            error = problem.severity == "error"
            item = QListWidgetItem(f"{'Error' if error else 'Warning'}   {problem}", self.list)
            item.setForeground(QColor(theme.colours.error if error else theme.colours.warning))
            item.setToolTip(tip("Click to go there") if problem._cell else "")
        self.setVisible(bool(problems))

    def _follow(self, item: QListWidgetItem) -> None:
        if cell := self.shown[self.list.row(item)]._cell:
            self.context.reveal.emit(*cell)
