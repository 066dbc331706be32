"""What `timeline` takes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from ..declaration import Basis, Option, Top, UnusedLimit, within

LONGEST = 10**12
_AT = "a time for the curve to list, in hours or with a unit; give it once for each"
_UNTIL = "the end of the span, in hours or with a unit"


@dataclass(frozen=True, kw_only=True)
class TimelineOptions:
    top: Top = None
    basis: Basis = None
    at: Annotated[
        Sequence[float | str] | None,
        Option("At", _AT, "HOURS", within(0, LONGEST), unset="enough times to draw it", is_time=True, repeats=True),
    ] = None
    until: Annotated[
        float | str | None, Option("Until", _UNTIL, "HOURS", within(1e-9, LONGEST), unset="mission time", is_time=True)
    ] = None
    limit: UnusedLimit = None
