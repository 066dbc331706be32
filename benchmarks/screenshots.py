"""Follows the tutorial in the real window, by mouse and keys, and saves the manual's pictures in docs/images.

xvfb-run -s "-screen 0 1366x768x24" python -m benchmarks.screenshots
"""

from __future__ import annotations

import math
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from riskworth_gui.exchange.wizard import Wizard
from riskworth_gui.self_test.driver import Driver
from riskworth_gui.shell.window import Window
from riskworth_gui.start import keep_responsive
from riskworth_gui.widgets.theme import theme

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
DATASHEET = """Tag,Gate,Parent,λDU,Unit,Test interval (months),MTBF (years),MTTR (h),Vendor
No trip,OR,,,,,,,
Sensors,AND,No trip,,,,,,
PT-101,,Sensors,600,FIT,12,,,Acme
PT-102,,Sensors,600,FIT,12,,,Acme
PLC,,No trip,,,,40,8,Orbis
XV-101,,No trip,0.02,per year,6,,,Valco
"""
RISK = 1 - (1 - 0.0004) * (1 - 0.02 * 0.05)


def answer(user: Driver, *texts: str) -> None:
    for text in texts:
        user.type(text)
        user.press("Return")


def follow_tutorial(user: Driver, photograph: Callable[[str], object]) -> dict[str, Any]:
    """Takes the steps of docs/tutorial.md up to the export. Returns each page's finding."""
    findings = {}

    def visit(key: str, picture: bool = True) -> None:
        findings[key] = user.go(key).finding.text()
        if picture:
            photograph(key.replace("_", "-"))

    user.click(user.window.welcome.new)
    user.click(user.window.page.starts[0])
    answer(user, "No flow")
    for key, *texts in (("E", "Valve", "4e-4"), ("A", "Both pumps"), ("E", "Pump A", "0.02"), ("E", "Pump B", "5%")):
        user.press(key)
        answer(user, *texts)
    if not math.isclose(user.risk or 0, RISK):
        raise SystemExit(f"The tutorial's steps give a risk of {user.risk}, not {RISK}.")
    photograph("fault-tree")
    visit("importance")

    page = user.go("distribution")
    user.click(page.remedy)
    visit("distribution")
    visit("ranking", picture=False)

    user.fill(user.window.menus.acceptable, "8e-4")
    visit("decision_worth")
    return findings


def save(image: QImage, path: Path) -> None:
    """With the 256 commonest colours, which keeps flat areas exact at a third of the size."""
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    colours, counts = np.unique(np.frombuffer(image.constBits(), np.uint32), return_counts=True)
    palette = colours[np.argsort(-counts, kind="stable")[:256]].tolist()
    indexed = image.convertToFormat(QImage.Format.Format_Indexed8, palette, Qt.ImageConversionFlag.ThresholdDither)
    if not indexed.save(str(path), quality=0):
        raise SystemExit(f"{path} could not be written.")


def main() -> None:
    app = QApplication(["riskworth-gui"])
    keep_responsive(app)
    theme.apply("light")
    user = Driver(Window())
    IMAGES.mkdir(exist_ok=True)

    def photograph(name: str) -> None:
        user.pause(0.6)
        user.settle()
        save(user.window.grab().toImage(), IMAGES / f"{name}.png")

    for key, finding in follow_tutorial(user, photograph).items():
        print(f"{key}: {finding}")
    user.document.stack.setClean()
    user.open("cooling-system")
    user.go("overview")
    photograph("overview")
    user.go("design")
    photograph("design")
    for sample, key in (("safety-loop", "timeline"), ("pump-station", "state_diagram")):
        user.open(sample)
        user.go(key)
        photograph(key.replace("_", "-"))
    with tempfile.TemporaryDirectory() as folder:
        (sheet := Path(folder) / "Trip.csv").write_text(DATASHEET, encoding="utf-8")
        user.window.files.exchange.import_files([sheet])
        user.settle()
        user.pause(0.6)
        wizard = user.window.findChild(Wizard)
        assert wizard is not None
        save(wizard.grab().toImage(), IMAGES / "import.png")
        wizard.reject()
    user.window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["RISKWORTH_HOME"] = home
        main()
