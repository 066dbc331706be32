"""The rows that a model is made of: one class for each sheet of the workbook."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

Quantity = float | str | None
"""A number; the text of an expression, or of a number with its unit; or an empty cell."""


class Ref(NamedTuple):
    """An input of a gate, block, sequence or condition."""

    name: str
    negated: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Uncertain:
    """A named value with the uncertainty columns. A house event's value is a bool."""

    name: str = ""
    value: Quantity = None
    distribution: str = ""
    error_factor: Quantity = None
    std_dev: Quantity = None
    alpha: Quantity = None
    min: Quantity = None
    mode: Quantity = None
    max: Quantity = None
    correlation_class: str = ""
    failures: Quantity = None
    exposure: Quantity = None
    demands: Quantity = None
    population: str = ""
    source: str = ""
    description: str = ""

    @property
    def rests_on_data(self) -> bool:
        """Its own operating data, or its population's."""
        return self.failures is not None or bool(self.population)


@dataclass(frozen=True, slots=True, kw_only=True)
class Parameter(Uncertain):
    pass


@dataclass(frozen=True, slots=True, kw_only=True)
class Event(Uncertain):
    type: str = "probability"
    time: Quantity = None
    repair_time: Quantity = None
    test_interval: Quantity = None
    first_test: Quantity = None
    test_coverage: Quantity = None
    test_duration: Quantity = None
    installed: int | None = None
    needed: int | None = None
    standby_factor: Quantity = None
    switch_failure: Quantity = None
    shape: Quantity = None
    mtbf: Quantity = None
    reliability: Quantity = None
    component: str = ""
    system: str = ""
    safety_related: bool | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Gate:
    name: str = ""
    type: str = ""
    k: int | None = None  # failures needed
    inputs: tuple[Ref, ...] = ()
    description: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Block:
    name: str = ""
    type: str = ""
    k: int | None = None  # members that must work
    members: tuple[Ref, ...] = ()
    description: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Link:
    network: str = ""
    start: str = ""
    end: str = ""
    member: str = ""  # empty: a wire that cannot fail
    one_way: bool | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class CcfGroup:
    name: str = ""
    model: str = ""
    members: tuple[str, ...] = ()
    factors: tuple[Quantity, ...] = ()
    description: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Dependency:
    event: str = ""
    given: tuple[Ref, ...] = ()
    value: Quantity = None


@dataclass(frozen=True, slots=True, kw_only=True)
class State:
    event: str = ""
    state: str = ""
    failed: bool | None = None
    description: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Transition:
    event: str = ""
    start: str = ""
    end: str = ""
    rate: Quantity = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Sequence:
    name: str = ""
    initiator: str = ""
    failed: tuple[Ref, ...] = ()
    succeeded: tuple[Ref, ...] = ()
    end_state: str = ""
    flag_set: str = ""
    description: str = ""

    @property
    def conditions(self) -> tuple[Ref, ...]:
        """Everything that must hold, with the successes negated."""
        return self.failed + tuple(Ref(ref.name, not ref.negated) for ref in self.succeeded)


@dataclass(frozen=True, slots=True, kw_only=True)
class FlagSet:
    name: str = ""
    held_true: tuple[str, ...] = ()
    held_false: tuple[str, ...] = ()
    description: str = ""

    @property
    def states(self) -> dict[str, bool]:
        return dict.fromkeys(self.held_false, False) | dict.fromkeys(self.held_true, True)


@dataclass(frozen=True, slots=True, kw_only=True)
class Measure:
    name: str = ""
    value: float | None = None
    raw: float | None = None
    fv: float | None = None
    rrw: float | None = None
    birnbaum: float | None = None
    description: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class EndState:
    name: str = ""
    consequence: Quantity = None
    includes: tuple[str, ...] = ()  # sequences and end states, besides the sequences that name it
    description: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Correlation:
    a: str = ""
    b: str = ""
    rank_correlation: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class ScenarioRow:
    scenario: str = ""
    target: str = ""
    value: Quantity = None
    factor: Quantity = None
    test_interval: Quantity = None
    description: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class OptionRow:
    choice: str = ""
    option: str = ""
    target: str = ""
    value: Quantity = None
    factor: Quantity = None
    copies: int | None = None
    test_interval: Quantity = None
    cost: float | None = None
    weight: float | None = None
    description: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    name: str = ""
    description: str = ""
    top: str = ""
    mission_time: float | str = 8760.0
    acceptable_risk: float | str | None = None
    risk_basis: str = "point"
    risk: float | str | None = None
    fv_threshold: float = 0.005
    raw_threshold: float = 2.0
    ccf_raw_threshold: float = 20.0
    decision_floor: float = 0.0
    criterion_frequency: float | str | None = None
    criterion_slope: float = -1.0
    node_budget: int | None = None
    project: str = ""
    document_number: str = ""
    revision: str = ""
    prepared_by: str = ""
    checked_by: str = ""
    approved_by: str = ""
