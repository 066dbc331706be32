"""Validation of Markov events' states and transitions."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

from ..model import ModelData
from ..problems import Problem, errors_in, listing
from ..quantities.chains import MOST_STATES
from ..quantities.distributions import QuantityError, require
from ..quantities.event_laws import chain_of
from ..quantities.values import Values
from ..rows import Quantity, Transition
from ..structure.names import Matcher


def _state_problems(model: ModelData) -> Iterator[Problem]:
    seen = set()
    for index, row in enumerate(model.states):
        if not row.state:
            yield model.problem("states", index, "state", f"a state of '{row.event}' has no Name; give it one")
        elif (row.event, row.state) in seen:
            message = f"'{row.event}' has the state '{row.state}' twice; rename or delete one"
            yield model.problem("states", index, "state", message)
        seen.add((row.event, row.state))


def _require_sound_transition(values: Values, row: Transition, states: Matcher, is_usable: bool) -> None:
    for column, name in (("start", row.start), ("end", row.end)):
        if name not in states.names:
            fault = f"names the state '{name}', which is not in States" if name else "lacks a state"
            raise QuantityError(column, f"{fault}; add it, or correct the name{states.hint(name)}")
    require(row.start != row.end, "end", "leads nowhere; choose another state, or delete the row")
    require(row.rate is not None and not isinstance(row.rate, bool), "rate", "has no Rate; enter one, such as 1e-4")
    if is_usable:
        try:
            rate = values.cell(row.rate, ("transitions", row.event, "rate"))
        except QuantityError as error:
            raise QuantityError("rate", f"has a Rate that cannot be read: {error}") from None
        require(0 <= rate < math.inf, "rate", f"has the Rate {rate:g}; enter a number of 0 or more")


def _transition_problems(values: Values, is_usable: Callable[[list[Quantity]], bool]) -> Iterator[Problem]:
    model, seen = values.model, set()
    states = {name: Matcher(row.state for row in rows) for name, rows in model.states_of.items()}
    failed = {(row.event, row.state) for row in model.states if row.failed}
    for index, row in enumerate(model.transitions):
        what = f"in '{row.event}', the transition from '{row.start}' to '{row.end}'"
        try:
            _require_sound_transition(values, row, states.get(row.event) or Matcher(), is_usable([row.rate]))
        except QuantityError as error:
            yield model.problem("transitions", index, error.column, f"{what} {error}")
        if (
            isinstance(row.rate, float)
            and row.rate >= 1
            and (row.event, row.end) in failed
            and (row.event, row.start) not in failed
        ):
            message = f"{what} has the Rate {row.rate:g} per hour. Is this a mean time? Write its reciprocal, or add /h"
            yield model.problem("transitions", index, "rate", message, "warning")
        if (row.event, row.start, row.end) in seen:
            yield model.problem("transitions", index, "rate", f"{what} is listed twice, so its rates add", "warning")
        seen.add((row.event, row.start, row.end))


def _owner_problems(model: ModelData) -> Iterator[Problem]:
    for sheet in ("states", "transitions"):
        for name, index in {row.event: index for index, row in reversed(list(enumerate(model.sheet(sheet))))}.items():
            if name not in model.event:
                message = f"'{name}' is not an event; add it to Events with the Type markov, or correct the name"
                yield model.problem(sheet, index, "event", message)
            elif model.event[name].type != "markov":
                message = f"'{name}' has {sheet}, which only the Type markov uses; change its Type, or delete them"
                yield model.problem(sheet, index, "event", message, "warning")
    for index, event in enumerate(model.events):
        states = model.states_of.get(event.name, []) if event.type == "markov" else None
        if states is not None and not 0 < len(states) <= MOST_STATES:
            cure = f"keep to {MOST_STATES:,}" if states else "add them to States, the one that it starts in first"
            yield model.problem("events", index, "type", f"'{event.name}' has {len(states) or 'no'} states; {cure}")
        elif states and not any(row.failed for row in states):
            message = f"none of the states of '{event.name}' ({listing(r.state for r in states)}) is Failed; mark one"
            yield model.problem("states", model.states.index(states[-1]), "failed", message)


def _reach_problems(values: Values, name: str) -> Iterator[Problem]:
    model, states = values.model, values.model.states_of[name]
    rates = [values.cell(row.rate, ("transitions", name, "rate")) for row in model.transitions_of.get(name, ())]
    chain = chain_of(model, model.event[name], {"rates": rates})
    if states[0].failed:
        message = f"'{name}' starts in its first state, '{states[0].state}', which is Failed; is the order right?"
        yield model.problem("states", model.states.index(states[0]), "failed", message, "warning")
    if apart := [row for row, is_reached in zip(states, chain.reached(), strict=True) if not is_reached]:
        message = (
            f"in '{name}', no transitions lead from '{states[0].state}' to {listing(repr(r.state) for r in apart)}"
        )
        message += ", so it never fails" * (not chain.failed[chain.reached()].any())
        yield model.problem("states", model.states.index(apart[0]), "state", f"{message}; add them", "warning")


def chain_problems(values: Values, is_usable: Callable[[list[Quantity]], bool]) -> list[Problem]:
    """`is_usable` tells whether cells are free of parameters that have errors of their own."""
    model = values.model
    problems = [*_owner_problems(model), *_state_problems(model), *_transition_problems(values, is_usable)]
    faulty = {problem.name for problem in errors_in(problems)}
    for name in model.states_of:
        rates = [row.rate for row in model.transitions_of.get(name, ())]
        if name not in faulty and model.event[name].type == "markov" and is_usable(rates):
            problems += _reach_problems(values, name)
    return problems
