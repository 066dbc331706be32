"""What the frozen `riskworth-gui` runs."""

import os
import sys

from riskworth_gui.app import main

if sys.platform == "linux":
    # The loader has read this already. A browser or spreadsheet that the window starts must not get our libraries.
    os.environ.pop("LD_LIBRARY_PATH", None)
    if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
        os.environ["LD_LIBRARY_PATH"] = original

raise SystemExit(main())
