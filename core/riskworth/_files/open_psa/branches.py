"""The numbers that an Open-PSA event tree collects, as events."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

from ..._model import BRANCH_PROBABILITY, DEVIATES, Call, Event, Parameter, Ref, Tree, expressions
from ..collector import Collector
from .scope import Names, Refusal, only_child
from .values import ValueReader, value_columns
from .xml_tree import Element

ROUNDING = 1e-14

Branch = tuple[Element, str]
"""A `<collect-expression>`, and the stem of its event's name."""


def _complementary(a: Tree, b: Tree) -> bool:
    return Call("sub", (1.0, a)) == b or Call("sub", (1.0, b)) == a


def _within(element: Element) -> Iterator[Element]:
    yield element
    for child in element.content:
        yield from _within(child)


class BranchReader:
    """`use` counts the earlier uses on the same path: each is another trial, and so another event."""

    def __init__(self, out: Collector, nodes: Names, values: ValueReader, rules: list[Element]) -> None:
        self.out, self.nodes, self.values = out, nodes, values
        self._rule_of = {element: rule.name for rule in rules for element in _within(rule)}
        self._stated = {parameter.name: parameter.value for parameter in out.rows["parameters"]}
        self._trees: dict[Element, Tree] = {}
        self._factors: dict[tuple[Element, int], Ref] = {}
        self._forks: dict[tuple[Element, tuple[Branch, ...], int], list[tuple[Ref, ...]] | None] = {}

    def tree(self, element: Element) -> Tree:
        if element not in self._trees:
            tree = self.values.tree(only_child(element), ())
            value = self._stated.get(tree) if isinstance(tree, str) else tree
            if isinstance(value, float) and not 0 <= value <= 1:
                cure = "correct it, or if it is a frequency or a multiplier, move it into the initiator's <frequency>"
                raise Refusal(element, f"<collect-expression> gives {value:g}, which is no branch probability; {cure}")
            drawn = any(isinstance(part, Call) and part.function in DEVIATES for part in expressions.parts(tree))
            if drawn and element in self._rule_of:  # every use of a rule shares one draw
                name = self.values.parameters.fresh(self._rule_of[element])
                self.out.add("parameters", Parameter(name=name, **value_columns(tree)), element.place)
                tree = name
            self._trees[element] = tree
        return self._trees[element]

    def _event(self, branch: Branch, tree: Tree, description: str = BRANCH_PROBABILITY) -> Ref:
        name = self.nodes.fresh(branch[1])
        row = Event(name=name, description=description, **self.values.event_columns(tree))
        self.out.add("events", row, branch[0].place)
        return Ref(name)

    def factor(self, branch: Branch, use: int) -> Ref:
        if (branch[0], use) not in self._factors:
            self._factors[branch[0], use] = self._event(branch, self.tree(branch[0]))
        return self._factors[branch[0], use]

    def exhaust(self, branches: Iterable[Branch]) -> bool:
        """Whether the probabilities plainly add up to 1."""
        trees = [self.tree(element) for element, _ in branches]
        numbers = [tree for tree in trees if isinstance(tree, float)]
        if len(numbers) == len(trees):
            return math.isclose(math.fsum(numbers), 1, rel_tol=ROUNDING)
        return len(trees) == 2 and _complementary(*trees)

    def alternatives(self, fork: Element, branches: tuple[Branch, ...], use: int) -> list[tuple[Ref, ...]] | None:
        """For each branch of a fork, conditions that exclude the others. None, with a warning, where none exist."""
        if (fork, branches, use) not in self._forks:
            self._forks[fork, branches, use] = self._alternatives(fork, branches)
        return self._forks[fork, branches, use]

    def _alternatives(self, fork: Element, branches: tuple[Branch, ...]) -> list[tuple[Ref, ...]] | None:
        trees = [self.tree(element) for element, _ in branches]
        numbers = [tree for tree in trees if isinstance(tree, float)]
        if len(numbers) == len(trees) and math.fsum(numbers) <= 1 + ROUNDING:
            return self._chain(branches, numbers)
        if len(trees) == 2 and _complementary(*trees):
            stated = int(trees[0] == Call("sub", (1.0, trees[1])))
            name = self._event(branches[stated], trees[stated]).name
            return [(Ref(name, index != stated),) for index in range(2)]
        why = f"add up to {math.fsum(numbers):.15g}" if len(numbers) == len(trees) else "are not plain numbers"
        message = (
            f"the branch probabilities of the fork on '{fork.attributes.get('functional-event', '')}' {why}, so each "
            "is an independent event. Frequencies are as written, but the importance of one branch ignores that it "
            "excludes the others; use numbers that add up to 1, or forks of two branches x and 1 − x"
        )
        self.out.notes.append(fork.problem(message, "warning"))
        return None

    def _chain(self, branches: tuple[Branch, ...], numbers: list[float]) -> list[tuple[Ref, ...]]:
        """Each branch is taken, or not, given that no rarer one was. The likeliest comes last, which keeps digits."""
        order = sorted(range(len(numbers)), key=numbers.__getitem__)
        conditions: dict[int, tuple[Ref, ...]] = {}
        passed: tuple[Ref, ...] = ()
        left = 1.0
        for index in order:
            if index == order[-1] and math.isclose(math.fsum(numbers), 1, rel_tol=ROUNDING):
                conditions[index] = passed
                break
            given = f", given {', '.join(f'not {ref.name}' for ref in passed)}" if passed else ""
            ref = self._event(branches[index], min(numbers[index] / left, 1.0), BRANCH_PROBABILITY + given)
            conditions[index], passed, left = (*passed, ref), (*passed, Ref(ref.name, True)), left - numbers[index]
        return [conditions[index] for index in range(len(numbers))]
