"""What `threshold` is called, and what it gives."""

from __future__ import annotations

from typing import Any

from ..columns import About
from ..declaration import Analysis, Chart, TableSpec
from .options import ThresholdOptions

_SUMMARY = (
    "error_factor", "epsilon", "event",
)  # fmt: skip
_TABLES = {
    "sweep": TableSpec(
        "Threshold sweep",
        brief="error_factor delta interaction_share largest_share leader",
        charts=(
            Chart(
                "Interactions against the error factor", "line", "error_factor", ("largest_share", "interaction_share")
            ),
        ),
    ),
}
_COLUMNS = {
    "sweep/name": About("Step", "The error factor, as text", "text"),
    "sweep/error_factor": About(
        "Error factor", "Every factor moves from its value over this to its value times this", "ratio"
    ),
    "largest_share": About("Largest share", "The largest |interaction| / |total| of any factor", "share"),
    "leader": About("Factor", "The factor that has it", "text"),
    "error_factor": About(
        "Threshold", "The least error factor at which some factor's interaction share reaches ε", "ratio"
    ),
    "threshold/event": About("Event", "The factor whose shares the sweep gives", "text"),
    "event_individual": About("Its individual", "The chosen factor's individual effect over the whole change", "share"),
    "event_interaction": About("Its interaction", "Its interaction effect over the whole change", "share"),
    "event_total": About("Its total", "Its total effect over the whole change", "share"),
    "epsilon": About("ε", "The share of a total effect that counts as interaction", "share"),
}


def _load() -> Any:
    from .analysis import analyse

    return analyse


THRESHOLD = Analysis(
    name="threshold",
    title="Interaction threshold",
    purpose="the error factor at which interactions start to matter",
    options=ThresholdOptions,
    load=_load,
    summary=_SUMMARY,
    tables=_TABLES,
    columns=_COLUMNS,
)
