"""Tests, standby groups and Markov events, by mouse and keys."""

import math

import pytest
from PySide6.QtCore import QPointF

from build import block, close, gate, model
from riskworth._model import State, Transition
from time_oracle import chain_at

TESTED = {"type": "tested", "value": 1e-6, "test_interval": 8760.0}
PUMP = {"type": "repairable", "value": 1e-3, "repair_time": 20.0}


def show(user, data):
    user.document.open(data)
    user.settle()


def answer(user, *texts):
    for text in texts:
        user.type(text)
        user.press("Return")


def test_the_warning_has_a_button_that_switches_the_basis(user):
    show(user, model(dict.fromkeys("ABC", TESTED), gate("TOP", "atleast", "A, B, C", 2)))
    page = user.go("importance")
    assert "5.71e-5" in page.notice_text.text()
    assert "7.59e-5" in page.notice_text.text()
    user.click(page.average)
    assert (user.risk, user.window.menus.basis.key) == (close(7.59e-5, 1e-3), "average")
    assert not page.notice.isVisible()
    user.press("Ctrl+Z")
    assert page.average.isVisible()


@pytest.mark.parametrize("is_new", [True, False])
def test_only_a_new_model_goes_to_the_average_with_its_first_tested_event(user, is_new):
    user.document.open(model({"A": {"type": "rate", "value": 1e-6}}, gate("TOP", "or", "A")), is_new=is_new)
    user.go("fault_tree").commands.show("A")
    user.window.page.commands.retype("tested")
    assert user.document.model.settings.risk_basis == ("average" if is_new else "point")
    assert ("average over time" in user.window.notice.text.text()) == is_new


def test_the_page_follows_the_span_the_selection_and_an_edit(user):
    user.open("safety-loop")
    page = user.go("timeline")
    assert [card.remark.text() for card in page.cards[:1]] == ["PFDavg, SIL 3 band"]
    assert [name for *_, name in page.plot.overlay.bands] == ["SIL 1", "SIL 2", "SIL 3", "SIL 4"]
    user.document.select(["XV-1", "PT[PT-A+PT-B+PT-C]", "SENSORS"])
    assert [key.text for key in page.plot.heading.keys][:3] == [
        "Shutdown valve 1 fails to close",
        "Pressure transmitters A, B and C read low, common cause",
        "risk",
    ]
    user.fill(page.settings["until"], "4 years")
    before = page.outcome.summary["mean"]
    assert page.outcome.summary["until"] == 4 * 8760
    user.document.select(["LOGIC"])
    user.fill(user.window.inspector.form.fields["test_coverage"], "50%")
    assert page.outcome.summary["mean"] - before == close(0.5e-8 * (2 - 1) * 8760, 0.01)


def test_no_down_time_is_shown_of_a_top_that_is_mostly_down_from_the_start(user):
    user.document.open(
        model({"A": 0.1, "B": {"type": "repairable", "value": 1e-9, "repair_time": 8.0}}, gate("TOP", "or", "A, B"))
    )
    titles = [card.title.text() for card in user.go("timeline").cards if card.isVisible()]
    assert "Fails once in" in titles
    assert "Then down for" not in titles


def test_like_units_become_a_standby_group(user, boxes):
    events = dict.fromkeys("ABC", PUMP) | {"V": 0.0}
    show(user, model(events, block("TOP", "series", "PUMPS, V"), block("PUMPS", "k-out-of-n", "A, B, C", 2)))
    page = user.go("block_diagram")
    page.commands.show("TOP")
    user.press("Y")
    assert "'TOP' is no set of redundant units" in boxes.seen.pop()
    page.commands.show("PUMPS")
    user.press("Y")
    moves = [(0, 1, 2e-3), (1, 2, 2e-3), (1, 0, 0.05), (2, 1, 0.05)]
    assert (list(user.document.model.event), user.risk) == (["V", "PUMPS"], close(chain_at(3, moves, [2], 8760)[0]))
    assert "A, B, C" in user.window.notice.text.text()


def test_one_unit_gets_spares(user):
    show(user, model({"A": {"type": "rate", "value": 1e-4}}, block("TOP", "series", "A")))
    user.go("block_diagram").commands.show("A")
    user.press("Y")
    answer(user, "3")
    assert user.risk == close(1 - math.exp(-0.876) * (1 + 0.876 + 0.876**2 / 2))


def test_a_chain_is_drawn_with_the_mouse(user):
    show(user, model({"A": PUMP}, gate("TOP", "or", "A")))
    risk = user.risk
    user.document.select(["A"])
    page = user.go("state_diagram")
    user.click(page.make)
    assert user.risk == close(risk)

    def place(part, down=0):
        return page.view.view.map(page.view.area_of(part).center() + QPointF(0, down)).toPoint()

    user.drag(page.view, place("Working"), place("Working", 110))
    answer(user, "Worn", "2/yr")
    user.drag(page.view, place("Worn"), place("Failed"))
    answer(user, "0.01/h")
    moves = [(0, 1, 1e-3), (1, 0, 0.05), (0, 2, 2 / 8760), (2, 1, 0.01)]
    assert user.risk == close(chain_at(3, moves, [1], 8760)[0])
    user.click(page.view, place("Worn"))
    user.press("X", "F2")
    answer(user, "Seized")
    assert user.risk == close(chain_at(3, moves, [1, 2], 8760)[0])
    user.press("H")
    assert user.document.model.states[0] == State(event="A", state="Seized", failed=True)
    user.press("Del")
    assert user.risk == close(risk)
    user.click(page.view, place(1))
    user.press("Del")
    assert user.document.model.transitions == (Transition(event="A", start="Working", end="Failed", rate=1e-3),)


def test_the_report_has_the_curve_and_the_states(user, tmp_path):
    user.open("pump-station")
    user.window.files.exchange.report(tmp_path / "r.html")
    user.settle()
    text = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert all(words in text for words in ('alt="NO-FLOW over time"', "State diagram of POWER", "mean over 5 years"))
