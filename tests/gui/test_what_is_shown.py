"""Focus, layout and first views."""

from itertools import combinations

import numpy as np
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

from build import close, gate, model, sequence, two_of_three
from riskworth_gui.plots.scales import Names, SignedLog


def test_a_diagram_chosen_in_the_navigator_takes_the_keys(user):
    user.document.open(two_of_three())
    page = user.go("fault_tree")
    assert QApplication.focusWidget() is page.view
    user.press("E")
    assert user.window.page is page
    assert "E1" in user.document.model.event


def test_arrows_walk_the_navigator_past_the_diagrams(user):
    user.document.open(two_of_three())
    user.go("fault_tree")
    user.window.navigator.setFocus()
    user.press("Down", "Down", "Up", "Up", "Return")
    assert "timeline" in user.window.pages and QApplication.focusWidget() is user.window.pages["fault_tree"].view


def test_a_mended_field_is_no_longer_red_and_problems_move_nothing(user):
    user.document.open(two_of_three())
    view = user.go("fault_tree").view
    user.document.select(["A"])
    field, size = user.window.inspector.form.fields["value"], view.size()

    def edge():
        """As it is on the screen: grabbing the widget would paint it afresh."""
        user.pause(0.05)
        screen = user.window.screen().grabWindow(user.window.winId()).toImage()
        return screen.pixelColor(field.mapTo(user.window, QPoint(field.width() // 2, 0)))

    user.fill(field, "0.5")
    plain = edge()
    user.fill(field, "7")
    assert edge() != plain
    assert user.window.problems.list.count() == 1
    assert view.size() == size
    assert user.window.problems.height() < 80
    user.fill(field, "0.5")
    assert edge() == plain


def test_shortened_common_cause_names_stay_distinct():
    members = [f"SURFACE-GUIDANCE-{train}-FAILS" for train in "ABCD"]
    names = [f"SRF-GNC[{'+'.join(own)}]" for size in (1, 2, 3, 4) for own in combinations(members, size)]
    assert len(set(Names(names).texts)) == len(names)


def test_a_signed_log_axis_spreads_both_signs():
    values = np.array([-1e-2, -1e-5, 0, 1e-6, 1e-4, 1e-2, 1])
    scale = SignedLog("", values)
    places = scale.place(values)
    assert np.diff(places).min() > 0.05 * (scale.span[1] - scale.span[0])
    assert [scale.value(place) for place in places] == close(values.tolist())
    ticks = scale.ticks(*scale.span, 8)
    assert (0, "0") in ticks
    assert min(ticks)[0] < 0 < max(ticks)[0]


def test_the_first_views_of_a_large_model(user):
    user.open("lunar-mission")
    assert "LAUNCH" not in user.go("overview").plot.up.names
    view = user.go("event_tree").view
    shown = view.view.mapRect(view.extent)
    assert 0 <= shown.left() < shown.right() <= view.width()
    assert shown.top() >= 0
    assert view.zoom > 0.75
    table = user.go("importance").tables["importance"]
    table.scrollToBottom()
    user.open("cooling-system")
    user.go("importance")
    assert table.verticalScrollBar().value() == 0 < table.verticalScrollBar().maximum()


def test_the_fault_tree_opens_on_an_end_state_that_is_analysed(user, boxes):
    events = {"IE": {"type": "frequency", "value": 2.0}, "A": 0.1, "B": 0.2, "C": 0.3}
    sequences = sequence("G", "IE", "G", end="Harm"), sequence("S2", "IE", "C", "G", end="Harm")
    before = model(events, gate("G", "and", "A, B"), top="Harm", sequences=sequences)
    user.document.open(before)
    page = user.go("fault_tree")
    view, end = page.view, page.view.items[0]
    assert (page.roots.key, end.label, view.values[end.key][0]) == ("Harm", "Harm", close(0.04 + 0.588))
    assert [view.captions(item) for item in end.children] == [["0.04"], ["0.588"]]
    assert {(item.name, item.negated) for item in end.children[1].children} == {("IE", 0), ("C", 0), ("G", 1)}
    user.press("Home", "Down", "Space")
    assert (view.current.label, view.current.state) == ("G", "closed")
    user.press("E")
    user.wait(lambda: boxes.seen)
    assert "Event tree tab" in boxes.seen[0]
    assert user.document.model is before
    page.commands.show("B")
    assert (view.root, view.current.slot.parent) == ("Harm", "G")


def test_rows_stay_distinct_in_a_narrow_column(user):
    user.open("safety-loop")
    table = user.go("categories").table
    for width, is_described in ((120, False), (500, True)):
        table.setColumnWidth(0, width)
        texts = [table.rows.look(row, 0)[0] for row in range(table.rows.rowCount())]
        assert ("PT[PT-B]" not in texts) == is_described


def test_an_alphabetical_order_does_not_outlast_the_model(user):
    user.open("cooling-system")
    page = user.go("importance")
    page.tables[page.name].sort_by("name", falling=False)
    user.open("safety-loop")
    page = user.go("importance")
    assert page.tables[page.name].shown()["name"][0] == "XV[XV-1+XV-2]"
