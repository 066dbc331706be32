"""Which gate, block, sequence or end state is analysed."""

from __future__ import annotations

from ..graphs import post_order
from ..model import ModelData
from ..problems import ModelError, listing
from ..rows import Sequence
from .names import matchers
from .outcomes import Outcomes


def candidates(model: ModelData) -> list[str]:
    """Whatever nothing else uses."""
    used = {ref.name for inputs in model.inputs.values() for ref in inputs}
    used.update(ref.name for sequence in model.sequences for ref in sequence.conditions)
    outcomes = [sequence.end_state or sequence.name for sequence in model.sequences]
    outcomes += [state.name for state in model.end_states if state.includes and state.name in model.sequences_to]
    return list(dict.fromkeys([*outcomes, *(name for name in (*model.gate, *model.block) if name not in used)]))


def sequences_of(model: ModelData, top: str) -> list[Sequence]:
    """The sequences that add up to the top; none where it is a gate or a block."""
    if top in model.gate or top in model.block:
        return []
    return model.sequences_to.get(top) or ([model.sequence[top]] if top in model.sequence else [])


def roots_of(model: ModelData, top: str) -> list[str]:
    """The nodes that the top is made of: itself, or its sequences' initiators and branches."""
    paths = sequences_of(model, top)
    return [name for path in paths for name in (path.initiator, *(ref.name for ref in path.conditions))] or [top]


def is_top(model: ModelData, name: str) -> bool:
    if name in model.event and model.event[name].type != "frequency":
        return True
    return name in model.gate or name in model.block or bool(sequences_of(model, name))


def _size(model: ModelData, top: str) -> tuple[int, int]:
    roots = [ref.name for sequence in sequences_of(model, top) for ref in sequence.conditions] or [top]
    below = post_order(roots, model.children)
    return sum(name in model.event for name in below), len(below)


def unknown_top(model: ModelData, name: str) -> str:
    offered = f"; choose from {listing(candidates(model))}" if candidates(model) else ""
    return f"the top '{name}' is not a gate, block, sequence or end state of this model{offered}"


def _namesakes(model: ModelData, name: str) -> list[str]:
    if (name in model.gate or name in model.block) and (name in model.sequence or name in model.sequences_to):
        return [f"'{name}' is also a sequence or end state; the gate or block was analysed. Rename one."]
    if name in model.sequence and model.sequences_to.get(name, [model.sequence[name]]) != [model.sequence[name]]:
        return [f"'{name}' is both a sequence and an end state; the end state was analysed. Rename one."]
    return []


def choose_top(model: ModelData, asked: str | None = None) -> tuple[str, list[str]]:
    """The top's name, and warnings about how it was chosen."""
    name = asked or model.settings.top
    if name:
        name = name if is_top(model, name) else matchers(model)["top"].match(name)
        if not is_top(model, name):
            raise ModelError(unknown_top(model, name))
        return name, _namesakes(model, name)
    choices = candidates(model)
    if not choices:
        where = f"{model.origin.file}: " if model.origin.file else ""
        raise ModelError(f"{where}there is nothing to analyse yet; add a gate, a block or a sequence")
    if len(choices) == 1:
        return choices[0], _namesakes(model, choices[0])
    outcomes = Outcomes(model)
    by_size = sorted(choices, key=lambda candidate: _size(model, candidate), reverse=True)
    top = next((candidate for candidate in by_size if not outcomes.is_no_risk(candidate)), by_size[0])
    others = listing((candidate for candidate in choices if candidate != top), 20)
    rest = f"The other is {others}." if len(choices) == 2 else f"The others are {others}."
    among = " among those that need a failure and can happen" * (top != by_size[0])
    chosen = f"No top is named, so the largest by number of events{among}, '{top}', was analysed. {rest}"
    return top, [chosen, *_namesakes(model, top)]
