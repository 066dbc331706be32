"""The top's risk and failure frequency at any time, and their integrals."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._model import Tested
from ..._runtime import Job, in_parallel
from ..averaging.basis import NOISE, grid_for, point_courses
from ..averaging.event_values import Columns, EventValues
from ..averaging.panels import Panels
from ..averaging.quadrature import Grid, fitted_grid
from ..study import Study

JUST = 1e-11
"""The share of a date by which a time lies just before it."""

_MOST_PEAK_PANELS = 1500


class Instants(NamedTuple):
    """A column for each time."""

    risk: np.ndarray
    complement: np.ndarray
    causes: np.ndarray  # Bᵢwᵢ, a row for each independent event
    decreases: np.ndarray  # Bᵢpᵢ

    @property
    def frequency(self) -> np.ndarray:
        return self.causes.sum(axis=0)

    @property
    def hazard(self) -> np.ndarray:
        """Vesely's: the frequency given that the top is up."""
        return np.divide(self.frequency, self.complement, out=np.zeros(len(self.risk)), where=self.complement > 0)


class Integrals(NamedTuple):
    """Means over the span, and the risk at each of the grid's times."""

    risk: float
    hazard: float
    causes: np.ndarray
    risks: np.ndarray


class History:
    def __init__(self, study: Study, job: Job) -> None:
        self.model, self.evaluator, self.job = study.model, study.evaluator, job
        self.rows = np.flatnonzero(self.evaluator.relevant).tolist()
        self.values = EventValues(study.p, study.q, point_courses(study.model, self.rows))
        self.is_monotone = bool((self.evaluator.directions()[list(self.values.courses)] > 0).all())
        """Whether no repair can bring the top about."""

    def instants(self, times: np.ndarray) -> Instants:
        p, q, intensity = self.values.at(times, with_intensity=True)
        slopes = self.evaluator.slopes(p, q, self.job)
        with np.errstate(invalid="ignore"):
            causes = np.where(slopes.birnbaum > 0, slopes.birnbaum * intensity, 0.0)
        return Instants(slopes.risk, slopes.complement, causes, p * slopes.birnbaum)

    def risks(self, times: np.ndarray, upper: bool = False) -> np.ndarray:
        evaluator = self.evaluator.upper if upper else self.evaluator

        def work(run: slice) -> np.ndarray:
            return evaluator.risk(*Columns(*self.values.at(times[run])), self.job, threads=False)

        risks = np.concatenate(in_parallel(work, self.values.runs_of(times)))
        return risks if evaluator.is_frequency else np.minimum(risks, 1.0)

    def risk_at_start(self) -> float:
        """Before any test has begun."""
        courses = {
            row: replace(c, duration=None) if isinstance(c, Tested) else c for row, c in self.values.courses.items()
        }
        return float(self.evaluator.risk(*Columns(*replace(self.values, courses=courses).at(np.zeros(1))), self.job)[0])

    def frequencies(self, times: np.ndarray) -> np.ndarray:
        return np.concatenate(in_parallel(lambda run: self.instants(times[run]).frequency, self.values.runs_of(times)))

    def grid(self, until: float) -> Grid:
        def integrand(times: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
            now = self.instants(times)
            blocks = [(now.risk[None], np.zeros(1)), (now.decreases, NOISE * now.risk)]
            rates = [(now.causes, 1e3 * NOISE * now.frequency), (now.hazard[None], 1e3 * now.hazard + 1e-3 / until)]
            return blocks + rates * (not self.evaluator.is_frequency)

        return grid_for([self.values], until, integrand, self.job)

    def integrals(self, grid: Grid) -> Integrals:
        runs, done = self.values.runs_of(grid.times), list[None]()

        def work(run: slice) -> tuple[np.ndarray, float, np.ndarray]:
            self.job.step("Following the risk over time", len(done) / len(runs))
            now, weights = self.instants(grid.times[run]), grid.weights[run]
            done.append(None)
            return now.risk, float(now.hazard @ weights), np.einsum("et,t->e", now.causes, weights)

        risks, hazards, causes = zip(*in_parallel(work, runs), strict=True)
        risk = np.concatenate(risks)
        return Integrals(float(np.sum(risk * grid.weights)), sum(hazards), np.sum(causes, axis=0), risk)

    def peak(self, grid: Grid, risks: np.ndarray, upper: bool = False) -> tuple[float, float]:
        """The highest risk, and its time. `risks` are those at the grid's times."""
        panel = np.searchsorted(grid.jumps, grid.times) - 1
        highest = np.zeros(len(grid.jumps) - 1)
        np.maximum.at(highest, panel, risks)
        likely = np.argsort(-highest, kind="stable")[:_MOST_PEAK_PANELS]
        ends = np.concatenate([grid.jumps[likely], grid.jumps[likely + 1] * (1 - JUST)])
        times, values = np.concatenate([ends, grid.times]), np.concatenate([self.risks(ends, upper), risks])
        for _ in range(4):  # a repair can round a peak off, between any of those times
            order = np.argsort(times, kind="stable")
            times, values = times[order], values[order]
            best = np.argsort(-values, kind="stable")[:8]
            near = np.linspace(times[(best - 1).clip(0)], times[(best + 1).clip(0, len(times) - 1)], 16).ravel()
            times, values = np.concatenate([times, near]), np.concatenate([values, self.risks(near, upper)])
        is_peak = values >= values.max() * (1 - 1e-9)
        return float(values.max()), float(f"{times[is_peak].min():.8g}")

    def mean_life(self, scale: float) -> float:
        """∫(1 − R) to infinity, for a top that never recovers. `scale` is any time that it might last."""
        ladder = scale * 4.0 ** np.arange(-30, 120)

        def survival(times: np.ndarray) -> np.ndarray:
            return self.evaluator.slopes(*Columns(*self.values.at(times)), self.job).complement

        parts = survival(ladder) * ladder
        if parts[-1] > 0 or not parts.any():
            return np.inf if parts.any() else 0.0
        counting = np.flatnonzero(parts > 1e-12 * parts.max())
        edges = np.append(0.0, ladder[counting[0] : counting[-1] + 2])
        panels, cost = Panels(edges, np.full(len(edges) - 1, np.inf), edges), len(self.values.p) + 8
        floor = np.array([1e-3 * parts.max() / edges[-1]])
        grid = fitted_grid(panels, lambda times: [(survival(times)[None], floor)], cost, self.job)
        return float(survival(grid.times) @ grid.weights * grid.until)

    def of_event(self, rows: list[int], times: np.ndarray) -> np.ndarray:
        """That any of these independent events has occurred."""
        alone = replace(self.values, courses=point_courses(self.model, rows))
        with np.errstate(divide="ignore"):
            return -np.expm1(np.log1p(-alone.at(times)[0][rows]).sum(axis=0))
