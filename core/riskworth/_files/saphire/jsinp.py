"""Joins JSInp files into one model.

A gate's id means something only within one fault tree of one file, so gates are shared by what they are made of. Each
file has its flag set applied already; what it holds differently from the others becomes a flag set again.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Hashable, Iterator
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from ..._model import UNCONFIRMED, Event, FlagSet, Gate, Place, Ref, Sequence, listing, post_order
from ..._runtime import Job
from ..collector import Collector
from .jsinp_file import SolverEvent, SolverFile, SolverTree

TOP = "All sequences"
_CONSTANTS = {"<TRUE>": True, "<FALSE>": False, "<PASS>": True}
_SEEN_CODES = ("1", "3", "C", "R", "N", "S", "J", "X", "T", "F")
_LEFT_OUT = "JSInp files hold no descriptions, gate names, end states, rates or distributions; values have four digits"

Node = str | int
"""An event's name, or a gate's place among those that were made."""


class _Shape(NamedTuple):
    tree: str  # only of a tree's top, which keeps its name
    type: str
    k: int | None
    inputs: frozenset[tuple[Node, bool]]


class _MadeGate(NamedTuple):
    stem: str
    row: Gate
    inputs: list[tuple[Node, bool]]
    place: Place


class _Path(NamedTuple):
    row: Sequence
    branches: list[tuple[Node, bool]]
    file: int


def _state(event: SolverEvent) -> bool | None:
    return _CONSTANTS.get(event.name, {"T": True, "F": False}.get(event.code))


class _Plant:
    def __init__(self, out: Collector, is_one_file: bool) -> None:
        self.out, self.is_one_file = out, is_one_file
        self.files: list[SolverFile] = []
        self.used: list[dict[str, SolverEvent]] = []  # by each file
        self.gates: list[_MadeGate] = []
        self.shapes: dict[_Shape, int] = {}
        self.leaves: dict[tuple[int, int], dict[int, None]] = {}
        self.tops: dict[Hashable, Node] = {}
        self.paths: list[_Path] = []
        self.doubts: dict[str, str] = {}
        self.whole_doubts: dict[str, None] = {}

    def _use(self, event: SolverEvent, doubt: str = "") -> str:
        if event.name in _CONSTANTS:
            doubt = f"{event.name} is taken to be {str(_CONSTANTS[event.name]).lower()}"
        elif event.code not in _SEEN_CODES:
            doubt = f"the value of the calculation type '{event.code}' is taken as final"
        if self.used[-1].setdefault(event.name, event)[1:3] != event[1:3]:
            raise self.files[-1].error(f"two events are called '{event.name}'")
        self.doubts |= {event.name: doubt} if doubt else {}
        return event.name

    def _likeness(self, tree: SolverTree, tree_of: Container[int]) -> Hashable:
        """Equal for a tree that an earlier file had too; None for one that transfers to others."""
        if (shared := (id(tree.gates), tree.top)) not in self.leaves:
            inputs = {number: gate.inputs for number, gate in tree.gates.items()}
            gates = post_order([tree.top], lambda gate: [each.id for each in inputs.get(gate, ()) if each.is_gate])
            self.leaves[shared] = {each.id: None for gate in gates for each in inputs.get(gate, ()) if not each.is_gate}
        if any(number in tree_of for number in self.leaves[shared]):
            return None
        file, user = self.files[-1], f"the fault tree '{tree.name}'"
        return *shared, *(self._use(file.event(number, user)) for number in self.leaves[shared])

    def _tops(self, file: SolverFile) -> dict[int, Node]:
        """What stands for each fault tree that a sequence asks."""
        tree_of = {tree.stand_in: number for number, tree in file.trees.items() if tree.gates and tree.flag != "Y"}

        def below(gate: tuple[int, int]) -> Iterator[tuple[int, int]]:
            tree = file.trees[gate[0]]
            if gate[1] not in tree.gates:
                raise file.error(f"the fault tree '{tree.name}' uses the gate {gate[1]}, which it does not define")
            for each in tree.gates[gate[1]].inputs:
                if each.is_gate or each.id in tree_of:
                    yield (gate[0], each.id) if each.is_gate else top_of(tree_of[each.id])

        def top_of(number: int) -> tuple[int, int]:
            return number, file.trees[number].top

        asked = dict.fromkeys(number for sequence in file.sequences for number, _ in sequence.branches)
        with_logic = [number for number in asked if file.trees[number].gates and file.trees[number].flag != "Y"]
        for tree in (file.trees[number] for number in (*with_logic, *tree_of.values())):
            if (event := file.events.get(tree.stand_in)) and event.code in ("T", "F"):
                message = f"the fault tree '{tree.name}' is marked {event.code}, but has gates, and those are used"
                self.whole_doubts[message] = None
        cycles: list[list[tuple[int, int]]] = []
        keys = {number: self._likeness(file.trees[number], tree_of) for number in with_logic}
        made = {top_of(number): self.tops[key] for number, key in keys.items() if key in self.tops}
        order = post_order((top_of(number) for number in with_logic if top_of(number) not in made), below, cycles)
        for cycle in cycles[:1]:
            gates = " → ".join(str(gate) for _, gate in cycle[:20])
            raise file.error(f"the gates of '{file.trees[cycle[0][0]].name}' go round in a cycle: {gates}")
        for number, gate in order:
            tree, inputs, doubt = file.trees[number], list[tuple[Node, bool]](), ""
            for each in tree.gates[gate].inputs:
                if each.is_gate:
                    inputs.append((made[number, each.id], each.negated))
                    doubt = "compgateinput is taken to negate a gate" if each.negated else doubt
                elif each.id in tree_of:
                    inputs.append((made[top_of(tree_of[each.id])], each.negated))
                    doubt = "a fault tree's stand-in event is taken to mean that tree"
                else:
                    inputs.append((self._use(file.event(each.id, f"the gate {gate} of '{tree.name}'")), each.negated))
            made[number, gate] = self._gate(tree, gate, inputs, doubt)
        self.tops |= {key: made[top_of(number)] for number, key in keys.items() if key}
        return {n: made[top_of(n)] if n in with_logic else self._stand_in(file.trees[n]) for n in asked}

    def _gate(self, tree: SolverTree, number: int, inputs: list[tuple[Node, bool]], doubt: str) -> int:
        kind, k, _ = tree.gates[number]
        is_top = number == tree.top
        inputs = inputs if kind == "atleast" else list(dict.fromkeys(inputs))
        copies = Counter[tuple[Node, bool]]()
        for place, (node, negated) in enumerate(inputs):  # two gates of a vote may have been found to be one
            copies[node, negated] += 1
            if copies[node, negated] > 1 and isinstance(node, int):
                self.gates.append(self.gates[node])
                inputs[place] = len(self.gates) - 1, negated
        shape = _Shape(tree.name * is_top, kind, k, frozenset(inputs))
        if shape not in self.shapes:
            self.shapes[shape] = len(self.gates)
            row = Gate(type=kind, k=k, description=(UNCONFIRMED + doubt) * bool(doubt))
            self.gates.append(_MadeGate(tree.name if is_top else f"G{number}", row, inputs, self.files[-1].place))
        return self.shapes[shape]

    def _stand_in(self, tree: SolverTree) -> str:
        doubt = f"the process flag {tree.flag} is taken to put the stand-in event in place of the tree's logic"
        doubt = doubt if tree.gates else "an empty gate is taken to mean a tree with no logic" * tree.has_empty_gate
        return self._use(self.files[-1].event(tree.stand_in, f"the fault tree '{tree.name}'"), doubt)

    def add(self, file: SolverFile) -> None:
        self.files.append(file)
        self.used.append({})
        tops = self._tops(file)
        for sequence in file.sequences:
            branches = [
                (self._stand_in(file.trees[n]) if file.trees[n].flag == "X" and not works else tops[n], works)
                for n, works in sequence.branches
            ]
            name = f"S{sequence.id}" if self.is_one_file else f"{file.event_tree}:S{sequence.id}"
            start = file.event(sequence.initiator, f"the sequence {sequence.id}")
            is_held = start.code in ("T", "F") and bool(start.value)
            initiator = self._use(start, f"an initiator of the type {start.code} is taken at its value" * is_held)
            row = Sequence(name=name, initiator=initiator, end_state=TOP)
            self.paths.append(_Path(row, branches, len(self.files) - 1))
        file.trees, file.events = {}, {}
        if self.whole_doubts:
            self.out.settings["description"] = "\n".join(UNCONFIRMED + doubt for doubt in self.whole_doubts)

    def _event(self, name: str, readings: list[tuple[SolverFile, SolverEvent]], is_initiator: bool) -> Event:
        source = UNCONFIRMED + self.doubts[name] if name in self.doubts else ""
        valued = [(file, event) for file, event in readings if is_initiator or _state(event) is None]
        if not valued:
            states = [bool(_state(event)) for _, event in readings]
            return Event(name=name, type="house", value=2 * sum(states) > len(states), source=source)
        first_file, first = valued[0]
        for file, other in [(file, event) for file, event in valued if event.value != first.value][:1]:
            fault = f"'{name}' is {other.value:g} here, and {first.value:g} in {first_file.path.name}"
            self.out.refuse(file.place, f"{fault}; open files that were exported together", name)
        if is_initiator:
            return Event(name=name, type="frequency", value=f"{first.value!r}/yr", source=source)
        if first.code == "N" and first.value > 1:
            fault = (
                f"'{name}' is a frequency of {first.value:g} inside a fault tree, too high to be read as a probability"
            )
            self.out.refuse(first_file.place, f"{fault}; make it the initiator in SAPHIRE", name)
        is_frequency = first.code == "N" and not source
        return Event(
            name=name, value=first.value, source="A frequency, read as a probability" if is_frequency else source
        )

    def _events(self) -> dict[str, Event]:
        readings: dict[str, list[tuple[SolverFile, SolverEvent]]] = {}
        for file, used in zip(self.files, self.used, strict=True):
            for name, event in used.items():
                readings.setdefault(name, []).append((file, event))
        initiators = {path.row.initiator for path in self.paths}
        events = {name: self._event(name, readings[name], name in initiators) for name in sorted(readings)}
        for name, row in events.items():
            self.out.add("events", row, readings[name][0][0].place)
        if leaves := [name for name in events if readings[name][0][1].code == "N" and name not in initiators]:
            message = f"the frequencies {listing(leaves)} stand inside fault trees, and are read as probabilities"
            self.out.warn(readings[leaves[0]][0][0].path.name, f"{message}, as SAPHIRE takes them")
        return events

    def _flag_sets(self, events: dict[str, Event]) -> list[str]:
        """Each file's."""
        known: dict[FlagSet, str] = {FlagSet(): ""}
        names = []
        for file, used in zip(self.files, self.used, strict=True):
            held = {
                name: state
                for name, event in sorted(used.items())
                if (state := _state(event)) is not None and events[name].type != "frequency"
                if events[name].value is not state
            }
            flags = FlagSet(
                held_true=tuple(name for name in held if held[name]),
                held_false=tuple(name for name in held if not held[name]),
            )
            if flags not in known:
                known[flags] = _fresh(file.event_tree, set(known.values()))
                self.out.add("flag_sets", replace(flags, name=known[flags]), file.place)
            names.append(known[flags])
        return names

    def finish(self) -> None:
        events, out = self._events(), self.out
        taken, names = {TOP, *events, *(path.row.name for path in self.paths)}, []
        for gate in self.gates:
            names.append(_fresh(gate.stem, taken))
            taken.add(names[-1])

        def refs(nodes: list[tuple[Node, bool]]) -> tuple[Ref, ...]:
            return tuple(Ref(names[node] if isinstance(node, int) else node, negated) for node, negated in nodes)

        for name, gate in zip(names, self.gates, strict=True):
            out.add("gates", replace(gate.row, name=name, inputs=refs(gate.inputs)), gate.place)
        flag_sets = self._flag_sets(events)
        for row, branches, file in self.paths:
            failed, succeeded = (
                refs([(node, False) for node, ok in branches if ok == works]) for works in (False, True)
            )
            row = replace(row, failed=failed, succeeded=succeeded, flag_set=flag_sets[file])
            out.add("sequences", row, self.files[file].place)


def _fresh(stem: str, taken: set[str]) -> str:
    return stem if stem not in taken else next(name for copy in count(2) if (name := f"{stem}~{copy}") not in taken)


def read_jsinp(paths: list[Path], out: Collector, job: Job) -> None:
    plant = _Plant(out, is_one_file=len(paths) == 1)
    known: dict[str, Any] = {}
    for done, path in enumerate(paths):
        job.step(f"Reading {path.name}", done / len(paths))
        plant.add(SolverFile(path, known))
    first = plant.files[0]
    if not plant.paths:
        raise first.error("it has no sequences")
    plant.finish()
    trees = list(dict.fromkeys(file.event_tree for file in plant.files))
    out.set("name", f"{len(trees)} event trees" if trees[1:] else trees[0], first.place)
    out.set("description", f"Read from SAPHIRE. {_LEFT_OUT}.", first.place)
    out.set("top", TOP, first.place)
