"""The report from the window's dialog, and from the command line."""

import os
import subprocess
import sys
import threading

import pytest
from PySide6.QtCore import Qt

from build import gate, model
from riskworth._files import fingerprint, write_model
from riskworth_gui.app import main
from riskworth_gui.report import writing
from riskworth_gui.report.dialog import ReportDialog


def test_the_dialog_keeps_the_fields_with_the_model_and_writes_what_was_picked(user, boxes, tmp_path, monkeypatch):
    path, threads, compose = tmp_path / "r.html", [], writing.compose
    monkeypatch.setattr("riskworth_gui.exchange.commands.choose_target", lambda *_: path)
    monkeypatch.setattr(writing, "compose", lambda *args: threads.append(threading.current_thread()) or compose(*args))
    user.open("belief-network")
    user.go("cut_sets")
    before, cuts = fingerprint(user.document.model), user.analyses.current("cutsets")
    first, second = user.document.model.scenario
    user.activate()
    user.press("Ctrl+R")
    dialog = user.window.findChild(ReportDialog)
    assert not dialog.sections["design"].isEnabled()
    assert "no design options" in dialog.sections["design"].text()
    dialog.edits["document_number"].setText(" RA-<7> ")
    dialog.edits["checked_by"].setText("The checker")
    dialog.sections["data"].setChecked(False)
    dialog.scenarios.item(0).setCheckState(Qt.CheckState.Unchecked)
    user.click(dialog.go)
    page, settings = path.read_text(encoding="utf-8"), user.document.model.settings
    assert (settings.document_number, settings.checked_by) == ("RA-<7>", "The checker")
    assert all(text in page for text in ("<dd>RA-&lt;7&gt;</dd>", "<td>The checker</td>", before, f"{second}</h3>"))
    assert not any(text in page for text in ("The data</h2>", f"{first}</h3>"))
    assert user.analyses.current("cutsets") is cuts is not None
    assert threads and threading.main_thread() not in threads and not boxes.seen

    user.activate()
    user.press("Ctrl+R")
    again = user.window.findChild(ReportDialog)
    assert (again.edits["checked_by"].text(), again.choices().scenarios) == ("The checker", (second,))
    again.reject()
    user.document.stack.undo()
    assert user.document.model.settings.checked_by == ""


def test_a_model_with_errors_gets_a_message_and_no_dialog(user, boxes):
    user.document.open(model({"A": 0.1}, gate("TOP", "or", "A, MISSING")))
    user.window.files.exchange.browse_report()
    user.wait(lambda: boxes.seen)
    assert "No report can be made yet" in boxes.seen[0]
    assert "MISSING" in boxes.seen[0]
    assert not user.window.findChild(ReportDialog)


def test_the_command_needs_no_display(tmp_path):
    bare = {
        key: text for key, text in os.environ.items() if key not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    }
    command = [sys.executable, "-m", "riskworth_gui", "--report", str(tmp_path / "r.pdf"), "sample:bridge"]
    done = subprocess.run(
        [*command, "--sections", "model,design"], env=bare, capture_output=True, encoding="utf-8", check=False
    )
    assert (done.returncode, done.stdout) == (0, f"Wrote {tmp_path / 'r.pdf'}\n")
    assert "is left out: the model has no design options" in done.stderr
    assert (tmp_path / "r.pdf").read_bytes().count(b"/Type /Page\n") >= 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--report r.pdf", "needs a model"),
        ("--whole sample:bridge", "need --report"),
        ("--report r.docx sample:bridge", "use .pdf or .html"),
        ("--report nowhere/r.pdf sample:bridge", "its folder does not exist"),
        ("--report r.pdf absent.riskworth", "absent.riskworth"),
        ("--report r.pdf sample:absent", "there is no sample 'absent'"),
        ("--report r.pdf broken.riskworth", "MISSING"),
        ("--report r.pdf sample:bridge --sections colours", "there is no section 'colours'; choose from model, data"),
        ("--report r.pdf sample:safety-loop --scenario Rust", "there is no scenario 'Rust'; choose from Test the"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(qapp, tmp_path, monkeypatch, capsys, arguments, message):
    monkeypatch.chdir(tmp_path)
    write_model(model({"A": 0.1}, gate("TOP", "or", "A, MISSING")), tmp_path / "broken.riskworth")
    with pytest.raises(SystemExit) as leaving:
        main(arguments.split())
    assert leaving.value.code == 2
    assert message in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["broken.riskworth"]
