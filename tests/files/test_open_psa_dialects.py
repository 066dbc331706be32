"""Open-PSA as it is really written: XFTA's dialect, includes, phases, substitutions and consequences."""

import math

import pytest

import riskworth
from build import close
from riskworth import ModelError


def events(**values):
    return "".join(
        f'<define-basic-event name="{n}"><float value="{p}"/></define-basic-event>' for n, p in values.items()
    )


def gate(name, kind, *inputs):
    parts = "".join(part if "<" in part else f'<event name="{part}"/>' for part in inputs)
    return f'<define-gate name="{name}"><{kind}>{parts}</{kind}></define-gate>'


def write(path, *parts, root="opsa-mef"):
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"<{root}>{''.join(parts)}</{root}>")
    return path


def result(path, **options):
    return riskworth.importance(riskworth.load(path), **options)


def test_the_dialect_of_xfta(tmp_path):
    law = (
        '<define-basic-event name="a.b"><exponential><float '
        'value="1e-5"/><mission-time/></exponential></define-basic-event>'
    )
    house = '<define-house-event name="h.on"><true/></define-house-event>'
    path = write(
        tmp_path / "m.xml",
        gate("t.top", "and", "a.b", "h.on", "<true/>", "<not><false/></not>"),
        law,
        house,
        root="open-psa",
    )
    assert result(path).summary["risk"] == close(-math.expm1(-0.0876))


def test_includes_are_relative_to_their_own_file_and_read_once(tmp_path):
    write(tmp_path / "data" / "b.xml", events(B=0.2))
    write(tmp_path / "data" / "a.xml", f"<model-data>{events(A=0.1)}</model-data>", '<include file="b.xml"/>')
    includes = '<xi:include href="data/a.xml" xpointer="xpointer(/opsa-mef/*)"/><include file="data\\b.xml"/>'
    assert result(write(tmp_path / "m.xml", gate("T", "and", "A", "B"), includes)).summary["risk"] == close(0.02)


@pytest.mark.parametrize(
    ("include", "words"),
    [
        ('<include file="other.xml"/>', "loop"),
        ('<include file="absent.xml"/>', "not found"),
        ('<include file="/data.xml"/>', "local file"),
        ('<xi:include href="scheme://name/data.xml"/>', "local file"),
        ('<xi:include href="other.xml" xpointer="element(/1/2)"/>', "part of a file"),
    ],
)
def test_includes_that_are_refused(tmp_path, include, words):
    write(tmp_path / "other.xml", '<include file="m.xml"/>')
    with pytest.raises(ModelError, match=words):
        riskworth.load(write(tmp_path / "m.xml", include))


def phases(**fractions):
    parts = (
        f'<define-phase name="{name}" time-fraction="{share}">'
        + "".join(
            f'<set-house-event name="{house}"><constant value="true"/></set-house-event>'
            for house in name
            if house in "XY"
        )
        + "</define-phase>"
        for name, share in fractions.items()
    )
    houses = "".join(f'<define-house-event name="{name}"/>' for name in "XY")
    logic = gate("T", "and", "L", "R") + gate("L", "or", "A", "X") + gate("R", "or", "B", "Y") + events(A=0.1, B=0.2)
    return f'<define-alignment name="Year">{"".join(parts)}</define-alignment>', houses, logic


def test_phases_exclude_each_other(tmp_path):
    path = write(tmp_path / "m.xml", *phases(N=0.3, X=0.5, Y=0.15, XY=0.05))
    assert result(path).summary["risk"] == close(0.3 * 0.02 + 0.5 * 0.2 + 0.15 * 0.1 + 0.05)
    with pytest.raises(ModelError, match=r"sum to 0\.8"):
        riskworth.load(write(tmp_path / "m.xml", *phases(N=0.3, X=0.5)))


def test_a_substitution_with_no_source_is_a_constraint(tmp_path):
    hypothesis = '<hypothesis><and><basic-event name="A"/><basic-event name="B"/></and></hypothesis>'
    rule = f'<define-substitution name="S">{hypothesis}%s<target><basic-event name="C"/></target></define-substitution>'
    logic = gate("T", "or", "A", "B") + events(A=0.1, B=0.2, C=0.25)
    summary = result(write(tmp_path / "m.xml", logic, rule % "")).summary
    assert (summary["top"], summary["risk"]) == ("T", close(0.28 - 0.02 * 0.75))
    with pytest.raises(ModelError, match="<source>"):
        riskworth.load(write(tmp_path / "m.xml", logic, rule % '<source><basic-event name="A"/></source>'))


def test_consequences_and_their_groups_can_be_tops_in_every_format(tmp_path):
    ways = "".join(
        f'<path state="{end}"><collect-formula>{formula}</collect-formula><sequence name="{end}"/></path>'
        for end, formula in (("Safe", '<not><event name="A"/></not>'), ("Leak", '<event name="A"/>'))
    )
    tree = (
        '<define-sequence name="Safe"/><define-sequence name="Leak"/><initial-state><fork '
        f'functional-event="F">{ways}</fork></initial-state>'
    )
    path = write(
        tmp_path / "m.xml",
        f'<define-event-tree name="E">{tree}</define-event-tree>{events(A=0.1, FI=0.5, FJ=0.3)}',
        *(
            f'<define-initiating-event name="{n}" event-tree="E"><basic-event name="F{n}"/></define-initiating-event>'
            for n in "IJ"
        ),
        *(
            f'<define-consequence name="C{n}"><initiating-event name="{n}"/><sequence '
            'name="Leak"/></define-consequence>'
            for n in "IJ"
        ),
        '<define-consequence-group name="Some"><consequence name="CI"/></define-consequence-group>',
        '<define-consequence-group name="All"><consequence-group name="Some"/><consequence '
        'name="CJ"/></define-consequence-group>',
    )
    expected = {"CJ": 0.03, "Some": 0.05, "All": 0.08}
    for name in ("again.xml", "m.xlsx", "m.riskworth"):
        riskworth.save(riskworth.load(path), tmp_path / name)
        assert {top: result(tmp_path / name, top=top).summary["risk"] for top in expected} == close(expected)
    assert result(path).tables["end_states"].set_index("name")["frequency"]["All"] == close(0.08)
    assert result(path).summary["top"] == "Leak"


def test_a_name_that_matches_only_by_case_is_doubted(tmp_path):
    assert (
        "'a' is not defined, and is read as 'A'"
        in result(write(tmp_path / "m.xml", gate("T", "or", "a"), events(A=0.1))).warnings[0]
    )


def test_an_included_formula_serves_each_time(tmp_path):
    write(tmp_path / "either.xml", '<event name="A"/><event name="B"/>', root="or")
    logic = (gate(name, "and", '<xi:include href="either.xml"/>', other) for name, other in (("G", "C"), ("H", "D")))
    path = write(tmp_path / "m.xml", gate("T", "and", "G", "H"), *logic, events(A=0.1, B=0.2, C=0.5, D=0.5))
    assert result(path).summary["risk"] == close(0.07)


def test_a_substitution_over_a_gate_is_refused(tmp_path):
    parts = '<hypothesis><gate name="T"/></hypothesis><target><constant value="false"/></target>'
    with pytest.raises(ModelError, match="basic events only"):
        riskworth.load(
            write(
                tmp_path / "m.xml",
                gate("T", "or", "A"),
                events(A=0.1),
                f'<define-substitution name="S">{parts}</define-substitution>',
            )
        )
