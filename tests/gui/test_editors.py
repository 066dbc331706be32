"""Models built by mouse and keys alone."""

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtWidgets import QApplication, QFileDialog

from build import close, gate, model, random_model, two_of_three
from riskworth._model import ModelData
from riskworth_gui.editors.common_cause import GroupDialog
from riskworth_gui.editors.outline import outline


def at(view, name, parent=None):
    return view.view.map(view.handle(view.item_named(name, parent)).center()).toPoint()


def answer(user, *texts):
    for text in texts:
        user.type(text)
        user.press("Return")


def start(user, key="fault_tree", button=0):
    user.click(user.window.welcome.new)
    page = user.go(key)
    user.click(page.starts[button])
    return page


def cell(view, row, key):
    index = view.rows.index(row, [column.key for column in view.rows.columns].index(key))
    view.scrollTo(index)
    return view.visualRect(index).center()


def save_undo_and_reopen(user, path, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(path)], ""))
    built, risk = user.document.model, user.risk
    user.press("Ctrl+S")
    assert not user.window.isWindowModified()
    steps = user.document.stack.count()
    user.press(*["Ctrl+Z"] * steps)
    assert user.document.model == ModelData()
    user.press(*["Ctrl+Y"] * steps, "Ctrl+W")
    assert not user.document.is_open
    user.press("Ctrl+O")
    assert (user.document.model, user.risk) == (built, risk)


def test_two_out_of_three(user, boxes, tmp_path, monkeypatch):
    page = start(user, button=2)
    answer(user, "No flow")
    for name, p in (("A", "0.01"), ("B", "2%"), ("C", "3e-2")):
        user.press("E")
        answer(user, name, p)
    assert user.risk == close(0.001088)
    assert page.view.captions(page.view.item_named("No flow")) == ["1.09e-3"]
    assert user.go("importance").tables["importance"].shown()["name"].tolist() == ["C", "B", "A"]
    save_undo_and_reopen(user, tmp_path / "vote.riskworth", monkeypatch)
    assert not boxes.seen


def test_a_bridge_inserted_whole(user, tmp_path, monkeypatch):
    start(user, "block_diagram", 1)
    user.press("Return", "V")
    answer(user, "0.01")
    assert user.risk == close(2.019502e-4)
    save_undo_and_reopen(user, tmp_path / "bridge.riskworth", monkeypatch)


def test_a_bridge_wired_by_dragging_between_junctions(user, boxes):
    view = start(user, "block_diagram", 2).view
    user.press("Return")

    def junction(name):
        return view.view.map(view.junction_point(view.items[0], name)).toPoint()

    for first, second in (("in", None), ("in", None), ("j1", "out"), ("j2", "out"), ("j1", "j2")):
        user.drag(view, junction(first), junction(second) if second else junction(first) + QPoint(10, 150))
        user.press("Return")
        answer(user, "0.01")
    user.click(view, at(view, "E1"))
    user.press("Del")
    assert user.risk == close(2.019502e-4)
    user.click(view, at(view, "E6"))
    user.press("O")
    assert user.risk == close(2.019502e-4 + 0.01**2 * 0.99**3)  # one diagonal path is lost
    assert not boxes.seen


def test_series_parallel_and_k_out_of_n(user):
    view = start(user, "block_diagram").view
    answer(user, "A", "0.01")
    for key, name, p in (("P", "B", "0.02"), ("P", "C", "0.03")):
        user.press(key)
        answer(user, name, p)
    assert user.risk == close(6e-6)
    user.press("Ctrl+A", "K")
    answer(user, "2")
    assert user.risk == close(0.001088)
    user.press("S")
    answer(user, "D", "0.5")
    assert user.risk == close(0.500544)
    assert view.item_named("A").x < view.item_named("D").x


def test_a_ccf_group(user, tmp_path, monkeypatch):
    view = start(user, button=1).view
    user.press("Return", "E")
    answer(user, "A", "0.01")
    user.press("E")
    answer(user, "B", "")
    user.click(view, at(view, "A"), Qt.ControlModifier)
    user.press("C")
    dialog = user.window.findChild(GroupDialog)
    user.wait(dialog.factors.hasFocus)
    user.type("0.1")
    assert dialog.table.shown()["q_k"].tolist() == close([0.009, 0.001])
    user.press("Return")
    assert user.risk == close(0.001 + 0.999 * 0.009**2)
    user.activate()
    user.click(view, at(view, "B"))
    user.fill(user.window.inspector.form.fields["value"], "0.02")
    assert user.risk == close(0.001 + 0.999 * 0.009 * 0.019)
    view.setFocus()
    save_undo_and_reopen(user, tmp_path / "ccf.riskworth", monkeypatch)


@pytest.fixture
def tree(user):
    events = {"A": 0.1, "B": 0.2, "C": 0.3}
    user.document.open(model(events, gate("TOP", "or", "G, H"), gate("G", "and", "A, B"), gate("H", "and", "B, C")))
    return user.go("fault_tree").view


def test_dragging_moves_and_a_cycle_is_refused_with_its_path(user, boxes, tree):
    user.drag(tree, at(tree, "C"), at(tree, "G"))
    user.press("Down", "Return")
    assert user.document.model.children("G") == ["A", "B", "C"]
    before = user.document.model
    user.drag(tree, at(tree, "TOP"), at(tree, "H"))
    user.press("Down", "Return")
    user.wait(lambda: boxes.seen)
    assert "TOP → H → TOP" in boxes.seen[0]
    assert user.document.model is before


def test_a_pasted_branch_is_new_but_keeps_what_was_shared(user, tree):
    user.click(tree, at(tree, "G"))
    user.press("Ctrl+C", "Home", "Ctrl+V")
    assert user.document.model.children("G-2") == ["A-2", "B"]
    assert user.risk == close(0.2 * (1 - 0.9 * 0.9 * 0.7))
    user.press("Del")
    assert list(user.document.model.event) == ["A", "B", "C"]


def test_keys_navigate_negate_retype_reuse_fold_and_rename(user, tree):
    tree.setFocus()
    user.press("Home", "Down", "Down", "N")
    assert user.risk == close(0.2 * (1 - 0.1 * 0.7))
    user.press("Up", "T", "O")
    assert user.document.model.gate["G"].type == "or"
    user.activate()
    user.press("R")
    answer(user, "h")
    assert sorted(item.state for item in tree.items if item.name == "H") == ["open", "transfer"]
    user.press("Home", "Down", "Space")
    assert tree.item_named("A") is None
    user.press("Right", "Down", "F2")
    answer(user, "Pump")
    assert "Pump" in user.document.model.children("G")
    assert user.document.selection == ["Pump"]


def test_search_opens_the_way_to_a_hidden_node_and_colour_ranks_gates_too(user):
    user.open("cooling-system")
    page = user.go("fault_tree")
    assert page.view.item_named("DG-A-RUN") is None
    user.fill(page.search, "diesel a fails to run")
    assert page.view.rect().contains(at(page.view, "DG-A-RUN"))
    page.colour.setFocus()
    user.type("RAW")
    user.settle()
    assert page.view.values["NO-FLOW"][1] == close(1 / user.risk)
    assert page.view.shades["NO-FLOW"] == 1


@pytest.mark.parametrize("key", ["fault_tree", "block_diagram"])
def test_no_two_boxes_overlap(user, key):
    for seed in range(25):
        user.document.open(random_model(seed, extras=False))
        view = user.go(key).view
        view.fold_all(False)
        boxes = [view.handle(item) for item in view.items if key == "fault_tree" or item.state != "open"]
        assert not any(a.intersects(b) for index, a in enumerate(boxes) for b in boxes[:index])
        assert not view.grab().isNull()


def test_a_chain_of_ten_thousand_gates_is_drawn_whole(user):
    gates = [gate(f"G{i}", "or", f"A, G{i + 1}" if i < 9999 else "A") for i in range(10_000)]
    user.document.open(model({"A": 0.1}, *gates, top="G0"))
    view = user.go("fault_tree").view
    view.setFocus()
    user.press("*", "F")
    assert len(view.items) == 20_000
    assert view.rect().contains(view.view.map(QPointF(view.items[-1].x, view.items[-1].y)).toPoint())


def test_a_bridge_shows_as_its_cut_sets(user):
    user.open("bridge")
    root = outline(user.document.model, "TOP", (), False)[0]
    assert ["".join(item.name for item in cut.children) for cut in root.children] == ["AB", "CD", "ADE", "BCE"]


@pytest.mark.parametrize("key", ["fault_tree", "block_diagram", "event_tree"])
def test_diagrams_export_and_print(user, tmp_path, key):
    user.open("lunar-mission")
    picture = user.go(key).picture()
    for ending in ("png", "svg", "pdf"):
        picture.save(tmp_path / f"d.{ending}")
    printer = QPrinter()
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    picture.print_on(printer)
    assert ("ASC fatal" if key == "fault_tree" else "ASC-") in (tmp_path / "d.svg").read_text(encoding="utf-8")
    assert all(path.stat().st_size > 3000 for path in tmp_path.iterdir())


def test_tables_take_a_paste_from_excel_fill_down_and_undo_in_one_step(user, boxes):
    user.document.open(two_of_three())
    view = user.go("tables").view
    QApplication.clipboard().setText("Prob\tID\r\n0,5\tD\r\n1,0E-03\t=1+1\r\n")
    user.click(view.viewport(), cell(view, 3, "name"))
    user.press("Ctrl+V")
    assert [(event.name, event.value) for event in user.document.model.events[3:]] == [("D", 0.5), ("=1+1", 0.001)]
    user.click(view.viewport(), cell(view, 0, "value"))
    user.press("Shift+Down", "Shift+Down", "Ctrl+D")
    assert user.risk == close(3e-4 - 2e-6)
    user.press("Ctrl+Z", "Ctrl+Z")
    assert user.document.model == two_of_three()
    user.click(view.viewport(), cell(view, 1, "value"))
    answer(user, "1,000")
    user.wait(lambda: boxes.seen)
    assert "ambiguous" in boxes.seen[0]


def test_a_problem_links_to_its_cell_and_a_half_built_model_saves(user, tmp_path):
    half = model({"A": 0.1, "B": None}, gate("TOP", "or", "A, B, later"))
    user.document.open(half)
    assert user.window.files.save_to(tmp_path / "half.riskworth")
    user.open(tmp_path / "half.riskworth")
    assert user.document.model == half
    problems = user.window.problems.list
    user.click(problems.viewport(), problems.visualItemRect(problems.item(1)).center())
    answer(user, "0.2")
    assert user.document.model.event["B"].value == 0.2


def test_the_inspector_shows_only_what_applies_and_previews_the_distribution(user):
    user.document.open(two_of_three())
    user.document.select(["A"])
    inspector = user.window.inspector
    fields = inspector.form.fields
    assert not fields["error_factor"].isVisible()
    fields["distribution"].setFocus()
    user.type("l")
    user.fill(fields["error_factor"], "3")
    assert not fields["std_dev"].isVisible()
    assert (inspector.spread.shown["Mean"], inspector.spread.shown["Median"]) == ("0.01", "8e-3")
    assert inspector.preview.isVisible()


def test_sequences_are_added_and_drawn_with_their_frequencies(user):
    user.document.open(two_of_three())
    page = user.go("event_tree")
    user.click(page.add)
    answer(user, "TOP")
    user.document.select(["IE1"])
    user.fill(user.window.inspector.form.fields["value"], "2")
    assert page.view.frequencies == {"S1": "2.18e-3"}


def test_the_scenario_editor_shows_base_and_changed_risk(user):
    user.document.open(two_of_three())
    page = user.go("scenarios")
    user.click(page.remedy)
    answer(user, "C")
    user.click(page.sheet.viewport(), cell(page.sheet, 0, "factor"))
    answer(user, "0")
    assert [page.cards[key].value.text() for key in ("Base risk", "Changed risk")] == ["1.09e-3", "2e-4"]


def test_sampled_results_go_out_of_date_and_a_new_measure_keeps_the_samples(user):
    user.document.open(two_of_three())
    page = user.go("ranking")
    assert "needs distributions" in page.message.text()
    user.click(page.remedy)
    samples = page.outcome.detail.samples
    page.ranking["measure"].setFocus()
    user.type("F")
    user.settle()
    assert (page.outcome.summary["measure"], page.outcome.detail.samples) == ("fv", samples)
    user.fill(user.window.menus.acceptable, "1e-3")
    assert "Out of date" in page.notice_text.text()
    user.click(page.notice_button)
    assert not page.notice.isVisible()
