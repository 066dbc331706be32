"""One set of samples, from which every uncertain result follows.

Only R, p and B are kept, and R⁺ or R⁻ for the few events where R ± B cancels. Every measure is formed from them on
demand, so changing the measure does not sample again, and a large run keeps B in a temporary file.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..._engine import CANCELS, Conditioner
from ..._model import ModelError, data_row, state_count, unequal_groups
from ..._runtime import Job, in_parallel
from ..averaging import basis
from ..averaging.event_values import ALL
from ..measures.formulas import Risks, dim_totals
from ..measures.point import Point
from ..sampling.draws import Draws
from ..sampling.uncertain_inputs import UncertainInputs
from ..study import Study
from .sample_table import SampleTable

MOST_BYTES = 8e9
MOST_CHAIN_WORK = 3e9
RUN_VALUES = 400_000
PERCENTILES = {"p05": 0.05, "p50": 0.5, "p95": 0.95}


def sample_runs(count: int, rows: int) -> list[slice]:
    """Runs of samples that are short enough for this many rows of them to stay in the cache."""
    step = int(np.clip(RUN_VALUES // max(rows, 1) // 64 * 64, 64, 2048))
    return [slice(start, min(start + step, count)) for start in range(0, count, step)]


class Samples:
    def __init__(self, study: Study, point: Point, draws: Draws) -> None:
        self.study, self.point, self.draws, self.count = study, point, draws, draws.samples
        self.conditioner = Conditioner(study.evaluator)
        self.basic_count = self.conditioner.basic_count
        rows = len(point.names)
        grid = draws.inputs.grid
        self._evaluated_runs = sample_runs(self.count, rows * len(grid.times) // 8 if grid else rows)
        self.risk, self.birnbaum = np.empty(self.count), SampleTable(rows, self._evaluated_runs)
        self.totals = np.empty((2, self.count))
        # An average's p is weighted by the logic, so the draws do not hold it.
        self._drawn_rows = 0 if study.values.grid else self.basic_count
        # Members with the same data have one probability between them, unless every event is drawn apart.
        model, are_apart = study.model, draws.inputs.independent or bool(study.values.grid)
        alike = {
            member: group.name
            for row, group in enumerate(model.ccf_groups)
            for member in group.members
            if not are_apart and row not in unequal_groups(model)
        }
        keys = [alike.get(name, (name,)) for name in point.names[self._drawn_rows :]]
        first: dict[object, int] = {}
        self._chance_row = [first.setdefault(key, row) for row, key in enumerate(keys, start=self._drawn_rows)]
        self._chances = {row: np.empty(self.count) for row in first.values()}
        self._direct: tuple[dict[int, np.ndarray], dict[int, np.ndarray]] = {}, {}
        self._lock, self._is_initiator = threading.Lock(), point.kinds == "initiator"

    @staticmethod
    def require_fit(inputs: UncertainInputs, count: int) -> None:
        subjects = len(inputs.basic_events) + len(inputs.study.model.group_of) + len(inputs.study.model.table_of)
        study, model = inputs.study, inputs.study.model
        each = (10 + 16 * bool(study.values.grid) + 8 * study.bounded) * subjects + 8 * len(inputs.drawn) + 100
        for row in inputs.drawn:
            name = inputs.basic_events[row].owners[0]
            states = state_count(model, data_row(model, model.event[name]))
            if states**3 * max(count, 1000) > MOST_CHAIN_WORK:
                fits = int(MOST_CHAIN_WORK / states**3)
                cure = f"take {fits:,} samples or fewer, or " * (fits >= 1000) + "give its rates plain values"
                raise ModelError(f"'{name}' has {states:,} states, too many to solve for {count:,} samples; {cure}")
        if each * count > MOST_BYTES:
            fits, need = int(MOST_BYTES / each) // 1000 * 1000, f"{each * count / 1e9:.0f} GB to hold them"
            raise ModelError(f"{count:,} samples of this model would need {need}; take {fits:,} or fewer")

    def runs(self) -> list[slice]:
        return sample_runs(self.count, self.birnbaum.rows)

    def each(
        self, items: Sequence[Any], work: Callable[[Any], Any], job: Job, text: str, span: tuple[float, float]
    ) -> list[Any]:
        """Runs `work` on all cores, moving the progress across `span`."""
        done: list[None] = []

        def tracked(item: Any) -> Any:
            job.step(text, span[0] + (span[1] - span[0]) * len(done) / len(items))
            with np.errstate(all="ignore"):
                result = work(item)
            done.append(None)
            return result

        return in_parallel(tracked, items)

    def evaluate(self, job: Job) -> None:
        is_initiator = self._is_initiator[: self.basic_count]

        def work(run: slice) -> None:
            conditionals = basis.conditionals(self.conditioner, self.draws.over(run), job)
            self.risk[run] = conditionals.risk
            self.birnbaum.fill(run, conditionals.birnbaum)
            self.totals[:, run] = dim_totals(
                conditionals.p[: self.basic_count], conditionals.birnbaum[: self.basic_count], is_initiator
            )
            for row, chances in self._chances.items():
                chances[run] = conditionals.p[row]
            for kept, given in zip(self._direct, (conditionals.if_failed, conditionals.if_working), strict=True):
                cancelled = given < CANCELS * conditionals.risk
                if self.study.bounded:  # then a dependent event's R⁺ and R⁻ do not follow from its B
                    cancelled[self.point.kinds == "dependent"] = True
                for row in np.flatnonzero(cancelled.any(axis=1)).tolist():
                    with self._lock:
                        if row not in kept:
                            kept[row] = np.full(self.count, np.nan)
                    kept[row][run] = np.where(cancelled[row], given[row], np.nan)

        self.each(self._evaluated_runs, work, job, "Evaluating samples", (0.15, 0.6))

    def risks(self, rows: Sequence[int], run: slice = ALL) -> Risks:
        """The sampled risks of some events, in the order of `rows`, which rise."""
        chosen, point = np.array(rows, int), self.point
        drawn = chosen[chosen < self._drawn_rows]
        p, q = self.draws.table(run, drawn.tolist())
        if len(drawn) < len(rows):
            more = np.array(
                [self._chances[self._chance_row[row - self._drawn_rows]][run] for row in rows[len(drawn) :]]
            )
            p, q = np.concatenate([p, more]), np.concatenate([q, 1 - more])
        risk, birnbaum = self.risk[run], self.birnbaum.take(chosen, run)
        given = [q * birnbaum, p * birnbaum]
        np.add(risk, given[0], out=given[0])
        np.subtract(risk, given[1], out=given[1])
        made = slice(int(np.searchsorted(chosen, self.basic_count)), None)
        for table, other in zip(given, (q, p), strict=True):
            # One that cannot fail, or cannot work, has no B, and its other state is certain.
            np.copyto(table[made], risk, where=~(other[made] > 0))
        if not point.is_frequency and point.coherent:
            singles = np.flatnonzero(point.single[chosen[: made.start]].astype(bool))
            given[0][singles] = np.where(given[0][singles] > 1 - 1e-12, 1.0, given[0][singles])
        given[0][self._is_initiator[chosen]] = np.nan
        for kept, table in zip(self._direct, given, strict=True):
            for place in (place for place, row in enumerate(rows) if row in kept) if kept else ():
                np.copyto(table[place], kept[rows[place]][run], where=~np.isnan(kept[rows[place]][run]))
        if not self.point.is_frequency:
            given = [np.minimum(table, 1.0, out=table) for table in given]
        return Risks(risk, p, q, birnbaum, *given)

    def measure(self, risks: Risks, rows: Sequence[int], key: str, p0: float, run: slice = ALL) -> np.ndarray:
        values = risks.measure(key, p0, (self.totals[0, run], self.totals[1, run]))
        if key.startswith("dim"):
            values[np.asarray(rows) >= self.basic_count] = np.nan
        return values

    def of(self, name: str, key: str, p0: float) -> np.ndarray:
        rows = [self.point.row[name]]
        risks = self.risks(rows)
        return (getattr(risks, key) if key in ("if_failed", "if_working") else self.measure(risks, rows, key, p0))[0]
