"""Rewrites of a Boolean graph that keep its function and shrink its decision diagram."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

from ..._runtime import Job
from .graph import AND, FALSE, TRUE, Graph

Rooted = tuple[Graph, list[int]]
MAX_ROUNDS = 8


def rewritten(
    graph: Graph, roots: list[int], nodes: list[int], build: Callable[[Graph, int, list[int]], int]
) -> Rooted:
    """A new graph in which `build(new, node, inputs)` gives each node's literal from its inputs' new literals."""
    new, literal = Graph(), {0: FALSE}
    for node in nodes:
        literal[node] = build(new, node, [literal[child >> 1] ^ (child & 1) for child in graph.inputs[node]])
    return new, [literal[root >> 1] ^ (root & 1) for root in roots]


def _flattened(graph: Graph, node: int, uses: dict[int, int]) -> list[int]:
    """The node's inputs, with the `and` gates that only it uses opened up."""
    if graph.kind[node] != AND:
        return list(graph.inputs[node])
    inputs, pending = [], list(reversed(graph.inputs[node]))
    while pending:
        child = pending.pop()
        if not child & 1 and graph.kind[child >> 1] == AND and uses[child >> 1] == 1:
            pending += reversed(graph.inputs[child >> 1])
        else:
            inputs.append(child)
    return inputs


def _flatten_and_absorb(graph: Graph, roots: list[int]) -> Rooted:
    """Merge nested gates of one kind. Below x ∧ …, in gates used nowhere else, x is true."""
    uses = graph.uses(roots)
    new, literal = Graph(), {0: FALSE}
    for root in roots:
        stack: list[tuple[list[int], list[int], set[int], set[int], int]] = []
        todo, done, mine, assumed, node = [root], list[int](), set[int](), set[int](), 0
        while todo or stack:
            if not todo:
                assumed.difference_update(mine)
                literal[node] = new.like(graph.kind[node], graph.k[node], done)
                todo, done, mine, assumed, node = stack.pop()
                continue
            child = todo[-1]
            below = child >> 1
            if (child in assumed or child ^ 1 in assumed) and child not in mine:
                done.append(TRUE if child in assumed else FALSE)
                todo.pop()
            elif below in literal:
                done.append(literal[below] ^ (child & 1))
                todo.pop()
            else:
                stack.append((todo, done, mine, assumed, node))
                node, done = below, []
                todo = _flattened(graph, node, uses)[::-1]
                if uses[node] > 1:
                    assumed = set()
                shared = (c for c in todo if uses[c >> 1] > 1) if graph.kind[node] == AND else ()
                mine = {c for c in shared if c not in assumed and c ^ 1 not in assumed}
                if any(c ^ 1 in mine for c in mine):
                    todo, mine = [FALSE], set()
                assumed.update(mine)
    return new, [literal[root >> 1] ^ (root & 1) for root in roots]


def _factor(graph: Graph, roots: list[int]) -> Rooted:
    """(x ∧ a) ∨ (x ∧ b) becomes x ∧ (a ∨ b), and dually."""
    uses = graph.uses(roots)

    def build(new: Graph, node: int, inputs: list[int]) -> int:
        if graph.kind[node] != AND:
            return new.like(graph.kind[node], graph.k[node], inputs)
        terms = {
            literal: set(new.inputs[literal >> 1])
            for old, literal in zip(graph.inputs[node], inputs, strict=True)
            if literal & 1 and uses[old >> 1] == 1 and new.kind[literal >> 1] == AND
        }
        holders: dict[int, list[int]] = {}
        for literal, parts in terms.items():
            for part in parts:
                holders.setdefault(part, []).append(literal)
        taken, made = set[int](), []
        for part in sorted((p for p in holders if len(holders[p]) > 1), key=lambda p: (-len(holders[p]), p)):
            group = [literal for literal in holders[part] if literal not in taken]
            if len(group) > 1:
                common = set.intersection(*(terms[literal] for literal in group))
                rest = new.any_of([new.all_of(terms[literal] - common) for literal in group])
                made.append(new.all_of([*common, rest]) ^ 1)
                taken.update(group)
        return new.all_of([*(literal for literal in inputs if literal not in taken), *made])

    return rewritten(graph, roots, list(uses), build)


def _bundle(graph: Graph, roots: list[int]) -> Rooted:
    """Inputs that always appear together get a gate of their own."""
    nodes = list(graph.uses(roots))
    parents: dict[int, list[int]] = {}
    for node in nodes:
        for child in graph.inputs[node]:
            parents.setdefault(child, []).append(node)
    alone = {root >> 1 for root in roots}
    company = {
        child: tuple(users)
        for child, users in parents.items()
        if len(users) > 1 and child ^ 1 not in parents and child >> 1 not in alone
        if all(graph.kind[user] == AND for user in users)
    }
    label = {users: number for number, (users, size) in enumerate(Counter(company.values()).items()) if size > 1}
    bundle_of = {child: label[users] for child, users in company.items() if users in label}

    def build(new: Graph, node: int, inputs: list[int]) -> int:
        bundles: dict[int, list[int]] = {}
        loose: list[int] = []
        for old, literal in zip(graph.inputs[node], inputs, strict=True):
            (bundles.setdefault(bundle_of[old], []) if old in bundle_of else loose).append(literal)
        return new.like(graph.kind[node], graph.k[node], [*loose, *map(new.all_of, bundles.values())])

    return rewritten(graph, roots, nodes, build) if bundle_of else (graph, roots)


def simplify(graph: Graph, roots: list[int], job: Job, factor: bool = True) -> Rooted:
    size = 0
    for _ in range(MAX_ROUNDS):
        job.check()
        graph, roots = _flatten_and_absorb(graph, roots)
        before, size = size, sum(map(len, graph.inputs))
        if size == before:
            break
        job.check()
        graph, roots = _bundle(*(_factor(graph, roots) if factor else (graph, roots)))
    return graph, roots
