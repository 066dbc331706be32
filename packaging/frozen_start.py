"""What both frozen programs run. On Linux they differ only in name, so that they can share one archive of modules."""

import os
import sys
from importlib import import_module


def run_window() -> int:
    from riskworth_gui.app import main

    import_module("pyi_rth_pyside6")  # PyInstaller's start-up hook for Qt, whose libraries a server may lack
    if sys.platform == "linux":
        # The loader has read this already. A browser or spreadsheet that the window starts must not get our libraries.
        os.environ.pop("LD_LIBRARY_PATH", None)
        if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
            os.environ["LD_LIBRARY_PATH"] = original
    return main()


def run_command() -> int:
    from riskworth._cli.main import main

    return main()


is_window = "window" in sys._xoptions or os.path.basename(sys.executable) == "riskworth-gui"
raise SystemExit(run_window() if is_window else run_command())
