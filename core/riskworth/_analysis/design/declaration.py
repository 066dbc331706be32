"""What `design` is called, and what it gives."""

from __future__ import annotations

from typing import Any

from ..columns import About
from ..declaration import Analysis, Chart, TableSpec
from .options import DesignOptions

_SUMMARY = (
    "risk_after", "cost", "weight", "optimal", "feasible", "least_possible_risk", "least_possible_cost", "p0",
    "p_meets",
)  # fmt: skip
_FRONT = "name cost weight risk p_meets"
_TABLES = {
    "choices": TableSpec("Choices", brief="name option cost weight"),
    "front": TableSpec(
        "Cost and risk",
        brief=f"{_FRONT} changes",
        report=f"{_FRONT} changes",
        charts=(Chart("The least risk for each cost", "dots", "cost", ("risk",), "y"),),
    ),
}
_COLUMNS = {
    "choices/name": About("Choice", "A design takes exactly one of its options", "text"),
    "option": About("Option", "The one that this design takes", "text"),
    "cost": About("Cost", "In the unit of the Options sheet", "amount"),
    "weight": About("Weight", "In the unit of the Options sheet", "amount"),
    "front/name": About("Design", "Numbered by rising cost", "text"),
    "front/risk": About("Risk", "Of this design; after a complete and exact search, the least for its cost"),
    "changes": About("Changes", "The options that it takes, but for those that change nothing", "text"),
    "p_meets": About(
        "P(acceptable)", "The probability that its risk is below p₀, given the data's uncertainty", "share"
    ),
    "design/risk_after": About("Risk after", "Of the chosen design"),
    "optimal": About("Optimal", "It is proved that no design does better", "flag"),
    "feasible": About("Feasible", "Some design meets all that was asked", "flag"),
    "least_possible_risk": About("Least possible risk", "No design within the limits has less"),
    "least_possible_cost": About("Least possible cost", "No acceptable design within the limits costs less", "amount"),
}


def _load() -> Any:
    from .analysis import analyse

    return analyse


DESIGN = Analysis(
    name="design",
    title="Design choices",
    purpose="the least risk for a cost, or the cheapest design that is acceptable",
    options=DesignOptions,
    load=_load,
    summary=_SUMMARY,
    tables=_TABLES,
    columns=_COLUMNS,
)
