"""Any number of literals, compiled in parts and evaluated as one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import numpy as np

from ..._runtime import Job, in_parallel
from ..kernels.lanes import WIDTH
from ..logic.graph import Graph
from ..passes.program_pass import Pass
from .assembly import Effort
from .parts import Part, compile_part, compile_parts

RUN_WORK = 30_000_000
"""Nodes times samples between two chances to cancel."""

SMALL_RUN = 150_000
"""Nodes times samples below which a run's set-up costs more than its work."""

Found = TypeVar("Found")


class Diagram:
    def __init__(self, parts: list[Part], count: int) -> None:
        self.parts, self.count = parts, count
        self.size = sum(part.program.size for part in parts)
        self.bounded = any(part.upper for part in parts)
        self.tuned = any(part.tuned for part in parts)

    def upper(self) -> Diagram:
        return Diagram([Part(part.rows, part.upper or part.program) for part in self.parts], self.count)

    @classmethod
    def compile(
        cls, graph: Graph, literals: list[int], effort: Effort, job: Job, groups: Sequence[Sequence[int]] = ()
    ) -> Diagram:
        return cls(compile_parts(graph, literals, groups, effort, job), len(literals))

    @classmethod
    def compile_some(cls, graph: Graph, literals: list[int], budget: int, job: Job) -> Diagram:
        """The simplest literals first, until a few attempts have outgrown the budget. The rest evaluate to NaN."""
        parts, failures, pending = [], 0, [np.argsort(literals, kind="stable")]
        while pending and failures < 6:
            rows = pending.pop()
            if part := compile_part(graph, literals, rows, Effort(budget), job):
                parts.append(part)
            else:
                failures += 1
                pending += np.array_split(rows, min(len(rows), 4))[::-1] if len(rows) > 1 else []
        return cls(parts, len(literals))

    def each_run(
        self, p: np.ndarray, q: np.ndarray, job: Job, work: Callable[[Part, Pass, slice], Found], threads: bool = True
    ) -> Iterable[tuple[Part, slice, Found]]:
        """What `work` gives for each part and each run of samples, in that order. With `threads` all is found at once,
        on all cores; else each as it is asked for."""
        samples, tasks = p.shape[1], list[tuple[Part, slice]]()
        for part in self.parts:
            longest = max(64, SMALL_RUN // part.program.size // WIDTH)
            step = WIDTH * max(1, min(RUN_WORK // part.program.size // WIDTH, longest))
            tasks += [(part, slice(first, min(first + step, samples))) for first in range(0, samples, step)]

        def one(task: tuple[Part, slice]) -> tuple[Part, slice, Found]:
            job.check()
            part, run = task
            return part, run, work(part, Pass(part.program, p[:, run], q[:, run]), run)

        return in_parallel(one, tasks) if threads and self.size * samples > SMALL_RUN else map(one, tasks)

    def probabilities(self, p: np.ndarray, q: np.ndarray, job: Job, threads: bool = True) -> np.ndarray:
        """A row for each literal, a column for each sample."""
        out = np.full((self.count, p.shape[1]), np.nan)
        for part, run, chances in self.each_run(p, q, job, lambda _, each, __: each.sweep().chances, threads):
            out[part.rows, run] = chances
        return out

    def precise(self, p: np.ndarray, q: np.ndarray, job: Job, threads: bool = True) -> np.ndarray:
        """As `probabilities`, with the remainders that make them good to 30 digits as a second layer."""
        out = np.empty((2, self.count, p.shape[1]))
        for part, run, chances in self.each_run(p, q, job, lambda _, each, __: each.precise(), threads):
            out[:, part.rows, run] = chances
        return out
