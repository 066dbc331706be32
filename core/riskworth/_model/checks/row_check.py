"""What the checks of numbers share: placing a fault at its row, and not repeating that of a parameter."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager

from ..model import ModelData
from ..problems import Problem
from ..quantities.cell_trees import parameters_in
from ..quantities.distributions import QuantityError, require
from ..quantities.laws import Number
from ..quantities.values import Values
from ..rows import Quantity
from ..schema import ALL_SHEETS


def finite(value: Number, column: str) -> float:
    require(math.isfinite(value), column, "the value is infinite or undefined; check for a division by 0")
    return float(value)


def require_probability(value: Number, column: str, cure: str = "") -> None:
    fault = f"the probability {finite(value, column):g} is outside 0 to 1; correct it{cure}"
    require(0 <= value <= 1, column, fault)


class RowCheck:
    def __init__(self, model: ModelData) -> None:
        self.model, self.values = model, Values(model)
        self.reported: list[Problem] = []
        self.broken: set[str] = set()  # parameters with an error, which their users need not repeat

    @contextmanager
    def row(self, sheet: str, index: int) -> Iterator[None]:
        try:
            yield
        except QuantityError as error:
            about = ALL_SHEETS[sheet]
            column = error.column.split(" ")[0]
            message = f"'{about.label(self.model.sheet(sheet)[index])}': {error}"
            self.reported.append(self.model.problem(sheet, index, column if column in about.column else "", message))

    def warn(self, sheet: str, index: int, column: str, message: str) -> None:
        self.reported.append(self.model.problem(sheet, index, column, message, "warning"))

    def usable(self, cells: list[Quantity]) -> bool:
        return not self.broken or self.broken.isdisjoint(parameters_in(self.model, cells))
