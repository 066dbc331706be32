"""A list of parts with no logic, read as a system that needs every one of them."""

from __future__ import annotations

from collections.abc import Mapping

from ..._model import Place, fresh_name
from .records import Record

KEY, TEXT = "parts", "No logic is given. How do these parts make up the system?"
CHOICES = {"later": "That will be drawn later", "series": "In series: the system needs every part"}
UNREAD = "Quantities count only in a parts list in series, so here each row is one event."
MOST_OF_ONE = 1000


def in_series(parts: Mapping[str, Record], quantities: Mapping[str, int], place: Place) -> dict[str, Record]:
    """The system, and an event for each piece. Pieces of one part are one component, and share what is uncertain."""
    taken = {name.casefold() for name in parts}
    pieces: dict[str, Record] = {}
    for name, part in parts.items():
        count, number = quantities.get(name, 1), 0
        shared = {"component": name} | ({"correlation_class": name} if part.fields.get("distribution") else {})
        for _ in range(count if count > 1 else 0):
            while (piece := f"{name} #{(number := number + 1)}").casefold() in taken:
                pass
            pieces[piece] = Record(shared | part.fields, part.place, dict(part.bare_numbers))
        pieces |= {name: part} if count == 1 else {}
    top = "SYSTEM" if "system" not in taken else fresh_name(parts, "SYSTEM")
    return {top: Record({"description": "The system, which needs every part"}, place)} | pieces
