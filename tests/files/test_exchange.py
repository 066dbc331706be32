import hashlib
import json
import math
import shutil
import subprocess
import zipfile
from dataclasses import replace

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings, strategies as st

import riskworth
from build import ROOT, analyse, by_name, close, gate, measures, model, random_model, two_of_three
from files.test_open_psa import needs_scram, scram_probabilities
from riskworth._cli.main import main
from riskworth._files import file_access as limits, fingerprint, read_model, read_values, write_model
from riskworth._model import (
    ALL_SHEETS,
    Measure,
    ModelData,
    ModelError,
    Parameter,
    Settings,
    differences,
    edits,
    update_values,
)
from riskworth._runtime import Job, sample_paths

WHOLE = ("m.riskworth", "m.xlsx", "csv")
EVERYTHING = ROOT / "tests" / "saved" / "everything-1.riskworth"
AWKWARD = [
    "=1+1",
    "007",
    "1E5",
    "not on",
    "a, b; c",
    '"q"',
    "泵 één",
    "<r>x</r>",
    "#N/A",
    "'a",
    "_x0041_",
    "TRUE",
    "-",
    "1,000",
]


def read(path):
    return read_model([path], Job())


def book(path, **sheets):
    made = openpyxl.Workbook()
    made.remove(made.active)
    for title, rows in sheets.items():
        sheet = made.create_sheet(title)
        for row in rows:
            if isinstance(row, str):
                sheet.merge_cells(row)
            else:
                sheet.append(row)
    made.save(path)
    return path


@settings(derandomize=True, max_examples=40, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(0, 10_000), st.permutations(AWKWARD), st.text(max_size=12), st.floats(0, 1))
def test_random_models_round_trip_through_every_format(tmp_path, seed, names, text, value):
    data = random_model(seed, tiny=seed % 2)
    for old, new in zip([*data.event, *data.gate, *data.block][::2], names, strict=False):
        data = edits.set_fields(data, old, name=new, description=f" {text}.")
    data = edits.set_fields(
        edits.add_rows(data, "parameters", [Parameter(name=names[0], value=value)]), "E3", value=names[0]
    )
    for name in WHOLE:
        assert write_model(data, tmp_path / name) == []
        assert read(tmp_path / name) == data
    write_model(data, tmp_path / "m.xml")
    assert analyse(read(tmp_path / "m.xml")).summary["risk"] == close(analyse(data).summary["risk"], 1e-12)


@pytest.mark.parametrize("path", [*sample_paths().values(), EVERYTHING], ids=lambda path: path.stem)
def test_every_feature_round_trips_to_the_last_bit(tmp_path, path):
    data = read(path)
    for name in WHOLE:
        write_model(data, tmp_path / name)
        assert read(tmp_path / name) == data
        assert fingerprint(read(tmp_path / name)) == fingerprint(data)
        assert not read(tmp_path / name).origin.notes


ADDED_BY_VERSION = {
    2: "events.mtbf events.reliability events.source parameters.source end_states.includes",
    3: "settings.risk_basis events.first_test events.test_coverage events.test_duration events.installed events.needed "
    "events.standby_factor events.switch_failure scenarios.test_interval states transitions "
    "sequences.flag_set flag_sets options events.population parameters.population",
    4: "settings.project settings.document_number settings.revision settings.prepared_by settings.checked_by "
    "settings.approved_by",
}


@pytest.mark.parametrize("version", [1, *ADDED_BY_VERSION])
def test_the_saved_files_of_each_format_version_open_whole(version, tmp_path):
    later = {name for added, names in ADDED_BY_VERSION.items() if added > version for name in names.split()}
    saved = EVERYTHING.with_stem(f"everything-{version}")
    data = read(saved)
    assert read(saved.with_suffix(".xlsx")) == data
    assert analyse(data).summary["risk"] == close(float(saved.with_suffix(".risk").read_text()), 1e-12)
    for key, sheet in ALL_SHEETS.items():  # so that a later change to any column is noticed
        rows = data.sheet(key)
        empty = {
            c.key for c in sheet.columns if all(getattr(row, c.key) == getattr(sheet.blank, c.key) for row in rows)
        }
        assert key in later or {f"{key}.{column}" for column in empty} <= later
    write_model(data, tmp_path / "migrated.riskworth")
    old, new = (json.loads(path.read_text(encoding="utf-8")) for path in (saved, tmp_path / "migrated.riskworth"))
    assert (old["version"], new) == (version, old | {"version": max(ADDED_BY_VERSION)})


def test_the_fingerprint_leaves_out_the_fields_of_the_report_and_nothing_else():
    older, labelled = (EVERYTHING.with_stem(f"everything-{version}") for version in (3, 4))
    assert fingerprint(read(older)) == hashlib.sha256(older.read_bytes().replace(b"\r\n", b"\n")).hexdigest()[:16]
    data = read(labelled)
    assert data.settings.revision == "01"
    assert fingerprint(data) != fingerprint(read(older))
    same = replace(data, settings=replace(data.settings, description=read(older).settings.description))
    assert fingerprint(same) == fingerprint(read(older))


def test_a_list_longer_than_a_cell_continues_in_numbered_columns(tmp_path):
    events = {f"EVENT-{i:05}": 1e-6 for i in range(4000)}
    data = model(events, gate("TOP", "or", ", ".join(events)))
    write_model(data, tmp_path / "m.xlsx")
    assert read(tmp_path / "m.xlsx") == data


@needs_scram
@pytest.mark.parametrize("source", [*range(30), "cooling-system", "shared-estimate", "six-components", "everything"])
def test_scram_accepts_what_is_written_and_agrees(tmp_path, source):
    data = random_model(source) if isinstance(source, int) else read(sample_paths().get(source, EVERYTHING))
    write_model(data, tmp_path / "m.xml")
    found, result = scram_probabilities(tmp_path / "m.xml"), analyse(data)
    expected = {name: row["given_initiator"] for name, row in by_name(result.tables["sequences"]).items()}
    for name, value in (expected or {data.settings.top: result.summary["risk"]}).items():
        assert found[name] == close(value, 1e-5)


def test_what_open_psa_cannot_hold_is_named(tmp_path):
    warnings = " ".join(write_model(read(EVERYTHING), tmp_path / "m.xml"))
    assert all(
        word in warnings
        for word in ("Scenarios", "Correlations", "triangular", "staggered", "frequencies", "'Pump één'")
    )
    assert analyse(read(tmp_path / "m.xml")).summary["risk"] == close(analyse(read(EVERYTHING)).summary["risk"])


def test_the_workbook_looks_made_by_hand_and_records_its_making(tmp_path):
    write_model(model({"=1+1": 0.1, "B": 0.2}, gate("TOP", "and", "=1+1, B")), tmp_path / "m.riskworth")
    riskworth.importance(riskworth.load(tmp_path / "m.riskworth")).save(tmp_path / "r.xlsx")
    made = openpyxl.load_workbook(tmp_path / "r.xlsx")
    events, results = made["Events"], made["Result - Importance"]
    assert (events["A2"].value, events["A2"].data_type, events.freeze_panes) == ("=1+1", "s", "B2")
    assert events.auto_filter.ref
    assert any("repairable" in (rule.formula1 or "") for rule in events.data_validations.dataValidation)
    assert dict(zip(*results.iter_rows(max_row=2, values_only=True), strict=True))["RRW"] == "inf"
    record = {row[0]: row[1] for row in made["Result - Summary"].iter_rows(values_only=True)}
    assert (record["Method"], record["Model fingerprint"]) == ("exact", fingerprint(read(tmp_path / "r.xlsx")))
    assert made["Result - Charts"]._charts


@pytest.mark.parametrize("command", ["uncertainty", "change", "threshold", "cutsets", "check"])
def test_every_command_writes_a_workbook_that_reads_back(tmp_path, command):
    assert main([command, str(EVERYTHING), "--out", str(tmp_path / "r.xlsx")]) == 0
    assert read(tmp_path / "r.xlsx") == read(EVERYTHING)


def test_a_user_s_own_workbook_is_not_overwritten_unasked(tmp_path, capsys):
    path = str(tmp_path / "m.xlsx")
    assert main(["template", path]) == 0
    assert read(tmp_path / "m.xlsx") == ModelData()
    assert main(["convert", "sample:bridge", path]) == 0
    edited = openpyxl.load_workbook(path)
    edited.create_sheet("My notes")
    edited.save(path)
    assert main(["importance", path, "--out", path]) == 2
    assert "--force" in capsys.readouterr().err
    assert "My notes" in openpyxl.load_workbook(path).sheetnames
    assert main(["importance", path, "--out", path, "--force"]) == 0


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_a_workbook_given_formulas_and_saved_by_libreoffice(tmp_path):
    write_model(read(sample_paths()["cooling-system"]), tmp_path / "m.xlsx")
    edited = openpyxl.load_workbook(tmp_path / "m.xlsx")
    edited["Parameters"]["B3"], edited["Parameters"]["B4"] = "=3/50000", '=IF(B3>0,B3*0,"")'
    edited.save(tmp_path / "m.xlsx")
    with pytest.raises(ModelError, match="cell B3: 'pump_run': this formula has never been calculated"):
        read(tmp_path / "m.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "out", tmp_path / "m.xlsx"],
        check=True,
        capture_output=True,
    )
    found = differences(read(sample_paths()["cooling-system"]), read(tmp_path / "out" / "m.xlsx"))
    assert [(own.name, own.new) for own in found] == [("pump_run", 6e-5), ("check_valve", 0.0)]


def test_a_workbook_that_libreoffice_saved_with_formulas():
    assert analyse(read(EVERYTHING.with_name("libreoffice-formulas.xlsx"))).summary["risk"] == close(0.001088)


GATES = [["Name", "Type", "Inputs"], ["TOP", "2/3", "A, B, C"]]
MESSY = {
    "titles and gaps": {
        " basic EVENTS": [
            ["Study"],
            [],
            [None, "ID ", None, "PROB"],
            [None, "a", None, 0.01],
            [],
            [None, "B", None, 0.02],
            [None, "C", None, 0.03],
        ],
        "Gates": GATES,
    },
    "text numbers": {"Events": [["Name", "Value"], ["A", "1,0E-02"], ["B", "2 %"], ["C", "3×10^-2"]], "Gates": GATES},
    "merged": {
        "Events": [
            ["Data"],
            ["Name", "System", "Value"],
            ["A", "S", 0.01],
            ["B", None, 0.02],
            ["C", None, 0.03],
            "A1:C1",
            "B3:B5",
        ],
        "Gates": [
            ["Name", "Type", "Input"],
            ["TOP", "2oo3", "A"],
            [None, None, "B"],
            [None, None, "C"],
            "A2:A4",
            "B2:B4",
        ],
    },
    "inputs run on": {
        "Events": [["Name", "Value"], ["A", 0.01], ["B", 0.02], ["C", 0.03]],
        "Fault tree": [["Gate", "Type", "K", "Inputs"], ["TOP", "Vote", "2", "A", "B", "C"]],
    },
    "rates": {
        "Events": [
            ["Name", "Failure rate (1/h)", "Time (h)"],
            *([n, -math.log1p(-p), 1] for n, p in zip("ABC", (0.01, 0.02, 0.03), strict=True)),
        ],
        "Gates": GATES,
    },
}


@pytest.mark.parametrize("kind", MESSY)
def test_messy_workbooks_equal_the_clean_one(tmp_path, kind):
    assert analyse(read(book(tmp_path / "m.xlsx", **MESSY[kind]))).summary["risk"] == close(0.001088)


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([["Name", "Value"], ["A", "1,000"]], "cell B2: 'A': '1,000' is ambiguous"),
        ([["Name", "Value"], ["A", "#REF!"]], "cell B2: 'A': the cell holds the error #REF!"),
        ([["Name", "Value (€)"], ["A", 1]], "the unit '€' is not known"),
        ([["Name", "Value", "Time (km)"], ["A", 1, 1]], "cell C1: in the column 'Time (km)'"),
        ([["Name", "Mean", "Probability"], ["A", 0.1, 0.2]], "two cells give its Value"),
        ([["Thing", "Amount"], ["A", 0.1]], "no header row"),
    ],
)
def test_what_is_ambiguous_names_its_cell_and_cause(tmp_path, rows, said):
    with pytest.raises(ModelError) as caught:
        read(book(tmp_path / "m.xlsx", Events=rows))
    assert said in str(caught.value)


@pytest.mark.parametrize(("other", "expected"), [("0,5", 1.0), ("0.5", 1000.0)])
def test_1_000_is_settled_by_the_other_numbers(tmp_path, other, expected):
    assert (
        read(book(tmp_path / "m.xlsx", Parameters=[["Name", "Value"], ["x", "1,000"], ["y", other]]))
        .parameter["x"]
        .value
        == expected
    )


def test_unknown_sheets_and_columns_are_mentioned(tmp_path):
    data = read(book(tmp_path / "m.xlsx", Events=[["Name", "Value", "Owner"], ["A", 0.1, "x"]], Budget=[[1]]))
    assert ["Owner" in str(note) or "Budget" in str(note) for note in data.origin.notes] == [True, True]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("separator", [";", "\t", "|"])
def test_csv_in_usual_encodings_and_separators(tmp_path, encoding, separator):
    (tmp_path / "events.CSV").write_bytes(
        "Title\r\nName;Value\r\nPompe é;0,01\r\nB;0,02\r\nC;3%\r\n".replace(";", separator).encode(encoding)
    )
    (tmp_path / "Gates.csv").write_text('Name,Type,Inputs\nTOP,2oo3,"Pompe é, B, C"\n', encoding="utf-8")
    assert analyse(read(tmp_path)).summary["risk"] == close(0.001088)


def test_an_unquoted_decimal_comma_is_not_read_as_zero(tmp_path):
    (tmp_path / "Events.csv").write_text("Name,Value\nA,0,01\n")
    with pytest.raises(ModelError, match="more cells than the header"):
        read(tmp_path)


def test_a_newer_format_is_refused_by_name(tmp_path):
    (tmp_path / "m.riskworth").write_text(json.dumps({"format": "riskworth", "version": 99}))
    for path in (tmp_path / "m.riskworth", book(tmp_path / "m.xlsx", Model=[["Format", 99]])):
        with pytest.raises(ModelError, match=rf"{path.name}.*99.*newer RiskWorth"):
            read(path)


@pytest.mark.parametrize("name", ["m.xlsx", "m.riskworth", "m.xml"])
def test_a_damaged_file_names_itself(tmp_path, name):
    write_model(two_of_three(), tmp_path / name)
    whole = (tmp_path / name).read_bytes()
    for content in (b"", whole[: len(whole) // 2], b"[" * 100_000, bytes(range(256))):
        (tmp_path / name).write_bytes(content)
        with pytest.raises(ModelError, match=name):
            read(tmp_path / name)


def test_limits_refuse_before_reading(tmp_path):
    with (tmp_path / "big.xml").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with zipfile.ZipFile(tmp_path / "swollen.xlsx", "w") as archive:
        archive.writestr("a", "")
        archive.infolist()[0].file_size = limits.MAX_UNPACKED_BYTES + 1
    (tmp_path / "Events.csv").write_text("a\n" * (2 * limits.MAX_ROWS))
    (tmp_path / "deep.xml").write_text("<a>" * 1000)
    for name, said in (
        ("big.xml", "limit is 200 MB"),
        ("swollen.xlsx", "unpacks"),
        ("Events.csv", "rows"),
        ("deep.xml", "nest"),
    ):
        with pytest.raises(ModelError, match=said):
            read(tmp_path / name)


def test_entities_in_a_workbook_are_never_expanded(tmp_path):
    with (
        zipfile.ZipFile(book(tmp_path / "a.xlsx", Events=[["Name"], ["A"]])) as old,
        zipfile.ZipFile(tmp_path / "b.xlsx", "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, b'<!DOCTYPE a [<!ENTITY e "B">]>' * ("sheet1" in name) + old.read(name))
    with pytest.raises(ModelError, match="entities"):
        read(tmp_path / "b.xlsx")


def test_a_sheet_of_values_updates_by_name(tmp_path):
    cooling = read(sample_paths()["cooling-system"])
    values = read_values(
        book(tmp_path / "v.xlsx", Sheet1=[["ID", "Mean"], ["header", 1e-7], ["mov", "2,0E-3"], ["NOPE", 1]]), Job()
    )
    updated, notes = update_values(cooling, values)
    assert [(own.name, own.column.key, own.new) for own in differences(cooling, updated)] == [
        ("HEADER", "value", 1e-7),
        ("mov", "value", 0.002),
    ]
    assert "NOPE" in notes[0]


@pytest.mark.parametrize("key", ["raw", "fv", "rrw", "birnbaum"])
def test_any_one_measure_of_another_program_gives_all(key):
    exact = measures(two_of_three(), p0=0.02)
    rows = tuple(Measure(name=name, value=row["p"], **{key: row[key]}) for name, row in exact.items())
    found = measures(ModelData(Settings(risk=0.001088), measures=rows), p0=0.02)
    for name, row in exact.items():
        assert found[name] == {column: close(v) if isinstance(v, float) else v for column, v in row.items()}


def test_measures_that_disagree_beyond_their_rounding_are_named():
    rounded = ModelData(Settings(risk=0.00109), measures=(Measure(name="A", value=0.01, raw=45.4, fv=0.449),))
    assert not any("disagree" in warning for warning in analyse(rounded).warnings)
    result = analyse(replace(rounded, measures=(Measure(name="A", value=0.01, raw=45.4, fv=0.6),)))
    row = by_name(result.tables["importance"])["A"]
    assert "'A' disagree" in result.warnings[0]
    assert (row["raw"], row["fv"]) == close((45.4, 0.6))
