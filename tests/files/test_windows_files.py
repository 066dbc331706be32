"""What Windows and network folders do differently. The rules are tested on every system, and the system's own
behaviour on Windows."""

import contextlib
import errno
import json
import os
import shutil
import string
from pathlib import Path

import pytest

import riskworth
from build import close, gate, held_as_by_excel, model, on_windows, two_of_three
from riskworth._cli import commands
from riskworth._cli.main import main
from riskworth._files import file_access, file_identity, model_paths, read_model, windows, write_model
from riskworth._model import ModelError, Parameter
from riskworth._runtime import Job

OLD, NEW = two_of_three(), model({"A": 0.5, "B": 0.5}, gate("TOP", "and", "A, B"))
TREE = """<opsa-mef>{}<define-fault-tree name="F"><define-gate name="T"><basic-event name="A"/></define-gate>
</define-fault-tree></opsa-mef>"""
DATA = """<opsa-mef><model-data><define-basic-event name="A"><float value="{}"/></define-basic-event></model-data>
</opsa-mef>"""


def refusal(capsys, *words):
    assert main([str(word) for word in words]) == 2
    return capsys.readouterr().err


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def failing(number, windows_number=None):
    def fail(*_, **__):
        error = OSError(number, os.strerror(number))
        error.winerror = windows_number
        raise error

    return fail


# A file that another program has open


@on_windows
@pytest.mark.parametrize("name", ["m.xlsx", "m.riskworth", "m.xml", "m/Events.csv", "m/Gates.csv"])
@pytest.mark.parametrize("lets_read", [True, False])
def test_saving_over_an_open_file_says_so_and_loses_nothing(tmp_path, name, lets_read):
    target = tmp_path / name.split("/")[0]
    write_model(OLD, target)
    before = contents(tmp_path)
    with held_as_by_excel(tmp_path / name, lets_read), pytest.raises(ModelError) as refused:
        write_model(NEW, target)
    assert str(refused.value).startswith(str(tmp_path / name))
    assert "such as Excel, has it open; close it there" in str(refused.value)
    assert contents(tmp_path) == before and not list(tmp_path.rglob(".*"))
    write_model(NEW, target)
    assert riskworth.importance(riskworth.load(target)).summary["risk"] == close(0.25)


@on_windows
def test_a_workbook_that_is_open_is_read_unless_it_is_locked(tmp_path):
    write_model(OLD, path := tmp_path / "m.xlsx")
    with held_as_by_excel(path):
        assert read_model([path], Job()) == OLD
    with held_as_by_excel(path, lets_read=False), pytest.raises(ModelError, match="such as Excel, has it open"):
        read_model([path], Job())


def test_an_open_workbook_is_refused_before_the_analysis(tmp_path, monkeypatch, capsys):
    write_model(OLD, path := tmp_path / "r.xlsx")
    monkeypatch.setattr(commands, "_solve", pytest.fail)
    with held_as_by_excel(path, monkeypatch=monkeypatch):
        assert "has it open" in refusal(capsys, "importance", "sample:bridge", "--out", path)


def test_a_result_is_shown_if_its_workbook_was_opened_meanwhile(tmp_path, monkeypatch, capsys):
    write_model(OLD, path := tmp_path / "r.xlsx")
    before, solve = contents(tmp_path), commands._solve
    with contextlib.ExitStack() as stack:
        excel = held_as_by_excel(path, monkeypatch=monkeypatch)
        monkeypatch.setattr(commands, "_solve", lambda *given: stack.enter_context(excel) or solve(*given))
        assert main(["importance", "sample:two-of-three", "--json", "--out", str(path)]) == 2
    out, err = capsys.readouterr()
    assert json.loads(out)["summary"]["risk"] == close(0.001088) and "has it open" in err
    assert contents(tmp_path) == before


def test_a_file_that_a_scanner_holds_for_a_moment_is_still_replaced(tmp_path, monkeypatch):
    write_model(OLD, tmp_path / "m")
    replace, refused = Path.replace, set()

    def after_a_refusal(source, target):
        if (source, target) not in refused:
            refused.add((source, target))
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", after_a_refusal)
    write_model(NEW, tmp_path / "m")
    assert read_model([tmp_path / "m"], Job()) == NEW and len(refused) > 4


# Names


@pytest.mark.parametrize(
    ("path", "words"),
    [
        ("NUL", "name NUL"),
        ("aux.xlsx", "name AUX"),
        ("C:\\plant\\Con.old.xml", "name CON"),
        ("\\\\server\\share\\com1 .json", "name COM1"),
        ("LPT².riskworth", "name LPT²"),
        ("results 12:30.xlsx", "no :"),
        ("C:\\a\\m.xlsx:hidden.json", "no :"),
        ("what if?\\m.xlsx", "no ?"),
        ('C:\\my folder"', 'no "'),
        ("a\tb.xlsx", "no control character"),
        ("m.xlsx.", "no dot or space"),
        ("C:\\plant\\csv ", "no dot or space"),
    ],
)
def test_names_that_windows_cannot_have(path, words):
    assert words in windows.name_fault(path)


@pytest.mark.parametrize(
    "path",
    [
        "..",
        "auxiliary.xlsx",
        "aux feed.xlsx",
        "COM10.xml",
        "m.con",
        "C:m.xlsx",
        "C:\\é\\..\\m",
        "\\\\?\\C:\\m",
        "//s/c$/m",
    ],
)
def test_names_that_it_can(path):
    assert windows.name_fault(path) is None


@on_windows
@pytest.mark.parametrize(
    "name", ["nul.xlsx", "AUX.riskworth", "con.xml", "prn", "at 12:30.xlsx", "a|b.xlsx", "m.", "m "]
)
def test_such_names_are_neither_written_nor_read(tmp_path, monkeypatch, capsys, name):
    monkeypatch.chdir(tmp_path)
    for words in (["convert", "sample:bridge", name], ["importance", name], ["import", name, "--out", "m.xlsx"]):
        assert refusal(capsys, *words).startswith(f"error: {name}: Windows ")
    assert not contents(tmp_path)


@on_windows
def test_a_file_that_has_a_device_name_already_is_opened_and_saved(tmp_path):
    write_model(OLD, tmp_path / "m.riskworth")
    os.rename(tmp_path / "m.riskworth", literal := f"\\\\?\\{tmp_path}\\aux.riskworth")
    assert read_model([tmp_path / "aux.riskworth"], Job()) == OLD
    write_model(NEW, tmp_path / "aux.riskworth")
    assert read_model([tmp_path / "aux.riskworth"], Job()) == NEW
    os.remove(literal)


@pytest.mark.parametrize("name", ["n" * 300 + ".xlsx", "n" * 300, "é" * 254 + ".xml", "a\0b.xlsx"], ids=range(4))
def test_a_name_that_no_system_takes_gets_a_message(tmp_path, capsys, name):
    path = tmp_path / name
    for words in (["convert", "sample:bridge", path], ["importance", path], ["import", path, "--out", "m.xlsx"]):
        assert "use another name" in refusal(capsys, *words)
    assert "use another name" in refusal(capsys, "convert", "sample:bridge", tmp_path / "m.xlsx", "--values", path)


@pytest.mark.skipif(os.name == "nt", reason="Windows counts characters, and others count bytes")
def test_a_name_of_too_many_bytes_gets_a_message(tmp_path, capsys):
    for words in (["convert", "sample:bridge"], ["importance"]):
        assert "its name is too long" in refusal(capsys, *words, tmp_path / ("語" * 100 + ".xlsx"))


@pytest.mark.parametrize(
    ("path", "literal"),
    [
        ("C:/a/../{}/m.xlsx", "\\\\?\\C:\\{}\\m.xlsx"),
        ("\\\\server\\share\\{}\\m.xlsx", "\\\\?\\UNC\\server\\share\\{}\\m.xlsx"),
        ("\\\\?\\C:\\{}\\a\\..\\m.xlsx", "\\\\?\\C:\\{}\\m.xlsx"),
        ("\\\\?\\Volume1\\{}\\m.xlsx", "\\\\?\\Volume1\\{}\\m.xlsx"),
    ],
)
def test_only_a_long_path_is_made_literal(path, literal):
    long = "f" * 200
    assert windows.usable(path.format(long)) == windows.usable(literal.format(long)) == literal.format(long)
    assert windows.usable(path.format("f")) == windows.plain(path.format("f"))


@pytest.mark.parametrize("name", ["m.riskworth", "m.xlsx", "m", "n" * 200 + ".xml"], ids=range(4))
def test_a_model_is_saved_and_opened_far_beyond_260_characters(tmp_path, capsys, name):
    folder = tmp_path.joinpath(*["Étude de sûreté " + "x" * 50] * 5)
    file_access.reachable(folder).mkdir(parents=True)
    for saved in (OLD, NEW):
        write_model(saved, folder / name)
    assert main(["importance", str(folder / name), "--out", str(folder / "r.json")]) == 0
    assert json.loads(file_access.read_bytes(folder / "r.json"))["summary"]["risk"] == close(0.25)
    assert refusal(capsys, "importance", folder / "absent.xml").startswith(f"error: {folder / 'absent.xml'}: there is")
    shutil.rmtree(file_access.reachable(folder.parents[1]))


def test_wildcards_are_expanded_where_no_shell_does_it(tmp_path, monkeypatch):
    for name in ("b [1].XML", "a.xml", "~$a.xml", "a.xml.bak"):
        (tmp_path / name).touch()
    monkeypatch.setattr(windows, "IS_WINDOWS", True)
    assert model_paths([str(tmp_path / "*.xml")]) == [tmp_path / "a.xml", tmp_path / "b [1].XML"]
    assert model_paths([str(tmp_path / "? [1].xml")]) == [tmp_path / "b [1].XML"]
    with pytest.raises(ModelError, match=r"\*\.csv: there is no such file"):
        model_paths([str(tmp_path / "*.csv")])


# Case


def tells_case_apart(folder):
    (folder / "probe").touch()
    return not (folder / "PROBE").exists()


def test_an_include_may_be_spelt_in_another_case(tmp_path):
    (tmp_path / "Data").mkdir()
    (tmp_path / "Data/values.xml").write_text(DATA.format(0.25))
    (tmp_path / "m.xml").write_text(TREE.format('<include file="DATA\\Values.XML"/><include file="Data/values.xml"/>'))
    assert riskworth.importance(riskworth.load(tmp_path / "m.xml")).summary["risk"] == 0.25


def test_an_include_that_is_spelt_exactly_lists_no_folder(tmp_path, monkeypatch):
    (tmp_path / "data.xml").touch()
    monkeypatch.setattr(os, "listdir", pytest.fail)
    assert file_identity.in_any_case(tmp_path, ["data.xml"]) == tmp_path / "data.xml"


def test_of_two_files_that_differ_only_by_case_neither_is_guessed(tmp_path):
    if not tells_case_apart(tmp_path):
        pytest.skip("this disk cannot hold both")
    (tmp_path / "data.xml").write_text(DATA.format(0.25))
    (tmp_path / "Data.xml").write_text(DATA.format(0.5))
    (tmp_path / "m.xml").write_text(TREE.format('<include file="data.xml"/>'))
    assert riskworth.importance(riskworth.load(tmp_path / "m.xml")).summary["risk"] == 0.25
    (tmp_path / "m.xml").write_text(TREE.format('<include file="DATA.XML"/>'))
    with pytest.raises(ModelError, match=r"may be Data\.xml or data\.xml"):
        riskworth.load(tmp_path / "m.xml")


def test_a_csv_folder_in_another_case_is_replaced_whole(tmp_path):
    write_model(OLD, tmp_path)
    for path in list(tmp_path.iterdir()):
        path.rename(path.with_name(path.name.upper()))
    assert read_model([tmp_path], Job()) == OLD
    write_model(NEW, tmp_path)
    assert sorted(os.listdir(tmp_path)) == ["Events.csv", "Gates.csv", "Model.csv"]
    assert read_model([tmp_path], Job()) == NEW


@on_windows
def test_the_model_is_not_overwritten_under_another_case(tmp_path, capsys):
    write_model(OLD, tmp_path / "plant.xml")
    assert "this is the model being read" in refusal(capsys, "convert", tmp_path / "plant.xml", tmp_path / "PLANT.XML")
    assert len(read_model([tmp_path / "plant.xml", tmp_path / "Plant.xml"], Job()).events) == 3


@pytest.mark.parametrize("name", ["m.riskworth", "m.xlsx", "m.xml", "m"])
def test_events_that_differ_only_by_case_stay_two(tmp_path, name):
    write_model(model({"pump": 0.1, "PUMP": 0.2}, gate("TOP", "and", "pump, PUMP")), tmp_path / name)
    assert riskworth.importance(riskworth.load(tmp_path / name)).summary["risk"] == close(0.02)


# Network folders


@pytest.mark.parametrize("fault", [(errno.EHOSTDOWN,), (errno.ESTALE,), (errno.EINVAL, 64), (errno.EINVAL, 1326)])
@pytest.mark.parametrize("step", ["stat", "open"])
def test_a_network_that_has_gone_gets_a_message(tmp_path, monkeypatch, fault, step):
    write_model(OLD, path := tmp_path / "m.riskworth")
    with monkeypatch.context() as patch:
        patch.setattr(Path, step, failing(*fault[: 1 if step == "open" else 2]))  # `open` gives no number of Windows'
        patch.setattr(windows, "refusal", lambda _: fault[1] if fault[1:] else 0)
        for action in (lambda: riskworth.load(path), lambda: write_model(NEW, path)):
            with pytest.raises(ModelError, match=r"m\.riskworth: .*its network folder cannot be reached"):
                action()
    assert read_model([path], Job()) == OLD and os.listdir(tmp_path) == ["m.riskworth"]


@pytest.mark.parametrize(
    ("fault", "kept"),
    [((errno.EINVAL,), NEW), ((errno.EINVAL, 50), NEW), ((errno.EINVAL, 64), OLD), ((errno.EIO,), OLD)],
    ids=range(4),
)
def test_a_share_need_have_no_modes_and_no_flush_but_must_not_fail_at_it(tmp_path, monkeypatch, fault, kept):
    write_model(OLD, path := tmp_path / "m.riskworth")
    monkeypatch.setattr(os, "chmod", failing(errno.EPERM))
    monkeypatch.setattr(windows, "flush_to_disk", failing(*fault))
    with pytest.raises(ModelError) if kept is OLD else contextlib.nullcontext():
        write_model(NEW, path)
    assert read_model([path], Job()) == kept


def test_a_folder_that_takes_no_file_is_refused_before_the_analysis(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(commands, "_solve", pytest.fail)
    (tmp_path / "d.json").mkdir()
    assert "this is a folder" in refusal(capsys, "importance", "sample:bridge", "--out", tmp_path / "d.json")
    monkeypatch.setattr(os, "open", failing(errno.EACCES))
    said = refusal(capsys, "importance", "sample:bridge", "--out", tmp_path / "r.json")
    assert "r.json: it could not be written: permission denied; check that you may write there" in said


def test_a_workbook_that_cannot_be_read_is_not_called_the_users_own(tmp_path, monkeypatch, capsys):
    write_model(OLD, tmp_path / "m.xlsx")
    monkeypatch.setattr("zipfile.ZipFile", failing(errno.EACCES))
    assert "m.xlsx: it cannot be read" in refusal(capsys, "convert", "sample:bridge", tmp_path / "m.xlsx")


def test_a_read_only_sheet_that_a_save_would_remove_is_named(tmp_path):
    write_model(two_of_three(parameters=[Parameter(name="x", value=1.0)]), tmp_path)
    (tmp_path / "Parameters.csv").chmod(0o444)
    before = contents(tmp_path)
    with pytest.raises(ModelError, match=r"Parameters\.csv: it is read-only"):
        write_model(NEW, tmp_path)
    assert contents(tmp_path) == before


def test_import_takes_neither_a_folder_nor_a_sample(tmp_path, capsys):
    assert "name the files in it" in refusal(capsys, "import", tmp_path, "--out", tmp_path / "m.xlsx")
    assert refusal(capsys, "import", "sample:bridge", "--out", tmp_path / "m.xlsx").startswith("error: sample:bridge: ")


def test_a_drive_that_numbers_no_file_still_tells_them_apart(tmp_path, monkeypatch):
    for name in "ab":
        (tmp_path / name).touch()
    stat = Path.stat
    monkeypatch.setattr(Path, "stat", lambda path, **how: os.stat_result((stat(path)[0], 0, *stat(path)[2:])))
    assert not file_identity.is_same_file(tmp_path / "a", tmp_path / "b")
    assert file_identity.is_same_file(tmp_path / "a", tmp_path / "a")


@on_windows
def test_a_drive_that_is_not_connected_is_named(capsys):
    drive = next(f"{letter}:" for letter in string.ascii_uppercase[10:] if not os.path.exists(f"{letter}:\\"))
    for words in (["convert", "sample:bridge"], ["importance"]):
        assert f"there is no drive {drive}; connect it" in refusal(capsys, *words, f"{drive}\\plant\\m.xlsx")
