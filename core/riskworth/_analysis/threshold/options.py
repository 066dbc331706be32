"""What `threshold` takes."""

from dataclasses import dataclass
from typing import Annotated

from ..declaration import Basis, Option, Top, UnusedLimit, within

_EPSILON = "the share of a factor's total effect that counts as interaction"


@dataclass(frozen=True, kw_only=True)
class ThresholdOptions:
    top: Top = None
    basis: Basis = None
    epsilon: Annotated[
        float, Option("Interactions count from", _EPSILON, "SHARE", within(1e-6, 1000), in_percent=True)
    ] = 0.1
    event: Annotated[
        str | None, Option("Event", "the factor whose shares the sweep gives", "NAME", unset="the first to reach ε")
    ] = None
    limit: UnusedLimit = None
