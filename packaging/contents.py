"""What goes into the frozen program, and what is left out or left to the system."""

from __future__ import annotations

import re
import subprocess
import sys
from pathlib import Path, PurePath

Entry = tuple[str, str, str]
"""PyInstaller's record of a file: its place in the bundle, its source and its kind."""

DATA_FOLDERS = ("resources", "sample_models", "docs")

_FOR_PYTHON_ALONE = "riskworth._api", "riskworth._engine.kernels.machine_code", "riskworth._engine.kernels.vectors"

UNUSED_MODULES = [
    # Development tools, and optional imports of the libraries.
    *("pytest", "_pytest", "hypothesis", "mypy", "setuptools", "pkg_resources", "_distutils_hack", "pip", "pygments"),
    *("IPython", "matplotlib", "PIL", "lxml", "jinja2", "yaml", "OpenGL", "pyqtgraph.opengl", "pyqtgraph.examples"),
    *("scipy.signal", "pyqtgraph.flowchart", "asyncio"),
    *(f"scipy._lib.array_api_compat.{library}" for library in ("cupy", "dask", "torch")),
    # The kernels come compiled, and only the Python API has data frames.
    *("numba", "llvmlite", "pandas", *_FOR_PYTHON_ALONE),
    # The program uses no network, database or terminal editing, and readline is under the GPL.
    *("ssl", "_ssl", "_hashlib", "sqlite3", "tkinter", "curses", "readline", "pydoc_data"),
    *(f"PySide6.Qt{part}" for part in ("Network", "Qml", "Quick", "Sql", "UiTools", "Designer", "DBus")),
]

_UNUSED_FILES = re.compile(
    r"/translations/|/peegee/|opengl32sw|Qt6?(Qml|Quick|Pdf|VirtualKeyboard|EglFS|EglFs|Network)"
    r"|/plugins/(egldeviceintegrations|generic|networkinformation|tls|xcbglintegrations|wayland-graphics[^/]*)/"
    r"|/plugins/.*q(direct2d|eglfs|linuxfb|minimal|vkkhrdisplay|vnc|gtk3|pdf|tga|tiff|wbmp|webp|tvirtualkeyboard)"
)

SYSTEM_LIBRARIES = {
    "libc6": ("ld-linux", "libc.", "libm.", "libdl.", "libpthread.", "librt.", "libutil.", "libresolv."),
    "libgcc-s1": ("libgcc_s.",),
    "libstdc++6": ("libstdc++.",),
    "zlib1g": ("libz.",),
    "libdbus-1-3": ("libdbus-1.",),
    "libegl1": ("libEGL.",),
    "libgl1": ("libGL.",),
    "libfontconfig1": ("libfontconfig.",),
    "libfreetype6": ("libfreetype.",),
    "libglib2.0-0": ("libglib-2.0.", "libgthread-2.0.", "libgobject-2.0.", "libgio-2.0."),
    "libwayland-client0": ("libwayland-client.",),
    "libwayland-cursor0": ("libwayland-cursor.",),
    "libx11-6": ("libX11.",),
    "libx11-xcb1": ("libX11-xcb.",),
    "libxcb1": ("libxcb.",),
    "libcups2": ("libcups.",),
}
"""What every Linux desktop has, by Debian package. These must match its drivers and settings, so none is bundled."""


def own_modules(root: Path) -> list[str]:
    """All of them, since pages and analyses are imported by name."""
    names = [
        ".".join(path.relative_to(root / part).with_suffix("").parts).removesuffix(".__init__")
        for part in ("core", "gui")
        for path in sorted((root / part).rglob("*.py"))
        if path.stem != "__main__"
    ]
    return [name for name in names if not name.startswith(_FOR_PYTHON_ALONE)]


def system_package(library: str) -> str | None:
    return next((package for package, starts in SYSTEM_LIBRARIES.items() if library.startswith(starts)), None)


def is_from_system(source: str) -> bool:
    return source.startswith(("/lib/", "/lib64/", "/usr/lib/", "/usr/lib64/")) and PurePath(source).name[:3] == "lib"


def elf_headers(path: Path | str) -> str:
    return subprocess.run(["objdump", "-p", str(path)], capture_output=True, text=True, check=True).stdout


def linked(headers: str) -> list[str]:
    return re.findall(r"^\s*NEEDED\s+(\S+)", headers, re.MULTILINE)


def needed(entries: list[Entry]) -> list[Entry]:
    kept = [entry for entry in entries if not _UNUSED_FILES.search(PurePath(entry[0]).as_posix())]
    return _without_system_libraries(kept) if sys.platform == "linux" else kept


def _without_system_libraries(entries: list[Entry]) -> list[Entry]:
    """Of the build machine's libraries, keeps those that our own files need and that a desktop may lack."""
    spare = {entry[0]: entry for entry in entries if is_from_system(entry[1]) and "libpython" not in entry[0]}
    kept = [entry for entry in entries if entry[0] not in spare]
    for _, source, kind in kept:  # which grows as libraries are found to be needed
        if kind in ("BINARY", "EXTENSION"):
            names = linked(elf_headers(source))
            kept += [spare.pop(name) for name in names if name in spare and not system_package(name)]
    return kept
