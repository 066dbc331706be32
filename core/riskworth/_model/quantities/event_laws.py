"""Each type of event's law, from the numbers in its row."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ..model import ModelData
from ..rows import Event
from . import laws, proof_tests
from .chains import FASTEST, Chain, standby_chain
from .laws import Number
from .transients import chances_at

Cells = Mapping[str, Number]
"""The Value and those of a type's other columns that are filled, in hours. A Markov event has its `rates`."""


def repair_rate(cells: Cells) -> Number:
    """None where no repair takes time."""
    hours = cells.get("repair_time")
    return None if hours is None or not np.any(hours) else 1 / np.maximum(hours, 1 / FASTEST)


def share_in(cells: Cells, key: str, default: float) -> Number:
    return np.clip(cells.get(key, default), 0.0, 1.0)


def _markov_chain(model: ModelData, name: str, rates: Sequence[Number]) -> Chain:
    states = model.states_of[name]
    place = {row.state: index for index, row in enumerate(states)}
    moves = zip(model.transitions_of.get(name, ()), rates, strict=True)
    return Chain.of([bool(row.failed) for row in states], [(place[r.start], place[r.end], rate) for r, rate in moves])


def chain_of(model: ModelData, event: Event, cells: Cells) -> Chain:
    """Of a standby or Markov event."""
    if event.type == "markov":
        return _markov_chain(model, event.name, cells["rates"])
    factor, switch_failure = np.maximum(cells.get("standby_factor", 0.0), 0.0), share_in(cells, "switch_failure", 0.0)
    return standby_chain(
        cells["value"], event.installed or 1, event.needed or 1, factor, switch_failure, repair_rate(cells)
    )


def state_count(model: ModelData, event: Event) -> int:
    """0 for an event that has no chain."""
    if event.type == "standby":
        return (event.installed or 1) - (event.needed or 1) + 2
    return len(model.states_of.get(event.name, ())) * (event.type == "markov")


def _tested(cells: Cells, mission: float) -> tuple[Number, Number]:
    if cells.keys().isdisjoint(("test_coverage", "repair_time", "test_duration")):
        return laws.tested(cells["value"], cells["test_interval"])
    coverage, duration = share_in(cells, "test_coverage", 1.0), np.maximum(cells.get("test_duration", 0.0), 0.0)
    return proof_tests.cycle_mean(
        cells["value"], cells["test_interval"], coverage, repair_rate(cells), duration, mission
    )


def point_chances(model: ModelData, event: Event, cells: Cells) -> tuple[Number, Number]:
    """The point value and its complement."""
    time = cells.get("time", model.mission_hours)
    by_type: dict[str, Callable[[], tuple[Number, Number]]] = {
        "rate": lambda: laws.hazard(cells["value"] * time),
        "repairable": lambda: laws.repairable(cells["value"], 1 / cells["repair_time"], time),
        "tested": lambda: _tested(cells, model.mission_hours),
        "weibull": lambda: laws.weibull(np.maximum(cells["value"], 0.0), cells["shape"], time),
    }
    return by_type[event.type]() if event.type in by_type else chances_at(chain_of(model, event, cells), time)
