"""Open-PSA's identifiers, labels and attributes, as they are written."""

from __future__ import annotations

import re
from collections.abc import Iterable
from xml.etree.ElementTree import Element

from .write_values import node

_LETTERS = "A-Za-z_À-ÖØ-öø-ÿΑ-ΡΣ-Ωα-ωА-я一-龥"

_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def _legal(name: str) -> str:
    name = re.sub("-+(?=-|$)", lambda run: "_" * len(run[0]), re.sub(f"[^{_LETTERS}0-9-]", "_", name))
    return name if re.match(f"[{_LETTERS}]", name) else f"_{name}"


class Identifiers:
    """Open-PSA identifiers for one name space. Names that are legal already stay as they are."""

    def __init__(self, names: Iterable[str]) -> None:
        self.given = {name: name for name in names if _legal(name) == name}
        self.taken = set(self.given)

    def fresh(self, stem: str) -> str:
        name = stem = _legal(stem)
        number = 1
        while name in self.taken:
            number += 1
            name = f"{stem}-{number}"
        self.taken.add(name)
        return name

    def __call__(self, name: str) -> str:
        if name not in self.given:
            self.given[name] = self.fresh(name)
        return self.given[name]


def joined_by(tag: str, parts: list[Element]) -> Element:
    return parts[0] if len(parts) == 1 else node(tag, *parts)


def annotations_of(description: str = "", **attributes: str) -> list[Element]:
    elements = []
    if text := " ".join(_NOT_XML.sub("?", description).split()):
        elements.append(node("label"))
        elements[0].text = text
    held = [
        node("attribute", name=key.replace("_", "-"), value=_NOT_XML.sub("?", v)) for key, v in attributes.items() if v
    ]
    return elements + [node("attributes", *held)] * bool(held)
