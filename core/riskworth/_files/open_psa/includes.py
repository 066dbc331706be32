"""Reads an Open-PSA file with those that it includes, in the spelling of Open-PSA 2.0 whatever its dialect."""

from __future__ import annotations

import re
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

from ..._model import ModelError
from ..file_identity import in_any_case, real_place
from .xml_tree import Element, read_xml

ROOTS = ("opsa-mef", "open-psa")
_CONTAINERS = (*ROOTS, "define-fault-tree", "define-component", "model-data")
_MOST_FILES, _DEEPEST = 10_000, 40


def _in_our_spelling(element: Element, parent: Element) -> None:
    """XFTA has its own constants and mission time."""
    if element.tag in ("true", "false"):
        element.tag, element.attributes = "constant", {"value": element.tag}
    elif element.tag == "mission-time" and parent.tag not in ROOTS:
        element.tag = "system-mission-time"


class Includes:
    """A file of definitions that is named twice is read once."""

    def __init__(self) -> None:
        self._seen: set[Path] = set()
        self._count = 0

    def read(self, path: Path, above: tuple[Path, ...] = ()) -> Element | None:
        place = real_place(path)
        if place in self._seen:
            return None
        self._seen.add(place)
        self._count += 1
        root = read_xml(path)
        pending = [root]
        while pending:
            parent, children = pending.pop(), []
            for child in parent.children:
                if child.tag.rpartition(":")[2] == "include":
                    children += self._included(child, path, (*above, place), parent.tag in _CONTAINERS)
                else:
                    _in_our_spelling(child, parent)
                    children.append(child)
                    pending.append(child)
            parent.children = children
        return root

    def _included(self, element: Element, source: Path, above: tuple[Path, ...], is_container: bool) -> list[Element]:
        def refusal(message: str) -> ModelError:
            return ModelError([element.problem(message)])

        written = element.attributes.get("file") or unquote(element.attributes.get("href", ""))
        written, pointer = written.strip().replace("\\", "/"), element.attributes.get("xpointer", "")
        if not written or "\0" in written or re.match(r"[A-Za-z][\w+.-]*:|/", written):
            raise refusal(f"'{written}' cannot be included; give the path of a local file, relative to this one")
        path = in_any_case(source.parent, PurePosixPath(written).parts)
        if path is None:
            raise refusal(f"the included file '{written}' is not found beside {source.name}; correct its path")
        place = real_place(path)
        if place in above:
            raise refusal(f"'{written}' includes itself, in a loop through {source.name}; remove one include")
        if len(above) > _DEEPEST or self._count > _MOST_FILES:
            raise refusal("there are too many includes, or they nest too deeply; join some of the files")
        picked = re.fullmatch(r"xpointer\((?:/[\w*-]+)+\)", pointer.replace(" ", ""))
        if (pointer and not picked) or element.attributes.get("parse", "xml") != "xml":
            raise refusal("this include takes part of a file; use no xpointer, or one such as xpointer(/opsa-mef/*)")
        if not is_container or (picked and not re.fullmatch(r"xpointer\(/[\w*-]+/\*\)", picked[0])):
            self._seen.discard(place)  # a formula may serve twice, and another part may have been taken
        root = self.read(path, above)
        if root is None:
            return []
        chosen = [Element("", {}, root.file, 0, [root])]
        _in_our_spelling(root, chosen[0])
        for step in pointer.replace(" ", "")[10:-1].split("/") if pointer else "*":
            chosen = [child for parent in chosen for child in parent.children if step in ("*", child.tag)]
        if not chosen:
            raise refusal(f"the xpointer finds nothing in '{written}'; correct it")
        return [part for each in chosen for part in (each.content if each.tag in ROOTS else [each])]
