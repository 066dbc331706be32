"""Races variable orders against each other. Effort is counted in steps, not seconds, so the winner, and with it every
last digit of the results, is the same on every machine."""

from __future__ import annotations

import hashlib
from collections import deque
from collections.abc import Iterable

from ..._runtime import Job, in_parallel
from .builder import MOST_SIFTED, Bdd, Builder
from .circuit import Cone
from .orders import orders

FIRST_TRY = 20_000
LONGEST_ROUND = 1_000_000
STEPS_PER_NODE = 6
"""The effort, over all orders, that a budget of one node buys."""

RUN_ON = 600_000
SIFTED_FROM = 3000
VISITS_PER_PASS = 0.05
"""Sifting stops once it has cost about as much as the passes over what is left will: a visit is 20 nodes of a pass."""

_hopeless: deque[bytes] = deque(maxlen=64)


class TooLarge(Exception):
    """No order that was tried fits the node budget."""


def _standing(racer: Builder) -> tuple[int, int]:
    """The furthest first. Orders often pile up at a hard operation, where the cheapest to get there leads."""
    return -racer.operations_done, racer.steps_before


def _smallest(racers: list[Builder], first: Builder, job: Job) -> Builder:
    """The first order to finish need not give the smallest diagram, so some others run on for as long again: after
    a quick race, and where the diagram is too large for sifting to mend."""
    others = RUN_ON // (first.steps + 1) if 3 * first.steps < RUN_ON else 2 * (first.count > MOST_SIFTED)
    job.check()
    most = 2 * first.steps
    behind = sorted((racer for racer in racers if not racer.done and racer.steps < most), key=_standing)
    in_parallel(lambda racer: racer.advance(most - racer.steps), behind[:others])
    return min((racer for racer in racers if racer.done), key=lambda racer: racer.size)


def _fingerprint(cone: Cone, budget: int) -> bytes:
    """Of all that decides a race, however the graph numbers its nodes."""
    graph, nodes = cone.graph, sorted(cone.users)
    place = {0: 0} | {node: index + 1 for index, node in enumerate(nodes)}

    def renumbered(literals: Iterable[int]) -> list[int]:
        return [2 * place[literal >> 1] + (literal & 1) for literal in literals]

    shapes = [
        (graph.kind[node], graph.k[node], renumbered(graph.inputs[node]))
        if node in cone.below
        else cone.flipped.get(node, 0)
        for node in nodes
    ]
    return hashlib.sha256(repr((shapes, renumbered(cone.roots), budget)).encode()).digest()


def _race(cone: Cone, budget: int, job: Job, thorough: bool) -> Builder:
    untried = orders(cone)
    racers = [Builder(cone.circuit(next(untried)), budget)]
    racers[0].advance(FIRST_TRY)
    if racers[0].done:
        return racers[0]
    mark = _fingerprint(cone, budget)
    if mark in _hopeless:
        raise TooLarge
    for order in untried:
        job.check()
        if all(order != racer.leaves for racer in racers):
            racers.append(Builder(cone.circuit(order), budget))
            racers[-1].advance(FIRST_TRY)
    spent = 0
    while (
        racers := [racer for racer in racers if not racer.failed]
    ) and spent < STEPS_PER_NODE * budget + 10 * FIRST_TRY:
        if finished := [racer for racer in racers if racer.done]:
            first = min(finished, key=lambda racer: racer.steps)
            return _smallest(racers, first, job) if thorough else first
        racers.sort(key=_standing)
        job.step("Building the decision diagram", racers[0].gates_done / len(cone.gates))
        while len(racers) > 1 and sum(racer.count for racer in racers) > 1.5 * budget + 6 * len(racers[0].stack):
            racers.pop()
        # The two that are furthest get most of the effort, but one that is stuck does not starve the rest.
        running = sorted(racers, key=lambda racer: racer.steps * 2.5 ** max(racers.index(racer) - 0.5, 0))[:2]
        steps = min(max(racers[0].steps // 5, 2 * FIRST_TRY), LONGEST_ROUND)
        in_parallel(lambda racer, steps=steps: racer.advance(steps), running)  # type: ignore[misc]
        spent += steps * len(running)
    _hopeless.append(mark)
    raise TooLarge


def build(cone: Cone, budget: int, job: Job, passes: int = 0) -> Bdd:
    """With many `passes` ahead, the smallest diagram wins and its order is improved by sifting."""
    winner = _race(cone, budget, job, thorough=passes > 0)
    if passes and winner.count > SIFTED_FROM:
        job.step("Improving the variable order")
        winner.sift(VISITS_PER_PASS * passes, job)
    return winner.result()
