"""From a plant's files to a sequence's fault trees."""

from PySide6.QtCore import QPointF
from PySide6.QtTest import QTest

from build import close
from riskworth_gui.self_test.driver import LEFT
from vendor_files import FTP, cooling


def test_a_sequence_is_found_and_followed_to_its_logic(user, tmp_path):
    (tmp_path / "a.JSInp").write_text(cooling())
    (tmp_path / "b.JSInp").write_text(cooling("FIRE", pump=(1.0, "T")))
    user.open(tmp_path)
    assert user.window.page.initiators.up.names == ["IE-FIRE", "IE-LEAK"]
    page = user.go("sequences")
    assert page.finding.text().startswith("FIRE:S5 is 71.4% of the risk")
    user.fill(page.search, "fire")
    assert page.table.shown()["name"].tolist() == ["FIRE:S5", "FIRE:S4"]
    user.click(page.table.viewport(), page.table.visualRect(page.table.rows.index(0, 0)).center())
    user.click(page.links[0])
    tree = user.window.page.view
    assert (tree.title, "Flag set" in tree.ends) == ("IE-FIRE", True)
    QTest.mouseDClick(tree, LEFT, pos=tree.view.map(QPointF(200, tree._y(1))).toPoint())
    user.settle()
    view = user.window.page.view
    assert (view.root, view.values["INJECT"][0]) == ("FIRE:S5", close(1 - 0.99 * 0.8))
    view.fold_all(False)
    assert view.captions(view.item_named("PUMP")) == ["true", "held"]
    assert user.go("cut_sets").sequences.shown()["mcub_by_sequence"][0] == close(2 * (1 - 0.99 * 0.8))


def test_a_flag_set_is_typed_in_the_event_tree_editor(user, tmp_path):
    (tmp_path / "a.JSInp").write_text(cooling())
    user.open(tmp_path)
    page = user.go("event_tree")
    page.tables.setCurrentWidget(page.flags)
    page.flags.rows.enter({(0, 0): "Dark", (0, 1): "power"}, "Type")
    user.document.select(["S5"], "sequences")
    user.fill(user.window.inspector.form.fields["flag_set"], "dark")
    assert user.risk == close(2 + 2 * 0.99 * 0.06 * 0.9)


def test_events_without_values_stop_nothing_that_does_not_need_them(user, tmp_path):
    (tmp_path / "m.ftp").write_text(FTP)
    user.open(tmp_path / "m.ftp")
    assert user.go("fault_tree").view.values["VENT"][0] == close(0.0638)
    for key in ("tornado", "threshold", "cut_sets"):
        assert user.go(key).outcome.summary["risk"] == close(2 * 0.99 * 0.06 * 0.9)
