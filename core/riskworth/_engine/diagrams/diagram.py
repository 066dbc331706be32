"""Any number of literals, compiled together where that fits the budget and apart where it does not."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..._runtime import Job, in_parallel
from ..kernels.lanes import WIDTH
from ..logic.graph import Graph
from ..passes.program import Program
from ..passes.program_pass import Pass
from .assembly import Effort, compile_program
from .race import TooLarge

RUN_WORK = 30_000_000
"""Nodes times samples between two chances to cancel."""

SMALL_RUN = 150_000
"""Nodes times samples below which a run's set-up costs more than its work."""

SHARED_BUDGET = 2_000_000
"""Literals that need more nodes than this in one order are likely to need far fewer in orders of their own."""


@dataclass(frozen=True)
class Part:
    rows: np.ndarray  # which of the literals its roots are
    program: Program
    upper: Program | None = None  # where `program` is truncated, and so a lower bound
    tuned: bool = False


class Diagram:
    def __init__(self, parts: list[Part], count: int) -> None:
        self.parts, self.count = parts, count
        self.size = sum(part.program.size for part in parts)
        self.bounded = any(part.upper for part in parts)
        self.tuned = any(part.tuned for part in parts)

    def upper(self) -> Diagram:
        return Diagram([Part(part.rows, part.upper or part.program) for part in self.parts], self.count)

    @classmethod
    def compile(cls, graph: Graph, literals: list[int], effort: Effort, job: Job) -> Diagram:
        parts, pending = [], [np.arange(len(literals))]
        while pending:
            rows = pending.pop()
            allowed = effort if len(rows) == 1 else effort._replace(budget=min(effort.budget, SHARED_BUDGET))
            try:
                parts.append(Part(rows, *compile_program(graph, [literals[row] for row in rows], allowed, job)))
            except TooLarge:
                if len(rows) == 1:
                    raise
                pending += np.array_split(rows, min(len(rows), 4))
        return cls(parts, len(literals))

    @classmethod
    def compile_some(cls, graph: Graph, literals: list[int], budget: int, job: Job) -> Diagram:
        """The simplest literals first, until a few attempts have outgrown the budget. The rest evaluate to NaN."""
        parts, failures, pending = [], 0, [np.argsort(literals, kind="stable")]
        while pending and failures < 6:
            rows = pending.pop()
            try:
                parts.append(Part(rows, *compile_program(graph, [literals[row] for row in rows], Effort(budget), job)))
            except TooLarge:
                failures += 1
                pending += np.array_split(rows, min(len(rows), 4))[::-1] if len(rows) > 1 else []
        return cls(parts, len(literals))

    def each_run(
        self, p: np.ndarray, q: np.ndarray, job: Job, work: Callable[[Part, Pass, slice], None], threads: bool = True
    ) -> None:
        """Call `work` for each part and each run of samples. Runs go side by side on all cores."""
        samples = p.shape[1]
        for part in self.parts:
            longest = max(64, SMALL_RUN // part.program.size // WIDTH)
            step = WIDTH * int(np.clip(RUN_WORK // part.program.size // WIDTH, 1, longest))
            runs = [slice(first, min(first + step, samples)) for first in range(0, samples, step)]

            def one(run: slice, part: Part = part) -> None:
                job.check()
                work(part, Pass(part.program, p[:, run], q[:, run]), run)

            if threads:
                in_parallel(one, runs)
            else:
                for run in runs:
                    one(run)

    def probabilities(self, p: np.ndarray, q: np.ndarray, job: Job, threads: bool = True) -> np.ndarray:
        """A row for each literal, a column for each sample."""
        out = np.full((self.count, p.shape[1]), np.nan)

        def work(part: Part, run_pass: Pass, run: slice) -> None:
            out[part.rows, run] = run_pass.sweep().chances

        self.each_run(p, q, job, work, threads)
        return out

    def precise(self, p: np.ndarray, q: np.ndarray, job: Job, threads: bool = True) -> np.ndarray:
        """As `probabilities`, with the remainders that make them good to 30 digits as a second layer."""
        out = np.empty((2, self.count, p.shape[1]))

        def work(part: Part, run_pass: Pass, run: slice) -> None:
            out[:, part.rows, run] = run_pass.precise()

        self.each_run(p, q, job, work, threads)
        return out
