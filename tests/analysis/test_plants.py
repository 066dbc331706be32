"""Flag sets, solving by parts and the vendors' figure, against enumeration."""

import math
import random
from dataclasses import replace

import pytest

from build import analyse, by_name, close, gate, measures, model, random_model, sequence
from files.test_open_psa import needs_scram, scram_probabilities
from oracle import Oracle
from riskworth._analysis import CUTSETS, begin
from riskworth._engine.diagrams import parts
from riskworth._files import read_model, write_model
from riskworth._model import Event, FlagSet, ModelError, Ref, edits, validate
from riskworth._model.rows import Dependency
from riskworth._runtime import Job


def plant(seed):
    """Sequences of three initiators, some of them with flag sets."""
    rng, data = random.Random(seed), random_model(seed, coherent=seed % 2, extras=False)
    logic, events = [row.name for row in (*data.gates, *data.blocks)], [event.name for event in data.events]
    held = [rng.sample([*events, logic[0]], 3) for _ in range(2)]
    flags = [
        FlagSet(name=f"F{i}", held_true=tuple(names[:1]), held_false=tuple(names[1:])) for i, names in enumerate(held)
    ]
    paths = [
        replace(
            sequence(f"Q{i}", f"I{i % 3}", *rng.sample(logic, 2), "END"),
            flag_set=("F0", "F1", "")[i % 3 if i < 3 else rng.randrange(3)],
        )
        for i in range(6)
    ]
    initiators = [Event(name=f"I{i}", type="frequency", value=10.0**-i) for i in range(3)]
    return replace(
        data, settings=replace(data.settings, top="END"), events=(*data.events, *initiators), sequences=tuple(paths),
        flag_sets=tuple(flags),
    )  # fmt: skip


def alone(data, path):
    """The sequence, with house events for what its flag set holds."""
    held = data.flag_set[path.flag_set].states if path.flag_set else {}
    houses = [Event(name=name, type="house", value=state) for name, state in held.items()]
    events, gates, blocks = (
        tuple(r for r in rows if r.name not in held) for rows in (data.events, data.gates, data.blocks)
    )
    return Oracle(replace(data, events=(*events, *houses), gates=gates, blocks=blocks, sequences=(path,)))


@pytest.fixture(params=["together", "apart"])
def split(request, monkeypatch):
    if request.param == "apart":
        monkeypatch.setattr(parts, "JOINT_NODES", 0)
        monkeypatch.setattr(parts, "TINY", 0)
    return lambda data: replace(data, settings=replace(data.settings, node_budget=10**6 + len(request.param)))


@pytest.mark.parametrize("seed", range(16))
def test_a_plant_is_the_sum_of_its_sequences(seed, split):
    data = split(plant(seed))
    oracles, result = [alone(data, path) for path in data.sequences], analyse(data)
    assert result.tables["sequences"]["frequency"] == close([float(oracle.risk()) for oracle in oracles])
    for name, row in by_name(result.tables["importance"]).items():
        if row["kind"] == "event":
            expected = [float(sum(oracle.risk({name: state}) for oracle in oracles)) for state in (1, 0)]
            assert [row["risk_if_failed"], row["risk_if_working"]] == close(expected, abs=1e-18)


@pytest.mark.parametrize("cutoff", [None, 1e-2, 1e-4])
@pytest.mark.parametrize("seed", range(12))
def test_the_vendors_figure_keeps_each_sequences_own_sets_above_the_cutoff(seed, cutoff, split):
    data, expected = split(plant(seed)), {}
    for path in data.sequences:
        oracle, frequency = alone(data, path), data.event[path.initiator].value
        values = [math.prod(float(oracle.p.get(name, 1)) for name in cut) for cut in oracle.minimal_cut_sets()]
        kept = [value for value in values if frequency * value >= (cutoff or 0) * (1 - 1e-12)]
        expected[path.name] = frequency * (1 - math.prod(1 - value for value in kept))
    result = CUTSETS.run(data, Job(), cutoff=cutoff, limit=1)
    assert {name: row["mcub_by_sequence"] for name, row in by_name(result.tables["sequences"]).items()} == close(
        expected, 2e-6
    )
    assert result.summary["mcub_by_sequence"] == close(sum(expected.values()), 2e-6)


def test_a_cutoff_among_millions_of_sets():
    """Ten trains of four, with values 1e-1 to 1e-4: a set's value is a power of ten."""
    events = {f"E{train}-{power}": 10.0**-power for train in range(10) for power in range(1, 5)}
    trains = [gate(f"T{train}", "or", ", ".join(f"E{train}-{power}" for power in range(1, 5))) for train in range(10)]
    data, ways = model(events, gate("TOP", "and", ", ".join(each.name for each in trains)), *trains), {0: 1}
    for _ in trains:
        ways = {total: sum(ways.get(total - power, 0) for power in range(1, 5)) for total in range(41)}
    expected = sum(count * 10.0**-total for total, count in ways.items() if total <= 12)
    assert CUTSETS.run(data, Job(), cutoff=5e-13).summary["mcub_by_sequence"] == close(expected, 2e-6)


def trains(stem, size):
    events = {f"{stem}{i}": 0.01 * (1 + i % 5) for i in range(size)}
    pairs = [
        gate(f"{stem}-{i}", "and", f"{stem}{i}, {stem}{(i * 7 + 3) % size}, {stem}{(i * 11 + 5) % size}")
        for i in range(size)
    ]
    return events, [*pairs, gate(stem, "or", ", ".join(pair.name for pair in pairs))]


def two_trees(**settings):
    (hard, hard_gates), (easy, easy_gates) = trains("HARD", 60), trains("EASY", 9)
    events = hard | easy | {name: {"type": "frequency", "value": 1.0} for name in "IJ"}
    paths = [sequence("S", "I", "HARD"), sequence("T", "J", "EASY")]
    return model(events, *hard_gates, *easy_gates, sequences=paths, settings=settings)


def test_an_edit_compiles_only_the_part_that_it_touches(monkeypatch):
    monkeypatch.setattr(parts, "JOINT_NODES", 0)
    data = two_trees(node_budget=2_345_678)
    edited = edits.set_fields(
        edits.add_rows(data, "events", [Event(name="NEW", value=0.1)], 0), "EASY-0", inputs=(Ref("NEW"),)
    )
    before, after = (begin(each, None, None, Job()).evaluator.diagram.parts for each in (data, edited))
    assert [old.source is new.source for old, new in zip(before, after, strict=True)] == [True, False]
    assert measures(edited)["HARD3"]["birnbaum"] == close(measures(data)["HARD3"]["birnbaum"])


def test_a_part_that_is_too_hard_is_bounded_alone():
    exact, bounded = (by_name(analyse(two_trees(**more)).tables["sequences"]) for more in ({}, {"node_budget": 400}))
    assert bounded["S"]["frequency_lower"] < exact["S"]["frequency"] < bounded["S"]["frequency_upper"]
    assert [bounded["T"][key] for key in ("frequency_lower", "frequency_upper")] == close([exact["T"]["frequency"]] * 2)
    assert bounded["T"]["share_lower"] < exact["T"]["share"] < bounded["T"]["share_upper"]


def test_systems_that_list_their_shared_supports_in_other_orders_stay_exact():
    """A walk lays out all of one system first, and must then remember each of the 24 supports."""
    events = {f"{stem}{i}": 0.1 for stem in "ABCDS" for i in range(24)}
    gates = [gate("TOP", "and", "FIRST, SECOND")]
    for name, (own, more), order in (("FIRST", "AB", range(24)), ("SECOND", "CD", [i * 7 % 24 for i in range(24)])):
        gates += [gate(f"{name}{i}", "atleast", f"{own}{i}, {more}{i}, S{i}", 2) for i in order]
        gates.append(gate(name, "or", ", ".join(f"{name}{i}" for i in order)))
    summary = analyse(model(events, *gates, settings={"node_budget": 20_000})).summary
    works, both_work = 0.9 * 0.99 + 0.1 * 0.81, 0.9 * 0.99**2 + 0.1 * 0.81**2
    assert (summary["method"], summary["risk"]) == ("exact", close(1 - 2 * works**24 + both_work**24))


def test_overlapping_sequences_that_add_up_to_one_make_no_single_point():
    events = {"I": {"type": "frequency", "value": 1.0}, "A": 0.1, "B": 0.5, "C": 0.5, "D": 0.01}
    paths = [sequence("S", "I", "G"), sequence("T", "I", "H")]
    gates = [gate("G", "or", "AB, D"), gate("H", "and", "A, C"), gate("AB", "and", "A, B")]
    rows = measures(model(events, *gates, sequences=paths))
    assert [name for name, row in rows.items() if row["single_point"]] == ["D"]


@pytest.mark.parametrize("seed", range(8))
def test_flag_sets_go_to_open_psa(tmp_path, seed):
    data = plant(seed)
    write_model(data, tmp_path / "m.xml")
    assert analyse(read_model([tmp_path / "m.xml"], Job())).summary["risk"] == close(analyse(data).summary["risk"])


@needs_scram
def test_scram_agrees_on_a_flag_set(tmp_path):
    paths = [replace(sequence("S", "I", "G"), flag_set="F")]
    events = {"I": {"type": "frequency", "value": 1.0}, "A": 0.1, "B": 0.2, "C": 0.3}
    flags = [FlagSet(name="F", held_true=("A",))]
    write_model(
        model(events, gate("G", "and", "A, H"), gate("H", "or", "B, C"), sequences=paths, flag_sets=flags),
        tmp_path / "m.xml",
    )
    assert scram_probabilities(tmp_path / "m.xml")["S"] == close(1 - 0.8 * 0.7, 1e-5)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ({"name": "G"}, "has the flag set 'F0'; add that"),
        ({"held_true": ("NO",)}, "'F0' uses 'NO', which is not defined"),
        ({"held_true": ("I0",)}, "holds the frequency I0"),
        ({"held_true": ("E1",), "held_false": ("E1",)}, "holds E1 both true and false"),
    ],
)
def test_a_bad_flag_set_is_named(flags, words):
    data = plant(0)
    data = replace(data, flag_sets=(replace(data.flag_sets[0], **flags), data.flag_sets[1]))
    assert words in " ".join(problem.message for problem in validate(data))


def test_renames_reach_the_flag_sets():
    data = plant(1)
    renamed = edits.set_cells(
        edits.set_fields(data, data.flag_sets[0].held_true[0], name="X"), "flag_sets", {(0, "name"): "Y"}
    )
    assert (renamed.flag_sets[0].held_true, renamed.sequences[0].flag_set) == (("X",), "Y")


def test_a_missing_value_never_moves_the_top_to_a_lower_gate():
    data = model({"A": 0.1, "B": 0.2, "C": None}, gate("TOP", "or", "G, C"), gate("G", "and", "A, B"), top="")
    with pytest.raises(ModelError, match="'C': it has no Value"):
        analyse(data)
    assert analyse(data, top="G").summary["risk"] == close(0.02)


def test_a_dependent_event_is_measured_under_the_flag_set_of_its_sequences():
    held = replace(sequence("S", "I", "B"), flag_set="F")
    data = model(
        {"I": {"type": "frequency", "value": 1.0}, "J": {"type": "frequency", "value": 1.0}, "A": 0.1, "B": 0.2},
        dependencies=[Dependency(event="B", given=(Ref("A"),), value=0.9)],
        sequences=[held],
        flag_sets=[FlagSet(name="F", held_true=("A",))],
    )
    row = measures(data)["B"]
    assert [row[key] for key in ("p", "fv", "risk_if_failed", "risk_if_working")] == close([0.9, 1, 1, 0])
    both = analyse(replace(data, sequences=(held, sequence("T", "J", "B"))))
    assert both.summary["risk"] == close(0.9 + 0.27)
    assert math.isnan(by_name(both.tables["importance"])["B"]["fv"])
    assert "no measures of its own" in " ".join(both.warnings)


def test_a_model_with_flag_sets_keeps_its_top_through_open_psa(tmp_path):
    data = model(
        {"I": {"type": "frequency", "value": 1.0}, "A": 0.1, "B": 0.2},
        gate("G", "and", "A, B"),
        top="",
        sequences=[replace(sequence("S", "I", "G"), flag_set="F")],
        flag_sets=[FlagSet(name="F", held_true=("G",))],
    )
    write_model(data, tmp_path / "m.xml")
    assert analyse(read_model([tmp_path / "m.xml"], Job())).summary["risk"] == close(1)
