"""Reads a MAR-D export: fault trees, events, sequences and their descriptions."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

from ..._model import UNCONFIRMED, EndState, Event, Gate, Place, Ref, Sequence, listing, post_order
from ..._runtime import Job
from ..collector import Collector
from ..decoding import plain_number
from ..file_access import file_error
from .mard_events import IGNORED, EventRow, Unreadable, event_of
from .mard_suffixes import RULE_FILES
from .mard_text import Export, Line

USUAL_MISSION = 24.0
"""SAPHIRE's, for a project that sets none."""

_CELLS_AFTER_DESCRIPTION = {".bed": 1, ".gtd": 2, ".ftd": 3, ".etd": 2, ".sqd": 2, ".esd": 2}
_FLAG_CELLS = {".sqa": slice(19, 21), ".fta": slice(21, 23)}


def _refs(words: list[str]) -> tuple[Ref, ...]:
    return tuple(Ref(word.removeprefix("/"), word.startswith("/")) for word in words)


class _Reader:
    def __init__(self, export: Export, out: Collector) -> None:
        self.export, self.out = export, out
        self.gates: dict[str, tuple[Gate, Place]] = {}
        self.transfers: dict[str, Place] = {}
        self.events: dict[str, tuple[Event, Place]] = {}
        self.sequences: list[tuple[Sequence, Place]] = []
        self.doubts: list[str] = []  # about the whole model; they go into its Description, and so outlive saving

    def descriptions(self, suffix: str) -> dict[str, str]:
        """A sequence's are by its whole name. A description may hold commas."""
        texts = {}
        for line in self.export.lines(suffix):
            cells = line.cells
            end = max(2, len(cells) - _CELLS_AFTER_DESCRIPTION[suffix])
            texts[":".join([*line.heading[: suffix == ".sqd"], cells[0]])] = ", ".join(filter(None, cells[1:end]))
        return texts

    def _gate(self, words: list[str], doubt: str, place: Place) -> None:
        name, kind, inputs = words[0], "".join(words[1:2]).upper(), _refs(words[2:])
        vote = re.fullmatch(r"([0-9]{1,6})/([0-9]{1,6})", kind)
        if kind == "TRAN":
            self.transfers.setdefault(name, place)
        elif not vote and kind not in ("AND", "OR", "NAND", "NOR"):
            self.out.refuse(
                place, f"the gate '{name}' has the unknown type '{kind}'; use AND, OR, k/n, NAND or NOR", name
            )
        elif vote and int(vote[2]) != len(inputs):
            self.out.refuse(place, f"the {kind} gate '{name}' has {len(inputs)} inputs; correct one of the two", name)
        else:
            doubt = f"{kind} is taken to be the negated gate" if kind in ("NAND", "NOR") else doubt
            doubt = "a / before an input is taken to negate it" if any(ref.negated for ref in inputs) else doubt
            logic = ("atleast", int(vote[1])) if vote else (kind.lower(), None)
            gate = Gate(
                name=name, type=logic[0], k=logic[1], inputs=inputs, description=(UNCONFIRMED + doubt) * bool(doubt)
            )
            first, first_place = self.gates.setdefault(name, (gate, place))
            if (first.type, first.k, sorted(first.inputs)) != (gate.type, gate.k, sorted(inputs)):
                fault = f"the gate '{name}' is defined differently at {first_place.describe()}"
                self.out.refuse(place, f"{fault}; rename one", name)

    def read_gates(self) -> None:
        statements: list[tuple[list[str], Line]] = []
        continued = set()
        for line in self.export.lines(".ftl"):
            words = line.text.split()
            mark = [word.upper() for word in words[:2]]
            is_gate = mark[0] == "CONT" and re.fullmatch("TRAN|N?AND|N?OR|[0-9]+/[0-9]+", mark[-1])
            if "CONT" in mark and not is_gate and statements and statements[-1][1].heading == line.heading:
                statements[-1][0].extend(words[mark.index("CONT") + 1 :])
                continued.add(statements[-1][1].place.describe())
            else:
                statements.append((words, line))
        for words, line in statements:
            self._gate(
                words, "CONT is taken to continue the line before" * (line.place.describe() in continued), line.place
            )

    def read_sequences(self) -> None:
        initiators = {line.cells[0]: "".join(line.cells[1:2]) for line in self.export.lines(".eta")}
        ends = {(*line.heading[:1], line.cells[0]): "".join(line.cells[1:2]) for line in self.export.lines(".sqa")}
        trees, described = self.descriptions(".etd"), self.descriptions(".sqd")
        blocks: dict[tuple[str, ...], list[Line]] = {}
        for line in self.export.lines(".sql"):
            blocks.setdefault(line.heading, []).append(line)
        for heading, lines in blocks.items():
            name, place, words = ":".join(heading), lines[0].place, " ".join(line.text for line in lines).split()
            if len(heading) != 2 or words[-1] != "." or "." in words[:-1]:
                cure = "write PROJECT, TREE, SEQUENCE= and then its fault trees, once, with a closing ' .'"
                self.out.refuse(place, f"the sequence '{name}' is not whole; {cure}", name)
            elif not initiators.get(heading[0]):
                self.out.refuse(
                    place, f"the event tree of '{name}' has no initiator; add the .ETA file that names it", name
                )
            else:
                refs = _refs(words[:-1])
                row = Sequence(
                    name=name,
                    initiator=initiators[heading[0]],
                    failed=tuple(ref for ref in refs if not ref.negated),
                    succeeded=tuple(Ref(ref.name) for ref in refs if ref.negated),
                    end_state=ends.get(heading, ""),
                    description=described.get(name) or trees.get(heading[0], ""),
                )
                self.sequences.append((row, place))

    def _event_rows(self) -> list[tuple[EventRow, Place]]:
        """Of the analysis type RANDOM, where there is one, and of the first phase."""
        rows = []
        for line in self.export.lines(".bei"):
            if len(cells := line.cells) < 13:
                self.out.refuse(
                    line.place, f"the row of '{cells[0][:40]}' has {len(cells)} cells of 17; export it again"
                )
            else:
                rows.append((EventRow(*cells[:16]), line.place))
        kinds = list(dict.fromkeys((row.analysis, row.phase) for row, _ in rows))
        chosen = next((kind for kind in kinds if kind[0].upper() == "RANDOM"), kinds[0] if kinds else None)
        if others := [" ".join(kind) for kind in kinds if kind != chosen]:
            self.out.warn(
                rows[0][1].file, f"the values for {listing(others)} are left out; only {' '.join(chosen or ())} is read"
            )
        return [(row, place) for row, place in rows if (row.analysis, row.phase) == chosen]

    def read_events(self) -> None:
        initiators, at_point, flagged = {row.initiator for row, _ in self.sequences}, [], []
        leaves = {ref.name for gate, _ in self.gates.values() for ref in gate.inputs}
        leaves.update(ref.name for row, _ in self.sequences for ref in row.conditions)
        for row, place in self._event_rows():
            if row.name in self.gates and row.name not in initiators:
                flagged += [row.name] * (row.process_flag.upper() in ("X", "Y"))
                continue
            try:
                is_frequency = row.initiator.upper() == "I" or (
                    row.calculation.upper() == "N" and row.name not in leaves
                )
                event, is_at_point = event_of(row, row.name in initiators or is_frequency)
            except Unreadable as error:
                self.out.refuse(place, str(error), row.name)
                continue
            at_point += [f"{row.name} ({row.distribution})"] * is_at_point
            if self.events.setdefault(row.name, (event, place))[0] != event:
                self.out.refuse(place, f"'{row.name}' has two rows with different data; delete one", row.name)
        if at_point:
            self.warn(f"the distributions of {listing(at_point)} cannot be held, so those keep their point values")
        if flagged:
            self.doubts.append(
                f"the process flags X and Y of {listing(flagged)} are left out: the logic of those trees is used"
            )
        for name in initiators & self.gates.keys() & self.events.keys():
            event, place = self.events.pop(name)
            new = f"{name} (initiator)"
            self.events[new] = replace(event, name=new), place
            self.sequences = [(replace(s, initiator=new) if s.initiator == name else s, at) for s, at in self.sequences]
            self.warn(f"'{name}' is both an initiator and a fault tree; its sequences start with its value, as '{new}'")

    def warn(self, message: str) -> None:
        self.out.warn(self.export.paths[-1].name if len(self.export.paths) == 1 else self.export.project, message)

    def drop_ignored(self) -> None:
        """A gate that loses all its inputs is ignored in turn."""
        ignored = {name for name, (event, _) in self.events.items() if event.type == IGNORED}
        if not ignored:
            return
        self.warn(f"{listing(sorted(ignored))} has the type I, and is left out of its gates")
        inputs = {name: [ref.name for ref in gate.inputs] for name, (gate, _) in self.gates.items()}
        for name in post_order(inputs, lambda parent: inputs.get(parent, ())):
            if not ignored.isdisjoint(inputs.get(name, ())):
                gate, place = self.gates[name]
                left = tuple(ref for ref in gate.inputs if ref.name not in ignored)
                doubt = f"{UNCONFIRMED}an input of the type I is taken out of the gate"
                self.gates[name] = replace(gate, inputs=left, description=doubt), place
                ignored |= set() if left else {name}
        asked = ((ref.name, place) for row, place in self.sequences for ref in row.conditions if ref.name in ignored)
        for name, place in dict(asked).items():
            self.out.refuse(
                place, f"all inputs of the fault tree '{name}' have the type I; give it one that counts", name
            )
        self.gates = {name: each for name, each in self.gates.items() if name not in ignored}
        self.events = {name: each for name, each in self.events.items() if name not in ignored}

    def note_what_is_left_out(self) -> None:
        for suffix, cells in _FLAG_CELLS.items():
            for line in self.export.lines(suffix):
                if flags := next((cell for cell in line.cells[cells] if cell.strip("-")), ""):
                    fault = f"'{line.cells[0]}' has the flag set '{flags}', which cannot be read from MAR-D"
                    self.out.refuse(line.place, f"{fault}; open the JSInp files, which have it applied, or clear it")
        for suffix in RULE_FILES:
            if rule := next((line for line in self.export.lines(suffix) if not line.text.startswith("|")), None):
                self.doubts.append(
                    f"{rule.place.describe()}: rules are left out, so SAPHIRE's results will differ from these"
                )
        if changes := [line.cells[0] for line in self.export.lines(".csa")]:
            self.warn(f"change sets are left out: {listing(changes)}")
        trees = dict.fromkeys([*self.transfers, *(ref.name for row, _ in self.sequences for ref in row.conditions)])
        if missing := [name for name in trees if name not in self.gates and name in self.events]:
            self.doubts.append(
                f"the fault trees {listing(missing)} have no logic here, so their own values stand for them"
            )

    def finish(self) -> None:
        out, described = self.out, self.descriptions(".bed")
        labels = {line.cells[0]: [*line.cells, *[""] * 7] for line in self.export.lines(".bea")}
        users = [
            *((gate.inputs, at) for gate, at in self.gates.values()),
            *((s.conditions, at) for s, at in self.sequences),
        ]
        for name, place in ((ref.name, place) for refs, place in users for ref in refs):
            if name not in self.gates and name not in self.events and name not in self.transfers:
                self.events[name] = Event(name=name), place
        for name, (event, place) in self.events.items():
            system, component = (labels[name][3], labels[name][6]) if name in labels else ("", "")
            out.add(
                "events", replace(event, description=described.get(name, ""), system=system, component=component), place
            )
        trees, gates = self.descriptions(".ftd"), self.descriptions(".gtd")
        for name, (gate, place) in self.gates.items():
            description = ". ".join(filter(None, [gates.get(name) or trees.get(name), gate.description]))
            out.add("gates", replace(gate, description=description), place)
        ends = self.descriptions(".esd")
        for row, place in self.sequences:
            out.add("sequences", row, place)
            if description := ends.pop(row.end_state, ""):
                out.add("end_states", EndState(name=row.end_state, description=description), place)
        hours = next((plain_number("".join(line.cells[1:2])) for line in self.export.lines(".faa")), None)
        out.set("mission_time", hours or USUAL_MISSION, Place(self.export.paths[0].name, 0))
        out.set(
            "description", "\n".join(UNCONFIRMED + doubt for doubt in self.doubts), Place(self.export.paths[0].name, 0)
        )
        out.set("name", self.export.project, Place(self.export.paths[0].name, 0))


def read_mard(paths: list[Path], out: Collector, job: Job) -> None:
    reader = _Reader(Export(paths, out), out)
    steps = (
        reader.read_gates,
        reader.read_sequences,
        reader.read_events,
        reader.drop_ignored,
        reader.note_what_is_left_out,
    )
    for done, step in enumerate(steps):
        job.step(f"Reading {paths[0].name}", done / len(steps))
        step()
    if not (reader.gates or reader.events or reader.sequences or out.notes):
        raise file_error(paths[0], "no fault trees, events or sequences were found; export .FTL and .BEI files too")
    reader.finish()
