"""Ranking under uncertainty: exceedance, the banded quicksort and rank distributions (Baraldi, Zio and Compare)."""

from __future__ import annotations

import numpy as np

from ..._engine import percentiles, rank_kernels as kernels
from ..._runtime import Job
from ..measures.formulas import TIE, levels
from ..result import Table
from .samples import RUN_VALUES, Samples


def _tail(low: float, high: float) -> float:
    """Where two events' places do not meet but for this share at each end, r is beyond the band without counting."""
    return 0.49 * min(1 - high, low)


class Comparison:
    """Every event's place by one measure in every sample, from which any r_ij follows."""

    def __init__(self, samples: Samples, among: np.ndarray, measure: str, p0: float, job: Job) -> None:
        self.samples, self.measure = samples, measure
        point = samples.point.measure(measure, p0)
        self.rows, self.unranked = among[~np.isnan(point[among])], among[np.isnan(point[among])]
        self.point, rows = point[self.rows], self.rows.tolist()
        self.codes = np.empty((len(rows), samples.count), np.uint16 if len(rows) < 32_768 else np.int32)

        def work(run: slice) -> None:
            kernels.rank(samples.measure(samples.risks(rows, run), rows, measure, p0, run), TIE, run.start, self.codes)

        samples.each(samples.runs() if rows else [], work, job, "Ranking every sample", (0.85, 0.95))

    def exceedance(self, pivot: int, others: np.ndarray) -> np.ndarray:
        out = np.empty(len(others))
        kernels.exceed(self.codes, pivot, np.ascontiguousarray(others, np.int64), out)
        return out

    def marks(self, shares: list[float], job: Job) -> np.ndarray:
        """Percentiles of each event's code: a row for each share."""
        step = max(1, RUN_VALUES // 4 // self.samples.count)
        blocks = [self.codes[first : first + step] for first in range(0, len(self.codes), step)]
        parts = self.samples.each(blocks, lambda codes: percentiles(codes, shares), job, "Ranking", (0.95, 0.97))
        return np.concatenate([np.zeros((len(shares), 0)), *parts], axis=1)

    def groups(self, low: float, high: float, least: np.ndarray, most: np.ndarray, job: Job) -> list[np.ndarray]:
        """The events in groups that are level with each other, the most important first. `least` and `most` are the
        marks that leave the band's `_tail` outside."""
        sure = _tail(low, high) * self.samples.count > 50
        ordered = []
        pending = [(np.argsort(-levels(self.point), kind="stable"), False)]
        while pending:
            events, settled = pending.pop()
            job.check()
            if settled:
                ordered.append(events)
            elif len(events):
                pivot = events[0]
                r = np.where(least[pivot] > most[events], 1.0, np.where(most[pivot] < least[events], 0.0, np.nan))
                close = np.isnan(r) | (not sure)
                r[close] = self.exceedance(pivot, events[close])
                level = (low <= r) & (r <= high)
                pending += [(events[r > high], False), (events[level], True), (events[r < low], False)]
        return ordered

    def is_intransitive(self, group: np.ndarray, low: float, high: float, job: Job) -> bool:
        """Whether two events that are both level with the pivot are not level with each other."""
        others = np.array(
            [event for event in group[1:] if not np.array_equal(self.codes[event], self.codes[group[0]])], int
        )
        for index in range(len(others) - 1):
            job.check()
            r = self.exceedance(others[index], others[index + 1 :])
            if ((r < low) | (r > high)).any():
                return True
        return False

    def distributions(self, events: np.ndarray, job: Job) -> np.ndarray:
        """π: a row for each of the events, with rank 1 in the first column."""
        out = np.zeros((len(events) + 1, len(self.codes)))
        for run in self.samples.runs():
            job.check()
            kernels.spread_places(self.codes, np.ascontiguousarray(events, np.int64), run.start, run.stop, out)
        return out[:-1, ::-1] / self.samples.count


def ranking_tables(comparison: Comparison, band: tuple[float, float], limit: int, job: Job) -> dict[str, Table]:
    names, count = comparison.samples.point.names, len(comparison.rows)
    marks = comparison.marks([_tail(*band), 1 - _tail(*band), 0.05, 0.5, 0.95], job)
    groups = comparison.groups(*band, marks[0], marks[1], job)
    sizes = np.array([len(group) for group in groups], int)
    order = np.concatenate([np.zeros(0, int), *groups])
    worst, median, best = count - marks[2:, order] / 2
    flags = np.array([comparison.is_intransitive(group, *band, job) for group in groups], bool)
    ranked = names[comparison.rows[order]]
    columns = {
        "name": ranked,
        "rank": np.repeat(1 + np.cumsum(sizes) - sizes, sizes),
        "tied": np.repeat(sizes, sizes),
        "intransitive": np.repeat(flags, sizes),
        "point": comparison.point[order],
        "rank_p05": best,
        "rank_p50": median,
        "rank_p95": worst,
    }
    unranked = names[comparison.unranked].tolist()  # such as initiators, which have no RAW
    ranking = Table(
        {k: [*v.tolist(), *(unranked if k == "name" else [None] * len(unranked))] for k, v in columns.items()}
    )

    leading = order[:limit]
    r = np.array([comparison.exceedance(event, leading) for event in leading]).reshape(len(leading), len(leading))
    pi = comparison.distributions(leading, job)
    modarres = np.minimum(np.einsum("ia,ja->ij", pi, np.cumsum(pi[:, ::-1], axis=1)[:, ::-1]), 1.0)
    i, j = np.nonzero(~np.eye(len(leading), dtype=bool))
    event, place = np.nonzero(pi)
    return {
        "ranking": ranking,
        "exceedance": Table({"name": ranked[i], "other": ranked[j], "r": r[i, j], "r_ranks": modarres[i, j]}),
        "rank_distribution": Table({"name": ranked[event], "rank": place + 1, "probability": pi[event, place]}),
    }
