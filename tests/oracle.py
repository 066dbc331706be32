"""Exact answers by listing every state, in rational arithmetic. It shares no code with the engine."""

from fractions import Fraction
from functools import cache
from itertools import combinations, product
from math import comb, prod


def ccf_events(group, total):
    n, f = len(group.members), [Fraction(x) for x in group.factors]
    for k in range(1, n + 1):
        ways = comb(n - 1, k - 1)
        if group.model == "beta":
            share = {1: 1 - f[0], n: f[0]}.get(k)
        elif group.model == "mgl":
            share = prod(f[: k - 1]) * (1 - [*f, 0][k - 1]) / Fraction(ways)
        elif group.model == "alpha":
            share = k * f[k - 1] / ways / sum(i * a for i, a in enumerate(f, 1))
        else:
            share = f[k - 1] / ways
        for subset in combinations(group.members, k) if share is not None else ():
            yield f"{group.name}[{'+'.join(subset)}]", subset, share * total


def _connected(links, failed):
    reached, grew = {"in"}, True
    while grew:
        before = len(reached)
        for start, end, member, one_way in links:
            if not (member and failed(member)):
                if start in reached:
                    reached.add(end)
                if end in reached and not one_way:
                    reached.add(start)
        grew = len(reached) > before
    return "out" in reached


class Oracle:
    """`p` holds the independent events and `frequency` the initiators. Values must be plain numbers."""

    def __init__(self, model):
        self.model = model
        self.events = {event.name: event for event in model.events}
        self.p, self.frequency, self.causes, self.cases = {}, {}, {}, {}
        for group in model.ccf_groups:
            for name, subset, p in ccf_events(group, Fraction(self.events[group.members[0]].value)):
                self.p[name] = p
                for member in subset:
                    self.causes.setdefault(member, []).append(name)
        for row in model.dependencies:
            name = f"{row.event}|" + ", ".join("not " * r.negated + r.name for r in row.given)
            self.p[name] = Fraction(row.value)
            self.cases.setdefault(row.event, []).append((row.given, name))
        for event in model.events:
            if event.type != "house" and event.name not in self.causes and event.name not in self.cases:
                (self.frequency if event.type == "frequency" else self.p)[event.name] = Fraction(event.value)
        self.names = list(self.p)
        self.states = [
            self._state(dict(zip(self.names, bits, strict=True))) for bits in product((0, 1), repeat=len(self.p))
        ]

    def _state(self, bits):
        model = self.model
        nodes = {node.name: node for node in (*model.gates, *model.blocks)}

        def holds(ref):
            return bool(failed(ref.name)) != ref.negated

        @cache
        def failed(name):
            if name in bits:
                return bits[name]
            if name in self.causes:
                return any(bits[cause] for cause in self.causes[name])
            if name in self.cases:
                return any(bits[cause] and all(map(holds, given)) for given, cause in self.cases[name])
            if name in self.events:
                return self.events[name].value
            node = nodes[name]
            inputs = [holds(ref) for ref in getattr(node, "inputs", None) or node.members]
            if node.type == "network":
                links = [(w.start, w.end, w.member, w.one_way) for w in model.links if w.network == name]
                return not _connected(links, failed)
            if node.type == "bridge":
                ends = [("in", "u"), ("in", "v"), ("u", "out"), ("v", "out"), ("u", "v")]
                return not _connected(
                    [(a, b, at + 1, False) for at, (a, b) in enumerate(ends)], lambda m: inputs[m - 1]
                )
            count, n, k = sum(inputs), len(inputs), node.k or 0
            return {
                "and": count == n, "parallel": count == n, "or": count > 0, "series": count > 0, "atleast": count >= k,
                "k-out-of-n": n - count < k, "not": count == 0, "nor": count == 0, "nand": count < n, "xor": count % 2,
            }[node.type]  # fmt: skip

        top = model.settings.top
        mine = [s for s in model.sequences if top in (s.end_state, s.name)]
        occurring = [s for s in mine if all(map(holds, s.failed)) and not any(map(holds, s.succeeded))]
        hits = [s.initiator for s in occurring] if mine else [None] * bool(failed(top))
        return failed, hits

    def weights(self, values=None):
        """Each state's probability, and the risk in it."""
        values = {None: 1, **self.p, **self.frequency, **(values or {})}
        chances = [Fraction(1)]
        for name in self.names:
            p = Fraction(values[name])
            chances = [c * x for c in chances for x in (1 - p, p)]
        return chances, [sum(Fraction(values[hit]) for hit in hits) for _, hits in self.states]

    def risk(self, values=None):
        return sum(chance * risk for chance, risk in zip(*self.weights(values), strict=True) if risk)

    def conditionals(self):
        """For each event: p, R⁺ and R⁻, by conditioning."""
        chances, risks = self.weights()
        parts = [chance * risk for chance, risk in zip(chances, risks, strict=True)]
        total, found = sum(parts), {}
        for name in (*self.names, *self.causes, *self.cases):
            rows = [at for at, (failed, _) in enumerate(self.states) if failed(name)]
            p, part = sum(chances[at] for at in rows), sum(parts[at] for at in rows if parts[at])
            found[name] = p, part / p, (total - part) / (1 - p)
        return found

    def minimal_cut_sets(self):
        found = set()
        for failed, hits in self.states:
            found |= {frozenset([*(n for n in self.names if failed(n)), *filter(None, [hit])]) for hit in hits}
        return {cut for cut in found if not any(other < cut for other in found)}

    def is_monotone(self):
        risks = self.weights()[1]
        bits = [1 << at for at in range(len(self.names))]
        return all(risks[state | bit] >= risks[state] for state in range(len(risks)) for bit in bits)
