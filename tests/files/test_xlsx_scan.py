"""The scan of a sheet's markup gives what openpyxl gives, and leaves to it whatever is unusual or damaged."""

import random
import re
from dataclasses import replace

import pytest

from build import ROOT
from riskworth._files.workbook import xlsx_book, xlsx_grids, xlsx_markup, xlsx_rows
from riskworth._files.workbook.grids import DATE, UNCALCULATED, error_cell
from riskworth._files.workbook.spreadsheets import workbook_grids
from riskworth._model import ModelError
from riskworth._runtime import Job
from varied_sheets import indented, prefixed, rewritten, workbook_of_cells


def unusual(*_):
    raise xlsx_markup.UnusualMarkup


def forbidden(*_):
    pytest.fail("the usual markup was left to openpyxl")


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Gives the grids with each cell's class and format, or the error."""

    def read(content, by=""):
        (tmp_path / "book.xlsx").write_bytes(content)
        with monkeypatch.context() as patch:
            patch.setattr(xlsx_markup, "RUN_BYTES", 700)
            if by == "openpyxl":
                patch.setattr(xlsx_markup.Part, "around", unusual)
            elif by == "scan":
                patch.setattr(xlsx_grids, "parse_rows", forbidden)
                patch.setattr(xlsx_book.ExcelReader, "read_strings", forbidden)
            try:
                grids = workbook_grids(tmp_path / "book.xlsx", Job())
            except ModelError as error:
                return str(error)
        return [
            replace(
                grid, rows={n: [(c, type(c), getattr(c, "__dict__", 0)) for c in row] for n, row in grid.rows.items()}
            )
            for grid in grids
        ]

    return read


@pytest.mark.parametrize("dialect", [bytes, prefixed, indented, lambda markup: prefixed(indented(markup))])
@pytest.mark.parametrize("seed", range(8))
def test_varied_cells_are_read_as_openpyxl_reads_them(read, seed, dialect):
    content = rewritten(workbook_of_cells(seed), dialect)
    expected = read(content, "openpyxl")
    assert read(content, "scan") == expected
    cells = [cell for grid in expected for row in grid.rows.values() for cell, *_ in row]
    assert DATE in cells and UNCALCULATED in cells and error_cell("#DIV/0!") in cells
    assert all(grid.struck and grid.merged and grid.has_formulas for grid in expected)


@pytest.mark.parametrize("path", sorted((ROOT / "tests" / "saved").glob("*.xlsx")), ids=lambda path: path.name)
def test_saved_workbooks_are_read_as_openpyxl_reads_them(read, path):
    expected = read(path.read_bytes(), "openpyxl")
    assert isinstance(expected, list)
    assert read(path.read_bytes(), "scan") == expected


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        (rb"<v>([^<]*)</v>", rb"<v><![CDATA[\1]]></v>"),
        (rb"</row>", rb'</row><!-- <row r="900"><c r="A900"><v>7</v></c></row> -->'),
        (rb"<sheetData>", rb'<!-- <sheetData><row r="1"><c r="A1"><v>7</v></c></row></sheetData> --><sheetData>'),
        (rb'<c (r="\w+") (s="\w+")', rb"<c \2 \1"),
        (rb' t="(\w+)"', rb" t='\1'"),
        (rb"<v>1", rb"<v>&#49;"),
        (rb"</t></(si|is)>", rb'</t><rPh sb="0" eb="1"><t>yomi</t></rPh><phoneticPr fontId="1"/></\1>'),
        (rb'<row r="(\d+)"', rb'<row xmlns:a="urn:a" r="\1" a:hidden="1"'),
    ],
)
@pytest.mark.parametrize("seed", range(2))
def test_other_spellings_of_the_same_markup_change_nothing(read, seed, pattern, replacement):
    content = workbook_of_cells(seed)
    respelled = rewritten(content, lambda markup: re.sub(pattern, replacement, markup))
    assert respelled != rewritten(content, bytes)
    assert read(respelled) == read(content, "openpyxl")


@pytest.mark.parametrize("dialect", [bytes, prefixed])
@pytest.mark.parametrize("ending", [b"/>", b"></c>"])
def test_cells_that_are_only_formatted_take_no_room(read, monkeypatch, dialect, ending):
    def formatted_to_the_last_column(markup):
        return dialect(re.sub(rb'(<row r="(\d+)".*?)</row>', rb'\1<c r="XFD\2" s="1"%s</row>' % ending, markup))

    monkeypatch.setattr(xlsx_rows, "MAX_CELLS", 10_000)
    content = workbook_of_cells(0)
    expected = read(content, "openpyxl")
    assert isinstance(expected, list)
    assert read(rewritten(content, formatted_to_the_last_column), "scan") == expected


@pytest.mark.parametrize("dialect", [bytes, prefixed])
def test_hidden_rows_are_known_unless_a_filter_hides_them(read, dialect):
    def hidden_rows(after):
        rows = b'<row r="1"><c r="A1"><v>1</v></c></row><row r="2" hidden="1"><c r="A2"><v>2</v></c></row>'
        data = b"<sheetData>%s</sheetData>%s" % (rows, after)
        content = rewritten(workbook_of_cells(0), lambda old: dialect(re.sub(rb"(?s)<sheetData>.*Data>", data, old)))
        return read(content)[0].hidden_rows

    assert hidden_rows(b"") == {2}
    assert hidden_rows(b'<autoFilter ref="A1:A2"><filterColumn colId="0"/></autoFilter>') == set()


def test_text_in_another_encoding_is_not_taken_for_utf_8(read):
    def in_latin_1(markup):
        return markup.replace(b"UTF-8", b"ISO-8859-1").replace(b"Banner", "Ã©".encode("latin-1"))

    for seed in range(2):
        grid = read(rewritten(workbook_of_cells(seed), in_latin_1))[0]
        assert grid.rows[max(grid.rows)][0][0] == "Ã©"


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (b"?>", b'?><!DOCTYPE a [<!ENTITY e "x">]>', "XML entities"),
        (b"Banner", b"&e;", "damaged"),
        (b"Banner", b"&#0;", "damaged"),
        (b"Banner", b"\x01", "damaged"),
        (b"Banner", b"\xff", "damaged"),
        (b"</row></sheetData>", b"</sheetData>", "damaged"),
        (b"</worksheet>", b"", "damaged"),
        (b"<v>0.5</v>", b"<v>nan</v>", "damaged"),
        (b'<row r="81"', b'<row r="4000000000"', "spans more than"),
    ],
)
@pytest.mark.parametrize("seed", range(2))
def test_a_damaged_sheet_is_refused(read, seed, old, new, said):
    assert said in read(rewritten(workbook_of_cells(seed), lambda markup: markup.replace(old, new)))


@pytest.mark.parametrize("damage", [b'<sz val="1A"/>', b'<sz 1al="11"/>'])
@pytest.mark.parametrize("seed", range(2))
def test_a_damaged_font_within_a_string_is_refused(read, seed, damage):
    assert "damaged" in read(
        rewritten(workbook_of_cells(seed), lambda markup: markup.replace(b'<sz val="11"/>', damage))
    )


@pytest.mark.parametrize("seed", range(60))
def test_with_a_slip_in_the_markup_the_scan_gives_no_other_cells(read, seed):
    rng = random.Random(seed)

    def slipped(markup):
        if b"<sheetData>" not in markup or b"tabSelected" not in markup:
            return markup
        place = rng.randrange(markup.index(b"<sheetData>"), markup.index(b"</sheetData>"))
        return markup[:place] + rng.choice([b"", b"1", b" ", b"<", b">", b"/", b"&", b'"', b"A"]) + markup[place + 1 :]

    content = rewritten(workbook_of_cells(seed, rows=6), slipped)
    assert read(content) == read(content, "openpyxl")
