"""Joins the diagrams of modules into one program."""

from __future__ import annotations

import numpy as np

from ..passes.program import Program
from .builder import Bdd


def chain(inputs: tuple[int, ...], negated: int, flipped: dict[int, int]) -> Bdd:
    """The diagram of an `and` of independent inputs needs no search."""
    low, high, holds, fails = [0, 1], [0, 1], 1 ^ negated, negated
    for child in reversed(inputs):
        inverted = (child & 1) ^ flipped.get(child >> 1, 0)
        low.append(holds if inverted else fails)
        high.append(fails if inverted else holds)
        holds = len(low) - 1
    level = np.array([len(inputs), *range(len(inputs), -1, -1)])
    return Bdd([child >> 1 for child in inputs], level, np.array(low), np.array(high), np.array([holds]))


def link(diagrams: list[Bdd], events: dict[int, int], modules: list[int]) -> Program:
    """Join the diagrams of `modules`, and last that of the roots. `events` maps graph nodes to independent events."""
    index = {node: variable for variable, node in enumerate([*events, *modules])}
    starts = np.cumsum([0, *(len(diagram.level) for diagram in diagrams)])
    placed = list(zip(diagrams, starts, strict=False))
    nodes = np.empty((starts[-1], 3), np.int32)
    for diagram, start in placed:
        rows = nodes[start : start + len(diagram.level)]
        rows[:, 0] = np.array([*(index[leaf] for leaf in diagram.leaves), -1], np.int32)[diagram.level]
        rows[:, 1], rows[:, 2] = diagram.low + int(start), diagram.high + int(start)
    return Program(
        np.array(list(events.values()), np.int64),
        nodes.view(np.uint32),
        starts.astype(np.int32),
        np.array([d.roots[0] + start for d, start in placed[:-1]], np.int32),
        (diagrams[-1].roots + starts[-2]).astype(np.int32),
    )
