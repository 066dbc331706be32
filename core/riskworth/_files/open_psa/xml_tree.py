"""Reads XML into light elements that know their line. Entities and external references are refused, never expanded."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import NoReturn
from xml.parsers import expat

from ..._model import ModelError, Place, Problem
from ..file_access import MAX_NESTING, read_bytes


@dataclass(slots=True, eq=False)
class Element:
    tag: str
    attributes: dict[str, str]
    file: str
    line: int
    children: list[Element] = field(default_factory=list)
    text: str = ""

    @property
    def place(self) -> Place:
        return Place(self.file, self.line)

    @property
    def name(self) -> str:
        return self.attributes.get("name", "").strip()

    @property
    def content(self) -> list[Element]:
        """The children that carry meaning."""
        return [child for child in self.children if child.tag not in ("label", "attributes")]

    @property
    def label(self) -> str:
        return next((" ".join(child.text.split()) for child in self.children if child.tag == "label"), "")

    def attribute(self, name: str) -> str:
        """The value of an Open-PSA `<attribute>` of this element."""
        held = (a for child in self.children if child.tag == "attributes" for a in child.children)
        return next((a.attributes.get("value", "") for a in held if a.name == name), "")

    def problem(self, message: str, severity: str = "error") -> Problem:
        return Problem(message, severity, self.name, self.place.describe())


def read_xml(path: Path) -> Element:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    stack = [Element("", {}, path.name, 0)]

    def refuse(message: str) -> NoReturn:
        raise ModelError([Problem(message, place=Place(path.name, parser.CurrentLineNumber).describe())])

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(stack) > MAX_NESTING:
            refuse(f"elements nest more than {MAX_NESTING} deep; move the inner formulas into gates of their own")
        element = Element(tag, attributes, path.name, parser.CurrentLineNumber)
        stack[-1].children.append(element)
        stack.append(element)

    def text(data: str) -> None:
        if stack[-1].tag == "label":
            stack[-1].text += data

    def entity(name: str, *_: object) -> None:
        refuse(f"the XML entity '{name}' is not expanded, for safety; write its text in its place")

    parser.StartElementHandler, parser.CharacterDataHandler = start, text
    parser.EndElementHandler = lambda tag: stack.pop()
    parser.EntityDeclHandler = parser.SkippedEntityHandler = entity
    try:
        parser.Parse(read_bytes(path).lstrip(b" \t\r\n"), True)
    except expat.ExpatError as error:
        refuse(
            f"this is not well-formed XML ({expat.ErrorString(error.code)}); mend this line or export the file again"
        )
    except (LookupError, ValueError) as error:
        if isinstance(error, ModelError):
            raise
        refuse(f"its encoding cannot be read ({error}); save the file as UTF-8")
    return stack[0].children[0]
