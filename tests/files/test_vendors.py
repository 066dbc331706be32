"""SAPHIRE's and CAFTA's files, against risks that are worked out by hand."""

import contextlib
import math
import random

import pytest

from build import analyse, by_name, close, measures
from riskworth._analysis import CUTSETS, problems_of
from riskworth._files import read_model, write_model
from riskworth._model import FlagSet, ModelError, errors_in
from riskworth._runtime import Job
from vendor_files import FTP, MARD, cooling, event_row, jsinp, mard, solver_gate


def vents_only(pump):
    """Injection works and the vent fails: the power is on, so valve and fan have failed, and the pump has not."""
    return 0.99 * 0.2 * 0.3 * (1 - pump)


def no_injection(pump):
    return 1 - 0.99 * (1 - 0.2 * pump)


def read(*paths):
    return read_model(paths, Job())


def written(folder, name, text):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def frequencies(result):
    return {name: row["frequency"] for name, row in by_name(result.tables["sequences"]).items()}


def test_gate_ids_are_local_to_their_tree_and_successes_are_exact(tmp_path):
    result = analyse(read(written(tmp_path, "a.JSInp", cooling())))
    assert frequencies(result) == close({"S4": 2 * vents_only(0.1), "S5": 2 * no_injection(0.1)})
    assert (result.summary["risk"], result.summary["unit"]) == (close(sum(frequencies(result).values())), "per year")


def test_what_one_file_holds_true_becomes_a_flag_set(tmp_path):
    written(tmp_path, "a.jsinp", cooling())
    written(tmp_path, "b.JSINP", cooling("FIRE", pump=(1.0, "T")))
    data = read(tmp_path)
    assert (data.flag_sets, len(data.gates)) == ((FlagSet(name="FIRE", held_true=("PUMP",)),), 4)
    fire = 2 * no_injection(1)
    assert frequencies(analyse(data))["FIRE:S5"] == close(fire)
    assert measures(data)["PUMP"]["risk_if_working"] == close(fire + 2 * (vents_only(0) + no_injection(0)))
    for name in ("m.xlsx", "m.riskworth"):
        write_model(data, tmp_path / name)
        assert read(tmp_path / name) == data


@pytest.mark.parametrize(("flag", "risk"), [("Y", 0.25 + 0.75 * 0.0638), ("X", 0.25 + vents_only(0.1))])
def test_an_unconfirmed_code_is_named_even_after_saving(tmp_path, flag, risk):
    write_model(read(written(tmp_path, "a.JSInp", cooling(flag=flag))), tmp_path / "m.xlsx")
    result = analyse(read(tmp_path / "m.xlsx"))
    assert result.summary["risk"] == close(2 * risk)
    assert f"unconfirmed reading of INJECT: the process flag {flag}" in " ".join(result.warnings)


def test_equal_gates_under_a_vote_count_twice_and_a_stand_in_is_its_tree(tmp_path):
    events = [("IE", 1.0, "N"), ("A", 0.1, "1"), ("B", 0.2, "1"), ("<FALSE>", 0.0, "1")]
    vote = [solver_gate(1, "2/3", [3], [2, 3]), solver_gate(2, "or", [2]), solver_gate(3, "or", [2])]
    trees = [("VOTE", " ", vote), ("OUTER", " ", [solver_gate(1, "or", [4, 5])]), ("EMPTY", " ", [])]
    result = analyse(read(written(tmp_path, "a.JSInp", jsinp("T", events, trees, {1: [2, -3]}))))
    assert result.summary["risk"] == close(0.1 * 0.75)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"2/3"', '"pand"', "gate 7 of 'VENT' has the unknown type 'pand'"),
        ('"gatet": " "', '"gatet": "Q"', "unknown process flag 'Q'"),
        ('"gateid": 7', '"gateid": 8', "uses the gate 7, which it does not define"),
        ('"id": "3"', '"id": "33"', "uses the event 3, which is not in eventlist"),
        ("262146", "262150", "names no fault tree"),
        ('"value": 0.2,', '"value": "x",', "'VALVE' has \"x\" as its 'value'"),
        ('"value": 0.2,', '"value": 0.21,', "'VALVE' is 0.21 here, and 0.2 in a.JSInp"),
    ],
)
def test_a_faulty_jsinp_file_is_refused_by_name(tmp_path, old, new, words):
    written(tmp_path, "a.JSInp", cooling())
    written(tmp_path, "b.JSInp", cooling("FIRE").replace(old, new))
    with pytest.raises(ModelError, match=f"b.JSInp.*{words}"):
        read(tmp_path)


def test_mard_gives_rates_descriptions_and_end_states(tmp_path):
    data, pump = read(mard(tmp_path)), -math.expm1(-0.1)
    assert data == read(tmp_path) == read(tmp_path / "Subs")
    assert frequencies(analyse(data)) == close({"LEAK:01": 2 * vents_only(pump), "LEAK:02": 2 * no_injection(pump)})
    assert (data.event["PUMP"].description, data.gate["INJECT"].description) == ("Pump, größer <b>", "No injection")
    assert (analyse(data).summary["top"], analyse(data).warnings[:-1]) == ("CD", [])


@pytest.mark.parametrize(
    ("row", "columns"),
    [
        ({"code": "5", "rate": 1e-3, "tau": 8.0}, {"type": "repairable", "repair_time": 8.0}),
        ({"code": "7", "rate": 1e-3, "tau": 720.0}, {"type": "tested", "test_interval": 720.0}),
        ({"code": "T"}, {"type": "house", "value": True}),
        ({"code": "J"}, {"value": 0.5}),
        ({"code": "3", "rate": 1e-3, "spread": ("K", "L", 3, 0)}, {"error_factor": 3.0, "correlation_class": "K"}),
        ({"code": "1", "probability": 0.2, "spread": ("", "B", 8, 0)}, {"distribution": "beta", "alpha": close(2)}),
        ({"code": "1", "probability": 0.2, "spread": ("", "U", 0.3, 0)}, {"min": close(0.1), "max": 0.3}),
        ({"code": "1", "probability": 0.3, "spread": ("", "T", 0.2, 0.6)}, {"min": close(0.1), "mode": 0.2}),
        ({"code": "3", "rate": 1e-3, "spread": ("", "C", 5, 0)}, {"distribution": "gamma", "alpha": 2.5}),
    ],
)
def test_mard_codes_are_read_and_said_to_be_unconfirmed_where_they_count(tmp_path, row, columns):
    data = read(mard(tmp_path, BEI=MARD["BEI"].replace(event_row("FAN", "1", 0.3), event_row("FAN", **row))))
    assert {key: getattr(data.event["FAN"], key) for key in columns} == columns
    assert "unconfirmed reading of FAN" in " ".join(analyse(data).warnings)
    assert "unconfirmed" not in " ".join(analyse(data, top="INJECT").warnings)


def test_an_ignored_event_leaves_its_gates(tmp_path):
    data = read(mard(tmp_path, BEI=MARD["BEI"].replace(event_row("VALVE", "1", 0.2), event_row("VALVE", "I"))))
    assert analyse(data, top="INJECT").summary["risk"] == close(1 - 0.99 * math.exp(-0.1))


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"FTL": MARD["FTL"].replace("AND", "PAND")}, "P.FTL, line 2: the gate 'BOTH' has the unknown type 'PAND'"),
        ({"FTL": MARD["FTL"] + "BOTH OR PUMP\n"}, "'BOTH' is defined differently at P.FTL, line 2"),
        ({"SQL": MARD["SQL"].replace("INJECT .", "INJECT")}, "the sequence 'LEAK:02' is not whole"),
        ({"BEI": MARD["BEI"] + event_row("X", "1", spread=("", "Q", 1, 0))}, "'X' has the unknown distribution 'Q'"),
        ({"SQA": MARD["SQA"] + "03, CD" + ", " * 18 + "STORM,,,,,,"}, "has the flag set 'STORM'"),
        ({"ETA": "P=\n"}, "has no initiator"),
    ],
)
def test_a_faulty_export_is_refused_by_name(tmp_path, changed, words):
    with pytest.raises(ModelError, match=words):
        read(mard(tmp_path, **changed))


def test_rules_and_change_sets_are_said_to_be_left_out(tmp_path):
    notes = " ".join(
        analyse(read(mard(tmp_path, ETR="P, LEAK=\nif init(IE) then\n", CSA="P =\nWHAT-IF, A, C\n"))).warnings
    )
    assert "P.ETR, line 2: rules are left out" in notes
    assert "change sets are left out: WHAT-IF" in notes


@pytest.mark.parametrize(
    "line", ["..\\P.FTL", "Subs\\..\\..\\P.FTL", "C:\\P.FTL", "\\\\host\\share\\P.FTL", "/P.FTL", "link.FTL"]
)
def test_an_index_never_leads_outside_its_folder(tmp_path, line):
    (inner := tmp_path / "inner").mkdir()
    outside = written(tmp_path, "P.FTL", MARD["FTL"])
    with contextlib.suppress(OSError):
        (inner / "link.FTL").symlink_to(outside)
    if line == "link.FTL" and not (inner / line).is_symlink():
        pytest.skip("symbolic links cannot be made here")
    with pytest.raises(ModelError, match=r"line 1.*outside the index's folder"):
        read(written(inner, "P.MARD", line))


def test_ftp_needs_only_the_values_under_the_top(tmp_path):
    data = read(written(tmp_path, "m.FTP", FTP))
    assert analyse(data).summary["risk"] == analyse(data, top="S4").summary["risk"] == close(2 * vents_only(0.1))
    assert analyse(data, top="VENT").summary["risk"] == close(0.0638)
    assert not errors_in(problems_of(data))
    assert CUTSETS.run(data, Job(), top="S4").summary["mcub_by_sequence"] == close(2 * 0.2 * 0.3)
    with pytest.raises(ModelError, match="line 16: 'Y1': it has no Value"):
        analyse(data, top="SPARE")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("VENT 2", "VENT X", "line 4: the gate 'VENT' has the unknown operator 'X'"),
        ("IE I", "IE T", "line 11: 'IE' has the unknown code 'T'"),
        ("LIMIT", "DELTERM", "'DELTERM' is an unknown command"),
        ("ENDTREE", "", "no whole .ftp file"),
        ("2.000000E-01", "2,0E-01", "line 13.*not a value and a name"),
    ],
)
def test_a_faulty_ftp_file_is_refused_by_name(tmp_path, old, new, words):
    with pytest.raises(ModelError, match=words):
        read(written(tmp_path, "m.ftp", FTP.replace(old, new)))


@pytest.mark.parametrize("name", ["m.JSInp", "m.ftp", "P.MARD", *(f"Subs/P.{suffix}" for suffix in MARD)])
def test_damage_never_gives_a_traceback(tmp_path, name):
    rng, index = random.Random(name), mard(tmp_path)
    written(tmp_path, "m.JSInp", cooling())
    written(tmp_path, "m.ftp", FTP)
    whole, outcomes = (tmp_path / name).read_bytes(), set()
    junk = [b"", b"\0", b"\xff", b"-", b'"', b",", b"=", b"\n", b"null", b"[]", b"9" * 5000, b"1e999", b"/"]
    cuts = [(at := rng.randrange(len(whole)), at + rng.choice([0, 1, 3, 9])) for _ in range(60)]
    for content in (
        b"",
        b"[" * 100_000,
        bytes(range(256)),
        *(whole[:a] + rng.choice(junk) + whole[b:] for a, b in cuts),
    ):
        (tmp_path / name).write_bytes(content)
        try:
            outcomes.add(len(problems_of(read(index if "P." in name else tmp_path / name))))
        except ModelError as error:
            assert all(problem.place for problem in error.problems)
            outcomes.add("refused")
    assert len(outcomes) > 1


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"FTL": "P, VENT =\nVENT OR FAN\n"}, "INJECT have no logic"),
        ({"ETR": "P, LEAK=\nif x then y\n"}, "rules are left"),
    ],
)
def test_a_doubt_about_the_whole_export_outlives_saving(tmp_path, changed, words):
    write_model(read(mard(tmp_path, **changed)), tmp_path / "m.riskworth")
    assert words in " ".join(analyse(read(tmp_path / "m.riskworth")).warnings)


def test_a_tree_may_be_called_cont_and_an_unused_frequency_stops_nothing(tmp_path):
    changed = {"FTL": MARD["FTL"].replace("SUPPLY", "CONT"), "BEI": MARD["BEI"] + event_row("OTHER", "N", 27.0) + "\n"}
    pump = -math.expm1(-0.1)
    assert analyse(read(mard(tmp_path, **changed))).summary["risk"] == close(
        2 * (vents_only(pump) + no_injection(pump))
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (jsinp("T", [("IE", 1.0, "N")], [("EMPTY", " ", [{}])], {1: [1]}), "an empty gate"),
        (cooling().replace('"N"', '"F"'), "an initiator of the type F"),
        (cooling().replace('0.25,\n    "calctype": "1"', '0.25,\n    "calctype": "F"'), "'INJECT' is marked F"),
    ],
    ids=["empty gate", "initiator", "stand-in"],
)
def test_a_form_that_no_real_file_has_is_remarked(tmp_path, text, words):
    assert words in " ".join(analyse(read(written(tmp_path, "a.JSInp", text))).warnings)


def test_a_vote_of_the_wrong_size_is_refused(tmp_path):
    with pytest.raises(ModelError, match="type 2/4, but 3 inputs"):
        read(written(tmp_path, "a.JSInp", cooling().replace("2/3", "2/4")))


def test_an_ftp_with_missing_values_is_exported_and_names_a_wrong_top(tmp_path):
    data = read(written(tmp_path, "a.ftp", FTP))
    assert any("Y1" in warning for warning in write_model(data, tmp_path / "m.xml"))
    assert analyse(read(tmp_path / "m.xml")).summary["risk"] == close(2 * vents_only(0.1))
    with pytest.raises(ModelError, match="the top 'NOPE' is not"):
        analyse(data, top="NOPE")
