"""The row that quantifies each event: with a Value in place of an MTBF or a Reliability, and a CCF group's data."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from operator import attrgetter

from ..model import ModelData, per_model
from ..rows import Event, Quantity, Uncertain
from ..schema import LAW_COLUMNS, UNCERTAINTY
from .cell_trees import amount_in, tree_of
from .distributions import QuantityError
from .expressions import Call, write
from .frequencies import as_frequency

DATA_COLUMNS = (
    "type", "value", *(key for key in LAW_COLUMNS if key != "first_test"), "mtbf", "reliability",
    *(column.key for column in UNCERTAINTY),
)  # fmt: skip
"""Like units that are tested in turn have the same data, so the First test is not among them."""

_data_cells = attrgetter(*DATA_COLUMNS)

RATE_TYPES = ("rate", "repairable", "tested", "standby", "frequency")
STANDS_IN = {"mtbf": RATE_TYPES, "reliability": ("probability",)}
"""The columns that can stand in for Value, and for which types."""


def data_of(event: Event) -> tuple[object, ...]:
    """An event without what only describes it. Most events of a large model share theirs with others. A Markov event's
    are on other sheets, under its name."""
    return (*_data_cells(event), event.name) if event.type == "markov" else _data_cells(event)


def has_data(row: Uncertain) -> bool:
    if row.value is not None or row.distribution or row.rests_on_data:
        return True
    return isinstance(row, Event) and (row.mtbf is not None or row.reliability is not None or row.type == "markov")


def value_by(model: ModelData, event: Event, key: str) -> Quantity:
    """The Value that the row's MTBF or Reliability stands for, if it has one that suits its type."""
    content = getattr(event, key)
    if content is None or event.type not in STANDS_IN[key]:
        return None
    tree = tree_of(model, content) if isinstance(content, str) else float(content)
    if not isinstance(tree, float):
        return write(Call("div" if key == "mtbf" else "sub", (1.0, tree)))
    if key == "reliability":
        return float(1 - Decimal(repr(tree)))
    return 1 / tree if tree else None


def stated_row(model: ModelData, event: Event) -> Event:
    """From the row's own cells. What cannot be read is left for validation to name."""
    if event.type != "frequency" and (event.value is not None or (event.mtbf is None and event.reliability is None)):
        return event
    with suppress(QuantityError):
        event = as_frequency(model, event) if event.type == "frequency" else event
        for key in STANDS_IN:
            event = replace(event, value=value_by(model, event, key)) if event.value is None else event
    return event


def _meaning(model: ModelData, event: Event) -> tuple[object, ...]:
    """Equal for equal data, in whichever units."""
    cells = _data_cells(replace(stated_row(model, event), mtbf=None, reliability=None))
    in_hours = (amount.times() if (amount := amount_in(model, cell)) else cell for cell in cells)
    return (*in_hours, event.name if event.type == "markov" else "")


@per_model
def member_sources(model: ModelData) -> dict[str, Event]:
    """For each CCF member, the first of its group with the same data; these share one draw. A member with no data
    takes those of the first that has some."""
    sources: dict[str, Event] = {}
    for group in model.ccf_groups:
        members = [model.event[name] for name in group.members if name in model.event]
        if len(set(map(data_of, members))) == 1 and has_data(members[0]):
            sources |= dict.fromkeys((member.name for member in members), members[0])
            continue
        first = {_meaning(model, member): member for member in reversed(members) if has_data(member)}
        leader = next(filter(has_data, members), None)
        sources |= {member.name: first.get(_meaning(model, member)) or leader or member for member in members}
    return sources


@per_model
def unequal_groups(model: ModelData) -> set[int]:
    """The places, in CCF groups, of those whose members' data differ."""
    sources = member_sources(model)
    return {
        place
        for place, group in enumerate(model.ccf_groups)
        if len({data_of(sources[name]) for name in group.members if name in sources}) > 1
    }


def data_row(model: ModelData, event: Event) -> Event:
    return stated_row(model, member_sources(model).get(event.name, event))


def quantifying_events(model: ModelData, owners: tuple[str, ...], group: int) -> list[Event]:
    """The rows whose data a CCF group's event rests on. A member's own event is what the others leave of its Q."""
    names = owners[:1] if group not in unequal_groups(model) else owners if len(owners) > 1 else None
    return [data_row(model, model.event[name]) for name in names or model.ccf_groups[group].members]
