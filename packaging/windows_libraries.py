"""Checks that a Windows bundle brings every DLL that it imports, and that a clean Windows 10 lacks."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from pathlib import Path

_OF_WINDOWS = (
    "advapi32 authz bcrypt bcryptprimitives cfgmgr32 comctl32 comdlg32 crypt32 d2d1 d3d11 d3d12 d3d9 dcomp dwmapi "
    "dwrite dxgi gdi32 icu icuin icuuc imm32 iphlpapi kernel32 mpr mscms msvcrt netapi32 ntdll ole32 oleaut32 "
    "opengl32 propsys psapi rpcrt4 secur32 setupapi shcore shell32 shlwapi ucrtbase uiautomationcore user32 userenv "
    "uxtheme version winmm ws2_32 wtsapi32"
)
"""In System32 of every Windows 10 since 1809, the oldest that Qt 6 runs on. The C++ runtime is not."""

_IN_WINDOWS = {f"{name}.dll" for name in _OF_WINDOWS.split()} | {"winspool.drv"}


def imports_of(path: Path) -> list[str]:
    """Those that are loaded on first use too."""
    import pefile  # type: ignore[import-not-found, unused-ignore]  # it comes with PyInstaller on Windows

    with pefile.PE(str(path), fast_load=True) as library:
        kinds = "IMPORT", "DELAY_IMPORT"
        library.parse_data_directories([pefile.DIRECTORY_ENTRY[f"IMAGE_DIRECTORY_ENTRY_{kind}"] for kind in kinds])
        return [entry.dll.decode() for kind in kinds for entry in getattr(library, f"DIRECTORY_ENTRY_{kind}", ())]


def _searched(library: Path, folder: Path) -> list[Path]:
    """Where the loader looks: beside the library, in the program's own folder, and where its package has told it to."""
    inner = folder / "_internal"
    if not library.is_relative_to(inner):
        return [folder]
    package = library.relative_to(inner).parts[0]
    of_qt = [inner / "PySide6", inner / "shiboken6"] * (package in ("PySide6", "shiboken6"))
    return [library.parent, inner, inner / f"{package}.libs", *of_qt]


def missing(folder: Path, imports: Callable[[Path], Iterable[str]] = imports_of) -> list[str]:
    """A line for each import that would fail."""
    libraries = sorted(path for path in folder.rglob("*") if path.suffix.lower() in (".dll", ".pyd", ".exe"))
    present = {(path.parent, path.name.lower()) for path in libraries}
    return [
        f"{library.relative_to(folder).as_posix()} imports {name}"
        for library in libraries
        for name in imports(library)
        if name.lower() not in _IN_WINDOWS and not name.lower().startswith("api-ms-win-")
        if not any((place, name.lower()) in present for place in _searched(library, folder))
    ]
