"""What events are called in front of people: by their descriptions, and made events by what they stand for."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Container, Iterable

from .._model import BasicEvent, ModelData, basic_events, per_model
from .text import joined, shared_ends

_VERBS = (
    "fails sticks reads blocks leaks opens closes trips stops ruptures drifts fouls loses breaks bursts plugs runs "
    "seizes jams remains transfers"
)
_FOR_SEVERAL = {"is": "are", "has": "have", "does": "do", "was": "were"} | {verb: verb[:-1] for verb in _VERBS.split()}
_NO_NOUNS = {"the", "for", "from", "with", "and", "via", "into", "fails"}
_LONGEST_IN_SENTENCE = 70


def _cased(word: str, like: str) -> str:
    return word.upper() if like.isupper() else word


def _plural(word: str) -> str:
    """Only of what looks like an English noun."""
    lower = word.lower()
    if not re.fullmatch("[a-z]*[aeiou][a-z]*", lower) or len(word) < 3 + word.isupper() or lower in _NO_NOUNS:
        return word
    if re.search("[^aeiou]y$", lower):
        return word[:-1] + _cased("ies", word)
    return word + _cased("es" if re.search("(ss|us|x|ch|sh)$", lower) else "" if lower.endswith("s") else "s", word)


def _merged(descriptions: list[str]) -> str:
    """ "Pump A fails" and "Pump B fails" are "Pumps A and B fail". Empty unless they differ in a tag alone."""
    words = [description.split() for description in descriptions]
    head, tail = shared_ends(words)
    tags = [" ".join(each[head : len(each) - tail]) for each in words]
    if (
        not head
        or len(set(tags)) < len(tags)
        or not all(len(tag) < 4 or re.fullmatch(r"\S*\d\S*", tag) for tag in tags)
    ):
        return ""
    before, after = words[0][:head], words[0][len(words[0]) - tail :]
    verb = [_cased(_FOR_SEVERAL.get(word.lower(), word), word) for word in after[:1]]
    return " ".join([*before[:-1], _plural(before[-1]), joined(tags, 8), *verb, *after[1:]])


def _gist(description: str) -> str:
    """A description may go on with remarks, such as the source of its data."""
    return re.split("[;\n\r]", description.strip(), maxsplit=1)[0].strip().rstrip(".")


class Equipment:
    """Any name may be asked for. One that is no event's or parameter's, or has no description, stands for itself."""

    def __init__(self, model: ModelData) -> None:
        self._model = model
        self._descriptions = {row.name: row.description for row in model.measures}
        self._descriptions |= {event.name: event.description for event in model.events}
        made = [basic for basic in basic_events(model) if basic.kind in ("ccf", "conditional")]
        self._made = {basic.name: self._of_made(basic) for basic in made}
        self._related: dict[str, list[str]] = {basic.name: list(basic.owners) for basic in made}
        for basic in made:
            for owner in basic.owners:
                self._related.setdefault(owner, []).append(basic.name)
        labels = {name: _gist(text) for name, text in self._descriptions.items()} | self._made
        uses = Counter(text or name for name, text in labels.items())
        self._labels = {name: text + f" ({name})" * (uses[text] > 1) for name, text in labels.items() if text}
        parameters = {row.name: _gist(row.description) for row in model.parameters if not model.is_node(row.name)}
        uses.update(parameters.values())
        self._parameters = {name: text for name, text in parameters.items() if text and uses[text] == 1}

    def _own(self, name: str) -> str:
        return _gist(self._descriptions.get(name, "")) or name

    def _of_made(self, basic: BasicEvent) -> str:
        owners = list(basic.owners)
        if basic.kind == "conditional":
            given = basic.name[len(owners[0]) + 1 :]
            return f"{self._own(owners[0])}, {'given ' * (basic.row >= 0)}{given}"
        if len(owners) == 1:
            return f"{self._own(owners[0])}, on its own"
        described, group = [self._own(owner) for owner in owners], self._model.ccf_groups[basic.row].name
        if len(set(described)) == 1:
            return f"{described[0]} ({joined(owners, 8)}), common cause"
        if described == owners and all(len(owner) < 3 for owner in owners):  # such names say nothing by themselves
            return f"{group.capitalize() if group.isalpha() and group[3:] else group} {joined(owners, 8)}, common cause"
        return f"{_merged(described) or joined(described, 8)}, common cause"

    def description(self, name: str) -> str:
        """In full, and empty if there is none."""
        return self._made.get(name) or self._descriptions.get(name, "")

    def label(self, name: str) -> str:
        """For a chart or a table. No two events have the same."""
        return self._labels.get(name) or self._parameters.get(name, name)

    def said(self, name: str) -> str:
        """For a sentence: with the name, by which the model's own events can be looked up."""
        label = self.label(name)
        if label == name or (len(label) > _LONGEST_IN_SENTENCE and name not in self._made):
            return name
        return f"“{label}”" if name in self._made else f"“{self._parameters.get(name) or self._own(name)}” ({name})"

    def found_among(self, names: Iterable[str], listed: Container[str]) -> list[str]:
        """Those that are listed; and for a member that is not, its causes, or for a cause its members."""
        stand_ins = ([name] if name in listed else self._related.get(name, ()) for name in names)
        return list(dict.fromkeys(each for some in stand_ins for each in some if each in listed))

    def listed(self, names: Iterable[str], most: int = 2, last: str = "and") -> str:
        return joined([self.said(name) for name in names], most, last)


@per_model
def equipment_of(model: ModelData) -> Equipment:
    return Equipment(model)
