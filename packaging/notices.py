"""Gathers the licences of everything that is bundled, from each distribution's own metadata."""

from __future__ import annotations

import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from contents import is_from_system

NAME = "THIRD-PARTY-LICENCES.txt"

_LICENCE_FILE = re.compile(r"(licen[cs]e|copying|notice)(?!.*\.pyc?$)", re.IGNORECASE)

_QT = """RiskWorth uses Qt, PySide6 and Shiboken6, unchanged, under the GNU Lesser General Public License, version 3.
Copyright (C) The Qt Company Ltd. and other contributors.
They are separate shared libraries in the program's PySide6 and shiboken6 folders, and you may replace them.
Their sources are at https://download.qt.io/official_releases/.
The notices of the code that Qt itself includes are at https://doc.qt.io/qt-6/licenses-used-in-qt.html."""


def _read(path: object) -> str:
    return Path(str(path)).read_text(encoding="utf-8", errors="replace")


def bundled(sources: Iterable[str]) -> list[metadata.Distribution]:
    """The distributions that these files come from."""
    wanted = {os.path.normcase(source) for source in sources}
    packages = {
        each.name.lower(): each
        for each in metadata.distributions()
        if any(os.path.normcase(str(file.locate())) in wanted for file in each.files or ())
    }
    return [each for name, each in sorted(packages.items()) if name != "riskworth"]


def _of_distribution(distribution: metadata.Distribution) -> tuple[str, str]:
    fields = distribution.metadata
    stated = fields.get_all("License-Expression") or fields.get_all("License") or []
    stated += [line for line in fields.get_all("Classifier") or () if line.startswith("License ::")]
    texts = [_read(file.locate()) for file in distribution.files or () if _LICENCE_FILE.match(file.name)]
    if not stated and not texts:
        raise SystemExit(f"{distribution.name} states no licence, so it cannot be shipped")
    return f"{distribution.name} {distribution.version}", "\n\n".join(dict.fromkeys([*stated, *texts]))


def _of_python() -> tuple[str, str]:
    places = [Path(folder) / "LICENSE.txt" for folder in (sysconfig.get_path("stdlib"), sys.base_prefix)]
    for path in places:
        if path.is_file():
            return f"Python {platform.python_version()}", _read(path)
    raise SystemExit(f"Python's licence is not at {' or '.join(map(str, places))}")


def _of_system(sources: list[str]) -> list[tuple[str, str]]:
    """Libraries taken from a Debian build machine."""
    patterns = [f"*/{Path(source).name}" for source in sources if is_from_system(source)]
    if not patterns:
        return []
    if not shutil.which("dpkg-query"):
        raise SystemExit("The Linux installers are built on Debian or Ubuntu, whose packages state their licences.")
    owners = subprocess.run(["dpkg-query", "-S", *patterns], capture_output=True, text=True, check=True).stdout
    packages = sorted({line.split(":")[0] for line in owners.splitlines()})
    return [(package, _read(f"/usr/share/doc/{package}/copyright")) for package in packages]


def text(sources: list[str]) -> str:
    sources = [source for source in sources if source]
    gnu = [_read(Path(__file__).parent / "licences" / name) for name in ("LGPL-3.0.txt", "GPL-3.0.txt")]
    sections = [_of_python(), *map(_of_distribution, bundled(sources)), *_of_system(sources)]
    sections.append(("Qt", "\n\n".join([_QT, *gnu])))
    head = "RiskWorth includes the following software.\n\n" + "".join(f"  {title}\n" for title, _ in sections)
    return head + "".join(f"\n{'=' * 79}\n{title}\n{'=' * 79}\n\n{body.strip()}\n" for title, body in sections)
