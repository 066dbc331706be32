"""A unit wherever it stands in a sheet, in every kind of spreadsheet file."""

import math
import zipfile

import pytest
import xlsxwriter
import xlwt

import riskworth
from build import close
from riskworth import ModelError

GATES = [["Name", "Type", "Inputs"], ["TOP", "or", "A"]]
EXPECTED = close(-math.expm1(-50e-9 * 8760))


def write_xlsx(path, sheets):
    """A cell may be (content, number format), or (content, "struck"). A title that ends in ! is hidden."""
    with xlsxwriter.Workbook(path) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title.rstrip("!"))
            if title.endswith("!"):
                sheet.hide()
            for r, c, content, style in cells_of(rows):
                sheet.write(
                    r,
                    c,
                    content,
                    book.add_format({"font_strikeout": True} if style == "struck" else {"num_format": style}),
                )


def write_strict(path, sheets):
    write_xlsx(path, sheets)
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            for kind in ("spreadsheetml", "officeDocument"):
                text = text.replace(f"schemas.openxmlformats.org/{kind}/2006", f"purl.oclc.org/ooxml/{kind}")
            archive.writestr(name, text.replace("<workbook ", '<workbook conformance="strict" '))


def write_xls(path, sheets):
    book = xlwt.Workbook()
    for title, rows in sheets.items():
        sheet = book.add_sheet(title.rstrip("!"))
        sheet.visibility = title.endswith("!")
        for r, c, content, style in cells_of(rows):
            sheet.write(
                r, c, content, xlwt.easyxf("font: struck_out on") if style == "struck" else xlwt.easyxf("", style)
            )
    book.save(str(path))


def write_ods(path, sheets):
    def cell(content):
        content, style = content if isinstance(content, tuple) else (content, "")
        if content is None:
            return "<t:table-cell/>"
        kind = "percentage" if style.endswith("%") else "float"
        value = 'o:value-type="string"' if isinstance(content, str) else f'o:value-type="{kind}" o:value="{content}"'
        shown = "%" if kind == "percentage" else "".join(style.split('"')[1:2])
        return (
            f"<t:table-cell {value} "
            f't:style-name="{style if style == "struck" else ""}"><x:p>{content} {shown}</x:p></t:table-cell>'
        )

    padding = (
        '<t:table-row t:number-rows-repeated="1048000"><t:table-cell t:number-columns-repeated="16384"/></t:table-row>'
    )
    tables = "".join(
        f'<t:table t:name="{title.rstrip("!")}" t:style-name="{"hidden" * title.endswith("!")}">'
        + "".join(f"<t:table-row>{''.join(map(cell, row))}</t:table-row>" for row in rows)
        + f"{padding}</t:table>"
        for title, rows in sheets.items()
    )
    spaces = {"o": "office", "t": "table", "x": "text", "s": "style"}
    declared = " ".join(f'xmlns:{k}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for k, name in spaces.items())
    styles = (
        '<s:style s:name="struck"><s:text-properties s:text-line-through-style="solid"/></s:style>'
        '<s:style s:name="hidden"><s:table-properties t:display="false"/></s:style>'
    )
    body = f"<o:automatic-styles>{styles}</o:automatic-styles><o:body><o:spreadsheet>{tables}</o:spreadsheet></o:body>"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("content.xml", f"<o:document-content {declared}>{body}</o:document-content>")


def cells_of(rows):
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            if cell is not None:
                yield r, c, *(cell if isinstance(cell, tuple) else (cell, "General"))


WRITERS = {"m.xlsx": write_xlsx, "strict.xlsx": write_strict, "m.xls": write_xls, "m.ods": write_ods}


def written(tmp_path, events, name="m.xlsx", title="Events", **more):
    WRITERS[name](tmp_path / name, {"Gates": GATES, title: events, **more})
    return tmp_path / name


PLACINGS = {
    "brackets": [["Name", "Failure rate [FIT]"], ["A", 50]],
    "words": [["Name", "Failure rate per million hours"], ["A", 0.05]],
    "a factor and a unit": [["Name", "λ (×10⁻⁶/h)"], ["A", 0.05]],
    "a factor alone": [["Name", "Failure rate (1e-9)"], ["A", 50]],
    "a factor over a unit column": [["Name", "Failure rate (x1e-6)", "Unit"], ["A", 438, "per year"]],
    "a format that counts thousands": [["Name", "MTBF"], ["A", (2e7, '#,##0," kh"')]],
    "a format with a label": [["Name", "Failure rate"], ["A", (5e-8, '"λ = "0.0E+00')]],
    "a title that is no unit": [["Rev", None, "A"], ["Name", "Rate", "Time"], ["A", 5e-8, 8760]],
    "a plant's unit": [["Name", "Rate", "Time", "Unit"], ["A", 5e-8, 8760, "A"]],
    "one unit for all times": [["Name", "MTBF", "Time", "Time unit"], ["A", 2e7 / 24, 365, "days"]],
    "a column named by its unit": [["Name", "FIT"], ["A", 50]],
    "failures in a time": [["Name", "Failures/yr"], ["A", 4.38e-4]],
    "a gap under the units": [[None, "FIT"], [], ["Name", "Rate"], ["A", 50]],
    "a header repeated": [["Name", "Rate"], [None, "FIT"], ["B", 1], ["Name", "Rate"], ["A", 50]],
    "a factor over hours": [["Name", "Failure rate (x1e-6)", "Unit"], ["A", 0.05, "/h"]],
    "a rate in a million hours": [["Name", "Failure rate (10^6 h)"], ["A", 0.05]],
    "two units over a gap": [[None, "FIT", "years"], [], ["Name", "Rate", "Time"], ["A", 50, 1]],
    "an underscore": [["Name", "failure_rate_fit"], ["A", 50]],
    "no Type": [["Name", "Value in FIT"], ["A", 50]],
    "a row below": [["Name", "Type", "Value"], ["[-]", "[-]", "[1e-9/h]"], ["A", "rate", 50]],
    "a row called Unit": [["Name", "Type", "Value"], ["Unit", None, "FIT"], ["A", "rate", 50]],
    "a row above": [["Pumps"], [None, None, "(FIT)"], ["Name", "Type", "Value"], ["A", "rate", 50]],
    "a column": [["Name", "Failure rate", "Units"], ["A", 0.05, "FPMH"]],
    "a named column": [["Name", "Rate unit", "Failure rate", "Time"], ["A", "FIT", 50, 8760]],
    "a format": [["Name", "Failure rate"], ["A", (50, '0 "FIT"')]],
    "the nearest": [["Name", "Failure rate (1/h)"], ["A", "50 FIT"]],
    "two that agree": [["Name", "Failure rate", "Unit"], ["A", "50 FIT", "1e-9/h"]],
    "a percentage under %": [["Name", "Failure rate (%/yr)"], ["A", (4.38e-4, "0.0000%")]],
    "an MTBF": [["Name", "MTBF", "Unit"], ["A", 2e7 / 8760, "years"]],
    "a time": [["Name", "Failure rate", "Time (months)"], ["A", 1e-7, 6]],
    "a second header": [["Name", "Failure rate (1/yr)"], ["B", 0.1], [], ["Name", "Failure rate (FIT)"], ["A", 50]],
    "a second row above": [[None, "1/yr"], ["Name", "Rate"], ["B", 0.1], [None, "FIT"], ["Name", "Rate"], ["A", 50]],
}


@pytest.mark.parametrize("read", [riskworth.load, riskworth.import_tables])
@pytest.mark.parametrize("placing", PLACINGS)
def test_each_placing_in_the_workbook_and_in_the_wizard(tmp_path, placing, read):
    model = read(written(tmp_path, PLACINGS[placing]))
    assert riskworth.importance(model).summary["risk"] == EXPECTED
    riskworth.save(model, tmp_path / "again.xlsx")
    assert riskworth.load(tmp_path / "again.xlsx") == model


@pytest.mark.parametrize("name", WRITERS)
def test_each_kind_of_file_keeps_formats_and_tells_of_what_is_withdrawn(tmp_path, name):
    events = [["Name", "Type", "Value"], ["A", "rate", (50, '0.0 "FIT"')], [("B", "struck"), None, (0.02, "0%")]]
    model = riskworth.load(written(tmp_path, events, name, "Events!"))
    assert model.tables["Events"]["Value"].tolist() == ["50 FIT", 0.02]
    hidden, struck = riskworth.check(model)
    assert ("hidden" in hidden.message, "struck" in struck.message, struck.place[-2:]) == (True, True, "A3")


@pytest.mark.parametrize("read", [riskworth.load, riskworth.import_tables])
@pytest.mark.parametrize(
    ("events", "words"),
    [
        ([["Name", "Failure rate", "Unit"], ["A", "50 FIT", "per year"]], "clash"),
        ([["Name", "Failure rate", "Unit"], ["A", (50, '0 "FIT"'), "1/h"]], "clash"),
        ([["Name", "Failure rate (1/h)"], [None, "FIT"], ["A", 50]], "clash"),
        ([["Name", "Failure rate (per km)"], ["A", 50]], "'per km' is not known"),
        ([["Name", "Failure rate"], ["A", (50, '0 "per cycle"')]], "'per cycle' is not known"),
        ([["Name", "Failure rate", "Time (FIT)"], ["A", 1e-6, 5]], "does not suit"),
        ([["Name", "Failure rate (FIT)"], ["A", "2 * 25"]], "cannot apply"),
        ([["Name", "Failure rate", "Time", "Notes", "Unit"], ["A", 50, 5, "new", "FIT"]], "on its left"),
    ],
)
def test_a_clash_or_an_unknown_unit_is_refused(tmp_path, events, words, read):
    with pytest.raises(ModelError, match=words):
        riskworth.importance(read(written(tmp_path, events)))


@pytest.mark.parametrize(
    ("events", "words"),
    [
        ([["All rates are in FIT."], [], ["Name", "Failure rate"], ["A", 1e-6]], "'FIT' in this line was not applied"),
        ([["Name", "Failure rate", "Unit"], ["A", 1e-6, "Unit 2"]], "holds no units"),
        ([["Name", "Rate", "Notes"], ["A", 1e-6, "per year"]], "'per year' here was not applied"),
        ([["Name", "Rate", "Time", "Time unit"], ["A", 1e-6, 2, "days"]], "no unit where others have one"),
        ([["MTBF data (years)"], [], ["Name", "MTBF"], ["A", 1e6]], "'years' in this line was not applied"),
        ([["Name", "MTBF", "Unit"], ["B", 100, "years"], ["A", 1e6]], "no unit where others have one"),
        ([["Name", "Value", "MTBF (cycles)"], ["A", 0.1, 500]], "was not read"),
        ([["Name", "Value", "FIT"], ["A", 0.1, 500]], "was not read"),
    ],
)
def test_what_may_be_a_unit_is_not_dropped_unsaid(tmp_path, events, words):
    assert words in riskworth.importance(riskworth.load(written(tmp_path, events))).warnings[0]


@pytest.mark.parametrize(
    "row", [["Mission time (years)", 2], ["Mission time", 2, "years"], ["Mission time", (2, '0 "years"')]]
)
def test_the_unit_of_a_setting(tmp_path, row):
    model = riskworth.load(written(tmp_path, [["Name", "Failure rate"], ["A", 25e-9]], Model=[row]))
    assert riskworth.importance(model).summary["risk"] == EXPECTED


@pytest.mark.parametrize("rest", ["B,0.02,Valve\n", 'B,0.02,"Valve"\n'])
def test_a_quote_left_open_is_named_by_its_line(tmp_path, rest):
    (tmp_path / "Events.csv").write_text('Name,Value,Description\nA,0.01,"Pump\n' + rest)
    with pytest.raises(ModelError, match=r"Events.csv, line 2: a double quote"):
        riskworth.load(tmp_path)


def test_formatting_down_to_the_last_row_is_passed_over(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "m.xlsx") as book:
        sheet, bold = book.add_worksheet("Events"), book.add_format({"bold": True})
        sheet.write_row(0, 0, ["Name", "Value"])
        sheet.write_row(1, 0, ["A", 0.1])
        for row in (*range(2, 3000), 1_048_575):
            sheet.write_blank(row, 16_383, None, bold)
    assert riskworth.load(tmp_path / "m.xlsx").tables["Events"]["Value"].tolist() == [0.1]


def test_a_unit_in_a_comment_is_named(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "m.xlsx") as book:
        sheet = book.add_worksheet("Events")
        sheet.write_row(0, 0, ["Name", "MTBF"])
        sheet.write_row(1, 0, ["A", 5000])
        sheet.write_comment("B1", "All in years")
    assert "'years' in the comment on a cell B1" in riskworth.check(riskworth.load(tmp_path / "m.xlsx"))[-1].message
