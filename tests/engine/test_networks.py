"""Networks by the frontier method, against a search for a path in every state of the links."""

import itertools
import random
from dataclasses import replace

import pytest

from build import analyse, block, close, gate, measures, model, sequence
from riskworth._analysis import CUTSETS
from riskworth._engine.logic import graph
from riskworth._model import CcfGroup, FlagSet, Link, networks, post_order
from riskworth._runtime import Job


def has_path(links):
    pairs = [(a, b) for start, end, one_way in links for a, b in [(start, end), (end, start)][: 2 - one_way]]
    return "out" in post_order(["in"], lambda at: [b for a, b in pairs if a == at])


@pytest.mark.parametrize("seed", range(40))
def test_the_table_is_true_just_where_a_path_works(seed):
    rng, junctions = random.Random(seed), ["in", "out", *"abcde"[: 2 + seed % 4]]
    wires = [(*rng.choices(junctions, k=2), 2 + n, rng.random() < seed % 3 / 2) for n in range(9)]
    wires += [(*rng.sample(junctions[1:], 2), constant, False) for constant in (0, 1)]
    table, inputs = networks.works("N", wires, Job())
    for truths in itertools.product((0, 1), repeat=9):
        is_up = (0, 1, *truths)
        expected = has_path([(start, end, one_way) for start, end, literal, one_way in wires if is_up[literal]])
        given = [is_up[literal] for literal in inputs]
        assert table.at(given) == expected
        if sum(truths) == 5:
            assert table.given(dict(list(enumerate(given))[::2])).at(given[1::2]) == expected


def mesh(rows, columns):
    names = {(0, 0): "in", (rows - 1, columns - 1): "out"}
    pairs = [((r, c), (r + down, c + 1 - down)) for r in range(rows) for c in range(columns) for down in (0, 1)]
    ends = [[names.get(end, str(end)) for end in pair] for pair in pairs if pair[1][0] < rows and pair[1][1] < columns]
    links = [Link(network="N", start=a, end=b, member=f"L{n}") for n, (a, b) in enumerate(ends)]
    return model(
        {link.member: 0.02 * (1 + n % 7) for n, link in enumerate(links)}, block("N", "network"), top="N", links=links
    )


def test_a_table_gives_what_its_gates_give_among_shared_events_and_flags(monkeypatch):
    data = mesh(4, 4)
    data = replace(
        data,
        settings=replace(data.settings, top="TOP"),
        events=(*data.events, *model({"I": {"type": "frequency", "value": 1.0}}).events),
        gates=(gate("G", "or", "N, BOTH"), gate("BOTH", "and", "L3, L9")),
        ccf_groups=(CcfGroup(name="C", model="beta", members=("L2", "L16"), factors=(0.1,)),),
        sequences=(replace(sequence("S", "I", "G", "L5"), flag_set="F"),),
        flag_sets=(FlagSet(name="F", held_true=("L7",), held_false=("L11",)),),
    )
    found = []
    for small, budget in ((0, 1_000_000), (10**9, 1_000_001), (0, 100)):  # another budget is compiled afresh
        monkeypatch.setattr(graph, "SMALL_TABLE", small)
        found.append(replace(data, settings=replace(data.settings, node_budget=budget)))
        found[-1] = analyse(found[-1]), CUTSETS.run(found[-1], Job()).summary["count"]
    (ours, count), (theirs, their_count), (bounded, _) = found
    assert ours.tables["importance"]["birnbaum"] == close(theirs.tables["importance"]["birnbaum"])
    assert count == their_count
    assert bounded.summary["lower"] <= theirs.summary["risk"] <= bounded.summary["upper"]
    assert bounded.summary["method"] == "bounded"


def test_a_mesh_that_is_its_own_dual_fails_half_the_time():
    side = 6
    ends = [
        ("in" if c == 0 else f"{r},{c}", "out" if c == side - 1 else f"{r},{c + 1}")
        for r in range(side)
        for c in range(side)
    ]
    ends += [(f"{r},{c}", f"{r + 1},{c}") for r in range(side - 1) for c in range(1, side)]
    links = [Link(network="N", start=a, end=b, member=f"L{n}") for n, (a, b) in enumerate(ends)]
    data = model({link.member: 0.5 for link in links}, block("N", "network"), top="N", links=links)
    assert analyse(data).summary["risk"] == close(0.5)


def test_a_hundred_trains_side_by_side_are_solved():
    ends = [pair for n in range(100) for pair in (("in", f"j{n}"), (f"j{n}", "out"))]
    links = [Link(network="N", start=a, end=b, member=f"L{n}") for n, (a, b) in enumerate(ends)]
    data = model({link.member: 0.5 for link in links}, block("N", "network"), top="N", links=links)
    assert measures(data)["L0"]["risk_if_failed"] == close(0.75**99)
