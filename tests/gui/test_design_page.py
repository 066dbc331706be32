"""The design choices, "Add an option", and the pictures of the worth of data."""

from dataclasses import replace

from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QApplication

from build import close, gate, model, two_of_three
from riskworth._model import OptionRow


def click_design(user, page, place):
    spot = page.plot.overlay.spots[place]
    user.click(page.plot.viewport(), page.plot.mapFromScene(page.plot.view.mapViewToScene(QPointF(spot.x, spot.y))))


def test_the_tutorials_design_is_clicked_applied_and_undone(user):
    user.open("cooling-system")
    before, page = user.document.model, user.go("design")
    assert "costs 16" in page.finding.text()
    assert "60.5%" in page.figures.text()
    click_design(user, page, 14)
    assert page.figures.text().startswith("Cost 111")
    assert "87.9%" in page.figures.text()
    assert "Debris boom" in page.choices.rows.table["option"]
    promised = page.outcome.tables["front"]["risk"][14]
    user.click(page.apply)
    assert user.risk == close(promised)
    assert list(user.document.model.choice) == ["Diesel A", "Fire pump", "Flow channel tests"]
    user.press("Ctrl+Z")
    assert user.document.model == before


def test_an_option_is_added_to_the_selected_event(user):
    user.document.open(two_of_three())
    page = user.go("design")
    assert "needs options with their costs" in page.message.text()
    user.document.select(["B"])
    user.click(user.window.inspector.option)
    dialog = QApplication.activeModalWidget()
    dialog.kind.picked.emit(dialog.kind.choose("test_interval"))
    assert (dialog.add.isEnabled(), dialog.remark.text()) == (False, "'B' is not of the Type tested.")
    dialog.kind.picked.emit(dialog.kind.choose("copies"))
    dialog.cost.selectAll()
    dialog.cost.insert("7")
    user.click(dialog.add)
    assert user.document.model.options[1] == OptionRow(choice="B units", option="2 units", target="B", copies=2, cost=7)
    assert page.outcome.tables["front"]["cost"].tolist() == [0, 7]


def test_cancel_gives_the_best_so_far(user):
    events = {f"E{n}": 0.3 for n in range(30)}
    options = [OptionRow(choice=n, option=f"{f}", target=n, factor=f, cost=1 / f) for n in events for f in (1.0, 0.5)]
    user.document.open(replace(model(events, gate("TOP", "atleast", ", ".join(events), 15)), options=tuple(options)))
    user.settle()
    page, jobs = user.window.show_page("design"), user.window.context.jobs
    user.wait(lambda: jobs.job("design") and jobs.job("design").text == "Searching the designs")
    jobs.cancel()
    user.settle()
    assert "not proved" in page.finding.text()
    assert page.plot.title.endswith("(so far)")


def test_the_papers_pictures_follow_the_selection(user):
    user.open("cooling-system")
    user.window.context.options["uncertainty"]["samples"] = 1000
    user.document.select(["GRID", "INTAKE"])
    assert user.go("threshold").one.title == "The shares of: Grid is lost after the trip"
    assert (
        user.go("ranking").widening.title
        == "The probability r that “Grid is lost after the trip” exceeds “River intake blocked by debris or ice”"
    )
    assert user.go("tornado").both.up.names[0] == "GRID"
    assert "mov" in user.go("sources").shares.up.names
