"""Reads a .ftp file: gates up to ENDTREE, then the values under IMPORT."""

from __future__ import annotations

from pathlib import Path

from ..._model import Event, Gate, Place, Ref, largest_top_with_values, listing
from ..collector import Collector
from ..decoding import numbered_lines, plain_number
from ..file_access import file_error

NO_DATA = -1.0
_OPERATORS = {"+": "or", "*": "and"}
_PARTS = ("ENDTREE", "PROCESS", "IMPORT", "LIMIT")


def _gate(words: list[str], place: Place, out: Collector) -> None:
    name, operator = words[0], "".join(words[1:2])
    inputs = tuple(Ref(word.removeprefix("-"), word.startswith("-")) for word in words[2:])
    if operator in _OPERATORS:
        out.add("gates", Gate(name=name, type=_OPERATORS[operator], inputs=inputs), place)
    elif operator.isascii() and operator.isdecimal() and len(operator) < 7:
        out.add("gates", Gate(name=name, type="atleast", k=int(operator), inputs=inputs), place)
    else:
        fault = f"the unknown operator '{operator}'" if operator else "no operator"
        out.refuse(place, f"the gate '{name}' has {fault}; write +, * or the number of inputs that must fail", name)


def _event(words: list[str], place: Place, out: Collector) -> Event | None:
    value, name = plain_number(words[0]), "".join(words[1:2])
    if value is None or not name:
        out.refuse(
            place, f"'{' '.join(words)[:60]}' is not a value and a name; write a line such as 1.0E-03 PUMP", name
        )
    elif words[2:] not in ([], ["I"]):
        out.refuse(place, f"'{name}' has the unknown code '{' '.join(words[2:])}'; only I, an initiator, is read", name)
    elif value == NO_DATA:
        return Event(name=name, type="frequency" if words[2:] else "probability", source="No data: the file gives −1")
    else:
        return Event(name=name, type="frequency", value=f"{value!r}/yr") if words[2:] else Event(name=name, value=value)
    return None


def _parts(path: Path, out: Collector) -> tuple[list[tuple[Place, list[str]]], list[tuple[Place, list[str]]]]:
    """The words of each gate and of each value."""
    part, gates, values = "", list[tuple[Place, list[str]]](), list[tuple[Place, list[str]]]()
    for number, line in numbered_lines(path):
        words, place, is_indented = line.split(), Place(path.name, number), line[0].isspace()
        if line.startswith("*"):
            continue
        if not is_indented and words[0] in (_PARTS if part else _PARTS[:1]):
            part = words[0]
        elif not part and is_indented and gates:
            gates[-1][1].extend(words)
        elif not part:
            gates.append((place, words))
        elif part == "IMPORT" and (is_indented or plain_number(words[0]) is not None):
            values.append((place, words))
        elif not (part == "PROCESS" and is_indented):
            out.refuse(place, f"'{words[0][:60]}' is an unknown command; only {', '.join(_PARTS)} are read")
    if not part or not gates:
        raise file_error(path, "it has no gates that end with ENDTREE, so it is no whole .ftp file; export it again")
    return gates, values


def read_ftp(paths: list[Path], out: Collector) -> None:
    if paths[1:]:
        names = listing(path.name for path in paths)
        raise file_error(paths[1], f"each .ftp file is a whole model; open just one of {names}")
    gates, values = _parts(paths[0], out)
    out.set("name", paths[0].stem, gates[0][0])
    for place, words in gates:
        _gate(words, place, out)
    defined, valued_gates = {words[0] for _, words in gates}, []
    for place, words in values:
        if (event := _event(words, place, out)) and event.name not in defined:
            out.add("events", event, place)
        elif event:
            valued_gates.append(event.name)
    defined.update("".join(words[1:2]) for _, words in values)
    for place, words in gates:
        for name in dict.fromkeys(word.removeprefix("-") for word in words[2:]):
            if name not in defined:
                defined.add(name)
                out.add("events", Event(name=name, source="No data: the file gives no value"), place)
    if top := largest_top_with_values(out.model("")):
        out.set("top", top, gates[0][0])
        message = f"the file names no top, so the largest gate that has all its values, '{top}', is the Top"
        out.warn(paths[0].name, f"{message} unless you name another")
    if valued_gates:
        out.warn(paths[0].name, f"the values of {listing(valued_gates)} are left out, because those are gates")
