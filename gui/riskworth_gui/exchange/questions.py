"""What the import wizard cannot tell by itself."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QFormLayout, QFrame, QScrollArea, QWidget

from riskworth._files import Question

from ..widgets.controls import label
from ..widgets.fields import Choice

_MOST_ASKED, _ROWS_SHOWN = 100, 3


class Questions(QScrollArea):
    def __init__(self, answered: Callable[[], None]) -> None:
        super().__init__()
        self.answers: dict[str, str] = {}
        self.choices: dict[str, Choice] = {}
        self._answered, self._asked = answered, list[Question]()
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.hide()

    def show_questions(self, questions: list[Question]) -> None:
        if questions == self._asked:
            return
        self._asked, self.choices, holder = questions, {}, QWidget()
        form = QFormLayout(holder)
        form.setContentsMargins(0, 0, 0, 0)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)
        for question in questions[:_MOST_ASKED]:
            choice = self.choices[question.key] = Choice({"": "Choose…", **question.choices}, question.place)
            choice.choose(self.answers.get(question.key, ""))
            choice.setAccessibleName(question.text)
            choice.picked.connect(partial(self._answer, question.key))
            form.addRow(label(question.text, bold=True), choice)
        self.setWidget(holder)
        self.setVisible(bool(questions))
        self.setFixedHeight(
            holder.sizeHint().height() * min(len(questions), _ROWS_SHOWN) // max(len(self.choices), 1) + 2
        )

    def _answer(self, key: str, choice: str) -> None:
        self.answers[key] = choice
        self._answered()
