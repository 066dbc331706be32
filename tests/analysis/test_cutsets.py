import json
import math
from collections import Counter

import pytest

from build import SHARED, by_name, close, gate, model, needs_shared, random_model
from oracle import Oracle
from riskworth._analysis import CUTSETS
from riskworth._files import read_model
from riskworth._runtime import Job


@pytest.mark.parametrize("seed", range(80))
def test_everything_about_cut_sets_equals_enumeration(seed):
    data = random_model(seed, coherent=seed % 2 == 0, size=6)
    oracle, result = Oracle(data), CUTSETS.run(data, Job())
    values = oracle.p | oracle.frequency
    expected = {cut: float(math.prod(values[name] for name in cut)) for cut in oracle.minimal_cut_sets()}
    listed = dict(zip(map(frozenset, result.detail), result.tables["cutsets"]["probability"], strict=True))
    assert listed == close(expected)
    assert list(listed.values()) == sorted(listed.values(), reverse=True)
    assert {row[1]: row[2] for row in result.tables["orders"].rows()} == Counter(map(len, expected))
    assert result.summary["rare_event"] == close(sum(expected.values()))
    frequencies = oracle.frequency or {None: 1}
    own = {i: [cut - {i} for cut in expected if i is None or i in cut] for i in frequencies}
    bound = sum(
        f * (1 - math.prod(1 - math.prod(values[n] for n in cut) for cut in own[i])) for i, f in frequencies.items()
    )
    assert result.summary["mcub"] == close(float(bound))

    chances, risk = oracle.weights()[0], oracle.risk()
    for name, row in by_name(result.tables["events"]).items() if risk else ():
        causes = set(oracle.causes.get(name) or [cause for _, cause in oracle.cases.get(name, ())] or [name])
        union = sum(
            f * chance
            for i, f in frequencies.items()
            for chance, (failed, _) in zip(chances, oracle.states, strict=True)
            if any(all(map(failed, cut)) for cut in own[i] if causes & (cut | {i}))
        )
        assert row["fv_cutsets"] == close(float(union / risk))

    event, order, cutoff = oracle.names[seed % 4], 1 + seed % 3, 0.0123 * (seed % 2)
    for options in ({"max_order": order}, {"event": event}, {"max_order": order, "event": event, "cutoff": cutoff}):
        filtered = CUTSETS.run(data, Job(), limit=3, **options)
        passing = [
            value for cut, value in expected.items()
            if len(cut) <= options.get("max_order", 99) and value >= options.get("cutoff", 0)
            if "event" not in options or event in cut
        ]  # fmt: skip
        assert filtered.tables["cutsets"]["probability"].tolist() == close(sorted(passing, reverse=True)[:3])
        assert filtered.summary["count"] == len(expected)


def test_a_count_beyond_64_bits_is_exact():
    gates = [gate(f"G{i}", "or", f"A{i}, B{i}, C{i}") for i in range(45)]
    events = {f"{n}{i}": 0.1 for n in "ABC" for i in range(45)}
    result = CUTSETS.run(model(events, gate("TOP", "and", ", ".join(g.name for g in gates)), *gates), Job(), limit=5)
    assert json.loads(result.to_json())["summary"]["count"] == 3**45
    assert result.summary["mcub"] == close(0.3**45)


def test_the_convention_for_negations_is_stated():
    result = CUTSETS.run(model({"A": 0.1, "B": 0.2}, gate("TOP", "and", "A, not B")), Job())
    assert result.tables["cutsets"]["name"].tolist() == ["A"]
    assert "negated events are dropped" in result.warnings[0]


@needs_shared
def test_a_hundred_million_cut_sets_are_counted():
    assert (
        CUTSETS.run(read_model([SHARED / "data/aralia/edfpa14b.xml"], Job()), Job(), limit=10).summary["count"]
        == 105955422
    )
