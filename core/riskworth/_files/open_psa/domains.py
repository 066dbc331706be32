"""Keeps exported expressions where their functions are defined.

SCRAM does not check an argument's value alone, but the whole range that it might take: all of a distribution, both
branches of a choice, and 0 to 1 for any failure law. So an argument that is not plainly in range is given limits.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping

from ..._model import DEVIATES, Call, Tree, expressions, special

Domain = tuple[float, float]
POSITIVE, NOT_NEGATIVE, PROBABILITY = (1e-300, math.inf), (0.0, math.inf), (0.0, 1.0)
_NEGATIVE = (-math.inf, -1e-300)
_ARGUMENTS: dict[str, tuple[Domain, ...]] = {
    "sqrt": (NOT_NEGATIVE,), "log": (POSITIVE,), "log10": (POSITIVE,), "asin": ((-1.0, 1.0),), "acos": ((-1.0, 1.0),),
    "exponential": (NOT_NEGATIVE, NOT_NEGATIVE),
    "glm": (PROBABILITY, POSITIVE, NOT_NEGATIVE, NOT_NEGATIVE),
    "weibull": (POSITIVE, POSITIVE, NOT_NEGATIVE, NOT_NEGATIVE),
}  # fmt: skip
_ARITHMETIC = ("add", "sub", "mul", "div", "neg", "min", "max", "mean", "pow", "exp", "log", "log10", "sqrt", "abs")
_POSITIVE_DEVIATES = ("lognormal_deviate", "gamma_deviate", "beta_deviate")
_NEVER_NEGATIVE = (*_POSITIVE_DEVIATES, "exp", "sqrt", "abs", "exponential", "glm", "weibull", "periodic_test")


class Domains:
    """`point` gives a tree's point value, and `limited` is told of each limit that could change a draw."""

    def __init__(
        self, parameters: Mapping[str, Tree], point: Callable[[Tree], float], limited: Callable[[Tree], None]
    ) -> None:
        self.parameters, self.point, self.limited = parameters, point, limited

    def _definition(self, tree: Tree) -> Tree:
        while isinstance(tree, str) and tree in self.parameters:
            tree = self.parameters[tree]
        return tree

    def _functions_in(self, tree: Tree) -> Iterator[str]:
        pending, seen = [tree], set[str]()
        while pending:
            for part in expressions.parts(pending.pop()):
                if isinstance(part, Call):
                    yield part.function
                elif isinstance(part, str) and part in self.parameters and part not in seen:
                    seen.add(part)
                    pending.append(self.parameters[part])

    def _is_inside(self, tree: Tree, domain: Domain) -> bool:
        (least, most), definition = domain, self._definition(tree)
        starts_low_enough = least <= POSITIVE[0] and most > 0
        match definition:
            case Call("lognormal_deviate", (float(mean), float(factor), 0.95)):
                return starts_low_enough and mean * factor**2 < most
            case Call("beta_deviate", (a, b)):  # to SCRAM it reaches 0, and passes 1 unless it is narrow
                is_narrow = isinstance(a, float) and isinstance(b, float) and special().betaincc(a, b, 0.99) < 1e-18
                return least <= 0 < most and (most == math.inf or is_narrow)
            case Call("uniform_deviate", (float(low), float(high))):
                return least <= low and high <= most
            case Call(function, _) if function in _POSITIVE_DEVIATES:
                return starts_low_enough and most == math.inf
            case Call("max", (float(floor), Call("min", (float(ceiling), _)))):
                return least <= floor <= ceiling <= most
            case Call("max", (float(floor), _)) if floor >= least and most == math.inf:
                return True
        return all(name in _ARITHMETIC for name in self._functions_in(tree)) and least <= self.point(tree) <= most

    def _is_never_negative(self, tree: Tree, depth: int = 0) -> bool:
        tree = self._definition(tree)
        if not isinstance(tree, Call):
            return self.point(tree) >= 0
        if tree.function in _NEVER_NEGATIVE or depth > 6:
            return tree.function in _NEVER_NEGATIVE
        parts = (self._is_never_negative(argument, depth + 1) for argument in tree.arguments)
        if tree.function in ("max", "pow"):
            return any(parts) if tree.function == "max" else next(parts)
        return tree.function in ("add", "mul", "div", "min", "mean", "uniform_deviate") and all(parts)

    def within(self, tree: Tree, domain: Domain) -> Tree:
        """Clipped to the domain, unless it plainly stays there."""
        if self._is_inside(tree, domain):
            return tree
        least, most = domain
        match tree:
            case Call("max", (0.0, unclipped)) if least >= 0:
                tree = unclipped
        tree = tree if most == math.inf else Call("min", (most, tree))
        return tree if least == -math.inf else Call("max", (least, tree))

    def _domains_of(self, call: Call) -> list[Domain | None]:
        function, arguments = call

        def away_from_zero(tree: Tree) -> Domain:
            return _NEGATIVE if self.point(tree) < 0 else POSITIVE

        if function == "div":
            return [None, *map(away_from_zero, arguments[1:])]
        if function == "pow":
            exponent = self._definition(arguments[1])
            is_whole_power = isinstance(exponent, float) and exponent > 0 and exponent.is_integer()
            base = NOT_NEGATIVE if self._is_inside(exponent, POSITIVE) else away_from_zero(arguments[0])
            return [None if is_whole_power else base if self.point(arguments[0]) >= 0 else _NEGATIVE, None]
        if function == "periodic_test":
            return [POSITIVE, *[NOT_NEGATIVE] * (len(arguments) - 4), POSITIVE, NOT_NEGATIVE, NOT_NEGATIVE]
        return list(_ARGUMENTS.get(function, [None] * len(arguments)))

    def arguments(self, call: Call) -> list[Tree]:
        """The call's arguments, each kept to what its function takes."""
        kept = []
        for argument, domain in zip(call.arguments, self._domains_of(call), strict=True):
            kept.append(self.within(argument, domain) if domain else argument)
            is_idle = domain in (POSITIVE, NOT_NEGATIVE) and self._is_never_negative(argument)
            if domain and kept[-1] is not argument and not is_idle:
                is_drawn = any(name in DEVIATES for name in self._functions_in(argument))
                if is_drawn or not domain[0] <= self.point(argument) <= domain[1]:
                    self.limited(call)
        return kept
