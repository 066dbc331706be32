"""Compiles many literals in parts: side by side, each within its share of the budget, and each only once."""

from __future__ import annotations

import hashlib
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from weakref import WeakValueDictionary

import numpy as np

from ..._runtime import Job, in_parallel
from ..logic.graph import Graph
from ..passes.program import Program
from .assembly import Compiled, Effort, compile_program
from .cut_sets import CutSetDiagram
from .race import TooLarge

SHARED_BUDGET = 2_000_000
"""Literals that need more nodes than this in one order are likely to need far fewer in orders of their own."""

JOINT_BUDGET, JOINT_NODES, TINY = 250_000, 3000, 100
"""Groups are tried all together, briefly, in a graph of up to JOINT_NODES. Those of a TINY one always go together."""

EASY_BUDGETS, HARD_BUDGETS = 8, 4
"""How many node budgets all the parts share at their first attempt, and those that fail it at their last."""

_built: WeakValueDictionary[Hashable, Compiled] = WeakValueDictionary()
"""By all that decides the result. An entry lasts while any part holds it, so an edit leaves other parts compiled."""


@dataclass
class Part:
    rows: np.ndarray  # which of the literals its roots are
    program: Program
    upper: Program | None = None  # where `program` is truncated, and so a lower bound
    tuned: bool = False
    source: Compiled | None = None
    cut_sets: CutSetDiagram | None = None  # once they are found


def compile_part(graph: Graph, literals: Sequence[int], rows: np.ndarray, effort: Effort, job: Job) -> Part | None:
    """None if it outgrows the budget."""
    own, roots, variables = graph.apart([literals[row] for row in rows])
    events = np.array(variables, np.int64)
    point = effort.point and (effort.point[0][events], effort.point[1][events])
    key = hashlib.sha256(repr((own.kind, own.k, own.inputs, roots)).encode()).digest(), effort.budget, effort.passes
    tuned_key = key, point and point[0].tobytes()
    if (built := _built.get(key) or _built.get(tuned_key)) is None:
        try:
            built = compile_program(own, roots, effort._replace(point=point), job)
        except TooLarge:
            return None
        _built[tuned_key if built.tuned else key] = built
    return Part(rows, built.program.over(events), built.upper and built.upper.over(events), built.tuned, built)


def _batched(graph: Graph, literals: list[int], groups: Sequence[Sequence[int]]) -> list[np.ndarray]:
    """The largest first, so that no core is left with a long one at the end."""
    sizes = [len(graph.uses(literals[row] for row in rows)) for rows in groups]
    by_size = sorted(range(len(groups)), key=lambda group: -sizes[group])
    tiny = [row for group, rows in enumerate(groups) if sizes[group] < TINY for row in rows]
    return [
        np.array(rows) for rows in (*(groups[group] for group in by_size if sizes[group] >= TINY), tiny) if len(rows)
    ]


def _side_by_side(
    graph: Graph, literals: list[int], batches: list[np.ndarray], effort: Effort, job: Job
) -> list[Part | None]:
    done, quiet = list[None](), job.muted() if batches[1:] else job

    def attempt(rows: np.ndarray) -> Part | None:
        if batches[1:]:
            job.step(f"Solving part {len(done) + 1:,} of {len(batches):,}", len(done) / len(batches))
        share = EASY_BUDGETS * effort.budget * len(rows) // len(literals)
        # A power of two, so that one more literal seldom changes it, and with it the part's key.
        budget = min(effort.budget, SHARED_BUDGET, 1 << share.bit_length())
        part = compile_part(graph, literals, rows, Effort(budget, effort.passes), quiet)
        done.append(None)
        return part

    return in_parallel(attempt, batches)


def compile_parts(
    graph: Graph, literals: list[int], groups: Sequence[Sequence[int]], effort: Effort, job: Job
) -> list[Part]:
    """`groups` has the rows of literals that are likely to go well together. A literal that is too hard is bounded
    alone, or raises TooLarge if the effort has no point."""
    every = np.arange(len(literals))
    if groups[1:] and len(graph.uses(literals)) <= JOINT_NODES:
        brief = Effort(min(effort.budget, JOINT_BUDGET), effort.passes)
        if joint := compile_part(graph, literals, every, brief, job):
            return [joint]
    parts, hard = list[Part](), [every] * (len(literals) == 1)
    pending = [] if hard else _batched(graph, literals, groups) if groups[1:] else [every]
    while pending:
        attempts = _side_by_side(graph, literals, pending, effort, job)
        failed = [rows for rows, part in zip(pending, attempts, strict=True) if part is None]
        parts += filter(None, attempts)
        hard += [rows for rows in failed if len(rows) == 1]
        pending = [piece for rows in failed if len(rows) > 1 for piece in np.array_split(rows, min(len(rows), 8))]
    for rows in hard:  # one at a time, since each may take all the memory that the budget allows
        budget = min(effort.budget, max(HARD_BUDGETS * effort.budget // len(hard), 1000))
        if (part := compile_part(graph, literals, rows, effort._replace(budget=budget), job)) is None:
            raise TooLarge
        parts.append(part)
    return sorted(parts, key=lambda part: part.rows[0])
