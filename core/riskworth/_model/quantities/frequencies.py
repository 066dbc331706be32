"""The unit of a model's frequencies, which is also that of its risk."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from typing import Any

from ..model import ModelData, per_model
from ..rows import Event, Quantity
from .cell_trees import LIKE_RECIPROCAL, LIKE_VALUE, amount_in, rate_unit_of, tree_of, unit_of
from .expressions import Call, write
from .units import PER_YEAR, RATE, Unit, in_base_units, read_amount


@per_model
def frequency_units(model: ModelData) -> dict[str, Unit | None]:
    return {event.name: rate_unit_of(model, event) for event in model.events if event.type == "frequency"}


@per_model
def are_mixed(model: ModelData) -> bool:
    return len({unit.size for unit in frequency_units(model).values() if unit}) > 1


@per_model
def risk_unit(model: ModelData) -> Unit | None:
    """The one unit that the frequencies have, or per year where they have several."""
    if are_mixed(model):
        return PER_YEAR
    given = read_amount(model.settings.risk) if isinstance(model.settings.risk, str) and model.measures else None
    stated = [*frequency_units(model).values(), given.unit if given else None]
    return next((unit for unit in stated if unit and unit.power == RATE), None)


def in_risk_unit(model: ModelData, content: float | str | None) -> float | None:
    """A setting or an option that is a risk. Where the frequencies have no unit, it is left alone as they are."""
    amount = read_amount(content) if isinstance(content, str) else None
    if amount is None or amount.unit.power != RATE:
        return None if content is None else in_base_units(content)
    return amount.times(1 / (risk_unit(model) or amount.unit).size)


def acceptable_risk(model: ModelData) -> float | None:
    return in_risk_unit(model, model.settings.acceptable_risk)


def scaled(model: ModelData, content: Quantity, scale: Fraction) -> Quantity:
    if amount := amount_in(model, content):
        return amount.times(scale)
    if scale == 1 or content is None or isinstance(content, bool):
        return content
    return write(Call("mul", (float(scale), tree_of(model, content)))) if isinstance(content, str) else content * scale


def as_frequency(model: ModelData, event: Event) -> Event:
    """With its cells in the risk's unit. A cell with no unit has that of its row."""
    wanted = risk_unit(model)
    if wanted is None:
        return event
    of_row, cells = rate_unit_of(model, event) or wanted, dict[str, Any]()
    for key in (*LIKE_VALUE, *LIKE_RECIPROCAL):
        content = getattr(event, key)
        scale = (1 if unit_of(model, content) else of_row.size) / wanted.size
        cells[key] = scaled(model, content, scale if key in LIKE_VALUE else 1 / scale)
    return replace(event, **cells)
