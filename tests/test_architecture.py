import ast
import subprocess
import sys

import pytest

from build import ROOT

CORE = ROOT / "core" / "riskworth"
MAY_IMPORT = {
    "_model": set(),
    "_engine": {"_model"},
    "_analysis": {"_model", "_engine"},
    "_files": {"_model", "_analysis"},
    "_cli": {"_model", "_analysis", "_files"},
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module or ""


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_run_one_way(layer):
    files = list((CORE / layer).rglob("*.py"))
    assert files
    for path in files:
        parts = {part for name in imports(path) for part in name.split(".")}
        assert parts & MAY_IMPORT.keys() <= MAY_IMPORT[layer] | {layer}, path
        assert not parts & {"PySide6", "pyqtgraph", "riskworth_gui"}, path
        assert layer == "_engine" or not parts & {"numba", "llvmlite"}, path


def test_the_window_reaches_the_engine_only_through_analyses_and_pyqtgraph_only_through_plots():
    for path in (ROOT / "gui").rglob("*.py"):
        parts = {part for name in imports(path) for part in name.split(".")}
        assert "_engine" not in parts, path
        assert "pyqtgraph" not in parts or path.parent.name == "plots", path


def test_the_command_line_loads_neither_qt_nor_pandas():
    code = (
        "import sys; from riskworth._cli.main import main; main(['importance', 'sample:bridge']);"
        "sys.exit(any(name in sys.modules for name in ('PySide6', 'pandas')))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=False).returncode == 0
