"""Factors, the two points that they move between, and the risk at corners of the box that those span."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._model import (
    EVENT_NEEDS,
    SHEETS,
    ModelData,
    ModelError,
    QuantityError,
    UncertainSources,
    Values,
    changes_of,
    house_states,
    listing,
    require,
    unequal_groups,
)
from ..._runtime import Job, in_parallel
from ..sampling.draws import Draws
from ..sampling.quantiles import Quantiles
from ..sampling.uncertain_inputs import UncertainInputs
from ..study import Study


@dataclass(frozen=True)
class EventValues:
    """A value for each independent event and initiator, with its complement. Both are columns."""

    p: np.ndarray
    q: np.ndarray


def factors_of(study: Study, by: str) -> dict[str, list[int]]:
    """Each factor's independent events. An event in no group, or in several, is a factor of its own."""
    groups: dict[str, list[int]] = {}
    alone = []
    for row, basic in enumerate(study.evaluator.basic_events):
        homes = {getattr(study.model.event[owner], by, "") for owner in basic.owners}
        if len(homes) == 1 and "" not in homes:
            groups.setdefault(homes.pop(), []).append(row)
        else:
            alone.append((basic.name, row))
    return groups | {f"{name} (event)" if name in groups else name: [row] for name, row in alone}


def with_switches(model: ModelData, scenario: str) -> ModelData:
    """House events that the scenario switches become events of probability 0 or 1, and so factors like any other."""
    before, changed = house_states(model), Values(model, changes=changes_of(model, scenario))
    with _blaming(f"the scenario '{scenario}'"):
        after = {name: changed.value(model.event[name]) for name in before}
    if unclear := [name for name, state in after.items() if state not in (0, 1)]:
        raise ModelError(f"the scenario '{scenario}' makes {listing(unclear)} neither true nor false; set 0 or 1")
    switched = {
        name: replace(e, type="probability", value=e.value if isinstance(e.value, str) else float(before[name]))
        for name, e in model.event.items()
        if name in before and before[name] != after[name]
    }
    return replace(model, events=tuple(switched.get(e.name, e) for e in model.events)) if switched else model


@contextmanager
def _blaming(cause: str) -> Iterator[None]:
    try:
        with np.errstate(all="ignore"):
            yield
    except QuantityError as error:
        raise ModelError(f"under {cause}, {error}") from None


def _require_sound(values: Values) -> None:
    """What validation asks of the model's times and CCF factors holds under a scenario too."""
    model = values.model
    for event in model.events:
        for key in EVENT_NEEDS.get(event.type, ()):
            if isinstance(content := getattr(event, key), str):
                amount = values.cell(content, ("events", event.name, key))
                fault = f"the {SHEETS['events'].column[key].title} of '{event.name}' is {amount:g}; keep it above 0"
                require(amount > 0 or (key == "time" and amount == 0), key, fault)
    for row, group in enumerate(model.ccf_groups):
        factors = values.factors(row)
        require(all(0 <= f <= 1 for f in factors), "", f"a factor of '{group.name}' leaves 0 to 1; change it less")
        if group.model in ("alpha-staggered", "phi"):
            fault = (
                f"the {group.model.partition('-')[0]}s of '{group.name}' sum to {sum(factors):g}; change "
                "them together so that they sum to 1"
            )
            require(abs(sum(factors) - 1) <= 1e-3 + 1e-12, "", fault)


def _capped(study: Study, p: np.ndarray, q: np.ndarray) -> tuple[EventValues, list[str]]:
    basic_events = study.evaluator.basic_events
    if undefined := [basic_events[row].name for row in np.flatnonzero(~((p >= 0) & np.isfinite(p) & ~np.isnan(q)))]:
        raise ModelError(f"the change makes {listing(undefined)} negative or undefined; choose other values")
    over = (p[:, 0] > 1) & np.array([basic.kind != "initiator" for basic in basic_events], bool)
    p[over], q[over] = 1.0, 0.0
    return EventValues(p, q), [basic_events[row].name for row in np.flatnonzero(over)]


def under_scenario(study: Study, written: ModelData, scenario: str) -> EventValues:
    """`written` is the model with its house events as they were, which `*` and groups must not reach."""
    values = Values(study.model, changes=changes_of(written, scenario))
    with _blaming(f"the scenario '{scenario}'"):
        _require_sound(values)
        place, capped = _capped(study, *values.table(study.evaluator.basic_events))
    if capped:
        study.warnings.append(f"The scenario takes {listing(capped)} above 1, so 1 is used.")
    for row, group in enumerate(study.model.ccf_groups):
        totals = {float(values.value(study.model.event[member])) for member in group.members}
        if len(totals) > 1 and row not in unequal_groups(study.model):
            study.warnings.append(
                f"The scenario changes the members of the CCF group {group.name} unequally. Each keeps the total that "
                "it is given, and what they share follows the least likely of them."
            )
    return place


def scaled(study: Study, written: ModelData, factor: float) -> EventValues:
    """Every event's and initiator's Value times the factor."""
    changes = {("events", name): lambda value: value * factor for name, e in written.event.items() if e.type != "house"}
    place, capped = _capped(study, *Values(study.model, changes=changes).table(study.evaluator.basic_events))
    if capped:
        study.warnings.append(f"A factor of {factor:g} takes {listing(capped)} above 1, so 1 is used.")
    return place


def opposite(study: Study, end: EventValues) -> EventValues:
    """The point values moved by the inverse of each ratio. What moves to or from 0 stays."""
    with np.errstate(all="ignore"):
        p = np.where((end.p > 0) & (end.p != study.p), study.p * (study.p / end.p), study.p)
    return _capped(study, p, np.where(p == study.p, study.q, 1 - p))[0]


def at_percentiles(study: Study, job: Job) -> tuple[EventValues, EventValues]:
    """Each event's own 5th and 95th percentile; an interval's ends. Exact where one quantity feeds the event, and from
    10,000 samples where several do."""
    basic_events, sources, u = study.evaluator.basic_events, UncertainSources(study.model), np.linspace(0.05, 0.95, 19)
    values = Values(
        study.model, lambda _, law: law.quantile(np.linspace(0, 1, len(u)) if law.family == "interval" else u)
    )
    p = values.table(basic_events, len(u))[0]
    steps = np.diff(p, axis=1)
    monotone = np.asarray((steps >= 0).all(axis=1) | (steps <= 0).all(axis=1))
    ends = np.sort(p[:, [0, -1]], axis=1)
    counts = [len(sources.of(basic).sources) for basic in basic_events]
    if sampled := [row for row, count in enumerate(counts) if count > 1 or (count and not monotone[row])]:
        inputs = UncertainInputs(study, independent=False)
        draws = Draws(inputs, Quantiles(inputs, "lhs", 10_000, 1)).draw(
            job, sorted({inputs.same_as[row] for row in sampled})
        )
        method: Any = {row: "inverted_cdf" if np.isin(p, (0, 1)).all() else "linear" for row, p in draws.p.items()}
        drawn_ends = {row: np.quantile(p, (0.05, 0.95), method=method[row]) for row, p in draws.p.items()}
        ends[sampled] = [drawn_ends[inputs.same_as[row]] for row in sampled]
    low, high = (np.maximum(ends[:, [side]], 0.0) for side in (0, 1))
    first, second = (_capped(study, end, np.where(end == study.p, study.q, 1 - end))[0] for end in (low, high))
    return first, second


class FactorBox:
    """The factors between x⁰ and x¹."""

    def __init__(self, study: Study, factors: dict[str, list[int]], start: EventValues, end: EventValues) -> None:
        self.evaluator, self.start, self.end = study.evaluator, start, end
        self.names, self.members = np.array(list(factors), object), list(factors.values())
        self.factor_of = np.zeros(len(start.p), int)
        for factor, events in enumerate(self.members):
            self.factor_of[events] = factor
        near_one = (start.p > 0.5) & (start.p <= 1) & (end.p <= 1)
        self.step = np.where(near_one, start.q - end.q, end.p - start.p)[:, 0]
        moving = (self.step != 0) & self.evaluator.relevant
        self.moves = np.bincount(self.factor_of, moving, len(factors)).astype(int)
        """How many of each factor's events both move and matter."""
        self.only = np.zeros(len(factors), int)
        """The one such event, where there is just one."""
        self.only[self.factor_of[moving]] = np.flatnonzero(moving)

    def place(self, moved: np.ndarray) -> EventValues:
        """`moved` has a row for each factor and a column for each corner."""
        is_moved = moved[self.factor_of]
        return EventValues(np.where(is_moved, self.end.p, self.start.p), np.where(is_moved, self.end.q, self.start.q))

    def corners(self, subsets: Sequence[Sequence[int]] | np.ndarray, job: Job, inverted: bool = False) -> np.ndarray:
        """The risk, to 30 digits, with each subset of factors at x¹ and the rest at x⁰; or `inverted`, the reverse."""
        subsets = np.asarray(subsets, int)
        step, done = max(8, 200_000 // (len(self.factor_of) + 1) // 8 * 8), list[int]()

        def work(first: int) -> np.ndarray:
            job.step("Evaluating the changes", len(done) * step / len(subsets))
            run_subsets = subsets[first : first + step]
            moved = np.full((len(self.names), len(run_subsets)), inverted)
            moved[run_subsets.T, np.arange(len(run_subsets))] = not inverted
            place = self.place(moved)
            done.append(first)
            return self.evaluator.precise_risk(place.p, place.q, job, threads=False)

        return np.concatenate([np.zeros((2, 0)), *in_parallel(work, range(0, len(subsets), step))], axis=1)
