"""A Boolean graph in which equal gates are one node.

A literal is twice a node's number, plus 1 if negated. `or` is a negated `and` of negated inputs, so that every rule
is written once. A node's inputs always have lower numbers than it has.
"""

from __future__ import annotations

from collections.abc import Iterable

from ..._model import DecisionTable

FALSE, TRUE = 0, 1
CONSTANT, VARIABLE, AND, ATLEAST, XOR, TABLE = range(6)
SMALL_TABLE = 200
"""Up to this many rows a table is written as gates, which can be simplified along with the rest."""


class Graph:
    def __init__(self) -> None:
        self.kind = [CONSTANT]
        self.k = [0]  # a vote's threshold, a variable's index, or a DecisionTable
        self.inputs: list[tuple[int, ...]] = [()]
        self._known: dict[tuple[int, int, tuple[int, ...]], int] = {}

    def __len__(self) -> int:
        return len(self.kind)

    def _node(self, kind: int, k: int, inputs: tuple[int, ...]) -> int:
        literal = self._known.setdefault((kind, k, inputs), 2 * len(self.kind))
        if literal == 2 * len(self.kind):
            self.kind.append(kind)
            self.k.append(k)
            self.inputs.append(inputs)
        return literal

    def variable(self, index: int) -> int:
        return self._node(VARIABLE, index, ())

    def all_of(self, literals: Iterable[int]) -> int:
        held = dict.fromkeys(literals)
        held.pop(TRUE, None)
        if FALSE in held or any(literal ^ 1 in held for literal in held):
            return FALSE
        if len(held) < 2:
            return next(iter(held), TRUE)
        return self._node(AND, 0, tuple(sorted(held)))

    def any_of(self, literals: Iterable[int]) -> int:
        return self.all_of(literal ^ 1 for literal in literals) ^ 1

    def at_least(self, k: int, literals: Iterable[int]) -> int:
        literals = list(literals)
        k -= literals.count(TRUE)
        literals = [literal for literal in literals if literal > TRUE]
        if not 0 < k <= len(literals):
            return TRUE if k <= 0 else FALSE
        if k == 1:
            return self.any_of(literals)
        return self.all_of(literals) if k == len(literals) else self._node(ATLEAST, k, tuple(sorted(literals)))

    def odd(self, literals: Iterable[int]) -> int:
        negated, held = 0, set[int]()
        for literal in literals:
            negated ^= literal & 1
            held ^= {literal & ~1}
        held.discard(FALSE)
        return negated ^ (self._node(XOR, 0, tuple(sorted(held))) if len(held) > 1 else next(iter(held), FALSE))

    def decided(self, table: DecisionTable, literals: Iterable[int]) -> int:
        """Unlike a gate's, these inputs keep their order."""
        literals = list(literals)
        if constants := {place: literal for place, literal in enumerate(literals) if literal <= TRUE}:
            table, literals = table.given(constants), [literal for literal in literals if literal > TRUE]
        if table.root <= TRUE or table.size <= SMALL_TABLE:
            return table.root if table.root <= TRUE else table.as_gates(self, literals)
        return self._node(TABLE, table, tuple(literals))

    def like(self, kind: int, k: int, literals: Iterable[int]) -> int:
        """A node of another graph's kind, over these inputs."""
        if kind == AND:
            return self.all_of(literals)
        if kind == VARIABLE:
            return self.variable(k)
        if isinstance(k, DecisionTable):
            return self.decided(k, literals)
        return self.at_least(k, literals) if kind == ATLEAST else self.odd(literals)

    def uses(self, roots: Iterable[int]) -> dict[int, int]:
        """The nodes below the roots, inputs first, each with the number of places that use it."""
        counts: dict[int, int] = {}
        pending = list(roots)
        while pending:
            node = pending.pop() >> 1
            if node in counts:
                counts[node] += 1
            else:
                counts[node] = 1
                pending += self.inputs[node]
        counts.pop(0, None)
        return dict(sorted(counts.items()))

    def given(self, root: int, variable: int) -> int:
        """The root where this variable is true."""
        literal = {0: FALSE}
        for node in self.uses([root]):
            inputs = [literal[child >> 1] ^ (child & 1) for child in self.inputs[node]]
            is_held = self.kind[node] == VARIABLE and self.k[node] == variable
            literal[node] = TRUE if is_held else self.like(self.kind[node], self.k[node], inputs)
        return literal[root >> 1] ^ (root & 1)

    def apart(self, roots: list[int]) -> tuple[Graph, list[int], list[int]]:
        """What lies below the roots, as a graph of its own with its roots. Its variables count from 0, and the last
        list has what each of them was."""
        new, variables, literal = Graph(), list[int](), {0: FALSE}
        for node in self.uses(roots):
            kind, inputs = self.kind[node], tuple([literal[child >> 1] ^ (child & 1) for child in self.inputs[node]])
            literal[node] = new._node(kind, len(variables) if kind == VARIABLE else self.k[node], inputs)
            variables += [self.k[node]] * (kind == VARIABLE)
        return new, [literal[root >> 1] ^ (root & 1) for root in roots], variables

    def with_nothing_failed(self, nodes: Iterable[int]) -> dict[int, int]:
        """Each node's truth when every variable is false. Nodes come inputs first."""
        truth = {0: 0}
        for node in nodes:
            if isinstance(table := self.k[node], DecisionTable):
                truth[node] = table.at([truth[literal >> 1] ^ (literal & 1) for literal in self.inputs[node]])
                continue
            true = sum(truth[literal >> 1] ^ (literal & 1) for literal in self.inputs[node])
            kind = self.kind[node]
            needed = len(self.inputs[node]) if kind == AND else self.k[node]
            truth[node] = 0 if kind == VARIABLE else true & 1 if kind == XOR else int(true >= needed)
        return truth

    def signs(self, roots: Iterable[int]) -> dict[int, int]:
        """For each variable, as written: 1 if it is reached through even numbers of negations only, −1 if through odd
        ones only, and else 0."""
        seen, pending, sign_of = set(), list(roots), dict[int, int]()
        while pending:
            literal = pending.pop()
            if literal not in seen:
                seen.add(literal)
                node, negated = divmod(literal, 2)
                if self.kind[node] == VARIABLE:
                    sign_of[self.k[node]] = 0 if literal ^ 1 in seen else 1 - 2 * negated
                pending += [
                    child ^ no
                    for child in self.inputs[node]
                    for no in ((0, 1) if self.kind[node] == XOR else (negated,))
                ]
        return sign_of

    def is_monotone(self, roots: Iterable[int]) -> bool:
        return all(sign > 0 for sign in self.signs(roots).values())
