"""Safety categories and RISC classes. The thresholds are settings; no regulatory conformance is claimed."""

from __future__ import annotations

import numpy as np

from ..._model import Settings
from ..ranges import Range
from ..result import UNDECIDED, Table
from .formulas import above

CATEGORIES = np.array(["low", "significant", "high"], object)
UNSETTLED = str(UNDECIDED)


def grade(fv: np.ndarray, raw: np.ndarray, fv_threshold: float, raw_threshold: float) -> np.ndarray:
    """0 for low, 1 for significant, 2 for high."""
    return np.asarray(above(fv, fv_threshold).astype(np.int8) + above(raw, raw_threshold))


def settled_category(least: np.ndarray, most: np.ndarray) -> np.ndarray:
    """From the least and the greatest grade that the bounds allow."""
    return np.where(least == most, CATEGORIES[least], UNSETTLED)


def categories_within(fv: Range, raw: Range, settings: Settings) -> np.ndarray:
    return settled_category(*grades_within(fv, raw, settings))


def grades_within(fv: Range, raw: Range, settings: Settings) -> tuple[np.ndarray, np.ndarray]:
    thresholds = settings.fv_threshold, settings.raw_threshold
    return grade(fv.low, raw.low, *thresholds), grade(fv.high, raw.high, *thresholds)


def risc(significant: bool, safety_related: bool) -> str:
    return f"RISC-{1 + 2 * (not significant) + (not safety_related)}"


def crossed(categories: np.ndarray, decisive: np.ndarray, bounded: bool) -> Table:
    """Counts of safety significance against decision significance. Initiators have no Decision Worth."""
    verdicts = {"decisive": True, "not_decisive": False, **({UNSETTLED: UNDECIDED} if bounded else {})}
    rows = [
        (name, *(sum(flag is wanted for flag in decisive[categories == name]) for wanted in verdicts.values()))
        for name in (*CATEGORIES[::-1], *[UNSETTLED] * bounded)
    ]
    return Table.of_rows(("name", *verdicts), rows)
