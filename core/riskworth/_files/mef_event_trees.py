"""Open-PSA event trees as initiators and sequences."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

from .._model.expressions import Call, Tree
from .._model.graphs import post_order
from .._model.rows import Event, Gate, Ref, Sequence
from .collector import Collector
from .mef_formulas import FormulaReader
from .mef_scope import Refusal, only_child, truth, unsupported
from .mef_values import ValueReader, value_columns
from .xml_tree import Element

MAX_STEPS = 1_000_000


@dataclass(frozen=True)
class _Path:
    tree: Element
    todo: tuple[Element, ...]
    conditions: tuple[Ref, ...] = ()
    houses: tuple[tuple[str, bool], ...] = ()
    states: tuple[tuple[str, str], ...] = ()  # the functional events passed, with their states
    end: Element | None = None
    numeric: bool = False  # whether a branch probability was collected
    jumps: int = 0


def _complementary(a: Tree, b: Tree) -> bool:
    if isinstance(a, float) and isinstance(b, float):
        return math.isclose(a + b, 1, rel_tol=1e-14)
    return Call("sub", (1.0, a)) == b or Call("sub", (1.0, b)) == a


class EventTreeReader:
    def __init__(self, out: Collector, formulas: FormulaReader, values: ValueReader, items: list[Element]) -> None:
        self.out, self.formulas, self.values, self.nodes = out, formulas, values, formulas.nodes
        self.initiators = [item for item in items if item.tag == "define-initiating-event"]
        self.trees = {item.name: item for item in items if item.tag == "define-event-tree"}
        self.rules = {item.name: item for item in items if item.tag == "define-rule"}
        self.parts = {(tree.name, c.tag, c.name): c for tree in self.trees.values() for c in tree.content}
        self.sequences = {c.name: c for (_, tag, _), c in self.parts.items() if tag == "define-sequence"}
        self.collected: dict[Element, Ref] = {}
        self.copies: dict[tuple[tuple[str, bool], ...], dict[str, str]] = {}
        self.gates: dict[str, Gate] = {}
        self.ends: list[tuple[str, Element, list[_Path]]] = []
        self.linked: set[str] = set()
        self._refuse_repeats([*items, *(c for tree in self.trees.values() for c in tree.content)])

    def _refuse_repeats(self, items: list[Element]) -> None:
        seen = set()
        for item in items:
            if item.tag in ("define-event-tree", "define-rule", "define-sequence") and (item.tag, item.name) in seen:
                self.out.notes.append(item.problem(f"'{item.name}' is defined twice; rename or delete one"))
            seen.add((item.tag, item.name))

    def read(self, initiator: Element) -> None:
        name = self.nodes.fresh(initiator.name)
        given = [only_child(c) if c.tag == "frequency" else c for c in initiator.content]
        columns = value_columns(self.values.tree(given[0], ())) if given else {"value": 1.0}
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
            elif steps > MAX_STEPS or path.jumps > 1000:
                raise Refusal(path.todo[0], f"'{path.tree.name}' loops or has too many paths; check its branches")
            else:
                pending += reversed(self._step(replace(path, todo=path.todo[1:]), path.todo[0], initiator))
        return finished

    def _step(self, path: _Path, element: Element, initiator: str) -> list[_Path]:
        tag = element.tag
        if tag == "fork":
            event = element.attributes.get("functional-event", "")
            self._pair_branch_values(element, event)
            return [
                replace(path, todo=tuple(way.content), states=(*path.states, (event, way.attributes.get("state", ""))))
                for way in element.content
            ]
        if tag in ("collect-formula", "collect-expression"):
            if element not in self.collected:
                self.collected[element] = (
                    self.formulas.ref(only_child(element), (), path.tree.name)
                    if tag == "collect-formula"
                    else self._branch_event(element, ".".join(path.states[-1]) if path.states else path.tree.name)
                )
            conditions = (*path.conditions, self._under(self.collected[element], path.houses, element))
            return [replace(path, conditions=conditions, numeric=path.numeric or tag == "collect-expression")]
        if tag == "set-house-event":
            if element.attributes.get("direction", "forward") != "forward":
                raise unsupported(element, "use the direction forward")
            house = self.nodes.find(element.name, ())
            if not any(e.name == house and e.type == "house" for e in self.out.rows["events"]):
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
        found = [self._holds(part, path, initiator) for part in test.content]
        return all(found) if test.tag == "and" else any(found) == (test.tag == "or")

    def _branch_event(self, element: Element, stem: str) -> Ref:
        name = self.nodes.fresh(stem)
        columns = self.values.event_columns(self.values.tree(only_child(element), ()))
        self.out.add("events", Event(name=name, description="Branch probability", **columns), element.place)
        return Ref(name)

    def _pair_branch_values(self, fork: Element, event: str) -> None:
        """Two branches with probabilities x and 1 − x are one event and its negation."""
        held = [[c for c in way.content if c.tag == "collect-expression"] for way in fork.content]
        if [len(own) for own in held] != [1, 1] or held[0][0] in self.collected:
            return
        a, b = (self.values.tree(only_child(own[0]), ()) for own in held)
        if _complementary(a, b):
            own = int(b < a if isinstance(a, float) and isinstance(b, float) else a == Call("sub", (1.0, b)))
            ref = self._branch_event(held[own][0], f"{event}.{fork.content[own].attributes.get('state', '')}")
            self.collected[held[own][0]], self.collected[held[1 - own][0]] = ref, Ref(ref.name, True)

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
        for name in post_order([ref.name], lambda at: [r.name for r in gates[at].inputs] if at in gates else ()):
            if name in gates and name not in copy and any(r.name in copy for r in gates[name].inputs):
                copy[name] = self.nodes.fresh(name)
                inputs = tuple(Ref(copy.get(r.name, r.name), r.negated) for r in gates[name].inputs)
                self.out.add("gates", replace(gates[name], name=copy[name], inputs=inputs), element.place)
        return Ref(copy.get(ref.name, ref.name), ref.negated)

    def finish(self) -> None:
        """Paths that collect formulas alone join as `or`. Paths with branch probabilities add up, as do those of
        different initiators, so they become sequences of their own in an end state with the Open-PSA name."""
        shared = Counter(end for _, end, _ in self.ends)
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
        for name, tree in self.trees.items():
            if name not in self.linked and not any(note.severity == "error" for note in self.out.notes):
                message = f"no initiator leads to the event tree '{name}', so it has no sequences; define one"
                self.out.notes.append(tree.problem(message, "warning"))
