"""Components and systems from names such as AFW-MDP-FS-1A, which plant models write as system, type, failure mode and
tag."""

from __future__ import annotations

import re
from dataclasses import replace

from ..model import ModelData
from ..rows import Event

_MODES = "FS|FR|LR|TM|CC|CO|OC|OO|FC|FO|LP|PG|RP|LK|SO|FTS|FTR|FTO|FTC"
"""Those of one piece of equipment. Common causes, human errors and hazards are not."""

_NAME = re.compile(rf"(?!IE-)(?P<system>\w+)-(?P<type>\w+)-(?:{_MODES})-(?P<tag>.+)")


def _parts(event: Event) -> re.Match[str] | None:
    return None if event.type in ("frequency", "house") else _NAME.fullmatch(event.name)


def names_tell_components(model: ModelData) -> bool:
    return any(map(_parts, model.events))


def with_components_from_names(model: ModelData) -> ModelData:
    """Cells that are filled stay as they are."""

    def filled(event: Event) -> Event:
        if not (parts := _parts(event)):
            return event
        component = event.component or "-".join(parts.groups())
        return replace(event, component=component, system=event.system or parts["system"])

    return replace(model, events=tuple(map(filled, model.events)))
