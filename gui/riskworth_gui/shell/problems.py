"""The model's problems, each a link to its place."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QSizePolicy

from riskworth._analysis import counted
from riskworth._model import Problem, errors_in

from ..document.context import Context
from ..widgets.controls import label, restyle, tip
from ..widgets.layouts import row
from ..widgets.theme import theme

MOST_SHOWN = 500


class ProblemsPanel(QFrame):
    """A strip of a few lines. It stays beneath an editor, where problems come and go with every other key."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context = context
        self.shown: list[Problem] = []
        self._kept_open = False
        self.heading, self.list = label(bold=True), QListWidget()
        self.list.setObjectName("list")
        self.list.setAccessibleName("Problems")
        self.list.setWordWrap(True)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setMinimumHeight(2 * self.fontMetrics().height() + 10)
        policy = QSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        policy.setRetainSizeWhenHidden(True)
        self.list.setSizePolicy(policy)
        self.list.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.heading.setFixedWidth(self.heading.fontMetrics().horizontalAdvance("9,999 warnings"))
        self.heading.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.list.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        layout = row(self.heading, self.list)
        layout.setContentsMargins(10, 0, 10, 6)
        self.setLayout(layout)
        self.list.itemClicked.connect(self._follow)
        self.list.itemActivated.connect(self._follow)
        context.analyses.checked.connect(self.refresh)
        theme.changed.connect(self.refresh)
        self.refresh()

    def keep_open(self, kept: bool) -> None:
        self._kept_open = kept
        self.setVisible(kept or bool(self.shown))

    def refresh(self) -> None:
        model = self.context.document.model
        blank = not (model.gates or model.blocks or model.sequences or model.measures or model.events)
        problems = [] if blank else self.context.analyses.problems
        errors = len(errors_in(problems))
        counts = [counted(n, noun) for n, noun in ((errors, "error"), (len(problems) - errors, "warning")) if n]
        self.heading.setText("\n".join(counts) or "No problems")
        restyle(self.heading, "role", "" if problems else "muted")
        self.shown = problems[:MOST_SHOWN]
        self.list.clear()
        self.list.setVisible(bool(problems))
        for problem in self.shown:
            error = problem.severity == "error"
            item = QListWidgetItem(f"{'Error' if error else 'Warning'}   {problem}", self.list)
            item.setForeground(QColor(theme.colours.error if error else theme.colours.warning))
            item.setToolTip(tip("Click to go there") if problem._cell else "")
        if len(problems) > MOST_SHOWN:
            more = QListWidgetItem(f"… and {len(problems) - MOST_SHOWN:,} more", self.list)
            more.setFlags(Qt.ItemFlag.NoItemFlags)
        self.keep_open(self._kept_open)

    def _follow(self, item: QListWidgetItem) -> None:
        index = self.list.row(item)
        if index < len(self.shown) and (cell := self.shown[index]._cell):
            self.context.reveal.emit(*cell)
