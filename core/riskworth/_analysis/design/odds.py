"""Each design's probability of being acceptable, on one set of samples."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from ..._model import Design, Distribution, ModelData, Number, Source, choices_of, course_of, in_parallel_copies
from ..._runtime import Job
from ..averaging.event_values import Columns, mean_over
from ..sampling.draws import Draws, in_range, require_fixed_test_dates
from ..sampling.quantiles import Quantiles
from ..sampling.uncertain_inputs import UncertainInputs
from ..study import Study
from .tabulation import copies_of, deciding_choices

_MOST_WORK = 1.2e10
"""In passes through one node."""


class Odds:
    def __init__(self, study: Study, written: ModelData, samples: int, seed: int, job: Job) -> None:
        require_fixed_test_dates(study)
        self.study, self.written, self.job = study, written, job
        self.inputs = UncertainInputs(study, independent=False)
        self.quantiles = Quantiles(self.inputs, "lhs", samples, seed)
        draws = Draws(self.inputs, self.quantiles).draw(job.muted())
        self.base, self._draw_afresh = draws.over(slice(None)), draws.values("").draw
        self.deciding = deciding_choices(study, choices_of(written))
        self._drawn: dict[Hashable, Number] = {}
        self._rows: dict[Hashable, tuple[Number, ...]] = {}

    @property
    def affordable(self) -> int:
        """How many designs can be sampled in a few seconds."""
        times = len(self.base.grid.times) if self.base.grid else 1
        each = (
            self.quantiles.count
            * times
            * (self.study.evaluator.diagram.size + 30 * len(self.base.p) + 300 * len(self.base.courses))
        )
        return max(1, int(_MOST_WORK / each))

    def _draw(self, source: Source, law: Distribution) -> Number:
        key = source, *(np.asarray(part).tobytes() for part in (law.mean, *law.shape))
        if key not in self._drawn:
            self._drawn[key] = self._draw_afresh(source, law)
        return self._drawn[key]

    def _row(self, row: int, picks: dict[int, int]) -> tuple[Number, ...]:
        """Its p, q, course and copies."""
        if (key := (row, *picks.values())) not in self._rows:
            design, basic = Design(self.written, picks), self.inputs.basic_events[row]
            values = design.evaluated(self.study.model, self._draw)
            with np.errstate(all="ignore"):
                course = course_of(values, basic) if row in self.base.courses else None
                self._rows[key] = *in_range(basic, *values.basic(basic)), course, copies_of(design, basic)
        return self._rows[key]

    def risks(self, picks: np.ndarray) -> np.ndarray:
        """Of one design, in each sample."""
        p, q, courses, copies = self.base.p.copy(), self.base.q.copy(), dict(self.base.courses), {}
        for row, places in self.deciding.items():
            p[row], q[row], course, copies[row] = self._row(row, {place: int(picks[place]) for place in places})
            courses |= {row: course} if course else {}

        def work(columns: Columns) -> list[np.ndarray]:
            for row in (row for row, count in copies.items() if count != 1):
                columns.p[row], columns.q[row] = in_parallel_copies(columns.p[row], columns.q[row], copies[row])
            return [self.study.evaluator.risk(*columns, self.job)]

        return mean_over(work, self.job, replace(self.base, p=p, q=q, courses=courses))[0]
