"""What `importance` takes."""

from dataclasses import dataclass
from typing import Annotated

from ..declaration import PAIR_LIMIT, AcceptableRisk, Among, Basis, Option, Top, within


@dataclass(frozen=True, kw_only=True)
class ImportanceOptions:
    top: Top = None
    basis: Basis = None
    p0: AcceptableRisk = None
    structural: Annotated[
        bool, Option("Structural", "set every probability to 1/2, to see what the logic alone makes important")
    ] = False
    limit: Annotated[
        int | None,
        Option("Limit", "how many leading events the pair tables hold", "N", within(0), unset=f"{PAIR_LIMIT}"),
    ] = None
    among: Among = "all"
