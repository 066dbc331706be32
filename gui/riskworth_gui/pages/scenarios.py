"""The scenario editor, with the base and the changed risk side by side."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QInputDialog, QLayout

from riskworth._analysis import Outcome, Table, findings, given, number, range_text
from riskworth._model import ModelData, ModelError, ScenarioRow, acceptable_risk, edits

from ..document.context import Context
from ..editors.sheet_view import SheetView
from ..widgets.cards import VERDICT_ROLES, Card
from ..widgets.controls import button, label
from ..widgets.layouts import column, row
from ..widgets.result_table import ResultTable
from .changes import ChangePage


class ScenariosPage(ChangePage):
    title = ""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.sheet = SheetView(context, "scenarios", ("target", "value", "factor", "test_interval", "description"))
        self.sheet.setFixedHeight(7 * self.sheet.verticalHeader().defaultSectionSize() + 6)
        self.buttons = [button("New", self._new), button("Rename", self._rename), button("Delete", self._delete)]
        self.add_controls(*self.buttons)
        self.hint = label(
            "A Target is an event, parameter, component, system or *. Give it a Value, a Factor or a Test interval; "
            "the later row wins.",
            "muted",
            wrap=True,
        )
        self.frame.insertWidget(3, self.hint)
        self.frame.insertWidget(4, self.sheet)
        self.detail.hide()

    @property
    def name(self) -> str:
        return self.change.key.partition(" ")[2]

    def build(self) -> QLayout:
        self.cards = {title: Card(title) for title in ("Base risk", "Changed risk", "Change")}
        self.table = ResultTable("moves", self.document)
        return column(row(*((card, 1) for card in self.cards.values())), (self.table, 1))

    def changes(self) -> dict[str, str]:
        return {key: text for key, text in super().changes().items() if key.startswith("scenario")}

    def obstacle(self) -> tuple[str, str] | None:
        why = "This page needs a scenario: a change of the data, such as ageing or a new test interval."
        return super().obstacle() or (None if self.document.model.scenario else (why, "New scenario"))

    def remove_obstacle(self) -> None:
        self._new()

    def refresh(self) -> None:
        self._show_options()
        name = self.name
        if name and self.context.chosen_change != self.change.key:
            self.choose(self.change.key)
        self.sheet.rows.keep, self.sheet.rows.defaults = (
            lambda scenario_row: scenario_row.scenario == name,
            {"scenario": name},
        )
        self.sheet.refresh()
        for widget in (self.sheet, self.hint):
            widget.setVisible(bool(name))
        for control in (self.change, *self.buttons[1:]):
            control.setEnabled(bool(name))
        super().refresh()

    def _new(self) -> None:
        name = edits.fresh_name(self.document.model.scenario, "Scenario ")
        self.context.chosen_change = f"scenario {name}"
        start = ScenarioRow(scenario=name, target="*", factor=1.0)
        self.document.edit("New scenario", lambda model: edits.add_rows(model, "scenarios", [start]))
        self.sheet.go_to(len(self.document.model.scenarios) - 1, "target")

    def _rename(self) -> None:
        old = self.name
        text, agreed = QInputDialog.getText(self, "Rename scenario", "Name:", text=old)
        new = text.strip()

        def rename(model: ModelData) -> ModelData:
            if new in model.scenario:
                raise ModelError(f"there is already a scenario '{new}'; choose another name")
            self.context.chosen_change = f"scenario {new}"
            return edits.with_rows(
                model, "scenarios", (replace(r, scenario=new) if r.scenario == old else r for r in model.scenarios)
            )

        if agreed and new and new != old:
            self.document.edit("Rename scenario", rename)

    def _delete(self) -> None:
        name = self.name
        self.document.edit(
            "Delete scenario", lambda m: edits.with_rows(m, "scenarios", (r for r in m.scenarios if r.scenario != name))
        )

    def draw(self, outcome: Outcome) -> str:
        summary, box, p0 = outcome.summary, outcome.detail, acceptable_risk(self.document.model)
        before, after, unit = summary["risk_before"], summary["risk_after"], findings.unit_text(summary)
        for title, key in (("Base risk", "risk_before"), ("Changed risk", "risk_after")):
            low, high = (summary.get(f"{key}_{side}", summary[key]) for side in ("lower", "upper"))
            verdict = findings.verdict({"lower": low, "upper": high}, p0)
            remark = f"{verdict.capitalize()} at {given(p0)}" if verdict and p0 is not None else ""
            self.cards[title].tell(
                findings.judged_range(low, high, p0) + unit, remark, VERDICT_ROLES.get(verdict or "", "")
            )
        delta = range_text(summary["delta_lower"], summary["delta_upper"])
        ratio = f"{number(after / before)} times the base" if before and summary["method"] == "exact" else ""
        self.cards["Change"].tell("+" * (summary["delta_lower"] > 0) + delta + unit, ratio)
        names = np.array([basic.name for basic in box.evaluator.basic_events], object)
        moved = Table({"name": names, "before": box.before, "after": box.after})
        self.table.show_table(moved.take(box.rises | box.falls))
        return self.explained(outcome)
