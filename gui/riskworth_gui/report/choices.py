"""What a report may hold, and what the user has picked."""

from __future__ import annotations

from dataclasses import dataclass

from riskworth._analysis import has_only_measures, is_shorter_than_tests
from riskworth._model import (
    ModelData,
    changes_with_time,
    errors_in,
    is_uncertain,
    needed_part,
    require_usable,
    validate,
    with_stand_in_values,
)

SECTIONS = {
    "model": "The model",
    "data": "The data",
    "importance": "The risk, and what matters",
    "cutsets": "Minimal cut sets",
    "timeline": "Over time",
    "uncertainty": "Uncertainty",
    "scenarios": "Scenarios",
    "design": "Design choices",
}
"""In their order. The first page, the contents, and the assumptions and warnings are in every report."""


@dataclass(frozen=True)
class Choices:
    """None stands for all that the model has."""

    sections: frozenset[str] = frozenset(SECTIONS)
    scenarios: tuple[str, ...] | None = None
    whole: bool = False  # every row and diagram of the model and its data, however many pages that takes


def is_logic_alone(model: ModelData) -> bool:
    """Whether missing values are all that is wrong with it."""
    filled, missing = with_stand_in_values(model)
    return bool(missing) and bool(errors_in(needed_part(model)[1])) and not errors_in(validate(filled))


def obstacles(model: ModelData) -> dict[str, str]:
    """The sections that do not apply to this model, each with the reason. Raises ModelError if it has no report."""
    numerical = ("timeline", "uncertainty", "scenarios", "design")
    if has_only_measures(model):
        return dict.fromkeys(("cutsets", *numerical), "the model has no logic")
    if is_logic_alone(model):
        return dict.fromkeys(numerical, "some events have no value")
    usable = require_usable(model, None)[0]
    is_too_short = model.settings.risk_basis == "point" and is_shorter_than_tests(usable)
    no_curve = "the mission is shorter than a test interval" if is_too_short else "nothing changes with time"
    lacks = {
        "timeline": (is_too_short or not changes_with_time(model), no_curve),
        "uncertainty": (not is_uncertain(model), "no event has a distribution"),
        "scenarios": (not model.scenario, "the model has no scenario"),
        "design": (not model.options, "the model has no design options"),
    }
    return {key: reason for key, (holds, reason) in lacks.items() if holds}
