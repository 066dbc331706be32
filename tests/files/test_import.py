"""The import wizard's layouts and questions, through the command and through Python."""

import math

import pytest

import riskworth
from build import close
from riskworth import ModelError
from riskworth._cli.main import main

RISK = 1 - 0.98 * 0.7
LAYOUTS = {
    "cut sets with the number repeated": ["MCS,Event,Prob\n1,B1,0.1\n1,B2,0.2\n2,B3,0.3\n"],
    "cut sets under a line of their own": [
        "#,Prob/Freq,Total %,Cut Set\n1,0.3,93.7,\n,0.3,,B3\n2,0.02,6.3,\n,0.1,,B1\n,0.2,,B2\n"
    ],
    "cut sets whose values stand apart": [
        "Cut set no,Probability,Event\n1,0.02,B1\n,,B2\n2,0.3,B3\n",
        "Name,Value\nB1,0.1\nB2,0.2\nB3,0.3\n",
    ],
    "cut sets that are only numbered": ["No.,Event,Probability\n1,B1,0.1\n,B2,0.2\n2,B3,0.3\n"],
    "outline": ["WBS,Description,Logic,Q\n1,Top,OR,\n1.1,Both,AND,\n1.1.1,One,,0.1\n1.1.2,Two,,0.2\n1.2,Three,,0.3\n"],
    "outline with no header": ["1,Top,OR,\n1.1,Both,AND,\n1.1.1,One,,0.1\n1.1.2,Two,,0.2\n1.2,Three,,0.3\n"],
    "outline in the names": ["Event,Gate,Q\n1 Top,OR,\n1.1 Both,AND,\n1.1.1 a,,0.1\n1.1.2 b,,0.2\n1.2 c,,0.3\n"],
    "levels": ["Level,Name,Gate,Probability\n0,Top,OR,\n1,Both,AND,\n2,One,,0.1\n2,Two,,0.2\n1,Three,,0.3\n"],
    "nodes and edges": [
        "id,label,node type,gate "
        "type,probability\n1,Top,gate,OR,\n2,Both,gate,INHIBIT,\n3,a,conditional,,0.1\n4,b,undeveloped,,0.2\n5,c,basic,,0.3\n",
        "parent,child\n1,2\n1,5\n2,3\n2,4\n",
    ],
    "a law and its argument": [
        "Name,Type,Parent,Law,Parameter\nT,OR,,,\nG,AND,T,,\nA,Basic,G,Constant,0.1\n"
        f"B,Basic,G,constant,0.2\nC,Basic,T,Exponential,{-math.log(0.7) / 8760}\n"
    ],
    "a column for each measure": [
        "Mission time,10,days\n\nName,Type,Parent,Probability,Failure "
        f"rate\nT,OR,,,\nG,AND,T,,\nA,,G,0.1,0\nB,,G,0.2,\nC,,T,0,{-math.log(0.7) / 240}\n"
    ],
    "names with spaces": [
        "Gate,Type,Input 1,Input 2\nNo flow,OR,Both pumps,The valve\nBoth pumps,AND,Pump A,Pump B\n",
        "Item,Availability (%)\nPump A,90\nPump B,80\nThe valve,70\n",
    ],
}


def files(tmp_path, texts):
    paths = [tmp_path / f"t{number}.csv" for number in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text, encoding="utf-8")
    return paths


def risk(model):
    return riskworth.importance(model).summary["risk"]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(tmp_path, layout):
    assert risk(riskworth.import_tables(*files(tmp_path, LAYOUTS[layout]))) == close(RISK)


FOUR = "".join(f"{name},,V,0.1\n" for name in "ABCD")
QUESTIONS = {
    "vote 3/4": (f"Name,Type,Parent,Probability\nS,series,,\nV,3/4,S,\n{FOUR}", {"work": 0.0523, "fail": 0.0037}),
    "type 3": ("Name,Type,Parent,Value\nT,OR,,\nA,3,T,1e-5\n", {"probability": 1e-5, "rate": -math.expm1(-0.0876)}),
    "gate G2": ("Name,Type,Parent,Probability\nT,G2,,\nA,,T,0.1\nB,,T,0.2\n", {"and": 0.02, "or": 0.28}),
    "per year": ("Name,Type,Parent,Value\nT,OR,,\nA,,T,2/yr\n", {"frequency": 2, "rate": -math.expm1(-2)}),
    "value": ("Name,Type,Parent,Value,MTTR\nT,OR,,,\nA,,T,1e-3,10\n", {"probability": 1e-3, "rate": 1 / 101}),
    "blocks": (
        "Name,Type,Parent,Value\nT,parallel,,\nA,,T,0.9\nB,,T,0.8\n",
        {"reliability": 0.02, "probability": 0.72},
    ),
    "probability or rate": (
        "Name,Type,Parent,Q,Lambda\nT,OR,,,\nA,,T,0.1,1e-5\n",
        {"probability": 0.1, "rate": -math.expm1(-0.0876)},
    ),
}


@pytest.mark.parametrize("key", QUESTIONS)
def test_what_cannot_be_told_is_asked_and_each_answer_is_followed(tmp_path, key):
    text, risks = QUESTIONS[key]
    (path,) = files(tmp_path, [text])
    with pytest.raises(ModelError, match=f'--answer "{key}=CHOICE"'):
        riskworth.import_tables(path)
    assert {choice: risk(riskworth.import_tables(path, answers={key: choice})) for choice in risks} == close(risks)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Name,Type,Inputs\nT,Priority AND,A B\n", "order is not modelled"),
        ("No,Name,Gate,Q\n1,T,OR,\n1.1,A,,0.1\n1.1,B,,0.1\n", "1.1 comes twice"),
        ("No,Name,Gate,Q\n1,T,OR,\n1.1,G,OR,\n1.1.1,A,,0.1\n1.2,G,OR,\n1.2.1,B,,0.1\n", "different inputs"),
    ],
)
def test_refusals(tmp_path, text, words):
    with pytest.raises(ModelError, match=words):
        riskworth.import_tables(*files(tmp_path, [text]))


def test_the_command_prints_its_guesses_what_it_leaves_out_and_what_the_model_comes_to(tmp_path, capsys):
    (path,) = files(tmp_path, ["Tag,Gate,Parent,λDU (FIT),λDD (FIT),TI (months)\nT,OR,,,,\nA,,T,500,900,12\n"])
    assert main(["import", str(path), "--out", str(tmp_path / "m.riskworth")]) == 0
    out, err = capsys.readouterr()
    assert [
        words
        for words in ("D λDU (FIT) → Rate", "Left out: 'λDD (FIT)'", "tested", "2.19e-3", "is 2.19e-3")
        if words not in out
    ] == []
    assert "'λDD (FIT)' is not read" in err
    assert riskworth.load(tmp_path / "m.riskworth").tables["Events"].loc[0, ["Value", "Test interval"]].tolist() == [
        "500 FIT",
        "12 months",
    ]


def test_the_command_refuses_where_the_wizard_asks_and_takes_units(tmp_path, capsys):
    (path,), target = files(tmp_path, [QUESTIONS["type 3"][0]]), str(tmp_path / "m.xlsx")
    assert main(["import", str(path), "--out", target]) == 2
    assert not (tmp_path / "m.xlsx").exists()
    assert main(["import", str(path), "--out", target, "--answer", "type 3=rate", "--mission-time", "2 days"]) == 0
    assert risk(riskworth.load(target)) == close(-math.expm1(-48e-5))
    assert main(["importance", target, "--mission-time", "1 week", "--p0", "0.1%"]) == 0
    assert "is 1.68e-3. A matters most" in (out := capsys.readouterr().out)
    assert "Reject at 1e-3" in " ".join(out.split())


def test_logic_alone_is_imported(tmp_path):
    (path,) = files(tmp_path, ["Gate,Type,Inputs\nT,AND,A B\n"])
    assert main(["import", str(path), "--out", str(tmp_path / "m.riskworth")]) == 0
    assert riskworth.cutsets(riskworth.load(tmp_path / "m.riskworth")).summary["count"] == 1
