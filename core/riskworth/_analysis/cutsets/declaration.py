"""What `cutsets` is called, and what it gives."""

from __future__ import annotations

from typing import Any

from ..columns import About
from ..declaration import Analysis, Chart, TableSpec
from .options import CutSetOptions

_SUMMARY = (
    "count", "listed", "rare_event", "mcub", "mcub_by_sequence",
)  # fmt: skip
_TABLES = {
    "cutsets": TableSpec(
        "Cut sets",
        brief="name probability share",
        report="name order probability share cumulative_share",
        charts=(Chart("Most probable cut sets", "bar", "name", ("probability",)),),
    ),
    "orders": TableSpec("Cut sets by order", brief="order count"),
    "events": TableSpec("Events in cut sets"),
    "sequences": TableSpec(
        "Cut sets by sequence",
        brief="name frequency mcub_by_sequence times_exact",
    ),
}
_COLUMNS = {
    "cutsets/name": About("Cut set", "Failures that together cause the top, none of them spare", "text"),
    "cutsets/probability": About(
        "Value",
        "The product of its events' probabilities, and of its initiator's frequency; in an average, its mean",
    ),
    "cutsets/share": About("Share", "Its value over the sum of all cut sets' values", "share"),
    "cumulative_share": About("Cumulative", "The shares of this row and those above it", "share"),
    "orders/name": About("Order", "The order, as text", "text"),
    "fv_cutsets": About("FV by cut sets", "The probability that some cut set holding it occurs, over the risk"),
    "rare_event_share": About("Share of sum", "The values of the cut sets that hold it, over those of all", "share"),
    "count": About("Cut sets", "How many minimal cut sets", "count"),
    "listed": About("Listed", "How many of them are listed", "count"),
    "rare_event": About("Rare event", "The sum of all cut sets' values"),
    "mcub_by_sequence": About(
        "By cut sets", "As SAPHIRE and FTREX give it: each sequence's own min-cut upper bound, above the cut-off"
    ),
    "times_exact": About("Times exact", "The figure by cut sets over the exact frequency", "ratio"),
    "mcub": About("Min-cut upper bound", "1 − Π(1 − value), for each initiator and weighted by its frequency"),
}


def _load() -> Any:
    from .analysis import analyse

    return analyse


CUTSETS = Analysis(
    name="cutsets",
    title="Minimal cut sets",
    purpose="the minimal cut sets: their count, and the most probable",
    options=CutSetOptions,
    load=_load,
    summary=_SUMMARY,
    tables=_TABLES,
    columns=_COLUMNS,
)
