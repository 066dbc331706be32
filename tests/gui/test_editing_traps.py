"""Nothing typed is lost or read in another unit unawares, and no change of the logic goes untold."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication

from build import block, close, gate, model, two_of_three
from riskworth._model import CcfGroup, ModelData, ModelError, Parameter, Ref, Sequence, Slot, edits, tree_edits
from riskworth_gui.document.logic_changes import logic_changes
from riskworth_gui.document.risk_change import risk_change
from riskworth_gui.editors.common_cause import GroupDialog
from riskworth_gui.editors.typing_in import cell_title, type_in

SENSOR = {"type": "tested", "value": "500 FIT", "test_interval": "1 year", "repair_time": 8.0}


def at(view, name):
    return view.view.map(view.handle(view.item_named(name)).center()).toPoint()


def answer(user, *texts):
    for text in texts:
        user.type(text)
        user.press("Return")


def told(user):
    notice = user.window.notice
    return (notice.text.text(), notice.risk.text()) if notice.isVisible() else None


def loop():
    return model({"A": SENSOR, "B": {"type": "tested"}}, gate("TOP", "or", "A, B"))


def two_trains():
    events = {"A": 0.1, "B": 0.2, "C": 0.3}
    return model(events, gate("TOP", "or", "G, H"), gate("G", "and", "A, B"), gate("H", "and", "B, C"))


def test_a_notice_does_not_cover_another_page(user):
    user.document.open(two_trains())
    user.go("fault_tree")
    user.document.edit("Edit", lambda old: replace(old, gates=(replace(old.gates[0], type="and"), *old.gates[1:])))
    assert told(user)
    user.go("overview")
    assert told(user) is None


def test_the_top_of_the_last_model_is_not_shown_while_the_next_is_solved(user):
    user.document.open(two_trains())
    user.go("overview")
    top = user.window.menus.top
    assert top.key == "TOP"
    user.document.open(model({"A": 0.1}, gate("OTHER", "or", "A"), top="OTHER"))
    assert top.findText("TOP") < 0 <= top.findText("OTHER")


def test_a_safety_loop_is_built_from_a_datasheet(user, boxes):
    user.document.open(ModelData(), is_new=True)
    page = user.go("fault_tree")
    user.click(page.starts[0])
    answer(user, "SIF")
    user.press("K")
    answer(user, "SENSORS")
    user.press("E")
    answer(user, "PT-A", "500 FIT")
    user.fill(user.window.inspector.form.fields["test_interval"], "1 year")
    page.view.setFocus()
    user.press("E")
    answer(user, "PT-B")
    assert page.commands.prompt.caption.text() == "Failure rate (FIT)\nType tested, test interval 1 year"
    answer(user, "500")
    user.press("E")
    answer(user, "PT-C", "500")
    assert "SENSORS was a 1oo2 vote, and is now a 2oo3 vote, which fails if 2 fail." in told(user)[0]
    user.press("Home", "A")
    answer(user, "VALVES")
    for name in ("XV-1", "XV-2"):
        user.press("E")
        answer(user, name, "2000")
    assert "2000 was read as 2000 FIT, in the unit of XV-1" in told(user)[0]
    sensor, valve = 500e-9 * 8760, 2000e-9 * 8760
    assert user.risk == close(sensor**2 + valve**2 / 3, 0.02)  # IEC 61508's formulas for 2oo3 and 1oo2
    user.press("U", "C")
    user.wait(user.window.findChild(GroupDialog).factors.hasFocus)
    answer(user, "10%")
    assert user.risk == close(sensor**2 + (0.9 * valve) ** 2 / 3 + 0.1 * valve / 2, 0.02)
    assert told(user)[0] == "Added the CCF group CCF1, of XV-1, XV-2."
    user.activate()
    user.press("E")
    answer(user, "XV-3", "2000")
    assert "The CCF group CCF1 does not include XV-3" in told(user)[0]
    user.fill(user.window.inspector.form.fields["failures"], "1")
    user.fill(user.window.inspector.form.fields["exposure"], "1e6 h")
    assert user.window.inspector.spread.shown["Mean"] == "1.5e-6/h"  # Jeffreys' prior: (1 + ½) / 1e6 h
    assert not boxes.seen


@pytest.mark.parametrize("page", ["fault_tree", "block_diagram"])
def test_a_drag_changes_nothing_until_it_is_confirmed(user, page):
    user.document.open(before := two_trains())
    view = user.go(page).view
    user.drag(view, at(view, "C"), at(view, "C") + QPoint(10, 10))
    assert QApplication.activePopupWidget() is None
    for keys in (Qt.NoModifier, Qt.ControlModifier):
        view.choose([])
        user.drag(view, at(view, "C"), at(view, "G"), keys)
        assert "Move C into G" in [entry.text() for entry in QApplication.activePopupWidget().actions()]
        user.press("Esc")
        assert user.document.model is before


def test_a_move_is_told_with_the_risk_and_the_verdict(user):
    data = two_trains()
    user.document.open(before := replace(data, settings=replace(data.settings, acceptable_risk=0.1)))
    view = user.go("fault_tree").view
    user.drag(view, at(view, "C"), at(view, "G"))
    user.press("Down", "Return")
    risk = "The risk rose from 0.074 to 0.2. It was acceptable, and is now not acceptable."
    assert told(user) == ("Moved C from H to G.", risk)
    user.click(user.window.notice.undo)
    assert (user.document.model, told(user)) == (before, None)


def test_a_new_event_is_told_once_it_has_a_value_and_undone_whole(user):
    user.document.open(before := two_trains())
    user.go("fault_tree").commands.show("TOP")
    user.press("E")
    assert told(user)[1] == "The risk was 0.074. There is no new one until the problems are mended."
    answer(user, "D", "0.5")
    assert told(user) == ("Added D to TOP.", "The risk rose from 0.074 to 0.537.")
    user.click(user.window.notice.undo)
    assert user.document.model is before


def test_the_notice_names_what_is_set_aside_and_brought_back(user):
    user.document.open(loop())
    user.document.edit("Type", lambda m: edits.set_fields(m, "A", type="rate"))
    assert "Set aside for A: Test interval 1 year, Repair time 8 h." in told(user)[0]
    user.document.edit("Type", lambda m: edits.set_fields(m, "A", type="repairable"))
    assert "Brought back for A: Repair time 8 h." in told(user)[0]
    for kind in ("house", "weibull"):
        user.document.edit("Type", lambda m, kind=kind: edits.set_fields(m, "A", type=kind))
    assert "Brought back for A: Value 500 FIT (typed for another Type: check it)." in told(user)[0]


def test_a_page_can_add_a_note_to_its_edit(user):
    user.document.open(before := two_trains())
    user.document.edit("Describe", lambda m: edits.set_fields(m, "A", description="Pump"))
    assert told(user) is None
    user.document.noted.emit("A is a pump.")
    assert told(user)[0] == "A is a pump."
    user.click(user.window.notice.undo)
    assert user.document.model is before


def test_a_table_lends_its_type_and_units_but_copies_cells_as_they_are(user):
    user.document.open(model({"H": {"type": "rate", "value": 2e-6}, "A": SENSOR}, gate("TOP", "or", "A, H")))
    view = user.go("tables").view
    view.go_to(2, "name")
    answer(user, "B")
    view.go_to(2, "value")
    answer(user, "300")
    assert user.document.model.event["B"] == replace(user.document.model.event["A"], name="B", value="300 FIT")
    view.insert_row()
    assert user.document.model.events[3].test_interval == "1 year"
    view.go_to(0, "value")
    view.copy()
    view.go_to(1, "value")
    view.paste()
    assert user.document.model.event["A"].value == 2e-6


@pytest.mark.parametrize(
    ("key", "text", "content"),
    [
        ("value", "120", "120 FIT"),
        ("value", "2e-6/h", "2e-6/h"),
        ("value", "0", 0.0),
        ("test_interval", "2", "2 year"),
        ("repair_time", "24", 24.0),
        ("test_coverage", "0.9", 0.9),
    ],
)
def test_a_bare_number_takes_the_unit_of_its_neighbour(key, text, content):
    assert getattr(type_in(loop(), "events", {(1, key): text}).model.events[1], key) == content


@pytest.mark.parametrize(("key", "text"), [("value", "2e-6"), ("value", "0.1"), ("test_interval", "8760")])
@pytest.mark.parametrize("index", [0, 1])
def test_a_bare_number_that_may_be_in_another_unit_is_refused(index, key, text):
    with pytest.raises(ModelError, match="has no unit"):
        type_in(loop(), "events", {(index, key): text})


@pytest.mark.parametrize("sheet", ["scenarios", "options"])
def test_a_bare_new_value_takes_the_unit_of_its_target(sheet):
    def value(target, text):
        data = model({"A": SENSOR, "B": {"type": "rate", "value": 2e-6}}, gate("TOP", "and", "A, B"))
        return type_in(data, sheet, {(0, "target"): target, (0, "value"): text}).model.sheet(sheet)[0].value

    assert [value("A", "120"), value("B", "3e-6"), value("*", "3e-6"), value("", "1")] == ["120 FIT", 3e-6, 3e-6, 1.0]
    with pytest.raises(ModelError, match="has no unit, and A has 500 FIT"):
        value("A", "2e-6")


def test_any_cell_keeps_its_unit_and_one_number_never_gets_two():
    data = replace(loop(), parameters=(Parameter(name="L", value="40 FIT"),))
    data = replace(data, settings=replace(data.settings, mission_time="10 years"))
    assert cell_title(data, "settings", 0, "mission_time") == "Mission time (years)"
    assert type_in(data, "settings", {(0, "mission_time"): "20"}).model.mission_hours == 20 * 8760
    assert type_in(data, "parameters", {(0, "value"): "50"}).model.parameters[0].value == "50 FIT"
    with pytest.raises(ModelError, match="different units"):
        type_in(edits.set_fields(data, "B", value="0.1 per year"), "events", {(0, "value"): "3", (1, "value"): "3"})


@pytest.mark.parametrize("text", ["300", "300 FIT"])
def test_a_member_with_no_data_is_typed_in_as_its_group_is(text):
    group = CcfGroup(name="AB", model="beta", members=("A", "B"), factors=(0.1,))
    data = replace(model({"A": SENSOR, "B": None}, gate("TOP", "and", "A, B")), ccf_groups=(group,))
    assert cell_title(data, "events", 1, "value") == "Failure rate (FIT)"
    typed = type_in(data, "events", {(1, "value"): text}).model
    assert typed.event["B"] == replace(data.event["A"], name="B", value="300 FIT")


def test_a_first_value_that_is_plainly_a_probability_overrules_the_neighbours():
    event = type_in(loop(), "events", {(1, "value"): "2%"}).model.events[1]
    assert (event.type, event.value) == ("probability", 0.02)


def test_a_vote_may_be_typed_as_on_a_datasheet():
    assert type_in(two_of_three(), "gates", {(0, "k"): "1oo3"}).model.gates[0].k == 3
    with pytest.raises(ModelError, match="does not fit its 3 inputs"):
        type_in(two_of_three(), "gates", {(0, "k"): "2oo4"})


@pytest.mark.parametrize(
    ("change", "sentences"),
    [
        (lambda m: tree_edits.negate(m, [Slot("A", "G", 0)]), ["A is now negated in G."]),
        (lambda m: tree_edits.delete(m, [Slot("C", "H", 1)]), ["Removed C from H."]),
        (lambda m: tree_edits.retype(m, "G", "or"), ["G was an AND gate, and is now an OR gate."]),
        (lambda m: tree_edits.attach(m, "G", [Ref("H")]), ["Added H to G."]),
        (lambda m: edits.delete_rows(m, "events", {0}), ["Deleted A."]),
        (lambda m: edits.set_cells(m, "sequences", {(0, "failed"): (Ref("H"),)}), ["Changed the sequence S: Failed."]),
        (lambda m: edits.delete_rows(m, "ccf_groups", {0}), ["Deleted the CCF group AB, of A, B."]),
        (lambda m: edits.set_fields(m, "N", type="series"), ["N was a parallel block, and is now a series block."]),
        (lambda m: tree_edits.move(m, [Slot("A", "G", 0)], "G"), []),
        (lambda m: edits.set_fields(m, "G", description="Train 1"), []),
        (lambda m: edits.set_fields(m, "B", value=0.5), []),
    ],
)
def test_each_change_of_logic_is_put_in_words(change, sentences):
    data = replace(
        two_trains(),
        blocks=(block("N", "parallel", "A, B"),),
        sequences=(Sequence(name="S", failed=(Ref("G"),)),),
        ccf_groups=(CcfGroup(name="AB", model="beta", members=("A", "B"), factors=(0.1,)),),
    )
    assert logic_changes(data, change(data), {}) == sentences
    assert logic_changes(data, edits.set_fields(data, "B", name="Z"), {"B": "Z"}) == []


def summary(low, high=None, **more):
    ends = {"risk": low, "lower": low, "upper": high or low, "method": "bounded" if high else "exact"}
    return ends | {"top": "CD", "unit": "per year", "averaged_over": None, "decision": None} | more


@pytest.mark.parametrize(
    ("after", "text"),
    [
        (summary(1e-5), "The risk stays 1e-5 per year."),
        (summary(1.0002e-5), "The risk rose from 1e-5 per year to 1.0002e-5 per year."),
        (summary(9e-6, 2e-5), "The risk was 1e-5 per year, and is now between 9e-6 and 2e-5 per year."),
        (summary(0.5, top="G", unit=""), "The risk was 1e-5 per year, of CD. Now G is analysed instead, at 0.5."),
    ],
)
def test_the_risk_is_compared_only_as_far_as_it_can_be(after, text):
    assert risk_change(summary(1e-5), after, after["top"] == "CD") == text
