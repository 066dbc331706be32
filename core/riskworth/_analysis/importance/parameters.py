"""Parameter importance: the elasticity (∂R/∂θ)·θ/R = Σ Bᵢ·θ·∂pᵢ/∂θ / R.

B is exact. θ·∂p/∂θ comes from a five-point difference of each event's own formula. Parameters that feed no event in
common are moved together, as one colour, so a few evaluations serve thousands of them.
"""

from __future__ import annotations

from contextlib import suppress
from itertools import count

import numpy as np

from ..._model import (
    BasicEvent,
    Change,
    EventParameters,
    QuantityError,
    Values,
    distinct_definitions,
    listing,
    parameter_units,
)
from ..measures.bounds import MeasureBounds, with_bounds
from ..ranges import Range
from ..result import Table
from ..study import Study

COLOURS_AT_ONCE = 128
"""A chain has a colour for each parameter, and each of its values is held for every colour of a batch."""
STEP = 2.0**-12
OFFSETS = np.array([-2.0, -1.0, 1.0, 2.0, 0.0]) * STEP


def _mover(colour: int, colours: int) -> Change:
    scale = np.ones((colours, len(OFFSETS)))
    scale[colour] += OFFSETS
    return lambda value: value * scale.ravel()


def _differences(moved: Values, basic_events: list[BasicEvent], colours: int) -> tuple[np.ndarray, np.ndarray]:
    """For each event and colour: θ·∂p/∂θ, and whether the formula is smooth there."""
    p, q = np.full((2, len(basic_events), colours * len(OFFSETS)), np.nan)
    for row, basic in enumerate(basic_events):
        with suppress(QuantityError):  # a value on the very limit of its range
            p[row : row + 1], q[row : row + 1] = moved.table([basic], p.shape[1])
    is_probability = np.array([basic.kind != "initiator" for basic in basic_events], bool)
    near_one = (p.mean(axis=1) > 0.5) & is_probability
    f = np.where(near_one[:, None], -q, p).reshape(len(basic_events), colours, len(OFFSETS))
    # A smooth formula's fourth difference is next to nothing; at a step or a corner it is as large as the first.
    fourth = np.abs((f - f[..., 4:]) @ np.array([1.0, -4.0, -4.0, 1.0, 0.0]))
    smooth = fourth <= 2e-3 * np.ptp(f, axis=2) + 1e-13 * np.abs(f[..., 4]) + 1e-30
    return (8 * (f[..., 2] - f[..., 1]) - (f[..., 3] - f[..., 0])) / (12 * STEP), smooth


def parameter_table(study: Study, risk: float, birnbaum: np.ndarray, bounds: MeasureBounds | None) -> Table:
    model, (basic_events, places) = study.model, distinct_definitions(study.model)
    birnbaum, sizes = np.bincount(places, birnbaum[: len(places)], len(basic_events)), np.bincount(places)
    matters = birnbaum != 0
    if bounds:
        each = bounds.measure("birnbaum")[: len(places)]
        slopes = Range(*(np.bincount(places, end, len(basic_events)) for end in (each.low, each.high)))
        matters = (slopes.low != 0) | (slopes.high != 0)
    event_parameters = EventParameters(model)
    fed: dict[str, list[int]] = {name: [] for name in model.parameter}
    for event, basic in enumerate(basic_events if fed else ()):
        for name in event_parameters.parameters_of(basic):
            fed[name].append(event)
    taken: dict[int, set[int]] = {}
    colour = {}
    for name, events in fed.items():
        used = set[int]().union(*(taken.get(event, ()) for event in events))
        colour[name] = next(c for c in count() if c not in used)
        for event in events:
            taken.setdefault(event, set()).add(colour[name])
    colours = max(colour.values(), default=0) + 1
    slope: dict[tuple[int, int], float] = {}
    smooth: dict[tuple[int, int], bool] = {}
    for first in range(0, colours, COLOURS_AT_ONCE):
        batch = range(first, min(first + COLOURS_AT_ONCE, colours))
        movers = {("parameters", name): _mover(c - first, len(batch)) for name, c in colour.items() if c in batch}
        rows = sorted(event for event, used in taken.items() if not used.isdisjoint(batch))
        differences = _differences(Values(model, changes=movers), [basic_events[row] for row in rows], len(batch))
        for row, row_slopes, row_smooth in zip(rows, *differences, strict=True):
            for c in taken[row].intersection(batch):
                slope[row, c], smooth[row, c] = row_slopes[c - first], row_smooth[c - first]
    broken = [name for name in fed if any(matters[event] and not smooth[event, colour[name]] for event in fed[name])]
    if broken:
        study.warnings.append(
            f"A formula steps, bends or ends at the value of {listing(broken)}, so no elasticity is given there."
        )
    point, units = Values(model), parameter_units(model)
    with np.errstate(all="ignore"):
        elasticity = (
            np.array(
                [sum(birnbaum[event] * slope[event, colour[n]] for event in fed[n] if birnbaum[event]) for n in fed],
                float,
            )
            / risk
        )
        elasticity[[name in broken for name in fed]] = np.nan
        ranges = {}
        if bounds and fed:
            sums = [
                slopes[rows].times(np.array([slope[row, colour[name]] for row in rows]) * matters[rows]).sum()
                for name, rows in fed.items()
            ]
            undefined = np.where([name in broken for name in fed], np.nan, 0.0)
            changes = Range(undefined + [total.low for total in sums], undefined + [total.high for total in sums])
            ranges["elasticity"] = changes.over(bounds.risk)
        table = Table(with_bounds({
            "name": list(fed), "value": np.array([point.parameter(name) for name in fed], float),
            "unit": [{1: "hours", -1: "per hour"}[units[name].power] if name in units else "" for name in fed],
            "elasticity": elasticity, "events": [int(sizes[events].sum()) for events in fed.values()],
            "description": [model.parameter[name].description for name in fed],
        }, ranges))  # fmt: skip
    return table.take(np.argsort(-np.abs(elasticity), kind="stable"))
