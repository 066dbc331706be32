"""A network block as Boolean logic, without listing its paths.

Links are decided one at a time. All that the decided ones matter for is which of the junctions still in play they
join, so states that agree on that are merged. A state has a slot for each junction in play, with a bit for each slot
that it is known to lead to. All states of one step are worked on together.
"""

from __future__ import annotations

import numpy as np

from ..._runtime import Job
from ..graphs import post_order
from ..problems import ModelError
from ..rows import Link
from .decision_table import FALSE, TRUE, DecisionTable, reduced
from .link_order import sweep_order

MOST_STATES, MOST_IN_ONE_STEP, MOST_SLOTS = 12_000_000, 600_000, 62
_IN, _OUT = 0, 1
_MIXERS = np.cumprod(np.full(MOST_SLOTS + 1, 0x2545F4914F6CDD1D))

Wire = tuple[str, str, int, bool]
"""From, to, the literal that says the link works, and whether it is one way."""


def junction(name: str) -> str:
    """Junctions match ignoring case."""
    return name.casefold()


def joined(links: list[Link]) -> set[str]:
    """The junctions that can be reached from `in` while everything works."""
    onward: dict[str, list[str]] = {}
    for link in links:
        onward.setdefault(junction(link.start), []).append(junction(link.end))
        if not link.one_way:
            onward.setdefault(junction(link.end), []).append(junction(link.start))
    return set(post_order(["in"], lambda place: onward.get(place, ())))


def _linked(states: np.ndarray, start: int, end: int) -> np.ndarray:
    """`states` has a row for each slot."""
    leads_there = (states >> start) & 1
    leads_there[start] = 1
    return states | leads_there * (states[end] | 1 << end)


def _trimmed(states: np.ndarray, live: set[int]) -> np.ndarray:
    """Forgets all that no later link can make use of."""
    reached, slots = states[_IN] | 1 << _IN, np.arange(len(states))[:, None]
    in_play = sum(1 << slot for slot in live | {_OUT})
    trimmed = np.where(states & 1 << _OUT, 1 << _OUT, states & ~reached & in_play & ~(1 << slots))
    trimmed *= (in_play & ~(1 << _OUT) & ~reached) >> slots & 1
    trimmed[_IN] = states[_IN] & in_play & ~(1 << _IN)
    return trimmed


def _distinct(states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    _, firsts, places = np.unique((states * _MIXERS[: len(states), None]).sum(axis=0), True, True)
    if np.array_equal(states[:, firsts[places]], states):
        return states[:, firsts], places
    return np.unique(states, return_inverse=True, axis=1)


def _steps(name: str, wires: list[Wire], job: Job) -> list[np.ndarray]:
    """For each wire and each state before it: the state after it fails, and after it works. 0 and 1 are the answers."""
    last = {junction: step for step, wire in enumerate(wires) for junction in wire[:2]}
    slot, states, steps, total = {"in": _IN, "out": _OUT}, np.zeros((2, 1), np.int64), [], 0
    for step, (start, end, literal, one_way) in enumerate(wires):
        job.step(f"Solving the network '{name}'", step / len(wires))
        for new in (junction for junction in (start, end) if junction not in slot):
            slot[new] = min(set(range(len(slot) + 1)).difference(slot.values()))
        total += states.shape[1]
        if total > MOST_STATES or states.shape[1] > MOST_IN_ONE_STEP or len(slot) > MOST_SLOTS:
            raise ModelError(f"the network '{name}' is too densely meshed to solve; split it into smaller blocks")
        states = np.vstack(
            [states, np.zeros((max(0, max(slot.values()) + 1 - len(states)), states.shape[1]), np.int64)]
        )
        linked = _linked(states, slot[start], slot[end])
        linked = linked if one_way else _linked(linked, slot[end], slot[start])
        live = {place for junction, place in slot.items() if last.get(junction, -1) > step}
        slot = {junction: place for junction, place in slot.items() if place in live or place <= _OUT}
        after = _trimmed(np.hstack([linked if literal == TRUE else states, linked]), live)
        has_arrived = after[_IN] & 1 << _OUT > 0
        is_open = ~has_arrived & ((after[_IN] > 0) | (_IN in live)) & ((after & 1 << _OUT).any(axis=0) | (_OUT in live))
        states, places = _distinct(after[:, is_open])
        following = has_arrived.astype(np.int32)
        following[is_open] = 2 + places
        steps.append(following.reshape(2, -1).T)
    return steps


def works(name: str, wires: list[Wire], job: Job) -> tuple[DecisionTable, list[int]]:
    """What is true while working links lead from `in` to `out`, and the literals that are its inputs."""
    wires = [wire for wire in wires if wire[2] != FALSE]
    wires = [wires[place] for place in sweep_order([wire[:2] for wire in wires])]
    rows, count, layers, inputs = np.zeros(0, np.int64), 2, [], []
    for wire, following in zip(reversed(wires), reversed(_steps(name, wires, job)), strict=True):
        rows, layer = reduced(np.concatenate([[FALSE, TRUE], rows])[following], count)
        count += len(layer)
        layers += [layer] * bool(len(layer))
        inputs += [wire[2]] * bool(len(layer))
    return DecisionTable(layers[::-1], int(rows[0]) if wires else FALSE), inputs[::-1]
