"""Validation of names and structure."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import combinations
from operator import attrgetter

from ..graphs import post_order
from ..model import ModelData
from ..problems import Problem, listing
from ..quantities import ccf
from ..quantities.basic_events import basic_events, covers_every_case
from ..quantities.data_rows import has_data
from ..rows import Ref
from ..schema import SHEETS
from ..structure.initiators import initiators_under
from ..structure.names import Matcher
from ..structure.networks import joined, junction
from ..structure.tops import is_top, unknown_top

MAX_HINTS = 50


class LogicCheck:
    def __init__(self, model: ModelData) -> None:
        self.model, self.problem = model, model.problem
        self.nodes = Matcher(model.event, model.gate, model.block)
        self.hints = 0

    def problems(self) -> Iterator[Problem]:
        for part in (self.names, self.choices, self.gates, self.blocks, self.links, self.groups, self.dependencies):
            yield from part()
        yield from self.sequences()
        yield from self.flag_sets()
        yield from self.spellings()
        yield from self.cycles()
        top = self.model.settings.top
        if top and not self.model.measures and not is_top(self.model, top):
            yield self.problem("settings", 0, "top", unknown_top(self.model, top))

    def names(self) -> Iterator[Problem]:
        spaces = [("events", "gates", "blocks"), ("parameters",), ("ccf_groups",), ("sequences",), ("measures",)]
        for space in [*spaces, ("end_states",), ("flag_sets",)]:
            names = [row.name for sheet in space for row in self.model.sheet(sheet)]
            if all(names) and len(set(names)) == len(names):
                continue
            seen: dict[str, tuple[str, int]] = {}
            for sheet in space:
                for index, row in enumerate(self.model.sheet(sheet)):
                    if not row.name:
                        yield self.problem(sheet, index, "name", "this row has no Name; give it one or delete the row")
                    elif seen.setdefault(row.name, (sheet, index)) != (sheet, index):
                        first = self.problem(*seen[row.name], "name", "").place
                        message = f"'{row.name}' is defined twice (first at {first}); rename or delete one"
                        yield self.problem(sheet, index, "name", message)

    def spellings(self) -> Iterator[Problem]:
        """Labels group rows, so a slip of the shift key would split a group unseen."""
        labels = (
            ("events", "component"), ("events", "system"), ("events", "population"), ("parameters", "population"),
            ("sequences", "end_state"), ("scenarios", "scenario"), ("options", "choice"),
        )  # fmt: skip
        for sheet, column in labels:
            spellings: dict[str, list[str]] = {}
            cells = list(map(attrgetter(column), self.model.sheet(sheet)))
            first_index = dict(zip(reversed(cells), reversed(range(len(cells))), strict=True))
            for label in dict.fromkeys(cells):
                known = spellings.setdefault(" ".join(label.casefold().split()), [label])
                if label not in known:
                    known.append(label)
                    message = f"'{label}' and '{known[0]}' count as two; spell them alike if they are one"
                    yield self.problem(sheet, first_index[label], column, message, "warning")

    def choices(self) -> Iterator[Problem]:
        for sheet in SHEETS.values():
            for column in (column for column in sheet.columns if column.choices):
                for index, row in enumerate(self.model.sheet(sheet.key)):
                    value = getattr(row, column.key)
                    if value not in column.choices and (value or column.key != "distribution"):
                        fault = f"the unknown {column.title} '{value}'" if value else f"no {column.title}"
                        message = f"'{row.name}' has {fault}; use one of {', '.join(column.choices)}"
                        yield self.problem(sheet.key, index, column.key, message)

    def inputs(self, sheet: str, index: int, column: str, owner: str, refs: tuple[Ref, ...]) -> Iterator[Problem]:
        for name, _ in refs:
            if name not in self.nodes.names:
                self.hints += 1
                hint = self.nodes.hint(name) if self.hints <= MAX_HINTS else ""
                message = f"'{owner}' uses '{name}', which is not defined; add it to Events or correct the name{hint}"
                yield self.problem(sheet, index, column, message)
            elif sheet == "dependencies" and (below := initiators_under(self.model).get(name)):
                message = f"'{owner}' depends on the frequency {listing(sorted(below))}; join the two in an AND gate"
                yield self.problem(sheet, index, column, message)
            elif sheet == "sequences" and name in initiators_under(self.model).get(name, ()):
                message = f"'{owner}' uses the frequency '{name}' as a branch; make it the Initiator, or a probability"
                yield self.problem(sheet, index, column, message)

    def listed(
        self, sheet: str, index: int, column: str, owner: str, refs: tuple[Ref, ...], counts: bool = False
    ) -> Iterator[Problem]:
        """Checks a list of inputs. Where their number `counts`, a repeat is an error."""
        yield from self.inputs(sheet, index, column, owner, refs)
        if len(set(refs)) < len(refs):
            twice = listing(f"'{ref.name}'" for ref, times in Counter(refs).items() if times > 1)
            effect = "which would change the count; remove the repeat" if counts else "which counts once"
            message = f"'{owner}' lists {twice} twice, {effect}"
            yield self.problem(sheet, index, column, message, "error" if counts else "warning")

    def vote(self, sheet: str, index: int, name: str, k: int | None, size: int) -> Iterator[Problem]:
        meaning = "inputs must fail" if sheet == "gates" else "members must work"
        if k is None:
            yield self.problem(sheet, index, "k", f"'{name}' has no K; enter how many {meaning}")
        elif size and not 1 <= k <= size:
            cure = f"{'add more to it, or ' * (k > size)}enter a K from 1 to {size}"
            yield self.problem(sheet, index, "k", f"'{name}' has K = {k} of {size}; {cure}")

    def gates(self) -> Iterator[Problem]:
        for index, gate in enumerate(self.model.gates):
            yield from self.listed("gates", index, "inputs", gate.name, gate.inputs, gate.type in ("atleast", "xor"))
            if not gate.inputs:
                yield self.problem("gates", index, "inputs", f"'{gate.name}' has no inputs; add at least one")
            elif gate.type == "not" and len(set(gate.inputs)) > 1:
                yield self.problem(
                    "gates", index, "inputs", f"'{gate.name}' is a not gate; give it one input, or use nor"
                )
            if gate.type == "atleast":
                yield from self.vote("gates", index, gate.name, gate.k, len(gate.inputs))
            elif gate.k is not None and gate.k != {"or": 1, "and": len(gate.inputs)}.get(gate.type):
                message = f"'{gate.name}' has a K, which a gate of type {gate.type} ignores; use atleast for a vote"
                yield self.problem("gates", index, "k", message, "warning")

    def blocks(self) -> Iterator[Problem]:
        for index, block in enumerate(self.model.blocks):
            name, size = block.name, len(block.members)
            yield from self.listed("blocks", index, "members", name, block.members, block.type == "k-out-of-n")
            if block.type == "network":
                yield from self.network(index)
            elif block.type == "bridge" and size != 5:
                yield self.problem("blocks", index, "members", f"the bridge '{name}' has {size} members; give it five")
            elif not size:
                yield self.problem("blocks", index, "members", f"'{name}' has no members; add at least one")
            if block.type == "k-out-of-n":
                yield from self.vote("blocks", index, name, block.k, size)
            elif block.k is not None and block.k != {"parallel": 1, "series": size}.get(block.type):
                message = f"'{name}' has a K, which a {block.type} block ignores; use k-out-of-n for a vote"
                yield self.problem("blocks", index, "k", message, "warning")

    def network(self, index: int) -> Iterator[Problem]:
        block = self.model.blocks[index]
        links = self.model.links_of.get(block.name, [])
        if "out" not in joined(links):
            message = f"no path of links joins 'in' to 'out' in the network '{block.name}'; add links to Links"
            yield self.problem("blocks", index, "type", message)
        ends = Counter(junction(end) for link in links for end in (link.start, link.end))
        if loose := [end for end, times in ends.items() if times == 1 and end not in ("in", "out", "")]:
            message = f"in the network '{block.name}' only one link touches {listing(loose)}; check the spelling"
            yield self.problem("blocks", index, "type", message, "warning")
        if idle := [ref.name for ref in block.members if ref.name not in {link.member for link in links}]:
            message = f"the network '{block.name}' lists {listing(idle)} on no link; add the link or remove the member"
            yield self.problem("blocks", index, "members", message)

    def links(self) -> Iterator[Problem]:
        for index, link in enumerate(self.model.links):
            block = self.model.block.get(link.network)
            if block is None or block.type != "network":
                message = f"'{link.network}' is not a network; add it to Blocks with the Type network"
                yield self.problem("links", index, "network", message)
            for column in ("start", "end"):
                if not getattr(link, column):
                    yield self.problem("links", index, column, f"a link of '{link.network}' lacks a junction; name one")
            if link.member:
                yield from self.inputs("links", index, "member", link.network, (Ref(link.member),))

    def groups(self) -> Iterator[Problem]:
        owner: dict[str, str] = {}
        for index, group in enumerate(self.model.ccf_groups):
            faults = []
            for member in group.members:
                event = self.model.event.get(member)
                if event is None:
                    faults.append(f"lists '{member}', which is not in Events; add it or correct the name")
                elif event.type in ("frequency", "house") or member in self.model.table_of:
                    faults.append(f"lists '{member}', an initiator, house event or dependent event; remove it")
                elif member in owner:
                    faults.append(f"lists '{member}', which is already in '{owner[member]}'; keep it in one place")
                owner[member] = group.name
            if len(group.members) < 2:
                faults.append("needs two members or more")
            elif len(group.members) > ccf.MAX_MEMBERS and group.model != "beta":
                faults.append(f"has over {ccf.MAX_MEMBERS} members; use the beta model or split the group")
            elif len(group.factors) != (needed := ccf.factors_needed(group)) or None in group.factors:
                message = f"the {group.model} group '{group.name}' of {len(group.members)} needs {needed} factor(s)"
                yield self.problem("ccf_groups", index, "factors", f"{message}, from Factor 1 on; enter just those")
            for fault in faults:
                yield self.problem("ccf_groups", index, "members", f"the CCF group '{group.name}' {fault}")

    def dependencies(self) -> Iterator[Problem]:
        model = self.model
        rows_of: dict[str, list[int]] = {}
        for index, row in enumerate(model.dependencies):
            yield from self.listed("dependencies", index, "given", row.event, row.given)
            if not row.event or row.event in model.gate or row.event in model.block:
                yield self.problem("dependencies", index, "event", f"'{row.event}' is not an event; name one")
            elif model.event[row.event].type in ("frequency", "house"):
                message = f"'{row.event}' is an initiator or house event, so it cannot depend on others"
                yield self.problem("dependencies", index, "event", message)
            elif not row.given or any(Ref(name, not negated) in row.given for name, negated in row.given):
                message = f"a row of '{row.event}' has no condition that can hold; enter one such as 'A, not B'"
                yield self.problem("dependencies", index, "given", message)
            else:
                rows_of.setdefault(row.event, []).append(index)
        for name, indexes in rows_of.items():
            given = {index: set(model.dependencies[index].given) for index in indexes}
            opposite = {index: {Ref(n, not negated) for n, negated in given[index]} for index in indexes}
            overlap = next((b for a, b in combinations(indexes, 2) if not given[a] & opposite[b]), None)
            complete = covers_every_case(model.table_of[name])
            if overlap is not None:
                message = f"two rows of '{name}' can hold at once; add 'not …' so that they exclude each other"
                yield self.problem("dependencies", overlap, "given", message)
            elif not complete and not has_data(model.event[name]):
                message = f"the rows of '{name}' leave cases out; add them, or give the event a Value for the rest"
                yield self.problem("dependencies", indexes[0], "given", message)
            elif complete and has_data(model.event[name]):
                message = f"the rows of '{name}' cover every case, so its own Value in Events is not used"
                yield self.problem("dependencies", indexes[0], "event", message, "warning")

    def sequences(self) -> Iterator[Problem]:
        model = self.model
        for index, sequence in enumerate(model.sequences):
            name = sequence.name
            yield from self.listed("sequences", index, "failed", name, sequence.failed)
            yield from self.listed("sequences", index, "succeeded", name, sequence.succeeded)
            initiator = model.event.get(sequence.initiator)
            if initiator is None or initiator.type != "frequency":
                fault = f"starts with '{sequence.initiator}'" if sequence.initiator else "has no Initiator"
                message = f"the sequence '{name}' {fault}; name an event whose Type is frequency"
                yield self.problem("sequences", index, "initiator", message)
            if both := [ref.name for ref in sequence.failed if ref in sequence.succeeded]:
                message = f"in '{name}', {listing(both)} both fails and succeeds, so its frequency is 0"
                yield self.problem("sequences", index, "succeeded", message, "warning")
        for index, state in enumerate(model.end_states):
            known = (model.sequence, model.sequences_to, {each.name for each in model.end_states if state.includes})
            if unknown := [name for name in state.includes if not any(name in names for names in known)]:
                message = f"'{state.name}' includes {listing(unknown)}, which is no sequence or end state; correct it"
                yield self.problem("end_states", index, "includes", message)
            elif state.name and state.name not in model.sequences_to:
                yield self.problem("end_states", index, "name", f"no sequence leads to '{state.name}'", "warning")

    def flag_sets(self) -> Iterator[Problem]:
        model, used = self.model, {sequence.flag_set for sequence in self.model.sequences}
        for index, sequence in enumerate(model.sequences):
            if sequence.flag_set and sequence.flag_set not in model.flag_set:
                message = (
                    f"'{sequence.name}' has the flag set '{sequence.flag_set}'; add that to Flag sets, or correct it"
                )
                yield self.problem(
                    "sequences", index, "flag_set", message + Matcher(model.flag_set).hint(sequence.flag_set)
                )
        for index, flags in enumerate(model.flag_sets):
            for column in ("held_true", "held_false"):
                names = getattr(flags, column)
                yield from self.inputs("flag_sets", index, column, flags.name, tuple(map(Ref, names)))
                if starts := [name for name in names if name in model.event and model.event[name].type == "frequency"]:
                    message = f"'{flags.name}' holds the frequency {listing(starts)}, which is neither true nor false"
                    yield self.problem("flag_sets", index, column, f"{message}; remove it")
            if both := [name for name in flags.held_true if name in flags.held_false]:
                message = f"'{flags.name}' holds {listing(both)} both true and false; choose one"
                yield self.problem("flag_sets", index, "held_false", message)
            if flags.name and flags.name not in used:
                message = f"no sequence has the flag set '{flags.name}', so it has no effect"
                yield self.problem("flag_sets", index, "name", message, "warning")

    def cycles(self) -> Iterator[Problem]:
        model, inputs = self.model, self.model.inputs
        loops: list[list[str]] = []
        post_order(model.inputs, lambda name: [ref.name for ref in inputs[name] if ref.name in inputs], loops)
        for cycle in loops[:100]:
            name = cycle[-2]
            sheet, column = ("gates", "inputs") if name in model.gate else ("blocks", "members")
            if name not in model.gate and name not in model.block:
                sheet, column = "dependencies", "given"
            index = [SHEETS[sheet].label(row) for row in model.sheet(sheet)].index(name)
            path = " → ".join(cycle if len(cycle) < 30 else [*cycle[:14], "…", *cycle[-14:]])
            yield self.problem(
                sheet, index, column, f"the logic goes round in a cycle: {path}; remove one of these inputs"
            )


def made_name_clashes(model: ModelData) -> Iterator[Problem]:
    if not model.ccf_groups and not model.dependencies:
        return
    made = {basic.name for basic in basic_events(model) if basic.kind in ("ccf", "conditional")}
    for index, event in enumerate(model.events):
        if event.name in made:
            yield model.problem("events", index, "name", f"'{event.name}' is also the name of a made event; rename it")
