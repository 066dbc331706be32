"""Open-PSA's substitutions with no source. Each is a constraint: a top counts where ¬hypothesis ∨ target holds."""

from __future__ import annotations

from dataclasses import replace

from ..._model import Gate, Ref
from ..collector import Collector
from .formulas import FormulaReader
from .scope import Refusal, Scope, only_child, part_of
from .xml_tree import Element


def read_constraint(element: Element, scope: Scope, formulas: FormulaReader, logic: set[str]) -> Ref:
    """`logic` has the names of the gates and house events."""
    pending = element.content
    for part in pending:
        pending += part.content
        if part.name and formulas.nodes.find(part, scope) in logic:
            raise Refusal(
                part, f"the substitution '{element.name}' uses '{part.name}'; write it over basic events only"
            )
    if any(child.tag == "source" and child.content for child in element.content):
        why = "has a <source>, and so edits cut sets in a way that no logic does; build its effect into the tree"
        raise Refusal(element, f"the substitution '{element.name}' {why}")
    hypothesis, target = (
        formulas.ref(only_child(part_of(element, tag)), scope, element.name) for tag in ("hypothesis", "target")
    )
    name = formulas.nodes.fresh(element.name)
    inputs = Ref(hypothesis.name, not hypothesis.negated), target
    formulas.out.add(
        "gates", Gate(name=name, type="or", inputs=inputs, description=element.label or "Substitution"), element.place
    )
    return Ref(name)


def constrain(constraints: list[Ref], formulas: FormulaReader, out: Collector) -> None:
    """Every sequence, every gate that nothing uses, and the gate that is named as the top."""
    gates, sequences = out.rows["gates"], out.rows["sequences"]
    used = {
        ref.name
        for refs in (constraints, *(g.inputs for g in gates), *(s.conditions for s in sequences))
        for ref in refs
    }
    for index, gate in enumerate(list(gates)):
        if gate.name not in used or gate.name == out.settings.get("top"):
            inner = formulas.nodes.fresh(f"{gate.name}.unconstrained")
            out.add("gates", replace(gate, name=inner), out.places["gates"][index])
            gates[index] = replace(gate, type="and", k=None, inputs=(Ref(inner), *constraints))
    sequences[:] = [replace(sequence, failed=(*sequence.failed, *constraints)) for sequence in sequences]
