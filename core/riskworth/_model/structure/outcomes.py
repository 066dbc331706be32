"""Whether a possible top is no risk at all: the path on which everything works, or one that cannot happen."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, partial

import numpy as np

from ..graphs import post_order
from ..model import ModelData
from ..quantities.values import Values
from ..rows import Ref

State = bool | None
"""Failed, working, or either."""

BRANCH_PROBABILITY = "Branch probability"
"""Describes an event that was made from a number on a branch, which may be that of the branch's success."""


def _at_least(needed: int, states: Sequence[State]) -> State:
    return True if states.count(True) >= needed else None if len(states) - states.count(False) >= needed else False


def _state_of(model: ModelData, name: str, inputs: list[State]) -> State:
    row = model.gate.get(name) or model.block.get(name)
    if row is None or row.type in ("bridge", "network"):
        return False if row and inputs.count(False) == len(inputs) else None
    if row.type == "xor":
        return None if None in inputs else inputs.count(True) % 2 == 1
    size, k = len(inputs), row.k or 0
    needed = {"and": size, "nand": size, "parallel": size, "atleast": k, "k-out-of-n": size - k + 1}.get(row.type, 1)
    state = _at_least(needed, inputs)
    return None if state is None else state != (row.type in ("not", "nand", "nor"))


class _Logic:
    def __init__(self, model: ModelData, of_event: Callable[[str], State], flag_set: str) -> None:
        self.model, self.of_event = model, of_event
        self.known = dict[str, State](model.flag_set[flag_set].states if flag_set else {})

    def _of(self, ref: Ref) -> State:
        state = self.known[ref.name]
        return None if state is None else state != ref.negated

    def all_of(self, refs: Sequence[Ref]) -> State:
        model, known = self.model, self.known
        for name in post_order([ref.name for ref in refs], lambda node: () if node in known else model.children(node)):
            if name not in known:
                inputs = model.inputs.get(name)
                known[name] = _state_of(model, name, list(map(self._of, inputs))) if inputs else self.of_event(name)
        return _at_least(len(refs), list(map(self._of, refs)))


class Outcomes:
    """For a valid model."""

    def __init__(self, model: ModelData) -> None:
        self.model, self._values = model, Values(model)
        self._possible = cache(partial(_Logic, model, lambda name: {0.0: False, 1.0: True}.get(self._p(name))))
        self._untroubled = cache(partial(_Logic, model, self._is_expected))

    def _p(self, name: str) -> float:
        event = self.model.event[name]
        with np.errstate(all="ignore"):
            p = float(self._values.chances(event)[0])
        return 0.5 if p and event.type == "frequency" else p

    def _is_expected(self, name: str) -> bool:
        event = self.model.event[name]
        return (event.type == "house" or event.description.startswith(BRANCH_PROBABILITY)) and self._p(name) > 0.5

    def is_no_risk(self, top: str) -> bool:
        model = self.model
        if top in model.gate or top in model.block:
            return self._possible("").all_of([Ref(top)]) is False or self._untroubled("").all_of([Ref(top)]) is True
        paths = model.sequences_to.get(top) or [model.sequence[top]]
        possible = [
            path
            for path in paths
            if self._p(path.initiator) and self._possible(path.flag_set).all_of(path.conditions) is not False
            if not set(path.failed) & set(path.succeeded)
        ]
        return not possible or any(
            path.conditions and self._untroubled(path.flag_set).all_of(path.conditions) for path in possible
        )
