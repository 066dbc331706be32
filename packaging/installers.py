"""Freezes the program and wraps it in this system's installers, in dist/. `python3 tasks.py package` runs it."""

from __future__ import annotations

import hashlib
import os
import platform
import re
import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path, PureWindowsPath

import contents
import icons
import notices
import windows_libraries
from riskworth import __version__

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
BUILD, DIST = ROOT / "build", ROOT / "dist"
UNDER_WINE = BUILD / "wine"
PROGRAMS = ("riskworth", "riskworth-gui")
LICENCES = ("LICENSE.txt", notices.NAME)


def run(*command: object) -> None:
    if status := subprocess.call([str(word) for word in command]):
        raise SystemExit(f"{command[0]} failed with status {status}")


def fresh(folder: Path) -> Path:
    if folder.exists():
        shutil.rmtree(folder)
    folder.mkdir(parents=True)
    return folder


def regular_files(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file() and not path.is_symlink())


def link_repeats(folder: Path, least_size: int = 1_000_000) -> None:
    """A large file that is there twice becomes a link to the first."""
    firsts: dict[bytes, Path] = {}
    for path in (path for path in regular_files(folder) if path.stat().st_size >= least_size):
        first = firsts.setdefault(hashlib.sha256(path.read_bytes()).digest(), path)
        if first != path:
            path.unlink()
            path.symlink_to(os.path.relpath(first, path.parent))


def freeze(build: Path = BUILD) -> Path:
    print("Freezing the program. This takes a few minutes.", flush=True)
    places = ("--distpath", build / "frozen", "--workpath", build / "pyinstaller")
    run(sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN", *places, HERE / "riskworth.spec")
    folder = build / "frozen" / "riskworth"
    for name in LICENCES:  # to where a user sees them
        (folder / "_internal" / name).replace(folder / name)
    if sys.platform == "linux":  # Python's own files often carry debugging tables; the wheels' are left as published
        python = [*folder.glob("_internal/libpython*"), *folder.glob("_internal/**/lib-dynload/*.so")]
        run("strip", "--strip-debug", *python)
        link_repeats(folder)
    if sys.platform == "win32" and (faults := windows_libraries.missing(folder)):
        raise SystemExit(
            "\n".join(["A clean Windows could not load the program. Bundle these, or leave them out:", *faults])
        )
    return folder


def freeze_under_wine(python: Path) -> Path:
    """`python` runs a Windows Python. Kernels are named for its bytecode, so it compiles its own."""
    script = (
        "import sys; sys.path[:0] = ['packaging', 'core', 'gui']; import installers, riskworth._engine as engine; "
        "engine.compile_into('build/wine/kernels'); installers.freeze(installers.UNDER_WINE)"
    )
    os.chdir(ROOT)
    os.environ["RISKWORTH_KERNELS_TO_SHIP"] = "build/wine/kernels"
    run(python, "-c", script)
    return UNDER_WINE / "frozen" / "riskworth"


def depends(folder: Path) -> list[str]:
    """The Debian packages that hold what the program links to and does not bring."""
    files = [path for path in folder.rglob("*") if path.is_file()]
    binaries = [path for path in files if re.search(r"\.so(\.\d+)*$", path.name) and not path.is_symlink()]
    headers = "".join(map(contents.elf_headers, binaries))
    outside = set(contents.linked(headers)) - {path.name for path in files}
    if unknown := sorted(name for name in outside if not contents.system_package(name)):
        raise SystemExit(f"The program needs {', '.join(unknown)}. Install that on this machine and build again.")
    glibc = max(int(minor) for minor in re.findall(r"\bGLIBC_2\.(\d+)", headers))
    packages = {str(contents.system_package(name)) for name in outside} - {"libc6"}
    # Qt reads its keyboard tables and fonts as data.
    return [f"libc6 (>= 2.{glibc})", *sorted(packages), "xkb-data", "fonts-dejavu-core"]


def deb(folder: Path, target: Path) -> Path:
    tree = fresh(BUILD / "deb")
    shutil.copytree(folder, tree / "opt/riskworth", symlinks=True, copy_function=os.link)
    files = {
        "applications/riskworth.desktop": (HERE / "linux/riskworth.desktop").read_bytes(),
        "mime/packages/riskworth.xml": (HERE / "linux/riskworth.xml").read_bytes(),
        "icons/hicolor/scalable/apps/riskworth.svg": icons.SVG.read_bytes(),
        **{f"icons/hicolor/{size}x{size}/apps/riskworth.png": icons.png(size) for size in (48, 256)},
        "doc/riskworth/copyright": b"\n".join((folder / name).read_bytes() for name in LICENCES),
    }
    for name, content in files.items():
        path = tree / "usr/share" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    (tree / "usr/bin").mkdir()
    for name in PROGRAMS:
        (tree / "usr/bin" / name).symlink_to(f"/opt/riskworth/{name}")
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    control = (HERE / "linux/control").read_text(encoding="utf-8")
    size = sum(path.lstat().st_size for path in tree.rglob("*")) // 1024
    (tree / "DEBIAN").mkdir()
    (tree / "DEBIAN/control").write_text(
        control.format(version=__version__, architecture=architecture, size=size, depends=", ".join(depends(folder))),
        encoding="utf-8",
    )
    path = target / f"riskworth_{__version__}_{architecture}.deb"
    run("dpkg-deb", "--root-owner-group", "-Zxz", "--build", tree, path)
    return path


def tarball(folder: Path, target: Path) -> Path:
    def unowned(member: tarfile.TarInfo) -> tarfile.TarInfo:
        member.uid = member.gid = 0
        member.uname = member.gname = "root"
        return member

    path = target / f"riskworth-{__version__}-linux-{platform.machine()}.tar.xz"
    with tarfile.open(path, "w:xz") as archive:
        archive.add(folder, f"riskworth-{__version__}", filter=unowned)
    return path


def removals(folder: Path) -> str:
    """NSIS commands that remove each installed file by name, and each folder only if that leaves it empty."""
    lines = []
    for path in sorted(folder.rglob("*"), key=lambda path: path.parts, reverse=True):
        name = str(PureWindowsPath(path.relative_to(folder))).replace("$", "$$")
        lines.append(f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{name}"\n')
    return "".join(lines)


def makensis() -> str:
    usual = Path(os.environ.get("PROGRAMFILES(X86)", "")) / "NSIS"
    if program := shutil.which("makensis") or shutil.which("makensis", path=usual):
        return program
    raise SystemExit("The Windows installer needs NSIS 3. Install it, and put makensis on the PATH.")


def windows_installer(folder: Path, target: Path, work: Path) -> Path:
    (work / "removals.nsh").write_text(removals(folder), encoding="utf-8-sig")
    path = target / f"riskworth-{__version__}-windows-setup.exe"
    values = {
        "VERSION": __version__,
        "FILES": folder / "*",
        "LICENCE": folder / "LICENSE.txt",
        "ICON": icons.write_ico(work),
        "REMOVALS": work / "removals.nsh",
        "KILOBYTES": sum(file.stat().st_size for file in folder.rglob("*")) // 1024,
        "TARGET": path,
    }
    run(makensis(), "-V2", "-WX", *(f"-D{key}={value}" for key, value in values.items()), HERE / "windows/setup.nsi")
    return path


def portable_zip(folder: Path, target: Path) -> Path:
    """For sites where nothing may be installed."""
    path = target / f"riskworth-{__version__}-windows-portable.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=9, strict_timestamps=False) as archive:
        for file in regular_files(folder):
            archive.write(file, f"riskworth-{__version__}/{file.relative_to(folder).as_posix()}")
    return path


def disk_image(folder: Path, target: Path) -> Path:
    tree = fresh(BUILD / "dmg")
    run("ditto", folder.with_name("RiskWorth.app"), tree / "RiskWorth.app")  # keeps links and the signature
    (tree / "Applications").symlink_to("/Applications")
    for name in LICENCES:
        shutil.copy(folder / name, tree)
    path = target / f"riskworth-{__version__}-macos-{platform.machine()}.dmg"
    run("hdiutil", "create", "-volname", "RiskWorth", "-srcfolder", tree, "-fs", "HFS+", "-format", "ULMO", path)
    return path


def write_checksums(paths: list[Path], target: Path) -> None:
    """In the form that `sha256sum -c` reads."""
    lines = [f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}\n" for path in paths]
    (target / "SHA256SUMS").write_bytes("".join(lines).encode())


def main(wine: str = "") -> None:
    """`wine` is a folder with a `python` command that runs a Windows Python."""
    os.umask(0o022)  # every user must be able to read what is installed
    is_for_windows = bool(wine) or sys.platform == "win32"
    if is_for_windows:
        makensis()  # say so before the long part
    folder = freeze_under_wine(Path(wine).resolve() / "python") if wine else freeze()
    fresh(DIST)
    if is_for_windows:
        made = [windows_installer(folder, DIST, fresh(BUILD / "nsis")), portable_zip(folder, DIST)]
    elif sys.platform == "darwin":
        made = [disk_image(folder, DIST)]
    else:
        made = [deb(folder, DIST), tarball(folder, DIST)]
    made.append(Path(shutil.copy(folder / notices.NAME, DIST)))
    write_checksums(made, DIST)
    print(f"{sum(path.stat().st_size for path in regular_files(folder)) / 1e6:6.1f} MB  on disk")
    for path in made:
        print(f"{path.stat().st_size / 1e6:6.1f} MB  {path.relative_to(ROOT)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
