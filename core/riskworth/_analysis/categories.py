"""Safety categories and RISC classes. The thresholds are settings; no regulatory conformance is claimed."""

from __future__ import annotations

import numpy as np

from .measures import above
from .result import Table

CATEGORIES = np.array(["low", "significant", "high"], object)


def grade(fv: np.ndarray, raw: np.ndarray, fv_threshold: float, raw_threshold: float) -> np.ndarray:
    """0 for low, 1 for significant, 2 for high."""
    return np.asarray(above(fv, fv_threshold).astype(np.int8) + above(raw, raw_threshold))


def risc(significant: bool, safety_related: bool) -> str:
    return f"RISC-{1 + 2 * (not significant) + (not safety_related)}"


def crossed(categories: np.ndarray, decisive: np.ndarray) -> Table:
    """Counts of safety significance against decision significance. Initiators have no Decision Worth."""
    rows = [
        (name, *(sum(flag is wanted for flag in decisive[categories == name]) for wanted in (True, False)))
        for name in CATEGORIES[::-1]
    ]
    return Table.of_rows(("name", "decisive", "not_decisive"), rows)
