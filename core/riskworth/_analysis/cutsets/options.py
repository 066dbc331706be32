"""What `cutsets` takes."""

from dataclasses import dataclass
from typing import Annotated

from ..declaration import LIST_LIMIT, Basis, Option, Top, within


@dataclass(frozen=True, kw_only=True)
class CutSetOptions:
    """The filters choose which sets are listed. Counts, sums and FV cover every set, but `mcub_by_sequence`
    keeps to the cut-off."""

    top: Top = None
    basis: Basis = None
    max_order: Annotated[
        int | None, Option("Order ≤", "list only sets of up to this many events", "K", within(1), unset="any")
    ] = None
    cutoff: Annotated[
        float | str | None,
        Option("Value ≥", "list only sets of at least this value", "VALUE", within(0), unset="none", is_risk=True),
    ] = None
    event: Annotated[str | None, Option("With", "list only sets that hold this event", "NAME", unset="any event")] = (
        None
    )
    limit: Annotated[
        int | None, Option("First", "how many sets to list", "N", within(0, 1_000_000), unset=f"{LIST_LIMIT}")
    ] = None
