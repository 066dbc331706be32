"""Cells as Open-PSA expressions, within what SCRAM accepts."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from itertools import pairwise
from xml.etree.ElementTree import Element

import numpy as np

from ..._model import (
    DEVIATES,
    Z95,
    Call,
    CcfGroup,
    Event,
    ModelData,
    Quantity,
    Tree,
    Uncertain,
    Values,
    cells_of,
    data_row,
    expressions,
    tree_of,
)
from .domains import Domains

_TAGS = {"glm": "GLM", "weibull": "Weibull"}


def node(tag: str, *children: Element, **attributes: str) -> Element:
    made = Element(tag, {key.replace("_", "-"): value for key, value in attributes.items()})
    made.extend(children)
    return made


def call(function: str, *arguments: Tree) -> Call:
    return Call(function, arguments)


class ValueWriter:
    """`lose(what, name)` records something that the format cannot hold."""

    def __init__(self, model: ModelData, name: Callable[[str], str], lose: Callable[[str, str], None]) -> None:
        self.model, self.values, self.name, self.lose = model, Values(model), name, lose
        self.is_over_time = model.settings.risk_basis == "average"
        self.parameters: dict[str, Tree] = {name: self.value_of(row) for name, row in model.parameter.items()}
        self.domains = Domains(self.parameters, self.point, self._limited)

    def cell(self, content: Quantity) -> Tree:
        return tree_of(self.model, content) if isinstance(content, str) else float(content or 0)

    def freeze(self, name: str, *cells: Quantity) -> None:
        """Says so if cells that are about to be written as their point values are uncertain."""
        if self._uncertain(cells):
            self.lose("Uncertain inputs of these are written as point values, so their uncertainty is lost", name)

    def _uncertain(self, cells: Iterable[Quantity]) -> bool:
        pending, seen = list(cells), set[str]()
        while pending:
            for part in expressions.parts(self.cell(pending.pop())):
                if isinstance(part, Call) and part.function in DEVIATES:
                    return True
                if isinstance(part, str) and part in self.model.parameter and part not in seen:
                    row = self.model.parameter[part]
                    if row.distribution or row.rests_on_data:
                        return True
                    seen.add(part)
                    pending.append(row.value)
        return False

    def point(self, tree: Tree) -> float:
        def look_up(name: str) -> float:
            made = name in self.parameters and name not in self.model.parameter
            return self.point(self.parameters[name]) if made else float(self.values.parameter(name))

        with np.errstate(all="ignore"):
            return float(expressions.evaluate(tree, look_up, lambda law: law.mean))

    def value_of(self, row: Uncertain) -> Tree:
        law = self.values.distribution(row)
        if law is None:
            return self.cell(row.value)
        mean, shape = float(law.mean), [float(value) for value in law.shape]
        given = self.cell(row.value) if not row.rests_on_data else mean
        if row.rests_on_data:
            self.lose("Operating data cannot be held, so the posterior is written in place of the prior", row.name)
        if row.correlation_class:
            self.lose("Correlation classes cannot be held", row.name)
        if not row.rests_on_data:  # a posterior rests on point values in any case
            kept = law.family == "normal" or (law.family == "lognormal" and row.std_dev is None)
            self.freeze(row.name, *([row.std_dev] if kept else [row.value, row.std_dev, row.alpha, row.min, row.max]))
        if law.family == "lognormal" and mean > 0 and shape[0] > 0:
            factor = math.exp(Z95 * shape[0]) if row.error_factor is None else self.cell(row.error_factor)
            return call("lognormal_deviate", given, factor, 0.95)
        if law.family == "normal" and shape[0] > 0:
            return call("normal_deviate", given, shape[0])
        if law.family in ("gamma", "beta") or (law.family == "uniform" and shape[0] < shape[1]):
            return call(f"{law.family}_deviate", *shape)
        self.lose(f"Open-PSA has no such {law.family} distribution, so its mean is written", row.name)
        return mean

    def hoisted(self, tree: Tree, stem: str) -> Tree:
        """A parameter for an expression that is used more than once, so that it is still drawn once."""
        return self.as_parameter(tree, stem) if isinstance(tree, Call) else tree

    def as_parameter(self, tree: Tree, stem: str) -> str:
        while stem in self.parameters:
            stem += "_"
        self.parameters[stem] = tree
        return stem

    def within(self, tree: Tree, most: float) -> Tree:
        """Clipped as RiskWorth clips draws."""
        return self.domains.within(tree, (0.0, most))

    def _limited(self, formula: Tree) -> None:
        what = (
            "A draw could leave the range that these formulas are defined on, so it is held at the edge of that range"
        )
        self.lose(what, expressions.write(formula)[:60])

    def chain_value(self, name: str, point_value: float) -> Tree:
        what = "Open-PSA has no standby groups or Markov events, so these are written as their point values alone"
        self.lose(what + ", and the average risk differs" * self.is_over_time, name)
        return point_value

    def probability(self, event: Event, now: Tree | None = None) -> Tree:
        """At the mission time, or else at `now`."""
        event = data_row(self.model, event)
        if event.type in ("standby", "markov"):
            return self.chain_value(event.name, float(self.values.chances(event)[0]))
        value = self.within(self.value_of(event), 1 if event.type == "probability" else math.inf)
        time = (now or self.model.mission_hours) if event.time is None else self.within(self.cell(event.time), math.inf)
        if event.type == "rate":
            return call("exponential", value, time)
        if event.type == "repairable":
            return call("glm", 0.0, value, call("div", 1.0, self.cell(event.repair_time)), time)
        if event.type == "weibull":
            return call("weibull", value, self.cell(event.shape), 0.0, time)
        return self._tested(event, value) if event.type == "tested" else value

    def _tested(self, event: Event, rate: Tree) -> Tree:
        """Open-PSA has no mean unavailability. Where it must follow a parameter or a distribution it is written as a
        Gauss-Legendre mean over the interval, which unlike the closed form keeps its digits."""
        interval, p = self.cell(event.test_interval), float(self.values.chances(event)[0])
        self.lose("Open-PSA has no type tested, so its mean unavailability is written", event.name)
        is_plain = event.test_coverage is None and event.repair_time is None and event.test_duration is None
        if p > 0.7 or not is_plain or (isinstance(rate, float) and isinstance(interval, float)):
            if event.distribution or event.rests_on_data or self._uncertain(cells_of(event)):
                self.lose("These tested events are written as point values, so their uncertainty is lost", event.name)
            return p
        rate, interval = self.hoisted(rate, f"{event.name}-rate"), self.hoisted(interval, f"{event.name}-interval")
        places, weights = (part.tolist() for part in np.polynomial.legendre.leggauss(8))
        terms = (
            call("mul", w / 2, call("exponential", rate, call("mul", (1 + x) / 2, interval)))
            for x, w in zip(places, weights, strict=True)
        )
        return call("min", 1.0, call("add", *terms))

    def _repairable(self, on_demand: Tree, rate: Tree, repair_rate: Tree, time: Tree) -> Tree:
        both = call("add", rate, repair_rate)
        settled = call("mul", call("div", rate, call("max", both, 1e-300)), call("exponential", both, time))
        fresh = call("mul", on_demand, call("exp", call("neg", call("mul", both, time))))
        return call("max", 0.0, call("min", 1.0, call("add", settled, fresh)))

    def group(self, group: CcfGroup) -> tuple[str, Tree, list[Tree]]:
        """The model's Open-PSA name, Q, and the factors."""
        total = self.probability(self.model.event[group.members[0]])
        if self.values.chances(self.model.event[group.members[0]])[0] >= 1:
            self.lose("The members of these CCF groups have failed, but SCRAM will share out their Q of 1", group.name)
        factors = [self.within(self.cell(factor), 1) for factor in group.factors]
        if group.model != "alpha-staggered":
            return "MGL" if group.model == "mgl" else f"{group.model}-factor", total, factors
        self.lose("Open-PSA has no staggered alpha model, so the equal MGL model is written", group.name)
        self.freeze(group.name, *group.factors)
        alphas = [float(a) for a in self.values.factors(self.model.ccf_groups.index(group))]
        tails = [math.fsum(alphas[first:]) for first in range(len(alphas))]
        scaled = total if tails[0] == 1 else call("min", 1.0, call("mul", tails[0], total))
        return "MGL", scaled, [b / a if a else 0.0 for a, b in pairwise(tails)]

    def _has_no_width(self, function: str, arguments: tuple[Tree, ...]) -> bool:
        distribution = DEVIATES[function][0](*map(self.point, arguments))
        return bool(distribution.quantile(0.1) == distribution.quantile(0.9)) and function not in (
            "gamma_deviate",
            "beta_deviate",
        )

    def element(self, tree: Tree) -> Element:
        if isinstance(tree, str):
            known = tree in self.parameters
            if not known and self.is_over_time and tree.lower() == expressions.MISSION_TIME:
                return node("system-mission-time")
            return (
                node("parameter", name=self.name(tree)) if known else self.element(float(self.values.parameter(tree)))
            )
        if not isinstance(tree, Call):
            return node("float", value=repr(float(tree)))
        function, arguments = tree
        if function == "histogram":
            self.lose(
                "Programs disagree on what a histogram means, so its mean is written", expressions.write(tree)[:40]
            )
            return self.element(self.point(tree))
        if function == "glm" and self.point(arguments[1]) == 0:  # SCRAM's needs a rate above 0
            return self.element(self._repairable(*(self.hoisted(argument, "glm-argument") for argument in arguments)))
        if function == "mod":  # SCRAM's is for integers
            x, y = (self.hoisted(argument, "mod-argument") for argument in arguments)
            whole = call("floor", call("abs", call("div", x, y)))
            return self.element(
                call("sub", x, call("mul", call("ite", call("lt", x, 0.0), -1.0, 1.0), call("abs", y), whole))
            )
        if function in DEVIATES and self._has_no_width(function, arguments):  # SCRAM's must have some
            self.lose(
                "These distributions have no width at the point values, so their mean is written",
                expressions.write(tree)[:60],
            )
            return self.element(self.point(tree))
        parts = [self.element(argument) for argument in self.domains.arguments(tree)]
        if function == "switch":
            parts = [*(node("case", *parts[first : first + 2]) for first in range(0, len(parts) - 1, 2)), parts[-1]]
        if len(parts) == 1 and function in ("add", "sub", "mul", "div", "min", "max", "mean", "and", "or"):
            return node("df", parts[0], self.element(0.0)) if function in ("and", "or") else parts[0]
        return node(_TAGS.get(function, function.replace("_", "-")), *parts)
