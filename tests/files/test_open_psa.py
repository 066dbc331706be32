import json
import math
import re
import shutil
import subprocess

import pytest

from build import SHARED, analyse, by_name, close, measures, needs_shared
from riskworth._files import read_model
from riskworth._model import ModelError
from riskworth._runtime import Job

needs_scram = pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")


def number(*values):
    return "".join(f'<float value="{value}"/>' for value in values)


def event(name, inner):
    return (
        f'<define-basic-event name="{name}">{inner if isinstance(inner, str) else number(inner)}</define-basic-event>'
    )


def uses(*names):
    return "".join(f'<event name="{name}"/>' for name in names)


def tree(formula, *more):
    return (
        '<define-fault-tree name="F"><define-gate '
        f'name="TOP">{formula}</define-gate>\n{"".join(more)}</define-fault-tree>'
    )


@pytest.fixture
def read(tmp_path):
    def read(*bodies):
        paths = [tmp_path / f"m{at}.xml" for at in range(len(bodies))]
        for path, body in zip(paths, bodies, strict=True):
            path.write_text(f"<opsa-mef>\n{body}\n</opsa-mef>", encoding="utf-8")
        return read_model(paths, Job())

    return read


ABC = event("A", 0.1), event("B", 0.2), event("C", 0.3)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (f"<or>{uses('A')}<and>{uses('B')}<not>{uses('C')}</not></and></or>", 0.1 + 0.9 * 0.14),
        (f"<iff>{uses('A', 'B')}</iff>", 0.02 + 0.72),
        (f"<imply>{uses('A', 'B')}</imply>", 1 - 0.08),
        (f"<xor>{uses('A', 'B', 'C')}</xor>", 0.398 + 0.006),
        (f'<cardinality min="1" max="2">{uses("A", "B", "C")}</cardinality>', 1 - 0.504 - 0.006),
        (f'<and>{uses("A")}<constant value="true"/></and>', 0.1),
        (uses("C"), 0.3),
    ],
)
def test_formulas(read, formula, expected):
    assert analyse(read(tree(formula, *ABC))).summary["risk"] == close(expected)


def test_private_names_and_components_across_files(read):
    def component(name, p):
        value = f'<define-parameter name="q">{number(p)}</define-parameter>'
        inner = f'<define-gate name="G"><or>{uses("E")}</or></define-gate>' + event("E", '<parameter name="q"/>')
        return f'<define-component name="{name}" role="private">{inner}{value}</define-component>'

    data = read(tree(f"<and>{uses('X.G', 'F.Y.G', 'E')}</and>", component("X", 0.1), component("Y", 0.2)),
                f"<model-data>{event('E', 0.5)}</model-data>")  # fmt: skip
    assert {name: row["p"] for name, row in measures(data).items()} == {"F.X.E": 0.1, "F.Y.E": 0.2, "E": 0.5}


LAWS = [
    f"<exponential>{number(1e-5)}<system-mission-time/></exponential>",
    f"<GLM>{number(0.02, 1e-3, 0.05, 30)}</GLM>",
    f"<Weibull>{number(500, 2.5, 10, 200)}</Weibull>",
    f"<periodic-test>{number(1e-4, 720, 100, 5000)}</periodic-test>",
    f"<periodic-test>{number(1e-3, 0.01, 120, 300, 1000)}</periodic-test>",
    f"<periodic-test>{number(1e-3, 0.01, 120, 300, 200)}</periodic-test>",
    f"<lognormal-deviate>{number(0.01, 3, 0.9)}</lognormal-deviate>",
    f"<lognormal-deviate>{number(-5, 0.7)}</lognormal-deviate>",
    f"<gamma-deviate>{number(2, 0.01)}</gamma-deviate>",
    f"<mul>{number(0.5)}<beta-deviate>{number(2, 30)}</beta-deviate></mul>",
]


def scram_probabilities(path):
    run = subprocess.run(
        ["scram", "--bdd", "--ccf", "1", "--probability", "1", str(path)], capture_output=True, text=True, check=False
    )
    assert run.returncode == 0, run.stderr
    found = re.findall(r'<sum-of-products [^>]*?name="([^"]+)"[^>]*? probability="([^"]+)"', run.stdout)
    return {name: float(value) for name, value in found}


@needs_scram
@pytest.mark.parametrize("law", LAWS)
def test_built_ins_agree_with_scram(read, tmp_path, law):
    data = read(tree(f"<or>{uses('A', 'B')}</or>", event("A", law), event("B", 0)))
    assert analyse(data).summary["risk"] == close(scram_probabilities(tmp_path / "m0.xml")["TOP"], 1e-5)


def test_a_ccf_group_defines_its_members(read):
    members = '<members><basic-event name="A"/><basic-event name="B"/></members>'
    factor = f'<factor level="2">{number(0.1)}</factor>'
    group = (
        f'<define-CCF-group name="G" model="beta-factor">{members}<distribution>{number(0.01)}</distribution>{factor}'
    )
    data = read(tree(f"<and>{uses('A', 'B')}</and>", group + "</define-CCF-group>"))
    assert analyse(data).summary["risk"] == close(0.001 + 0.999 * 0.009**2)


def fork(name, *paths):
    ways = "".join(f'<path state="s{at}">{inner}</path>' for at, inner in enumerate(paths))
    return f'<fork functional-event="{name}">{ways}</fork>'


def collect(inner, negated=False):
    return f"<collect-formula>{f'<not>{uses(inner)}</not>' if negated else uses(inner)}</collect-formula>"


def event_tree(body, extra=""):
    start = (
        f'<define-initiating-event name="I" event-tree="T"><frequency>{number(2)}</frequency></define-initiating-event>'
    )
    ends = '<define-sequence name="OK"/><define-sequence name="BAD"/>'
    return f'{start}<define-event-tree name="T">{ends}{extra}<initial-state>{body}</initial-state></define-event-tree>'


OK, BAD = '<sequence name="OK"/>', '<sequence name="BAD"/>'


def frequencies(data):
    return {name: row["frequency"] for name, row in by_name(analyse(data, top="BAD").tables["sequences"]).items()}


def test_a_sequence_reached_by_two_paths_and_a_named_branch(read):
    branch = f'<define-branch name="N">{fork("Y", collect("B") + BAD, collect("B", True) + OK)}</define-branch>'
    body = fork("X", collect("A") + BAD, collect("A", True) + '<branch name="N"/>')
    assert frequencies(read(event_tree(body, branch), f"<model-data>{''.join(ABC)}</model-data>")) == close(
        {"BAD": 0.56, "OK": 1.44}
    )


def test_branch_probabilities(read):
    ways = [
        f"<collect-expression>{number(p)}</collect-expression>{end}" for p, end in ((0.2, BAD), (0.3, BAD), (0.5, OK))
    ]
    assert analyse(read(event_tree(fork("X", *ways))), top="BAD").summary["risk"] == close(1.0)


def test_a_house_event_set_on_one_path_only(read):
    house = '<define-house-event name="H"><constant value="false"/></define-house-event>'
    logic = tree(f"<or>{uses('A')}<and>{uses('H', 'B')}</and></or>", house, *ABC)
    switch = '<set-house-event name="H"><constant value="true"/></set-house-event>'
    data = read(event_tree(fork("X", switch + collect("TOP") + BAD, collect("TOP") + OK)), logic)
    assert frequencies(data) == close({"BAD": 0.56, "OK": 0.2})


@pytest.mark.parametrize(
    "construct",
    [
        '<define-extern-library name="S"/>',
        '<define-initiating-event-group name="S"/>',
        event("D", '<extern-function name="f"/>'),
        event("D", f"<periodic-test>{number(*[1] * 11)}</periodic-test>"),
    ],
)
def test_what_is_not_supported_is_refused_by_name_and_line(read, construct):
    with pytest.raises(ModelError) as caught:
        read(tree(uses("A"), ABC[0], "\n" + construct))
    (problem,) = caught.value.problems
    assert problem.place == "m0.xml, line 4"
    assert re.findall("<([a-z-]+)", construct)[construct.startswith("<define-basic")] in problem.message


def test_entities_are_never_expanded(tmp_path):
    (tmp_path / "secret.txt").write_text("secret")
    path = tmp_path / "m.xml"
    path.write_text('<!DOCTYPE a [<!ENTITY x SYSTEM "secret.txt">]><opsa-mef><label>&x;</label></opsa-mef>')
    with pytest.raises(ModelError, match="entity 'x' is not expanded"):
        read_model([path], Job())


def test_the_mission_time_is_named_when_it_is_assumed(read):
    result = analyse(read(tree(uses("A"), event("A", LAWS[0]))))
    assert result.summary["risk"] == close(-math.expm1(-0.0876))
    assert "8760" in result.warnings[0]


@needs_shared
def test_a_public_event_tree_equals_its_reference():
    reference = json.loads((SHARED / "data/mhtgr/reference.json").read_text())["SGTL-S"]
    rows = by_name(analyse(read_model([SHARED / "data/mhtgr/SGTL-S.xml"], Job()), top="S26").tables["sequences"])
    assert {name: row["given_initiator"] for name, row in rows.items()} == close(reference["given_initiator"])


def chance(value):
    return f"<collect-expression>{value if isinstance(value, str) else number(value)}</collect-expression>"


RULE = '<rule name="R"/>'


def rule(value):
    return f'<define-rule name="R">{chance(value)}</define-rule>'


@pytest.mark.parametrize(
    "body",
    [
        RULE + RULE + BAD,
        fork("X", RULE + fork("Y", RULE + BAD, chance(0.9) + OK), chance(0.9) + OK),
        fork("X", RULE + RULE + BAD, chance(0.9) + OK),
        RULE + fork("X", RULE + BAD, OK),
    ],
)
def test_each_use_of_a_rule_on_a_path_multiplies(read, body):
    assert frequencies(read(event_tree(body), rule(0.1)))["BAD"] == close(2 * 0.1 * 0.1)


def test_the_uses_of_a_rule_share_one_draw(read):
    data = read(event_tree(RULE + RULE + BAD), rule(f"<uniform-deviate>{number(0, 0.2)}</uniform-deviate>"))
    assert [own.value for own in data.events if own.type == "probability"] == ["R", "R"]
    assert (data.parameter["R"].distribution, frequencies(data)["BAD"]) == ("uniform", close(0.02))


@pytest.mark.parametrize("last", [0.7, 0.6])
def test_the_branches_of_a_fork_exclude_each_other(read, last):
    data = read(event_tree(fork("X", chance(0.2) + BAD, chance(last) + OK, RULE + BAD)), rule(0.1))
    assert frequencies(data) == close({"BAD.1": 0.4, "BAD.2": 0.2, "OK": 2 * last})
    rows = measures(data, top="BAD")
    assert (rows["X.s2"]["risk_if_failed"], rows["X.s0"]["risk_if_failed"]) == close((2, 2))
    assert not data.origin.notes


@pytest.mark.parametrize(("first", "said"), [(0.4, "add up to 1.1"), ('<parameter name="q"/>', "not plain numbers")])
def test_branches_that_cannot_be_made_exclusive_are_named(read, first, said):
    data = read(
        event_tree(fork("X", chance(first) + BAD, chance(0.2) + BAD, chance(0.5) + OK)),
        f'<model-data><define-parameter name="q">{number(0.4)}</define-parameter></model-data>',
    )
    result = analyse(data, top="BAD")
    assert result.summary["risk"] == close(1.2)
    assert any("m0.xml, line 2" in warning and "'X'" in warning and said in warning for warning in result.warnings)


@pytest.mark.parametrize("value", [2.5, '<parameter name="q"/>'])
def test_a_collected_number_above_one_is_explained(read, value):
    with pytest.raises(ModelError, match=r"line 2: <collect-expression> gives 2.5, .*initiator's <frequency>"):
        read(event_tree(chance(value) + BAD), f'<define-parameter name="q">{number(2.5)}</define-parameter>')


@pytest.mark.parametrize(
    ("extra", "other", "said"),
    [
        ("", '<define-initiating-event name="I" event-tree="T"/>', "'I'"),
        (f'<define-branch name="N">{OK}</define-branch>' * 2, "", "'N'"),
        (f"<initial-state>{OK}</initial-state>", "", "<initial-state>"),
    ],
)
def test_a_part_of_an_event_tree_defined_twice_is_refused(read, extra, other, said):
    with pytest.raises(ModelError, match=rf"{said} is defined twice \(first at m0.xml, line 2\)"):
        read(event_tree(chance(0.1) + BAD, extra), other)


@pytest.mark.parametrize(
    ("kind", "factors", "by_scram"), [("MGL", [0.1], 0.00174043), ("alpha-factor", [0.95, 0.05], 0.00167164)]
)
def test_the_missing_upper_levels_of_a_ccf_group_are_zero(read, kind, factors, by_scram):
    members = "".join(f'<basic-event name="{name}"/>' for name in "ABC")
    levels = "".join(f"<factor>{number(factor)}</factor>" for factor in factors)
    group = (
        f'<define-CCF-group name="G" model="{kind}"><members>{members}</members>'
        f"<distribution>{number(0.01)}</distribution><factors>{levels}</factors></define-CCF-group>"
    )
    result = analyse(read(tree(f'<atleast min="2">{uses("A", "B", "C")}</atleast>', group)))
    assert result.summary["risk"] == close(by_scram, 1e-5)
    assert "'G' has no factor above level 2" in result.warnings[0]


def test_a_private_name_that_hides_a_public_one_from_outside_is_named(read):
    private = event("A", 0.5).replace('name="A"', 'name="A" role="private"')
    inner = f'<define-component name="C"><define-gate name="G">{uses("A")}</define-gate></define-component>'
    result = analyse(read(tree(uses("G"), private, inner), f"<model-data>{ABC[0]}</model-data>"))
    assert result.summary["risk"] == close(0.5)
    assert "line 3: 'A' is read as 'F.A'" in result.warnings[0]


@pytest.mark.parametrize(("other", "succeeded"), [(0.9, ["X.s0"]), (0.95, [])])
def test_a_number_beside_a_formula_is_a_branch_probability_only_if_the_fork_adds_up(read, other, succeeded):
    body = fork("X", collect("A") + chance(0.1) + BAD, chance(other) + OK)
    data = read(event_tree(body), f"<model-data>{ABC[0]}</model-data>")
    assert frequencies(data) == close({"BAD": 0.02, "OK": 2 * other})
    assert ([ref.name for ref in data.sequence["OK"].succeeded], data.origin.notes) == (succeeded, ())
