"""Diagrams on paper, judged by their geometry."""

import random
import re
import threading
from collections import Counter
from dataclasses import replace

import pytest
from PySide6.QtCore import QSizeF, Qt
from PySide6.QtGui import QAction, QImage, QPageRanges, QPaintDevice, QPaintEngine, QPainter
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QFileDialog

from build import analyse, block, gate, model, random_model, sequence, two_of_three
from riskworth._analysis import number
from riskworth._files import read_model, sample_path
from riskworth._model import Link, ModelError, State, Transition, choose_top, post_order
from riskworth._runtime import Cancelled, Job
from riskworth_gui.exchange.diagram_printing import top_shown
from riskworth_gui.printing.booklet import index_sheets
from riskworth_gui.printing.lettering import Lettering
from riskworth_gui.printing.marks import Wire
from riskworth_gui.printing.sheets import LEAST_ROOM, diagram_sheets
from riskworth_gui.printing.values import numbers_for
from sheet_geometry import Page, gates_drawn, members_drawn, middle, overlap, touch

pytestmark = pytest.mark.usefixtures("qapp")
A4, LANDSCAPE = QSizeF(504, 700), QSizeF(760, 460)
ROOMS = (A4, LANDSCAPE, LEAST_ROOM)


def sample(name):
    return read_model([sample_path(name)], Job())


def read(data, room=A4, top=None, values=None, **more):
    drawing = diagram_sheets(data, top or choose_top(data)[0], values or {}, room, Job(), **more)
    pages = [Page(sheet) for sheet in drawing.sheets]
    for page in pages:
        page.check_legible(room)
    return drawing, pages


def check_whole(data, room):
    drawing, pages = read(data, room)
    top = choose_top(data)[0]
    roots = [ref.name for s in data.sequences_to.get(top, ()) for ref in s.conditions] or [top]
    below = sorted(post_order(roots, data.children))
    wanted = {name: Counter(map(tuple, data.inputs[name])) for name in below if name not in data.event}
    gates = sorted(gates_drawn(pages), key=lambda drawn: drawn[0])
    assert gates == [(name, data.gate[name].type, wanted[name]) for name in wanted if name in data.gate]
    assert members_drawn(pages) == {name: wanted[name] for name in wanted if name in data.block}
    assert sorted(name for name, _, _ in drawing.index) == list(wanted)
    for name, _, sheet in drawing.index:
        assert name in [shape.name for shape in pages[sheet - 1].shapes if shape.kind not in ("box", "transfer")]
    assert drawing.left_out == drawing.others_left_out == []
    return drawing, pages


def described(data, rng):
    def text():
        words = ("pump", "<b>fails</b>", "WWWWWWWWWWWWWWWWWWWWWWWW", "to start\non demand", "Ölkühler", "a/b_c-d")
        return " ".join(rng.choices(words, k=rng.choice([0, 2, 5, 40])))

    sheets = ("events", "gates", "blocks")
    return replace(data, **{key: tuple(replace(r, description=text()) for r in data.sheet(key)) for key in sheets})


@pytest.mark.parametrize("seed", range(45))
def test_a_random_model_is_drawn_whole_and_legibly(seed):
    drawing, _ = check_whole(described(random_model(seed), random.Random(seed)), ROOMS[seed % 3])
    assert drawing.sheets


@pytest.mark.parametrize("kind", ["or", "atleast", "series", "parallel", "k-out-of-n"])
def test_hundreds_of_inputs_run_on_over_sheets(kind):
    names = [f"E{i}" for i in range(220)]
    make = gate if kind in ("or", "atleast") else block
    inputs = ", ".join("not " * (i % 17 == 0) + name for i, name in enumerate(names))
    drawing, _ = check_whole(model(dict.fromkeys(names, 0.1), make("TOP", kind, inputs, 120)), A4)
    assert 2 <= len(drawing.sheets) <= 6


def test_a_deep_chain_needs_no_recursion():
    gates = [gate(f"G{i}", "or", f"A, G{i + 1}" if i < 1499 else "A") for i in range(1500)]
    drawing = diagram_sheets(model({"A": 0.1}, *gates), "G0", {}, A4, Job())
    assert len(drawing.index) == 1500 and not drawing.left_out


@pytest.mark.parametrize("name", ["cooling-system", "pump-station", "safety-loop", "bridge", "belief-network"])
def test_the_samples_take_few_sheets(name):
    assert len(check_whole(sample(name), A4)[0].sheets) <= (4 if name == "cooling-system" else 1)


@pytest.mark.parametrize("seed", range(4))
def test_a_large_network_keeps_every_link_between_its_junctions(seed):
    rng, ends = random.Random(seed), ["in", *(f"j{i}" for i in range(9)), "out"]
    links = [
        Link(network="TOP", start=rng.choice(ends), end=rng.choice(ends), member=f"E{i}", one_way=rng.random() < 0.4)
        for i in range(30)
    ]
    data = model({link.member: 0.1 for link in links}, block("TOP", "network"), links=links)
    drawn = {}
    for page in check_whole(data, ROOMS[seed % 3])[1]:
        for box in page.of("box"):
            sides = [Wire(x, box.y + box.height / 2, 0, 0) for x in (box.x, box.x + box.width)]
            left, right = (next(wire for wire in page.wires if touch(wire, side)) for side in sides)
            names = [
                max((t for t in page.texts if abs(middle(t) - x) < 0.01 and t.y < box.y), key=lambda t: t.y).text
                for x in (left.x, right.x + right.width)
            ]
            ways = [arrow.kind for arrow in page.of("left", "right") if touch(arrow, left)]
            drawn[box.name] = tuple(names[:: -1 if ways == ["left"] else 1]) if ways else set(names)
    assert drawn == {w.member: (w.start, w.end) if w.one_way else {w.start, w.end} for w in links}


def answers_on_the_way(page, end):
    """From a sequence's name back to the initiator: the heading of each branch that is taken, and the word on it."""
    level = [wire for wire in page.wires if not wire.height]
    y, answers = end.y + end.height / 2, {}
    wire = max((w for w in level if abs(w.y - y) < 0.01), key=lambda w: w.x)
    while wire:
        for word in (t for t in page.texts if t.text in ("W", "F", "works", "fails") and overlap(t, wire, -0.6)):
            above = [t for t in page.texts if t.bold and t.y < wire.y and wire.x < middle(t) < wire.x + wire.width]
            answers[max((t for t in above if t.text[0] == "Q"), key=lambda t: t.y).text] = word.text[0] in "Ww"
        start = Wire(wire.x, wire.y, 0, 0)
        joined = [start, *(w for w in page.wires if w.height and touch(w, start))]
        wire = next((w for w in level if w.x < start.x - 0.01 and any(touch(w, each) for each in joined)), None)
    return answers


@pytest.mark.parametrize(("questions", "room"), [(3, A4), (9, A4), (22, A4), (40, LEAST_ROOM), (12, LANDSCAPE)])
def test_each_branch_of_an_event_tree_answers_as_its_sequence_does(questions, room):
    rng, names, paths = random.Random(questions), [f"Q{i}" for i in range(questions)], {}
    for count in range(60):
        paths[f"S{count}"] = {name: rng.random() < 0.5 for name in rng.sample(names, rng.randint(1, min(questions, 8)))}
    rows = [
        sequence(name, "I", *(", ".join(q for q in path if path[q] == works) for works in (False, True)))
        for name, path in paths.items()
    ]
    data = model(dict.fromkeys(names, 0.1) | {"I": {"type": "frequency", "value": 1.0}}, sequences=rows)
    drawn = {}
    for page in read(data, room, frequencies={name: f"f of {name}" for name in paths})[1]:
        for end in (text for text in page.texts if text.text in paths):
            assert end.text not in drawn
            drawn[end.text] = answers_on_the_way(page, end)
            assert f"f of {end.text}" in [text.text for text in page.texts if text.y == end.y]
    assert drawn == paths


def test_a_sequence_that_no_tree_can_show_is_written_out():
    events = {f"Q{i}": 0.1 for i in range(90)} | {"I": {"type": "frequency", "value": 1.0}}
    rows = [sequence("WIDE", "I", ", ".join(f"Q{i}" for i in range(90))), sequence("NEVER", "I", "Q1", "Q1")]
    words = " ".join(text.text for page in read(model(events, sequences=rows))[1] for text in page.texts)
    assert f"Fails: {', '.join(f'Q{i}' for i in range(90))}." in words
    assert "Fails: Q1. Works: Q1." in words


@pytest.mark.parametrize(("size", "room"), [(3, A4), (14, A4), (14, LEAST_ROOM)])
def test_every_transition_joins_its_states_and_bears_its_rate(size, room):
    rng, names = random.Random(size), [f"S{i}" for i in range(size)]
    moves = {f"r{count}": tuple(rng.sample(names, 2)) for count in range(3 * size)}
    data = model(
        {"M": {"type": "markov"}},
        top="M",
        states=[State(event="M", state=name, failed=name == "S2") for name in names],
        transitions=[Transition(event="M", start=a, end=b, rate=rate) for rate, (a, b) in moves.items()],
    )
    drawn = {}
    for page in read(data, room)[1]:
        assert {shape.name for shape in page.of("failed state")} <= {"S2"} - {s.name for s in page.of("state")}
        for label in (text for text in page.texts if text.text in moves):
            under = [w for w in page.wires if not w.height and overlap(label, w, -0.6)]
            (first,) = under or [w for w in page.wires if overlap(label, w, -4.1)]
            path = [first]
            for wire in path:
                corners = {wire.rect.topLeft().toTuple(), wire.rect.bottomRight().toTuple()}
                path += [
                    w
                    for w in page.wires
                    if w not in path
                    and any(
                        touch(Wire(*a, 0, 0), Wire(*b.toTuple(), 0, 0))
                        for a in corners
                        for b in (w.rect.topLeft(), w.rect.bottomRight())
                    )
                ]
            (head,) = (a for a in page.of("left", "right", "up", "down") if any(overlap(a, w, 1) for w in path))
            states = [s for s in page.of("state", "failed state") if any(touch(s, wire) for wire in path)]
            drawn[label.text] = tuple(s.name for s in sorted(states, key=lambda s: touch(s, head)))
    assert drawn == moves


def test_texts_too_long_for_a_box_are_given_whole_in_notes():
    name, story = "N" * 400, " ".join(f"word{i}" for i in range(2500))
    data = model({name: {"value": 0.1, "description": story}}, replace(gate("TOP", "or", name), description=story))
    drawing, pages = check_whole(data, LEAST_ROOM)
    lines = [text.text for page in pages for text in page.texts]
    assert {"… (note 1)", "… (note 2)", "Note 1", "Note 2"} <= set(lines)
    assert set(story.split()) <= set(" ".join(lines).split()) and name in "".join(lines)
    index = [Page(sheet) for sheet in index_sheets(drawing, LEAST_ROOM, Job())]
    for page in index:
        page.check_legible(LEAST_ROOM)
    assert set(story.split()) <= {word for page in index for text in page.texts for word in text.text.split()}


def test_a_limit_on_sheets_names_what_it_leaves_out():
    data = sample("lunar-mission")
    drawing, pages = read(data, most=3)
    assert len(pages) == 3 and drawing.left_out
    assert sorted([*drawing.left_out, *(name for name, _, _ in drawing.index)]) == sorted(data.gate)
    for page in pages:
        for triangle in page.of("transfer"):
            assert (page.transfer(triangle)[1] == "not printed") == (triangle.name in drawing.left_out)
    assert read(data, most=0)[0].others_left_out == ["Event tree of LAUNCH"]


def test_a_half_built_model_prints():
    nodes = gate("TOP", "and", "G, H, NONE, B, N"), gate("G", "atleast", "TOP"), block("B", "series")
    data = model({"H": {"type": "house", "value": True}}, *nodes, block("N", "network"))
    values, _, remark = numbers_for(data, "TOP", None, Job())
    drawing, pages = read(data, values=values)
    assert "cannot be analysed" in remark and [name for name, _, _ in drawing.index] == ["B", "G", "N", "TOP"]
    assert {"Not defined", "true", "At least ? of 1"} <= {text.text for page in pages for text in page.texts}


def test_boxes_hold_the_description_name_and_analysed_value():
    data = two_of_three()
    data = replace(data, gates=(replace(data.gates[0], description="Two fail"),))
    (page,) = read(data, values=numbers_for(data, "TOP", None, Job()).values)[1]
    words = {box.name: page.words_in(box) for box in page.of("box")}
    assert words["TOP"] == ["Two fail", "TOP", "P = 1.09e-3", "At least 2 of 3"]
    assert words["B"] == ["B", "P = 0.02"]


def test_a_probability_is_not_rounded_to_certainty():
    (page,) = read(two_of_three(), values={"TOP": (0.99997, 0.0), "A": (1.0, 0.0)})[1]
    assert {"P = 0.99997", "P = 1"} <= {text.text for text in page.texts}


class Recorder(QPaintEngine):
    def __init__(self):
        super().__init__(QPaintEngine.PaintEngineFeature.AllFeatures)
        self.sizes = []

    def drawTextItem(self, _, item):
        self.sizes.append(item.font().pixelSize() * abs(self.painter().transform().determinant()) ** 0.5)

    begin = end = updateState = drawPath = drawPolygon = drawLines = drawRects = drawEllipse = lambda *_: True


class Recording(QPaintDevice):
    def __init__(self):
        super().__init__()
        self.engine = Recorder()

    def paintEngine(self):
        return self.engine

    def metric(self, which):
        kinds = QPaintDevice.PaintDeviceMetric
        return {kinds.PdmDevicePixelRatio: 1, kinds.PdmDevicePixelRatioScaled: 1 << 16}.get(which, 72)


def test_all_text_is_painted_at_seven_points_or_more():
    (sheet,), device = read(sample("tank-farm"))[0].sheets, Recording()
    with QPainter(device) as painter:
        sheet.paint(painter)
    assert len(device.engine.sizes) >= len(Page(sheet).texts) and min(device.engine.sizes) >= 7 - 1e-9


def test_another_thread_draws_the_same_in_black_on_white():
    data, images = sample("pump-station"), []

    def draw():
        images.append(image := QImage(504, 700, QImage.Format.Format_RGB32))
        image.fill(Qt.GlobalColor.white)
        with QPainter(image) as painter:
            diagram_sheets(data, "NO-FLOW", {}, A4, Job()).sheets[0].paint(painter)

    draw()
    (worker := threading.Thread(target=draw)).start()
    worker.join()
    assert images[0] == images[1] and len(set(bytes(images[0].constBits()))) > 2


def test_cancelling_and_small_paper_stop_it_cleanly():
    job = Job(lambda text, _: job.cancel() if text.endswith("2") else None)
    with pytest.raises(Cancelled):
        diagram_sheets(sample("cooling-system"), "LOSS-OF-COOLING", {}, A4, job)
    with pytest.raises(ModelError, match="paper is too small"):
        diagram_sheets(two_of_three(), "TOP", {}, QSizeF(200, 300), Job())


@pytest.fixture
def pdf_texts(monkeypatch):
    """Gives the text that was painted on each page of a file."""
    painted, paint = [], Lettering.paint

    def noting(lettering, painter, corner, text, *style):
        painted.append(text)
        paint(lettering, painter, corner, text, *style)

    def texts(path):
        pages = re.split(r"(?=Sheet \d+ of)", " ".join(painted))[1:]
        assert len(re.findall(rb"/Type /Page\b", path.read_bytes())) == len(pages)
        return pages

    monkeypatch.setattr(Lettering, "paint", noting)
    return texts


def test_the_window_exports_the_diagrams_with_their_index(user, tmp_path, monkeypatch, pdf_texts):
    path = tmp_path / "diagrams.pdf"
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
    user.open("cooling-system")
    next(a for a in user.window.findChildren(QAction) if a.text() == "&Diagrams as PDF…").trigger()
    user.wait(path.exists)
    *sheets, index = pdf_texts(path)
    data = user.window.document.model
    assert f"P = {number(analyse(data).summary['risk'])}" in sheets[0] and f"Sheet 1 of {len(sheets) + 1}" in sheets[0]
    for name in data.gate:
        assert name in sheets[int(re.search(rf"(\d+)\s+{name}\s", index)[1]) - 1]
    assert b"/Subtype /Image" not in path.read_bytes()


def test_print_takes_the_diagram_of_the_page_and_the_pages_asked_for(user, tmp_path, monkeypatch, pdf_texts):
    def accept(dialog):
        dialog.printer().setOutputFormat(QPrinter.OutputFormat.PdfFormat)
        dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        dialog.printer().setPageRanges(QPageRanges.fromString("2-3"))
        return 1

    monkeypatch.setattr(QPrintDialog, "exec", accept)
    user.open("cooling-system")
    assert top_shown(user.go("fault_tree")) == "LOSS-OF-COOLING"
    user.press("Ctrl+P")
    user.settle()
    assert [re.search(r"Sheet (\d) of", text)[1] for text in pdf_texts(tmp_path / "printed.pdf")] == ["2", "3"]


@pytest.mark.parametrize(
    ("name", "page", "title"),
    [
        ("tank-farm", "event_tree", "Event tree of OVERFILL"),
        ("pump-station", "state_diagram", "State diagram of POWER"),
    ],
)
def test_the_other_diagram_pages_print_what_they_show(user, name, page, title):
    user.open(name)
    drawing, _ = read(user.window.document.model, top=top_shown(user.go(page)))
    assert title in drawing.sheets[0].title
