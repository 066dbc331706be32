"""The constrained noninformative prior is one family for a probability and another for a rate. This tells which."""

from __future__ import annotations

from ..model import ModelData, per_model
from ..rows import Event, Uncertain
from ..schema import LAW_COLUMNS
from .cell_trees import parameter_units, parameters_in, parameters_under
from .distributions import CNI_OF_RATE

_SHARES = ("test_coverage", "switch_failure")


@per_model
def _feeding_rates_and_times(model: ModelData) -> set[str]:
    events = [event for event in model.events if event.type not in ("probability", "house")]
    cells = [getattr(event, key) for event in events for key in ("value", "mtbf", *LAW_COLUMNS) if key not in _SHARES]
    cells += [row.rate for row in model.transitions] + [state.consequence for state in model.end_states]
    return set(parameters_under(model, parameters_in(model, cells)))


def _is_probability(model: ModelData, row: Uncertain) -> bool:
    if isinstance(row, Event):
        return row.type == "probability"
    unit = parameter_units(model).get(row.name)
    is_rate = row.exposure is not None or (unit and unit.power) or (isinstance(row.value, float) and row.value >= 1)
    return row.demands is not None or not (is_rate or row.name in _feeding_rates_and_times(model))


def family_of(model: ModelData, row: Uncertain) -> str:
    """A parameter is a probability unless its unit, its data, its size or its use says otherwise."""
    return CNI_OF_RATE if row.distribution == "cni" and not _is_probability(model, row) else row.distribution
