"""Any number of literals, compiled together where that fits the budget and apart where it does not."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._job import Job, in_parallel, thread_count
from .graph import Graph
from .passes import Block, lanes_for
from .program import Program, compile_program
from .race import TooLarge

SHARED_BUDGET = 2_000_000
"""Literals that need more nodes than this in one order are likely to need far fewer in orders of their own."""


@dataclass(frozen=True)
class Part:
    program: Program
    rows: np.ndarray  # which of the literals its roots are


class Diagram:
    def __init__(self, parts: list[Part]) -> None:
        self.parts = parts
        self.count = sum(len(part.rows) for part in parts)
        self.size = sum(part.program.size for part in parts)

    @classmethod
    def compile(cls, graph: Graph, literals: list[int], budget: int, job: Job) -> Diagram:
        parts, pending = [], [np.arange(len(literals))]
        while pending:
            rows = pending.pop()
            allowed = budget if len(rows) == 1 else min(budget, SHARED_BUDGET)
            try:
                parts.append(Part(compile_program(graph, [literals[row] for row in rows], allowed, job), rows))
            except TooLarge:
                if len(rows) == 1:
                    raise
                pending += np.array_split(rows, min(len(rows), 4))
        return cls(parts)

    def each_block(
        self, p: np.ndarray, q: np.ndarray, job: Job, work: Callable[[Part, Block, slice], None], threads: bool = True
    ) -> None:
        """Call `work` with a loaded block for each part and each run of samples. Runs go side by side on all cores."""
        samples = p.shape[1]
        for part in self.parts:
            lanes = lanes_for(part.program)
            runs = [slice(at, min(at + lanes, samples)) for at in range(0, samples, lanes)]

            def walk(mine: list[slice], part: Part = part) -> None:
                block = None
                for run in mine:
                    job.check()
                    if block is None or block.lanes != run.stop - run.start:
                        block = Block(part.program, run.stop - run.start)
                    block.load(p[:, run], q[:, run])
                    work(part, block, run)

            ways = min(thread_count(), len(runs)) if threads and part.program.size * samples > 200_000 else 1
            in_parallel(walk, [runs[at::ways] for at in range(ways)])

    def probabilities(self, p: np.ndarray, q: np.ndarray, job: Job, threads: bool = True) -> np.ndarray:
        """A row for each literal, a column for each sample."""
        out = np.empty((self.count, p.shape[1]))

        def work(part: Part, block: Block, run: slice) -> None:
            out[part.rows, run] = block.sweep()

        self.each_block(p, q, job, work, threads)
        return out

    def precise(self, p: np.ndarray, q: np.ndarray, job: Job) -> np.ndarray:
        """As `probabilities`, with the remainders that make them good to 30 digits as a second layer."""
        out = np.empty((2, self.count, p.shape[1]))

        def work(part: Part, block: Block, run: slice) -> None:
            out[:, part.rows, run] = block.precise()

        self.each_block(p, q, job, work)
        return out
