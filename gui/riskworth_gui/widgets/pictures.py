"""Plots and diagrams as PNG, SVG and PDF, on the clipboard and on paper."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QImage, QPageLayout, QPageSize, QPainter, QPdfWriter
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication, QWidget

from riskworth._files import write_bytes
from riskworth._model import ModelError

from .messages import show_problems
from .targets import choose_target

KINDS = {".png": "PNG image", ".svg": "SVG drawing", ".pdf": "PDF document"}
MOST_PIXELS = 60e6
LONGEST_SIDE = 30_000


@dataclass(frozen=True)
class Picture:
    title: str
    size: QSizeF
    draw: Callable[[QPainter, QRectF], None]

    def _paint(self, device: object, target: QRectF) -> None:
        painter = QPainter(device)  # type: ignore[call-overload]
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        try:
            self.draw(painter, target)
        finally:
            painter.end()

    def image(self) -> QImage:
        width, height = self.size.width(), self.size.height()
        scale = min(2.0, math.sqrt(MOST_PIXELS / (width * height)), LONGEST_SIDE / max(width, height))
        image = QImage((self.size * scale).toSize(), QImage.Format.Format_RGB32)
        image.fill(Qt.GlobalColor.white)
        ratio = max(scale, 1.0)  # as a screen of this density would draw it, so that lines keep their weight
        image.setDevicePixelRatio(ratio)
        self._paint(image, QRectF(0, 0, image.width() / ratio, image.height() / ratio))
        return image

    def encoded(self, ending: str) -> bytes:
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        dots = round(QApplication.primaryScreen().logicalDotsPerInch())  # so that text keeps its size on screen
        if ending == ".png":
            self.image().save(buffer, "PNG")  # type: ignore[call-overload]
        elif ending == ".svg":
            svg = QSvgGenerator()
            svg.setOutputDevice(buffer)
            svg.setResolution(dots)
            svg.setSize(self.size.toSize())
            svg.setViewBox(QRectF(QPointF(), self.size))
            svg.setTitle(self.title)
            self._paint(svg, QRectF(QPointF(), self.size))
        else:
            pdf = QPdfWriter(buffer)
            pdf.setResolution(dots)
            pdf.setTitle(self.title)
            inches = self.size / max(dots, max(self.size.width(), self.size.height()) / 199)  # PDF's limit is 200
            pdf.setPageSize(QPageSize(inches, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch))
            pdf.setPageMargins(QMarginsF())
            self._paint(pdf, QRectF(0, 0, pdf.width(), pdf.height()))
        return bytes(buffer.data().data())

    def save(self, path: Path) -> None:
        write_bytes(path, self.encoded(path.suffix.lower()))

    def print_on(self, printer: QPrinter) -> None:
        printer.setResolution(round(QApplication.primaryScreen().logicalDotsPerInch()))
        page = QSizeF(printer.width(), printer.height())
        fitted = self.size.scaled(page.boundedTo(self.size * 1.5), Qt.AspectRatioMode.KeepAspectRatio)
        self._paint(printer, QRectF(QPointF((page.width() - fitted.width()) / 2, 0), fitted))


def copy(picture: Picture) -> None:
    QApplication.clipboard().setImage(picture.image())


def export(parent: QWidget, picture: Picture) -> None:
    if path := choose_target(parent, "Export picture", picture.title, KINDS):
        try:
            picture.save(path)
        except ModelError as error:
            show_problems(parent, "The picture was not saved.", error.problems)


def send_to_printer(parent: QWidget, picture: Picture) -> None:
    printer = QPrinter()
    printer.setDocName(picture.title)
    if picture.size.width() > picture.size.height():
        printer.setPageOrientation(QPageLayout.Orientation.Landscape)
    if QPrintDialog(printer, parent).exec():
        picture.print_on(printer)
