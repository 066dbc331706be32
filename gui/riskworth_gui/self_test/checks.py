"""`riskworth-gui --self-test DIR`: drives the window through every page, checks known values, saves pictures."""

from __future__ import annotations

import math
import re
import sys
import traceback
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtGui import QImageReader
from PySide6.QtWidgets import QApplication, QMessageBox, QTabWidget

from riskworth._files import read_model, write_model
from riskworth._runtime import Job

from ..pages.catalogue import MODULES
from ..shell.manual import Manual
from ..shell.window import Window
from ..widgets.theme import theme
from .driver import Driver

KNOWN = {"two-of-three": 0.001088, "bridge": 2.019502e-4, "belief-network": 0.296}
"""Risks from closed forms."""

TOURS = {"cooling-system": "light", "lunar-mission": "dark", "tank-farm": "light", "pump-station": "dark"}


class SelfTest:
    def __init__(self, window: Window, folder: Path) -> None:
        self.user, self.window, self.folder = Driver(window), window, folder
        self.faults: list[str] = []
        self.checks = 0

    def check(self, holds: object, what: str) -> None:
        self.checks += 1
        if not holds:
            self.faults.append(what)

    def close_boxes(self) -> None:
        if isinstance(box := QApplication.activeModalWidget(), QMessageBox):
            self.faults.append(f"a message appeared: {box.text()}")
            box.escapeButton().click()

    def photograph(self, name: str) -> None:
        self.user.settle()
        self.check(self.window.grab().save(str(self.folder / f"{name}.png")), f"{name}.png could not be saved")

    def values(self) -> None:
        user = self.user
        for name, risk in KNOWN.items():
            user.open(name)
            self.check(math.isclose(user.risk or 0, risk, rel_tol=1e-9), f"{name}: the risk is {user.risk}, not {risk}")
        user.go("interactions")
        change = user.analyses.current("change")
        self.check(change and math.isclose(change.summary["delta"], -0.0335), "belief-network: ΔR is not −0.0335")
        user.open("safety-loop")
        loop = user.go("timeline").outcome
        self.check(loop and loop.summary["sil"] == 3, "safety-loop: its mean is not in the SIL 3 band")
        user.open("bridge")
        user.go("cut_sets")
        cuts = user.analyses.current("cutsets")
        self.check(cuts and cuts.summary["count"] == 4, "bridge: there are not 4 cut sets")
        user.open("six-components")
        ranks = user.go("ranking").table.shown()
        self.check(ranks["rank"].tolist() == [1, 2, 3, 3, 5, 6], "six-components: the ranks are not the paper's")

    def sobol_table(self) -> None:
        """SciPy reads it from a file, and without the file goes on to give wrong points."""
        from scipy.stats import qmc

        last = qmc.Sobol(3, scramble=False).random(4)[-1].tolist()
        self.check(last == [0.25, 0.75, 0.75], f"the fourth Sobol point is {last}")

    def tour(self, sample: str, look: str) -> None:
        theme.apply(look)
        self.user.open(sample)
        self.user.document.select([self.user.document.model.events[1].name])
        for key in MODULES:
            page = self.user.go(key)
            if hasattr(page, "outcome") and not page.obstacle():
                self.check(
                    page.outcome and (page.finding.text() or key == "overview"),
                    f"{sample}: the page {key} shows no result",
                )
            self.photograph(f"{sample}-{key}")
            for tabs in page.findChildren(QTabWidget):
                for index in (*range(1, tabs.count()), 0):
                    self.user.click(tabs.tabBar(), tabs.tabBar().tabRect(index).center())
                    if index:
                        self.photograph(f"{sample}-{key}-{index + 1}")

    def files(self) -> None:
        model = self.user.document.model
        for ending in (".riskworth", ".xlsx"):
            write_model(model, self.folder / f"model{ending}")
            self.check(
                read_model([self.folder / f"model{ending}"], Job()) == model, f"{ending} does not come back whole"
            )

    def report(self) -> None:
        self.user.open("cooling-system")
        for ending in (".html", ".pdf"):
            path = self.folder / f"report{ending}"
            path.unlink(missing_ok=True)
            self.window.files.exchange.report(path)
            self.user.settle()
            self.check(path.exists() and path.stat().st_size > 100_000, f"{path.name} was not written")
        pages = path.read_bytes().count(b"/Type /Page\n") if path.exists() else 0
        self.check(5 < pages <= 15, f"{path.name} has {pages} pages")

    def manual(self) -> None:
        manual = Manual(self.window)
        manual.show()
        self.check(len(manual.texts) > 1, "the manual's pages are missing")
        self.user.settle()
        self.check(manual.grab().save(str(self.folder / "manual.png")), "manual.png could not be saved")
        for name, text in manual.texts.items():
            manual.go(name)
            self.check(manual.reader.toPlainText().strip(), f"the manual's page {name} is blank")
            for picture in re.findall(r"!\[[^]]*]\(([^)]+)\)", text):
                self.check(QImageReader(str(manual.folder / picture)).canRead(), f"{name}: {picture} cannot be read")
        manual.close()

    def run(self) -> int:
        def caught(*error: Any) -> None:
            self.faults.append("".join(traceback.format_exception(*error)))

        sys.excepthook, timer = caught, QTimer(interval=50)
        timer.timeout.connect(self.close_boxes)
        timer.start()
        try:
            self.photograph("start")
            self.check(not self.window.windowIcon().pixmap(32, 32).isNull(), "the icon cannot be drawn")
            self.values()
            self.sobol_table()
            for sample, look in TOURS.items():
                self.tour(sample, look)
            self.files()
            self.report()
            self.manual()
        except Exception:
            self.faults.append(traceback.format_exc())
        self.window.context.jobs.stop()
        report = "\n".join([*self.faults, f"Self-test: {self.checks} checks, {len(self.faults)} faults"])
        (self.folder / "self-test.txt").write_text(report + "\n", encoding="utf-8")
        print(report.encode("ascii", "backslashreplace").decode())
        return 1 if self.faults else 0
