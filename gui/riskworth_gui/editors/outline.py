"""The part of the logic that a diagram shows, as a tree of items. A shared branch is opened at its first use only."""

from __future__ import annotations

from collections import deque
from collections.abc import Container
from dataclasses import dataclass, field
from itertools import combinations

from riskworth._model import ModelData, Ref, Sequence, Slot, inputs_of, joined, kind_of, links_of, sequences_of

MOST_LINKS_AS_TREE = 12
WIDEST_AT_FIRST = 8
SMALL = 30
SEQUENCE = "\0"
"""Starts a sequence's key, which must differ from that of a gate of the same name."""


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


def _asks(sequence: Sequence) -> list[Ref]:
    return [*[Ref(sequence.initiator)] * bool(sequence.initiator), *sequence.conditions]


def keys_below(model: ModelData, key: str) -> list[str]:
    """The children of a node, a sequence or an end state."""
    if key.startswith(SEQUENCE):
        return [ref.name for ref in _asks(model.sequence[key[1:]])] if key[1:] in model.sequence else []
    return [] if key in model.event else [SEQUENCE + s.name for s in sequences_of(model, key)] or model.children(key)


def _of_sequences(model: ModelData, root: str, closed: Container[str]) -> Item:
    """An end state as the OR of its sequences, and each of those as the AND of its initiator and its conditions."""
    end = Item(None, "or", "open", label=root) if root in model.sequences_to else None
    made = []
    for sequence in sequences_of(model, root):
        item = Item(None, "and", "closed", False, end, int(bool(end)), label=sequence.name)
        if item.key not in closed:
            item.state = "open"
            item.children = [Item(Slot(r.name), "", "leaf", r.negated, item, item.depth + 1) for r in _asks(sequence)]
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


def outline(model: ModelData, root: str, closed: Container[str], as_blocks: bool) -> list[Item]:
    """Parents come before their children."""
    items: list[Item] = []
    opened: set[str] = set()
    pending = [Item(Slot(root), "")] if root else []
    if not as_blocks and sequences_of(model, root):
        pending = [_of_sequences(model, root, closed)]
    while pending:
        item = pending.pop()
        items.append(item)
        name = item.name
        if item.slot:
            item.kind = kind_of(model, name) or (
                model.event[name].type if name in model.event else "unknown" if name else "wire"
            )
        if name in model.gate or name in model.block:
            drawable = not as_blocks or (item.kind not in ("not", "xor", "nand", "nor") and item.depth < 60)
            item.state = "transfer" if name in opened else "open" if name not in closed and drawable else "closed"
        if item.slot and item.state == "open":
            opened.add(name)
            refs = inputs_of(model, name)

            def child(place: int, up: Item, name: str = name, refs: list = refs) -> Item:  # type: ignore[type-arg]
                return Item(Slot(refs[place].name, name, place), "", "leaf", refs[place].negated, up, up.depth + 1)

            cuts = _cuts(model, name) if item.kind in ("bridge", "network") and not as_blocks else None
            for cut in cuts or ():
                both = Item(None, "and", "open", False, item, item.depth + 1)
                both.children = [child(place, both) for place in cut]
                item.children.append(both if len(cut) > 1 else child(cut[0], item))
            if cuts is None:
                item.children = [child(place, item) for place, ref in enumerate(refs) if ref.name or as_blocks]
            elif cuts:
                item.kind = "or"
        pending += reversed(item.children)
    return items
