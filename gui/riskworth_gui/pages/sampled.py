"""What the pages of the uncertainty analysis share: one set of samples, and the controls that draw it."""

from __future__ import annotations

from riskworth._analysis import UNCERTAINTY, Outcome, has_only_measures
from riskworth._model import is_uncertain, with_error_factor

from ..document.analyses import SAMPLED, State
from ..document.context import Context
from ..widgets.controls import button
from ..widgets.fields import NumberField
from ..widgets.option_controls import OptionControls
from .result_page import NEEDS_LOGIC, ResultPage


def sample(context: Context) -> None:
    context.analyses.start(UNCERTAINTY, context.options[SAMPLED])


class SampledPage(ResultPage):
    """Samples once, when first shown. After an edit the result is marked out of date until the user runs it again."""

    analysis = SAMPLED

    def __init__(self, context: Context) -> None:
        self.options = context.options[SAMPLED]
        super().__init__(context)
        self.sampling = OptionControls(UNCERTAINTY, self.options, self.run)
        self.go = button("Run", self.run, "Draw the samples (F5)", primary=True)
        widths = {"samples": 66, "seed": 44, "sampler": 0, "independent": 0}
        self.add_controls(
            *(item for name, width in widths.items() for item in self.sampling.items(name, width)), self.go
        )
        self.error_factor = NumberField(3, 1, 1000, "The 95th percentile over the median", width=50)
        self.offer.insertWidget(2, self.error_factor)

    def wants_run(self, state: State) -> bool:
        return state.tried is None or (bool(state.errors) and state.tried is not self.document.model)

    def obstacle(self) -> tuple[str, str] | None:
        model = self.document.model
        if has_only_measures(model):
            return NEEDS_LOGIC
        if model.events and not is_uncertain(model):
            return "This page needs distributions, and no event has one.", "Give every event an error factor of"
        return None

    def remove_obstacle(self) -> None:
        self.document.edit(
            "Apply an error factor", lambda model: with_error_factor(model, self.error_factor.value or 3)
        )
        if not self.analyses.state(SAMPLED).running:
            self.run()

    def refresh(self) -> None:
        self.sampling.show()
        obstacle = self.obstacle()
        self.error_factor.setVisible(obstacle not in (None, NEEDS_LOGIC))
        self.sampling.set_enabled(not obstacle)
        self.go.setEnabled(not obstacle)
        super().refresh()

    def run(self) -> None:
        if not self.obstacle():
            sample(self.context)

    def chosen(self, outcome: Outcome, most: int) -> list[str]:
        """The selected events, as the page lists them."""
        return self.chosen_among(set(outcome.tables["spread"]["name"]))[:most]
