import errno
import os
import random
import subprocess
import sys
from pathlib import Path

import pytest

import riskworth
from build import random_model, two_of_three
from riskworth._files import read_model, windows, write_model
from riskworth._model import BLOCK_TYPES, GATE_TYPES, Ref, edits, post_order, tree_edits, validate
from riskworth._model.editing import branches
from riskworth._runtime import Job
from riskworth_gui import start
from riskworth_gui.document.document import Document
from riskworth_gui.editors.outline import outline
from riskworth_gui.pages.catalogue import MODULES


def random_edit(rng, data):
    roots = [*data.gate, *data.block]
    slots = [item.slot for item in outline(data, rng.choice(roots), (), True)] if roots else []
    if not slots:
        return lambda m: tree_edits.new_node(m, "or")[0]
    slot, other, kind = rng.choice(slots), rng.choice(slots), rng.choice([*GATE_TYPES, *BLOCK_TYPES, "rate"])

    def add(m):
        m, name = tree_edits.new_node(m, kind)
        return tree_edits.beside(m, slot, rng.choice(["series", "parallel"]), Ref(name))

    def paste(m):
        m, refs = branches.paste_branch(m, branches.copy_branch(m, [Ref(slot.name)]))
        return tree_edits.attach(m, other.parent, refs)

    return rng.choice(
        [
            add,
            add,
            paste,
            lambda m: tree_edits.delete(m, [slot]),
            lambda m: tree_edits.move(m, [slot], other.name),
            lambda m: tree_edits.attach(m, other.name, [Ref(slot.name)]),
            lambda m: tree_edits.negate(m, [slot]),
            lambda m: tree_edits.retype(m, slot.name, kind),
            lambda m: tree_edits.wrap(m, [slot], "k-out-of-n")[0],
            lambda m: tree_edits.turn_link(m, slot),
            lambda m: edits.set_fields(
                m, slot.name, name=rng.choice(["not a, b", '"q"', "泵", "1E5"]) + str(rng.randrange(9))
            ),
            lambda m: edits.set_fields(m, slot.name, description="<b>x</b>\n=1"),
        ]
    )


@pytest.mark.parametrize("seed", range(40))
def test_random_edits_undo_redo_and_reload(qapp, tmp_path, seed):
    rng, document = random.Random(seed), Document()
    document.open(random_model(seed))
    history = [document.model]
    for _ in range(40):
        if rng.random() < 0.2 and document.stack.canUndo():
            document.stack.undo()
            history.pop()
        else:
            document.edit("Edit", random_edit(rng, document.model))
            history += [document.model] * (document.stack.index() == len(history))
        data, cycles = document.model, []
        assert data == history[-1]
        post_order(data.inputs, data.children, cycles)
        assert not cycles
        assert not [
            p for p in validate(data) if any(w in p.message for w in ("not defined", "defined twice", "not a network"))
        ]
    write_model(document.model, tmp_path / "m.riskworth")
    assert read_model([tmp_path / "m.riskworth"], Job()) == history[-1]
    document.stack.setIndex(0)
    assert document.model == history[0]
    document.stack.setIndex(len(history) - 1)
    assert document.model == history[-1]


def test_renaming_updates_every_reference():
    cooling = riskworth.sample("cooling-system")._data
    index = list(cooling.parameter).index("mov")
    renamed = edits.set_cells(
        edits.set_fields(cooling, "MOV-A", name="V 1"), "parameters", {(index, "name"): "valve data"}
    )
    assert validate(renamed) == []
    assert (
        riskworth.importance(riskworth.Model(renamed)).summary["risk"]
        == riskworth.importance(riskworth.Model(cooling)).summary["risk"]
    )
    assert renamed.scenario["Better valves"][0].target == "valve data"


def edit(user):
    user.document.edit("Edit", lambda data: edits.set_fields(data, "A", value=0.5))
    user.settle()


def test_closing_asks_about_unsaved_work(user, boxes):
    user.document.open(two_of_three())
    edit(user)
    assert not user.window.close()
    assert user.document.model.event["A"].value == 0.5
    boxes.answers.append("Don't save")
    assert user.window.close()


@pytest.mark.parametrize("fault", ["disk full", "locked", "read-only"])
def test_a_failed_save_leaves_the_old_file_and_the_open_model(user, boxes, tmp_path, monkeypatch, fault):
    path = tmp_path / "m.riskworth"
    write_model(two_of_three(), path)
    old = path.read_bytes()
    user.open(path)
    edit(user)

    def fail(*_):
        code = errno.ENOSPC if fault == "disk full" else errno.EACCES
        raise OSError(code, os.strerror(code))

    if fault == "read-only":
        path.chmod(0o444)
    else:
        monkeypatch.setattr(*((windows, "flush_to_disk") if fault == "disk full" else (Path, "replace")), fail)
    assert not user.window.files.save()
    assert "m.riskworth" in boxes.seen[0]
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (old, [path])
    assert user.window.isWindowModified()
    assert user.document.model.event["A"].value == 0.5


EDIT_AND_WAIT = """
from PySide6.QtWidgets import QApplication
app = QApplication([])
from riskworth_gui.self_test.driver import Driver
from riskworth_gui.shell.window import Window
user = Driver(Window())
user.open("two-of-three")
user.document.select(["A"])
user.fill(user.window.inspector.form.fields["value"], "0.25")
user.wait(user.window.recovery.copy.exists)
print("kept", flush=True)
user.pause(100)
"""


def test_a_killed_program_offers_its_work_on_the_next_start(user, boxes):
    with subprocess.Popen([sys.executable, "-c", EDIT_AND_WAIT], stdout=subprocess.PIPE, text=True) as other:
        try:
            assert other.stdout.readline() == "kept\n"
            assert not user.window.recovery.offer()  # it is still alive
            assert not boxes.seen
        finally:
            other.kill()
    boxes.answers.append("Recover")
    assert user.window.recovery.offer()
    user.settle()
    assert user.document.model.event["A"].value == 0.25
    assert user.window.isWindowModified()
    user.document.stack.setClean()
    assert not list(user.window.recovery.copy.parent.glob("*.riskworth"))


def test_an_unexpected_error_shows_a_message_and_keeps_the_work(user, boxes, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    start.report_errors(user.window)
    user.document.open(two_of_three())
    edit(user)
    user.window.context.jobs.start("x", "Failing", lambda job: 1 / 0)
    user.wait(lambda: boxes.seen)
    assert "unexpected error" in boxes.seen[0]
    assert user.document.model.event["A"].value == 0.5


def test_the_self_test_draws_every_page(tmp_path):
    run = subprocess.run(
        [sys.executable, "-m", "riskworth_gui", "--self-test", tmp_path],
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    assert run.returncode == 0, run.stdout + run.stderr
    assert all((tmp_path / f"lunar-mission-{key}.png").stat().st_size > 20_000 for key in MODULES)
