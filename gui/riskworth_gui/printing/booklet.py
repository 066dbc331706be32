"""A drawing as a document of its own: pages with a head and a foot, and an index at the end."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from PySide6.QtCore import QBuffer, QIODevice, QLocale, QMarginsF, QPointF, QRectF, QSizeF
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter
from PySide6.QtPrintSupport import QPrinter

from riskworth._model import ModelError
from riskworth._runtime import Cancelled, Job

from .lettering import LEADING, Lettering
from .marks import Figure, Line, paint_marks
from .sheets import KEY, Drawing, Sheet

HEAD, FOOT, GAP = 2 * LEADING + 8, 4 * LEADING + 6, 12.0
MARGINS = QMarginsF(15, 12, 12, 10)
"""In millimetres."""
SHEET_COLUMN = 28.0


def _body(device: QPagedPaintDevice) -> QRectF:
    """In points, from the corner at which a painter starts."""
    return QRectF(QPointF(), device.pageLayout().paintRect(QPageLayout.Unit.Point).size())


def set_margins(device: QPagedPaintDevice) -> None:
    device.setPageMargins(MARGINS, QPageLayout.Unit.Millimeter)


def room_on(device: QPagedPaintDevice) -> QSizeF:
    return _body(device).size() - QSizeF(0, HEAD + FOOT)


def usual_paper() -> QPageSize:
    is_letter = QLocale.system().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)
    return QPageSize(QPageSize.PageSizeId.Letter if is_letter else QPageSize.PageSizeId.A4)


def pdf_writer(title: str, paper: QPageSize) -> tuple[QPdfWriter, QBuffer]:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    pdf = QPdfWriter(buffer)
    pdf.setTitle(title)
    pdf.setPageSize(paper)
    set_margins(pdf)
    return pdf, buffer


def index_sheets(drawing: Drawing, room: QSizeF, job: Job) -> Iterator[Sheet]:
    """In two columns of names with their descriptions, or in four where nothing is described."""
    lettering, count = Lettering(), 2 if any(description for _, description, _ in drawing.index) else 4
    width, rows = (room.width() - GAP * (count - 1)) / count, int(room.height() / LEADING) - 2
    text_width, columns = width - SHEET_COLUMN, [list[tuple[list[Line], str]]()]
    for name, description, sheet in drawing.index:
        job.check()
        names = lettering.wrap(name, text_width, True)
        beside = lettering.width(names[-1], True) + 5 if names else 0.0
        if len(names) == 1 and lettering.width(description := " ".join(description.split())) <= text_width - beside:
            entry = [[Line(names[0], True), Line(description)]]
        else:
            entry = [[Line(text, True)] for text in names]
            entry += [[Line(text)] for text in lettering.wrap(description, text_width)]
        columns += [[]] if len(entry) <= rows < len(columns[-1]) + len(entry) else []
        for place, pieces in enumerate(entry):
            columns += [[]] if len(columns[-1]) == rows else []
            columns[-1].append((pieces, "" if place else str(sheet)))
    for start in range(0, len(columns) if drawing.index else 0, count):
        figure = Figure()
        for place, column in enumerate(columns[start : start + count]):
            left = place * (width + GAP)
            figure.write([Line("Sheet", True)], left, 0, SHEET_COLUMN)
            figure.write([Line("Gate or block", True)], left + SHEET_COLUMN, 0, text_width)
            figure.wire((left, LEADING + 2), (left + width, LEADING + 2))
            for row, (pieces, number) in enumerate(column, 2):
                x = left + SHEET_COLUMN
                figure.write([Line(number)], left, row * LEADING, SHEET_COLUMN)
                for piece in (piece for piece in pieces if piece.text):
                    figure.write([piece], x, row * LEADING, lettering.width(*piece))
                    x += lettering.width(*piece) + 5
        yield Sheet("Index", room, partial(paint_marks, figure.marks), figure.marks)


def _border(title: str, sheet: Sheet, place: str, remark: str, body: QRectF) -> Figure:
    lettering, figure, width = Lettering(), Figure(), body.width()

    def fitted(text: str, room: float, bold: bool, most: int) -> list[Line]:
        lines = lettering.wrap(text, room - lettering.width(" …", bold), bold)
        lines[most - 1 :] = [lines[most - 1] + " …"] if len(lines) > most else lines[most - 1 :]
        return [Line(line, bold) for line in lines]

    taken = lettering.width(place, True)
    figure.write(fitted(title, width - taken - GAP, True, 1), 0, 0, width - taken - GAP)
    figure.write([Line(place, True)], width - taken, 0, taken)
    figure.write(fitted(sheet.title, width, False, 1), 0, LEADING, width)
    figure.write(fitted(f"{remark} {KEY}", width, False, 4), 0, body.height() - FOOT + 6, width)
    for y in (HEAD - 6, body.height() - FOOT + 3):
        figure.wire((0, y), (width, y))
    return figure


def paint_booklet(
    device: QPagedPaintDevice,
    title: str,
    remark: str,
    drawing: Drawing,
    job: Job,
    is_wanted: Callable[[int], bool] | None = None,
) -> int:
    """Gives the number of pages painted. `is_wanted` picks some, by their numbers from 1. One sheet needs no index."""
    body, painter = _body(device), QPainter()
    sheets = [*drawing.sheets, *(index_sheets(drawing, room_on(device), job) if len(drawing.sheets) > 1 else ())]
    chosen = [(number, sheet) for number, sheet in enumerate(sheets, 1) if not is_wanted or is_wanted(number)]
    if not chosen:
        raise ModelError(f"none of those pages exists; the last is {len(sheets)}")
    if not painter.begin(device):
        raise ModelError("the printer or its file could not be opened; check it, or choose another")
    try:
        painter.scale(device.logicalDpiX() / 72, device.logicalDpiY() / 72)
        for count, (number, sheet) in enumerate(chosen):
            job.step(f"Printing sheet {number:,}", count / len(chosen))
            if count and not device.newPage():
                raise ModelError(f"the printer did not take sheet {number}; check it, and print from there on")
            paint_marks(_border(title, sheet, f"Sheet {number} of {len(sheets)}", remark, body).marks, painter)
            painter.save()
            painter.translate(0, HEAD)
            sheet.paint(painter)
            painter.restore()
    except Cancelled:
        if isinstance(device, QPrinter):
            device.abort()
        raise
    finally:
        painter.end()
    return len(chosen)
