"""Answers over time by matrix exponentials, enumeration and plain quadrature. It shares no code with the product."""

import random
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.linalg import expm

from build import random_model
from oracle import Oracle, ccf_events
from riskworth._model import Event, State, Transition


def generator(size, moves):
    matrix = np.zeros((size, size))
    for start, end, rate in moves:
        matrix[start, end] += rate
        matrix[start, start] -= rate
    return matrix


def chain_at(size, moves, failed, time):
    """The probability of a failed state, and the flow into those."""
    state = expm(generator(size, moves) * time)[0]
    return state[failed].sum(), sum(state[a] * rate for a, b, rate in moves if b in failed and a not in failed)


def standby_moves(event):
    spares, fails, moves = event.installed - (event.needed or 1), event.switch_failure or 0.0, []
    for lost in range(spares + 1):
        waiting = spares - lost
        moves.append((lost, lost + 1, waiting * (event.standby_factor or 0) * event.value))
        for refusals in range(waiting + 1):
            chance = fails**refusals * (1 - fails if refusals < waiting else 1)
            moves.append((lost, lost + 1 + refusals, (event.needed or 1) * event.value * chance))
        moves += [(lost + 1, lost, 1 / event.repair_time)] if event.repair_time else []
    return spares + 2, moves, [spares + 1]


def dates_of(event, until):
    first = event.test_interval if event.first_test is None else event.first_test
    return np.arange(first, until + 1e-9, event.test_interval).tolist()


def proof_tested_at(event, rate, dates, duration, time):
    """It works, has failed unseen, or is under repair."""
    coverage = 1.0 if event.test_coverage is None else event.test_coverage
    moves = [(0, 1, coverage * rate), (2, 0, 1 / event.repair_time if event.repair_time else 0.0)]
    state, last = np.array([1.0, 0, 0]), 0.0
    for date in (date for date in dates if date <= time):
        state, last = state @ expm(generator(3, moves) * (date - last)), date
        state = np.array([state[0], 0, state[1] + state[2]] if event.repair_time else [1.0, 0, 0])
    works = (state @ expm(generator(3, moves) * (time - last)))[0] * np.exp(-(1 - coverage) * rate * time)
    works = 0.0 if any(date <= time < date + (duration or 0) for date in dates) else works
    return 1 - works, rate * works


def event_at(model, event, time, share=1.0, members=()):
    if event.type == "probability":
        return event.value * share, 0.0
    if event.type == "weibull":
        hazard = share * (time / event.value) ** event.shape
        return 1 - np.exp(-hazard), event.shape * hazard / time * np.exp(-hazard)
    if event.type == "standby":
        return chain_at(*standby_moves(event), time)
    if event.type == "markov":
        states = [row for row in model.states if row.event == event.name]
        names = [row.state for row in states]
        moves = [(names.index(r.start), names.index(r.end), r.rate) for r in model.transitions if r.event == event.name]
        return chain_at(len(names), moves, [place for place, row in enumerate(states) if row.failed], time)
    if event.type == "tested":
        dates = sorted({date for member in members or [event] for date in dates_of(member, time)})
        return proof_tested_at(event, share * event.value, dates, None if members[1:] else event.test_duration, time)
    repair = [(1, 0, 1 / event.repair_time)] if event.type == "repairable" else []
    return chain_at(2, [(0, 1, share * event.value), *repair], [1], time)


class TimeOracle:
    """Means over the mission time, for a model with no dependent events and with plain numbers."""

    def __init__(self, model):
        self.model, self.until = model, model.settings.mission_time
        halved = [e if e.type in ("house", "frequency") else Event(name=e.name, value=0.5) for e in model.events]
        logic = Oracle(replace(model, events=tuple(halved)))
        self.names, self.events = logic.names, {event.name: event for event in model.events}
        self.in_state = np.array(logic.weights()[1], float).reshape([2] * len(self.names))
        self.made = {
            name: (float(share), [self.events[member] for member in subset])
            for group in model.ccf_groups
            for name, subset, share in ccf_events(replace(group, model=group.model.partition("-")[0]), 1)
        }
        tested = [event for event in model.events if event.type == "tested"]
        jumps = {date + out for e in tested for date in dates_of(e, self.until) for out in (0, e.test_duration or 0)}
        edges = sorted({0, *self.until / 4.0 ** np.arange(6), *(jump for jump in jumps if jump < self.until)})
        places, weights = np.polynomial.legendre.leggauss(12)
        nodes = [
            (a + (b - a) * (x + 1) / 2, (b - a) * w / 2)
            for a, b in pairwise(edges)
            for x, w in zip(places, weights, strict=True)
        ]
        self.mean, self.if_failed, self.if_working, self.causes = (
            np.tensordot([weight / self.until for _, weight in nodes], np.array(part), 1)[()]
            for part in zip(*(self.at(time) for time, _ in nodes), strict=True)
        )

    def at(self, time):
        """The risk; and for each independent event R⁺, R⁻ and the rate at which it brings the top about."""
        laws = (self.made.get(name) or (1.0, [self.events[name]]) for name in self.names)
        q, w = np.array([event_at(self.model, members[0], time, share, members) for share, members in laws]).T

        def risk(chances):
            table = self.in_state
            for p in chances:
                table = (1 - p) * table[0] + p * table[1]
            return table

        failed, working = (np.array([risk([*q[:i], held, *q[i + 1 :]]) for i in range(len(q))]) for held in (1, 0))
        return risk(q), failed, working, (failed - working) * w


def random_timed_model(seed, coherent=True):
    """A random model whose events follow every kind of course, over 1,000 h."""
    rng, states, transitions = random.Random(seed), [], []
    model = next(m for step in range(99) if not (m := random_model(seed + 1000 * step, coherent, 5)).dependencies)

    def rate():
        return 10 ** rng.uniform(-4.5, -2.7)

    def cells(kind):
        def maybe(value):
            return rng.choice([None, value])

        return {
            "probability": {"value": rng.uniform(0.01, 0.3)},
            "rate": {"value": rate()},
            "repairable": {"value": rate(), "repair_time": rng.uniform(40, 300)},
            "weibull": {"value": 1 / rate(), "shape": rng.choice([2.0, 3.0])},
            "markov": {"value": None},
            "tested": {
                "value": rate(), "test_interval": rng.choice([250.0, 333.0, 500.0]), "test_coverage": maybe(0.8),
                "repair_time": maybe(60.0), "test_duration": maybe(7.0),
            },
            "standby": {
                "value": 3 * rate(), "installed": rng.randint(2, 4), "needed": maybe(2), "standby_factor": maybe(0.3),
                "switch_failure": maybe(0.1), "repair_time": maybe(80.0),
            },
        }[kind] | {"type": kind}  # fmt: skip

    kinds = ["probability", "rate", "repairable", "weibull", "markov", "standby", "tested", "tested", "tested"]
    shared, events = cells(rng.choice(["tested", "tested", "repairable", "rate"])), []
    for event in model.events:
        if event.type == "probability":
            event = replace(event, **(shared if event.name in model.group_of else cells(rng.choice(kinds))))
        if event.type == "tested":
            event = replace(event, first_test=rng.choice([None, 0.0, round(rng.uniform(1, 400)) * 1.0]))
        if event.type == "markov":
            states += [State(event=event.name, state=name, failed=name in "cd") for name in "abcd"]
            pairs = ("ab", "bc", "ad", "ba", "cd", "da")
            transitions += [Transition(event=event.name, start=a, end=b, rate=5 * rate()) for a, b in pairs]
        events.append(event)
    settings = replace(model.settings, mission_time=1000.0, risk_basis="average")
    return replace(model, settings=settings, events=tuple(events), states=tuple(states), transitions=tuple(transitions))
