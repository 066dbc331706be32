"""The functions that an expression may call: those of Open-PSA, with `_` for `-`."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from . import distributions, laws
from .distributions import require
from .laws import Number
from .proof_tests import periodic_test

MANY = range(1, 10_000)


def _fold(operation: Callable[[Any, Any], Any]) -> Callable[..., Number]:
    return lambda *values: reduce(operation, values)


def _test(operation: Callable[[Any, Any], Any]) -> Callable[..., Number]:
    return lambda *values: reduce(operation, values) * 1.0


def _switch(*values: Number) -> Number:
    chosen = values[-1]
    for index in range(len(values) - 3, -1, -2):
        chosen = np.where(values[index] != 0, values[index + 1], chosen)
    return chosen


def _law(name: str, law: Callable[..., Number]) -> Callable[..., Number]:
    def checked(*values: Number) -> Number:
        for value in values:
            require(value >= 0, "", f"{name} takes no negative argument")
        return law(*values)

    return checked


def _glm(on_demand: Number, rate: Number, repair_rate: Number, time: Number) -> Number:
    require(on_demand <= 1, "", "the first argument of glm is a probability, and cannot be above 1")
    return laws.repairable(rate, repair_rate, time, np.minimum(on_demand, 1.0))[0]


FUNCTIONS: dict[str, tuple[Callable[..., Number], Any]] = {
    "add": (_fold(np.add), MANY),
    "sub": (_fold(np.subtract), MANY),
    "mul": (_fold(np.multiply), MANY),
    "div": (_fold(np.divide), MANY),
    "min": (_fold(np.minimum), MANY),
    "max": (_fold(np.maximum), MANY),
    "mean": (lambda *values: sum(values) / len(values), MANY),
    "neg": (np.negative, (1,)),
    "pow": (np.power, (2,)),
    "mod": (np.fmod, (2,)),
    "pi": (lambda: np.pi, (0,)),
    "acos": (np.arccos, (1,)),
    "asin": (np.arcsin, (1,)),
    "atan": (np.arctan, (1,)),
    **{
        name: (getattr(np, name), (1,))
        for name in ("abs", "cos", "cosh", "exp", "log", "log10", "sin", "sinh", "tan", "tanh", "sqrt", "ceil", "floor")
    },
    "not": (lambda value: np.equal(value, 0) * 1.0, (1,)),
    "and": (lambda *values: reduce(np.logical_and, values, True) * 1.0, MANY),
    "or": (lambda *values: reduce(np.logical_or, values, False) * 1.0, MANY),
    "eq": (_test(np.equal), (2,)),
    "df": (_test(np.not_equal), (2,)),
    "lt": (_test(np.less), (2,)),
    "gt": (_test(np.greater), (2,)),
    "leq": (_test(np.less_equal), (2,)),
    "geq": (_test(np.greater_equal), (2,)),
    "ite": (_switch, (3,)),
    "switch": (_switch, range(1, 10_000, 2)),
    "exponential": (_law("exponential", lambda rate, time: laws.hazard(rate * time)[0]), (2,)),
    "glm": (_law("glm", _glm), (4,)),
    "weibull": (_law("weibull", lambda scale, shape, start, time: laws.weibull(scale, shape, time - start)[0]), (4,)),
    "periodic_test": (_law("periodic_test", periodic_test), (4, 5)),
}
"""Name: the function, and the numbers of arguments that it takes."""

STEPS = frozenset(("lt", "gt", "leq", "geq", "eq", "df", "not", "and", "or", "min", "max", "ceil", "floor", "mod"))
"""Those with a jump, or with a corner beyond which they are flat."""

DEVIATES: dict[str, tuple[Callable[..., distributions.Distribution], Any]] = {
    "uniform_deviate": (distributions.uniform, (2,)),
    "normal_deviate": (distributions.normal, (2,)),
    "lognormal_deviate": (distributions.lognormal_deviate, (2, 3)),
    "gamma_deviate": (distributions.gamma, (2,)),
    "beta_deviate": (distributions.beta, (2,)),
    "histogram": (distributions.histogram, range(3, 10_000, 2)),
}
