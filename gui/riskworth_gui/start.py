"""Starts the window."""

from __future__ import annotations

import argparse
import gc
import os
import signal
import sys
import tempfile
import time
import traceback
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING

from riskworth import __version__
from riskworth._runtime import Job, keep_freed_memory, stand_in_for_console, write_any_script

if TYPE_CHECKING:
    from PySide6.QtCore import QObject

    from .shell.window import Window


def keep_responsive(parent: QObject) -> None:
    """Workers share the interpreter with the window. They hand it over sooner than by default, and never collect
    garbage, which would both stall the window and destroy its objects on the wrong thread."""
    from PySide6.QtCore import QTimer

    keep_freed_memory()
    sys.setswitchinterval(0.0005)
    gc.disable()

    def collect() -> None:
        young, middle, old = gc.get_count()
        if young > 50_000:  # a large model has come, or its results: they will last, and go to the oldest unseen
            gc.freeze()
            gc.unfreeze()
        elif young > 2000:
            gc.collect(2 if old > 30 else 1 if middle > 5 else 0)

    timer = QTimer(parent, interval=500)
    timer.timeout.connect(collect)
    timer.start()


def warm_up(job: Job) -> None:
    """Load the engine, and compile whatever of it did not come compiled, while the user is still choosing a model."""
    from riskworth._analysis import IMPORTANCE, prepare_engine
    from riskworth._files import read_model
    from riskworth._runtime import sample_paths

    import_module("riskworth_gui.pages.overview")  # and with it the plotting library, which is slow to import
    import_module("riskworth_gui.editors.fault_tree")
    IMPORTANCE.run(read_model([sample_paths()["cooling-system"]], job), job)
    prepare_engine(job)


def report_errors(window: Window) -> None:
    from .widgets.messages import ask

    showing: list[None] = []

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        sys.stderr.write(details)
        if not showing:  # a fault in painting would otherwise open one box after another
            showing.append(None)
            cure = "Your model is still open and unharmed. Save it, and please report the details."
            ask(
                window,
                "RiskWorth met an unexpected error.",
                cure,
                details=f"RiskWorth {__version__}\n{details}",
                error=True,
            )
            showing.clear()

    sys.excepthook = report


def self_test(folder: Path) -> int:
    from .self_test.checks import SelfTest
    from .shell.window import Window

    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise SystemExit(f"{folder} cannot be made ({error.strerror}); choose another folder") from None
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:  # Windows keeps a held lock file
        os.environ["RISKWORTH_HOME"] = home
        return SelfTest(Window(), folder).run()


def open_requests(app: QObject, window: Window) -> None:
    """macOS names a double-clicked file in an event, not on the command line."""
    from PySide6.QtCore import QEvent, QObject
    from PySide6.QtGui import QFileOpenEvent

    class Opener(QObject):
        def eventFilter(self, watched: QObject, event: QEvent) -> bool:
            if isinstance(event, QFileOpenEvent) and event.file():
                window.files.open([Path(event.file())])
                return True
            return False

    app.installEventFilter(Opener(app))


def time_launch(window: Window) -> None:
    """Prints the clock now that the window shows, and again at the first result, which ends the program."""

    def changed() -> None:
        if window.context.analyses.current():
            window.repaint()
            print(time.time(), flush=True)
            os._exit(0)

    print(time.time(), flush=True)
    window.context.analyses.changed.connect(changed)


def has_display() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))


def add_report_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the report, written with no window and no display")
    group.add_argument("--report", type=Path, metavar="OUT", help="write MODEL's report to OUT.pdf or OUT.html")
    group.add_argument("--sections", metavar="LIST", help="only these sections, such as model,data,importance")
    group.add_argument("--scenario", action="append", metavar="NAME", help="only this scenario; give it once for each")
    group.add_argument("--whole", action="store_true", help="every diagram and row of the model, however many pages")


def start(arguments: Sequence[str] | None) -> int:
    words = sys.argv[1:] if arguments is None else arguments
    stand_in_for_console(borrow=any(word.startswith("-") for word in words))  # with an option it is a command
    write_any_script()
    parser = argparse.ArgumentParser(prog="riskworth-gui", description="The RiskWorth window.")
    parser.add_argument("models", nargs="*", metavar="MODEL", help="a model to open; several files make one")
    parser.add_argument("--version", action="version", version=f"RiskWorth {__version__}")
    parser.add_argument("--self-test", type=Path, metavar="DIR", help="test the window, and save its pictures in DIR")
    parser.add_argument("--time-launch", action="store_true", help=argparse.SUPPRESS)
    add_report_options(parser)
    args = parser.parse_args(arguments)
    if not args.report and (args.sections is not None or args.scenario or args.whole):
        parser.error("--sections, --scenario and --whole need --report")
    if not args.report and not has_display():
        parser.exit(2, "There is no display to open a window on. The command `riskworth` needs none.\n")
    os.environ["PYQTGRAPH_QT_LIB"] = "PySide6"
    try:
        from PySide6.QtCore import QTimer
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        parser.exit(2, f"Qt could not be loaded ({error}). Install the system library that it names.\n")
    if args.report:
        from .report.command import run

        return run(parser, args)
    from .shell.window import Window
    from .widgets.preferences import recall
    from .widgets.theme import theme

    app = QApplication(["riskworth-gui"])
    app.setApplicationName("RiskWorth")
    app.setApplicationVersion(__version__)
    app.setDesktopFileName("riskworth")
    keep_responsive(app)
    theme.apply(recall("theme", "system"))
    app.styleHints().colorSchemeChanged.connect(lambda: theme.apply(recall("theme", "system")))
    if args.self_test:
        return self_test(args.self_test)
    window = Window()
    report_errors(window)
    if sys.platform == "darwin":
        open_requests(app, window)
    window.show()
    app.processEvents()
    if args.time_launch:
        time_launch(window)
    window.context.jobs.start("warm up", "Loading the engine", warm_up, lambda _: window.build_ahead(), quiet=True)
    if not window.recovery.offer() and args.models:
        window.files.open_named(args.models)
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))  # which offers to save
    return app.exec()
