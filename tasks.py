#!/usr/bin/env python3
"""Sets RiskWorth up in .venv and runs it. Needs only Python 3.11 or later.

python3 tasks.py run [MODEL]     open the window
python3 tasks.py test [ARGS]     run the tests; ARGS go to pytest
python3 tasks.py lint            run ruff and mypy
python3 tasks.py package         build this system's installers into dist/
    --wine FOLDER                or, on Linux, those for Windows; FOLDER holds a `wine` and a `python` command
"""

from __future__ import annotations

import ctypes
import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
"""What Qt loads on Linux, with Debian's package for each."""


def call(*command: object) -> None:
    status = subprocess.call([str(word) for word in command])
    if status:
        raise SystemExit(status)


def install_system(packages: list[str]) -> bool:
    """Installs Debian packages as root; otherwise prints the command that does."""
    if not packages:
        return True
    if shutil.which("apt-get") and os.geteuid() == 0:
        os.environ["DEBIAN_FRONTEND"] = "noninteractive"
        subprocess.call(["apt-get", "update", "-qq"])
        return subprocess.call(["apt-get", "install", "-y", "-qq", "--no-install-recommends", *packages]) == 0
    print(f"System packages are missing. On Debian or Ubuntu, run:\n\n  sudo apt-get install {' '.join(packages)}\n")
    return False


def install_qt_libraries() -> bool:
    if sys.platform != "linux":
        return True
    missing = [] if any(Path("/usr/share/fonts").rglob("*.[ot]tf")) else ["fonts-dejavu-core"]
    for library, package in QT_LIBRARIES.items():
        try:
            ctypes.CDLL(library)
        except OSError:
            missing.append(package)
    return install_system(missing)


def compile_kernels() -> None:
    """Into `kernels`, on all cores. Those that are up to date are left."""
    shares = min(os.cpu_count() or 1, 4)
    script = "import sys, riskworth._engine as engine; engine.compile_into(sys.argv[1], *map(int, sys.argv[2:]))"
    commands = [[PYTHON, "-c", script, ROOT / "kernels", share, shares] for share in range(shares)]
    processes = [subprocess.Popen([str(word) for word in command]) for command in commands]
    if sum(process.wait() != 0 for process in processes):
        raise SystemExit("The kernels could not be compiled.")


def set_up(*extras: str) -> None:
    """Installs again only when pyproject.toml has changed or the checkout has moved, so later runs need no network."""
    if not PYTHON.exists():
        print("Making .venv", flush=True)
        venv.create(VENV, with_pip=True)
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamps = [VENV / f"installed-{part}" for part in ("base", *extras)]
    if not all(stamp.exists() and stamp.read_text() == digest for stamp in stamps):
        print("Installing RiskWorth and what it needs into .venv. This takes a minute or two, once.", flush=True)
        call(PYTHON, "-m", "pip", "install", "--quiet", "-e", f"{ROOT}[{','.join(extras)}]" if extras else ROOT)
        call(PYTHON, "-m", "compileall", "-q", ROOT / "core", ROOT / "gui")  # which pip leaves out, in a checkout
        compile_kernels()
        for stamp in stamps:
            stamp.write_text(digest)


def run(arguments: list[str]) -> None:
    set_up()
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        print("There is no display to open the window on, so here is an analysis in the terminal.\n", flush=True)
        call(PYTHON, "-m", "riskworth", "importance", *(arguments or ["sample:cooling-system"]))
    elif install_qt_libraries():
        call(PYTHON, "-m", "riskworth_gui", *arguments)
    else:
        raise SystemExit(1)


def test(arguments: list[str]) -> None:
    set_up("dev")
    install_qt_libraries()
    compile_kernels()
    os.chdir(ROOT)
    call(PYTHON, "-m", "pytest", "-q", "--numprocesses=auto", "--maxprocesses=4", *arguments)


def lint(arguments: list[str]) -> None:
    set_up("dev")
    os.chdir(ROOT)
    call(PYTHON, "-m", "ruff", "check", ".", *arguments)
    call(PYTHON, "-m", "ruff", "format", "--check", ".")
    call(PYTHON, "-m", "mypy")


def package_for_windows(wine: Path) -> None:
    if lacking := [name for name in ("wine", "python") if not os.access(wine / name, os.X_OK)]:
        raise SystemExit(f"{wine} has no `{lacking[0]}` command; docs/install.md says what that folder must hold.")
    set_up("package")
    if not (install_qt_libraries() and install_system([] if shutil.which("makensis") else ["nsis"])):
        raise SystemExit(1)
    call(PYTHON, ROOT / "packaging" / "installers.py", wine)


def package(arguments: list[str]) -> None:
    if len(arguments) == 2 and arguments[0] == "--wine" and sys.platform == "linux":
        package_for_windows(Path(arguments[1]))
        return
    if arguments:
        raise SystemExit(__doc__)
    set_up("package")
    if sys.platform == "linux":
        if not shutil.which("dpkg-deb"):
            raise SystemExit("The Linux installers are built on Debian or Ubuntu.")
        if not (install_qt_libraries() and install_system([] if shutil.which("objdump") else ["binutils"])):
            raise SystemExit(1)
    compile_kernels()
    call(PYTHON, ROOT / "packaging" / "installers.py")


def main() -> None:
    tasks = {"run": run, "test": test, "lint": lint, "package": package}
    if sys.version_info < (3, 11):  # noqa: UP036 (this script is what tells the owner of an older Python)
        raise SystemExit("RiskWorth needs Python 3.11 or later.")
    if len(sys.argv) < 2 or sys.argv[1] not in tasks:
        raise SystemExit(__doc__)
    tasks[sys.argv[1]](sys.argv[2:])


if __name__ == "__main__":
    main()
