"""Modules: gates that share nothing with the rest, found from visit times (Dutuit and Rauzy, 1996)."""

from __future__ import annotations

from .graph import AND, VARIABLE, Graph
from .simplify import Rooted, rewritten

WIDEST = 64
"""Independent inputs are nested beyond this many, so that a change to a few of them touches few nodes."""


class Visits:
    """When a depth-first walk enters and leaves each node, and the span of all visits to it and to what is below."""

    def __init__(self, graph: Graph, roots: list[int]) -> None:
        self.graph, self.nodes = graph, list(graph.uses(roots))
        self.enter: dict[int, int] = {}
        self.leave: dict[int, int] = {}
        last: dict[int, int] = {}
        pending, time = [root >> 1 for root in reversed(roots)], 0
        while pending:
            node, time = pending.pop(), time + 1
            if node < 0:
                self.leave[~node] = last[~node] = time
            elif node in self.enter:
                last[node] = time
            else:
                self.enter[node] = time
                pending += [~node, *(child >> 1 for child in reversed(graph.inputs[node]))]
        self.span: dict[int, tuple[int, int]] = {}
        self.modules: set[int] = set()
        for node in self.nodes:
            below = [self.span[child >> 1] for child in graph.inputs[node]]
            first = min((span[0] for span in below), default=self.enter[node])
            final = max((span[1] for span in below), default=last[node])
            if below and self.inside(node, first, final):
                self.modules.add(node)
            self.span[node] = min(first, self.enter[node]), max(final, last[node])

    def inside(self, node: int, first: int, final: int) -> bool:
        return self.enter[node] < first and final < self.leave[node]

    def clusters(self, node: int) -> list[tuple[bool, list[int]]]:
        """Positions of the node's inputs, in clusters that share nothing with each other, and whether each cluster
        also shares nothing with the world outside."""
        spans = sorted((*self.span[child >> 1], position) for position, child in enumerate(self.graph.inputs[node]))
        merged: list[tuple[int, int, list[int]]] = []
        for first, final, position in spans:
            if merged and first <= merged[-1][1]:
                merged[-1][2].append(position)
                merged[-1] = merged[-1][0], max(final, merged[-1][1]), merged[-1][2]
            else:
                merged.append((first, final, [position]))
        return [(self.inside(node, first, final), places) for first, final, places in merged]


def modularise(graph: Graph, roots: list[int]) -> tuple[Rooted, set[int]]:
    """The graph with a gate for each independent cluster of inputs, and its modules."""
    visits = Visits(graph, roots)

    def build(new: Graph, node: int, inputs: list[int]) -> int:
        if graph.kind[node] != AND:
            return new.like(graph.kind[node], graph.k[node], inputs)
        free, tied = [], []
        for independent, places in visits.clusters(node):
            if independent:
                free.append(new.all_of(inputs[position] for position in places))
            else:
                tied += [inputs[position] for position in places]
        while len(free) > WIDEST:
            free = [new.all_of(free[first : first + WIDEST]) for first in range(0, len(free), WIDEST)]
        return new.all_of([*tied, new.all_of(free)])

    graph, roots = rewritten(graph, roots, visits.nodes, build)
    return (graph, roots), Visits(graph, roots).modules


def is_leaf(graph: Graph, modules: set[int], node: int) -> bool:
    return graph.kind[node] == VARIABLE or node in modules
