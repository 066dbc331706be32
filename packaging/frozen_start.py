"""What both frozen programs run. They differ only in name, so they can share one archive of modules."""

import os
import sys
from importlib import import_module
from pathlib import Path

if Path(sys.executable).stem.lower() != "riskworth-gui":
    from riskworth._cli.main import main

    raise SystemExit(main())

from riskworth_gui import app

import_module("pyi_rth_pyside6")  # PyInstaller's start-up hook for Qt, whose libraries a server may lack
if sys.platform == "linux":
    # The loader has read this already. A browser or spreadsheet that the window starts must not get our libraries.
    os.environ.pop("LD_LIBRARY_PATH", None)
    if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
        os.environ["LD_LIBRARY_PATH"] = original

raise SystemExit(app.main())
