"""What `change` is called, and what it gives."""

from __future__ import annotations

from typing import Any

from ..columns import About
from ..declaration import Analysis, Chart, TableSpec
from .options import ChangeOptions

_SUMMARY = (
    "delta", "delta_lower", "delta_upper", "risk_before", "risk_after", "interaction_share",
)  # fmt: skip
_TABLES = {
    "effects": TableSpec(
        "Effects",
        brief="name individual interaction total total_share",
        report="name individual interaction total total_share",
        charts=(Chart("The three effects", "bar", "name", ("individual", "interaction", "total")),),
    ),
    "terms": TableSpec("Terms", brief="name effect share"),
    "pairs": TableSpec("Pairs"),
    "tornado": TableSpec("Tornado", charts=(Chart("Tornado", "bar", "name", ("down", "up")),)),
}
_COLUMNS = {
    "individual": About("Individual", "The change of the risk when this factor alone moves"),
    "interaction": About("Interaction", "What it adds by moving together with the others: total − individual"),
    "total": About("Total", "The change that is lost when this factor alone stays"),
    "individual_share": About("Individual share", "The individual effect over the whole change", "share"),
    "total_share": About("Total share", "The total effect over the whole change", "share"),
    "effect": About("Effect", "What these factors add to the change by moving together"),
    "share": About("Share", "The effect over the whole change", "share"),
    "joint_importance": About("Joint importance", "The mixed derivative of the risk by these events: effect over ΠΔx"),
    "down": About("Down", "The change from the point values with this factor alone at its low or opposite end"),
    "up": About("Up", "The change from the point values with this factor alone at its high or changed end"),
    "down_interaction": About("Down, interaction", "What it adds when all factors move down together"),
    "down_total": About("Down, total", "The change that is lost when all factors move down and this one stays"),
    "up_interaction": About("Up, interaction", "What it adds when all factors move up together"),
    "up_total": About("Up, total", "The change that is lost when all factors move up and this one stays"),
    "risk_before": About("Risk before", "With every factor at its start"),
    "risk_after": About("Risk after", "With every factor at its end"),
}


def _load() -> Any:
    from .analysis import analyse

    return analyse


CHANGE = Analysis(
    name="change",
    title="Finite change",
    purpose="what a change does to the risk, and which factors cause it",
    options=ChangeOptions,
    load=_load,
    summary=_SUMMARY,
    tables=_TABLES,
    columns=_COLUMNS,
)
