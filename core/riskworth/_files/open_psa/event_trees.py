"""Open-PSA event trees as initiators and sequences."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

from ..._model import EndState, Event, Gate, Ref, Sequence, Tree, post_order
from ..collector import Collector
from .branches import BranchReader
from .formulas import FormulaReader
from .scope import Definition, Refusal, noting, only_child, part_of, truth, unsupported
from .values import ValueReader, value_columns
from .xml_tree import Element

MAX_STEPS = 1_000_000
MAX_JUMPS = 1000
_ONWARD = ("fork", "branch", "sequence", "event-tree")


@dataclass(frozen=True)
class _Path:
    tree: Element
    todo: tuple[Element, ...]
    conditions: tuple[Ref, ...] = ()
    houses: tuple[tuple[str, bool], ...] = ()
    states: tuple[tuple[str, str], ...] = ()  # the functional events passed, with their states
    end: Element | None = None
    numeric: tuple[Element, ...] = ()  # the forks and expressions that have given it a branch probability
    jumps: int = 0


class EventTreeReader:
    def __init__(
        self,
        out: Collector,
        formulas: FormulaReader,
        values: ValueReader,
        items: list[Element],
        houses: set[str],
        events: dict[str, Definition],
    ) -> None:
        self.houses, self.events = houses, events
        self.consequences = [item for item in items if item.tag.startswith("define-consequence")]
        self.initiator_names: dict[str, str] = {}
        self.out, self.formulas, self.values, self.nodes = out, formulas, values, formulas.nodes
        self.initiators = [item for item in items if item.tag == "define-initiating-event"]
        self.trees = {item.name: item for item in items if item.tag == "define-event-tree"}
        self.rules = {item.name: item for item in items if item.tag == "define-rule"}
        self.parts = {(tree.name, c.tag, c.name): c for tree in self.trees.values() for c in tree.content}
        self.sequences = {c.name: c for (_, tag, _), c in self.parts.items() if tag == "define-sequence"}
        self.collected: dict[Element, Ref] = {}
        self.branches = BranchReader(out, self.nodes, values, list(self.rules.values()))
        self.copies: dict[tuple[tuple[str, bool], ...], dict[str, str]] = {}
        self.gates: dict[str, Gate] = {}
        self.ends: list[tuple[str, Element, list[_Path]]] = []
        self.linked: set[str] = set()
        parts = [part for tree in self.trees.values() for part in tree.content]
        self._refuse_repeats([*items, *(part for part in parts if part.tag == "define-sequence")])
        for tree in self.trees.values():
            self._refuse_repeats([part for part in tree.content if part.tag in ("define-branch", "initial-state")])

    def _refuse_repeats(self, items: list[Element]) -> None:
        seen: dict[tuple[str, str], Element] = {}
        for item in items:
            first = seen.setdefault((item.tag, item.name), item)
            if first is not item:
                what, cure = (f"'{item.name}'", "rename or delete") if item.name else (f"<{item.tag}>", "delete")
                message = f"{what} is defined twice (first at {first.place.describe()}); {cure} one"
                self.out.notes.append(item.problem(message))

    def read(self, initiator: Element) -> None:
        name = self.initiator_names[initiator.name] = self.nodes.fresh(initiator.name)
        given = [only_child(c) if c.tag == "frequency" else c for c in initiator.content]
        columns = value_columns(self._frequency(given[0])) if given else {"value": 1.0}
        if len(given) > 1:
            raise unsupported(given[1])
        if not given and (parameter := initiator.attribute("frequency")):
            columns = {"value": parameter}
        elif not given:
            message = f"the initiator '{name}' has no frequency, so 1 is used: its results are per occurrence"
            self.out.notes.append(initiator.problem(message, "warning"))
        places: dict[str, Any] = {key: initiator.attribute(key) for key in ("component", "system")}
        row = Event(name=name, type="frequency", description=initiator.label, **places, **columns)
        self.out.add("events", row, initiator.place)
        if tree := initiator.attributes.get("event-tree", "").strip():
            reached: dict[Element, list[_Path]] = {}
            for path in self._walk(self._enter(_Path(initiator, ()), initiator, tree), initiator.name):
                assert path.end is not None
                reached.setdefault(path.end, []).append(path)
            self.ends += [(name, end, paths) for end, paths in reached.items()]

    def _frequency(self, given: Element) -> Tree:
        if given.tag != "basic-event":
            return self.values.tree(given, ())
        event = self.events.get(self.nodes.find(given, ()))
        if event is None:
            raise Refusal(given, f"the basic event '{given.name}' is not defined; define it or correct the name")
        return self.values.tree(only_child(event.element), event.scope)

    def _enter(self, path: _Path, source: Element, name: str) -> _Path:
        start = self.parts.get((name, "initial-state", ""))
        if start is None:
            raise Refusal(source, f"there is no event tree '{name}' with an <initial-state>; add its file or define it")
        self.linked.add(name)
        return replace(path, tree=self.trees[name], todo=tuple(start.content), end=None, jumps=path.jumps + 1)

    def _walk(self, start: _Path, initiator: str) -> list[_Path]:
        finished, pending, steps = [], [start], 0
        while pending:
            path, steps = pending.pop(), steps + 1
            if not path.todo:
                if path.end is None:
                    raise Refusal(path.tree, f"a path of '{path.tree.name}' ends in no sequence; add one")
                finished.append(path)
            elif steps > MAX_STEPS or path.jumps > MAX_JUMPS:
                raise Refusal(path.todo[0], f"'{path.tree.name}' loops or has too many paths; check its branches")
            else:
                pending += reversed(self._step(replace(path, todo=path.todo[1:]), path.todo[0], initiator))
        return finished

    def _step(self, path: _Path, element: Element, initiator: str) -> list[_Path]:
        tag = element.tag
        if tag == "fork":
            return self._fork(path, element, initiator)
        if tag == "collect-expression":
            return [self._times(path, element)]
        if tag == "collect-formula":
            if element not in self.collected:
                self.collected[element] = self.formulas.ref(only_child(element), (), path.tree.name)
            conditions = (*path.conditions, self._under(self.collected[element], path.houses, element))
            return [replace(path, conditions=conditions)]
        if tag == "set-house-event":
            if element.attributes.get("direction", "forward") != "forward":
                raise unsupported(element, "use the direction forward")
            house = self.nodes.find(element, ())
            if house not in self.houses:
                raise Refusal(element, f"'{element.name}' is not a house event; define it or correct the name")
            return [
                replace(path, houses=tuple(sorted((dict(path.houses) | {house: truth(only_child(element))}).items())))
            ]
        if tag == "event-tree":
            return [self._enter(path, element, element.name)]
        if tag == "block":
            return [replace(path, todo=(*element.content, *path.todo))]
        if tag == "if" and len(element.content) in (2, 3):
            chosen = element.content[1:2] if self._holds(element.content[0], path, initiator) else element.content[2:]
            return [replace(path, todo=(*chosen, *path.todo))]
        if tag not in ("sequence", "branch", "rule"):
            raise unsupported(element)
        branch = self.parts.get((path.tree.name, "define-branch", element.name))
        target = {"sequence": self.sequences.get(element.name), "rule": self.rules.get(element.name)}.get(tag, branch)
        if target is None:
            raise Refusal(element, f"the {tag} '{element.name}' is not defined; define it or correct the name")
        end = target if tag == "sequence" else path.end
        return [replace(path, todo=(*target.content, *path.todo), end=end, jumps=path.jumps + 1)]

    def _holds(self, test: Element, path: _Path, initiator: str) -> bool:
        if test.tag == "test-initiating-event":
            return test.name == initiator
        if test.tag == "test-functional-event":
            return dict(path.states).get(test.name) == test.attributes.get("state")
        if test.tag == "bool":
            return truth(test)
        if test.tag not in ("and", "or", "not"):
            raise unsupported(test, "test only initiating and functional events in an <if>")
        results = [self._holds(part, path, initiator) for part in test.content]
        return all(results) if test.tag == "and" else any(results) == (test.tag == "or")

    def _times(self, path: _Path, element: Element) -> _Path:
        stem = ".".join(path.states[-1]) if path.states else path.tree.name
        ref = self.branches.factor((element, stem), path.numeric.count(element))
        return replace(path, conditions=(*path.conditions, ref), numeric=(*path.numeric, element))

    def _stretch(self, path: _Path, initiator: str) -> tuple[_Path, list[Element]]:
        """Follows a branch to where it leads on, and sets aside the numbers met on the way, those of rules too."""
        numbers = []
        while path.todo and path.todo[0].tag not in _ONWARD and path.jumps <= MAX_JUMPS:
            element, path = path.todo[0], replace(path, todo=path.todo[1:])
            if element.tag == "collect-expression":
                numbers.append(element)
            else:
                (path,) = self._step(path, element, initiator)
        return path, numbers

    def _fork(self, path: _Path, fork: Element, initiator: str) -> list[_Path]:
        """Branches exclude each other by the first number of each."""
        event, ways = fork.attributes.get("functional-event", ""), []
        for way in fork.content:
            states = (*path.states, (event, way.attributes.get("state", "")))
            ways.append(self._stretch(replace(path, todo=tuple(way.content), states=states), initiator))
        rivals = {
            index: (numbers[0], ".".join(onward.states[-1])) for index, (onward, numbers) in enumerate(ways) if numbers
        }
        if not self.branches.exhaust(rivals.values()):  # beside a formula, such a number is a factor, as for recovery
            rivals = {index: branch for index, branch in rivals.items() if ways[index][0].conditions == path.conditions}
        use = path.numeric.count(fork)
        exclusive = self.branches.alternatives(fork, tuple(rivals.values()), use) if len(rivals) > 1 else None
        for index, refs in zip(rivals, exclusive or (), strict=False):
            onward, numbers = ways[index]
            ways[index] = (
                replace(onward, conditions=(*onward.conditions, *refs), numeric=(*onward.numeric, fork)),
                numbers[1:],
            )
        return [reduce(self._times, numbers, onward) for onward, numbers in ways]

    def _under(self, ref: Ref, houses: tuple[tuple[str, bool], ...], element: Element) -> Ref:
        """The input as it is with these house events set: gates above them are copied."""
        if not houses:
            return ref
        if len(self.gates) != len(self.out.rows["gates"]):
            self.gates = {gate.name: gate for gate in self.out.rows["gates"]}
        if houses not in self.copies:
            self.copies[houses] = {}
            for house, state in houses:
                self.copies[houses][house] = self.nodes.fresh(f"{house}={str(state).lower()}")
                self.out.add("events", Event(name=self.copies[houses][house], type="house", value=state), element.place)
        copy, gates = self.copies[houses], self.gates
        for name in post_order(
            [ref.name], lambda parent: [r.name for r in gates[parent].inputs] if parent in gates else ()
        ):
            if name in gates and name not in copy and any(r.name in copy for r in gates[name].inputs):
                copy[name] = self.nodes.fresh(name)
                inputs = tuple(Ref(copy.get(r.name, r.name), r.negated) for r in gates[name].inputs)
                self.out.add("gates", replace(gates[name], name=copy[name], inputs=inputs), element.place)
        return Ref(copy.get(ref.name, ref.name), ref.negated)

    def _members(self, consequence: Element, made: dict[tuple[str, str], list[str]]) -> tuple[str, ...]:
        """A consequence is one initiator's sequence, and a group gathers consequences and groups."""
        if consequence.tag == "define-consequence-group":
            return tuple(member.name for member in consequence.content)
        initiator, end = (part_of(consequence, tag).name for tag in ("initiating-event", "sequence"))
        names = made.get((self.initiator_names.get(initiator, ""), end))
        if not names:
            raise Refusal(consequence, f"no path leads from '{initiator}' to the sequence '{end}'; correct the names")
        if consequence.name in self.sequences and names != [consequence.name]:
            raise Refusal(consequence, f"'{consequence.name}' names both a consequence and a sequence; rename one")
        return tuple(names)

    def finish(self) -> None:
        """Paths that collect formulas alone join as `or`. Paths with branch probabilities add up, as do those of
        different initiators, so they become sequences of their own in an end state with the Open-PSA name."""
        shared = Counter(end for _, end, _ in self.ends)
        made: dict[tuple[str, str], list[str]] = {}
        for initiator, end, paths in self.ends:
            ways = [tuple(dict.fromkeys(path.conditions)) for path in paths]
            if len(ways) > 1 and not any(path.numeric for path in paths):
                true = self.formulas.constant
                each = [self.formulas.helper(end.name, end, "and", list(way) or [true(True, end)]) for way in ways]
                ways = [(self.formulas.helper(end.name, end, "or", each),)]
            for number, way in enumerate(ways, start=1):
                name = (f"{initiator}." if shared[end] > 1 else "") + end.name + (f".{number}" if len(ways) > 1 else "")
                row = Sequence(
                    name=name,
                    initiator=initiator,
                    failed=tuple(ref for ref in way if not ref.negated),
                    succeeded=tuple(Ref(ref.name) for ref in way if ref.negated),
                    end_state=end.attribute("end-state") or (end.name if name != end.name else ""),
                    description=end.label,
                )
                self.out.add("sequences", row, end.place)
                made.setdefault((initiator, end.name), []).append(name)
        for consequence in self.consequences:
            with noting(self.out.notes):
                state = EndState(
                    name=consequence.name, includes=self._members(consequence, made), description=consequence.label
                )
                self.out.add("end_states", state, consequence.place)
        for name, tree in self.trees.items():
            if name not in self.linked and not any(note.severity == "error" for note in self.out.notes):
                message = f"no initiator leads to the event tree '{name}', so it has no sequences; define one"
                self.out.notes.append(tree.problem(message, "warning"))
