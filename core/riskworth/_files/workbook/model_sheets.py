"""The model's sheets of a workbook, and its guide."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from ..._model import SETTINGS, SHEETS, ModelData, Sheet
from ..file_access import file_error
from .book import Book, Heading
from .number_formats import TRUE_FALSE, as_typed
from .sheets_write import ALWAYS, setting_cells, sheet_cells

COLOUR = "#0B5CAD"
SPARE_ROWS = 2000
_RULES = (
    "One table a sheet, one header row. Leave out any sheet, and any column that a row does not need.",
    "Click a header to see what its column means. Sheets named 'Result - …' are ignored when the workbook is read.",
    "Lists are separated by commas or semicolons. 'not NAME' negates an input. Put a name "
    'that holds a comma in "quotes".',
    "A number's cell may hold a formula of Excel's, or an expression of parameters such as b*lam/(1-b).",
    "A number may have a unit, such as 50 FIT, 0.1/yr or 3 months. With none, times are in hours and rates per hour.",
    "Where there is a Distribution, Value is its mean. An MTBF or a Reliability may stand in for Value.",
    "A gate's K counts failures; a block's K counts members that must work. 2oo4 always means that 2 must work.",
    "Example: in Events, A 0.01, B 0.02 and C 0.03; in Gates, TOP atleast 2 with the Inputs "
    "A, B, C. The risk is 0.001088.",
)


def _guide(book: Book) -> None:
    sheet, plain, wrapped = book.sheet("Guide", "#7F8B99", (16, 56, 90)), book.style(), book.style(text_wrap=True)
    sheet.hide_gridlines(2)
    book.row(sheet, 0, ["How this workbook is read"], [book.style(bold=True, font_size=14)])
    for index, rule in enumerate(_RULES, start=2):
        book.row(sheet, index, [rule], [plain])
    book.header(sheet, len(_RULES) + 3, [*map(Heading, ("Sheet", "Holds", "Columns"))], COLOUR)
    sheet.repeat_rows(len(_RULES) + 3)
    for index, model_sheet in enumerate(SHEETS.values(), start=len(_RULES) + 4):
        columns = ", ".join(column.title for column in model_sheet.columns)
        book.row(
            sheet, index, (model_sheet.title, model_sheet.help, columns), [book.style(bold=True), wrapped, wrapped]
        )


def _settings(book: Book, model: ModelData) -> None:
    sheet = book.sheet(SETTINGS.title, COLOUR, (22, 48, 64), book.record_styles())
    book.header(sheet, 0, [*map(Heading, ("Setting", "Value", "Meaning"))], COLOUR)
    for index, cells in enumerate(setting_cells(model), start=1):
        book.record(sheet, index, cells)
    sheet.repeat_rows(0)
    sheet.freeze_panes(1, 0)


def _table(book: Book, about: Sheet, model: ModelData) -> None:
    sheet, (header, rows) = book.sheet(about.title, COLOUR), sheet_cells(about, model.sheet(about.key))
    headings = [
        Heading(
            title,
            column.help + "; in hours unless it has a unit" * bool(column.unit),
            None if column.kind in ("text", "choice", "inputs", "names") else as_typed,
            TRUE_FALSE if column.kind == "flag" else "General",
        )
        for title, column in header
    ]
    book.table(sheet, headings, rows, COLOUR)
    for position, (_, column) in enumerate(header):
        if choices := list(column.choices or ("TRUE", "FALSE") * (column.kind == "flag")):
            rule = {"validate": "list", "source": choices, "error_type": "warning"}
            sheet.data_validation(1, position, min(len(rows) + SPARE_ROWS, 1_048_575), position, rule)


def add_model(book: Book, model: ModelData) -> None:
    """An empty model makes the blank template, with every sheet."""
    _settings(book, model)
    blank = not any(model.sheet(key) for key in SHEETS)
    for key, about in SHEETS.items():
        if model.sheet(key) or blank or (key in ALWAYS and not model.measures):
            _table(book, about, model)
    _guide(book)


def write_workbook(model: ModelData, path: Path, add_more: Callable[[Book], None] = lambda book: None) -> None:
    try:
        book = Book()
        add_model(book, model)
        add_more(book)
    except OSError as error:
        cure = "free some temporary space"
        raise file_error(path, f"the workbook could not be made ({error.strerror}); {cure}") from None
    book.save(path)
