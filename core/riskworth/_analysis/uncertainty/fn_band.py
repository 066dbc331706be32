"""The uncertainty of the F-N curve and of the expected consequence."""

from __future__ import annotations

import numpy as np

from ..._engine import compile_sequences, percentiles
from ..._runtime import Job
from ..averaging.event_values import EventValues
from ..measures.consequences import consequences_of, end_state_frequencies, sequence_chances
from ..ranges import Range
from ..result import Table
from ..sampling.draws import Draws
from ..study import Study
from .samples import PERCENTILES, Samples


class FnCurve:
    """The curve is read at the point values of the consequences, which may themselves be drawn."""

    def __init__(self, study: Study, sizes: dict[str, float], job: Job) -> None:
        self.model, self.sizes = study.model, sizes
        self.evaluator = compile_sequences(self.model, job, (study.p, study.q))
        self.sides = (False, True) if self.evaluator.diagram.bounded else (False,)
        self.row_count = (len(sizes) + 1) * len(self.sides)

    @classmethod
    def of(cls, study: Study, job: Job) -> FnCurve | None:
        sizes = {name: size for name, size in consequences_of(study.model).items() if not np.isnan(size)}
        return cls(study, sizes, job) if sizes and study.model.sequences else None

    def rows(self, draws: Draws, run: slice, place: EventValues, job: Job) -> np.ndarray:
        """F(≥ N) at each end state and then the expected consequence; if bounded, the same again from above."""
        drawn = np.repeat(np.array(list(self.sizes.values()))[:, None], place.p.shape[1], axis=1)
        for row, name in enumerate(self.sizes):
            if name in draws.consequences:
                drawn[row] = draws.consequences[name][run]
        rows = []
        for upper in self.sides:
            by_sequence = self.evaluator.frequencies(place.p) * sequence_chances(self.evaluator, place, job, upper)
            frequencies = end_state_frequencies(self.model, list(self.sizes), by_sequence)
            rows += [(frequencies * (drawn >= size * (1 - 1e-12))).sum(axis=0) for size in self.sizes.values()]
            rows.append((frequencies * drawn).sum(axis=0))
        return np.array(rows)

    def band(self, samples: Samples, means: np.ndarray, job: Job) -> tuple[Table, dict[str, float]]:
        def work(run: slice) -> np.ndarray:
            return self.rows(samples.draws, run, samples.draws.over(run), job)

        sampled = np.hstack(samples.each(samples.runs(), work, job, "Sampling the F-N curve", (0.55, 0.6)))
        statistics = [np.maximum(means, 0.0), *percentiles(sampled, list(PERCENTILES.values()))]
        columns: dict[str, np.ndarray] = {}
        for key, values in zip(("mean", *PERCENTILES), statistics, strict=True):
            sides = values.reshape(len(self.sides), -1)
            columns |= {key: sides[0], **(Range.around(*sides).columns(key) if len(sides) > 1 else {})}
        if len(self.sides) > 1:
            samples.study.warnings.append("Some sequences outgrew the node budget, so the F-N band is given as bounds.")
        sizes = np.array(list(self.sizes.values()))
        table = Table({"name": list(self.sizes), "consequence": sizes, **{k: v[:-1] for k, v in columns.items()}})
        summary = {f"consequence_{key}": float(values[-1]) for key, values in columns.items()}
        return table.take(np.argsort(-sizes, kind="stable")), summary
