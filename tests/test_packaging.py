"""The parts of the build that need no freezing. packaging/prove_linux.sh tests the installers themselves."""

import hashlib
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from PySide6.QtCore import QObject, QUrl
from PySide6.QtGui import QFileOpenEvent, QImageReader

import contents
import icons
import installers
import notices
import same_results
import windows_libraries
from riskworth._engine.kernels import jit
from riskworth._files import windows
from riskworth._model import ModelError
from riskworth_gui import start

ROOT = Path(__file__).parent.parent


@pytest.fixture
def frozen(tmp_path):
    folder = tmp_path / "frozen é"
    for name in ("LICENSE.txt", "riskworth.exe", "_internal/a/$b.dll", "_internal/a.txt"):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("content")
    return folder


def test_modules_that_are_imported_by_name_are_bundled():
    from riskworth_gui.pages.catalogue import MODULES

    by_name = {"riskworth._analysis.cutsets.analysis", *(f"riskworth_gui.{module}" for module in MODULES.values())}
    assert by_name | {"riskworth"} <= set(contents.own_modules(ROOT))


def test_only_unused_parts_of_qt_are_left_out():
    used = ["platforms/libqxcb.so", "platforms/qwindows.dll", "platforms/libqcocoa.dylib", "iconengines/qsvgicon.dll"]
    unused = ["platforms/libqvnc.so", "tls/qschannelbackend.dll", "imageformats/libqpdf.so"]
    entries = [(f"PySide6/Qt/plugins/{name}", name, "DATA") for name in used + unused]
    assert [source for _, source, _ in contents.needed(entries)] == used


def test_the_notices_cover_what_is_bundled_and_no_more():
    text = notices.text([np.__file__, jit.__file__])
    assert f"  numpy {np.__version__}\n" in text and "NumPy Developers" in text
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in text and "PYTHON SOFTWARE FOUNDATION" in text
    assert "  pytest " not in text and "  riskworth " not in text


@pytest.mark.parametrize("write", [icons.write_ico, icons.write_icns])
def test_icons_are_read_back(write, tmp_path):
    reader = QImageReader(str(write(tmp_path)))
    assert reader.imageCount() == 6
    image = reader.read()
    assert image.pixelColor(image.width() // 8, image.height() // 3).name() == "#0b5cad"


def test_the_uninstaller_names_each_file_and_empties_a_folder_first(frozen):
    assert installers.removals(frozen).replace("$INSTDIR\\", "").splitlines() == [
        'Delete "riskworth.exe"',
        'Delete "_internal\\a.txt"',
        'Delete "_internal\\a\\$$b.dll"',
        'RMDir "_internal\\a"',
        'RMDir "_internal"',
        'Delete "LICENSE.txt"',
    ]


@pytest.mark.skipif(not shutil.which("makensis"), reason="NSIS is not installed")
def test_the_windows_script_compiles_without_a_warning(frozen, tmp_path, monkeypatch):
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    program = installers.windows_installer(frozen, tmp_path, tmp_path).read_bytes()
    assert program.startswith(b"MZ") and b'level="asInvoker"' in program


@pytest.mark.skipif(sys.platform == "win32", reason="only the Linux build has links")
def test_a_repeated_file_becomes_a_link_that_moves_with_the_folder(frozen, tmp_path):
    (frozen / "other").write_text("another")
    installers.link_repeats(frozen, least_size=1)
    moved = frozen.rename(tmp_path / "moved")
    assert [path.name for path in installers.regular_files(moved)] == ["LICENSE.txt", "other"]
    assert (moved / "_internal/a/$b.dll").read_text() == "content"


def test_a_checkout_works_on_windows():
    folders = ("core", "gui", "docs", "resources", "sample_models", "packaging", "tests", "benchmarks")
    names = [str(path.relative_to(ROOT)) for folder in folders for path in (ROOT / folder).rglob("*")]
    assert len({name.casefold() for name in names}) == len(names) > 500
    assert not [name for name in names if windows.name_fault(name)]


def test_checksums_are_in_the_usual_form(frozen):
    installers.write_checksums([frozen / "riskworth.exe"], frozen)
    assert (frozen / "SHA256SUMS").read_bytes() == f"{hashlib.sha256(b'content').hexdigest()}  riskworth.exe\n".encode()


def test_the_window_starts_with_no_console_and_times_its_launch():
    script = "import sys; sys.stderr = None; from riskworth_gui.app import main; main()"
    sample = ROOT / "sample_models/two-of-three.riskworth"
    clocks = subprocess.check_output([sys.executable, "-c", script, "--time-launch", sample], timeout=120)
    shown, result = map(float, clocks.split())
    assert shown < result


def test_a_file_that_macos_hands_over_is_opened(qapp):
    opened, owner = [], QObject()
    start.open_requests(owner, SimpleNamespace(files=SimpleNamespace(open=opened.append)))
    path = ROOT / "sûreté 1.riskworth"
    qapp.sendEvent(owner, QFileOpenEvent(QUrl.fromLocalFile(path)))
    assert opened == [[path]]


def test_a_dll_must_be_in_windows_or_where_the_loader_looks(tmp_path):
    imports = {
        "riskworth.exe": ["KERNEL32.dll", "api-ms-win-crt-heap-l1-1-0.dll", "VCRUNTIME140.dll"],
        "_internal/vcruntime140.dll": [],
        "_internal/numpy/core/a.pyd": ["blas.dll", "VCRUNTIME140.dll", "MSVCP140.dll"],
        "_internal/numpy.libs/blas.dll": [],
        "_internal/scipy/b.pyd": ["blas.dll"],
        "_internal/PySide6/MSVCP140.dll": [],
        "_internal/PySide6/plugins/platforms/qwindows.dll": ["msvcp140.dll", "WINSPOOL.DRV"],
    }
    for name in imports:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    assert windows_libraries.missing(tmp_path, lambda path: imports[path.relative_to(tmp_path).as_posix()]) == [
        "_internal/numpy/core/a.pyd imports MSVCP140.dll",
        "_internal/scipy/b.pyd imports blas.dll",
        "riskworth.exe imports VCRUNTIME140.dll",
    ]


def test_the_portable_zip_holds_every_file_in_one_folder(frozen, tmp_path):
    names = zipfile.ZipFile(installers.portable_zip(frozen, tmp_path)).namelist()
    assert len(names) == 4 and f"riskworth-{installers.__version__}/_internal/a/$b.dll" in names


def test_a_frozen_program_that_has_lost_a_kernel_says_what_to_do(monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    with pytest.raises(ModelError, match="'twice' is missing or damaged; install again"):

        @jit.kernel
        def twice(x: "int"):
            return 2 * x

        twice(1)


def test_results_are_the_same_if_only_ties_are_ordered_otherwise():
    def result(*rows):
        return {"tables": {"cutsets": [{"name": name, "probability": value} for name, value in rows]}}

    ours = result(("A", 0.2), ("B", 0.2), ("C", 0.1))
    assert not list(same_results.differences(ours, result(("B", 0.2), ("A", 0.2 + 1e-16), ("D", 0.1))))
    for other in ([("A", 0.2), ("B", 0.1), ("C", 0.2)], [("A", 0.2), ("B", 0.2), ("D", 0.11)], [("A", 0.2)]):
        assert list(same_results.differences(ours, result(*other)))
