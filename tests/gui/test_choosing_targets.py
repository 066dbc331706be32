"""Choosing where the window writes, when that cannot be done as asked."""

import contextlib
from pathlib import Path

import pytest
from PySide6.QtWidgets import QFileDialog

from build import held_as_by_excel, two_of_three
from riskworth._files import read_model, write_model
from riskworth._runtime import Job
from riskworth_gui.widgets import targets


@pytest.fixture
def typed(monkeypatch):
    """The names that the user will type into the file dialog."""
    names = []
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(names.pop(0)), ""))
    return names


@pytest.fixture
def workbook(tmp_path):
    write_model(two_of_three(), tmp_path / "m.xlsx")
    return tmp_path / "m.xlsx"


def test_an_export_waits_for_the_workbook_to_be_closed(user, boxes, typed, workbook, monkeypatch):
    user.open("bridge")
    typed.append(workbook)
    boxes.answers += ["Try again", "Try again"]
    with contextlib.ExitStack() as excel:
        excel.enter_context(held_as_by_excel(workbook, monkeypatch=monkeypatch))
        boxes.timer.timeout.connect(lambda: excel.close() if len(boxes.seen) == 2 else None)
        user.window.files.exchange.export_workbook()
    user.settle()
    assert len(boxes.seen) == 2 and "m.xlsx: another program, such as Excel, has it open" in boxes.seen[0]
    assert read_model([workbook], Job()) == user.document.model


@pytest.mark.parametrize("answer", ["Choose another name…", "Cancel"])
def test_an_open_workbook_is_left_as_it_is(user, boxes, typed, workbook, monkeypatch, answer):
    user.open("bridge")
    before, other = workbook.read_bytes(), workbook.with_name("other.xlsx")
    typed += [workbook, other]
    boxes.answers.append(answer)
    with held_as_by_excel(workbook, monkeypatch=monkeypatch):
        user.window.files.exchange.export_workbook()
        user.settle()
    assert (workbook.read_bytes(), other.exists(), len(boxes.seen)) == (before, answer != "Cancel", 1)


def test_a_name_that_is_too_long_gets_a_message(user, boxes, typed, tmp_path):
    user.open("bridge")
    typed.append(tmp_path / ("n" * 250))
    assert not user.window.files.save_as()
    assert "at most 255 characters" in boxes.seen[0]


@pytest.mark.parametrize(
    ("title", "offered"), [("AUX", "AUX model"), ("com1 ", "com1 model"), ("Aux feed: A/B?", "Aux feed- A-B-")]
)
def test_the_name_that_is_offered_is_one_that_windows_takes(monkeypatch, title, offered):
    starts = []
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda _, __, start, ___: starts.append(start) or ("", ""))
    assert targets.choose_target(None, "Save", title, {".xlsx": "Workbook"}) is None
    assert Path(starts[0]).name == f"{offered}.xlsx"


def test_the_command_line_opens_samples_and_names_what_it_cannot(user, boxes):
    user.window.files.open_named(["sample:absent"])
    user.window.files.open_named(["sample:bridge"])
    user.settle()
    assert "there is no sample 'absent'" in boxes.seen[0] and user.document.model.blocks
