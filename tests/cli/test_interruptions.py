"""Ctrl+C, closed pipes, and saves that are cut short."""

import csv
import os
import subprocess
import sys
from dataclasses import replace

import pytest

import riskworth
from build import gate, model, two_of_three
from riskworth._files import read_model, write_model
from riskworth._files.workbook import csv_folder
from riskworth._model import ModelError, Parameter
from riskworth._runtime import Job

OLD = two_of_three(parameters=[Parameter(name="x", value=1.0)])
NEW = model({"A": 0.5, "B": 0.5, "C": 0.5}, gate("TOP", "and", "A, B, C"), settings={"name": "New"})


def python(code, *arguments, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, encoding="utf-8", check=False, **streams)


@pytest.mark.parametrize("program", ["riskworth._cli.main", "riskworth_gui.app"])
@pytest.mark.parametrize("module", ["argparse", "numpy", "numpy._core._multiarray_umath"])
def test_ctrl_c_during_start_up_prints_no_traceback(program, module):
    code = f"""
import signal, sys
def hook(event, about):
    if event == "import" and about[0] == {module!r}:
        signal.raise_signal(signal.SIGINT)
sys.addaudithook(hook)
from {program} import main
sys.exit(main())"""
    run = python(code, *["importance"] * ("cli" in program), "sample:bridge", timeout=100)
    assert (run.returncode, run.stderr.splitlines()[-1], "Traceback" in run.stderr) == (130, "Interrupted.", False)


def test_ctrl_c_is_heard_while_other_threads_work():
    """They would never finish. The signal comes on another thread, as it always does on Windows."""
    code = """
import os, signal, threading, time
from riskworth._runtime import in_parallel, leave_on_interrupt
os.environ["RISKWORTH_THREADS"] = "2"
leave_on_interrupt()
def work(item):
    if item:
        time.sleep(0.3)
        signal.raise_signal(signal.SIGINT)
    threading.Event().wait()
in_parallel(work, [0, 1])"""
    run = python(code, timeout=60)
    assert (run.returncode, run.stderr) == (130, "Interrupted.\n")


@pytest.mark.parametrize("closed", ["stdout", "stderr"])
@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("--help", 0),
        ("importance sample:bridge --json", 0),
        ("check nowhere.xlsx --json", 2),
        ("importance", 2),
        ("convert sample:bridge {}/m.xml", 0),
    ],
)
def test_a_closed_pipe_changes_nothing(tmp_path, closed, arguments, status):
    reader, writer = os.pipe()
    os.close(reader)
    code = "import sys; from riskworth._cli.main import main; sys.exit(main())"
    run = python(code, *arguments.format(tmp_path).split(), **{closed: writer})
    os.close(writer)
    assert (run.returncode, "Error" in (run.stderr or "")) == (status, False)


@pytest.mark.parametrize("sign", ["kill", "SIGINT", *["SIGBREAK"] * (os.name == "nt")])
def test_a_save_that_is_killed_at_any_step_leaves_the_old_model_or_the_new(tmp_path, sign):
    code = """
import itertools, os, signal, sys
from riskworth._cli.main import main
steps, last, sign = itertools.count(-1), int(sys.argv.pop()), sys.argv.pop()  # -1 is the trial before the save
def hook(event, about):
    if event in ("os.rename", "os.remove", "os.rmdir") and os.path.lexists(about[0]) and next(steps) == last:
        os._exit(9) if sign == "kill" else signal.raise_signal(getattr(signal, sign))
sys.addaudithook(hook)
sys.exit(main())"""
    write_model(NEW, tmp_path / "new.riskworth")
    read = []
    for step in range(0, 40, 1 if sign == "kill" else 5):
        write_model(OLD, tmp_path / "m")
        assert sorted(file.name for file in (tmp_path / "m").iterdir()) == [
            "Events.csv", "Gates.csv", "Model.csv", "Parameters.csv"
        ]  # fmt: skip
        status = python(code, "convert", tmp_path / "new.riskworth", tmp_path / "m", sign, step).returncode
        read.append(read_model([tmp_path / "m"], Job()))
        if not status:
            break
        assert status == (9 if sign == "kill" else 130)
    assert set(read) == ({OLD, NEW} if sign == "kill" else {NEW})
    assert any("interrupted" in note.message for each in read for note in each.origin.notes) == (sign == "kill")


def test_a_save_that_fails_half_way_puts_the_old_files_back(tmp_path, monkeypatch):
    write_model(OLD, tmp_path)
    before, write = {file.name: file.read_bytes() for file in tmp_path.iterdir()}, csv_folder.write_bytes

    def held_open(path, content):
        if path == tmp_path / "Gates.csv":
            raise ModelError("Gates.csv is open in another program")
        write(path, content)

    monkeypatch.setattr(csv_folder, "write_bytes", held_open)
    with pytest.raises(ModelError, match="open in another program"):
        write_model(NEW, tmp_path)
    assert {file.name: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_the_files_of_an_unfinished_save_are_not_read_one_by_one(tmp_path):
    write_model(OLD, tmp_path)
    (tmp_path / csv_folder.BEFORE_SAVE).mkdir()
    for paths in ([tmp_path], [tmp_path / "Events.csv", tmp_path / "Gates.csv"]):
        with pytest.raises(ModelError, match="interrupted"):
            riskworth.load(*paths)


def test_a_folder_with_a_sheet_of_another_name_is_not_mixed_into(tmp_path):
    (tmp_path / "Basic events.csv").write_text("Name,Value\nZ,0.1\n")
    with pytest.raises(ModelError, match=r"Basic events\.csv"):
        write_model(NEW, tmp_path)


@pytest.mark.parametrize("text", [" =1+1", "\t@x", "\r\n+1", "\u00a0-1", "\u200b=1", "＝1", "' =1", "\tplain", "=1"])
def test_no_text_is_written_as_a_formula(tmp_path, text):
    data = replace(NEW, events=(replace(NEW.events[0], description=text), *NEW.events[1:]))
    write_model(data, tmp_path)
    with (tmp_path / "Events.csv").open(encoding="utf-8-sig", newline="") as file:
        assert next(csv.DictReader(file))["Description"] == "'" + text
    assert read_model([tmp_path], Job()) == data
