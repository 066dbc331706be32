"""The licence notices, from lists of files. Nothing is frozen."""

import re
import shutil
from importlib import metadata
from pathlib import Path

import numpy as np
import pyqtgraph
import PySide6
import pytest
import scipy

import notices

WINDOWS = r"C:\Program Files\Python"


def titles(text):
    return re.findall(r"^={79}\n(.*)\n={79}$", text, re.MULTILINE)


def test_the_index_names_every_text_and_where_it_is_from():
    index = notices.index()
    named = {each.text for each in index if each.text} | {f"{name}.txt" for each in index for name in each.licences}
    assert named == {path.relative_to(notices.FOLDER).as_posix() for path in notices.FOLDER.rglob("*.txt")}
    assert all(each.source for each in index if each.text)


def test_a_text_that_points_to_a_shared_licence_brings_it():
    for each in notices.index():
        pointers = re.findall(r"^The texts? (?:is|are) in the sections? (.*)\.$", each.section()[1], re.MULTILINE)
        assert {name for line in pointers for name in line.split(" and ")} <= set(each.licences), each.title


@pytest.mark.parametrize(
    ("library", "words"),
    [
        ("PySide6/Qt/lib/libQt6Core.so.6", ["University of Cambridge", "UNICODE LICENSE V3", "CC0 1.0 Universal"]),
        ("PySide6/Qt/lib/QtGui.framework/Versions/A/QtGui", ["Behdad Esfahbod", "The FreeType Project LICENSE"]),
        (rf"{WINDOWS}\PySide6\plugins\imageformats\qjpeg.dll", ["Thomas G. Lane"]),
        (rf"{WINDOWS}\VCRUNTIME140_1.dll", ["MICROSOFT SOFTWARE LICENSE TERMS"]),
        (rf"{WINDOWS}\numpy.libs\libscipy_openblas64_-63c857e7.dll", ["mingw-w64 project"]),
        ("numpy.libs/libquadmath-96973f99.so.0.0.0", ["Version 2.1, February 1999"]),
        ("PySide6/Qt/lib/libicudata.so.73", ["International Business Machines"]),
    ],
)
def test_a_library_brings_its_texts(library, words):
    text = notices.text([library])
    assert [each for each in words if each not in text] == []


def test_what_is_not_bundled_has_no_section():
    found = titles(notices.text(["libQt6Core.so.6", "numpy.libs/libscipy_openblas64_-32a4b2a6.so"]))
    assert "Code within Qt Core" in found and len(found) == len(set(found))
    assert not [title for title in found if re.search("GUI|SciPy|MinGW|Microsoft|ICU", title)]


def test_packages_bring_the_licences_of_the_code_within_them():
    text = notices.text([np.__file__, scipy.__file__, pyqtgraph.__file__, PySide6.__file__])
    for words in ("Ryan Juckett", "OpenBLAS Project", "Boost Software License", "Creative Commons Attribution 4.0"):
        assert words in text
    assert "Thai Open Source Software Center" in text  # Python's expat
    assert "licenses-used-in-qt" not in text and "valid commercial Qt licenses" not in text


def test_the_installed_libraries_of_numpy_and_scipy_are_covered():
    files = [str(file.locate()) for name in ("numpy", "scipy") for file in metadata.files(name)]
    assert "OpenBLAS, LAPACK and the GCC runtime" in titles(notices.text(files))


@pytest.mark.parametrize(
    "library",
    [
        "PySide6/Qt/lib/libQt6Network.so.6",
        "PySide6/Qt/lib/QtPdf.framework/Versions/A/QtPdf",
        rf"{WINDOWS}\PySide6\plugins\imageformats\qtiff.dll",
        rf"{WINDOWS}\DLLs\libcrypto-3.dll",
        "/opt/stray.cpython-311-x86_64-linux-gnu.so",
    ],
)
def test_a_library_without_a_notice_stops_the_build(library):
    with pytest.raises(SystemExit, match=rf"(?s){re.escape(library)}\n.*contents\.py.*index\.toml") as refusal:
        notices.text([library, "libQt6Core.so.6", rf"{WINDOWS}\DLLs\pyexpat.pyd"])
    assert "Qt6Core" not in str(refusal.value) and "pyexpat" not in str(refusal.value)


@pytest.mark.parametrize(
    ("files", "message"),
    [(["lone.py"], "lone comes without the text"), (["lone.py", "LICENSE", "other.dll"], r"other\.dll\n")],
)
def test_a_package_needs_a_text_which_does_not_cover_the_libraries_of_others(files, message, tmp_path, monkeypatch):
    (tmp_path / "lone-1.dist-info").mkdir()
    (tmp_path / "lone-1.dist-info/METADATA").write_text("Name: lone\nVersion: 1\nLicense: MIT\n")
    (tmp_path / "lone-1.dist-info/RECORD").write_text("".join(f"{name},,\n" for name in files))
    for name in files:
        (tmp_path / name).write_text("content")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(SystemExit, match=message):
        notices.text([str(tmp_path / name) for name in files])


@pytest.mark.skipif(not shutil.which("dpkg-query"), reason="needs Debian's packages")
def test_debian_libraries_bring_the_licences_that_they_point_to():
    library = next(Path("/usr/lib").glob("*/libzstd.so.1"))
    text = notices.text([str(library)])
    assert "libzstd1" in titles(text) and Path("/usr/share/common-licenses/GPL-2").read_text().strip() in text
    with pytest.raises(SystemExit, match=r"libunpackaged\.so\.1"):
        notices.text([str(library), "/usr/lib/libunpackaged.so.1"])
