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
    Quantity,
    QuantityError,
    Values,
    date_cells,
    distinct_definitions,
    event_cells,
    listing,
    parameter_units,
    parameters_in,
    parameters_under,
    state_count,
)
from ..._runtime import Job
from ..averaging.basis import courses_of
from ..averaging.event_values import Columns, EventValues
from ..measures.bounds import MeasureBounds, with_bounds
from ..ranges import Range
from ..result import Table
from ..study import Study

COLOURS_AT_ONCE = 128
"""A chain has a colour for each parameter, and each of its values is held for every colour of a batch."""
MOST_STATES = 200
STEP = 2.0**-12
OFFSETS = np.array([-2.0, -1.0, 1.0, 2.0, 0.0]) * STEP


def _mover(colour: int, colours: int) -> Change:
    scale = np.ones((colours, len(OFFSETS)))
    scale[colour] += OFFSETS
    return lambda value: value * scale.ravel()


def _moved_chances(moved: Values, basic_events: list[BasicEvent], columns: int) -> np.ndarray:
    """p, or p − 1 where that keeps more digits."""
    p, q = np.full((2, len(basic_events), columns), np.nan)
    for row, basic in enumerate(basic_events):
        with suppress(QuantityError):  # a value on the very limit of its range
            p[row : row + 1], q[row : row + 1] = moved.table([basic], columns)
    is_probability = np.array([basic.kind != "initiator" for basic in basic_events], bool)
    return np.where(((p.mean(axis=1) > 0.5) & is_probability)[:, None], -q, p)


def _moved_means(study: Study, moved: Values, rows: list[int], columns: int, job: Job) -> np.ndarray:
    """For events that change with time: the mean of B(t) times the moved p(t), which stands for both in the sum."""
    grid, courses = study.values.grid, dict(enumerate(courses_of(moved, rows).values()))
    assert grid is not None
    total = np.zeros((len(rows), columns))
    place = EventValues(total.copy(), total.copy(), courses)
    for run in study.values.runs_of(grid.times):
        times = grid.times[run]
        weights = study.evaluator.slopes(*Columns(*study.values.at(times)), job).birnbaum[rows] * grid.weights[run]
        for first in range(0, columns, len(OFFSETS)):
            colour = slice(first, first + len(OFFSETS))
            p = place.at(times, colour)[0].reshape(len(rows), len(OFFSETS), len(times))
            total[:, colour] += np.einsum("rot,rt->ro", p, weights)
    return total


def _differences(moved: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each event and colour: θ·∂p/∂θ, and whether the formula is smooth there."""
    f = moved.reshape(len(moved), moved.shape[1] // len(OFFSETS), len(OFFSETS))
    # A smooth formula's fourth difference is next to nothing; at a step or a corner it is as large as the first.
    fourth = np.abs((f - f[..., 4:]) @ np.array([1.0, -4.0, -4.0, 1.0, 0.0]))
    smooth = fourth <= 2e-3 * np.ptp(f, axis=2) + 1e-13 * np.abs(f[..., 4]) + 1e-30
    return (8 * (f[..., 2] - f[..., 1]) - (f[..., 3] - f[..., 0])) / (12 * STEP), smooth


def _left_out(study: Study) -> set[str]:
    """Parameters that would each take a whole analysis: those that move the test dates of an average, and those of a
    large chain."""
    model, cells = study.model, list[Quantity]()
    for row in study.values.courses:
        for event in map(model.event.__getitem__, study.evaluator.basic_events[row].owners):
            cells += date_cells(model, event)
    large = [event for event in model.events if state_count(model, event) > MOST_STATES]
    cells += [cell for event in large for cell in event_cells(model, event)]
    return set(parameters_under(model, parameters_in(model, cells)))


def parameter_table(study: Study, risk: float, birnbaum: np.ndarray, bounds: MeasureBounds | None, job: Job) -> Table:
    model, (basic_events, places), timed = study.model, distinct_definitions(study.model), study.values.courses
    if timed:
        basic_events, places = study.evaluator.basic_events, np.arange(len(places))
    birnbaum, sizes = np.bincount(places, birnbaum[: len(places)], len(basic_events)), np.bincount(places)
    birnbaum[list(timed)] = 1.0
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
    left_out = _left_out(study) if fed else set()
    counts = [int(sizes[events].sum()) for events in fed.values()]
    fed |= {name: [] for name in left_out}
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
        movers = {
            ("parameters", name): _mover(c - first, len(batch))
            for name, c in colour.items()
            if c in batch and fed[name]
        }
        rows = sorted(event for event, used in taken.items() if not used.isdisjoint(batch))
        values, columns = Values(model, changes=movers), len(batch) * len(OFFSETS)
        fixed, followed = [row for row in rows if row not in timed], [row for row in rows if row in timed]
        moved = [_moved_chances(values, [basic_events[row] for row in fixed], columns)]
        moved += [_moved_means(study, values, followed, columns, job)] if followed else []
        for row, row_slopes, row_smooth in zip(fixed + followed, *_differences(np.vstack(moved)), strict=True):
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
        is_unknown = np.array([name in broken or name in left_out for name in fed], bool)
        elasticity[is_unknown] = np.nan
        ranges = {}
        if bounds and fed:
            sums = [
                slopes[rows].times(np.array([slope[row, colour[name]] for row in rows]) * matters[rows]).sum()
                for name, rows in fed.items()
            ]
            is_open = [not timed.keys().isdisjoint(rows) for rows in fed.values()]
            slack = np.where(is_unknown, np.nan, np.where(is_open, np.inf, 0.0))
            changes = Range([total.low for total in sums] - slack, [total.high for total in sums] + slack)
            ranges["elasticity"] = changes.over(bounds.risk)
        table = Table(with_bounds({
            "name": list(fed), "value": np.array([point.parameter(name) for name in fed], float),
            "unit": [{1: "hours", -1: "per hour"}[units[name].power] if name in units else "" for name in fed],
            "elasticity": elasticity, "events": counts,
            "description": [model.parameter[name].description for name in fed],
        }, ranges))  # fmt: skip
    return table.take(np.argsort(-np.abs(elasticity), kind="stable"))
