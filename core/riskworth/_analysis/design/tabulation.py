"""From the Options sheet to the tables of a search."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import product

import numpy as np

from ..._model import (
    BasicEvent,
    Choice,
    Course,
    Design,
    EventParameters,
    ModelData,
    ModelError,
    Number,
    Values,
    choices_of,
    course_of,
    in_parallel_copies,
    listing,
    parameters_in,
    parameters_under,
    with_drawn_houses,
)
from ..._runtime import Job
from ..averaging.event_values import Columns, EventValues
from ..change.factors import blaming, require_sound
from ..sampling.draws import in_range
from ..study import Study
from .space import Decision, Dependence, Resource, Space

_MOST_VALUES, _MOST_COURSES = 40_000_000, 60_000


def with_switches(model: ModelData) -> ModelData:
    """House events that an option or a sample can switch become events of probability 0 or 1."""
    places, point = {place for choice in choices_of(model) for place in choice.values}, Values(model)
    switched = {
        event.name: replace(
            event, type="probability", value=event.value if isinstance(event.value, str) else float(point.value(event))
        )
        for event in model.events
        if event.type == "house"
        if ("events", event.name) in places
        or any(("parameters", name) in places for name in parameters_under(model, parameters_in(model, [event.value])))
    }
    model = replace(model, events=tuple(switched.get(e.name, e) for e in model.events)) if switched else model
    return with_drawn_houses(model, "probability")


def deciding_choices(study: Study, choices: list[Choice]) -> dict[int, tuple[int, ...]]:
    """For each independent event under the top that some option changes: the places of those choices."""
    model, parameters = study.model, EventParameters(study.model)
    by_place: dict[tuple[str, str], set[int]] = {}
    for place, choice in enumerate(choices):
        for key in (
            *choice.values,
            *(("events", name) for name in choice.intervals),
            *(("copies", n) for n in choice.copies),
        ):
            by_place.setdefault(key, set()).add(place)
    deciding = {}
    for row in np.flatnonzero(study.evaluator.relevant).tolist():
        basic = study.evaluator.basic_events[row]
        members = (
            model.ccf_groups[basic.row].members if basic.kind == "ccf" and len(basic.owners) == 1 else basic.owners
        )
        keys = [("events", name) for name in members] + [
            ("parameters", name) for name in parameters.parameters_of(basic)
        ]
        keys += [("copies", basic.owners[0])] * (len(basic.owners) == 1)
        if places := {place for key in keys for place in by_place.get(key, ())}:
            deciding[row] = tuple(sorted(places))
    return deciding


def copies_of(design: Design, basic: BasicEvent) -> Number:
    """Copies of a group's member share its common causes, which stay as they are."""
    return design.count(basic.owners[0]) if len(basic.owners) == 1 else 1.0


def _require_sound_options(study: Study, written: ModelData) -> None:
    for place, choice in enumerate(choices_of(written)):
        if not choice.intervals and all(sheet != "parameters" for sheet, _ in choice.values):
            continue
        for pick, option in enumerate(choice.options):
            with blaming(f"the option '{option}' of '{choice.name}'"):
                require_sound(Design(written, {place: pick}).evaluated(study.model))


def _in_range(written: ModelData, basic: BasicEvent, p: Number, q: Number) -> tuple[Number, Number, bool]:
    """And whether anything was above 1."""
    if not np.all((p >= 0) & np.isfinite(p) & ~np.isnan(q)):
        raise ModelError(f"some design makes '{basic.name}' negative or undefined; check the options that change it")
    if written.event[basic.owners[0]].type == "house" and not np.isin(p, (0, 1)).all():
        raise ModelError(f"some design makes '{basic.name}' neither true nor false; check the options that change it")
    return *in_range(basic, p, q), basic.kind != "initiator" and bool(np.any(p > 1))


def _courses(
    study: Study, written: ModelData, row: int, places: tuple[int, ...], job: Job
) -> list[tuple[Course, Number]]:
    """With its copies, for each way to decide those choices."""
    basic, courses = study.evaluator.basic_events[row], []
    for picks in product(*(range(len(choices_of(written)[place].options)) for place in places)):
        job.check()
        design = Design(written, dict(zip(places, picks, strict=True)))
        courses.append((course_of(design.evaluated(study.model), basic), copies_of(design, basic)))
    return courses


def _require_room(written: ModelData, deciding: dict[int, tuple[int, ...]], cost_of_row: dict[int, float]) -> None:
    choices = choices_of(written)
    sizes = {
        row: math.prod(len(choices[p].options) for p in places) * cost_of_row.get(row, 1)
        for row, places in deciding.items()
    }
    if sum(sizes.values()) > _MOST_VALUES:
        tied = listing(choices[place].name for place in deciding[max(sizes, key=sizes.__getitem__)])
        raise ModelError(
            f"the choices {tied} act on the same event or CCF group in too many ways; join some of them into one "
            "choice, such as one for all members of a group"
        )


def _extremes(study: Study, courses: dict[int, list[tuple[Course, Number]]]) -> list[EventValues]:
    """Enough sets of courses to hold each kind of test dates, and each row's least and greatest."""
    picked = {}
    for row, each in courses.items():
        sizes = [float(np.max(course.chances(np.array([1e-3]))[0])) for course, _ in each]
        kinds = {(tuple(getattr(course, "schedules", tuple)()), course.pace): course for course, _ in each}
        picked[row] = [each[int(np.argmin(sizes))][0], each[int(np.argmax(sizes))][0], *kinds.values()]
    return [
        replace(
            study.values,
            courses={**study.values.courses, **{row: each[turn % len(each)] for row, each in picked.items()}},
        )
        for turn in range(max(map(len, picked.values()), default=0))
    ]


def _over_time(study: Study, courses: dict[int, list[tuple[Course, Number]]], job: Job) -> None:
    """Fits the study's grid to every design. Copies raise the order of a course, so the grid must serve those too."""
    most = {row: max(float(count) for _, count in each) for row, each in courses.items()}

    def with_copies(columns: Columns) -> Columns:
        p, q = columns.p.copy(), columns.q.copy()
        for row, count in most.items():
            p[row], q[row] = in_parallel_copies(p[row], q[row], max(count, 1.0))
        return Columns(p, q)

    study.on_one_grid(_extremes(study, courses), job, variant=with_copies if max(most.values()) > 1 else None)


def tabulated(study: Study, written: ModelData, cost: Resource, weight: Resource, job: Job) -> Space:
    """`written` is the model with its house events as they were."""
    job.step("Working out the options")
    choices, evaluator = choices_of(written), study.evaluator
    _require_sound_options(study, written)
    deciding = deciding_choices(study, choices)
    timed = [row for row in deciding if row in study.values.courses]
    _require_room(written, deciding, dict.fromkeys(timed, _MOST_VALUES / _MOST_COURSES))
    decisions = [
        Decision([place], np.arange(len(each.options))[:, None], cost.steps[place], weight.steps[place])
        for place, each in enumerate(choices)
    ]
    rows, capped = {}, []
    with blaming("some design"):
        courses = {row: _courses(study, written, row, deciding[row], job) for row in timed}
        if courses:
            _over_time(study, courses, job)
        grid = study.values.grid
        _require_room(written, deciding, dict.fromkeys(timed, len(grid.times) if grid else 1))
        for row, places in deciding.items():
            job.check()
            basic, shape = evaluator.basic_events[row], [len(decisions[place]) for place in places]
            if grid and row in courses:
                blank = np.zeros((len(courses[row]), 1))
                p, q = EventValues(blank, blank, dict(enumerate(course for course, _ in courses[row]))).at(grid.times)
                count = np.array([[count] for _, count in courses[row]])
            else:
                design = Design(written, dict(zip(places, np.indices(shape).reshape(len(shape), -1), strict=True)))
                parts = (*design.evaluated(study.model).basic(basic), copies_of(design, basic))
                p, q, count = (np.broadcast_to(part, math.prod(shape))[:, None] for part in parts)
            p, q, is_capped = _in_range(written, basic, p, q)
            capped += [basic.name] * is_capped
            p, q = in_parallel_copies(p, q, count)
            rows[row] = Dependence(
                tuple(decisions[place] for place in places), p.reshape(*shape, -1), q.reshape(*shape, -1)
            )
    study.warnings += [f"Some designs take {listing(capped)} above 1, so 1 is used."] * bool(capped)
    used = {place for places in deciding.values() for place in places}
    if idle := [each.name for place, each in enumerate(choices) if place not in used]:
        study.warnings.append(f"No option of {listing(idle)} changes anything under '{study.top}'.")
    fixed = Columns(*study.values.at(grid.times)) if grid else Columns(study.p, study.q)
    shares = grid.weights if grid else np.ones(1)
    return Space(evaluator, decisions, rows, fixed, shares, evaluator.directions(), set(study.values.courses))
