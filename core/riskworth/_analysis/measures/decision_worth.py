"""Decision Worth against the acceptable risk: a tent from R⁻ to R⁺ for each event, with its peak at p₀ = R."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..ranges import Range, settled
from .formulas import Risks, ties


@dataclass(frozen=True)
class Lead:
    """A range of p₀ in which these events, tied, have the largest Decision Worth."""

    start: float
    end: float
    rows: list[int]


def peak(risks: Risks) -> np.ndarray:
    return np.where(
        np.isnan(risks.if_failed) | (risks.p * risks.q < 0), np.nan, risks.p * risks.q * np.abs(risks.birnbaum)
    )


def decision_significant(worth: Range, floor: float) -> np.ndarray:
    """True, false or undecided; None for an event that has no Decision Worth."""

    def reaches(claimed: np.ndarray, rivals: np.ndarray) -> np.ndarray:
        return (claimed > 0) & (claimed >= floor * np.nanmax(rivals, initial=0.0) * (1 - 1e-9))

    surely = reaches(worth.low, worth.high)
    verdicts = settled(surely, surely == reaches(worth.high, worth.low))
    verdicts[np.isnan(worth.low)] = None
    return verdicts


def _envelope(height: np.ndarray, slope: np.ndarray) -> list[tuple[float, list[int]]]:
    """The top of the lines height − slope·x, from x = 0 until it reaches 0: where each piece starts, and its lines."""
    rows = np.flatnonzero((height > 0) & (slope > 0))
    pieces: list[tuple[float, list[int]]] = []
    x, tied = 0.0, rows[ties(height[rows], height[rows].max(initial=0.0))]
    while len(tied):
        best = tied[np.argmin(slope[tied])]
        pieces.append((x, rows[ties(height[rows], height[best]) & ties(slope[rows], slope[best])].tolist()))
        rows = rows[(slope[rows] < slope[best]) & ~ties(slope[rows], slope[best])]
        reach, best_reach = height[rows] / slope[rows], height[best] / slope[best]
        rows = rows[(reach > best_reach) & ~ties(reach, best_reach)]
        crossing = (height[best] - height[rows]) / (slope[best] - slope[rows])
        x = float(crossing.min(initial=np.inf))
        tied = rows[ties(crossing, x)]
    return pieces


def leaders(risks: Risks) -> list[Lead]:
    """Every range of p₀ in which some event has Decision Worth, from low to high."""
    height, risk = np.nan_to_num(peak(risks)), float(risks.risk)
    rising = risks.birnbaum >= 0
    all_leads: list[Lead] = []
    for side, slope, foot in (
        (-1, np.where(rising, risks.q, risks.p), np.minimum(risks.if_failed, risks.if_working)),
        (1, np.where(rising, risks.p, risks.q), np.maximum(risks.if_failed, risks.if_working)),
    ):
        pieces = _envelope(height, slope)
        marks = [risk + side * x for x, _ in pieces] + [float(foot[rows[0]]) for _, rows in pieces[-1:]]
        leads = [
            Lead(min(marks[piece : piece + 2]), max(marks[piece : piece + 2]), rows)
            for piece, (_, rows) in enumerate(pieces)
        ]
        for lead in leads[::side]:
            joins = bool(all_leads) and all_leads[-1].rows == lead.rows
            all_leads.append(Lead(all_leads.pop().start, lead.end, lead.rows) if joins else lead)
    return all_leads
