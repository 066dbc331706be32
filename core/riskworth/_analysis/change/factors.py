"""Factors, and the two points that they move between."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from ..._model import (
    EVENT_NEEDS,
    SHEETS,
    Course,
    ModelData,
    ModelError,
    QuantityError,
    UncertainSources,
    Values,
    changes_of,
    data_row,
    house_states,
    listing,
    require,
    require_sound_law,
    unequal_groups,
)
from ..._runtime import Job
from ..averaging.basis import courses_of
from ..averaging.event_values import EventValues
from ..sampling.draws import Draws, require_fixed_test_dates
from ..sampling.quantiles import Quantiles
from ..sampling.uncertain_inputs import UncertainInputs
from ..study import Study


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
    with blaming(f"the scenario '{scenario}'"):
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
def blaming(cause: str) -> Iterator[None]:
    try:
        with np.errstate(all="ignore"):
            yield
    except QuantityError as error:
        raise ModelError(f"under {cause}, {error}") from None


def require_sound(values: Values) -> None:
    """What validation asks of the model's times and CCF factors holds under a scenario too."""
    model = values.model
    for event in model.events:
        if (kind := data_row(model, event).type) in EVENT_NEEDS:
            cells = values.law_cells(event)
            require(all(rate >= 0 for rate in cells.get("rates", ())), "", f"a rate of '{event.name}' is negative")
            try:
                require_sound_law(kind, {key: float(cells[key]) for key in EVENT_NEEDS[kind] if key in cells})
            except QuantityError as error:
                title, amount = SHEETS["events"].column[error.column].title, float(cells[error.column])
                raise QuantityError("", f"the {title} of '{event.name}' is {amount:g}: {error}") from None
    for row, group in enumerate(model.ccf_groups):
        factors = values.factors(row)
        require(all(0 <= f <= 1 for f in factors), "", f"a factor of '{group.name}' leaves 0 to 1; change it less")
        if group.model in ("alpha-staggered", "phi"):
            fault = (
                f"the {group.model.partition('-')[0]}s of '{group.name}' sum to {sum(factors):g}; change "
                "them together so that they sum to 1"
            )
            require(abs(sum(factors) - 1) <= 1e-3 + 1e-12, "", fault)


def _capped(study: Study, p: np.ndarray, q: np.ndarray, courses: Mapping[int, Course]) -> tuple[EventValues, list[str]]:
    basic_events = study.evaluator.basic_events
    if undefined := [basic_events[row].name for row in np.flatnonzero(~((p >= 0) & np.isfinite(p) & ~np.isnan(q)))]:
        raise ModelError(f"the change makes {listing(undefined)} negative or undefined; choose other values")
    over = (p[:, 0] > 1) & np.array([basic.kind != "initiator" for basic in basic_events], bool)
    p[over], q[over] = 1.0, 0.0
    return EventValues(p, q, courses), [basic_events[row].name for row in np.flatnonzero(over)]


def _changed(study: Study, values: Values) -> tuple[EventValues, list[str]]:
    return _capped(study, *values.table(study.evaluator.basic_events), courses_of(values, study.values.courses))


def _unreached_chains(study: Study, names: Iterable[str]) -> list[str]:
    events = (name for name in names if name in study.model.event)
    chains = [name for name in events if data_row(study.model, study.model.event[name]).type == "markov"]
    return [f"A Markov event has no Value, so {listing(chains)} stays as it is; change its rates' parameters."] * bool(
        chains
    )


def under_scenario(study: Study, written: ModelData, scenario: str) -> EventValues:
    """`written` is the model with its house events as they were, which `*` and groups must not reach."""
    changes = changes_of(written, scenario)
    values = Values(study.model, changes=changes)
    study.warnings += _unreached_chains(study, (name for sheet, name in changes if sheet == "events"))
    with blaming(f"the scenario '{scenario}'"):
        require_sound(values)
        place, capped = _changed(study, values)
    if capped:
        study.warnings.append(f"The scenario takes {listing(capped)} above 1, so 1 is used.")
    for row, group in enumerate(study.model.ccf_groups):
        totals = {float(values.chances(study.model.event[member])[0]) for member in group.members}
        if len(totals) > 1 and row not in unequal_groups(study.model):
            study.warnings.append(
                f"The scenario changes the members of the CCF group {group.name} unequally. Each keeps the total that "
                "it is given, and what they share follows the least likely of them."
            )
    return place


def scaled(study: Study, written: ModelData, factor: float) -> EventValues:
    """Every event's and initiator's Value times the factor."""
    changes = {("events", name): lambda value: value * factor for name, e in written.event.items() if e.type != "house"}
    place, capped = _changed(study, Values(study.model, changes=changes))
    study.warnings += _unreached_chains(study, written.event) * (factor > 1)
    if capped:
        study.warnings.append(f"A factor of {factor:g} takes {listing(capped)} above 1, so 1 is used.")
    return place


def opposite(study: Study, end: EventValues) -> EventValues:
    """The point values moved by the inverse of each ratio. What moves to or from 0 stays."""
    with np.errstate(all="ignore"):
        p = np.where((end.p > 0) & (end.p != study.p), study.p * (study.p / end.p), study.p)
    ratios = np.divide(p, study.p, out=np.ones(p.shape), where=study.p > 0)[:, 0]
    courses = {row: replace(course, share=course.share * ratios[row]) for row, course in study.values.courses.items()}
    return _capped(study, p, np.where(p == study.p, study.q, 1 - p), courses)[0]


def at_percentiles(study: Study, job: Job) -> tuple[EventValues, EventValues]:
    """Each event's own 5th and 95th percentile; an interval's ends. Exact where one quantity feeds the event, and from
    10,000 samples where several do."""
    require_fixed_test_dates(study)
    basic_events, sources, u = study.evaluator.basic_events, UncertainSources(study.model), np.linspace(0.05, 0.95, 19)
    values = Values(
        study.model, lambda _, law: law.quantile(np.linspace(0, 1, len(u)) if law.family == "interval" else u)
    )
    p = values.table(basic_events, len(u))[0]
    steps = np.diff(p, axis=1)
    monotone = np.asarray((steps >= 0).all(axis=1) | (steps <= 0).all(axis=1))
    ends = np.sort(p[:, [0, -1]], axis=1)
    courses = courses_of(values, study.values.courses)
    places = {row: [0, len(u) - 1][:: 1 if p[row, 0] <= p[row, -1] else -1] for row in courses}
    counts = [len(sources.of(basic).sources) for basic in basic_events]
    if sampled := [row for row, count in enumerate(counts) if count > 1 or (count and not monotone[row])]:
        inputs = UncertainInputs(study, independent=False)
        draws = Draws(inputs, Quantiles(inputs, "lhs", 10_000, 1)).draw(
            job, sorted({inputs.same_as[row] for row in sampled})
        )
        method: Any = {row: "inverted_cdf" if np.isin(p, (0, 1)).all() else "linear" for row, p in draws.p.items()}
        drawn_ends = {row: np.quantile(p, (0.05, 0.95), method=method[row]) for row, p in draws.p.items()}
        ends[sampled] = [drawn_ends[inputs.same_as[row]] for row in sampled]
        for row in courses.keys() & sampled:
            courses[row] = draws.courses[row]
            places[row] = np.argsort(draws.p[inputs.same_as[row]])[[500, 9500]].tolist()

    def side(end: int) -> EventValues:
        chances = np.maximum(ends[:, [end]], 0.0)
        chosen = {row: course.of_samples(np.array([places[row][end]])) for row, course in courses.items()}
        return _capped(study, chances, np.where(chances == study.p, study.q, 1 - chances), chosen)[0]

    return side(0), side(1)
