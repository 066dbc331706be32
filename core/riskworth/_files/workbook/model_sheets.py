"""The model's sheets of a workbook, and its guide."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from ..._model import SETTINGS, SHEETS, ModelData, Sheet
from ..file_access import file_error
from .book import Book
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
    sheet, plain, wrapped = book.sheet("Guide", "#7F8B99"), book.style(), book.style(text_wrap=True)
    sheet.hide_gridlines(2)
    for index, width in enumerate((16, 52, 70)):
        sheet.set_column(index, index, width)
    book.row(sheet, 0, ["How this workbook is read"], [book.style(bold=True, font_size=14)])
    for index, rule in enumerate(_RULES, start=2):
        book.row(sheet, index, [rule], [plain])
    book.header(sheet, len(_RULES) + 3, ("Sheet", "Holds", "Columns"), COLOUR)
    for index, model_sheet in enumerate(SHEETS.values(), start=len(_RULES) + 4):
        columns = ", ".join(column.title for column in model_sheet.columns)
        sheet.set_row(index, 15 * max(len(columns) // 72 + 1, len(model_sheet.help) // 54 + 1))
        book.row(
            sheet, index, (model_sheet.title, model_sheet.help, columns), [book.style(bold=True), wrapped, wrapped]
        )


def _settings(book: Book, model: ModelData) -> None:
    sheet = book.sheet(SETTINGS.title, COLOUR)
    styles = [book.style(bold=True), book.style(align="left", text_wrap=True), book.style(font_color="#586474")]
    for index, width in enumerate((22, 48, 64)):
        sheet.set_column(index, index, width, styles[index])
    book.header(sheet, 0, ("Setting", "Value", "Meaning"), COLOUR)
    for index, cells in enumerate(setting_cells(model), start=1):
        book.row(sheet, index, cells, styles)
    sheet.freeze_panes(1, 0)


def _table(book: Book, about: Sheet, model: ModelData) -> None:
    sheet, (header, rows) = book.sheet(about.title, COLOUR), sheet_cells(about, model.sheet(about.key))
    # Columns of text are formatted so, or Excel would make a date of 2/3 and a number of 007.
    texts = ("text", "choice", "inputs", "names")
    styles = [book.style(num_format="@") if c.kind in texts else book.style(align="right") for _, c in header]
    hints = [column.help + "; in hours unless it has a unit" * bool(column.unit) for _, column in header]
    book.table(sheet, 0, [title for title, _ in header], rows, styles, COLOUR, hints)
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
