"""What `design` takes."""

from dataclasses import dataclass
from typing import Annotated

from ..declaration import Basis, Option, Top, UnusedLimit, within

_ANY = within(-1e300, 1e300)
_CHEAPEST = "find the cheapest design that is below the acceptable risk, and not the least risk"
_P0 = "the acceptable risk, with or without a unit"
_SAMPLES = "how many samples give each design its probability of being acceptable; 0 for none"
_SECONDS = "after this long the search gives its best so far"


@dataclass(frozen=True, kw_only=True)
class DesignOptions:
    top: Top = None
    basis: Basis = None
    max_cost: Annotated[float | None, Option("Cost up to", "the most that it may cost", "COST", _ANY, unset="any")] = (
        None
    )
    max_weight: Annotated[
        float | None, Option("Weight up to", "the most that it may weigh", "WEIGHT", _ANY, unset="any")
    ] = None
    cheapest: Annotated[bool, Option("Cheapest acceptable", _CHEAPEST)] = False
    p0: Annotated[
        float | str | None, Option("Acceptable risk", _P0, "RISK", within(0), unset="the model's", is_risk=True)
    ] = None
    samples: Annotated[int, Option("Samples", _SAMPLES, "N", within(0, 1_000_000))] = 2000
    seed: Annotated[int, Option("Seed", "one seed gives one result", "N", within(0))] = 1
    max_seconds: Annotated[float, Option("Seconds", _SECONDS, "S", within(0))] = 120.0
    limit: UnusedLimit = None
