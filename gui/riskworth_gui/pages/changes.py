"""What the what-if pages share: one change, and the controls that choose it."""

from __future__ import annotations

from typing import Any

from riskworth._analysis.result import Outcome
from riskworth._analysis.study import has_only_measures
from riskworth._job import Job
from riskworth._model.model import ModelData
from riskworth._model.sources import is_uncertain

from ..context import Context
from ..widgets import Choice, NumberField, boxed, row
from .base import NEEDS_LOGIC, ResultPage

GROUPINGS = {"event": "By event", "component": "By component", "system": "By system"}


class LogicPage(ResultPage):
    def obstacle(self) -> tuple[str, str] | None:
        return (NEEDS_LOGIC, "") if has_only_measures(self.document.model) else None


class ChangePage(LogicPage):
    analysis = "change"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.options = context.what_if
        self.change, self.by = (
            Choice(hint="The change to explain", width=18),
            Choice(GROUPINGS, "What moves as one factor"),
        )
        self.factor = NumberField(None, 1e-6, 1e6, "What every value is multiplied by", width=50)
        self.change.picked.connect(lambda key: self.choose(change=key))
        self.by.picked.connect(lambda key: self.choose(by=key, order=2))
        self.factor.entered.connect(lambda value: self.choose(factor=value))
        self.order = NumberField(2, 1, 99, "The most factors in a term", width=34)
        self.order.entered.connect(lambda value: self.choose(order=round(value)))
        self.detail = boxed(row(self.by, "Order", self.order))
        self.add_controls("Change", self.change, self.factor, self.detail)

    def changes(self) -> dict[str, str]:
        model = self.document.model
        found = {f"scenario {name}": name for name in model.scenario}
        if is_uncertain(model):
            found["percentiles"] = "5th to 95th percentile"
        return found | {"factor": "Everything times"}

    def choose(self, **options: Any) -> None:
        self.options.update(options)
        self.run()

    def _show_options(self) -> None:
        offered = self.changes()
        self.change.offer(
            offered, self.options["change"] if self.options["change"] in offered else next(iter(offered), "")
        )
        self.by.choose(self.options["by"])
        self.order.show_value(self.options["order"])
        self.factor.show_value(self.options["factor"])
        self.factor.setVisible(self.change.key == "factor")

    def refresh(self) -> None:
        self._show_options()
        super().refresh()

    def run(self) -> None:
        self._show_options()
        kind, _, name = self.change.key.partition(" ")
        options: dict[str, Any] = {
            "scenario": name or None,
            "factor": self.options["factor"] if kind == "factor" else None,
        }
        options |= {key: self.options[key] for key in ("by", "order")}

        def work(model: ModelData, job: Job) -> Outcome:
            from riskworth._analysis.change import change

            return change(model, job, **options)

        self.analyses.run(self.analysis, work)

    def explained(self, outcome: Outcome) -> str:
        """The finding, with what the user should know of this change."""
        return " ".join([outcome.finding, *(w for w in outcome.warnings if w.startswith(("The scenario", "A factor")))])
