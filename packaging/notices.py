"""Gathers the full text of the licence of everything that is bundled, and refuses a library that has none.

The texts come from Python, from each distribution's own files, from Debian's packages and from `licences/`.
"""

from __future__ import annotations

import csv
import os
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from importlib import metadata
from pathlib import Path, PureWindowsPath

from contents import is_from_system

NAME = "THIRD-PARTY-LICENCES.txt"
FOLDER = Path(__file__).parent / "licences"

Section = tuple[str, str]
"""A title and its text."""

# Qt's wheels hold only a pointer to the commercial licence, which is not the one that RiskWorth uses.
_LICENCE_FILE = re.compile(r"(?!LicenseRef-Qt-Commercial|.*\.py[ci]?$).*(licen[cs]e|copying|notice|legal code)", re.I)
_LIBRARY = re.compile(r"\.(dll|pyd|dylib|so(\.\d+)*)$|/([^/]+)\.framework/Versions/[^/]+/\3$", re.I)
_EXTENSION_MODULE = re.compile(r"\.(pyd|(abi3|cpython-[\w-]+)\.so)$", re.I)
_COMMON_LICENCE = re.compile(r"/usr/share/common-licenses/[\w.+-]*\w")


@dataclass(frozen=True)
class Notice:
    """An entry of licences/index.toml, which explains the fields."""

    title: str
    always: bool = False
    packages: Sequence[str] = ()
    libraries: Sequence[str] = ()
    note: str = ""
    text: str = ""
    licences: Sequence[str] = ()
    source: str = ""

    def covers(self, library: str) -> bool:
        name = _plain(_path(library).name)
        return any(fnmatchcase(form, _plain(each)) for each in self.libraries for form in (name, name.split(".")[0]))

    def section(self) -> Section:
        shared = self.licences and f"These sections of this file apply: {', '.join(self.licences)}."
        parts = [
            self.note,
            shared,
            self.source and f"Copied from {self.source}.",
            self.text and _read(FOLDER / self.text),
        ]
        return self.title, "\n\n".join(str(part) for part in parts if part)


def index() -> list[Notice]:
    return [Notice(**entry) for entry in tomllib.loads(_read(FOLDER / "index.toml"))["notice"]]


def _read(path: object) -> str:
    return Path(str(path)).read_text(encoding="utf-8", errors="replace")


def _path(source: str) -> PureWindowsPath:
    """Understands either kind of slash, on every system."""
    return PureWindowsPath(source)


def _plain(name: str) -> str:
    """A library's name as it is on every system: libQt6Core, Qt6Core and QtCore are one."""
    return name.lower().removeprefix("lib").replace("qt6", "qt")


def _key(path: object) -> str:
    return os.path.normcase(os.path.normpath(str(path)))


def _files(distribution: metadata.Distribution) -> set[str]:
    """Read from the record, since `distribution.files` looks for each on the disk, which is slow on Windows."""
    folder, rows = str(distribution.locate_file("")), (distribution.read_text("RECORD") or "").splitlines()
    return {_key(os.path.join(folder, row[0])) for row in csv.reader(rows) if row}


def bundled(sources: Iterable[str]) -> list[metadata.Distribution]:
    """The distributions that these files come from."""
    wanted = set(map(_key, sources))
    packages = {each.name.lower(): each for each in metadata.distributions() if wanted & _files(each)}
    return [each for name, each in sorted(packages.items()) if name != "riskworth"]


def _of_distribution(distribution: metadata.Distribution, notices: list[Notice]) -> Section:
    fields = distribution.metadata
    stated = fields.get_all("License-Expression") or fields.get_all("License") or []
    stated += [line for line in fields.get_all("Classifier") or () if line.startswith("License ::")]
    files = [file for file in distribution.files or () if _LICENCE_FILE.match(file.name)]
    texts = {_read(file.locate()): file for file in files}
    others = [f"See also the section {each.title}." for each in notices if distribution.name in each.packages]
    if not texts and not others:
        raise SystemExit(
            f"{distribution.name} comes without the text of its licence, so it cannot be shipped. Leave it out in "
            "packaging/contents.py, or copy the text into packaging/licences and name the package in index.toml there."
        )
    # A distribution may state the whole text of its licence in place of a name.
    stated = [each for each in stated if not any(each.split() == text.split() for text in texts)]
    headed = [f"{'-' * 79}\n{file.as_posix()}\n{'-' * 79}\n\n{text}" for text, file in texts.items()]
    return f"{distribution.name} {distribution.version}", "\n\n".join([*stated, *others, *headed])


def _of_python() -> Section:
    places = [Path(folder) / "LICENSE.txt" for folder in (sysconfig.get_path("stdlib"), sys.base_prefix)]
    for path in places:
        if path.is_file():
            return f"Python {platform.python_version()}", _read(path)
    raise SystemExit(f"Python's licence is not at {' or '.join(map(str, places))}")


def _debian_packages(libraries: list[str]) -> dict[str, str]:
    """The package of each library that is taken from a Debian build machine and belongs to one."""
    wanted = {Path(source).name: source for source in libraries if is_from_system(source)}
    if not wanted:
        return {}
    if not shutil.which("dpkg-query"):
        raise SystemExit("The Linux installers are built on Debian or Ubuntu, whose packages state their licences.")
    command = ["dpkg-query", "-S", *(f"*/{name}" for name in wanted)]
    lines = subprocess.run(command, capture_output=True, text=True, check=False).stdout.splitlines()
    return {wanted[Path(line).name]: line.split(":")[0] for line in lines if not line.startswith("diversion ")}


def _of_debian(packages: Iterable[str]) -> list[Section]:
    """Their notices, and the common licences that those only point to."""
    sections = [(package, _read(f"/usr/share/doc/{package}/copyright")) for package in sorted(set(packages))]
    common = sorted({path for _, body in sections for path in _COMMON_LICENCE.findall(body) if Path(path).is_file()})
    names: dict[str, list[str]] = {}
    for path in common:
        names.setdefault(_read(path), []).append(path)
    return sections + [(" and ".join(paths), body) for body, paths in names.items()]


def _refuse_uncovered(libraries: list[str], notices: list[Notice], distributions: list[metadata.Distribution]) -> None:
    """An extension module is its owner's code. Any other library in a wheel may be anyone's, and must be named."""
    owned = {file for each in distributions for file in _files(each)}

    def is_module(library: str) -> bool:
        of_python = _path(library).parent.name.lower() in ("lib-dynload", "dlls")
        return bool(_EXTENSION_MODULE.search(library)) and (of_python or _key(library) in owned)

    uncovered = [each for each in libraries if not is_module(each) and not any(n.covers(each) for n in notices)]
    if uncovered:
        raise SystemExit(
            "No licence notice covers these libraries:\n"
            + "".join(f"  {library}\n" for library in uncovered)
            + "Leave each out in packaging/contents.py, or copy its licence, and those of the code within it, into "
            "packaging/licences and name the library in index.toml there."
        )


def text(sources: list[str]) -> str:
    """The notices for a bundle of these files."""
    sources = sorted({source for source in sources if source})
    libraries = [source for source in sources if _LIBRARY.search(_path(source).as_posix())]
    distributions, debian = bundled(sources), _debian_packages(libraries)
    libraries = [library for library in libraries if library not in debian]
    names = {each.name for each in distributions}
    notices = [each for each in index() if each.always or names & {*each.packages} or any(map(each.covers, libraries))]
    _refuse_uncovered(libraries, notices, distributions)
    shared = sorted({name for each in notices for name in each.licences})
    sections = [
        _of_python(),
        *(_of_distribution(each, notices) for each in distributions),
        *(each.section() for each in notices),
        *((name, _read(FOLDER / f"{name}.txt")) for name in shared),
        *_of_debian(debian.values()),
    ]
    head = "RiskWorth includes the following software, and this file holds the text of each licence.\n\n"
    head += "".join(f"  {title}\n" for title, _ in sections)
    return head + "".join(f"\n{'=' * 79}\n{title}\n{'=' * 79}\n\n{body.strip()}\n" for title, body in sections)
