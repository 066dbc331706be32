"""What an edit did that the user may not have meant, found by comparing the model before and after it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterator, Mapping
from typing import Any

from riskworth._analysis import counted
from riskworth._files import cell_text
from riskworth._model import (
    ALL_SHEETS,
    NODE_SHEETS,
    Column,
    ModelData,
    amount_in,
    has_data,
    listing,
    names_beside,
    set_aside,
)

_MEANINGS = {
    "probability": "a probability",
    **dict.fromkeys(("rate", "repairable", "tested", "standby"), "a rate per hour"),
    "weibull": "a scale in hours",
    "frequency": "a frequency",
}


def _new_meanings(before: ModelData, after: ModelData) -> Iterator[str]:
    kept: dict[tuple[str, str], list[str]] = {}
    for name, new in after.event.items():
        old = before.event.get(name, new)
        if old.type != new.type and has_data(old) and has_data(new) and old.value == new.value:
            was, now = _MEANINGS.get(old.type), _MEANINGS.get(new.type)
            if was and now and was != now and not amount_in(after, new.value):
                kept.setdefault((was, now), []).append(name)
    for (was, now), names in kept.items():
        value = after.event[names[0]].value
        what = f"the value {value}" if len(names) == 1 and value is not None else "the same data"
        yield f"{listing(names, 4)} kept {what}, which was {was} and is now {now}. Check it."


def _new_rates(before: ModelData, after: ModelData) -> Iterator[str]:
    """Typing a rate where a probability stood changes the Type."""
    if any(
        new.type == "rate"
        and (old := before.event.get(name, new)).type == "probability"
        and (old.value, old.mtbf) != (new.value, new.mtbf)
        for name, new in after.event.items()
    ):
        yield (
            "A rate acts for the whole mission time, unless you give it a Test interval or a Repair time in the "
            "inspector. For an initiator, choose the Type frequency."
        )


def _lost_to_states(before: ModelData, after: ModelData) -> Iterator[str]:
    made = [name for name, new in after.event.items() if before.event.get(name, new).type != new.type == "markov"]
    if made:
        yield f"{listing(made, 4)} now takes its data from its states and transitions alone. See the State diagram."
    if simplified := [name for name in made if before.event[name].type in ("tested", "standby", "weibull")]:
        yield f"The tests, spares or ageing of {listing(simplified, 4)} are not among those states."


def stated(column: Column, content: Any) -> str:
    """A cell, with the unit that a bare number has in its column."""
    return cell_text(column, content) + f" {column.unit}" * bool(column.unit and isinstance(content, float))


def _cells_beyond(model: ModelData, other: ModelData, renamed: Container[str]) -> tuple[list[str], str]:
    """The rows that have more set aside than in the other model, and the cells of the first."""
    rows, first = [], ""
    for (sheet, name), aside in model.set_aside.items():
        theirs, columns = other.set_aside.get((sheet, name), {}), ALL_SHEETS[sheet].column
        exists = name in (other.parameter if sheet == "parameters" else other.event) or name in other.inputs
        if exists and name not in renamed and (more := {p: c for p, c in aside.items() if theirs.get(p) != c}):
            rows.append(name)
            texts = (
                f"{columns[key].title} {stated(columns[key], content)}" if key in columns else f"its {key}"
                for (key, _), content in more.items()
            )
            first = first or listing(texts, 6)
    return rows, first


def _set_aside(before: ModelData, after: ModelData, renamed: Mapping[str, str]) -> Iterator[str]:
    names = {*renamed, *renamed.values()}
    rows, cells = _cells_beyond(after, before, names)
    if rows:
        others = f", and likewise for {listing(rows[1:], 3)}" * (len(rows) > 1)
        yield f"Set aside for {rows[0]}: {cells}{others}. That comes back if you change back, but is not saved."
    rows, cells = _cells_beyond(before, after, names)
    if rows:
        meanings = {meaning for _, meaning in before.set_aside.get(("events", rows[0]), {})} - {"", "house"}
        kind = after.event[rows[0]].type if rows[0] in after.event else ""
        is_carried = meanings and kind not in ("", "house", "markov") and set_aside.measured_by(kind) not in meanings
        cells += " (typed for another Type: check it)" if is_carried and "Value" in cells else ""
        yield f"Brought back for {rows[0]}: {cells}{f', and likewise for {listing(rows[1:], 3)}' * (len(rows) > 1)}."


def _removals(before: ModelData, after: ModelData, renamed: Mapping[str, str]) -> Iterator[str]:
    changed = (sheet for sheet in NODE_SHEETS if before.sheet(sheet) is not after.sheet(sheet))
    names = (row.name for sheet in changed for row in before.sheet(sheet))
    missing = (name for name in names if name not in after.inputs and name not in after.event)
    gone = [name for name in missing if name and not after.is_node(renamed.get(name, name))]
    if emptied := [name for name in (*before.gate, *before.block) if name in after.event and before.children(name)]:
        is_standby = after.event[emptied[0]].installed is not None
        became = "one standby group, in which the spares wait" if is_standby else "an event and lost its inputs"
        yield f"{listing(emptied, 4)} became {became}."
        if gone:
            yield f"{'It stands for' if is_standby else 'Removed with its inputs'}: {listing(gone, 6)}."
    logic = (name for name, event in before.event.items() if name in after.gate or name in after.block)
    if dropped := [name for name in logic if has_data(before.event[name])]:
        yield f"The failure data of {listing(dropped, 4)} were removed, as only an event has any."
    if not gone:
        return
    left = {group.name for group in after.ccf_groups}
    for group in [group for group in before.ccf_groups if group.name not in left][:3]:
        if any(member in after.event for member in group.members):
            yield f"The CCF group {group.name} was removed, as only one member was left."
        else:
            yield f"The CCF group {group.name} was removed with its members."
    if (more := len(before.ccf_groups) - len(after.ccf_groups) - 3) > 0:
        yield f"{counted(more, 'more CCF group')} went too."
    for sheet, noun in (("correlations", "correlation"), ("scenarios", "scenario row"), ("options", "design option")):
        if (lost := len(before.sheet(sheet)) - len(after.sheet(sheet))) > 0:
            yield f"{counted(lost, noun)} that named a removed event went too."


def _near_twins(before: ModelData, after: ModelData) -> Iterator[str]:
    for sheets in (NODE_SHEETS, ("parameters",), ("sequences",), ("end_states",), ("ccf_groups",)):
        if all(before.sheet(sheet) is after.sheet(sheet) for sheet in sheets):
            continue
        old, names = set(names_beside(before, sheets[0])), dict.fromkeys(names_beside(after, sheets[0]))
        if fresh := [name for name in names if name not in old]:
            spellings = Counter(name.casefold() for name in names)
            for name in [name for name in fresh if spellings[name.casefold()] > 1][:1]:
                twin = next(other for other in names if other != name and other.casefold() == name.casefold())
                yield f"'{name}' and '{twin}' differ only in case, and count as two separate things."


def side_effects(before: ModelData, after: ModelData, renamed: Mapping[str, str]) -> list[str]:
    nodes_changed = any(before.sheet(sheet) is not after.sheet(sheet) for sheet in NODE_SHEETS)
    notes = (
        [
            *_new_meanings(before, after),
            *_new_rates(before, after),
            *_lost_to_states(before, after),
            *_removals(before, after, renamed),
        ]
        if nodes_changed
        else []
    )
    return [*notes, *_set_aside(before, after, renamed), *_near_twins(before, after)]
