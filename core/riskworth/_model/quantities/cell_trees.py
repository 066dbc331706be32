"""What the text in a number's cell stands for: a parameter, an amount with a unit, or an expression."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from operator import attrgetter

from ..graphs import post_order
from ..model import ModelData, per_model
from ..rows import Event, Quantity, Uncertain
from ..schema import LAW_COLUMNS, UNCERTAINTY
from . import expressions
from .distributions import QuantityError
from .expressions import Call, Tree
from .units import PLAIN, RATE, TIME, Amount, Unit, read_amount, split_amount, unknown_unit

PARAMETER_CELLS = ("value", *(column.key for column in UNCERTAINTY if column.kind == "quantity"))
EVENT_CELLS = (
    *PARAMETER_CELLS,
    *(key for key in LAW_COLUMNS if key not in ("installed", "needed")),
    "mtbf",
    "reliability",
)
LIKE_VALUE = ("value", "min", "mode", "max", "std_dev")
"""The cells that measure what Value does."""
LIKE_RECIPROCAL = ("mtbf", "exposure")

_event_cells, _parameter_cells = attrgetter(*EVENT_CELLS), attrgetter(*PARAMETER_CELLS)
_KEEP_THEIR_UNIT = ("add", "sub", "neg", "abs", "min", "max", "mean", "uniform_deviate", "normal_deviate")


def cells_of(row: Uncertain) -> list[Quantity]:
    return list(_event_cells(row) if isinstance(row, Event) else _parameter_cells(row))


def event_cells(model: ModelData, event: Event) -> list[Quantity]:
    """With the rates of a Markov event's transitions."""
    return [*cells_of(event), *(row.rate for row in model.transitions_of.get(event.name, ()))]


@lru_cache(maxsize=200_000)
def is_arithmetic(text: str) -> bool:
    try:
        expressions.parse(text)
    except QuantityError:
        return False
    return True


def amount_among(is_parameter: Callable[[str], bool], content: Quantity) -> Amount | None:
    """A parameter whose name is also a unit stays a parameter: `2/h` divides by it."""
    if not isinstance(content, str) or not (amount := read_amount(content)) or is_parameter(content):
        return None
    if is_arithmetic(content):
        names = [part for part in expressions.parts(expressions.parse(content)) if isinstance(part, str)]
        return None if all(map(is_parameter, names)) else amount
    return amount


def amount_in(model: ModelData, content: Quantity) -> Amount | None:
    return amount_among(model.parameter.__contains__, content)


def tree_of(model: ModelData, text: str) -> Tree:
    """An amount is its number in base units. A cell that is just a parameter's name needs no quotes."""
    if text in model.parameter:
        return text
    if amount := amount_in(model, text):
        return amount.times()
    try:
        return expressions.parse(text)
    except QuantityError:
        rest = (split_amount(text) or ("", ""))[1]
        if rest in model.parameter:
            raise QuantityError("", f"'{text}' lacks a sign; put * before the parameter's name") from None
        if re.match(r"/? ?[^\W\d]|[(\[]", rest) and not re.search("[*+=<>]", rest):
            raise QuantityError("", unknown_unit(rest)) from None
        raise


def parameters_in(model: ModelData, cells: Sequence[Quantity]) -> list[str]:
    names: list[str] = []
    for cell in cells:
        if isinstance(cell, str):
            try:
                tree = tree_of(model, cell)
            except QuantityError:
                continue
            names += [part for part in expressions.parts(tree) if isinstance(part, str) and part in model.parameter]
    return names


def parameters_under(model: ModelData, names: Iterable[str], cycles: list[list[str]] | None = None) -> list[str]:
    """These parameters and all that they rest on, each after those that it uses."""
    return post_order(names, lambda user: parameters_in(model, cells_of(model.parameter[user])), cycles)


def _unit_of_tree(tree: Tree, known: dict[str, Unit]) -> Unit | None:
    if not isinstance(tree, Call):
        return known.get(tree) if isinstance(tree, str) else None
    function, units = tree.function, [_unit_of_tree(argument, known) for argument in tree.arguments]
    if function in ("mul", "div"):
        stated = [unit.inverse() if place and function == "div" else unit for place, unit in enumerate(units) if unit]
        power = sum(unit.power for unit in stated)
        return next((unit for unit in stated if unit.power == power != PLAIN), None)
    if function in ("ite", "switch"):
        return next(filter(None, [*units[1::2], units[-1]]), None)
    if function == "lognormal_deviate" and len(units) == 3:
        return units[0]
    return next(filter(None, units), None) if function in _KEEP_THEIR_UNIT else None


def _unit_of_cell(model: ModelData, content: Quantity, known: dict[str, Unit]) -> Unit | None:
    if amount := amount_in(model, content):
        return amount.unit if amount.unit.power else None
    if not known or not isinstance(content, str):
        return None
    try:
        return _unit_of_tree(tree_of(model, content), known)
    except QuantityError:
        return None


def _unit_of_row(model: ModelData, row: Uncertain, known: dict[str, Unit]) -> Unit | None:
    for key in (*LIKE_VALUE, *LIKE_RECIPROCAL):
        if unit := _unit_of_cell(model, getattr(row, key, None), known):
            return unit if key in LIKE_VALUE else unit.inverse() if unit.power == TIME else None
    return None


@per_model
def parameter_units(model: ModelData) -> dict[str, Unit]:
    """Of those parameters that are a time or a rate by a unit of their own, or through others."""
    known: dict[str, Unit] = {}
    if any(amount_in(model, cell) for row in model.parameters for cell in cells_of(row)):
        for name in parameters_under(model, model.parameter):
            if unit := _unit_of_row(model, model.parameter[name], known):
                known[name] = unit
    return known


def unit_of(model: ModelData, content: Quantity) -> Unit | None:
    """The unit of time or rate that a cell states, or takes from its parameters."""
    return _unit_of_cell(model, content, parameter_units(model))


def rate_unit_of(model: ModelData, row: Uncertain) -> Unit | None:
    unit = _unit_of_row(model, row, parameter_units(model))
    return unit if unit and unit.power == RATE else None
