"""An edit changes what the user pointed at, and says what else it did."""

from dataclasses import replace

import pytest
from PySide6.QtWidgets import QApplication

from build import close, gate, model, two_of_three
from riskworth._files import read_model
from riskworth._model import CcfGroup, edits
from riskworth._runtime import Job


def at(view, name):
    return view.view.map(view.handle(view.item_named(name)).center()).toPoint()


def cell(view, row, key):
    index = view.rows.index(row, [column.key for column in view.rows.columns].index(key))
    view.scrollTo(index)
    return view.visualRect(index).center()


def answer(user, *texts):
    for text in texts:
        user.type(text)
        user.press("Return")


def values(user):
    return {event.name: event.value for event in user.document.model.events}


def names(view):
    return [view.rows.text(row, 0) for row in range(len(view.rows.order))]


@pytest.fixture
def table(user):
    user.document.open(two_of_three())
    return user.go("tables").view


@pytest.fixture
def tree(user):
    events = {"A": 0.1, "B": 0.2, "Cooler": 0.3}
    gates = gate("TOP", "or", "G, H"), gate("G", "and", "A, B"), gate("H", "and", "B, Cooler")
    user.document.open(model(events, *gates))
    view = user.go("fault_tree").view
    view.setFocus()
    return view


def test_sorted_rows_stay_put_while_they_are_typed_in(user, table):
    user.click(table.viewport(), cell(table, 0, "value"))
    table.commands["Sort by this column"].trigger()
    answer(user, "0.9", "0.8", "0.7")
    assert values(user) == {"A": 0.9, "B": 0.8, "C": 0.7}
    table.commands["Sort by this column"].trigger()
    table.commands["Sort by this column"].trigger()
    table.commands["Sort by this column"].trigger()
    assert names(table) == ["C", "B", "A"]


def test_a_sorted_table_keeps_its_order_as_rows_come_and_go(user, table):
    user.click(table.viewport(), cell(table, 1, "name"))
    table.commands["Sort by this column"].trigger()
    table.commands["Sort by this column"].trigger()
    table.insert_row()
    answer(user, "Z")
    assert names(table) == ["C", "Z", "B", "A"]
    table.delete_rows()
    assert names(table) == ["C", "Z", "A"]


def test_rows_added_or_renamed_under_a_filter_stay_in_sight(user, table):
    user.fill(user.window.page.search, "C")
    user.click(table.viewport(), cell(table, 1, "name"))
    answer(user, "D")
    user.click(table.viewport(), cell(table, 1, "value"))
    answer(user, "0.5")
    assert values(user) == {"A": 0.01, "B": 0.02, "C": 0.03, "D": 0.5}
    user.click(table.viewport(), cell(table, 0, "name"))
    answer(user, "X")
    table.insert_row()
    assert names(table) == ["X", "", "D"]
    user.fill(user.window.page.search, "X")
    assert names(table) == ["X"]


def test_saving_in_the_middle_of_a_cell_takes_it_and_keeps_the_keyboard(user, table, tmp_path):
    user.window.files.save_to(tmp_path / "m.riskworth")
    user.click(table.viewport(), cell(table, 0, "value"))
    user.type("0.5")
    user.press("Ctrl+S")
    assert read_model([tmp_path / "m.riskworth"], Job()).event["A"].value == 0.5
    assert QApplication.focusWidget() is table


def test_saving_in_the_middle_of_a_prompt_keeps_the_keyboard(user, tree, tmp_path):
    user.window.files.save_to(tmp_path / "m.riskworth")
    user.click(tree, at(tree, "A"))
    user.press("V")
    user.type("0.5")
    user.press("Ctrl+S")
    assert values(user)["A"] == 0.5
    assert QApplication.focusWidget() is tree


def test_the_new_use_of_a_reused_event_is_the_one_selected(user, tree):
    before = user.document.model
    user.click(tree, at(tree, "Cooler"))
    user.press("R")
    answer(user, "A")
    assert (tree.current.name, tree.current.slot.parent) == ("A", "H")
    user.press("Del")
    assert user.document.model == before


def test_the_top_keeps_its_name_when_a_gate_is_put_above_it(user, tree):
    user.document.edit("Describe", lambda m: edits.set_fields(m, "TOP", description="No cooling"))
    risk = 0.2 * (1 - 0.9 * 0.7)
    user.press("Home", "W")
    made = user.document.model
    assert (made.settings.top, made.children("TOP"), made.children("G1")) == ("TOP", ["G1"], ["G", "H"])
    assert (made.gate["TOP"].description, made.gate["G1"].description) == ("No cooling", "")
    assert (tree.root, tree.current.name, user.risk) == ("TOP", "TOP", close(risk))


def test_a_number_that_changes_its_meaning_is_pointed_out(user, tree):
    notice = user.window.notice
    user.click(tree, at(tree, "A"))
    user.window.page.commands.retype("rate")
    assert notice.isVisible()
    assert "A kept the value 0.1, which was a probability and is now a rate per hour" in notice.text.text()
    user.window.page.commands.retype("tested")
    assert notice.text.text() == "A is now of the Type tested."


def test_what_goes_with_a_gate_that_becomes_an_event_is_named(user, tree):
    group = CcfGroup(name="Pair", model="beta", members=("A", "B"), factors=(0.1,))
    user.document.edit("Group", lambda m: replace(m, ccf_groups=(group,)))
    before, notice = user.document.model, user.window.notice
    user.click(tree, at(tree, "G"))
    user.window.page.commands.retype("probability")
    assert "Removed with its inputs: A." in notice.text.text()
    assert "CCF group Pair was removed" in notice.text.text()
    user.click(notice.undo)
    assert user.document.model is before
    assert not notice.isVisible()


def test_a_name_that_differs_only_in_case_is_pointed_out(user, tree):
    user.click(tree, at(tree, "A"))
    user.press("F2")
    answer(user, "cooler")
    assert "'cooler' and 'Cooler' differ only in case" in user.window.notice.text.text()
    user.press("Ctrl+Z", "F2")
    answer(user, "a")
    assert "a" in user.document.model.event
    assert not user.window.notice.isVisible()


@pytest.mark.parametrize("key", ["Return", "Tab"])
def test_the_only_match_is_taken(user, tree, key):
    user.click(tree, at(tree, "G"))
    user.press("R")
    assert user.window.page.commands.prompt.caption.isVisible()
    user.type("coo")
    user.press(key)
    assert user.document.model.children("G") == ["A", "B", "Cooler"]
    user.activate()
    table = user.go("tables").view
    user.click(table.viewport(), cell(table, 0, "type"))
    user.type("wei")
    user.press(key)
    assert user.document.model.event["A"].type == "weibull"
    assert QApplication.activePopupWidget() is None


def test_a_number_or_a_new_name_is_never_completed(user, table):
    user.document.edit("Parameter", lambda m: edits.set_cells(m, "parameters", {(0, "name"): "P0.5"}))
    user.document.edit("Component", lambda m: edits.set_fields(m, "C", component="Pump 10"))
    for key, text in (("value", "0.5"), ("component", "Pump 1")):
        user.click(table.viewport(), cell(table, 0, key))
        answer(user, text)
    event = user.document.model.event["A"]
    assert (event.value, event.component) == (0.5, "Pump 1")
