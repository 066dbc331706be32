"""What an edit did to the logic, in sentences, found by comparing the model before and after it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import compress, islice
from operator import is_not
from typing import Any

from riskworth._analysis import counted
from riskworth._model import SHEETS, ModelData, Ref, listing

_MOST_SENTENCES = 4
_OTHER_LOGIC = {
    "links": ("network", "start", "end", "member", "one_way"),
    "ccf_groups": ("name", "model", "members"),
    "sequences": ("name", "initiator", "failed", "succeeded", "end_state", "flag_set"),
    "flag_sets": ("name", "held_true", "held_false"),
    "end_states": ("name", "includes"),
    "dependencies": ("event", "given"),
    "states": ("event", "state", "failed"),
    "transitions": ("event", "start", "end"),
}
"""The columns that are logic, and not data. The first says what a row belongs to."""
_PARTS = {"links": "wiring", "dependencies": "conditions", "states": "states", "transitions": "transitions"}
_NOUNS = {"ccf_groups": "CCF group", "sequences": "sequence", "flag_sets": "flag set", "end_states": "end state"}


def _under_new_names(content: Any, renamed: Mapping[str, str]) -> Any:
    if not renamed:
        return content
    if isinstance(content, Ref):
        return Ref(renamed.get(content.name, content.name), content.negated)
    if isinstance(content, tuple):
        return tuple(_under_new_names(part, renamed) for part in content)
    return renamed.get(content, content) if isinstance(content, str) else content


def _differing(old: tuple[Any, ...], new: tuple[Any, ...]) -> tuple[list[Any], list[Any]]:
    """The rows that only one sheet has. Edits share the rows that they leave alone."""
    if old is new:
        return [], []
    if len(old) == len(new):
        places = list(compress(range(len(old)), map(is_not, old, new)))
        old, new = tuple(old[place] for place in places), tuple(new[place] for place in places)
    shared = set(map(id, old)).intersection(map(id, new))
    return [row for row in old if id(row) not in shared], [row for row in new if id(row) not in shared]


def vote_of(row: Any) -> str:
    """A vote gate or a k-out-of-n block in both ways of counting; empty if its K does not fit."""
    size = len(row.inputs if hasattr(row, "inputs") else row.members)
    if not row.k or not 0 < row.k <= size:
        return ""
    failing = row.k if row.type == "atleast" else size - row.k + 1
    return f"{size - failing + 1}oo{size}: fails if {failing} {'fails' if failing == 1 else 'fail'}"


def _rule(row: Any) -> str:
    """When a gate or block fails."""
    if row.type == ("atleast" if hasattr(row, "inputs") else "k-out-of-n"):
        vote = vote_of(row).replace(": ", " vote, which ")
        return f"a {vote}" if vote else f"a vote with K = {row.k or '?'}"
    if hasattr(row, "inputs"):
        return f"{'an' if row.type in ('and', 'or', 'xor') else 'a'} {row.type.upper() or 'untyped'} gate"
    return f"a {row.type or 'untyped'} block"


def _said(refs: list[Ref]) -> str:
    return listing((f"not {ref.name}" if ref.negated else ref.name for ref in refs), 3)


def _left_out_of_group(model: ModelData, row: Any, added: list[str]) -> Iterator[str]:
    """One more redundant unit lowers the risk too far if it lacks the common cause of the others."""
    if row.type in ("and", "atleast", "parallel", "k-out-of-n"):
        groups = Counter(model.group_of[name].name for name in model.children(row.name) if name in model.group_of)
        shared = [group for group, members in groups.items() if members > 1]
        if shared and (outside := [name for name in added if name in model.event and name not in model.group_of]):
            yield f"The CCF group {shared[0]} does not include {listing(outside, 3)}; see Common cause if it should."


def _node_changes(before: ModelData, after: ModelData, renamed: Mapping[str, str]) -> Iterator[str]:
    gates, blocks = (_differing(before.sheet(sheet), after.sheet(sheet)) for sheet in ("gates", "blocks"))
    old = {renamed.get(row.name, row.name): row for row in (*gates[0], *blocks[0])}
    new = {row.name: row for row in (*gates[1], *blocks[1])}
    lost: dict[str, list[Ref]] = {}
    gained: dict[str, list[Ref]] = {}
    rules = []
    for name, row in new.items():
        was = old.get(name)
        had, has = (getattr(each, "inputs", getattr(each, "members", ())) for each in (was, row))
        had = _under_new_names(had, renamed)
        if row.type != "network":  # whose members are its links
            lost[name], gained[name] = list(Counter(had) - Counter(has)), list(Counter(has) - Counter(had))
        if was is None:
            rules += [f"{name} is {'now ' * before.is_node(name)}{_rule(row)}."] * bool(name and row.type)
        elif (rule := _rule(row)) != _rule(was):
            rules.append(f"{name} was {_rule(was).partition(', which')[0]}, and is now {rule}.")
        elif row.type == "bridge" and had != has and not gained[name] and not lost[name]:
            rules.append(f"The members of the bridge {name} changed places.")
    source = {ref: name for name, refs in lost.items() for ref in refs}
    moved = {ref for refs in gained.values() for ref in refs if ref in source}
    for name, refs in gained.items():
        turned = [ref for ref in refs if Ref(ref.name, not ref.negated) in lost[name]]
        for ref in turned:
            lost[name].remove(Ref(ref.name, not ref.negated))
            yield f"{ref.name} is {'now' if ref.negated else 'no longer'} negated in {name}."
        for origin in dict.fromkeys(source[ref] for ref in refs if ref in moved and ref not in turned):
            yield f"Moved {_said([ref for ref in refs if source.get(ref) == origin])} from {origin} to {name}."
        if added := [ref for ref in refs if ref not in moved and ref not in turned]:
            yield f"Added {_said(added)} to {name}."
            yield from _left_out_of_group(after, new[name], [ref.name for ref in added])
    for name, refs in lost.items():
        if removed := [ref for ref in refs if ref not in moved]:
            yield f"Removed {_said(removed)} from {name}."
    yield from rules
    events = _differing(before.events, after.events)
    names = dict.fromkeys([*old, *(renamed.get(row.name, row.name) for row in events[0])])
    told = {ref.name for ref in source}
    if gone := [name for name in names if name and name not in told and not after.is_node(name)]:
        yield f"Deleted {listing(gone, 4)}."


def _event_changes(before: ModelData, after: ModelData) -> Iterator[str]:
    by_change: dict[str, list[str]] = {}
    for new in _differing(before.events, after.events)[1]:
        old = before.event.get(new.name)
        if old is None:
            by_change.setdefault("now an event", []).extend([new.name] * (new.name in before.inputs))
        elif old.type != new.type:
            by_change.setdefault(f"now of the Type {new.type}", []).append(new.name)
        elif new.type == "house" and old.value != new.value:
            by_change.setdefault(f"now {str(new.value).lower()}", []).append(new.name)
        elif (old.installed, old.needed) != (new.installed, new.needed) and new.installed:
            by_change.setdefault(f"now {new.needed or 1} of {new.installed} in standby", []).append(new.name)
    for change, names in by_change.items():
        if names := list(filter(None, names)):
            yield f"{listing(names, 4)} {'is' if len(names) == 1 else 'are'} {change}."


def _row_changes(before: ModelData, after: ModelData, renamed: Mapping[str, str], sheet: str) -> Iterator[str]:
    keys = _OTHER_LOGIC[sheet]
    old_rows, new_rows = _differing(before.sheet(sheet), after.sheet(sheet))
    old = Counter(_under_new_names(tuple(getattr(row, key) for key in keys), renamed) for row in old_rows)
    new = Counter(tuple(getattr(row, key) for key in keys) for row in new_rows)
    went, came = ({cells[0]: cells for cells in rows if cells[0]} for rows in (old - new, new - old))
    if sheet in _PARTS:
        owners = [name for name in went | came if before.is_node(name) and after.is_node(name)]
        if sheet == "states":
            owners += [n for n, rows in after.states_of.items() if rows[0] in before.states_of.get(n, ())[1:]]
        if owners := [name for name in dict.fromkeys(owners) if before.event.get(name) == after.event.get(name)]:
            yield f"Changed the {_PARTS[sheet]} of {listing(owners, 3)}."
        return
    noun = _NOUNS[sheet]
    for name in went.keys() & came.keys():
        changed = [key for key, was, now in zip(keys, went[name], came[name], strict=True) if was != now]
        yield f"Changed the {noun} {name}: {listing(SHEETS[sheet].column[key].title for key in changed)}."
    for verb, these, others in (("Added", came, went), ("Deleted", went, came)):
        if names := [name for name in these if name not in others and any(these[name][1:])]:
            members = f", of {listing(these[names[0]][2], 4)}" if sheet == "ccf_groups" and len(names) == 1 else ""
            yield f"{verb} the {noun}{'s' * (len(names) > 1)} {listing(names, 3)}{members.removesuffix(', of ')}."


def _all_changes(before: ModelData, after: ModelData, renamed: Mapping[str, str]) -> Iterator[str]:
    yield from _node_changes(before, after, renamed)
    yield from _event_changes(before, after)
    for sheet in _OTHER_LOGIC:
        yield from _row_changes(before, after, renamed, sheet)


def logic_changes(before: ModelData, after: ModelData, renamed: Mapping[str, str]) -> list[str]:
    """Empty if only names, descriptions, numbers or the order of inputs changed."""
    changes = _all_changes(before, after, renamed)
    first = list(islice(changes, _MOST_SENTENCES))
    more = sum(1 for _ in changes)
    return first + [f"And {counted(more, 'more change')}."] * bool(more)
