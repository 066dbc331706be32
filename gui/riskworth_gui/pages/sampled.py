"""What the pages of the uncertainty analysis share: one set of samples, and the controls that draw it."""

from __future__ import annotations

from typing import Any

from PySide6.QtWidgets import QCheckBox

from riskworth._analysis.columns import MEASURES
from riskworth._analysis.quantiles import SAMPLERS
from riskworth._analysis.result import Outcome
from riskworth._analysis.study import has_only_measures
from riskworth._job import Job
from riskworth._model.model import ModelData
from riskworth._model.scenarios import with_error_factor
from riskworth._model.sources import is_uncertain

from ..analyses import SAMPLED, State
from ..context import Context
from ..widgets import Choice, NumberField, button, tip
from .base import NEEDS_LOGIC, ResultPage

MEASURE_TITLES = {key: about.title for key, about in MEASURES.items()}


def sample(context: Context) -> None:
    options = dict(context.sampling)

    def work(model: ModelData, job: Job) -> Outcome:
        from riskworth._analysis.uncertainty import uncertainty

        return uncertainty(model, job, **options)

    context.analyses.run(SAMPLED, work)


class SampledPage(ResultPage):
    """Samples once, when first shown. After an edit the result is marked out of date until the user runs it again."""

    analysis = SAMPLED

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.options = context.sampling
        self.samples = NumberField(None, 10, 1e7, "How many samples to draw", width=66)
        self.seed = NumberField(None, 0, 1e9, "One seed gives one result", width=44)
        self.sampler = Choice(SAMPLERS, "How the samples are spread")
        self.independent = QCheckBox("Ignore dependence")
        hint = "Let every event draw its data on its own, to see what state-of-knowledge dependence is worth"
        self.independent.setToolTip(tip(hint))
        self.go = button("Run", self.run, "Draw the samples (F5)", primary=True)
        self.samples.entered.connect(lambda value: self._set(samples=round(value)))
        self.seed.entered.connect(lambda value: self._set(seed=round(value)))
        self.sampler.picked.connect(lambda key: self._set(sampler=key))
        self.independent.clicked.connect(lambda ignored: self._set(independent=ignored))
        self.add_controls("Samples", self.samples, "Seed", self.seed, self.sampler, self.independent, self.go)
        self.error_factor = NumberField(3, 1, 1000, "The 95th percentile over the median", width=50)
        self.offer.insertWidget(2, self.error_factor)

    def _set(self, **options: Any) -> None:
        self.options.update(options)
        self.run()

    def wants_run(self, state: State) -> bool:
        return state.tried is None or (bool(state.errors) and state.tried is not self.document.model)

    def obstacle(self) -> tuple[str, str] | None:
        model = self.document.model
        if has_only_measures(model):
            return NEEDS_LOGIC, ""
        if model.events and not is_uncertain(model):
            why = (
                "This model has no distributions, so there is nothing to sample.\n\nGive events a Distribution in the "
                "inspector, or make them all lognormal about their present values. You can undo that."
            )
            return why, "Give every event an error factor of"
        return None

    def mend(self) -> None:
        if not self.obstacle():
            super().mend()
            return
        self.document.edit(
            "Apply an error factor", lambda model: with_error_factor(model, self.error_factor.value or 3)
        )
        if not self.analyses.state(SAMPLED).running:
            self.run()

    def refresh(self) -> None:
        self.samples.show_value(self.options["samples"])
        self.seed.show_value(self.options["seed"])
        self.sampler.choose(self.options["sampler"])
        self.independent.setChecked(self.options["independent"])
        obstacle = self.obstacle()
        self.error_factor.setVisible(bool(obstacle and obstacle[1]))
        for control in (self.samples, self.seed, self.sampler, self.independent, self.go):
            control.setEnabled(not obstacle)
        super().refresh()

    def run(self) -> None:
        if not self.obstacle():
            sample(self.context)

    def chosen(self, outcome: Outcome, most: int) -> list[str]:
        """The selected events that have samples."""
        return [name for name in self.document.chosen() if name in outcome.detail.samples.point.row][:most]
