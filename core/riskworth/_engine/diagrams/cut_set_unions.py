"""The probability that some minimal cut set holding an event occurs, exactly: the sets' union as a decision diagram."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..._model import post_order
from ..._runtime import Job
from ..logic.graph import FALSE, TRUE
from ..passes.program_pass import Pass
from .builder import Builder
from .circuit import Operations
from .cut_sets import CutSetDiagram
from .linking import link
from .race import TooLarge

MOST_VISITS = 10_000_000


def union_probabilities(
    set_diagram: CutSetDiagram, subjects: list[list[int]], budget: int, job: Job
) -> Callable[[np.ndarray, np.ndarray], np.ndarray]:
    """What finds them from p and q, by subject, root and sample. The first row is for all of a root's sets, and the
    others for those that hold any of each subject's variables."""
    program, rows, inner = set_diagram.program, set_diagram.sets.tolist(), set_diagram.inner.tolist()
    events, (module, height) = len(program.events), program.extent[:, :2].T.tolist()
    inside: dict[int, list[int]] = {}
    for v in sorted(range(program.variables), key=lambda v: -height[v]):
        inside.setdefault(events + module[v], []).append(v)
    leaves = [v for v in post_order([program.variables], lambda v: inside.get(v, ())) if v < events]
    rows_of: dict[int, list[int]] = {}
    for row in range(2, len(rows)):
        rows_of.setdefault(events + module[rows[row][0]], []).append(row)
    ops = Operations(len(leaves))
    occurs = {v: 2 * (level + 1) for level, v in enumerate(leaves)}
    whole = [FALSE, TRUE]
    for v, low, high in rows[2:]:
        variable_occurs = occurs[v] if inner[v] < 0 else whole[inner[v]]
        whole.append(ops.either(whole[low], ops.both(variable_occurs, whole[high])))
    outputs, visits = [whole[root] for root in set_diagram.roots], 0
    for subject in subjects:
        job.check()
        around, held = set(set_diagram.around(subject)), dict[int, int]()
        for owner in sorted({events + module[v] for v in around}):
            visits += len(rows_of.get(owner, ()))
            for row in rows_of.get(owner, ()):
                v, low, high = rows[row]
                variable_occurs = occurs[v] if inner[v] < 0 else whole[inner[v]]
                mine = FALSE if v not in around else variable_occurs if inner[v] < 0 else held.get(inner[v], FALSE)
                if mine or low in held or high in held:
                    with_it = ops.either(ops.both(mine, whole[high]), ops.both(variable_occurs, held.get(high, FALSE)))
                    held[row] = ops.either(held.get(low, FALSE), with_it)
        if visits > MOST_VISITS:
            raise TooLarge
        outputs += [held.get(root, FALSE) for root in set_diagram.roots.tolist()]
    builder = Builder(ops.circuit(leaves, outputs), budget)
    while not builder.done:
        job.step("Finding FV by cut sets")
        builder.advance(2_000_000)
        if builder.failed:
            raise TooLarge
    flat = link([builder.result()], {v: int(program.events[v]) for v in leaves}, [])
    return lambda p, q: Pass(flat, p, q).sweep().chances.reshape(len(subjects) + 1, -1, p.shape[1])
