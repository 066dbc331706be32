"""Edits of the logic, as the two diagrams make them. Each is a pure function, and refuses with a ModelError."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..graphs import post_order
from ..model import ModelData
from ..problems import ModelError
from ..rows import Block, Gate, Link, OptionRow, Ref
from ..schema import BLOCK_TYPES, GATE_TYPES
from .edits import NODE_SHEETS, add_rows, fresh_name, names_beside, refuse_cycles, set_cells, set_fields, with_rows
from .neighbours import cells_like_neighbour
from .set_aside import forgetting

BRIDGE = (("in", "u"), ("in", "v"), ("u", "out"), ("v", "out"), ("u", "v"))
AS_BLOCK = {"or": "series", "and": "parallel", "atleast": "k-out-of-n"}


class Slot(NamedTuple):
    """One use of a node: a place among its parent's inputs, or among a network's links. A root has no parent."""

    name: str
    parent: str = ""
    place: int = 0


def kind_of(model: ModelData, name: str) -> str:
    """A gate's or block's type; else empty."""
    row = model.gate.get(name) or model.block.get(name)
    return row.type if row else ""


def inputs_of(model: ModelData, name: str) -> list[Ref]:
    """A network has one for each link, nameless for a wire."""
    if kind_of(model, name) == "network":
        return [Ref(link.member) for link in model.links_of.get(name, ())]
    return list(model.inputs[name]) if name in model.gate or name in model.block else []


def links_of(model: ModelData, name: str) -> list[Link]:
    """The wiring of a network, or of a bridge."""
    if kind_of(model, name) != "bridge":
        return model.links_of.get(name, [])
    return [
        Link(network=name, start=a, end=b, member=ref.name)
        for (a, b), ref in zip(BRIDGE, inputs_of(model, name), strict=False)
    ]


def _with_links(model: ModelData, name: str, links: Iterable[Link]) -> ModelData:
    """The block as a network of these links."""
    if kind_of(model, name) != "network" and any(ref.negated for ref in inputs_of(model, name)):
        raise ModelError(f"'{name}' has a negated member, which a network cannot hold; put it in a not gate first")
    blocks = (replace(b, type="network", k=None, members=()) if b.name == name else b for b in model.blocks)
    return replace(model, blocks=tuple(blocks), links=(*(link for link in model.links if link.network != name), *links))


def _with_inputs(model: ModelData, name: str, refs: Sequence[Ref]) -> ModelData:
    sheet, column = ("gates", "inputs") if name in model.gate else ("blocks", "members")
    changed = {column: tuple(refs)}
    return with_rows(model, sheet, (replace(row, **changed) if row.name == name else row for row in model.sheet(sheet)))


def _put(model: ModelData, slot: Slot, ref: Ref) -> ModelData:
    if kind_of(model, slot.parent) != "network":
        refs = inputs_of(model, slot.parent)
        return _with_inputs(model, slot.parent, [*refs[: slot.place], ref, *refs[slot.place + 1 :]])
    if ref.negated:
        raise ModelError("a network's member cannot be negated; put it in a not gate first")
    links = links_of(model, slot.parent)
    return _with_links(
        model, slot.parent, (replace(w, member=ref.name) if index == slot.place else w for index, w in enumerate(links))
    )


def _names_in_use(model: ModelData) -> list[str]:
    return [*names_beside(model, "events"), *(ref.name for refs in model.inputs.values() for ref in refs)]


def new_node(model: ModelData, kind: str, inputs: Sequence[Ref] = (), name: str = "") -> tuple[ModelData, str]:
    """An event, or a gate or block of this type. A bridge or network with no inputs gets new events."""
    taken = _names_in_use(model)
    if kind in GATE_TYPES or kind in BLOCK_TYPES:
        first = not (model.gates or model.blocks or model.sequences or model.is_node("TOP"))
        name = name or ("TOP" if first else fresh_name(taken, "G" if kind in GATE_TYPES else "B"))
    else:
        name = name or fresh_name(taken, "E")
        return set_cells(model, "events", {(len(model.events), "name"): name, (len(model.events), "type"): kind}), name
    k = (1 if len(inputs) == 1 else 2) if kind in ("atleast", "k-out-of-n") else None
    if kind in GATE_TYPES:
        return add_rows(model, "gates", [Gate(name=name, type=kind, k=k, inputs=tuple(inputs))]), name
    refs = list(inputs)
    if kind == "bridge" and len(refs) > 5:
        raise ModelError("a bridge has five members; remove some first, or use a network")
    while len(refs) < {"bridge": 5, "network": 1}.get(kind, 0):
        taken.append(fresh_name([*taken, name], "E"))
        model, event = new_node(model, "probability", name=taken[-1])
        refs.append(Ref(event))
    model = add_rows(
        model, "blocks", [Block(name=name, type="parallel" if kind == "network" else kind, k=k, members=tuple(refs))]
    )
    if kind == "network":
        model = _with_links(model, name, (Link(network=name, start="in", end="out", member=ref.name) for ref in refs))
    return model, name


def like_neighbours(before: ModelData, after: ModelData) -> ModelData:
    """The events that an edit added to the logic take the Type of those beside them."""
    cells = {
        (index, key): content
        for index in range(len(before.events), len(after.events))
        for key, content in cells_like_neighbour(after, index, in_logic=True).items()
    }
    return set_cells(after, "events", cells) if cells else after


def attach(model: ModelData, parent: str, refs: Sequence[Ref], place: int | None = None) -> ModelData:
    kind, old = kind_of(model, parent), inputs_of(model, parent)
    if kind in ("bridge", "network"):
        raise ModelError(f"'{parent}' is a {kind}; wire it in the block diagram, by dragging between its junctions")
    if not kind or (kind == "not" and len(old) + len(refs) > 1):
        raise ModelError(f"'{parent}' takes no more inputs; choose another gate, or change its type")
    for ref in refs:
        if not model.is_node(ref.name):
            raise ModelError(f"there is no event, gate or block '{ref.name}'; check the name")
        if ref in old:
            raise ModelError(f"'{ref.name}' is already an input of '{parent}'")
    place = len(old) if place is None else place
    return refuse_cycles(model, _with_inputs(model, parent, [*old[:place], *dict.fromkeys(refs), *old[place:]]))


def detach(model: ModelData, slots: Iterable[Slot]) -> ModelData:
    """A bridge that loses a member becomes a network. A vote keeps its K, and shows a problem if that is too large."""
    places: dict[str, set[int]] = {}
    for slot in slots:
        if slot.parent:
            places.setdefault(slot.parent, set()).add(slot.place)
    for parent, gone in places.items():
        if kind_of(model, parent) in ("bridge", "network"):
            model = _with_links(
                model, parent, [w for index, w in enumerate(links_of(model, parent)) if index not in gone]
            )
        else:
            model = _with_inputs(
                model, parent, [r for index, r in enumerate(inputs_of(model, parent)) if index not in gone]
            )
    return model


def prune(model: ModelData, names: Iterable[str]) -> ModelData:
    """Drop these nodes and all below them, except what something else still uses, with every row that names them."""
    below = set(post_order(names, model.children))
    used = [ref.name for name, refs in model.inputs.items() if name not in below for ref in refs]
    used += [ref.name for sequence in model.sequences for ref in sequence.conditions]
    return without(model, below.difference(post_order(used, model.children)))


def _options_without(model: ModelData, gone: set[str]) -> tuple[OptionRow, ...]:
    """A row of an option that has others keeps its cost. A choice that can change nothing any more goes."""
    hit = {row.choice for row in model.options if row.target in gone}
    hit -= {row.choice for row in model.options if row.target and row.target not in gone}
    return tuple(
        replace(row, target="", value=None, factor=None, copies=None, test_interval=None) if row.target in gone else row
        for row in model.options
        if row.choice not in hit
    )


def without(model: ModelData, gone: set[str]) -> ModelData:
    """Drop just these nodes, with every row that names them."""

    def left(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(name for name in names if name not in gone)

    labelled = (*model.component.items(), *model.system.items())
    emptied = {label for label, _ in labelled if label not in model.event and label not in model.parameter}
    emptied -= {label for label, events in labelled if left(tuple(event.name for event in events))}
    groups = (replace(group, members=left(group.members)) for group in model.ccf_groups)
    return replace(
        forgetting(model, NODE_SHEETS, gone),
        settings=replace(model.settings, top="") if model.settings.top in gone else model.settings,
        events=tuple(row for row in model.events if row.name not in gone),
        gates=tuple(row for row in model.gates if row.name not in gone),
        blocks=tuple(row for row in model.blocks if row.name not in gone),
        links=tuple(row for row in model.links if row.network not in gone),
        dependencies=tuple(row for row in model.dependencies if row.event not in gone),
        states=tuple(row for row in model.states if row.event not in gone),
        transitions=tuple(row for row in model.transitions if row.event not in gone),
        ccf_groups=tuple(
            new for new, old in zip(groups, model.ccf_groups, strict=True) if len(new.members) > 1 or new == old
        ),
        flag_sets=tuple(
            replace(row, held_true=left(row.held_true), held_false=left(row.held_false)) for row in model.flag_sets
        ),
        correlations=tuple(row for row in model.correlations if row.a not in gone and row.b not in gone),
        scenarios=tuple(row for row in model.scenarios if row.target not in gone | emptied),
        options=_options_without(model, gone | emptied),
    )


def delete(model: ModelData, slots: Sequence[Slot]) -> ModelData:
    detached = detach(model, slots)
    pruned = prune(detached, [slot.name for slot in slots if slot.name])
    if stays := [slot.name for slot in slots if not slot.parent and pruned.is_node(slot.name)]:
        raise ModelError(f"'{stays[0]}' is used by a gate or a sequence; delete it there")
    return pruned


def move(model: ModelData, slots: Sequence[Slot], parent: str, place: int | None = None) -> ModelData:
    refs = [inputs_of(model, slot.parent)[slot.place] if slot.parent else Ref(slot.name) for slot in slots]
    if place is not None:
        place -= sum(slot.parent == parent and slot.place < place for slot in slots)
    return attach(detach(model, slots), parent, refs, place)


def negate(model: ModelData, slots: Iterable[Slot]) -> ModelData:
    for slot in slots:
        if not slot.parent:
            raise ModelError("only an input can be negated; give this gate the type nand or nor instead")
        model = _put(model, slot, Ref(slot.name, not inputs_of(model, slot.parent)[slot.place].negated))
    return model


def _wrap_root(model: ModelData, name: str, kind: str) -> ModelData:
    if not kind_of(model, name):
        raise ModelError(f"'{name}' is not a gate or a block; wrap it where it is an input")
    sheet = "gates" if name in model.gate else "blocks"
    description = (model.gate.get(name) or model.block[name]).description
    inner = fresh_name(_names_in_use(model), "G" if sheet == "gates" else "B")
    rows = (replace(row, name=inner, description="") if row.name == name else row for row in model.sheet(sheet))
    links = (replace(link, network=inner) if link.network == name else link for link in model.links)
    model = with_rows(with_rows(model, sheet, rows), "links", links)
    return set_fields(new_node(model, kind, [Ref(inner)], name)[0], name, description=description)


def wrap(model: ModelData, slots: Sequence[Slot], kind: str) -> tuple[ModelData, str]:
    """Put inputs of one parent under a new gate or block, which takes their place. Above a root, it takes the root's
    name and description too, so that whatever named the root now means the whole."""
    slots = sorted(slots, key=lambda slot: slot.place)
    first = slots[0]
    if any(slot.parent != first.parent or not slot.name for slot in slots) or (len(slots) > 1 and not first.parent):
        raise ModelError("select members of one block or gate to wrap them together")
    if not first.parent:
        return _wrap_root(model, first.name, kind), first.name
    if len(slots) > 1 and kind_of(model, first.parent) in ("bridge", "network"):
        raise ModelError("links of a network can only be wrapped one at a time")
    model, name = new_node(model, kind, [inputs_of(model, first.parent)[slot.place] for slot in slots])
    return detach(_put(model, first, Ref(name)), slots[1:]), name


def beside(model: ModelData, slot: Slot, kind: str, ref: Ref) -> ModelData:
    """Put a node in `series` or in `parallel` with another."""

    def is_kind(name: str) -> bool:
        node_kind = kind_of(model, name)
        return AS_BLOCK.get(node_kind, node_kind) == kind or (
            kind == "parallel" and AS_BLOCK.get(node_kind, node_kind) == "k-out-of-n"
        )

    if slot.parent and not slot.name:  # a wire
        return refuse_cycles(model, _put(model, slot, ref))
    if is_kind(slot.parent):
        return attach(model, slot.parent, [ref], slot.place + 1)
    if is_kind(slot.name):
        return attach(model, slot.name, [ref])
    if kind_of(model, slot.parent) in ("series", "parallel") and len(inputs_of(model, slot.parent)) == 1:
        return attach(set_fields(model, slot.parent, type=kind), slot.parent, [ref])
    model, name = wrap(model, [slot], kind)
    return attach(model, name, [ref])


def retype(model: ModelData, name: str, kind: str) -> ModelData:
    """To any type of event, gate or block. The name, the description and, where they can, the inputs stay."""
    old = kind_of(model, name)
    if old == kind or (name in model.event and kind == model.event[name].type):
        return model
    if (name in model.gate and kind in GATE_TYPES) or (name in model.event and kind not in (*GATE_TYPES, *BLOCK_TYPES)):
        return set_fields(model, name, type=kind)
    if old == "bridge" and kind == "network":
        return _with_links(model, name, links_of(model, name))
    row = model.gate.get(name) or model.block.get(name) or model.event.get(name)
    refs = list(dict.fromkeys(ref for ref in inputs_of(model, name) if ref.name))
    bare = replace(
        forgetting(model, NODE_SHEETS, [name]),
        events=tuple(event for event in model.events if event.name != name),
        gates=tuple(gate for gate in model.gates if gate.name != name),
        blocks=tuple(block for block in model.blocks if block.name != name),
        links=tuple(link for link in model.links if link.network != name),
        states=tuple(state for state in model.states if state.event != name),
        transitions=tuple(move for move in model.transitions if move.event != name),
    )
    made = set_fields(new_node(bare, kind, refs, name)[0], name, description=row.description if row else "")
    if {old, kind} == {"atleast", "k-out-of-n"} and (k := getattr(row, "k", None)):
        made = set_fields(made, name, k=len(refs) - k + 1)  # the one counts failures, the other what works
    return made if kind_of(made, name) else prune(made, [ref.name for ref in refs])


def add_link(model: ModelData, network: str, start: str, end: str | None) -> tuple[ModelData, str]:
    """A new event between two junctions, or from one to a new junction."""
    links = links_of(model, network)
    end = end or fresh_name((name for link in links for name in (link.start, link.end)), "J")
    grown, event = new_node(model, "probability")
    linked = _with_links(grown, network, [*links, Link(network=network, start=start, end=end, member=event)])
    return like_neighbours(model, linked), event


def turn_link(model: ModelData, slot: Slot) -> ModelData:
    """Both ways, then one way, then the other way, then both again."""
    if kind_of(model, slot.parent) not in ("bridge", "network"):
        raise ModelError("only a link of a network has a direction; select one")
    links = list(links_of(model, slot.parent))
    link = links[slot.place]
    if not link.one_way:
        links[slot.place] = replace(link, start=min(link.start, link.end), end=max(link.start, link.end), one_way=True)
    else:
        links[slot.place] = replace(link, start=link.end, end=link.start, one_way=link.start < link.end or None)
    return _with_links(model, slot.parent, links)
