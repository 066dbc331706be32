"""Logic whose events have no values yet, which is enough for cut sets and structural importance."""

from __future__ import annotations

from dataclasses import replace

from ..model import ModelData
from ..quantities.cell_trees import cells_of, event_cells, parameters_in, parameters_under
from ..quantities.data_rows import data_row, has_data
from ..rows import Event, Uncertain


def _lacks_value(row: Uncertain) -> bool:
    return not has_data(row) or (row.value is None and row.distribution in ("lognormal", "normal", "gamma", "beta"))


def with_stand_in_values(model: ModelData) -> tuple[ModelData, set[str]]:
    """The model with a half for every missing value, and the events that rest on one. A model with no basic events
    gets one for each input that it does not define."""
    if all(event.type == "house" for event in model.events):
        inputs = (ref.name for refs in model.inputs.values() for ref in refs)
        leaves = dict.fromkeys(name for name in inputs if not model.is_node(name))
        model = replace(model, events=(*model.events, *(Event(name=name) for name in leaves))) if leaves else model
    empty = {row.name for row in model.parameters if not has_data(row)}

    for name in parameters_under(model, model.parameter if empty else ()):
        if not empty.isdisjoint(parameters_in(model, cells_of(model.parameter[name]))):
            empty.add(name)
    missing = {
        event.name
        for event in model.events
        if event.type != "house" and event.name not in model.table_of
        if _lacks_value(row := data_row(model, event))
        or (empty and not empty.isdisjoint(parameters_in(model, event_cells(model, row))))
    }
    if not missing:
        return model, missing

    def stand_in(event: Event) -> Event:
        labels = {key: getattr(event, key) for key in ("name", "description", "component", "system", "safety_related")}
        return Event(type="frequency", value=1.0, **labels) if event.type == "frequency" else Event(value=0.5, **labels)

    events = tuple(stand_in(event) if event.name in missing else event for event in model.events)
    parameters = tuple(row if has_data(row) else replace(row, value=0.5) for row in model.parameters)
    return replace(model, events=events, parameters=parameters), missing
