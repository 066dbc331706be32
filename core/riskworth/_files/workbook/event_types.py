"""The Type of an event whose row gives none."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..._model import LIKE_VALUE, RATE, Unit, read_amount


def value_unit(fields: Mapping[str, Any]) -> Unit | None:
    amounts = (read_amount(content) for key in LIKE_VALUE if isinstance(content := fields.get(key), str))
    return next((amount.unit for amount in amounts if amount and not amount.unit.is_factor), None)


def has_rate_unit(fields: Mapping[str, Any]) -> bool:
    unit = value_unit(fields)
    return unit is not None and unit.power == RATE


def may_be_frequency(fields: Mapping[str, Any]) -> bool:
    """Nobody counts initiators by the hour or in FIT."""
    unit = value_unit(fields)
    return unit is not None and unit.name in ("per year", "per month", "per week", "per day")


def type_of_rate(fields: Mapping[str, Any]) -> str:
    if fields.get("test_interval") is not None:
        return "tested"
    return "rate" if fields.get("repair_time") is None else "repairable"
