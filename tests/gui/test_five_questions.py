"""The window as a newcomer meets it: the navigator, the Overview, the words for equipment, and the inspector."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from build import gate, model
from riskworth._analysis import QUESTIONS
from riskworth_gui.pages.catalogue import ENTRIES, MODULES, SECTIONS
from riskworth_gui.pages.result_page import ResultPage

COMMON_CAUSE = "Pumps A, B and C fail to start, common cause"


def headlines(user):
    page = user.go("overview")
    user.wait(lambda: "Working…" not in [card.headline.text() for card in page.questions.values()])
    return [card.headline.text() for card in page.questions.values()]


def test_the_results_stand_under_the_five_questions():
    assert list(SECTIONS)[2:] == list(QUESTIONS) and len(ENTRIES) <= 11


def test_the_overview_answers_all_five_and_each_link_leads_on(user):
    user.open("cooling-system")
    answers = headlines(user)
    chance = 100 - 100 * user.analyses.current("uncertainty").summary["p_exceeds"]
    assert answers[:3] == ["No", COMMON_CAUSE, f"{chance:.0f}% likely to be acceptable"]
    assert answers[3:] == ["1 scenario would reverse the decision", "Line-up checks: Second person"]
    for question, key in zip(QUESTIONS, ("timeline", "importance", "distribution", "scenarios", "design"), strict=True):
        user.click(user.go("overview").questions[question].link)
        assert user.window.navigator.key == key and user.window.page.outcome


def test_the_overview_shows_no_answer_of_an_earlier_model(user):
    user.open("six-components")
    assert headlines(user)[2].startswith("The 90% range")
    user.fill(user.window.menus.acceptable, "1")
    assert headlines(user)[:3:2] == ["Yes", "Acceptable in all of 10,000 samples"]


def test_the_overview_leaves_a_large_model_to_be_sampled_on_request(user, monkeypatch):
    monkeypatch.setattr("riskworth_gui.pages.overview.MOST_ROWS", 3)
    user.open("six-components")
    user.pause(0.4)
    assert headlines(user)[2] == "Not sampled yet" and user.analyses.state("uncertainty").tried is None


def test_a_page_that_does_not_apply_says_why_in_a_line_and_has_a_button_that_leads_on(user):
    user.open("two-of-three")
    idle = [key for key in MODULES if isinstance(page := user.go(key), ResultPage) and page.obstacle()]
    assert {"timeline", "sequences", "consequences", "distribution", "scenarios", "design"} <= set(idle)
    for key in idle:
        page = user.go(key)
        assert page.fontMetrics().horizontalAdvance(page.message.text()) < 800 and page.remedy.isVisible()
    user.click(user.go("timeline").remedy)
    assert user.window.navigator.key == "tables"


@pytest.mark.parametrize(("sample", "key"), [("tank-farm", "sequences"), ("bridge", "timeline")])
def test_an_entry_opens_on_the_tab_that_suits_the_model_and_then_on_the_last_one_used(user, sample, key):
    user.open(sample)
    navigator = user.window.navigator

    def click(title):
        user.click(navigator.viewport(), navigator.visualItemRect(navigator.entries[title]).center())
        return navigator.key

    assert click("The risk") == key
    user.press("Ctrl+PgDown")
    assert [click("Tables"), click("The risk")] == ["tables", list(MODULES)[list(MODULES).index(key) + 1]]


def test_causes_are_listed_once_and_members_are_another_view(user):
    user.open("cooling-system")
    table = user.go("importance").tables["importance"]
    assert len(table.shown()) == 50 and table.rows.look(0, 0)[0] == user.window.page.plot.up.texts[0] == COMMON_CAUSE
    assert "of 50 causes" in user.go("categories").finding.text()
    assert len(user.go("ranking").table.shown()) == 50
    user.window.among.setFocus()
    user.press("Down")
    assert len(user.window.page.table.shown()) == 39
    assert "of 39 events" in user.go("categories").finding.text()
    assert len(user.analyses.current().tables["importance"]) == 63  # which is what is exported


def test_a_table_is_filtered_by_description_or_name_and_copied_with_both(user):
    user.open("cooling-system")
    page = user.go("importance")
    table = page.tables["importance"]
    for text, names in (("grid is lost", ["GRID"]), ("op-fire", ["OP-FIRE-WATER"])):
        user.fill(page.search, text)
        assert table.shown()["name"].tolist() == names
    table.copy()
    cells = QApplication.clipboard().text().splitlines()[1].split("\t")
    assert (cells[0], cells[-1]) == ("OP-FIRE-WATER", "Operator fails to connect fire water")


def test_a_frequency_has_its_unit_in_headings_and_in_the_status_bar(user):
    events = {"I": {"type": "frequency", "value": "2 /yr"}, "A": 0.01}
    user.document.open(model(events, gate("TOP", "and", "I, A")))
    user.settle()
    rows = user.go("importance").tables["importance"].rows
    assert rows.headerData(rows.keys.index("risk_if_failed"), Qt.Orientation.Horizontal) == "R⁺ (per year)"
    assert user.window.status.risk.text() == "Frequency 0.02 per year (exact)"


def test_the_inspector_takes_room_beside_results_only_for_a_selection(user):
    user.open("two-of-three")
    inspector = user.window.inspector
    table = user.go("importance").tables["importance"]
    assert not inspector.isVisible()
    user.click(table.viewport(), table.visualRect(table.rows.index(0, 0)).center())
    assert inspector.isVisible() and inspector.facts.shown["FV"] == "0.816"
    user.click(inspector.fold)
    assert not inspector.isVisible() and not user.document.selection
    user.press("F4")
    assert inspector.isVisible() and inspector.heading.text() == "Model"
    user.go("fault_tree")
    assert inspector.isVisible()
    user.go("overview")
    assert not inspector.isVisible()


def test_every_button_of_the_tool_bar_has_an_icon(user):
    buttons = [each for each in user.window.menus.bar.actions() if each.iconText()]
    assert len(buttons) == 7 and not any(each.icon().isNull() for each in buttons)


def test_components_are_taken_from_a_plants_names_on_request(user):
    values = {"AFW-MDP-FS-1A": 0.01, "AFW-MDP-FR-1A": 0.02, "AFW-MDP-CF-FS": 0.001, "HPI-MOV-CC-7": 0.005, "X": 0.001}
    user.document.open(model(values, gate("TOP", "or", ", ".join(values))))
    user.settle()
    page = user.go("importance")
    user.click(page.tabs, page.tabs.tabRect(1).center())
    user.click(page.fill)
    assert page.tables["components"].shown()["name"].tolist() == ["AFW-MDP-1A", "HPI-MOV-7"]
    assert [event.system for event in user.document.model.events] == ["AFW", "AFW", "", "HPI", ""]
    assert "2 events" in user.window.notice.text.text() and not page.fill.isVisible()


def test_a_selected_member_lights_up_its_causes_on_every_page(user):
    user.open("cooling-system")
    user.document.select(["MOV-A"])
    causes = {"VALVES[MOV-A]", "VALVES[MOV-A+MOV-B]"}
    table = user.go("importance").tables["importance"]
    assert set(table.shown()["name"][table.selected_rows()]) == causes
    for key in ("importance", "categories", "dominance", "category_odds"):
        assert user.go(key).plot.overlay.selection == causes


def test_on_the_average_basis_an_events_probability_is_its_own_mean_everywhere(user):
    user.open("safety-loop")
    user.document.select(["XV-2"])
    drawn = user.go("fault_tree").view.values["XV-2"][0]
    assert user.window.inspector.facts.shown["Mean p"] == f"{1000 * drawn:.2f}e-3" == "7.65e-3"
    assert user.go("importance").tables["importance"].rows.keys[2] == "p_mean"


def test_a_common_cause_leads_to_its_group(user):
    user.open("cooling-system")
    user.document.select(["VALVES[MOV-A+MOV-B]"])
    user.settle()
    user.click(user.window.inspector.source)
    assert (user.window.navigator.key, user.document.selection) == ("common_cause", ["MOV-A", "MOV-B"])


def test_pages_built_ahead_show_the_model_that_is_opened_later(user):
    user.window.build_ahead()
    user.settle()
    assert len(user.window.pages) == 3 and user.window.welcome.isVisible()
    user.open("two-of-three")
    assert headlines(user)[0] == "No" and user.go("fault_tree").view.root == "TOP"
