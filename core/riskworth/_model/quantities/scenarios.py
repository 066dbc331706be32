"""What a scenario does to a model's Value cells."""

from __future__ import annotations

from dataclasses import replace

from ..model import ModelData
from ..rows import Event, OptionRow, ScenarioRow
from .cell_trees import unit_of
from .data_rows import data_row, stated_row
from .frequencies import risk_unit, scaled
from .laws import Number
from .uncertain_sources import uncertain_cell_test
from .values import TEST_INTERVAL, Change, Values

CHANGE_SHEETS = ("scenarios", "options")
"""Their rows have a Target, and a Value, Factor or Test interval for it."""


def targets(model: ModelData, target: str) -> list[tuple[str, str]]:
    """The (sheet, name) of each row that a target stands for. Only its own name reaches a house event."""
    if target in model.event:
        return [("events", target)]
    if target in model.parameter:
        return [("parameters", target)]
    events = list(model.event.values()) if target == "*" else model.component.get(target, model.system.get(target, []))
    return [("events", event.name) for event in events if event.type != "house"]


def tested_targets(model: ModelData, target: str) -> list[str]:
    events = (model.event[name] for sheet, name in targets(model, target) if sheet == "events")
    return [event.name for event in events if data_row(model, event).type == "tested"]


def _becomes(amount: Number) -> Change:
    return lambda old: amount


def new_amount(point: Values, row: ScenarioRow | OptionRow, is_frequency: bool) -> Number:
    """The row's Value, or else its Factor. A frequency's new Value with no unit has the risk's."""
    content, wanted = row.factor if row.value is None else row.value, risk_unit(point.model)
    if is_frequency and wanted and row.value is not None and unit_of(point.model, content):
        content = scaled(point.model, content, 1 / wanted.size)
    return point.cell(content, ("scenarios", "", "factor" if row.value is None else "value"))


def _change(point: Values, row: ScenarioRow, is_frequency: bool) -> Change:
    amount = new_amount(point, row, is_frequency)

    def apply(old: Number) -> Number:
        return old * amount if row.value is None else amount

    return apply


def changes_of(model: ModelData, scenario: str) -> dict[tuple[str, str], Change]:
    """Where rows overlap, the later one wins."""
    point = Values(model)
    changes: dict[tuple[str, str], Change] = {}
    for row in model.scenario[scenario]:
        if row.value is not None or row.factor is not None:
            by_kind = {is_frequency: _change(point, row, is_frequency) for is_frequency in (False, True)}
            for sheet, name in targets(model, row.target):
                changes[sheet, name] = by_kind[sheet == "events" and model.event[name].type == "frequency"]
        if row.test_interval is not None:
            hours = point.cell(row.test_interval, ("scenarios", row.scenario, "test_interval"))
            changes |= {(TEST_INTERVAL, name): _becomes(hours) for name in tested_targets(model, row.target)}
    return changes


def house_states(model: ModelData, values: Values | None = None) -> dict[str, bool]:
    values = values or Values(model)
    return {event.name: bool(values.value(event)) for event in model.events if event.type == "house"}


def with_error_factor(model: ModelData, error_factor: float) -> ModelData:
    """Make lognormal every event and initiator whose Value has no distribution, of its own or through a parameter."""
    is_uncertain_cell = uncertain_cell_test(model)

    def is_fixed(event: Event) -> bool:
        value = stated_row(model, event).value
        has_spread = event.distribution or event.rests_on_data or is_uncertain_cell(value)
        return event.type != "house" and value is not None and not has_spread

    events = tuple(
        replace(event, distribution="lognormal", error_factor=error_factor, std_dev=None) if is_fixed(event) else event
        for event in model.events
    )
    return replace(model, events=events)


def with_drawn_houses(model: ModelData, as_type: str) -> ModelData:
    """House events that rest on an uncertain quantity get this type, so that the logic keeps them as variables."""
    houses = [event for event in model.events if event.type == "house" and isinstance(event.value, str)]
    if not houses:
        return model
    is_uncertain_cell = uncertain_cell_test(model)
    drawn = {event.name: replace(event, type=as_type) for event in houses if is_uncertain_cell(event.value)}
    return replace(model, events=tuple(drawn.get(event.name, event) for event in model.events)) if drawn else model
