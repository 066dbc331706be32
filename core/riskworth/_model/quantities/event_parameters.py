"""Which parameters feed each independent event."""

from __future__ import annotations

from ..graphs import post_order
from ..model import ModelData
from ..rows import Quantity
from .basic_events import BasicEvent
from .cell_trees import cells_of, event_cells, parameters_in
from .data_rows import data_row, quantifying_events


class EventParameters:
    def __init__(self, model: ModelData) -> None:
        self.model = model
        self._direct = {name: parameters_in(model, cells_of(row)) for name, row in model.parameter.items()}
        self._below: dict[tuple[Quantity, ...], list[str]] = {}

    def cells(self, basic: BasicEvent) -> list[Quantity]:
        """Every cell that the event's probability is read from."""
        model = self.model
        if basic.kind == "conditional" and basic.row >= 0:
            return [model.dependencies[basic.row].value]
        if basic.kind != "ccf":
            return event_cells(model, data_row(model, model.event[basic.owners[0]]))
        members = quantifying_events(model, basic.owners, basic.row)
        return [
            *(cell for member in members for cell in event_cells(model, member)),
            *model.ccf_groups[basic.row].factors,
        ]

    def parameters_of(self, basic: BasicEvent) -> list[str]:
        """Directly, or through other parameters."""
        cells = tuple(self.cells(basic))
        if cells not in self._below:
            self._below[cells] = post_order(parameters_in(self.model, cells), self._direct.__getitem__)
        return self._below[cells]
