"""Which parameters feed each independent event."""

from __future__ import annotations

from .basics import Basic
from .graphs import post_order
from .model import ModelData
from .rows import Quantity
from .values import cells_of, data_row, parameters_in


class Feeds:
    def __init__(self, model: ModelData) -> None:
        self.model = model
        self._direct = {name: parameters_in(model, cells_of(row)) for name, row in model.parameter.items()}
        self._below: dict[tuple[Quantity, ...], list[str]] = {}

    def cells(self, basic: Basic) -> list[Quantity]:
        """Every cell that the event's probability is read from."""
        model = self.model
        if basic.kind == "conditional" and basic.row >= 0:
            return [model.dependencies[basic.row].value]
        own = cells_of(data_row(model, model.event[basic.owners[0]]))
        return [*own, *model.ccf_groups[basic.row].factors] if basic.kind == "ccf" else own

    def parameters_of(self, basic: Basic) -> list[str]:
        """Directly, or through other parameters."""
        cells = tuple(self.cells(basic))
        if cells not in self._below:
            self._below[cells] = post_order(parameters_in(self.model, cells), self._direct.__getitem__)
        return self._below[cells]
