"""Open-PSA names: public ones, and private ones that their fault tree or component qualifies."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

from ..._model import Matcher, Problem
from .xml_tree import Element

Scope = tuple[str, ...]


class Refusal(Exception):
    """An element that cannot be read, or that would change the numbers and is not supported."""

    def __init__(self, element: Element, message: str) -> None:
        super().__init__(message)
        self.problem = element.problem(message)


def unsupported(element: Element, cure: str = "rewrite it with supported elements") -> Refusal:
    named = f" '{element.name}'" if element.name else ""
    return Refusal(element, f"<{element.tag}>{named} is not supported here, and cannot be left out safely; {cure}")


@contextmanager
def noting(notes: list[Problem]) -> Iterator[None]:
    """Record a refusal and carry on, so that all are reported at once."""
    try:
        yield
    except Refusal as refusal:
        notes.append(refusal.problem)


def only_child(element: Element) -> Element:
    if len(element.content) != 1:
        named = f" '{element.name}'" if element.name else ""
        raise Refusal(element, f"<{element.tag}>{named} holds {len(element.content)} elements; give it exactly one")
    return element.content[0]


def part_of(element: Element, tag: str) -> Element:
    part = next((child for child in element.content if child.tag == tag), None)
    if part is None:
        raise Refusal(element, f"'{element.name}' has no <{tag}>; add it")
    return part


def truth(element: Element) -> bool:
    text = element.attributes.get("value", "").strip().lower()
    if text not in ("true", "false", "1", "0"):
        raise Refusal(element, f"<{element.tag}> has the value '{text}'; write true or false")
    return text in ("true", "1")


@dataclass(frozen=True)
class Definition:
    element: Element
    scope: Scope
    name: str  # in the model: the bare name if public, else the full path


class Names:
    """One name space: that of gates and events, or that of parameters."""

    def __init__(self, notes: list[Problem]) -> None:
        self._notes = notes
        self._by_path: dict[str, str] = {}
        self.taken: set[str] = set()

    def define(self, element: Element, scope: Scope, private: bool) -> Definition:
        path = ".".join((*scope, element.name))
        name = path if private else element.name
        self._by_path[path] = name
        self.taken.add(name)
        return Definition(element, scope, name)

    def find(self, element: Element, scope: Scope) -> str:
        """The innermost definition wins. An unknown name is left for validation to report."""
        reference = element.name
        for depth in range(len(scope), -1, -1):
            if resolved := self._by_path.get(".".join((*scope[:depth], reference))):
                outer = self._by_path.get(reference, reference)
                if depth < len(scope) and outer != resolved and outer in self.taken:
                    message = (
                        f"'{reference}' is read as '{resolved}' of an enclosing container, which hides '{outer}'. "
                        f"SCRAM takes '{outer}'; rename one, or write the full path"
                    )
                    self._notes.append(element.problem(message, "warning"))
                return resolved
        if reference not in self.taken and (known := self._loosely.match(reference)) != reference:
            message = (
                f"'{reference}' is not defined, and is read as '{known}'. Open-PSA tells the two "
                "apart; define or respell it"
            )
            self._notes.append(element.problem(message, "warning"))
        return reference

    @cached_property
    def _loosely(self) -> Matcher:
        return Matcher(self.taken)

    def fresh(self, stem: str) -> str:
        name, number = stem, 1
        while name in self.taken:
            number += 1
            name = f"{stem}~{number}"
        self.taken.add(name)
        return name
