"""Kernels: Python functions over arrays and numbers that run as machine code, with the GIL released.

Numba compiles each on first use, and the code is kept in the user's cache folder. Later runs load it through llvmlite
alone, which takes a tenth of the time that importing Numba does. The cache is keyed by what the kernel says, not by
where its file is, so it also holds when the program is moved or frozen.
"""

from __future__ import annotations

import contextlib
import ctypes
import hashlib
import os
import sys
import threading
import uuid
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import CodeType
from typing import Any, TypeVar

import llvmlite
import llvmlite.binding as llvm
import numpy as np

from ..._runtime import cache_folder, compiling
from ..._version import __version__

Function = TypeVar("Function", bound=Callable[..., Any])
Signature = tuple[tuple[str, int], ...]
"""Each argument's type and number of dimensions; 0 for a plain number."""


_helpers: list[Callable[..., Any]] = []
_lock = threading.Lock()


def helper(function: Function) -> Function:
    """Marks a function that the kernels of its own module call."""
    _helpers.append(function)
    return function


@cache
def _processor() -> tuple[str, str, str]:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    features = ""
    with contextlib.suppress(RuntimeError):  # not every system can list them
        features = llvm.get_host_cpu_features().flatten()
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def target_machine() -> Any:
    triple, name, features = _processor()
    target = llvm.Target.from_triple(triple)
    relocation = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(name, features, opt=3, reloc=relocation, codemodel="jitdefault", jit=True)


def _essence(code: CodeType, names: dict[str, Any]) -> str:
    constants = [_essence(c, names) if isinstance(c, CodeType) else c for c in code.co_consts]
    numbers = [names[name] for name in code.co_names if isinstance(names.get(name), int | float)]
    return repr((code.co_code, code.co_names, constants, numbers))


def _cached(path: Path, build: Callable[[], bytes]) -> bytes:
    """A file that is damaged is built again, and a cache that cannot be written only costs time."""
    with contextlib.suppress(OSError):
        stored = path.read_bytes()
        if hashlib.sha256(stored[32:]).digest() == stored[:32]:
            return stored[32:]
    compiling.append(None)
    try:
        made = build()
    finally:
        compiling.pop()
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_name(uuid.uuid4().hex)
        try:
            draft.write_bytes(hashlib.sha256(made).digest() + made)
            os.replace(draft, path)  # Windows refuses while another process reads the file
        finally:
            draft.unlink(missing_ok=True)
    return made


class Kernel:
    """Takes C-contiguous arrays, ints and floats, returns an int, and neither allocates nor raises."""

    def __init__(self, function: Callable[..., int]) -> None:
        self.function = function
        self._loaded: dict[Signature, tuple[Any, Any]] = {}

    def __call__(self, *arguments: Any) -> int:
        words: list[Any] = []
        kinds = []
        for argument in arguments:
            if isinstance(argument, np.ndarray):
                if not argument.flags.c_contiguous:
                    raise ValueError(f"{self.function.__name__} takes contiguous arrays")
                kinds.append((argument.dtype.str, argument.ndim))
                words += (argument.ctypes.data, *argument.shape)
            else:
                kinds.append(("<f8" if isinstance(argument, float) else "<i8", 0))
                words.append(argument if isinstance(argument, float) else int(argument))
        signature = tuple(kinds)
        if signature not in self._loaded:
            with _lock:
                if signature not in self._loaded:
                    self._loaded[signature] = self._load(signature)
        return int(self._loaded[signature][0](*words))

    def _load(self, signature: Signature) -> tuple[Any, Any]:
        """The entry point, and the engine that owns its memory."""
        function = self.function
        helpers = [each for each in _helpers if each.__module__ == function.__module__]
        said = [_essence(each.__code__, function.__globals__) for each in (function, *helpers)]
        key = repr((__version__, sys.version, llvmlite.__version__, _processor(), signature, said))
        name = f"{function.__name__}-{hashlib.sha256(key.encode()).hexdigest()[:24]}.bin"

        def build() -> bytes:
            from .machine_code import machine_code

            return machine_code(function, helpers, signature, target_machine())

        code = _cached(cache_folder() / "kernels" / name, build)
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
        engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        engine.finalize_object()
        words: list[Any] = []
        for kind, dimensions in signature:
            plain = ctypes.c_double if kind == "<f8" else ctypes.c_int64
            words += [ctypes.c_void_p, *[ctypes.c_int64] * dimensions] if dimensions else [plain]
        return ctypes.CFUNCTYPE(ctypes.c_int64, *words)(engine.get_function_address("entry")), engine


kernel = Kernel
