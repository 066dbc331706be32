"""The part of the logic that a diagram shows, as a tree of items. A shared branch is opened at its first use only."""

from __future__ import annotations

from collections import deque
from collections.abc import Container
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import combinations
from operator import attrgetter

from riskworth._model import ModelData, Sequence, Slot, inputs_of, joined, links_of, sequences_of

MOST_LINKS_AS_TREE = 12
WIDEST_AT_FIRST = 8
SMALL = 30
_NO_BLOCKS = ("not", "xor", "nand", "nor")
_DEEPEST_BLOCK = 60
SEQUENCE = "\0"
"""Starts a sequence's key, which must differ from that of a gate of the same name."""
_name_of = attrgetter("name")


@dataclass(slots=True, eq=False, repr=False)
class Item:
    """`state` is leaf, open, closed or transfer. An item with no slot is a gate made up to show a network as a tree,
    or, if it has a `label`, a sequence or an end state."""

    slot: Slot | None
    kind: str
    state: str = "leaf"
    negated: bool = False
    up: Item | None = None
    depth: int = 0
    children: list[Item] = field(default_factory=list)
    x: float = 0.0
    y: float = 0.0
    width: float = 0.0
    height: float = 0.0
    label: str = ""

    @property
    def name(self) -> str:
        return self.slot.name if self.slot else ""

    @property
    def key(self) -> str:
        """What it is folded and given its value by."""
        return SEQUENCE + self.label if self.label and self.kind == "and" else self.label or self.name


def _asks(sequence: Sequence) -> list[tuple[str, bool]]:
    """Each name, and whether it is negated."""
    successes = [(name, not negated) for name, negated in sequence.succeeded]
    return [*[(sequence.initiator, False)] * bool(sequence.initiator), *sequence.failed, *successes]


def keys_below(model: ModelData, key: str) -> list[str]:
    """The children of a node, a sequence or an end state."""
    if key.startswith(SEQUENCE):
        return [name for name, _ in _asks(model.sequence[key[1:]])] if key[1:] in model.sequence else []
    return [] if key in model.event else [SEQUENCE + s.name for s in sequences_of(model, key)] or model.children(key)


def folds_below(model: ModelData, start: str) -> set[str]:
    """The keys of all that can be opened, from this one down."""
    inputs, seen = model.inputs, {start}
    for key in (queue := [start]):
        is_node = key in inputs and key not in model.event
        for below in map(_name_of, inputs[key]) if is_node else keys_below(model, key):
            if below not in seen:
                seen.add(below)
                queue.append(below)
    return seen


def _of_sequences(model: ModelData, root: str, closed: Container[str]) -> Item:
    """An end state as the OR of its sequences, and each of those as the AND of its initiator and its conditions."""
    end = Item(None, "or", "open", label=root) if root in model.sequences_to else None
    made, slot = [], cache(Slot)
    for sequence in sequences_of(model, root):
        item = Item(None, "and", "closed", False, end, int(bool(end)), label=sequence.name)
        if item.key not in closed:
            item.state, depth = "open", item.depth + 1
            item.children = [Item(slot(name), "", "leaf", negated, item, depth) for name, negated in _asks(sequence)]
        made.append(item)
    if end:
        end.children = made
    return end or made[0]


def first_closed(model: ModelData, root: str, widest: int) -> set[str]:
    """All gates but those that can be opened, level by level, while the drawing stays narrow enough to read."""
    closed, ends, queue = {*model.gate, *model.block}, 1, deque([root])
    if sequences := sequences_of(model, root):
        wide = len(sequences) > 1 and sum(len(_asks(sequence)) for sequence in sequences) > widest
        return closed | {SEQUENCE + sequence.name for sequence in sequences if wide}
    if sum(map(len, model.inputs.values())) <= SMALL and widest >= WIDEST_AT_FIRST:
        return set()
    for _ in range(40):
        name = queue.popleft() if queue else ""
        refs = inputs_of(model, name)
        if name in closed and (name == root or ends + len(refs) - 1 <= widest):
            closed.discard(name)
            ends += len(refs) - 1
            queue += [ref.name for ref in refs if ref.name in closed]
    return closed


def _cuts(model: ModelData, name: str) -> list[tuple[int, ...]] | None:
    """The least sets of links that part a small network's input from its output."""
    links = links_of(model, name)
    places = [index for index, link in enumerate(links) if link.member]
    if len(places) > MOST_LINKS_AS_TREE or "out" not in joined(links):
        return None
    cuts: list[tuple[int, ...]] = []
    for cut in (cut for size in range(1, len(places) + 1) for cut in combinations(places, size)):
        if not any(set(less) <= set(cut) for less in cuts) and "out" not in joined(
            [w for index, w in enumerate(links) if index not in cut]
        ):
            cuts.append(cut)
    return cuts


def _as_cuts(model: ModelData, item: Item) -> None:
    """Turns a small network's links into the OR of its cut sets."""
    cuts = _cuts(model, item.name)
    if cuts is None:
        item.children = [child for child in item.children if child.name]
        return
    links, item.children = item.children, []
    for cut in cuts:
        both = Item(None, "and", "open", False, item, item.depth + 1)
        up = both if len(cut) > 1 else item
        both.children = [replace(links[place], up=up, depth=up.depth + 1, children=[]) for place in cut]
        item.children.append(both if len(cut) > 1 else both.children[0])
    item.kind = "or" if cuts else item.kind


def outline(model: ModelData, root: str, closed: Container[str], as_blocks: bool) -> list[Item]:
    """Parents come before their children."""
    items: list[Item] = []
    opened: set[str] = set()
    pending = [Item(Slot(root), "")] if root else []
    if not as_blocks and sequences_of(model, root):
        pending = [_of_sequences(model, root, closed)]
    gates, blocks, events = model.gate, model.block, model.event
    while pending:
        item = pending.pop()
        items.append(item)
        if item.slot:
            name = item.slot.name
            if not (row := gates.get(name) or blocks.get(name)):
                item.kind = events[name].type if name in events else "unknown" if name else "wire"
                continue
            kind = item.kind = row.type or "unknown"
            if name in opened:
                item.state = "transfer"
            elif name in closed or (as_blocks and (kind in _NO_BLOCKS or item.depth >= _DEEPEST_BLOCK)):
                item.state = "closed"
            else:
                opened.add(name)
                is_network, depth = kind in ("bridge", "network"), item.depth + 1
                item.state, item.children = (
                    "open",
                    [
                        Item(Slot(child, name, place), "", "leaf", negated, item, depth)
                        for place, (child, negated) in enumerate(
                            inputs_of(model, name) if is_network else model.inputs[name]
                        )
                        if child or as_blocks or is_network
                    ],
                )
                if is_network and not as_blocks:
                    _as_cuts(model, item)
        pending += item.children[::-1]
    return items
