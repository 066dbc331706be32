"""What design options do to a model's numbers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from ..model import ModelData, per_model
from ..problems import Problem, listing
from ..rows import OptionRow, Uncertain
from .data_rows import data_row
from .laws import Number
from .scenarios import new_amount, targets, tested_targets
from .values import TEST_INTERVAL, Change, Draw, Values

Place = tuple[str, str]
"""The sheet and name of a row."""

Picks = Mapping[int, Number]
"""For choices by their places: the place of the option taken, or an array of them with one for each design."""


@dataclass
class Choice:
    """Each array has a number for each option, and NaN where that option leaves the thing alone."""

    name: str
    options: list[str]
    costs: list[float]
    weights: list[float]
    values: dict[Place, np.ndarray] = field(default_factory=dict)
    factors: dict[Place, np.ndarray] = field(default_factory=dict)
    intervals: dict[str, np.ndarray] = field(default_factory=dict)
    copies: dict[str, np.ndarray] = field(default_factory=dict)

    def read(self, place: int, row: OptionRow, point: Values) -> None:
        """Within one option the later row wins, as in a scenario."""
        model, blank = point.model, np.full(len(self.options), np.nan)
        for key in targets(model, row.target) if row.value is not None or row.factor is not None else ():
            amount = new_amount(point, row, key[0] == "events" and model.event[key[1]].type == "frequency")
            self.values.setdefault(key, blank.copy())[place] = np.nan if row.value is None else amount
            self.factors.setdefault(key, blank.copy())[place] = amount if row.value is None else np.nan
        for name in tested_targets(model, row.target) if row.test_interval is not None else ():
            hours = point.cell(row.test_interval, ("options", "", "test_interval"))
            self.intervals.setdefault(name, blank.copy())[place] = hours
        for _, name in targets(model, row.target) if row.copies is not None else ():
            self.copies.setdefault(name, blank.copy())[place] = row.copies


@per_model
def choices_of(model: ModelData) -> list[Choice]:
    point, choices = Values(model), []
    for name, options in model.choice.items():
        costs, weights = (
            [sum(getattr(row, key) or 0.0 for row in rows) for rows in options.values()] for key in ("cost", "weight")
        )
        choices.append(Choice(name, list(options), costs, weights))
        for place, rows in enumerate(options.values()):
            for row in rows:
                choices[-1].read(place, row, point)
    return choices


def why_no_copies(model: ModelData, target: str, copies: int) -> str:
    """Empty if the target can have that many."""
    places = targets(model, target)
    if copies == 1:
        return ""
    if len(places) != 1 and copies:
        return (
            f"'{target}' has the events {listing(name for _, name in places)}, and a second unit is not a second of "
            "each; give Copies to one event that stands for the whole unit, or draw the unit behind a house event "
            "that the option switches"
        )
    for sheet, name in places:
        if sheet != "events" or model.event[name].type in ("frequency", "house"):
            return f"'{name}' is a parameter, an initiator or a house event, which has no copies; use Value or Factor"
        if copies and (group := model.group_of.get(name)) and group.model != "beta":
            return (
                f"'{name}' is in the CCF group '{group.name}', so its copies would not be independent, and the "
                f"{group.model} factors hold for {len(group.members)} members only. Give the group the Model beta, "
                "which copies can join"
            )
    return ""


def copy_problems(model: ModelData) -> Iterator[Problem]:
    for index, row in enumerate(model.options):
        if row.copies is not None and (why := why_no_copies(model, row.target, row.copies)):
            yield model.problem("options", index, "copies", f"'{row.option}': {why}")


def keeps_spread(model: ModelData, place: Place) -> Uncertain | None:
    """The row whose relative uncertainty a new Value takes over; None where it is simply that number."""
    sheet, name = place
    row = data_row(model, model.event[name]) if sheet == "events" else model.parameter[name]
    is_plain = sheet == "events" and (name in model.table_of or model.event[name].type in ("house", "markov"))
    return None if is_plain or row.distribution == "bernoulli" else row


class Design:
    """Some choices, decided. Across choices a later Value, Test interval or Copies wins, and all Factors multiply."""

    def __init__(self, written: ModelData, picks: Picks) -> None:
        self.written = written
        self.values: dict[Place, Number] = {}
        self.factors: dict[Place, Number] = {}
        self.intervals: dict[str, Number] = {}
        self.copies: dict[str, Number] = {}
        for place, pick in sorted(picks.items()):
            choice = choices_of(written)[place]
            for kind in ("values", "intervals", "copies"):
                held = getattr(self, kind)
                for key, amounts in getattr(choice, kind).items():
                    held[key] = _or(amounts[pick], held.get(key, np.nan))
            for key, amounts in choice.factors.items():
                self.factors[key] = self.factors.get(key, 1.0) * _or(amounts[pick], 1.0)

    def evaluated(self, model: ModelData, draw: Draw | None = None) -> Values:
        """`model` is the written one, or that with some house events as probabilities."""

        def change_of(place: Place) -> Change:
            new, row = self.values[place], keeps_spread(self.written, place) if draw else None

            def change(old: Number) -> Number:
                before = point.own_value(row) if row and not np.isnan(new) else 0.0
                return _or(new * (old / before) if before else new, old) * self.factors[place]

            return change

        def interval_of(name: str) -> Change:
            return lambda old: _or(self.intervals[name], old)

        changes = {place: change_of(place) for place in self.values if not self.leaves(place)}
        changes |= {(TEST_INTERVAL, n): interval_of(n) for n, new in self.intervals.items() if not np.isnan(new).all()}
        point = self.evaluated(model) if draw else Values(model, changes=changes)
        return Values(model, draw, changes) if draw else point

    def leaves(self, place: Place) -> bool:
        return bool(np.isnan(self.values[place]).all() and np.all(self.factors[place] == 1))

    def count(self, event: str) -> Number:
        return _or(self.copies.get(event, np.nan), 1.0)


def _or(amount: Number, otherwise: Number) -> Number:
    return np.asarray(np.where(np.isnan(amount), otherwise, amount))[()]


def in_parallel_copies(p: Number, q: Number, count: Number) -> tuple[Number, Number]:
    """That all of so many copies fail, and its complement."""
    with np.errstate(all="ignore"):
        logarithm = np.where(count == 0, 0.0, count * np.where(p < 0.5, np.log(p), np.log1p(-q)))
        return np.where(count == 1, p, p**count), np.where(count == 1, q, np.abs(np.expm1(logarithm)))


def changes_something(row: OptionRow) -> bool:
    return any(cell is not None for cell in (row.value, row.factor, row.test_interval)) or row.copies not in (None, 1)
