"""The front of cost against risk, the choices of any design on it, and the command that builds that design."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QLayout, QTabWidget

from riskworth._analysis import DESIGN, Outcome, Table, amount, counted, given, number, percent, table_cell
from riskworth._model import designs

from ..editors.option_dialog import OPTION_HINT, add_an_option
from ..editors.sheet_view import SheetView
from ..plots.plot import Plot
from ..plots.scales import Linear, fitting
from ..widgets.controls import button, label
from ..widgets.layouts import boxed, column, row, split
from ..widgets.option_controls import OptionControls
from ..widgets.result_table import ResultTable
from ..widgets.theme import theme
from .changes import LogicPage
from .charts import read_out

DESIGNS = "designs"
"""Their kind in the document's selection."""

_WHY = "This page needs options with their costs: a second unit, a better part, more frequent tests."


class DesignPage(LogicPage):
    title = ""
    analysis = DESIGN.name

    def build(self) -> QLayout:
        self.settings = OptionControls(DESIGN, self.context.options[DESIGN.name], self.run)
        self.add = button("Add an option…", self._add, OPTION_HINT)
        limits = (item for name in ("max_cost", "max_weight", "cheapest") for item in self.settings.items(name, 56))
        self.add_controls(*limits, self.add)
        self.plot, self.choices = Plot(self.document), ResultTable("choices")
        self.plot.kind = DESIGNS
        self._numbered: Outcome | None = None
        self.front, self.sheet = ResultTable("front", self.document, DESIGNS), SheetView(self.context, "options")
        self.named, self.figures = label(bold=True), label("", "muted", wrap=True)
        self.apply = button(
            "Apply to the model", self._apply, "Build this design into the model; you can undo that", True
        )
        self.tabs = QTabWidget()
        self.tabs.addTab(self.front, "Designs")
        self.tabs.addTab(self.sheet, "Options")
        self.document.selected.connect(self._follow)
        picked = boxed(column(row(self.named, None, self.apply), self.figures, (self.choices, 1)))
        return column(split((split((self.plot, 1), (picked, 1)), 5), (self.tabs, 3), vertical=True))

    def obstacle(self) -> tuple[str, str] | None:
        return super().obstacle() or (None if self.document.model.options else (_WHY, "Add an option…"))

    def remove_obstacle(self) -> None:
        self._add()

    def _add(self) -> None:
        add_an_option(self.context, self)

    def run(self) -> None:
        self.analyses.start(DESIGN, self.context.design_options)

    def refresh(self) -> None:
        self.settings.show()
        self.settings.set_enabled(not self.obstacle())
        self.settings["cheapest"].setVisible(self.document.model.settings.acceptable_risk is not None)
        self.add.setVisible(not self.obstacle())
        super().refresh()
        self._follow()

    def _picked(self, outcome: Outcome) -> int | None:
        """The selected design, or else the one that was asked for, or else the nearest to that."""
        names = outcome.tables["front"]["name"].tolist()
        selected = [names.index(name) for name in self.document.chosen(DESIGNS) if name in names]
        return next(
            (each for each in (*selected, outcome.detail.chosen, len(names) - 1) if each is not None and each >= 0),
            None,
        )

    def _follow(self) -> None:
        if self.outcome:
            self._show_design(self.outcome)

    def _show_design(self, outcome: Outcome) -> None:
        picked, front = self._picked(outcome), outcome.tables["front"]
        self.choices.show_table(outcome.detail.table(picked).only("name", "option", "cost"))
        is_current = outcome is self.analyses.current(self.analysis)
        self.apply.setEnabled(is_current and picked is not None and bool(outcome.detail.changes(picked)))
        self.named.setText("No design" if picked is None else f"Design {picked + 1} of {len(front):,}")
        figures = []
        if picked is not None:
            risk = (
                table_cell(front, "risk", picked, "number") if front.bounds("risk") else number(front["risk"][picked])
            )
            figures = [f"Cost {amount(front['cost'][picked])}", f"risk {risk}"]
            figures += [f"weight {amount(front['weight'][picked])}"] * bool(front["weight"].any())
            odds = front["p_meets"][picked]
            figures += [] if np.isnan(odds) else [f"acceptable with probability {percent(odds)}"]
        self.figures.setText(", ".join(figures))

    def _apply(self) -> None:
        if (outcome := self.analyses.current(self.analysis)) and (picked := self._picked(outcome)) is not None:
            self.document.select([])
            if self.document.edit(
                "Apply a design", lambda model: designs.with_design(model, outcome.detail.taken(picked))
            ):
                self.context.say.emit(
                    f"Made {counted(len(outcome.detail.changes(picked)), 'change')} to the model. Undo takes that back."
                )

    def _draw_front(self, outcome: Outcome, front: Table) -> None:
        plot, colours, p0, chosen = self.plot, theme.colours, outcome.summary["p0"], outcome.detail.chosen
        title = "The least risk for each cost" + " (so far)" * (not outcome.detail.is_complete)
        if not len(front):
            plot.blank(title, "No design is within the limits.")
            return
        cost, risk = front["cost"], front.columns.get("risk_upper", front["risk"])
        near = [p0] if p0 and risk.min() / 100 < p0 < risk.max() * 100 else []
        plot.begin(
            title,
            Linear("Cost", cost),
            fitting(self.document.words.risk + ", at most" * bool(front.bounds("risk")), risk, near),
        )
        plot.line(np.repeat(cost, 2)[1:], np.repeat(risk, 2)[:-1], colours.faint, width=1.2)
        meets, size = risk < (p0 or 0.0), 9 if len(front) < 60 else 6
        plot.points(
            cost[~meets],
            risk[~meets],
            colours.nth(4 if p0 else 0),
            "not acceptable" * bool(p0),
            "s" if p0 else "o",
            size=size,
        )
        plot.points(cost[meets], risk[meets], colours.nth(2), "acceptable", size=size)
        if chosen is not None:
            plot.points(
                cost[[chosen]],
                risk[[chosen]],
                colours.text,
                "cheapest" if outcome.options["cheapest"] else "least risk",
                "d",
                True,
                12,
            )
        if near:
            plot.mark(p0, f"acceptable {given(p0)}", upright=False)
        keys = [key for key in ("cost", "risk", "p_meets") if key in self.front.rows.keys]
        plot.spots(cost, risk, front["name"].tolist(), lambda place: read_out(front, place, *keys, name="front"), False)

    def draw(self, outcome: Outcome) -> str:
        front = outcome.tables["front"]
        if self.document.chosen(DESIGNS) and outcome is not self._numbered:  # another front gives out the numbers anew
            self.document.select([])
        self._numbered = outcome
        idle = {"weight": not front["weight"].any(), "p_meets": np.isnan(front["p_meets"]).all()}
        self.front.show_table(front.only(*(key for key in front.shown_keys() if not idle.get(key))))
        self._draw_front(outcome, front)
        self._show_design(outcome)
        notes = (
            each
            for each in outcome.warnings
            if each.startswith(("The search", "The choices", "The designs", "No option", "Some designs", "No design"))
        )
        return " ".join([outcome.finding, *notes])
