"""Sets the report's blocks on A4 pages. Qt's own paging would part a heading from its figure."""

from __future__ import annotations

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QColor,
    QFont,
    QPageLayout,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QTextDocument,
)

from .blocks import NEW_PAGE, STYLE

FOOT, GAP = 26, 12


def _document(block: str, font: QFont, pdf: QPdfWriter, top: float, page: QSizeF) -> QTextDocument:
    """The block, set from `top` down the first page and then over as many more as it needs."""
    document = QTextDocument()
    document.setDefaultFont(font)
    document.setUseDesignMetrics(True)
    document.setDocumentMargin(0)
    document.documentLayout().setPaintDevice(pdf)
    document.setPageSize(page)
    spacer = f'<p style="font-size:1px; margin:0; margin-bottom:{top:.0f}px">&nbsp;</p>' if top else ""
    document.setHtml(f"<style>{STYLE} h2, h3 {{ margin-top: 0; }}</style><body>{spacer}{block}</body>")
    return document


def _end(document: QTextDocument) -> float:
    layout, block = document.documentLayout(), document.lastBlock()
    return max(layout.blockBoundingRect(last).bottom() for last in (block, block.previous()) if last.isValid())


def report_pdf(title: str, blocks: list[str], footer: str) -> bytes:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    pdf, font = QPdfWriter(buffer), QFont()
    pdf.setTitle(title)
    pdf.setResolution(96)
    pdf.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    pdf.setPageMargins(QMarginsF(16, 16, 16, 10), QPageLayout.Unit.Millimeter)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setPixelSize(10)
    page, top = QSizeF(pdf.width(), pdf.height() - FOOT), 0.0
    pages: list[list[tuple[QTextDocument, int]]] = [[]]
    for block in blocks:
        document = _document(block, font, pdf, top, page)
        runs_on = "<table" in block and top < page.height() - 150
        if top and (block.startswith(NEW_PAGE) or (document.pageCount() > 1 and not runs_on)):
            document = _document(block, font, pdf, 0, page)
            pages.append([])
        for number in range(document.pageCount()):
            pages += [[]] * bool(number)
            pages[-1].append((document, number))
        top = min(_end(document) - (document.pageCount() - 1) * page.height() + GAP, page.height() - 20)
    shown = QAbstractTextDocumentLayout.PaintContext()
    shown.palette = QPalette(QColor("white"))  # type: ignore[attr-defined]
    with QPainter(pdf) as painter:
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        for count, parts in enumerate(pages, start=1):
            for document, number in parts:
                shown.clip = area = QRectF(0, number * page.height(), page.width(), page.height())  # type: ignore[attr-defined]
                painter.save()
                painter.translate(0, -area.top())
                painter.setClipRect(area)
                document.documentLayout().draw(painter, shown)
                painter.restore()
            painter.setFont(font)
            painter.setPen(QColor("#586474"))
            foot = QRectF(0, page.height() + 10, page.width(), 16)
            painter.drawText(foot, Qt.AlignmentFlag.AlignLeft, footer)
            painter.drawText(foot, Qt.AlignmentFlag.AlignRight, f"{count} of {len(pages)}")
            if count < len(pages):
                pdf.newPage()
    return bytes(buffer.data().data())
