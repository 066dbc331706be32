# Freezes both programs into one folder, on every system. `python3 tasks.py package` runs it.

import os
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files

HERE = Path(SPECPATH)
ROOT = HERE.parent
sys.path[:0] = [str(HERE), str(ROOT / "core"), str(ROOT / "gui")]

import contents
import icons
import notices
from riskworth import __version__

made = Path(workpath)
icon = {"win32": icons.write_ico, "darwin": icons.write_icns}.get(sys.platform, lambda _: None)(made)

found = Analysis(
    [str(HERE / "frozen_start.py")],
    pathex=[str(ROOT / "core"), str(ROOT / "gui")],
    runtime_hooks=[str(HERE / "frozen_first.py")],
    hiddenimports=contents.own_modules(ROOT),
    datas=[
        *((str(ROOT / folder), f"riskworth_data/{folder}") for folder in contents.DATA_FOLDERS),
        (str(ROOT / os.environ.get("RISKWORTH_KERNELS_TO_SHIP", "kernels")), "riskworth_data/kernels"),
        *collect_data_files("scipy.stats", includes=["_sobol_direction_numbers.npz"]),
    ],
    excludes=contents.UNUSED_MODULES,
)
files = contents.needed(found.binaries + found.datas)
(made / notices.NAME).write_text(notices.text([source for _, source, _ in (*found.scripts, *found.pure, *files)]), encoding="utf-8")
files += [(notices.NAME, str(made / notices.NAME), "DATA"), ("LICENSE.txt", str(ROOT / "LICENSE"), "DATA")]
(qt_hook,) = (script for script in found.scripts if script[0] == "pyi_rth_pyside6")
scripts = [script for script in found.scripts if script is not qt_hook]
modules = PYZ(found.pure, [(*qt_hook[:2], "PYMODULE")])


def program(name, console):
    """On Linux the modules stay in a file beside it, which can be a link to the other program's."""
    how = {"console": console, "icon": icon and str(icon), "append_pkg": sys.platform != "linux"}
    marks = [("X window", None, "OPTION")] * (how["append_pkg"] and not console)
    return EXE(modules, scripts, marks, exclude_binaries=True, name=name, upx=False, **how)


folder = COLLECT(program("riskworth-gui", False), program("riskworth", True), files, name="riskworth", upx=False)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="RiskWorth.app",
        icon=str(icon),
        bundle_identifier="org.riskworth.RiskWorth",
        version=__version__,
        info_plist={
            "CFBundleExecutable": "riskworth-gui",
            "LSBackgroundOnly": False,  # it would follow from the console program
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "RiskWorth model",
                    "CFBundleTypeExtensions": ["riskworth"],
                    "CFBundleTypeIconFile": icon.name,
                    "CFBundleTypeRole": "Editor",
                    "LSHandlerRank": "Owner",
                }
            ],
        },
    )
