import openpyxl
from PySide6.QtWidgets import QFileDialog

from build import close, gate, model, two_of_three
from riskworth_gui.exchange.differences import DifferencesDialog
from riskworth_gui.exchange.wizard import Wizard


def answer_dialogs_with(monkeypatch, path):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))


def test_export_edit_in_excel_and_come_back(user, boxes, tmp_path, monkeypatch):
    path = tmp_path / "m.xlsx"
    answer_dialogs_with(monkeypatch, path)
    user.document.open(two_of_three())
    user.go("cut_sets")
    user.press("Ctrl+E")
    book = openpyxl.load_workbook(path)
    assert {"Result - Importance", "Result - Cut sets"} <= set(book.sheetnames)
    book["Events"]["C2"] = 0.5
    book["Events"].append(["D", None, 0.1])
    book.save(path)
    user.press("Ctrl+U")
    dialog = user.window.findChild(DifferencesDialog)
    assert list(dialog.table.shown().rows()) == [
        ("Events", "A", "Value", "0.01", "0.5"),
        ("Events", "D", "row added", "", ""),
    ]
    assert user.document.model == two_of_three()
    user.click(dialog.apply)
    assert user.risk == close(0.025)
    user.activate()
    user.press("Ctrl+Z")
    assert user.document.model == two_of_three()
    edited = path.read_bytes()
    user.press("Ctrl+E")
    assert "Replace your own m.xlsx?" in boxes.seen[0]
    assert path.read_bytes() == edited


def test_the_wizard_is_offered_previews_and_remembers(user, boxes, tmp_path):
    path = tmp_path / "tree.csv"
    path.write_text("Nr;Art;Eingaenge;Wert\nTOP;and;B1 B2;\nB1;;;0,1\nB2;;;0,2\n")
    boxes.answers.append("Import…")
    user.open(path)
    wizard = user.window.findChild(Wizard)
    wizard.header.setFocus()
    wizard.header.setValue(1)
    for choice, title in zip(wizard.choices, ("Name", "Type", "Inputs", "Value"), strict=True):
        choice.setFocus()
        user.wait(choice.hasFocus)
        user.press("Home")
        user.type(title)
    user.settle()
    assert wizard.status.text() == "This gives 2 events and 1 gate."
    user.click(wizard.go)
    assert user.risk == close(0.02)
    user.window.files.exchange.import_files([path])
    user.settle()
    again = user.window.findChild(Wizard)
    assert (again.header.value(), [choice.key for choice in again.choices]) == (1, ["name", "type", "inputs", "value"])
    assert "last time" in again.origin.text()
    again.reject()


def test_the_wizard_asks_shows_the_numbers_and_is_green_only_when_nothing_is_guessed(user, tmp_path):
    path = tmp_path / "tree.csv"
    path.write_text("Name,Type,Parent,Value,Vendor\nT,OR,,,\nA,3,T,1e-5,Acme\n")
    user.window.files.exchange.import_files([path])
    user.settle()
    wizard = user.window.findChild(Wizard)
    assert (wizard.go.isEnabled(), wizard.status.property("role")) == (False, "error")
    choice = wizard.questions.choices["type 3"]
    choice.setFocus()
    user.wait(choice.hasFocus)
    user.press("Down", "Down")
    user.settle()
    assert (choice.key, wizard.go.isEnabled(), wizard.status.property("role")) == ("rate", True, "")
    assert "No mission time" in wizard.notes.toPlainText()
    user.fill(wizard.mission, "2 days")
    assert (wizard.status.property("role"), wizard.notes.toPlainText()) == ("good", "Left out: 'Vendor'.")
    assert wizard.events.shown()["p"].tolist() == close([4.79885e-4], 1e-5)
    assert "is 4.8e-4" in wizard.finding.text()
    user.click(wizard.go)
    assert (user.document.model.settings.mission_time, user.risk) == ("2 days", close(4.79885e-4, 1e-5))


def test_units_are_typed_and_shown_as_typed(user):
    events = {"I": {"type": "frequency", "value": 1.0}, "A": 0.1}
    user.document.open(model(events, gate("TOP", "and", "I, A")))
    for name, text in (("I", "2 per month"), ("A", "50 FIT")):
        user.document.select([name])
        user.settle()
        user.fill(user.window.inspector.form.fields["value"], text)
        assert user.window.inspector.form.fields["value"].text() == text
    user.fill(user.window.menus.acceptable, "0.012/yr")
    summary = user.window.context.analyses.current().summary
    assert (summary["risk"], summary["p0"], summary["unit"]) == (close(2 * 4.37904e-4, 1e-5), close(1e-3), "per month")
    assert user.window.menus.acceptable.text() == "0.012/yr"


def test_logic_alone_shows_its_structure_and_cut_sets(user):
    user.document.open(model({"A": None, "B": None}, gate("TOP", "and", "A, B")))
    page = user.go("importance")
    assert "Structural" in page.message.text()
    page.settings["structural"].setFocus()
    user.wait(page.settings["structural"].hasFocus)
    user.press("Space")
    user.settle()
    assert page.outcome.tables["importance"]["birnbaum"].tolist() == [0.5, 0.5]
    assert user.go("cut_sets").table.shown()["name"].tolist() == ["A & B"]


def test_logic_alone_has_a_report_and_a_workbook_with_results(user, tmp_path, monkeypatch):
    user.document.open(model({"A": None, "B": None}, gate("TOP", "and", "A, B")))
    user.window.files.exchange.report(tmp_path / "r.html")
    user.settle()
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("Structural importance", "A &amp; B", "have no value"))
    monkeypatch.setattr("riskworth_gui.exchange.commands.choose_target", lambda *_: tmp_path / "m.xlsx")
    user.window.files.exchange.export_workbook()
    user.settle()
    assert "Result - Cut sets" in openpyxl.load_workbook(tmp_path / "m.xlsx").sheetnames
