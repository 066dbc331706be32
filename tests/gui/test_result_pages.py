import re
import threading
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent, QImage
from PySide6.QtWidgets import QApplication, QLabel

from build import close, gate, model, random_model, two_of_three
from riskworth._runtime import sample_paths
from riskworth_gui.pages.catalogue import MODULES
from riskworth_gui.widgets.preferences import recent_files
from riskworth_gui.widgets.theme import theme


def on_plot(plot, x, y):
    return plot.mapFromScene(plot.view.mapViewToScene(QPointF(float(plot.across.place(x)), float(plot.up.place(y)))))


def test_a_sample_opens_from_the_start_screen(user):
    samples = user.window.welcome.samples
    user.click(samples.viewport(), samples.visualItemRect(samples.item(0)).center())
    assert user.window.status.risk.text().endswith("(exact)")
    assert "not below the acceptable risk of 1.5e-4" in user.window.page.questions["Is it acceptable?"].text.text()


def test_a_dropped_file_opens_and_becomes_recent(user, tmp_path):
    path = tmp_path / "b.riskworth"
    path.write_bytes(sample_paths()["bridge"].read_bytes())
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    user.window.dropEvent(QDropEvent(QPointF(), Qt.CopyAction, data, Qt.LeftButton, Qt.NoModifier))
    user.settle()
    assert user.risk == close(2.019502e-4)
    assert recent_files() == [[path]]


def test_a_damaged_file_names_itself_and_leaves_the_model_alone(user, boxes, tmp_path):
    user.open("bridge")
    (tmp_path / "bad.xlsx").write_bytes(b"PK nonsense")
    user.open(tmp_path / "bad.xlsx")
    assert "bad.xlsx" in boxes.seen[0]
    assert user.risk == close(2.019502e-4)


ODD_MODELS = {
    "zero": model({"A": 0.0, "B": 0.5}, gate("TOP", "and", "A, B")),
    "certain": model({"A": 0.3}, gate("TOP", "or", "A, not A")),
    "houses": model({"A": {"type": "house", "value": True}}, gate("TOP", "or", "A")),
    "broken": model({"A": 3.0}, gate("TOP", "or", "A, B")),
    "empty": model({}, top=""),
    "markup": model(
        {"<b>A</b>": {"value": 0.1, "distribution": "lognormal", "error_factor": 3.0}}, gate("TOP", "or", "<b>A</b>")
    ),
    **{f"random {seed}": random_model(seed) for seed in (1, 5, 8)},
}


@pytest.mark.parametrize("name", ODD_MODELS)
def test_every_page_copes_with_odd_models(user, boxes, name):
    user.document.open(ODD_MODELS[name])
    user.document.select([event.name for event in ODD_MODELS[name].events[:1]])
    for key in MODULES:
        page = user.go(key)
        assert not page.grab().isNull()
    assert not boxes.seen
    assert all(
        label.textFormat() == Qt.PlainText for label in user.window.findChildren(QLabel) if "<b>" in label.text()
    )


def test_dragging_a_threshold_changes_the_categories_and_undoes(user):
    user.open("two-of-three")
    page = user.go("categories")
    user.drag(page.plot.viewport(), on_plot(page.plot, 0.005, 5), on_plot(page.plot, 0.6, 5))
    assert user.document.model.settings.fv_threshold == close(0.6, 0.05)
    assert "2 high" in page.finding.text()
    user.press("Ctrl+Z")
    assert "3 high" in page.finding.text()


def test_dragging_p0_changes_the_leader(user):
    user.open("two-of-three")
    page = user.go("decision_worth")
    user.drag(page.plot.viewport(), on_plot(page.plot, 5e-4, 6e-4), on_plot(page.plot, 0.045, 6e-4))
    assert "(A), should it occur, would reverse that" in page.finding.text()
    assert page.leaders.shown()["name"].tolist() == ["C", "B", "A"]


def test_one_selection_is_shared_by_plots_tables_and_the_inspector(user):
    user.open("two-of-three")
    page = user.go("dominance")
    user.click(page.plot.viewport(), on_plot(page.plot, 0.000488, 0.048312))
    assert user.document.selection == ["A"]
    assert page.verdict.text() == "Neither dominates"
    assert user.window.inspector.facts.shown["RAW"] == "45.4"
    table = user.go("importance").tables["importance"]
    assert table.shown()["name"][table.selected_rows()].tolist() == ["A"]


def test_the_table_sorts_filters_and_copies_every_digit(user):
    user.open("two-of-three")
    page = user.go("importance")
    table = page.tables["importance"]
    header = table.horizontalHeader()
    user.click(header.viewport(), QPoint(header.sectionViewportPosition(table.rows.keys.index("raw")) + 15, 8))
    assert table.shown()["name"].tolist() == ["A", "B", "C"]
    assert page.plot.title == "Ranked by RAW"
    user.fill(page.search, "train b")
    table.setFocus()
    user.press("Ctrl+C")
    head, line = QApplication.clipboard().text().splitlines()
    assert float(dict(zip(head.split("\t"), line.split("\t"), strict=True))["RAW"]) == close(36.4889705882353, 1e-14)


def test_plots_export_in_both_themes(user, tmp_path):
    user.open("cooling-system")
    page = user.go("categories")
    for name in ("dark", "light"):
        theme.apply(name)
        for ending in ("png", "svg", "pdf"):
            page.picture().save(tmp_path / f"plot.{ending}")
        assert QImage(str(tmp_path / "plot.png")).pixelColor(2, 2).name() == theme.colours.surface
    assert "Fussell-Vesely" in "".join(ElementTree.parse(tmp_path / "plot.svg").getroot().itertext())
    assert (tmp_path / "plot.pdf").read_bytes().startswith(b"%PDF")


def test_a_superseded_result_is_dropped_and_cancel_stops_work(user):
    user.document.open(two_of_three())
    user.settle()
    jobs, release, seen = user.window.context.jobs, threading.Event(), []
    jobs.start("x", "Old", lambda job: release.wait(5) and "old", seen.append)
    jobs.start("x", "New", lambda job: "new", seen.append)
    release.set()
    user.settle()

    def endless(job):
        while not threading.Event().wait(0.01):
            job.step("Working", 0.5)

    jobs.start("x", "Endless", endless, seen.append, lambda error: seen.append(type(error).__name__))
    user.wait(user.window.status.cancel.isVisible)
    user.click(user.window.status.cancel)
    assert seen == ["new", "Cancelled"]


@pytest.mark.parametrize("sample", ["cooling-system", "tank-farm"])
def test_a_bounded_result_shows_ranges_and_undecided_on_every_page_and_in_the_report(
    user, tmp_path, monkeypatch, sample
):
    monkeypatch.setattr(
        "riskworth_gui.report.sections.importance.MOST_CAUSES", 100
    )  # every event, wherever the bounds rank it
    user.open(sample)
    user.window.context.options["uncertainty"]["samples"] = 300
    user.document.set_settings("Set budget", node_budget=30 if sample == "cooling-system" else 10)
    user.document.select([user.document.model.events[1].name])
    user.settle()
    for key in MODULES:
        page = user.go(key)
        said = page.questions["What matters?"].text if key == "overview" else getattr(page, "finding", None)
        assert said is None or page.obstacle() or said.text(), key
    if sample == "cooling-system":
        rows = user.go("importance").tables["importance"].rows
        row = rows.table["name"][rows.order].tolist().index("HEADER")
        shown = {key: rows.look(row, column)[0] for column, key in enumerate(rows.keys)}
        assert (shown["significance"], shown["single_point"], shown["raw"][:9]) == (
            "undecided",
            "undecided",
            "1.00 to 7",
        )
        assert "undecided" in user.go("categories").finding.text()
        assert " to " in user.go("scenarios").cards["Change"].value.text()
        assert "do not settle" in user.go("ranking").finding.text()
        user.window.files.exchange.report(tmp_path / "r.html")
        user.settle()
        assert re.search(r"\(HEADER\)</td>((?!</tr>).)*undecided", (tmp_path / "r.html").read_text(encoding="utf-8"))
