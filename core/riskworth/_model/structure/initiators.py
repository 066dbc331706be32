"""Frequencies that stand inside a fault tree."""

from __future__ import annotations

from ..graphs import post_order
from ..model import ModelData, per_model


@per_model
def initiators_under(model: ModelData) -> dict[str, frozenset[str]]:
    """For each frequency, and each gate or block above one: the frequencies that it rests on."""
    under = {event.name: frozenset([event.name]) for event in model.events if event.type == "frequency"}
    if under and any(ref.name in under for refs in model.inputs.values() for ref in refs):
        for name in post_order(model.inputs, model.children):
            if parts := [under[child] for child in model.children(name) if child in under]:
                under[name] = frozenset[str]().union(*parts)
    return under
