"""An exported workbook prints legibly, and holds every digit."""

import random
import re
import zipfile
from dataclasses import replace

import openpyxl
import pytest

from build import analyse, gate, model
from riskworth._analysis import cell as window_text
from riskworth._files import BOUNDED, read_model, sample_path, write_model, write_results_workbook
from riskworth._files.workbook.number_formats import as_result, as_typed
from riskworth._runtime import Job


def shown(value, number_format):
    """What a spreadsheet shows, for the kinds of format that are written."""
    if number_format == "General":
        return f"{value:.10g}"
    zeros, hashes, tail = re.fullmatch(r"(?:#,##)?0\.?(0*)(#*)(E\+00|%|)", number_format).groups()
    kind = "E" if tail.startswith("E") else "f"
    text = f"{value * (100 if tail == '%' else 1):{',' * (',' in number_format)}.{len(zeros + hashes)}{kind}}"
    if hashes:
        text = f"{value:.15g}" if kind == "f" else re.sub(r"(?<=\.\d)(\d*?)0*E", r"\1E", text)
    return text + "%" * (tail == "%")


def value_of(text):
    return float(text.replace(",", "").rstrip("%"))


@pytest.mark.parametrize("style", ["number", "ratio", "share"])
def test_a_result_shows_the_number_that_the_window_does(style):
    rng = random.Random(style)
    powers = (-4, -0.001) if style == "share" else (-120, 9)
    for value in (0.0, 0.009996, 0.09996, *(rng.choice([1, -1]) * 10 ** rng.uniform(*powers) for _ in range(3000))):
        text = shown(value, (form := as_result(value, style)).format)
        assert value_of(text) == value_of(window_text(value, style)) and len(text) <= form.length
        assert style == "share" or ("E" in text) == ("e" in window_text(value, style))


def test_a_share_is_not_rounded_to_all_or_nothing():
    assert [shown(v, as_result(v, "share").format) for v in (0.99997, 1.0, 2e-9)] == ["99.997%", "100%", "2.00E-09"]


def test_a_typed_number_shows_all_its_digits():
    rng = random.Random(0)
    typed = [float(f"{10 ** rng.uniform(-15, 12):.{rng.randint(1, 12)}g}") for _ in range(3000)]
    for value in (0.0, -1.0, 0.99999999, 0.99999999999999, 8760.0, *typed):
        text = shown(value, (form := as_typed(value)).format)
        assert value_of(text) == value and len(text) <= form.length
    assert shown(1 / 3, as_typed(1 / 3).format) == "3.33333E-01"


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    data, path = read_model([sample_path("cooling-system")], Job()), tmp_path_factory.mktemp("print") / "cooling.xlsx"
    outcome = analyse(data)
    write_results_workbook(data, [outcome], path)
    assert read_model([path], Job()) == data
    return openpyxl.load_workbook(path), outcome


def widths(sheet):
    spans = sheet.column_dimensions.values()
    return {column: span.width for span in spans for column in range(span.min, span.max + 1)}


def test_every_sheet_is_set_up_to_print_at_seven_points_or_more(exported):
    for sheet in exported[0]:
        setup, margins = sheet.page_setup, sheet.page_margins
        assert setup.paperSize == 9 and "&A" in sheet.oddHeader.left.text and "&P of &N" in sheet.oddFooter.right.text
        room = (842 if setup.orientation == "landscape" else 595) - 72 * (margins.left + margins.right)
        if sheet.sheet_properties.pageSetUpPr and sheet.sheet_properties.pageSetUpPr.fitToPage:
            assert setup.fitToHeight == 0
            scale = min(1, room / (5.25 * sum(widths(sheet).values())))
        else:
            assert sheet.print_title_cols == "$A:$A"
            scale = setup.scale / 100
        assert scale * min((cell.font.sz for row in sheet.iter_rows() for cell in row), default=10) >= 7
        assert not sheet.auto_filter.ref or sheet.print_title_rows == "$1:$1"
    assert {sheet.page_setup.orientation for sheet in exported[0]} == {"landscape", "portrait"}


def test_numbers_fit_their_columns_and_keep_their_digits(exported):
    book, outcome = exported
    for sheet in book:
        width = widths(sheet)
        for cell in (cell for row in sheet.iter_rows() for cell in row if type(cell.value) in (int, float)):
            assert len(shown(cell.value, cell.number_format)) <= min(width[cell.column], 10), (sheet, cell)
    stored = {column[0]: list(column[1:]) for column in book["Result - Importance"].iter_cols(values_only=True)}
    assert stored["Birnbaum"] == outcome.tables["importance"]["birnbaum"].tolist()


def test_every_page_of_a_bounded_result_says_so(exported, tmp_path):
    data, outcome = read_model([sample_path("cooling-system")], Job()), exported[1]
    write_results_workbook(
        data, [replace(outcome, summary=outcome.summary | {"method": "bounded"})], tmp_path / "b.xlsx"
    )
    sheet = openpyxl.load_workbook(tmp_path / "b.xlsx")["Result - Importance"]
    assert sheet["A1"].value == BOUNDED and sheet.print_title_rows == "$2:$2"
    with zipfile.ZipFile(tmp_path / "b.xlsx") as archive:
        markup = archive.read(f"xl/worksheets/sheet{sheet.parent.index(sheet) + 1}.xml").decode()
    assert BOUNDED in markup.partition("<oddHeader>")[2]


def test_a_long_text_wraps_in_a_taller_row(tmp_path):
    data = model(
        {"A": {"value": 1 / 3, "description": "The pump fails to start. " * 12}, "B": 1e-7}, gate("TOP", "or", "A, B")
    )
    write_model(data, tmp_path / "long.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "long.xlsx")["Events"]
    assert sheet["D2"].alignment.wrap_text and sheet.row_dimensions[2].height >= 13 * 0.8 * 300 / widths(sheet)[4]
    assert sheet.row_dimensions[3].height is None and read_model([tmp_path / "long.xlsx"], Job()) == data


def test_numbers_typed_over_formatted_cells_are_read_as_they_are(tmp_path):
    data, path = model({"A": {"value": 1e-7, "safety_related": True}}, gate("TOP", "or", "A")), tmp_path / "typed.xlsx"
    write_model(data, path)
    book = openpyxl.load_workbook(path)
    cells = {title.value: below for title, below in zip(*book["Events"][1:2], strict=True)}
    cells["Value"].value, cells["Safety related"].value = 0.00123456, 0
    book.save(path)
    assert shown(0.00123456, cells["Value"].number_format) == "1.23456E-03"
    assert read_model([path], Job()).events == (replace(data.events[0], value=0.00123456, safety_related=False),)
