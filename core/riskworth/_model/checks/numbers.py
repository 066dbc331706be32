"""Validation of values, distributions, CCF factors and correlations."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..model import ModelData
from ..problems import Problem, listing
from ..quantities import ccf
from ..quantities.cell_trees import PARAMETER_CELLS, cells_of, parameters_in, parameters_under, unit_of
from ..quantities.correlations import correlation_problems
from ..quantities.data_rows import STANDS_IN, data_of, has_data, member_sources, stated_row, unequal_groups
from ..quantities.distributions import QuantityError, require
from ..quantities.uncertain_sources import is_uncertain
from ..quantities.units import in_base_units
from ..quantities.values import population_priors
from ..rows import Event, Parameter, Uncertain
from ..schema import (
    DISTRIBUTION_NEEDS,
    DISTRIBUTIONS,
    EVENT_NEEDS,
    EVENT_TYPES,
    RISK_BASES,
    SETTINGS,
    SHEETS,
)
from .alike_events import alike_events, plainly_sound
from .chains import chain_problems
from .changes import check_options, check_scenarios
from .event_laws import implausible, law_doubts, require_in_range
from .row_check import RowCheck, finite, require_probability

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


class NumberCheck(RowCheck):
    def problems(self) -> list[Problem]:
        with np.errstate(all="ignore"):
            self.settings()
            self.parameters()
            self.events()
            for part in (self.groups, self.dependencies, self.end_states, self.populations, self.measures):
                part()
            check_scenarios(self)
            check_options(self)
            self.reported += chain_problems(self.values, self.usable)
        return self.reported + list(correlation_problems(self.model))

    def events(self) -> None:
        model, sound = self.model, set()
        alike = {index: group for group in alike_events(model) for index in group}
        leaders: set[int] = set()  # of the groups that have been screened
        screened: set[int] = set()
        for index, event in enumerate(model.events):
            if index in screened:
                continue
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
                    if alike[index][0] not in leaders:
                        leaders.add(alike[index][0])
                        screened.update(plainly_sound(self.values, alike[index], self.has_unit(event)))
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
            return finite(row.value, "value")
        both = "its Population gives its prior, so it takes no Distribution; clear one"
        require(not (row.population and row.distribution), "population", both)
        prior = self.values.prior(row)
        seen = self.values.evidence(row)
        given = self.values.cell(row.value, (sheet, row.name, "value"))
        if row.population and given is not None:
            self.warn(sheet, index, "value", f"'{row.name}' has a Population, whose data replace its Value")
        elif prior and given is not None and not math.isclose(given, prior.mean, rel_tol=5e-3):
            message = f"'{row.name}' has the Value {given:g}, but its Min and Max give {prior.mean:g}, which is used"
            self.warn(sheet, index, "value", message)
        if seen and not prior and not row.population and given is not None:
            message = f"'{row.name}' has operating data and no Distribution, so Jeffreys' prior replaces its Value"
            self.warn(sheet, index, "value", message)
        if seen and (frozen := self.uncertain_parameters(row)):
            message = (
                f"'{row.name}' has operating data, so it takes the uncertain {listing(frozen)} at the mean and shares "
                "no draw with other rows; to share an updated value, put the data on the parameter"
            )
            self.warn(sheet, index, "failures", message)
        if row.correlation_class and not prior and not row.rests_on_data:
            message = f"'{row.name}' has a Correlation class but no Distribution of its own, so the class has no effect"
            self.warn(sheet, index, "correlation_class", message)
        value = self.values.parameter(row.name) if sheet == "parameters" else self.values.own_value(row)
        return finite(value, "value")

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
                amount = finite(self.values.cell(getattr(event, key), place), key)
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

    def has_unit(self, event: Event) -> bool:
        return bool(unit_of(self.model, event.value) or unit_of(self.model, event.mtbf))

    def plausibility(self, index: int, event: Event) -> None:
        if event.type in EVENT_NEEDS and event.distribution in ("", *DISTRIBUTIONS):
            value, p = float(self.values.value(event)), float(self.values.chances(event)[0])
            if doubt := implausible(event, value, p, self.has_unit(event)):
                self.warn("events", index, "mtbf" if event.value is None else "value", f"'{event.name}' {doubt}")

    def event(self, index: int, event: Event) -> None:
        if event.type == "house":
            require(not event.distribution and not _has_evidence(event), "distribution", "a house event is certain")
            state = self.values.cell(event.value, ("events", event.name, "value"))
            require(state in (0, 1), "value", "a house event's Value is true or false; enter one, or change the Type")
            return
        require(not isinstance(event.value, bool), "value", "true or false needs the Type house; or enter a number")
        value = self.uncertain("events", index, event)
        if value is None:
            return
        if event.type == "probability":
            require_probability(value, "value", ", or choose the Type rate or frequency")
            require(event.exposure is None, "exposure", "Exposure updates a rate; use Demands, or change the Type")
        else:
            require(value >= 0, "value", f"the Value {value:g} is negative; correct it")
            require(event.demands is None, "demands", "Demands updates a probability; use Exposure, or change the Type")
        if "min" in DISTRIBUTION_NEEDS.get(event.distribution, ()):
            for key in ("min", "max"):
                end = self.values.cell(getattr(event, key), ("events", event.name, key))
                require(end >= 0, key, f"{key.title()} is negative; correct it")
                require(end <= 1 or event.type != "probability", key, f"{key.title()} is above 1; correct it")
        if event.type == "weibull":
            require(value > 0, "value", "the Weibull scale must be above 0")
            require(not event.rests_on_data, "failures", "operating data cannot update a Weibull scale; clear them")
        for key, message in law_doubts(self.values, event):
            self.warn("events", index, key, f"'{event.name}' {message}")

    def groups(self) -> None:
        model = self.model
        for index, group in enumerate(model.ccf_groups):
            if len(group.factors) != ccf.factors_needed(group) or None in group.factors:
                continue
            if self.usable(list(group.factors)):
                with self.row("ccf_groups", index):
                    factors = [finite(factor, "factors") for factor in self.values.factors(index)]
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
                    require_probability(self.values.cell(row.value, ("dependencies", row.event, "value")), "value")

    def end_states(self) -> None:
        for index, state in enumerate(self.model.end_states):
            if state.consequence is not None and self.usable([state.consequence]):
                with self.row("end_states", index):
                    amount = self.values.cell(state.consequence, ("end_states", state.name, "consequence"))
                    require(finite(amount, "consequence") >= 0, "consequence", "a Consequence must not be negative")

    def populations(self) -> None:
        model, first = self.model, dict[str, tuple[str, str]]()
        for sheet in ("events", "parameters") if model.population else ():
            for index, row in ((index, row) for index, row in enumerate(model.sheet(sheet)) if row.population):
                kind = getattr(row, "type", "rate" if row.demands is None else "probability")
                kind = kind if kind in ("probability", "frequency") else "rate"
                if sheet == "parameters" and row.failures is None:
                    continue
                name, wanted = first.setdefault(row.population, (row.name, kind))
                with self.row(sheet, index):
                    mixed = f"it is a {kind}, but '{name}' of its Population is a {wanted}; give it another Population"
                    is_rate_parameter = sheet == "parameters" and {kind, wanted} == {"rate", "frequency"}
                    require(kind == wanted or is_rate_parameter, "population", mixed)
                fitted = population_priors(model)[row.population]
                if name == row.name and fitted.distribution is None and row.failures is not None:
                    message = f"the data of the Population '{row.population}' differ too much to fit a prior"
                    self.warn(sheet, index, "population", f"{message}, so each row takes Jeffreys' and its own data")
                elif name == row.name and fitted.is_pooled:
                    message = (
                        f"the data of the Population '{row.population}' are too alike or too few to fit a prior, so "
                        "they are pooled under Jeffreys' prior, and all its rows share one value"
                    )
                    self.warn(sheet, index, "population", message)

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
                require_probability(row.value, "value", ", or leave out initiators")
                given = (row.raw, row.fv, row.rrw, row.birnbaum)
                require(any(v is not None for v in given), "raw", "enter its RAW, FV, RRW or Birnbaum")
                require(row.raw is None or 0 <= row.raw < math.inf, "raw", "RAW must be a number of 0 or more")
                require(row.fv is None or -math.inf < row.fv <= 1, "fv", "FV cannot be above 1; enter it as a fraction")
                require(row.rrw is None or row.rrw > 0, "rrw", "RRW must be above 0")
                finite(row.birnbaum or 0.0, "birnbaum")


def _has_evidence(row: Uncertain) -> bool:
    return row.rests_on_data or not (row.failures is None and row.exposure is None and row.demands is None)
