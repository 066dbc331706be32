"""The layout that `docs/architecture.md` describes. Imports inside functions and for type checkers count too."""

import ast
import importlib
import re
import subprocess
import sys
from graphlib import TopologicalSorter

import pytest

from build import ROOT

MAY_IMPORT = {
    "_runtime": set(),
    "_model": {"_runtime"},
    "_engine": {"_runtime", "_model"},
    "_analysis": {"_runtime", "_model", "_engine"},
    "_files": {"_runtime", "_model", "_analysis"},
    "_api": {"_runtime", "_model", "_analysis", "_files"},
    "_cli": {"_runtime", "_model", "_analysis", "_files"},
    "window": {"_runtime", "_model", "_analysis", "_files"},
}
DOORS = ["riskworth", *(f"riskworth.{layer}" for layer in MAY_IMPORT if layer not in ("_cli", "window"))]
SOURCES = {
    ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__"): path
    for root in (ROOT / "core", ROOT / "gui")
    for path in root.rglob("*.py")
}


def imported_by(module):
    """Each module that it names. `from a import b` names `a.b` if that is a module, else `a`."""
    path = SOURCES[module]
    package = module.split(".") if path.stem == "__init__" else module.split(".")[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else []
            origin = ".".join([*base, *filter(None, [node.module])])
            yield from (f"{origin}.{a.name}" if f"{origin}.{a.name}" in SOURCES else origin for a in node.names)


IMPORTS = {module: set(imported_by(module)) for module in SOURCES}


def layer_of(module):
    parts = [*module.split("."), ""]
    return "window" if parts[0] == "riskworth_gui" else parts[1] if parts[0] == "riskworth" else ""


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_run_one_way_and_through_doors(layer):
    modules = [module for module in SOURCES if layer_of(module) == layer]
    assert len(modules) > 1
    for module in modules:
        outside = {name for name in IMPORTS[module] if layer_of(name) in MAY_IMPORT.keys() - {layer}}
        assert outside <= {f"riskworth.{other}" for other in MAY_IMPORT[layer]}, module


@pytest.mark.parametrize(
    ("library", "home"),
    [
        ("PySide6", "riskworth_gui"),
        ("pyqtgraph", "riskworth_gui.plots"),
        ("numba", "riskworth._engine"),
        ("llvmlite", "riskworth._engine"),
        ("pandas", "riskworth._api"),
        ("openpyxl", "riskworth._files"),
        ("xlsxwriter", "riskworth._files"),
    ],
)
def test_each_large_library_has_one_home(library, home):
    users = [module for module, names in IMPORTS.items() if library in {name.split(".")[0] for name in names}]
    assert users
    assert [module for module in users if not f"{module}.".startswith(f"{home}.")] == []


def test_work_is_shared_among_threads_and_never_among_processes():
    """In a frozen program, a worker process would be the whole program started again."""
    starters = r"multiprocessing|subprocess|ProcessPool|QProcess|os\.(fork|spawn|system|popen|exec)|joblib|workers="
    assert [name for name, path in SOURCES.items() if re.search(starters, path.read_text(encoding="utf-8"))] == []


def test_no_files_import_each_other():
    order = list(
        TopologicalSorter({module: names & SOURCES.keys() for module, names in IMPORTS.items()}).static_order()
    )
    assert len(order) == len(SOURCES)


def test_no_folders_import_each_other():
    """Folders that stand side by side, at any depth."""
    uses = {}
    for module, names in IMPORTS.items():
        for name in names & SOURCES.keys():
            ours, theirs = module.split("."), name.split(".")
            fork = next((i for i, (a, b) in enumerate(zip(ours, theirs, strict=False)) if a != b), None)
            if fork is not None:
                user, used = ".".join(ours[: fork + 1]), ".".join(theirs[: fork + 1])
                if SOURCES[user].stem == SOURCES[used].stem == "__init__":
                    uses.setdefault(user, set()).add(used)
    assert len(list(TopologicalSorter(uses).static_order())) > 30


@pytest.mark.parametrize("door", DOORS)
def test_a_door_gives_type_checkers_the_names_that_it_gives_programs(door):
    package = importlib.import_module(door)
    stub = ast.parse(SOURCES[door].with_suffix(".pyi").read_text(encoding="utf-8"))
    rooms = {alias.name: node.module for node in stub.body for alias in node.names}
    assert sorted(rooms) == package.__all__
    for name, room in rooms.items():
        assert getattr(package, name) is getattr(importlib.import_module(f"{door}.{room}"), name)
        assert door == "riskworth" or f"{door}.{name}" not in SOURCES, "a module would take the name's place"


def loaded_after(code):
    listing = "; import sys; print(*sys.modules, file=sys.stderr)"
    done = subprocess.run([sys.executable, "-c", code + listing], capture_output=True, encoding="utf-8", check=True)
    return set(done.stderr.split())


def test_opening_the_doors_loads_nothing_behind_them():
    loaded = loaded_after(f"import {', '.join(DOORS)}")
    assert {name for name in loaded if name.startswith("riskworth")} == {
        *DOORS,
        "riskworth._door",
        "riskworth._version",
    }
    assert "numpy" not in loaded


def test_a_command_loads_only_what_it_needs():
    loaded = loaded_after("from riskworth._cli.main import main; main(['importance', 'sample:bridge'])")
    assert "riskworth._analysis.importance.analysis" in loaded
    assert not loaded & {"PySide6", "pandas", "openpyxl", "xlsxwriter", "riskworth._analysis.uncertainty.analysis"}
