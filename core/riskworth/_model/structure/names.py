"""Every place where one row names another: matching names loosely, and renaming."""

from __future__ import annotations

import difflib
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, cached_property
from itertools import chain
from operator import attrgetter
from typing import Any

from ..many_rows import filled_columns
from ..model import ModelData, per_model
from ..quantities import expressions
from ..quantities.cell_trees import is_arithmetic
from ..quantities.units import read_amount
from ..rows import Ref
from ..schema import ALL_SHEETS

Rename = Callable[[str, str], str]
"""Takes the kind of thing that a cell refers to and the name in it, and gives the name to hold."""

_name_of = attrgetter("name")

REFERENCES = {
    "settings": {"top": "top"},
    "gates": {"inputs": "node"},
    "blocks": {"members": "node"},
    "links": {"network": "node", "member": "node"},
    "ccf_groups": {"members": "node"},
    "dependencies": {"event": "node", "given": "node"},
    "states": {"event": "node"},
    "transitions": {"event": "node"},
    "sequences": {
        "initiator": "node",
        "failed": "node",
        "succeeded": "node",
        "end_state": "end_state",
        "flag_set": "flag_set",
    },
    "flag_sets": {"held_true": "node", "held_false": "node"},
    "end_states": {"includes": "top"},
    "correlations": {"a": "quantity", "b": "quantity"},
    "scenarios": {"target": "target"},
    "options": {"target": "target"},
}

LABELS = {
    "events": ("component", "system", "correlation_class", "population"),
    "parameters": ("correlation_class", "population"),
    "links": ("start", "end"),
    "sequences": ("end_state",),
    "scenarios": ("scenario",),
    "options": ("choice", "option"),
}
"""Columns whose texts group rows, and are defined by nothing but their use."""


def plain(name: str) -> str:
    """The same for names that look the same: accents composed, and any run of any spaces as one."""
    return " ".join(unicodedata.normalize("NFC", name).split())


def folded(name: str) -> str:
    return " ".join(name.lower().split()) if name.isascii() else plain(plain(name).casefold())


class Matcher:
    """Names match exactly, else as they look, else ignoring case, if that is unambiguous."""

    def __init__(self, *names: Iterable[str]) -> None:
        self._groups = [list(group) for group in names]
        self._folded: dict[str, list[str]] | None = None

    @cached_property
    def names(self) -> dict[str, None]:
        return dict.fromkeys(chain(*self._groups))

    def alike(self, name: str) -> list[str]:
        if self._folded is None:
            self._folded = {}
            for known in self.names:
                self._folded.setdefault(folded(known), []).append(known)
        return self._folded.get(folded(name), [])

    def match(self, name: str) -> str:
        if name in self.names:
            return name
        alike = self.alike(name)
        alike = [known for known in alike if plain(known) == plain(name)] or alike
        return alike[0] if len(alike) == 1 else name

    def hint(self, name: str) -> str:
        """A closing question for a message about an unknown name."""
        near = self.alike(name) or difflib.get_close_matches(name, list(self.names)[:3000], n=1, cutoff=0.7)
        return f". Did you mean {' or '.join(map(repr, near))}?" if near else ""


def matchers(model: ModelData) -> dict[str, Matcher]:
    events = [event.name for event in model.events]
    end_states = [state.name for state in model.end_states]
    return {
        "node": Matcher(events, model.gate, model.block),
        "parameter": Matcher(model.parameter),
        "end_state": Matcher(end_states),
        "flag_set": Matcher(model.flag_set),
        "top": Matcher(model.gate, model.block, model.sequence, end_states, model.sequences_to, events),
        "quantity": Matcher(events, model.parameter),
        "target": Matcher(events, model.parameter, model.component, model.system),
    }


def _renamed(model: ModelData, content: Any, kind: str, rename: Rename) -> Any:
    if isinstance(content, Ref):
        name = rename(kind, content.name)
        return content if name == content.name else Ref(name, content.negated)
    if isinstance(content, tuple):
        return tuple([_renamed(model, item, kind, rename) for item in content])
    if not isinstance(content, str) or not content:
        return content
    whole = rename(kind, content)
    if kind != "parameter" or whole != content or content in model.parameter:
        return whole
    if read_amount(content) and not is_arithmetic(content):
        return content
    return expressions.with_names(content, lambda name: rename(kind, name))


@cache
def reference_kinds(sheet: str) -> dict[str, str]:
    """The columns that can name another row, with the kind of thing that each names."""
    columns = ALL_SHEETS[sheet].columns
    return {c.key: "parameter" for c in columns if c.kind in ("quantity", "factors")} | REFERENCES.get(sheet, {})


def resolve_cell(model: ModelData, known: dict[str, Matcher], sheet: str, column: str, content: Any) -> Any:
    kind = reference_kinds(sheet).get(column)
    return _renamed(model, content, kind, lambda kind, name: known[kind].match(name)) if kind else content


def map_references(model: ModelData, rename: Rename, only: set[str] | None = None) -> ModelData:
    """The model with every reference passed through `rename`, those in expressions too. It is asked once for a text
    that a column repeats. `only` has all the names that it changes, where those are known."""
    changed: dict[str, Any] = {}
    for key in ALL_SHEETS:
        rows, kinds = list(model.sheet(key)), reference_kinds(key)
        for column, cells in filled_columns(rows, kinds).items():
            new_texts: dict[str, str] = {}
            for index, old in enumerate(cells):
                if isinstance(old, tuple):
                    if only and old and type(old[0]) is Ref and only.isdisjoint(map(_name_of, old)):
                        continue
                    new = _renamed(model, old, kinds[column], rename)
                elif not isinstance(old, str):
                    continue
                elif (new := new_texts.get(old)) is None:
                    new = new_texts[old] = _renamed(model, old, kinds[column], rename)
                if new != old:
                    rows[index] = replace(rows[index], **{column: new})
                    changed[key] = rows
    changed = {key: rows[0] if key == "settings" else tuple(rows) for key, rows in changed.items()}
    return replace(model, **changed) if changed else model


@per_model
def referenced(model: ModelData) -> set[str]:
    names: set[str] = set()

    def note(kind: str, name: str) -> str:
        names.add(name)
        return name

    map_references(model, note)
    return names


def _unify_labels(model: ModelData) -> ModelData:
    """Labels that look the same take the first one's spelling, so that they make one group."""
    first: dict[tuple[str, str], str] = {}
    for sheet, columns in LABELS.items():
        for column in columns:
            labels = dict.fromkeys(map(attrgetter(column), model.sheet(sheet)))
            space = "junction" if sheet == "links" else column
            new = {old: spelling for old in labels if (spelling := first.setdefault((space, plain(old)), old)) != old}
            if new:
                rows = (replace(r, **{column: new.get(old := getattr(r, column), old)}) for r in model.sheet(sheet))
                changed: dict[str, Any] = {sheet: tuple(rows)}
                model = replace(model, **changed)
    return model


def resolve_states(model: ModelData) -> ModelData:
    """Spell the ends of every transition as its event's states do."""
    known = {name: Matcher(row.state for row in rows) for name, rows in model.states_of.items()}
    transitions = tuple(
        replace(row, start=states.match(row.start), end=states.match(row.end))
        if (states := known.get(row.event))
        else row
        for row in model.transitions
    )
    return model if transitions == model.transitions else replace(model, transitions=transitions)


def resolve_names(model: ModelData) -> ModelData:
    """Spell every reference as its definition does, so that all later look-ups are exact."""
    model = _unify_labels(model)
    known = matchers(model)
    return resolve_states(map_references(model, lambda kind, name: known[kind].match(name)))
