"""Seeded models that combine features, with their means by quadrature. They share no arithmetic with the product."""

import random
from dataclasses import replace
from functools import cache

import numpy as np

from build import gate, random_model
from oracle import Oracle, ccf_events
from riskworth._model import EndState, Event, Parameter, Ref, ScenarioRow

THRESHOLD = 0.75
FORMS = {"": lambda x, y: 1 + 0 * x, "x": lambda x, y: x, "y": lambda x, y: y, "x*y": lambda x, y: x * y}


def _gauss(*edges):
    nodes, weights = np.polynomial.legendre.leggauss(7)
    widths = np.diff(edges)[:, None]
    points = np.array(edges[:-1])[:, None] + widths * (nodes + 1) / 2
    return points.ravel(), (widths * weights / 2).ravel() / widths.sum()


X, Y = _gauss(0.1, 0.3, THRESHOLD, 1.0), _gauss(0.2, 1.0)


class Combined:
    """A random model whose numbers are scaled by x, uniform from 0.1 to 1, and y, from 0.2 to 1. The house event WET is
    true for x above THRESHOLD. The scenario sets y to 0.9, doubles the first initiator, and takes E0 out of service."""

    def __init__(self, seed, y_is="uniform"):
        rng, plain = random.Random(f"combined {seed}"), random_model(seed, coherent=seed % 3 == 0, size=6)
        last = gate("LAST", rng.choice(["and", "or"]), f"{rng.choice(['WET', 'not WET'])}, E4")
        if plain.sequences:
            first = replace(plain.sequences[0], failed=(*plain.sequences[0].failed, Ref("ANY")))
            gates = (last, gate("ANY", "or", "LAST, E1"))
            plain = replace(
                plain, sequences=(first, *plain.sequences[1:]), end_states=(EndState(name="END", consequence=3.0),)
            )
        else:
            gates = (last, gate("ALL", rng.choice(["and", "or"]), f"LAST, {plain.settings.top}"))
            plain = replace(plain, settings=replace(plain.settings, top="ALL"))
        self.plain = plain = replace(plain, gates=plain.gates + gates)
        self.form = {row: rng.choice(list(FORMS)) for row in (*plain.events, *plain.dependencies)}
        for group in plain.ccf_groups:
            self.form |= {plain.event[name]: self.form[plain.event[group.members[0]]] for name in group.members}
        self.form = {row: form for row, form in self.form.items() if isinstance(row.value, float)}

        def scaled(row):
            return replace(row, value=f"{row.value!r}*{self.form[row]}") if self.form.get(row) else row

        changes = [ScenarioRow(scenario="S", target="y", value=0.9), ScenarioRow(scenario="S", target="E0", value=1.0)]
        changes += [ScenarioRow(scenario="S", target="I0", factor=2.0)] * bool(plain.sequences)
        self.model = replace(
            plain,
            events=(*map(scaled, plain.events), Event(name="WET", type="house", value=f"x > {THRESHOLD}")),
            dependencies=tuple(map(scaled, plain.dependencies)),
            parameters=(
                Parameter(name="x", distribution="uniform", min=0.1, max=1.0),
                Parameter(name="y", distribution=y_is, min=0.2, max=1.0),
            ),
            scenarios=tuple(changes),
        )
        self.oracle = cache(self._oracle)

    def _oracle(self, wet):
        return Oracle(replace(self.plain, events=(*self.plain.events, Event(name="WET", type="house", value=wet))))

    def _values(self, x, y):
        """Of the independent events and the initiators."""
        values = {}
        for row, form in self.form.items():
            given = getattr(row, "given", None)
            name = f"{row.event}|" + ", ".join("not " * r.negated + r.name for r in given) if given else row.name
            values[name] = row.value * FORMS[form](x, y)
        for group in self.plain.ccf_groups:
            values |= {name: float(share) * values[members[0]] for name, members, share in ccf_events(group, 1)}
        return values

    def risks(self, x, y):
        """R, and R⁺ of every event by conditioning, at arrays of x and y."""
        values, risk, if_failed = self._values(x, y), 0 * x, {}
        for wet in (False, True):
            oracle, chances = self.oracle(wet), np.ones((1, len(x)))
            for name in oracle.names:
                chances = np.stack([chances * (1 - values[name]), chances * values[name]], axis=1).reshape(-1, len(x))
            parts = chances * np.array([sum((values.get(hit, 1) for hit in hits), 0 * x) for _, hits in oracle.states])
            here = (x > THRESHOLD) == wet
            risk = risk + here * parts.sum(axis=0)
            for name in (*oracle.names, *oracle.causes, *oracle.cases):
                rows = np.array([bool(failed(name)) for failed, _ in oracle.states])
                if_failed[name] = if_failed.get(name, 0) + here * parts[rows].sum(axis=0) / chances[rows].sum(axis=0)
        return risk, if_failed

    def means(self, y=None):
        """E[R] and each E[R⁺], over x, and over y unless that is given."""
        y_nodes, y_weights = Y if y is None else (np.array([y]), np.ones(1))
        weights = np.outer(X[1], y_weights).ravel()
        risk, if_failed = self.risks(np.repeat(X[0], len(y_nodes)), np.tile(y_nodes, len(X[0])))
        return risk @ weights, {name: values @ weights for name, values in if_failed.items()}

    def under_scenario(self):
        """The risk at the point value of x, by the rules for members that differ."""
        oracle, values = self.oracle(False), self._values(0.55, 0.9)
        values |= {"E0": 1.0, "I0": 2 * values.get("I0", 0)}
        for group in self.plain.ccf_groups:
            total = values[group.members[1]]
            values |= {name: float(share) * total for name, _, share in ccf_events(group, 1)} | {"CC[E0]": 1.0}
        return float(oracle.risk(values))
