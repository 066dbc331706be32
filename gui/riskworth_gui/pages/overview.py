"""The five questions, each with its answer and a link to more; and the leading causes."""

from __future__ import annotations

from functools import partial

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFrame, QLayout, QScrollArea

from riskworth._analysis import (
    CHANGE,
    DESIGN,
    QUESTIONS,
    Answer,
    Outcome,
    Point,
    Table,
    availability_text,
    counted,
    has_only_measures,
    how_sure,
    is_all_repairable,
    is_it_acceptable,
    joined,
    time_text,
    what_if,
    what_matters,
    what_to_do,
)
from riskworth._model import ModelData, changes_with_time, is_uncertain

from ..document.analyses import SAMPLED
from ..plots.plot import Plot
from ..plots.scales import Linear, Names
from ..widgets.cards import VERDICT_ROLES
from ..widgets.controls import label, link, restyle, tip
from ..widgets.layouts import boxed, column, row, split
from ..widgets.theme import theme
from .catalogue import ACCEPTABLE, MATTERS, SURE, TO_DO, WHAT_IF, first_tab
from .charts import bar_ends, ranked_bars, read_out
from .result_page import ResultPage
from .sampled import sample

MOST_ROWS, MOST_TIMED_ROWS, MOST_NODES, MOST_CHOICES, MOST_SCENARIOS = 1500, 80, 200_000, 12, 12
"""Up to these sizes the page runs the slower analyses by itself, as they take seconds."""

LINES = 3
SCENARIOS = "scenario risks"
_WORKING = Answer("Working…", "")


class _Question(QFrame):
    def __init__(self, question: str) -> None:
        super().__init__()
        self.setObjectName("card")
        self.headline, self.text = label(size=1.3, bold=True, wrap=True), label(wrap=True)
        self.link = link()
        heading = row(label(question, "muted"), None, self.link)
        self.setLayout(column(heading, self.headline, self.text, None, spacing=3, margin=10))

    def tell(self, answer: Answer, link_text: str) -> None:
        lines = answer.text.splitlines()
        self.headline.setText(answer.headline)
        self.text.setText("\n".join(lines[:LINES]) + f" And {len(lines) - LINES:,} more." * (len(lines) > LINES))
        self.link.setText(f"{link_text}  →")
        restyle(self.headline, "role", "muted" if answer is _WORKING else VERDICT_ROLES.get(answer.verdict, ""))


def _is_small(outcome: Outcome) -> bool:
    point: Point = outcome.detail.among("all")
    most = MOST_TIMED_ROWS if outcome.summary["averaged_over"] else MOST_ROWS
    return len(point.names) <= most and point.nodes <= MOST_NODES and not point.bounds


class OverviewPage(ResultPage):
    title = ""

    def build(self) -> QLayout:
        self.questions = {question: _Question(question) for question in QUESTIONS}
        self._links = dict.fromkeys(QUESTIONS, "")
        for question, card in self.questions.items():
            card.link.clicked.connect(partial(self._follow, question))
        answers = QScrollArea(widgetResizable=True)
        answers.setFrameShape(QFrame.Shape.NoFrame)
        answers.setWidget(boxed(column(*((card, 1) for card in self.questions.values()))))
        self.name, self.about = label(size=1.15, bold=True, wrap=True), label("", "muted", wrap=True)
        self.plot, self.initiators = Plot(self.document), Plot(self.document)
        self.notes = label("", "warning", wrap=True)
        plots = split((self.plot, 3), (self.initiators, 2), vertical=True)
        self._scenarios: tuple[ModelData | None, dict[str, Outcome] | Answer] = None, {}
        self._pause = QTimer(self, singleShot=True, interval=350)  # so that a run of edits starts nothing
        self._pause.timeout.connect(self._run_the_rest)
        self.analyses.changed.connect(lambda key: self._answer() if key in (SAMPLED, DESIGN.name) else None)
        return column(split((answers, 1), (boxed(column(self.name, self.about, self.notes, (plots, 1))), 1)))

    def _follow(self, question: str) -> None:
        self.context.go_to.emit(self._links[question])

    def refresh(self) -> None:
        super().refresh()
        self._answer()
        self._pause.start()

    def _run_the_rest(self) -> None:
        model, point = self.document.model, self.analyses.current()
        if not self.isVisible() or point is None or has_only_measures(model) or not _is_small(point):
            return
        if is_uncertain(model) and self.analyses.state(SAMPLED).tried is not model:
            sample(self.context)
        if 0 < len(model.choice) <= MOST_CHOICES and self.analyses.state(DESIGN.name).tried is not model:
            self.analyses.start(DESIGN, self.context.design_options)
        if 0 < len(model.scenario) <= MOST_SCENARIOS and self._scenarios[0] is not model:

            def found(result: dict[str, Outcome] | Answer) -> None:
                self._scenarios = model, result
                self._answer()

            found(_WORKING)
            self.context.jobs.start(
                SCENARIOS,
                "Trying the scenarios",
                lambda job: {name: CHANGE.run(model, job, scenario=name, order=1, limit=0) for name in model.scenario},
                found,
                lambda error: found(Answer(counted(len(model.scenario), "scenario"), str(error))),
            )

    def _awaited(self, key: str, comes_by_itself: bool, headline: str, text: str) -> Outcome | Answer:
        """The outcome, or what to say for want of it."""
        state = self.analyses.state(key)
        if outcome := self.analyses.current(key):
            return outcome
        if state.running or (comes_by_itself and state.tried is not self.document.model):
            return _WORKING
        return Answer(headline, str(state.errors[0]) if state.errors and state.tried is self.document.model else text)

    def _is_it_acceptable(self, point: Outcome) -> Answer:
        answer, summary = is_it_acceptable(point), point.summary
        is_repaired = is_all_repairable(self.document.model)
        more = f" The availability is {availability_text(summary['risk'])}." * (is_repaired and not point.detail.bounds)
        more += " To decide, enter an acceptable risk in the tool bar." * (not answer.verdict)
        return answer._replace(text=answer.text + more)

    def _how_sure(self, is_small: bool) -> Answer:
        if not is_uncertain(self.document.model):
            return how_sure(None)
        found = self._awaited(SAMPLED, is_small, "Not sampled yet", "For this model that may take a while.")
        return found if isinstance(found, Answer) else how_sure(found)

    def _what_if(self, point: Outcome, is_small: bool) -> Answer:
        model, (source, found) = self.document.model, self._scenarios
        if not model.scenario:
            return what_if(point, {})
        if source is model:
            return found if isinstance(found, Answer) else what_if(point, found)
        if is_small and len(model.scenario) <= MOST_SCENARIOS:
            return _WORKING
        return Answer(counted(len(model.scenario), "scenario"), f"{joined(list(model.scenario))}.")

    def _what_to_do(self, point: Outcome, is_small: bool) -> Answer:
        choices = len(self.document.model.choice)
        if not choices:
            return what_to_do(point, None)
        headline = f"{counted(choices, 'design choice')} to weigh"
        found = self._awaited(DESIGN.name, is_small and choices <= MOST_CHOICES, headline, "That may take a while.")
        return found if isinstance(found, Answer) else what_to_do(point, found)

    def _answer(self) -> None:
        point, model = self.outcome, self.document.model
        if point is None or not self.isVisible():
            return
        is_small = _is_small(point)
        sureness = self._how_sure(is_small)
        is_sampled = self.analyses.current(SAMPLED) or sureness is _WORKING
        in_detail = model.sequences or changes_with_time(model)
        by_criterion = model.settings.criterion_frequency and model.sequences
        risk_tab = "consequences" if by_criterion else first_tab("The risk", model) if in_detail else "decision_worth"
        sampling = "The uncertainty" if is_sampled else "Sample it" if is_uncertain(model) else "Add uncertainty"
        for question, answer, key, words in (
            (ACCEPTABLE, self._is_it_acceptable(point), risk_tab, "The risk" if in_detail else "The decision"),
            (MATTERS, what_matters(point), "importance", "All equipment"),
            (SURE, sureness, "distribution", sampling),
            (WHAT_IF, self._what_if(point, is_small), "scenarios", "Scenarios" if model.scenario else "Add a scenario"),
            (TO_DO, self._what_to_do(point, is_small), "design", "Design choices" if model.options else "Add options"),
        ):
            self._links[question] = key
            self.questions[question].tell(answer, words)

    def _draw_initiators(self, table: Table) -> None:
        """An initiator's FV is its share of the risk."""
        table = table.take(table["fv"] > 0)
        self.initiators.setVisible(len(table) > 1)
        if len(table) < 2:
            return
        ends = bar_ends(table, "fv")
        self.initiators.begin(
            "Each initiator's share of the risk", Linear("", *ends, percent=True), Names(table["name"].tolist())
        )
        self.initiators.bars(*ends, theme.colours.nth(2))
        self.initiators.row_spots(lambda place: read_out(table, place, "p", "fv"))

    def draw(self, outcome: Outcome) -> str:
        table, model = outcome.tables["importance"], self.document.model
        # A sole initiator has an FV of 1 by definition, and would dwarf the failures.
        initiators = np.equal(table["kind"], "initiator")
        ranked_bars(self.plot, table.take(~initiators), "fv", remark="initiators left out" * bool(initiators.any()))
        self._draw_initiators(table.take(initiators))
        counts = (
            (model.events, "event"), (model.gates, "gate"), (model.blocks, "block"),
            (model.ccf_groups, "common-cause group"), (model.sequences, "sequence"),
            (model.measures, "imported measure"),
        )  # fmt: skip
        facts = f"It has {joined([counted(len(rows), noun) for rows, noun in counts if rows], 9)}."
        facts += f" The mission time is {time_text(model.mission_hours)}." * changes_with_time(model)
        self.name.setText(model.settings.name or self.document.title)
        self.about.setText(f"{_cut(model.settings.description)} {facts}".strip())
        listed_below = {str(problem) for problem in self.analyses.problems}
        own = [warning for warning in outcome.warnings if warning not in listed_below]
        more = f" And {len(own) - 2:,} more." * (len(own) > 2) + " Point here to read on."
        self.notes.setText(" ".join(_cut(each.partition(". ")[0].rstrip(".")) + "." for each in own[:2]) + more)
        self.notes.setToolTip(tip("\n\n".join(own[:12])))
        self.notes.setVisible(bool(own))
        self._answer()
        return ""


def _cut(text: str) -> str:
    return text if len(text) < 300 else text[:290].rpartition(" ")[0] + "…"
