"""The independent events of a model: plain ones, initiators, and those made for CCF groups and dependencies."""

from __future__ import annotations

from typing import Literal, NamedTuple

from ..model import ModelData, per_model
from ..rows import Dependency, Ref
from . import ccf

SWITCH = "switch"
"""The type that a house event is given while its state follows a drawn quantity. No file holds it."""


class BasicEvent(NamedTuple):
    name: str
    kind: Literal["event", "initiator", "ccf", "conditional", "switch"]
    owners: tuple[str, ...]  # the model's events that it fails
    row: int = -1  # in CCF groups or Dependencies; −1 for a dependent event's own Value


def condition_text(given: tuple[Ref, ...]) -> str:
    return ", ".join(f"not {ref.name}" if ref.negated else ref.name for ref in given)


def covers_every_case(table: list[Dependency]) -> bool:
    """Whether rows that exclude each other leave no state of the parents out."""
    most = max(len(row.given) for row in table)
    return sum(2 ** (most - len(set(row.given))) for row in table) == 2**most


@per_model
def basic_events(model: ModelData) -> list[BasicEvent]:
    """Switches come last, because they have no row in any result."""
    events = [
        BasicEvent(event.name, "initiator" if event.type == "frequency" else "event", (event.name,))
        for event in model.events
        if event.type not in ("house", SWITCH) and event.name not in model.group_of and event.name not in model.table_of
    ]
    for row, group in enumerate(model.ccf_groups):
        events += [BasicEvent(ccf.made_name(group, subset), "ccf", subset, row) for subset in ccf.subsets(group)]
    for row, case in enumerate(model.dependencies):
        events.append(BasicEvent(f"{case.event}|{condition_text(case.given)}", "conditional", (case.event,), row))
    for name, table in model.table_of.items():
        if not covers_every_case(table):
            events.append(BasicEvent(f"{name}|otherwise", "conditional", (name,)))
    return events + [BasicEvent(event.name, "switch", (event.name,)) for event in model.events if event.type == SWITCH]
