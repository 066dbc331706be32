"""One JSInp file, with every key that is used checked for its kind."""

from __future__ import annotations

import json
import math
import re
from pathlib import Path
from typing import Any, NamedTuple

from ..._model import ModelError, Place
from ..decoding import decode
from ..file_access import file_error, read_bytes

_SUCCEEDED, _IS_TREE, _TREE_ID = 1 << 31, 1 << 18, (1 << 18) - 1
_PROCESS_FLAGS = ("", "I", "W", "Z", "X", "Y")
_INPUT_LISTS = ("gateinput", "compgateinput", "eventinput", "compeventinput")


class SolverEvent(NamedTuple):
    name: str
    value: float
    code: str
    stands_in: bool  # for the fault tree of its name


class Input(NamedTuple):
    id: int
    is_gate: bool
    negated: bool


class SolverGate(NamedTuple):
    type: str
    k: int | None
    inputs: list[Input]


class SolverTree(NamedTuple):
    name: str
    flag: str
    top: int
    stand_in: int
    gates: dict[int, SolverGate]
    has_empty_gate: bool


class SolverSequence(NamedTuple):
    id: int
    initiator: int
    branches: list[tuple[int, bool]]  # each fault tree, and whether it succeeded


class SolverFile:
    """`known` has the logic that earlier files held, by each tree's name. Most recurs, and is checked once."""

    def __init__(self, path: Path, known: dict[str, list[tuple[Any, dict[int, SolverGate]]]]) -> None:
        self.path, self.place, self._known = path, Place(path.name, 0), known
        whole = self._get(self._parsed(), "saphiresolveinput", dict, "the file")
        header = self._get(self._get(whole, "header", dict, "the file"), "eventtree", dict, "the header")
        self.event_tree = self._get(header, "name", str, "the event tree").strip()
        self.events = self._by_id(
            [self._event(row) for row in self._get(whole, "eventlist", list, "the file")], "event"
        )
        systems = self._by_id(
            [
                (self._id(row, "id", "a row of sysgatelist"), row)
                for row in self._get(whole, "sysgatelist", list, "the file")
            ],
            "fault tree",
        )
        trees = [self._tree(row, systems) for row in self._get(whole, "faulttreelist", list, "the file")]
        self.trees = self._by_id(trees, "fault tree")
        self.sequences = [self._sequence(row) for row in self._get(whole, "sequencelist", list, "the file")]

    def error(self, message: str) -> ModelError:
        return file_error(self.path, f"{message}; export the file from SAPHIRE again")

    def _parsed(self) -> Any:
        try:
            return json.loads(decode(self.path, read_bytes(self.path))[0])
        except json.JSONDecodeError as error:
            raise self.error(f"line {error.lineno} is damaged ({error.msg})") from None
        except (RecursionError, ValueError):
            raise self.error("the file is damaged") from None

    def _get(self, holder: Any, key: str, kind: Any, what: str, default: Any = None) -> Any:
        value = holder.get(key, default) if isinstance(holder, dict) else None
        if not isinstance(value, kind) or isinstance(value, bool):
            fault = "no" if value is None else f"{json.dumps(value)[:40]} as its"
            raise self.error(f"{what} has {fault} '{key}'")
        return value

    def _id(self, holder: Any, key: str, what: str) -> int:
        value = self._get(holder, key, (int, str), what)
        if isinstance(value, str) and not re.fullmatch(r"-?[0-9]{1,12}", value.strip()):
            raise self.error(f"{what} has '{value[:40]}' as its '{key}'")
        return int(value)

    def _by_id(self, rows: list[tuple[int, Any]], what: str) -> dict[int, Any]:
        by_id: dict[int, Any] = {}
        for number, row in rows:
            if by_id.setdefault(number, row) != row:
                raise self.error(f"the {what} with the id {number} is given twice, and differently")
        return by_id

    def _event(self, row: Any) -> tuple[int, SolverEvent]:
        name = self._get(row, "name", str, "an event").strip()
        what = f"the event '{name}'"
        value = self._get(row, "value", int | float, what)
        if not (abs(value) < 1e300 and math.isfinite(value)):
            raise self.error(f"{what} has no finite value")
        code, stands_in = (
            self._get(row, "calctype", str, what).strip().upper(),
            str(row.get("corrgate", "0")).strip() != "0",
        )
        return self._id(row, "id", what), SolverEvent(name, float(value), code, stands_in)

    def _gate(self, row: Any, tree: str) -> tuple[int, SolverGate]:
        number = self._id(row, "gateid", f"a gate of '{tree}'")
        what = f"the gate {number} of '{tree}'"
        inputs = [
            Input(self._id({key: each}, key, what), "gate" in key, key.startswith("comp"))
            for key in _INPUT_LISTS
            for each in self._get(row, key, list, what, [])
        ]
        if row.get("numinputs", len(inputs)) != len(inputs):
            raise self.error(f"{what} should have {row['numinputs']} inputs, and has {len(inputs)}")
        kind = self._get(row, "gatetype", str, what).strip()
        if vote := re.fullmatch(r"([0-9]{1,6})/([0-9]{1,6})", kind):
            if int(vote[2]) != len(inputs):
                raise self.error(f"{what} has the type {kind}, but {len(inputs)} inputs")
            return number, SolverGate("atleast", int(vote[1]), inputs)
        if kind.lower() not in ("and", "or"):
            raise file_error(self.path, f"{what} has the unknown type '{kind}'; only and, or and k/n are read")
        return number, SolverGate(kind.lower(), None, inputs)

    def _tree(self, row: Any, systems: dict[int, Any]) -> tuple[int, SolverTree]:
        header = self._get(row, "ftheader", dict, "a fault tree")
        number = self._id(header, "ftid", "a fault tree")
        if number not in systems:
            raise self.error(f"the fault tree {number} is not in sysgatelist")
        name = self._get(systems[number], "name", str, f"the fault tree {number}").strip()
        what = f"the fault tree '{name}'"
        flag = self._get(systems[number], "gatet", str, what, "").strip().upper()
        if flag not in _PROCESS_FLAGS:
            raise file_error(self.path, f"{what} has the unknown process flag '{flag}'; clear it in SAPHIRE")
        listed = self._get(row, "gatelist", list, what) if row.get("gatelist") else []
        gates = next((gates for earlier, gates in self._known.get(name, ()) if earlier == listed), None)
        if gates is None:
            gates = self._by_id([self._gate(gate, name) for gate in listed if gate != {}], f"gate of '{name}'")
            self._known.setdefault(name, []).append((listed, gates))
        top, stand_in = (self._id(header, key, what) for key in ("gtid", "evid"))
        return number, SolverTree(name, flag, top, stand_in, gates, {} in listed)

    def _sequence(self, row: Any) -> SolverSequence:
        number = self._id(row, "seqid", "a sequence")
        what, branches = f"the sequence {number}", []
        for entry in self._get(row, "logiclist", list, what):
            code = self._id({"logiclist": entry}, "logiclist", what)
            if code & ~(_SUCCEEDED | _TREE_ID) != _IS_TREE or code & _TREE_ID not in self.trees:
                raise self.error(f"{what} has the entry {code}, which names no fault tree of the file")
            branches.append((code & _TREE_ID, bool(code & _SUCCEEDED)))
        if row.get("numlogic", len(branches)) != len(branches):
            raise self.error(f"{what} should have {row['numlogic']} branches, and has {len(branches)}")
        return SolverSequence(number, self._id(row, "initid", what), branches)

    def event(self, number: int, user: str) -> SolverEvent:
        if number not in self.events:
            raise self.error(f"{user} uses the event {number}, which is not in eventlist")
        return self.events[number]
