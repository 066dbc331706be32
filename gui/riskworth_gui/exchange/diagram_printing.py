"""Sends diagrams to a printer or a PDF file, sheet by sheet, on a worker thread."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from PySide6.QtGui import QPagedPaintDevice
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget

from riskworth import __version__
from riskworth._analysis import counted
from riskworth._files import fingerprint, write_bytes
from riskworth._model import choose_top
from riskworth._runtime import Job

from ..document.context import Context
from ..editors.diagram_page import DiagramPage
from ..editors.event_tree import EventTreePage
from ..editors.state_diagram import StateDiagramPage
from ..printing.booklet import paint_booklet, pdf_writer, room_on, set_margins, usual_paper
from ..printing.sheets import diagram_sheets
from ..printing.values import numbers_for
from ..widgets.targets import choose_target
from .background import run_or_explain

Painting = Callable[[QPagedPaintDevice, Job, Callable[[int], bool] | None], int]


def top_shown(page: QWidget) -> str:
    """The gate, block, sequence, end state, initiator or Markov event that a diagram page starts from; else empty."""
    if isinstance(page, DiagramPage):
        return page.view.root if page.view.items else ""
    if isinstance(page, EventTreePage):
        return page.view.title if page.view.sequences else ""
    return page.view.title if isinstance(page, StateDiagramPage) and page.view.boxes else ""


class DiagramPrinting:
    def __init__(self, window: QWidget, context: Context) -> None:
        self.window, self.context = window, context

    def _painting(self, top: str) -> Painting:
        """Of the model as it stands now. With no `top`, from the model's own."""
        model, point = self.context.document.model, self.context.analyses.current()
        title = model.settings.name or self.context.document.title

        def paint(device: QPagedPaintDevice, job: Job, is_wanted: Callable[[int], bool] | None) -> int:
            start = top or choose_top(model)[0]
            values, frequencies, remark = numbers_for(model, start, point, job)
            drawing = diagram_sheets(model, start, values, room_on(device), job, None, frequencies)
            remark = f"RiskWorth {__version__}, model {fingerprint(model)}. {remark}"
            return paint_booklet(device, title, remark, drawing, job, is_wanted)

        return paint

    def _run(self, text: str, work: Callable[[Job], str], failure: str) -> None:
        run_or_explain(self.window, self.context, text, work, self.context.say.emit, failure)

    def browse_export(self) -> None:
        stem = f"{self.context.document.title} diagrams"
        if path := choose_target(self.window, "Export the diagrams", stem, {".pdf": "PDF document"}):
            self.export(path)

    def export(self, path: Path) -> None:
        paint = self._painting("")

        def work(job: Job) -> str:
            pdf, buffer = pdf_writer(path.stem, usual_paper())
            count = paint(pdf, job, None)
            job.check()
            write_bytes(path, bytes(buffer.data().data()))
            return f"Wrote {path.name}: {counted(count, 'sheet')}"

        self._run(f"Writing {path.name}", work, f"{path.name} was not written.")

    def choose_printer(self, top: str) -> None:
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setDocName(top)
        set_margins(printer)
        if QPrintDialog(printer, self.window).exec():
            self.print_on(printer, top)

    def print_on(self, printer: QPrinter, top: str) -> None:
        paint, ranges = self._painting(top), printer.pageRanges()

        def work(job: Job) -> str:
            count = paint(printer, job, None if ranges.isEmpty() else ranges.contains)
            return f"Printed {counted(count, 'sheet')}"

        self._run(f"Printing {top}", work, "The diagram was not printed.")
