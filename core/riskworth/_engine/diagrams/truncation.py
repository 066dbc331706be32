"""Bounds for logic whose exact diagram is out of reach.

Attempts (`truncator.py`) keep ever less likely states, and each tells the next how much the top stakes on every gate.
All variable orders make a few; those that close the gap at least cost go on. Effort is counted in steps, so the bounds
are the same on every machine.
"""

from __future__ import annotations

from functools import partial

import numpy as np

from ..._runtime import Job, in_parallel
from .builder import Bdd
from .circuit import Circuit, Cone
from .orders import orders
from .truncator import LEAST_WORTH, TIGHT, Bounds, Room, Truncator

STEPS_PER_NODE = 2
"""The effort that a budget of one node buys the order that wins."""

STEPS_PER_OPERATION = 3000
"""What it gets besides, for the size of the circuit."""

HEATS = ((10, 1 / 64), (3, 1 / 12), (1, 1.0))
"""How many orders go on, and the share of the effort that each has had by the end."""

REFINEMENT = 4
"""By this the least worth falls from one attempt to the next, which about doubles the steps."""

FEWEST_NODES = 500_000
"""The room that the orders share under any budget: less memory than the program takes to start."""

NEARLY_NEVER = 1e-9
"""Guides in place of a probability of 0, since the event's measures still ask what follows from it."""


class _Contender:
    """The attempts under one variable order."""

    def __init__(self, circuit: Circuit, chances: dict[int, float]) -> None:
        self.circuit = circuit
        p = np.array([chances[leaf] for leaf in circuit.leaves])
        self.p = np.where(p > 0, np.where(p < 1, p, 1 - NEARLY_NEVER), NEARLY_NEVER)
        self.least_worth = np.inf
        self.stakes = np.ones(2 * (1 + len(p) + len(circuit.operations)))
        self.spent = self.latest_steps = 0
        self.gap, self.is_finished = 1.0, False
        self.best: list[Bounds] = []

    def _attempt(self, most_steps: int, room: Room, job: Job, text: str) -> bool:
        truncator = Truncator(self.circuit, self.p, room)
        bounds = truncator.bounds(self.least_worth, self.stakes, most_steps, job, text)
        self.spent += truncator.steps
        if bounds:
            self.best = _best([*self.best, bounds])
            self.latest_steps, self.gap, self.stakes = truncator.steps, bounds.open_gap, bounds.stakes
            self.least_worth = min(self.least_worth, self.gap) / REFINEMENT
            self.is_finished = self.gap <= TIGHT * bounds.low or self.least_worth < LEAST_WORTH
        return bounds is not None

    def tighten(self, effort: int, room: Room, job: Job, text: str) -> None:
        """Make attempts for as long as the next is likely to end within the effort. The first cuts everything, and
        cannot fail."""
        while not self.is_finished and (not self.best or self.spent + 1.5 * self.latest_steps < effort):
            if not self._attempt(2 * effort - self.spent + 3 * len(self.stakes), room, job, text):
                return


def _best(attempts: list[Bounds]) -> list[Bounds]:
    """That with the highest lower bound, and that with the lowest upper one. An exact one is both."""
    exact = [bounds for bounds in attempts if bounds.lower is bounds.upper][:1]
    return 2 * exact or [max(attempts, key=lambda bounds: bounds.low), min(attempts, key=lambda bounds: bounds.high)]


def bound(cone: Cone, chances: dict[int, float], budget: int, job: Job) -> tuple[Bdd, Bdd]:
    """Diagrams below and above the cone's one root; the same one twice if it turns out to be exact."""
    contenders = [_Contender(cone.circuit(list(order)), chances) for order in dict.fromkeys(map(tuple, orders(cone)))]
    effort = STEPS_PER_NODE * budget + STEPS_PER_OPERATION * len(contenders[0].circuit.operations)
    best, text = list[Bounds](), "Bounding"
    for places, share in HEATS:
        contenders = contenders[:places]
        nodes = max(budget // 2, FEWEST_NODES) // len(contenders) + 2 * len(chances)
        room = Room(nodes, nodes // 3, budget // 4)
        in_parallel(partial(_Contender.tighten, effort=int(share * effort), room=room, job=job, text=text), contenders)
        best = below, above = _best([*best, *(bounds for contender in contenders for bounds in contender.best)])
        if above.high - below.low <= TIGHT * below.low:
            break
        text = f"Tightening the bounds, now {below.low:.3g} to {above.high:.3g}"
        contenders.sort(key=lambda contender: contender.gap * contender.spent)
    return below.lower, above.upper
