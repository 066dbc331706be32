"""The model: immutable rows, and the look-ups that follow from them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, wraps
from typing import Any, TypeVar

from . import rows
from .graphs import post_order
from .problems import Origin, Problem
from .quantities.units import in_base_units
from .schema import ALL_SHEETS

Row = TypeVar("Row")


def _grouped(items: Iterable[Row], key: str) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    for item in items:
        if name := getattr(item, key):
            groups.setdefault(name, []).append(item)
    return groups


def per_model(function: Callable[[ModelData], Row]) -> Callable[[ModelData], Row]:
    """Keeps the function's answer with the model, which never changes. Callers must not change it either."""
    key = f"_{function.__name__}"

    @wraps(function)
    def kept(model: ModelData) -> Row:
        if key not in model.__dict__:
            model.__dict__[key] = function(model)
        return model.__dict__[key]

    return kept


@dataclass(frozen=True)
class ModelData:
    """The content of a model. Every edit makes a new one."""

    settings: rows.Settings = field(default_factory=rows.Settings)
    events: tuple[rows.Event, ...] = ()
    parameters: tuple[rows.Parameter, ...] = ()
    gates: tuple[rows.Gate, ...] = ()
    blocks: tuple[rows.Block, ...] = ()
    links: tuple[rows.Link, ...] = ()
    ccf_groups: tuple[rows.CcfGroup, ...] = ()
    dependencies: tuple[rows.Dependency, ...] = ()
    sequences: tuple[rows.Sequence, ...] = ()
    measures: tuple[rows.Measure, ...] = ()
    end_states: tuple[rows.EndState, ...] = ()
    correlations: tuple[rows.Correlation, ...] = ()
    scenarios: tuple[rows.ScenarioRow, ...] = ()
    states: tuple[rows.State, ...] = ()
    transitions: tuple[rows.Transition, ...] = ()
    flag_sets: tuple[rows.FlagSet, ...] = ()
    options: tuple[rows.OptionRow, ...] = ()
    origin: Origin = field(default_factory=Origin, compare=False, repr=False)
    set_aside: Mapping[tuple[str, str], Mapping[tuple[str, str], Any]] = field(
        default_factory=dict, compare=False, repr=False
    )
    """Cells that edits took out of use, by their row's sheet and name. No analysis reads them, and no file has them."""

    def sheet(self, key: str) -> tuple[Any, ...]:
        return (self.settings,) if key == "settings" else getattr(self, key)

    @cached_property
    def event(self) -> dict[str, rows.Event]:
        """Events by name. A dependent event needs no row of its own."""
        listed = {event.name: event for event in self.events}
        return listed | {name: rows.Event(name=name) for name in self.table_of if name not in listed}

    @cached_property
    def parameter(self) -> dict[str, rows.Parameter]:
        return {parameter.name: parameter for parameter in self.parameters}

    @cached_property
    def gate(self) -> dict[str, rows.Gate]:
        return {gate.name: gate for gate in self.gates}

    @cached_property
    def block(self) -> dict[str, rows.Block]:
        return {block.name: block for block in self.blocks}

    @cached_property
    def sequence(self) -> dict[str, rows.Sequence]:
        return {sequence.name: sequence for sequence in self.sequences}

    @cached_property
    def flag_set(self) -> dict[str, rows.FlagSet]:
        return {flags.name: flags for flags in self.flag_sets}

    @cached_property
    def links_of(self) -> dict[str, list[rows.Link]]:
        return _grouped(self.links, "network")

    @cached_property
    def table_of(self) -> dict[str, list[rows.Dependency]]:
        return _grouped(self.dependencies, "event")

    @cached_property
    def states_of(self) -> dict[str, list[rows.State]]:
        return _grouped(self.states, "event")

    @cached_property
    def transitions_of(self) -> dict[str, list[rows.Transition]]:
        return _grouped(self.transitions, "event")

    @cached_property
    def sequences_to(self) -> dict[str, list[rows.Sequence]]:
        """Each end state's sequences: those that name it, and those that it includes."""
        naming = _grouped(self.sequences, "end_state")
        includes = {state.name: state.includes for state in self.end_states if state.includes}
        gathered = dict(naming)
        for name in includes:
            parts = post_order([name], lambda state: includes.get(state, ()))
            named = {part for part in parts if part not in naming and (part not in includes or part in includes[part])}
            states = set(parts)
            if members := [each for each in self.sequences if each.name in named or each.end_state in states]:
                gathered[name] = members
        return gathered

    @cached_property
    def mission_hours(self) -> float:
        return in_base_units(self.settings.mission_time)

    @cached_property
    def scenario(self) -> dict[str, list[rows.ScenarioRow]]:
        return _grouped(self.scenarios, "scenario")

    @cached_property
    def choice(self) -> dict[str, dict[str, list[rows.OptionRow]]]:
        """Each choice's options, each with its rows."""
        return {name: _grouped(listed, "option") for name, listed in _grouped(self.options, "choice").items()}

    @cached_property
    def population(self) -> dict[str, list[rows.Uncertain]]:
        return _grouped((*self.events, *self.parameters), "population")

    @cached_property
    def component(self) -> dict[str, list[rows.Event]]:
        return _grouped(self.events, "component")

    @cached_property
    def system(self) -> dict[str, list[rows.Event]]:
        return _grouped(self.events, "system")

    @cached_property
    def group_of(self) -> dict[str, rows.CcfGroup]:
        return {member: group for group in self.ccf_groups for member in group.members}

    @cached_property
    def inputs(self) -> dict[str, tuple[rows.Ref, ...]]:
        """What each gate, block and dependent event is made of."""
        inputs = {name: tuple(r for row in table for r in row.given) for name, table in self.table_of.items()}
        inputs.update((gate.name, gate.inputs) for gate in self.gates)
        for block in self.blocks:
            links = self.links_of.get(block.name, ())
            wired = tuple(rows.Ref(link.member) for link in links if link.member)
            inputs[block.name] = wired if block.type == "network" else block.members
        return inputs

    def children(self, name: str) -> list[str]:
        return [ref.name for ref in self.inputs.get(name, ())]

    def is_node(self, name: str) -> bool:
        """Whether the name can be an input."""
        return name in self.event or name in self.gate or name in self.block

    def problem(self, sheet: str, index: int, column: str, message: str, severity: str = "error") -> Problem:
        """A problem at a cell, placed in the file that the cell came from where that is known."""
        about = ALL_SHEETS[sheet]
        title = about.column[column].title if column else ""
        if sheet == "settings":
            name, source = title, self.origin.settings.get(column)
            plain = f"{about.title}, {title}"
        else:
            name = about.label(self.sheet(sheet)[index])
            places = self.origin.places.get(sheet, [])
            source = places[index] if index < len(places) else None
            plain = f"{about.title}, row {index + 1}" + (f", {title}" if title else "")
        place = source.describe(column) if source else ", ".join(filter(None, (self.origin.file, plain)))
        return Problem(message, severity, name, place, (sheet, index, column))
