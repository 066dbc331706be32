"""Reads printed sheets as a person would, from their shapes, wires and texts alone."""

from collections import Counter

from riskworth_gui.printing.lettering import Lettering
from riskworth_gui.printing.marks import Shape, Text, Wire

GATES = {"and", "or", "atleast", "not", "xor", "nand", "nor"}
BOXES = {"box", "further"}
NEAR = 0.01


def overlap(a, b, by=NEAR):
    return (
        a.x + by < b.x + b.width
        and b.x + by < a.x + a.width
        and a.y + by < b.y + b.height
        and b.y + by < a.y + a.height
    )


def touch(a, b):
    return overlap(a, b, -NEAR)


def holds(outer, inner):
    return outer.rect.adjusted(-NEAR, -NEAR, NEAR, NEAR).contains(inner.rect.topLeft()) and outer.rect.adjusted(
        -NEAR, -NEAR, NEAR, NEAR
    ).contains(inner.rect.bottomRight())


def middle(mark):
    return mark.x + mark.width / 2


class Page:
    def __init__(self, sheet):
        self.sheet = sheet
        self.texts, self.shapes, wires = ([m for m in sheet.marks if isinstance(m, k)] for k in (Text, Shape, Wire))
        self.wires = [wire for wire in wires if wire.style != "guide"]

    def of(self, *kinds):
        return [shape for shape in self.shapes if shape.kind in kinds]

    def words_in(self, shape):
        return [text.text for text in self.texts if holds(shape, text)]

    def check_legible(self, room):
        size, lettering = self.sheet.size, Lettering()
        assert size.width() <= room.width() and size.height() <= room.height() + NEAR
        page = Shape(0, 0, size.width(), size.height(), "page")
        assert [mark for mark in self.sheet.marks if not holds(page, mark)] == []
        solids = [shape for shape in self.shapes if shape.kind not in ("frame", "dot", "left", "right", "up", "down")]
        for place, text in enumerate(self.texts):
            assert lettering.width(text.text, text.bold) <= (text.height if text.upright else text.width) + NEAR, text
            assert not [other for other in (*self.texts[:place], *self.wires) if overlap(text, other)], text
            assert all(holds(s, text) for s in (*solids, *self.of("frame")) if overlap(s, text)), text
        for place, shape in enumerate(solids):
            assert all(holds(s, shape) or holds(shape, s) for s in solids[:place] if overlap(s, shape)), shape
            assert shape.kind not in BOXES or not [wire for wire in self.wires if overlap(wire, shape)], shape

    def net(self, start):
        """The wires that are joined to a mark."""
        joined = [wire for wire in self.wires if touch(wire, start)]
        for wire in joined:
            joined += [other for other in self.wires if other not in joined and touch(wire, other)]
        return joined

    def below(self, mark):
        """The shapes that hang from the wire that leaves its bottom."""
        net = self.net(Wire(middle(mark), mark.y + mark.height, 0, 0))
        tops = [(shape, Wire(middle(shape), shape.y, 0, 0)) for shape in self.shapes if shape.y > mark.y]
        return [shape for shape, top in tops if any(touch(wire, top) for wire in net)]

    def transfer(self, triangle):
        """Its number, and the text that names the sheets of its other end."""
        (number,) = self.words_in(triangle)
        near = [
            text for text in self.texts if text.text.startswith(("sheet ", "from ", "not printed")) and not text.upright
        ]
        boxes = [box for box in self.of(*BOXES) if holds(box, triangle)]
        near = [text for text in near if (holds(boxes[0], text) if boxes else overlap(text, triangle, -4.5))]
        assert len(near) == 1, triangle
        return number, near[0].text


def entrances(pages):
    """Each transfer's number, with the page and triangle that it leads to. Checks that both ends name each other."""
    ends = [(n, page, shape, *page.transfer(shape)) for n, page in enumerate(pages, 1) for shape in page.of("transfer")]
    entered = [end for end in ends if end[4].startswith("from")]
    homes = {number: (sheet, page, shape, text) for sheet, page, shape, number, text in entered}
    assert sorted(map(int, homes)) == list(range(1, len(entered) + 1))
    for sheet, _, shape, number, text in ends:
        if text.startswith("sheet"):
            home, _, head, origins = homes[number]
            assert (text, shape.name) == (f"sheet {home}", head.name)
            assert str(sheet) in origins.replace(",", "").split() or origins.endswith("more")
    assert {end[3] for end in ends if end[4].startswith("sheet")} == set(homes)
    return {number: home[1:3] for number, home in homes.items()}


def gates_drawn(pages):
    """The name, symbol and inputs of every gate, found by following wires and transfers."""
    homes = entrances(pages)

    def inputs(page, mark):
        counted = Counter()
        for shape in page.below(mark):
            if shape.kind == "further":
                other, head = homes[page.transfer(*page.below(shape))[0]]
                counted += inputs(other, *other.below(head))
            else:
                counted[page.below(shape)[0].name if shape.kind == "not" else shape.name, shape.kind == "not"] += 1
        return counted

    return [(s.name, s.kind, inputs(page, s)) for page in pages for s in page.of(*GATES) if s.name]


def members_drawn(pages):
    """What stands directly inside each block's frames."""
    members = {}
    for page in pages:
        for shape in page.of("box", "frame"):
            around = [frame for frame in page.of("frame") if frame is not shape and holds(frame, shape)]
            if around:
                negated = shape.kind == "box" and page.words_in(shape)[0].startswith("NOT")
                members.setdefault(min(around, key=lambda f: f.width).name, Counter())[shape.name, negated] += 1
    return members
