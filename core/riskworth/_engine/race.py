"""Races variable orders against each other. Rounds are counted in steps, not seconds, so the winner, and with it
every last digit of the results, is the same on every machine."""

from __future__ import annotations

from .._job import Job, in_parallel
from .builder import Bdd, Builder
from .circuit import Cone

FIRST_TRY = 20_000
LONGEST_ROUND = 2_000_000


class TooLarge(Exception):
    """No order that was tried fits the node budget."""


def build(cone: Cone, budget: int, job: Job) -> Bdd:
    orders = cone.orders()
    racers = [Builder(cone.circuit(next(orders)), budget)]
    racers[0].advance(FIRST_TRY)
    if racers[0].done:
        return racers[0].result()
    for order in orders:
        job.check()
        if all(order != racer.leaves for racer in racers):
            racers.append(Builder(cone.circuit(order), budget))
    steps = FIRST_TRY
    while racers := [racer for racer in racers if not racer.failed]:
        if finished := [racer for racer in racers if racer.done]:
            return min(finished, key=lambda racer: racer.steps).result()
        racers.sort(key=lambda racer: -racer.gates_done)
        job.step("Building the decision diagram", racers[0].gates_done / len(cone.gates))
        steps = min(2 * steps, LONGEST_ROUND)
        running = racers if steps < LONGEST_ROUND // 2 else racers[:2]
        in_parallel(lambda racer, steps=steps: racer.advance(steps), running)  # type: ignore[misc]
    raise TooLarge
