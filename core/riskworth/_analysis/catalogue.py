"""Every analysis, and what any key of any result means."""

from __future__ import annotations

from typing import Any

from .change.declaration import CHANGE
from .check.declaration import CHECK
from .columns import BOUNDS, COLUMNS, About
from .cutsets.declaration import CUTSETS
from .declaration import Analysis
from .design.declaration import DESIGN
from .importance.declaration import IMPORTANCE
from .threshold.declaration import THRESHOLD
from .timeline.declaration import TIMELINE
from .uncertainty.declaration import UNCERTAINTY

_ALL: tuple[Analysis[Any], ...] = (IMPORTANCE, TIMELINE, UNCERTAINTY, CHANGE, THRESHOLD, CUTSETS, DESIGN, CHECK)
ANALYSES = {analysis.name: analysis for analysis in _ALL}
_COLUMNS = COLUMNS | {key: column for analysis in _ALL for key, column in analysis.columns.items()}


def about(key: str, table: str = "") -> About:
    """A key may mean something of its own in one table or one analysis's summary, and is then described as
    `table/key` or `analysis/key`."""
    if key[-6:] in BOUNDS:
        bounded, side = about(key[:-6], table), BOUNDS[key[-6:]]
        return About(f"{bounded.title}, {side}", f"{bounded.title} is {side} this, by the bounds", bounded.style)
    return _COLUMNS.get(f"{table}/{key}") or _COLUMNS[key]
