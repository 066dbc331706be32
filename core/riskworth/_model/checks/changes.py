"""Validation of scenarios and design options."""

from __future__ import annotations

from ..quantities.distributions import require
from ..quantities.scenarios import targets, tested_targets
from ..rows import OptionRow, ScenarioRow
from .row_check import RowCheck, finite, require_probability

MOST_COPIES = 100


def _check_change(check: RowCheck, sheet: str, index: int, row: ScenarioRow | OptionRow) -> None:
    model, values = check.model, check.values
    changed = targets(model, row.target)
    unknown = f"the Target '{row.target}' is no event, parameter, component or system; correct it"
    require(bool(changed) or row.target == "*", "target", unknown)
    require(row.value is None or row.factor is None, "value", "enter either a Value or a Factor")
    column = "factor" if row.value is None else "value"
    if row.test_interval is not None and check.usable([row.test_interval]):
        hours = values.cell(row.test_interval, (sheet, "", "test_interval"))
        require(finite(hours, "test_interval") > 0, "test_interval", "the Test interval must be above 0")
        untested = f"'{row.target}' has no tested event; correct the Target, or clear the Test interval"
        require(bool(tested_targets(model, row.target)), "test_interval", untested)
    if getattr(row, column) is not None and check.usable([getattr(row, column)]):
        is_chain = row.target in model.event and model.event[row.target].type == "markov"
        cure = "give its rates a parameter, and make that the Target"
        require(not is_chain, "target", f"the Markov event '{row.target}' has no Value; {cure}")
        amount = finite(values.cell(getattr(row, column), (sheet, "", column)), column)
        negative = amount < 0 and (column == "factor" or row.target not in model.parameter)
        require(not negative, column, f"the {column.title()} must not be negative")
        kinds = {model.event[name].type for home, name in changed if home == "events"}
        if "house" in kinds:
            require(column == "value" and amount in (0, 1), column, "set a house event to true or false")
        elif "probability" in kinds and column == "value":
            require_probability(amount, column)
    meanings = [kind for kind in ("event", "parameter", "component", "system") if row.target in getattr(model, kind)]
    if len(meanings) > 1:
        message = f"'{row.target}' could be the {' or the '.join(meanings)}; the {meanings[0]} is changed"
        check.warn(sheet, index, "target", message)


def _says_what_changes(row: ScenarioRow | OptionRow) -> bool:
    return not (row.value is None and row.factor is None and row.test_interval is None)


def check_scenarios(check: RowCheck) -> None:
    for index, row in enumerate(check.model.scenarios):
        with check.row("scenarios", index):
            require(bool(row.scenario), "scenario", "this row has no Scenario; name one")
            _check_change(check, "scenarios", index, row)
            require(_says_what_changes(row), "value", "enter a Value, a Factor or a Test interval")


def check_options(check: RowCheck) -> None:
    """What Copies can be made of is left to the design analysis, so that it stops no other."""
    model = check.model
    for index, row in enumerate(model.options):
        with check.row("options", index):
            require(bool(row.choice), "choice", "this row has no Choice; name the decision that it belongs to")
            require(bool(row.option), "option", "this row has no Name; name the option")
            for key in ("cost", "weight"):
                finite(getattr(row, key) or 0.0, key)
            changes = _says_what_changes(row) or row.copies is not None
            require(bool(row.target) or not changes, "target", f"'{row.option}' has no Target; name what it changes")
            require(0 <= (row.copies or 0) <= MOST_COPIES, "copies", f"Copies is a count from 0 to {MOST_COPIES}")
            if row.target:
                _check_change(check, "options", index, row)
            if len(options := model.choice[row.choice]) == 1 and options[row.option][0] is row:
                cure = "to allow leaving things as they are, add an option with no Target"
                message = f"'{row.choice}' has only the option '{row.option}', so every design takes it; {cure}"
                check.warn("options", index, "option", message)
