"""Rows that are made in bulk are the rows that reading each in full gives."""

import csv

import pytest
import xlsxwriter

from riskworth._files.collector import Collector
from riskworth._files.workbook.alike_rows import AlikeRows
from riskworth._files.workbook.sheet_reader import SheetReader
from riskworth._files.workbook.sheets_read import read_sheets
from riskworth._runtime import Job
from varied_sheets import rewritten, table_of_events, table_of_gates, write_tables


def collected(path):
    out = Collector()
    read_sheets([path], out, Job())
    return repr(out.rows), out.places, out.notes


def write_csv(folder, tables, separator=","):
    for title, table in tables.items():
        with (folder / f"{title}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, delimiter=separator).writerows(table)


@pytest.mark.parametrize("seed", range(60))
def test_varied_rows_read_the_same_in_bulk_and_one_by_one(tmp_path, monkeypatch, seed):
    path = tmp_path / "book.xlsx" if seed % 3 else tmp_path
    if seed % 3:
        write_tables(path, seed)
    else:
        write_csv(path, {"Events": table_of_events(seed), "Gates": table_of_gates(seed)}, ",;"[seed % 2])
    in_bulk = collected(path)
    monkeypatch.setattr(AlikeRows, "own_fields", lambda *_: None)
    assert in_bulk == collected(path)


def test_only_the_first_of_alike_rows_is_read_in_full(tmp_path, monkeypatch):
    rows = [[f"E{number}", number, number % 2 and 8 * number] for number in range(1, 7)]
    write_csv(tmp_path, {"Events": [["Name", "Rate (FIT)", "Time (h)"], *rows]})
    read_in_full, fields_of = [], SheetReader._fields

    def watched(reader, lines, habits):
        read_in_full.append(lines[0][1][0])
        return fields_of(reader, lines, habits)

    monkeypatch.setattr(SheetReader, "_fields", watched)
    out = Collector()
    read_sheets([tmp_path], out, Job())
    assert [(event.name, event.type, event.value, event.time) for event in out.rows["events"]] == [
        (name, "rate", f"{rate} FIT", time) for name, rate, time in rows
    ]
    assert [place.line for place in out.places["events"]] == [2, 3, 4, 5, 6, 7]
    assert read_in_full == ["E1"]


def test_a_whole_number_beyond_any_double_is_an_error_in_its_cell(tmp_path):
    path = tmp_path / "book.xlsx"
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("Events")
        for number, row in enumerate([["Name", "Value"], ["A", 0.25], ["B", 0.75], ["C", 0.5]]):
            sheet.write_row(number, 0, row)
    path.write_bytes(rewritten(path.read_bytes(), lambda markup: markup.replace(b"0.75", b"9" * 400)))
    (note,) = collected(path)[2]
    assert (note.severity, note.message) == ("error", "'B': the number has over 300 digits; correct it")
    assert "B3" in note.place
