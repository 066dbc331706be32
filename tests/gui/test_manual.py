"""The manual's window, and the tutorial followed step by step."""

import subprocess
import sys

import openpyxl
import pytest
from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices, QTextCursor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog

from build import ROOT, close
from riskworth_gui.exchange.differences import DifferencesDialog
from riskworth_gui.pages.catalogue import ENTRIES
from riskworth_gui.report.dialog import ReportDialog
from riskworth_gui.shell.manual import Manual
from riskworth_gui.widgets.fields import Choice
from riskworth_gui.widgets.theme import DARK, theme

DOCS = ROOT / "docs"


@pytest.fixture
def manual(user):
    user.press("F1")
    made = user.window.menus.manual
    QTest.qWaitForWindowActive(made, 500)
    return made


def inside(manual, words):
    """A cursor in the middle of those words."""
    cursor = manual.reader.document().find(words)
    cursor.setPosition(cursor.position() - len(words) // 2)
    return cursor


def click_on(user, manual, words):
    manual.reader.setTextCursor(inside(manual, words))
    user.click(manual.reader.viewport(), manual.reader.cursorRect().center())


def test_f1_opens_one_manual_that_leaves_the_window_usable(user, manual):
    assert manual.isVisible()
    assert not manual.isModal()
    titles = [item.text() for item in manual.items.values()]
    assert titles[0] == "RiskWorth manual"
    assert titles.index("Tutorial") < titles.index("Measures") < titles.index("Command line")
    assert set(manual.items) == {path.name for path in DOCS.glob("*.md")}
    user.press("Esc")
    assert not manual.isVisible()
    user.activate()
    user.press("F1")
    assert user.window.menus.manual is manual
    assert manual.isVisible()


def test_the_window_starts_without_loading_the_manual():
    code = "import sys, riskworth_gui.shell.window; sys.exit('riskworth_gui.shell.manual' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_links_reach_headings_and_back_returns_to_the_same_place(user, manual):
    assert not manual.back_button.isEnabled()
    click_on(user, manual, "Validation")
    assert manual.name == "validation.md"
    user.click(manual.contents.viewport(), manual.contents.visualItemRect(manual.items["window.md"]).center())
    bar = manual.reader.verticalScrollBar()
    bar.setValue(300)
    manual.reader.setTextCursor(inside(manual, "minimal cut sets"))
    place = bar.value()
    click_on(user, manual, "minimal cut sets")
    assert manual.name == "measures.md"
    assert 0 <= manual.reader.cursorRect(QTextCursor(manual.reader.headings["cut-sets"])).top() < manual.reader.height()
    user.press("Alt+Left")
    assert (manual.name, bar.value()) == ("window.md", place)
    assert manual.contents.currentItem() is manual.items["window.md"]


def test_only_web_links_leave_the_manual(manual, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", opened.append)
    manual.follow(QUrl("https://example.org/"))
    manual.follow(QUrl("../tasks.py"))
    assert opened == [QUrl("https://example.org/")]
    assert manual.name == "index.md"
    assert "tasks.py" in manual.note.text()


def test_search_keeps_the_pages_that_match_and_steps_through_them(user, manual):
    user.press("Ctrl+F")
    user.type("latin hypercube")
    listed = {name for name, item in manual.items.items() if not item.isHidden()}
    assert {"measures.md", "command-line.md"} <= listed
    assert "index.md" not in listed
    visited = set()
    for _ in range(20):
        assert manual.reader.textCursor().selectedText().lower() == "latin hypercube"
        visited.add(manual.name)
        user.press("Return")
    assert visited == listed
    user.type("zzz")
    user.press("Return")
    assert manual.note.text() == "No page holds that text."
    manual.search.clear()
    assert not any(item.isHidden() for item in manual.items.values())


@pytest.mark.parametrize("width", [900, 1300])
def test_pictures_fit_and_keep_their_shape(user, manual, width):
    manual.go("tutorial.md")
    manual.resize(width, 700)
    user.pause(0.1)
    assert len(manual.reader.pictures) == 5
    for run, image in manual.reader.pictures:
        shown = run.charFormat().toImageFormat()
        assert 0.9 < shown.width() / manual.reader.viewport().width() < 1
        assert shown.height() / shown.width() == close(image.height() / image.width(), rel=0.01)
    assert manual.reader.horizontalScrollBar().maximum() == 0


def test_links_follow_the_theme(manual):
    theme.apply("dark")
    assert inside(manual, "Validation").charFormat().foreground().color().name() == DARK.accent


def test_missing_pages_are_said_to_be_missing(user, tmp_path):
    assert "missing" in Manual(user.window, tmp_path).reader.toPlainText()


def test_the_reference_names_every_page():
    reference = (DOCS / "window.md").read_text(encoding="utf-8")
    cells = (cell for line in reference.splitlines() if line.startswith("| ") for cell in line.split("|")[1:3])
    named = {title for cell in cells for title in cell.strip().split(", ")}
    assert {*ENTRIES, *(tab.title for tabs in ENTRIES.values() for tab in tabs)} <= named


def test_the_tutorial_gives_what_it_says(user, boxes, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    from benchmarks.screenshots import follow_tutorial

    pictures, tutorial = [], (DOCS / "tutorial.md").read_text(encoding="utf-8")
    found = follow_tutorial(user, pictures.append)
    assert all(f"(images/{name}.png)" in tutorial for name in pictures)
    for key, words in (
        ("importance", "71.4%"),
        ("distribution", "3.87e-4"),
        ("distribution", "3.5e-3"),
        ("ranking", "3 distinct ranks"),
    ):
        assert words in found[key]
        assert words in tutorial
    assert "Most worth knowing there: Pump A," in found["decision_worth"]
    worth = user.window.page.worth.shown()
    assert (worth["name"][-1], worth["dw"][-1]) == ("Valve", 0)

    ranking = user.go("ranking")
    user.press("F5")
    measure = next(own for own in ranking.findChildren(Choice) if own.key == "birnbaum")
    measure.setFocus()
    user.press("Down")
    assert measure.key == "fv"
    assert dict(ranking.table.shown().only("name", "rank").rows()) == {"Pump A": 1, "Pump B": 1, "Valve": 3}

    book, report = tmp_path / "pumps.xlsx", tmp_path / "report.pdf"
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(report if book.exists() else book), ""))
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(book), ""))
    user.press("Ctrl+E")
    edited = openpyxl.load_workbook(book)
    rows = list(edited["Events"].rows)
    column = [cell.value for cell in rows[0]].index("Value")
    next(row for row in rows if row[0].value == "Pump A")[column].value = 0.005
    edited.save(book)
    user.press("Ctrl+U")
    dialog = user.window.findChild(DifferencesDialog)
    assert len(dialog.table.shown()) == 1
    user.click(dialog.apply)
    assert user.risk == close(6.499e-4)
    assert user.go("overview").questions["Is it acceptable?"].headline.text() == "Yes"

    user.activate()
    user.press("Ctrl+R")
    user.click(user.window.findChild(ReportDialog).go)
    assert report.read_bytes().startswith(b"%PDF")
    assert not boxes.seen
