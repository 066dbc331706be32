"""Everything below a top, drawn on sheets. No widget is used, so any thread may do it."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial

from PySide6.QtCore import QSizeF
from PySide6.QtGui import QPainter

from riskworth._analysis import joined
from riskworth._model import ModelData, ModelError, Sequence, is_top, post_order, sequences_of
from riskworth._runtime import Job

from . import transfers
from .block_diagrams import BlockDiagrams
from .event_trees import EventTree
from .fault_trees import FaultTrees
from .marks import Figure, Mark, Part, Pointer, Text, paint_marks
from .packing import Packer, Placed
from .state_diagrams import StateDiagram
from .wording import Wording

LEAST_ROOM = QSizeF(340, 440)
"""Holds a gate and an input with the longest texts that a box takes."""
EDGE = 1.0
"""Keeps the width of a line inside the sheet."""
KEY = (
    "P: probability of failure. f: frequency. λ: failure rate, per hour unless it has a unit. CCF: common-cause group. "
    "A numbered triangle leads to the one with the same number, on the sheet that it names."
)


@dataclass(frozen=True)
class Sheet:
    title: str
    size: QSizeF
    paint: Callable[[QPainter], None]
    marks: list[Mark] = field(default_factory=list, repr=False)


@dataclass(frozen=True)
class Drawing:
    sheets: list[Sheet]
    index: list[tuple[str, str, int]]
    """The name, description and sheet of every gate and block that is drawn, by name. Sheets count from 1."""
    left_out: list[str]
    """The gates and blocks that are not drawn, or not with all their inputs."""
    others_left_out: list[str] = field(default_factory=list)
    """The titles of the event trees, state diagrams and notes that are not drawn whole."""


def event_trees_of(model: ModelData, top: str) -> list[list[Sequence]]:
    """For a sequence, itself. For an initiator, its tree. For an end state, the tree of each that leads to it."""
    if not is_top(model, top):
        return [tree] if (tree := [sequence for sequence in model.sequences if sequence.initiator == top]) else []
    leading = sequences_of(model, top)
    trees: dict[str, list[Sequence]] = {sequence.initiator: [] for sequence in leading}
    for sequence in model.sequences if top in model.sequences_to else leading:
        trees.get(sequence.initiator, []).append(sequence)
    return list(trees.values())


def _roots(trees: list[list[Sequence]], top: str) -> list[str]:
    asked = (name for tree in trees for s in tree for name in (s.initiator, *(ref.name for ref in s.conditions)))
    return list(filter(None, dict.fromkeys(asked if trees else [top])))


def nodes_drawn(model: ModelData, top: str) -> list[str]:
    """The gates, blocks and events on the sheets of this top: those that `values` may hold."""
    return post_order(_roots(event_trees_of(model, top), top), model.children)


def _logic_figures(
    wording: Wording, roots: list[str], below: list[str], width: float, height: float
) -> Iterator[list[Figure]]:
    """From the top down, so that a limit on sheets leaves out the details."""
    model = wording.model
    uses = Counter(name for parent in below if parent not in model.event for name in model.children(parent))
    conditions = [name for event in below if event in model.table_of for name in model.children(event)]
    heads = [*roots, *(name for name in conditions if name in model.gate or name in model.block)]
    apart = {*heads, *(name for name, count in uses.items() if count > 1)}
    trees, blocks = FaultTrees(wording, apart, width, height), BlockDiagrams(wording, apart, width, height)
    seen = dict.fromkeys(map(Part, heads))
    waiting = deque(seen)
    while waiting:
        part = waiting.popleft()
        shapes = (blocks if part.name in model.block else trees).figures(
            part, bool(part.start or (uses[part.name] and part.name not in model.event))
        )
        yield shapes[:1] if [part.name] == roots and not part.start else shapes
        for mark in shapes[0].marks:
            if isinstance(mark, Pointer) and mark.part not in seen:
                seen[mark.part] = None
                (waiting.appendleft if mark.part.start else waiting.append)(mark.part)


def _title(placed: list[Placed]) -> str:
    kinds: dict[str, dict[str, None]] = {}
    for each in placed:
        kinds.setdefault(each.figure.kind, {})[each.figure.name or "no initiator"] = None
    titles = [
        f"{kind}{'s' * (len(names) > 1)}{' of' * (kind != 'Note')} {joined(list(names), 2)}"
        for kind, names in kinds.items()
    ]
    return "; ".join(titles)


def _composed(placed: list[Placed], width: float) -> Figure:
    sheet = Figure(width=width, height=max(each.y + each.figure.height for each in placed) + 2 * EDGE)
    indent = (width - max(each.x + each.figure.width for each in placed)) / 2
    for y, x, figure in placed:
        sheet.include(figure, x + indent, y + EDGE)
    return sheet


def diagram_sheets(
    model: ModelData,
    top: str,
    values: Mapping[str, tuple[float, float]],
    room: QSizeF,
    job: Job,
    most: int | None = None,
    frequencies: Mapping[str, str] | None = None,
) -> Drawing:
    """Event trees, then fault trees and block diagrams, then state diagrams, on at most `most` sheets of `room` points.

    `values` are as `node_values` gives them, and `frequencies` holds the text for each sequence."""
    if room.width() < LEAST_ROOM.width() or room.height() < LEAST_ROOM.height():
        raise ModelError("the paper is too small for a legible diagram; choose A4, Letter or a larger size")
    width, height = room.width() - 2 * EDGE, room.height() - 2 * EDGE
    wording, packer, trees = Wording(model, values), Packer(width, height), event_trees_of(model, top)
    below, others_left_out = nodes_drawn(model, top), list[str]()
    logic = [name for name in reversed(below) if name in model.gate or name in model.block]

    def pack(figures: Iterable[Figure | list[Figure]], limit: int | None) -> bool:
        for shapes in figures:
            job.step(f"Drawing sheet {max(len(packer.sheets), 1):,}")
            if not packer.add([shapes] if isinstance(shapes, Figure) else shapes, limit):
                return False
        return True

    share = (most + 1) // 2 if most is not None and logic else most
    for tree in trees:
        if others_left_out or not pack(EventTree(wording, tree, frequencies or {}, width, height).figures(), share):
            others_left_out.append(f"Event tree of {tree[0].initiator}")
    asked = {mark.part.name for mark in packer.marks() if isinstance(mark, Pointer)}
    roots = [n for n in _roots(trees, top) if not trees or n in asked or n in model.gate or n in model.block]
    pack(_logic_figures(wording, roots, below, width, height), most)
    for name in (name for name in below if name in model.states_of):
        if not pack(StateDiagram(wording, name, width, height).figures(), most):
            others_left_out.append(f"State diagram of {name}")
    written = {mark.text for mark in packer.marks() if isinstance(mark, Text)}
    others_left_out += {
        f"Note {note.name}": None for note in wording.notes(written, width, height) if not pack([note], most)
    }

    placed = [sorted(sheet, key=lambda each: (each.y, each.x)) for sheet in packer.tightest()]
    composed = []
    for sheet in placed:
        job.check()
        composed.append(_composed(sheet, room.width()))
    heads = [[each.figure.part for each in sheet if each.figure.part] for sheet in placed]
    sheets = [
        Sheet(_title(sheet), QSizeF(figure.width, figure.height), partial(paint_marks, marks), marks)
        for sheet, figure, marks in zip(
            placed, composed, transfers.resolved(composed, heads, wording.lettering), strict=True
        )
    ]
    homes = {name: number for number, figure in enumerate(composed, 1) for name in figure.defines}
    reached = {part for parts in heads for part in parts}
    cut = {m.part.name for figure in composed for m in figure.marks if isinstance(m, Pointer) and m.part not in reached}
    index = [(name, wording.description(name), homes[name]) for name in sorted(homes, key=str.casefold)]
    return Drawing(sheets, index, [name for name in logic if name not in homes or name in cut], others_left_out)
