"""The report as a PDF of A4 pages, with its text and drawings as vectors."""

from __future__ import annotations

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF
from PySide6.QtGui import QColor, QPageSize, QPainter, QPdfWriter

from riskworth import __version__
from riskworth._runtime import Job

from .content import Report
from .layout import Page, Patch, Text, pages_of
from .lettering import Lettering, printable

LEFT, TOP = 54.0, 58.0


def _paint(page: Page, painter: QPainter, lettering: Lettering) -> None:
    for mark in page:
        if isinstance(mark, Text):
            lettering.draw(painter, *mark)
        elif isinstance(mark, Patch):
            painter.fillRect(QRectF(*mark[:4]), QColor(mark.colour))
        else:
            painter.save()
            painter.translate(mark.left, mark.top)
            mark.figure.paint(painter)
            painter.restore()


def report_pdf(report: Report, job: Job) -> bytes:
    lettering, buffer = Lettering(), QBuffer()
    pages = pages_of(report, lettering, job)
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    pdf = QPdfWriter(buffer)
    pdf.setTitle(printable(report.title))
    pdf.setCreator(f"RiskWorth {__version__}")
    pdf.setResolution(72)
    pdf.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    pdf.setPageMargins(QMarginsF())
    with QPainter(pdf) as painter:
        painter.translate(LEFT, TOP)
        for done, page in enumerate(pages):
            job.step("Printing the pages", done / len(pages))
            if done:
                pdf.newPage()
            _paint(page, painter, lettering)
    return bytes(buffer.data().data())
