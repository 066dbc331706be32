"""Cells that could be misread are read rightly, refused or warned of."""

import unicodedata

import pytest

from build import analyse, close
from files.test_layouts import imported
from riskworth._files import read_model, write_model
from riskworth._model import ModelError, QuantityError
from riskworth._model.quantities.expressions import parse
from riskworth._runtime import Job


@pytest.fixture
def read(tmp_path):
    def read(**sheets):
        for title, text in sheets.items():
            (tmp_path / f"{title}.csv").write_text(text, encoding="utf-8")
        return read_model([tmp_path], Job())

    return read


def notes(data):
    return "\n".join(map(str, data.origin.notes))


@pytest.mark.parametrize(
    "text",
    [
        "Setting,Value\nMission time,,,,24",
        "Setting,Value,Unit\nMission time,24,hours",
        "Setting,Unit,Value\nMission time,h,24",
        "Setting,Value,Notes\nMission time,24,one day",
        "Meaning,Value,Setting\none day,24,Mission time\n,,Top",
        "Value,Unit,Setting\n24,h,Mission time\nSetting,Value\nName,Pumps",
        "Mission time (h),24\nAcceptable risk,1e-4,per year",
    ],
)
def test_a_setting_is_found_wherever_it_stands(read, text):
    data = read(Model=text)
    assert (data.settings.mission_time, notes(data)) == (24, "")


@pytest.mark.parametrize(
    ("sheet", "text", "said"),
    [
        ("Model", "Setting,Value\nMission time,8,760", "C2: Mission time has a second number, '760'"),
        ("Model", "Setting,Value,Meaning\nMission time,8,760", "C2: Mission time has a second number"),
        ("Model", "Setting,Value,Meaning\nMission time,,24", "C2: Mission time has no Value"),
        ("Model", "Setting;Value\nMission time;8.760", "B2: '8.760' is ambiguous"),
        ("Events", "Name,Rate,Repair time (1/h)\nA,1e-4,0.1", "C1: in the column 'Repair time (1/h)'"),
        ("Events", "Name;Rate;Time\nA;1e-5;8.760", "C2: 'A': '8.760' is ambiguous"),
        ("Events", "Name;Value\nA;mean(0,1)\nB;0,2", "B2: 'A': 'mean(0,1)' is ambiguous"),
        ("Events", "Name,Value,Description\nA,0,03", "C2: 'A': '0,03' looks like one number"),
        ("Events", 'Name,Value,Description\n"A, a",1,5E-3', "C2: 'A, a': '1,5E-3' looks like one number"),
        ("Events", "Name,Rate,Time\nA,0,001", "C2: 'A': '0,001' looks like one number"),
        ("Gates", "Name,Type,Inputs,Description\nG,or,A,H\nH,or,A", "D2: 'G': 'A,H' looks like one list"),
    ],
)
def test_what_would_be_misread_is_refused_at_its_cell(read, sheet, text, said):
    with pytest.raises(ModelError) as caught:
        read(**{sheet: text})
    assert f"sheet {sheet}, cell {said}" in str(caught.value)


@pytest.mark.parametrize(
    ("sheet", "text", "said"),
    [
        ("Model", "Mission time,24,or so", "C1: 'or so' beside Mission time was not read"),
        ("Model", "Mission time: 24", "A1: 'Mission time: 24' was not read"),
        ("Model", "Mission time,n/a", "B1: Mission time is 'n/a', so 8760 is used"),
        ("Events", "Name,Rate,Time\nA,1e-4,n/a", "C2: 'A': its Time is 'n/a', so the mission time is used"),
        ("Events", "Name,Value\nA,0.1\nTotal,0.1", "A3: 'Total' looks like a row of totals"),
        ("Events", "Name,Value,System\nA,0,5", "C2: 'A': '0,5' looks like one number"),
        ("Events", "Name,Value\nA a,0.1\nA\u00a0a,0.1", "A3: 'A\u00a0a' differs from another name only in its spaces"),
    ],
)
def test_what_is_doubtful_is_warned_of_at_its_cell(read, sheet, text, said):
    assert f"sheet {sheet}, cell {said}" in notes(read(**{sheet: text}))


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("Name,Frequency (1/yr)\nA,5", "frequency", "5/yr"),
        ("Name,Frequency (per reactor-year)\nA,5", "frequency", "5 per reactor-year"),
        ("Name,Type,Value (h^-1),Time [h]\nA,rate,1e-4,30", "rate", 1e-4),
        ("Name,Value (per demand),Time\nA,0.1,n/a", "probability", 0.1),
        ('Name,Value,Description\nA,1,"007"', "probability", 1),
        ("Name,Type,Value,Time\nA,weibull,1000,500", "weibull", 1000),
        ("Name;Frequency\nA;8.760\nB;0.5", "frequency", 8.76),
        ("Name;Frequency\nA;8.760\nB;0,5", "frequency", 8760),
    ],
)
def test_what_is_clear_is_read_without_remark(read, tmp_path, text, kind, value):
    data = read(Events=text)
    assert (data.event["A"].type, data.event["A"].value, notes(data)) == (kind, value, "")
    write_model(data, tmp_path / "copy")
    assert read_model([tmp_path / "copy"], Job()) == data


def test_an_event_called_total_that_the_logic_uses_is_no_total(read):
    assert notes(read(Events="Name,Value\nTotal,0.1", Gates="Name,Type,Inputs\nTOP,or,total")) == ""


@pytest.mark.parametrize("text", ["min(0,1;0,2)", "max(0; min(0,2))", "min(0,05, x)", "max(1,000)"])
def test_a_comma_inside_a_number_of_an_expression_is_refused(text):
    with pytest.raises(QuantityError, match="a comma seems to stand inside a number"):
        parse(text)


def test_arguments_are_parted_by_commas_or_by_semicolons():
    assert parse("min(0.1;0.2)") == parse("min(0.1,0.2)") == ("min", (0.1, 0.2))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Event,Prob,FV (h)\nA,0.1,0.5", "C1: in the column 'FV (h)'"),
        ("Event,Value (per km)\nA,0.1", "B1: in the column 'Value (per km)'"),
        ("Event,Prob,Description\nA,0,03", "C2: '0,03' looks like one number"),
        ("Event;Frequency\nA;8.760", "B2: '8.760' is ambiguous"),
        ("Event,Rate,Time\nA,1e-4,n/a", "C2: its Time is 'n/a'"),
        ("Event,Prob\nA,0.1\nSum,0.1", "A3: 'Sum' looks like a row of totals"),
    ],
)
def test_other_layouts_have_the_same_checks(tmp_path, text, said):
    assert f"cell {said}" in notes(imported(tmp_path, [text]))


def test_names_that_look_the_same_match(read):
    decomposed = unicodedata.normalize("NFD", "Pompé")
    data = read(
        Parameters="Name,Value\nPompé,0.05",
        Events=f"Name,Type,Value\nPompé,,2*{decomposed}\nValve\u00a0B,,0.2\nI,frequency,1\nJ,frequency,2",
        Gates=f"Name,Type,Inputs\nG,and,{decomposed};valve B",
        Sequences="Name,Initiator,Failed,End state\nS1,I,G,Core damage\nS2,J,G,Core\u00a0damage",
    )
    assert analyse(data, top="Core damage").summary["risk"] == close(3 * 0.02)


@pytest.mark.parametrize(
    ("sheet", "text", "key", "content"),
    [
        ("Model", "Mission time,2,years", "mission_time", "2 years"),
        ("Model", "Setting,Value,Unit\nMission time,2,Jahre", "mission_time", "2 Jahre"),
        ("Model", "Setting,Value,Notes\nMission time,2,days", "mission_time", "2 days"),
        ("Model", "Mission time (h),24", "mission_time", 24),
        ("Model", "Setting,Value\nAcceptable risk,2,%", "acceptable_risk", 0.02),
        ("CCF", "Name,Model,Members,Factor 1 (%)\nG,beta,A;B,0.5", "factors", (0.005,)),
        ("Events", "Name,Frequency (1e-6/yr)\nI,5", "value", "5 × 1e-6/yr"),
        ("Events", "Name,Value (%)\nA,5", "value", 0.05),
        ("Events", "Name,Value (per hour)\nA,1e-4", "type", "rate"),
        ("Events", "Name,Type,Value (h)\nA,rate,1000", "value", "1000 h"),
        ("Events", "Name,Failure rate per year\nA,0.1", "value", "0.1 per year"),
        ("Events", "Name,Rate,Time in days\nA,1e-4,30", "time", "30 days"),
        ("Events", "Name,Rate,Time,Unit\nA,0.01,3,days", "time", "3 days"),
        ("Parameters", "Name,Value,Unit\nlam,20,FIT", "value", "20 FIT"),
        ("Measures", "Name,Value,FV (%)\nA,0.1,5", "fv", 0.05),
    ],
)
def test_a_unit_from_outside_the_cell_is_kept_with_the_number(read, sheet, text, key, content):
    (row,) = read(**{sheet: text}).sheet({"Model": "settings", "CCF": "ccf_groups"}.get(sheet, sheet.lower()))
    assert getattr(row, key) == content
