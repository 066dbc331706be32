import pytest

from build import analyse, close
from riskworth._files import guess_all, read_mapped, read_tables
from riskworth._model import errors_in, validate
from riskworth._runtime import Job

EVENTS = "Event,Probability\nB1,0.1\nB2,0.2\nB3,0.3\n"
NODES = "ID,Type,Probability\nTOP,OR,\nG1,AND,\nB1,basic,0.1\nB2,basic,0.2\nB3,basic,0.3\n"
LAYOUTS = {
    "branches": ["name,type,branch 1,branch 2\nTOP,OR,G1,B3\nG1,AND,B1,B2\n", EVENTS],
    "spaces and a second table": ["Gate,Type,Children\nTOP,or,G1 B3\nG1,and,B1 B2\n\n" + EVENTS],
    "side by side": ["Gate,Type,Children,,Event,Probability\nTOP,or,G1 B3,,B1,0.1\nG1,and,B1 B2,,B2,0.2\n,,,,B3,0.3\n"],
    "headerless": ["TOP,Or,G1 B3\nG1,And,B1 B2\nB1,Basic,0.1\nB2,Basic,0.2\nB3,0.3\n"],
    "from gate to input": [NODES, "From,To\nTOP,G1\nTOP,B3\nG1,B1\nG1,B2\n"],
    "from input to gate": [NODES, "Source,Target\nG1,TOP\nB3,TOP\nB1,G1\nB2,G1\n"],
    "block diagram": [EVENTS, "From,To\nStart,B1\nStart,B2\nB1,B3\nB2,B3\nB3,End\n"],
    "parent column": [
        "Name;Parent;Type;Value\nTOP;;OR gate;\nG1;TOP;AND gate;\nB1;G1;event;0,1\nB2;G1;event;0,2\nB3;TOP;event;0,3\n"
    ],
    "bare cut sets": ["B1,B2\nB3\n", EVENTS],
    "spaced cut sets": ["B1 B2\nB3\n", "B1,0.1\nB2,0.2\nB3,0.3\n"],
    "listed cut sets": ["No,Probability,Cut set\n1,0.3,B3\n2,0.02,B1 * B2\n", EVENTS],
}


def imported(tmp_path, texts, risk=None):
    paths = [tmp_path / f"t{at}.csv" for at in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text)
    sources = read_tables(paths, Job())
    return read_mapped(list(zip(sources, guess_all(sources), strict=True)), {}, {"risk": risk}).model


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_public_layout_is_guessed_and_read(tmp_path, layout):
    assert analyse(imported(tmp_path, LAYOUTS[layout])).summary["risk"] == close(1 - 0.98 * 0.7)


def test_events_that_are_only_mentioned_get_no_value(tmp_path):
    data = imported(tmp_path, ["TOP,And,B1 B2\n"])
    assert [error.name for error in errors_in(validate(data))] == ["B1", "B2"]


def test_another_program_s_importance_table(tmp_path):
    data = imported(
        tmp_path, ["Importance report\nEvent name,Count,Prob,Fus Ves,RIR\nA,2,1.0E-2,4.485E-1,4.540E+1\n"], 0.001088
    )
    assert analyse(data).tables["importance"]["birnbaum"] == close([0.0488], 1e-3)
