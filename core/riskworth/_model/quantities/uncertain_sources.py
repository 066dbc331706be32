"""The uncertain quantities behind each cell, and whether a cell's mean is its value at their means."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

from ..model import ModelData
from ..rows import Event, Quantity, Uncertain
from ..schema import DISTRIBUTION_NEEDS, EVENT_NEEDS, FROM_ENDS
from . import expressions
from .basic_events import BasicEvent
from .cell_trees import cells_of, parameters_in, parameters_under, tree_of
from .data_rows import data_row, quantifying_events
from .distributions import QuantityError
from .expressions import Call, Tree, parse
from .functions import DEVIATES, STEPS
from .values import Source, rate_place


@dataclass(frozen=True)
class SourceUse:
    """`linear` holds where the value is linear in each source apart, so that independent draws keep its mean.
    `stepped` holds where it has a jump or a corner in them, as a test has."""

    sources: frozenset[Source] = frozenset()
    linear: bool = True
    stepped: bool = False


def _joined(parts: list[SourceUse], how: str) -> SourceUse:
    """`how` is sum, product, step or other."""
    sources = frozenset[Source]().union(*(part.sources for part in parts))
    apart = len(sources) == sum(len(part.sources) for part in parts)
    linear = all(part.linear for part in parts) and (how == "sum" or (how == "product" and apart))
    stepped = how == "step" or any(part.stepped for part in parts)
    return SourceUse(sources, linear or not sources, stepped and bool(sources))


class UncertainSources:
    def __init__(self, model: ModelData) -> None:
        self.model = model
        self._parameters: dict[str, SourceUse] = {}
        for name in parameters_under(model, model.parameter):
            self._parameters[name] = self._row(model.parameter[name], "parameters")

    def cell(self, content: Quantity, place: Source) -> SourceUse:
        if not isinstance(content, str):
            return SourceUse()
        deviates = count(1)

        def walk(tree: Tree) -> SourceUse:
            if not isinstance(tree, Call):
                return self._parameters.get(tree, SourceUse()) if isinstance(tree, str) else SourceUse()
            parts = [walk(argument) for argument in tree.arguments]
            if tree.function in DEVIATES:
                drawn = SourceUse(frozenset([(place[0], place[1], f"{place[2]} {next(deviates)}")]))
                return _joined([drawn, _joined(parts, "other")], "sum")
            if tree.function == "div":
                return _joined([parts[0], _joined(parts[1:], "other")], "product")
            if tree.function in ("ite", "switch"):
                is_decided = not any(test.sources for test in parts[:-1:2])
                return _joined(parts, "other" if is_decided else "step")
            if tree.function in STEPS:
                return _joined(parts, "step")
            kinds = {"add": "sum", "sub": "sum", "neg": "sum", "mean": "sum", "mul": "product"}
            return _joined(parts, kinds.get(tree.function, "other"))

        return walk(tree_of(self.model, content))

    def _row(self, row: Uncertain, sheet: str) -> SourceUse:
        drawn = SourceUse(frozenset([(sheet, row.name, "")]), stepped=row.distribution == "bernoulli")
        if row.rests_on_data:
            return drawn
        if not row.distribution:
            return self.cell(row.value, (sheet, row.name, "value"))
        if row.distribution == "interval":  # sampling takes its midpoint
            return _joined([self.cell(getattr(row, key), (sheet, row.name, key)) for key in ("min", "max")], "sum")
        keys = DISTRIBUTION_NEEDS[row.distribution]
        parts = [self.cell(getattr(row, key), (sheet, row.name, key)) for key in keys]
        if row.distribution in FROM_ENDS:
            return _joined([drawn, _joined(parts, "other" if row.distribution == "loguniform" else "sum")], "sum")
        spreads = (SourceUse(part.sources) for part in parts)  # an uncertain spread leaves the mean alone
        return _joined([drawn, self.cell(row.value, (sheet, row.name, "value")), *spreads], "sum")

    def _event(self, event: Event) -> SourceUse:
        if event.type not in EVENT_NEEDS:
            return self._row(event, "events")
        times = [self.cell(getattr(event, key), ("events", event.name, key)) for key in EVENT_NEEDS[event.type]]
        if event.type == "markov":
            rows = enumerate(self.model.transitions_of.get(event.name, ()))
            return _joined([*times, *(self.cell(r.rate, rate_place(event.name, index)) for index, r in rows)], "other")
        return _joined([self._row(event, "events"), *times], "other")

    def of(self, basic: BasicEvent) -> SourceUse:
        model = self.model
        if basic.kind == "conditional" and basic.row >= 0:
            return self.cell(model.dependencies[basic.row].value, ("dependencies", basic.name, "value"))
        if basic.kind != "ccf":
            return self._event(data_row(model, model.event[basic.owners[0]]))
        totals = [self._event(member) for member in quantifying_events(model, basic.owners, basic.row)]
        total = _joined(totals, "sum" if len(totals) == 1 else "other")
        group = model.ccf_groups[basic.row]
        factors = [
            self.cell(f, ("ccf_groups", group.name, f"factors {index + 1}")) for index, f in enumerate(group.factors)
        ]
        return _joined([total, _joined(factors, "other" if group.model == "alpha" else "product")], "product")


def _has_deviate(cell: Quantity) -> bool:
    return isinstance(cell, str) and any(name in cell.lower() for name in DEVIATES)


def _is_drawn(row: Uncertain) -> bool:
    return bool(row.distribution) or row.rests_on_data


def is_uncertain(model: ModelData) -> bool:
    """Whether anything has a distribution or an interval. It reads no expression, so it suits a half-built model."""
    rows = (*model.events, *model.parameters)
    cells = [cell for row in rows for cell in cells_of(row)] + [row.value for row in model.dependencies]
    cells += [factor for group in model.ccf_groups for factor in group.factors]
    cells += [state.consequence for state in model.end_states] + [row.rate for row in model.transitions]
    return any(map(_is_drawn, rows)) or any(map(_has_deviate, set(cells)))


def uncertain_cell_test(model: ModelData) -> Callable[[Quantity], bool]:
    """Tells whether a cell rests on a distribution or an interval. It suits a half-built model too."""
    uncertain_parameters: set[str] = set()

    def is_uncertain_cell(cell: Quantity) -> bool:
        if not isinstance(cell, str):
            return False
        drawn_here = cell not in model.parameter and _has_deviate(cell) and _calls_deviate(cell)
        return drawn_here or not uncertain_parameters.isdisjoint(parameters_in(model, [cell]))

    for name in parameters_under(model, model.parameter):
        if _is_drawn(model.parameter[name]) or is_uncertain_cell(model.parameter[name].value):
            uncertain_parameters.add(name)
    return is_uncertain_cell


def _calls_deviate(text: str) -> bool:
    try:
        return any(isinstance(part, Call) and part.function in DEVIATES for part in expressions.parts(parse(text)))
    except QuantityError:
        return False
