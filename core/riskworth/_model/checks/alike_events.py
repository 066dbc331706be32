"""Groups the events whose data differ only in the size of their numbers, so that a large model is checked in bulk.

Whether a row's columns and units go together is the same for a whole group. Whether its numbers are in range is asked
of all its rows at once. Nothing here reports a problem: an event that is not plainly sound is checked on its own.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from operator import attrgetter
from typing import Any

import numpy as np

from ..many_rows import filled_columns
from ..model import ModelData, per_model
from ..quantities.cell_trees import EVENT_CELLS, amount_in
from ..quantities.data_rows import DATA_COLUMNS
from ..quantities.distributions import from_columns
from ..quantities.event_laws import point_chances
from ..quantities.families import family_of
from ..quantities.values import EVIDENCE_CELLS, Values
from ..rows import Event
from ..schema import DISTRIBUTIONS, EVENT_NEEDS
from .event_laws import SHARES, implausible

FEWEST_IN_BULK = 8
_TYPES = ("probability", "rate", "repairable", "tested", "weibull")
_MAY_BE_ZERO = ("first_test", "test_duration")
_SMALLEST, _LARGEST = 1e-50, 1e50
_MARGIN = 1 + 1e-9  # arrays may round otherwise than single numbers

Cells = dict[str, np.ndarray]


def _likenesses(model: ModelData, key: str, cells: Sequence[Any]) -> Sequence[object]:
    if key not in EVENT_CELLS:
        return cells
    units = {text: amount_in(model, text) for text in set(cells) if isinstance(text, str)}
    of_text = {text: ("unit", amount.unit.text) if amount else text for text, amount in units.items()}
    return [
        cell != 0 if type(cell) is float else None if cell is None else of_text.get(cell) or (type(cell), cell)
        for cell in cells
    ]


@per_model
def alike_events(model: ModelData) -> list[list[int]]:
    """The indexes of each group's events, in their order."""
    columns = filled_columns(model.events, (*DATA_COLUMNS, "first_test"))
    groups: dict[Hashable, list[int]] = {}
    likenesses = zip(*(_likenesses(model, key, cells) for key, cells in columns.items()), strict=True)
    for index, likeness in enumerate(likenesses):
        groups.setdefault(likeness, []).append(index)
    return list(groups.values())


def _numbers(values: Values, events: Sequence[Event], key: str) -> np.ndarray:
    cells = list(map(attrgetter(key), events))
    if isinstance(cells[0], str):
        of_text = {text: values.cell(text, ("events", events[0].name, key)) for text in set(cells)}
        cells = list(map(of_text.__getitem__, cells))
    return np.array(cells, float)


def _mean(model: ModelData, event: Event, cells: Cells) -> np.ndarray:
    """NaN where the distribution's own numbers are in doubt."""
    distribution, value = from_columns(family_of(model, event), cells.get), cells.get("value")
    holds = [cells.get("error_factor", 1) >= 1]
    if value is not None:
        holds.append(np.abs(value - distribution.mean) < 4e-3 * value)
    if "min" in cells:
        low, high = cells["min"], cells["max"]
        inner = cells["value"] if distribution.family == "maxent" else cells.get("mode", distribution.mean)
        holds += [low < inner, inner < high, (high <= 1) | (event.type != "probability")]
    if distribution.family in ("beta", "bernoulli"):
        holds.append(_MARGIN * cells.get("std_dev", 0) ** 2 < cells["value"] * (1 - cells["value"]))
    if distribution.family in ("beta", "gamma"):
        holds += [shape > 0 for shape in distribution.shape]
    return np.where(np.all(np.broadcast_arrays(*holds), axis=0), distribution.mean, np.nan)


def _can_be_screened(event: Event) -> bool:
    has_evidence = event.population or any(getattr(event, key) is not None for key in EVIDENCE_CELLS)
    has_one_value = event.reliability is None and (event.mtbf is None or event.value is None)
    return event.type in _TYPES and event.distribution in ("", *DISTRIBUTIONS) and has_one_value and not has_evidence


def plainly_sound(values: Values, group: Sequence[int], has_unit: bool) -> list[int]:
    """Of a group in which one event has been found sound, those whose numbers are well within every limit. `has_unit`
    is whether their Value or MTBF has one."""
    model = values.model
    events = [model.events[index] for index in group]
    first = events[0]
    if len(group) < FEWEST_IN_BULK or not _can_be_screened(first):
        return []
    cells = {key: _numbers(values, events, key) for key in EVENT_CELLS if getattr(first, key) is not None}
    is_sound = np.ones(len(group), bool)
    for key, numbers in cells.items():
        is_sound &= (numbers >= (0 if key in _MAY_BE_ZERO else _SMALLEST)) & (
            numbers <= (1 if key in SHARES else _LARGEST)
        )
    if "mtbf" in cells:
        cells["value"] = 1 / cells["mtbf"]
    if "test_duration" in cells:
        is_sound &= cells["test_duration"] < cells["test_interval"]
    value = _mean(model, first, cells) if first.distribution else cells["value"]
    if first.type == "probability":
        is_sound &= value * _MARGIN <= 1
    else:
        law_cells = {key: cells[key] for key in EVENT_NEEDS[first.type] if key in cells}
        p = point_chances(model, first, law_cells | {"value": value})[0]
        most = zip((value * _MARGIN).tolist(), (p * _MARGIN).tolist(), strict=True)
        is_sound &= np.isfinite(p) & [not implausible(first, rate, chance, has_unit) for rate, chance in most]
    return np.array(group)[is_sound].tolist()
