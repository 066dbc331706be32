"""Compiling, keeping and loading kernels."""

import re
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from build import ROOT
from riskworth._engine.kernels import ahead, jit, processors, store
from riskworth._model import ModelError

TWICE = "def twice(n: 'int'): return 2 * n"
COPY = """
def copy(source: 'Floats', target: 'Floats', marks: 'Marks', scale: 'float'):
    for index in range(len(marks)):
        marks[index] = 7
    for index in range(len(source)):
        target[index] = source[index]
    target[0] *= scale * 0.3
    return len(marks)
"""
on_x86 = pytest.mark.skipif(processors.AVX2 not in processors.family(), reason="another family of processors")


def kernel_of(text):
    space = {"__name__": "frozen"}
    exec(compile(text, "absent.py", "exec"), space)
    return jit.kernel(space[text.split()[1].partition("(")[0]])


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("RISKWORTH_CACHE", str(tmp_path))
    return tmp_path / "kernels"


def test_a_kernel_without_source_is_compiled_once_for_each_version(cache, monkeypatch):
    def stored_after_a_start():
        assert kernel_of(TWICE)(21) == 42
        return {path.name: path.stat().st_mtime_ns for path in cache.iterdir()}

    first = stored_after_a_start()
    assert len(first) == 1 and stored_after_a_start() == first
    monkeypatch.setattr(jit, "__version__", "99")
    assert len(stored_after_a_start()) == 2


def test_a_damaged_kernel_is_compiled_again(cache):
    kernel_of(TWICE)(1)
    (path,) = cache.iterdir()
    whole = path.read_bytes()
    path.write_bytes(whole[:-20] + bytes(19) + b"\1")
    assert kernel_of(TWICE)(4) == 8 and path.read_bytes() == whole


def test_a_cache_file_that_cannot_be_replaced_leaves_no_draft(cache):
    (cache / "kernel.bin").mkdir(parents=True)
    assert store.found_or_built("kernel.bin", lambda: b"code") == b"code"
    assert [path.name for path in cache.iterdir()] == ["kernel.bin"]


@pytest.mark.parametrize("size", [1, 31, 32, 33, 200])
def test_a_kernel_fills_and_copies_no_further_than_it_should(size):
    source, target, marks = np.arange(1.0, size + 1), np.zeros(size + 1), np.zeros(size + 1, np.uint8)
    assert kernel_of(COPY)(source, target[:size], marks[:size], 10.0) == size
    assert target.tolist() == [3.0, *source[1:], 0.0] and marks.tolist() == [7] * size + [0]


def test_arguments_of_another_type_or_shape_are_refused(cache):
    first = kernel_of("def first(rows: 'IntFours'): return rows[1, 0]")
    assert first(np.arange(8, dtype=np.int32).reshape(2, 4)) == 4
    for wrong in (np.zeros((2, 4)), np.zeros(8, np.int32), np.zeros((2, 3), np.int32), np.zeros((4, 4), np.int32).T):
        with pytest.raises((TypeError, ValueError), match="first"):
            first(wrong)


def test_a_kernel_that_needs_a_library_is_refused(cache):
    with pytest.raises(RuntimeError, match="needs tan"):
        kernel_of("def slope(x: 'float'): return int(np.tan(x))\nimport numpy as np")(1.0)


def test_every_kernel_is_compiled_ahead():
    sources = (ROOT / "core").rglob("*.py")
    written = [name for path in sources for name in re.findall(r"@kernel\ndef (\w+)", path.read_text("utf-8"))]
    assert sorted(written) == sorted(kernel.function.__name__ for kernel in {kernel for kernel, _ in ahead.variants()})


def test_what_came_with_the_program_needs_no_compiler_and_no_cache(cache):
    """`tasks.py` has compiled them, unless the tests are run without it."""
    names = [kernel.file_name(signature, processors.this_processor()) for kernel, signature in ahead.variants()]
    if not all((ROOT / "kernels" / name).exists() for name in names):
        pytest.skip("the kernels were not compiled ahead")
    script = (
        "import sys; sys.modules.update(numba=None, llvmlite=None); from riskworth._cli.main import main\n"
        "for command in ('importance', 'uncertainty', 'cutsets'): assert not main([command, 'sample:cooling-system'])"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
    assert not cache.exists()


@on_x86
def test_the_baseline_gives_the_digits_that_avx2_does():
    script = (
        "import sys; from riskworth._engine.kernels import processors; from riskworth._cli.main import main\n"
        "if sys.argv[1:]: processors._has_avx2 = lambda: False\n"
        "main(['uncertainty', 'sample:cooling-system', '--samples', '300', '--json'])"
    )
    first, second = (subprocess.check_output([sys.executable, "-c", script, *plain]) for plain in ([], ["plain"]))
    assert first == second and b'"eraw"' in first


def test_a_processor_that_is_not_known_to_have_avx2_gets_the_plainest_code(monkeypatch):
    monkeypatch.setitem(sys.modules, "numpy._core._multiarray_umath", None)
    assert processors.this_processor.__wrapped__() == processors.family()[0]


@pytest.mark.parametrize(
    ("machine", "bits", "names"),
    [
        ("x86_64", 64, ["x86-64", "avx2"]),
        ("arm64", 64, ["arm64"]),
        ("aarch64", 64, ["arm64"]),
        ("x86_64", 32, []),
        ("aarch64", 32, []),
        ("aarch64_be", 64, []),
        ("ppc64le", 64, []),
        ("riscv64", 64, []),
    ],
)
def test_shipped_code_runs_only_on_its_own_family(monkeypatch, machine, bits, names):
    monkeypatch.setattr(processors, "os", SimpleNamespace(uname=lambda: SimpleNamespace(machine=machine)))
    monkeypatch.setattr(processors, "sys", SimpleNamespace(maxsize=2 ** (bits - 1) - 1))
    assert [processor.name for processor in processors.family()] == names
    assert (processors.this_processor.__wrapped__() is None) == (not names)


def test_an_unknown_processor_gets_the_same_digits_from_numba(cache):
    script = (
        "import sys; from riskworth._engine.kernels import jit, processors; from riskworth._cli.main import main\n"
        "if sys.argv[1:]: processors.family, jit.executable = list, None\n"
        "sys.exit(main(['uncertainty', 'sample:two-of-three', '--samples', '300', '--json']))"
    )
    unknown = subprocess.check_output([sys.executable, "-c", script, "unknown"])
    assert not cache.exists() and b'"eraw"' in unknown
    assert unknown == subprocess.check_output([sys.executable, "-c", script])


def test_with_no_compiler_an_unknown_processor_gets_a_message(monkeypatch):
    monkeypatch.setattr(jit, "this_processor", lambda: None)
    monkeypatch.delattr("riskworth._engine.kernels.machine_code", raising=False)
    monkeypatch.setitem(sys.modules, "riskworth._engine.kernels.machine_code", None)
    with pytest.raises(ModelError, match="install a Numba that runs on this computer"):
        kernel_of(TWICE)(1)


def test_no_kernel_names_a_function_that_is_a_library_call_on_some_processor():
    calls = {"sqrt", "exp", "log", "log1p", "expm1", "pow", "floor", "ceil", "round", "fmod"}
    for kernel, _ in ahead.variants():
        for function in jit._with_helpers(kernel.function):
            assert not calls.intersection(function.__code__.co_names), function.__name__
