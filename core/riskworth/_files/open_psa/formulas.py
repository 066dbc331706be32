"""Open-PSA formulas as gates. A nested formula becomes a gate named after the one that holds it."""

from __future__ import annotations

from ..._model import Event, Gate, Ref
from ..collector import Collector
from .scope import Names, Refusal, Scope, only_child, truth, unsupported
from .xml_tree import Element

_REFERENCES = ("event", "gate", "basic-event", "house-event")


def _whole(element: Element, key: str) -> int:
    text = element.attributes.get(key, "").strip()
    if not text.isdecimal() or len(text) > 9:
        raise Refusal(element, f"<{element.tag}> needs a whole number as '{key}'; add one")
    return int(text)


def _negated(ref: Ref) -> Ref:
    return Ref(ref.name, not ref.negated)


class FormulaReader:
    def __init__(self, out: Collector, nodes: Names) -> None:
        self.out, self.nodes = out, nodes
        self._constants: dict[bool, str] = {}
        self._parts: dict[str, int] = {}

    def constant(self, state: bool, element: Element) -> Ref:
        if state not in self._constants:
            self._constants[state] = self.nodes.fresh("ALWAYS" if state else "NEVER")
            self.out.add("events", Event(name=self._constants[state], type="house", value=state), element.place)
        return Ref(self._constants[state])

    def helper(self, owner: str, element: Element, kind: str, inputs: list[Ref], k: int | None = None) -> Ref:
        self._parts[owner] = self._parts.get(owner, 0) + 1
        name = self.nodes.fresh(f"{owner}.{self._parts[owner]}")
        self.out.add("gates", Gate(name=name, type=kind, k=k, inputs=tuple(inputs)), element.place)
        return Ref(name)

    def ref(self, element: Element, scope: Scope, owner: str) -> Ref:
        if element.tag in _REFERENCES:
            return Ref(self.nodes.find(element, scope))
        if element.tag == "constant":
            return self.constant(truth(element), element)
        if element.tag == "not":
            return _negated(self.ref(only_child(element), scope, owner))
        return self.helper(owner, element, *self.logic(element, scope, owner))

    def logic(self, element: Element, scope: Scope, owner: str) -> tuple[str, list[Ref], int | None]:
        """The type, inputs and K of the gate that a formula is."""
        tag = element.tag
        if tag in (*_REFERENCES, "constant"):
            return "or", [self.ref(element, scope, owner)], None
        if tag not in ("and", "or", "not", "xor", "nand", "nor", "atleast", "iff", "imply", "cardinality"):
            raise unsupported(element)
        inputs = [self.ref(child, scope, owner) for child in element.content]
        if tag == "imply":
            if len(inputs) != 2:
                raise Refusal(element, "<imply> takes two arguments; add or remove some")
            return "or", [_negated(inputs[0]), inputs[1]], None
        if tag == "iff":  # true when an even number of its arguments are false
            flip = len(inputs) % 2 == 0
            return "xor", [_negated(ref) if flip and not index else ref for index, ref in enumerate(inputs)], None
        if tag == "cardinality":
            least, most = _whole(element, "min"), _whole(element, "max")
            ends = [self.helper(owner, element, "atleast", inputs, least)] if least else []
            if most < len(inputs):
                ends.append(_negated(self.helper(owner, element, "atleast", inputs, most + 1)))
            return "and", ends or [self.constant(True, element)], None
        return tag, inputs, _whole(element, "min") if tag == "atleast" else None
