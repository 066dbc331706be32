"""What the what-if pages share: one change, and the controls that choose it."""

from __future__ import annotations

from riskworth._analysis import CHANGE, Outcome, has_only_measures
from riskworth._model import is_uncertain

from ..document.context import Context
from ..widgets.fields import Choice
from ..widgets.layouts import boxed, row
from ..widgets.option_controls import OptionControls
from .result_page import NEEDS_LOGIC, ResultPage


class LogicPage(ResultPage):
    lists_events = False

    def obstacle(self) -> tuple[str, str] | None:
        return NEEDS_LOGIC if has_only_measures(self.document.model) else None


class ChangePage(LogicPage):
    analysis = CHANGE.name

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.options = context.options[CHANGE.name]
        self.change = Choice(hint="The change to explain", width=18)
        self.change.picked.connect(self.choose)
        self.settings = OptionControls(CHANGE, self.options, self.run)
        self.grouping = OptionControls(CHANGE, self.options, self._regroup)
        self.detail = boxed(row(*self.grouping.items("by"), *self.settings.items("order", 34)))
        self.add_controls("Change", self.change, *self.settings.items("factor", 50), self.detail)

    def changes(self) -> dict[str, str]:
        model = self.document.model
        offered = {f"scenario {name}": name for name in model.scenario}
        if is_uncertain(model):
            offered["percentiles"] = "5th to 95th percentile"
        return offered | {"factor": "Everything times"}

    def choose(self, change: str) -> None:
        self.context.chosen_change = change
        self.run()

    def _regroup(self) -> None:
        """An order that suited a few groups may be far too high for their events."""
        self.options["order"] = CHANGE.keywords["order"].default
        self.run()

    def _show_options(self) -> None:
        offered, chosen = self.changes(), self.context.chosen_change
        self.change.offer(offered, chosen if chosen in offered else next(iter(offered), ""))
        self.settings.show()
        self.grouping.show()
        self.settings["factor"].setVisible(self.change.key == "factor")

    def refresh(self) -> None:
        self._show_options()
        super().refresh()

    def run(self) -> None:
        self._show_options()
        kind, _, name = self.change.key.partition(" ")
        factor = self.options["factor"] if kind == "factor" else None
        self.analyses.start(CHANGE, self.options | {"scenario": name or None, "factor": factor})

    def explained(self, outcome: Outcome) -> str:
        """The finding, with what the user should know of this change."""
        return " ".join([outcome.finding, *(w for w in outcome.warnings if w.startswith(("The scenario", "A factor")))])
