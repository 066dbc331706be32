"""Open-PSA's phases as logic. Events pick the phase, and a house event that a phase sets becomes a gate over those."""

from __future__ import annotations

import math

from ..._model import Event, Gate, Ref
from ..collector import Collector
from .formulas import FormulaReader
from .scope import Refusal, only_child, truth, unsupported
from .xml_tree import Element


def _fraction(phase: Element) -> float:
    text = phase.attributes.get("time-fraction", "")
    try:
        if 0 <= float(text) <= 1:
            return float(text)
    except ValueError:
        pass
    raise Refusal(phase, f"the phase '{phase.name}' has the time-fraction '{text}'; write a number from 0 to 1")


def _conditions(alignment: Element, formulas: FormulaReader, out: Collector) -> dict[Element, list[Ref]]:
    """What holds in each phase and in no other: it is picked, given that no shorter one was. The longest is the
    rest."""
    fractions = {phase: _fraction(phase) for phase in alignment.content}
    left = math.fsum(fractions.values())
    if abs(left - 1) > 1e-4:
        raise Refusal(alignment, f"the time fractions of '{alignment.name}' sum to {left:g}; make them sum to 1")
    *shorter, longest = sorted(fractions, key=fractions.__getitem__)
    conditions, passed = {}, list[Ref]()
    for phase in shorter:
        name = formulas.nodes.fresh(f"{alignment.name}.{phase.name}")
        description = f"The phase {phase.name}" + ", given that it is no shorter one" * bool(passed)
        out.add("events", Event(name=name, value=fractions[phase] / left, description=description), phase.place)
        conditions[phase], passed, left = [*passed, Ref(name)], [*passed, Ref(name, True)], left - fractions[phase]
    return conditions | {longest: passed or [formulas.constant(True, longest)]}


def read_alignment(alignment: Element, formulas: FormulaReader, out: Collector) -> None:
    houses = {event.name: event for event in out.rows["events"] if event.type == "house"}
    states: dict[str, dict[Element, bool]] = {}
    for phase in alignment.content:
        if phase.tag != "define-phase":
            raise unsupported(phase)
        for instruction in phase.content:
            if instruction.tag != "set-house-event":
                raise unsupported(instruction, "a phase may only set house events")
            house = formulas.nodes.find(instruction, ())
            if house not in houses:
                cure = "define it, or if another alignment sets it too, keep one of the two"
                raise Refusal(instruction, f"'{instruction.name}' is not a house event that a phase can set; {cure}")
            states.setdefault(house, {})[phase] = truth(only_child(instruction))
    conditions = _conditions(alignment, formulas, out)
    for house, by_phase in states.items():
        index = out.rows["events"].index(houses[house])
        del out.rows["events"][index]
        ways = [
            refs[0] if len(refs) == 1 else formulas.helper(house, phase, "and", refs)
            for phase, refs in conditions.items()
            if by_phase.get(phase, houses[house].value)
        ]
        inputs = tuple(ways or [formulas.constant(False, alignment)])
        gate = Gate(name=house, type="or", inputs=inputs, description=houses[house].description)
        out.add("gates", gate, out.places["events"].pop(index))
