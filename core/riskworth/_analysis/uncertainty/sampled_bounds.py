"""What the bounds settle under uncertainty. Every sample is solved twice, below the true logic and above it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..._runtime import Job
from ..measures import categories
from ..measures.bounds import MeasureBounds
from ..measures.formulas import TIE, levels
from ..ranges import Range
from ..result import UNDECIDED, Table
from .samples import Samples


class SampledBounds:
    def __init__(self, below: Samples, job: Job) -> None:
        assert below.point.bounds is not None
        self.below, self.point, self.influence = below, below.point, below.point.bounds.influence
        self.above = Samples(replace(below.study, evaluator=below.study.evaluator.upper), below.point, below.draws)
        self.above.evaluate(job)
        self.risk = Range.around(below.risk, self.above.risk, self.influence.most)
        self._rows = list(range(len(self.point.names)))

    def _in(self, run: slice) -> MeasureBounds:
        below, above = (side.risks(self._rows, run) for side in (self.below, self.above))
        return MeasureBounds(below, above, self.influence.for_samples(self._rows))

    def _added_up(self, count: Callable[[MeasureBounds], np.ndarray], job: Job) -> np.ndarray:
        """As shares of the samples."""
        runs = self.below.runs()
        counts = self.below.each(runs, lambda run: count(self._in(run)), job, "Bounding every sample", (0.85, 0.95))
        return np.asarray(np.sum(counts, axis=0) / self.below.count)

    def category_odds(self, job: Job) -> dict[str, np.ndarray]:
        """The share of the samples in which each category is sure, and in which none is."""

        def count(bounds: MeasureBounds) -> np.ndarray:
            settings = self.below.study.model.settings
            least, most = categories.grades_within(bounds.measure("fv"), bounds.measure("raw"), settings)
            outcomes = [*((least == grade) & (most == grade) for grade in (2, 1, 0)), least != most]
            return np.count_nonzero(outcomes, axis=2)

        names = (*categories.CATEGORIES[::-1], categories.UNSETTLED)
        return {f"p_{name}": shares for name, shares in zip(names, self._added_up(count, job), strict=True)}

    def _exceedance(self, leading: np.ndarray, measure: str, p0: float | None, job: Job) -> Range:
        """r of each leading event over every event."""

        def count(bounds: MeasureBounds) -> np.ndarray:
            values = bounds.measure(measure, p0)
            low, high = (np.where(np.isnan(end), -np.inf, end) for end in (values.low, values.high))
            # An event must clear the tie's width to be surely above; bounds that meet may be a tie.
            ceiling = np.where(np.isfinite(high), high + TIE * np.abs(high), high)
            return np.array([
                [
                    np.count_nonzero(low[row] > ceiling, axis=1) + np.count_nonzero(low[row] >= high, axis=1),
                    np.count_nonzero(ceiling[row] >= low, axis=1) + np.count_nonzero(high[row] > low, axis=1),
                ]
                for row in leading
            ]).reshape(len(leading), 2, len(low)) / 2  # fmt: skip

        shares = self._added_up(count, job)
        return Range(shares[:, 0], shares[:, 1])

    def ranking_tables(
        self, among: np.ndarray, measure: str, p0: float | None, band: Sequence[float], limit: int, job: Job
    ) -> dict[str, Table]:
        """A rank is given where the band sorts the event the same whatever the true logic and the pivots are. That is
        tried for the `limit` leading events."""
        names, point = self.point.names, self.point.measure(measure, p0)
        ranges = self.point.ranges([measure], p0)[measure]
        ranked = among[~np.isnan(ranges.low[among])]
        ranked = ranked[np.lexsort((-levels(ranges.high[ranked]), -levels(ranges.low[ranked])))]
        leading = ranked[:limit]
        r = self._exceedance(leading, measure, p0, job)[:, ranked]
        is_above, is_level = r.low > max(band[1], 1 - band[0]), (r.low >= band[0]) & (r.high <= band[1])
        np.fill_diagonal(is_level, True)
        cuts = [size for size in range(len(leading) + 1) if is_above[:size, size:].all()]
        open_columns = ("rank", "tied", "intransitive", "rank_p05", "rank_p50", "rank_p95")
        columns = {key: np.full(len(names), None, object) for key in open_columns}
        for values in columns.values():
            values[ranked] = UNDECIDED
        for start, end in pairwise(cuts):
            if is_level[start:end, start:end].all():
                for key, value in (("rank", start + 1), ("tied", end - start), ("intransitive", False)):
                    columns[key][ranked[start:end]] = value
        ranking = Table({"name": names, **columns, "point": point, **ranges.columns("point")})
        ranking = ranking.only("name", *open_columns[:3], "point", *open_columns[3:])
        i, j = np.nonzero(~np.eye(len(leading), dtype=bool))
        pairs = {"name": names[leading[i]], "other": names[leading[j]], "r": (r.low + r.high)[i, j] / 2}
        return {
            "ranking": ranking.take([*ranked, *among[np.isnan(ranges.low[among])]]),
            "exceedance": Table({**pairs, **r[i, j].columns("r"), "r_ranks": np.full(len(i), np.nan)}),
            "rank_distribution": Table.of_rows(("name", "rank", "probability"), []),
        }
