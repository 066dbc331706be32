"""A list of parts with no logic, read as a system that needs every one of them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping

from ..._model import Place, fresh_name, listing
from .records import Record
from .source_tables import says_total

KEY, TEXT = "parts", "No logic is given. How do these parts make up the system?"
CHOICES = {"later": "That will be drawn later", "series": "In series: the system needs every part"}
UNREAD = "Quantities count only in a parts list in series, so here each row is one event."
MOST_OF_ONE = 1000


def are_quantities(texts: list[str]) -> bool:
    """Of a column, whose first cell may be in a row of units."""
    below_units = texts[1:] if texts[:1] in (["-"], ["–"]) else texts
    wholes = (re.fullmatch(r"([0-9]{1,9})([.,]00?)?", text) for text in below_units)
    return all(whole and int(whole[1]) <= MOST_OF_ONE for whole in wholes)


def unrepaired(parts: Mapping[str, Record]) -> list[str]:
    """A doubt if only some of the parts with an MTBF have a repair time. The others would dwarf them."""
    lacking = [name for name, part in parts.items() if "mtbf" in part.fields and "repair_time" not in part.fields]
    lacking = [name for name in lacking if "test_interval" not in parts[name].fields]
    if lacking and any("repair_time" in part.fields for part in parts.values()):
        return [f"No repair time is given for {listing(lacking)}, so a failure there is never repaired."]
    return []


def counted(lists: list[list[Record]], doubts: list[str]) -> dict[str, int]:
    """How many there are of each part. Rows of one table add up, and so do tables with quantities; any other table may
    only say more about the same pieces."""
    stated: Counter[str] = Counter()
    named: dict[str, list[int]] = {}
    for records in lists:
        counts: Counter[str] = Counter()
        for record in records:
            counts[record.fields.get("name", "")] += min(record.fields.get("quantity", 1), MOST_OF_ONE)
        if any("quantity" in record.fields for record in records):
            stated.update(counts)
        else:
            for name, count in counts.items():
                named.setdefault(name, []).append(count)
    quantities = {name: max(counts) for name, counts in named.items()} | dict(stated)
    if twice := [name for name, counts in named.items() if counts[1:] and name not in stated]:
        doubts.append(f"A part that several tables name, with no quantity, counts as in one of them: {listing(twice)}.")
    if totals := [name for name in quantities if says_total([name])]:
        doubts.append(f"A row of totals is no part, and is left out: {listing(totals)}.")
    return quantities | dict.fromkeys(totals, 0)


def in_series(parts: Mapping[str, Record], quantities: Mapping[str, int], place: Place) -> dict[str, Record]:
    """The system, and an event for each piece. Pieces of one part are one component, and share what is uncertain."""
    taken = {name.casefold() for name in parts}
    has_multiples = any(count > 1 for count in quantities.values())  # then every part is listed as a component
    pieces: dict[str, Record] = {}
    for name, part in parts.items():
        count, number = quantities.get(name, 1), 0
        shared = {"component": name} | ({"correlation_class": name} if part.fields.get("distribution") else {})
        for _ in range(count if count > 1 else 0):
            while (piece := f"{name} #{(number := number + 1)}").casefold() in taken:
                pass
            pieces[piece] = Record(shared | part.fields, part.place, dict(part.bare_numbers))
        if count == 1:
            pieces[name] = Record(
                ({"component": name} if has_multiples else {}) | part.fields, part.place, part.bare_numbers
            )
    top = "SYSTEM" if "system" not in taken else fresh_name(parts, "SYSTEM")
    return {top: Record({"description": "The system, which needs every part"}, place)} | pieces
