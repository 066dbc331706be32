"""The minimal cut sets."""

from __future__ import annotations

from riskworth._analysis import Outcome, counted, joined

from ..content import Block, Paragraph
from ..results import Results
from .result_tables import figures_grid, result_grid

MOST_LISTED, MOST_ORDERS = 12, 6
_OF_NEGATIONS = "The logic has negations"  # the list misleads without this warning beside it


def blocks(results: Results, outcome: Outcome) -> list[Block]:
    summary, table, label = outcome.summary, outcome.tables["cutsets"], results.causes.detail.equipment.label
    is_bounded, count = summary["method"] == "bounded", int(summary["count"])
    if is_bounded:
        text = outcome.finding
    else:
        orders = [f"{int(n):,} of order {k}" for k, n in outcome.tables["orders"].only("order", "count").rows()]
        text = f"{summary['top']} has {counted(count, 'minimal cut set')}"
        text += f": {joined(orders)}." if 1 < len(orders) <= MOST_ORDERS else "."
    spoken = {
        name: " & ".join(map(label, members)) or name
        for name, members in zip(table["name"], outcome.detail, strict=True)
    }
    shown = table.take(slice(MOST_LISTED))
    if count > len(shown) > 0:
        which = "most probable" if results.has_values else "smallest"
        text += f" These are the {len(shown)} {which}{' of them' * is_bounded}."
    text += "".join(f" {warning}" for warning in outcome.warnings if warning.startswith(_OF_NEGATIONS))
    without = ("share", "cumulative_share") * is_bounded
    parts = [
        Paragraph(text, leads=bool(len(shown))),
        *result_grid(outcome, "cutsets", MOST_LISTED, "", table=shown, label=spoken.__getitem__, without=without),
    ]
    if results.has_values and not is_bounded:
        text = "Other programs estimate the risk from the cut sets. No other result in this report rests on these."
        keys = ("risk", "rare_event", "mcub", *["mcub_by_sequence"] * bool(len(outcome.tables["sequences"])))
        parts += [Paragraph(text, leads=True), figures_grid(outcome, keys, {"risk": "Exact risk"})]
    return parts
