"""Kernels: Python functions over arrays and numbers that run as machine code, with the GIL released.

The code comes with the program, or else Numba compiles it on first use. Running it needs neither Numba nor LLVM, whose
import takes longer than most analyses. Its file is named for what the kernel says, not for where its source is, so it
also holds when the program is moved or frozen.
"""

from __future__ import annotations

import ctypes
import hashlib
import struct
import sys
import threading
from collections.abc import Callable, Iterator
from functools import cached_property
from types import CodeType, FunctionType, ModuleType
from typing import Any, TypeVar

import numpy as np

from ..._model import ModelError
from ..._version import __version__
from . import store
from .arguments import ANY, Signature, signatures
from .executable import executable
from .processors import Processor, this_processor

Function = TypeVar("Function", bound=Callable[..., Any])

_GENERATION = 1
"""Goes up with every change to how kernels are compiled, which their own text does not show."""

_ENTRY = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_char_p)
_helpers: set[Callable[..., Any]] = set()


def helper(function: Function) -> Function:
    """Marks a function that kernels call."""
    _helpers.add(function)
    return function


def _essence(code: CodeType, names: dict[str, Any]) -> str:
    constants = [_essence(c, names) if isinstance(c, CodeType) else c for c in code.co_consts]
    numbers = [names[name] for name in code.co_names if isinstance(names.get(name), int | float | tuple)]
    return repr((code.co_code, code.co_names, constants, numbers))


def _with_helpers(function: Callable[..., Any]) -> Iterator[Callable[..., Any]]:
    yield function
    for name in function.__code__.co_names:
        if isinstance(called := function.__globals__.get(name), FunctionType) and called in _helpers:
            yield from _with_helpers(called)


class Kernel:
    """Takes C-contiguous arrays, ints and floats, as its annotations say (`arguments.py`). It returns an int, and
    neither allocates, raises nor calls a library."""

    def __init__(self, function: Callable[..., int]) -> None:
        self.function = function
        self._loaded: dict[tuple[Any, ...], Callable[[list[Any]], int]] = {}
        self._lock = threading.Lock()

    @cached_property
    def signatures(self) -> list[Signature]:
        return signatures(self.function)

    @property
    def _functions(self) -> list[Callable[..., Any]]:
        return list(dict.fromkeys(_with_helpers(self.function)))

    @cached_property
    def _fixed_axes(self) -> list[tuple[int, int]]:
        """The arguments whose last axis has one length, which the code relies on."""
        return [(at, shape[-1]) for at, (_, shape) in enumerate(self.signatures[0]) if shape and shape[-1] != ANY]

    def __call__(self, *arguments: Any) -> int:
        words: list[Any] = []
        kinds: list[Any] = []
        for argument in arguments:
            if isinstance(argument, np.ndarray):
                if not argument.flags.c_contiguous:
                    raise ValueError(f"{self.function.__name__} takes contiguous arrays")
                kinds.append((argument.dtype, argument.ndim))
                words += (argument.ctypes.data, *argument.shape)
            else:
                kinds.append(None)
                words.append(argument)
        entry = self._loaded.get(tuple(kinds)) or self._load(tuple(kinds))
        for place, length in self._fixed_axes:
            if arguments[place].shape[-1] != length:
                raise ValueError(f"{self.function.__name__} takes rows of {length} as argument {place + 1}")
        return int(entry(words))

    def file_name(self, signature: Signature, processor: Processor) -> str:
        said = [_essence(each.__code__, each.__globals__) for each in self._functions]
        key = repr((__version__, _GENERATION, sys.version_info[:2], processor, signature, said))
        return f"{self.function.__name__}-{processor.name}-{hashlib.sha256(key.encode()).hexdigest()[:24]}.bin"

    def _compiler(self) -> ModuleType:
        if getattr(sys, "frozen", False):  # it has none
            raise ModelError(f"the file of the kernel '{self.function.__name__}' is missing or damaged; install again")
        try:
            from . import machine_code
        except (ImportError, OSError) as error:
            cure = "install a Numba that runs on this computer"
            raise ModelError(f"the engine must be compiled, and Numba does not load ({error}); {cure}") from None
        return machine_code

    def compiled(self, signature: Signature, processors: list[Processor]) -> list[bytes]:
        return self._compiler().machine_code(self._functions, signature, processors)

    def code(self, signature: Signature, processor: Processor) -> bytes:
        name = self.file_name(signature, processor)
        return store.found_or_built(name, lambda: self.compiled(signature, [processor])[0])

    def _entry(self, signature: Signature) -> Callable[[list[Any]], int]:
        """It takes each array as its address and its shape. On an unknown processor Numba itself keeps the code."""
        if processor := this_processor():
            kinds = ("Q" * (1 + len(shape)) if shape else "d" if item == "f8" else "q" for item, shape in signature)
            code, pack = self.code(signature, processor), struct.Struct("<" + "".join(kinds)).pack
            start = _ENTRY(executable(code[8:]) + struct.unpack_from("<II", code)[sys.platform == "win32"])
            return lambda words: start(pack(*words))
        with store.while_compiling():
            return self._compiler().in_memory(self._functions, signature)

    def _load(self, kinds: tuple[Any, ...]) -> Callable[[list[Any]], int]:
        """The entry point of the variant that takes these arguments."""
        for signature in self.signatures:
            if kinds == tuple((np.dtype(item), len(shape)) if shape else None for item, shape in signature):
                break
        else:
            raise TypeError(f"{self.function.__name__} does not take {kinds}")
        with self._lock:
            if kinds not in self._loaded:
                self._loaded[kinds] = self._entry(signature)
            return self._loaded[kinds]


kernel = Kernel
