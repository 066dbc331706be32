"""Rows that were read from a vendor's code whose meaning no real file has confirmed. The mark is kept in the row, so
that it outlives saving, and the user removes it once the row is checked."""

from __future__ import annotations

from ..graphs import post_order
from ..model import ModelData
from ..problems import listing
from .tops import roots_of

UNCONFIRMED = "Unconfirmed reading: "


def unconfirmed_warnings(model: ModelData, top: str) -> list[str]:
    notes = {row.name: row.source for row in model.events if UNCONFIRMED in row.source}
    notes |= {row.name: row.description for row in model.gates if UNCONFIRMED in row.description}
    by_reading: dict[str, list[str]] = {}
    for name in post_order(roots_of(model, top), model.children) if notes else ():
        if name in notes:
            by_reading.setdefault(notes[name].partition(UNCONFIRMED)[2], []).append(name)
    of_whole = [line for line in model.settings.description.splitlines() if line.startswith(UNCONFIRMED)]
    return [f"{line}. Once that is dealt with, delete this line from the model's Description." for line in of_whole] + [
        f"The result rests on an unconfirmed reading of {listing(names)}: {reading}. Compare with the program that "
        "wrote the file, then delete that remark from their Source or Description."
        for reading, names in by_reading.items()
    ]
