"""Open-PSA expressions as cells: plain columns where the workbook has them, else the text of an expression."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import Any

from ..._model import DEVIATES, FUNCTIONS, Z95, Call, Problem, Quantity, Tree, expressions
from .scope import Names, Refusal, Scope, only_child, truth, unsupported
from .xml_tree import Element

MISSION_TIME = expressions.MISSION_TIME


def number_in(element: Element, text: str) -> float:
    with suppress(ValueError):
        if math.isfinite(float(text)) and "_" not in text:
            return float(text)
    raise Refusal(element, f"'{text}' is not a number; write one such as 1.5e-3")


class ValueReader:
    def __init__(self, parameters: Names, notes: list[Problem]) -> None:
        self.parameters, self.notes = parameters, notes
        self.uses_mission_time: Element | None = None

    @property
    def mission_time(self) -> str:
        """A spelling of the built-in name that no parameter of the file has."""
        return next(
            n for n in (MISSION_TIME, MISSION_TIME.upper(), MISSION_TIME.title()) if n not in self.parameters.taken
        )

    def tree(self, element: Element, scope: Scope) -> Tree:
        tag = element.tag
        if tag in ("float", "int"):
            return number_in(element, element.attributes.get("value", ""))
        if tag in ("bool", "constant"):
            return float(truth(element))
        if tag in ("parameter", "system-mission-time"):
            if element.attributes.get("unit", "hours") in ("years", "years-1", "fit"):
                self.unit_warning(element)
            if tag == "parameter":
                return self.parameters.find(element, scope)
            self.uses_mission_time = self.uses_mission_time or element
            return self.mission_time
        function = tag.lower().replace("-", "_")
        known = FUNCTIONS.get(function) or DEVIATES.get(function)
        if known is None:
            raise unsupported(element)
        parts = [part for c in element.content for part in (c.content if c.tag in ("case", "bin") else [c])]
        if len(parts) not in known[1]:
            raise Refusal(
                element, f"<{tag}> with {len(parts)} arguments is not supported; see the manual for its forms"
            )
        if function == "histogram":
            message = "a <histogram> is read as Open-PSA 2.0 defines it: each bin holds a value. SCRAM reads a weight"
            self.notes.append(element.problem(message, "warning"))
        return Call(function, tuple(self.tree(part, scope) for part in parts))

    def unit_warning(self, element: Element) -> None:
        message = f"the unit '{element.attributes['unit']}' is not converted; numbers are used as written, in hours"
        self.notes.append(element.problem(message, "warning"))

    def quantity(self, holder: Element, scope: Scope) -> Quantity:
        return cell(self.tree(only_child(holder), scope))

    def event_columns(self, tree: Tree) -> dict[str, Any]:
        match tree:
            case Call("max", (0.0, Call("min", (1.0, Call("beta_deviate", _) as deviate)))):  # as an export writes it
                return value_columns(deviate)
            case Call("exponential", (rate, time)):
                return {"type": "rate", **value_columns(rate), **self._time(time)}
            case Call("weibull", (scale, shape, 0.0, time)):
                return {"type": "weibull", **value_columns(scale), "shape": cell(shape), **self._time(time)}
        return value_columns(tree)

    def _time(self, time: Tree) -> dict[str, Quantity]:
        return {} if time == self.mission_time else {"time": cell(time)}


def cell(tree: Tree) -> Quantity:
    return tree if isinstance(tree, float) else expressions.write(tree)


def value_columns(tree: Tree) -> dict[str, Any]:
    """Value and the uncertainty columns."""
    match tree:
        case Call("lognormal_deviate", (mean, factor, 0.95)):
            return {"value": cell(mean), "distribution": "lognormal", "error_factor": cell(factor)}
        case Call("lognormal_deviate", (float(mu), float(sigma))) if 0 < sigma < 20 and abs(mu) < 400:
            mean, factor = math.exp(mu + sigma**2 / 2), math.exp(Z95 * sigma)
            return {"value": mean, "distribution": "lognormal", "error_factor": factor}
        case Call("normal_deviate", (mean, spread)):
            return {"value": cell(mean), "distribution": "normal", "std_dev": cell(spread)}
        case Call("uniform_deviate", (low, high)):
            return {"distribution": "uniform", "min": cell(low), "max": cell(high)}
        case Call("gamma_deviate", (float(shape), float(scale))):
            return {"value": shape * scale, "distribution": "gamma", "alpha": shape}
        case Call("beta_deviate", (float(a), float(b))) if a > 0 and b > 0:
            return {"value": a / (a + b), "distribution": "beta", "alpha": a}
    return {"value": cell(tree)}
