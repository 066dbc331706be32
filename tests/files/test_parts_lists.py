"""Someone else's list of parts, with no logic."""

import math

import openpyxl
import pytest

import riskworth
from build import close
from riskworth._analysis import availability_text

LIST = """Item,Part no.,Description,Qty,MTBF (hours),MTTR (hours),Supplier
1,M-1,Drive motor,1,120000,24,Acme
2,F-1,Oil filter,2,200000,2,Acme
3,PT-1,Transmitter,3,800000,4,Valco
4,F-1,Oil filter,1,200000,2,Acme
5,X-1,Not fitted,0,10,10,Acme
Total,,,7,,,
"""


@pytest.fixture
def parts(tmp_path):
    (path := tmp_path / "parts.csv").write_text(LIST)
    return path


def test_parts_in_series_count_as_often_as_they_are_fitted(parts):
    model = riskworth.import_tables(parts, answers={"parts": "series"})
    result, fitted = riskworth.importance(model), ((120e3, 24, 1), (200e3, 2, 3), (800e3, 4, 3))
    assert result.summary["risk"] == close(1 - math.prod((mtbf / (mtbf + mttr)) ** n for mtbf, mttr, n in fitted))
    assert list(result.tables["components"]["name"]) == ["M-1", "F-1", "PT-1"]
    finding = riskworth.timeline(model).finding
    assert "an availability of 99.976%" in finding
    assert "SIL" not in finding


def test_a_row_of_totals_is_no_part_and_does_not_hide_the_quantities(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Part no.", "Description", "Qty", "MTBF (h)", "MTTR (h)"])
    book.active.append(["F-1", "Fan", 2, 990, 10])
    book.active.append(["T-1", "Total", 1, 90, 10])
    book.active.append([None, "Total:", "=SUM(C2:C3)", 76])
    book.save(path := tmp_path / "parts.xlsx")
    model = riskworth.import_tables(path, answers={"parts": "series"})
    assert riskworth.importance(model).summary["risk"] == close(1 - 0.99**2 * 0.9)


@pytest.mark.parametrize("cell", ["30,000", "30,000 h"])
def test_an_answer_settles_what_a_comma_marks(tmp_path, cell):
    (path := tmp_path / "parts.csv").write_text(f'Name,MTBF (h),MTTR (h)\nPump,"{cell}",10\n')
    with pytest.raises(riskworth.ModelError, match="ambiguous"):
        riskworth.import_tables(path, answers={"parts": "series"})
    for mark, mtbf in (("point", 30_000), ("comma", 30)):
        model = riskworth.import_tables(path, answers={"parts": "series", "decimals": mark})
        assert riskworth.importance(model).summary["risk"] == close(10 / (mtbf + 10))


def test_without_an_answer_no_logic_is_made_up(parts):
    problems = riskworth.check(riskworth.import_tables(parts))
    assert any("nothing to analyse" in str(problem) for problem in problems)


def test_pieces_of_one_part_share_its_uncertainty(tmp_path):
    (path := tmp_path / "parts.csv").write_text(
        "Name,Qty,Probability,Distribution,Error factor\nA,2,1e-4,lognormal,3\n"
    )
    model = riskworth.import_tables(path, answers={"parts": "series"})
    summary = riskworth.uncertainty(model, samples=4000).summary
    assert summary["p95"] / summary["p50"] == close(3, 0.03)


@pytest.mark.parametrize(
    ("down", "text"), [(0.0, "100%"), (0.25, "75.0%"), (1.84e-3, "99.82%"), (4.56e-7, "99.999954%"), (1.0, "0.0%")]
)
def test_an_availability_shows_two_digits_of_what_it_lacks(down, text):
    assert availability_text(down) == text


def in_series(folder, *tables):
    paths = [folder / f"list{place}.csv" for place in range(len(tables))]
    for path, table in zip(paths, tables, strict=True):
        path.write_text(table)
    return riskworth.importance(riskworth.import_tables(*paths, answers={"parts": "series"}))


DATA = "Name,Probability\nA,0.001\nB,0.01\n"


@pytest.mark.parametrize(
    ("tables", "pieces", "warning"),
    [
        (["Name,Qty\nA,2\nB,1\n", DATA], (2, 1), ""),
        (["Name,Qty\nA,2\nB,0\n", "Name,Qty\nA,1\n", DATA], (3, 0), ""),
        (["Name,Description\nA,Pump\nB,Valve\n", DATA], (1, 1), "several tables name"),
        (["Part,Qty,Probability\nA,2,0.001\nB,1,0.01\nTotal,3,0.012\n"], (2, 1), "row of totals"),
        (["Part,Qty,Probability\nA,2.0,0.001\nB,3.00,0.01\n"], (2, 3), ""),
        (["Part,Qty,Probability\n,-,-\nA,2,0.001\nB,3,0.01\n"], (2, 3), ""),
        (["Part,Qty,Probability\nA,two,0.001\nB,one,0.01\n"], (1, 1), "'Qty' is not read"),
    ],
)
def test_each_piece_counts_once(tmp_path, tables, pieces, warning):
    result = in_series(tmp_path, *tables)
    assert result.summary["risk"] == close(1 - 0.999 ** pieces[0] * 0.99 ** pieces[1])
    assert [warning in each for each in result.warnings] == [True] * bool(warning)


def test_a_part_that_lacks_the_repair_time_of_the_others_is_named(tmp_path):
    result = in_series(tmp_path, "Part,Qty,MTBF (h),MTTR (h)\nA,2,1e5,\nB,1,1e5,4\nC,0,1e5,\n")
    assert "No repair time is given for A, so a failure there is never repaired." in result.warnings


def test_an_empty_list_is_refused_for_being_empty(tmp_path):
    with pytest.raises(riskworth.ModelError, match="no table of events"):
        in_series(tmp_path, "Part,Qty,MTBF\n")
