"""What `change` takes."""

from dataclasses import dataclass
from typing import Annotated

from ..declaration import LIST_LIMIT, Basis, Option, Top, within

DEFAULT_FACTOR = 2.0
GROUPINGS = {"event": "By event", "component": "By component", "system": "By system"}
_PERCENTILES = "every factor from its 5th to its 95th percentile"


@dataclass(frozen=True, kw_only=True)
class ChangeOptions:
    top: Top = None
    basis: Basis = None
    scenario: Annotated[str | None, Option("Change", "the scenario to explain", "NAME", unset=_PERCENTILES)] = None
    factor: Annotated[
        float | None, Option("", "in place of a scenario, multiply every value by this", "X", within(1e-12, 1e12))
    ] = None
    by: Annotated[str, Option("", "what moves as one factor", "KIND", choices=GROUPINGS)] = "event"
    order: Annotated[int, Option("Order", "the most factors in a term", "K", within(1))] = 2
    limit: Annotated[int | None, Option("Limit", "how many terms to list", "N", within(0), unset=f"{LIST_LIMIT}")] = (
        None
    )
