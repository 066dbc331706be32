"""The means that an uncertainty analysis reports: of the risk and its bounds, the F-N curve, and each event's R⁺."""

from __future__ import annotations

from collections.abc import Callable
from itertools import accumulate

import numpy as np

from ..._engine import Conditioner
from ..._runtime import Job
from ..averaging.basis import conditionals
from ..measures.point import Point
from ..sampling.draws import Draws
from ..sampling.uncertain_inputs import UncertainInputs
from ..sampling.weighted_means import MeanFinder, standard_error
from .fn_band import FnCurve
from .probability_box import has_box, probability_box

LINEAR_MEASURES = ("birnbaum", "risk_increase", "risk_decrease")
_WHOLE_MODEL_PRIORITY, _ERAW_PRIORITY, _CUT_SET_PRIORITY = 100.0, 10.0, 2.0


class RiskMeans:
    """Each key names some rows of the means: `risk` has one, and `if_failed` one for each event."""

    def __init__(
        self, inputs: UncertainInputs, point: Point, curve: FnCurve | None, samples: int, seed: int, job: Job
    ) -> None:
        self.study, self.point, self.curve, self.job = inputs.study, point, curve, job
        self._conditioner = Conditioner(self.study.evaluator)
        self._above = Conditioner(self.study.evaluator.upper) if self.study.bounded else None
        self._has_intervals = has_box(inputs)
        events = len(point.names)
        sizes = {"risk": 1}
        sizes |= {"upper": 1} if self._above else {}
        sizes |= {"low": 1, "high": 1} if self._has_intervals else {}
        sizes |= {"curve": curve.row_count} if curve else {}
        sizes |= dict.fromkeys(("if_failed", "p", "p_if_failed", *LINEAR_MEASURES), events)
        sizes |= {"if_failed_upper": events} if self._above else {}
        ends = zip(sizes.items(), accumulate(sizes.values()), strict=True)
        self._rows = {key: np.arange(end - size, end) for (key, size), end in ends}
        self._means = MeanFinder(inputs, samples, seed, job).means(self._integrands, *self._aims())
        self._values, self._reliable = self._means.values, self._means.reliable

    def _integrands(self, draws: Draws) -> Callable[[slice], list[np.ndarray]]:
        box = probability_box(draws, self.job) if self._has_intervals else None

        def find(run: slice) -> list[np.ndarray]:
            place = draws.over(run)
            given = conditionals(self._conditioner, place, self.job)
            decrease, increase = given.p * given.birnbaum, given.q * given.birnbaum
            decrease[~(given.p > 0)] = increase[~(given.q > 0)] = 0.0
            increase[~np.isfinite(given.if_failed)] = np.nan
            parts = {
                "risk": given.risk, "if_failed": given.if_failed, "p": given.p, "birnbaum": given.birnbaum,
                "p_if_failed": given.p * given.if_failed, "risk_decrease": decrease, "risk_increase": increase,
            }  # fmt: skip
            if self._above:
                above = conditionals(self._above, place, self.job)
                parts |= {"upper": above.risk, "if_failed_upper": above.if_failed}
            parts |= {"low": box.low[run], "high": box.high[run]} if box else {}
            parts |= {"curve": self.curve.rows(draws, run, place, self.job)} if self.curve else {}
            return [np.atleast_2d(parts[key]) for key in self._rows]

        return find

    def _aims(self) -> tuple[np.ndarray, np.ndarray]:
        """The rows that the draws are aimed at, and their priorities. An event's risk decrease holds just the cut sets
        with that event, so it shows tails of the risk that others hide at the point values."""
        rows, point = self._rows, self.point
        by_raw, by_fv = (np.argsort(-np.abs(point.measure(key)), kind="stable") for key in ("risk_increase", "fv"))
        whole = np.concatenate([rows[key] for key in ("risk", "upper", "low", "high", "curve") if key in rows])
        events = np.column_stack([rows["if_failed"][by_raw], rows["risk_decrease"][by_fv]]).ravel()
        others = np.column_stack([rows[key][by_raw] for key in rows if key in ("p_if_failed", "p", "birnbaum")]).ravel()
        of_events = [_ERAW_PRIORITY, _CUT_SET_PRIORITY] * len(by_raw)
        priorities = [_WHOLE_MODEL_PRIORITY] * len(whole) + of_events + [1.0] * len(others)
        return np.concatenate([whole, events, others]), np.array(priorities)

    def __getitem__(self, key: str) -> np.ndarray:
        return self._values[self._rows[key]]

    def of(self, key: str) -> float:
        """A risk's mean, which noise must not take outside what it can be."""
        return float(np.clip(self[key][0], 0.0, np.inf if self.point.is_frequency else 1.0))

    def are_reliable(self, *keys: str) -> np.ndarray:
        rows = np.concatenate([self._rows[key] for key in keys if key in self._rows])
        return self._reliable[rows] | np.isnan(self._values[rows])

    @property
    def risk_error(self) -> float:
        return float(standard_error(self._means.replicates[0]))

    def eraw_columns(self) -> dict[str, np.ndarray]:
        """ERAW is a ratio of means, not the mean of RAW (Borgonovo and Smith, Composite Multilinearity, eq. 20, 56)."""
        mean, replicates = self["risk"], self._means.replicates
        with np.errstate(all="ignore"):
            eraw = self["if_failed"] / mean
            residuals = replicates[self._rows["if_failed"]] - eraw[:, None] * replicates[0]
            reliable = self.are_reliable("if_failed") & self.are_reliable("risk")
            return {
                "eraw": eraw,
                "eraw_se": standard_error(residuals) / mean,
                "eraw_updated": self["p_if_failed"] / (self["p"] * mean),
                "eraw_reliable": np.where(np.isnan(eraw), np.array(None), reliable.astype(object)),
            }
