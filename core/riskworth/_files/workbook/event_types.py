"""The Type of an event whose row gives none."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from ..._model import LIKE_VALUE, RATE
from .typed_numbers import Habits


class Measured(NamedTuple):
    """What the unit of a row's Value says of it."""

    has_unit: bool
    is_rate: bool
    may_be_frequency: bool  # nobody counts initiators by the hour or in FIT

    @property
    def is_no_rate(self) -> bool:
        return self.has_unit and not self.is_rate


def measured(fields: Mapping[str, Any], habits: Habits) -> Measured:
    amounts = (habits.amount(fields.get(key)) for key in LIKE_VALUE)
    unit = next((amount.unit for amount in amounts if amount and not amount.unit.is_factor), None)
    if unit is None:
        return Measured(False, False, False)
    return Measured(True, unit.power == RATE, unit.name in ("per year", "per month", "per week", "per day"))


def type_of_rate(fields: Mapping[str, Any]) -> str:
    """Some programs write 0 for a time that does not apply."""
    return "tested" if fields.get("test_interval") else "repairable" if fields.get("repair_time") else "rate"
