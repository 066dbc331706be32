"""Copying and pasting a branch of the logic, within a model or between two."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..graphs import post_order
from ..model import ModelData
from ..quantities.cell_trees import cells_of, parameters_in, parameters_under
from ..quantities.data_rows import member_sources
from ..rows import Ref
from ..structure.names import map_references
from .edits import NODE_SHEETS, add_rows, fresh_name, names_beside


@dataclass(frozen=True)
class Branch:
    """`shared` is what the rest of its model used too. Copying that would turn one event into two independent ones,
    so a paste uses it again wherever it still exists."""

    roots: tuple[Ref, ...]
    content: ModelData
    shared: frozenset[str]


def copy_branch(model: ModelData, roots: Sequence[Ref]) -> Branch:
    names = [ref.name for ref in roots]
    inside = set(post_order(names, model.children))
    used = [ref.name for name, refs in model.inputs.items() if name not in inside for ref in refs]
    used += [ref.name for sequence in model.sequences for ref in sequence.conditions]
    shared = post_order(
        (name for name in used if name not in names),
        lambda parent: [c for c in model.children(parent) if c not in names],
    )
    labels = ("name", "description", "component", "system", "source", "safety_related", "first_test")
    events = tuple(
        replace(member_sources(model).get(e.name, e), **{k: getattr(e, k) for k in labels})
        for e in model.events
        if e.name in inside
    )
    groups = tuple(group for group in model.ccf_groups if inside.issuperset(group.members))
    dependencies = tuple(row for row in model.dependencies if row.event in inside)
    chains = {e.name: member_sources(model).get(e.name, e).name for e in model.events if e.name in inside}
    states = tuple(replace(r, event=name) for name, of in chains.items() for r in model.states_of.get(of, ()))
    transitions = tuple(replace(r, event=name) for name, of in chains.items() for r in model.transitions_of.get(of, ()))
    cells = [
        *(c for e in events for c in cells_of(e)),
        *(row.rate for row in transitions),
        *(f for g in groups for f in g.factors),
        *(d.value for d in dependencies),
    ]
    needed = set(parameters_under(model, parameters_in(model, cells)))
    content = ModelData(
        events=events,
        parameters=tuple(row for row in model.parameters if row.name in needed),
        gates=tuple(row for row in model.gates if row.name in inside),
        blocks=tuple(row for row in model.blocks if row.name in inside),
        links=tuple(row for row in model.links if row.network in inside),
        ccf_groups=groups,
        dependencies=dependencies,
        states=states,
        transitions=transitions,
    )
    return Branch(tuple(roots), content, frozenset(inside.intersection(shared)))


def paste_branch(model: ModelData, branch: Branch) -> tuple[ModelData, list[Ref]]:
    """The model with the copies added but not yet attached, and the branch's roots under their new names."""
    content, taken = branch.content, set(names_beside(model, "events"))
    reused = {name for name in branch.shared if model.is_node(name)}
    new: dict[str, str] = {}
    for name in (name for name in names_beside(content, "events") if name not in reused):
        new[name] = next(
            candidate for n in range(1, len(taken) + 2) if (candidate := f"{name}-{n}" if n > 1 else name) not in taken
        )
        taken.add(new[name])
    renamed = map_references(content, lambda kind, name: new.get(name, name) if kind == "node" else name)
    for sheet in NODE_SHEETS:
        model = add_rows(model, sheet, (replace(r, name=new[r.name]) for r in renamed.sheet(sheet) if r.name in new))
    made = set(new.values())
    model = add_rows(model, "links", (link for link in renamed.links if link.network in made))
    for sheet in ("dependencies", "states", "transitions"):
        model = add_rows(model, sheet, (row for row in renamed.sheet(sheet) if row.event in made))
    model = add_rows(model, "parameters", [row for row in content.parameters if row.name not in model.parameter])
    for group in (group for group in renamed.ccf_groups if made.issuperset(group.members)):
        others = names_beside(model, "ccf_groups")
        model = add_rows(
            model,
            "ccf_groups",
            [replace(group, name=fresh_name(others, f"{group.name}-") if group.name in others else group.name)],
        )
    return model, [Ref(new.get(ref.name, ref.name), ref.negated) for ref in branch.roots]
