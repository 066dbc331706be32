"""One module as a circuit of two-input `and` operations, under a variable order."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..._model import DecisionTable
from ..logic.graph import AND, FALSE, TRUE, XOR, Graph


@dataclass(frozen=True)
class Circuit:
    """Register 0 is false, the next hold the variables from the top level down, and each operation fills one more.
    Operands and outputs are literals of registers."""

    leaves: list[int]  # graph nodes
    operations: np.ndarray
    outputs: list[int]
    gates_done: np.ndarray  # for each operation, how many gates were finished before it


class Operations:
    """Writes a circuit."""

    def __init__(self, variables: int) -> None:
        self.variables = variables
        self.pairs: list[tuple[int, int]] = []
        self.gate_ends: list[int] = []

    def both(self, a: int, b: int) -> int:
        if a <= TRUE or b <= TRUE:
            return FALSE if FALSE in (a, b) else max(a, b)
        self.pairs.append((a, b))
        return 2 * (self.variables + len(self.pairs))

    def either(self, a: int, b: int) -> int:
        return self.both(a ^ 1, b ^ 1) ^ 1

    def decided(self, table: DecisionTable, inputs: list[int]) -> int:
        """Where the inputs are in the variables' order, each operation takes one step."""
        both, rows = self.both, [FALSE, TRUE]
        for x, layer in zip(reversed(inputs), reversed(table.layers), strict=True):
            rows += [both(both(x ^ 1, rows[a]) ^ 1, both(x, rows[b]) ^ 1) ^ 1 for a, b in layer.tolist()]
        return rows[table.root]

    def end_gate(self) -> None:
        self.gate_ends.append(len(self.pairs))

    def circuit(self, leaves: list[int], outputs: list[int]) -> Circuit:
        done = np.searchsorted(self.gate_ends, np.arange(len(self.pairs) + 1), side="right")
        return Circuit(leaves, np.array(self.pairs, np.int32).reshape(-1, 2), outputs, done)


class Cone:
    """The gates of one module, down to its variables and submodules."""

    def __init__(self, graph: Graph, roots: list[int], is_leaf: Callable[[int], bool], flipped: dict[int, int]) -> None:
        self.graph, self.roots, self.flipped = graph, roots, flipped
        self.users: dict[int, int] = {}
        self.below: dict[int, list[int]] = {}
        pending = [root >> 1 for root in roots if root > TRUE]
        while pending:
            node = pending.pop()
            self.users[node] = self.users.get(node, 0) + 1
            if node not in self.below and not is_leaf(node):
                self.below[node] = [child >> 1 for child in graph.inputs[node]]
                pending += self.below[node]
        self.gates = sorted(self.below)

    def circuit(self, leaves: list[int]) -> Circuit:
        graph = self.graph
        register = {0: FALSE} | {leaf: 2 * (level + 1) ^ self.flipped.get(leaf, 0) for level, leaf in enumerate(leaves)}
        top = {leaf: level for level, leaf in enumerate(leaves)}
        operations = Operations(len(leaves))
        both, either = operations.both, operations.either
        for gate in self.gates:
            # Deepest input first: each later one then lands on top of the result and need not walk through it.
            children = sorted(graph.inputs[gate], key=lambda child: -top[child >> 1])
            top[gate] = top[children[-1] >> 1]
            inputs = [register[child >> 1] ^ (child & 1) for child in children]
            if isinstance(table := graph.k[gate], DecisionTable):
                result = operations.decided(table, [register[child >> 1] ^ (child & 1) for child in graph.inputs[gate]])
            elif graph.kind[gate] in (AND, XOR):
                result = inputs[0]
                for x in inputs[1:]:
                    result = (
                        both(result, x) if graph.kind[gate] == AND else either(both(result, x ^ 1), both(result ^ 1, x))
                    )
            else:
                k = graph.k[gate]
                reached = [TRUE] + [FALSE] * k  # at least this many of the inputs so far
                for index, x in enumerate(inputs):
                    for j in range(min(k, index + 1), max(0, k - len(inputs) + index), -1):
                        reached[j] = either(reached[j], both(x, reached[j - 1]))
                result = reached[k]
            register[gate] = result
            operations.end_gate()
        return operations.circuit(leaves, [register[root >> 1] ^ (root & 1) for root in self.roots])
