"""The window: first launch, large models, fresh results after an edit, and the longest time that it is blocked.

python -m benchmarks.window
"""

from __future__ import annotations

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from .measure import SHARED, heading, line, machine, warm_kernels


def launch() -> None:
    """Starts the program itself on a sample, and prints the clock when the window and then the result appear."""
    from riskworth._runtime import sample_paths
    from riskworth_gui import start
    from riskworth_gui.shell.window import Window

    def shown(window: Any, event: Any) -> None:
        print(time.time(), flush=True)

        def changed() -> None:
            if window.context.analyses.current():
                window.repaint()
                print(time.time(), flush=True)
                os._exit(0)

        window.context.analyses.changed.connect(changed)

    Window.showEvent = shown  # type: ignore[method-assign, assignment]
    start.start([str(sample_paths()["cooling-system"])])


def launches() -> None:
    heading("Launch", "Launch", "To the window, s", "To a sample's result, s")
    with tempfile.TemporaryDirectory() as cache:
        for name in ("First, with an empty cache", "Later"):
            start, command = time.time(), [sys.executable, "-c", "from benchmarks.window import launch; launch()"]
            output = subprocess.check_output(command, env={**os.environ, "RISKWORTH_CACHE": cache})
            line(name, *(float(clock) - start for clock in output.split()))


def use() -> None:
    from PySide6.QtCore import Qt, QTimer
    from PySide6.QtWidgets import QApplication

    from riskworth._model import edits
    from riskworth._runtime import Job
    from riskworth_gui import start
    from riskworth_gui.pages.catalogue import MODULES
    from riskworth_gui.self_test.driver import Driver
    from riskworth_gui.shell.window import Window
    from riskworth_gui.widgets.theme import theme

    application = QApplication([])
    start.keep_responsive(application)
    theme.apply("light")
    user, beats = Driver(Window()), list[float]()
    start.warm_up(Job())
    user.window.build_ahead()
    user.settle()
    heart = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    heart.timeout.connect(lambda: beats.append(time.perf_counter()))
    heart.start()

    def timed(
        act: Callable[[], object], until: Callable[[], object] = lambda: user.window.context.jobs.idle
    ) -> tuple[float, float]:
        """Seconds taken, and the longest gap in the window's heartbeat."""
        beats[:] = [start := time.perf_counter()]
        act()
        user.wait(until)
        seconds = time.perf_counter() - start
        user.settle()
        user.pause(0.03)
        return seconds, max(b - a for a, b in zip(beats, beats[1:], strict=False))  # noqa: RUF007

    def set_heat_shield(model: Any, value: float) -> Any:
        return edits.set_fields(model, "HEAT-SHIELD", value=value)

    heading("Use", "What", "Seconds", "Longest block, s")
    user.open("lunar-mission")
    for key in ("overview", "importance", "fault_tree", "tables"):
        user.go(key)
        user.document.select(["HEAT-SHIELD"])
        runs = []
        for step in range(9):
            change = partial(set_heat_shield, value=1e-4 * (step + 1) + len(key) * 1e-6)
            runs.append(timed(partial(user.document.edit, "Edit", change), user.analyses.current))
        line(
            f"Lunar sample, fresh results after a value changes, on the page {key} (median of 9)",
            f"{statistics.median(r[0] for r in runs):.3f}",
            f"{max(r[1] for r in runs):.3f}",
        )
    user.go("distribution")
    line("Lunar sample, 10,000 samples", *timed(user.window.page.run))
    user.window.page.run()
    user.pause(0.8)
    jobs = user.window.context.jobs
    line(
        "Cancelling that run, until its threads have stopped",
        *timed(jobs.cancel, lambda: not any(t.is_alive() for t in jobs._threads)),
    )
    plant = Path(tempfile.mkdtemp()) / "pwr"
    if SHARED.is_dir():
        shutil.unpack_archive(SHARED / "data" / "plants" / "pwr.zip", plant)
    for path in (SHARED / "data/aralia/edf9203.xml", SHARED / "data/mhtgr/LOOP.xml", plant) if SHARED.is_dir() else ():
        name = path.name
        user.document.stack.setClean()
        user.document.open(None)
        line(f"{name}: read", *timed(partial(user.window.files.open, [path]), lambda: user.document.is_open))
        line(f"{name}: fault tree drawn", *timed(lambda: user.window.show_page("fault_tree").repaint(), lambda: True))
        line(
            f"{name}: every gate expanded and fitted",
            *timed(lambda: (user.window.page.view.fold_all(False), user.window.page.view.fit()), lambda: True),
        )
        pages = [timed(partial(user.window.show_page, key)) for key in MODULES]
        line(f"{name}: the slowest of all pages", *map(max, zip(*pages, strict=True)))
        write = partial(user.window.files.exchange.report, plant.with_name("report.pdf"))
        line(f"{name}: the report written", *timed(write))
    shutil.rmtree(plant.parent)
    jobs.stop()


if __name__ == "__main__":
    os.environ["RISKWORTH_HOME"] = tempfile.mkdtemp()
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    print(machine())
    launches()
    warm_kernels()
    use()
