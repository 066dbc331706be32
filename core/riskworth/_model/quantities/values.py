"""From cells to numbers: point values, one set of samples, or a scenario."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from copy import copy
from functools import lru_cache
from itertools import count
from typing import Any

import numpy as np

from ..graphs import post_order
from ..model import ModelData, per_model
from ..rows import Event, Parameter, Quantity, Uncertain
from ..schema import EVENT_NEEDS
from . import ccf, distributions, expressions
from .basic_events import BasicEvent, basic_events
from .cell_trees import PARAMETER_CELLS, cells_of, parameters_in, tree_of
from .data_rows import data_of, data_row, stated_row, unequal_groups
from .distributions import Distribution, QuantityError, require
from .event_laws import point_chances
from .evidence import Evidence, posterior
from .families import family_of
from .laws import Number
from .populations import PopulationPrior, fitted_prior

Source = tuple[str, str, str]
"""One uncertain quantity: its sheet, its row's name, and a deviate's place or "" for its own distribution."""

Draw = Callable[[Source, Distribution], Number]
Change = Callable[[Number], Number]

TEST_INTERVAL = "test_interval"
"""In place of a sheet in the key of a change: it acts on that cell of the event."""

NO_VALUE = "it has no Value; enter a number or a parameter's name"
EVIDENCE_CELLS = ("failures", "exposure", "demands")


@per_model
def distinct_definitions(model: ModelData) -> tuple[list[BasicEvent], np.ndarray]:
    """One independent event of each definition, and which of those each independent event is defined like."""
    first: dict[Hashable, tuple[int, BasicEvent]] = {}
    places = []
    for basic in basic_events(model):
        key: Hashable = basic
        if basic.kind == "ccf" and basic.row not in unequal_groups(model):
            key = basic.row, len(basic.owners)
        elif basic.kind not in ("ccf", "conditional"):
            key = data_of(model.event[basic.name])
        places.append(first.setdefault(key, (len(first), basic))[0])
    return [basic for _, basic in first.values()], np.array(places, int)


@lru_cache(maxsize=4096)
def _updated(family: str, cells: tuple[Any, ...]) -> Distribution:
    """Cached, because a numerical update is asked for again with every block of samples."""
    cell = dict(zip(PARAMETER_CELLS, cells, strict=True))
    prior = distributions.from_columns(family, cell.get) if family else None
    return posterior(prior, Evidence(*map(cell.__getitem__, EVIDENCE_CELLS)))


class Values:
    """Evaluates a model's cells, each once.

    With `draw`, every distribution gives what that returns in place of its mean. `changes` maps (sheet, name) to what
    becomes of that row's Value. Callers silence NumPy's warnings and judge the numbers themselves.
    """

    def __init__(
        self, model: ModelData, draw: Draw | None = None, changes: Mapping[tuple[str, str], Change] | None = None
    ) -> None:
        self.model = model
        self.draw: Draw = draw or (lambda source, distribution: distribution.mean)
        self._without_draws = Values(model, changes=changes) if draw else None
        self._drawn = draw is not None
        self._changes = changes or {}
        self._parameters: dict[str, Number] = {}
        self._own: dict[str, Number] = {}
        self._chances: dict[Hashable, tuple[Number, Number]] = {}
        self._shares: dict[int, dict[int, Number]] = {}

    @property
    def undrawn(self) -> Values:
        """Not an attribute: a reference to itself would keep its arrays until the next garbage collection."""
        return self._without_draws or self

    def with_same_parameters(self) -> Values:
        """A copy that shares the parameters' values and forgets the events', which samples would fill memory with."""
        other = copy(self)
        other._own, other._chances, other._shares = {}, {}, {}
        return other

    def deviates(self, place: Source) -> Callable[[Distribution], Number]:
        """Draws the distributions that the expression in one cell names, in their order."""
        numbers = count(1)
        return lambda distribution: self.draw((place[0], place[1], f"{place[2]} {next(numbers)}"), distribution)

    def cell(self, content: Quantity, place: Source) -> Number:
        if not isinstance(content, str):
            return None if content is None else np.float64(content)
        try:
            return expressions.evaluate(tree_of(self.model, content), self.parameter, self.deviates(place))
        except QuantityError as error:
            raise QuantityError(place[2], str(error)) from None

    def _column(self, row: Uncertain, column: str) -> Number:
        return self.cell(getattr(row, column), (_sheet(row), row.name, column))

    def parameter(self, name: str) -> Number:
        known, rows = self._parameters, self.model.parameter
        if name in known:
            return known[name]
        if name not in rows:
            if name.lower() == expressions.MISSION_TIME:
                return np.float64(self.model.mission_hours)
            if name.lower() in expressions.CONSTANTS:
                return np.float64(expressions.CONSTANTS[name.lower()])
            raise QuantityError(
                "", f"'{name}' is not a number, a unit or a parameter; correct it or add it to Parameters"
            )

        def needs(user: str) -> list[str]:
            return [] if user in known else parameters_in(self.model, cells_of(rows[user]))

        for needed in post_order([name], needs):
            if needed not in known:
                known[needed] = self.value(rows[needed])
        return known[name]

    def evidence(self, row: Uncertain) -> Evidence | None:
        if row.failures is None and row.exposure is None and row.demands is None:
            return None
        if row.failures is None:
            raise QuantityError("failures", "Exposure or Demands is given without Failures; enter 0 if none failed")
        failures, exposure, demands = (self.undrawn._column(row, key) for key in EVIDENCE_CELLS)
        return Evidence(float(failures), _plain(exposure), _plain(demands))

    def prior(self, row: Uncertain) -> Distribution | None:
        if row.population:
            fitted = population_priors(self.model)[row.population]
            return None if fitted.is_pooled else fitted.distribution
        if not row.distribution:
            return None
        cells = {key: self._column(row, key) for key in PARAMETER_CELLS if getattr(row, key) is not None}
        return distributions.from_columns(family_of(self.model, row), cells.get)

    def distribution(self, row: Uncertain) -> Distribution | None:
        """The row's own distribution, after any operating data. Those update one prior, which draws do not move."""
        if row.population:
            (shared, is_pooled), seen = population_priors(self.model)[row.population], self.evidence(row)
            fault = "no row of its Population has operating data that fit a prior; give it data of its own"
            require(shared is not None or seen is not None, "population", fault)
            return posterior(shared, seen) if seen and not is_pooled else shared
        if row.failures is None and self.evidence(row) is None:
            return self.prior(row)
        family = family_of(self.model, row)
        cells = [self.undrawn._column(row, key) for key in PARAMETER_CELLS]
        if not any(map(np.ndim, cells)):
            return _updated(family, tuple(map(_plain, cells)))
        each = [_updated(family, tuple(map(_plain, drawn))) for drawn in np.broadcast(*cells)]
        return Distribution(
            "posterior",
            np.array([updated.mean for updated in each]),
            lambda u: np.array([updated.quantile(u) for updated in each]),
        )

    def value(self, row: Event | Parameter) -> Number:
        """What the row's Value cell stands for."""
        if isinstance(row, Event):
            source = data_row(self.model, row)
            if source.name not in self._own:
                self._own[source.name] = self.own_value(source)
            value = self._own[source.name]
        else:
            value = self.own_value(row)
        change = self._changes.get((_sheet(row), row.name))
        return change(value) if change else value

    def own_value(self, row: Uncertain) -> Number:
        """The row's value from its own cells, whatever a scenario or its CCF group says."""
        distribution = self.distribution(row)
        if distribution is not None:
            return self.draw((_sheet(row), row.name, ""), distribution)
        if row.value is None:
            raise QuantityError("value", NO_VALUE)
        return self._column(row, "value")

    def chances(self, event: Event) -> tuple[Number, Number]:
        """The event's probability and its complement; for an initiator, its frequency."""
        source = data_row(self.model, event)
        key = event.name if self.is_changed(event.name) else (source.name,) if self._drawn else data_of(source)
        if key not in self._chances:
            if source.type in EVENT_NEEDS:
                self._chances[key] = point_chances(self.model, source, self.law_cells(event))
            else:
                self._chances[key] = (value := self.value(event)), 1 - value
        return self._chances[key]

    def is_changed(self, event: str) -> bool:
        return ("events", event) in self._changes or (TEST_INTERVAL, event) in self._changes

    def law_cells(self, event: Event) -> dict[str, Number]:
        """The numbers that the law of a type that changes with time reads."""
        source = data_row(self.model, event)
        cells = {key: self._column(source, key) for key in EVENT_NEEDS[source.type] if getattr(source, key) is not None}
        if source.type == "markov":
            rows = enumerate(self.model.transitions_of.get(source.name, ()))
            return cells | {"rates": [self.cell(row.rate, rate_place(source.name, index)) for index, row in rows]}
        if change := self._changes.get((TEST_INTERVAL, event.name)):
            cells["test_interval"] = change(cells["test_interval"])
        return cells | {"value": self.value(event)}

    def factors(self, row: int) -> list[Number]:
        group = self.model.ccf_groups[row]
        return [
            self.cell(f, ("ccf_groups", group.name, f"factors {index + 1}")) for index, f in enumerate(group.factors)
        ]

    def shares(self, row: int) -> dict[int, Number]:
        if row not in self._shares:
            group = self.model.ccf_groups[row]
            factors = [np.clip(factor, 0.0, 1.0) for factor in self.factors(row)]
            self._shares[row] = ccf.shares(group.model, len(group.members), factors)
        return self._shares[row]

    def basic(self, basic: BasicEvent) -> tuple[Number, Number]:
        if basic.kind == "ccf":
            p = self._common_cause(basic)
        elif basic.row >= 0:
            p = self.cell(self.model.dependencies[basic.row].value, ("dependencies", basic.name, "value"))
            change = self._changes.get(("events", basic.owners[0]))
            p = change(p) if change else p
        else:
            return self.chances(self.model.event[basic.owners[0]])
        return p, 1 - p

    def _common_cause(self, basic: BasicEvent) -> Number:
        group, shares = self.model.ccf_groups[basic.row], self.shares(basic.row)
        is_changed = self._changes and any(map(self.is_changed, group.members))
        if not is_changed and basic.row not in unequal_groups(self.model):
            total = self.chances(self.model.event[basic.owners[0]])[0]
            return ccf.made_probability(shares[len(basic.owners)], total, alone=len(basic.owners) == 1)
        totals = [self.chances(self.model.event[member])[0] for member in ccf.deciding_members(group, basic.owners)]
        return ccf.among_unequal(shares, len(basic.owners), totals)

    def table(self, basic_events: Sequence[BasicEvent], samples: int = 1) -> tuple[np.ndarray, np.ndarray]:
        """p and 1 − p: a row for each independent event, a column for each sample."""
        p, q = np.empty((2, len(basic_events), samples))
        with np.errstate(all="ignore"):
            for row, basic in enumerate(basic_events):
                p[row], q[row] = self.basic(basic)
        return p, q


@per_model
def population_priors(model: ModelData) -> dict[str, PopulationPrior]:
    """Data that cannot be read, or are of another kind than the first, are left for validation to name."""
    priors, unfitted = {}, tuple(row for row in model.parameters if not row.population)
    plain = Values(ModelData(model.settings, parameters=unfitted))
    for name, rows in model.population.items():
        data = []
        for row in rows:
            with suppress(QuantityError):
                data.append(plain.evidence(stated_row(model, row) if isinstance(row, Event) else row))
        seen = list(filter(None, data))
        priors[name] = fitted_prior(tuple(each for each in seen if (each.demands is None) == (seen[0].demands is None)))
    return priors


def rate_place(event: str, index: int) -> Source:
    """Of a Markov event's transition."""
    return "transitions", event, f"rate {index + 1}"


def _sheet(row: Uncertain) -> str:
    return "events" if isinstance(row, Event) else "parameters"


def _plain(value: Number) -> float | None:
    return None if value is None else float(value)
