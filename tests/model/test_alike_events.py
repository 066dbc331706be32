"""Checking alike events in bulk finds the problems that checking each on its own does."""

import math
import random
from dataclasses import replace

import pytest

from riskworth._model import DISTRIBUTION_NEEDS, EVENT_NEEDS, Event, ModelData, Parameter, copies_with, validate
from riskworth._model.checks import numbers, units
from riskworth._model.checks.alike_events import alike_events, plainly_sound
from riskworth._model.many_rows import filled_columns
from riskworth._model.quantities.values import Values

EDGES = (0.0, -1.0, 1.0, 0.5, 0.01, 1 - 1e-16, 1 + 1e-15, 1e-300, 1e300, math.inf, math.nan)
UNITS = {"time": "days", "repair_time": "h", "test_interval": "weeks", "test_duration": "min", "mtbf": "years"}


def alike(rng, count=40):
    """Events with the same columns filled, whose numbers lie on both sides of every limit."""
    kind = rng.choice(["probability", "probability", "rate", "repairable", "tested", "weibull", "frequency"])
    family = rng.choice(["", "", *DISTRIBUTION_NEEDS])
    spread = DISTRIBUTION_NEEDS.get(family, ())
    keys = [rng.choice(["value"] * 6 + ["mtbf", "mtbf", "reliability", "min"])]
    keys += [rng.choice(spread)] if "std_dev" in spread else spread
    keys += [key for key in EVENT_NEEDS.get(kind, ()) if key in ("test_interval", "shape") or rng.random() < 0.7]
    has_units, shared = rng.random() < 0.3, rng.choice([None, None, None, "lam", "2*lam"])
    for _ in range(count):
        value = 10 ** rng.uniform(*{"probability": (-3, 0.2), "weibull": (2, 6)}.get(kind, (-8, 0.2)))
        width = rng.uniform(-0.1, 1.1) * value
        usual = {
            "value": value, "mtbf": 1 / value, "reliability": 1 - value, "error_factor": rng.uniform(0.5, 5),
            "std_dev": value * 10 ** rng.uniform(-1, 1), "alpha": rng.uniform(-0.1, 3), "min": value - width,
            "mode": value + rng.choice([0, 0, 0, 2]) * width, "max": value + width * rng.choice([1, 1, 1, 1.012, 1.1]),
            "test_coverage": rng.uniform(0.5, 1.1), "shape": rng.uniform(-0.1, 3), "test_duration": rng.uniform(0, 30),
        }  # fmt: skip
        cells = {k: rng.choice(EDGES) if rng.random() < 0.06 else usual.get(k, 10 ** rng.uniform(0, 4)) for k in keys}
        if has_units:
            cells |= {key: f"{cells[key]:.4g} {unit}" for key, unit in UNITS.items() if key in cells}
        yield {"type": kind, "distribution": family, **cells, **({"value": shared} if shared else {})}


def varied_model(seed):
    rng = random.Random(seed)
    rows = [cells for _ in range(12) for cells in alike(rng)]
    rng.shuffle(rows)
    events = tuple(Event(name=f"E{index}", **cells) for index, cells in enumerate(rows))
    return ModelData(events=events, parameters=(Parameter(name="lam", value=1e-4),))


@pytest.mark.parametrize("seed", range(25))
def test_bulk_and_single_checks_find_the_same_problems(monkeypatch, seed):
    in_bulk = validate(varied_model(seed))
    for module in (numbers, units):
        monkeypatch.setattr(module, "alike_events", lambda model: [[index] for index in range(len(model.events))])
    assert in_bulk
    assert in_bulk == validate(varied_model(seed))


def test_only_events_near_a_limit_are_left_to_be_checked_singly():
    values = [0.1, 0.2, 1.5, 0.3, -0.4, 0.5, math.nan, 0.6, 0.7]
    model = ModelData(events=tuple(Event(name=f"E{index}", value=value) for index, value in enumerate(values)))
    (group,) = alike_events(model)
    assert plainly_sound(Values(model), group, has_unit=False) == [0, 1, 3, 5, 7, 8]


def test_rows_are_made_and_read_by_the_column():
    first, names = Event(type="rate", value=1e-6), [f"E{index}" for index in range(1200)]
    times = [None] * 1100 + [24.0] * 100
    events = copies_with(first, 1200, {"name": names, "time": times})
    assert events == [replace(first, name=name, time=time) for name, time in zip(names, times, strict=True)]
    assert filled_columns(events, ["time", "mtbf", "name"]) == {"time": times, "name": names}
    with pytest.raises(ValueError, match="not 3 rows"):
        copies_with(first, 3, {"name": names})
