"""Validation of values, distributions, CCF factors, correlations and scenarios."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from ..model import ModelData
from ..problems import Problem, listing
from ..quantities import ccf
from ..quantities.cell_trees import PARAMETER_CELLS, cells_of, parameters_in, parameters_under, unit_of
from ..quantities.correlations import correlation_problems
from ..quantities.data_rows import STANDS_IN, data_of, has_data, member_sources, stated_row, unequal_groups
from ..quantities.distributions import QuantityError, require
from ..quantities.laws import Number
from ..quantities.scenarios import targets, tested_targets
from ..quantities.uncertain_sources import is_uncertain
from ..quantities.units import in_base_units
from ..quantities.values import Values
from ..rows import Event, Parameter, Quantity, Uncertain
from ..schema import (
    ALL_SHEETS,
    DISTRIBUTION_NEEDS,
    DISTRIBUTIONS,
    EVENT_NEEDS,
    EVENT_TYPES,
    RISK_BASES,
    SETTINGS,
    SHEETS,
)
from .chains import chain_problems
from .event_laws import law_doubts, require_in_range
from .units import implausible

NODE_BUDGETS = 10, 500_000_000
_SPREAD = ("error_factor", "std_dev", "alpha", "min", "mode", "max")
_SETTING_RANGES = {
    "mission_time": (0, math.inf),
    "acceptable_risk": (0, math.inf),
    "risk": (0, math.inf),
    "fv_threshold": (0, 1),
    "raw_threshold": (1, math.inf),
    "ccf_raw_threshold": (1, math.inf),
    "decision_floor": (0, 1),
    "criterion_frequency": (1e-300, math.inf),
    "criterion_slope": (-10, 0),
    "node_budget": NODE_BUDGETS,
}


def _finite(value: Number, column: str) -> float:
    require(math.isfinite(value), column, "the value is infinite or undefined; check for a division by 0")
    return float(value)


def _probability(value: Number, column: str, cure: str = "") -> None:
    fault = f"the probability {_finite(value, column):g} is outside 0 to 1; correct it{cure}"
    require(0 <= value <= 1, column, fault)


class NumberCheck:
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

    def problems(self) -> list[Problem]:
        with np.errstate(all="ignore"):
            self.settings()
            self.parameters()
            self.events()
            for part in (self.groups, self.dependencies, self.end_states, self.scenarios, self.measures):
                part()
            self.reported += chain_problems(self.values, self.usable)
        return self.reported + list(correlation_problems(self.model))

    def events(self) -> None:
        model, sound = self.model, set()
        for index, event in enumerate(model.events):
            data, before = (data_of(event), event.first_test, type(event.value)), len(self.reported)
            if data in sound or event.type not in EVENT_TYPES or not self.usable(cells_of(event)):
                continue
            if event.type == "markov":
                with self.row("events", index):
                    self.markov(index, event)
            elif has_data(event) or (
                event.name not in model.table_of and member_sources(model).get(event.name, event) is event
            ):
                with self.row("events", index):
                    self.stand_ins(index, event)
                    self.event(index, stated_row(model, event))
                    self.plausibility(index, event)
                if len(self.reported) == before:
                    sound.add(data)
            elif event.first_test is not None:
                with self.row("events", index):
                    require_in_range(self.values, event, "first_test")

    def markov(self, index: int, event: Event) -> None:
        own_data = "value" if event.value is not None else "distribution" if event.distribution else "failures"
        cure = "a Markov event has no Value of its own; clear it, and put rates and their parameters in Transitions"
        require(not has_data(replace(event, type="rate")), own_data, cure)
        for key, message in law_doubts(self.values, event):
            self.warn("events", index, key, f"'{event.name}' {message}")

    def settings(self) -> None:
        if (basis := self.model.settings.risk_basis) not in RISK_BASES:
            message = f"the Risk basis '{basis}' is unknown; use {' or '.join(RISK_BASES)}"
            self.reported.append(self.model.problem("settings", 0, "risk_basis", message))
        for key, (low, high) in _SETTING_RANGES.items():
            content = getattr(self.model.settings, key)
            value = None if content is None else in_base_units(content)
            if value is not None and not (low <= value <= high and math.isfinite(value)):
                allowed = f"of {low:g} or more" if high == math.inf else f"from {low:g} to {high:,}"
                message = (
                    f"{SETTINGS.column[key].title} is "
                    f"{content if isinstance(content, str) else f'{value:g}'}; enter a number {allowed}"
                )
                self.reported.append(self.model.problem("settings", 0, key, message))

    def parameters(self) -> None:
        model = self.model
        index_of = {parameter.name: index for index, parameter in enumerate(model.parameters)}
        cycles: list[list[str]] = []
        order = parameters_under(model, model.parameter, cycles)
        for cycle in cycles:
            self.broken.update(cycle)
            message = f"the parameters go round in a cycle: {' → '.join(cycle[:30])}; give one of them a number"
            self.reported.append(model.problem("parameters", index_of[cycle[0]], "value", message))
        for name in order:
            parameter, sound = model.parameter[name], False
            if name not in self.broken and self.usable(cells_of(parameter)):
                with self.row("parameters", index_of[name]):
                    sound = self.uncertain("parameters", index_of[name], parameter) is not None
            if not sound:
                self.broken.add(name)

    def uncertain(self, sheet: str, index: int, row: Event | Parameter) -> float | None:
        """The row's point value, or None where its distribution is unknown."""
        if row.distribution and row.distribution not in DISTRIBUTIONS:
            return None
        for key in _SPREAD:
            if getattr(row, key) is not None and key not in DISTRIBUTION_NEEDS.get(row.distribution, ()):
                title = SHEETS[sheet].column[key].title
                why = f"a {row.distribution} distribution" if row.distribution else "a row with no Distribution"
                self.warn(sheet, index, key, f"'{row.name}' has a value in {title}, which {why} does not use")
        if not isinstance(row.value, str) and not row.distribution and not _has_evidence(row) and row.value is not None:
            return _finite(row.value, "value")
        prior = self.values.prior(row)
        seen = self.values.evidence(row)
        given = self.values.cell(row.value, (sheet, row.name, "value"))
        if prior and given is not None and not math.isclose(given, prior.mean, rel_tol=5e-3):
            message = f"'{row.name}' has the Value {given:g}, but its Min and Max give {prior.mean:g}, which is used"
            self.warn(sheet, index, "value", message)
        if seen and not prior and given is not None:
            message = f"'{row.name}' has operating data and no Distribution, so Jeffreys' prior replaces its Value"
            self.warn(sheet, index, "value", message)
        if seen and (frozen := self.uncertain_parameters(row)):
            message = (
                f"'{row.name}' has operating data, so it takes the uncertain {listing(frozen)} at the mean and shares "
                "no draw with other rows; to share an updated value, put the data on the parameter"
            )
            self.warn(sheet, index, "failures", message)
        if row.correlation_class and not prior and not seen:
            message = f"'{row.name}' has a Correlation class but no Distribution of its own, so the class has no effect"
            self.warn(sheet, index, "correlation_class", message)
        value = self.values.parameter(row.name) if sheet == "parameters" else self.values.own_value(row)
        return _finite(value, "value")

    def uncertain_parameters(self, row: Uncertain) -> list[str]:
        """Those that the row's Value, distribution and data rest on."""
        model = self.model
        used = parameters_in(model, [getattr(row, key) for key in PARAMETER_CELLS])
        below = parameters_under(model, used)
        return [name for name in below if is_uncertain(ModelData(parameters=(model.parameter[name],)))]

    def stand_ins(self, index: int, event: Event) -> None:
        """An MTBF or a Reliability. Beside a Value, which wins, its faults are only warnings."""
        for key in (key for key in STANDS_IN if getattr(event, key) is not None):
            title, place = SHEETS["events"].column[key].title, ("events", event.name, key)
            try:
                types = " or ".join(STANDS_IN[key][:3])
                require(event.type in STANDS_IN[key], key, f"its {title} needs the Type {types}; change one")
                amount = _finite(self.values.cell(getattr(event, key), place), key)
                require(amount > 0 or key != "mtbf", key, "MTBF must be above 0")
                require(0 <= amount <= 1 or key == "mtbf", key, "Reliability lies from 0 to 1; write 99.5% or 0.995")
            except QuantityError as error:
                if stated_row(self.model, replace(event, **{key: None})).value is None:  # type: ignore[arg-type]
                    raise
                self.warn("events", index, key, f"'{event.name}' does not use its {title}: {error}")
                continue
            if event.value is not None:
                alone = stated_row(self.model, replace(event, value=None))
                used, other = (
                    self.values.cell(row.value, (*place[:2], "value")) for row in (stated_row(self.model, event), alone)
                )
                if not math.isclose(used, other, rel_tol=0.02):
                    message = f"'{event.name}' has the Value {used:g}, which is used, but its {title} gives {other:.3g}"
                    self.warn("events", index, key, f"{message}; clear the one that is wrong")

    def plausibility(self, index: int, event: Event) -> None:
        if event.type in EVENT_NEEDS and event.distribution in ("", *DISTRIBUTIONS):
            has_unit = bool(unit_of(self.model, event.value) or unit_of(self.model, event.mtbf))
            value, p = float(self.values.value(event)), float(self.values.chances(event)[0])
            if doubt := implausible(event, value, p, has_unit):
                self.warn("events", index, "mtbf" if event.value is None else "value", f"'{event.name}' {doubt}")

    def event(self, index: int, event: Event) -> None:
        if event.type == "house":
            require(not event.distribution and not _has_evidence(event), "distribution", "a house event is certain")
            state = self.values.cell(event.value, ("events", event.name, "value"))
            require(state in (0, 1), "value", "a house event's Value is true or false; enter one")
            return
        require(not isinstance(event.value, bool), "value", "true or false needs the Type house; or enter a number")
        value = self.uncertain("events", index, event)
        if value is None:
            return
        if event.type == "probability":
            _probability(value, "value", ", or choose the Type rate or frequency")
            require(event.exposure is None, "exposure", "Exposure updates a rate; use Demands, or change the Type")
        else:
            require(value >= 0, "value", f"the Value {value:g} is negative; correct it")
            require(event.demands is None, "demands", "Demands updates a probability; use Exposure, or change the Type")
        if event.distribution in ("uniform", "loguniform", "triangular", "interval"):
            for key in ("min", "max"):
                end = self.values.cell(getattr(event, key), ("events", event.name, key))
                require(end >= 0, key, f"{key.title()} is negative; correct it")
                require(end <= 1 or event.type != "probability", key, f"{key.title()} is above 1; correct it")
        if event.type == "weibull":
            require(value > 0, "value", "the Weibull scale must be above 0")
            require(event.failures is None, "failures", "operating data cannot update a Weibull scale; clear them")
        for key, message in law_doubts(self.values, event):
            self.warn("events", index, key, f"'{event.name}' {message}")

    def groups(self) -> None:
        model = self.model
        for index, group in enumerate(model.ccf_groups):
            if len(group.factors) != ccf.factors_needed(group) or None in group.factors:
                continue
            if self.usable(list(group.factors)):
                with self.row("ccf_groups", index):
                    factors = [_finite(factor, "factors") for factor in self.values.factors(index)]
                    require(all(0 <= f <= 1 for f in factors), "factors", "every factor lies from 0 to 1; correct them")
                    if group.model not in ("beta", "mgl"):
                        fault = (
                            f"the {group.model.partition('-')[0]}s sum to {sum(factors):g}; correct "
                            "them so that they sum to 1"
                        )
                        require(abs(sum(factors) - 1) <= 1e-3 + 1e-12, "factors", fault)
            if index in unequal_groups(model):
                message = (
                    f"the members of the CCF group '{group.name}' have different data. What they share follows the "
                    "least likely of them, and each keeps its own probability"
                )
                sources = member_sources(model)
                if blank := [name for name in group.members if name in sources and not has_data(model.event[name])]:
                    message += f". With none, {listing(blank)} takes the data of '{sources[blank[0]].name}'"
                self.warn("ccf_groups", index, "members", message)

    def dependencies(self) -> None:
        for index, row in enumerate(self.model.dependencies):
            if self.usable([row.value]):
                with self.row("dependencies", index):
                    require(row.value is not None, "value", "this row has no Value; enter the probability")
                    _probability(self.values.cell(row.value, ("dependencies", row.event, "value")), "value")

    def end_states(self) -> None:
        for index, state in enumerate(self.model.end_states):
            if state.consequence is not None and self.usable([state.consequence]):
                with self.row("end_states", index):
                    amount = self.values.cell(state.consequence, ("end_states", state.name, "consequence"))
                    require(_finite(amount, "consequence") >= 0, "consequence", "a Consequence must not be negative")

    def scenarios(self) -> None:
        model = self.model
        for index, row in enumerate(model.scenarios):
            with self.row("scenarios", index):
                require(bool(row.scenario), "scenario", "this row has no Scenario; name one")
                changed = targets(model, row.target)
                unknown = f"the Target '{row.target}' is no event, parameter, component or system; correct it"
                require(bool(changed) or row.target == "*", "target", unknown)
                require(row.value is None or row.factor is None, "value", "enter either a Value or a Factor")
                column = "factor" if row.value is None else "value"
                if row.test_interval is None:
                    require(getattr(row, column) is not None, "value", "enter a Value, a Factor or a Test interval")
                elif self.usable([row.test_interval]):
                    hours = self.values.cell(row.test_interval, ("scenarios", "", "test_interval"))
                    require(_finite(hours, "test_interval") > 0, "test_interval", "the Test interval must be above 0")
                    untested = f"'{row.target}' has no tested event; correct the Target, or clear the Test interval"
                    require(bool(tested_targets(model, row.target)), "test_interval", untested)
                if getattr(row, column) is not None and self.usable([getattr(row, column)]):
                    is_chain = row.target in model.event and model.event[row.target].type == "markov"
                    cure = "give its rates a parameter, and make that the Target"
                    require(not is_chain, "target", f"the Markov event '{row.target}' has no Value; {cure}")
                    amount = _finite(self.values.cell(getattr(row, column), ("scenarios", "", column)), column)
                    negative = amount < 0 and (column == "factor" or row.target not in model.parameter)
                    require(not negative, column, f"the {column.title()} must not be negative")
                    kinds = {model.event[name].type for sheet, name in changed if sheet == "events"}
                    if "house" in kinds:
                        require(column == "value" and amount in (0, 1), column, "set a house event to true or false")
                    elif "probability" in kinds and column == "value":
                        _probability(amount, column)
                kinds_of_target = ("event", "parameter", "component", "system")
                meanings = [kind for kind in kinds_of_target if row.target in getattr(model, kind)]
                if len(meanings) > 1:
                    message = f"'{row.target}' could be the {' or the '.join(meanings)}; the {meanings[0]} is changed"
                    self.warn("scenarios", index, "target", message)

    def measures(self) -> None:
        model = self.model
        if not model.measures:
            return
        if model.gates or model.blocks or model.sequences:
            self.warn("measures", 0, "name", "the model has logic of its own, so the Measures sheet is not used")
            return
        if not model.settings.risk:
            message = "the Measures sheet needs the setting Risk, above 0; enter the risk that the other program found"
            self.reported.append(model.problem("settings", 0, "risk", message))
        for index, row in enumerate(model.measures):
            with self.row("measures", index):
                require(row.value is not None, "value", "it has no Value; enter the event's probability")
                _probability(row.value, "value", ", or leave out initiators")
                given = (row.raw, row.fv, row.rrw, row.birnbaum)
                require(any(v is not None for v in given), "raw", "enter its RAW, FV, RRW or Birnbaum")
                require(row.raw is None or 0 <= row.raw < math.inf, "raw", "RAW must be a number of 0 or more")
                require(row.fv is None or -math.inf < row.fv <= 1, "fv", "FV cannot be above 1; enter it as a fraction")
                require(row.rrw is None or row.rrw > 0, "rrw", "RRW must be above 0")
                _finite(row.birnbaum or 0.0, "birnbaum")


def _has_evidence(row: Uncertain) -> bool:
    return not (row.failures is None and row.exposure is None and row.demands is None)
